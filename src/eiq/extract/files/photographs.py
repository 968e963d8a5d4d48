"""Finds the sheet in a photograph, and shows it as if from straight above."""

import cv2
import numpy as np

from eiq.extract.files.raster import LETTER_SHAPE, letter_size, resized, to_grey
from eiq.extract.geometry import DPI, Pixels

_SMALL = 480
_LEAST_SHEET, _MOST_SHEET = 0.3, 0.96
"""Shares of the picture."""
_FOUR_CORNERED = 0.975
_DARKER_OUTSIDE = 0.88
_NEAR_LETTER_SHAPE = 0.12
_EDGE = 4


def photographed_sheet(picture: Pixels) -> Pixels | None:
    """The sheet alone at the working resolution, or None if the picture has no table around a sheet."""
    corners = _corners(picture)
    if corners is None:
        return None
    sides = np.linalg.norm(corners - np.roll(corners, -1, axis=0), axis=1)
    width, height = sides[::2].mean(), sides[1::2].mean()
    # Foreshortening hides the true shape, and nearly all that is mailed is on letter paper.
    if abs(max(width, height) / min(width, height) / LETTER_SHAPE - 1) < _NEAR_LETTER_SHAPE:
        width, height = (LETTER_SHAPE, 1) if width > height else (1, LETTER_SHAPE)
    size = letter_size(width, height)
    # Warping does not average, so a large picture is first brought near its final size.
    scale = min(1.0, 1.3 * 11 * DPI / sides.max())
    picture = resized(picture, (round(picture.shape[1] * scale), round(picture.shape[0] * scale)))
    frame = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * (np.array(size) + 2 * _EDGE) - _EDGE
    view = cv2.getPerspectiveTransform((corners * scale).astype(np.float32), frame.astype(np.float32))
    return cv2.warpPerspective(picture, view, size, flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE)


def _corners(picture: Pixels) -> Pixels | None:
    """Clockwise from the top left."""
    step = max(1, max(picture.shape) // _SMALL)
    small = to_grey(np.ascontiguousarray(picture[::step, ::step]))
    if min(small.shape) < _SMALL / 4:
        return None
    paper = cv2.morphologyEx(cv2.medianBlur(small, 3), cv2.MORPH_CLOSE, np.ones((5, 5), np.uint8))
    rim = np.concatenate([paper[0], paper[-1], paper[:, 0], paper[:, -1]])
    darkest, brightest = np.percentile(rim, 40), np.percentile(paper[::4, ::4], 90)
    if darkest > _DARKER_OUTSIDE * brightest:
        return None
    # Paper in shadow may be darker than a lit table, but a sheet's edge is sharper than a shadow's.
    edges = cv2.morphologyEx(np.log1p(paper, dtype=np.float32), cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8))
    masks = [paper > level for level in np.linspace(darkest, brightest, 12)[1:-1]]
    masks += [edges < steepest for steepest in (0.06, 0.09, 0.13, 0.18)]
    ink = cv2.subtract(paper, small) > np.maximum(30, paper // 3)
    quads = (quad for mask in masks if (quad := _quadrilateral(mask)) is not None)
    found = [quad for quad in quads if _has_edges(quad, paper) and not _cuts_writing(quad, ink)]
    if not found:
        return None
    largest = max(map(cv2.contourArea, found))
    whole = sorted((quad for quad in found if cv2.contourArea(quad) > 0.95 * largest), key=cv2.contourArea)
    corners = whole[len(whole) // 2].astype(np.float32) * step
    offsets = corners - corners.mean(0)
    return corners[np.argsort(np.arctan2(offsets[:, 1], offsets[:, 0]))]


def _quadrilateral(mask: Pixels) -> Pixels | None:
    labels = cv2.connectedComponents(mask.view(np.uint8), connectivity=4)[1]
    height, width = mask.shape
    middle = np.bincount(labels[height // 3 : -height // 3, width // 3 : -width // 3].ravel(), minlength=2)
    sheet = (labels == 1 + middle[1:].argmax()).view(np.uint8)
    outlines = cv2.findContours(sheet, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    if not outlines or not _LEAST_SHEET < (area := cv2.contourArea(outlines[0])) / mask.size < _MOST_SHEET:
        return None
    quad = cv2.approxPolyN(outlines[0], 4, ensure_convex=True).reshape(-1, 2)
    return quad if len(quad) == 4 and area > _FOUR_CORNERED * cv2.contourArea(quad) else None


def _cuts_writing(quad: Pixels, ink: Pixels) -> bool:
    """The lit part of a sheet can have four corners too. Better to leave the picture whole than to lose a mark."""
    inside = cv2.dilate(cv2.fillConvexPoly(np.zeros(ink.shape, np.uint8), quad, (1,)), np.ones((7, 7), np.uint8))
    return bool(np.count_nonzero(ink[inside == 0]) > 10 + 0.01 * np.count_nonzero(ink))


def _has_edges(quad: Pixels, paper: Pixels) -> bool:
    """The light must drop at once along each side that is in view."""
    height, width = paper.shape
    along = np.linspace(0.1, 0.9, 25)[:, None]
    edges = 0
    for start, end in zip(quad, np.roll(quad, -1, axis=0), strict=True):
        points = start + along * (end - start)
        outwards = points - quad.mean(0)
        outwards *= 4 / np.linalg.norm(outwards, axis=1, keepdims=True)
        (x, y), (inner_x, inner_y) = (np.rint(points + way * outwards).astype(int).T for way in (1, -1))
        seen = (x >= 0) & (x < width) & (y >= 0) & (y < height)
        inside = paper[inner_y.clip(0, height - 1), inner_x.clip(0, width - 1)][seen]
        if seen.sum() > 5:
            if np.mean(paper[y[seen], x[seen]] < _DARKER_OUTSIDE * inside) < 0.8:
                return False
            edges += 1
    return edges >= 3
