"""Writes a year's records, or its changes, as CSV, xlsx or JSON."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import IO

from eiq.reconcile.records import Key
from eiq.workspace.inventories import full_records
from eiq.workspace.models import Inventory, Packet, Record

FORMATS = ("csv", "xlsx", "json")
_CHANGE = ("last_year", "source", "read_as", "file", "page", "reviewer")
_ROWS_TO_A_SHEET = 1_000_000


def export(stream: IO[bytes], form: str, year: int, unconfirmed: bool = False, changes: bool = False) -> int:
    """Gives the number of rows."""
    columns = ("rn", "year", *Key._fields, "value", *((*_CHANGE, "confirmed_by") if changes else ()))
    count = 0

    def rows() -> Iterator[Sequence[str]]:
        nonlocal count
        for rn, confirmed_by, record in _records(year, unconfirmed):
            row = (rn, str(year), *record.key, record.value)
            if record.change if changes else record.value:
                count += 1
                yield (
                    (*row, *(record.change[name] for name in _CHANGE), confirmed_by)
                    if changes and record.change
                    else row
                )

    {"csv": _csv, "xlsx": _xlsx, "json": _json}[form](stream, columns, rows())
    return count


def _records(year: int, unconfirmed: bool) -> Iterator[tuple[str, str, Record]]:
    inventories = {inventory.rn: inventory for inventory in Inventory.objects.filter(year=year)}
    waiting = Packet.objects.filter(year=year).exclude(state=Packet.State.CONFIRMED) if unconfirmed else ()
    packets = {packet.rn: packet for packet in waiting}
    for rn in sorted({*inventories, *packets}):
        if rn in packets:
            yield from ((rn, "", record) for record in full_records(packets[rn]))
        else:
            inventory = inventories[rn]
            yield from ((rn, inventory.confirmed_by, record) for record in inventory.records.order_by("pk").iterator())


def _csv(stream: IO[bytes], columns: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    text = io.TextIOWrapper(stream, "utf-8", newline="")
    writer = csv.writer(text)
    writer.writerow(columns)
    writer.writerows([_guarded(cell) for cell in row] for row in rows)
    text.detach()


def _guarded(cell: str) -> str:
    """An apostrophe keeps a spreadsheet from running text as a formula. Loading takes it off again."""
    is_formula = cell.startswith(("=", "+", "-", "@")) and not re.fullmatch(r"-[\d.]+", cell)
    return f"'{cell}" if is_formula or cell.startswith(("'", "#")) else cell


def _xlsx(stream: IO[bytes], columns: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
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
    book.save(stream)


def _json(stream: IO[bytes], columns: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    stream.write(b"[")
    for index, row in enumerate(rows):
        stream.write((b",\n" if index else b"\n") + json.dumps(dict(zip(columns, row, strict=True))).encode())
    stream.write(b"\n]\n")
