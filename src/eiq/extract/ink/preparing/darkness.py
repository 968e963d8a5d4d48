"""From a picture of paper to how much ink lies on it."""

import cv2
import numpy as np

from eiq.extract.geometry import Box, Pixels
from eiq.extract.ink.blobs import blobs, boxes_of

_COARSE = 4
# In coarse pixels: 3.5 mm across, within 25 mm of the edge.
_SMALLEST_HOLE = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (7, 7))
_MARGIN = 50
# Anything darker than this share of the paper is ink, however broad, and not shadow or highlighter.
_DARKEST_PAPER = 0.55
_SOLID = 145
"""Of 255. The boldest print covers less of its line than this, and the boldest white lettering leaves more."""
_SHORTEST_BAR = 130
_LEAST_STEP = 0.2
_TINTED = 0.955


def darkness(image: Pixels) -> Pixels:
    """0 for bare paper to 255 for full ink, with shadows, tints and highlighter taken out."""
    grey = cv2.cvtColor(image, cv2.COLOR_RGB2GRAY) if image.ndim == 3 else image
    height, width = grey.shape
    coarse = cv2.resize(grey, (max(1, width // _COARSE), max(1, height // _COARSE)), interpolation=cv2.INTER_AREA)
    paper = cv2.morphologyEx(coarse, cv2.MORPH_CLOSE, np.ones((7, 7), np.uint8))
    floor = max(1, int(_DARKEST_PAPER * np.percentile(paper[::8, ::8], 75)))
    paper = cv2.resize(np.maximum(paper, floor), (width, height))
    return cv2.bitwise_not(cv2.divide(grey, paper, scale=255))


def with_bars_turned(image: Pixels) -> tuple[Pixels, list[Pixels]]:
    """Makes each dark band white, and its lettering black. Gives the four corners of each band too."""
    grey = cv2.cvtColor(image, cv2.COLOR_RGB2GRAY) if image.ndim == 3 else image
    paper = float(np.percentile(grey[::16, ::16], 97))
    dark = cv2.compare(grey[::2, ::2], _DARKEST_PAPER * paper, cv2.CMP_LT)
    if min(dark.shape) < 8:
        return image, []
    coarse = cv2.blur(cv2.resize(dark, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA), (5, 5))
    solid = cv2.morphologyEx((coarse > _SOLID).view(np.uint8), cv2.MORPH_CLOSE, np.ones((7, 7), np.uint8))
    solid = cv2.morphologyEx(solid, cv2.MORPH_OPEN, np.ones((4, 4), np.uint8), anchor=(2, 2))
    bars: list[Pixels] = []
    for box, mask in blobs(solid):
        if max(box.width, box.height) * _COARSE > _SHORTEST_BAR:
            image = image if bars else image.copy()
            bars += _turn_bar(image, grey, paper, _corners((np.argwhere(mask)[:, ::-1] + box[:2]) * _COARSE))
    return image, bars


def _corners(points: Pixels) -> Pixels:
    """Of the band that most of the points fill, with a little to spare. Heavy writing may touch it."""
    *along, x, y = cv2.fitLine(
        points[:: 1 + len(points) // 2000].astype(np.float32), cv2.DIST_HUBER, 0, 0.01, 0.001
    ).ravel()
    axes = np.array([along, (-along[1], along[0])])
    lengthwise, across = axes @ (points - (x, y)).T
    counts, edges = np.histogram(across, np.arange(across.min(), across.max() + 2 * _COARSE, _COARSE))
    near, far = edges[np.flatnonzero(counts > 0.3 * counts.max())[[0, -1]]] + (-7, _COARSE + 7)
    start, end = lengthwise.min() - 10, lengthwise.max() + 10
    return (np.array([(start, near), (end, near), (end, far), (start, far)]) @ axes + (x - 2, y - 2)).astype(np.float32)


def _turn_bar(image: Pixels, grey: Pixels, paper: float, rough: Pixels) -> list[Pixels]:
    left, top, width, height = cv2.boundingRect(rough)
    area = Box(left, top, left + width, top + height).slices
    patch, corner = grey[area], np.array([area[1].start, area[0].start])
    near = cv2.fillConvexPoly(np.zeros_like(patch), np.int32(rough - corner), 1)
    dark = (patch < _DARKEST_PAPER * paper).view(np.uint8)
    # Closing fills the lettering in, and would join writing that stands close to the band's straight edges.
    near &= _between_its_edges(dark & near, rough - corner) | cv2.morphologyEx(dark, cv2.MORPH_OPEN, np.ones((9, 9)))
    band = cv2.morphologyEx(dark, cv2.MORPH_CLOSE, np.ones((11, 11), np.uint8))
    # Opening takes off the lines that meet the band.
    band = cv2.morphologyEx(band & near, cv2.MORPH_OPEN, np.ones((15, 15), np.uint8))
    inside = cv2.erode(band, np.ones((5, 5), np.uint8)) > 0
    if not inside.any():
        return []
    ground = float(np.median(patch[inside]))
    rim = patch[(cv2.dilate(band, np.ones((11, 11), np.uint8)) > cv2.dilate(band, np.ones((5, 5), np.uint8)))]
    if rim.size and np.percentile(rim, 75) < ground + _LEAST_STEP * paper:
        return []  # a shadow fades out, and a bar has an edge
    lighter, darker = (patch - ground) / (paper - ground), (ground - patch) / max(ground, 0.4 * paper)
    lettering = np.clip(1.15 * np.maximum(lighter, darker) - 0.15, 0, 1) * inside
    turned, whole = (paper * (1 - lettering)).astype(np.uint8), cv2.dilate(band, np.ones((5, 5), np.uint8)) > 0
    image[area][whole] = turned[whole][:, None] if image.ndim == 3 else turned[whole]
    return [cv2.boxPoints(cv2.minAreaRect(cv2.findNonZero(band))) + corner]


def _between_its_edges(dark: Pixels, rough: Pixels) -> Pixels:
    """A mask of the band as far across as it is mostly dark. `rough` are its corners, from `_corners`."""
    across = (rough[3] - rough[0]) / np.linalg.norm(rough[3] - rough[0])
    depths = (np.argwhere(dark)[::3, ::-1] - rough[0]) @ across
    counts = np.bincount(depths.clip(0).astype(np.intp), minlength=1)
    near, far = np.flatnonzero(counts >= 0.5 * counts.max())[[0, -1]] + (-1, 2)
    corners = rough[[0, 1, 1, 0]] + np.outer([near, near, far, far], across)
    return cv2.fillConvexPoly(np.zeros_like(dark), corners.round().astype(np.int32), 1)


def shades(image: Pixels) -> list[Pixels]:
    """The four corners of each tinted row or box."""
    grey = cv2.cvtColor(image, cv2.COLOR_RGB2GRAY) if image.ndim == 3 else image
    if min(grey.shape) < 64:
        return []
    paper = cv2.medianBlur(
        cv2.morphologyEx(cv2.blur(grey, (2, 2))[::_COARSE, ::_COARSE], cv2.MORPH_CLOSE, np.ones((4, 4), np.uint8)), 3
    )
    beside = cv2.morphologyEx(paper, cv2.MORPH_CLOSE, np.ones((29, 29), np.uint8))
    tinted = cv2.morphologyEx((paper < _TINTED * beside).view(np.uint8), cv2.MORPH_OPEN, np.ones((5, 5), np.uint8))
    found = []
    for outline in cv2.findContours(tinted, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        _, sides, _ = rectangle = cv2.minAreaRect(outline)
        if max(sides) > 2 * min(sides) and cv2.contourArea(outline) > 0.8 * sides[0] * sides[1]:
            found.append(cv2.boxPoints(rectangle) * _COARSE)
    return found


def without_holes(ink: Pixels) -> Pixels:
    """Takes out what is solid black in the margins: punched holes, and the scanner's lid beyond the paper."""
    solid = cv2.morphologyEx((ink[::_COARSE, ::_COARSE] > 120).astype(np.uint8), cv2.MORPH_OPEN, _SMALLEST_HOLE)
    for box in boxes_of(solid):
        # A black band behind a heading may reach into the margin, but not to the edge.
        if box.width > 4 * _MARGIN and box.height < 45 and min(box.left, box.top) > 4 and box.bottom < len(solid) - 4:
            solid[box.slices] = 0
    solid[_MARGIN:-_MARGIN, _MARGIN:-_MARGIN] = 0
    if not solid.any():
        return ink
    cleared = cv2.resize(cv2.dilate(solid, np.ones((5, 5), np.uint8)), ink.shape[::-1], interpolation=cv2.INTER_NEAREST)
    return np.asarray(ink * (1 - cleared))


def colourfulness(image: Pixels) -> Pixels:
    if image.ndim == 2:
        return np.zeros_like(image)
    red, green, blue = cv2.split(image)
    return cv2.subtract(cv2.max(cv2.max(red, green), blue), cv2.min(cv2.min(red, green), blue))
