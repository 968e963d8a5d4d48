import errno
import fcntl
import zipfile

import pytest
from PIL import Image

from eiq.cli.intake import mail_room
from eiq.errors import WorkspaceError
from eiq.extract.workers.pool import Workers
from eiq.workspace.intake import drop_folder
from eiq.workspace.intake.drop_folder import DropFolder
from eiq.workspace.intake.receiving import Delivery
from eiq.workspace.models import SourceFile
from eiq.workspace.oversight.status import status
from eiq.workspace.safekeeping import originals
from tests.backlog_support import typed_page
from tests.built_pages import RN, records_of

pytestmark = pytest.mark.usefixtures("workspace")


@pytest.fixture
def look(tmp_path, monkeypatch):
    """Looks at each of the given seconds, and gives the names of what was taken. Files settle in 10."""
    monkeypatch.setattr(drop_folder, "helper", Workers)
    drop = DropFolder(tmp_path, tmp_path / "refused", 10, Delivery("ann", ""))
    return lambda *seconds: [taken.name for now in seconds for taken in drop.look(now)]


def scan(file, pages):
    first, *rest = (Image.new("1", (200, 300), 1) for _ in range(pages))
    first.save(file, save_all=True, append_images=rest)


def test_a_file_is_taken_whole_once_the_scanner_has_stopped_adding_pages(tmp_path, look):
    (tmp_path / "Box 3").mkdir()
    for pages in (1, 2, 3):
        scan(file := tmp_path / "Box 3" / "a.tif", pages)
        assert look(8 * pages, 8 * pages + 7) == []
    sent = file.read_bytes()
    assert look(34) == ["Box 3/a.tif"]
    kept = SourceFile.objects.get()
    assert (kept.page_count, kept.batch.label, file.exists()) == (3, "Box 3", False)
    assert originals.original(kept.sha256).read_bytes() == sent


@pytest.mark.usefixtures("workspace", "look")
def test_a_table_in_a_zip_is_loaded_and_the_zip_is_kept_if_a_row_was_not(tmp_path):
    drop = DropFolder(tmp_path, tmp_path / "refused", 10, Delivery("ann", ""), mail_room._load_table)
    for name, rows in (("good", "2009,site,county,HARRIS"), ("bad", "2010,site,county,HARRIS\nRN1,2010,site,county,A")):
        with zipfile.ZipFile(tmp_path / f"{name}.zip", "w") as archive:
            archive.writestr("prior.csv", f"rn,year,record,field,value\n{RN},{rows}")
    for now in (0, 10):
        list(drop.look(now))
    assert (records_of(2009), records_of(2010)) == ({"site county": "HARRIS"},) * 2
    assert list(tmp_path.rglob("*.zip")) == [tmp_path / "refused" / "bad.zip"]


def test_a_file_that_is_still_open_for_writing_is_left(tmp_path, look):
    scan(tmp_path / "a.tif", 1)
    with (tmp_path / "a.tif").open("ab"):
        assert look(0, 100) == []
    assert look(101) == ["a.tif"]


def test_a_busy_file_shows_as_refused_until_it_can_be_taken(tmp_path, look):
    scan(tmp_path / "a.tif", 1)
    with (tmp_path / "a.tif").open("rb") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        assert (look(0, 11), look(31, 32)) == ([], ["a.tif"])
        assert "locked" in status()["refused"][0]["reason"]
    assert look(33) == ["a.tif"]
    assert (status()["refused"], status()["files"]) == ([], 1)


def test_a_cut_off_file_is_given_longer_and_then_put_aside_with_its_reason(tmp_path, look):
    half = typed_page(tmp_path / "a.pdf", "Hello").read_bytes()[:600]
    for start, name in ((0, "a.pdf"), (100, "a (2).pdf")):
        (tmp_path / "a.pdf").write_bytes(half)
        assert (look(start, start + 11, start + 29), look(start + 30, start + 99)) == ([], ["a.pdf"])
        assert (tmp_path / "refused" / name).read_bytes() == half
        assert "cut off" in (tmp_path / "refused" / f"{name}.reason.txt").read_text()
    assert [each["file"] for each in status()["refused"]] == ["a.pdf"]


def test_nothing_is_removed_while_the_disk_is_full(tmp_path, look, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    scan(file := tmp_path / "a.tif", 7)
    with monkeypatch.context() as patch, pytest.raises(WorkspaceError, match="no space left"):
        patch.setattr(originals, "flush", full)
        look(0, 11)
    assert (file.exists(), status()["files"]) == (True, 0)
    assert (look(12), file.exists()) == (["a.tif"], False)
