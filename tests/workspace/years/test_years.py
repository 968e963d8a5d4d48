import pytest

from eiq.workspace.models import Packet
from eiq.workspace.review.packets import lifecycle
from eiq.workspace.review.packets.confirming import confirm_clean
from eiq.workspace.upkeep import catching_up
from tests.built_pages import Print, arrive, page, recorded, records_of, row
from tests.store_support import decide, findings, settle_and_confirm, value_of

pytestmark = pytest.mark.usefixtures("workspace")
# The agency's rules do not judge another agency's form, so these packets have no errors.
OTHER = "other"


def capacity(said, year, **more):
    reading = page(row("facility", "A", max_capacity=said, **more)).model_copy(update={"form": OTHER})
    return arrive(reading, year=year)


def read_as(packet):
    catching_up.catch_up_all()
    value = value_of(packet, field="max_capacity")
    return value.value, [each.code for each in value.proposal.reasons]


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_next_years_print_settles_unsure_writing_whichever_comes_first(order):
    years = [({"71": 0.6, "77": 0.39}, 2011), (Print("77"), 2012)]
    for index in order:
        capacity(*years[index])
    assert read_as(Packet.objects.get(year=2011)) == ("77", [])


def test_next_years_print_never_replaces_clear_writing_but_the_difference_is_asked_about():
    packet = capacity("71", 2011)
    capacity(Print("77"), 2012)
    assert read_as(packet) == ("71", ["differs-from-next-year"])
    decide(value_of(packet, field="max_capacity"))
    assert [each["message"] for each in findings(packet).values()] == [
        "The 2012 printout has 77 where this packet has 71."
    ]


def test_a_confirmed_year_is_flagged_where_next_years_print_differs():
    settle_and_confirm(packet := capacity("71", 2011))
    later = capacity(Print("77"), 2012)
    assert read_as(later) == ("77", ["differs-from-prior"])
    packet.refresh_from_db()
    assert (packet.state, packet.needs_second_look, packet.warning_count) == ("confirmed", True, 1)
    assert packet.findings[0]["values"][0][0] == value_of(packet, field="max_capacity").pk
    lifecycle.reopen(packet.pk, "sue")
    assert read_as(packet) == ("71", ["differs-from-next-year"])
    decide(value_of(packet, field="max_capacity"), "77")
    settle_and_confirm(packet)
    assert read_as(later) == ("77", [])
    assert not Packet.objects.filter(needs_second_look=True).exists()


def test_a_year_confirmed_before_the_one_it_carries_values_from_follows_it():
    recorded(2010, [("facility", "A", "", "", "plant_id", "OLD")])
    settle_and_confirm(later := capacity("50", 2012))
    settle_and_confirm(capacity("50", 2011, plant_id="NEW"))
    assert (records_of(2012)["facility A plant_id"], findings(later)) == ("NEW", {})
    assert later.events.latest("pk").action == "carried anew"


def test_clean_packets_are_confirmed_oldest_first_and_no_others():
    recorded(2010, [("facility", "A", "", "", "max_capacity", "60")])
    later = capacity(Print("77"), 2012)
    capacity((Print("60"), "77"), 2011)
    assert later.doubt_count == 0  # 2010 is too old to contradict its print
    capacity({"71": 0.5}, 2013)
    capacity("71", 2014)  # clean, but read against a year that is still open
    unsigned = arrive(page(row("certification", signed="N")), rn="RN100000002")
    assert (unsigned.doubt_count, bool(unsigned.error_count)) == (0, True)
    assert [packet.year for packet in confirm_clean("sue")] == [2011, 2012]
    lifecycle.reopen(later.pk, "sue")
    assert confirm_clean("sue") == []
