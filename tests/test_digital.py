"""Born-digital PDFs are read exactly, so these also hold the layout engine to no fault at all."""

import random
from dataclasses import replace

import numpy as np
import pytest
from reportlab.pdfgen.canvas import Canvas

import eiq
from samples import alphabet
from samples.digital import draw_print, rectangle, save_digital
from samples.invent import invent_site
from samples.johnson import EPN, FIN, johnson_gas
from samples.packet import prior_rows, save_table
from samples.paper import Style
from samples.pdf_edits import add_ink, add_sticky_note
from samples.printout import print_eiq
from samples.site import Owner
from samples.typefaces import MONO, SANS, SERIF
from tests.support import Score, only


def read_back(site, style, folder, form_fields=False, prior=True):
    save_digital(site, style, folder / "eiq.pdf", form_fields)
    save_table(folder / "prior.csv", prior_rows(site))
    return eiq.read(folder / "eiq.pdf", folder / "prior.csv" if prior else None)


@pytest.mark.parametrize("seed", [1, 2, 3, 7, 11, 12, 14, 18])
def test_any_geometry_reads_exactly(tmp_path, seed):
    site = invent_site(seed, paths=2)
    style = Style.random(random.Random(seed), (SANS, SERIF, MONO))
    score = Score(read_back(site, style, tmp_path, form_fields=seed % 3 == 0), site)
    assert (score.wrong, score.silent, score.needlessly_reviewed, score.extra) == ([], [], [], [])


@pytest.mark.parametrize("continued", ["headed", "columns", "bare"])
def test_a_table_runs_over_pages(tmp_path, continued):
    site = johnson_gas()
    site.paths[0].cins = []
    for owner in [owner for owner in site.records if owner.record == "control"]:
        del site.records[owner]
    style = replace(Style(SANS, blanks="below", leading=5), continued_tables=continued)
    result = read_back(site, style, tmp_path, prior=False)
    assert len({field.page for field in result.packets[0].fields if field.record == "emission"}) > 1
    assert Score(result, site).wrong == []


def test_several_control_devices_belong_to_one_path(tmp_path):
    site = next(site for seed in range(50) if len((site := invent_site(seed, paths=1)).paths[0].cins) == 2)
    result = read_back(site, Style(SANS, continued_tables="bare"), tmp_path)
    (path,) = site.paths
    links = [(field.fin, field.epn, field.cin) for field in result.packets[0].fields if field.field == "primary"]
    assert links == [(path.fin, path.epn, cin) for cin in path.cins]
    assert Score(result, site).wrong == []


def test_without_a_prior_file_the_print_stands_in_for_last_year(tmp_path):
    result = read_back(johnson_gas(), Style(SANS), tmp_path, prior=False)
    scc = only(result, field="scc")
    assert (scc.prior, scc.printed, scc.value, scc.confidence) == ("20200254", "20200254", "20200253", 1)


def test_an_unknown_code_is_never_snapped_to_a_known_one(tmp_path):
    site = johnson_gas()
    site.writes(Owner("facility", FIN), "struck", status="X")
    site.writes(Owner("site"), "struck", county="HARRIZ")
    result = read_back(site, Style(SANS), tmp_path)
    status, county = only(result, record="facility", field="status"), only(result, field="county")
    assert (status.value, status.review, county.value, county.review) == ("X", True, "HARRIZ", True)
    assert county.reasons[0].candidates[0].value == "HARRIS"


def test_a_fin_that_the_records_lack_puts_its_pages_to_review_with_the_nearest(tmp_path):
    site = johnson_gas()
    save_digital(site, Style(SANS), tmp_path / "eiq.pdf")
    save_table(tmp_path / "prior.csv", [row | {"fin": row["fin"].replace(FIN, "ENGINE7")} for row in prior_rows(site)])
    result = eiq.read(tmp_path / "eiq.pdf", tmp_path / "prior.csv")
    page = result.pages[only(result, field="scc").page - 1]
    assert page.review
    assert page.reasons[0].candidates[0].value == "ENGINE7"


def test_a_row_of_last_year_that_is_not_on_the_page_goes_to_review(tmp_path):
    site = johnson_gas()
    save_table(tmp_path / "prior.csv", prior_rows(site))
    del site.records[Owner("emission", FIN, EPN, item="70510")]
    save_digital(site, Style(SANS), tmp_path / "eiq.pdf")
    lost = only(eiq.read(tmp_path / "eiq.pdf", tmp_path / "prior.csv"), item="70510", field="annual")
    assert (lost.mark, lost.review) == ("missing", True)


def test_ink_and_comments_from_a_pdf_editor_are_the_filers_marks(tmp_path):
    site, style = johnson_gas(), Style(SANS)
    pages = print_eiq(site, style, random.Random(0))
    entry = site.records[Owner("events")]["reportable_ee"]
    page = pages[entry.page - 1]
    left, bottom, *_ = rectangle(next(spot.room for spot in page.spots if spot.entry is entry), page)
    canvas = Canvas(str(tmp_path / "eiq.pdf"), style.page_size)
    draw_print(canvas, page)
    for index, digit in enumerate("23"):
        x, y = left + 4 + 9 * index, bottom + 2
        strokes = alphabet.strokes(digit, 0, np.random.default_rng(0), 0.01)
        add_ink(canvas, (x - 1, y - 1, x + 8, y + 11), [(10 * stroke + (x, y)).tolist() for stroke in strokes])
    add_sticky_note(canvas, (600, 100, 620, 120), "Totals to follow")
    canvas.save()
    result = eiq.read(tmp_path / "eiq.pdf")
    assert only(result, field="reportable_ee").value == "23"
    assert (only(result, record="mark").value, only(result, record="mark").review) == ("Totals to follow", True)
