"""Reads the print, a run of words at a time."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from operator import ne

import cv2
import numpy as np

from eiq.extract.geometry import Box, Pixels, around
from eiq.extract.ink.blobs import blobs, boxes_of
from eiq.extract.ink.sorting.separation import Layers
from eiq.extract.recognition.recognisers import Recognisers
from eiq.extract.recognition.traces import between, least_sure, likeliest_path, text_of, unpacked
from eiq.extract.sheet import CLEAR, STRUCK, WRITTEN_OVER, Token

USUAL_TEXT_HEIGHT = 17.0

# A label ends at its colon even where no space follows.
_WORD = re.compile(r"\d\d?:\d\d\S*|[^\s:]*:|[^\s:]+")
_TOUCHING = np.ones((3, 3), np.uint8)
_OTHER_INK = ("rule", "writing", "strike", "ring", "stroke", "tick", "stamp")
_NOT_PRINT = (*_OTHER_INK, "raised")
_CLEARLY_INK = 90
_SURE_OF_A_FIGURE, _SURE_OF_A_WORD = 0.98, 0.8
_MOST_SECOND_OPINIONS = 40
_GLYPH = (11, 45)
"""The least and greatest height of a character."""
_WIDEST_BREAK = 1.9
"""In thicknesses of the band."""
_A_STRIKES_END = 8
"""Pixels."""
_PROSE = 9
"""Words in one run."""


def read_phrases(layers: Layers, recognisers: Recognisers) -> list[Token]:
    tokens: list[Token] = []
    doubtful = []
    for run, (box, crop) in enumerate(_lines(layers)):
        words = _words(box, crop, run, layers, recognisers)
        for word in words:
            is_a_value = word is words[-1] and bool(tokens) and tokens[-1].text.endswith(":")
            if (len(words) < _PROSE or word.text.isupper()) and (doubt := _doubt(word, is_a_value)) > 1:
                doubtful.append((doubt, len(tokens), box, crop))
            tokens.append(word)
    for _, index, box, crop in sorted(doubtful, key=lambda each: -each[0])[:_MOST_SECOND_OPINIONS]:
        tokens[index] = _with_a_second_opinion(tokens[index], box, crop, recognisers)
    return tokens


def _with_a_second_opinion(word: Token, line: Box, crop: Pixels, recognisers: Recognisers) -> Token:
    """Its text is then that of the surer reader. Its value is weighed from both."""
    left, right = max(0, round(word.box.left - line.left) - 2), round(word.box.right - line.left) + 2
    if crop[:, left:right].shape[1] < 4:
        return word
    # An initial is read with what stands beside it, which shows its size.
    start, end = (max(0, left - 3 * len(crop)), right + 3 * len(crop)) if len(word.text) < 3 else (left, right)
    trace = recognisers.second.trace(crop[:, start:end], line.left + start)
    if len(word.text) < 3:
        trace = between(trace, line.left + left - 2, line.left + right + 2)
    word, text = replace(word, traces=(*word.traces, trace)), text_of(trace).replace(" ", "")
    if (
        not text
        or word.pen
        or (text.count(":"), text[-1] == ":") != (word.text.count(":"), word.text[-1] == ":")
        or least_sure(trace) < least_sure(word.traces[0])
    ):
        return word
    spread = tuple(np.linspace(word.box.left, word.box.right, len(text) + 1).round(1).tolist())
    return replace(word, text=text, edges=word.edges if len(text) == len(word.text) else spread)


def parted_at_walls(word: Token, walls: Pixels) -> list[Token]:
    """Print that fills its cell is read as one word with the next cell's. `walls` are boxes."""
    box, xs = word.box, (walls[:, 0] + walls[:, 2]) / 2
    inside = xs[
        (box.left + 5 < xs) & (xs < box.right - 5) & (walls[:, 1] < box.top - 2) & (walls[:, 3] > box.bottom + 2)
    ]
    cuts = sorted({0, len(word.text), *(int(np.abs(np.array(word.edges) - x).argmin()) for x in inside)})
    return [word.part(start, end) for start, end in pairwise(cuts)] if len(cuts) > 2 else [word]


def split_words(line: Token) -> list[Token]:
    return [line.part(*match.span()) for match in re.finditer(r"\S+" if line.kind == "typed" else _WORD, line.text)]


def text_height(tokens: list[Token]) -> float:
    plain = [each.box.height for each in tokens if re.fullmatch(r"[A-Z\d][A-Za-fhik-or-x\d.:]+", each.text)]
    return float(np.median(plain or [each.box.height for each in tokens] or [USUAL_TEXT_HEIGHT]))


def pen_on(word: Token, struck: Pixels, written: Pixels) -> str:
    """`struck` and `written` are masks of the page."""
    # Across one character, only the ends of a strike can be told from it, and one may be read as a hyphen.
    if re.fullmatch(r"[^\W_][-~_=]?", word.text) and struck[word.box.grown(5, 2).slices].sum() >= _A_STRIKES_END:
        return STRUCK * len(word.text)
    rows, columns = word.box.grown(0, -0.15 * word.box.height).slices
    if not (struck[rows, columns].any() or written[rows, columns].any()):
        return ""
    states = ""
    for left, right in zip(word.edges, word.edges[1:], strict=False):
        own = rows, slice(round(left), max(round(left) + 1, round(right)))
        crossed, covered = (mask[own].any(0).mean() if mask[own].size else 0 for mask in (struck, written))
        states += STRUCK if crossed > 0.45 else WRITTEN_OVER if covered > 0.5 else CLEAR
    return states if states.strip(CLEAR) else ""


def _cores(layers: Layers) -> list[tuple[Box, float]]:
    """The band along the middle of each run, and its thickness. It breaks at a point, and a lone 1 may have none."""
    phrase = layers["phrase"]
    found = [(box, float(np.percentile(phrase[box.slices].sum(0), 65))) for box in boxes_of(phrase) if box.height > 3]
    bare = layers["print"].copy()
    for box, thickness in found:
        bare[box.grown(0.5 * thickness, 1.2 * thickness).slices] = 0
    pieces = {_made_whole(box, layers) for box in boxes_of(bare) if box.height > 2}
    glyphs = (box for box in pieces if _GLYPH[0] <= box.height <= _GLYPH[1] and box.width > 2)
    found += [(box.grown(0, -0.24 * box.height), 0.52 * box.height) for box in glyphs if _is_all_print(box, layers)]
    cores: list[tuple[Box, float]] = []
    for box, thickness in sorted(found):
        for index, (last, own) in enumerate(cores):
            if box.left - last.right < _WIDEST_BREAK * min(own, thickness) and last.y_overlap(box) > 0.5 * max(
                own, thickness
            ):
                gap = Box(last.right, box.top - 3, max(last.right + 1, box.left), box.bottom + 3)
                if not layers["rule"][gap.slices].all(0).any() or box.left - last.right < 0.4 * own:
                    cores[index] = around([last, box]), own if last.width > box.width else thickness
                    break
        else:
            cores.append((box, thickness))
    return cores


def _made_whole(piece: Box, layers: Layers) -> Box:
    """The separator is shy of a character that stands alone. The ink that it left unsorted is taken for print too."""
    area = piece.grown(_GLYPH[0] + 4, _GLYPH[0] + 4)
    rows, columns = area.slices
    inked = (layers.ink[rows, columns] > _CLEARLY_INK).view(np.uint8)
    for own, mask in blobs(inked, lambda box: box.shifted(columns.start, rows.start).touches(piece)):
        box = own.shifted(columns.start, rows.start)
        is_a_glyph = _GLYPH[0] <= box.height and all(map(ne, box, area))
        is_raised = 2 * layers["raised"][box.slices][mask].sum() > mask.sum()
        if is_a_glyph and not is_raised and not layers.has(box.slices, *_OTHER_INK, "box", "phrase")[mask].any():
            layers.move(box.slices, mask, "raised", "print")
            return box
    return piece


def _is_all_print(box: Box, layers: Layers) -> bool:
    return layers.has(box.slices, *_NOT_PRINT, "box").sum() < 0.5 * layers["print"][box.slices].sum() > 12


def _lines(layers: Layers) -> Iterator[tuple[Box, Pixels]]:
    """Each run's box, and its ink with all else taken out."""
    for core, thickness in _cores(layers):
        area = core.grown(0.6 * thickness + 5, 1.15 * thickness + 2).slices
        top, left = area[0].start, area[1].start
        printed = layers["print"][area]
        count, labels, stats, _ = cv2.connectedComponentsWithStats(printed)
        x, y, width, height = (stats[:, index] for index in range(4))
        # Letters reach into the band. Points and commas lie just under it, and what touches from above does not.
        own = (y + top < core.bottom + 0.75 * thickness) & (y + height + top > core.top - 0.3 * thickness)
        own &= (x + left < core.right + 0.5 * thickness) & (x + width + left > core.left - 0.5 * thickness)
        own &= (x + width / 2 + left > core.left - 0.5 * thickness - 2) & (np.arange(count) > 0)
        near = cv2.dilate(own[labels].view(np.uint8), _TOUCHING)
        x0, y0, across, down = cv2.boundingRect(own[labels].view(np.uint8))
        if down < 6:
            continue
        others = cv2.dilate(layers.has(area, *_NOT_PRINT) | printed, _TOUCHING)
        ink = layers.ink[area] * (near | (1 - others) * (layers.ink[area] < 90) | _between_letters(near, others))
        short = max(1, (1.75 * thickness - down) / 2)
        box = Box(x0, y0, x0 + across, y0 + down).grown(2, short)
        yield (
            Box(x0, y0, x0 + across, y0 + down).shifted(left, top)._replace(left=left + box.slices[1].start),
            ink[box.slices],
        )


def _between_letters(near: Pixels, others: Pixels) -> Pixels:
    """A point or a hairline that the separator passed over."""
    return cv2.morphologyEx(near, cv2.MORPH_CLOSE, np.ones((1, 13), np.uint8)) & (1 - others)


def _words(box: Box, crop: Pixels, run: int, layers: Layers, recognisers: Recognisers) -> list[Token]:
    trace = recognisers.print.trace(crop, box.left)
    frames, xs = unpacked(trace)
    text, at = likeliest_path(frames)
    if not text.strip():
        return []
    places = np.clip(xs[at], box.left, box.right)
    edges = np.concatenate([[box.left + 2], (places[1:] + places[:-1]) / 2, [box.right]])
    inked = box.left + np.flatnonzero(crop.max(0) > 0.4 * crop.max())
    gaps = np.stack([inked[:-1] + 1, inked[1:]], 1)[np.diff(inked) > 2]
    # A space is where the ink stops, which the reader knows only roughly.
    for space in re.finditer(r"(?<=\S) +(?=\S)", text):
        start, end = space.span()
        own = gaps[(gaps[:, 1] > places[start - 1]) & (gaps[:, 0] < places[end])]
        if len(own):
            edges[start], edges[end] = own[np.argmax(own[:, 1] - own[:, 0])]
    edges = np.maximum.accumulate(edges).round(1)
    cuts = np.concatenate([[-1e9], (xs[at][1:] + xs[at][:-1]) / 2, [1e9]])
    words = []
    for match in _WORD.finditer(text):
        start, end = match.span()
        own_box = _tight(box._replace(left=float(edges[start]), right=float(edges[end])), layers)
        own_trace = between(trace, cuts[start], cuts[end])
        word = Token("print", match[0], own_box, run, tuple(edges[start : end + 1].tolist()), (own_trace,))
        words.append(replace(word, pen=pen_on(word, layers["strike"], layers["writing"])))
    return words


def _tight(box: Box, layers: Layers) -> Box:
    _, top, _, height = cv2.boundingRect(layers["print"][box.slices]) if box.width >= 1 else (0, 0, 0, 0)
    return box._replace(top=box.top + top, bottom=box.top + top + height) if height > 0.55 * box.height else box


def _doubt(word: Token, is_a_value: bool) -> float:
    """Above 1, it is worth a second opinion."""
    if word.share(STRUCK) > 0.5 or not any(map(str.isalnum, word.text)):
        return 0
    sure = least_sure(word.traces[0])
    is_a_word = len(word.text) > 3 and not is_a_value and not any(map(str.isdigit, word.text))
    return float((1 - sure) / (1 - (_SURE_OF_A_WORD if is_a_word else _SURE_OF_A_FIGURE)))
