"""Writes a year's records, or its changes, as CSV, xlsx or JSON. No more than one site is in memory at a time."""

import csv
import io
import json
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from eiq.reconcile.records import Key
from eiq.workspace.models import Inventory, Packet, Record
from eiq.workspace.upkeep.catching_up import up_to_date
from eiq.workspace.upkeep.inventories import filing_of, full_records

FORMATS = ("csv", "xlsx", "json")
_CHANGE = ("last_year", "source", "read_as", "file", "page", "reviewer")
_STORED = (*Key._fields, "value", "confidential", "change")
_ROWS_TO_A_SHEET = 1_000_000
_ROWS_TO_A_CHUNK = 2000
_GUARDED_STARTS = frozenset("=+-@'#")


@dataclass
class Export:
    year: int
    unconfirmed: bool = False
    changes: bool = False
    confidential: bool = False
    written: int = 0
    withheld: int = 0
    """Confidential rows that were left out."""

    def chunks(self, form: str) -> Iterator[bytes]:
        columns = ["rn", "year", *Key._fields, "value"]
        columns += [*_CHANGE, "confirmed_by"] * self.changes + ["confidential"] * self.confidential
        return {"csv": _csv, "xlsx": _xlsx, "json": _json}[form](columns, self._rows())

    def _rows(self) -> Iterator[Sequence[str]]:
        year = str(self.year)
        for rn, confirmed_by, records in self._sites():
            for *key, value, confidential, change in records:
                if not (change if self.changes else value):
                    continue
                if confidential and not self.confidential:
                    self.withheld += 1
                    continue
                row = [rn, year, *key, value]
                if self.changes:
                    row += [*(change.get(name, "") for name in _CHANGE), confirmed_by]
                if self.confidential:
                    row.append("Y" if confidential else "N")
                self.written += 1
                yield row

    def _sites(self) -> Iterator[tuple[str, str, list[Any]]]:
        inventories = {inventory.rn: inventory for inventory in Inventory.objects.filter(year=self.year)}
        waiting = Packet.objects.filter(year=self.year).exclude(state=Packet.State.CONFIRMED)
        packets = dict(waiting.values_list("rn", "pk")) if self.unconfirmed else {}
        for rn in sorted({*inventories, *packets}):
            if rn in packets:
                records = full_records(filing_of(up_to_date(packets[rn])))
                yield rn, "", [[getattr(record, name) for name in _STORED] for record in records]
            else:
                stored = Record.objects.filter(inventory=inventories[rn]).order_by("pk")
                stored = stored.filter(change__isnull=False) if self.changes else stored
                yield rn, inventories[rn].confirmed_by, list(stored.values_list(*_STORED))


def _csv(columns: Sequence[str], rows: Iterator[Sequence[str]]) -> Iterator[bytes]:
    part = [columns]
    while part:
        text = io.StringIO()
        csv.writer(text).writerows([_guarded(c) if c[:1] in _GUARDED_STARTS else c for c in row] for row in part)
        yield text.getvalue().encode()
        part = list(islice(rows, _ROWS_TO_A_CHUNK))


def _guarded(cell: str) -> str:
    """An apostrophe keeps a spreadsheet from running text as a formula. Loading takes it off again."""
    is_formula = cell.startswith(("=", "+", "-", "@")) and not re.fullmatch(r"-[\d.]+", cell)
    return f"'{cell}" if is_formula or cell.startswith(("'", "#")) else cell


def _xlsx(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[bytes]:
    """A workbook is a zip file, so it is made on disk before its first byte is given."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)

    def add(cells: Sequence[str]) -> None:
        row = [WriteOnlyCell(sheet, _guarded(cell) if cell.startswith(("'", '="', "#")) else cell) for cell in cells]
        for cell in row:
            cell.data_type, cell.number_format = "s", "@"
        sheet.append(row)

    sheet = book.create_sheet("Records")
    sheet.freeze_panes = "A2"
    add(columns)
    for index, cells in enumerate(rows, 1):
        add(cells)
        if index % _ROWS_TO_A_SHEET == 0:
            sheet = book.create_sheet("Records")
            add(columns)
    with tempfile.TemporaryFile() as file:
        book.save(file)
        file.seek(0)
        yield from iter(lambda: file.read(1 << 20), b"")


def _json(columns: Sequence[str], rows: Iterator[Sequence[str]]) -> Iterator[bytes]:
    yield b"["
    separator = "\n"
    while part := list(islice(rows, _ROWS_TO_A_CHUNK)):
        yield (separator + ",\n".join(json.dumps(dict(zip(columns, row, strict=True))) for row in part)).encode()
        separator = ",\n"
    yield b"\n]\n"
