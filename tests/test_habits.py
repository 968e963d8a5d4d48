"""Marks as people really make them, each on a scanned page read by the real recognisers."""

import random
from dataclasses import replace

import numpy as np
import pytest

import eiq
from eiq.extract.geometry import Box
from samples.habits import HurriedFiler, table_rows
from samples.hands import Hand
from samples.johnson import EPN, FIN, johnson_gas
from samples.packet import Packet, prior_rows, save_table
from samples.paper import Note, Stamp, Style
from samples.printout import print_eiq
from samples.scanner import Scanner
from samples.site import Owner
from samples.typefaces import SANS
from tests.support import fields_of, only

CODES = ("10000", "20000", "39999", "50001", "70400", "70510", "90300")
PRINTED = {code: f"{12 + index}.{3051 + 7 * index}" for index, code in enumerate(CODES)}
STYLE = Style(SANS, leading=3.2, page_breaks=1, ruling="rows")


class Desk:
    """The emissions page, with nothing on it yet but print."""

    def __init__(self, folder, style=STYLE):
        self.folder, self.site = folder, johnson_gas()
        for owner in self.site.items(Owner("emission", FIN, EPN)):
            if owner.item not in CODES:
                del self.site.records[owner]
        for code in CODES:
            self.site.prints(
                self.row(code), method="A", annual=PRINTED[code], ozone="70.5269", smss="0.0000", ee="0.0000"
            )
            self.site.records[self.row(code)] = self.site.records.pop(self.row(code))  # printed in this order
        pages = print_eiq(self.site, style, random.Random(0))
        self.page = pages[self.site.records[self.row(CODES[0])]["annual"].page - 1]
        self.filer = filer = HurriedFiler(np.random.default_rng(3), Hand.neat(), 0)
        filer.height, filer.lift, filer.strikes, filer.highlighting = 9, 1.5, ["line", "line"], 0
        filer.drift, filer.indent, filer.squeeze = (0, 0), 0, 1

    def row(self, code):
        return Owner("emission", FIN, EPN, item=code)

    def spot(self, code, name="annual"):
        return next(spot for spot in self.page.spots if spot.entry is self.site.records[self.row(code)][name])

    def read(self, scanner=None):
        save_table(self.folder / "prior.csv", prior_rows(self.site))
        scan = Packet(self.site, [self.page], scanner or Scanner(), 0).save_scan(self.folder)
        return eiq.read(scan, self.folder / "prior.csv")


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def asked(result):
    """The rates that go to review, and any stray mark."""
    return {
        (f.item, f.field)
        for f in fields_of(result).values()
        if f.review and (f.field in ("annual", "ozone") or f.record == "mark")
    }


def codes_of(field):
    return [reason.code for reason in field.reasons]


WRITTEN = {
    "circled": "13.5",
    "above": "24.75",
    "arrow": "38.25",
    "large": "4.56",
    "felt-tip": "27.5",
    "units": "15.25",
    "commas": "1287.25",
    "no-leading-zero": ".25",
    "fluid": "6.25",
    "initials": "32.5",
    "typewriter": "18.0425",
}


@pytest.mark.parametrize("habit", WRITTEN)
def test_a_value_is_read_however_it_is_written(desk, habit):
    spot = desk.spot("50001")
    spot.entry.written, spot.entry.mark, desk.filer.types = WRITTEN[habit], "struck", habit == "typewriter"
    desk.filer.with_a_habit(desk.page, spot, habit)
    result = desk.read()
    assert float(only(result, item="50001", field="annual").value) == float(WRITTEN[habit])
    assert asked(result) <= {("50001", "annual")}


@pytest.mark.parametrize("depth", [2, 4])
def test_a_value_that_is_written_across_its_blank_is_read(desk, depth):
    desk.filer.write(desk.page, "27.4159", desk.spot("50001").room.shifted(0, desk.filer.lift + depth))
    assert only(desk.read(Scanner(mode="grey", pen="black")), item="50001", field="annual").value == "27.4159"


@pytest.mark.parametrize("said", ["same", "no change", "NC", "✓"])
def test_same_and_a_filers_tick_keep_the_print(desk, said):
    room = desk.spot("50001").room
    if said == "✓":
        desk.filer.tick(desk.page, room.left + 8, room.bottom - 2, 10)
    else:
        desk.filer.write(desk.page, said, room)
    result = desk.read()
    assert only(result, item="50001", field="annual").value == PRINTED["50001"]
    assert asked(result) == set()


@pytest.mark.parametrize(("said", "code"), [("N/A", "not-applicable"), ("see attached", "see-attached")])
def test_words_in_place_of_a_rate_never_become_a_number(desk, said, code):
    desk.filer.write(desk.page, said, desk.spot("50001").room)
    result = desk.read()
    found = only(result, item="50001", field="annual")
    assert (found.value, codes_of(found), asked(result)) == (PRINTED["50001"], [code], {("50001", "annual")})


def test_a_ditto_mark_offers_the_value_above(desk):
    desk.filer.write(desk.page, "4.56", desk.spot("39999").room)
    desk.filer.instead_of_a_value(desk.page, desk.spot("50001"), "ditto")
    found = only(desk.read(), item="50001", field="annual")
    (reason,) = found.reasons
    assert (found.value, reason.code, reason.candidates[0].value) == (PRINTED["50001"], "ditto", "4.56")


@pytest.mark.parametrize(
    ("mark", "code"), [("cross_out", "crossed-out"), ("strike_row", "row-struck"), ("wavy_line", "wavy-line")]
)
def test_a_line_over_several_fields_is_one_doubt_on_each_of_them(desk, mark, code):
    for each in CODES:
        desk.spot(each).entry.written = "1.5"  # the filer runs the wavy line down a column that was to be filled in
    getattr(desk.filer, mark)(desk.page, table_rows(desk.page))
    touched = [each for each in CODES if desk.spot(each).entry.habit]
    result = desk.read()
    fields = [only(result, item=each, field="annual") for each in touched]
    assert touched
    assert [field.value for field in fields] == [PRINTED[each] for each in touched]
    assert len({reason.box for field in fields for reason in field.reasons if reason.code == code}) == 1
    assert all(code in codes_of(field) for field in fields)


def test_a_digit_written_over_the_print_goes_to_review(desk):
    desk.filer.instead_of_a_value(desk.page, desk.spot("50001"), "print-overwritten")
    assert asked(desk.read()) == {("50001", "annual")}


def test_a_clerks_ticks_a_stamp_a_fold_and_a_streak_are_no_marks(desk):
    box = desk.filer.write(desk.page, "4.56", desk.spot("39999").room)
    desk.filer.tick(desk.page, box.right + 7, box.bottom, 9)
    x, y = desk.spot("10000", "ozone").room.left + 4, desk.spot("70400").printed.y
    desk.page.creases += [(Box(x, 0, x + 0.6, 612), False), (Box(0, y, 792, y + 0.6), True)]
    desk.page.stamps.append(Stamp(("RECEIVED", "MAR 28 2012"), 620, 500, 9, 18, True))
    result = desk.read()
    values = {code: only(result, item=code, field="annual").value for code in CODES}
    assert (values, result.pages[0].stamps) == (PRINTED | {"39999": "4.56"}, ["RECEIVED"])
    assert {only(result, item=code, field="ozone").value for code in CODES} == {"70.5269"}
    assert asked(result) <= {("70400", "annual"), ("70400", "ozone")}


@pytest.mark.parametrize("mode", ["colour", "grey", "bitonal"])
def test_a_sticky_note_puts_what_it_hides_to_review(desk, mode):
    first, last = desk.spot("20000"), desk.spot("70400")
    desk.page.notes.append(Note(Box(first.printed.left - 2, first.room.top, last.room.right, last.room.bottom + 3), []))
    hidden = {(code, "annual") for code in CODES[1:5]}
    assert hidden <= asked(desk.read(Scanner(mode=mode)))


def test_crumbs_of_a_pale_pen_are_writing(desk):
    for code in CODES[:3]:
        desk.filer.write(desk.page, "123.456", desk.spot(code).room)
    result = desk.read(replace(Scanner(mode="bitonal", pen="black", specks=0), pen_width=0.6, pressure=0.56, noise=9))
    for code in CODES[:3]:
        found = only(result, item=code, field="annual")
        assert found.review or found.value == "123.456"


def test_an_added_row_whose_rates_may_have_slipped_a_column_goes_to_review(desk):
    annual, ozone = desk.spot("90300"), desk.spot("90300", "ozone")
    row = [spot for spot in desk.page.spots if spot.anchor.row == annual.anchor.row]
    y = annual.room.bottom + 30
    for text, spot in (("51680", row[0]), ("FORMALDEHYDE", row[2]), ("A", row[3])):
        desk.filer.write(desk.page, text, Box(spot.printed.left, y - 13, spot.printed.left + 100, y))
    for text, left in (("2.5", annual.printed.left), ("13.6", annual.room.x)):
        desk.filer.write(desk.page, text, Box(left, y - 13, min(left + 30, ozone.printed.left), y))
    found = [
        field
        for field in fields_of(desk.read()).values()
        if field.item == "51680" and field.field in ("annual", "ozone")
    ]
    as_written = {field.field: field.value for field in found} == {"annual": "2.5", "ozone": "13.6"}
    assert found
    assert as_written or all(field.review for field in found)


def test_figures_between_two_rows_are_one_doubt_with_both_choices(tmp_path):
    desk = Desk(tmp_path, replace(STYLE, ruling="none"))
    pitch = desk.spot("20000").room.y - desk.spot("10000").room.y
    figures = ["4.25", "4.26", "4.27", "4.28"]
    for code, figure in zip(CODES, figures, strict=False):
        desk.filer.write(desk.page, figure, desk.spot(code).room.shifted(0, pitch / 2))
    result = desk.read()
    fields = [only(result, item=code, field="annual") for code in CODES[:5]]
    doubts = [next(each for each in field.reasons if each.code == "between-places") for field in fields]
    assert len({doubt.box for doubt in doubts}) == 1
    assert {fields[1].value, *(each.value for each in doubts[1].candidates)} >= {"4.25", "4.26"}
