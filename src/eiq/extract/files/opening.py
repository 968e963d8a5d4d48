"""Opens a scan of any supported format and hands out its pages one at a time."""

import logging
import stat
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, Self

from eiq.errors import InputError, UnreachableError, plainly
from eiq.extract.files import two_up
from eiq.extract.files.formats import Parts
from eiq.extract.files.limits import UnreadableError, check_file_size
from eiq.extract.files.source_page import DigitalPage, DigitalWord, Edits, SourcePage

__all__ = ["Contents", "DigitalPage", "DigitalWord", "Edits", "Scan", "SourcePage", "one_page", "open_scan"]

# Without a handler, Python prints these libraries' complaints about odd files on standard error.
for _library in ("pdfminer", "pdfplumber", "pypdfium2", "PIL"):
    logging.getLogger(_library).addHandler(logging.NullHandler())


class Contents(NamedTuple):
    page_count: int
    halved: tuple[int, ...] = ()
    """The sheets that hold two pages, counted from 0."""
    unopened: tuple[tuple[str, str], ...] = ()
    """The name of each attachment that gave no pages, and why."""


class Scan:
    """An open file. Use it from one thread only: PDFium is not thread-safe."""

    def __init__(self, path: Path, parts: Parts, halved: Collection[int] | None) -> None:
        self.path, self._parts = path, parts
        sheets = [(reader, index) for reader in parts.readers for index in range(reader.page_count)]
        halved = set(two_up.sheets_to_halve(sheets) if halved is None else halved)
        self._pages = [
            (*sheet, half) for at, sheet in enumerate(sheets) for half in ((0, 1) if at in halved else (None,))
        ]
        self.page_count = len(self._pages)
        self.contents = Contents(self.page_count, tuple(sorted(halved)), tuple(parts.unopened))

    def page(self, index: int) -> SourcePage:
        """Counts from 0. A damaged page raises InputError and leaves the others readable."""
        if not 0 <= index < self.page_count:
            raise IndexError(f"no page index {index} in {self.page_count} pages")
        reader, sheet, half = self._pages[index]
        with _refusing(self.path, f"page {index + 1}: "):
            return reader.page(sheet) if half is None else two_up.half_of(reader.page(sheet), half)

    def close(self) -> None:
        self._parts.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def open_scan(path: str | Path, password: str | None = None, halved: Collection[int] | None = None) -> Scan:
    """Opens a scan, whatever its name. Raises InputError with the cause if it cannot.

    `halved` is from the `contents` of an earlier opening. With it, pages keep their numbers in every later release.
    """
    return _opened(Path(path), password, halved)


def one_page(path: Path, index: int, password: str | None, halved: Collection[int] | None) -> SourcePage:
    """Quick in a file of any length, since its other pages are not searched for attachments."""
    with _opened(path, password, halved, None if halved is None else index + 1) as scan:
        return scan.page(index)


def _opened(path: Path, password: str | None, halved: Collection[int] | None, sheets_wanted: int | None = None) -> Scan:
    with _refusing(path):
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise UnreadableError("this is a folder, not a file")
        if not stat.S_ISREG(status.st_mode):
            raise UnreadableError("this is a pipe or a device, not a file")
        check_file_size(status.st_size)
        return Scan(path, Parts(path, password, sheets_wanted), halved)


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
