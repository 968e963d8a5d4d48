import struct
import zipfile
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st
from reportlab.lib.pdfencrypt import StandardEncryption

from eiq.cli.intake.ingestion import Ingestion
from eiq.errors import InputError
from eiq.extract.files import limits
from eiq.extract.files.containers.arrivals import arrivals_in, files_under
from eiq.extract.workers.pool import Workers
from eiq.workspace.models import Batch, Page, SourceFile
from eiq.workspace.oversight.status import status
from eiq.workspace.safekeeping import originals
from tests.backlog_support import LETTER, typed_page

pytestmark = pytest.mark.usefixtures("workspace")


def zipped(file, members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file


def contents(file):
    """Each arrival's bytes, or the cause of its refusal."""
    found = {}
    for arrival in arrivals_in(file, file.name):
        try:
            with arrival.open() as stream:
                found[arrival.name] = stream.read()
        except InputError as error:
            found[arrival.name] = error.reason
    return found


def test_a_tree_is_walked_in_natural_order_through_links_and_without_clutter(tmp_path):
    for name in ("box/p10.tif", "box/p2.tif", "box/Thumbs.db", "box/.DS_Store", "elsewhere/a.pdf", "box/skip/b.pdf"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    (box := tmp_path / "box").joinpath("linked").symlink_to(tmp_path / "elsewhere")
    (box / "loop").symlink_to(box)
    found = [file.relative_to(box).as_posix() for file in files_under(box, (box / "skip",))]
    assert found == ["linked/a.pdf", "p2.tif", "p10.tif"]


def test_a_zip_gives_its_members_whatever_it_is_called(tmp_path):
    members = {"b/10.pdf": b"ten", "b/9.pdf": b"nine", "__MACOSX/b/._9.pdf": b"x", "../up.pdf": b"up", "b/": b""}
    assert list(contents(zipped(tmp_path / "a.pdf", members)).items()) == [
        ("a.pdf/../up.pdf", b"up"),
        ("a.pdf/b/9.pdf", b"nine"),
        ("a.pdf/b/10.pdf", b"ten"),
    ]


def test_a_damaged_member_is_refused_and_the_others_are_not(tmp_path):
    file = zipped(tmp_path / "a.zip", {"1.pdf": b"first", "2.pdf": b"second"}, zipfile.ZIP_STORED)
    file.write_bytes(file.read_bytes().replace(b"first", b"fyrst"))
    assert contents(file) == {"a.zip/1.pdf": "it is damaged in the zip file", "a.zip/2.pdf": b"second"}


def test_zip_files_past_a_limit_are_refused_unopened(tmp_path, monkeypatch):
    file = zipped(tmp_path / "a.zip", {"1.pdf": b"x", "2.pdf": b"y"})
    data = bytearray(file.read_bytes())
    struct.pack_into("<I", data, data.index(b"PK\x01\x02") + 24, 4_000_000_000)
    (bomb := tmp_path / "bomb.zip").write_bytes(data)
    assert contents(bomb) == {"bomb.zip": "the zip file unpacks to 4.0 GB, over its limit of 1.0 GB"}
    monkeypatch.setattr(limits, "MAX_ZIP_MEMBERS", 1)
    assert "more than the limit of 1 files" in contents(file)["a.zip"]


@given(st.data())
def test_a_spoilt_zip_is_refused_and_never_gives_wrong_bytes(tmp_path_factory, data):
    file = zipped(tmp_path_factory.getbasetemp() / "spoilt.zip", {"1.pdf": b"first" * 9, "2.pdf": b"second"})
    spoilt = bytearray(file.read_bytes())
    spoilt[data.draw(st.integers(4, len(spoilt) - 1))] = data.draw(st.integers(0, 255))
    file.write_bytes(spoilt[: data.draw(st.just(len(spoilt)) | st.integers(4, len(spoilt)))])
    found = contents(file)
    assert found
    assert all(isinstance(each, str) or each in (b"first" * 9, b"second") for each in found.values())


def test_each_bad_file_is_named_with_its_cause_and_counted_once(tmp_path, capsys):
    (box := tmp_path / "Box 7").mkdir()
    whole = typed_page(tmp_path / "letter.pdf", LETTER).read_bytes()
    (box / "empty.pdf").touch()
    (box / "empty.tif").touch()
    (box / "half.pdf").write_bytes(whole[: len(whole) // 2])
    (box / "half.zip").write_bytes(zipped(tmp_path / "z.zip", {"a.pdf": whole}).read_bytes()[:300])
    zipped(box / "report.pdf", {"[Content_Types].xml": b"", "word/document.xml": b""})
    with (box / "huge.tif").open("wb") as huge:
        huge.truncate(limits.MAX_FILE_BYTES + 1)
    causes = {
        "empty.pdf": "the file is empty",
        "empty.tif": "the file is empty",
        "half.pdf": limits.CUT_OFF,
        "half.zip": limits.CUT_OFF,
        "huge.tif": "the file is larger than the limit of 2 GB; split it",
        "report.pdf": "this is a zip archive or an Office document, not a PDF, TIFF, PNG or JPEG",
    }
    for _ in range(2):
        assert not Ingestion(Workers(), None, date(2012, 3, 30)).run([box])
        assert capsys.readouterr().err.splitlines() == [f"eiq: {name}: {cause}" for name, cause in causes.items()]
    assert {each["file"]: each["reason"] for each in status()["refused"]} == causes
    ((label, received, account),) = (batch.values() for batch in status()["batches"])
    assert (label, received, account["pages_in"], account["refused"]) == ("Box 7", "2012-03-30", 6, 6)


def test_an_encrypted_file_is_read_once_its_password_is_given_and_the_password_is_not_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(originals, "helper", Workers)
    file = typed_page(tmp_path / "a.pdf", LETTER, encrypt=StandardEncryption("sesame", strength=128))
    for password, cause in ((None, "--password"), ("guess", "the password is wrong")):
        assert not Ingestion(Workers(), password=password).run([file])
        assert cause in SourceFile.objects.get().reason
    assert Ingestion(Workers(), password="sesame").run([file])
    assert (status()["refused"], status()["not_eiq"]) == ([], ["a.pdf"])
    assert "sesame" not in str(SourceFile.objects.values().get())
    assert originals.original(SourceFile.objects.get().sha256).read_bytes() == file.read_bytes()
    assert originals.page_image(Page.objects.get()).stat().st_size


def test_a_run_that_goes_on_another_day_keeps_its_batch(tmp_path):
    Batch.objects.create(label="box", received_on=date(2012, 3, 30), is_filling=True)
    (box := tmp_path / "box").mkdir()
    (box / "1.txt").write_text("one")
    Ingestion(Workers()).run([box])
    (box / "2.txt").write_text("two")
    Ingestion(Workers()).run([box])
    assert [batch.files.get().name for batch in Batch.objects.order_by("received_on")] == ["1.txt", "2.txt"]
