"""The pictures on a PDF page: whether they are scans, and whether they are whole."""

from typing import Any

import cv2
import numpy as np

from eiq.extract.files import faxes, jpegs
from eiq.extract.files.limits import UnreadableError
from eiq.extract.files.raster import to_grey
from eiq.extract.files.source_page import Pixels

_LEAST_SCAN_PIXELS = 600
"""Of the long side."""
_LEAST_LETTERS = 150
_PAPER, _INK = 170, 0.75


def letters_in(picture: Any, shown: Pixels) -> int:
    """Roughly how many it shows, if it is a picture of paper with writing on it. A logo or a photograph has none."""
    if max(picture.get_px_size()) < _LEAST_SCAN_PIXELS or not shown.size:
        return 0
    grey = to_grey(np.ascontiguousarray(shown))
    paper = float(np.median(grey[::4, ::4]))
    count = cv2.connectedComponents((grey < _INK * paper).view(np.uint8))[0] - 1
    return count if paper > _PAPER and count >= _LEAST_LETTERS else 0


def faults_in(pictures: list[Any], rendered: Pixels) -> tuple[str, ...]:
    """PDFium says nothing of an image that it cannot decode: it leaves all or part of the page blank."""
    faults: set[str] = set()
    for picture in pictures:
        filters = picture.get_filters()
        if filters[-1:] == ["DCTDecode"]:
            data = bytes(picture.get_data(decode_simple=True))
            if not 0 <= data.rfind(b"\xff\xda") < data.rfind(b"\xff\xd9"):  # the last scan, then the end marker
                raise UnreadableError("the scanned image is damaged or incomplete")
            faults.update(jpegs.faults_in(data))
        elif filters[-1:] == ["CCITTFaxDecode"]:
            faults.update(faxes.faults_in(bytes(picture.get_data(decode_simple=True)), *picture.get_px_size()))
    if rendered[::8].min() == 255:
        for picture in pictures:
            picture.get_bitmap().close()  # raises unless the page is truly blank
    return tuple(faults)
