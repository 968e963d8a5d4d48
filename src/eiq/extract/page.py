"""Reads one page. The order of the stages is written here and nowhere else."""

import re
from dataclasses import dataclass, field

from eiq.extract.added_rows import mark_replaced, take_added_rows
from eiq.extract.assignment import assign
from eiq.extract.cells import read_cell, read_words, text_of
from eiq.extract.geometry import around
from eiq.extract.notes import take_note
from eiq.extract.pen import runs
from eiq.extract.placement import OpenEnd, Placement, place
from eiq.extract.readings import Cell, Group, PageReading, Stray
from eiq.extract.recognisers import Recognisers
from eiq.extract.sheet import Mark, Sheet, Word
from eiq.extract.slots import Row, Slot
from eiq.extract.source_page import SourcePage
from eiq.extract.strikes import apply_strikes
from eiq.extract.survey import survey
from eiq.layouts.kinds import KINDS
from eiq.layouts.loading import Form

_ENOUGH_OF_A_FORM = 4
_MOST_UNPLACED_NUMBERS = 4
_PAGE_KEYS = ("rn", "year", "page")


@dataclass(frozen=True)
class Carry:
    """What a page hands to the next one of its file."""

    end: OpenEnd = OpenEnd()
    keys: dict[str, Cell] = field(default_factory=dict)
    number: int | None = None


def read_page(page: SourcePage, forms: list[Form], carry: Carry, recognisers: Recognisers) -> tuple[PageReading, Carry]:
    sheet = survey(page, recognisers)
    placement = _best_placement(forms, sheet, carry.end)
    number = _printed_number(placement, sheet)
    if number and carry.number and number != carry.number + 1:
        carry = Carry()
        placement = _best_placement(forms, sheet, carry.end)
    if not _is_form(placement):
        return _not_a_form(placement, sheet, recognisers), carry

    marks = list(sheet.marks)
    notes = [
        row
        for section in placement.form.running
        for note in section.notes
        if (row := take_note(section, note, marks, sheet, recognisers))
    ]
    added = {
        id(grids): [r for grid in grids for r in take_added_rows(grid, marks, sheet)]
        for b in placement.blocks
        for grids in b.tables
    }
    slots = [slot for row in placement.rows for slot in row.slots]
    unplaced = _typed_into_blanks(placement, slots, sheet)
    apply_strikes(slots, marks, sheet)
    strays = assign(marks, slots + [slot for rows in added.values() for row in rows for slot in row.slots], sheet)

    rows = []
    for placed in placement.blocks:
        rows += placed.rows + placed.table_rows
        for grids in placed.tables:
            mark_replaced(grids, added[id(grids)])
            rows += added[id(grids)] + [row for grid in grids for row in grid.missing]
    strays = [mark for mark in strays if not _strikes_a_replaced_row(mark, rows)]
    reading = PageReading(kind="form", form=placement.form.name, problems=placement.problems, rotation=sheet.rotation)
    keys = _read_rows(rows + notes, dict(carry.keys), reading, sheet, recognisers)
    reading.sections = list(dict.fromkeys(row.section.section for row in rows if not row.section.every_page))
    reading.strays = _strays(strays, sheet, recognisers)
    if sum(bool(re.fullmatch(r"[\d.,%]{4,}", word.text)) for word in unplaced) > _MOST_UNPLACED_NUMBERS:
        reading.problems.append("It has printed numbers that fit no field.")
    return reading, Carry(placement.end, keys, number)


def _best_placement(forms: list[Form], sheet: Sheet, before: OpenEnd) -> Placement:
    return max((place(form, sheet, before) for form in forms), key=lambda placed: placed.evidence + placed.titled)


def _key_slots(placement: Placement) -> dict[str, Slot]:
    return {
        slot.spec.key: slot
        for row in placement.rows
        for slot in row.slots
        if slot.spec.key in _PAGE_KEYS and slot.words
    }


def _printed_number(placement: Placement, sheet: Sheet) -> int | None:
    slot = _key_slots(placement).get("page")
    reading = read_words(slot.words[:1], KINDS["count"], sheet, None) if slot else None
    return int(reading.best) if reading and reading.confidence > 0.95 else None


def _is_form(placement: Placement) -> bool:
    written_rows = placement.titled and any(placed.tables for placed in placement.blocks)
    return written_rows or placement.evidence >= (1 if placement.titled else _ENOUGH_OF_A_FORM)


def _not_a_form(placement: Placement, sheet: Sheet, recognisers: Recognisers) -> PageReading:
    words = [word for line in sheet.lines for word in line.words]
    legible = sum(word.sureness > 0.7 and len(word.text) > 1 for word in words)
    keys = _key_slots(placement)
    header = {name: read_cell(slot, sheet, recognisers) for name, slot in keys.items()}
    pen = sum(mark.area for mark in sheet.marks) + int(sheet.strikes.sum())
    problem = ""
    if (placement.titled and keys) or ("rn" in keys and "year" in keys and "page" in keys) or placement.evidence > 2:
        problem = "It looks like a form, but no section of it could be read."
    elif len(words) > 10 and legible < 0.4 * len(words):
        problem = "Its print is too poor to read."
    elif legible < 10 and (pen > 150 or sheet.notes):
        problem = "It has marks, but no print to say what they are."
    if problem:
        return PageReading(kind="unreadable", header=header, problems=[problem], rotation=sheet.rotation)
    return PageReading(kind="attachment" if legible or len(words) > 3 else "blank", rotation=sheet.rotation)


def _typed_into_blanks(placement: Placement, slots: list[Slot], sheet: Sheet) -> list[Word]:
    """Print that stands on a field's blank is the filer's. Gives back the print that is left unexplained."""
    owned = placement.taken | {word for slot in slots for word in slot.words}
    unplaced = []
    for word in (word for line in sheet.lines for word in line.words if word not in owned):
        places = (slot for slot in slots if slot.spec.field and (slot.blank or slot.spec.printed == "nothing"))
        slot = next((s for s in places if "not-found" not in s.doubts and s.box.holds(word.box.x, word.box.y)), None)
        if slot and any(map(str.isalnum, word.text)):
            slot.marks.append(Mark(word.box, "typed", word=word))
        else:
            unplaced.append(word)
    return unplaced


def _strikes_a_replaced_row(mark: Mark, rows: list[Row]) -> bool:
    replaced = (around(slot.print_box or slot.box for slot in row.slots) for row in rows if row.replaced)
    return mark.layer == "strike" and any(box.touches(mark.box) for box in replaced)


def _read_rows(
    rows: list[Row], keys: dict[str, Cell], page: PageReading, sheet: Sheet, recognisers: Recognisers
) -> dict[str, Cell]:
    """Fills in the page's header and groups. `keys` are the FIN, EPN and CIN in force; so are those given back."""
    for row in rows:
        own: dict[str, Cell] = {}
        cells = []
        for slot in row.slots:
            name = slot.spec.key
            if not slot.is_read or (row.added and not name and not slot.marks and not slot.doubts and not slot.given):
                continue
            cell = read_cell(slot, sheet, recognisers)
            if not name:
                cells.append(cell)
            elif name in _PAGE_KEYS:
                page.header.setdefault(name, cell)
            elif name in ("fin", "epn", "cin"):
                keys[name] = cell
            else:
                own[name] = cell
        if cells or row.added:
            own |= {name: keys[name] for name in row.identified_by if name in keys}
            about = {"section": row.section.section, "record": row.record, "identified_by": row.identified_by}
            page.groups.append(
                Group(**about, keys=own, cells=cells, item=row.item, added=row.added, replaced=row.replaced)
            )
    return keys


def _strays(marks: list[Mark], sheet: Sheet, recognisers: Recognisers) -> list[Stray]:
    strays = [
        Stray(text=text_of(run, sheet, recognisers), box=sheet.on_page(around(mark.box for mark in run)))
        for run in runs(marks, 2 * sheet.hand_height)
    ]
    return strays + [Stray(text=note.text, box=sheet.on_page(note.box)) for note in sheet.notes]
