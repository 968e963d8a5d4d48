"""Sorts the paths of a born-digital page into the form's rules and the filer's strike-outs and drawings."""

import ctypes
import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import pypdfium2.raw as raw

from eiq.extract.files.pdf.canvas import PATH, Canvas, Colour, PageObject, Point, box_of, floats_from, is_coloured
from eiq.extract.files.source_page import DigitalWord
from eiq.extract.geometry import DPI, Box, around

THICKEST_RULE = DPI / 24  # 3 points
WHITE = 245
LEAST_COLOURED_RULING = 20 * DPI  # more than a filer's dashes and underlines come to

Line = tuple[Point, Point]


class Shape(NamedTuple):
    source: PageObject
    colour: Colour
    rules: list[Box]
    """Its level and upright edges; none if it is freehand."""
    lines: list[Line]
    """The same ink as separate straight lines, if that is all it is."""
    is_area: bool


@dataclass
class SortedPaths:
    rules: list[Box] = field(default_factory=list)
    strikes: list[Box] = field(default_factory=list)
    striking: list[PageObject] = field(default_factory=list)
    drawn: list[PageObject] = field(default_factory=list)


def sort_paths(
    objects: list[PageObject], canvas: Canvas, words: list[DigitalWord], print_colour: Colour
) -> SortedPaths:
    shapes = [shape for found in objects if found.kind == PATH and (shape := _shape(found, canvas))]
    form_colours = {print_colour, *_ruling_colours(shapes)}
    paths = SortedPaths()
    for shape in shapes:
        foreign = is_coloured(shape.colour) and shape.colour not in form_colours
        if shape.lines and all(strikes_out(line, words) for line in shape.lines):
            paths.strikes += [line_box(line) for line in shape.lines]
            paths.striking.append(shape.source)
        elif shape.rules and not foreign:
            # One path may hold a whole page's lines, strike-outs among them.
            strikes = [line_box(line) for line in shape.lines if strikes_out(line, words)]
            paths.strikes += strikes
            paths.rules += [rule for rule in shape.rules if not any(strike.holds(rule.x, rule.y) for strike in strikes)]
        elif not (shape.is_area and max(shape.colour) > 200 and sum(shape.colour) > 400):  # not a highlight or tint
            paths.drawn.append(shape.source)
    return paths


def line_box(line: Line) -> Box:
    return box_of(line).grown(0, 1)


def strikes_out(line: Line, words: list[DigitalWord]) -> bool:
    (left, start), (right, end) = sorted(line)
    rise = abs(end - start)
    if right - left <= rise:
        return False
    top, bottom = min(start, end), max(start, end)
    for word in words:
        box = word.box
        if box.top > bottom or box.bottom < top or rise > 2.5 * box.height:
            continue
        shared_left, shared_right = max(left, box.left), min(right, box.right)
        y = start + (end - start) * ((shared_left + shared_right) / 2 - left) / (right - left)
        if shared_right - shared_left >= min(box.width, right - left) / 2 and abs(y - box.y) <= 0.35 * box.height:
            return True
    return False


def draw_mode(path: PageObject) -> tuple[bool, bool]:
    """Whether the path is filled, and whether it is stroked."""
    fill, stroke = ctypes.c_int(), ctypes.c_int()
    raw.FPDFPath_GetDrawMode(path.handle, fill, stroke)
    return bool(fill.value), bool(stroke.value)


def _ruling_colours(shapes: list[Shape]) -> list[Colour]:
    lengths: dict[Colour, float] = defaultdict(float)
    for shape in shapes:
        if not shape.is_area:
            lengths[shape.colour] += sum(max(rule.width, rule.height) for rule in shape.rules)
    enough = max(LEAST_COLOURED_RULING, sum(lengths.values()) / 2)
    return [colour for colour, length in lengths.items() if length > enough]


def _shape(path: PageObject, canvas: Canvas) -> Shape | None:
    filled, stroked = draw_mode(path)
    stroked = stroked and _is_ink(path.paint(stroke=True))
    if not stroked and not (filled and _is_ink(path.paint())):
        return None
    matrix = path.matrix
    (width,) = floats_from(raw.FPDFPageObj_GetStrokeWidth, path.handle, 1)
    half_width = max(0.5, width * math.hypot(matrix.a, matrix.b) * canvas.pixels_per_point / 2) if stroked else 0.5
    pieces = _pieces(path, canvas)
    rules, lines, is_area, freehand = [], [], False, False
    for straight, curved_length in pieces:
        square = [line for line in straight if _is_square(box_of(line))]
        # Rounded corners leave a frame mostly straight; the odd level step in handwriting does not.
        if len(square) < len(straight) or curved_length > sum(math.dist(*line) for line in square) / 2:
            freehand = True
            lines += straight if len(straight) == 1 and not curved_length else []
            continue
        box = around(box_of(line) for line in square)
        if min(box.width, box.height) <= THICKEST_RULE and (len(square) == 1 or not stroked):
            rules.append(_thickened(box, half_width))
            lines.append(((box.left, box.y), (box.right, box.y)) if box.width > box.height else square[0])
        else:
            rules += [_thickened(box_of(line), half_width) for line in square]
            is_area = is_area or not stroked
    if not pieces:
        return None
    colour, _ = path.paint(stroke=stroked)
    return Shape(path, colour, [] if freehand else rules, lines if len(lines) == len(pieces) else [], is_area)


def _is_square(line: Box) -> bool:
    """Level or upright. The tiny steps of a pen's trace are neither."""
    return min(line.width, line.height) < min(1, max(line.width, line.height) / 8)


def _is_ink(paint: tuple[Colour, int]) -> bool:
    colour, opacity = paint
    return opacity > 0 and min(colour) < WHITE


def _thickened(box: Box, half_width: float) -> Box:
    return box.grown(0, half_width) if box.width > box.height else box.grown(half_width, 0)


def _pieces(path: PageObject, canvas: Canvas) -> list[tuple[list[Line], float]]:
    """For each subpath, its straight segments and the rough length of its curves."""
    matrix = path.matrix
    straight: list[list[Line]] = []
    curved: list[float] = []
    previous = (0.0, 0.0)
    for index in range(raw.FPDFPath_CountSegments(path.handle)):
        segment = raw.FPDFPath_GetPathSegment(path.handle, index)
        kind = raw.FPDFPathSegment_GetType(segment)
        point = canvas.point(*matrix.on_point(*floats_from(raw.FPDFPathSegment_GetPoint, segment, 2)))
        if kind == raw.FPDF_SEGMENT_MOVETO or not straight:
            straight.append([])
            curved.append(0)
        elif kind == raw.FPDF_SEGMENT_BEZIERTO:
            curved[-1] += math.dist(previous, point)
        elif point != previous:
            straight[-1].append((previous, point))
        previous = point
    return [(lines, length) for lines, length in zip(straight, curved, strict=True) if lines or length]
