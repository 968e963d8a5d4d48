"""What a JPEG decoder passes over, or will not take."""

import re
import struct
from collections.abc import Iterator

import simplejpeg

from eiq.extract.files.limits import LOST_DATA

_FRAMES = {0xC0, 0xC1, 0xC2}
_START_OF_SCAN = 0xDA
_NUMBER_OF_LINES = b"\xff\xdc\x00\x04"
_END = b"\xff\xd9"
_LOSSES = ("premature end", "bad huffman", "instead of rst", "bad arithmetic")
_PADDING = 64
"""Bytes. Some scanners leave a few unused; more are what a decoder skipped after losing its place."""


def with_height_first(data: bytes) -> bytes:
    """A feeder cannot know a page's length until it has passed, and may give it only after the picture."""
    late = data.rfind(_NUMBER_OF_LINES, max(0, data.rfind(_END) - 8))
    frame = next((at for marker, at in _segments(data) if marker in _FRAMES), None)
    if frame is None or late < frame:
        return data
    return data[: frame + 5] + data[late + 4 : late + 6] + data[frame + 7 : late] + data[late + 6 :]


def faults_in(data: bytes) -> tuple[str, ...]:
    """libjpeg fills what it cannot decode with grey, and only warns. The size of the picture must be checked first."""
    try:
        simplejpeg.decode_jpeg(with_height_first(data), "GRAY", min_height=1, min_width=1, strict=True)
    except ValueError as error:
        warning = str(error).lower()
        skipped = re.search(r"(\d+) extraneous bytes", warning)
        if any(loss in warning for loss in _LOSSES) or (skipped and int(skipped[1]) > _PADDING):
            return (LOST_DATA,)
    return ()


def _segments(data: bytes) -> Iterator[tuple[int, int]]:
    at = 2
    while at + 4 <= len(data) and data[at] == 0xFF and data[at + 1] != _START_OF_SCAN:
        yield data[at + 1], at
        at += 2 + struct.unpack_from(">H", data, at + 2)[0]
