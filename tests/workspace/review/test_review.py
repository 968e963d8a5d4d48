import pytest
from django.db import DatabaseError, transaction

from eiq.errors import NotAllowedError
from eiq.workspace.models import Event, Packet
from eiq.workspace.reference.last_year import last_year
from eiq.workspace.review import confirming, decisions, keying, lifecycle, page_edits, rows
from eiq.workspace.safekeeping.history import OvertakenError
from samples.johnson import EPN, FIN, johnson_gas
from samples.packet import prior_rows, save_table
from samples.site import Owner
from tests.store_support import (
    ACCOUNT,
    EMISSIONS,
    FACILITY,
    POINT,
    TOTALS,
    decide,
    findings,
    import_prior,
    load_prior_of,
    printed,
    settle_and_confirm,
    take_in,
    this_year,
    value_of,
)

pytestmark = pytest.mark.usefixtures("workspace")
PATH = keying.Owner(FIN, EPN)


@pytest.fixture
def packet(tmp_path):
    load_prior_of(johnson_gas(), tmp_path)
    return take_in(printed(tmp_path, pages=[TOTALS, FACILITY, EMISSIONS]))


def rate(packet, code="70400"):
    return value_of(packet, item=code, field="annual")


def emitted(packet):
    return {
        key.item: value
        for key, value in this_year(packet).items()
        if key.record == "emission" and key.field == "annual" and value
    }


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


def test_undo_puts_a_doubt_back_unless_someone_has_decided_since(packet):
    doubt = packet.values.get(is_doubt=True)
    event = decide(doubt, "SPARE")
    decisions.undo(packet.pk, event.pk, "rita")
    doubt.refresh_from_db()
    assert (doubt.value, doubt.is_doubt) == ("STANDBY UNIT FOR 2005", True)
    event = decide(doubt, "SPARE")
    decide(doubt, "IDLE", who="sam")
    with pytest.raises(OvertakenError):
        decisions.undo(packet.pk, event.pk, "rita")


def test_reading_again_never_undoes_a_decision(packet):
    decide(value := rate(packet), "5")
    page_edits.set_form(value.page, "attachment", "rita")
    page_edits.set_form(value.page, "", "rita")
    assert (rate(packet).value, rate(packet).decided_by, rate(packet, "90300").value) == ("5", "rita", "2166.5280")


def test_a_renamed_row_keeps_its_decisions_and_can_be_named_back(packet):
    decide(value := rate(packet, "51680"), "12")
    name = rows.row_name(packet.pk, value.pk, value.revision)
    with pytest.raises(NotAllowedError, match="already has a row for 70400"):
        decide(name, "70400")
    event = decide(name, "56600")
    page_edits.set_form(value.page, "", "rita")
    assert (emitted(packet).get("56600"), emitted(packet).get("51680")) == ("12", None)
    decisions.undo(packet.pk, event.pk, "rita")
    assert (emitted(packet).get("56600"), emitted(packet).get("51680")) == (None, "12")


def test_a_fin_that_the_records_lack_can_be_put_right(tmp_path):
    site = johnson_gas()
    save_table(tmp_path / "p.csv", [row | {"fin": row["fin"].replace(FIN, "ENGINE7")} for row in prior_rows(site)])
    import_prior(tmp_path / "p.csv", "ann")
    packet = take_in(printed(tmp_path, site, [EMISSIONS]))
    decide(rate(packet), "5")
    decide(packet.values.get(role="identifier", field="fin"), "engine7")
    assert (rate(packet).fin, rate(packet).value, rate(packet).proposal.prior) == ("ENGINE7", "5", "0.0000")
    assert not packet.values.filter(is_doubt=True).exists()


def test_rows_can_be_added_and_removed(packet):
    value = rate(packet, "70510")
    first = keying.add_row(value.page, "eiq/emissions", PATH, "56600", "rita")
    assert (first.field, first.is_doubt) == ("method", True)
    decide(rate(packet, "56600"), "0.25")
    removal = rows.remove_row(packet.pk, value.pk, value.revision, "rita")
    page_edits.set_form(value.page, "", "rita")
    assert (emitted(packet).get("56600"), emitted(packet).get("70510")) == ("0.25", None)
    decisions.undo(packet.pk, removal.pk, "rita")
    assert emitted(packet)["70510"] == "0.3425"


def test_a_section_can_be_keyed_in_from_last_years_values(packet):
    page = packet.pages.first()
    with pytest.raises(NotAllowedError, match="Give the EPN"):
        keying.key_in(page, "eiq/point", keying.Owner(), "rita")
    keying.key_in(page, "eiq/point", PATH, "rita")
    height = value_of(packet, record="point", item="HEIGHT")
    assert (height.value, height.is_doubt) == ("1", True)
    decide(height, "40")
    assert this_year(packet)[height.key] == "40"


def test_a_moved_page_takes_its_decisions_along(packet):
    decide(value := rate(packet), "5")
    other = page_edits.move([value.page], "RN123456789", "2012", "rita")
    assert (rate(other).value, rate(other, "90300").value) == ("5", "2166.5280")
    assert not packet.values.filter(record="emission").exists()


def test_checks_run_again_after_each_edit_and_a_waiver_lapses_with_its_figures(packet):
    subject = ("totals-match-paths", "NOX annual")
    finding = findings(packet)[subject]
    assert finding["message"] == "The annual total of NOX is 138.49, but the paths sum to 1287.1040."
    lifecycle.waive(packet.pk, [finding["message"]], "filer told", "rita")
    assert findings(packet)[subject]["waiver"] == {"who": "rita", "reason": "filer told"}
    decide(rate(packet), "138")
    assert findings(packet)[subject]["waiver"] is None
    decide(rate(packet), "138.49")
    assert subject not in findings(packet)


def test_confirming_needs_every_doubt_settled_and_every_error_waived(packet):
    def confirm():
        confirming.confirm(packet.pk, Packet.objects.get().revision, "rita")

    with pytest.raises(NotAllowedError, match="Settle every doubt"):
        confirm()
    decide(packet.values.get(is_doubt=True))
    with pytest.raises(OvertakenError):
        confirming.confirm(packet.pk, packet.revision, "rita")
    with pytest.raises(NotAllowedError, match="waive"):
        confirm()
    settle_and_confirm(packet)
    with pytest.raises(NotAllowedError, match="confirmed"):
        decide(rate(packet), "1")
    lifecycle.reopen(packet.pk, "sue")
    decide(rate(packet), "1")


def test_confirmed_records_are_whole_and_are_next_years_prior(tmp_path):
    load_prior_of(johnson_gas(), tmp_path)
    packet = take_in(printed(tmp_path, pages=[TOTALS, POINT, EMISSIONS]))
    next_year = johnson_gas()
    next_year.year = 2012
    later = take_in(printed(tmp_path, next_year, [ACCOUNT, EMISSIONS], "2012.pdf"))
    settle_and_confirm(packet)
    records = last_year("RN123456789", 2012).records
    assert records[(*Owner("facility", FIN), "scc")] == "20200254"  # its page was not in the packet
    assert records[(*Owner("point", epn=EPN, item="HEIGHT"), "value")] == "40"
    assert (*Owner("point", epn=EPN, item="WIDTH"), "value") not in records
    assert rate(later).proposal.prior == "1287.1040"
    assert not [key for key in this_year(later) if key.record == "totals"]


def test_a_packet_is_returned_with_a_reason(packet):
    with pytest.raises(NotAllowedError):
        lifecycle.return_to_filer(packet.pk, " ", "rita")
    lifecycle.return_to_filer(packet.pk, "Not signed", "rita")
    assert (Packet.objects.get().state, packet.events.last().note) == ("returned", "Not signed")


def test_a_path_deactivated_last_year_emits_nothing_this_year(tmp_path):
    site = johnson_gas()
    site.prints(Owner("path", FIN, EPN), status="DEACTIVATED")
    load_prior_of(site, tmp_path)
    packet = take_in(printed(tmp_path, pages=[ACCOUNT]))
    assert emitted(packet) == {}
    assert ("paths-missing", "") not in findings(packet)
