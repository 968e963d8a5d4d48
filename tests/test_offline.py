"""eiq sends nothing anywhere, and leaves nothing where others could read it."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
from importlib.resources import files
from pathlib import Path

import pytest
import requests

from bench.browser import EIQ, running_site
from eiq.extract.files.opening import open_scan
from eiq.extract.ink.words.tesseract import page_words
from tests.backlog_support import LETTER, typed_page, wait_until
from tests.store_support import CONTROL, POINT, pages_of


@pytest.fixture
def refused(tmp_path, monkeypatch):
    """Gives what the processes that are started from here on, and theirs in turn, have tried."""
    if sys.platform != "linux" or not (shutil.which("cc") or os.environ.get("CI")):
        pytest.skip("refusing connections needs Linux and a C compiler")
    library, notes = tmp_path / "refusing.so", tmp_path / "refused"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, Path(__file__).with_name("refusing.c")], check=True)
    monkeypatch.setenv("LD_PRELOAD", str(library))
    monkeypatch.setenv("REFUSED", str(notes))
    monkeypatch.delenv("ORT_DISABLE_TELEMETRY")
    notes.touch()
    return lambda: notes.read_text().split()


def test_a_connection_is_refused_and_counted(refused):
    with socket.create_server(("127.0.0.1", 0)) as own:
        program = f"import socket; socket.create_connection({own.getsockname()})"
        assert b"ConnectionRefusedError" in subprocess.run([sys.executable, "-c", program], capture_output=True).stderr
    assert refused() == ["connect"]


def test_reading_taking_in_and_serving_try_no_connection(refused, tmp_path):
    def eiq(*arguments):
        command = [*EIQ, "--workspace", tmp_path / "workspace", *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    scan = files("eiq") / "sample" / "scan.pdf"
    first, second = (pages_of(tmp_path / f"{index}.pdf", (scan, [index])) for index in (CONTROL, POINT))
    assert json.loads(eiq("read", first, "--json"))["packets"][0]["fields"]
    (tmp_path / "workspace").mkdir(mode=0o755)
    eiq("ingest", first, "--workers", "1")
    with running_site(tmp_path / "workspace") as site, requests.Session() as browser:
        browser.trust_env = False

        def post(address, **sent):
            token = re.search('name="csrf-token" content="(.*?)"', browser.get(site.address).text)[1]
            browser.post(site.address + address, headers={"X-CSRFToken": token}, **sent).raise_for_status()

        post("/sign-in", data={"username": site.user, "password": site.password})
        post("/uploads", files={"file": ("second.pdf", second.read_bytes())})
        wait_until(lambda: browser.get(f"{site.address}/pages/2/image").ok)
        assert "RN123456789" in browser.get(f"{site.address}/export/file?year=2011&format=csv&unconfirmed").text
    assert refused() == []
    kept = [
        *tmp_path.glob("workspace/originals/*/*"),
        *(tmp_path / "workspace" / name for name in ("cache", "eiq.sqlite3")),
    ]
    assert [each.stat().st_mode & 0o77 for each in kept] == [0] * 4


def test_tesseract_is_given_no_file(tmp_path, monkeypatch):
    with open_scan(typed_page(tmp_path / "letter.pdf", LETTER)) as scan:
        picture = scan.page(0).image
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    assert " ".join(word.text for word in page_words(picture)) == LETTER


def test_onnxruntime_is_told_not_to_report_before_it_loads():
    """Workers, a cluster's among them, begin by importing this."""
    program = (
        "import os, sys; os.environ['ORT_DISABLE_TELEMETRY'] = '0';"
        "sys.addaudithook(lambda event, about: event == 'import' and about[0] == 'onnxruntime'"
        " and print(os.environ['ORT_DISABLE_TELEMETRY']));"
        "import eiq.extract.workers.tasks, eiq.extract.recognition.recognisers"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "1\n"
