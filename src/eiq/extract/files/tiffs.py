"""Finds the pages of a TIFF. Pillow decodes them, but would take a cut-off chain of pages for a short one."""

import io
import struct
from dataclasses import replace
from typing import BinaryIO, NamedTuple

from PIL import TiffImagePlugin

from eiq.extract.files import jpegs
from eiq.extract.files.faxes import libtiff_complaints
from eiq.extract.files.halving import halved_tiff
from eiq.extract.files.images import DAMAGED, declared_inches, decoding, jpeg_page, page_from
from eiq.extract.files.limits import CUT_OFF, LOST_DATA, MAX_FILE_BYTES, UnreadableError, check_page_count
from eiq.extract.files.source_page import SourcePage
from eiq.extract.files.stored import Stored, stream_of

SUBFILE_TYPE, OLD_SUBFILE_TYPE, WIDTH, HEIGHT = 254, 255, 256, 257
STRIPS, TILES = (273, 279), (324, 325)  # the tags of their offsets and of their lengths
WANTED_TAGS = {SUBFILE_TYPE, OLD_SUBFILE_TYPE, WIDTH, HEIGHT, *STRIPS, *TILES}
INTEGER_FORMATS = {3: "H", 4: "I", 16: "Q"}
OLD_JPEG, NEW_JPEG, JPEG_START, JPEG_LENGTH = 6, 7, 513, 514
MAX_TAG_VALUES = 1_000_000


class _Subfile(NamedTuple):
    offset: int
    pixels: int
    is_reduced: bool
    is_mask: bool


class TiffFile:
    def __init__(self, file: Stored) -> None:
        self._file = file
        with stream_of(file) as stream:
            self._chain = _Chain(stream)
            subfiles = self._chain.subfiles()
        # Some writers flag every page as reduced, so a thumbnail must also be small.
        largest = max((subfile.pixels for subfile in subfiles), default=0)
        self._offsets = [
            subfile.offset
            for subfile in subfiles
            if not subfile.is_mask and not (subfile.is_reduced and subfile.pixels < largest / 2)
        ]
        self.page_count = len(self._offsets)
        check_page_count(self.page_count)

    def page(self, index: int) -> SourcePage:
        with self._at(index) as file, decoding(), libtiff_complaints() as failed_steps:
            image = TiffImagePlugin.TiffImageFile(file)
            page = _old_jpeg_page(image, file) or page_from(halved_tiff(image, file))
        # Group 3 fax recovers on the next line. Group 4 loses the rest of the strip, yet reports success.
        if b"Fax4Decode" in failed_steps:
            raise UnreadableError(DAMAGED)
        is_spoilt = any(b"Decode" in step or b"JPEG" in step for step in failed_steps)
        return replace(page, faults=(LOST_DATA,)) if is_spoilt or _loses_data(image, self._file) else page

    def inches(self, index: int) -> tuple[float, float]:
        with self._at(index) as file, decoding():
            return declared_inches(TiffImagePlugin.TiffImageFile(file))

    def _at(self, index: int) -> "_WithHeader":
        return _WithHeader(self._file, self._chain.header_pointing_at(self._offsets[index]))

    def close(self) -> None:
        pass


def _old_jpeg_page(image: TiffImagePlugin.TiffImageFile, file: BinaryIO) -> SourcePage | None:
    """Such a page mostly holds a whole JPEG, which says truly what the TIFF's tags may get wrong."""
    tags = image.tag_v2
    if tags.get(TiffImagePlugin.COMPRESSION) != OLD_JPEG or JPEG_START not in tags or JPEG_LENGTH not in tags:
        return None
    file.seek(tags[JPEG_START])
    data = file.read(min(tags[JPEG_LENGTH], MAX_FILE_BYTES))
    return jpeg_page(data, image.info.get("dpi")) if data.rstrip(b"\0").endswith(b"\xff\xd9") else None


def _loses_data(image: TiffImagePlugin.TiffImageFile, file: Stored) -> bool:
    tags = image.tag_v2
    coding = tags.get(TiffImagePlugin.COMPRESSION)
    if coding != NEW_JPEG or STRIPS[0] not in tags or STRIPS[1] not in tags:
        return False
    with stream_of(file) as stream:
        strips = [
            (stream.seek(start), stream.read(length))[1]
            for start, length in zip(tags[STRIPS[0]], tags[STRIPS[1]], strict=False)
        ]
    tables = tags.get(TiffImagePlugin.JPEGTABLES) or b""
    return any(jpegs.faults_in(tables[:-2] + strip[2:] if tables else strip) for strip in strips)


class _Chain:
    """The linked list of image directories, in classic TIFF or BigTIFF."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._size = file.seek(0, io.SEEK_END)
        signature = self._read(0, 4)
        self._order = "<" if signature.startswith(b"II") else ">"
        big = b"+" in signature
        self._preamble = self._read(0, 8) if big else signature
        self._pointer = struct.Struct(self._order + ("Q" if big else "I"))
        self._count = struct.Struct(self._order + ("Q" if big else "H"))
        self._entry = struct.Struct(self._order + ("HHQ8s" if big else "HHI4s"))

    def header_pointing_at(self, offset: int) -> bytes:
        return self._preamble + self._pointer.pack(offset)

    def subfiles(self) -> list[_Subfile]:
        found: dict[int, _Subfile] = {}
        pages = 0
        offset = self._number(len(self._preamble), self._pointer)
        while offset:
            if offset in found:
                raise UnreadableError("the TIFF is damaged: its list of pages runs in a circle")
            start = offset + self._count.size
            length = self._number(offset, self._count) * self._entry.size
            found[offset] = self._subfile(offset, self._read(start, length))
            pages += not found[offset].is_reduced
            check_page_count(max(1, pages, len(found) // 4))  # a page may have a mask and thumbnails
            offset = self._number(start + length, self._pointer)
        return list(found.values())

    def _subfile(self, offset: int, entries: bytes) -> _Subfile:
        tags = {
            tag: self._integers(INTEGER_FORMATS[kind], count, value)
            for tag, kind, count, value in self._entry.iter_unpack(entries)
            if tag in WANTED_TAGS and kind in INTEGER_FORMATS and 0 < count <= MAX_TAG_VALUES
        }
        for starts, lengths in (STRIPS, TILES):
            if any(sum(piece) > self._size for piece in zip(tags.get(starts, ()), tags.get(lengths, ()), strict=False)):
                raise UnreadableError(CUT_OFF)
        kind, old_kind, width, height = (tags.get(t, (0,))[0] for t in (SUBFILE_TYPE, OLD_SUBFILE_TYPE, WIDTH, HEIGHT))
        return _Subfile(offset, width * height, is_reduced=bool(kind & 1) or old_kind == 2, is_mask=bool(kind & 4))

    def _integers(self, letter: str, count: int, value: bytes) -> tuple[int, ...]:
        layout = struct.Struct(f"{self._order}{count}{letter}")
        if layout.size > len(value):
            value = self._read(self._pointer.unpack(value)[0], layout.size)
        return layout.unpack_from(value)

    def _number(self, offset: int, layout: struct.Struct) -> int:
        return int(layout.unpack(self._read(offset, layout.size))[0])

    def _read(self, offset: int, length: int) -> bytes:
        if offset + length > self._size:
            raise UnreadableError(CUT_OFF)
        self._file.seek(offset)
        return self._file.read(length)


class _WithHeader(io.BufferedReader):
    """The file with another header, so that Pillow opens any page as the first and never walks the others."""

    def __init__(self, file: Stored, header: bytes) -> None:
        super().__init__(io.BytesIO(file) if isinstance(file, bytes) else io.FileIO(file))
        self._header = header

    def read(self, size: int | None = -1, /) -> bytes:
        start = self.tell()
        data = super().read(size)
        replacement = self._header[start : start + len(data)]
        return replacement + data[len(replacement) :]
