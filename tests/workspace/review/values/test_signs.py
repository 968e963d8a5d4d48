import pytest

from eiq.extract.readings import Sign, Stray
from eiq.workspace.review.values import signs
from eiq.workspace.upkeep.catching_up import refresh_open
from tests.built_pages import Print, page, row
from tests.review_ui.screen.support import CO, NOX, SO2, emissions, packet_of, unsure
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


def test_keeping_all_under_a_mark_leaves_misread_print_and_an_unknown_code_in_doubt():
    rates = row("emission", "A", "STACK", SO2, method="I", annual=Print("1.0287"), ozone=Print("0.15"))
    for cell in (reading := page(rates)).groups[0].cells:
        cell.sign = Sign(code="row-struck", box=(0.3, 0.1, 0.8, 0.13))
    reading.groups[0].cells[0].codes = "methods"
    packet = packet_of(reading)
    under_it = packet.values.filter(is_doubt=True, item=SO2, sign__startswith="row-struck")
    assert under_it.count() == 3
    signs.decide_together(packet.pk, dict(under_it.values_list("pk", "revision")), False, "rita")
    assert sorted(under_it.values_list("value", flat=True)) == ["1.0287", "I"]
