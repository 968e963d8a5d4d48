"""The blind check, the supervisor's page, and evaluation."""

import re

import pytest

from eiq.workspace.models import Packet
from eiq.workspace.oversight import blind_checks, measures
from eiq.workspace.oversight.evaluation import evaluate, with_truth
from eiq.workspace.oversight.measures import Rate
from eiq.workspace.oversight.policy import change_policy
from eiq.workspace.review.packets.confirming import confirm_clean
from tests.built_pages import Print, arrive, page, recorded, records_of, row, signed_in
from tests.store_support import decide, settle_and_confirm, value_of

pytestmark = pytest.mark.usefixtures("workspace")


def packet_with(*rows):
    """On another agency's form, which no rule judges."""
    return arrive(page(*rows).model_copy(update={"form": "other"}))


@pytest.fixture
def drawn():
    """The one value of a packet that was confirmed unseen."""
    change_policy("sue", blind_share="100")
    packet = packet_with(row("facility", "A", annual_hours="7341"))
    confirm_clean("sue")
    return value_of(packet)


def test_the_blind_check_shows_nothing_of_the_reading_and_agreement_counts_as_right(drawn):
    client = signed_in("reviewer")
    shown = client.get("/blind", follow=True).text
    assert "Annual hours" in shown
    assert "7341" not in shown
    assert "/packets/" not in shown
    assert client.get(re.search(r'src="(/values/.*?)"', shown)[1])["Content-Type"] == "image/jpeg"
    assert "No field is waiting" in client.post(f"/blind/{drawn.pk}/key", {"text": "7,341"}, follow=True).text
    assert measures.error_rates()["All fields"] == Rate(0, 1)


@pytest.mark.parametrize(("on_paper", "wrong"), [("7841", 1), ("7341", 0)])
def test_a_difference_is_looked_at_again_and_a_wrong_record_is_put_right(drawn, on_paper, wrong):
    client = signed_in("reviewer")
    assert "7341" in client.post(f"/blind/{drawn.pk}/key", {"text": "7841"}, follow=True).text
    assert measures.error_rates()[measures.BY_HAND] == Rate(1, 1)
    client.post(f"/blind/{drawn.pk}/look-again", {"choice": on_paper})
    assert measures.error_rates()[measures.BY_HAND] == Rate(wrong, 1)
    assert (records_of(2011), Packet.objects.get().state) == ({"facility A annual_hours": on_paper}, "confirmed")


def test_a_field_is_checked_once(drawn):
    blind_checks.key_blind(drawn.pk, "7341", "rita")
    assert "has just dealt with" in signed_in("reviewer").post(f"/blind/{drawn.pk}/key", follow=True).text


def test_the_sample_is_the_set_share_of_what_no_one_has_seen():
    rows = [row("facility", f"F{index}", annual_hours=Print("1"), name={"X": 0.5}) for index in range(200)]
    packet = packet_with(*rows)
    counts = []
    for share in ("0", "50", "100"):
        change_policy("sue", blind_share=share)
        counts.append(blind_checks.waiting().count())
    assert (counts[0], counts[2]) == (0, 200)
    assert 55 < counts[1] < 145  # six standard deviations
    decide(value_of(packet, fin="F0", field="annual_hours"))
    decide(value_of(packet, fin="F0", field="name"))
    assert blind_checks.waiting().count() == 199


def test_the_interval_is_wilsons():
    # Newcombe (1998), Statistics in Medicine 17, table II.
    assert Rate(81, 263).interval == pytest.approx((0.2553, 0.3662), abs=1e-4)
    assert Rate(0, 20).interval == pytest.approx((0, 0.1611), abs=1e-4)
    assert Rate(0, 0).interval == pytest.approx((0, 1))


def test_the_supervisors_page_gives_the_measures_and_takes_the_settings():
    packet = packet_with(row("facility", "A", annual_hours="1", name={"X": 0.5}, plant_id="P", comment="C"))
    client = signed_in("supervisor")
    client.post("/supervision/settings", {"error_rate": "0.3 %", "blind_share": "100"})
    decide(value_of(packet, field="name"), "Y")
    blind_checks.key_blind(value_of(packet, field="annual_hours").pk, "1", "rita")
    shown = client.post("/supervision/confirm", follow=True).text
    for expected in ("Confirmed 1 packet.", "Against 0.3%", "75.00%", "0.00% to 79.35%", "2 waiting"):
        assert expected in shown
    rita = measures.throughput()[1]["rita"]
    assert (rita.decisions, rita.corrections, rita.blind_checks) == (1, 1, 1)


def test_evaluation_counts_what_reviewers_found_in_fields_that_were_not_put_to_them():
    packet = packet_with(row("facility", "A", annual_hours="7341", name={"X": 0.5}, max_capacity="8", scc=Print("1")))
    decide(value_of(packet, field="annual_hours"), "7841")
    decide(value_of(packet, field="name"), "Y")
    assert evaluate(with_truth(None), 0.002).packets == 0
    settle_and_confirm(packet)
    scored = evaluate(with_truth(2011), 0.002)
    assert scored.counts["all fields"] == {"fields": 4, "right": 2, "to_review": 1, "silent_errors": 1, "unverified": 2}
    assert [(each.key.field, each.read, each.truth) for each in scored.silent_errors] == [
        ("annual_hours", "7341", "7841")
    ]


def test_evaluation_scores_an_open_packet_against_the_agencys_own_keying():
    recorded(2011, [("facility", fin, "", "", "annual_hours", "10") for fin in "ABC"])
    packet_with(row("facility", "A", annual_hours="10", name="X"), row("facility", "B", annual_hours="16"))
    counts = evaluate(with_truth(None), 0.002).counts["written numbers"]
    assert counts == {"fields": 2, "right": 1, "to_review": 0, "silent_errors": 1, "unverified": 0}
