"""Reads one page. The order of the stages is written here and nowhere else."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from eiq.extract.added_rows import mark_replaced, take_added_rows
from eiq.extract.assignment import assign, typed_into_blanks
from eiq.extract.cells import read_words
from eiq.extract.files.source_page import SourcePage
from eiq.extract.filled.reading import read_filled
from eiq.extract.geometry import around
from eiq.extract.groups import read_rows, read_strays
from eiq.extract.labels import part_fused_labels
from eiq.extract.notes import take_notes
from eiq.extract.other_pages import not_a_form
from eiq.extract.placement import Placement, place
from eiq.extract.readings import PageEnd, PageReading, Stray, page_number
from eiq.extract.recognition.recognisers import Recognisers
from eiq.extract.rubber_stamps import lift_stamps
from eiq.extract.separation import blobs
from eiq.extract.sheet import Mark, Sheet, Word
from eiq.extract.slots import Row
from eiq.extract.stamps import take_printed_stamps
from eiq.extract.strikes import apply_strikes
from eiq.extract.survey import survey
from eiq.layouts.blanks import Blank
from eiq.layouts.kinds import KINDS
from eiq.layouts.loading import Form, load_blanks

_ENOUGH_OF_A_FORM = 4
_MOST_UNPLACED_NUMBERS = 4


@dataclass(frozen=True)
class Hints:
    """What is known of a page from outside it."""

    before: PageReading | None = None
    """The form page that precedes it."""
    quarter_turns: int | None = None
    form: str = ""
    section: str = ""


def read_page(
    page: SourcePage,
    forms: list[Form],
    hints: Hints,
    recognisers: Recognisers,
    blanks: Callable[[], list[Blank]] = load_blanks,
) -> PageReading:
    """`blanks` is called only for a page that lacks a printout's title, as most do not."""
    sheet = survey(page, recognisers, hints.quarter_turns)
    stamps, clean = lift_stamps(page, sheet, recognisers)
    if stamps:
        page, sheet = clean, survey(clean, recognisers, hints.quarter_turns)
    words = [(word.text, sheet.on_page(word.box)) for line in sheet.lines for word in line.words]
    stamps += take_printed_stamps(sheet)
    reading = _read_sheet(page, sheet, forms, hints, recognisers, blanks)
    reading.words, reading.stamps = words, sorted({*stamps, *reading.stamps})
    if stamps and reading.kind == "blank":
        reading.kind = "attachment"
    return reading


def _read_sheet(
    page: SourcePage,
    sheet: Sheet,
    forms: list[Form],
    hints: Hints,
    recognisers: Recognisers,
    blanks: Callable[[], list[Blank]],
) -> PageReading:
    part_fused_labels(sheet, (wording for form in forms for wording in form.wordings))
    placement, before = _placed(sheet, forms, hints)
    if all(form.name != hints.form for form in forms) and (hints.form or not _has_a_printouts_head(placement)):
        known = blanks()
        named = [blank for blank in known if blank.form == hints.form]
        if filled := read_filled(page, sheet, named or known, recognisers, forced=bool(named)):
            return filled
    alone = before is None or before.wants_page_before
    if not hints.form and not _is_form(placement):
        reading = not_a_form(placement, sheet, recognisers)
        numbers = _numbers(word for line in sheet.lines for word in line.words)
        reading.wants_page_before = alone and (reading.kind == "unreadable" or len(numbers) > _MOST_UNPLACED_NUMBERS)
        return reading

    marks = list(sheet.marks)
    notes = take_notes(placement, marks, sheet, recognisers)
    rows, unplaced = _fill(placement, marks, sheet)

    reading = PageReading(kind="form", form=placement.form.name, problems=placement.problems, rotation=sheet.rotation)
    keys = read_rows(rows + notes, before.end.keys if before else {}, reading, sheet, recognisers)
    reading.sections = list(dict.fromkeys(row.section.section for row in rows if not row.section.every_page))
    reading.strays += read_strays(marks, sheet, recognisers)
    reading.strays += [Stray(text=note.text, box=sheet.on_page(note.box)) for note in sheet.notes]
    reading.end = placement.end.model_copy(update={"keys": keys})
    if _fits_no_field(unplaced, placement):
        reading.problems.append("It has printed numbers that fit no field.")
    unowned = any(name not in group.keys for group in reading.groups for name in group.identified_by)
    loose = _under_no_section([*(word for word in unplaced if len(word.text) > 1), *marks], placement)
    reading.wants_page_before = alone and bool(unowned or reading.problems or loose)
    return reading


def _placed(sheet: Sheet, forms: list[Form], hints: Hints) -> tuple[Placement, PageReading | None]:
    """The form that fits best, and the page before if this one can follow it."""

    def best(before: PageReading | None) -> Placement:
        placements = (
            place(form, sheet, before.end if before and before.form == form.name else PageEnd(), hints.section)
            for form in [form for form in forms if form.name == hints.form] or forms
        )
        return max(placements, key=lambda placement: placement.evidence + placement.titled)

    placement = best(hints.before)
    if hints.before and hints.before.number and (slot := placement.key_slots.get("page")):
        number = page_number(read_words(slot.words, KINDS["text"], sheet, None))
        if number and number != hints.before.number + 1:
            return best(None), None
    return placement, hints.before


def _has_a_printouts_head(placement: Placement) -> bool:
    return placement.titled or {"rn", "year", "page"} <= placement.key_slots.keys()


def _is_form(placement: Placement) -> bool:
    written_rows = placement.titled and any(placed.tables for placed in placement.blocks)
    return written_rows or placement.evidence >= (1 if placement.titled else _ENOUGH_OF_A_FORM)


def _fill(placement: Placement, marks: list[Mark], sheet: Sheet) -> tuple[list[Row], list[Word]]:
    """Puts marks into slots, leaving the strays in `marks`. Gives all rows in order, and the unexplained print."""
    rows: list[Row] = []
    tables = []
    for placed in placement.blocks:
        rows += placed.rows + placed.table_rows
        for grids in placed.tables:
            added = [row for grid in grids for row in take_added_rows(grid, marks, placement.taken, sheet)]
            rows += added + [row for grid in grids for row in grid.missing]
            tables.append((grids, added))
    slots = [slot for row in rows for slot in row.slots]
    unplaced = typed_into_blanks(slots, placement.taken, marks, sheet)
    apply_strikes(slots, marks, sheet)
    strays = assign(marks, slots, sheet)
    for grids, added in tables:
        mark_replaced(grids, added)
    replaced = [around(slot.print_box or slot.box for slot in row.slots) for row in rows if row.replaced]
    marks[:] = [mark for mark in strays if mark.layer != "strike" or not any(map(mark.box.touches, replaced))]
    marks[:] = [mark for mark in marks if not _is_a_printed_character(mark, sheet)]
    return rows, unplaced


def _is_a_printed_character(mark: Mark, sheet: Sheet) -> bool:
    """A row of hyphens, or a bracket or slash at the end of a word, which the separator took for pen."""
    if mark.mask is not None and mark.box.height < 9 and mark.box.width < 3 * sheet.text_height:
        return len(blobs(mark.mask.astype("uint8"))) >= 3
    box = mark.box.grown(-4, -4) if mark.layer == "ring" else mark.box
    if mark.word or box.width > 0.7 * sheet.text_height or box.height > 1.5 * sheet.text_height:
        return False
    words = (word.box for line in sheet.lines for word in line.words)
    return any(word.x_overlap(box) > -0.5 * sheet.text_height and word.top < box.y < word.bottom for word in words)


def _numbers(words: Iterable[Word]) -> list[Word]:
    return [word for word in words if re.fullmatch(r"[\d.,]*\d[\d.,]*%?", word.text)]


def _under_no_section(unplaced: Sequence[Word | Mark], placement: Placement) -> bool:
    blocks = [placed.block for placed in placement.blocks if placed.block.section is None]
    return any(block.top < each.box.y < block.bottom for each in unplaced for block in blocks)


def _fits_no_field(unplaced: list[Word], placement: Placement) -> bool:
    # Above the first heading, even one number may be the last row of the page before's table.
    lost_row = placement.titled and _under_no_section(_numbers(unplaced), placement)
    return lost_row or sum(len(word.text) > 3 for word in _numbers(unplaced)) > _MOST_UNPLACED_NUMBERS
