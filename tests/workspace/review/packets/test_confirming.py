import pytest

from eiq.errors import NotAllowedError
from eiq.workspace.models import Packet
from eiq.workspace.reference.last_year import last_year
from eiq.workspace.review.packets import confirming, lifecycle
from eiq.workspace.safekeeping.history import OvertakenError
from samples.johnson import EPN, FIN, johnson_gas
from samples.site import Owner
from tests.store_support import (
    ACCOUNT,
    EMISSIONS,
    POINT,
    TOTALS,
    decide,
    findings,
    load_prior_of,
    printed,
    settle_and_confirm,
    take_in,
    this_year,
)
from tests.workspace.review.support import emitted, rate

pytestmark = pytest.mark.usefixtures("workspace")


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
