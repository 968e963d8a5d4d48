import pytest

from eiq.errors import NotAllowedError
from eiq.workspace.review import page_edits, undoing
from eiq.workspace.review.repairs import keying
from eiq.workspace.review.values import rows
from eiq.workspace.upkeep.catching_up import refresh_open
from samples.johnson import johnson_gas
from tests.review_ui.screen.support import CO, NOX, emissions, packet_of, rates_of, unsure
from tests.store_support import (
    EMISSIONS,
    decide,
    load_prior_of,
    printed,
    take_in,
    this_year,
    value_of,
)
from tests.workspace.review.support import PATH, emitted, rate, undo_last

pytestmark = pytest.mark.usefixtures("workspace")


def test_a_renamed_row_keeps_its_decisions_and_can_be_named_back(packet):
    decide(value := rate(packet, "51680"), "12")
    name = rows.row_name(packet.pk, value.pk, value.revision)
    with pytest.raises(NotAllowedError, match="already has a row for 70400"):
        decide(name, "70400")
    event = decide(name, "56600")
    page_edits.set_form(value.page, "", "rita")
    assert (emitted(packet).get("56600"), emitted(packet).get("51680")) == ("12", None)
    undoing.undo(packet.pk, event.pk, "rita")
    assert (emitted(packet).get("56600"), emitted(packet).get("51680")) == (None, "12")


def test_rows_can_be_added_and_removed(packet):
    value = rate(packet, "70510")
    first = keying.add_row(value.page, "eiq/emissions", PATH, "56600", "rita")
    assert (first.field, first.is_doubt) == ("method", True)
    decide(rate(packet, "56600"), "0.25")
    removal = rows.remove_row(packet.pk, value.pk, value.revision, "rita")
    page_edits.set_form(value.page, "", "rita")
    assert (emitted(packet).get("56600"), emitted(packet).get("70510")) == ("0.25", None)
    undoing.undo(packet.pk, removal.pk, "rita")
    assert emitted(packet)["70510"] == "0.3425"


def test_a_printed_row_is_renamed_whole_as_often_as_need_be(tmp_path):
    load_prior_of(johnson_gas(), tmp_path)
    packet = take_in(printed(tmp_path, pages=[EMISSIONS]))
    decide(value_of(packet, item=CO, field="annual"), "12.125")

    def corrected():
        refresh_open([packet])
        return [key.item for key, value in this_year(packet).items() if value == "12.125"]

    for old, new, field in ((CO, "56600", "ee"), ("56600", "56150", "method")):
        value = value_of(packet, item=old, field=field)
        rows.rename_row(packet.pk, value.pk, value.revision, new, "rita")
        assert corrected() == [new]
    for name in ("56600", CO):
        undo_last(packet)
        assert corrected() == [name]
    assert not packet.values.filter(is_doubt=True).exists()


def test_a_value_for_a_removed_row_brings_all_of_it_back():
    packet = packet_of(emissions({NOX: ["11.5", unsure("56.5")]}))
    value = value_of(packet, item=NOX, field="annual")
    rows.remove_row(packet.pk, value.pk, value.revision, "rita")
    decide(value_of(packet, pk=value.pk), "12")
    assert (rates_of(packet, NOX), packet.values.get(is_doubt=True).field) == (["12", "56.5", "0"], "ozone")
    undo_last(packet)
    assert rates_of(packet, NOX) == []
