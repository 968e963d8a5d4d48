"""Decodes PNG, JPEG and single TIFF pages with Pillow."""

import math
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from PIL import ExifTags, Image, ImageOps, JpegImagePlugin, PngImagePlugin, TiffImagePlugin

from eiq.extract.files.limits import CUT_OFF, UnreadableError, check_pixels
from eiq.extract.files.photographs import photographed_sheet
from eiq.extract.files.raster import grey_unless_coloured, letter_size, resized, working_size
from eiq.extract.files.source_page import Pixels, SourcePage

DAMAGED = "the image is damaged and cannot be decoded"
LEAST_SCANNER_DPI = 100  # 72 and 96 are what software writes when it does not know
FAX_WIDTH = 1728
COARSE_FAX_DPI = (204.0, 98.0)
COARSE_FAX_HEIGHTS = range(1000, 1200)
QUARTER_TURNED = (5, 6, 7, 8)  # values of the orientation tag


class SingleImage:
    """A PNG or JPEG. It is decoded at once, since only that shows whether the file is whole."""

    page_count = 1

    def __init__(self, path: Path, kind: str) -> None:
        # Image.open would apply Pillow's own pixel limit, in its own words.
        decoder = PngImagePlugin.PngImageFile if kind == "PNG" else JpegImagePlugin.JpegImageFile
        with path.open("rb") as file:
            try:
                with decoding():
                    self._page = page_from(decoder(file))
            except UnreadableError as error:
                file.seek(max(0, path.stat().st_size - 16))
                if str(error) == DAMAGED and (b"IEND" if kind == "PNG" else b"\xff\xd9") not in file.read():
                    raise UnreadableError(CUT_OFF) from error
                raise

    def page(self, index: int) -> SourcePage:
        return self._page

    def close(self) -> None:
        pass


@contextmanager
def decoding() -> Iterator[None]:
    """Pillow reports bad data with many kinds of exception."""
    try:
        yield
    except (OSError, SyntaxError, ValueError, TypeError, LookupError, EOFError, OverflowError, struct.error) as error:
        raise UnreadableError(DAMAGED) from error


def page_from(image: Image.Image) -> SourcePage:
    check_pixels(*image.size)
    dpi = _declared_dpi(image)
    if image.getexif().get(ExifTags.Base.Orientation) in QUARTER_TURNED:
        dpi = dpi[1], dpi[0]
    image.load()
    ImageOps.exif_transpose(image, in_place=True)
    inches = image.width / dpi[0], image.height / dpi[1]
    size = working_size(*inches, max(image.size)) if max(dpi) >= LEAST_SCANNER_DPI else letter_size(*inches)
    picture = _on_white(image)
    sheet = photographed_sheet(picture) if dpi[0] == dpi[1] else None
    pixels = grey_unless_coloured(resized(picture, size) if sheet is None else sheet)
    return SourcePage(pixels, pixels)


def _declared_dpi(image: Image.Image) -> tuple[float, float]:
    """Across and down. Without a unit the two still give the shape of a pixel."""
    declared = image.info.get("dpi") or image.info.get("resolution") or (1, 1)
    across, down = (float(value) for value in declared)
    if not (0 < across < math.inf and down > 0 and 1 / 4 <= across / down <= 4):
        across = down = 1.0
    coarse_fax = image.mode == "1" and image.width == FAX_WIDTH and image.height in COARSE_FAX_HEIGHTS
    return COARSE_FAX_DPI if coarse_fax and across < LEAST_SCANNER_DPI else (across, down)


def _on_white(image: Image.Image) -> Pixels:
    if image.mode.startswith(("I", "F")):
        return _eight_bit(image)
    mode = "L" if image.mode in ("1", "L", "LA") else "RGB"
    if image.has_transparency_data:
        layer = image.convert("RGBA")
        image = Image.new("RGB", image.size, "white")
        image.paste(layer, mask=layer)
    return np.array(image if image.mode == mode else image.convert(mode))


def _eight_bit(image: Image.Image) -> Pixels:
    """Pillow's own conversion clips deep grey to white."""
    values = np.asarray(image)
    # Scanners store 10, 12 or 14 bits in a 16-bit sample without saying so.
    white = 2 ** max(1, math.ceil(values.max())).bit_length() - 1
    pixels: Pixels = (values * np.float32(255 / white)).round().clip(0, 255).astype(np.uint8)
    if isinstance(image, TiffImagePlugin.TiffImageFile):
        white_is_zero = image.tag_v2.get(TiffImagePlugin.PHOTOMETRIC_INTERPRETATION) == 0
        return 255 - pixels if white_is_zero else pixels
    if "transparency" in image.info:
        pixels[values == image.info["transparency"]] = 255
    return pixels
