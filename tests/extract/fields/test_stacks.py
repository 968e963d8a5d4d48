"""A table's print stands in stacks, which settle its rows and columns whatever the scorer makes of each word."""

from dataclasses import replace

import pytest

from eiq.extract.fields.scoring.anchors import as_last_year
from eiq.extract.fields.scoring.stacked_print import settle_stacked_print
from eiq.extract.fields.slots import Context
from eiq.extract.sheet import Token
from tests.extract.fields.test_oddities import as_read, swapped
from tests.extract.fields.test_pairing import paired
from tests.extract.fields.test_tables import table_of

RATES = ("annual", "ozone", "smss", "ee")


@pytest.fixture
def table(unruled):
    page, grid = table_of("emission", unruled)
    rows = page.printed_rows(grid)
    return page, rows, rows[1].level.y - rows[0].level.y


def column(rows, name):
    return [slot for row in rows for slot in row.slots if slot.ask.name == name]


def words_for(slots, rows, drop, first_run=0):
    return [
        Token("print", "1.2500", row.level.shifted(slot.reach.x - row.level.x, drop), first_run + index)
        for index, (slot, row) in enumerate(zip(slots, rows, strict=True))
    ]


def nearest(word, slots):
    return min(slots, key=lambda slot: abs(slot.reach.y - word.box.y))


@pytest.mark.parametrize("side", [-1, 1], ids=["above", "below"])
def test_print_that_is_nearer_to_the_next_rows_name_goes_to_its_own_row(table, side):
    page, rows, pitch = table
    slots = column(rows, "annual")
    words = words_for(slots, rows, side * 0.65 * pitch)
    rows[0].grid.top -= pitch
    odds = {word: {None: 0.0, nearest(word, slots): 1.0} for word in words}
    assert settle_stacked_print(odds, page) == {word: {slot: 1.0} for word, slot in zip(words, slots, strict=True)}


def test_nothing_is_settled_where_the_tables_ends_cannot_say(table):
    page, rows, pitch = table
    slots = column(rows, "annual")
    words = words_for(slots, rows, 0.5 * pitch)[:-1]
    assert settle_stacked_print({word: {None: 0.0, nearest(word, slots): 1.0} for word in words}, page) == {}


def test_a_typed_figure_under_the_printed_one_is_not_print(table):
    page, rows, pitch = table
    slots = column(rows, "annual")
    words, typed = words_for(slots, rows, 0), words_for(slots, rows, 0.45 * pitch, 100)[1]
    odds = {word: {None: 0.3, nearest(word, slots): 0.7} for word in (*words, typed)}
    settled = settle_stacked_print(odds, page)
    assert (settled[words[1]], settled[typed]) == ({slots[1]: 1.0}, {None: 1})


def test_a_stack_that_no_column_wants_leaves_the_others_in_doubt(table):
    page, rows, _ = table
    annual, ozone = column(rows, "annual"), column(rows, "ozone")
    slipped = {word: {None: 0.0, nearest(word, ozone): 1.0} for word in words_for(annual, rows, 0)}
    assert settle_stacked_print(slipped | {word: {None: 1.0} for word in words_for(ozone, rows, 0, 100)}, page) == {}


def printed_rates(sheet):
    cells = (cell for group in paired(sheet).groups if group.record == "emission" for cell in group.cells)
    return [(cell.name, cell.printed and cell.printed.best) for cell in cells if cell.name in RATES]


@pytest.mark.parametrize("has_one_row", [False, True])
def test_figures_that_are_nearer_to_the_next_heading_keep_their_column(table, has_one_row):
    page, rows, pitch = table
    if has_one_row:
        kept = [each for each in page.tokens if each.box.y < rows[0].level.y + pitch / 2]
        page, _ = table_of("emission", [replace(page.sheet, tokens=kept)])
    grid = rows[0].grid
    first = grid.columns.index(column(rows, "annual")[0].ask)
    body = grid.box._replace(left=grid.spans[first][0])
    figures = [each for each in page.tokens if each.kind == "print" and body.holds(each.box.x, each.box.y)]
    heads = grid.headings[first:]

    def before_the_next_heading(word):
        at = max(index for index, (left, _) in enumerate(grid.spans[first:]) if left < word.box.x)
        return replace(word, box=word.box.shifted(heads[at + 1].left - 20 - word.box.right, 0)) if at < 4 else word

    moved = replace(page.sheet, tokens=[before_the_next_heading(e) if e in figures else e for e in page.tokens])
    _, found = table_of("emission", [moved])
    lasts = [head.left - 21 for head in heads[1:]]
    assert [left < x < right for x, (left, right) in zip(lasts, found.spans[first:], strict=False)] == [True] * 4
    assert printed_rates(moved) == printed_rates(page.sheet)


def test_a_code_whose_zeros_were_read_as_letters_names_its_row(table):
    page, rows, _ = table
    code = next(each for each in page.tokens if each.text == "10000")
    found, grid = table_of("emission", [swapped(page.sheet, code, as_read("print", "1OOOO", code.box, code.run))])
    assert [row.level for row in found.printed_rows(grid)] == [row.level for row in rows]


@pytest.mark.parametrize(("sureness", "is_found"), [(0.6, True), (1, False)])
def test_an_illegible_heading_is_known_by_its_neighbours_and_a_legible_one_is_not(table, sureness, is_found):
    page, rows, _ = table
    grid = rows[0].grid
    box = grid.headings[grid.columns.index(column(rows, "ee")[0].ask)]
    others = [each for each in page.tokens if not box.holds(each.box.x, each.box.y)]
    reading = paired(replace(page.sheet, tokens=[*others, as_read("print", "Fh(irt)", box, 9000, sureness)]))
    assert ('The column "EE (TPY)" was not found.' not in reading.problems) == is_found


def test_last_years_value_says_whose_a_word_is_only_if_no_other_is_like_it(unruled):
    page, _ = table_of("facility", unruled)
    (slot,) = column(page.rows, "max_capacity")
    word, twin = (Token("print", "85", slot.reach, run) for run in (1, 2))
    context = Context(expected={("facility", "", "max_capacity"): frozenset(["85"])})
    torn = {None: 0.6, slot: 0.4}
    assert as_last_year({word: torn}, page, context)[word][slot] > 0.98
    assert as_last_year({word: torn, twin: torn}, page, context) == {}
    assert as_last_year({replace(word, text="86"): torn}, page, context) == {}


def test_both_lines_of_a_misread_heading_make_one_column(table):
    page, rows, _ = table
    grid = rows[0].grid
    box = grid.headings[grid.columns.index(column(rows, "ee")[0].ask)]
    lines = [
        as_read("print", "5E", box._replace(bottom=box.y), 9000),
        as_read("print", "eY", box._replace(top=box.y), 9001),
    ]
    others = [each for each in page.tokens if not box.holds(each.box.x, each.box.y)]
    found, _ = table_of("emission", [replace(page.sheet, tokens=others + lines)])
    assert [own.columns for own in found.grids] == [grid.columns]
