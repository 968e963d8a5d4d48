import os
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image
from reportlab.pdfgen.canvas import Canvas

import eiq.layouts
from tests.store_support import TOTALS, printed

PRINTOUT = """
form: permit
section: boiler
heading: BOILER DATA
record: boiler
fields:
  - {label: "Serial No.:", field: serial, kind: identifier}
  - {label: "Rated Input:", field: capacity, kind: number}
  - {label: "Manufactured By:", field: maker}
  - {label: "Inspector:", field: inspector, optional: true}
tables:
  - record: fuel
    rows: [GAS, OIL, COAL]
    columns:
      - {heading: Fuel, key: item}
      - {heading: Burned, field: amount, kind: number}
      - {heading: Sulfur, field: sulfur, kind: number}
      - {heading: Moisture, field: moisture, kind: number}
"""
BLANK_FORM = """
form: boiler-form
title: BOILER DATA
parts:
  - record: boiler
    fields:
      - {label: "Service:", field: service, options: {BASE: Base load, STANDBY: Standby, PEAK: Peaking}}
"""
PAPER = (
    ("BOILER DATA",),
    ("Serial No.: B-17", "Rated Input: 250"),
    ("Manufacturer: ACME",),
    ("Service:", "Base load", "Standby"),
    ("Fuel", "Burned", "Sulfur"),
    ("GAS", "12.5", "0.1"),
    ("OIL", "3.25", "0.5"),
)


@pytest.fixture
def folder(tmp_path):
    """A boiler's page, and then a letter."""
    canvas = Canvas(str(tmp_path / "scan.pdf"))
    for line, texts in enumerate(PAPER):
        for column, text in enumerate(texts):
            canvas.drawString(60 + 170 * column, 760 - 30 * line, text)
    canvas.showPage()
    canvas.drawString(60, 760, "Dear Sir or Madam, our report on the flare is enclosed with this letter.")
    canvas.save()
    (tmp_path / "boiler.yaml").write_text(PRINTOUT)
    return tmp_path


def check(folder, *arguments):
    command = [sys.executable, "-m", "eiq", "layout", "check", *map(str, arguments), "--workers", "1"]
    return subprocess.run(command, capture_output=True, text=True, cwd=folder, env=os.environ | {"COLUMNS": "200"})


def test_it_says_what_was_found_and_what_was_not_and_draws_it(folder):
    done = check(folder, "boiler.yaml", "scan.pdf")
    assert (done.returncode, done.stderr) == (0, "")
    assert {line.strip() for line in done.stdout.splitlines()} >= {
        "Page 1 is read as form permit.",
        "Section boiler: 8 of 11 found.",
        'Found heading "BOILER DATA"',
        'Found labels "Serial No.:", "Rated Input:"',
        'Found columns "Fuel", "Burned", "Sulfur"',
        'Found rows "GAS", "OIL"',
        'NOT FOUND: label "Manufactured By:". The nearest print is "Manufacturer:".',
        'NOT FOUND: column "Moisture".',
        'NOT FOUND: row "COAL".',
        'Optional, and not here: label "Inspector:"',
        "Page 2 is read as an attachment, not as form permit.",
        "Nothing that the layout describes was found on it.",
        "Drew 2 pages in scan-layout",
    }
    assert sorted(file.name for file in folder.iterdir()) == ["boiler.yaml", "scan-layout", "scan.pdf"]
    with Image.open(folder / "scan-layout/page-0001.png") as picture:
        colours = {colour for _, colour in picture.crop((0, 0, picture.width, picture.height // 2)).getcolors(10**6)}
    assert colours >= {(0, 114, 100), (200, 60, 0)}


def test_a_table_with_too_few_of_its_headings_is_told_which_are_there(folder):
    columns = "[{heading: Fuel, key: item}, {heading: Quantity, field: amount}, {heading: Ash, field: ash}]"
    (folder / "fuels.yaml").write_text(
        f"{{form: fuels, section: fuels, record: fuel, tables: [{{columns: {columns}}}]}}"
    )
    assert 'NOT FOUND: column "Fuel". Those words are on the page' in check(folder, "fuels.yaml", "scan.pdf").stdout


def test_a_blank_form_in_a_folder_has_its_options_checked(folder):
    (own := folder / "layouts").mkdir()
    (own / "boiler.yaml").write_text(BLANK_FORM)
    done = check(folder, own, "scan.pdf", "--overlay", "pictures/boiler")
    assert 'Found options "Base load", "Standby"' in done.stdout
    assert 'NOT FOUND: option "Peaking".' in done.stdout
    assert (done.returncode, (folder / "pictures/boiler/page-0002.png").exists()) == (0, True)


def test_one_section_of_a_shipped_printout_is_checked_alone(tmp_path):
    totals = Path(eiq.layouts.__file__).with_name("forms") / "eiq/totals.yaml"
    done = check(tmp_path, totals, printed(tmp_path, pages=[TOTALS]))
    assert [line.split()[1] for line in done.stdout.splitlines() if line.startswith("  Section")] == ["totals:"]
    assert "NOT FOUND" not in done.stdout


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["faulty.yaml", "scan.pdf"], "eiq: faulty.yaml: fields #2 kind"),
        (["scan.pdf", "boiler.yaml"], "eiq: scan.pdf: a layout file's name ends in .yaml"),
        (["absent.yaml", "scan.pdf"], "eiq: absent.yaml: there is no such layout"),
        (["boiler.yaml", "boiler.yaml"], "eiq: boiler.yaml: this is not a PDF"),
        (["boiler.yaml", "scan.pdf", "--overlay", "scan.pdf"], "eiq: scan.pdf: the pictures cannot be written"),
    ],
)
def test_what_is_faulty_is_refused_in_one_line(folder, arguments, complaint):
    (folder / "faulty.yaml").write_text(PRINTOUT.replace("kind: number", "kind: numeral", 1))
    done = check(folder, *arguments)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert done.stderr.startswith(complaint)
    assert not (folder / "scan-layout").exists()
