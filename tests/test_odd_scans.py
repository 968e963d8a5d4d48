"""Pages that did not come off a good scanner read as the clean scan does."""

import random
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import eiq
from eiq.extract.files.photographs import photographed_sheet
from eiq.extract.files.raster import working_size
from samples import damage
from samples.forms.stamps import BLACK, RED, stamped
from samples.johnson import johnson_gas
from samples.packet import Packet, truth_rows
from samples.paper import Style
from samples.printout import print_eiq
from samples.scanner import Scanner
from samples.typefaces import SANS
from tests.support import KEY, fields_of, neat_filer

TOTALS = 2
SCANNER = Scanner(mode="grey", pen="black")


@pytest.fixture(scope="module")
def packet():
    site = johnson_gas()
    pages = print_eiq(site, Style(SANS, leading=2.8, page_breaks=1), random.Random(0))
    neat_filer().mark_up(pages[TOTALS])
    return Packet(site, pages, SCANNER, 0)


@pytest.fixture(scope="module")
def clean(packet):
    return np.asarray(packet.image(TOTALS))


def misread(file, packet):
    """The page, and the fields that are wrong or missing, each with whether a person is asked about it."""
    result = eiq.read(file)
    (page,) = result.pages
    assert page.kind == "form"
    assert page.stamps == ["RECEIVED"] * file.name.startswith("received")
    truth = {tuple(row[part] for part in KEY): row["value"] for row in truth_rows(packet.site) if row["page"] == "3"}
    assert sum(map(bool, truth.values())) > 10
    fields = fields_of(result)
    wrong = (key for key, value in truth.items() if key not in fields or fields[key].value != value)
    return page, {key: page.review or (key in fields and fields[key].review) for key in wrong}


def rng():
    return np.random.default_rng(1)


def received(image, colour):
    return stamped(image, ["RECEIVED", "MAR 28 2012", "AIR QUALITY DIVISION"], (0.7, 0.85), 8, colour)


ODD = {
    "fax.tif": lambda page, _: (damage.faxed(page, 200, 196), (204, 196)),
    "false-dpi.png": lambda page, _: (page, (150, 150)),
    "photocopy.png": lambda page, _: (damage.photocopied(page, rng()), (200, 200)),
    "photo.jpg": lambda page, _: (damage.photographed(page, rng(), table=150), (72, 72)),
    "photo.pdf": lambda page, _: (damage.photographed(page, rng()), (280, 280)),
    "show-through.png": lambda page, packet: (
        damage.showing_through(page, np.asarray(packet.image(0)), strength=0.35, blur=0.8),
        (200, 200),
    ),
    "received-in-red.png": lambda page, _: (received(Image.fromarray(page).convert("RGB"), RED), (200, 200)),
    "received-in-black.png": lambda page, _: (received(Image.fromarray(page), BLACK), (200, 200)),
    "light-pencil.png": lambda _, packet: (
        replace(packet, scanner=replace(SCANNER, pen="pencil", pen_width=0.7)).image(TOTALS),
        (200, 200),
    ),
}


@pytest.mark.parametrize("name", ODD)
def test_it_reads_as_the_clean_scan_does(packet, clean, tmp_path, name):
    picture, dpi = ODD[name](clean, packet)
    (picture if isinstance(picture, Image.Image) else Image.fromarray(picture)).save(tmp_path / name, dpi=dpi)
    page, wrong = misread(tmp_path / name, packet)
    assert (page.reasons, wrong) == ([], {})


def test_a_coarse_fax_has_no_silent_errors(packet, clean, tmp_path):
    damage.faxed(clean, 200, 98).save(tmp_path / "fax.tif", dpi=(204, 98), compression="group4")
    assert all(misread(tmp_path / "fax.tif", packet)[1].values())


@pytest.mark.parametrize("dpi", [72, 150, 240, 300, 4000])
def test_a_letter_shaped_scan_is_a_letter_page_whatever_its_dpi(dpi):
    assert working_size(1700 / dpi, 2200 / dpi, 2200) == (1700, 2200)


def test_a_scan_that_fills_its_picture_is_not_cropped(clean):
    assert photographed_sheet(clean) is None


def test_a_hard_shadow_does_not_cut_a_sheet_in_two(clean):
    picture = np.pad(np.vstack([clean[:800], clean[:900] // 2]), 150, constant_values=110)
    sheet = photographed_sheet(picture)
    assert sheet is None or sheet[-300:].mean() < 140
