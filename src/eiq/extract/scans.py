"""Reads a file's pages. One bad page does not stop the others.

Each page is first read alone, so that the outcome does not depend on how pages are shared among workers. The few
that want the page before them are then read again with it.
"""

import logging
import os
import signal
import threading
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context, parent_process
from pathlib import Path

import cv2

from eiq.errors import EiqError, InputError
from eiq.extract.files import open_scan
from eiq.extract.page import Hints, read_page
from eiq.extract.readings import PageReading
from eiq.extract.recognisers import shipped_recognisers
from eiq.layouts.loading import load_forms

_PAGES_TO_A_PART = 2

_log = logging.getLogger(__name__)
_log.addHandler(logging.NullHandler())


def read_part(
    file: Path, indexes: range, layouts: list[Path], hints: Hints | None = None, password: str | None = None
) -> tuple[list[PageReading], list[str]]:
    """A worker's task. Gives a reading for each page, even a refused one, and the reasons for the refusals."""
    forms, readings, refusals = load_forms(layouts), [], []
    with open_scan(file, password) as scan:
        for index in indexes:
            try:
                readings.append(read_page(scan.page(index), forms, hints or Hints(), shipped_recognisers()))
            except InputError as error:
                refusals.append(error.reason)
                readings.append(PageReading(kind="unreadable", problems=[f"The file is damaged ({error.reason})."]))
            except EiqError:
                raise
            except Exception as error:
                _log.exception("%s: page %d", file, index + 1)
                problem = f"Reading it failed ({type(error).__name__}: {error})."
                readings.append(PageReading(kind="unreadable", problems=[problem]))
    return readings, refusals


def parts_of(page_count: int) -> list[range]:
    return [range(start, min(start + _PAGES_TO_A_PART, page_count)) for start in range(0, page_count, _PAGES_TO_A_PART)]


def page_before_in_file(reading: PageReading, earlier: Iterable[PageReading]) -> PageReading | None:
    """The page with which to read this one again, if it wants one. `earlier` runs backwards from it."""
    before = next((page for page in earlier if page.kind in ("form", "unreadable")), None)
    if not reading.wants_page_before or before is None or before.kind != "form":
        return None
    return before if not reading.number or not before.number or reading.number == before.number + 1 else None


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def worker_pool(workers: int | None = None) -> ProcessPoolExecutor:
    """By default, one worker for each core that this process may use."""
    # Spawned, because onnxruntime and PDFium do not survive a fork.
    return ProcessPoolExecutor(workers or usable_cores(), get_context("spawn"), _start_worker)


def _start_worker() -> None:
    cv2.setNumThreads(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := parent_process():
        parent.join()
        os._exit(1)
