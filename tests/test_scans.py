"""Whole scans through the real recognisers."""

from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
import pytest
from PIL import Image

import eiq
from samples.johnson import johnson_packet
from samples.packet import Packet, letter, random_packet
from samples.paper import Page, Style
from samples.scanner import Scanner, turned
from samples.typefaces import SANS
from tests.support import Score, fields_of, only, shared

LAYOUTS = Path(__file__).parents[1] / "samples" / "layouts"


@pytest.mark.parametrize("seed", [2, 6, 9])
def test_generated_packets_are_read_with_few_silent_errors(tmp_path, seed):
    packet = random_packet(seed)
    result = eiq.read(packet.save(tmp_path), tmp_path / "prior.csv")
    score = Score(result, packet.site)
    assert [(p.rn, p.year, len(p.pages)) for p in result.packets] == [
        (packet.site.rn, packet.site.year, len(packet.pages))
    ]
    assert len(score.silent) <= 0.01 * score.count, score.silent
    assert len(score.wrong) <= 0.1 * score.count, score.wrong
    assert len(score.reviewed) <= 0.25 * score.count, score.reviewed


@pytest.fixture(scope="module")
def johnson():
    return johnson_packet()


def account_page(packet, **scanner):
    return replace(packet, scanner=replace(packet.scanner, **scanner)).image(0)


def assert_account_is_read(file):
    result = eiq.read(file)
    values = {field.field: field.value for field in fields_of(result).values() if field.record == "site"}
    assert (result.packets[0].rn, result.packets[0].year) == ("RN123456789", 2011)
    expected = {"site_name": "CREEK COMPRESSOR STATION", "latitude": "155258", "utm_north": "3225729", "spring": "25"}
    assert values.items() >= expected.items()


@pytest.mark.parametrize(
    ("name", "mode", "dpi"),
    [("a.jpg", "colour", 150), ("a.png", "grey", 240), ("a.tif", "bitonal", 600), ("a.pdf", "grey", 400)],
)
def test_any_format_and_resolution(johnson, tmp_path, name, mode, dpi):
    account_page(johnson, mode=mode, dpi=dpi, pen="black").save(tmp_path / name, dpi=(dpi, dpi))
    assert_account_is_read(tmp_path / name)


@pytest.mark.parametrize(("quarters", "skew"), [(1, 0), (2, -2), (3, 3), (0, 7)])
def test_any_way_up(johnson, tmp_path, quarters, skew):
    pixels = np.pad(np.asarray(account_page(johnson, mode="grey")), 60, constant_values=250)
    Image.fromarray(np.rot90(turned(pixels, skew), quarters)).save(tmp_path / "a.png", dpi=(200, 200))
    assert_account_is_read(tmp_path / "a.png")


def test_a_letter_and_a_blank_back_stay_with_their_packet(johnson, tmp_path):
    style = Style(SANS)
    pages = [letter(style), johnson.pages[0], Page(style.page_size, SANS)]
    result = eiq.read(Packet(johnson.site, pages, Scanner(mode="bitonal", specks=1), 0).save_scan(tmp_path))
    assert [(page.kind, page.review) for page in result.pages] == [
        ("attachment", False),
        ("form", False),
        ("blank", False),
    ]
    assert [(packet.rn, packet.pages) for packet in result.packets] == [("RN123456789", [1, 2, 3])]


@pytest.mark.parametrize("from_row", [0, 300])
def test_an_eiq_page_that_cannot_be_read_goes_to_review_whole(johnson, tmp_path, from_row):
    pixels = np.array(replace(johnson, scanner=Scanner(mode="grey", most_skew=0)).image(2))
    pixels[from_row:] = cv2.GaussianBlur(pixels[from_row:], (0, 0), 4.5)
    Image.fromarray(pixels).save(tmp_path / "a.png", dpi=(200, 200))
    (page,) = eiq.read(tmp_path / "a.png").pages
    assert (page.kind, page.review) == ("unreadable", True)


def test_two_sites_in_one_file_are_two_packets(johnson, tmp_path):
    other = random_packet(1)
    result = eiq.read(Packet(other.site, [johnson.pages[0], other.pages[0]], Scanner(), 0).save_scan(tmp_path))
    assert [(packet.rn, packet.pages) for packet in result.packets] == [("RN123456789", [1]), (other.site.rn, [2])]


def test_a_layout_file_alone_reads_a_real_hand_filled_form():
    result = eiq.read(shared("scans/field-log/scan.pdf"), layouts=LAYOUTS)
    assert only(result, field="latitude").value == "60.3693"
    assert only(result, field="longitude").value == "22.5735"
    assert only(result, item="1", field="salinity").value == "6.02"
    assert only(result, item="1", field="temperature").value == "19.75"
    assert only(result, item="1", field="fluorescence").value == "14.63"
    assert (only(result, field="normal_site").value, only(result, field="service_site").value) == ("Y", "N")
    assert "two-values" in [reason.code for reason in only(result, item="1", field="turbidity").reasons]


def test_other_peoples_documents_yield_no_values():
    files = [file for file in sorted(shared("scans/formats").iterdir()) if file.suffix != ".tsv"]
    result = eiq.read(files)
    assert [Path(refusal.file).name for refusal in result.refused] == ["pdfplumber_password-example.pdf"]
    assert not fields_of(result)
    assert not [reason for page in result.pages for reason in page.reasons if "failed" in reason.message]
