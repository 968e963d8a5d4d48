import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

from eiq.percentages import as_percent
from eiq.reconcile.evidence.confidence import DEFAULT_ERROR_RATE
from samples.digital import save_digital
from samples.johnson import johnson_gas
from samples.packet import prior_rows, save_table
from samples.paper import Style
from samples.site import Owner
from samples.typefaces import SANS


def eiq(*arguments, cwd=None):
    command = [sys.executable, "-m", "eiq", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=cwd, env=os.environ | {"COLUMNS": "200"})


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, site = tmp_path_factory.mktemp("cli"), johnson_gas()
    site.writes(Owner("site"), "struck", site_name="[bold]CREEK[/] 2")
    save_digital(site, Style(SANS), folder / "eiq.pdf")
    save_table(folder / "prior.csv", prior_rows(site))
    return folder


def test_json_keeps_the_contract(folder):
    done = eiq("read", "eiq.pdf", "--prior", "prior.csv", "--json", cwd=folder)
    result = json.loads(done.stdout)
    (packet,) = result["packets"]
    assert (done.returncode, done.stderr) == (0, "")
    assert (result["pages"][0]["number"], result["pages"][0]["review"]) == (1, False)
    assert (packet["rn"], packet["year"]) == ("RN123456789", 2011)
    (field,) = (field for field in packet["fields"] if field["item"] == "70400" and field["field"] == "annual")
    key = {"record": "emission", "fin": "ENGINE1", "epn": "VENT", "cin": ""}
    assert field.items() >= (key | {"value": "1287.1040", "prior": "0.0000", "review": False}).items()
    assert 0 < field["box"][0] < field["box"][2] < 1


def test_the_table_shows_changes_and_doubts_and_text_stays_text(folder):
    done = eiq("read", "eiq.pdf", "--overlay", "drawn", cwd=folder)
    changed, doubts = done.stdout.split("To review")
    assert "20200253" in changed
    assert "[bold]CREEK[/] 2" in changed
    assert "The print is struck and nothing is written" in doubts
    pages = sorted((folder / "drawn").iterdir())
    assert len(pages) == 7
    assert (0, 114, 100) in {colour for _, colour in Image.open(pages[0]).crop((0, 50, 2200, 1700)).getcolors(2**24)}


def test_each_bad_file_gets_one_line_and_the_rest_are_read(folder):
    (folder / "empty.pdf").touch()
    done = eiq("read", "empty.pdf", "absent.tif", "eiq.pdf", "--json", cwd=folder)
    empty, absent = done.stderr.splitlines()
    assert done.returncode == 1
    assert empty.startswith("eiq: empty.pdf: ") and "empty" in empty[15:]
    assert absent == "eiq: absent.tif: no such file"
    assert json.loads(done.stdout)["packets"][0]["rn"] == "RN123456789"


def test_a_bad_prior_row_is_named_by_its_line(folder):
    lines = (folder / "prior.csv").read_text().splitlines()
    (folder / "bad.csv").write_text("\n".join([*lines[:2], "RN123456789,2010,site,,,,,annual_hours,lots", *lines[2:]]))
    done = eiq("read", "eiq.pdf", "--prior", "bad.csv", "--json", cwd=folder)
    assert done.returncode == 1
    assert done.stderr.startswith("eiq: bad.csv: line 3")
    assert json.loads(done.stdout)["packets"]


def test_an_unusable_prior_file_stops_the_run(folder):
    done = eiq("read", "eiq.pdf", "--prior", "absent.csv", cwd=folder)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.startswith("eiq: absent.csv: ")


def test_wrong_usage():
    assert eiq("read").returncode == 2


def test_read_starts_without_django(folder):
    script = "import sys, eiq, eiq.cli; eiq.read('eiq.pdf'); sys.exit('django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=folder).returncode == 0


def test_from_prior_to_export_on_the_command_line(folder, tmp_path):
    def run(*arguments):
        return eiq(*arguments, "--workspace", tmp_path / "new" / "workspace", cwd=folder)

    (scans := tmp_path / "scans").mkdir()
    (scans / "eiq.pdf").write_bytes((folder / "eiq.pdf").read_bytes())
    (scans / "notes.txt").write_text("hello")
    assert run("prior", "load", "prior.csv").returncode == 0
    taken = run("ingest", scans, "eiq.pdf", "--workers", 2)
    assert (taken.returncode, taken.stderr.count("\n")) == (1, 1)
    assert "notes.txt: this is not a PDF" in taken.stderr
    status = json.loads(run("status", "--json").stdout)
    assert (status["files"], status["pages"], status["packets"], len(status["refused"])) == (1, 7, 1, 1)
    assert run("export", "--year", 2011, "-o", tmp_path / "out.json", "--include-unconfirmed").returncode == 0
    assert "20200253" in [row["value"] for row in json.loads((tmp_path / "out.json").read_text())]
    assert run("export", "--year", 2011, "-o", "out.txt").returncode == 2


def test_a_workspace_that_cannot_be_used_is_the_installations_fault(folder):
    done = eiq("--workspace", "prior.csv", "status", cwd=folder)
    assert (done.returncode, done.stderr.count("\n")) == (3, 1)
    assert "cannot be used as a workspace" in done.stderr


def test_an_error_rate_out_of_range_is_wrong_usage(folder):
    done = eiq("read", "eiq.pdf", "--error-rate", "50%", cwd=folder)
    assert done.returncode == 2
    assert "from 0.01% to 5%" in done.stderr


def test_on_windows_it_says_at_once_that_it_needs_wsl():
    lacking = "import sys; sys.modules.update(dict.fromkeys(['fcntl', 'pwd', 'resource', 'termios']))"
    script = f"{lacking}; from eiq.cli import main; sys.platform = 'win32'; main()"
    done = subprocess.run([sys.executable, "-c", script, "status"], capture_output=True, text=True)
    assert (done.returncode, "WSL" in done.stderr, done.stderr.count("\n")) == (3, True, 1)


def test_the_help_and_the_docs_give_the_error_rates_default():
    default = as_percent(DEFAULT_ERROR_RATE)
    assert f"Default: {default}." in " ".join(eiq("read", "--help").stdout.split())
    assert f"| accepted error rate | {default} |" in (Path(__file__).parents[3] / "docs" / "supervising.md").read_text()
