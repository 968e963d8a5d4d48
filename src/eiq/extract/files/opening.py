"""Opens a scan of any supported format and hands out its pages one at a time."""

import logging
import stat
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Protocol, Self

from eiq.errors import InputError, UnreachableError, plainly
from eiq.extract.files.images import SingleImage
from eiq.extract.files.limits import UnreadableError, check_file_size
from eiq.extract.files.pdf.document import PdfFile
from eiq.extract.files.source_page import DigitalPage, DigitalWord, Edits, SourcePage
from eiq.extract.files.tiffs import TiffFile

__all__ = ["DigitalPage", "DigitalWord", "Edits", "Scan", "SourcePage", "open_scan"]

OTHER_FORMATS = {
    b"PK\x03\x04": "a zip archive or an Office document",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"GIF8": "a GIF image",
    b"ftyphei": "a HEIC photo",
    b"WEBP": "a WebP image",
}

# Without a handler, Python prints these libraries' complaints about odd files on standard error.
for _library in ("pdfminer", "pdfplumber", "pypdfium2", "PIL"):
    logging.getLogger(_library).addHandler(logging.NullHandler())


class _Reader(Protocol):
    page_count: int

    def page(self, index: int) -> SourcePage: ...

    def close(self) -> None: ...


class Scan:
    """An open file. Use it from one thread only: PDFium is not thread-safe."""

    def __init__(self, path: Path, reader: _Reader) -> None:
        self.path = path
        self.page_count = reader.page_count
        self._reader = reader

    def page(self, index: int) -> SourcePage:
        """Counts from 0. A damaged page raises InputError and leaves the others readable."""
        if not 0 <= index < self.page_count:
            raise IndexError(f"no page index {index} in {self.page_count} pages")
        with _refusing(self.path, f"page {index + 1}: "):
            return self._reader.page(index)

    def close(self) -> None:
        self._reader.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def open_scan(path: str | Path, password: str | None = None) -> Scan:
    """Opens a PDF, TIFF, PNG or JPEG, whatever its name. Raises InputError with the cause if it cannot."""
    path = Path(path)
    with _refusing(path):
        return Scan(path, _reader_for(path, password))


def _reader_for(path: Path, password: str | None) -> _Reader:
    status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        raise UnreadableError("this is a folder, not a file")
    if not stat.S_ISREG(status.st_mode):
        raise UnreadableError("this is a pipe or a device, not a file")
    check_file_size(status.st_size)
    with path.open("rb") as file:
        head = file.read(1024)
    if head.startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")):
        return TiffFile(path)
    if head.startswith(b"\x89PNG"):
        return SingleImage(path, "PNG")
    if head.startswith(b"\xff\xd8\xff"):
        return SingleImage(path, "JPEG")
    for signature, name in OTHER_FORMATS.items():
        if signature in head[:12]:
            raise UnreadableError(f"this is {name}, not a PDF, TIFF, PNG or JPEG")
    if b"%PDF-" in head:  # mail gateways may put a few lines before it
        return PdfFile(path, password)
    raise UnreadableError("this is not a PDF, TIFF, PNG or JPEG")


@contextmanager
def _refusing(path: Path, place: str = "") -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except UnreadableError as error:
        raise InputError(path, f"{place}{error}") from error
    except FileNotFoundError as error:
        raise UnreachableError(path, f"{place}no such file") from error
    except OSError as error:
        raise UnreachableError(path, f"{place}the file cannot be read: {plainly(error)}") from error
