"""A site across its years."""

import pytest

from eiq.workspace.models import Record
from tests.built_pages import RN, arrive, nox, page, recorded, signed_in
from tests.office_support import said, text_of
from tests.store_support import settle, settle_and_confirm, value_of

pytestmark = pytest.mark.usefixtures("workspace")
NOX = {"record": "emission", "fin": "A", "epn": "STACK", "item": "70400", "field": "annual"}


@pytest.fixture
def packets():
    recorded(2009, [("emission", fin, "STACK", "70400", "annual", tons) for fin, tons in (("A", "3"), ("B", "4"))])
    settle_and_confirm(confirmed := arrive(page(nox("A", "10"), nox("B", "1"))))
    settle(still_open := arrive(page(nox("A", "12"), nox("B", "2")), year=2012))
    return confirmed, still_open


def test_it_charts_every_year_and_follows_a_value_down_to_its_crops(packets):
    client = signed_in("intake")
    shown = text_of(client.get(f"/sites/{RN}"))
    assert "NOX 2009 7.0000 2010 – 2011 11.0000 2012* 14.0000" in shown and "Annual (TPY) 12 not confirmed" in shown
    history = client.get(f"/sites/{RN}/value", NOX)
    assert "2012 12 Not confirmed rita 2011 10 Written: built.tif, page 1" in text_of(history)
    for packet in packets:
        crop = f"/values/{value_of(packet, fin='A').pk}/crop"
        assert crop in history.text and client.get(crop)["Content-Type"] == "image/jpeg"


def test_a_sum_with_a_confidential_part_is_withheld_whole(packets):
    Record.objects.filter(inventory__year=2009, fin="B").update(confidential=True)
    plain, cleared = (text_of(signed_in("reviewer", each).get(f"/sites/{RN}?year=2009")) for each in (False, True))
    assert "NOX 2009 Confidential" in plain and "1 confidential value is not shown" in plain
    assert "NOX 2009 7.0000" in cleared


def test_a_new_error_rate_says_how_many_packets_are_still_being_weighed(packets):
    saved = signed_in("supervisor").post("/supervision/settings", {"error_rate": "1", "blind_share": "1"}, follow=True)
    assert said(saved) == "The settings are saved. 1 open packet is still being weighed."
