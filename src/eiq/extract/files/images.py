"""Decodes PNG, JPEG and single TIFF pages with Pillow."""

import io
import math
import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
from PIL import ExifTags, Image, ImageOps, JpegImagePlugin, PngImagePlugin, TiffImagePlugin

from eiq.extract.files import jpegs
from eiq.extract.files.halving import halved_png
from eiq.extract.files.limits import CUT_OFF, UnreadableError, check_pixels
from eiq.extract.files.photographs import photographed_sheet
from eiq.extract.files.raster import grey_unless_coloured, letter_size, resized, without_overscan, working_size
from eiq.extract.files.source_page import Pixels, SourcePage
from eiq.extract.files.stored import Stored, bytes_of
from eiq.extract.geometry import DPI

DAMAGED = "the image is damaged and cannot be decoded"
LEAST_SCANNER_DPI = 100  # 72 and 96 are what software writes when it does not know
FAX_WIDTH = 1728
COARSE_FAX_DPI = (204.0, 98.0)
COARSE_FAX_HEIGHTS = range(1000, 1200)
QUARTER_TURNED = (5, 6, 7, 8)  # values of the orientation tag
HEIF_BRANDS = {b"ftyp" + brand for brand in (b"heic", b"heix", b"heim", b"heis", b"hevc", b"mif1", b"msf1")}

_ENDS = {"PNG": b"IEND", "JPEG": b"\xff\xd9"}
_PNG_METADATA = (b"zTXt", b"iTXt", b"tEXt", b"iCCP")
_SHORT_METADATA = 1000  # bytes, which cannot unpack to Pillow's limit of a megabyte
_SPARE = 1.4  # for a sheet that fills only part of a photograph
_ROWS_AT_ONCE = 100


class SingleImage:
    """A PNG, JPEG or HEIC. It is decoded at once, since only that shows whether the file is whole."""

    page_count = 1

    def __init__(self, file: Stored, kind: str) -> None:
        data = bytes_of(file)
        try:
            with decoding():
                self._page = _DECODERS[kind](data)
        except UnreadableError as error:
            if str(error) == DAMAGED and _ENDS.get(kind, b"") not in data[-16:]:
                raise UnreadableError(CUT_OFF) from error
            raise

    def page(self, index: int) -> SourcePage:
        return self._page

    def inches(self, index: int) -> tuple[float, float]:
        return self._page.image.shape[1] / DPI, self._page.image.shape[0] / DPI

    def close(self) -> None:
        pass


@contextmanager
def decoding() -> Iterator[None]:
    """Pillow reports bad data with many kinds of exception."""
    try:
        yield
    except (OSError, SyntaxError, ValueError, TypeError, LookupError, EOFError, OverflowError, struct.error) as error:
        raise UnreadableError(DAMAGED) from error


def jpeg_page(data: bytes, dpi: tuple[float, float] | None = None) -> SourcePage:
    # Image.open would apply Pillow's own pixel limit, in its own words.
    image = JpegImagePlugin.JpegImageFile(io.BytesIO(jpegs.with_height_first(data)))
    if dpi:
        image.info["dpi"] = dpi
    return replace(page_from(image), faults=jpegs.faults_in(data))


def _png_page(data: bytes) -> SourcePage:
    """Pillow refuses a picture whose packed comments or colour profile are long, so they are left out."""
    kept, at = [memoryview(data)[:8]], 8
    while at + 8 <= len(data):
        length, name = struct.unpack_from(">I4s", data, at)
        if name not in _PNG_METADATA or length < _SHORT_METADATA:
            kept.append(memoryview(data)[at : at + length + 12])
        at += length + 12
    return page_from(halved_png(PngImagePlugin.PngImageFile(io.BytesIO(b"".join(kept))), kept[1:]))


def _heic_page(data: bytes) -> SourcePage:
    import pi_heif

    try:
        photo = pi_heif.open_heif(data)
        check_pixels(*photo.size)
        image = Image.frombytes(photo.mode, photo.size, photo.data, "raw", photo.mode, photo.stride)
    except RuntimeError as error:
        raise UnreadableError(DAMAGED) from error
    others = ("The file holds further photos, which were not read.",) * (len(photo) > 1)
    return replace(page_from(image), faults=others)


_DECODERS: dict[str, Callable[[bytes], SourcePage]] = {"PNG": _png_page, "JPEG": jpeg_page, "HEIC": _heic_page}


def declared_inches(image: Image.Image) -> tuple[float, float]:
    across, down = _declared_dpi(image)
    return image.width / across, image.height / down


def page_from(image: Image.Image) -> SourcePage:
    check_pixels(*image.size)
    dpi, inches = _declared_dpi(image), declared_inches(image)
    orientation = image.getexif().get(ExifTags.Base.Orientation)
    if orientation in QUARTER_TURNED and isinstance(image, TiffImagePlugin.TiffImageFile):
        inches = image.height / dpi[0], image.width / dpi[1]  # Pillow gives a TIFF's size as turned already
    inches = inches[::-1] if orientation in QUARTER_TURNED else inches
    size = working_size(*inches, max(image.size)) if max(dpi) >= LEAST_SCANNER_DPI else letter_size(*inches)
    picture = _picture(image, max(size))
    sheet = photographed_sheet(picture) if dpi[0] == dpi[1] else None
    pixels = grey_unless_coloured(without_overscan(resized(picture, size)) if sheet is None else sheet)
    return SourcePage(pixels, pixels)


def _picture(image: Image.Image, needed: int) -> Pixels:
    """Upright, and no larger than is of use: a copy of a 1,200 dpi page takes hundreds of megabytes."""
    if (factor := max(image.size) // round(_SPARE * needed)) > 1:
        image.draft(None, (image.width // factor, image.height // factor))
    image.load()
    ImageOps.exif_transpose(image, in_place=True)
    factor = max(image.size) // round(_SPARE * needed)
    if factor < 2 or min(image.size) < factor or image.mode.startswith(("I", "F")):
        return _on_white(image)
    width, height, step = image.width // factor, image.height // factor * factor, _ROWS_AT_ONCE * factor
    strips = (image.crop((0, top, width * factor, min(height, top + step))) for top in range(0, height, step))
    return np.concatenate([resized(_on_white(strip), (width, strip.height // factor)) for strip in strips])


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
