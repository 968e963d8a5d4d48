"""Writes rows of text as CSV, xlsx or JSON, a few at a time."""

import csv
import io
import json
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from itertools import chain, count, islice
from pathlib import Path
from typing import Any, NamedTuple

from eiq.layouts.kinds import KINDS
from eiq.workspace.opening.runs import this_run

FORMATS = ("csv", "xlsx", "json")
LONGEST_CELL = 32_767

_CUT = " [cut: too long for a spreadsheet]"
_ROWS_TO_A_SHEET = 1_000_000
_ROWS_TO_A_CHUNK = 2000
_MAY_NEED_A_GUARD = re.compile(r"""[,"\n][=+\-@'#]""")
_NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?")


class Sheet(NamedTuple):
    name: str
    columns: Sequence[str]
    rows: Iterator[Sequence[str]]


class Figure(str):
    """A number, for a workbook with typed cells."""


class Day(str):
    """A date, likewise."""


def as_csv(columns: Sequence[str], rows: Iterator[Sequence[str]]) -> Iterator[bytes]:
    part = [columns]
    while part:
        text = io.StringIO()
        csv.writer(text).writerows(part)
        if _MAY_NEED_A_GUARD.search("\n" + text.getvalue()):  # hardly any part does, and a look at each cell is slow
            csv.writer(text := io.StringIO()).writerows(map(_guarded, row) for row in part)
        yield text.getvalue().encode()
        part = list(islice(rows, _ROWS_TO_A_CHUNK))


def _guarded(cell: str) -> str:
    """An apostrophe keeps a spreadsheet from running text as a formula. Loading takes it off again."""
    is_formula = cell.startswith(("=", "+", "-", "@")) and not re.fullmatch(r"-[\d.]+", cell)
    return f"'{cell}" if is_formula or cell.startswith(("'", "#")) else cell


def as_xlsx(
    sheets: Iterable[Sheet], was_cut: Callable[[Sequence[str]], None], within: Path | None = None
) -> Iterator[bytes]:
    """A workbook is a zip file, so it is made before its first byte is given: in the workspace, unless told where."""
    from xlsxwriter import Workbook

    with tempfile.TemporaryDirectory(dir=within or this_run()) as scratch, tempfile.TemporaryFile(dir=scratch) as file:
        book = Workbook(file, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        text, day = book.add_format({"num_format": "@"}), book.add_format({"num_format": "yyyy-mm-dd"})

        def add(sheet: Any, line: int, cells: Sequence[str]) -> None:
            for column, cell in enumerate(cells):
                if type(cell) is Figure and len(cell) < 16 and _NUMBER.fullmatch(cell):
                    sheet.write_number(line, column, float(cell))
                elif type(cell) is Day and cell >= "1900" and KINDS["date"].parse(cell) == cell:
                    sheet.write_datetime(line, column, date.fromisoformat(cell), day)
                elif cell:
                    # XlsxWriter would take what lies between <r> and </r> for markup.
                    cell = f"'{cell}" if cell.startswith(("'", '="', "#", "<r>")) else cell
                    if len(cell) > LONGEST_CELL:
                        was_cut(cells)
                        cell = cell[: LONGEST_CELL - len(_CUT)] + _CUT
                    sheet.write_string(line, column, cell, text)

        for name, columns, rows in sheets:
            first = next(rows, None)
            for number in count(1):
                sheet = book.add_worksheet(name + f"{number - 1}" * (number > 1))
                sheet.freeze_panes(1, 0)
                add(sheet, 0, columns)
                for line, cells in enumerate(chain([first] if first else [], islice(rows, _ROWS_TO_A_SHEET - 1)), 1):
                    add(sheet, line, cells)
                if not (first := next(rows, None)):
                    break
        book.close()
        file.seek(0)
        yield from iter(lambda: file.read(1 << 20), b"")


def as_json(columns: Sequence[str], rows: Iterator[Sequence[str]]) -> Iterator[bytes]:
    yield b"["
    separator = "\n"
    while part := list(islice(rows, _ROWS_TO_A_CHUNK)):
        yield (separator + ",\n".join(json.dumps(dict(zip(columns, row, strict=True))) for row in part)).encode()
        separator = ",\n"
    yield b"\n]\n"
