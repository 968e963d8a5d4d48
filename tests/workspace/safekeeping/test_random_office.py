"""EIQ_TEST_SEED gives another run."""

import os
import subprocess
import sys
from pathlib import Path

PROGRAM = """
import sys; from pathlib import Path; from eiq.workspace.opening.setup import open_workspace
open_workspace(Path(sys.argv[1], "workspace"))
from tests.workspace.safekeeping.random_office import work
work(Path(sys.argv[1]), seed=int(sys.argv[2]), steps=80)
"""
STEPS = "load unload ingest move decide confirm reopen send_back withdraw amend back_up restore"


def test_the_records_are_the_models_after_any_run_of_an_offices_work(tmp_path, database):
    command = [sys.executable, "-c", PROGRAM, tmp_path, os.environ.get("EIQ_TEST_SEED", "1")]
    environment = os.environ | {"EIQ_DATABASE_URL": database}
    done = subprocess.run(command, cwd=Path(__file__).parents[3], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert {line.split()[0] for line in done.stdout.splitlines()} == set(STEPS.split())
