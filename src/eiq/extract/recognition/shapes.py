"""How each written figure looks, in a few numbers. One person's sevens lie close together, and far from their ones."""

from base64 import b64decode, b64encode
from collections.abc import Iterable, Sequence
from string import digits

import numpy as np
from numpy.typing import NDArray

from eiq.extract.recognition.traces import Frames, likeliest_path

SHAPE_SIZE = 24
POINTS = ".,"
FIGURES = digits + "OoIl|SsZzgqbG" + POINTS
"""With the letters that a digit may be taken for."""

Shapes = bytes
"""Packed, from left to right."""
Looks = NDArray[np.float32]

_FIGURE = np.dtype([("is_a_point", "?"), ("look", "i1", SHAPE_SIZE)])
_PLACED = np.dtype([("x", "<f4"), ("figure", _FIGURE)])


def shapes_of(frames: Frames, looks: Looks, xs: NDArray[np.floating]) -> Shapes:
    text, at = likeliest_path(frames)
    at = at[[character in FIGURES for character in text]] if text else at
    placed = np.empty(len(at), _PLACED)
    placed["x"] = xs[at]
    placed["figure"]["is_a_point"] = [character in POINTS for character in text if character in FIGURES]
    placed["figure"]["look"] = _in_bytes(looks[at])
    return placed.tobytes()


def _in_bytes(looks: Looks) -> Looks:
    return np.asarray(np.round(127 * looks / np.abs(looks).max(1, keepdims=True, initial=1e-6)))


def shapes_between(shapes: Shapes, left: float, right: float) -> Shapes:
    placed = np.frombuffer(shapes, _PLACED)
    return placed[(left <= placed["x"]) & (placed["x"] < right)].tobytes()


def as_text(pieces: Iterable[Shapes]) -> str:
    """One value's, for a reading to carry."""
    return b64encode(np.frombuffer(b"".join(pieces), _PLACED)["figure"].tobytes()).decode()


def text_of_looks(looks: Sequence[Looks]) -> str:
    figures = np.zeros(len(looks), _FIGURE)
    figures["look"] = _in_bytes(np.array(looks))
    return b64encode(figures.tobytes()).decode()


def from_text(text: str) -> tuple[list[bool], Looks]:
    """Whether each is a point or comma, and its look, of length 1."""
    figures = np.frombuffer(b64decode(text), _FIGURE)
    looks = figures["look"].astype(np.float32)
    return figures["is_a_point"].tolist(), looks / np.sqrt((looks * looks).sum(1, keepdims=True) + 1e-6)
