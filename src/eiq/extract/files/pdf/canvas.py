"""A PDF page as PDFium sees it: its objects, its place in pixels, and pictures of it with parts left out."""

import ctypes
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from eiq.extract.files.source_page import Pixels
from eiq.extract.geometry import Box

Point = tuple[float, float]
Colour = tuple[int, int, int]

TEXT, PATH, IMAGE = raw.FPDF_PAGEOBJ_TEXT, raw.FPDF_PAGEOBJ_PATH, raw.FPDF_PAGEOBJ_IMAGE
BLACK: Colour = (0, 0, 0)
GREY_SPREAD = 40  # between channels; "rich black" from CMYK stays below it


def box_of(points: Iterable[Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


def is_coloured(colour: Colour) -> bool:
    return max(colour) - min(colour) > GREY_SPREAD


def floats_from(getter: Any, handle: Any, count: int) -> list[float]:
    """The results of a PDFium function that returns floats through pointers; zeros if it fails."""
    values = [ctypes.c_float() for _ in range(count)]
    getter(handle, *values)
    return [value.value for value in values]


@dataclass(frozen=True, eq=False)
class PageObject:
    """A run of text, a path, an image or a shading."""

    handle: Any
    kind: int
    container: Any
    """The matrix from the form that holds the object to the page."""

    @property
    def matrix(self) -> Any:
        own = raw.FS_MATRIX()
        raw.FPDFPageObj_GetMatrix(self.handle, own)
        return pdfium.PdfMatrix.from_raw(own).multiply(self.container)

    @property
    def corners(self) -> list[Point]:
        left, bottom, right, top = floats_from(raw.FPDFPageObj_GetBounds, self.handle, 4)
        return [self.container.on_point(x, y) for x in (left, right) for y in (bottom, top)]

    def paint(self, *, stroke: bool = False) -> tuple[Colour, int]:
        """The colour and its opacity, 0 to 255. A pattern counts as black."""
        red, green, blue, alpha = (ctypes.c_uint() for _ in range(4))
        getter = raw.FPDFPageObj_GetStrokeColor if stroke else raw.FPDFPageObj_GetFillColor
        if not getter(self.handle, red, green, blue, alpha):
            return BLACK, 255
        return (red.value, green.value, blue.value), alpha.value


def leaves(handles: Iterable[Any], container: Any = None) -> Iterator[PageObject]:
    """The objects in painting order, with nested forms opened."""
    for handle in handles:
        found = PageObject(handle, raw.FPDFPageObj_GetType(handle), container or pdfium.PdfMatrix())
        if found.kind == raw.FPDF_PAGEOBJ_FORM:
            count = raw.FPDFFormObj_CountObjects(handle)
            yield from leaves((raw.FPDFFormObj_GetObject(handle, i) for i in range(count)), found.matrix)
        else:
            yield found


class Canvas:
    """The page at `size` pixels as a viewer shows it, then turned clockwise by `quarter_turns`."""

    def __init__(self, page: Any, size: tuple[int, int], quarter_turns: int = 0) -> None:
        self.page = page
        self.width, self.height = size[::-1] if quarter_turns % 2 else size
        self._placement = (0, 0, self.width, self.height, quarter_turns)
        origin = self._on_page(0, 0)
        steps = np.array([self._on_page(self.width, 0), self._on_page(0, self.height)]) - origin
        linear = np.linalg.inv(steps / [[self.width], [self.height]])
        self._to_pixels = pdfium.PdfMatrix(*linear.ravel().tolist(), *(-np.array(origin) @ linear).tolist())
        self.pixels_per_point = math.sqrt(abs(np.linalg.det(linear)))

    def point(self, x: float, y: float) -> Point:
        across, down = self._to_pixels.on_point(x, y)
        return across, down

    def box(self, points: Iterable[Point]) -> Box:
        return box_of(self.point(*point) for point in points)

    def angle(self, dx: float, dy: float) -> int:
        """A direction on the page, in degrees clockwise from left-to-right in the picture."""
        matrix = self._to_pixels
        return round(math.degrees(math.atan2(matrix.b * dx + matrix.d * dy, matrix.a * dx + matrix.c * dy))) % 360

    def render(self, without: Sequence[PageObject] = (), without_annotations: Sequence[Any] = ()) -> Pixels:
        flags = [raw.FPDFAnnot_GetFlags(annotation) for annotation in without_annotations]
        pixels = np.full((self.height, self.width, 3), 255, np.uint8)
        bitmap = raw.FPDFBitmap_CreateEx(
            self.width, self.height, raw.FPDFBitmap_BGR, pixels.ctypes.data, pixels.strides[0]
        )
        arguments = (bitmap, self.page, *self._placement, raw.FPDF_ANNOT | raw.FPDF_REVERSE_BYTE_ORDER)
        try:
            for left_out in without:
                raw.FPDFPageObj_SetIsActive(left_out.handle, False)
            for annotation in without_annotations:
                raw.FPDFAnnot_SetFlags(annotation, raw.FPDF_ANNOT_FLAG_HIDDEN)
            raw.FPDF_RenderPageBitmap(*arguments)
            if self.page.formenv:
                raw.FPDF_FFLDraw(self.page.formenv, *arguments)
        finally:
            raw.FPDFBitmap_Destroy(bitmap)
            for left_out in without:
                raw.FPDFPageObj_SetIsActive(left_out.handle, True)
            for annotation, flag in zip(without_annotations, flags, strict=True):
                raw.FPDFAnnot_SetFlags(annotation, flag)
        return pixels

    def _on_page(self, across: int, down: int) -> Point:
        x, y = ctypes.c_double(), ctypes.c_double()
        raw.FPDF_DeviceToPage(self.page, *self._placement, across, down, x, y)
        return x.value, y.value
