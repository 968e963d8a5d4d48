import pytest

from eiq.extract.readings import Sign, Stray
from eiq.workspace.review.values import signs
from eiq.workspace.upkeep.catching_up import refresh_open
from tests.review_ui.screen.support import CO, NOX, emissions, packet_of, unsure
from tests.store_support import (
    value_of,
)

pytestmark = pytest.mark.usefixtures("workspace")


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
