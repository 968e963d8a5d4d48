"""Finds the files in folder trees and zip files, in the order that a person would expect."""

import re
import stat
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from eiq.errors import InputError, UnreachableError, plainly
from eiq.extract.files import limits

_CLUTTER = ("thumbs.db", "desktop.ini", "__macosx", "@eadir", "$recycle.bin", "system volume information")
_OF_A_DOCUMENT = {"[Content_Types].xml", "mimetype"}
_BYTES_TO_LIST_A_MEMBER = 500
_ZIP_TAIL = 66_000


@dataclass(frozen=True)
class Arrival:
    name: str
    """From the folder that was given, and through any zip file."""
    open: Callable[[], AbstractContextManager[IO[bytes]]]
    """Raises InputError with the cause if the bytes cannot be had."""


def files_under(path: Path, skipped: tuple[Path, ...], seen: tuple[Path, ...] = ()) -> Iterator[Path]:
    """Follows links. A folder that cannot be listed is given as if it were a file, to be refused by name."""
    try:
        real, inside = path.resolve(), sorted(path.iterdir(), key=lambda each: _in_natural_order(each.name))
    except (OSError, RuntimeError):
        yield path
        return
    if real not in (*skipped, *seen):
        for each in inside:
            yield from () if _is_clutter(each.name) else files_under(each, skipped, (*seen, real))


def arrivals_in(path: Path, name: str, password: str | None = None) -> Iterator[Arrival]:
    """The file itself, or what it holds if it is a zip file. Each must be opened before the next is asked for."""
    try:
        with _opened(path, name) as stream:
            archive = _as_zip(stream, name)
            if archive is None:
                yield Arrival(name, partial(_opened, path, name))
                return
            for member in _members(archive, name, path.stat().st_size):
                inner = f"{name}/{member.filename}"
                yield Arrival(inner, partial(_unpacked, archive, member, inner, password))
    except InputError as error:
        yield Arrival(name, partial(_raise, error))


def is_zip(path: Path) -> bool:
    """Raises InputError if it begins as one and cannot be opened."""
    with _opened(path, path.name) as stream:
        return _as_zip(stream, path.name) is not None


def _in_natural_order(name: str) -> tuple[list[str], str]:
    """Page 2 comes before page 10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name.casefold())], name


def _is_clutter(name: str) -> bool:
    return (name.startswith(".") and name not in (".", "..")) or name.lower() in _CLUTTER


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


def _as_zip(stream: IO[bytes], name: str) -> zipfile.ZipFile | None:
    try:
        if stream.read(4) not in (b"PK\x03\x04", b"PK\x05\x06"):
            return None
        # zipfile reads the whole list of members into memory, so its size is looked at first.
        stream.seek(max(0, stream.seek(0, 2) - _ZIP_TAIL))
        count, size = _listed(stream.read(), name)
        if count > limits.MAX_ZIP_MEMBERS or size > limits.MAX_ZIP_MEMBERS * _BYTES_TO_LIST_A_MEMBER:
            raise InputError(name, f"the zip file holds more than the limit of {limits.MAX_ZIP_MEMBERS:,} files")
        archive = zipfile.ZipFile(stream)
    except (zipfile.BadZipFile, NotImplementedError, ValueError, struct.error) as error:
        raise InputError(name, "the zip file is damaged, or is one part of several") from error
    except OSError as error:
        raise UnreachableError(name, f"the file cannot be read: {plainly(error)}") from error
    return None if _OF_A_DOCUMENT.intersection(archive.namelist()) else archive


def _listed(tail: bytes, name: str) -> tuple[int, int]:
    """How many members a zip file has, and the bytes that list them."""
    if (end := tail.rfind(b"PK\x05\x06")) < 0 or len(tail) < end + 22:
        raise InputError(name, limits.CUT_OFF)
    if tail[max(0, end - 20) : end].startswith(b"PK\x06\x07"):
        return struct.unpack_from("<QQ", tail, tail.rindex(b"PK\x06\x06", 0, end) + 32)
    return struct.unpack_from("<HI", tail, end + 10)


def _members(archive: zipfile.ZipFile, name: str, packed_size: int) -> list[zipfile.ZipInfo]:
    members = [
        member
        for member in archive.infolist()
        if not member.filename.endswith(("/", "\\")) and not any(map(_is_clutter, re.split(r"[/\\]", member.filename)))
    ]
    if not members:
        raise InputError(name, "the zip file holds no files")
    most = min(limits.MAX_ZIP_BYTES, max(limits.ANY_RATIO_BELOW_BYTES, limits.MAX_ZIP_RATIO * packed_size))
    if (size := sum(member.file_size for member in members)) > most:  # zipfile gives no more than is declared
        raise InputError(name, f"the zip file unpacks to {size / 1e9:,.1f} GB, over its limit of {most / 1e9:,.1f} GB")
    return sorted(members, key=lambda member: [_in_natural_order(part) for part in member.filename.split("/")])


@contextmanager
def _unpacked(
    archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str, password: str | None
) -> Iterator[IO[bytes]]:
    is_encrypted = member.flag_bits & 1
    # zipfile unpacks bzip2 and LZMA with no bound on memory.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        how = "encrypted with AES" if is_encrypted else "packed by a method other than deflate"
        raise InputError(name, f"it is {how}; unpack the zip file with another program")
    if is_encrypted and not password:
        raise InputError(name, "the zip file is encrypted and needs a password; give it with --password")
    try:
        limits.check_file_size(member.file_size or 1)
        stream = archive.open(member, pwd=password.encode() if password else None)
    except limits.UnreadableError as error:
        raise InputError(name, str(error)) from error
    except (zipfile.BadZipFile, RuntimeError, OSError, ValueError) as error:
        raise _spoilt(name, is_encrypted) from error
    try:
        with stream:
            yield stream
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise _spoilt(name, is_encrypted) from error


def _spoilt(name: str, is_encrypted: int) -> InputError:
    cause = "the zip file is encrypted and the password is wrong" if is_encrypted else "it is damaged in the zip file"
    return InputError(name, cause)
