"""Takes files in, reads their pages, and hands them to their packets."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, as_completed
from pathlib import Path
from typing import IO

from django.db import transaction

from eiq.errors import InputError
from eiq.extract.files import open_scan
from eiq.extract.page import Hints
from eiq.extract.readings import PageReading
from eiq.extract.scans import page_before_in_file, parts_of, read_part
from eiq.workspace.grouping import rearrange, sort_into_packets
from eiq.workspace.history import changing, log
from eiq.workspace.models import Page, SourceFile
from eiq.workspace.originals import ONE_AT_A_TIME, original, store
from eiq.workspace.reference import layout_folders
from eiq.workspace.setup import folder

_FURTHEST_BACK = 8
_CLUTTER = ("thumbs.db", "desktop.ini")


def files_under(paths: Iterable[Path]) -> Iterator[Path]:
    for path in paths:
        if not path.is_dir():
            yield path
            continue
        for file in sorted(path.rglob("*")):
            hidden = any(part.startswith(".") for part in file.relative_to(path).parts) or file.name.lower() in _CLUTTER
            if not file.is_dir() and not hidden and not file.resolve().is_relative_to(folder()):
                yield file


def receive_path(path: Path, who: str) -> tuple[SourceFile, bool]:
    try:
        if path.exists() and not path.is_file():
            raise InputError(path, "this is a pipe or a device, not a file")
        with path.open("rb") as stream:
            return receive(stream, path.name, who)
    except FileNotFoundError as error:
        raise InputError(path, "no such file") from error
    except OSError as error:
        raise InputError(path, f"the file cannot be read: {(error.strerror or str(error)).lower()}") from error


def receive(stream: IO[bytes], name: str, who: str) -> tuple[SourceFile, bool]:
    """Keeps the file, even one that is refused, and says whether it is new. Reading comes later."""
    name = "".join(character if character.isprintable() else "\ufffd" for character in name)
    sha256 = store(stream, name)
    try:
        with ONE_AT_A_TIME, open_scan(original(sha256)) as scan:
            found = {"state": SourceFile.State.WAITING, "page_count": scan.page_count, "reason": ""}
    except InputError as error:
        found = {"state": SourceFile.State.REFUSED, "page_count": 0, "reason": error.reason}
    with transaction.atomic():
        file, is_new = SourceFile.objects.get_or_create(
            sha256=sha256, defaults={"name": name, "received_by": who, **found}
        )
        if is_new:
            log(who, "took in", note=f"{name} ({sha256})")
        elif file.state == SourceFile.State.REFUSED:
            SourceFile.objects.filter(pk=file.pk).update(**found)
            file.refresh_from_db()
    return file, is_new


def read_files(
    files: Iterable[SourceFile], workers: Executor, pages_done: Callable[[int], None] = lambda _: None
) -> None:
    """Each page is saved as it is read, so a run that is stopped goes on where it left off."""
    tasks: dict[Future[tuple[list[PageReading], list[str]]], tuple[SourceFile, range]] = {}
    left, done = {}, 0
    for file in files:
        read = set(file.pages.values_list("index", flat=True))
        parts = [part for part in parts_of(file.page_count) if not read.issuperset(part)]
        tasks |= {
            workers.submit(read_part, original(file.sha256), part, layout_folders()): (file, part) for part in parts
        }
        left[file.pk] = len(parts)
        done += file.page_count - sum(map(len, parts))
        if not parts:
            _finish(file)
    for task in as_completed(tasks):
        file, part = tasks.pop(task)
        readings, refusals = task.result()
        with transaction.atomic():
            for index, reading in zip(part, readings, strict=True):
                page = Page(file=file, index=index)
                page.reading = reading
                Page.objects.bulk_create([page], ignore_conflicts=True)
            if refusals:
                file.reason = "; ".join(filter(None, [file.reason, *refusals]))
                file.save(update_fields=["reason"])
        pages_done(done := done + len(part))
        left[file.pk] -= 1
        if not left[file.pk]:
            _finish(file)


def read_again(page: Page, before: PageReading | None) -> None:
    """In this process, and with whatever a person has said of the page."""
    hints = dict(page.hints)
    kind = hints.pop("kind", None)
    if kind:
        page.reading = PageReading(kind=kind, rotation=page.rotation)
    else:
        with ONE_AT_A_TIME:
            part = range(page.index, page.index + 1)
            page.reading = read_part(original(page.file.sha256), part, layout_folders(), Hints(before, **hints))[0][0]
    page.save()


def _finish(file: SourceFile) -> None:
    earlier: deque[PageReading] = deque(maxlen=_FURTHEST_BACK)
    for page in file.pages.order_by("index"):
        if before := page_before_in_file(page.reading, earlier):
            read_again(page, before)
        earlier.appendleft(page.reading)
    with transaction.atomic():
        if not SourceFile.objects.filter(pk=file.pk, state=SourceFile.State.WAITING).update(
            state=SourceFile.State.READ
        ):
            return  # another process has finished it
        packets = sort_into_packets(list(file.pages.order_by("index")))
    for packet_id in packets:
        join_up(packet_id)


def join_up(packet_id: int) -> None:
    """Reads again each page whose page before has come in another file, or out of order."""
    pages = Page.objects.filter(packet_id=packet_id, superseded=False)
    read_any = False
    for page in pages.filter(stored_reading__wants_page_before=True).exclude(printed_number=None).order_by("position"):
        if before := page_before(page):
            read_again(page, before)
            read_any = True
    if read_any:
        with changing(packet_id) as packet:
            rearrange(packet)


def page_before(page: Page) -> PageReading | None:
    if not page.packet_id or not page.printed_number:
        return None
    earlier = Page.objects.filter(
        packet_id=page.packet_id, superseded=False, kind="form", printed_number=page.printed_number - 1
    ).first()
    return earlier.reading if earlier else None
