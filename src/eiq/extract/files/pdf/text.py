"""Turns pdfplumber's characters into words, lines of typed text and underscore rules."""

import math
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from eiq.extract.files.pdf.canvas import BLACK, Canvas, Colour, Point, box_of, is_coloured
from eiq.extract.files.source_page import DigitalWord, Pixels
from eiq.extract.geometry import Box, around

UNKNOWN = "\N{REPLACEMENT CHARACTER}"
MAX_UNKNOWN_SHARE = 0.05  # leaves room for a few tick boxes from a symbol font
VISIBLE_CONTRAST = 24
WATERMARK_GREY = 150

# Lengths in font sizes.
CAP_HEIGHT, COURIER_CAP_HEIGHT = 0.7, 0.6
WORD_GAP = 0.16  # narrower than any space, wider than kerning
TYPED_GAP = 2.0  # past this, text on one baseline was typed into different blanks
BASELINE_WOBBLE = 0.25


class Character(NamedTuple):
    """In the PDF's own space."""

    text: str
    origin: Point
    direction: Point
    advance: float
    size: float
    cap_height: float
    colour: Colour


class Glyph(NamedTuple):
    """In pixels, on axes turned by `angle` so that the text runs left to right."""

    text: str
    box: Box
    size: float
    angle: int
    colour: Colour


class PageText(NamedTuple):
    words: list[DigitalWord]
    rules: list[Box]
    typed: list[DigitalWord]
    print_colour: Colour


def plain(text: str) -> str:
    """Ligatures expanded, and every kind of dash a hyphen."""
    text = "".join(unicodedata.normalize("NFKC", c) if "\ufb00" <= c <= "\ufb06" or c.isspace() else c for c in text)
    return "".join("-" if unicodedata.category(c) == "Pd" or c in "\N{MINUS SIGN}\N{SOFT HYPHEN}" else c for c in text)


def characters_of(page: Any) -> list[Character]:
    """The characters of a pdfplumber page; none if too many have no Unicode meaning."""
    page.page_obj.rotate = 0  # Canvas does the turning
    left, bottom = page.page_obj.mediabox[:2]
    characters = [_character(char, left, bottom) for char in page.chars if char["text"]]
    unknown = sum(character.text == UNKNOWN for character in characters)
    return characters if unknown <= MAX_UNKNOWN_SHARE * len(characters) else []


def _character(char: dict[str, Any], left: float, bottom: float) -> Character:
    a, b, _, _, x, y = char["matrix"]
    scale = math.copysign(math.hypot(a, b) or 1, char["adv"])
    dx, dy, advance = a / scale, b / scale, char["adv"] * scale
    # pdfplumber's "size" is the height of the bounding box, whichever way the text runs.
    if abs(dx) >= abs(dy):
        size = (char["height"] - advance * abs(dy)) / (abs(dx) or 1)
    else:
        size = (char["width"] - advance * abs(dx)) / abs(dy)
    text = plain(char["text"])
    if text.startswith("(cid:") or (not text.isspace() and unicodedata.category(text[0]) in ("Cc", "Co", "Cn", "Cs")):
        text = UNKNOWN
    cap_height = size * (COURIER_CAP_HEIGHT if "courier" in str(char["fontname"]).lower() else CAP_HEIGHT)
    return Character(text, (x + left, y + bottom), (dx, dy), advance, size, cap_height, _colour(char))


def _colour(char: dict[str, Any]) -> Colour:
    match char["non_stroking_color"]:
        case (int() | float() as grey,) if char.get("ncs") != "Separation":
            red = green = blue = grey
        case (red, green, blue):
            pass
        case (cyan, magenta, yellow, black):
            red, green, blue = ((1 - ink) * (1 - black) for ink in (cyan, magenta, yellow))
        case _:
            return BLACK
    return round(255 * red), round(255 * green), round(255 * blue)


def turns_to_upright(characters: list[Character], canvas: Canvas) -> int:
    turns = Counter(round(-canvas.angle(*character.direction) / 90) % 4 for character in characters)
    return turns.most_common(1)[0][0]


def page_text(characters: list[Character], canvas: Canvas, grey: Pixels, invisible: list[Box]) -> PageText:
    """`grey` is the difference that text makes to the page: it tells which characters really show."""
    glyphs = [glyph for c in characters if _shows(glyph := _glyph(c, canvas), grey, invisible)]
    colours = Counter(glyph.colour for glyph in glyphs if not glyph.text.isspace())
    print_colour = next((colour for colour, count in colours.items() if count > colours.total() / 2), BLACK)
    printed, typed, underscores = [], [], []
    for glyph in glyphs:
        slanted = 5 < glyph.angle % 90 < 85
        if slanted and min(glyph.colour) >= WATERMARK_GREY:
            continue
        if slanted or (is_coloured(glyph.colour) and glyph.colour != print_colour):
            typed.append(glyph)
        elif glyph.text == "_":
            underscores.append(glyph)
        else:
            printed.append(glyph)
    rules = []
    for run in _runs(underscores, WORD_GAP):
        if len(run) == 1:  # as in TANK_1
            printed += run
        else:
            box = around(glyph.box for glyph in run)
            below = box.bottom + 0.1 * run[0].size
            rules.append(_turned(Box(box.left, below, box.right, below + 0.05 * run[0].size), run[0].angle))
    words = [_word(run) for run in _runs(printed, WORD_GAP, split_at_spaces=True)]
    return PageText(words, rules, [_word(run) for run in _runs(typed, TYPED_GAP)], print_colour)


def _glyph(character: Character, canvas: Canvas) -> Glyph:
    angle, scale = canvas.angle(*character.direction), canvas.pixels_per_point
    x, y = _turned_point(canvas.point(*character.origin), -angle)
    box = Box(x, y - character.cap_height * scale, x + character.advance * scale, y)
    return Glyph(character.text, box, character.size * scale, angle, character.colour)


def _turned_point(point: Point, angle: int) -> Point:
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    return point[0] * cos - point[1] * sin, point[0] * sin + point[1] * cos


def _turned(box: Box, angle: int) -> Box:
    if angle == 0:
        return box
    return box_of(_turned_point((x, y), angle) for x in (box.left, box.right) for y in (box.top, box.bottom))


def _shows(glyph: Glyph, grey: Pixels, invisible: list[Box]) -> bool:
    """False for text that is invisible, white on white, covered or off the page."""
    box = _turned(glyph.box, glyph.angle)
    if any(hidden.holds(box.x, box.y) for hidden in invisible):
        return False
    if glyph.text.isspace():
        return True
    margin = 1 if glyph.text.isalnum() else 0.3 * glyph.size  # punctuation may lie below the baseline
    patch = grey[box.grown(margin, margin).slices]
    return patch.size > 0 and int(patch.max()) >= VISIBLE_CONTRAST


def _lines(glyphs: Iterable[Glyph]) -> Iterator[list[Glyph]]:
    by_angle: dict[int, list[list[Glyph]]] = defaultdict(list)
    for glyph in sorted(glyphs, key=lambda glyph: glyph.box.bottom):
        lines = by_angle[glyph.angle]
        if not lines or glyph.box.bottom - lines[-1][-1].box.bottom > BASELINE_WOBBLE * glyph.size:
            lines.append([])
        lines[-1].append(glyph)
    for lines in by_angle.values():
        for line in lines:
            yield from _untangled(line)


def _untangled(line: list[Glyph]) -> Iterator[list[Glyph]]:
    """Staggered columns can chain two lines' baselines into one; part them at the widest step."""
    if line[-1].box.bottom - line[0].box.bottom <= 2 * BASELINE_WOBBLE * max(glyph.size for glyph in line):
        yield sorted(line, key=lambda glyph: glyph.box.left)
        return
    step = int(np.diff([glyph.box.bottom for glyph in line]).argmax()) + 1
    yield from _untangled(line[:step])
    yield from _untangled(line[step:])


def _runs(glyphs: Iterable[Glyph], gap: float, *, split_at_spaces: bool = False) -> Iterator[list[Glyph]]:
    """Neighbours on a baseline, without their spaces."""
    for line in _lines(glyphs):
        run: list[Glyph] = []
        space: Glyph | None = None
        for glyph in line:
            if glyph.text.isspace():
                space = glyph
            elif not any(_is_fake_bold(glyph, earlier) for earlier in run[-2:]):
                # A space that lies under a letter is another string's padding.
                spaced = run and split_at_spaces and space and run[-1].box.right <= space.box.x <= glyph.box.left
                apart = run and glyph.box.left - run[-1].box.right > gap * glyph.size
                if spaced or apart or (run and split_at_spaces and _one_is_raised(run[-1], glyph)):
                    yield run
                    run = []
                run.append(glyph)
        if run:
            yield run


def _one_is_raised(one: Glyph, other: Glyph) -> bool:
    """As the number of a note is, after its label."""
    small, large = sorted((one, other), key=lambda glyph: glyph.size)
    return small.size < 0.9 * large.size and large.box.bottom - small.box.bottom > 0.1 * large.size


def _is_fake_bold(glyph: Glyph, earlier: Glyph) -> bool:
    return glyph.text == earlier.text and abs(glyph.box.left - earlier.box.left) < 0.4 * glyph.box.width


def _word(run: list[Glyph]) -> DigitalWord:
    pieces = [(run[0].text, run[0].box.left)]
    for before, glyph in pairwise(run):
        if glyph.box.left - before.box.right > WORD_GAP * glyph.size:
            pieces.append((" ", before.box.right))
        pieces.append((glyph.text, glyph.box.left))
    box = around(glyph.box for glyph in run)
    text = "".join(piece for piece, _ in pieces)
    if run[0].angle:
        return DigitalWord.spread(text, _turned(box, run[0].angle))
    edges = [
        left + (right - left) * i / len(piece)
        for (piece, left), (_, right) in pairwise([*pieces, ("", box.right)])
        for i in range(len(piece))
    ]
    return DigitalWord(text, box, (*edges, box.right))
