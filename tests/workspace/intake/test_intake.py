import hashlib
from dataclasses import replace

import pytest

from eiq.errors import NotAllowedError
from eiq.workspace.models import Packet, Page, SourceFile
from eiq.workspace.oversight.status import status, tray
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.review import page_edits
from eiq.workspace.safekeeping.originals import original
from eiq.workspace.upkeep.filings.summary import since_last_version
from eiq.workspace.upkeep.proposals import refresh
from eiq.workspace.years.imports import import_codes
from samples.johnson import EPN, FIN, johnson_gas
from samples.packet import Packet as Paper
from samples.packet import letter
from samples.scanner import Scanner
from samples.site import Owner
from tests.store_support import (
    ACCOUNT,
    EMISSIONS,
    FACILITY,
    STYLE,
    TOTALS,
    decide,
    findings,
    load_prior_of,
    pages_of,
    printed,
    settle_and_confirm,
    take_in,
    value_of,
)
from tests.support import shared

pytestmark = pytest.mark.usefixtures("workspace")
NOX = Owner("emission", FIN, EPN, item="70400")


def test_the_original_is_kept_unchanged_and_the_same_file_twice_is_one(tmp_path):
    file = printed(tmp_path, pages=[ACCOUNT])
    (copy := tmp_path / "copy.pdf").write_bytes(file.read_bytes())
    take_in(file)
    take_in(copy)
    assert status().items() >= {"files": 1, "pages": 1, "packets": 1, "refused": []}.items()
    assert original(hashlib.sha256(file.read_bytes()).hexdigest()).read_bytes() == file.read_bytes()


def test_a_refused_file_is_kept_with_its_cause(tmp_path):
    (file := tmp_path / "scan.pdf").write_text("not a scan")
    take_in(file)
    assert status()["refused"] == [{"file": "scan.pdf", "reason": "this is not a PDF, TIFF, PNG or JPEG"}]
    assert original(SourceFile.objects.get().sha256).read_text() == "not a scan"


def test_pages_are_grouped_across_files_and_sites_in_any_order(tmp_path):
    other = johnson_gas()
    other.rn = "RN107654321"
    ours, theirs = printed(tmp_path), printed(tmp_path, other, name="other.pdf")
    first = pages_of(tmp_path / "1.pdf", (ours, [FACILITY]), (theirs, [ACCOUNT]), (ours, [TOTALS]))
    take_in(first, pages_of(tmp_path / "2.pdf", (ours, [ACCOUNT])))
    packet = Packet.objects.get(rn="RN123456789", year=2011)
    assert [page.printed_number for page in packet.pages.order_by("position")] == [2, 4, 6]
    assert Packet.objects.get(rn=other.rn).pages.count() == 1
    assert findings(packet)["pages-missing", ""]["message"] == "Missing: printed pages 3, 5."


def test_a_table_that_runs_on_is_joined_up_when_its_first_page_comes_later(tmp_path):
    site = johnson_gas()
    whole = printed(tmp_path, site, style=replace(STYLE, blanks="below", leading=7, continued_tables="bare"))
    first, last = (
        site.records[NOX._replace(item="10000")]["annual"].page,
        site.records[NOX._replace(item="90300")]["annual"].page,
    )
    assert last == first + 1
    packet = take_in(pages_of(tmp_path / "2.pdf", (whole, [last - 1])))
    assert packet.values.filter(role="page", is_doubt=True).exists()
    take_in(pages_of(tmp_path / "1.pdf", (whole, [first - 1])))
    assert value_of(packet, item="90300", field="annual").value == "2166.5280"
    assert not packet.values.filter(role="page").exists()


def test_a_page_that_comes_twice_is_reported(tmp_path):
    whole = printed(tmp_path)
    packet = take_in(
        pages_of(tmp_path / "1.pdf", (whole, [ACCOUNT])), pages_of(tmp_path / "2.pdf", (whole, [ACCOUNT, 1]))
    )
    assert packet.version == 1
    assert findings(packet)["pages-repeated", ""]["message"] == "Here more than once: printed page 2."


def test_a_page_of_unknown_site_waits_in_the_tray(tmp_path):
    take_in(Paper(johnson_gas(), [letter(STYLE)], Scanner(mode="bitonal"), 0).save_scan(tmp_path))
    assert (status()["tray"], status()["packets"]) == (1, 0)
    with pytest.raises(NotAllowedError, match="not an RN"):
        page_edits.move(list(tray()), "12345", "2011", "ann")
    packet = page_edits.move(list(tray()), "rn123456789", "2011", "ann")
    assert (status()["tray"], packet.pages.get().kind) == (0, "attachment")


def revised(tmp_path):
    site = johnson_gas()
    site.writes(NOX, "blank", annual="900.5")
    return printed(tmp_path, site, [EMISSIONS], "revised.pdf")


def test_revised_pages_make_a_new_version_shown_against_the_last(tmp_path):
    packet = take_in(printed(tmp_path, pages=[FACILITY, EMISSIONS]))
    settle_and_confirm(packet)
    packet = take_in(revised(tmp_path))
    assert (packet.version, packet.state) == (2, "received")
    assert since_last_version(packet) == [((*NOX, "annual"), "1287.1040", "900.5")]
    assert Page.objects.get(superseded=True).index == 1
    assert value_of(packet, record="path", field="comment").decided_by == "rita"


def test_a_revision_that_contradicts_a_decision_is_put_to_review(tmp_path):
    packet = take_in(printed(tmp_path, pages=[EMISSIONS]))
    decide(value_of(packet, item="70400", field="annual"), "1287.2")
    take_in(revised(tmp_path))
    value = value_of(packet, item="70400", field="annual")
    assert (value.value, value.is_doubt) == ("900.5", True)
    assert "rita decided on 1287.2" in value.proposal.reasons[0].message


def test_prior_records_that_come_later_are_reconciled_with(tmp_path):
    site = johnson_gas()
    packet = take_in(printed(tmp_path, site, [EMISSIONS]))
    site.records[NOX]["smss"].last_year = "0.5"
    load_prior_of(site, tmp_path)
    value = value_of(packet, item="70400", field="smss")
    assert (value.is_doubt, value.proposal.prior) == (True, "0.5")


def test_a_newer_code_table_is_added_or_replaces(tmp_path):
    site = johnson_gas()
    site.records[new := NOX._replace(item="59998")] = site.records.pop(NOX._replace(item="51680"))
    site.captioned(new, name="NOVELENE")
    packet = take_in(printed(tmp_path, site, [EMISSIONS]))
    assert packet.values.filter(role="identifier", is_doubt=True).count() == 1
    (table := tmp_path / "new.csv").write_text("Code;Name;CAS;VOC\n59998;NOVELENE;12-34-5;Y\n")
    import_codes("contaminants", table, "ann")
    assert not packet.values.filter(role="identifier").exists()
    assert code_tables()["contaminants"].get("70400")
    import_codes("contaminants", table, "ann", replacing=True)
    assert [code.cas for code in code_tables()["contaminants"].codes] == ["12345"]


def test_epas_scc_export_loads_with_its_retired_codes():
    assert import_codes("scc", shared("codes/epa-scc-download.csv"), "ann") > 10_000
    table = code_tables()["scc"]
    assert (table.get("20200254").retired, table.get("4444444444").retired) == (False, True)


def test_a_page_that_turns_up_after_its_value_was_settled_is_put_to_review(tmp_path):
    site = johnson_gas()
    load_prior_of(site, tmp_path)
    whole = printed(tmp_path, site, style=replace(STYLE, blanks="below", leading=7))
    last = site.records[NOX._replace(item="90300")]["annual"].page
    packet = take_in(pages_of(tmp_path / "1.pdf", (whole, [last - 2])))
    decide(value := value_of(packet, item="90300", field="annual"))
    assert (value.proposal.mark, value.value) == ("missing", "0.0000")
    take_in(pages_of(tmp_path / "2.pdf", (whole, [last - 1])))
    refresh(packet)
    value.refresh_from_db()
    assert (value.value, value.is_doubt) == ("0.0000", True)
    assert "as 2166.5280" in value.proposal.reasons[0].message
