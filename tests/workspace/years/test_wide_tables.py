"""Tables as an agency's database gives and takes them."""

import io
import json
import os
import zipfile
from datetime import datetime

import openpyxl
import pytest

from eiq.errors import InputError
from eiq.reconcile.submissions.prior import load_prior
from eiq.reconcile.submissions.record_tables import RecordTable
from eiq.reconcile.submissions.shapes import SHAPES
from eiq.reconcile.submissions.wide_tables import load_map
from eiq.workspace.models import Inventory
from eiq.workspace.years import table_files, workbooks
from eiq.workspace.years.export import Export
from eiq.workspace.years.imports import import_prior
from tests.built_pages import RN, arrive, nox, page, records_of, signed_in
from tests.store_support import settle_and_confirm
from tests.support import shared

pytestmark = pytest.mark.usefixtures("workspace")

SITE = [
    ("site", "", "", "", "company", "MESA GAS"),
    ("site", "", "", "", "status", "A"),
    ("facility", "A", "", "", "status", "I"),
    ("facility", "A", "", "", "status_date", "2006-01-31"),
    ("facility", "A", "", "BURN TYPE", "value", "RICH"),
    ("point", "", "STACK", "", "longitude", "951613"),
    ("point", "", "STACK", "HEIGHT", "value", "20"),
    ("emission", "A", "STACK", "51680", "annual", "1.2500"),
    ("emission", "A", "STACK", "51680", "method", "A"),
]


def written(file, text):
    file.write_bytes(text if isinstance(text, bytes) else text.encode())
    return file


def test_the_usual_headings_are_understood_and_each_is_accounted_for(tmp_path):
    table = f"RN,Year,FIN,EPN,Contaminant,Annual TPY,Annual (lb),Company\n{RN},2010,A,STACK,70400,12.5,25000,MESA\n"
    notes = import_prior(written(tmp_path / "wide.csv", table), "ann").notes
    assert records_of(2010) == {"emission A STACK 70400 annual": "12.5", "site company": "MESA"}
    assert {'The column "Annual TPY" is emission.annual.', 'The column "Annual (lb)" is left out.'} <= set(notes)


def test_a_databases_nulls_are_no_values_and_unknown_headings_lead_to_the_map(tmp_path, command):
    written(tmp_path / "a.csv", f"RN,Year,FIN,EPN,Contaminant,TPY,PPD,Company\n{RN},2010,A,STACK,70400,12.5,\\N,NULL\n")
    command("eiq prior load a.csv")
    assert records_of(2010) == {"emission A STACK 70400 annual": "12.5"}
    written(tmp_path / "b.csv", f"Plant,Yr,T\n{RN},2010,12.5\n")
    assert "--map" in command("eiq prior load b.csv", exit_code=1)


def test_a_table_whose_name_is_not_utf_8_loads(tmp_path, command):
    name = os.fsdecode(b"Pe\xf1a.csv")
    written(tmp_path / name, f"rn,year,record,field,value\n{RN},2010,site,company,MESA\n")
    assert "1 value" in command(f"eiq prior load {name}")
    written(tmp_path / name, "code,name\n999,WET BLANKET\n")
    assert "1 code" in command(f"eiq codes load abatement {name}")


def test_one_map_reads_a_table_and_writes_it_back(tmp_path):
    columns = "Plant: RN, Yr: Year, Unit: fin, Stack: epn, Code: contaminant, T: emission.annual, SCC: facility.scc"
    meanings = load_map(written(tmp_path / "map.yaml", f"columns: {{{columns}, Memo: ignore}}"))
    table = f"Plant,Yr,Unit,Stack,Code,T,SCC,Memo\r\n{RN},2010,A,STACK,70400,12.5,20200254,\r\n"
    import_prior(RecordTable(written(tmp_path / "own.csv", table), meanings), "ann")
    assert b"".join(Export(2010, column_map=meanings).chunks("csv")).decode() == table
    with pytest.raises(InputError, match=r"neither record\.field nor"):
        load_map(written(tmp_path / "map.yaml", "T: tons"))


def test_a_map_of_only_the_unusual_headings_serves_both_ways(tmp_path, exported):
    meanings = {"Plant": "rn", "T": "emission.annual"}
    table = f"Plant,Year,FIN,EPN,Contaminant,T,Method\n{RN},2010,A,STACK,70400,12.5,M\n"
    import_prior(RecordTable(written(tmp_path / "own.csv", table), meanings), "ann")
    (row,) = exported(2010, column_map=meanings)
    assert row.items() >= {"Plant": RN, "fin": "A", "contaminant": "70400", "T": "12.5", "method": "M"}.items()
    assert "annual_tpy" not in row
    whole = {"Plant": "rn", "Yr": "year", "Unit": "fin", "Stack": "epn", "Code": "item", "T": "emission.annual"}
    assert list(exported(2010, column_map=whole, status=True)[0]) == [*whole, "status"]


def test_an_export_of_a_year_that_is_not_there_says_so(load, command):
    load(2010, SITE)
    assert "no such records" in command("eiq export --year 2001 -o a.csv")
    assert "no such records" not in command("eiq export --year 2010 -o a.csv")


def test_the_shapes_name_their_units_and_load_back(load, exported, tmp_path):
    load(2010, SITE)
    (emission,), (point,) = exported(2010, shapes=["emissions"]), exported(2010, shapes=["points"])
    told = ("contaminant_name", "cas_number", "annual_tpy", "status")
    assert [emission[name].upper() for name in told] == ["FORMALDEHYDE", "50-00-0", "1.2500", "LOADED"]
    assert (point["longitude_ddmmss"], point["longitude_degrees"]) == ("951613", "-95.270278")
    before = records_of(2010)
    for typed in (False, True):
        book = written(tmp_path / "all.xlsx", b"".join(Export(2010, shapes=list(SHAPES), typed=typed).chunks("xlsx")))
        assert openpyxl.load_workbook(book)["Emissions"]["I2"].value == (1.25 if typed else "1.2500")
    Inventory.objects.all().delete()
    assert not import_prior(book, "ann").problems
    assert records_of(2010) == before | {"emission A STACK 51680 annual": "1.25"}


def test_a_typed_workbook_has_real_numbers_and_dates_and_codes_stay_text(load):
    codes = [("facility", "007", "", "", *own) for own in (("scc", "20200254"), ("start_time", "0600"))]
    load(2010, [*SITE, *codes, ("contact", "", "", "ei", "zip", "02134")])
    rows = openpyxl.load_workbook(io.BytesIO(b"".join(Export(2010, typed=True).chunks("xlsx")))).active.values
    cells = {row[7]: row for row in rows}
    wanted = {
        "annual": 1.25,
        "status_date": datetime(2006, 1, 31),
        "scc": "20200254",
        "start_time": "0600",
        "zip": "02134",
    }
    assert {name: cells[name][8] for name in wanted} == wanted
    assert (cells["scc"][1], cells["scc"][3], cells["annual"][6]) == (2010, "007", "51680")


def test_unconfirmed_rows_are_taken_only_when_asked_for_and_a_change_report_is_named(tmp_path):
    packet = arrive(page(nox("A", "5")))
    draft = written(tmp_path / "draft.csv", b"".join(Export(2011, unconfirmed=True, status=True).chunks("csv")))
    with pytest.raises(InputError, match="not confirmed"):
        import_prior(draft, "ann")
    assert import_prior(RecordTable(draft, unconfirmed=True), "ann").values == 1
    settle_and_confirm(packet)
    changes = written(tmp_path / "changes.csv", b"".join(Export(2011, changes=True).chunks("csv")))
    assert "change report" in import_prior(changes, "ann").notes[0]


def test_a_field_that_no_layout_knows_gets_a_warning(load):
    assert '"emission tpy"' in load(2010, [("emission", "A", "STACK", "70400", "tpy", "1")]).notes[0]


def test_a_workbook_takes_any_text_and_says_what_it_had_to_cut(load, tmp_path):
    odd = {"name": "A\uffffB _x000D_", "comment": "X" * 40_000, "plant_id": "<r>1</r>"}
    load(2010, [("facility", "A", "", "", name, text) for name, text in odd.items()])
    export = Export(2010)
    (back,) = load_prior(written(tmp_path / "odd.xlsx", b"".join(export.chunks("xlsx")))).sites.values()
    name, comment, plant_id = back.values()
    assert (name, plant_id, len(comment), len(export.cut)) == (
        odd["name"],
        odd["plant_id"],
        table_files.LONGEST_CELL,
        1,
    )


def test_half_a_character_in_json_costs_only_its_row(tmp_path):
    rows = [{"rn": RN, "year": 2010, "record": "site", "field": name, "value": "A"} for name in ("company", "county")]
    rows[0]["value"] = "\ud83d"
    loaded = import_prior(written(tmp_path / "prior.json", json.dumps(rows)), "ann")
    assert (loaded.values, len(loaded.problems)) == (1, 1)


def test_workbooks_as_they_come(tmp_path):
    clean = load_prior(shared("scans/odd/prior.csv")).sites
    for name in ("prior-merged-values", "prior-carriage-return"):
        (values,) = load_prior(shared(f"scans/odd/{name}/prior.xlsx")).sites.values()
        assert len(values) == 125
    assert "STANDBY UNIT FOR 2005" in values.values()
    assert values.keys() == next(iter(clean.values())).keys()


def test_a_later_sheet_needs_no_header_and_a_strict_workbook_is_named(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["rn", "year", "record", "field", "value"])
    book.active.append([RN, 2010, "site", "company", "MESA"])
    book.create_sheet("More").append([RN, 2010, "site", "county", "HARRIS"])
    book.create_sheet("Notes").append(["Made in March"])
    book.save(tmp_path / "two.xlsx")
    prior = load_prior(tmp_path / "two.xlsx")
    assert (list(prior.sites[RN, 2010].values()), prior.problems) == (["MESA", "HARRIS"], [])
    with zipfile.ZipFile(tmp_path / "two.xlsx") as usual, zipfile.ZipFile(tmp_path / "strict.xlsx", "w") as strict:
        for name in usual.namelist():
            data = usual.read(name)
            strict.writestr(
                name, data.replace(b"schemas.openxmlformats.org/officeDocument/2006", b"purl.oclc.org/ooxml")
            )
    with pytest.raises(InputError, match="Strict Open XML"):
        load_prior(tmp_path / "strict.xlsx")


def test_the_site_makes_a_large_workbook_in_the_background_and_anew_if_a_value_becomes_secret(load, monkeypatch):
    monkeypatch.setattr(workbooks, "MOST_ROWS_WHILE_ONE_WAITS", 3)
    load(2010, SITE)
    client = signed_in("reviewer")
    assert b"is being made" in client.get("/export/file?year=2010&format=xlsx", follow=True).content
    assert workbooks.make_next()
    address = f"/export/{workbooks.Errand.objects.get().pk}"

    def rows():
        return openpyxl.load_workbook(io.BytesIO(client.get(address).getvalue())).active.max_row - 1

    assert (rows(), signed_in("reviewer").get(address).status_code) == (len(SITE), 404)
    load(2010, [(*SITE[0], "Y")])
    assert client.get(address).status_code == 404
    assert workbooks.make_next()
    assert rows() == len(SITE) - 1


def test_a_table_in_a_zip_of_scans_is_loaded():
    with zipfile.ZipFile(box := io.BytesIO(), "w") as archive:
        archive.writestr("2010.csv", f"rn,year,record,field,value\n{RN},2010,site,company,MESA\n")
        archive.writestr("sums.csv", "a,b\n1,2\n")
    box.seek(0)
    box.name = "box.zip"
    answer = signed_in("intake").post("/uploads", {"file": box}).json()
    assert records_of(2010) == {"site company": "MESA"}
    assert answer["problems"] == ["box.zip/sums.csv: this is not a PDF, TIFF, PNG or JPEG"]
