"""Finds the files in folder trees and zip files, in the order that a person would expect."""

import shutil
import stat
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from eiq.errors import InputError, UnreachableError, plainly
from eiq.extract.files import limits
from eiq.extract.files.containers.zips import Allowance, as_zip, in_natural_order, is_clutter, members, unpacked


@dataclass(frozen=True)
class Arrival:
    name: str
    """From the folder that was given, and through any zip file."""
    open: Callable[[], AbstractContextManager[IO[bytes]]]
    """Raises InputError with the cause if the bytes cannot be had."""


def files_under(path: Path, skipped: tuple[Path, ...], seen: tuple[Path, ...] = ()) -> Iterator[Path]:
    """Follows links. A folder that cannot be listed is given as if it were a file, to be refused by name."""
    try:
        real, inside = path.resolve(), sorted(path.iterdir(), key=lambda each: in_natural_order(each.name))
    except (OSError, RuntimeError):
        yield path
        return
    if real not in (*skipped, *seen):
        for each in inside:
            yield from () if is_clutter(each.name) else files_under(each, skipped, (*seen, real))


def arrivals_in(path: Path, name: str, password: str | None = None) -> Iterator[Arrival]:
    """The file itself, or what it holds if it is a zip file. Each must be opened before the next is asked for."""
    return unzipped(Arrival(name, partial(_opened, path, name)), password)


def unzipped(
    file: Arrival, password: str | None, allowance: Allowance | None = None, depth: int = 0
) -> Iterator[Arrival]:
    """Zips in zips share the allowance of the outermost."""
    try:
        with file.open() as stream, _seekable_if_a_zip(stream, depth) as whole:
            archive = as_zip(whole, file.name) if whole else None
            if whole and archive:
                if depth == limits.MAX_DEPTH:
                    raise InputError(file.name, limits.TOO_DEEP)
                allowance = allowance or Allowance.for_a_zip_of(whole.seek(0, 2))
                for member in members(archive, file.name, allowance):
                    name = f"{file.name}/{member.filename}"
                    inner = Arrival(name, partial(unpacked, archive, member, name, password))
                    yield from unzipped(inner, password, allowance, depth + 1)
                return
    except InputError as error:
        file = Arrival(file.name, partial(_raise, error))
    yield file


@contextmanager
def _seekable_if_a_zip(stream: IO[bytes], depth: int) -> Iterator[IO[bytes] | None]:
    if not depth:
        yield stream
    elif stream.read(2) != b"PK":
        yield None
    else:
        with tempfile.TemporaryFile() as copy:  # it has no name, so even a kill leaves nothing behind
            copy.write(b"PK")
            shutil.copyfileobj(stream, copy)
            copy.seek(0)
            yield copy


def is_zip(path: Path) -> bool:
    """Raises InputError if it begins as one and cannot be opened."""
    with _opened(path, path.name) as stream:
        return as_zip(stream, path.name) is not None


def _raise(error: InputError) -> AbstractContextManager[IO[bytes]]:
    raise error


def _opened(path: Path, name: str) -> IO[bytes]:
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise UnreachableError(name, "the folder cannot be listed")
        if not stat.S_ISREG(status.st_mode):
            raise InputError(name, "this is a pipe or a device, not a file")
        with path.open("rb") as stream:
            if stream.read(2) != b"PK":
                limits.check_file_size(status.st_size or 1)
        return path.open("rb")
    except limits.UnreadableError as error:
        raise InputError(name, str(error)) from error
    except FileNotFoundError as error:
        raise UnreachableError(name, "no such file") from error
    except OSError as error:
        raise UnreachableError(name, f"the file cannot be read: {plainly(error)}") from error
