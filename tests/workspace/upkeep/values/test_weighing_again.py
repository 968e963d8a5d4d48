from datetime import timedelta

import pytest
from django.test import TestCase
from django.utils import timezone

from eiq.errors import NotAllowedError
from eiq.workspace.models import Packet
from eiq.workspace.oversight.policy import change_policy
from eiq.workspace.review import undoing
from eiq.workspace.review.packets.confirming import confirm
from eiq.workspace.safekeeping.history import changing
from eiq.workspace.upkeep import catching_up, proposals
from eiq.workspace.upkeep.values.merging import Merge
from tests.built_pages import arrive, nox, page, row, signed_in
from tests.store_support import decide, value_of

pytestmark = pytest.mark.usefixtures("workspace")


def failing_sum():
    """The paper says 21.5 for C, which no reading has."""
    rates = nox("A", {"10.25": 0.995}), nox("B", {"4.125": 0.995}), nox("C", {"27.5": 0.995})
    name = row("facility", "A", name={"BOILER": 0.5})
    return page(name, row("totals", item="NOX", annual={"35.875": 0.995})), page(*rates)


def in_doubt(packet):
    catching_up.up_to_date(packet.pk)
    return {value.fin or value.record for value in packet.values.filter(is_doubt=True, field="annual")}


@pytest.fixture
def large(monkeypatch):
    monkeypatch.setattr(proposals, "MOST_PAGES_AT_ONCE", 1)


def test_the_likeliest_culprit_comes_first_and_correcting_it_releases_the_others():
    packet, client = arrive(*failing_sum()), signed_in("reviewer")
    assert in_doubt(packet) == {"A", "B", "C", "totals"}
    first = client.get(f"/packets/{packet.pk}/next").json()["value"]
    # One digit of C or of the total would close the sum; no one digit of A or B would.
    assert first["value"] in ("27.5", "35.875")
    culprit = value_of(packet, fin="C")
    sent = {"text": "21.5", "revision": culprit.revision, "after": first["place"]}
    answer = client.post(f"/packets/{packet.pk}/values/{culprit.pk}/decide", sent).json()
    assert (answer["remaining"], answer["value"]["value"]) == (1, "BOILER")


def test_a_correction_that_leaves_the_sum_open_releases_no_one():
    packet = arrive(*failing_sum())
    decide(value_of(packet, fin="C"), "22.5")
    assert packet.values.filter(is_doubt=True, field="annual").count() == 3
    assert list(catching_up.left_behind()) == [packet.pk]
    catching_up.catch_up_all()
    assert (in_doubt(packet), list(catching_up.behind())) == ({"A", "B", "totals"}, [])


def test_correcting_a_season_releases_the_other_three():
    shares = {"spring": "25", "summer": "25", "fall": "25", "winter": "75"}
    packet = arrive(page(row("facility", "A", **{name: {share: 0.995} for name, share in shares.items()})))
    assert packet.doubt_count == 4
    decide(value_of(packet, field="winter"), "25")
    assert not packet.values.filter(is_doubt=True).exists()


def test_undoing_the_correction_brings_the_doubts_back():
    packet = arrive(*failing_sum())
    event = decide(value_of(packet, fin="C"), "21.5")
    undoing.undo(packet.pk, event.pk, "rita")
    assert in_doubt(packet) == {"A", "B", "C", "totals"}


def test_a_correction_that_breaks_a_sum_raises_new_doubts_and_reconciling_keeps_them():
    total = row("totals", item="NOX", annual={"14.375": 0.9})
    packet = arrive(page(total, nox("A", {"10.25": 0.9}), nox("B", {"4.125": 0.9})))
    assert in_doubt(packet) == set()
    decide(value_of(packet, fin="A"), "16.25")
    assert in_doubt(packet) == {"B", "totals"}
    catching_up.refresh_open([packet])
    assert in_doubt(packet) == {"B", "totals"}


def test_a_lower_error_rate_sends_more_to_review_in_open_packets():
    packet = arrive(page(row("facility", "A", max_capacity={"80": 0.997})))
    assert packet.doubt_count == 0
    change_policy("sue", error_rate="0.01%")
    catching_up.catch_up_all()
    assert Packet.objects.get().doubt_count == 1


@pytest.mark.parametrize("typed", ["", "much", "-1", "0", "6", "nan", "inf"])
def test_a_setting_that_is_no_fit_percentage_is_refused(typed):
    with pytest.raises(NotAllowedError, match=r"from 0\.01% to 5%"):
        change_policy("sue", error_rate=typed)


@pytest.mark.usefixtures("large")
def test_a_large_packet_is_reconciled_after_the_lock_is_given_up():
    packet = arrive(*failing_sum())
    packet.values.all().delete()
    with TestCase.captureOnCommitCallbacks(execute=True):
        with changing(packet.pk) as locked:
            proposals.refresh(locked)
        assert not packet.values.exists()
    assert in_doubt(packet) == {"A", "B", "C", "totals"}


@pytest.mark.usefixtures("large")
@pytest.mark.parametrize("meanwhile", ["decision", "rival"])
def test_what_happens_while_a_large_packet_is_worked_out_is_not_overwritten(monkeypatch, meanwhile):
    packet, steps = arrive(*failing_sum()), Merge.steps
    packet.values.filter(fin="B").delete()
    decide(value_of(packet, fin="C"), "21.5")

    def interrupted(merge):
        monkeypatch.setattr(Merge, "steps", steps)
        if meanwhile == "decision":
            decide(value_of(packet, fin="A", field="annual"), "99", who="sam")
        else:
            proposals.do_what_is_due(packet.pk)
        return steps(merge)

    catching_up.refresh_open([packet])
    monkeypatch.setattr(Merge, "steps", interrupted)
    assert catching_up.up_to_date(packet.pk).due == Packet.Due.NOTHING
    rates = sorted(packet.values.filter(record="emission").values_list("fin", "value"))
    assert rates == [("A", "99" if meanwhile == "decision" else "10.25"), ("B", "4.125"), ("C", "21.5")]


@pytest.mark.usefixtures("large")
def test_a_packet_cannot_be_confirmed_past_doubts_that_weighing_has_yet_to_raise():
    packet = arrive(page(row("totals", item="NOX", annual={"14.375": 0.9})), page(nox("A", "10.25"), nox("B", "4.125")))
    decide(value_of(packet, fin="A"), "16.25")
    packet.refresh_from_db()
    assert packet.doubt_count == 0
    with pytest.raises(NotAllowedError, match="has changed"):
        confirm(packet.pk, packet.revision, "rita")


def test_a_huge_packet_under_review_is_weighed_at_a_pause_or_at_its_last_doubt():
    small, huge = (arrive(*failing_sum(), year=year) for year in (2011, 2015))
    for packet in (small, huge):
        decide(value_of(packet, fin="C"), "22.5")
    own, now = Packet.objects.filter(pk=huge.pk), timezone.now()
    Packet.objects.update(updated_at=now - timedelta(seconds=1))
    own.update(field_count=10**8, updated_at=now)
    assert [catching_up.next_to_take_up(resting) for resting in ([], [small.pk])] == [small.pk, None]
    own.update(updated_at=now - timedelta(days=1))
    assert catching_up.next_to_take_up([small.pk]) == huge.pk
    own.update(updated_at=now, doubt_count=0)
    assert catching_up.next_to_take_up([]) == huge.pk
