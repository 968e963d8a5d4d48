"""Shares files' pages among workers. One bad page does not stop the others.

Each page is first read alone. The few that want the page before them are read again once that page is settled. So
the outcome does not depend on how many workers there are, nor on where a run was stopped.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import TypeVar

from eiq.extract.page import Hints
from eiq.extract.readings import PageReading
from eiq.extract.workers.pool import Workers
from eiq.extract.workers.process import GaveUpError
from eiq.extract.workers.tasks import Outcome, PageTask, Source, read_one, refused

SET_ASIDE = "so it was set aside"
_FURTHEST_BACK = 8


class Job:
    """A file to read. This one holds its outcomes in memory; the workspace's saves them."""

    def __init__(self, source: Source, indexes: Iterable[int]) -> None:
        self.source = source
        self.unsettled = set(indexes)
        self.outcomes: dict[int, Outcome] = {}

    def keep(self, index: int, outcome: Outcome) -> None:
        """Called once for each page, with its final outcome."""
        self.outcomes[index] = outcome

    def reading(self, index: int) -> PageReading:
        return self.outcomes[index].reading


AnyJob = TypeVar("AnyJob", bound=Job)


def read_jobs(jobs: Iterable[AnyJob], workers: Workers) -> Iterator[AnyJob]:
    """Gives each job when it is done, in the order given. Only a few pages are under way at a time."""
    begun: deque[AnyJob] = deque()
    under_way: dict[Future[Outcome], tuple[Job, PageTask]] = {}
    held: dict[tuple[Job, int], Outcome] = {}

    def pages() -> Iterator[tuple[Job, int]]:
        for job in jobs:
            begun.append(job)
            yield from [(job, index) for index in sorted(job.unsettled)]

    def submit(job: Job, index: int, before: PageReading | None = None) -> None:
        task = PageTask(job.source, index, Hints(before))
        under_way[workers.submit(read_one, task)] = job, task

    def settle(job: Job, index: int, outcome: Outcome) -> None:
        job.keep(index, outcome)
        job.unsettled.remove(index)

    unread = pages()
    while True:
        while len(under_way) < workers.room and (page := next(unread, None)):
            submit(*page)
        while begun and not begun[0].unsettled:
            yield begun.popleft()
        if not under_way:
            return
        for future in wait(under_way, return_when=FIRST_COMPLETED).done:
            job, task = under_way.pop(future)
            outcome = outcome_of(future, task.index)
            if outcome.reading.wants_page_before and not task.hints.before:
                held[job, task.index] = outcome
            else:
                settle(job, task.index, outcome)
        for job, index in sorted(held, key=lambda page: page[1]):
            is_known, before = _page_before(job, index, held[job, index].reading)
            if is_known:
                outcome = held.pop((job, index))
                submit(job, index, before) if before else settle(job, index, outcome)


def outcome_of(future: Future[Outcome], index: int) -> Outcome:
    try:
        return future.result()
    except GaveUpError as error:
        return refused(index, f"reading it {error}, {SET_ASIDE}")


def _page_before(job: Job, index: int, reading: PageReading) -> tuple[bool, PageReading | None]:
    """Whether that can be said yet, and the page with which to read this one again, if there is one."""
    for earlier in range(index - 1, max(0, index - _FURTHEST_BACK) - 1, -1):
        if earlier in job.unsettled:
            return False, None
        before = job.reading(earlier)
        if before.kind in ("form", "unreadable"):
            return True, before if can_follow(reading, before) else None
    return True, None


def can_follow(reading: PageReading, before: PageReading) -> bool:
    """A page of another site or year must never lend its FIN, EPN or table to this one."""
    if before.kind != "form" or (reading.number and before.number and reading.number != before.number + 1):
        return False
    pairs = ((_may_be(reading, name), _may_be(before, name)) for name in ("rn", "year", "account"))
    return all(own & other for own, other in pairs if own and other)


def is_of_the_same_site(reading: PageReading, other: PageReading) -> bool:
    return any(_may_be(reading, name) & _may_be(other, name) for name in ("rn", "account"))


def _may_be(reading: PageReading, name: str) -> set[str]:
    cell = reading.header.get(name)
    read = cell and (cell.printed or cell.written)
    return {value for value, probability in read.choices if probability > 0.05} if read else set()
