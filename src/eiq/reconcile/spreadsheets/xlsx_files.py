"""Turns the sheets of an xlsx workbook into rows of text."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from io import BytesIO
from itertools import islice
from pathlib import Path
from typing import Any

from eiq.errors import InputError

MAX_UNPACKED_BYTES = 200_000_000
_ROWS_IN_A_SHEET = 1_048_576
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|\\.')


class StoredNumber(str):
    """A cell that the workbook holds as a number, so its point is a decimal point in any locale."""


class StoredDate(str):
    """A cell that the workbook holds as a date."""


class UncalculatedFormula(str):
    """A formula that was saved without its result."""


class Workbook:
    def __init__(self, path: Path, data: bytes) -> None:
        self._path = path
        self._data = data
        self._formulas = self._open(results=False)
        self._results: Any = None
        self.day_zero: date = self._formulas.epoch.date()

    def sheet_names(self) -> list[str]:
        return [sheet.title for sheet in self._formulas.worksheets if sheet.sheet_state == "visible"]

    def rows(self, sheet: str) -> Iterator[tuple[int, list[str]]]:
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
            with zipfile.ZipFile(BytesIO(self._data)) as archive:
                unpacked = sum(member.file_size for member in archive.infolist())
            if unpacked <= MAX_UNPACKED_BYTES:
                with warnings.catch_warnings(action="ignore"):
                    return openpyxl.load_workbook(BytesIO(self._data), read_only=True, data_only=results)
        except Exception as error:  # openpyxl lets through whatever its zip and XML readers raise
            raise self._damaged() from error
        raise InputError(self._path, f"unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB; split it into parts")

    def _cells(self, workbook: Any, name: str) -> Iterator[tuple[int, Any]]:
        try:
            sheet = workbook[name]
            sheet.reset_dimensions()  # some programs state a smaller size than they write
            rows = enumerate(islice(sheet.iter_rows(), _ROWS_IN_A_SHEET), 1)
            while True:
                with warnings.catch_warnings(action="ignore"):
                    row = next(rows, None)
                if row is None:
                    return
                yield row
        except Exception as error:
            raise self._damaged() from error

    def _damaged(self) -> InputError:
        return InputError(self._path, "is damaged, or is not an xlsx workbook; save it again as xlsx or CSV")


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
    return str(value)


def _number(value: float, number_format: str) -> str:
    number = Decimal(f"{value:.15g}")  # all the digits that a spreadsheet keeps; the rest is binary noise
    if "%" in _LITERAL_IN_FORMAT.sub("", number_format):
        return StoredNumber(f"{number.scaleb(2):f}%")
    shown_digits = len(number_format) if set(number_format) == {"0"} else 0
    return StoredNumber(f"{number:f}".zfill(shown_digits))
