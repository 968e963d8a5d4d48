"""What lies under the screen's repairs: causes, plausibility, rows, keying in and undoing."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from eiq.errors import NotAllowedError
from eiq.extract.readings import Candidate, Cell, PageReading, Reading, Sign, Stray
from eiq.reconcile.results import Field
from eiq.workspace.models import Page
from eiq.workspace.review import decisions, keying, page_edits, plausibility, rows, signs, undoing
from eiq.workspace.review.repairs import boxes, cells
from eiq.workspace.safekeeping.history import OvertakenError
from eiq.workspace.upkeep.catching_up import refresh_open, up_to_date
from eiq.workspace.upkeep.page_findings import missing_pages
from samples.johnson import johnson_gas
from tests.built_pages import Print, arrive, page, recorded, row, signed_in
from tests.review_ui.screen.support import CO, NOX, SO2, emissions, packet_of, rates_of, unsure
from tests.store_support import EMISSIONS, decide, load_prior_of, printed, take_in, this_year, value_of

pytestmark = pytest.mark.usefixtures("workspace")


def undo_last(packet, who="rita"):
    decisions.undo(packet.pk, undoing.undoable(who).first().event_id, who)


def numbered(number):
    reading, box = page(row("facility", f"UNIT{number}", name=Print("BOILER"))), (0.9, 0, 1, 0.1)
    read = Reading(text=str(number), candidates=[Candidate(value=str(number), probability=1)], box=box)
    reading.header["page"] = Cell(name="page", kind="count", box=box, printed=read)
    return reading


def test_a_sticky_note_and_what_is_written_on_it_are_one_question():
    reading = emissions({CO: [unsure("31.5")]})
    for cell in (cell for group in reading.groups for cell in group.cells[:2]):
        cell.doubts = ["hidden"]
    reading.strays = [Stray(text="check hrs", box=(0.35, 0.12, 0.55, 0.16))]
    packet = packet_of(reading)
    assert (packet.values.filter(is_doubt=True).count(), packet.doubt_count) == (7, 2)  # writing is asked by itself
    signs.decide_together(
        packet.pk, dict(packet.values.filter(sign__gt="").values_list("pk", "revision")), False, "rita"
    )
    refresh_open([packet])
    assert packet.values.get(is_doubt=True) == value_of(packet, item=CO, field="annual")


def test_a_row_that_was_not_found_is_one_question():
    reading = emissions()
    del reading.groups[1:]
    assert packet_of(reading).doubt_count == 2


def test_the_unchanged_fields_of_a_page_that_fits_badly_are_one_question():
    reading = emissions({CO: ["31.5"]})
    reading.problems = ["Part of it was not scanned."]
    for cell in (cell for group in reading.groups for cell in group.cells):
        cell.placed = 0.9
    packet = packet_of(reading)
    assert (packet.values.filter(is_doubt=True).count(), packet.doubt_count) == (10, 3)


def test_keeping_all_under_a_mark_leaves_junk_in_doubt():
    reading = emissions({NOX: [unsure("5")]})
    for cell in reading.groups[0].cells:
        cell.sign = Sign(code="see-attached", box=(0.3, 0.1, 0.8, 0.13))
    packet = packet_of(reading)
    signs.decide_together(
        packet.pk, dict(packet.values.filter(is_doubt=True).values_list("pk", "revision")), False, "rita"
    )
    assert packet.values.get(is_doubt=True).value == "5"


@given(st.decimals(0, 1000, places=4), st.decimals(0, 10_000, places=4))
def test_an_ordinary_rate_is_never_questioned_and_its_negative_always_is(rate, before):
    field = Field(record="emission", field="annual", value="", prior=f"{before:f}", confidence=0, page=1, kind="number")
    assert not plausibility.question_about(f"{rate:f}", f"{rate:f}", field)
    assert plausibility.question_about(f"-{rate + 1:f}", f"-{rate + 1:f}", field)


@pytest.mark.parametrize(("field", "typed"), [("date", "3/1/2021"), ("date", "3/1/02"), ("hours_per_day", "244")])
def test_a_slip_of_the_keys_is_saved_only_if_the_reviewer_insists(field, typed):
    packet = arrive(page(row("certification", date="2012-03-01"), row("facility", "A", hours_per_day="24")))
    with pytest.raises(plausibility.QuestionError):
        decide(value := value_of(packet, field=field), typed)
    assert decide(value, typed, insist=True).action == "corrected"


def test_a_printed_row_is_renamed_whole_as_often_as_need_be(tmp_path):
    load_prior_of(johnson_gas(), tmp_path)
    packet = take_in(printed(tmp_path, pages=[EMISSIONS]))
    decide(value_of(packet, item=CO, field="annual"), "12.125")

    def corrected():
        refresh_open([packet])
        return [key.item for key, value in this_year(packet).items() if value == "12.125"]

    for old, new, field in ((CO, "56600", "ee"), ("56600", "56150", "method")):
        value = value_of(packet, item=old, field=field)
        rows.rename_row(packet.pk, value.pk, value.revision, new, "rita")
        assert corrected() == [new]
    for name in ("56600", CO):
        undo_last(packet)
        assert corrected() == [name]
    assert not packet.values.filter(is_doubt=True).exists()


def test_a_value_for_a_removed_row_brings_all_of_it_back():
    packet = packet_of(emissions({NOX: ["11.5", unsure("56.5")]}))
    value = value_of(packet, item=NOX, field="annual")
    rows.remove_row(packet.pk, value.pk, value.revision, "rita")
    decide(value_of(packet, pk=value.pk), "12")
    assert (rates_of(packet, NOX), packet.values.get(is_doubt=True).field) == (["12", "56.5", "0"], "ozone")
    undo_last(packet)
    assert rates_of(packet, NOX) == []


def test_an_action_that_can_no_longer_be_undone_does_not_block_those_before_it():
    packet = packet_of(emissions())
    for code in (NOX, SO2):
        decide(value_of(packet, item=code, field="annual"), "1")
    decide(value_of(packet, item=SO2, field="annual"), "2", who="sam")
    with pytest.raises(OvertakenError):
        undo_last(packet)
    undo_last(packet)
    assert (rates_of(packet, NOX)[0], rates_of(packet, SO2)[0]) == ("10.5", "2")


@pytest.mark.parametrize(
    "act",
    [
        lambda own: page_edits.set_form(own, "attachment", "rita"),
        lambda own: page_edits.mark_confidential(own, True, "rita"),
        lambda own: page_edits.turn(own, 2, "rita"),
    ],
)
def test_what_is_done_to_a_page_can_be_undone(tmp_path, act):
    packet = take_in(printed(tmp_path, pages=[EMISSIONS]))

    def state():
        own = Page.objects.values_list("kind", "hints", "confidential", "rotation").get()
        return own, this_year(packet), packet.values.filter(confidential=True).count()

    before = state()
    act(packet.pages.get())
    assert state() != before
    undo_last(packet)
    assert state() == before


def test_a_page_that_was_sent_to_the_tray_comes_back_with_undo():
    packet, client = arrive(numbered(2), numbered(3)), signed_in("reviewer")
    last = packet.pages.latest("position")
    event = client.post(f"/pages/{last.pk}/move", {"to": "tray"}).json()["undo"]["event"]
    assert packet.pages.count() == 1
    client.post(f"/packets/{packet.pk}/undo", {"event": event})
    assert value_of(packet, fin="UNIT3").page == last


def test_a_page_that_is_keyed_in_counts_as_being_there():
    packet = arrive(numbered(2), PageReading(kind="unreadable", problems=["It is too faint."]), numbered(5))
    assert missing_pages(packet) == [3, 4]
    keying.key_in(packet.pages.get(kind="unreadable"), "eiq/events", keying.Owner(), "rita")
    assert (missing_pages(packet), up_to_date(packet.pk).doubt_count) == ([4], 1)


def test_a_doubt_that_a_repair_leaves_outlasts_reconciling():
    packet = arrive(emissions({NOX: [unsure("11.5"), unsure("56.5")]}))
    kept = [cells.Cell(each.pk, 0, each.proposal.printed) for each in packet.values.filter(is_doubt=True)]
    cells.set_cells(packet.pages.get(), kept, "print", "rita")
    refresh_open([packet])
    assert list(packet.values.filter(is_doubt=True).values_list("value", "reason").order_by("position")) == [
        ("10.5", "repaired"),
        ("55.5", "repaired"),
    ]


def test_a_box_round_a_pdfs_own_text_is_read_exactly(tmp_path):
    packet = take_in(printed(tmp_path, pages=[EMISSIONS]))
    field, other = (value_of(packet, item=code, field="ozone") for code in (SO2, CO))
    (cell,) = (c for group in field.page.reading.groups for c in group.cells if c.box == other.proposal.box)
    boxes.give_ink(field, field.revision, boxes.read_ink(field, cell.written.box), "rita")
    assert value_of(packet, pk=field.pk).value == "13658.5461"
    for box in ((), (0.1, 0.1, 2, 0.2), (0.5, 0.5, 0.4, 0.6), (0, 0, 1, 1), (float("nan"),) * 4):
        with pytest.raises(NotAllowedError, match="Draw the box"):
            boxes.read_ink(field, box)


@pytest.mark.parametrize(
    "sent", ["", "[]", "{}", "[[1]]", '[[0, 0, "1"]]', '[[1e99, 0, "1"]]', '[[{id}, 0, "\\u0000"]]']
)
def test_cells_that_make_no_sense_are_refused(sent):
    value = (packet := arrive(emissions())).values.first()
    fields, json = {"cells": sent.replace("{id}", str(value.pk))}, {"accept": "application/json"}
    assert signed_in("reviewer").post(f"/pages/{value.page_id}/edit", fields, headers=json).status_code in (409, 422)
    assert not packet.values.exclude(decided_by="").exists()


def test_two_reviewers_get_different_doubts_in_the_grid():
    arrive(page(*(row("facility", f"UNIT{index}", max_capacity=unsure("80")) for index in range(15))))
    first, second, third = (signed_in("reviewer") for _ in range(3))
    ones, others, again = (
        {cell.split('"')[0] for cell in each.get("/grid").text.split('data-id="')[1:]}
        for each in (first, second, first)
    )
    assert (len(ones), len(others), ones & others, again) == (12, 3, set(), ones)
    assert "on other reviewers' screens" in third.get("/grid").text


def test_sums_have_their_terms_from_all_pages_unless_one_is_secret():
    recorded(2010, [("facility", "A", "", "", "name", "BOILER")])
    packet = arrive(page(row("totals", item="NOX", annual="21")), emissions(), emissions(fin="B"))
    client, (_, own, other) = signed_in("reviewer"), packet.pages.order_by("position")
    (nox,) = (each for each in client.get(f"/pages/{own.pk}/sums").json()["sums"] if each["total"])
    assert (nox["total"]["value"], len(nox["here"]), nox["elsewhere"][0]["page_id"]) == ("21", 1, other.pk)
    page_edits.mark_confidential(other, True, "rita")
    assert client.get(f"/pages/{own.pk}/sums").json() == {"sums": []}
