"""Scans that eiq's generator did not make. They skip where the folder `shared` is not beside the checkout."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

import eiq
from tests.support import fields_of, shared

LAYOUTS = Path(__file__).parents[1] / "samples" / "layouts"
TIMES = {"ctd": (9, 27, 9, 42), "water": (10, 30, 11, 55), "processing": (12, 16, 16, 29)}
PLACE = {"north_or_south": "N", "latitude_degrees": 59, "latitude_minutes": 26.257}
PLACE |= {"east_or_west": "E", "longitude_degrees": 24, "longitude_minutes": 40.591}


def same(value, expected):
    return (
        value == expected
        if isinstance(expected, str)
        else value.replace(".", "", 1).isdigit() and float(value) == expected
    )


def test_a_faint_pen_is_read_from_a_layout_file_with_nothing_wrong_unflagged():
    result = eiq.read(shared("scans/faint-pen/scan.jpg"), layouts=LAYOUTS)
    fields = {(field.item, field.field): field for field in fields_of(result).values()}
    expected = {("", name): value for name, value in {"year": 2023, "month": 6, "day": 29}.items()}
    expected |= {("", f"{name}"): "Y" for name in ("ctd_deployed", "ctd_retrieved", "mte_deployed")}
    for step, times in TIMES.items():
        expected |= dict(
            zip(
                ((step, f"{end}_{part}") for end in ("start", "end") for part in ("hour", "minute")), times, strict=True
            )
        )
    expected |= {(step, name): value for step in ("ctd", "water") for name, value in PLACE.items()}
    wrong = [key for key, value in expected.items() if not same(fields[key].value, value)]
    assert [key for key in wrong if not fields[key].review] == []
    assert len(wrong) <= 0.2 * len(expected)


def test_a_field_sheet_that_was_struck_and_filled_in_is_read_from_a_layout_file():
    folder, name = shared("scans/plant-survey/test"), "cf3-1501-XY-mapping-p04.pdf"
    written = json.loads((folder / "truth.json").read_text())[name]["written"]
    fields = {
        (field.item, field.field): field for field in fields_of(eiq.read(folder / name, layouts=LAYOUTS)).values()
    }
    found = [(fields.get((cell["tag"], cell["field"].lower())), float(Decimal(cell["value"]))) for cell in written]
    assert sum(bool(field and same(field.value, value)) for field, value in found) >= 0.7 * len(written)


def read_odd(name):
    return eiq.read(shared(f"scans/odd/{name}/scan.pdf"), shared("scans/odd/prior.csv"))


@pytest.fixture(scope="module")
def clean():
    return fields_of(read_odd("clean"))


def unflagged(result, keys):
    fields, whole = fields_of(result), {page.number for page in result.pages if page.review}
    return [key for key in keys if not (fields[key].review or fields[key].page in whole if key in fields else whole)]


def differing(result, clean):
    fields = fields_of(result)
    return [key for key, field in clean.items() if key not in fields or fields[key].value != field.value]


def test_a_feeders_streak_changes_nothing(clean):
    result = read_odd("feeder-streak")
    assert (differing(result, clean), fields_of(result).keys() - clean.keys()) == ([], set())


@pytest.mark.parametrize("name", ["fold-across", "pale-pen-bitonal", "sticky-note", "half-scanned"])
def test_what_damage_changes_goes_to_review(clean, name):
    result = read_odd(name)
    assert unflagged(result, differing(result, clean)) == []


def test_a_pale_pen_in_black_and_white_puts_every_written_field_to_review(clean):
    assert unflagged(read_odd("pale-pen-bitonal"), [key for key, field in clean.items() if field.written]) == []


def test_a_page_that_a_jam_cut_short_goes_to_review():
    assert any("not scanned" in reason.message for page in read_odd("half-scanned").pages for reason in page.reasons)


def read_folder(name):
    return eiq.read(sorted(shared(f"scans/odd/{name}").iterdir()), shared("scans/odd/prior.csv"))


@pytest.mark.parametrize("name", ["attached-page", "emailed", "long-page", "padded-pdf", "zip-deflate64"])
def test_how_a_scan_was_saved_changes_nothing(clean, name):
    result = read_folder(name)
    assert (result.refused, len(result.pages), differing(result, clean)) == ([], 2, [])


@pytest.mark.parametrize(
    "name", ["dithered", "inverted", "jpeg-height-at-end", "old-jpeg-tiff", "scan-pasted-in-letter"]
)
def test_a_scan_that_was_pictured_anew_gives_the_same_rates(clean, name):
    result = read_folder(name)
    fields, different = fields_of(result), differing(result, clean)
    assert [key for key in different if key[0] == "emission"] == []
    assert unflagged(result, [key for key in different if key in fields or clean[key].value]) == []


def test_an_iphones_photo_reads_as_its_page(clean):
    assert differing(read_folder("heic"), {key: each for key, each in clean.items() if each.page == 1}) == []


def test_lost_fax_coding_puts_the_page_to_review():
    assert [page.review for page in read_folder("damaged-group-4").pages] == [True, True]


def test_two_pages_on_one_sheet_go_each_to_its_own_site():
    assert [packet.pages for packet in read_folder("two-up-other-site").packets] == [[1], [2]]


def test_a_dynamic_form_is_refused_with_what_to_do():
    assert "print it to a PDF" in read_folder("xfa-form").refused[0].reason


def test_what_an_editor_did_to_a_scan_counts_as_a_viewer_shows_it():
    def annual(fields, code):
        return fields["emission", "ENGINE1", "VENT", "", code, "annual"]

    covered, struck = (fields_of(read_odd(f"{how}-rate-on-scan")) for how in ("covered", "struck"))
    assert [(each.value, each.review) for each in (annual(covered, "70400"), annual(struck, "70400"))] == [
        ("950.5", False)
    ] * 2
    assert annual(struck, "70510").review
    assert fields_of(read_odd("typed-24-flattened"))["facility", "ENGINE1", "", "", "", "hours_per_day"].value == "24"
