import io
import struct
from pathlib import Path

import numpy as np
import pypdfium2 as pdfium
import pytest
from PIL import Image, ImageDraw, TiffImagePlugin
from reportlab.pdfgen.canvas import Canvas

from eiq.errors import InputError
from eiq.extract.files import limits
from eiq.extract.files.opening import open_scan
from eiq.extract.files.pdf import document as pdf_files

FORMATS = Path(__file__).parents[3].parent / "shared" / "scans" / "formats"
LETTER = (2200, 1700)


@pytest.fixture(autouse=True)
def nothing_reaches_stderr(capfd, recwarn):
    yield
    assert capfd.readouterr().err == ""
    assert not recwarn.list


def sheet(dpi=(150, 150), inches_in=1):
    """A letter page with a black square inch, one inch from the top."""
    across, down = dpi
    image = Image.new("L", (round(8.5 * across), 11 * down), 255)
    ImageDraw.Draw(image).rectangle((inches_in * across, down, (inches_in + 1) * across - 1, 2 * down - 1), fill=0)
    return image


def assert_is_sheet(image, inches_in=1):
    assert image.dtype == np.uint8
    assert image.shape == LETTER
    rows, columns = np.nonzero(image < 128)
    expected = (200 * inches_in, 200, 200 * inches_in + 199, 399)
    assert (columns.min(), rows.min(), columns.max(), rows.max()) == pytest.approx(expected, abs=2)


def first_image(path):
    with open_scan(path) as scan:
        return scan.page(0).image


def three_pages(path, mode="L", **options):
    first, *rest = (sheet(inches_in=n).convert(mode) for n in (1, 2, 3))
    first.save(path, save_all=True, append_images=rest, dpi=(150, 150), **options)
    return path


def refusal(path, **options):
    with pytest.raises(InputError) as caught:
        open_scan(path, **options)
    assert caught.value.file == str(path)
    return caught.value.reason


@pytest.mark.parametrize(
    ("kind", "mode"),
    [
        *[("PNG", mode) for mode in ("1", "L", "P", "RGB")],
        *[("JPEG", mode) for mode in ("L", "RGB", "CMYK")],
        *[("TIFF", mode) for mode in ("1", "P", "CMYK")],
        *[("PDF", mode) for mode in ("1", "L", "CMYK")],
    ],
)
def test_format_is_known_by_content(tmp_path, kind, mode):
    sheet().convert(mode).save(tmp_path / "scan.txt", kind, dpi=(150, 150))
    with open_scan(tmp_path / "scan.txt") as scan:
        page = scan.page(0)
    assert_is_sheet(page.image)
    assert page.bare is page.image
    assert page.digital is None
    assert page.edits is None


@pytest.mark.parametrize("name", ["deep.png", "deep.tif"])
def test_sixteen_bit_grey_keeps_its_tones(tmp_path, name):
    Image.fromarray(np.where(np.asarray(sheet()), 240 * 257, 60 * 257).astype(np.uint16)).save(tmp_path / name)
    image = first_image(tmp_path / name)
    assert (image[300, 300], image[900, 900]) == (60, 240)


@pytest.mark.parametrize("photometric", [0, 1])
def test_bitonal_of_either_polarity(tmp_path, photometric):
    sheet().convert("1").save(tmp_path / "a.tif", compression="group4", tiffinfo={262: photometric})
    assert_is_sheet(first_image(tmp_path / "a.tif"))


def test_transparency_is_white(tmp_path):
    image = Image.new("RGBA", sheet().size)
    image.putalpha(sheet().point(lambda value: 255 - value))
    image.save(tmp_path / "a.png")
    assert_is_sheet(first_image(tmp_path / "a.png"))


@pytest.mark.parametrize("name", ["a.jpg", "a.pdf"])
def test_one_small_blue_stroke_keeps_the_page_in_rgb(tmp_path, name):
    image = sheet().convert("RGB")
    ImageDraw.Draw(image).line((600, 600, 600, 620), fill=(30, 40, 160), width=3)
    image.save(tmp_path / name, dpi=(150, 150))
    red, _, blue = first_image(tmp_path / name)[812, 800].astype(int)
    assert blue > red + 40


@pytest.mark.parametrize("name", ["a.tif", "a.pdf"])
def test_shrinking_averages_areas(tmp_path, name):
    stripes = np.ones((4400, 3400), bool)
    stripes[:, ::2] = False
    Image.fromarray(stripes).save(tmp_path / name, dpi=(400, 400))
    assert np.abs(first_image(tmp_path / name)[10:-10, 10:-10].astype(int) - 128).max() < 20


@pytest.mark.parametrize("dpi", [(204, 98), (204, 196)])
def test_fax_pixels_become_square(tmp_path, dpi):
    sheet(dpi).convert("1").save(tmp_path / "fax.tif", compression="group3", dpi=dpi)
    assert_is_sheet(first_image(tmp_path / "fax.tif"))


@pytest.mark.parametrize("name", ["a.png", "a.pdf"])
@pytest.mark.parametrize("declared", [None, 72, 96, 300, 4000])
def test_missing_or_false_dpi_means_letter(tmp_path, name, declared):
    sheet().save(tmp_path / name, **({"dpi": (declared, declared)} if declared else {}))
    assert_is_sheet(first_image(tmp_path / name))


@pytest.mark.parametrize("name", ["a.png", "a.pdf"])
def test_legal_paper_keeps_its_size(tmp_path, name):
    Image.new("L", (1275, 2100), 255).save(tmp_path / name, dpi=(150, 150))
    assert first_image(tmp_path / name).shape == (2800, 1700)


@pytest.mark.parametrize("name", ["a.jpg", "a.png", "a.tif"])
def test_orientation_tag_turns_the_pixels_and_their_shape(tmp_path, name):
    exif = Image.Exif()
    exif[0x0112] = 6
    sheet((200, 100)).transpose(Image.Transpose.ROTATE_90).save(tmp_path / name, exif=exif, dpi=(100, 200))
    assert_is_sheet(first_image(tmp_path / name))


def test_pdf_rotation_is_applied(tmp_path):
    sideways = io.BytesIO()
    sheet().transpose(Image.Transpose.ROTATE_90).save(sideways, "PDF", dpi=(150, 150))
    with pdfium.PdfDocument(sideways) as document:
        document[0].set_rotation(90)
        document.save(tmp_path / "a.pdf")
    assert_is_sheet(first_image(tmp_path / "a.pdf"))


@pytest.mark.parametrize(
    ("name", "options"), [("a.pdf", {}), ("a.tif", {"compression": "tiff_lzw"}), ("a.tif", {"big_tiff": True})]
)
def test_pages_come_in_any_order(tmp_path, monkeypatch, name, options):
    monkeypatch.setattr(pdf_files, "PAGES_BETWEEN_REOPENINGS", 2)
    with open_scan(three_pages(tmp_path / name, **options)) as scan:
        assert scan.page_count == 3
        for index in (2, 0, 1, 2):
            assert_is_sheet(scan.page(index).image, index + 1)
        with pytest.raises(IndexError):
            scan.page(3)


def test_tiff_thumbnails_are_not_pages(tmp_path):
    with TiffImagePlugin.AppendingTiffWriter(tmp_path / "a.tif", new=True) as file:
        for image, subfile_type in ((sheet((10, 10)), 1), (sheet(), 0), (sheet((10, 10)), 1), (sheet(inches_in=2), 2)):
            image.save(file, "TIFF", tiffinfo={254: subfile_type})
            file.newFrame()
    with open_scan(tmp_path / "a.tif") as scan:
        assert scan.page_count == 2
        assert_is_sheet(scan.page(1).image, 2)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"rn,year\n", "not a PDF, TIFF, PNG or JPEG"),
        (b"PK\x03\x04....%PDF-1.4", "zip archive"),
        (b"%PDF-1.4\nnothing\n%%EOF\n", "damaged"),
        (b"II*\0\0\0\0\0", "no pages"),
        (b"II*\0\x08\0\0\0\0\0\x08\0\0\0", "runs in a circle"),
        (b"\xff\xd8\xff\xe0 nothing \xff\xd9", "damaged"),
    ],
)
def test_refusals_give_the_cause(tmp_path, content, cause):
    (tmp_path / "a.pdf").write_bytes(content)
    assert cause in refusal(tmp_path / "a.pdf")


def test_missing_file_and_folder(tmp_path):
    assert refusal(tmp_path / "absent.pdf") == "no such file"
    assert "folder" in refusal(tmp_path)


@pytest.mark.parametrize("kept", [0.01, 0.5, 0.9])
@pytest.mark.parametrize("name", ["a.pdf", "raw.tif", "group4.tif", "a.png", "a.jpg"])
def test_cut_off_files_are_refused_whole(tmp_path, name, kept):
    path = tmp_path / name
    if name == "group4.tif":
        three_pages(path, "1", compression="group4")
    elif name in ("a.pdf", "raw.tif"):
        three_pages(path)
    else:
        sheet().save(path)
    data = path.read_bytes()
    path.write_bytes(data[: int(len(data) * kept)])
    assert "cut off" in refusal(path)


def test_pdf_cut_off_within_a_later_edit_is_refused(tmp_path):
    path = three_pages(tmp_path / "a.pdf")
    path.write_bytes(path.read_bytes() + b"\n20 0 obj\n<< /Type /Annot /Subt")
    assert "cut off" in refusal(path)


def test_encrypted_pdf_needs_its_password(tmp_path):
    canvas = Canvas(str(tmp_path / "a.pdf"), encrypt="secret")
    canvas.drawString(72, 700, "ENGINE1")
    canvas.save()
    assert "needs a password" in refusal(tmp_path / "a.pdf")
    assert "password is wrong" in refusal(tmp_path / "a.pdf", password="guess")
    with open_scan(tmp_path / "a.pdf", password="secret") as scan:
        assert [word.text for word in scan.page(0).digital.words] == ["ENGINE1"]


def assert_only_second_page_is_refused(path):
    with open_scan(path) as scan:
        with pytest.raises(InputError, match=r"page 2: .*damaged"):
            scan.page(1)
        assert_is_sheet(scan.page(0).image, 1)
        assert_is_sheet(scan.page(2).image, 3)


@pytest.mark.parametrize(("mode", "compression"), [("L", "tiff_adobe_deflate"), ("1", "group4")])
def test_damaged_tiff_page_leaves_the_others(tmp_path, mode, compression):
    path = three_pages(tmp_path / "a.tif", mode, compression=compression)
    with Image.open(path) as image:
        image.seek(1)
        start = image.tag_v2[273][0]
    data = bytearray(path.read_bytes())
    data[start + 20 : start + 40] = b"\x02\x03" * 10
    path.write_bytes(data)
    assert_only_second_page_is_refused(path)


@pytest.mark.parametrize("lost", ["start", "end", "frame", "object"])
def test_damaged_pdf_page_is_not_taken_for_blank(tmp_path, lost):
    path = three_pages(tmp_path / "a.pdf")
    data = bytearray(path.read_bytes())
    start = data.index(b"\xff\xd8\xff", data.index(b"\xff\xd9"))
    end = data.index(b"\xff\xd9", start) + 2
    frame, header = data.index(b"\xff\xc0", start), data.rindex(b" 0 obj", 0, start) - 1
    first, last = {
        "start": (start, start + 1000),
        "end": (end - 9000, end),
        "frame": (frame, frame + 12),
        "object": (header, start),
    }[lost]
    data[first:last] = bytes(last - first)
    path.write_bytes(data)
    assert_only_second_page_is_refused(path)


def test_empty_pdf_page_is_blank(tmp_path):
    canvas = Canvas(str(tmp_path / "a.pdf"))
    canvas.showPage()
    canvas.save()
    assert first_image(tmp_path / "a.pdf").min() == 255


@pytest.mark.parametrize("name", ["a.pdf", "a.tif"])
@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_PAGES", "MAX_PIXELS"])
def test_limits(tmp_path, monkeypatch, name, limit):
    path = three_pages(tmp_path / name, "1")
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match="the limit of"):
        first_image(path)


def test_huge_image_is_refused_from_its_header(tmp_path):
    sheet().save(tmp_path / "a.jpg")
    data = bytearray((tmp_path / "a.jpg").read_bytes())
    struct.pack_into(">HH", data, data.index(b"\xff\xc0") + 5, 60_000, 60_000)
    (tmp_path / "a.jpg").write_bytes(data)
    assert "60,000 x 60,000 pixels" in refusal(tmp_path / "a.jpg")


@pytest.mark.skipif(not FORMATS.is_dir(), reason="needs the files in ../shared/scans/formats")
def test_other_projects_files_open_or_give_their_true_cause():
    paths = [path for path in FORMATS.iterdir() if path.suffix != ".tsv"]
    assert paths
    for path in paths:
        if "password" in path.name:
            assert "encrypted" in refusal(path)
            continue
        with open_scan(path) as scan:
            page = scan.page(scan.page_count - 1)
        assert page.image.std() > 5, path.name
        assert (page.digital is not None) == ("nics" in path.name), path.name
