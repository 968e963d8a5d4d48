import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import pdfplumber
import pypdfium2 as pdfium
import pytest
import reportlab
from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase.pdfdoc import PDFDictionary
from reportlab.pdfbase.pdfmetrics import registerFont, stringWidth
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from eiq.extract.files.opening import open_scan
from eiq.extract.geometry import Box
from samples import pdf_edits as edit

SCALE = 200 / 72
PRINT = ["Annual", "emissions:", "12.9884"]
VALUE = (200, 697, 237, 709)  # around the printed 12.9884
BLANK = (300, 660, 500, 712)


def pixels(left, bottom, right, top):
    return Box(left * SCALE, (792 - top) * SCALE, right * SCALE, (792 - bottom) * SCALE)


def text_box(text, x, y):
    return pixels(x, y, x + stringWidth(text, "Helvetica", 10), y + 7.2)


def texts(words):
    return [word.text for word in words]


def new_canvas(size=(612, 792)):
    canvas = Canvas(io.BytesIO(), pagesize=size)
    canvas.setFont("Helvetica", 10)
    return canvas


def print_form(canvas):
    canvas.drawString(72, 700, "Annual emissions:")
    canvas.drawString(200, 700, "12.9884")
    return canvas


def scan_of_form():
    with pdfium.PdfDocument(print_form(new_canvas()).getpdfdata()) as document:
        picture = document[0].render(1.5, grayscale=True).to_pil().copy()
    canvas = new_canvas()
    canvas.drawImage(ImageReader(picture), 0, 0, 612, 792)
    return canvas


@pytest.fixture
def form():
    return print_form(new_canvas())


@pytest.fixture(params=["digital", "scanned"])
def either(request):
    return print_form(new_canvas()) if request.param == "digital" else scan_of_form()


@pytest.fixture
def read(tmp_path, capfd):
    def read(canvas, change=None):
        path = tmp_path / "page.pdf"
        path.write_bytes(canvas.getpdfdata())
        if change:
            with pdfium.PdfDocument(path.read_bytes()) as document:
                change(document[0])
                document.save(path)
        with open_scan(path) as scan:
            page, again = scan.page(0), scan.page(0)
        assert np.array_equal(page.image, again.image)
        assert page.bare.shape == page.image.shape
        assert capfd.readouterr().err == ""
        return page

    return read


def test_words_run_from_cap_height_to_baseline(form, read):
    page = read(form)
    assert texts(page.digital.words) == PRINT
    value = page.digital.words[2]
    assert value.box == pytest.approx(text_box("12.9884", 200, 700), abs=1)
    assert value.edges == pytest.approx([text_box("12.9884"[:n], 200, 700).right for n in range(8)], abs=0.1)
    assert page.edits is None
    assert page.bare is page.image


@pytest.mark.parametrize("rotate", [0, 90, 180, 270])
def test_sideways_text_on_a_cropped_page_comes_upright(read, rotate):
    canvas = new_canvas((900, 700))
    canvas.translate(792 + 30, 20)
    canvas.rotate(90)
    print_form(canvas)
    edit.add_strike_out(canvas, (113, 220, 125, 257))

    def change(page):
        page.set_mediabox(10, 5, 900, 700)
        page.set_cropbox(30, 20, 822, 632)
        page.set_rotation(rotate)

    page = read(canvas, change)
    assert page.image.shape[:2] == (2200, 1700)
    assert texts(page.digital.words) == PRINT
    assert page.digital.words[2].box == pytest.approx(text_box("12.9884", 200, 700), abs=1)
    assert page.edits.strikes == [pytest.approx(pixels(*VALUE), abs=1)]


def test_fake_bold_ligatures_and_dashes(read):
    registerFont(TTFont("Vera", Path(reportlab.__file__).parent / "fonts" / "Vera.ttf"))
    canvas = new_canvas()
    canvas.setFont("Vera", 10)
    for offset in (0, 0.3):
        canvas.drawString(72 + offset, 700, "Pro\ufb01le Fall 1100 C1\u2013C3")
    words = read(canvas).digital.words
    assert texts(words) == ["Profile", "Fall", "1100", "C1-C3"]
    assert all(len(word.edges) == len(word.text) + 1 for word in words)


def test_rules_come_from_underscores_lines_and_rectangles(read):
    canvas = new_canvas()
    canvas.drawString(72, 700, "FIN:______TANK_1")
    canvas.line(72, 698, 300, 698)
    canvas.rect(72, 600, 100, 0.5, stroke=0, fill=1)
    canvas.roundRect(72, 400, 200, 100, 4)
    canvas.rect(300, 400, 200, 100)
    page = read(canvas)
    assert texts(page.digital.words) == ["FIN:", "TANK_1"]
    level = [rule for rule in page.digital.rules if rule.width > rule.height]
    assert sorted(792 - rule.y / SCALE for rule in level) == pytest.approx([400, 400, 500, 500, 600, 698, 699], abs=0.5)
    assert len(page.digital.rules) == len(level) + 4
    assert page.edits is None


def write_invisibly(canvas, x, y, words):
    canvas.saveState()
    text = canvas.beginText(x, y)
    text.setTextRenderMode(3)
    text.textOut(words)
    canvas.drawText(text)
    canvas.restoreState()


def test_hidden_ocr_layer_is_not_trusted(read):
    canvas = new_canvas()
    write_invisibly(canvas, 72, 700, "wrong")
    assert read(canvas).digital is None


def test_text_over_a_scan_is_not_trusted(read):
    assert read(print_form(scan_of_form())).digital is None


def test_unseen_text_is_left_out(form, read):
    write_invisibly(form, 72, 600, "invisible")
    form.drawString(700, 500, "outside")
    form.setFillGray(1)
    form.drawString(72, 500, "white")
    assert texts(read(form).digital.words) == PRINT


def test_value_whited_out_and_retyped_is_left_to_the_picture(form, read):
    form.setFillGray(1)
    form.rect(198, 696, 50, 14, stroke=0, fill=1)
    form.setFillGray(0)
    form.drawString(200, 700, "13.5")
    assert read(form).digital is None


def test_text_without_unicode_is_not_trusted(read):
    canvas = new_canvas()
    registerFont(TTFont("Vera", Path(reportlab.__file__).parent / "fonts" / "Vera.ttf"))
    canvas.setFont("Vera", 10)
    canvas.drawString(72, 700, "\uf041\uf042\uf043 12")
    assert read(canvas).digital is None


def test_flattened_marks(form, read):
    form.setStrokeColorRGB(1, 0, 0)
    form.line(199, 703, 238, 704)
    form.line(300, 600, 330, 600)
    form.bezier(100, 300, 120, 380, 160, 250, 200, 330)
    form.drawImage(ImageReader(Image.new("L", (40, 10), 40)), 300, 100, 80, 20)
    form.setFillColorRGB(1, 1, 0)
    form.rect(72, 500, 100, 12, stroke=0, fill=1)
    form.setFillColorRGB(0, 0, 1)
    form.drawString(260, 700, "13.5 tons")
    form.drawString(400, 700, "0")
    page = read(form)
    assert texts(page.digital.words) == PRINT
    assert page.digital.rules == []
    assert texts(page.edits.typed) == ["13.5 tons", "0"]
    assert page.edits.strikes == [pytest.approx(pixels(199, 703, 238, 704), abs=2)]
    drawn = page.edits.drawn.copy()
    for rect in ((300, 598, 330, 602), (100, 250, 200, 380), (300, 100, 380, 120)):
        window = pixels(*rect).grown(4, 4).slices
        assert drawn[window].any()
        drawn[window] = False
    assert not drawn.any()
    assert page.bare[pixels(255, 690, 420, 712).slices].min() == 255


def test_form_printed_in_blue_is_print(read):
    canvas = new_canvas()
    canvas.setFillColorRGB(0, 0, 0.6)
    page = read(print_form(canvas))
    assert texts(page.digital.words) == PRINT
    assert page.edits is None


def test_strike_out_gives_a_box_a_line_and_its_comment(either, read):
    edit.add_strike_out(either, VALUE, (72, 600, 100, 612), comment="13.5")
    page = read(either)
    assert page.edits.strikes == [pytest.approx(pixels(*rect), abs=1) for rect in (VALUE, (72, 600, 100, 612))]
    assert texts(page.edits.notes) == ["13.5"]
    assert page.edits.drawn is None
    assert np.ptp(page.image, axis=2).max() > 100
    assert np.ptp(page.bare, axis=2).max() == 0


@pytest.mark.parametrize(("appearance", "tolerance"), [(True, 7), (False, 16)])
def test_free_text_is_boxed_at_its_text(either, read, appearance, tolerance):
    edit.add_free_text(either, BLANK, "13.5\nDEACTIVATED 6/1", appearance=appearance)
    page = read(either)
    assert texts(page.edits.typed) == ["13.5", "DEACTIVATED 6/1"]
    for line, baseline in zip(page.edits.typed, (702, 690), strict=True):
        assert line.box == pytest.approx(text_box(line.text, 302, baseline), abs=tolerance)
        assert page.image[line.box.slices].min() < 128
        assert page.bare[line.box.slices].min() == 255
    assert page.bare[pixels(*VALUE).slices].min() < 128


def test_wrapped_free_text_in_a_filled_frame(form, read):
    drawing = "1 1 0.7 rg 1 1 198 50 re B 0 g BT /Helv 10 Tf 9 35 Td (engine was sold in) Tj 0 -12 Td (June 2011) Tj ET"
    appearance = edit.appearance_of(form, BLANK, drawing)
    edit.add_annotation(form, "FreeText", BLANK, Contents="engine was sold in June 2011", AP=appearance)
    typed = read(form).edits.typed
    assert texts(typed) == ["engine was sold in", "June 2011"]
    for line, baseline in zip(typed, (695, 683), strict=True):
        assert line.box == pytest.approx(text_box(line.text, 309, baseline), abs=7)


def test_free_text_on_a_scan_shown_sideways(read):
    canvas = scan_of_form()
    edit.add_free_text(canvas, BLANK, "13.5\n2011")
    typed = read(canvas, lambda page: page.set_rotation(90)).edits.typed
    assert texts(typed) == ["13.5", "2011"]
    upright = text_box("13.5", 302, 702)
    assert typed[0].box == pytest.approx(
        (2200 - upright.bottom, upright.left, 2200 - upright.top, upright.right), abs=4
    )


def test_form_fields(either, read):
    edit.add_text_field(either, (300, 695, 500, 712), "13.5")
    edit.add_text_field(either, (300, 660, 500, 677), "")
    either.acroForm.checkbox(name="yes", x=72, y=600, size=12, checked=True)
    either.acroForm.checkbox(name="no", x=172, y=600, size=12, checked=False)
    either.acroForm.choice(name="status", value="I", options=[("ACTIVE", "A"), ("IDLE", "I")], x=72, y=500, height=17)
    edit.add_annotation(either, "Widget", (72, 100, 200, 130), FT="/Sig", T="signed", V=PDFDictionary({}))
    edit.add_annotation(either, "Widget", (272, 100, 400, 130), FT="/Sig", T="unsigned")
    page = read(either)
    assert texts(page.edits.typed) == ["13.5", "X", "IDLE", "signed"]
    value, tick = page.edits.typed[:2]
    assert (value.box.width, value.box.height) == pytest.approx((19.5 * SCALE, 7.2 * SCALE), abs=5)
    assert page.image[value.box.slices].min() < 128
    assert page.bare[value.box.slices].min() == 255
    assert tick.box == pytest.approx(pixels(72, 600, 84, 612), abs=1)
    assert page.edits.drawn is None


def test_field_that_lost_its_form_is_still_read(form, read):
    edit.add_annotation(form, "Widget", BLANK, FT="/Tx", T="annual", V="13.5")
    assert texts(read(form).edits.typed) == ["13.5"]


def test_comments_are_notes_at_their_anchors(either, read):
    edit.add_sticky_note(either, (400, 500, 420, 520), "Sold in June\r\u2013 see letter")
    edit.add_annotation(either, "Caret", (240, 697, 246, 705), RC="<body><p>13.5 &amp; rising</p></body>")
    edits = read(either).edits
    assert texts(edits.notes) == ["Sold in June - see letter", "13.5 & rising"]
    assert edits.notes[0].box == pytest.approx(pixels(400, 500, 420, 520), abs=1)
    assert edits.drawn is None


def test_highlights_links_and_hidden_annotations_are_not_marks(either, read):
    edit.add_annotation(either, "Highlight", VALUE, QuadPoints=(200, 709, 237, 709, 200, 697, 237, 697), C=(1, 1, 0))
    edit.add_annotation(either, "Link", BLANK, Contents="home page")
    edit.add_annotation(either, "FreeText", BLANK, Contents="deleted", F=2)
    page = read(either)
    assert page.edits is None
    assert page.image.ndim == 3


@pytest.mark.parametrize(
    ("subtype", "entries"),
    [
        ("Ink", None),
        ("Circle", {"C": edit.RED}),
        ("Square", {"C": edit.RED}),
        ("Line", {"L": (300, 660, 500, 712)}),
        ("Polygon", {"Vertices": (300, 660, 500, 660, 400, 712)}),
        ("Stamp", {"Name": "/Approved"}),
    ],
)
def test_drawings_without_an_appearance_show_and_are_masked(either, read, subtype, entries):
    if entries is None:
        edit.add_ink(either, BLANK)
    else:
        edit.add_annotation(either, subtype, BLANK, **entries)
    page = read(either)
    rows, columns = np.nonzero(page.edits.drawn)
    assert (columns.min(), rows.min(), columns.max(), rows.max()) == pytest.approx(pixels(*BLANK), abs=6)
    assert page.edits.drawn[pixels(*BLANK).slices].mean() < 0.2
    assert page.image[page.edits.drawn].mean() < 160
    assert page.bare is page.image


def test_line_annotation_through_a_word_is_a_strike(form, read):
    edit.add_annotation(form, "Line", VALUE, L=(200, 703, 237, 703))
    page = read(form)
    assert page.edits.strikes == [pytest.approx(pixels(200, 703, 237, 703), abs=2)]
    assert page.edits.drawn is None
    assert page.image.sum() < page.bare.sum()


def test_scans_do_not_import_pdfplumber(tmp_path):
    (tmp_path / "a.pdf").write_bytes(scan_of_form().getpdfdata())
    script = "import sys; from eiq.extract.files.opening import open_scan\n"
    script += "open_scan('a.pdf').page(0); print(list(sys.modules))"
    modules = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True).stdout
    assert "pypdfium2" in modules
    assert "pdfplumber" not in modules


def test_one_page_of_a_long_pdf_is_read_without_listing_the_rest(tmp_path, monkeypatch):
    canvas = Canvas(str(file := tmp_path / "long.pdf"))
    for number in range(30):
        canvas.drawString(50, 700, f"This is page {number} of a long report")
        canvas.showPage()
    canvas.save()
    with open_scan(file) as scan:
        among_others = [scan.page(index) for index in (0, 25)][1]
    listed, opening = [], pdfplumber.open

    def counting(*arguments, **options):
        listed.append(len((opened := opening(*arguments, **options)).pages))
        return opened

    monkeypatch.setattr(pdfplumber, "open", counting)
    with open_scan(file) as scan:
        alone = scan.page(25)
    assert (listed, alone.digital.words) == ([1], among_others.digital.words)
    assert "25" in [word.text for word in alone.digital.words]
