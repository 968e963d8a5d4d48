"""Reads rubber stamps that were pressed at a slant."""

import cv2
import numpy as np

from eiq.extract.geometry import Box, Pixels, stretches
from eiq.extract.ink.blobs import blobs
from eiq.extract.ink.sorting.separation import Layers
from eiq.extract.ink.words.stamp_words import stamp_in_part
from eiq.extract.recognition.recognisers import Recognisers
from eiq.extract.recognition.traces import text_of
from eiq.extract.sheet import Token

_STEP = 4
_LEAST_INK = 500
_MOST_LINES = 4


def read_stamps(layers: Layers, recognisers: Recognisers) -> list[tuple[str, Box]]:
    """Each with its name, or with none if it says nothing that matters here."""
    coarse = cv2.dilate(layers["stamp"][::_STEP, ::_STEP], np.ones((13, 17), np.uint8))
    stamps = []
    for rough, _ in blobs(coarse):
        box = Box(*(edge * _STEP for edge in rough))
        points = np.argwhere(layers["stamp"][box.slices])[:, ::-1]
        if len(points) > _LEAST_INK:
            # Some of its letters may have passed for pen or print.
            others = layers.has(box.slices, "rule", "phrase") & (1 - layers["stamp"][box.slices])
            inks = (
                layers.ink[box.slices] * cv2.dilate(mask, None)
                for mask in (layers["stamp"][box.slices], 1 - cv2.dilate(others, None))
            )
            names = (
                stamp_in_part(text_of(recognisers.second.trace(line, 0)))
                for ink in inks
                for line in _lines(ink, _slope(points))
            )
            stamps.append((next(filter(None, names), ""), box))
    return stamps


def is_of_a_stamp(token: Token, stamps: list[tuple[str, Box]], layers: Layers) -> bool:
    """A letter of one that passed for writing, and spells nothing."""
    is_in_one = any(name and own.touches(token.box) for name, own in stamps)
    is_unclear = len({text_of(trace) for trace in token.traces}) > 1
    is_among_its_letters = bool(layers["stamp"][token.box.grown(12, 12).slices].any())
    return is_in_one and len(token.text) < 4 and (is_unclear or is_among_its_letters)


def _slope(points: Pixels) -> float:
    """The degrees at which the points pile up most sharply into lines."""
    x, y = points[:: max(1, len(points) // 1500)].T.astype(np.float32)

    def sharpness(degrees: float) -> float:
        across = y * np.cos(np.radians(degrees)) - x * np.sin(np.radians(degrees))
        counts = np.bincount(((across - across.min()) / 4).astype(np.intp))
        return float(counts @ counts)

    return float(max(np.arange(-50, 50.1, 1.25), key=sharpness))


def _lines(ink: Pixels, degrees: float) -> list[Pixels]:
    """The tallest first."""
    side = int(np.hypot(*ink.shape))
    matrix = cv2.getRotationMatrix2D((ink.shape[1] / 2, ink.shape[0] / 2), degrees, 1)
    matrix[:, 2] += (side - np.array(ink.shape[::-1])) / 2
    level = cv2.warpAffine(ink, matrix, (side, side))
    inked = (level > 60).view(np.uint8)
    strokes = np.count_nonzero(inked[:, 1:] > inked[:, :-1], 1)  # a frame's line crosses few
    rows = stretches(np.convolve(strokes, np.ones(3) / 3, "same") > 4.5)
    crops = []
    for top, bottom in sorted(rows.tolist(), key=lambda own: own[0] - own[1])[:_MOST_LINES]:
        left, _, width, _ = cv2.boundingRect(inked[top:bottom])
        crops += [level[max(0, top - 1) : bottom + 1, left : left + width]] * (bottom - top > 10)
    return crops
