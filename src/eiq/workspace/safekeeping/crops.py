"""Cuts a spot out of a page's picture."""

import io
from collections.abc import Sequence
from pathlib import Path

from PIL import Image, ImageDraw

SHAPES = {"cell": ((270, 81), 18), "long-cell": ((564, 81), 18), "wide": ((900, 210), 60)}
"""For each shape of crop: the least that it shows, in pixels of the page, and the margin around the spot."""
_OUTLINE = (11, 92, 173)


def cropped(page: Path, box: Sequence[float], shape: str) -> bytes:
    """A JPEG. What lies around the spot is veiled, not cut away: a lost digit may be just outside."""
    (least, margin), wide = SHAPES[shape], shape == "wide"
    with Image.open(page) as whole:
        left, top, right, bottom = (share * size for share, size in zip(box, whole.size * 2, strict=True))
        scale = max(1, (right - left + 2 * margin) / least[0], (bottom - top + 2 * margin) / least[1])
        width, height = round(least[0] * scale), round(least[1] * scale)
        x, y = round((left + right - width) / 2), round((top + bottom - height) / 2)
        around = Image.new("RGB", (width, height), "white")
        around.paste(whole, (-x, -y))
    spot = (round(left - x - 10), round(top - y - 8), round(right - x + 10), round(bottom - y + 8))
    picture = Image.blend(around, Image.new("RGB", around.size, "white"), 0.3 if wide else 0.45)
    picture.paste(around.crop(spot), spot[:2])
    if wide:
        ImageDraw.Draw(picture).rounded_rectangle(spot, 5, outline=_OUTLINE, width=2)
    picture.save(stream := io.BytesIO(), "JPEG", quality=90, subsampling=0)
    return stream.getvalue()
