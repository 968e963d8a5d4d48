"""Typefaces to print in. ReportLab's own are always at hand, so that a seed means one packet everywhere."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import reportlab
from PIL import ImageFont

_BUNDLED = Path(reportlab.__file__).parent / "fonts"


@lru_cache(maxsize=4096)
def font(file: Path, pixels: float) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(file, pixels, layout_engine=ImageFont.Layout.BASIC)


@dataclass(frozen=True)
class Typeface:
    regular: Path
    bold: Path
    pdf_names: tuple[str, str] = ("Helvetica", "Helvetica-Bold")
    """The standard PDF fonts of the same widths, for born-digital packets."""

    def file(self, bold: bool) -> Path:
        return self.bold if bold else self.regular

    def width(self, text: str, size: float, bold: bool = False) -> float:
        return font(self.file(bold), 200).getlength(text) * size / 200


SANS = Typeface(_BUNDLED / "_a______.pfb", _BUNDLED / "_ab_____.pfb")
SERIF = Typeface(_BUNDLED / "_er_____.pfb", _BUNDLED / "_eb_____.pfb", ("Times-Roman", "Times-Bold"))
MONO = Typeface(_BUNDLED / "com_____.pfb", _BUNDLED / "cob_____.pfb", ("Courier", "Courier-Bold"))
WIDE = Typeface(_BUNDLED / "Vera.ttf", _BUNDLED / "VeraBd.ttf")
BUNDLED = (SANS, SERIF, MONO, WIDE)
