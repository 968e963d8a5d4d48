"""Files as mail programs, archivers and scanners hand them over."""

import io
import os
import zipfile
from email.message import EmailMessage

import numpy as np
import pypdfium2 as pdfium
import pytest
from PIL import Image, PngImagePlugin
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

import eiq
from eiq.extract.files import limits
from eiq.extract.files.opening import one_page, open_scan
from eiq.extract.files.pdf.document import PdfFile
from tests.backlog_support import LETTER, typed_page

NOISE = np.random.default_rng(0).integers(0, 2, (275, 212), np.uint8).repeat(8, 0).repeat(8, 1) * 255


def saved(image, kind, **options):
    image.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def picture(grey):
    return saved(Image.new("L", (850, 1100), grey), "PNG")


def zipped(**members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


def mail(**attached):
    message = EmailMessage()
    message["From"], message["To"], message["Subject"] = "scanner@example.org", "mail@example.org", "Scan"
    message.set_content("Scanned for you.")
    for name, data in attached.items():
        message.add_attachment(data, "application", "octet-stream", filename=name)
    return message


def written(file, data):
    file.write_bytes(bytes(data))
    return file


def greys(file):
    with open_scan(file) as scan:
        return [int(np.median(scan.page(at).image)) for at in range(scan.page_count)], dict(scan.contents.unopened)


def test_an_email_gives_its_scans_in_order_and_names_what_else_it_holds(tmp_path):
    message = mail(first=picture(210), box=zipped(inner=zipped(second=picture(220))), sums=b"a,b")
    message.add_attachment(mail(forwarded=picture(230)))
    assert greys(written(tmp_path / "scan.eml", message)) == (
        [210, 220, 230],
        {"sums": "this is not a PDF, TIFF, PNG or JPEG"},
    )


def test_an_email_with_no_scan_is_refused(tmp_path):
    with pytest.raises(eiq.InputError, match="no attachment that can be read; sums: this is not"):
        open_scan(written(tmp_path / "scan.eml", mail(sums=b"a,b")))


def test_a_pdfs_attachments_follow_its_own_pages(tmp_path):
    with pdfium.PdfDocument(typed_page(tmp_path / "letter.pdf", LETTER)) as document:
        document.new_attachment("page.png").set_data(picture(220))
        document.new_attachment("sums.doc").set_data(b"\xd0\xcf\x11\xe0")
        document.save(tmp_path / "both.pdf")
    result = eiq.read(tmp_path / "both.pdf")
    assert [page.kind for page in result.pages] == ["attachment", "blank"]
    assert [each.file for each in result.refused] == [f"{tmp_path}/both.pdf/sums.doc"]


def test_zips_in_zips_are_read_down_to_the_limit(tmp_path):
    data = picture(255)
    for depth in range(limits.MAX_DEPTH + 1):
        assert len(eiq.read(written(tmp_path / "box", data)).pages) == 1, depth
        data = zipped(inner=data)
    (refusal,) = eiq.read(written(tmp_path / "box", data)).refused
    assert refusal.reason == limits.TOO_DEEP


def test_zips_in_zips_share_one_allowance(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ZIP_MEMBERS", 5)
    inner = zipped(a=picture(255), b=picture(254))
    result = eiq.read(written(tmp_path / "box", zipped(one=inner, two=inner)))
    assert len(result.pages) == 2
    assert "more than the limit of 5 files" in result.refused[0].reason


def test_a_name_that_is_not_utf_8_is_no_hindrance(tmp_path):
    file = typed_page(tmp_path / "a.pdf", LETTER).rename(tmp_path / os.fsdecode(b"Pe\xf1a.pdf"))
    result = eiq.read(file, workers=1)
    assert not result.refused
    assert "Pe?a.pdf" in result.model_dump_json()


def test_a_png_with_megabytes_of_metadata_opens(tmp_path):
    notes = PngImagePlugin.PngInfo()
    notes.add_text("history", "edited " * 2_000_000, zip=True)
    data = saved(Image.new("L", (850, 1100), 220), "PNG", pnginfo=notes)
    assert greys(written(tmp_path / "scan.png", data)) == ([220], {})


def faults(file):
    with open_scan(file) as scan:
        return scan.page(0).faults


def test_a_jpeg_that_stops_short_of_its_height_goes_to_review(tmp_path):
    whole = saved(Image.fromarray(NOISE), "JPEG")
    assert not faults(written(tmp_path / "whole.jpg", whole))
    (page,) = eiq.read(written(tmp_path / "short.jpg", whole[:700] + b"\xff\xd9")).pages
    assert page.review
    assert faults(written(tmp_path / "half.jpg", whole[: len(whole) // 2] + b"\xff\xd9")) == (limits.LOST_DATA,)


@pytest.mark.parametrize(("kind", "options"), [("TIFF", {"compression": "group3"}), ("PDF", {})])
def test_lost_fax_lines_are_noticed(tmp_path, kind, options):
    whole = saved(Image.fromarray(NOISE).convert("1"), kind, dpi=(200, 200), **options)
    assert not faults(written(tmp_path / "whole", whole))
    middle, spoilt = len(whole) // 2, np.random.default_rng(1).bytes(256)
    assert faults(written(tmp_path / "spoilt", whole[:middle] + spoilt + whole[middle + 256 :])) == (limits.LOST_DATA,)


def test_a_ledger_sheet_is_halved_only_if_nothing_crosses_its_middle(tmp_path):
    whole = np.vstack([NOISE, NOISE]).repeat(2, 1)[:3400, :2200] | np.uint8(1)
    whole[::2] = whole[1::2] = np.where(np.random.default_rng(0).random((1700, 1)) < 0.5, whole[::2], 255)
    parted = whole.copy()
    parted[1620:1780] = 255
    for pixels, pages in ((whole, 1), (parted, 2)):
        file = written(tmp_path / "sheet.png", saved(Image.fromarray(pixels), "PNG", dpi=(200, 200)))
        with open_scan(file) as scan, open_scan(file, halved=()) as as_first_counted:
            assert (scan.page_count, as_first_counted.page_count) == (pages, 1)


def words_of(file):
    with open_scan(file) as scan:
        digital = scan.page(0).digital
    return digital and [word.text for word in digital.words]


def test_text_under_a_picture_is_no_value(tmp_path):
    for name, retyped in (("covered", ""), ("retyped", "77.7")):
        canvas = Canvas(str(tmp_path / name))
        canvas.drawString(40, 700, LETTER)
        canvas.drawString(40, 600, "12.5")
        canvas.drawImage(ImageReader(Image.fromarray(NOISE[:40, :80] // 4 + 190)), 30, 590, 60, 30)
        canvas.drawString(40, 600, retyped)
        canvas.save()
    assert words_of(tmp_path / "covered") == LETTER.split()
    assert words_of(tmp_path / "retyped") is None  # so it is read from its picture


def test_text_on_a_layer_that_is_off_is_no_value(tmp_path):
    text = b"0.8 g 30 590 20 30 re f 0 g BT /F 12 Tf 40 700 Td (Annual rate) Tj ET "
    text += b"/OC /Old BDC BT /F 12 Tf 40 600 Td (12.5) Tj ET EMC"
    objects = [
        b"<</Type/Catalog/Pages 2 0 R/OCProperties<</OCGs[5 0 R]/D<</OFF[5 0 R]>>>>>>",
        b"<</Type/Pages/Count 1/Kids[3 0 R]>>",
        b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Contents 4 0 R/Resources<</Properties<</Old 5 0 R>>"
        b"/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>>",
        b"<</Length %d>>stream\n%s\nendstream" % (len(text), text),
        b"<</Type/OCG/Name(Old)>>",
    ]
    body = b"".join(b"%d 0 obj\n%s\nendobj\n" % each for each in enumerate(objects, 1))
    file = written(tmp_path / "layers.pdf", b"%PDF-1.5\n" + body + b"trailer\n<</Root 1 0 R>>\n%%EOF")
    assert words_of(file) == ["Annual", "rate"]


def test_one_page_is_shown_without_searching_the_others_for_attachments(tmp_path, monkeypatch):
    with pdfium.PdfDocument(typed_page(tmp_path / "letter.pdf", LETTER)) as document:
        document.new_attachment("page.png").set_data(picture(220))
        document.save(file := tmp_path / "both.pdf")
    assert np.median(one_page(file, 1, None, ()).image) == 220
    monkeypatch.delattr(PdfFile, "attachments")
    assert np.median(one_page(file, 0, None, ()).image) == 255
