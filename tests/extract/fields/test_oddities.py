"""Ink that passes for something else, or stands where it is not expected. None may be lost in silence."""

from dataclasses import replace

import cv2
import numpy as np
import pytest

from eiq.extract.fields.meaning.spelling import read
from eiq.extract.fields.placing.wording import find_wording
from eiq.extract.fields.slots import Placement
from eiq.extract.files.opening import open_scan
from eiq.extract.files.source_page import SourcePage
from eiq.extract.geometry import Box
from eiq.extract.ink.seeing import see
from eiq.extract.ink.sorting.layers import LAYERS
from eiq.extract.ink.sorting.separation import Layers
from eiq.extract.ink.words.phrases import read_phrases
from eiq.extract.recognition.recognisers import shipped_recognisers
from eiq.extract.recognition.traces import CHARACTERS, trace_of
from eiq.extract.sheet import STRUCK, Mark, Sheet, Token
from eiq.layouts.kinds import KINDS
from eiq.layouts.loading import load_layouts
from eiq.reconcile.assembly.values import propose
from eiq.reconcile.records import Key
from samples.forms.filling import fill
from samples.forms.look import Look
from samples.johnson import johnson_packet
from tests.extract.fields.test_pairing import FORMS, GREY, cell, paired, seen


@pytest.fixture(scope="module")
def scan(tmp_path_factory):
    return johnson_packet().save_scan(tmp_path_factory.mktemp("oddities"), [0, 6])


@pytest.fixture(scope="module")
def sheets(scan):
    return seen(scan)


def token_of(sheet, text):
    return next(token for token in sheet.tokens if token.text == text)


def swapped(sheet, old, *new):
    return replace(sheet, tokens=[*(token for token in sheet.tokens if token is not old), *new])


def as_read(kind, text, box, run, sureness=1):
    steps = [step for character in text for step in (CHARACTERS.index(character) + 1, 0)]
    frames = np.eye(len(CHARACTERS) + 1, dtype=np.float32)[steps] * sureness
    frames[frames[:, 0] == 0, CHARACTERS.index("#") + 1] += 1 - sureness
    return Token(kind, text, box, run, traces=(trace_of(frames, np.linspace(box.left, box.right, len(steps))),))


def rate(reading, row, name):
    group = [group for group in reading.groups if group.record == "emission"][row]
    return next(each for each in group.cells if each.name == name)


def test_a_label_does_not_borrow_its_first_word_from_the_line_above():
    lines = (
        "Non- Reportable Emission Events:",
        "Reportable Scheduled Maintenance, Startup, and Shutdown Activities:",
    )
    tokens = []
    for run, line in enumerate(lines):
        left = 200
        for word in line.split():
            tokens.append(Token("print", word, Box(left, 300 + 40 * run, left + 12 * len(word), 317 + 40 * run), run))
            left += 12 * len(word) + 9
    (layout,) = (each for each in load_layouts() if each.name == "eiq")
    find_wording(page := Placement(Sheet(2200, 1700, 17, tokens=tokens), layout, tokens))
    best = {hit.tokens[0].run: hit.wording for hit in sorted(page.hits, key=lambda hit: hit.score)}
    assert best == {0: "Non-Reportable Emission Events:", 1: lines[1]}


def test_a_figure_that_sticks_out_of_its_printed_line_has_been_written_over(sheets):
    hours = token_of(sheets[0], "8760")
    taller = swapped(sheets[0], hours, replace(hours, box=hours.box.grown(0, 4)))
    overhung = replace(sheets[0], crumbs=[(round(hours.box.x), round(hours.box.bottom + 5), 32)])
    doubts = [cell(paired(each), "annual_hours").doubts for each in (sheets[0], taller, overhung)]
    assert doubts == [[], ["pen-over-print"], ["pen-over-print"]]


def test_a_figure_typed_after_the_printed_one_is_the_new_value(sheets):
    hours = token_of(sheets[0], "8760")
    typed = as_read("print", "6720", hours.box.shifted(hours.box.width + 16, 0), 9000)
    own = cell(paired(swapped(sheets[0], None, typed)), "annual_hours")
    assert (own.printed.best, own.written.best) == ("8760", "6720")


def test_print_that_was_passed_over_far_from_its_label_is_doubted(sheets):
    region = token_of(sheets[0], "12")
    lost = replace(swapped(sheets[0], region), crumbs=[(round(region.box.x + 260), round(region.box.y), 90)])
    assert "unexplained-ink" in cell(paired(lost), "region").doubts


def test_a_value_that_wraps_to_the_start_of_the_next_line_is_not_lost(sheets):
    hours = token_of(sheets[0], "8760")
    wrapped = as_read("print", "8760", hours.box.shifted(60 - hours.box.left, 28), 9000)
    assert cell(paired(swapped(sheets[0], hours, wrapped)), "annual_hours").printed.best == "8760"


@pytest.mark.parametrize(("after", "is_doubted"), [("r00", True), ("tpy", False)])
def test_the_end_of_a_figure_is_not_passed_over_as_its_unit(sheets, after, is_doubted):
    written = token_of(sheets[1], "3.6749")
    start = as_read("writing", "3.6", written.box._replace(right=written.box.x), written.run)
    end = as_read("writing", after, written.box._replace(left=written.box.x + 3), written.run)
    end = replace(end, traces=(*end.traces, *as_read("writing", "tpy", end.box, 0).traces))
    own = rate(paired(swapped(sheets[1], written, start, end)), 2, "annual")
    assert (own.written.best, "two-values" in own.doubts) == ("3.6", is_doubted)


def test_a_ring_round_nothing_is_writing_that_was_lost(sheets):
    written = token_of(sheets[1], "3.6749")
    ringed = replace(swapped(sheets[1], written), marks=[Mark("ring", written.box.grown(8, -4))])
    assert "unexplained-ink" in rate(paired(ringed), 2, "annual").doubts


def test_a_ruled_looking_line_halfway_up_the_print_is_a_dash(sheets):
    zero = Box(*rate(paired(sheets[1]), 2, "smss").printed.box)
    x, y = zero.left * sheets[1].width, zero.y * sheets[1].height
    reading = paired(replace(sheets[1], rules=[Box(x - 85, y - 1, x - 15, y + 1)]))
    assert [rate(reading, row, "smss").dash for row in range(4)] == [False, False, True, False]


def test_a_shaded_row_that_the_scanner_turned_black_puts_its_page_to_review(scan, sheets):
    with open_scan(scan) as opened:
        page = opened.page(1)
    row = token_of(sheets[1], "50001").box
    page.image[round(row.y) - 24 : round(row.y) + 24, 100:-100] = 20
    assert not paired(sheets[1]).problems
    assert "Some rows of its table are too dark to read." in paired(see(page, shipped_recognisers())).problems


def test_a_lone_character_that_the_separator_half_missed_is_read():
    ink = cv2.putText(np.zeros((120, 160), np.uint8), "A", (60, 70), cv2.FONT_HERSHEY_SIMPLEX, 0.9, 255, 2)
    bits = np.zeros(ink.shape, np.uint16)
    bits[62:68] = 1 << LAYERS.index("print")
    assert [each.text for each in read_phrases(Layers(ink, bits), shipped_recognisers())] == ["A"]


@pytest.mark.parametrize("as_one_word", [False, True])
def test_a_label_whose_colon_is_lost_keeps_its_value(sheets, as_one_word):
    label = token_of(sheets[1], "FIN:")
    value = next(each for each in sheets[1].tokens if each.box.left > label.box.x and each.box.y_overlap(label.box) > 0)
    whole = as_read("print", f"FIN.{value.text}", label.box._replace(right=value.box.right), label.run)
    whole = replace(whole, edges=tuple(np.linspace(whole.box.left, whole.box.right, len(whole.text) + 1)))
    close = replace(value, box=value.box.shifted(label.box.right - value.box.left, 0), run=label.run)
    lost = swapped(swapped(sheets[1], value), label, *([whole] if as_one_word else [label.part(0, 3), close]))
    assert paired(lost).groups[-1].keys["fin"].printed.best == value.text


def test_a_ditto_mark_that_was_taken_for_two_specks_is_doubted(sheets):
    blank = Box(*cell(paired(sheets[0]), "secondary_sic").box)
    x, y, area = round(blank.x * sheets[0].width), round(blank.y * sheets[0].height), 0.09 * sheets[0].text_height ** 2
    marked = replace(sheets[0], crumbs=[(x, y, round(area)), (x + 7, y, round(area))])
    assert cell(paired(marked), "secondary_sic").doubts == ["unexplained-ink"]


def test_a_minus_sign_that_passed_for_print_is_kept_and_doubted(tmp_path):
    (sheet,) = seen(fill(FORMS["point-stack"], Look()).save_scan(tmp_path / "form", GREY))

    def height(own):
        return next(group.cells[0] for group in paired(own).groups if group.item == "HEIGHT")

    figure = token_of(sheet, height(sheet).written.text).box
    sign = as_read("print", "-", figure._replace(left=figure.left - 14, right=figure.left - 5), 9000)
    signed = height(swapped(sheet, None, sign))
    assert (signed.written.best, "unclear-mark" in signed.doubts) == ("-15", True)


@pytest.mark.parametrize("has_a_note", [False, True])
def test_tall_shaded_rows_hide_nothing_but_a_note_on_them_does(has_a_note):
    image = np.full((2200, 1700, 3), 250, np.uint8)
    for row, top in enumerate(range(300, 1800, 120)):
        image[top : top + 120, 150:1550] = (170, 185, 185) if row % 2 else 250
        image[top : top + 2, 150:1550] = 0
    image[300:1860, 150:1551:280] = image[300:1860, 151:1552:280] = 0
    if has_a_note:
        image[650:1030, 600:980] = 245, 180, 200
    covers = see(SourcePage(image, image), shipped_recognisers(), 0).covers
    assert (bool(covers), all(cover.holds(790, 840) for cover in covers)) == (has_a_note, True)


def test_the_end_of_a_strike_that_passed_for_a_ring_is_no_stray_mark(sheets):
    name = token_of(sheets[0], "HARRIS")
    struck = swapped(sheets[0], name, replace(name, pen=STRUCK * len(name.text)))
    scrap = Mark("ring", name.box._replace(top=name.box.bottom - 2, bottom=name.box.bottom + 4))
    assert paired(replace(struck, marks=[*struck.marks, scrap])).strays == paired(struck).strays


@pytest.mark.parametrize(("text", "is_at_a_wall", "is_doubted"), [("3.674", 1, 1), ("3.674", 0, 0), ("3.6749", 1, 0)])
def test_a_figure_that_stops_a_place_short_at_a_wall_is_doubted(sheets, text, is_at_a_wall, is_doubted):
    written = token_of(sheets[1], "3.6749")
    box = written.box
    wall = Box(box.right + 6, box.top - 20, box.right + 8, box.bottom + 20)
    sheet = swapped(sheets[1], written, as_read("writing", text, box, written.run))
    sheet = replace(sheet, rules=[*sheet.rules, *[wall] * is_at_a_wall])
    assert ("odd-places" in rate(paired(sheet), 2, "annual").doubts) == bool(is_doubted)


@pytest.mark.parametrize("labels_too", [False, True])
def test_blots_that_are_in_the_labels_too_are_no_strikes(sheets, labels_too):
    words = [token_of(sheets[0], text) for text in ("HARRIS", *("County:", "Region:", "Latitude:") * labels_too)]
    blotted = {each: replace(each, pen="-ss".ljust(len(each.text), "-")) for each in words}
    tokens = [blotted.get(each, each) for each in sheets[0].tokens]
    blots = [Mark("strike", each.box.grown(-0.35 * each.box.width, -3)) for each in words]
    reading = paired(replace(sheets[0], tokens=tokens, marks=[*sheets[0].marks, *blots]))
    assert cell(reading, "county").struck != labels_too


def test_a_label_in_capitals_that_look_like_small_letters_is_found(tmp_path):
    (sheet,) = seen(johnson_packet().save_scan(tmp_path, [4]))
    label = token_of(sheet, "SCC:")
    assert cell(paired(swapped(sheet, label, replace(label, text="scc-"))), "scc").printed.best == "20200254"


def test_a_wavy_line_touches_a_cell_that_has_no_blank_wherever_it_runs_through_it(sheets):
    zero = Box(*rate(paired(sheets[1]), 2, "smss").printed.box)
    x, y = round(zero.x * sheets[1].width), round(zero.bottom * sheets[1].height) + 3
    line = Mark("stroke", Box(x - 8, y, x + 8, y + 150), tuple((x, each) for each in range(y, y + 150, 12)))
    sign = rate(paired(replace(sheets[1], rules=[], marks=[line])), 2, "smss").sign
    assert sign and sign.code == "wavy-line"


def test_a_large_number_whose_commas_look_like_points_is_grouped():
    written = as_read("writing", "2.315.656", Box(0, 0, 200, 30), 0)
    assert read([written], KINDS["large_number"], Sheet(400, 400, 17), is_entered=True).best == "2315656"


@pytest.mark.parametrize(("seen_as", "kind", "meant"), [("ClA", "identifier", "C1A"), ("Blr", "identifier", "BLR")])
def test_a_bare_stroke_among_capitals_is_no_small_l(seen_as, kind, meant):
    assert read([as_read("print", seen_as, Box(0, 0, 60, 17), 0)], KINDS[kind], Sheet(400, 400, 17)).best == meant


def test_a_written_mailbox_that_ends_in_a_stroke_may_end_in_a_1():
    written = as_read("writing", "DOEI@EXAMPLE.ORG", Box(0, 0, 300, 30), 0)
    found = read([written], KINDS["email"], Sheet(400, 400, 17), is_entered=True)
    assert found.confidence < 0.9 and "DOE1@EXAMPLE.ORG" in dict(found.choices)


def test_a_blot_on_the_rn_is_no_strike(sheets):
    rn = token_of(sheets[0], "RN123456789")
    blotted = swapped(sheets[0], rn, replace(rn, pen="-------ss--"))
    blot = Mark("strike", rn.box._replace(left=rn.edges[7], right=rn.edges[9]).grown(0, -4))
    assert not paired(replace(blotted, marks=[*blotted.marks, blot])).header["rn"].struck


def test_labels_that_differ_by_a_word_that_is_written_over_keep_their_order(unruled):
    (sheet,) = (each for each in unruled if "events" in paired(each).sections)
    first, second = (each for each in sheet.tokens if each.text == "Scheduled")
    start = next(each for each in sheet.tokens if each.run == second.run and each.text.startswith("Non-"))
    hidden = swapped(sheet, start, start.part(4, len(start.text)))
    hidden = swapped(hidden, first, replace(first, text="Schedu1ad"))
    reportable, other = (cell(paired(hidden), name) for name in ("reportable_smss", "nonreportable_smss"))
    assert reportable.box[1] < other.box[1]


@pytest.mark.parametrize("is_struck", [False, True])
def test_a_tick_for_a_struck_letter_is_offered_as_a_v(sheets, is_struck):
    box = Box(*rate(paired(sheets[1]), 2, "method").printed.box)
    letter = next(
        each for each in sheets[1].tokens if each.box.holds(box.x * sheets[1].width, box.y * sheets[1].height)
    )
    sheet = swapped(sheets[1], letter, replace(letter, pen=STRUCK * is_struck))
    tick = Mark("tick", letter.box.shifted(30, 0).grown(3, 3))
    own = rate(paired(replace(sheet, marks=[*sheet.marks, tick])), 2, "method")
    assert (own.written and own.written.best) == ("V" if is_struck else None)


@pytest.mark.parametrize(("size", "sign"), [(0.5, "ditto"), (1, None)])
def test_two_strokes_are_a_ditto_mark_where_they_are_much_smaller_than_the_writing(sheets, size, sign):
    written = token_of(sheets[1], "3.6749")
    left, _, _, bottom = written.box
    box = Box(left, bottom - size * written.box.height, left + 0.8 * size * written.box.height, bottom)
    own = rate(paired(swapped(sheets[1], written, as_read("writing", "11", box, written.run))), 2, "annual")
    assert (own.sign and own.sign.code, bool(own.written)) == (sign, not sign)


def test_two_small_strokes_are_a_ditto_mark_on_a_page_with_no_other_writing(sheets):
    hours = token_of(sheets[0], "8760").box
    strokes = as_read("writing", "11", Box(hours.right + 30, hours.top + 2, hours.right + 43, hours.bottom), 9000)
    printed = [token for token in sheets[0].tokens if token.kind == "print"]
    own = cell(paired(replace(sheets[0], tokens=[*printed, strokes])), "annual_hours")
    assert (own.sign.code, own.written) == ("ditto", None)


def test_a_figure_that_is_written_over_is_doubted_whatever_the_pen_was_read_as(sheets):
    hours = token_of(sheets[0], "8760")
    overwritten = swapped(sheets[0], hours, replace(hours, text="87@0", box=hours.box.grown(0, 4)))
    assert cell(paired(overwritten), "annual_hours").doubts == ["pen-over-print"]


@pytest.mark.parametrize(("chance", "name"), [(0.35, "STACK 1"), (0.05, "STACK1")])
def test_a_narrow_space_before_a_names_number_is_kept_if_the_reader_half_saw_it(chance, name):
    steps = [step for character in "STACK1" for step in (CHARACTERS.index(character) + 1, 0)]
    frames = np.eye(len(CHARACTERS) + 1, dtype=np.float32)[steps]
    frames[9, :2] = 1 - chance, chance
    word = Token("print", "STACK1", Box(100, 100, 170, 117), 0, traces=(trace_of(frames, np.linspace(100, 170, 12)),))
    assert read([word], KINDS["identifier"], Sheet(2200, 1700, 17)).best == name


@pytest.mark.parametrize("is_lost", [False, True])
def test_print_under_a_stamp_is_doubted_unless_last_years_record_can_check_it(sheets, is_lost):
    hours = token_of(sheets[0], "8760")
    sheet = replace(swapped(sheets[0], hours, *[hours] * (not is_lost)), stamped=[hours.box.grown(20, 10)])
    reading = paired(sheet)
    own, key = cell(reading, "annual_hours"), Key("site", "", "", "", "", "annual_hours")
    group = next(each for each in reading.groups if own in each.cells)
    codes = [[each.code for each in propose(key, own, group, 1, prior, {}).reasons] for prior in (None, {key: "8760"})]
    assert "stamped-over" in codes[0]
    assert codes[1] == ["differs-from-prior"] * is_lost
