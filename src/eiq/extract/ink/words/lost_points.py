"""A decimal point that sits on the rule is taken out with it, and one below the digits is left for a speck."""

from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from eiq.extract.geometry import Box, Pixels
from eiq.extract.ink.blobs import blobs

_DARKER = 45
_LONGER_THAN_A_POINT = np.ones((1, 13), np.uint8)
_ACROSS_A_RULE = np.ones((5, 1), np.uint8)
# The least ink of a dot and the least room for it, with the chance that it is a point.
_CHANCES = ((0.15, 0.3, 0.97), (0.01, 0.3, 0.45), (0.15, 0.12, 0.4), (0, 0.5, 0.1))


class _Gap(NamedTuple):
    x: float
    """From the writing's left edge."""
    room: float
    """As a share of the writing's height."""
    ink: float
    """Of the dot at its foot, as a share of what a touch of this pen leaves."""

    @property
    def chance(self) -> float:
        return next((chance for ink, room, chance in _CHANCES if self.ink >= ink and self.room >= room), 0)


def lost_point(box: Box, mask: Pixels, page: Pixels) -> tuple[float, float] | None:
    """For writing that was read as a whole number: where on the page it may have had a point, and the chance."""
    gaps = _gaps(box, mask, page, _pen_width(mask))
    gap = max(gaps, key=lambda gap: (gap.chance, gap.ink, gap.room), default=None)
    return (round(box.left + gap.x, 1), gap.chance) if gap and gap.chance else None


def _gaps(box: Box, mask: Pixels, page: Pixels, pen: float) -> Iterator[_Gap]:
    body = np.flatnonzero(mask[int(0.3 * box.height) : int(0.85 * box.height)].any(0))
    if len(body) < 2:
        return
    rooms = (np.diff(body) - 1) / box.height
    yield _Gap(float(body[rooms.argmax() :][:2].mean()), float(rooms.max()), 0)
    for x, ink in _dots(box, mask, page, pen):
        if body[0] < x < body[-1]:
            yield _Gap(x, float(rooms[np.searchsorted(body, x) - 1]), ink)


def _dots(box: Box, mask: Pixels, page: Pixels, pen: float) -> Iterator[tuple[float, float]]:
    """Those near the foot of the writing that are no part of it, nor of a level line."""
    area = Box(box.left - 8, box.bottom - 0.35 * box.height, box.right + 8, box.bottom + 0.5 * box.height + 2).slices
    strip, written = page[area], page[box.slices]
    above, before = area[0].start - int(box.top), int(box.left) - area[1].start
    own = np.pad(mask[above:], ((0, len(strip)), (before, 8)))[: len(strip), : strip.shape[1]]
    near_own = cv2.dilate(own.astype(np.uint8), np.ones((3, 3), np.uint8))
    a_touch = pen**2 * max(float(np.percentile(written[mask[: len(written), : written.shape[1]]], 80)), 1)
    bumps = cv2.morphologyEx(strip, cv2.MORPH_TOPHAT, _LONGER_THAN_A_POINT)
    for spot, inside in blobs(cv2.morphologyEx((bumps > _DARKER).view(np.uint8), cv2.MORPH_CLOSE, _ACROSS_A_RULE)):
        is_small = max(spot.width, spot.height) <= max(0.35 * box.height, 3 * pen)
        if is_small and 0 < spot.top < spot.bottom < len(strip) and not near_own[spot.slices][inside].any():
            yield spot.x - before, float(bumps[spot.slices][inside].sum()) / a_touch


def _pen_width(mask: Pixels) -> float:
    edges = np.count_nonzero(mask[1:] != mask[:-1]) + np.count_nonzero(mask[:, 1:] != mask[:, :-1])
    return float(2.5 * np.count_nonzero(mask) / max(int(edges), 1))
