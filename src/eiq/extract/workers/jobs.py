"""Shares files' pages among workers. One bad page does not stop the others.

Each page is read alone, so the outcome does not depend on how many workers there are, nor on where a run was stopped.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import TypeVar

from eiq.extract.workers.pool import Workers
from eiq.extract.workers.process import GaveUpError
from eiq.extract.workers.tasks import Outcome, PageTask, Source, read_one, refused

SET_ASIDE = "so it was set aside"


class Job:
    """A file to read. This one holds its outcomes in memory; the workspace's saves them."""

    def __init__(self, source: Source, indexes: Iterable[int]) -> None:
        self.source = source
        self.unsettled = set(indexes)
        self.outcomes: dict[int, Outcome] = {}

    def keep(self, index: int, outcome: Outcome) -> None:
        """Called once for each page."""
        self.outcomes[index] = outcome


AnyJob = TypeVar("AnyJob", bound=Job)


def read_jobs(jobs: Iterable[AnyJob], workers: Workers) -> Iterator[AnyJob]:
    """Gives each job when it is done, in the order given. Only a few pages are under way at a time."""
    begun: deque[AnyJob] = deque()
    under_way: dict[Future[Outcome], tuple[Job, int]] = {}

    def pages() -> Iterator[tuple[Job, int]]:
        for job in jobs:
            begun.append(job)
            yield from [(job, index) for index in sorted(job.unsettled)]

    unread = pages()
    while True:
        while len(under_way) < workers.room and (page := next(unread, None)):
            under_way[workers.submit(read_one, PageTask(page[0].source, page[1]))] = page
        while begun and not begun[0].unsettled:
            yield begun.popleft()
        if not under_way:
            return
        for future in wait(under_way, return_when=FIRST_COMPLETED).done:
            job, index = under_way.pop(future)
            job.keep(index, outcome_of(future, index))
            job.unsettled.remove(index)


def outcome_of(future: Future[Outcome], index: int) -> Outcome:
    try:
        return future.result()
    except GaveUpError as error:
        return refused(index, f"reading it {error}, {SET_ASIDE}")
