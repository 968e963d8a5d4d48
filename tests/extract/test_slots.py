"""What the geometry alone must put right, where the separator takes pen for print or for a rule."""

import numpy as np
import pytest
from eiq.extract.added_rows import take_added_rows
from eiq.extract.assignment import assign
from eiq.extract.blocks import split_into_blocks
from eiq.extract.groups import read_rows
from eiq.extract.labels import part_fused_labels
from eiq.extract.print_lines import into_lines, lost_space
from eiq.extract.rules import is_part_of_a_wall
from eiq.extract.slots import Row, Slot, on_blank, slot_in_line
from eiq.extract.tables import Grid

from eiq.extract.geometry import Box
from eiq.extract.readings import PageReading
from eiq.extract.recognition.recognisers import shipped_recognisers
from eiq.extract.sheet import Mark, Sheet, Word
from eiq.layouts.loading import load_forms
from eiq.layouts.schema import Value

HEIGHT = 20
RATE = Value(field="annual", kind="number")
CELL = Box(195, 100, 520, 120)


def word(text, left, top=100, bottom=120):
    edges = tuple(left + 14 * index for index in range(len(text) + 1))
    return Word(text, Box(left, top, edges[-1], bottom), edges)


def sheet_of(words=(), rules=()):
    return Sheet(into_lines(words, HEIGHT), HEIGHT, list(rules), *np.zeros((4, 400, 1200), np.uint8))


def writing(left, right, gap=None):
    mask = np.ones((26, right - left), bool)
    if gap:
        mask[:, gap - left - 4 : gap - left + 4] = False
    return Mark(Box(left, 94, right, 120), "writing", mask)


def rate_slot(words, rules=(), spec=RATE):
    return slot_in_line(spec, words, CELL, 190, sheet_of(words, rules))


def test_a_straight_dash_over_blanks_that_run_together_is_a_dash():
    dash, blanks = Box(260, 148, 390, 152), Box(50, 160, 1150, 164)
    slot = rate_slot([word("0.0223", 200)], [dash, blanks])
    assert (slot.dash, slot.blank.y) == (True, blanks.y)


def test_an_indented_blank_that_every_row_has_is_no_dash():
    blank, border = Box(260, 148, 390, 152), Box(50, 160, 1150, 164)
    slot = rate_slot([word("0.0223", 200)], [blank, border, blank.shifted(0, 90), border.shifted(0, 90)])
    assert (slot.dash, slot.blank) == (False, blank)


def test_a_tall_digit_after_the_print_is_the_filer_s_and_keeps_its_point():
    slot = rate_slot([word("225.8457", 200), word("8", 330, 93, 123), word(".", 346), word("05", 362, 93, 123)])
    assert [each.text for each in slot.words] == ["225.8457"]
    assert [mark.word.text for mark in slot.marks] == ["8", ".", "05"]


def test_writing_where_last_year_s_figure_should_be_is_in_doubt():
    total = Value(field="annual", kind="number", printed="last_year", print_ends_at="/")
    slot = rate_slot([word("/", 310)], [Box(330, 120, 510, 124)], total)
    assign([writing(200, 295)], [slot], sheet_of())
    assert "pen-over-print" in slot.doubts


def test_writing_that_may_be_for_a_field_whose_label_was_lost_is_in_doubt():
    slots = [rate_slot([word("54.00", 200)]) for _ in range(2)]
    slots[1].precedes_a_lost_label = True
    for slot in slots:
        assign([writing(300, 360)], [slot], sheet_of())
    assert [slot.doubts for slot in slots] == [[], ["which-field"]]


def test_words_that_run_into_the_next_blank_s_value_are_parted_from_it():
    blanks = {"title": Box(100, 120, 500, 123), "phone": Box(520, 120, 900, 123)}
    title, phone = slots = [
        Slot(Value(field=name), blank._replace(top=94), blank=blank, sites=[on_blank(blank, 26)])
        for name, blank in blanks.items()
    ]
    assign([writing(110, 880, gap=510)], slots, sheet_of())
    assert (title.marks[0].box.right, phone.marks[0].box.left) == (506, 514)
    assert "which-field" in phone.doubts


def test_a_label_is_found_although_a_strike_hides_its_colon():
    sheet = sheet_of([word("IOCF41.00%", 200), word("COMPRESSOR", 600)])
    sheet.strikes[110] = 1
    part_fused_labels(sheet, ["IOC:", "CO:"])
    assert [each.text for each in sheet.lines[0].words] == ["IOC:", "41.00%", "COMPRESSOR"]


def test_a_piece_of_a_faint_wall_is_no_digit():
    wall = [Box(300, 0, 303, 98)]
    assert is_part_of_a_wall(Box(300, 100, 303, 120), wall)
    assert not is_part_of_a_wall(Box(312, 100, 315, 120), wall)


def eiq_form():
    return next(form for form in load_forms([]) if form.name == "eiq")


@pytest.mark.parametrize(
    ("seen", "section"), [("Signature of ly Responsible P", "certification"), ("Signature of the Party", None)]
)
def test_a_heading_that_lost_some_letters_to_the_pen(seen, section):
    block = split_into_blocks(eiq_form(), into_lines([word(seen, 50)], HEIGHT), {}, 400, None, None)[-1]
    assert (block.section and block.section.section) == section


@pytest.mark.parametrize(
    "rates", [[writing(610, 990, gap=800)], [writing(610, 780), writing(790, 990)]], ids=["as one", "close"]
)
def test_two_rates_that_meet_in_an_added_row_keep_their_columns(rates):
    section = next(each for each in eiq_form().body if each.section == "emissions")
    table = section.tables[0]
    grid = Grid(section, table, list(table.columns[:6]), [20, 150, 250, 500, 600, 800, 1000], top=40, bottom=300)
    (row,) = take_added_rows(grid, [writing(30, 130), writing(520, 550), *rates], set(), sheet_of())
    assert [(slot.spec.field, len(slot.marks), slot.doubts) for slot in row.slots[4:]] == [
        ("annual", 1, ["which-field"]),
        ("ozone", 1, ["which-field"]),
    ]


@pytest.mark.parametrize(("last_gap", "at"), [(9, 5), (5, None)])
def test_a_narrow_space_before_a_names_number(last_gap, at):
    name, ink = word("STACK1", 100), np.zeros((200, 300), np.uint8)
    for left in range(100, 170, 14):
        ink[100:120, left : left + 12] = 255
    ink[100:120, 168 + last_gap : 184] = 255
    assert lost_space(name, ink, HEIGHT) == at


@pytest.mark.parametrize(("filled", "doubts"), [((0, 2), ["not-found"]), ((0,), []), ((), [])])
def test_the_one_empty_blank_of_a_filled_row_goes_to_review(filled, doubts):
    section = next(each for each in eiq_form().body if each.section == "factors")
    slots = [Slot(column, CELL) for column in section.tables[0].columns[1:]]
    for index in filled:
        slots[index].marks.append(Mark(CELL, "typed", word=word("12", 200)))
    page = PageReading(kind="form")
    read_rows([Row(section, "factor", (), "NOX", slots, False)], {}, page, sheet_of(), shipped_recognisers())
    assert page.groups[0].cells[1].doubts == doubts
