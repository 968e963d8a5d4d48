"""python -m tests.kills FOLDER: takes a backlog in unbroken, then again while it is killed, and compares.

Each run is a fork of this process, which spares it the imports, and reads its pages itself. It sends itself SIGKILL
just before or after a write to the database that is chosen at random. bench/backlog.py kills the whole command.
"""

import os
import random
import shutil
import signal
import sys
from pathlib import Path

from django.db import connection

from eiq.extract.workers.pool import Workers
from eiq.workspace.opening.setup import open_workspace

KILLS = 20


def main(scratch):
    open_workspace(workspace := scratch / "workspace")
    from eiq.cli.intake.ingestion import Ingestion
    from eiq.workspace.opening.runs import this_run
    from eiq.workspace.safekeeping.audit import faults, unrecorded
    from tests.backlog_support import everything_kept, small_backlog

    def ingest(fatal_moment=None):
        moments = 0

        def moment():
            nonlocal moments
            if (moments := moments + 1) == fatal_moment:
                os.kill(os.getpid(), signal.SIGKILL)

        def watched(execute, sql, *rest):
            if sql.startswith(("SELECT", "SAVEPOINT", "RELEASE")):
                return execute(sql, *rest)
            moment()
            outcome = execute(sql, *rest)
            moment()
            return outcome

        with connection.execute_wrapper(watched):
            Ingestion(Workers()).run([box])
        return moments

    def start_afresh():
        connection.close()
        shutil.rmtree(workspace)
        shutil.copytree(scratch / "empty", workspace)
        this_run.cache_clear()

    def was_killed(fatal_moment):
        connection.close()
        if not (child := os.fork()):
            ingest(fatal_moment)
            os._exit(0)
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        assert code in (0, -signal.SIGKILL)
        return bool(code)

    box, dice = small_backlog(scratch), random.Random(1)
    connection.close()
    shutil.copytree(workspace, scratch / "empty")
    moments = ingest()
    unbroken, kills = everything_kept(), 0
    while kills < KILLS:
        start_afresh()
        # Each run goes over what was done, and loses its last transaction, so later ones are given longer.
        while was_killed(dice.randint(1, moments // 8) + kills * moments // 80 if kills < KILLS else None):
            kills += 1
            assert not list(faults())
            print("killed at", everything_kept()["status"]["account"])
        assert everything_kept() == unbroken
        assert not unrecorded() and len(list(workspace.glob("runs/*"))) == 1
    print(f"{kills} kills, {unbroken['status']['pages']} pages, {len(unbroken['values'])} values")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
