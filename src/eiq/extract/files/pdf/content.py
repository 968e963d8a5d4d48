"""Reads one PDF page: decides whether its text can be trusted, and puts picture, print and edits together."""

from collections.abc import Callable
from typing import Any

import cv2
import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from eiq.extract.files.limits import check_pixels
from eiq.extract.files.pdf import pictures
from eiq.extract.files.pdf.annotations import annotations_of
from eiq.extract.files.pdf.canvas import IMAGE, PATH, TEXT, Canvas, PageObject, box_of, is_coloured, leaves
from eiq.extract.files.pdf.edits import Flattened, gather_edits
from eiq.extract.files.pdf.paths import WHITE, draw_mode, sort_paths
from eiq.extract.files.pdf.text import Character, page_text, turns_to_upright
from eiq.extract.files.photographs import photographed_sheet
from eiq.extract.files.raster import LETTER_INCHES, has_colour, to_grey, without_overscan, working_size
from eiq.extract.files.source_page import DigitalPage, Pixels, SourcePage
from eiq.extract.geometry import DPI, Box

POINTS_PER_INCH = 72
SCANNED_SHARE = 0.4  # of the page under images; scanners may cut a page into strips or shrink it to fit
INVISIBLE_MODES = (raw.FPDF_TEXTRENDERMODE_INVISIBLE, raw.FPDF_TEXTRENDERMODE_CLIP)
_MOST_ENLARGED = 2
_MOST_RUNS_TRIED = 6  # each takes a rendering
_PICTURE_NOT_READ = "It holds a picture with writing in it, which was not read."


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
    faults: tuple[str, ...] = ()
    if not is_scan and images:
        placed = [canvas.box(found.corners) for found in objects if found.kind == IMAGE]
        letters = [pictures.letters_in(picture, image[box.slices]) for picture, box in zip(images, placed, strict=True)]
        if sum(letters) > len(characters):  # a scan that a word processor has shrunk onto a typed page
            is_scan, characters = True, []
            canvas = Canvas(page, _as_if_unshrunk(size, placed[letters.index(max(letters))]))
            image = canvas.render()
        elif any(letters):
            faults = (_PICTURE_NOT_READ,)
    if is_scan:
        faults = pictures.faults_in(images, image)

    with annotations_of(canvas) as annotations:
        digital, flattened = None, Flattened()
        if characters:
            handles = [found.handle for found in annotations]
            unmarked = canvas.render((), handles) if annotations else image
            textless = canvas.render([found for found in objects if found.kind == TEXT], handles)
            digital, flattened = _read_digital(characters, objects, canvas, cv2.absdiff(unmarked, textless))
        edits, bare = gather_edits(canvas, image, objects, annotations, digital.words if digital else [], flattened)
    if is_scan and not edits:
        image = bare = without_overscan(image)
        if image.shape[1::-1] == size and photographed_sheet(image) is not None:
            larger = Canvas(page, (round(1.4 * size[0]), round(1.4 * size[1]))).render()
            image = bare = image if (sheet := photographed_sheet(larger)) is None else sheet
    if has_colour(image) or (bare is not image and has_colour(bare)):
        return SourcePage(image, bare, digital, edits, faults)
    grey = to_grey(image)
    return SourcePage(grey, grey if bare is image else to_grey(bare), digital, edits, faults)


def _as_if_unshrunk(size: tuple[int, int], scan: Box) -> tuple[int, int]:
    scale = min(_MOST_ENLARGED, max(1, LETTER_INCHES * DPI / max(scan.width, scan.height)))
    return round(scale * size[0]), round(scale * size[1])


def _read_digital(
    characters: list[Character], objects: list[PageObject], canvas: Canvas, shown: Pixels
) -> tuple[DigitalPage | None, Flattened]:
    """`shown` is the difference that the text makes to the page."""
    runs = [found for found in objects if found.kind == TEXT]
    text = page_text(
        characters, canvas, to_grey(shown), [canvas.box(run.corners) for run in runs if _is_invisible(run)]
    )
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
    if any(hidden.touches(box) for hidden in invisible for box in visible):
        return True
    return _hides_text_under_text([run for run in objects if run.kind == TEXT and not _is_invisible(run)], canvas)


def _core(box: Box) -> Box:
    """Without the ascenders and descenders by which neighbouring lines overlap."""
    margin = min(box.width, box.height) / 4
    return box.grown(-margin, -margin)


def _shared(a: Box, b: Box) -> Box:
    return Box(max(a.left, b.left), max(a.top, b.top), min(a.right, b.right), min(a.bottom, b.bottom))


def _hides_text_under_text(runs: list[PageObject], canvas: Canvas) -> bool:
    """Of two runs in one place, one may be under a picture, or on a layer that is switched off."""
    left, top, right, bottom = np.array([_core(canvas.box(run.corners)) for run in runs]).T
    shared = [
        at
        for at in range(len(runs))
        if np.count_nonzero((left < right[at]) & (right > left[at]) & (top < bottom[at]) & (bottom > top[at])) > 1
    ]
    tried = shared[:: len(shared) // _MOST_RUNS_TRIED | 1]
    whole = canvas.render() if tried else np.zeros(0)
    return any(np.array_equal(canvas.render([runs[at]]), whole) for at in tried)
