"""The first release made `first_release/` from two pages of the sample, with one decision. Never make it again."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.workspace.safekeeping.upgraded import COLUMNS

MADE, ROOT = Path(__file__).with_name("first_release"), Path(__file__).parents[3]


def rows_of(table):
    with zipfile.ZipFile(MADE / "backup.zip") as backup:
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
