"""Decodes a very large colour PNG or TIFF a band at a time, at half size. Whole, it would take over 500 MB."""

import io
import struct
import zlib
from collections.abc import Iterator
from typing import BinaryIO

from PIL import ExifTags, Image, PngImagePlugin, TiffImagePlugin
from PIL.TiffImagePlugin import IMAGELENGTH, ROWSPERSTRIP, STRIPBYTECOUNTS, STRIPOFFSETS

from eiq.extract.files.limits import check_pixels

LARGE = 60_000_000
"""Pixels."""

_ROWS = 256
_SAMPLES = {"RGB": 3, "RGBA": 4}
_PNG_HEAD = struct.Struct(">IIBBBBB")
# Width, bits, compression, colour space, samples, planes, predictor, alpha, JPEG tables and chroma subsampling.
_TO_DECODE = (256, 258, 259, 262, 277, ROWSPERSTRIP, 284, 317, 338, 347, 530)


def halved_png(image: PngImagePlugin.PngImageFile, chunks: list[memoryview]) -> Image.Image:
    """The image itself if it is small, or of a rare sort."""
    names = {bytes(chunk[4:8]) for chunk in chunks}
    _, _, depth, colour, *_, is_interlaced = _PNG_HEAD.unpack_from(chunks[0], 8)
    if not _is_large(image) or depth != 8 or is_interlaced or names & {b"eXIf", b"tRNS"}:
        return image
    packed = (chunk[8:-4] for chunk in chunks if bytes(chunk[4:8]) == b"IDAT")
    return _halved(image, _png_bands(image, colour, packed))


def halved_tiff(image: TiffImagePlugin.TiffImageFile, file: BinaryIO) -> Image.Image:
    """The image itself if it is small, or is not stored in strips."""
    tags = image.tag_v2
    is_plain = tags.get(ExifTags.Base.Orientation, 1) == 1 and tags.get(TiffImagePlugin.PLANAR_CONFIGURATION, 1) == 1
    is_in_strips = STRIPBYTECOUNTS in tags and 0 < tags.get(ROWSPERSTRIP, image.height) < image.height / 4
    return _halved(image, _tiff_bands(image, file)) if _is_large(image) and is_plain and is_in_strips else image


def _is_large(image: Image.Image) -> bool:
    check_pixels(*image.size)
    return image.mode in _SAMPLES and image.width * image.height > LARGE


def _halved(image: Image.Image, bands: Iterator[Image.Image]) -> Image.Image:
    half, top = Image.new(image.mode, (-(-image.width // 2), -(-image.height // 2))), 0
    for band in bands:
        half.paste(band.reduce(2), (0, top // 2))
        top += band.height
    if top < image.height:
        raise EOFError
    half.info = {name: tuple(each / 2 for each in image.info[name]) for name in {"dpi", "resolution"} & {*image.info}}
    return half


def _png_bands(image: Image.Image, colour: int, packed: Iterator[memoryview]) -> Iterator[Image.Image]:
    """A row may be coded as a change to the one above, so each band starts with the last row of the one before."""
    row = 1 + image.width * _SAMPLES[image.mode]
    stream, above = zlib.decompressobj(), bytes(row)
    for top in range(0, image.height, _ROWS):
        rows, coded = min(_ROWS, image.height - top), bytearray(above)
        while lacking := (rows + 1) * row - len(coded):
            if (more := stream.unconsumed_tail or next(packed, None)) is None:
                raise EOFError
            try:
                coded += stream.decompress(more, lacking)
            except zlib.error as error:
                raise ValueError from error
        head = _PNG_HEAD.pack(image.width, rows + 1, 8, colour, 0, 0, 0)
        chunks = _chunk(b"IHDR", head), _chunk(b"IDAT", zlib.compress(coded, 0)), _chunk(b"IEND", b"")
        band = PngImagePlugin.PngImageFile(io.BytesIO(b"".join([b"\x89PNG\r\n\x1a\n", *chunks])))
        above = b"\0" + band.crop((0, rows, image.width, rows + 1)).tobytes()
        yield band.crop((0, 1, image.width, rows + 1))


def _chunk(name: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))


def _tiff_bands(image: TiffImagePlugin.TiffImageFile, file: BinaryIO) -> Iterator[Image.Image]:
    """Each is an even number of strips, as a TIFF of their own."""
    tags, rows = image.tag_v2, image.tag_v2[ROWSPERSTRIP]
    strips, at_once = list(zip(tags[STRIPOFFSETS], tags[STRIPBYTECOUNTS], strict=True)), 2 * -(-_ROWS // (2 * rows))
    for first in range(0, len(strips), at_once):
        own = TiffImagePlugin.ImageFileDirectory_v2(prefix=tags.prefix)
        own.update({tag: tags[tag] for tag in _TO_DECODE if tag in tags})
        own[IMAGELENGTH] = min(at_once * rows, image.height - first * rows)
        data, starts = bytearray(), []
        for offset, length in strips[first : first + at_once]:
            starts.append(len(data))
            file.seek(offset)
            data += file.read(length)
        own[STRIPOFFSETS], own[STRIPBYTECOUNTS] = starts, [length for _, length in strips[first : first + at_once]]
        own.save(band := io.BytesIO())  # it counts the offsets from its own end
        yield TiffImagePlugin.TiffImageFile(io.BytesIO(band.getvalue() + data))
