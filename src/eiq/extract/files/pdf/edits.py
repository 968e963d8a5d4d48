"""Gathers the filer's marks, whether annotations or flattened into the page, and pictures the page without them."""

from dataclasses import dataclass, field
from typing import cast

import cv2
import numpy as np
import pypdfium2.raw as raw

from eiq.extract.files.pdf.annotations import Annotation, Role
from eiq.extract.files.pdf.canvas import Canvas, PageObject, box_of
from eiq.extract.files.pdf.paths import Line, line_box, strikes_out
from eiq.extract.files.pdf.typed import typed_lines
from eiq.extract.files.source_page import DigitalWord, Edits, Mask, Pixels
from eiq.extract.geometry import Box, around

INK_LEVEL = 200
PEN_PIXELS = 3


@dataclass(frozen=True)
class Flattened:
    """Marks that are part of a born-digital page's own content."""

    strikes: list[Box] = field(default_factory=list)
    typed: list[DigitalWord] = field(default_factory=list)
    struck_or_typed: list[PageObject] = field(default_factory=list)
    drawn: list[PageObject] = field(default_factory=list)


def gather_edits(
    canvas: Canvas,
    image: Pixels,
    objects: list[PageObject],
    annotations: list[Annotation],
    words: list[DigitalWord],
    flattened: Flattened,
) -> tuple[Edits | None, Pixels]:
    """The edits and the bare page. Marks that PDFium leaves undrawn are added to `image`."""
    lines = {found: line for found in annotations if (line := _striking_line(found, canvas, words))}
    drawings = [found for found in annotations if found.role is Role.DRAWN and found not in lines]
    removed = [found.handle for found in annotations if found.role is not Role.NONE and found not in drawings]
    bare = canvas.render(flattened.struck_or_typed, removed) if removed or flattened.struck_or_typed else image

    strikes = [*flattened.strikes, *map(line_box, lines.values())]
    typed, notes = list(flattened.typed), []
    for found in annotations:
        if found.role is Role.STRIKE:
            strikes += found.quads(canvas)
        elif found.role is Role.TYPED:
            typed += typed_lines(found, canvas, image, bare)
            if not words:
                _cover(image[found.box.slices], bare[found.box.slices])
        elif found.role is Role.TICKED:
            typed.append(DigitalWord.spread(found.text, found.box))
        if found.comment:
            notes.append(DigitalWord.spread(" ".join(found.comment.split()), around(found.quads(canvas))))

    for found in lines:
        if not found.appearance():
            _trace(found, canvas, image)
    drawn = None
    if drawings or flattened.drawn:
        kept = set(flattened.drawn)
        others = [found.handle for found in annotations if found not in drawings]
        alone = canvas.render([part for part in objects if part not in kept], others)
        drawn = _drawn_mask(canvas, alone, drawings, [image, bare])
    has_marks = strikes or typed or notes or drawn is not None
    return (Edits(strikes, typed, notes, drawn) if has_marks else None), bare


def _cover(shown: Pixels, bare: Pixels) -> None:
    """A text box with a ground of its own hides the scan under it."""
    ink = bare.min(axis=2) < INK_LEVEL
    if ink.any() and np.mean(shown.min(axis=2)[ink] >= INK_LEVEL) > 0.5:
        bare[:] = np.median(bare[~ink], axis=0) if not ink.all() else 255


def _striking_line(annotation: Annotation, canvas: Canvas, words: list[DigitalWord]) -> Line | None:
    if annotation.role is not Role.DRAWN or annotation.subtype != raw.FPDF_ANNOT_LINE:
        return None
    points = annotation.strokes(canvas)[0]
    line = cast(Line, tuple(points))
    return line if len(points) == 2 and strikes_out(line, words) else None


def _drawn_mask(canvas: Canvas, alone: Pixels, drawings: list[Annotation], pictures: list[Pixels]) -> Mask | None:
    """`alone` shows the drawings on white."""
    for drawing in drawings:
        if not drawing.appearance():
            for picture in (alone, *pictures):
                _trace(drawing, canvas, picture)
        elif not (alone[_extent(drawing, canvas).slices] < INK_LEVEL).any():  # a white-out, or very pale
            _trace(drawing, canvas, alone)
    mask: Mask = np.minimum(np.minimum(alone[..., 0], alone[..., 1]), alone[..., 2]) < INK_LEVEL
    return mask if mask.any() else None


def _extent(annotation: Annotation, canvas: Canvas) -> Box:
    return around([annotation.box, *map(box_of, annotation.strokes(canvas))]).grown(PEN_PIXELS, PEN_PIXELS)


def _trace(annotation: Annotation, canvas: Canvas, picture: Pixels) -> None:
    reach = 4 * max(picture.shape)  # keeps wild coordinates within OpenCV's integers
    for stroke in annotation.strokes(canvas):
        points = np.clip([*stroke, stroke[-1]], -reach, reach).round().astype(np.int32)
        cv2.polylines(picture, [points], isClosed=False, color=(0, 0, 0), thickness=PEN_PIXELS)
