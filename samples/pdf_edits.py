"""Adds to a ReportLab page what a filer adds in a PDF editor. Lengths are points, with y running up."""

from collections.abc import Sequence
from typing import Any

from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFName, PDFStream, PDFString
from reportlab.pdfgen.canvas import Canvas

Rect = tuple[float, float, float, float]
"""Left, bottom, right, top, on the page itself: the canvas's transform does not apply."""
Point = tuple[float, float]

RED = (0.85, 0.1, 0.1)
BLUE = (0.1, 0.15, 0.7)
PRINTABLE = 4


def add_annotation(canvas: Canvas, subtype: str, rect: Rect, **entries: Any) -> None:
    """Any annotation. `entries` are its PDF keys; strings and sequences become their PDF kinds."""
    fixed = {"Type": PDFName("Annot"), "Subtype": PDFName(subtype)}
    entries = {"Rect": rect, "F": PRINTABLE, **entries}
    canvas._addAnnotation(PDFDictionary(fixed | {key: _pdf(value) for key, value in entries.items()}))  # type: ignore[attr-defined]


def add_strike_out(canvas: Canvas, rect: Rect, *more_lines: Rect, comment: str = "") -> None:
    rects = (rect, *more_lines)
    corners = [
        corner
        for left, bottom, right, top in rects
        for corner in ((left, top), (right, top), (left, bottom), (right, bottom))
    ]
    quads = [value for corner in corners for value in corner]
    add_annotation(canvas, "StrikeOut", _around(corners), QuadPoints=quads, C=RED, Contents=comment)


def add_free_text(canvas: Canvas, rect: Rect, text: str, size: float = 10, *, appearance: bool = True) -> None:
    """Blue Helvetica from the top left corner: the first baseline is `size` below the top, 2 points in."""
    style = f"{' '.join(map(str, BLUE))} rg /Helv {size} Tf"
    entries: dict[str, Any] = {"Contents": text, "DA": style, "Border": (0, 0, 0)}
    if appearance:
        shown = " T* ".join(f"<{line.encode('cp1252', 'replace').hex()}> Tj" for line in text.splitlines())
        start = f"{1.2 * size} TL 2 {rect[3] - rect[1] - size} Td"
        entries["AP"] = appearance_of(canvas, rect, f"BT {style} {start} {shown} ET")
    add_annotation(canvas, "FreeText", rect, **entries)


def add_sticky_note(canvas: Canvas, rect: Rect, text: str) -> None:
    add_annotation(canvas, "Text", rect, Contents=text, C=(1, 0.85, 0))


def add_ink(canvas: Canvas, rect: Rect, strokes: Sequence[Sequence[Point]] | None = None) -> None:
    """Pen strokes within `rect`; by default a zigzag that fills it, like a hasty signature."""
    left, bottom, right, top = rect
    strokes = strokes or [[(left + (right - left) * i / 8, top if i % 2 else bottom) for i in range(9)]]
    paths = [[value for point in stroke for value in point] for stroke in strokes]
    add_annotation(canvas, "Ink", rect, InkList=paths, C=BLUE, Border=(0, 0, 1.2))


def add_text_field(canvas: Canvas, rect: Rect, text: str, size: int = 10) -> None:
    left, bottom, right, top = (round(edge) for edge in rect)
    canvas.acroForm.textfield(
        name=f"page{canvas.getPageNumber()}-{left}-{bottom}",
        value=text,
        x=left,
        y=bottom,
        width=right - left,
        height=top - bottom,
        fontSize=size,
        maxlen=0,
    )


def appearance_of(canvas: Canvas, rect: Rect, operators: str) -> PDFDictionary:
    """An annotation's /AP entry, drawn from the rectangle's bottom left corner, with Helvetica as /Helv."""
    names = {"Type": "Font", "Subtype": "Type1", "BaseFont": "Helvetica", "Encoding": "WinAnsiEncoding"}
    font = PDFDictionary({key: PDFName(name) for key, name in names.items()})
    form = {
        "Subtype": PDFName("Form"),
        "BBox": PDFArray([0, 0, rect[2] - rect[0], rect[3] - rect[1]]),
        "Resources": PDFDictionary({"Font": PDFDictionary({"Helv": font})}),
    }
    return PDFDictionary({"N": canvas._doc.Reference(PDFStream(PDFDictionary(form), operators))})  # type: ignore[attr-defined]


def _around(points: Sequence[Point]) -> Rect:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def _pdf(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return PDFArray([_pdf(item) for item in value])
    is_name = isinstance(value, str) and value.startswith("/") and value[1:].isalpha()
    return PDFString(value) if isinstance(value, str) and not is_name else value
