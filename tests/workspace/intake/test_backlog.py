import errno
import os
import subprocess
import sys
from concurrent.futures import Future
from dataclasses import replace
from pathlib import Path

import pytest

import eiq
from eiq.cli.intake.ingestion import Ingestion
from eiq.errors import WorkspaceError
from eiq.extract.workers import tasks as page_tasks
from eiq.extract.workers.pool import Workers
from eiq.extract.workers.process import GaveUpError
from eiq.workspace.models import Packet, Page, SourceFile
from eiq.workspace.oversight.status import status
from eiq.workspace.safekeeping.audit import faults
from eiq.workspace.safekeeping.originals import original
from samples.johnson import EPN, FIN
from samples.site import Owner
from tests.backlog_support import site_named, typed_page
from tests.store_support import ACCOUNT, CONTROL, POINT, STYLE, pages_of, printed, take_in, value_of

pytestmark = pytest.mark.usefixtures("workspace")


def test_twenty_kills_at_random_moments_lose_and_double_nothing(tmp_path):
    command = [sys.executable, "-m", "tests.kills", tmp_path]
    done = subprocess.run(command, cwd=Path(__file__).parents[3], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines()[-1].startswith("20 kills, 11 pages")


def test_a_page_that_hangs_is_set_aside_for_a_person_and_the_rest_go_on(tmp_path, capsys):
    class HangingOnTheSecondPage(Workers):
        def submit(self, function, task):
            if function is not page_tasks.read_one or task.index != 1:
                return super().submit(function, task)
            (future := Future()).set_exception(GaveUpError("took longer than the limit of 5 seconds"))
            return future

    assert not Ingestion(HangingOnTheSecondPage()).run([printed(tmp_path, pages=[ACCOUNT, CONTROL, POINT])])
    assert "eiq.pdf: page 2: reading it took longer than the limit of 5 seconds" in capsys.readouterr().err
    assert status()["account"].items() >= {"pages_in": 3, "placed": 2, "refused": 1}.items()
    assert Packet.objects.get().values.get(role="page", is_doubt=True).page.index == 1


def test_a_full_disk_under_a_worker_stops_the_run_and_is_not_held_against_the_page(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    file = printed(tmp_path, pages=[CONTROL])
    with monkeypatch.context() as patch, pytest.raises(WorkspaceError, match="run out of room"):
        patch.setattr(page_tasks, "read_page", full)
        Ingestion(Workers()).run([file])
    assert status()["account"].items() >= {"pages_in": 1, "waiting": 1}.items()
    assert Ingestion(Workers()).run([file])
    assert Page.objects.get().kind == "form"


def test_verify_finds_a_changed_file_and_a_lost_page_and_taking_the_file_in_again_mends_it(tmp_path):
    take_in(file := typed_page(tmp_path / "back.pdf"))
    assert list(faults()) == []
    (stored := original(SourceFile.objects.get().sha256)).chmod(0o600)
    stored.write_bytes(stored.read_bytes() + b" ")
    assert [fault.endswith("does not match its checksum") for fault in faults()] == [True]
    take_in(file)
    assert list(faults()) == []
    Page.objects.all().delete()
    assert [fault.endswith("1 UNACCOUNTED FOR") for fault in faults()] == [True]


def test_two_sites_pages_shuffled_together_read_as_they_do_apart(tmp_path):
    """Each site's table runs on to a page that does not say whose path it is."""
    style, wholes = replace(STYLE, blanks="below", leading=7, continued_tables="bare"), []
    for rn, fin in (("RN102222222", FIN), ("RN105555555", "BOILER7")):
        site = site_named(rn)
        site.records = {own._replace(fin=own.fin and fin): entries for own, entries in site.records.items()}
        site.captions = {(own._replace(fin=own.fin and fin), name): text for (own, name), text in site.captions.items()}
        site.paths = [replace(path, fin=fin) for path in site.paths]
        wholes.append(printed(tmp_path, site, name=f"{rn}.pdf", style=style))
    last = site.records[Owner("emission", fin, EPN, item="90300")]["annual"].page - 1
    ours, theirs = wholes
    file = pages_of(tmp_path / "pile.pdf", (ours, [last - 1]), (theirs, [last]), (theirs, [last - 1]), (ours, [last]))
    expected = {"RN102222222": FIN, "RN105555555": "BOILER7"}
    result = eiq.read(file)
    assert {p.rn: field.fin for p in result.packets for field in p.fields if field.item == "90300"} == expected
    assert not any(page.review for page in result.pages)
    take_in(file)
    assert {p.rn: value_of(p, item="90300", field="annual").fin for p in Packet.objects.all()} == expected
