import pytest

from eiq.errors import NotAllowedError
from eiq.extract.readings import PageReading
from eiq.workspace.review import page_edits
from eiq.workspace.review.repairs import boxes, cells, keying
from eiq.workspace.upkeep.catching_up import refresh_open, up_to_date
from eiq.workspace.upkeep.filings.page_findings import missing_pages
from tests.built_pages import arrive, page, recorded, row, signed_in
from tests.review_ui.screen.support import CO, NOX, SO2, emissions, unsure
from tests.store_support import (
    EMISSIONS,
    decide,
    printed,
    take_in,
    this_year,
    value_of,
)
from tests.workspace.review.support import PATH, numbered

pytestmark = pytest.mark.usefixtures("workspace")


def test_a_section_can_be_keyed_in_from_last_years_values(packet):
    page = packet.pages.first()
    with pytest.raises(NotAllowedError, match="Give the EPN"):
        keying.key_in(page, "eiq/point", keying.Owner(), "rita")
    keying.key_in(page, "eiq/point", PATH, "rita")
    height = value_of(packet, record="point", item="HEIGHT")
    assert (height.value, height.is_doubt) == ("1", True)
    decide(height, "40")
    assert this_year(packet)[height.key] == "40"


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


def test_sums_have_their_terms_from_all_pages_unless_one_is_secret():
    recorded(2010, [("facility", "A", "", "", "name", "BOILER")])
    packet = arrive(page(row("totals", item="NOX", annual="21")), emissions(), emissions(fin="B"))
    client, (_, own, other) = signed_in("reviewer"), packet.pages.order_by("position")
    (nox,) = (each for each in client.get(f"/pages/{own.pk}/sums").json()["sums"] if each["total"])
    assert (nox["total"]["value"], len(nox["here"]), nox["elsewhere"][0]["page_id"]) == ("21", 1, other.pk)
    page_edits.mark_confidential(other, True, "rita")
    assert client.get(f"/pages/{own.pk}/sums").json() == {"sums": []}
