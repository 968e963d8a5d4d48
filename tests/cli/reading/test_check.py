import csv
import json
import subprocess
import sys

import openpyxl
import pytest
from typer.testing import CliRunner

import eiq
from eiq.cli import app
from eiq.reconcile.records import Key
from samples.consistent_sites import as_rows, consistent_site, with_totals
from tests.reconcile.built_submissions import INAPPLICABLE, LAST_YEAR, WHOLE, records, without

RN, OTHER = "RN100000001", "RN100000002"
TALL = WHOLE + "point /STK HEIGHT: value=9000"
SLIPPED = TALL + "\nfactor ENG/STK NOX: value=900"


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def table(name, *sites, secret=""):
    with open(name, "w", newline="") as file:  # noqa: PTH123
        writer = csv.writer(file)
        writer.writerow(["rn", "year", *Key._fields, "value", "confidential"])
        for rn, year, own in sites:
            rows = as_rows(rn, year, records(own) if isinstance(own, str) else own)
            writer.writerows([*row, "Y" * (row[2] == secret)] for row in rows)
    return name


def run(*arguments):
    return CliRunner().invoke(app, ["check", *arguments], catch_exceptions=False)


def rules_of(*files, **options):
    return {(each.rn, each.year): [own.rule for own in each.findings] for each in eiq.check(*files, **options).packets}


def test_the_command_keeps_the_contract_stores_nothing_and_loads_no_reader(tmp_path):
    table("r.csv", (RN, 2011, SLIPPED), (OTHER, 2011, with_totals(consistent_site(1))))
    command = [sys.executable, "-X", "importtime", "-m", "eiq", "check", "r.csv", "--json"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0
    slipped, clean = (printed := json.loads(done.stdout))["packets"]
    assert clean == {"rn": OTHER, "year": 2011, "findings": []}
    assert [(each["rule"], each["severity"], each["fields"][0]) for each in slipped["findings"]] == [
        ("tons-match-factor", "warning", ["factor", "ENG", "STK", "", "NOX", "value"]),
        ("stack-in-range", "warning", ["point", "", "STK", "", "HEIGHT", "value"]),
    ]
    assert printed == eiq.check("r.csv").model_dump(mode="json")
    assert [each.name for each in tmp_path.iterdir()] == ["r.csv"]
    assert " django" not in done.stderr
    assert " onnxruntime" not in done.stderr


def test_it_tells_each_findings_line_and_ends_with_a_count_by_rule(tmp_path):
    done = run(table("r.csv", (RN, 2011, SLIPPED), (OTHER, 2011, TALL)))
    line = next(at for at, text in enumerate((tmp_path / "r.csv").read_text().splitlines(), 1) if "9000" in text)
    assert f"    r.csv, line {line}\n" in done.stdout
    assert [text.split() for text in done.stdout.splitlines()[-2:]] == [
        ["2", "warning", "stack-in-range"],
        ["1", "warning", "tons-match-factor"],
    ]


def test_findings_are_written_as_csv_or_xlsx_and_text_stays_text(tmp_path):
    table(
        "r.csv",
        (RN, 2011, {key._replace(epn=key.epn.replace("STK", "=A1")): own for key, own in records(SLIPPED).items()}),
    )
    assert run("r.csv", "-o", "f.csv").exit_code == run("r.csv", "-o", "f.xlsx", "--json").exit_code == 0
    first, _ = csv.DictReader((tmp_path / "f.csv").read_text("utf-8-sig").splitlines())
    assert (first["rule"], first["tons"], first["epn"]) == ("tons-match-factor", "188800.0000", "'=A1")
    heading, row, _ = openpyxl.load_workbook("f.xlsx").active.iter_rows()
    cells = {name.value: cell for name, cell in zip(heading, row, strict=True)}
    assert (cells["tons"].value, cells["epn"].data_type, cells["message"].value) == (188800, "s", first["message"])
    assert run("r.csv", "-o", "r.csv").exit_code == run("r.csv", "-o", "f.pdf").exit_code == 2


def test_a_missing_value_is_placed_at_its_path(tmp_path):
    (finding,) = eiq.check(table("r.csv", (RN, 2011, without(WHOLE, "path ENG/STK:")))).packets[0].findings
    line = int(finding.place.removeprefix("r.csv, line "))
    assert (finding.rule, ",ENG,STK,," in (tmp_path / "r.csv").read_text().splitlines()[line - 1]) == (
        "heat-input",
        True,
    )


def test_rules_that_need_paper_are_left_out():
    assert rules_of(table("r.csv", (RN, 2011, without(WHOLE, "certification", "totals", "events")))) == {(RN, 2011): []}


def test_earlier_years_come_from_a_prior_file_or_from_the_table_itself():
    before = LAST_YEAR + "emission TANK1/VENT 52420: method=A, annual=0.5, ozone=2.5"
    assert rules_of(table("r.csv", (RN, 2011, WHOLE)), table("p.csv", (RN, 2010, before))) == {
        (RN, 2011): ["rows-left-out"]
    }
    assert list(both := rules_of(["r.csv", "p.csv"])) == [(RN, 2010), (RN, 2011)]
    assert both[RN, 2011] == ["rows-left-out"]


def test_a_site_may_be_spread_over_wide_tables_and_an_extract_is_not_blamed_for_what_it_lacks(tmp_path):
    (tmp_path / "e.csv").write_text(f"RN;Year;FIN;EPN;Contaminant;Amount\n{RN};2011;ENG;STK;70400;12,5\n")
    (tmp_path / "map.yaml").write_text("Amount: emission.annual")
    (tmp_path / "f.csv").write_text(f"rn,year,fin,facility_status\n{RN},2011,ENG,I\n")
    assert rules_of("e.csv", column_map="map.yaml") == {(RN, 2011): []}
    assert "no-emissions-when-idle" in rules_of(["e.csv", "f.csv"], column_map="map.yaml")[RN, 2011]


def test_a_letter_in_a_table_is_judged():
    table("p.csv", (RN, 2010, LAST_YEAR))
    assert rules_of(table("r.csv", (RN, 2011, INAPPLICABLE)), "p.csv") == {(RN, 2011): ["inapplicability"]}


def test_what_a_table_marks_as_confidential_stays_out_of_the_findings():
    fuel = "throughput ENG 1: quantity=777.7, units=MMscf, heat_value=1020"
    assert "777.7" in run(table("r.csv", (RN, 2011, WHOLE + fuel)), "--json").stdout
    shown = run(table("r.csv", (RN, 2011, WHOLE + fuel), secret="throughput"), "--json").stdout
    assert "heat-matches-fuel" in shown
    assert not any(figure in shown for figure in ("777", "1020", "793"))


def test_bad_rows_and_files_are_named_and_the_rest_is_checked(tmp_path):
    table("r.csv", (RN, 2011, TALL), ("RN12", 2011, "site: county=HARRIS"))
    done = run("gone.csv", "r.csv", "--json")
    assert done.exit_code == 1
    assert [each["rn"] for each in json.loads(done.stdout)["packets"]] == [RN]
    assert [line.split(": ")[1] for line in done.stderr.splitlines()] == ["gone.csv", "r.csv"]
    assert [each.file for each in eiq.check(["gone.csv", "r.csv"]).refused] == ["gone.csv", "r.csv"]
    with pytest.raises(eiq.InputError, match=r"gone\.csv"):
        eiq.check("r.csv", "gone.csv")


def test_a_settings_file_is_taken_from_the_option_or_the_environment(tmp_path, monkeypatch):
    (tmp_path / "rules.yaml").write_text("stack-in-range: off")
    table("r.csv", (RN, 2011, TALL))
    assert "no findings" in run("r.csv", "--rules", "rules.yaml").stdout
    assert "1 finding" in run("r.csv").stdout
    monkeypatch.setenv("EIQ_RULES", "rules.yaml")
    assert "no findings" in run("r.csv").stdout


def test_a_workspace_takes_a_settings_file_and_gives_it_back(tmp_path):
    def rules(*arguments):
        command = [sys.executable, "-m", "eiq", "--workspace", "work", "rules", *arguments]
        return subprocess.run(command, capture_output=True, check=True).stdout

    (tmp_path / "rules.yaml").write_text("stack-in-range: {most_height: 9000}")
    assert rules("load", "rules.yaml") == b"Changed 1 rule: stack-in-range.\n"
    (tmp_path / "shown.yaml").write_bytes(rules("show"))
    assert rules_of(table("r.csv", (RN, 2011, TALL)), rules="shown.yaml") == {(RN, 2011): []}
