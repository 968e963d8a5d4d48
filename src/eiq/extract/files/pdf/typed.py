"""Finds where the text of a typed note or form field lies within its rectangle, from the ink that it adds."""

import math
import re
from functools import cache
from itertools import accumulate

import cv2
import numpy as np
import pypdfium2.raw as raw
from PIL import Image, ImageDraw, ImageFont

from eiq.extract.files.pdf.annotations import Annotation
from eiq.extract.files.pdf.canvas import TEXT, Canvas, floats_from
from eiq.extract.files.source_page import DigitalWord, Mask, Pixels
from eiq.extract.geometry import Box, around, stretches

DEFAULT_POINTS = 10
INK_CONTRAST = 60
DESCENDING = set("gjpqy(),;_@[]")
BASELINE = 0.78  # how far down a line with descenders its baseline lies


def typed_lines(annotation: Annotation, canvas: Canvas, image: Pixels, bare: Pixels) -> list[DigitalWord]:
    """If the annotation does not show its text, this also writes it onto `image`, as most viewers would."""
    size, quarter_turns = _font_size_and_turns(annotation, canvas)
    window = annotation.box.slices
    lines = [line.strip() for line in annotation.text.splitlines() if line.strip()]
    if image[window].size == 0:
        return [DigitalWord.spread(line, annotation.box) for line in lines]
    ink = _text_ink(image[window], bare[window], size)
    # Given no appearance, PDFium draws nothing or runs all the lines into one.
    if np.count_nonzero(ink.any(axis=1 - quarter_turns % 2)) <= min(1, len(lines) - 1) * size:
        image[window] = bare[window]
        ink, quarter_turns = _write(lines, image[window], size), 0
    upright = np.rot90(ink, quarter_turns)
    rows = _rows(upright, size) or [Box(0, 0, upright.shape[1], upright.shape[0])]
    words = []
    for text, row in _fitted(lines, rows):
        if DESCENDING & set(text) and row.height > 0.8 * size:
            row = row._replace(bottom=row.top + BASELINE * row.height)
        left, top, right, bottom = _turned_back(row, quarter_turns, upright.shape[1], upright.shape[0])
        x, y = window[1].start, window[0].start
        box = Box(x + left, y + top, x + right, y + bottom)
        words.append(DigitalWord.spread(text, box) if quarter_turns else DigitalWord(text, box, _edges(text, box)))
    return words


def _font_size_and_turns(annotation: Annotation, canvas: Canvas) -> tuple[float, int]:
    for part in annotation.appearance():
        if part.kind == TEXT:
            matrix = part.matrix
            points = floats_from(raw.FPDFTextObj_GetFontSize, part.handle, 1)[0] * math.hypot(matrix.a, matrix.b)
            return max(points, 4) * canvas.pixels_per_point, round(canvas.angle(matrix.a, matrix.b) / 90) % 4
    declared = re.search(r"(\d+(?:\.\d+)?)\s+Tf", annotation.string("DA"))
    return min(72, (float(declared[1]) if declared else 0) or DEFAULT_POINTS) * canvas.pixels_per_point, 0


def _text_ink(shown: Pixels, bare: Pixels, size: float) -> Mask:
    """What the annotation adds, without its background, border or call-out arrow."""
    signed = shown.astype(np.int16)
    background = np.median(shown[::2, ::2], axis=(0, 1)).astype(np.int16)
    ink = (np.abs(signed - bare).max(axis=2) > INK_CONTRAST) & (np.abs(signed - background).max(axis=2) > INK_CONTRAST)
    strokes = ink.astype(np.uint8)
    length = round(1.2 * size) | 1
    for shape in ((1, 2 * length + 1), (length, 1)):
        kernel = np.ones(shape, np.uint8)
        straight = cv2.morphologyEx(strokes, cv2.MORPH_OPEN, kernel, borderType=cv2.BORDER_CONSTANT, borderValue=(0,))
        ink &= cv2.dilate(straight, np.ones((3, 3), np.uint8)) == 0
    _, labels, stats, _ = cv2.connectedComponentsWithStats(ink.astype(np.uint8))
    narrower_side = np.minimum(stats[:, cv2.CC_STAT_WIDTH], stats[:, cv2.CC_STAT_HEIGHT])
    is_letter = (narrower_side < 1.5 * size) & (stats[:, cv2.CC_STAT_AREA] > 2)
    letters: Mask = ink & is_letter[labels]
    return letters


def _rows(ink: Mask, size: float) -> list[Box]:
    rows: list[Box] = []
    for top, bottom in stretches(ink.max(axis=1, initial=False)).tolist():
        columns = np.flatnonzero(ink[top:bottom].any(axis=0))
        row = Box(int(columns[0]), top, int(columns[-1]) + 1, bottom)
        if rows and bottom - rows[-1].top < 1.1 * size:  # the dot of an i, or an underscore
            row = around([rows.pop(), row])
        rows.append(row)
    return rows


def _fitted(lines: list[str], rows: list[Box]) -> list[tuple[str, Box]]:
    """Each row of ink with its text."""
    if len(rows) == len(lines):
        return list(zip(lines, rows, strict=True))
    if len(rows) < len(lines):  # lines touch, or overflow the rectangle
        box = around(rows)
        step = box.height / len(lines)
        return [
            (line, box._replace(top=box.top + i * step, bottom=box.top + (i + 1) * step))
            for i, line in enumerate(lines)
        ]
    # The editor wrapped the text: share the words out by the rows' widths.
    words = " ".join(lines).split()
    widths = np.array([_length(word + " ") for word in words])
    middles = (widths.cumsum() - widths / 2) / widths.sum()
    row_ends = np.cumsum([row.width for row in rows])
    owners = np.searchsorted(row_ends / row_ends[-1], middles)
    texts = [" ".join(w for w, owner in zip(words, owners, strict=True) if owner == i) for i in range(len(rows))]
    return [(text, row) for text, row in zip(texts, rows, strict=True) if text]


def _turned_back(box: Box, quarter_turns: int, width: int, height: int) -> Box:
    for _ in range(quarter_turns):
        box = Box(height - box.bottom, box.left, height - box.top, box.right)
        width, height = height, width
    return box


def _edges(text: str, box: Box) -> tuple[float, ...]:
    ends = list(accumulate((max(1, _length(character)) for character in text), initial=0))
    return tuple(box.left + box.width * end / ends[-1] for end in ends)


def _write(lines: list[str], window: Pixels, size: float) -> Mask:
    font = ImageFont.load_default(max(size, 8))
    wrapped: list[str] = []
    for line in lines:
        wrapped.append("")
        for word in line.split():
            if wrapped[-1] and font.getlength(wrapped[-1] + word) > window.shape[1]:
                wrapped.append("")
            wrapped[-1] += word + " "
    paper = Image.new("L", (window.shape[1], window.shape[0]), 255)
    ImageDraw.Draw(paper).multiline_text((size / 5, 0), "\n".join(wrapped), fill=0, font=font, spacing=size / 4)
    written = np.asarray(paper)
    np.minimum(window, written[..., None], out=window)
    return written < 255 - INK_CONTRAST


@cache
def _measuring_font() -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    """Any sans-serif is near enough to the editor's for sharing out a known width."""
    return ImageFont.load_default(100)


def _length(text: str) -> float:
    return float(_measuring_font().getlength(text))
