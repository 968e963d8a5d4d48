"""What a worker is asked to do with stored sheets. It imports no model, since a worker has no database."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from eiq.errors import EiqError
from eiq.extract.fields.pairing import pair
from eiq.extract.fields.scoring.network import scorer_in
from eiq.extract.fields.slots import Context
from eiq.extract.readings import PageReading
from eiq.extract.sheet import Sheet
from eiq.extract.workers.tasks import PacketTask, pair_again
from eiq.layouts.loading import load_layouts

_log = logging.getLogger(__name__)
_log.addHandler(logging.NullHandler())


class PairingTask(NamedTuple):
    packet: PacketTask
    stale: frozenset[int]
    """The places of the pages that must first be paired alone again."""


class Paired(NamedTuple):
    alone: PageReading
    in_its_packet: PageReading


def pair_alone(task: PairingTask) -> dict[int, PageReading]:
    """The stale pages' readings, by their place among the task's pages."""
    layouts, readings = load_layouts(task.packet.layouts) if task.stale else [], {}
    for index in sorted(task.stale):
        page = task.packet.pages[index]
        readings[index] = page.alone
        with _or_as_it_was():
            context = Context(form=page.form, section=page.section)
            readings[index] = pair(Sheet.unpacked(page.sheet or b""), layouts, context, scorer_in())
    return readings


def pair_together(task: PairingTask) -> dict[int, Paired]:
    """For each page that came with its sheet."""
    alone = pair_alone(task)
    pages = [page._replace(alone=alone.get(index, page.alone)) for index, page in enumerate(task.packet.pages)]
    together: dict[int, PageReading] = {}
    with _or_as_it_was():
        together = pair_again(replace(task.packet, pages=pages))
    return {
        index: Paired(page.alone, together.get(index, page.alone)) for index, page in enumerate(pages) if page.sheet
    }


@contextmanager
def _or_as_it_was() -> Iterator[None]:
    """One sheet that cannot be paired must not stop a backlog. The reading that it had stands, doubts and all."""
    try:
        yield
    except (EiqError, MemoryError):
        raise
    except Exception:
        _log.exception("A stored sheet could not be paired")
