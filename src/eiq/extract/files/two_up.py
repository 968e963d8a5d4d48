"""Finds the sheets that hold two pages side by side, as when two are laid on a large scanner's glass."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from eiq.extract.files.formats import Reader
from eiq.extract.files.limits import UnreadableError
from eiq.extract.files.raster import LARGEST_PAPER_INCHES, to_grey
from eiq.extract.files.source_page import SourcePage
from eiq.extract.geometry import DPI

_LEAST_INCHES = (10.5, 16)
_GUTTER = round(0.15 * DPI)
_INK = 0.7
"""Of the paper's brightness."""
_MOST_CROSSINGS = 5
"""Punched holes may lie in the gutter. A line of text or a table's rules cross it more often."""
_MOST_LOOKED_AT = 20
"""Looking takes time, and a scanner treats a whole file alike."""


def sheets_to_halve(sheets: Sequence[tuple[Reader, int]]) -> list[int]:
    large = [at for at, sheet in enumerate(sheets) if _is_large(*sheet)]
    halved = [at for at in large[:_MOST_LOOKED_AT] if _has_a_gutter(*sheets[at])]
    return large if len(halved) == _MOST_LOOKED_AT else halved


def half_of(sheet: SourcePage, half: int) -> SourcePage:
    along = int(np.argmax(sheet.image.shape[:2]))
    pixels = np.ascontiguousarray(np.array_split(sheet.image, 2, along)[half])
    return replace(sheet, image=pixels, bare=pixels, digital=None, edits=None)


def _is_large(reader: Reader, index: int) -> bool:
    with suppress(UnreadableError):  # reading will refuse it by number
        sides = zip(_LEAST_INCHES, sorted(reader.inches(index)), LARGEST_PAPER_INCHES, strict=True)
        return all(least <= side <= most for least, side, most in sides)
    return False


def _has_a_gutter(reader: Reader, index: int) -> bool:
    try:
        sheet = reader.page(index)
    except UnreadableError:
        return False
    grey = to_grey(sheet.image)
    grey = grey if grey.shape[0] > grey.shape[1] else grey.T
    if sheet.digital or sheet.edits or len(grey) < _LEAST_INCHES[1] * DPI:
        return False
    is_ink = grey < _INK * np.median(grey[::8, ::8])
    crossings = np.count_nonzero(is_ink[:, 1:] & ~is_ink[:, :-1], axis=1)
    middle = len(grey) // 2
    # The edge of a sheet may show as a broken line, a few pixels wide.
    is_clear = np.percentile(crossings[middle - _GUTTER : middle + _GUTTER], 80) <= _MOST_CROSSINGS
    return bool(is_clear and min(crossings[:middle].max(), crossings[middle:].max()) > _MOST_CROSSINGS)
