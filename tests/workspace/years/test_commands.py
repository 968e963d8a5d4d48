"""Looking at a backlog without a browser."""

import json
from pathlib import Path

import pytest

from tests.built_pages import RN, arrive, nox, page, row
from tests.store_support import settle_and_confirm

pytestmark = pytest.mark.usefixtures("workspace")
OTHER = "RN100000002"


@pytest.fixture
def packets(workspace):
    settle_and_confirm(arrive(page(nox("A", "5")), year=2009))
    arrive(page(nox("A", {"6": 0.5})), year=2012)
    arrive(page(row("facility", "A", annual_hours="9876"), stamps=["CONFIDENTIAL"]), year=2012, rn=OTHER)


@pytest.mark.usefixtures("packets")
def test_packets_are_listed_by_site_year_and_state_and_one_comes_with_its_findings(command):
    def listed(options=""):
        return json.loads(command(f"eiq packets --json {options}"))["packets"]

    told = [tuple(each[name] for name in ("rn", "year", "state", "doubts")) for each in listed()]
    assert told == [(RN, 2009, "confirmed", 0), (RN, 2012, "received", 1), (OTHER, 2012, "received", 0)]
    assert [len(listed(each)) for each in (f"--rn {RN.lower()}", "--year 2009", "--state open")] == [2, 1, 2]
    (one,) = listed(str(listed()[1]["id"]))
    assert [each["rule"] for each in one["findings"]].count("years-missing") == 1
    assert one["errors"] == sum(each["severity"] == "error" for each in one["findings"]) > 0
    assert "9876" not in command(f"eiq packets --rn {OTHER} --year 2012")
    assert "9876" in command(f"eiq packets --rn {OTHER} --year 2012 --include-confidential")


@pytest.mark.usefixtures("packets")
def test_confirm_says_why_each_packet_stays_open(command):
    assert f"{RN} for 2012 stays open. Settle every doubt first; 1 still open." in command("eiq confirm")


@pytest.mark.parametrize(
    ("years", "written"),
    [("2009 --year 2012", "2009 2012"), ("2010-2012", "2010 2012"), ("all", "2009 2010 2012"), ("2011", "")],
)
def test_a_year_can_be_repeated_or_be_a_range_or_all(command, load, years, written):
    for year in (2009, 2010, 2012):
        load(year, [("site", "", "", "", "county", "HARRIS")])
    command(f"eiq export --year {years} -o out.json")
    assert [each["year"] for each in json.loads(Path("out.json").read_text())] == written.split()


@pytest.mark.parametrize(
    "wrong",
    [
        "--year 2012-2010",
        "--year 12",
        "--year all --since May",
        "--year all --shape all",
        "--year all --shape sites --sources",
    ],
)
def test_wrong_usage_leaves_the_file_as_it_was(command, wrong):
    Path("out.csv").write_text("good")
    command(f"eiq export {wrong} -o out.csv", exit_code=2)
    assert [(file.name, file.read_text()) for file in Path().iterdir()] == [("out.csv", "good")]
