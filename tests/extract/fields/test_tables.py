"""Tables whose headings, blanks or figures do not stand where they help."""

from dataclasses import replace

import pytest

from eiq.extract.fields.meaning.slips import doubt_slipped_tables
from eiq.extract.fields.placing.placing import choose
from eiq.extract.fields.scoring.stacked_blanks import settle_stacked_blanks
from eiq.extract.fields.slots import Context, Ruling
from eiq.extract.geometry import Box
from eiq.extract.sheet import Token
from eiq.layouts.loading import load_layouts
from tests.extract.fields.test_oddities import as_read, swapped
from tests.extract.fields.test_pairing import paired, without


def table_of(record, sheets):
    pages = (choose(load_layouts(), sheet, Context()).page for sheet in sheets)
    return next(
        (page, grid)
        for page in pages
        for band in page.bands
        for grid in band.grids
        if (grid.table.record or band.part.record) == record
    )


def test_a_table_whose_headings_are_written_over_is_not_lost_in_silence(unruled):
    page, grid = table_of("factor", unruled)
    headings = [token.text for token in page.sheet.tokens if any(box.touches(token.box) for box in grid.headings)]
    assert not paired(page.sheet).problems
    assert "Its table was not found." in paired(without(page.sheet, *headings)).problems


def test_blanks_that_stand_far_to_the_right_of_their_headings_are_in_their_own_columns(unruled):
    page, grid = table_of("factor", unruled)
    starts = [box.left for box in grid.headings[2:]] + [grid.headings[-1].right + 100]
    levels = [row.level for row in page.rows if row.grid is grid]
    blanks = [Box(right - 45, level.bottom, right - 8, level.bottom + 1) for level in levels for right in starts]
    _, grid = table_of("factor", [replace(page.sheet, rules=blanks)])
    assert [left < blank.x < right for blank, (left, right) in zip(blanks, grid.spans[1:], strict=False)] == [True] * 3


@pytest.mark.parametrize(("lowered_by", "is_doubted"), [(0, False), (0.45, True)])
def test_a_column_whose_entries_lie_between_rows_is_doubted_whole(unruled, lowered_by, is_doubted):
    page, grid = table_of("emission", unruled)
    rows = [row for row in page.rows if row.grid is grid and not row.added]
    column = [slot for row in rows for slot in row.slots if slot.ask.field == "annual"]
    drop = lowered_by * (rows[1].level.y - rows[0].level.y)
    for index, (row, slot) in enumerate(zip(rows, column, strict=True)):
        slot.entry = [Token("writing", "1.5", row.level.shifted(slot.reach.x - row.level.x, drop), index)]
        slot.placed = 0.85 if index < 3 else 1
    doubt_slipped_tables(page)
    assert (column[-1].placed < 0.9) == is_doubted


@pytest.mark.parametrize("side", [-1, 1], ids=["above", "below"])
def test_the_ends_of_a_table_say_whose_the_blanks_between_its_rows_are(unruled, side):
    page, grid = table_of("emission", unruled)
    rows = [row for row in page.rows if row.grid is grid and not row.added]
    column = [slot for row in rows for slot in row.slots if slot.ask.field == "annual"]
    drop = side * 0.3 * (rows[1].level.y - rows[0].level.y)
    blanks = [
        Box(column[0].reach.left, row.level.y, column[0].reach.right, row.level.y + 2).shifted(0, drop) for row in rows
    ]
    grid.top, page.ruling = min(grid.top, blanks[0].top - 1), Ruling(blanks)
    for slot, neighbours in zip(column, [*blanks[1:], None] if side < 0 else [None, *blanks[:-1]], strict=True):
        slot.blank = neighbours
    for _ in range(2):
        settle_stacked_blanks(page)
        assert [slot.blank for slot in column] == blanks


def test_a_column_that_was_not_found_is_still_missed_on_the_page_that_its_table_runs_on_to(unruled):
    page, grid = table_of("emission", unruled)
    before = paired(without(page.sheet, "SMSS"))
    before.header.pop("page")
    rest = replace(page.sheet, tokens=[each for each in page.sheet.tokens if not 400 < each.box.y < grid.top])
    assert 'The column "SMSS (TPY)" was not found.' in paired(rest, before=before).problems


def test_headings_that_would_run_off_the_next_page_do_not_stop_it_being_read(unruled):
    page, grid = table_of("emission", unruled)
    before = paired(page.sheet)
    before.header.pop("page")
    before.end.headings = [(at, 2 * left, 2 * right) for at, left, right in before.end.headings]
    rest = replace(page.sheet, tokens=[each for each in page.sheet.tokens if not 400 < each.box.y < grid.top])
    assert paired(rest, before=before).kind == "form"


def test_a_table_runs_on_in_its_own_columns_though_the_next_page_has_no_label_at_the_margin(unruled):
    page, grid = table_of("emission", unruled)

    def indented(sheet):
        return replace(
            sheet, tokens=[moved(each, 170 * (each.box.y < 300 and each.box.x < 900)) for each in sheet.tokens]
        )

    def moved(token, across):
        return replace(token, box=token.box.shifted(across, 0))

    def rows(reading):
        return [group.keys["item"].printed.best for group in reading.groups if not group.added and "item" in group.keys]

    sheet = indented(page.sheet)
    before = paired(sheet)
    before.header.pop("page")
    rest = replace(sheet, tokens=[moved(each, 25) for each in sheet.tokens if not 300 < each.box.y < grid.top])
    assert rows(paired(rest, before=before)) == rows(before) != []


def test_a_short_line_under_the_print_of_a_table_with_no_blanks_is_a_dash(unruled):
    page, grid = table_of("emission", unruled)
    (slot,) = (slot for slot in page.printed_rows(grid)[2].slots if slot.ask.field == "smss")
    line = Box(slot.label.left, slot.label.bottom + 12, slot.label.left + 60, slot.label.bottom + 14)
    scanned = as_read("print", "Printed", Box(100, 1600, 180, 1617), 9000)
    cells = (
        cell
        for group in paired(replace(swapped(page.sheet, None, scanned), rules=[line])).groups
        for cell in group.cells
    )
    assert [cell.dash for cell in cells if cell.name == "smss"][:4] == [False, False, True, False]


def values(reading):
    cells = ((group, cell) for group in reading.groups for cell in group.cells)
    return [(own.record, own.item, cell.name, cell.printed, cell.written) for own, cell in cells]


def test_a_row_whose_name_is_lost_is_known_by_the_gap_that_it_leaves(unruled):
    page, _ = table_of("totals", unruled)
    assert values(paired(without(page.sheet, "NOX"))) == values(paired(page.sheet))


def test_a_row_whose_code_and_figures_are_lost_is_still_asked_about(unruled):
    page, grid = table_of("emission", unruled)
    level = page.printed_rows(grid)[2].level
    kept = [each for each in page.tokens if not each.box.y_overlap(level) > 0 or 220 < each.box.x < 620]
    found, its_grid = table_of("emission", [replace(page.sheet, tokens=kept)])
    assert [round(row.level.y) for row in found.printed_rows(its_grid)] == pytest.approx(
        [row.level.y for row in page.printed_rows(grid)], abs=2
    )


@pytest.mark.parametrize(("record", "heading"), [("contact", "PLANT"), ("factor", "FACTORS")])
def test_a_section_whose_heading_is_lost_is_read_and_its_page_goes_to_review(unruled, record, heading):
    sheet = next(each for each in unruled if any(group.record == record for group in paired(each).groups))
    line = next(each for each in sheet.tokens if each.text == heading).box
    reading = paired(replace(sheet, tokens=[each for each in sheet.tokens if each.box.y_overlap(line) <= 0]))
    assert reading.problems == ["It has fields of a section whose heading was not found."]
    assert values(reading) == values(paired(sheet))
