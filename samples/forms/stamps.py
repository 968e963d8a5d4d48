"""Presses a rubber stamp onto a scanned page."""

from collections.abc import Sequence

import numpy as np
from PIL import Image

from samples.scanner import blotchy, stamp_face

RED, BLUE, BLACK = (200, 40, 50), (50, 60, 170), (30, 30, 30)


def stamped(
    image: Image.Image,
    lines: Sequence[str],
    at: tuple[float, float],
    degrees: float = 0,
    colour: tuple[int, int, int] = RED,
    points: float = 18,
    framed: bool = True,
) -> Image.Image:
    """`at` is its middle, in shares of the page. The first line is the largest. The page is at 200 dpi."""
    face = stamp_face(lines, points * 200 / 72, framed, degrees)
    sheet = Image.new("L", image.size)
    sheet.paste(face, (int(at[0] * image.width - face.width / 2), int(at[1] * image.height - face.height / 2)))
    pressed = np.asarray(sheet) / 255 * blotchy(image.size[::-1], 9, 0.55, np.random.default_rng(0))
    pixels = np.asarray(image.convert("RGB")) * (1 - pressed[..., None] * (1 - np.array(colour) / 255))
    result = Image.fromarray(pixels.astype(np.uint8))
    if image.mode == "1":
        return result.convert("L").point(lambda grey: 255 * (grey > 165)).convert("1")
    return result.convert(image.mode)
