"""Finishing a backlog in the site."""

import io
import zipfile

import pytest

from eiq.workspace.models import Packet, SourceFile
from eiq.workspace.safekeeping.originals import store
from tests.built_pages import RN, Print, arrive, nox, page, recorded, records_of, row, signed_in
from tests.office_support import text_of
from tests.store_support import settle_and_confirm

pytestmark = pytest.mark.usefixtures("workspace")
NOX = {"record": "emission", "fin": "A", "epn": "STACK", "item": "70400", "field": "annual"}


@pytest.fixture
def packet(workspace):
    recorded(2010, [("site", "", "", "", "county", "HARRIS")])
    settle_and_confirm(packet := arrive(page(nox("A", (Print("3"), "5"))), year=2012))
    return packet


@pytest.mark.usefixtures("packet")
def test_a_supervisor_finds_a_missing_year_and_recovers_it():
    supervisor = signed_in("supervisor")
    assert "2011 missing" in supervisor.get("/sites?gaps").text
    assert signed_in("reviewer").post(f"/sites/{RN}/recover", {"year": 2011}).status_code == 403
    supervisor.post(f"/sites/{RN}/recover", {"year": 2011})
    assert records_of(2011) == {"emission A STACK 70400 annual": "3"}
    assert "2011 recovered" in supervisor.get("/sites").text


def test_a_supervisor_corrects_a_value_hands_out_its_evidence_and_withdraws_it(packet):
    supervisor, address = signed_in("supervisor"), f"/packets/{packet.pk}"
    correction = NOX | {"value": "0.5", "reason": "a lost point"}
    assert signed_in("reviewer").post(f"{address}/correct", correction).status_code == 403
    supervisor.post(f"{address}/correct", correction)
    assert "Filed as 5. a lost point" in supervisor.get(f"/sites/{RN}/value", NOX).text
    evidence = zipfile.ZipFile(io.BytesIO(supervisor.get(f"{address}/evidence").getvalue()))
    assert ",annual,0.5,confirmed,agency," in evidence.read("records.csv").decode()
    assert signed_in("reviewer").post(f"{address}/withdraw", {"reason": "a draft"}).status_code == 403
    supervisor.post(f"{address}/withdraw", {"reason": "a draft"})
    assert (records_of(2012), Packet.objects.get().is_open) == ({}, True)
    assert "a draft" in supervisor.get(f"{address}/history").text


def test_an_export_says_what_it_left_out():
    settle_and_confirm(arrive(page(nox("A", "5")), page(row("facility", "A", name="KILN"), stamps=["CONFIDENTIAL"])))
    arrive(page(nox("A", "5")), rn="RN100000002")
    client = signed_in("reviewer")
    assert client.get("/export/file?year=2011&format=csv&since=2011-01-01").getvalue().count(b"\n") == 2
    said = "Wrote 1 row. Left out as confidential: 1 row. Not confirmed yet: 1 packet."
    assert client.get("/export/outcome").json()["note"] == f"eiq-2011-records.csv: {said}"
    assert client.get("/export/file?year=2011&format=csv&since=2999-01-01").getvalue().count(b"\n") == 1


def test_a_table_that_was_refused_may_hold_secrets():
    sha256 = store(io.BytesIO(b"RN,Year,Tons,Confidential"), "2010.csv")
    address = f"/files/{SourceFile.objects.create(sha256=sha256, name='box.zip/2010.CSV', state='refused').pk}"
    assert [signed_in("supervisor", cleared).get(address).status_code for cleared in (False, True)] == [403, 200]


def test_the_summary_does_not_pass_print_off_as_last_year():
    packet, client = arrive(page(nox("A", (Print("10.5"), "10.49")))), signed_in("reviewer")
    said = text_of(client.get(f"/packets/{packet.pk}"))
    assert "No records of this site for 2010 are loaded" in said and "Field Printed This year" in said
    assert "Last year" not in said and "-0%" not in said
    recorded(2010, [("emission", "A", "STACK", "70400", "annual", "10.5")])
    assert "Field Last year This year" in text_of(client.get(f"/packets/{packet.pk}"))
