"""Lists and unpacks a zip file, within the limits."""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass
from functools import partial
from typing import IO, Any, Self

from eiq.errors import InputError, UnreachableError, plainly
from eiq.extract.files import limits

_CLUTTER = ("thumbs.db", "desktop.ini", "__macosx", "@eadir", "$recycle.bin", "system volume information")
_OF_A_DOCUMENT = {"[Content_Types].xml", "mimetype"}
_BYTES_TO_LIST_A_MEMBER = 500
_ZIP_TAIL = 66_000
_DEFLATE_64 = 9
"""What Windows packs large files with."""
_PACKED_AT_ONCE = 1024
"""Deflate64 unpacks all that it is given, to at most 30,000 times the size."""


@dataclass
class Allowance:
    """What may still be unpacked."""

    size: int
    files: int

    @classmethod
    def for_a_zip_of(cls, packed: int) -> Self:
        size = min(limits.MAX_ZIP_BYTES, max(limits.ANY_RATIO_BELOW_BYTES, limits.MAX_ZIP_RATIO * packed))
        return cls(size, limits.MAX_ZIP_MEMBERS)


def in_natural_order(name: str) -> tuple[list[str], str]:
    """Page 2 comes before page 10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name.casefold())], name


def is_clutter(name: str) -> bool:
    return (name.startswith(".") and name not in (".", "..")) or name.lower() in _CLUTTER


def as_zip(stream: IO[bytes], name: str) -> zipfile.ZipFile | None:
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


def members(archive: zipfile.ZipFile, name: str, allowance: Allowance) -> list[zipfile.ZipInfo]:
    files = [
        member
        for member in archive.infolist()
        if not member.filename.endswith(("/", "\\")) and not any(map(is_clutter, re.split(r"[/\\]", member.filename)))
    ]
    if not files:
        raise InputError(name, "the zip file holds no files")
    if len(files) > allowance.files:
        raise InputError(name, f"the zip file holds more than the limit of {limits.MAX_ZIP_MEMBERS:,} files")
    if (size := sum(member.file_size for member in files)) > allowance.size:  # zipfile gives no more than is declared
        most = allowance.size / 1e9
        raise InputError(name, f"the zip file unpacks to {size / 1e9:,.1f} GB, over its limit of {most:,.1f} GB")
    allowance.size -= size
    allowance.files -= len(files)
    return sorted(files, key=lambda member: [in_natural_order(part) for part in member.filename.split("/")])


@contextmanager
def unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str, password: str | None) -> Iterator[IO[bytes]]:
    is_encrypted = member.flag_bits & 1
    # zipfile unpacks bzip2 and LZMA with no bound on memory.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, _DEFLATE_64):
        how = "encrypted with AES" if is_encrypted else "packed by a method other than deflate"
        raise InputError(name, f"it is {how}; unpack the zip file with another program")
    if is_encrypted and not password:
        raise InputError(name, "the zip file is encrypted and needs a password; give it with --password")
    try:
        limits.check_file_size(member.file_size or 1)
        key = password.encode() if password else None
        is_64 = member.compress_type == _DEFLATE_64
        stream = io.BufferedReader(_Inflating64(archive, member, key)) if is_64 else archive.open(member, pwd=key)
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


class _Inflating64(io.RawIOBase):
    """Like zipfile's own streams, it gives no more than was declared, and checks the sum at the end."""

    def __init__(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo, password: bytes | None) -> None:
        as_stored: Any = copy(member)
        as_stored.compress_type, as_stored.file_size = zipfile.ZIP_STORED, member.compress_size
        self._open, self._member = partial(archive.open, as_stored, pwd=password), member
        self.seek(0)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """Only to its start."""
        import inflate64

        if offset or whence:
            raise io.UnsupportedOperation
        self._packed = self._open()
        vars(self._packed)["_expected_crc"] = None  # the sum is of the unpacked bytes
        self._inflater, self._ready, self._given, self._sum = inflate64.Inflater(), memoryview(b""), 0, 0
        return 0

    def tell(self) -> int:
        return self._given

    def seekable(self) -> bool:
        return True

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while not self._ready and (packed := self._packed.read(_PACKED_AT_ONCE)):
            try:
                self._ready = memoryview(self._inflater.inflate(packed))
            except ValueError as error:
                raise zipfile.BadZipFile from error
        piece, self._ready = self._ready[: len(buffer)], self._ready[len(buffer) :]
        buffer[: len(piece)] = piece
        self._given, self._sum = self._given + len(piece), zlib.crc32(piece, self._sum)
        if self._given > self._member.file_size or (not piece and self._sum != self._member.CRC):
            raise zipfile.BadZipFile
        return len(piece)
