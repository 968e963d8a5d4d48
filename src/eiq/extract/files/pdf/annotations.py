"""Reads a page's annotations and form fields, and says what each one means."""

import ctypes
import html
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import pypdfium2.raw as raw

from eiq.extract.files.pdf.canvas import PATH, Canvas, PageObject, Point, box_of, leaves
from eiq.extract.files.pdf.text import plain
from eiq.extract.geometry import Box

NOT_SHOWN = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW
NOT_THE_FILERS = (raw.FPDF_ANNOT_LINK, raw.FPDF_ANNOT_POPUP, raw.FPDF_ANNOT_PRINTERMARK, raw.FPDF_ANNOT_WATERMARK)
ANCHORS = (raw.FPDF_ANNOT_TEXT, raw.FPDF_ANNOT_CARET, raw.FPDF_ANNOT_FILEATTACHMENT)
TEXT_FIELDS = (raw.FPDF_FORMFIELD_TEXTFIELD, raw.FPDF_FORMFIELD_COMBOBOX, raw.FPDF_FORMFIELD_LISTBOX)
TICK_FIELDS = (raw.FPDF_FORMFIELD_CHECKBOX, raw.FPDF_FORMFIELD_RADIOBUTTON)
FIELD_TYPES = {"Tx": TEXT_FIELDS[0], "Ch": TEXT_FIELDS[1], "Btn": TICK_FIELDS[0], "Sig": raw.FPDF_FORMFIELD_SIGNATURE}


class Role(Enum):
    NONE = auto()
    STRIKE = auto()
    TYPED = auto()
    TICKED = auto()  # or signed: its text stands for the whole rectangle
    ANCHOR = auto()  # an icon that only holds a comment
    DRAWN = auto()


@dataclass(frozen=True, eq=False)
class Annotation:
    handle: Any
    subtype: int
    role: Role
    box: Box
    text: str = ""
    comment: str = ""

    def string(self, key: str) -> str:
        return _string(self.handle, key)

    def appearance(self) -> list[PageObject]:
        return _appearance(self.handle)

    def quads(self, canvas: Canvas) -> list[Box]:
        """One box a line of marked text."""
        boxes = []
        for index in range(raw.FPDFAnnot_CountAttachmentPoints(self.handle)):
            quad = raw.FS_QUADPOINTSF()
            raw.FPDFAnnot_GetAttachmentPoints(self.handle, index, quad)
            boxes.append(canvas.box([(quad.x1, quad.y1), (quad.x2, quad.y2), (quad.x3, quad.y3), (quad.x4, quad.y4)]))
        return boxes or [self.box]

    def strokes(self, canvas: Canvas) -> list[list[Point]]:
        """The points of a line, polygon or ink annotation; for any other, its outline."""
        start, end = raw.FS_POINTF(), raw.FS_POINTF()
        if raw.FPDFAnnot_GetLine(self.handle, start, end):
            return [[canvas.point(start.x, start.y), canvas.point(end.x, end.y)]]
        if vertices := _points(canvas, raw.FPDFAnnot_GetVertices, self.handle):
            return [vertices + vertices[:1] if self.subtype == raw.FPDF_ANNOT_POLYGON else vertices]
        count = raw.FPDFAnnot_GetInkListCount(self.handle)
        paths = [_points(canvas, raw.FPDFAnnot_GetInkListPath, self.handle, index) for index in range(count)]
        left, top, right, bottom = self.box
        outline = [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]
        return [path for path in paths if path] or [outline]


@contextmanager
def annotations_of(canvas: Canvas) -> Iterator[list[Annotation]]:
    page = canvas.page
    handles = [handle for i in range(raw.FPDFPage_GetAnnotCount(page)) if (handle := raw.FPDFPage_GetAnnot(page, i))]
    try:
        yield [_annotation(handle, canvas) for handle in handles]
    finally:
        for handle in handles:
            raw.FPDFPage_CloseAnnot(handle)


def _annotation(handle: Any, canvas: Canvas) -> Annotation:
    subtype = raw.FPDFAnnot_GetSubtype(handle)
    rect = raw.FS_RECTF()
    raw.FPDFAnnot_GetRect(handle, rect)
    box = box_of([canvas.point(rect.left, rect.top), canvas.point(rect.right, rect.bottom)])
    if subtype in NOT_THE_FILERS or raw.FPDFAnnot_GetFlags(handle) & NOT_SHOWN:
        return Annotation(handle, subtype, Role.NONE, box)
    if subtype == raw.FPDF_ANNOT_WIDGET:
        role, text = _field(handle, canvas.page.formenv)
        if text and min(box.width, box.height) < 1:  # an invisible signature, say
            return Annotation(handle, subtype, Role.ANCHOR, box, comment=text)
        return Annotation(handle, subtype, role, box, text)
    contents = _string(handle, "Contents") or _without_markup(_string(handle, "RC"))
    if subtype == raw.FPDF_ANNOT_FREETEXT:
        role = Role.TYPED if contents else Role.DRAWN if _appearance(handle) else Role.NONE
        return Annotation(handle, subtype, role, box, contents)
    if subtype in (raw.FPDF_ANNOT_STRIKEOUT, raw.FPDF_ANNOT_REDACT):
        role = Role.STRIKE
    elif subtype == raw.FPDF_ANNOT_HIGHLIGHT or _string(handle, "IT") == "InkHighlight":
        role = Role.NONE
    else:
        role = Role.ANCHOR if subtype in ANCHORS and contents else Role.DRAWN
    return Annotation(handle, subtype, role, box, comment=contents)


def _field(handle: Any, form: Any) -> tuple[Role, str]:
    kind = raw.FPDFAnnot_GetFormFieldType(form, handle) if form else -1
    if kind > 0:
        value = _text_from(raw.FPDFAnnot_GetFormFieldValue, form, handle)
    else:  # merging PDFs often drops the list of fields and keeps the widgets
        kind, value = FIELD_TYPES.get(_string(handle, "FT"), -1), _string(handle, "V")
    if kind in TEXT_FIELDS and value:
        return Role.TYPED, _chosen_labels(handle, form) or value
    state = _string(handle, "AS")
    if kind in (*TICK_FIELDS, -1) and (state or (value if kind == TICK_FIELDS[0] else "")) not in ("", "Off"):
        return Role.TICKED, "X"
    if kind == raw.FPDF_FORMFIELD_SIGNATURE and raw.FPDFAnnot_HasKey(handle, b"V"):
        return Role.TICKED, "signed"
    if kind in (raw.FPDF_FORMFIELD_SIGNATURE, -1) and any(part.kind != PATH for part in _appearance(handle)):
        return Role.DRAWN, ""  # it shows something, though its value is out of reach
    return Role.NONE, ""


def _chosen_labels(handle: Any, form: Any) -> str:
    """A choice field stores an export value, which may differ from what the filer saw."""
    options = range(raw.FPDFAnnot_GetOptionCount(form, handle) if form else 0)
    chosen = [index for index in options if raw.FPDFAnnot_IsOptionSelected(form, handle, index)]
    return "\n".join(_text_from(raw.FPDFAnnot_GetOptionLabel, form, handle, index) for index in chosen)


def _appearance(handle: Any) -> list[PageObject]:
    return list(leaves(raw.FPDFAnnot_GetObject(handle, i) for i in range(raw.FPDFAnnot_GetObjectCount(handle))))


def _without_markup(rich_text: str) -> str:
    return html.unescape(re.sub(r"<[^>]*>", "", re.sub(r"</p>|<br\s*/?>", "\n", rich_text))).strip()


def _string(handle: Any, key: str) -> str:
    return _text_from(raw.FPDFAnnot_GetStringValue, handle, key.encode())


def _text_from(getter: Any, *arguments: Any) -> str:
    size = getter(*arguments, None, 0)
    buffer = ctypes.create_string_buffer(size)
    getter(*arguments, ctypes.cast(buffer, ctypes.POINTER(raw.FPDF_WCHAR)), size)
    return "\n".join(plain(buffer.raw[:-2].decode("utf-16-le", "replace")).strip().splitlines())


def _points(canvas: Canvas, getter: Any, *arguments: Any) -> list[Point]:
    points = (raw.FS_POINTF * getter(*arguments, None, 0))()
    getter(*arguments, points, len(points))
    return [canvas.point(point.x, point.y) for point in points]
