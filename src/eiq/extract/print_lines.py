"""Finds the print on a page, reads it, and sorts its words into lines."""

import re
from collections.abc import Iterable, Iterator

import cv2
import numpy as np

from eiq.extract.geometry import Box
from eiq.extract.ink.darkness import Pixels, boxes_of
from eiq.extract.recognition.decoding import likeliest_path
from eiq.extract.recognition.recognisers import OwnReader
from eiq.extract.sheet import Line, Word

USUAL_TEXT_HEIGHT = 17.0

# A label ends at its colon even where no space follows.
_WORD = re.compile(r"\d\d?:\d\d\S*|[^\s:]*:|[^\s:]+")


def read_print(mask: Pixels, ink: Pixels, reader: OwnReader) -> tuple[list[Word], float]:
    """The words, and the height of a capital."""
    heights = [box.height for box in boxes_of(mask) if 8 <= box.height <= 60]
    text_height = float(np.percentile(heights, 70)) if heights else USUAL_TEXT_HEIGHT
    words = [word for box in _phrases(mask, text_height) for word in read_line(box, mask, ink, reader)]
    return words, text_height


def split_words(word: Word, at_colons: bool = True) -> list[Word]:
    return [word.part(*match.span()) for match in re.finditer(_WORD if at_colons else r"\S+", word.text)]


def lost_space(word: Word, ink: Pixels, text_height: float) -> int | None:
    """Where a name is parted from its number, as in STACK 1, by a space too narrow for the reader."""
    joint = re.match(r"[A-Za-z]{3,}(?=\d)", word.text)
    patch = ink[word.box.slices]
    columns = np.flatnonzero((patch > 0.45 * patch.max(initial=0)).any(0))
    gaps = np.diff(columns) - 1
    if not joint or np.count_nonzero(gaps) < 3:
        return None
    widest = int(gaps.argmax())
    usual = float(np.median(gaps[gaps > 0]))
    # A 1 stands well clear of the letter before it even with no space.
    is_a_space = gaps[widest] >= max(0.3 * text_height, usual + 0.22 * text_height, 3.2 * usual)
    middle = word.box.left + columns[widest] + gaps[widest] / 2
    return joint.end() if is_a_space and np.abs(np.array(word.edges) - middle).argmin() == joint.end() else None


def into_lines(words: Iterable[Word], text_height: float) -> list[Line]:
    """Each word follows the nearest line to its left, so that a line may slope a little."""
    lines: list[list[Word]] = []
    ends: list[tuple[float, float]] = []
    for word in sorted(words, key=lambda word: word.box.left):
        reach, level = word.box.left + 2, word.box.y
        before = ((abs(y - level), index) for index, (x, y) in enumerate(ends) if x <= reach)
        distance, index = min(before, default=(text_height, 0))
        if distance < 0.6 * text_height:
            lines[index].append(word)
            ends[index] = word.box.x, level
        else:
            lines.append([word])
            ends.append((word.box.x, level))
    return sorted(map(Line, lines), key=lambda line: line.box.y)


def _phrases(mask: Pixels, text_height: float) -> Iterator[Box]:
    joined = cv2.morphologyEx(mask, cv2.MORPH_CLOSE, np.ones((1, round(1.2 * text_height) | 1), np.uint8))
    for whole in boxes_of(joined):
        for box in _single_lines(whole, mask, text_height):
            if box.height >= 0.55 * text_height and np.count_nonzero(mask[box.slices]) > 1.2 * text_height:
                yield box.grown(2, max(1, (text_height - box.height) / 2))


def _single_lines(box: Box, mask: Pixels, text_height: float) -> list[Box]:
    """Parts lines that touch, as when a descender meets the line below."""
    if box.height < 2 * text_height:
        return [box]
    profile, edge = mask[box.slices].sum(1), round(0.7 * text_height)
    cut = edge + int(profile[edge:-edge].argmin())
    if profile[cut] > 0.15 * profile.max():
        return [box]
    parts = []
    for half in (box._replace(bottom=box.top + cut), box._replace(top=box.top + cut + 1)):
        x, y, width, height = cv2.boundingRect(mask[half.slices])
        parts += _single_lines(
            Box(half.left + x, half.top + y, half.left + x + width, half.top + y + height), mask, text_height
        )
    return parts


def read_line(box: Box, mask: Pixels, ink: Pixels, reader: OwnReader) -> list[Word]:
    crop = ink[box.slices]
    frames = reader.frames(crop)
    text, at = likeliest_path(frames)
    if not text.strip():
        return []
    left, inked = box.slices[1].start, mask[box.slices].max(0)
    places = np.clip(reader.x_of(at, crop), 0, len(inked) - 1)
    edges = np.concatenate([[0], (places[1:] + places[:-1]) / 2, [len(inked)]])
    # A space is where the ink stops, which the reader knows only roughly.
    for space in re.finditer(r"(?<=\S) +(?=\S)", text):
        start, end = space.span()
        if gap := _widest_gap(inked, int(places[start - 1]), int(places[end]) + 1):
            edges[start], edges[end] = gap
    cuts = (0, *((at[1:] + at[:-1] + 1) // 2).tolist(), len(frames))
    return split_words(Word(text, box, tuple((left + np.maximum.accumulate(edges)).tolist()), frames, cuts))


def _widest_gap(inked: Pixels, start: int, end: int) -> tuple[int, int] | None:
    columns = np.flatnonzero(inked)
    gaps = [
        (a + 1, b) for a, b in zip(columns[:-1][np.diff(columns) > 2], columns[1:][np.diff(columns) > 2], strict=True)
    ]
    return max((gap for gap in gaps if gap[1] > start and gap[0] < end), key=lambda gap: gap[1] - gap[0], default=None)
