"""Brings packets up to date while the site runs. It is a process of its own, so that no reviewer waits for it."""

import logging
import multiprocessing
import os
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from eiq.workspace.opening.setup import folder, open_workspace

_log = logging.getLogger(__name__)
_SECONDS_BETWEEN_LOOKS = 0.3
_SECONDS_AFTER_A_FAULT = 60


@contextmanager
def upkeep_process() -> Iterator[None]:
    """It can be stopped at any moment: what it leaves undone stays marked in the database."""
    process = multiprocessing.get_context("spawn").Process(target=_keep_up, args=[folder()], name="upkeep", daemon=True)
    process.start()
    try:
        yield
    finally:
        process.terminate()
        process.join()


def _keep_up(workspace: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(5)
    open_workspace(workspace)
    from django.db import close_old_connections

    from eiq.workspace.upkeep.catching_up import next_to_take_up, up_to_date

    server = multiprocessing.parent_process()
    resting_until: dict[int | None, float] = {}
    while server and server.is_alive():
        packet_id, started = None, time.monotonic()
        resting_until = {each: until for each, until in resting_until.items() if until > started}
        try:
            close_old_connections()
            resting = [each for each in resting_until if each]
            if None not in resting_until and (packet_id := next_to_take_up(resting)):
                up_to_date(packet_id, rounds=1)
                # A large packet under review is always behind, and must not keep the others waiting.
                resting_until[packet_id] = 2 * time.monotonic() - started
                continue
        except Exception:
            _log.exception("Packet %s could not be brought up to date", packet_id)
            resting_until[packet_id] = time.monotonic() + _SECONDS_AFTER_A_FAULT
        server.join(_SECONDS_BETWEEN_LOOKS)
