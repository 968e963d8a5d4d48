"""What a worker is asked to do with a file or a page. It touches no database."""

import atexit
import errno
import io
import logging
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw
from PIL import Image

from eiq.errors import EiqError, InputError, InstallationError, UnreachableError, WorkspaceError, printable
from eiq.extract.fields.packet import PacketPage, pair_packet
from eiq.extract.fields.scoring.network import scorer_in
from eiq.extract.fields.slots import Expected
from eiq.extract.files.opening import Contents, Scan, one_page, open_scan
from eiq.extract.ink.preparing.upright import turned
from eiq.extract.ink.words.tesseract import page_words
from eiq.extract.page import Hints, read_page
from eiq.extract.readings import PageReading, PageWord
from eiq.extract.recognition.recognisers import shipped_recognisers
from eiq.layouts.loading import load_layouts
from eiq.layouts.model import Layout

_OUT_OF_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EMFILE, errno.ENFILE, errno.ENOMEM)

_LONGEST_CAUSE = 400  # it goes into an index, which PostgreSQL limits

_log = logging.getLogger(__name__)
_log.addHandler(logging.NullHandler())


@dataclass(frozen=True)
class Source:
    path: Path
    password: str | None = field(default=None, repr=False)
    layouts: tuple[Path, ...] = ()
    halved: tuple[int, ...] | None = None
    """From its `Contents`, once they are known."""


@dataclass(frozen=True)
class PageTask:
    source: Source
    index: int
    hints: Hints = field(default_factory=Hints)
    rotation: float = 0
    """For a page that has been read: the degrees that make it upright."""


class Outcome(NamedTuple):
    """Even a page that is refused has a reading, which puts it before a person."""

    reading: PageReading
    refusal: str = ""
    sheet: bytes | None = None
    """Packed."""


def refused(index: int, cause: str) -> Outcome:
    cause = printable(cause.removeprefix(f"page {index + 1}: ")[:_LONGEST_CAUSE])
    reading = PageReading(kind="unreadable", problems=[f"{cause[:1].upper()}{cause[1:]}."])
    return Outcome(reading, f"page {index + 1}: {cause}")


def contents_of(source: Source) -> Contents:
    with open_scan(source.path, source.password) as scan:
        return scan.contents


def unlock(source: Source, target: Path) -> Contents:
    """Writes a copy of an encrypted PDF that needs no password, and counts its pages."""
    contents = contents_of(source)
    with pdfium.PdfDocument(source.path, password=source.password) as document:
        copy = io.BytesIO()  # PDFium would take no notice of a full disk
        document.save(copy, flags=raw.FPDF_REMOVE_SECURITY)
    target.write_bytes(copy.getbuffer())
    return contents


def read_one(task: PageTask) -> Outcome:
    """A fault of the machine is raised. It must not be recorded as the page's, which would never be read again."""
    scan, layouts = last_opened.get(task.source)
    try:
        sheet, reading = read_page(scan.page(task.index), layouts, task.hints, shipped_recognisers())
        return Outcome(reading, sheet=sheet.packed())
    except UnreachableError:
        raise
    except InputError as error:
        return refused(task.index, error.reason)
    except (EiqError, MemoryError):
        raise
    except Exception as error:
        if isinstance(error, OSError) and error.errno in _OUT_OF_ROOM:
            raise WorkspaceError(f"a worker has run out of room: {error}") from error
        _log.exception("%s: page %d", task.source.path, task.index + 1)
        return refused(task.index, f"reading it failed ({type(error).__name__}: {error})")


@dataclass(frozen=True)
class PacketTask:
    pages: list[PacketPage]
    layouts: tuple[Path, ...]
    expected: Expected


def pair_again(task: PacketTask) -> dict[int, PageReading]:
    """The readings that changed, by their place among the task's pages."""
    readings = pair_packet(task.pages, _layouts_in(task.layouts), task.expected, scorer_in())
    return {
        index: own for index, (own, page) in enumerate(zip(readings, task.pages, strict=True)) if own is not page.alone
    }


def _layouts_in(folders: tuple[Path, ...]) -> list[Layout]:
    try:
        return load_layouts(folders)
    except InputError as error:
        raise InstallationError(f"a worker cannot use the layouts: {error}") from error


def words_on(task: PageTask) -> list[PageWord]:
    """By Tesseract, unless the page is born-digital."""
    page = last_opened.get(task.source)[0].page(task.index)
    image = turned(page.image, task.rotation, 255)
    if page.digital:
        words = [*page.digital.words, *(page.edits.typed + page.edits.notes if page.edits else ())]
    else:
        try:
            words = page_words(image)
        except (InstallationError, RuntimeError):
            page_words(np.full((50, 50), 255, np.uint8))  # raises if the fault is Tesseract's, and not this page's
            return []
        except OSError as error:
            raise WorkspaceError(f"a worker has run out of room: {error}") from error
    height, width = image.shape[:2]
    return [
        (word.text.replace("\0", ""), (left / width, top / height, right / width, bottom / height))
        for word in words
        for left, top, right, bottom in [word.box]
    ]


def upright_jpeg(task: PageTask) -> bytes:
    source, jpeg = task.source, io.BytesIO()
    pixels = one_page(source.path, task.index, source.password, source.halved).image
    Image.fromarray(turned(pixels, task.rotation, 255)).save(jpeg, "JPEG", quality=88, subsampling=0)
    return jpeg.getvalue()


class _LastOpened:
    """Opening a file of thousands of pages takes longer than reading one of them."""

    def __init__(self) -> None:
        self._held: tuple[Source, Scan, list[Layout]] | None = None

    def get(self, source: Source) -> tuple[Scan, list[Layout]]:
        if not self._held or self._held[0] != source:
            self.close()
            layouts = _layouts_in(source.layouts)
            self._held = source, open_scan(source.path, source.password, source.halved), layouts
        return self._held[1:]

    def close(self) -> None:
        if self._held:
            self._held[1].close()
        self._held = None


last_opened = _LastOpened()
atexit.register(last_opened.close)
