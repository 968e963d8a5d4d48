"""Tells a process that is at work in this workspace from one that was killed, and clears up after the latter."""

import atexit
import secrets
import shutil
from functools import cache
from pathlib import Path

from filelock import FileLock, Timeout

from eiq.workspace.opening.setup import folder


@cache
def this_run() -> Path:
    """A scratch folder whose name stands for this process. The system frees its lock however the process ends."""
    _live_runs()
    run = folder() / "runs" / secrets.token_hex(8)
    lock = FileLock(run / "lock", thread_local=False)
    with FileLock(folder() / "runs.lock"):
        run.mkdir(mode=0o700, parents=True)
        lock.acquire()
    atexit.register(shutil.rmtree, run, ignore_errors=True)
    atexit.register(lock.release)
    return run


def other_runs() -> list[str]:
    return [run for run in _live_runs() if run != this_run().name]


def _live_runs() -> list[str]:
    live = []
    with FileLock(folder() / "runs.lock"):
        for run in folder().glob("runs/*"):
            try:
                FileLock(run / "lock", blocking=False).acquire().lock.release()
            except Timeout:
                live.append(run.name)
            else:
                shutil.rmtree(run, ignore_errors=True)
    return live
