"""Hears what libtiff has to say of fax coding, which its callers and PDFium keep to themselves."""

import ctypes
import io
import struct
from collections.abc import Iterator
from contextlib import contextmanager

from PIL import TiffImagePlugin, _imaging

from eiq.extract.files.limits import LOST_DATA

_Handler = ctypes.CFUNCTYPE(None, ctypes.c_char_p, ctypes.c_char_p, ctypes.c_void_p)
_GROUP_3, _GROUP_4 = 3, 4
_LONG = 4


def faults_in(data: bytes, width: int, height: int) -> tuple[str, ...]:
    """PDFium does not say how a picture is coded. It is damaged if the coding that fits its top fails further down."""
    for coding, options in ((_GROUP_4, 0), (_GROUP_3, 0), (_GROUP_3, 1)):
        if _decodes(data, width, height, coding, options):
            return ()
        if _decodes(data, width, height // 8, coding, options):
            return (LOST_DATA,)
    return ()


def _decodes(data: bytes, width: int, height: int, coding: int, options: int) -> bool:
    tags = {256: width, 257: height, 259: coding, 262: 0, 273: 8, 278: height, 279: len(data), 292: options}
    entries = b"".join(struct.pack("<HHII", tag, _LONG, 1, value) for tag, value in tags.items())
    tiff = b"II*\0" + struct.pack("<I", 8 + len(data)) + data + struct.pack("<H", len(tags)) + entries + bytes(4)
    try:
        with libtiff_complaints() as steps:
            TiffImagePlugin.TiffImageFile(io.BytesIO(tiff)).load()
    except (OSError, SyntaxError, ValueError):
        return False
    return not any(step.startswith(b"Fax") for step in steps)


@contextmanager
def libtiff_complaints() -> Iterator[set[bytes]]:
    """Collects the names of libtiff's failing steps, which it would print on standard error."""
    steps: set[bytes] = set()
    try:
        library = ctypes.CDLL(_imaging.__file__)
        setters = [library.TIFFSetErrorHandler]
    except (OSError, AttributeError):  # a Pillow that links libtiff statically
        setters = []
    handler = _Handler(lambda step, _message, _arguments: steps.add(step or b""))
    for setter in setters:
        setter.argtypes, setter.restype = [ctypes.c_void_p], ctypes.c_void_p
    previous = [setter(handler) for setter in setters]
    try:
        yield steps
    finally:
        for setter, own in zip(setters, previous, strict=True):
            setter(own)
