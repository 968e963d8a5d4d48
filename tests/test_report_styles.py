"""Reports as a browser sets them, one trait at a time, scanned and read with no prior file."""

import random
from dataclasses import replace

import numpy as np
import pytest
import yaml

import eiq
from samples.habits import HurriedFiler
from samples.hands import Hand
from samples.invent import invent_site
from samples.packet import Packet, truth_rows
from samples.paper import Style
from samples.printout import print_eiq
from samples.reports.ledgers import print_ledger
from samples.reports.questionnaire import print_report
from samples.reports.style import UNSEEN_FAMILIES, ReportStyle
from samples.scanner import Scanner
from samples.score import verdicts
from samples.typefaces import MONO, SANS, SERIF
from tests.support import fields_of, needs_chromium

TRAITS = {
    "dark bars": {"headings": "bar", "column_headings": "bar", "framed": True, "ruling": "rows"},
    "shaded rows, no blanks": {"zebra": True, "ruling": "none", "table_blanks": "none", "writes": "below"},
    "shaded blanks, row on row": {"blank_drawn": "shaded", "ruling": "rows", "padding": 1, "blank_scale": 1.4},
    "boxed blanks": {"blank_drawn": "box", "ruling": "none"},
    "dotted blanks, far off": {"blank_drawn": "dotted", "blanks": "far", "leaders": True, "blank_scale": 1.2},
    "blanks above": {"blanks": "above", "table_blanks": "above", "ruling": "grid"},
    "labels above": {"labels_above": 1, "landscape": False, "table_blanks": "below", "typeface": SERIF},
    "two-line headings": {"two_line_headings": True, "heading_align": "center", "table_blanks": "below"},
    "line printer": {"typeface": MONO, "headings": "dashed", "ruling": "dashed", "bold_labels": False, "size": 8},
}


def neat_filer():
    filer = HurriedFiler(np.random.default_rng(0), Hand.neat(), 0)
    filer.height, filer.lift, filer.strikes, filer.highlighting = 8.5, 1.5, ["line", "slash"], 0
    filer.drift, filer.indent, filer.squeeze = (0, 0), 0, 1
    return filer


@pytest.mark.parametrize("trait", TRAITS)
def test_a_report_is_read_in_any_style(tmp_path, trait):
    needs_chromium()
    site, filer = invent_site(4, paths=1), neat_filer()
    pages = print_report(site, replace(ReportStyle(), **TRAITS[trait]), 0)
    for page in pages:
        filer.mark_up(page)
    result = eiq.read(Packet(site, pages, Scanner(mode="grey", pen="black"), 0).save_scan(tmp_path))
    found = list(verdicts(result, truth_rows(site), has_prior=False))
    assert [each.truth for each in found if each.silent] == []
    assert sum(each.right for each in found) >= 0.96 * len(found)
    assert sum(each.reviewed for each in found) <= 0.15 * len(found)


def test_no_style_that_is_drawn_for_training_is_of_an_unseen_family():
    rng = random.Random(0)
    assert {ReportStyle.drawn(rng).family for _ in range(500)} == {""}
    assert all(ReportStyle.drawn(rng, family=family).family for family in UNSEEN_FAMILIES)


def test_a_filer_who_writes_above_the_print_writes_large_enough_to_read():
    pages, filer = print_eiq(invent_site(4, paths=1), Style(SANS), random.Random(0)), neat_filer()
    filer.always = "above"
    for page in pages:
        filer.mark_up(page)
    written = [each for page in pages for each in page.drawn if each.layer == "writing" and len(each.text) > 3]
    assert min(each.box.height for each in written) > 4.5


@pytest.mark.parametrize("seed", [0, 5])
def test_a_layout_with_no_eiq_word_reads_a_table_keyed_by_any_column(tmp_path, seed):
    needs_chromium()
    page, layout, entries = print_ledger(ReportStyle(ruling="grid"), seed)
    neat_filer().mark_up(page)
    (tmp_path / "layouts").mkdir()
    (tmp_path / "layouts/ledger.yaml").write_text(yaml.safe_dump(layout.model_dump(mode="json", exclude_defaults=True)))
    scan = Packet(invent_site(0), [page], Scanner(mode="grey", pen="black"), 0).save_scan(tmp_path)
    fields = {
        (field.item, field.field): field for field in fields_of(eiq.read(scan, layouts=tmp_path / "layouts")).values()
    }
    on_the_page = {key: entry for key, entry in entries.items() if entry.page == 1}
    wrong = [key for key, entry in on_the_page.items() if fields[key].value != entry.value and entry.mark != "crossed"]
    assert len(wrong) <= 0.05 * len(on_the_page)
    doubtful = [key for key, entry in on_the_page.items() if key in wrong or entry.mark == "crossed"]
    assert [(key, fields[key].value) for key in doubtful if not fields[key].review] == []


def test_a_page_with_dashed_rules_is_turned_the_right_way_up(tmp_path):
    needs_chromium()
    site = invent_site(4, paths=1)
    page = print_report(site, replace(ReportStyle(), **TRAITS["line printer"]), 0)[-1]
    Packet(site, [page], Scanner(mode="grey"), 0).image(0).rotate(180).save(tmp_path / "scan.png", dpi=(200, 200))
    (read,) = eiq.read(tmp_path / "scan.png").pages
    assert round(read.rotation / 90) % 4 == 2
