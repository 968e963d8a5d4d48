"""Chapter 6's rules for marks, each on a scanned page read by the real recognisers."""

import random
from dataclasses import replace

import pytest

import eiq
from eiq.extract.geometry import Box
from samples.johnson import EPN, FIN, johnson_gas
from samples.packet import Packet, prior_rows, save_table
from samples.paper import Style
from samples.printout import print_eiq
from samples.scanner import Scanner
from samples.site import Owner
from samples.typefaces import SANS, SERIF
from tests.support import neat_filer, only

SET_UPS = {
    "blue pen, blanks beside": (Style(SANS, leading=2.8, page_breaks=1), Scanner()),
    "black pen, bitonal, blanks below": (
        Style(SERIF, 9, blanks="below", ruling="grid", page_breaks=1),
        Scanner(300, "bitonal", "black"),
    ),
}


def row(code):
    return Owner("emission", FIN, EPN, item=code)


def read_page_of(entry, site, style, scanner, folder, more=lambda filer, page: None):
    pages = print_eiq(site, style, random.Random(0))
    filer, page = neat_filer(), pages[entry.page - 1]
    filer.mark_up(page)
    more(filer, page)
    save_table(folder / "prior.csv", prior_rows(site))
    return eiq.read(Packet(site, [page], scanner, 0).save_scan(folder), folder / "prior.csv")


def spot_of(page, entry):
    return next(spot for spot in page.spots if spot.entry is entry)


@pytest.fixture(scope="module", params=SET_UPS)
def emissions(request, tmp_path_factory):
    site = johnson_gas()
    codes = ("10000", "20000", "50001", "70400", "70510", "90300")
    for code in codes:
        site.prints(row(code), annual="12.9884", ozone="70.5269")
    site.writes(row("10000"), "blank", annual="13.5")
    site.writes(row("10000"), "struck", ozone="73.25")
    site.writes(row("20000"), "crossed", annual="")
    site.writes(row("20000"), "dash", ozone="")
    site.writes(row("50001"), "rewritten", annual="4.56")
    site.writes(row("50001"), "struck", ozone="0")
    site.records[row("70400")]["annual"].last_year = "12.9834"
    site.writes(row("51680"), "added", method="A", annual="2.5")
    site.captioned(row("51680"), name="FORMALDEHYDE")
    site.records[row("56660")] = site.records.pop(row("39999"))
    site.captioned(row("56660"), name="HEXANE")

    def more(filer, page):
        room = spot_of(page, site.records[row("70510")]["ozone"]).room
        first = filer.write(page, "3.2", room._replace(right=room.left + 20))
        filer.write(page, "4.5", room._replace(left=first.right + 14))
        filer.write(page, "SEE LETTER", Box(420, 560, 600, 575))

    entry = site.records[row("10000")]["annual"]
    return read_page_of(entry, site, *SET_UPS[request.param], tmp_path_factory.mktemp("marks"), more)


@pytest.mark.parametrize(
    ("item", "field", "mark", "value"),
    [
        ("10000", "annual", "blank", "13.5"),
        ("10000", "ozone", "struck", "73.25"),
        ("50001", "annual", "rewritten", "4.56"),
        ("50001", "ozone", "struck", "0"),
        ("51680", "annual", "added", "2.5"),
    ],
)
def test_a_written_value_replaces_the_print(emissions, item, field, mark, value):
    found = only(emissions, item=item, field=field)
    assert (found.mark, found.value, found.written) == (mark, value, value)


def test_untouched_print_stands(emissions):
    found = only(emissions, item="90300", field="annual")
    assert (found.value, found.printed, found.prior, found.written) == ("12.9884", "12.9884", "12.9884", None)
    assert not found.review


@pytest.mark.parametrize(("field", "mark", "value"), [("annual", "crossed", "12.9884"), ("ozone", "dash", "70.5269")])
def test_a_strike_or_dash_alone_keeps_the_print_and_goes_to_review(emissions, field, mark, value):
    found = only(emissions, item="20000", field=field)
    assert (found.mark, found.value, found.review) == (mark, value, True)


def test_print_that_differs_from_the_record_is_read_and_goes_to_review(emissions):
    found = only(emissions, item="70400", field="annual")
    assert (found.value, found.prior) == ("12.9884", "12.9834")
    assert [reason.code for reason in found.reasons] == ["differs-from-prior"]


def test_two_values_in_one_blank_go_to_review(emissions):
    assert "two-values" in [reason.code for reason in only(emissions, item="70510", field="ozone").reasons]


def test_a_mark_that_fits_no_field_goes_to_review(emissions):
    stray = only(emissions, record="mark")
    assert stray.review
    assert stray.box[1] > 0.85


def test_a_code_that_disagrees_with_its_name_goes_to_review_with_the_name_s_code_first(emissions):
    (doubt,) = (reason for reason in only(emissions, item="56600", field="method").reasons if reason.candidates)
    assert "56660" in doubt.message
    assert doubt.candidates[0].value == "56600"


@pytest.mark.parametrize("circled", [False, True])
@pytest.mark.parametrize("where", ["beside", "below"])
def test_a_value_next_to_an_item_with_no_blank_replaces_it(tmp_path, where, circled):
    site = johnson_gas()
    entry = site.records[Owner("site")]["region"]

    def more(filer, page):
        printed = spot_of(page, entry).printed
        line = printed.bottom + (2 if where == "beside" else 15)
        left = printed.right + 12 if where == "beside" else printed.left
        box = filer.write(page, "14", Box(left, line - 12, left + 16, line))
        if circled:
            filer.circle(page, box)

    result = read_page_of(entry, site, Style(SANS, leading=3.4), Scanner(), tmp_path, more)
    found = only(result, field="region")
    assert (found.value, found.printed) == ("14", "12")
    assert not [field for field in result.packets[0].fields if field.record == "mark"]


def test_deactivated_with_a_date_marks_the_path(tmp_path):
    site = johnson_gas()
    site.paths[0].deactivated = "3/15/2011"
    result = read_page_of(site.records[Owner("facility", FIN)]["scc"], site, Style(SANS), Scanner(), tmp_path)
    assert only(result, record="path", fin=FIN, epn=EPN, field="status").value == "DEACTIVATED"
    assert only(result, record="path", field="status_date").value == "2011-03-15"


def test_new_characteristics_replace_struck_ones(tmp_path):
    site = johnson_gas()
    entry = site.records[Owner("point", epn=EPN)]["profile"]
    result = read_page_of(entry, site, Style(SANS, page_breaks=1), Scanner(), tmp_path)
    values = {field.item: field.value for field in result.packets[0].fields if field.item}
    written = {"DIAMETER": "2.5", "HEIGHT": "40", "HORDSCHG": "N", "TEMP": "813", "VELOCITY": "8.3"}
    assert values == written | dict.fromkeys(("DEGREES", "LENGTH", "OENORTH", "WIDTH"), "")


def test_signatures_are_detected(tmp_path):
    site = johnson_gas()
    entry = site.records[Owner("certification")]["signed"]
    result = read_page_of(entry, site, Style(SANS), Scanner(mode="bitonal", pen="black"), tmp_path)
    assert only(result, field="signed").value == "Y"
    assert only(result, field="no_events_signed").value == "N"


@pytest.mark.parametrize("height", [6.5, 8, 10])
def test_neat_writing_under_unstruck_print_is_never_lost(tmp_path, height):
    site = johnson_gas()
    entry = site.records[Owner("facility", FIN)]["scc"]
    entry.written, entry.mark = "", "untouched"

    def more(filer, page):
        filer.hand, filer.height = replace(filer.hand, slant=0, unsteadiness=0.05), height
        filer.write(page, "20200253", spot_of(page, entry).room)

    result = read_page_of(entry, site, Style(SANS, blanks="below"), Scanner(mode="grey", pen="black"), tmp_path, more)
    assert only(result, field="scc").value == "20200253"
