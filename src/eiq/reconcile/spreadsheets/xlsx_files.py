"""Turns the sheets of an xlsx workbook into rows of text."""

import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import IO, Any

from eiq.errors import InputError
from eiq.reconcile.spreadsheets.csv_files import UNDECODED

MAX_UNPACKED_BYTES = 5_000_000_000
_MOST_HELD_BYTES = 200_000_000
"""Of all but the sheets, which are read a row at a time."""
_MOST_SHRUNK = 200
_STRICT = b"purl.oclc.org/ooxml"
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell [^>]*?ref="([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)"')
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_ROWS_IN_A_SHEET = 1_048_576
_ROWS_AT_ONCE, _MOST_COLUMNS_MERGED = 100, 100
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|\\.')


class StoredNumber(str):
    """A cell that the workbook holds as a number, so its point is a decimal point in any locale."""


class StoredDate(str):
    """A cell that the workbook holds as a date."""


class MergedAcross(str):
    """An empty cell that a value to its left is merged over."""


class UncalculatedFormula(str):
    """A formula that was saved without its result."""


class Workbook:
    def __init__(self, path: Path, file: IO[bytes]) -> None:
        self._path = path
        self._file = file
        self._formulas = self._open(results=False)
        self._results: Any = None
        self.day_zero: date = self._formulas.epoch.date()

    def sheet_names(self, hidden: bool = False) -> list[str]:
        return [sheet.title for sheet in self._formulas.worksheets if (sheet.sheet_state != "visible") == hidden]

    def rows(self, sheet: str) -> Iterator[tuple[int, list[str]]]:
        """A value that is merged down a column stands in each of its rows."""
        ends, running = self._merged_down(sheet), dict[int, tuple[int, str]]()
        for line, cells in self._as_stored(sheet):
            running = {column: own for column, own in running.items() if own[0] >= line}
            cells += [""] * (max(running, default=-1) + 1 - len(cells))
            for column, (_, text) in running.items():
                cells[column] = text
            for column, last_column, end in ends.get(line, ()):
                if column < len(cells) and cells[column]:
                    covered = range(column + 1, min(last_column, column + _MOST_COLUMNS_MERGED) + 1)
                    running |= {column: (end, cells[column])} | dict.fromkeys(covered, (end, MergedAcross()))
                    cells[column + 1 : covered.stop] = [MergedAcross()] * len(covered)
            yield line, cells

    def _merged_down(self, sheet: str) -> dict[int, list[tuple[int, int, int]]]:
        """By first line: first and last column, and last line. They come after the rows, which openpyxl streams."""
        from openpyxl.utils import column_index_from_string

        ends, tail = defaultdict(list), b""
        try:
            with self._formulas[sheet]._get_source() as source:
                while piece := source.read(1 << 20):
                    for left, first, right, last in _MERGED.findall(tail + piece) if b"mergeC" in tail + piece else ():
                        start, end = (column_index_from_string(each.decode()) - 1 for each in (left, right))
                        ends[int(first)].append((start, end, int(last)))
                    tail = piece[-100:]
        except Exception as error:
            raise self._damaged() from error
        return ends

    def _as_stored(self, sheet: str) -> Iterator[tuple[int, list[str]]]:
        results = self._result_rows(sheet)
        for line, cells in self._cells(self._formulas, sheet):
            if any(cell.data_type == "f" for cell in cells):
                calculated = next(row for number, row in results if number == line)
                yield line, [_result(cell, result) for cell, result in zip(cells, calculated, strict=True)]
            else:
                yield line, [_text(cell) for cell in cells]

    def _result_rows(self, sheet: str) -> Iterator[tuple[int, Any]]:
        # openpyxl gives formulas or their results, never both. Only a workbook with formulas is read twice.
        self._results = self._results or self._open(results=True)
        yield from self._cells(self._results, sheet)

    def _open(self, results: bool) -> Any:
        import openpyxl

        try:
            archive = zipfile.ZipFile(self._file)
            if not (cause := _too_much_or_strict(archive)):
                with warnings.catch_warnings(action="ignore"):
                    return openpyxl.load_workbook(self._file, read_only=True, data_only=results)
        except Exception as error:  # openpyxl lets through whatever its zip and XML readers raise
            raise self._damaged() from error
        raise InputError(self._path, cause)

    def _cells(self, workbook: Any, name: str) -> Iterator[tuple[int, Any]]:
        try:
            sheet = workbook[name]
            sheet.reset_dimensions()  # some programs state a smaller size than they write
            rows = enumerate(islice(sheet.iter_rows(), _ROWS_IN_A_SHEET), 1)
            while True:
                with warnings.catch_warnings(action="ignore"):
                    some = list(islice(rows, _ROWS_AT_ONCE))
                if not some:
                    return
                yield from some
        except Exception as error:
            raise self._damaged() from error

    def _damaged(self) -> InputError:
        return InputError(self._path, "is damaged, or is not an xlsx workbook; save it again as xlsx or CSV")


def _too_much_or_strict(archive: zipfile.ZipFile) -> str:
    members = archive.infolist()
    held = sum(member.file_size for member in members if "worksheets/" not in member.filename)
    packed = sum(member.compress_size for member in members)
    most = min(MAX_UNPACKED_BYTES, max(_MOST_HELD_BYTES, _MOST_SHRUNK * packed))
    for size, limit in ((sum(member.file_size for member in members), most), (held, _MOST_HELD_BYTES)):
        if size > limit:
            return f"unpacks to more than {limit // 10**6:,} MB; save it as CSV, or split it into parts"
    if "_rels/.rels" in archive.namelist() and _STRICT in archive.read("_rels/.rels"):
        return "is a Strict Open XML workbook; save it as an ordinary Excel Workbook (.xlsx), or as CSV"
    return ""


def _result(cell: Any, result: Any) -> str:
    if cell.data_type == "f" and result.value is None and result.data_type == "n":
        return UncalculatedFormula(cell.value if isinstance(cell.value, str) else "=")
    return _text(result)


def _text(cell: Any) -> str:
    value = cell.value
    match value:
        case None:
            return ""
        case bool():
            return str(value).upper()
        case int() | float():
            return _number(value, cell.number_format or "")
        case datetime() if value.time() == time():
            return StoredDate(value.date().isoformat())
        case date():
            return StoredDate(value)
        case timedelta():
            return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    text = str(value)
    return _ESCAPE.sub(_unescaped, text) if "_x" in text else text


def _unescaped(escape: re.Match[str]) -> str:
    code = int(escape[1], 16)
    return UNDECODED if 0xD800 <= code <= 0xDFFF else chr(code)


def _number(value: float, number_format: str) -> str:
    number = Decimal(f"{value:.15g}")  # all the digits that a spreadsheet keeps; the rest is binary noise
    if "%" in _LITERAL_IN_FORMAT.sub("", number_format):
        return StoredNumber(f"{number.scaleb(2):f}%")
    shown_digits = len(number_format) if set(number_format) == {"0"} else 0
    return StoredNumber(f"{number:f}".zfill(shown_digits))
