"""Finds a table by its column names in a CSV, xlsx or JSON file, however it was saved."""

import re
import tempfile
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import IO, NamedTuple

from eiq.errors import InputError, plainly
from eiq.reconcile.spreadsheets.csv_files import (
    UNDECODED,
    decoded,
    lines_of,
    possible_separators,
    split_rows,
)
from eiq.reconcile.spreadsheets.json_files import is_json, json_rows
from eiq.reconcile.spreadsheets.xlsx_files import MergedAcross, UncalculatedFormula, Workbook

MAX_BYTES = 2_000_000_000
_HEADER_WITHIN_ROWS = 200
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "is an old .xls workbook or is locked with a password; save it as plain xlsx or CSV",
    b"%PDF": "is a PDF, not a CSV or xlsx table",
    b"\x1f\x8b": "is compressed; unpack it first",
}
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\xad"))
_FULL_WIDTH = {ord("！") + offset: ord("!") + offset for offset in range(94)}
_AS_TYPED = {**_INVISIBLE, **_FULL_WIDTH}
_GUARDED = tuple("=+-@#'")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f]")
_NEEDS_CARE = re.compile(r'[^\t !"$-&(-<>-~]')  # all but printable ASCII, and of that ' = #
_SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|##+)")

_Cells = Iterator[tuple[int, list[str] | None]]
OtherHeader = Callable[[list[str]], dict[str, int] | None]
"""Knows a header of another kind, and gives the position of each column by a name of its choosing."""


class _MeantAsText(str):
    """A cell behind an apostrophe, as an export writes what a spreadsheet would run or take for an error."""


class NoHeaderError(InputError):
    pass


class Row(NamedTuple):
    sheet: str
    line: int
    cells: dict[str, str]
    """Trimmed text by column name. An optional column that the file lacks is empty."""
    flaw: str = ""
    """Why the cells cannot be trusted, if they cannot."""

    @property
    def place(self) -> str:
        return f'line {self.line} of sheet "{self.sheet}"' if self.sheet else f"line {self.line}"


@dataclass(frozen=True)
class Table:
    rows: Iterator[Row]
    separator: str = ""
    """Empty for a workbook."""
    day_zero: date = date(1899, 12, 30)
    """The day from which serial dates count."""
    hidden: Sequence[str] = ()
    """The sheets that were left out as hidden."""
    headerless: dict[str, list[tuple[int, list[str]]]] = field(default_factory=dict)
    """The other sheets that were left out, with their first lines. Not those that are empty."""


def read_table(
    path: str | Path, required: Sequence[str], optional: Sequence[str] = (), other: OtherHeader | None = None
) -> Table:
    """The rows under the header that names the required columns, from every visible sheet. They are read as needed."""
    path = Path(path)
    with ExitStack() as open_files:
        file = open_files.enter_context(_opened(path))
        table = _table_in(file, _HeaderFinder(path, required, optional, other))
        return replace(table, rows=_closing(table.rows, open_files.pop_all(), path))


def _closing(rows: Iterator[Row], open_files: ExitStack, path: Path) -> Iterator[Row]:
    try:
        with open_files:
            yield from rows
    except OSError as error:
        raise InputError(path, f"cannot be read: {plainly(error)}") from error


def _table_in(file: IO[bytes], finder: "_HeaderFinder") -> Table:
    if file.read(4) == b"PK\x03\x04":
        workbook = Workbook(finder.path, file)
        sheets = [rows for name in workbook.sheet_names() if (rows := finder.rows_below(workbook.rows(name), name))]
        if sheets:
            return Table(
                chain.from_iterable(sheets),
                day_zero=workbook.day_zero,
                hidden=workbook.sheet_names(hidden=True),
                headerless=finder.headerless,
            )
    elif is_json(start := next(decoded(file), "")):
        if rows := finder.rows_below(json_rows(finder.path, partial(decoded, file)), sheet=""):
            return Table(rows, ",")
    else:
        for separator in possible_separators(next(lines_of([start]), "")):
            if rows := finder.rows_below(split_rows(lines_of(decoded(file)), separator), sheet=""):
                return Table(rows, separator)
    raise finder.no_header()


@contextmanager
def _opened(path: Path) -> Iterator[IO[bytes]]:
    with ExitStack() as open_files:
        try:
            file: IO[bytes] = open_files.enter_context(path.open("rb"))
            if not path.is_file():  # a pipe can be read only once
                pipe, file = file, open_files.enter_context(tempfile.TemporaryFile())
                while file.tell() <= MAX_BYTES and file.write(pipe.read(1 << 20)):
                    pass
            size, _, start = file.seek(0, 2), file.seek(0), file.read(1 << 16)
            file.seek(0)
        except OSError as error:
            raise InputError(path, f"cannot be opened: {error.strerror}") from error
        if size > MAX_BYTES:
            raise InputError(path, f"is larger than {MAX_BYTES / 1e9:g} GB; split it into parts")
        if size == len(start) and not start.strip():
            raise InputError(path, "is empty")
        for signature, reason in _OTHER_FORMATS.items():
            if start.startswith(signature):
                raise InputError(path, reason)
        yield file


class _HeaderFinder:
    def __init__(self, path: Path, required: Sequence[str], optional: Sequence[str], other: OtherHeader | None) -> None:
        self.path = path
        self._required, self._other = required, other
        self._columns = {heading(name): name for name in (*required, *optional)}
        self._fewest_missing = list(required)
        self._last: tuple[dict[str, int], int] | None = None
        self.headerless: dict[str, list[tuple[int, list[str]]]] = {}

    def rows_below(self, rows: _Cells, sheet: str) -> Iterator[Row] | None:
        """A sheet with no header goes on from the one before, if it fills the same columns."""
        above = []
        for line, cells in islice(rows, _HEADER_WITHIN_ROWS):
            if cells and (positions := self._header(cells, Row(sheet, line, {}))):
                self._last = positions, len(cells)
                return self._body(rows, sheet, *self._last)
            above.append((line, cells))
        filled = [(line, cells) for line, cells in above if cells and any(cells)]
        first = next((cells for _, cells in filled if self._last and self._fills(cells, self._last[0])), None)
        # Under a header of its own that is not understood, the same columns may mean something else.
        if self._last and first and heading(self._required[0]) not in map(heading, first):
            return self._body(chain(above, rows), sheet, *self._last)
        if filled:
            self.headerless[sheet] = filled
        return None

    def no_header(self) -> InputError:
        if len(self._fewest_missing) <= len(self._required) / 2:
            return NoHeaderError(self.path, f"the header has no column named {' or '.join(self._fewest_missing)}")
        return NoHeaderError(self.path, f"is not a CSV or xlsx table with the columns {', '.join(self._required)}")

    def _is_of_another_kind(self, positions: dict[str, int]) -> bool:
        """There an empty cell is a value that is lost. In the usual kind, a row that lacks one is refused anyway."""
        return not positions.keys() >= set(self._required)

    def _fills(self, cells: list[str], positions: dict[str, int]) -> bool:
        needed = [positions[name] for name in self._required if name in positions]
        is_as_wide = sum(map(bool, cells)) > len(positions) / 2
        return is_as_wide and all(position < len(cells) and cells[position] for position in needed)

    def _header(self, cells: list[str], row: Row) -> dict[str, int] | None:
        names = [self._columns.get(heading(cell)) for cell in cells]
        if missing := [name for name in self._required if name not in names]:
            self._fewest_missing = min(self._fewest_missing, missing, key=len)
            return self._other(cells) if self._other else None
        if twice := [name for name in names if name and names.count(name) > 1]:
            raise InputError(self.path, f"{row.place}: two columns are named {twice[0]}; remove one")
        return {name: position for position, name in enumerate(names) if name}

    def _body(self, rows: _Cells, sheet: str, positions: dict[str, int], width: int) -> Iterator[Row]:
        absent = dict.fromkeys(self._columns.values(), "")
        first = heading(self._required[0])
        spellings = {first, first.upper(), first.capitalize()}
        for line, raw in rows:
            if raw is None:
                yield Row(sheet, line, dict(absent), "a quotation mark is opened and never closed")
                continue
            whole = "\t".join(raw)
            is_plain = not sheet and not _NEEDS_CARE.search(whole)  # nearly every row of a large file
            cells = list(map(str.strip if is_plain else _trimmed, raw))
            is_like_header = not spellings.isdisjoint(cells) if is_plain else first in map(str.lower, cells)
            if is_like_header and (repeated := self._header(cells, Row(sheet, line, {}))):
                positions, width = repeated, len(cells)
                continue
            count = len(cells)
            named = absent.copy()
            for name, position in positions.items():
                named[name] = cells[position] if position < count else ""
            if any(named.values()) and (is_plain or not _is_comment(cells)):
                misfit = "" if sheet or count == width else _misfit(cells, width, max(positions.values()))
                if sheet and self._is_of_another_kind(positions) and MergedAcross in map(type, named.values()):
                    misfit = "a value is merged across several columns; unmerge it, and give each column its own"
                yield Row(sheet, line, named, misfit or ("" if is_plain else _unreadable(named.values())))


def heading(cell: str) -> str:
    return "".join(filter(str.isalnum, cell.lower()))


def _trimmed(cell: str) -> str:
    """Without the padding, and the guards that keep a spreadsheet from taking text for a number."""
    text = (cell if cell.isascii() else unicodedata.normalize("NFC", cell).translate(_AS_TYPED)).strip()
    if text.startswith('="') and text.endswith('"') and text.count('"') == 2:
        return text[2:-1].strip()
    if text[:1] == "'" and text[1:2] in _GUARDED:
        return _MeantAsText(text[1:])
    if text.startswith("'"):
        return (text[1:-1] if text.endswith("'") and text.count("'") == 2 else text[1:]).strip()
    return cell if text == cell else text  # an untouched cell keeps its type, such as StoredNumber


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("# ") and not any(cells[1:])


def _misfit(cells: list[str], width: int, last_needed: int) -> str:
    if any(cells[width:]):
        tail = quoted(" | ".join(cells[width - 1 :]))
        return f"there are more cells than columns, ending in {tail}; put quotes round a value that holds the separator"
    if len(cells) <= last_needed:
        return f"the row stops at {quoted(cells[-1])}, after {len(cells)} of {width} columns"
    return ""


def _unreadable(cells: Iterable[str]) -> str:
    for cell in cells:
        if isinstance(cell, UncalculatedFormula):
            return f"the formula {quoted(cell)} has no saved result; open the workbook and save it again"
        if _CONTROL.search(cell):
            return f"{quoted(cell)} has a control character; type it again"
        if UNDECODED in cell:
            return f"{quoted(cell)} has a character in an unknown encoding; save the file as CSV UTF-8"
        if cell.startswith("#") and not isinstance(cell, _MeantAsText) and _SPREADSHEET_ERROR.fullmatch(cell):
            return f"{quoted(cell)} is a spreadsheet's error mark, not a value"
    return ""


def quoted(cell: str) -> str:
    """A cell as a message shows it: short, and without characters that would act on a terminal."""
    shown = "".join(character if character.isprintable() else " " for character in cell[:60])
    return f'"{shown}..."' if len(cell) > 60 else f'"{shown}"'
