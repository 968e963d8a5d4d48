"""What a reader saw along a line, small enough to store: the characters that were at all likely, and where."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

CHARACTERS = "".join(map(chr, range(32, 127))) + "✓"
FAINTEST = 2e-4

Frames = NDArray[np.float32]
"""For each step along a line, the probability of no character and then of each of CHARACTERS."""
Trace = bytes
"""Packed sightings, from left to right."""

_MOST_A_FRAME = 8
_SIGHTING = np.dtype([("x", "<f4"), ("column", "u1"), ("probability", "<f4")])
NOTHING: Frames = np.eye(len(CHARACTERS) + 1, dtype=np.float32)[[0]]
SPACE: Frames = np.eye(len(CHARACTERS) + 1, dtype=np.float32)[[1]]


def trace_of(frames: Frames, xs: NDArray[np.floating]) -> Trace:
    """`xs` says where on the page each frame lies."""
    empty = frames[:, 0] > 1 - FAINTEST
    kept = ~(empty & np.concatenate([[False], empty[:-1]]))  # a run of empty frames says no more than one does
    least = np.maximum(FAINTEST, np.partition(frames, -_MOST_A_FRAME - 1)[:, -_MOST_A_FRAME - 1])
    steps, columns = np.nonzero((frames > least[:, None]) & kept[:, None])
    sightings = np.empty(len(steps), _SIGHTING)
    sightings["x"], sightings["column"] = np.round(xs[steps] * 4) / 4, columns
    sightings["probability"] = np.round(frames[steps, columns] * 2**16) / 2**16
    return sightings.tobytes()


def between(trace: Trace, left: float, right: float) -> Trace:
    sightings = np.frombuffer(trace, _SIGHTING)
    return sightings[(left <= sightings["x"]) & (sightings["x"] < right)].tobytes()


@lru_cache(maxsize=1024)
def unpacked(trace: Trace) -> tuple[Frames, NDArray[np.float32]]:
    """The frames, and where each lies. Callers share them."""
    sightings = np.frombuffer(trace, _SIGHTING)
    starts = np.ones(len(sightings), bool)
    starts[1:] = sightings["x"][1:] != sightings["x"][:-1]
    frames = np.zeros((np.count_nonzero(starts), len(CHARACTERS) + 1), np.float32)
    frames[np.cumsum(starts) - 1, sightings["column"]] = sightings["probability"]
    return frames / np.maximum(frames.sum(1, keepdims=True), 1e-9), sightings["x"][starts]


def likeliest_path(frames: Frames) -> tuple[str, NDArray[np.intp]]:
    """The text, and the frame at which each of its characters stands."""
    best = frames.argmax(1)
    at = np.flatnonzero((best > 0) & (best != np.concatenate([[0], best[:-1]])))
    return "".join(CHARACTERS[index - 1] for index in best[at]), at


def plain_text(frames: Frames) -> str:
    return " ".join(likeliest_path(frames)[0].split())


def text_of(trace: Trace) -> str:
    return plain_text(unpacked(trace)[0])


def sureness(traces: Sequence[Trace]) -> float:
    """The first reader's, at its least sure frame."""
    return float(unpacked(traces[0])[0].max(1).min(initial=1)) if traces else 1.0


def _folding() -> Frames:
    """Takes frames to frames in which look-alikes are one: no second opinion can tell those apart."""
    alike = [
        0,
        *(
            0 if each == " " else ord(each.translate(str.maketrans("OoIil|", "001111")).upper()) % 128
            for each in CHARACTERS
        ),
    ]
    return np.eye(128, dtype=np.float32)[alike]


_FOLDING = _folding()


def least_sure(trace: Trace) -> float:
    """The least probability of any step along it, where look-alikes count as one."""
    frames = unpacked(trace)[0] @ _FOLDING
    # A character's first or last frame is often shared with silence, which changes nothing.
    best, steps = frames.argmax(1), np.arange(len(frames))
    before, after = best[steps - 1], best[(steps + 1) % max(1, len(best))]
    harmless = np.zeros(frames.shape, bool)
    harmless[steps, before] = harmless[steps, after] = before != after
    harmless[steps, best] = True
    return float((frames * harmless).sum(1).min(initial=1))
