"""Presses a rubber stamp onto a scanned page."""

from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw

from samples.scanner import blotchy
from samples.typefaces import SANS, font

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
    sizes = [points * 200 / 72 * (0.7 if index else 1) for index in range(len(lines))]
    width = max(SANS.width(line, size, bold=True) for line, size in zip(lines, sizes, strict=True)) + 50
    face = Image.new("L", (int(width), int(1.25 * sum(sizes)) + 36))
    draw, y = ImageDraw.Draw(face), 12.0
    for line, size in zip(lines, sizes, strict=True):
        draw.text((width / 2, y + size), line, 255, font(SANS.bold, size), "ms")
        y += 1.25 * size
    if framed:
        draw.rectangle((2, 2, face.width - 3, face.height - 3), outline=255, width=4)
    face = face.rotate(degrees, Image.Resampling.BICUBIC, expand=True)
    sheet = Image.new("L", image.size)
    sheet.paste(face, (int(at[0] * image.width - face.width / 2), int(at[1] * image.height - face.height / 2)))
    pressed = np.asarray(sheet) / 255 * blotchy(image.size[::-1], 9, 0.55, np.random.default_rng(0))
    pixels = np.asarray(image.convert("RGB")) * (1 - pressed[..., None] * (1 - np.array(colour) / 255))
    result = Image.fromarray(pixels.astype(np.uint8))
    if image.mode == "1":
        return result.convert("L").point(lambda grey: 255 * (grey > 165)).convert("1")
    return result.convert(image.mode)
