import os
import subprocess
import sys
from pathlib import Path

import dask
import psutil
import pytest
from distributed import LocalCluster

from eiq.cli.progress import Pace
from eiq.errors import InstallationError
from eiq.extract.workers.cluster import ClusterWorkers
from eiq.extract.workers.jobs import outcome_of
from eiq.extract.workers.process import GaveUpError, WorkerProcess
from tests import misbehaving
from tests.backlog_support import wait_until


@pytest.fixture
def worker():
    yield (process := WorkerProcess("tests.misbehaving"))
    process.stop()


@pytest.mark.parametrize(
    ("task", "seconds", "cause"),
    [(misbehaving.hang, 0.3, "longer than the limit of 0.3 seconds"), (misbehaving.crash, 60, "crashed a worker 3")],
)
def test_a_task_that_hangs_or_crashes_is_given_up_and_the_next_is_done(worker, task, seconds, cause):
    first = worker.call(60, os.getpid)
    with pytest.raises(GaveUpError, match=cause):
        worker.call(seconds, task)
    assert not psutil.pid_exists(first)
    assert worker.call(60, divmod, 7, 2) == (3, 1)


def test_a_task_whose_worker_is_killed_is_done_again(worker, tmp_path):
    assert worker.call(60, misbehaving.die_once, tmp_path / "died") == "done"


def test_a_tasks_error_comes_back_as_itself(worker):
    with pytest.raises(ZeroDivisionError):
        worker.call(60, divmod, 1, 0)


def test_a_worker_that_cannot_start_is_no_fault_of_the_page():
    with pytest.raises(InstallationError, match="as soon as it starts"):
        WorkerProcess("no_such_module").call(60, os.getpid)


def test_no_worker_outlives_a_parent_that_is_killed(tmp_path):
    script = (
        "import pathlib, sys; from eiq.extract.workers.process import WorkerProcess; from tests import misbehaving;"
        "WorkerProcess('os').call(600, misbehaving.wait_on_a_program, pathlib.Path(sys.argv[1]))"
    )
    with subprocess.Popen([sys.executable, "-c", script, tmp_path / "pids"], cwd=Path(__file__).parents[3]) as parent:
        wait_until((tmp_path / "pids").exists)
        orphans = [psutil.Process(int(pid)) for pid in (tmp_path / "pids").read_text().split()]
        parent.kill()

    def has_ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert wait_until(lambda: all(map(has_ended, orphans)), 30)


def test_the_rate_leaves_out_what_an_earlier_run_did():
    pace = Pace("pages")
    assert pace.at(0, 40_000, 100_000) == "40,000 of 100,000 pages"
    assert pace.at(60, 40_090, 100_000) == "40,090 of 100,000 pages, 90 a minute, 11 h 6 min left"


def test_a_page_that_keeps_killing_a_clusters_workers_is_refused_and_the_next_is_done():
    settings = {"distributed.scheduler.allowed-failures": 0}
    own = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        dask.config.set(settings),
        LocalCluster(**own, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as cluster,
        ClusterWorkers(cluster.scheduler_address, 60) as workers,
    ):
        outcome = outcome_of(workers.submit(misbehaving.kill_the_parent), 4)
        assert outcome.refusal == "page 5: reading it ended every worker that tried, so it was set aside"
        assert workers.submit(divmod, 7, 2).result() == (3, 1)
