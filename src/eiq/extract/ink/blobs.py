"""Pieces of a picture: the connected ones of a mask, and what a box holds."""

from collections.abc import Callable

import cv2
import numpy as np

from eiq.extract.geometry import Box, Pixels


def boxes_of(mask: Pixels) -> list[Box]:
    """Around each connected piece that lies in no other."""
    outlines = cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    return [Box(x, y, x + width, y + height) for x, y, width, height in map(cv2.boundingRect, outlines)]


def blobs(mask: Pixels, wanted: Callable[[Box], object] = bool) -> list[tuple[Box, Pixels]]:
    """Each connected piece: its box, and its own pixels within the box. Those not `wanted` cost next to nothing."""
    if not cv2.hasNonZero(mask):
        return []
    # On a page that is mostly paper, tracing outlines is far quicker than labelling every pixel.
    outlines, family = cv2.findContours(mask, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    found = []
    for outline, (*_, parent) in zip(outlines, family[0].tolist() if outlines else (), strict=True):
        x, y, width, height = cv2.boundingRect(outline)
        if parent < 0 and wanted(box := Box(x, y, x + width, y + height)):
            patch = mask[y : y + height, x : x + width].copy()
            cv2.floodFill(patch, None, (int(outline[0, 0, 0]) - x, int(outline[0, 0, 1]) - y), 2, flags=8)
            found.append((box, patch == 2))
    return found


def tight_box(mask: Pixels) -> Box:
    left, top, width, height = cv2.boundingRect(np.ascontiguousarray(mask).view(np.uint8))
    return Box(left, top, left + width, top + height)


def cut(image: Pixels, box: Box) -> Pixels:
    """A copy of what the box holds, with zeros where it passes the image's edge."""
    left, top, right, bottom = map(round, box)
    piece, inside = np.zeros((bottom - top, right - left), image.dtype), image[box.slices]
    piece[max(0, -top) :, max(0, -left) :][: inside.shape[0], : inside.shape[1]] = inside
    return piece
