"""Looks at a page's pixels, once. The order of the stages is written here and nowhere else."""

from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from eiq.extract.files.source_page import SourcePage
from eiq.extract.geometry import Box, Pixels
from eiq.extract.ink.preparing.darkness import colourfulness, darkness, shades, with_bars_turned, without_holes
from eiq.extract.ink.preparing.show_through import without_show_through
from eiq.extract.ink.preparing.upright import moved_points, rotation_of, turned
from eiq.extract.ink.sorting import ruling, witness
from eiq.extract.ink.sorting.layers import LAYERS
from eiq.extract.ink.sorting.marks import find_marks, find_squares
from eiq.extract.ink.sorting.pale_pen import with_pen_darkened
from eiq.extract.ink.sorting.separation import Layers, separate
from eiq.extract.ink.sorting.strokes import take_strokes
from eiq.extract.ink.sorting.verdicts import give_back_ones, settle_line_or_pen, settle_print_or_pen
from eiq.extract.ink.words import digital
from eiq.extract.ink.words.phrases import parted_at_walls, read_phrases, split_words, text_height
from eiq.extract.ink.words.stamp_words import take_stamp_words
from eiq.extract.ink.words.stamps import is_of_a_stamp, read_stamps
from eiq.extract.ink.words.writing import read_writing
from eiq.extract.recognition.recognisers import Recognisers
from eiq.extract.recognition.traces import least_sure
from eiq.extract.sheet import STRUCK, Mark, Sheet, Square, Token

_LEGIBLE, _FEW_WORDS = 0.6, 10
_PEN = sum(1 << LAYERS.index(name) for name in ("writing", "strike", "ring", "stroke", "ditto", "stamp", "entry"))


class _Upright(NamedTuple):
    ink: Pixels
    colour: Pixels | None
    rotation: float
    bands: list[Box]
    covers: list[Box]
    bars: list[Box]


def see(page: SourcePage, recognisers: Recognisers, quarter_turns: int | None = None) -> Sheet:
    """`quarter_turns` says which way is up, where a person has had to."""
    sheet = _seen(page, recognisers, quarter_turns)
    if quarter_turns is None and not page.digital and _legible_share(sheet) < _LEGIBLE:
        # Its way up was judged from a few words, which may have been the wrong ones.
        for turns in (2, 1, 3):
            other = _seen(page, recognisers, (round(sheet.rotation / 90) + turns) % 4)
            if _legible_share(other) > max(_LEGIBLE, 1.5 * _legible_share(sheet)):
                return other
    return sheet


def _legible_share(sheet: Sheet) -> float:
    """Not a number, and so neither high nor low, where there is too little print to say."""
    words = [token for token in sheet.tokens if token.kind == "print"]
    return sum(word.is_legible for word in words) / len(words) if len(words) > _FEW_WORDS else np.nan


def _seen(page: SourcePage, recognisers: Recognisers, quarter_turns: int | None) -> Sheet:
    upright = _upright(page, recognisers, quarter_turns)
    layers = _layers(page, upright, recognisers)
    strokes = take_strokes(layers) if not page.digital else []
    printed, squares = _print(page, layers, recognisers)
    lines, rules = _lines(page, layers, printed)
    walls = [rule for rule in rules if rule.height > rule.width]
    printed = [part for word in printed for part in parted_at_walls(word, np.array(walls).reshape(-1, 4))]
    written = read_writing(layers, walls, recognisers, first_run=len(printed) + 10_000)
    stamps = read_stamps(layers, recognisers)
    scraps = [token for token in written if is_of_a_stamp(token, stamps, layers)]
    written = [token for token in written if token not in scraps]
    marks = strokes + find_marks(layers, printed, strokes) + [Mark("stamp", box) for name, box in stamps if not name]
    explained = (
        [token.box for token in printed + written] + [square.box for square in squares] + [box for _, box in stamps]
    )
    sheet = Sheet(
        width=layers.ink.shape[1],
        height=layers.ink.shape[0],
        text_height=text_height(printed),
        rotation=upright.rotation,
        tokens=printed + written,
        marks=marks,
        rules=ruling.the_forms_own(rules, upright.bands, [square.box for square in squares]),
        squares=squares,
        models=recognisers.name,
        faults=list(page.faults),
        covers=[cover for cover in upright.covers if not witness.shows_the_form(cover, printed, rules + upright.bands)],
        blots=[bar for bar in upright.bars if not any(_is_legible_in(bar, word) for word in printed)],
        crumbs=[] if page.digital else witness.crumbs(layers.ink, lines + explained, marks, scraps),
    )
    return _without_stamps(_with_edits(sheet, page), stamps)


def _upright(page: SourcePage, recognisers: Recognisers, quarter_turns: int | None) -> _Upright:
    image, bars = with_bars_turned(page.bare)
    colour = colourfulness(image) if image.ndim == 3 else None
    if page.digital:
        return _Upright(darkness(image), colour, 0, [], [], [])
    ink = without_show_through(without_holes(darkness(image)), recognisers.print)
    rotation = rotation_of(ink, recognisers.print)
    if quarter_turns is not None:
        rotation += 90 * (quarter_turns - round(rotation / 90))
    dark, tinted = ([_bounds(moved_points(own, ink.shape, rotation)) for own in each] for each in (bars, shades(image)))
    return _Upright(
        turned(ink, rotation),
        None if colour is None else turned(colour, rotation, sharp=False),
        rotation,
        [edge for band in dark + tinted for edge in ruling.outline(band)],
        witness.covered(turned(witness.shrunk(page.bare), rotation, 255, sharp=False)),
        dark,
    )


def _bounds(corners: Pixels) -> Box:
    return Box(*corners.min(0).tolist(), *corners.max(0).tolist())


def _layers(page: SourcePage, upright: _Upright, recognisers: Recognisers) -> Layers:
    if not page.digital:
        layers = separate(upright.ink, upright.colour, upright.ink, recognisers.separator)
        if (darkened := with_pen_darkened(layers)) is not None:
            layers = separate(darkened, upright.colour, darkened, recognisers.separator)
        settle_line_or_pen(layers)
        settle_print_or_pen(layers)
        return layers
    # A PDF's words and long lines are known, and so is what was drawn. The separator says only what the rest is.
    rest = upright.ink.copy()
    for box in (
        *(word.box for word in page.digital.words if word.text[0].isascii()),
        *ruling.joined(page.digital.rules),
    ):
        rest[
            box.grown(2, 0.4 * box.height + 1).slices if box.width > 45 or box.height < 30 else box.grown(2, 0).slices
        ] = 0
    for box in page.digital.rules:
        if max(box.width, box.height) < 45:
            rest[box.slices] = upright.ink[box.slices]
    drawn = page.edits.drawn.view(np.uint8) if page.edits and page.edits.drawn is not None else np.zeros_like(rest)
    ink = np.maximum(upright.ink, drawn * np.uint8(200))
    colour = drawn * np.uint8(150) if drawn.any() else None
    bits = separate(ink, colour, np.maximum(rest, drawn * np.uint8(200)), recognisers.separator).bits
    bits[cv2.dilate(drawn, np.ones((9, 9), np.uint8)) == 0] &= ~np.uint16(_PEN)
    return Layers(ink, bits)


def _print(page: SourcePage, layers: Layers, recognisers: Recognisers) -> tuple[list[Token], list[Square]]:
    squares = find_squares(layers)
    if not page.digital:
        return read_phrases(layers, recognisers), squares
    tokens, symbols = digital.exact_print(page.digital.words)
    if cv2.hasNonZero(layers["strike"]):
        tokens = [digital.with_pen(token, layers["strike"], layers["writing"]) for token in tokens]
    words = [token.box for token in tokens if token.text not in "Xx"]
    squares = [each for each in squares if not any(word.holds(each.box.x, each.box.y) for word in words)]
    return tokens, squares + [each for each in symbols if not any(each.box.touches(seen.box) for seen in squares)]


def _lines(page: SourcePage, layers: Layers, printed: list[Token]) -> tuple[list[Box], list[Box]]:
    """All straight lines, and those that are the form's own."""
    if page.digital:
        return [], ruling.joined(page.digital.rules)
    lines = ruling.straight_lines(layers["rule"])
    give_back_ones(ones := ruling.lone_uprights(lines, layers.inked), layers)
    lines = [line for line in lines if line not in ones]
    creases = ruling.creases(lines, [each.box for each in printed if len(each.text) > 2], layers.ink.shape)
    return lines, ruling.joined(line for line in lines if line not in creases)


def _is_legible_in(band: Box, word: Token) -> bool:
    is_within = band.holds(word.box.x, word.box.top) and band.holds(word.box.x, word.box.bottom - 2)
    return is_within and len(word.text) > 2 and least_sure(word.traces[0]) > _LEGIBLE


def _with_edits(sheet: Sheet, page: SourcePage) -> Sheet:
    if not page.edits:
        return sheet
    shape, tokens = page.image.shape, sheet.tokens
    strikes = digital.strike_outs(page.edits, shape, sheet.rotation)
    if strikes:
        struck, nothing = np.zeros((2, sheet.height, sheet.width), np.uint8)
        for strike in strikes:
            struck[strike.slices] = 1
        tokens = [
            digital.with_pen(each, struck, nothing) if any(map(each.box.touches, strikes)) else each for each in tokens
        ]
    withdrawn = [each for each in tokens if each.kind == "writing" and each.share(STRUCK) > 0.5]
    lines = digital.typed_in(page.edits.typed, shape, sheet.rotation, first_run=20_000)
    return replace(
        sheet,
        tokens=[each for each in tokens if each not in withdrawn]
        + [word for line in lines for word in split_words(line)],
        marks=sheet.marks
        + [Mark("strike", strike) for strike in strikes if not any(strike.touches(each.box) for each in withdrawn)]
        + [Mark("scribble", each.box) for each in withdrawn],
        comments=digital.typed_in(page.edits.notes, shape, sheet.rotation, first_run=30_000),
    )


def _without_stamps(sheet: Sheet, pressed: list[tuple[str, Box]]) -> Sheet:
    names, tokens = take_stamp_words(sheet.tokens, sheet.text_height, sheet.height)
    stamped = [box for name, box in pressed if name] + sorted(each.box for each in set(sheet.tokens) - set(tokens))
    return replace(
        sheet, tokens=tokens, stamps=sorted({*names, *(name for name, _ in pressed if name)}), stamped=stamped
    )
