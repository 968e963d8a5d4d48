"""Wide tables and workbooks as an agency's reports give them."""

import openpyxl
import pytest

import eiq
from eiq.errors import InputError
from eiq.reconcile.submissions.record_tables import RecordTable

RN = "RN100000001"
PATH, ROW = "RN,Year,FIN,EPN", f"{RN},2010,B1,S1"


def taken(file, column_map=None):
    table = RecordTable(file, column_map)
    years = [own for site in table.sites() for own in site]
    values = {" ".join(filter(None, key)): value for own in years for key, value in own.values.items()}
    return values, [each.reason for each in table.problems], " ".join(table.notes)


@pytest.fixture
def typed(tmp_path):
    def typed(*lines, **more):
        (tmp_path / "report.csv").write_text("\n".join(lines))
        return taken(tmp_path / "report.csv", **more)

    return typed


def test_a_report_of_emissions_also_names_their_owners_and_is_still_an_extract(typed, tmp_path):
    header = f"{PATH},FIN Name,EPN Name,SCC,Region,Contaminant,Contaminant Code,Annual (TPY),Determination"
    values, problems, _ = typed(header, f"{ROW},KILN,STACK,30500606,12,NITROGEN OXIDES,70400,12,A")
    assert (values, problems) == (
        {
            "facility B1 name": "KILN",
            "point S1 name": "STACK",
            "facility B1 scc": "30500606",
            "site region": "12",
            "emission B1 S1 70400 annual": "12",
            "emission B1 S1 70400 method": "A",
        },
        [],
    )
    assert eiq.check(tmp_path / "report.csv").packets[0].findings == []


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("NOx", "70400"),
        ("Benzene", "52420"),
        ("70510 - SULFUR DIOXIDE", "70510"),
        ("VOC-unclassified", "50001"),
        ("VOC", None),
        ("70510 - BENZENE", None),
        ("Soot and such", None),
    ],
)
def test_a_contaminant_may_be_named_if_that_leaves_no_doubt(typed, name, code):
    values, problems, _ = typed(f"{PATH},Contaminant,TPY,PPD", f"{ROW},{name},1,5")
    assert [key.split()[3] for key in values] == [code, code] * bool(code)
    assert problems == [f'line 2: item "{name}" is not a five-digit contaminant code'] * (not code)


def test_stack_parameters_are_taken_in_the_eiqs_units_only_and_degrees_are_named(typed):
    header = "RN,Year,EPN,Height (ft),Diameter (m),Exit Temperature (°F),Velocity (ft/s),Latitude"
    values, _, notes = typed(header, f"{RN},2010,S1,40,1,350,60,29.7597")
    parameters = {key.split()[2]: value for key, value in values.items() if key.endswith("value")}
    assert parameters == {"HEIGHT": "40", "TEMP": "350", "VELOCITY": "60"}
    assert "decimal degrees: 1" in notes
    values, _, notes = typed(f"{PATH},Height,Stack Height,Latitude", f"{ROW},20,40,294535")
    assert (values["point S1 HEIGHT value"], "degrees" in notes) == ("40", False)


def test_a_summary_by_site_gives_totals(typed):
    values, *_ = typed("RN,Reporting Year,NOX TPY,PM2.5 TPY", f"{RN},2010,12,3")
    assert values == {"totals NOX annual": "12", "totals PM2.5 annual": "3"}


@pytest.mark.parametrize(
    ("header", "lacking"), [("RN,FIN,EPN,Contaminant,TPY", "year"), ("RN,Year,Contaminant,TPY", "fin or epn")]
)
def test_the_column_that_is_missing_is_named(typed, header, lacking):
    with pytest.raises(InputError, match=f"no column for {lacking}$"):
        typed(header, "1,2,3,4")


def test_a_heading_that_is_mistyped_in_the_map_is_named(typed):
    *_, notes = typed(f"{PATH},Contaminant,TPY,Lbs", f"{ROW},70400,1,5", column_map={"Lbz": "emission.ozone"})
    assert '"Lbz" is in the map, and not in the table' in notes


def test_no_sheet_is_left_out_without_a_word_nor_read_under_anothers_header(tmp_path):
    book, header = openpyxl.Workbook(), [*PATH.split(","), "Contaminant", "TPY"]
    sheets = {
        "First": [header, [RN, 2010, "B1", "S1", 70400, 1]],
        "Other": [["RN", "Yr", *header[2:5], "Lb a day"], [RN, 2010, "B2", "S1", 70400, 5]],
        "Shifted": [[None, None, RN, 2010, "B3", "S1", 70400, 1]],
        "Old": [header, [RN, 2010, "B4", "S1", 70400, 1]],
        "Notes": [["Made in March"]],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book["Old"].sheet_state = "hidden"
    book.save(tmp_path / "book.xlsx")
    values, problems, notes = taken(tmp_path / "book.xlsx")
    assert values == {"emission B1 S1 70400 annual": "1"}
    assert {each.split(":")[0] for each in problems} == {'line 2 of sheet "Other"', 'line 1 of sheet "Shifted"'}
    assert ('"Old" is hidden' in notes, '"Notes" has no table' in notes, '"Sheet"' in notes) == (True, True, False)


def test_a_value_that_is_merged_across_columns_is_not_taken_for_the_first_alone(tmp_path):
    sheet = (book := openpyxl.Workbook()).active
    for row in (["Seasons"], ["RN", "Year", "FIN", "Spring", "Summer"], [RN, 2010, "B1", 25], [RN, 2010, "B2", 30, 20]):
        sheet.append(row)
    for cells in ("A1:E1", "D3:E3"):
        sheet.merge_cells(cells)
    book.save(tmp_path / "book.xlsx")
    values, (problem,), _ = taken(tmp_path / "book.xlsx")
    assert values == {"facility B2 spring": "30", "facility B2 summer": "20"}
    assert problem.startswith('line 3 of sheet "Sheet": a value is merged across')
