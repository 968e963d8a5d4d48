"""Reads again the pages whose page before came elsewhere in the pile: out of order, or among another site's."""

from collections.abc import Sequence

from eiq.extract.page import Hints
from eiq.extract.readings import PageReading
from eiq.extract.workers.jobs import Job, can_follow, is_of_the_same_site, outcome_of
from eiq.extract.workers.pool import Workers
from eiq.extract.workers.tasks import PageTask, read_one


def join_up(jobs: Sequence[Job], workers: Workers) -> None:
    """For jobs that are done. A page is joined only if just one page can be the one before it."""
    numbered: dict[int, list[tuple[Job, int]]] = {}
    for job in jobs:
        for index in sorted(job.outcomes):
            if number := job.reading(index).number:
                numbered.setdefault(number, []).append((job, index))
    read_again = set()
    for number in sorted(numbered):
        for job, index in numbered[number]:
            if not job.reading(index).wants_page_before:
                continue
            fitting = [(j, i) for j, i in numbered.get(number - 1, ()) if _fits(job.reading(index), j.reading(i))]
            if len(fitting) == 1 and (fitting[0] != (job, index - 1) or fitting[0] in read_again):
                task = PageTask(job.source, index, Hints(fitting[0][0].reading(fitting[0][1])))
                if not (outcome := outcome_of(workers.submit(read_one, task), index)).refusal:
                    job.keep(index, outcome)
                    read_again.add((job, index))


def _fits(reading: PageReading, before: PageReading) -> bool:
    return is_of_the_same_site(reading, before) and can_follow(reading, before)
