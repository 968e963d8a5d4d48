"""TCEQ's filled sample forms, drawn in several geometries and read back."""

import random
from dataclasses import replace

import pytest

import eiq
from eiq.layouts.loading import load_blanks
from samples.forms.catalogue import EDITIONS, samples
from samples.forms.filling import fill, save_digital
from samples.forms.look import GEOMETRIES, Look
from samples.forms.markup import parsed
from samples.forms.scoring import outcomes
from samples.hands import Hand
from samples.scanner import Scanner
from samples.typefaces import MONO, SANS, SERIF
from tests.support import fields_of, only

SAMPLES = {year: samples(year) for year in EDITIONS}
FORMS = list(SAMPLES[2009])
GREY = Scanner(mode="grey", pen="black", specks=0)


def faults(sample, result, handwritten=False):
    (page,) = result.pages
    assert page.form == sample.form
    found = outcomes(sample, fields_of(result).values(), handwritten)
    return [
        (*filter(None, each.key), each.expected, each.field and each.field.value, each.field and each.field.review)
        for each in found
        if each.misnamed or not each.right
    ]


def test_every_form_has_a_sample():
    assert sorted([*FORMS, "letter-closing"]) == sorted(blank.form for blank in load_blanks())


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("year", "geometry"), list(zip(EDITIONS, GEOMETRIES, strict=True)))
def test_a_form_typed_on_screen_reads_exactly(tmp_path, form, year, geometry):
    sample, look = (
        SAMPLES[year][form],
        Look.random(random.Random(f"{form} {year}"), geometry, False, (SANS, SERIF, MONO)),
    )
    assert faults(sample, eiq.read(save_digital([fill(sample, look)], tmp_path / "form.pdf"))) == []


@pytest.mark.parametrize(
    ("form", "look"),
    [
        ("path-emissions", Look()),
        ("abatement-device", Look(landscape=False, under=True, underlined=False, tick="filled")),
        ("structural-overview", Look()),
        ("throughput-combustion", Look()),
        ("facility-fugitives", Look(landscape=False, ruled=False)),
        ("letter-insignificant-change", Look(tick="tick")),
    ],
)
def test_a_typed_form_that_was_scanned(tmp_path, form, look):
    sample = SAMPLES[2009][form]
    assert faults(sample, eiq.read(fill(sample, look).save_scan(tmp_path / "form", GREY))) == []


@pytest.mark.parametrize("form", ["facility-tank", "point-stack", "throughput-combustion"])
def test_a_handwritten_form_has_no_silent_error(tmp_path, form):
    sample = SAMPLES[2011][form]
    scan = fill(sample, Look(handwritten=True, hand_height=9), hand=Hand.neat()).save_scan(tmp_path / "form", GREY)
    wrong = faults(sample, eiq.read(scan), handwritten=True)
    assert len(wrong) <= 0.05 * len(sample.truth)
    assert all(reviewed for *_, reviewed in wrong)


def test_hexane_56660_goes_to_review_with_56600_first(tmp_path):
    scan = fill(SAMPLES[2009]["throughput-wastewater"], Look()).save_scan(tmp_path / "form", GREY)
    code = only(eiq.read(scan), item="4", field="contaminant")
    (doubt,) = code.reasons
    assert doubt.candidates[0].value == "56600"
    assert "56660" in doubt.message


def test_a_choice_that_is_not_made_is_asked_about(tmp_path):
    markup = "Facility Status (Circle only ONE): <Active> <Idle> <Permitted but not built>"
    sample = SAMPLES[2009]["facility-flare"]
    circled = next(row for row in sample.rows if any(piece.kind == "ring" for cell in row.cells for piece in cell))
    unmarked = parsed("", 2009, "", "", markup).rows[0]
    rows = [unmarked if row is circled else row for row in sample.rows]
    form = fill(replace(sample, rows=rows), Look())
    status = only(eiq.read(save_digital([form], tmp_path / "form.pdf")), field="status")
    assert (status.value, [reason.code for reason in status.reasons]) == ("", ["none-chosen"])
