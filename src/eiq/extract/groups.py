"""Reads a page's filled slots into the plain data that is handed on."""

from eiq.extract.cells import read_cell, text_of
from eiq.extract.geometry import around
from eiq.extract.pen import runs
from eiq.extract.placement import PAGE_KEYS
from eiq.extract.readings import Cell, Group, PageReading, Stray
from eiq.extract.recognition.recognisers import Recognisers
from eiq.extract.sheet import Mark, Sheet
from eiq.extract.slots import Row
from eiq.layouts.schema import Column


def read_rows(
    rows: list[Row], keys: dict[str, Cell], page: PageReading, sheet: Sheet, recognisers: Recognisers
) -> dict[str, Cell]:
    """Fills in the page's header and groups. `keys` are the FIN, EPN and CIN in force; so are those given back."""
    keys = dict(keys)
    for row in rows:
        own: dict[str, Cell] = {}
        cells: list[Cell] = []
        _doubt_a_gap(row)
        shifted = False
        for slot in row.slots:
            name = slot.spec.key
            # Two values in one column of an added row: the rest may each belong a column further on.
            shifted = row.added and bool(cells) and (shifted or "two-values" in cells[-1].doubts)
            if shifted and slot.spec.field and cells[-1].written and "which-field" not in slot.doubts:
                slot.doubts.append("which-field")
            if row.added and not slot.marks and isinstance(slot.spec, Column) and slot.spec.needed_in_added_rows:
                slot.doubts += ["not-found"] * any(other.marks for other in row.slots if other.spec.field)
            if not slot.is_read or (row.added and not (name or slot.marks or slot.doubts or slot.given)):
                continue
            cell = read_cell(slot, sheet, recognisers)
            if not name:
                cells.append(cell)
            elif name in PAGE_KEYS:
                page.header.setdefault(name, cell)
            elif name in ("fin", "epn", "cin"):
                keys[name] = cell
            else:
                own[name] = cell
        if cells:
            own |= {name: keys[name] for name in row.identified_by if name in keys}
            page.groups.append(
                Group(
                    section=row.section.section,
                    record=row.record,
                    identified_by=row.identified_by,
                    keys=own,
                    cells=cells,
                    item=row.item,
                    added=row.added,
                    replaced=row.replaced,
                )
            )
        elif row.added:  # it was begun, and has no value
            page.strays += read_strays([m for slot in row.slots for m in slot.marks], sheet, recognisers)
    return keys


def _doubt_a_gap(row: Row) -> None:
    """Small writing on a rule can vanish with it. A filer seldom leaves just one of a row's blanks empty."""
    blanks = [slot for slot in row.slots if slot.spec.field]
    unprinted = all(isinstance(slot.spec, Column) and slot.spec.printed == "nothing" for slot in blanks)
    if row.added or len(blanks) < 3 or not unprinted:
        return
    empty = [slot for slot in blanks if not slot.marks and not slot.words]
    if len(empty) == 1 and not empty[0].doubts and not empty[0].dash:
        empty[0].doubts.append("not-found")


def read_strays(marks: list[Mark], sheet: Sheet, recognisers: Recognisers) -> list[Stray]:
    return [
        Stray(text=text_of(run, sheet, recognisers), box=sheet.on_page(around(mark.box for mark in run)))
        for run in runs(marks, 2 * sheet.hand_height)
    ]
