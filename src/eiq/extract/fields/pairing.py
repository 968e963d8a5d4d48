"""Pairs one sheet with a layout. The order of the stages is written here and nowhere else."""

from collections.abc import Sequence
from dataclasses import replace

from eiq.extract.fields.meaning import signs
from eiq.extract.fields.meaning.added_rows import settle_added_rows
from eiq.extract.fields.meaning.cells import read_cell
from eiq.extract.fields.meaning.choices import read_choices
from eiq.extract.fields.meaning.disguises import unmask
from eiq.extract.fields.meaning.groups import Recorder
from eiq.extract.fields.meaning.ledger.fit import judge_the_fit
from eiq.extract.fields.meaning.ledger.loose_ink import explain_the_rest, strays
from eiq.extract.fields.meaning.ledger.places import check_slots
from eiq.extract.fields.meaning.notes import take_notes
from eiq.extract.fields.meaning.other_pages import not_a_form
from eiq.extract.fields.meaning.slips import doubt_slipped_tables
from eiq.extract.fields.placing.placing import choose
from eiq.extract.fields.scoring import plain_cases
from eiq.extract.fields.scoring.assigning import Odds, Scorer, assign_entries, assign_print, clear_offsets
from eiq.extract.fields.slots import Context, Placement
from eiq.extract.readings import PageReading, page_number
from eiq.extract.sheet import Sheet
from eiq.layouts.model import Layout

_SETTLED = 0.98
_MOST_LOOSE_FIGURES = 4


def pair(sheet: Sheet, layouts: Sequence[Layout], context: Context, scorer: Scorer) -> PageReading:
    choice = choose(layouts, sheet, context)
    page = choice.page
    left = fill(page, context, scorer)
    if context.before and not _follows(page, context.before):
        return pair(sheet, layouts, replace(context, before=None), scorer)
    reading = _read(page, left, context) if choice.is_sure else not_a_form(choice)
    reading.rotation, reading.stamps, reading.models = sheet.rotation, list(sheet.stamps), sheet.models
    reading.words = [(token.text, sheet.on_page(token.box)) for token in sheet.tokens if token.kind == "print"]
    reading.wants_page_before = _may_run_on(page, reading) and (not context.before or context.before.wants_page_before)
    return reading


def fill(page: Placement, context: Context, scorer: Scorer) -> Odds:
    """Gives each slot its print, blank, entry and marks. What is left over comes back, with its odds."""
    read_choices(page)
    take_notes(page)
    assign_print(page, context, scorer)
    plain_cases.part_typed_from_printed(page)
    left = assign_entries(page, context, scorer)
    plain_cases.take_print_left_over(page)
    plain_cases.take_wrapped_figures(page)
    plain_cases.take_stacked_figures(page)
    plain_cases.take_words_that_run_on(page)
    settle_added_rows(page)
    return left


def _read(page: Placement, left: Odds, context: Context) -> PageReading:
    layout = page.layout
    unmask(page)
    signs.mark_replaced(page)
    signs.read_lines(page)
    signs.read_remarks(page)
    signs.read_sayings(page)
    signs.note_slips(page)
    doubt_slipped_tables(page)
    check_slots(page)
    explain_the_rest(left, page)
    judge_the_fit(page)

    problems = list(dict.fromkeys(page.problems))
    reading = PageReading(kind="form", form=layout.name, problems=problems, offsets=clear_offsets(page))
    runs_on = context.before and context.before.form == layout.name and layout.is_printout
    recorder = Recorder(page, reading, dict(context.before.end.keys) if context.before and runs_on else {})
    for band in page.bands:
        recorder.band(band)
    reading.sections = list(dict.fromkeys(row.part.name for row in page.rows if not row.part.every_page))
    reading.strays = strays(page)
    reading.end = page.end.model_copy(update={"keys": recorder.keys if layout.is_printout else {}})
    is_placed = not layout.is_printout or all(slot.placed > _SETTLED for slot in page.slots if slot.ask.name)
    reading.is_settled = is_placed and not page.problems
    return reading


def _follows(page: Placement, before: PageReading) -> bool:
    slot = next((slot for slot in page.slots if slot.ask.key == "page" and slot.printed), None)
    printed = slot and read_cell(slot, page).printed
    number = printed and page_number(printed)
    return not (number and before.number) or number == before.number + 1


def _may_run_on(page: Placement, reading: PageReading) -> bool:
    """Whether it has something that the page before might explain."""
    if not page.layout.is_printout:
        return False
    loose = [token for token in page.free if token.kind != "print" or token.is_a_figure]
    names = {name for part in page.layout.parts for table in part.tables for own in table.rows.values() for name in own}
    loose += [hit.tokens[0] for hit in page.hits if hit.wording in names and page.taken.isdisjoint(hit.tokens)]
    if reading.kind != "form":
        return reading.kind == "unreadable" or len(loose) > _MOST_LOOSE_FIGURES
    unowned = any(name not in group.keys for group in reading.groups for name in group.identified_by)
    unheaded = (
        band
        for band in page.bands
        if (not band.heading and not band.grids) or (band.part and band.part.tables and not band.grids)
    )
    under_no_section = any(band.top < token.box.y < band.bottom for band in unheaded for token in loose)
    return unowned or under_no_section or bool(reading.problems)
