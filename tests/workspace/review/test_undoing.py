import pytest

from eiq.workspace.models import Packet, Page
from eiq.workspace.review import page_edits, undoing
from eiq.workspace.safekeeping.history import OvertakenError
from tests.built_pages import arrive, signed_in
from tests.review_ui.screen.support import NOX, SO2, emissions, packet_of, rates_of
from tests.store_support import (
    EMISSIONS,
    decide,
    printed,
    take_in,
    this_year,
    value_of,
)
from tests.workspace.review.support import numbered, rate, undo_last

pytestmark = pytest.mark.usefixtures("workspace")


def test_undo_puts_a_doubt_back_unless_someone_has_decided_since(packet):
    doubt = packet.values.get(is_doubt=True)
    event = decide(doubt, "SPARE")
    undoing.undo(packet.pk, event.pk, "rita")
    doubt.refresh_from_db()
    assert (doubt.value, doubt.is_doubt) == ("STANDBY UNIT FOR 2005", True)
    event = decide(doubt, "SPARE")
    decide(doubt, "IDLE", who="sam")
    with pytest.raises(OvertakenError):
        undoing.undo(packet.pk, event.pk, "rita")


def test_a_moved_page_takes_its_decisions_along(packet):
    decide(value := rate(packet), "5")
    other = page_edits.move([value.page], "RN123456789", "2012", "rita")
    assert (rate(other).value, rate(other, "90300").value) == ("5", "2166.5280")
    assert not packet.values.filter(record="emission").exists()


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


def test_a_last_page_that_has_been_placed_since_does_not_bring_its_empty_packet_back():
    packet, client = arrive(numbered(2)), signed_in("reviewer")
    client.post(f"/pages/{packet.pages.get().pk}/move", {"to": "tray"})
    screens = [each.get(f"/packets/{packet.pk}/review").status_code for each in (client, signed_in("reviewer"))]
    assert screens == [200, 404]
    other = page_edits.move([Page.objects.get()], "RN200000002", "2011", "sam")
    asked = {"event": packet.edits.get().event_id}
    assert client.post(f"/packets/{packet.pk}/undo", asked, headers={"accept": "application/json"}).status_code == 409
    assert (list(Packet.objects.all()), client.get(f"/packets/{packet.pk}/review").status_code) == ([other], 404)


def test_pages_that_were_taken_out_together_come_back_with_their_decisions():
    packet, client = arrive(numbered(2), numbered(3), numbered(4)), signed_in("reviewer")
    decide(value := value_of(packet, fin="UNIT3"), "HEATER")
    leaving = list(packet.pages.filter(position__gt=1).values_list("pk", flat=True))
    client.post(f"/packets/{packet.pk}/pages/take-out", {"page": leaving})
    assert packet.values.count() == 1
    while last := client.get(f"/packets/{packet.pk}/checks").json()["undo"]:
        assert client.post(f"/packets/{packet.pk}/undo", {"event": last["event"]}).status_code == 200
    assert list(packet.values.order_by("position").values_list("value", flat=True)) == ["BOILER", "HEATER", "BOILER"]
    undo_last(packet)
    assert value_of(packet, pk=value.pk).value == "BOILER"
