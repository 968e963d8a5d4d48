"""Reads a file's pages. One bad page does not stop the others."""

import logging
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context, parent_process
from pathlib import Path

import cv2

from eiq.errors import EiqError, InputError
from eiq.extract.files import Scan, open_scan
from eiq.extract.page import Hints, read_page
from eiq.extract.readings import PageReading
from eiq.extract.recognisers import Recognisers, shipped_recognisers
from eiq.layouts.loading import Form, load_forms

_log = logging.getLogger(__name__)
_log.addHandler(logging.NullHandler())


def read_in_order(
    scan: Scan,
    indexes: range,
    forms: list[Form],
    refuse: Callable[[InputError], None],
    hints: Hints | None = None,
    recognisers: Recognisers | None = None,
) -> Iterator[PageReading]:
    """Gives one reading for each page, also for a page that is refused. `hints` are for the first."""
    hints = hints or Hints()
    for index in indexes:
        try:
            reading = read_page(scan.page(index), forms, hints, recognisers or shipped_recognisers())
        except InputError as error:
            refuse(error)
            reading = PageReading(kind="unreadable", problems=[f"The file is damaged here ({error.reason})."])
        except EiqError:
            raise
        except Exception as error:
            _log.exception("%s: page %d", scan.path, index + 1)
            reading = PageReading(kind="unreadable", problems=[f"Reading it failed ({type(error).__name__}: {error})."])
        # A blank back or a letter may lie between two pages of one table.
        hints = Hints(before={"form": reading, "unreadable": None}.get(reading.kind, hints.before))
        yield reading


def read_part(
    file: Path, indexes: range, layouts: list[Path], hints: Hints | None = None
) -> tuple[list[PageReading], list[str]]:
    """A worker's task. Gives the readings, and the reasons for which pages were refused."""
    errors: list[InputError] = []
    with open_scan(file) as scan:
        readings = list(read_in_order(scan, indexes, load_forms(layouts), errors.append, hints))
    return readings, [error.reason for error in errors]


def worker_pool(workers: int | None = None) -> ProcessPoolExecutor:
    """By default, one worker for each core that this process may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    # Spawned, because onnxruntime and PDFium do not survive a fork.
    return ProcessPoolExecutor(workers or cores, get_context("spawn"), _start_worker)


def _start_worker() -> None:
    cv2.setNumThreads(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := parent_process():
        parent.join()
        os._exit(1)
