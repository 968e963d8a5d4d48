import pytest
from django.db import DatabaseError, transaction
from hypothesis import given
from hypothesis import strategies as st

from eiq.errors import NotAllowedError
from eiq.reconcile.results import Field
from eiq.workspace.models import Event
from eiq.workspace.review import page_edits
from eiq.workspace.review.values import decisions, plausibility
from eiq.workspace.safekeeping.history import OvertakenError
from samples.johnson import FIN, johnson_gas
from samples.packet import prior_rows, save_table
from tests.built_pages import arrive, page, row, signed_in
from tests.review_ui.screen.support import unsure
from tests.store_support import (
    EMISSIONS,
    decide,
    import_prior,
    printed,
    take_in,
    value_of,
)
from tests.workspace.review.support import rate

pytestmark = pytest.mark.usefixtures("workspace")


def test_history_says_who_changed_what_from_what_and_where(packet):
    assert packet.state == "received"
    event = decide(value := rate(packet), " 1,287.2 ")
    packet.refresh_from_db()
    assert (packet.state, value.value) == ("in_review", "1287.2")
    assert (event.who, event.action, event.old, event.new, event.item) == (
        "rita",
        "corrected",
        "1287.1040",
        "1287.2",
        "70400",
    )
    assert (event.page.file.name, event.page.index, event.box) == ("eiq.pdf", 2, list(value.proposal.box))


@pytest.mark.parametrize("change", [lambda events: events.update(who="x"), lambda events: events.delete()])
def test_the_database_refuses_to_change_history(packet, change):
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        change(Event.objects.all())


def test_a_value_of_the_wrong_form_is_refused_and_an_unlisted_code_needs_insisting(packet):
    with pytest.raises(NotAllowedError, match="not a number"):
        decide(rate(packet), "12..5")
    method = value_of(packet, item="70400", field="method")
    with pytest.raises(decisions.UnlistedCodeError):
        decide(method, "x")
    decide(method, "x", insist=True)
    assert method.value == "X"


def test_two_reviewers_never_overwrite_each_other_unawares(packet):
    as_sam_saw_it = rate(packet)
    decide(rate(packet), "5")
    with pytest.raises(OvertakenError, match='rita has just set this to "5"'):
        decide(as_sam_saw_it, "6", who="sam")
    assert rate(packet).value == "5"


def test_reading_again_never_undoes_a_decision(packet):
    decide(value := rate(packet), "5")
    page_edits.set_form(value.page, "attachment", "rita")
    page_edits.set_form(value.page, "", "rita")
    assert (rate(packet).value, rate(packet).decided_by, rate(packet, "90300").value) == ("5", "rita", "2166.5280")


def test_a_fin_that_the_records_lack_can_be_put_right(tmp_path):
    site = johnson_gas()
    save_table(tmp_path / "p.csv", [row | {"fin": row["fin"].replace(FIN, "ENGINE7")} for row in prior_rows(site)])
    import_prior(tmp_path / "p.csv", "ann")
    packet = take_in(printed(tmp_path, site, [EMISSIONS]))
    decide(rate(packet), "5")
    decide(packet.values.get(role="identifier", field="fin"), "engine7")
    assert (rate(packet).fin, rate(packet).value, rate(packet).proposal.prior) == ("ENGINE7", "5", "0.0000")
    assert not packet.values.filter(is_doubt=True).exists()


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


def test_two_reviewers_get_different_doubts_in_the_grid():
    arrive(page(*(row("facility", f"UNIT{index}", max_capacity=unsure("80")) for index in range(15))))
    first, second, third = (signed_in("reviewer") for _ in range(3))
    ones, others, again = (
        {cell.split('"')[0] for cell in each.get("/grid").text.split('data-id="')[1:]}
        for each in (first, second, first)
    )
    assert (len(ones), len(others), ones & others, again) == (12, 3, set(), ones)
    assert "on other reviewers' screens" in third.get("/grid").text
