"""Takes files in: keeps their bytes, and finds how many pages they have or why they cannot be read."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import NamedTuple

from django.db import transaction

from eiq.errors import InputError, UnreachableError, WorkspaceError, printable
from eiq.extract.files.containers.arrivals import Arrival, arrivals_in
from eiq.extract.files.limits import NEEDS_PASSWORD
from eiq.extract.files.opening import Contents
from eiq.extract.workers.pool import Workers
from eiq.extract.workers.process import GaveUpError
from eiq.extract.workers.tasks import Source, contents_of, unlock
from eiq.workspace.intake.batches import batch_for, tidy_label
from eiq.workspace.models import Batch, SourceFile
from eiq.workspace.safekeeping import originals
from eiq.workspace.safekeeping.history import log


@dataclass(frozen=True)
class Delivery:
    """Who brings files, and what is known of them."""

    who: str
    label: str
    received_on: date | None = None
    """None for today, or for the day on which a run that was stopped began to fill this batch."""
    password: str | None = None
    claim: str = ""
    """The run that will read them. Empty leaves them to `eiq serve` or `eiq watch`."""


class Taken(NamedTuple):
    file: SourceFile
    name: str
    """As it came this time."""
    is_new: bool
    may_pass: bool = False
    """Its bytes could not be had, but might be if it is tried again."""


def receive_path(
    path: Path, name: str, delivery: Delivery, load_table: Callable[[Arrival], bool] = lambda _: False
) -> Iterator[Taken]:
    """A zip file gives several. Every one is recorded, even one whose bytes cannot be had."""
    for arrival in arrivals_in(path, name, delivery.password):
        if arrival.name == name or not load_table(arrival):
            yield record(arrival.name, keep(arrival), delivery)


def keep(arrival: Arrival) -> str | InputError:
    """The checksum of the stored copy, or why there is none."""
    try:
        with arrival.open() as stream:
            return originals.store(stream, arrival.name)
    except InputError as error:
        return error


@transaction.atomic
def record(name: str, kept: str | InputError, delivery: Delivery) -> Taken:
    name = printable(name)
    unkept = SourceFile.objects.filter(sha256=None, name=name, batch__label=tidy_label(delivery.label))
    if isinstance(kept, InputError):
        if kept.reason == "no such file":  # a slip of the hand, and no mail
            return Taken(SourceFile(name=name, state=SourceFile.State.REFUSED, reason=kept.reason), name, False, True)
        file = unkept.first() or SourceFile(name=name, batch=_batch(delivery), received_by=delivery.who)
        is_new, file.state, file.reason, file.dismissed = not file.pk, SourceFile.State.REFUSED, kept.reason, False
        file.save()
        return Taken(file, name, is_new, isinstance(kept, UnreachableError))
    unkept.delete()  # it has come after all
    waiting = {"state": SourceFile.State.WAITING, "claim": delivery.claim}
    new = waiting | {"name": name, "received_by": delivery.who, "batch": lambda: _batch(delivery)}
    file, is_new = SourceFile.objects.get_or_create(sha256=kept, defaults=new)
    if is_new:
        log(delivery.who, "took in", note=f"{name} ({kept})")
    elif file.state == SourceFile.State.REFUSED or (file.state == SourceFile.State.WAITING and delivery.claim):
        SourceFile.objects.filter(pk=file.pk, state=file.state).update(**waiting, reason="", dismissed=False)
        file.refresh_from_db()
    return Taken(file, name, is_new)


def _batch(delivery: Delivery) -> Batch:
    return batch_for(delivery.label, delivery.received_on, bool(delivery.claim))


def open_files(
    files: Iterable[SourceFile],
    workers: Workers,
    password: str | None = None,
    opened: Callable[[], None] = lambda: None,
) -> None:
    """Counts each new file's pages, or refuses it. A worker opens it, since even that can hang or crash."""
    unopened = (file for file in files if file.state == SourceFile.State.WAITING and not file.page_count)
    for file, counting in workers.each(contents_of, ((file, originals.source_of(file)) for file in unopened)):
        _note_pages(file, counting)
        if password and file.reason == NEEDS_PASSWORD:
            _unlock(file, password)
        found = {name: getattr(file, name) for name in ("state", "page_count", "halved", "reason", "unlocked_sha256")}
        SourceFile.objects.filter(pk=file.pk, page_count=0).update(**found)
        opened()


def _unlock(file: SourceFile, password: str) -> None:
    """On this machine, so that the password never goes to a cluster."""
    assert file.sha256
    with originals.storing(file.name), originals.drafting() as draft:
        _note_pages(file, originals.helper().submit(unlock, Source(originals.original(file.sha256), password), draft))
        if file.page_count:
            file.unlocked_sha256 = originals.checksum(draft)
            originals.put_in_place(draft, originals.unlocked(file.sha256))


def _note_pages(file: SourceFile, counting: Future[Contents]) -> None:
    try:
        contents = counting.result()
        file.state, file.reason = SourceFile.State.WAITING, ""
        file.page_count, file.halved = contents.page_count, list(contents.halved)
        for name, cause in contents.unopened:  # its bytes are kept in the file that it came in
            refused = {"state": SourceFile.State.REFUSED, "reason": printable(cause), "received_by": file.received_by}
            inner = printable(f"{file.name}/{name}")
            SourceFile.objects.get_or_create(name=inner, batch=file.batch, within=file, defaults=refused)
    except UnreachableError as error:
        raise out_of_reach(error) from error
    except (InputError, GaveUpError) as error:
        file.state = SourceFile.State.REFUSED
        file.reason = error.reason if isinstance(error, InputError) else f"opening it {error}"


def out_of_reach(error: InputError) -> WorkspaceError:
    return WorkspaceError(
        f"a worker cannot open a stored file: {error}. Run eiq verify; on a cluster, check that every worker has the "
        "workspace at this path"
    )
