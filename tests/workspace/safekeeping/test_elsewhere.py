"""Commands that work on a second workspace, and so in another process: a cluster's run, and a restore."""

import json
import os
import pickle
import subprocess
import sys
import zipfile
from contextlib import ExitStack
from pathlib import Path

import psycopg
import pytest

from eiq.cli.intake.ingestion import Ingestion
from eiq.errors import InputError, WorkspaceError
from eiq.extract.workers.pool import Workers
from eiq.workspace.models import PageSheet
from eiq.workspace.safekeeping.backups import back_up, restore
from tests.backlog_support import everything_kept, small_backlog, wait_until
from tests.built_pages import signed_in
from tests.store_support import CONTROL, decide, printed, take_in, value_of

pytestmark = pytest.mark.usefixtures("workspace")
ROOT = Path(__file__).parents[3]


def started(folder, database, *arguments):
    command = [sys.executable, "-m", "tests.elsewhere", folder / "kept", *arguments, "--workspace", folder / "other"]
    environment = os.environ | {"EIQ_DATABASE_URL": database}
    return subprocess.Popen(
        command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )


def test_a_cluster_that_loses_a_worker_gives_the_records_of_one_process(tmp_path, database):
    if not database:
        pytest.skip("the cluster test needs PostgreSQL: set EIQ_TEST_DATABASE_URL")
    box, about = small_backlog(tmp_path), tmp_path / "scheduler.json"

    def dask(*arguments):
        loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", "dask", *arguments, *loopback, "--scheduler-file", about]
        process = running.enter_context(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))
        running.callback(process.kill)
        return process

    def pages_saved():
        assert run.poll() is None, run.stderr.read()
        with psycopg.connect(database) as other:
            has_table = other.execute("SELECT to_regclass('workspace_page')").fetchone()[0]
            return has_table and other.execute("SELECT count(*) FROM workspace_page").fetchone()[0]

    with ExitStack() as running:
        dask("scheduler", "--port", "0")
        address = json.loads(wait_until(lambda: about.exists() and about.read_text()))["address"]
        doomed, _ = (dask("worker", "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path) for _ in range(2))
        run = running.enter_context(started(tmp_path, database, "ingest", box, "--scheduler", address))
        running.callback(run.kill)
        assert wait_until(pages_saved) < 9
        assert doomed.poll() is None
        doomed.kill()
        # Dask may warn of the results that died with the worker.
        complaints = [line for line in run.communicate(timeout=600)[1].splitlines() if " - distributed." not in line]
        assert (complaints, run.returncode) == (["eiq: 2.pdf: this is not a PDF, TIFF, PNG or JPEG"], 1)
        kept = pickle.loads((tmp_path / "kept").read_bytes())
        run = running.enter_context(
            started(tmp_path, database, "reread", "--rn", "RN105555555", "--scheduler", address)
        )
        running.callback(run.kill)
        assert run.communicate(timeout=600)[0].endswith("Read 3 pages again.\n")
        assert pickle.loads((tmp_path / "kept").read_bytes())["values"] == kept["values"]
    Ingestion(Workers()).run([box])
    assert kept == everything_kept()


@pytest.mark.parametrize("into", ["its own database", "SQLite"])
def test_a_backup_restores_to_the_same_workspace(tmp_path, database, into):
    if into == "SQLite" and not database:
        pytest.skip("restoring to the other database needs PostgreSQL: set EIQ_TEST_DATABASE_URL")
    signed_in("supervisor")
    decide(value_of(take_in(printed(tmp_path, pages=[CONTROL])), field="name"), "SCRUBBER É")
    backup = tmp_path / "backup.zip"
    assert back_up(backup) == (backup, [])
    assert PageSheet.objects.exists()  # a restore ends by unpacking each
    with pytest.raises(WorkspaceError, match="this workspace is in use"):
        restore(backup)
    with started(tmp_path, "" if into == "SQLite" else database, "restore", backup) as run:
        said, complaints = run.communicate()
    assert (run.returncode, complaints) == (0, "")
    assert said.endswith("Checked 1 stored file: all is in order.\n")
    assert pickle.loads((tmp_path / "kept").read_bytes()) == everything_kept()


def test_what_is_no_whole_backup_is_refused(tmp_path):
    back_up(backup := tmp_path / "backup.zip")
    (tmp_path / "half.zip").write_bytes(backup.read_bytes()[:2000])
    with zipfile.ZipFile(tmp_path / "newer.zip", "w") as newer:
        newer.writestr("eiq-backup.json", json.dumps({"migrations": [["workspace", "9999_later"]]}))
    zipfile.ZipFile(tmp_path / "other.zip", "w").close()
    for name, cause in {
        "half": "cut off",
        "newer": "a newer eiq",
        "other": "not a backup",
        "absent": "no such",
    }.items():
        with pytest.raises(InputError, match=cause):
            restore(tmp_path / f"{name}.zip")
