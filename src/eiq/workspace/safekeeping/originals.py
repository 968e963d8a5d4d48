"""Keeps each file as it arrived, under its checksum, and shows its pages."""

import hashlib
import os
import secrets
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import IO, TypeVar

from eiq.errors import InputError, UnreachableError, WorkspaceError, plainly
from eiq.extract.files.limits import UnreadableError, check_file_size
from eiq.extract.workers.pool import LocalWorkers
from eiq.extract.workers.process import GaveUpError
from eiq.extract.workers.tasks import PageTask, Source, last_opened, upright_jpeg
from eiq.workspace.models import Page, SourceFile
from eiq.workspace.opening.runs import this_run
from eiq.workspace.opening.setup import folder
from eiq.workspace.reference.layouts import layout_folders

T = TypeVar("T")

ONE_AT_A_TIME = threading.RLock()
"""PDFium must not be used by two threads at once."""


def original(sha256: str) -> Path:
    return folder() / "originals" / sha256[:2] / sha256


def unlocked(sha256: str) -> Path:
    """An encrypted PDF is read from a copy without encryption, so that its password need not be kept."""
    return original(sha256).with_suffix(".unlocked")


def source_of(file: SourceFile) -> Source:
    assert file.sha256
    path = unlocked(file.sha256) if file.unlocked_sha256 else original(file.sha256)
    return Source(path, layouts=tuple(layout_folders()), halved=tuple(file.halved))


def checksum(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def store(stream: IO[bytes], name: str) -> str:
    """Gives the checksum, once the copy is safely on disk. A copy that was lost or damaged is made again."""
    sha256 = _digest(stream, name, lambda _: None)
    with storing(name):
        if original(sha256).exists() and checksum(original(sha256)) == sha256:
            return sha256
        stream.seek(0)
        with drafting() as draft:
            with draft.open("wb") as copy:
                if _digest(stream, name, copy.write) != sha256:
                    raise UnreachableError(name, "the file changed while it was copied")
            put_in_place(draft, original(sha256))
    return sha256


def _digest(stream: IO[bytes], name: str, also: Callable[[bytes], object]) -> str:
    digest, size = hashlib.sha256(), 0
    while True:
        try:
            chunk = stream.read(1 << 20)
            check_file_size(size := size + len(chunk))
        except UnreadableError as error:
            raise InputError(name, str(error)) from error
        except OSError as error:
            raise UnreachableError(name, f"the file cannot be read: {plainly(error)}") from error
        if not chunk:
            return digest.hexdigest()
        digest.update(chunk)
        also(chunk)


@contextmanager
def storing(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise WorkspaceError(f"{folder()}: {name} could not be stored: {plainly(error)}") from error


@contextmanager
def drafting() -> Iterator[Path]:
    draft = this_run() / secrets.token_hex(8)
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


def put_in_place(draft: Path, target: Path) -> None:
    """After this, a power cut leaves the whole file under its name."""
    target.parent.mkdir(parents=True, exist_ok=True)
    flush(draft)
    draft.chmod(0o400)
    draft.replace(target)
    flush(target.parent)
    flush(target.parent.parent)


def flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


@cache
def helper() -> LocalWorkers:
    """One worker for what cannot wait behind the pages that are being read."""
    return LocalWorkers(1)


def on_page(page: Page, function: Callable[[PageTask], T], task: PageTask) -> T:
    """A page that has hung or crashed a worker is kept out of this process."""
    if page.refusal:
        try:
            return helper().submit(function, task).result()
        except GaveUpError as error:
            raise InputError(str(page), f"reading it {error}") from error
    with ONE_AT_A_TIME:
        try:
            return function(task)
        finally:
            last_opened.close()


def page_image(page: Page) -> Path:
    """The upright page as a JPEG. The `cache` folder can be emptied at any time."""
    file = folder() / "cache" / f"{page.file.sha256}-{page.index}-{page.rotation:.2f}.jpg"
    if not file.exists():
        jpeg = on_page(page, upright_jpeg, PageTask(source_of(page.file), page.index, rotation=page.rotation))
        file.parent.mkdir(mode=0o700, exist_ok=True)
        with drafting() as draft:
            draft.write_bytes(jpeg)
            draft.replace(file)
    return file
