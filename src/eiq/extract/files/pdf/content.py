"""Reads one PDF page: decides whether its text can be trusted, and puts picture, print and edits together."""

from collections.abc import Callable
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from eiq.extract.files.limits import UnreadableError, check_pixels
from eiq.extract.files.pdf.annotations import annotations_of
from eiq.extract.files.pdf.canvas import IMAGE, PATH, TEXT, Canvas, PageObject, box_of, is_coloured, leaves
from eiq.extract.files.pdf.edits import Flattened, gather_edits
from eiq.extract.files.pdf.paths import WHITE, draw_mode, sort_paths
from eiq.extract.files.pdf.text import Character, page_text, turns_to_upright
from eiq.extract.files.photographs import photographed_sheet
from eiq.extract.files.raster import has_colour, to_grey, working_size
from eiq.extract.files.source_page import DigitalPage, Pixels, SourcePage
from eiq.extract.geometry import Box

POINTS_PER_INCH = 72
SCANNED_SHARE = 0.4  # of the page under images; scanners may cut a page into strips or shrink it to fit
INVISIBLE_MODES = (raw.FPDF_TEXTRENDERMODE_INVISIBLE, raw.FPDF_TEXTRENDERMODE_CLIP)


def read_page(page: Any, read_characters: Callable[[], list[Character]]) -> SourcePage:
    objects = list(leaves(raw.FPDFPage_GetObject(page, i) for i in range(raw.FPDFPage_CountObjects(page))))
    width, height = page.get_size()
    images = [pdfium.PdfObject(found.handle, page=page) for found in objects if found.kind == IMAGE]
    for picture in images:
        check_pixels(*picture.get_px_size())
    image_boxes = [box_of(found.corners) for found in objects if found.kind == IMAGE]
    is_scan = sum(box.width * box.height for box in image_boxes) >= SCANNED_SHARE * width * height
    scanned_pixels = max(max(picture.get_px_size()) for picture in images) if is_scan else 0
    size = working_size(width / POINTS_PER_INCH, height / POINTS_PER_INCH, scanned_pixels)

    canvas = Canvas(page, size)
    has_text = not is_scan and any(found.kind == TEXT and not _is_invisible(found) for found in objects)
    characters = read_characters() if has_text and not _is_overwritten(objects, canvas) else []
    if characters:
        canvas = Canvas(page, size, turns_to_upright(characters, canvas))
    image = canvas.render()
    if is_scan:
        _check_decoded(images, image)

    with annotations_of(canvas) as annotations:
        digital, flattened = None, Flattened()
        if characters:
            unmarked = canvas.render((), [found.handle for found in annotations]) if annotations else image
            digital, flattened = _read_digital(characters, objects, canvas, to_grey(unmarked))
        edits, bare = gather_edits(canvas, image, objects, annotations, digital.words if digital else [], flattened)
    if is_scan and not edits and photographed_sheet(image) is not None:
        larger = Canvas(page, (round(1.4 * size[0]), round(1.4 * size[1]))).render()
        image = bare = image if (sheet := photographed_sheet(larger)) is None else sheet
    if has_colour(image) or (bare is not image and has_colour(bare)):
        return SourcePage(image, bare, digital, edits)
    grey = to_grey(image)
    return SourcePage(grey, grey if bare is image else to_grey(bare), digital, edits)


def _read_digital(
    characters: list[Character], objects: list[PageObject], canvas: Canvas, grey: Pixels
) -> tuple[DigitalPage | None, Flattened]:
    runs = [found for found in objects if found.kind == TEXT]
    text = page_text(characters, canvas, grey, [canvas.box(run.corners) for run in runs if _is_invisible(run)])
    paths = sort_paths(objects, canvas, text.words + text.typed, text.print_colour)
    drawn = paths.drawn + [found for found in objects if found.kind == IMAGE]
    outlines = sum(max(0, raw.FPDFPath_CountSegments(found.handle)) for found in paths.drawn) // 50
    if max(len(drawn), outlines) >= len(characters) or not text.words:
        return None, Flattened()  # the print is outlines or little pictures, and the text only a header
    typed_runs = [
        run
        for run in runs
        if text.typed
        and is_coloured(run.paint()[0])
        and any(line.box.touches(canvas.box(run.corners)) for line in text.typed)
    ]
    flattened = Flattened(paths.strikes, text.typed, paths.striking + typed_runs, drawn)
    return DigitalPage(text.words, text.rules + paths.rules), flattened


def _is_invisible(run: PageObject) -> bool:
    mode = raw.FPDFTextObj_GetTextRenderMode(run.handle)
    return mode in INVISIBLE_MODES or run.paint(stroke=mode == raw.FPDF_TEXTRENDERMODE_STROKE)[1] == 0


def _is_overwritten(objects: list[PageObject], canvas: Canvas) -> bool:
    """Whether visible text lies over invisible or whited-out text. Only the picture then shows which counts."""
    visible: list[Box] = []
    invisible: list[Box] = []
    whited_out: list[Box] = []
    for found in objects:
        if found.kind == TEXT:
            box = _core(canvas.box(found.corners))
            if any(box.touches(patch) for patch in whited_out):
                return True
            (invisible if _is_invisible(found) else visible).append(box)
        elif found.kind == PATH and draw_mode(found)[0] and min(found.paint()[0]) >= WHITE:
            cover = canvas.box(found.corners)
            whited_out += [_shared(box, cover) for box in visible if box.touches(cover)]
    return any(hidden.touches(box) for hidden in invisible for box in visible)


def _core(box: Box) -> Box:
    """Without the ascenders and descenders by which neighbouring lines overlap."""
    margin = min(box.width, box.height) / 4
    return box.grown(-margin, -margin)


def _shared(a: Box, b: Box) -> Box:
    return Box(max(a.left, b.left), max(a.top, b.top), min(a.right, b.right), min(a.bottom, b.bottom))


def _check_decoded(images: list[Any], rendered: Pixels) -> None:
    """PDFium says nothing of an image that it cannot decode: it leaves all or part of the page blank."""
    for image in images:
        if image.get_filters() == ["DCTDecode"]:
            data = bytes(image.get_data())
            if not 0 <= data.rfind(b"\xff\xda") < data.rfind(b"\xff\xd9"):  # the last scan, then the end marker
                raise UnreadableError("the scanned image is damaged or incomplete")
    if rendered[::8].min() == 255:
        for image in images:
            image.get_bitmap().close()  # raises unless the page is truly blank
