"""From a crop of ink to what our readers take."""

import cv2
import numpy as np

from eiq.extract.geometry import Pixels

LINE_HEIGHT = 32
LINE_MARGIN = 8
_LINE_INK_HEIGHT = 26


def as_line(crop: Pixels, stretch: float = 1.0) -> Pixels:
    """A tight crop of ink as our readers take it: a fixed height, a margin, and values from 0 to 1."""
    scale = _LINE_INK_HEIGHT / crop.shape[0]
    width = max(2, round(crop.shape[1] * scale * stretch))
    resized = cv2.resize(
        crop, (width, _LINE_INK_HEIGHT), interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_LINEAR
    )
    line = np.zeros((LINE_HEIGHT, -(-(width + 2 * LINE_MARGIN) // 4) * 4), np.float32)
    top = (LINE_HEIGHT - _LINE_INK_HEIGHT) // 2
    line[top : top + _LINE_INK_HEIGHT, LINE_MARGIN : LINE_MARGIN + width] = resized / max(float(resized.max()), 60.0)
    return line


def x_in_crop(frames: Pixels, crop_height: int, stretch: float) -> Pixels:
    """Where a reader's frames lie in the crop that `as_line` was given."""
    return (4 * frames + 2 - LINE_MARGIN) * crop_height / (_LINE_INK_HEIGHT * stretch)
