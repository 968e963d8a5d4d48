"""Brings a page's pixels to the working resolution, in grey unless colour says something."""

from typing import cast

import cv2
import numpy as np

from eiq.extract.files.source_page import Pixels
from eiq.extract.geometry import DPI

LETTER_INCHES = 11
LETTER_SHAPE = 11 / 8.5
LARGEST_PAPER_INCHES = (12, 17.5)  # ledger and A3
NARROWEST_SHEET_INCHES, LONGEST_SCAN_INCHES = 8, 60
SMALLEST_PAPER_INCHES = 2
SMALLEST_FORM_INCHES = 8
FORM_PIXELS = 1500  # a letter page at 150 dpi is longer than this

FEATURELESS = 20  # grey levels along a line of the scanner's backing, once noise is evened out
COLOUR_SPREAD = 30  # between channels; JPEG noise and off-white paper stay below it
COLOURED_PIXELS = 8  # at half size: less than one written digit


def working_size(width_inches: float, height_inches: float, scanned_pixels: int = 0) -> tuple[int, int]:
    """The page's width and height in working pixels. `scanned_pixels` is the long side of its scan, if it has one."""
    short, long = sorted((width_inches, height_inches))
    # A feeder that misses a sheet's end scans on, so a page of a paper's width may be far longer than any paper.
    ran_on = short >= NARROWEST_SHEET_INCHES and 2 * short < long <= LONGEST_SCAN_INCHES
    too_large = short > LARGEST_PAPER_INCHES[0] or (long > LARGEST_PAPER_INCHES[1] and not ran_on)
    too_small = long < (SMALLEST_FORM_INCHES if scanned_pixels >= FORM_PIXELS else SMALLEST_PAPER_INCHES)
    # No other paper has this shape, so a scan of it is a letter page whatever its dpi claims.
    letter_shaped = scanned_pixels >= FORM_PIXELS and abs(long / short / LETTER_SHAPE - 1) < 0.03
    if too_large or too_small or (letter_shaped and abs(long / LETTER_INCHES - 1) > 0.08):
        return letter_size(width_inches, height_inches)
    return max(1, round(width_inches * DPI)), max(1, round(height_inches * DPI))


def letter_size(width: float, height: float) -> tuple[int, int]:
    """The working size of a page of this shape whose long side is that of US letter."""
    scale = LETTER_INCHES * DPI / max(width, height)
    return max(1, round(width * scale)), max(1, round(height * scale))


def without_overscan(pixels: Pixels) -> Pixels:
    """A scan that is longer than any paper, without the ends that show nothing."""
    along, step = int(np.argmax(pixels.shape[:2])), 4
    if pixels.shape[along] <= LARGEST_PAPER_INCHES[1] * DPI:
        return pixels
    small = to_grey(resized(pixels, (pixels.shape[1] // step, pixels.shape[0] // step)))
    lines = (small.T if along else small).astype(np.int16)
    lines = np.abs(lines - cv2.medianBlur(lines.astype(np.uint8), 15)).max(axis=1) > FEATURELESS
    shown = np.flatnonzero(lines) * step
    start, end = (int(shown[0]), int(shown[-1]) + step) if shown.size else (0, 0)
    start = 0 if end <= LETTER_INCHES * DPI else max(0, start - DPI // 2)
    kept = slice(start, max(end + DPI // 8, start + LETTER_INCHES * DPI))
    return np.ascontiguousarray(pixels[:, kept] if along else pixels[kept])


def resized(pixels: Pixels, size: tuple[int, int]) -> Pixels:
    # A fax shrinks one way and grows the other, and OpenCV averages areas only when nothing grows.
    shrunk = (min(size[0], pixels.shape[1]), min(size[1], pixels.shape[0]))
    for step, interpolation in ((shrunk, cv2.INTER_AREA), (size, cv2.INTER_CUBIC)):
        if step != (pixels.shape[1], pixels.shape[0]):
            pixels = cast(Pixels, cv2.resize(pixels, step, interpolation=interpolation))
    return pixels


def has_colour(pixels: Pixels) -> bool:
    if pixels.ndim == 2:
        return False
    height, width = pixels.shape[0] // 2, pixels.shape[1] // 2
    if not height or not width:
        return False
    # Halving evens out the coloured fringes that a scanner leaves around black print.
    red, green, blue = cv2.split(resized(pixels[: 2 * height, : 2 * width], (width, height)))
    spread = cv2.max(cv2.max(red, green), blue) - cv2.min(cv2.min(red, green), blue)
    return int(np.count_nonzero(spread > COLOUR_SPREAD)) >= COLOURED_PIXELS


def to_grey(pixels: Pixels) -> Pixels:
    return pixels if pixels.ndim == 2 else cast(Pixels, cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY))


def grey_unless_coloured(pixels: Pixels) -> Pixels:
    return pixels if has_colour(pixels) else to_grey(pixels)
