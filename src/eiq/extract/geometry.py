"""Boxes on a page, in pixels at the working resolution, with y running down."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[Any]

DPI = 200
"""Every page is brought to this resolution. The shipped models were trained at it."""


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    def grown(self, sideways: float, vertically: float) -> "Box":
        return Box(self.left - sideways, self.top - vertically, self.right + sideways, self.bottom + vertically)

    def shifted(self, across: float, down: float) -> "Box":
        return Box(self.left + across, self.top + down, self.right + across, self.bottom + down)

    def x_overlap(self, other: "Box") -> float:
        """Shared width, or minus the gap."""
        return min(self.right, other.right) - max(self.left, other.left)

    def y_overlap(self, other: "Box") -> float:
        """Shared height, or minus the gap."""
        return min(self.bottom, other.bottom) - max(self.top, other.top)

    def touches(self, other: "Box") -> bool:
        return self[1] < other[3] and other[1] < self[3] and self[0] < other[2] and other[0] < self[2]

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom

    @property
    def slices(self) -> tuple[slice, slice]:
        """The box as an index into an image."""
        left, top, right, bottom = [round(edge) if edge > 0 else 0 for edge in self]
        return slice(top, bottom), slice(left, right)


def around(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def stretches(flags: Pixels) -> Pixels:
    """Where each run of true values starts and ends."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
