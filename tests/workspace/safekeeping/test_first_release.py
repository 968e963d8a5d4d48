"""The first release made `first_release/` from two pages of the sample, with one decision. Never make it again.

The files named `confirmed` are of the same pages, settled and confirmed, with that release's own exports. The second
release made `second_release/`, whose pages have sheets.
"""

import csv
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy
import pytest

import eiq
from tests.workspace.safekeeping.upgraded import COLUMNS

MADE, ROOT = Path(__file__).with_name("first_release"), Path(__file__).parents[3]


def rows_of(table, file=MADE / "backup.zip"):
    with zipfile.ZipFile(file) as backup:
        names, *rows = map(json.loads, backup.read(f"tables/workspace_{table}.jsonl").splitlines())
    return [dict(zip(names, row, strict=True)) for row in rows]


def with_confidence(values):
    return [(*(value[name] for name in COLUMNS[:-1]), value["stored_proposal"]["confidence"]) for value in values]


@pytest.mark.parametrize("made", ["workspace", "backup"])
def test_what_the_first_release_stored_opens_whole_and_keeps_its_values_and_confidence(tmp_path, database, made):
    command = [sys.executable, "-m", "tests.workspace.safekeeping.upgraded", tmp_path]
    if made == "workspace":
        with zipfile.ZipFile(MADE / "workspace.zip") as folder:
            folder.extractall(tmp_path)
    else:
        command.append(MADE / "backup.zip")
    environment = os.environ | {"EIQ_DATABASE_URL": database if made == "backup" else ""}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    stages, values = json.loads(done.stdout), [{name: row[name] for name in COLUMNS} for row in rows_of("value")]
    readings = [page["stored_reading"] for page in rows_of("page")]
    assert len(values) == 90
    assert stages["opened"] == {"values": values, "readings": readings, "sheets": 0, "faults": []}
    assert stages["paired"]["readings"] == readings
    assert with_confidence(stages["paired"]["values"]) == with_confidence(values)
    # A reviewer's word on one page has that page seen, and leaves the other as it was.
    after = stages["seen again"]
    assert (after["sheets"], after["readings"][1], after["faults"]) == (1, readings[1], [])
    assert [value["value"] for value in after["values"] if value["decided_by"]] == ["4"]


def test_the_sheets_that_the_second_release_stored_can_be_paired_again(tmp_path, database):
    backup = MADE.with_name("second_release") / "backup.zip"
    command = [sys.executable, "-m", "tests.workspace.safekeeping.upgraded", tmp_path, backup]
    environment = os.environ | {"EIQ_DATABASE_URL": database}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    stages, values = (
        json.loads(done.stdout),
        [{name: row[name] for name in COLUMNS} for row in rows_of("value", backup)],
    )
    assert (stages["opened"]["values"], stages["paired"]["sheets"], stages["paired"]["faults"]) == (values, 2, [])

    def rates(own):
        return [
            (each["item"], each["field"], each["value"], each["decided_by"])
            for each in own
            if each["record"] == "emission"
        ]

    assert set(rates(values)) == set(rates(stages["paired"]["values"])) >= {("10000", "annual", "11.5", "rita")}


def test_a_year_that_the_first_release_confirmed_opens_with_everything_in_it(tmp_path, database):
    """On PostgreSQL its tables are made as that release had them, and filled, before the migrations run."""

    def run(*arguments):
        command = [sys.executable, "-m", "eiq", "--workspace", "work", *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EIQ_DATABASE_URL", database)
        if not database:
            zipfile.ZipFile(MADE / "confirmed.zip").extractall(tmp_path / "work")
        said = run("restore", MADE / "confirmed-backup.zip") if database else run("verify")
        assert said.endswith("all is in order.\n")
        run("export", "--year", "2011", "--changes", "-o", "changes.csv")
        run("evidence", "--rn", "RN123456789", "--year", "2011", "-o", "evidence.zip")
        workspace = eiq.open_workspace(tmp_path / "work")
        (packet,), findings = workspace.packets(state="confirmed"), workspace.findings(year=numpy.int64(2011))
        records = workspace.records("rn123456789", numpy.array([2010, 2011]), sources=True)

    assert (tmp_path / "changes.csv").read_text() == (MADE / "confirmed-changes.csv").read_text()
    confirmed = [each for each in records if each["year"] == 2011]
    then = list(csv.reader((MADE / "confirmed.csv").read_text().splitlines()))[1:]
    assert [list(map(str, each.values()))[:9] for each in confirmed] == then
    assert (len(records) - len(confirmed), packet["doubts"], sum(each["waived"] for each in findings)) == (125, 0, 18)
    assert {each["origin"] for each in confirmed} == {"written", "printed", "carried"}
    assert {each["decided_by"] for each in confirmed if each["decided_at"]} == {"rita"}
    history = zipfile.ZipFile(tmp_path / "evidence.zip").read("history.csv").decode()
    assert ",rita,corrected,events nonreportable_smss,2,4," in history


def test_the_first_releases_waivers_hold_when_its_packet_is_reopened_and_checked_by_todays_rules(tmp_path):
    zipfile.ZipFile(MADE / "confirmed.zip").extractall(tmp_path)
    script = """if True:
        import pathlib, sys
        from eiq.workspace.opening.setup import open_workspace
        open_workspace(pathlib.Path(sys.argv[1]))
        from eiq.workspace.review.packets.lifecycle import reopen
        from eiq.workspace.upkeep.catching_up import up_to_date
        reopen(1, "sue")
        print((packet := up_to_date(1)).error_count, packet.waivers.exclude(mark="").count())
    """
    done = subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True, text=True)
    assert done.stdout.split() == ["0", "18"], done.stderr


def test_python_is_told_where_there_is_no_workspace(tmp_path):
    with pytest.raises(eiq.EiqError, match="there is no workspace here"):
        eiq.open_workspace(tmp_path / "typo")
    assert list(tmp_path.iterdir()) == []
