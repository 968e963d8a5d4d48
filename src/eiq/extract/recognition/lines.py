"""From a crop of ink to what our readers take."""

import cv2
import numpy as np

from eiq.extract.geometry import Box, Pixels

LINE_HEIGHT = 32
LINE_MARGIN = 8
_LINE_INK_HEIGHT = 26
_WRITTEN_HEIGHT, _WRITTEN_MARGIN, _WRITTEN_STRETCH = 24, 22, 1.25
_CLOSE_HEIGHT, _CLOSE_MARGIN, _CLOSE_STRETCH = 28, 10, 1.3
_DARKEST = 1.6
"""In strengths of the pen."""


def as_line(crop: Pixels) -> Pixels:
    """A tight crop of ink as the print reader takes it: a fixed height, a margin, and values from 0 to 1."""
    scale = _LINE_INK_HEIGHT / crop.shape[0]
    width = max(2, round(crop.shape[1] * scale))
    resized = cv2.resize(
        crop, (width, _LINE_INK_HEIGHT), interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_LINEAR
    )
    line = np.zeros((LINE_HEIGHT, -(-(width + 2 * LINE_MARGIN) // 4) * 4), np.float32)
    top = (LINE_HEIGHT - _LINE_INK_HEIGHT) // 2
    line[top : top + _LINE_INK_HEIGHT, LINE_MARGIN : LINE_MARGIN + width] = resized / max(float(resized.max()), 60.0)
    return line


def x_in_crop(frames: Pixels, crop_height: int) -> Pixels:
    """Where a reader's frames lie in the crop that `as_line` was given."""
    return (4 * frames + 2 - LINE_MARGIN) * crop_height / _LINE_INK_HEIGHT


def surroundings(box: Box) -> Box:
    """What the hand reader is shown of the page around a written value."""
    across = box.height * _WRITTEN_MARGIN / (_WRITTEN_HEIGHT * _WRITTEN_STRETCH)
    return box.grown(round(across), round(box.height * (LINE_HEIGHT / _WRITTEN_HEIGHT - 1) / 2))


def as_written_line(own: Pixels, raw: Pixels) -> Pixels:
    """Both show a value's surroundings: the ink that was taken for its own, and the page as it was scanned.

    With the page in sight, the reader can make good what went with a rule or a ring, and pass over what came with it.
    """
    return _as_planes(own, raw, _WRITTEN_STRETCH, 4)


def as_close_line(own: Pixels, raw: Pixels) -> tuple[Pixels, int]:
    """The second reader is slow, and gets less of the surroundings. Gives the columns cut off each end too."""
    height = len(own) * _WRITTEN_HEIGHT / LINE_HEIGHT
    rows = round((len(own) - height * LINE_HEIGHT / _CLOSE_HEIGHT) / 2)
    spare = _WRITTEN_MARGIN / (_WRITTEN_HEIGHT * _WRITTEN_STRETCH) - _CLOSE_MARGIN / (_CLOSE_HEIGHT * _CLOSE_STRETCH)
    columns = round(height * spare)
    close = slice(rows, len(own) - rows), slice(columns, own.shape[1] - columns)
    return _as_planes(own[close], raw[close], _CLOSE_STRETCH, 8), columns


def on_bare_paper(crop: Pixels) -> tuple[Pixels, int]:
    """A tight crop with empty `surroundings`, and the columns added at each end."""
    left, top, *_ = (-round(edge) for edge in surroundings(Box(0, 0, *crop.shape[::-1])))
    return cv2.copyMakeBorder(crop, top, top, left, left, cv2.BORDER_CONSTANT, value=0), left


def _as_planes(own: Pixels, raw: Pixels, stretch: float, step: int) -> Pixels:
    scale = LINE_HEIGHT / len(own)
    width = max(2, round(own.shape[1] * scale * stretch / step)) * step
    way = cv2.INTER_AREA if scale < 1 else cv2.INTER_LINEAR
    line = np.stack([cv2.resize(plane, (width, LINE_HEIGHT), interpolation=way) for plane in (own, raw)])
    # Where the pen crosses a darker rule, the crossing must not set the scale.
    pen = np.sort(line[0][line[0] >= 0.2 * line[0].max()])
    return np.minimum(line * np.float32(1 / max(int(pen[int(0.9 * (len(pen) - 1))]), 20)), np.float32(_DARKEST))
