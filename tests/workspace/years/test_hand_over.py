"""A generated backlog of three sites over five years, two of them missing, from boxes to tables."""

import csv
import hashlib
import json
import random
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from django.db import transaction

from eiq.extract.workers import jobs
from eiq.workspace.models import OPEN, Packet
from samples.johnson import EPN, FIN, johnson_gas
from samples.packet import prior_rows, save_table
from samples.site import Owner
from tests.store_support import EMISSIONS, printed, settle_and_confirm

pytestmark = pytest.mark.usefixtures("workspace")
PAGE = Path(__file__).parents[3] / "docs" / "hand-over.md"
SITES = ("RN100000001", "RN100000002", "RN100000003")
BOXES = {"box-1": 2010, "box-2": 2012}


def site_in(rn, year):
    site = johnson_gas()
    site.rn, site.year = rn, year
    site.writes(Owner("emission", FIN, EPN, item="70400"), "blank", annual=tons_of(rn, year))
    return site


def tons_of(rn, year):
    return f"{year % 100}.{rn[-1]}5"


@pytest.fixture(scope="module")
def backlog(tmp_path_factory):
    """2008 is a table, and 2009 and 2011 are missing. Both boxes number their files alike."""
    folder, scratch = tmp_path_factory.mktemp("backlog"), tmp_path_factory.mktemp("scratch")
    save_table(folder / "database-2008.csv", [row for rn in SITES for row in prior_rows(site_in(rn, 2009))])
    for box, year in BOXES.items():
        (folder / box).mkdir()
        for number, rn in enumerate(SITES, 1):
            printed(scratch, site_in(rn, year), [EMISSIONS]).rename(folder / box / f"{number:04}.pdf")
    return folder


_outcomes = {}


@pytest.fixture(autouse=True)
def in_the_backlog(backlog, command, tmp_path, monkeypatch):
    """Each page is seen once for all the tests, since that is most of their time."""
    read_one = jobs.read_one

    def once(task):
        if (page := (task.source.path.name, task.index)) not in _outcomes:
            _outcomes[page] = read_one(task)
        return _outcomes[page]

    monkeypatch.setattr(jobs, "read_one", once)
    for each in backlog.iterdir():
        (tmp_path / each.name).symlink_to(each)


def review():
    for packet in Packet.objects.filter(OPEN).order_by("year"):
        settle_and_confirm(packet)


def rows_of(name):
    with Path(name).open(newline="") as file:
        return list(csv.DictReader(file))


def test_the_commands_on_the_docs_page_do_what_it_says(command):
    said = {}
    for line in "".join(re.findall(r"```sh\n(.*?)```", PAGE.read_text(), re.DOTALL)).splitlines():
        said[name := line.split()[1]] = command(line)
        if name == "confirm":
            review()

    assert "error (" in said["packets"]
    assert "RN100000001 for 2012 stays open. " in said["confirm"]
    assert "RN100000003  2008 loaded, 2009 missing, 2010 confirmed, 2011 missing, 2012 confirmed" in said["gaps"]
    assert (said["reread"], said["verify"].endswith("all is in order.\n")) == ("Read 1 page again.\n", True)
    assert said["export"].endswith("Not confirmed yet: 1 packet.\n")
    records = rows_of("records.csv")
    states = {(each["rn"][-1], each["year"]): each["status"] for each in records}
    assert (states["1", "2011"], states["1", "2008"], ("2", "2010") in states) == ("recovered", "loaded", False)
    assert [(each["value"], each["filed_value"]) for each in records if each["reason"]] == [("12.871", "12.15")]
    assert openpyxl.load_workbook("tables.xlsx").sheetnames == ["Emissions", "Facilities", "Points", "Sites"]
    assert "Filed as 12.15" in zipfile.ZipFile("RN100000001-2012.zip").read("index.html").decode()


def test_any_order_gives_the_same_records_and_each_leads_back_to_its_page_or_its_line(command):
    steps = ["eiq prior load database-2008.csv"]
    steps += [f"eiq ingest {file}" for box in BOXES for file in sorted(Path(box).iterdir())]
    outcomes = []
    for order in (steps, random.Random(1).sample(steps, len(steps)), steps[::-1]):
        with transaction.atomic():
            for line in order:
                command(line)
                review()
            gaps = json.loads(command("eiq gaps --json"))["gaps"]
            assert gaps == [{"rn": rn, "year": year} for rn in SITES for year in (2009, 2011)]
            command("eiq export --year 2008 --year 2009-2012 --sources -o records.csv")
            records = rows_of("records.csv")
            outcomes.append(sorted(tuple(each.values())[:11] for each in records))
            transaction.set_rollback(True)
    assert outcomes[0] == outcomes[1] == outcomes[2]

    table = rows_of("database-2008.csv")
    by_key = {tuple(each.values())[:8]: each for each in records}
    for record in records:
        source = record
        while source["origin"] == "carried":
            source = by_key[(source["rn"], source["carried_from"], *tuple(source.values())[2:8])]
        assert source["value"] == record["value"]
        file = Path(source["batch"], source["source_file"])
        assert hashlib.sha256(file.read_bytes()).hexdigest() == source["sha256"]
        if source["origin"] == "loaded":
            assert (table[int(source["line"]) - 2]["rn"], source["year"]) == (source["rn"], "2008")
            assert table[int(source["line"]) - 2]["field"] == source["field"]
        else:
            assert (BOXES[source["batch"]], SITES[int(file.stem) - 1]) == (int(source["year"]), source["rn"])
            assert (source["source_page"], len(source["box"].split())) == ("1", 4)
    nox = [each for each in records if (each["item"], each["field"], each["origin"]) == ("70400", "annual", "written")]
    assert [each["value"] for each in nox] == [tons_of(rn, year) for year in BOXES.values() for rn in SITES]
