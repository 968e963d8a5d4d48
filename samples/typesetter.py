"""Flows headings, labelled values and tables onto pages."""

import itertools
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from eiq.extract.geometry import Box
from samples.paper import NO_ANCHOR, Anchor, Page, Spot, Style, Text
from samples.site import Entry

_CAP_HEIGHT = 0.7
_WRITING_HEIGHT = 13.0
_WRITTEN_CHARACTER = 7.0


@dataclass(frozen=True)
class Item:
    """A label, its value, and any print that follows the value's blank."""

    label: str
    value: Entry | str = ""
    after: str = ""
    room: int = 0
    """How many written characters must fit. With none, the item gets no blank."""
    label_below: bool = False


@dataclass(frozen=True)
class Column:
    heading: str
    sub_heading: str = ""
    room: int = 0
    least: int = 0
    """Written characters that must fit when a row is added."""
    separator: str = ""


def as_entry(value: Entry | str) -> Entry:
    return Entry(value) if isinstance(value, str) else value


class Typesetter:
    def __init__(self, style: Style, rng: random.Random, page_header: Callable[[], None]) -> None:
        self.style = style
        self.rng = rng
        self.page_header = page_header
        self.pages: list[Page] = []
        self.left, self.right = style.margin, style.page_size[0] - style.margin
        self.y = 0.0
        self.pitch = max(style.size * style.leading, 17)
        self.below = style.blanks == "below"
        self.headings: list[Box] = []
        """Of the last table's columns."""
        self._last_unit: Box | None = None

    @property
    def page(self) -> Page:
        return self.pages[-1]

    def width(self, text: str, bold: bool = False) -> float:
        return self.style.typeface.width(text, self.style.size, bold)

    def new_page(self) -> None:
        self.pages.append(Page(self.style.page_size, self.style.typeface))
        self.y = self.style.margin + 12
        self.page_header()

    def need(self, height: float) -> bool:
        """Start a new page unless this much fits; say whether one was started."""
        if full := self.y + height > self.style.page_size[1] - self.style.margin:
            self.new_page()
        return full

    def text(self, x: float, text: str, bold: bool = False, scale: float = 1, baseline: float | None = None) -> Box:
        y, size = baseline or self.y, self.style.size * scale
        if text:
            self.page.texts.append(Text(x, y, text, size, bold))
        return Box(x, y - size * _CAP_HEIGHT, x + self.width(text, bold) * scale, y)

    def rule(self, left: float, top: float, right: float, bottom: float) -> None:
        half = self.style.rule_width / 2
        self.page.rules.append(Box(left, top, right, bottom).grown(half, half))

    def frame(self, box: Box) -> None:
        for y in (box.top, box.bottom):
            self.rule(box.left, y, box.right, y)
        for x in (box.left, box.right):
            self.rule(x, box.top, x, box.bottom)

    def spot(
        self,
        entry: Entry,
        printed: Box | None,
        left: float,
        right: float,
        line: float,
        blank: bool,
        anchor: Anchor = NO_ANCHOR,
    ) -> None:
        entry.page = entry.page or len(self.pages)
        self.page.spots.append(Spot(entry, printed, Box(left, line - _WRITING_HEIGHT, right, line), blank, anchor))
        if blank:
            self.rule(left, line, right, line)

    def heading(self, text: str, keep: float = 60) -> None:
        style = self.style
        self.need(keep + self.pitch)
        self.y += 4
        x = (self.left + self.right - self.width(text, True) * 1.1) / 2 if style.centred_headings else self.left + 3
        box = self.text(x, text, True, 1.1)
        band = Box(self.left - 2, box.top - 4, self.right, box.bottom + 4)
        if style.headings == "boxed":
            self.frame(band)
        elif style.headings == "shaded":
            self.page.shades.append(band)
        elif style.headings == "underlined":
            self.rule(box.left, box.bottom + 2, box.right, box.bottom + 2)
        self.y += self.pitch + 3

    def space(self, points: float) -> None:
        self.y += points

    def prose(self, text: str) -> None:
        lines = [""]
        for word in text.split():
            if self.width(f"{lines[-1]} {word}") > 0.8 * (self.right - self.left):
                lines.append("")
            lines[-1] = f"{lines[-1]} {word}".strip()
        self.need(len(lines) * self.pitch)
        for line in lines:
            self.text(self.left, line)
            self.y += 1.4 * self.style.size
        self.y += self.pitch - 1.4 * self.style.size

    def line(self, *items: Item, tight: bool = False) -> None:
        """Set items side by side, wrapping where they do not fit."""
        drop = _WRITING_HEIGHT + 2 if self.below and any(item.room for item in items) else 0
        step = 1.6 * self.style.size if tight else self.pitch * (0.7 if drop else 1) + drop
        if items[0].label_below:
            step = self.pitch + 2 * self.style.size + 6
        if not tight:
            self.need(step)
        x = self.left
        for item in items:
            if x > self.left and x + self._item_width(item) > self.right:
                x, self.y = self.left, self.y + step
                self.need(step)
            self._item(x, item)
            x += self._item_width(item) + self.style.gap
        self.y += step

    def _item_width(self, item: Item) -> float:
        printed = self.width(item.value if isinstance(item.value, str) else item.value.printed)
        room = item.room * _WRITTEN_CHARACTER + 8 * bool(item.room)
        value = max(printed, room) if self.below else printed + room
        label = 0 if item.label_below else self.width(item.label + " ", self.style.bold_labels)
        return label + value + 3 + self.width(item.after)

    def _item(self, x: float, item: Item) -> None:
        end = x + self._item_width(item) - self.width(item.after)
        if item.label_below:
            assert isinstance(item.value, Entry)
            label = self.text(x, item.label, self.style.bold_labels, baseline=self.y + 7 + self.style.size)
            self.spot(item.value, None, x, end, self.y + 4, True, Anchor(label))
            return
        label = self.text(x, item.label, self.style.bold_labels)
        x = label.right + self.width(" ") * bool(item.label)
        printed = self.text(x, item.value if isinstance(item.value, str) else item.value.printed)
        anchor = Anchor(label if item.label else self._last_unit)
        self._last_unit = self.text(end, item.after)
        entry = as_entry(item.value)
        blank = bool(item.room) and (self.style.blanks != "none" or not printed.width)
        if self.below and printed.width:
            self.spot(entry, printed, x, end - 3, self.y + _WRITING_HEIGHT + 2, blank, anchor)
        else:
            self.spot(entry, printed if printed.width else None, printed.right + 2, end - 2, self.y + 2, blank, anchor)

    def table(
        self,
        columns: Sequence[Column],
        rows: Sequence[Sequence[Entry | str]],
        title: str = "",
        share: float = 1,
    ) -> list[float]:
        """Set a table across `share` of the page, and give its columns' edges."""
        edges = self._edges(columns, rows, share)
        stacked = self.below and not any(column.separator for column in columns)
        height = self.pitch * 0.65 + _WRITING_HEIGHT + 2 if stacked else self.pitch
        self.need(3 * self.style.size + 2 * height)
        self._column_headings(columns, edges)
        for row in rows:
            if self.need(height):
                if title and self.style.continued_tables == "headed":
                    self.heading(title)
                if self.style.continued_tables != "bare":
                    self._column_headings(columns, edges)
            top = self.y - (self.style.size + 1.5 if stacked else height - 5)
            for column, cell, heading, left, right in zip(columns, row, self.headings, edges, edges[1:], strict=False):
                self._cell(column, cell, heading, left + 3, right - 3, stacked)
            self.ruling(edges, top, top + height)
            self.y += height
        return edges

    def _edges(self, columns: Sequence[Column], rows: Sequence[Sequence[Entry | str]], share: float) -> list[float]:
        fixed, flexible = [], []
        for index, column in enumerate(columns):
            cells = [row[index] for row in rows if index < len(row)]
            printed = max((self.width(c if isinstance(c, str) else c.printed) for c in cells), default=0)
            printed += self.width(column.separator)
            heading = max(self.width(column.heading, True), self.width(column.sub_heading, True))
            stacked = self.below and not column.separator
            room = max(column.room, column.least) * _WRITTEN_CHARACTER
            wanted = printed + room if column.room and not stacked else max(printed, room)
            fixed.append(max(printed, heading) + 9)
            flexible.append(max(wanted + 9 - fixed[-1], 4))
        stretch = min(3, ((self.right - self.left) * share - sum(fixed)) / sum(flexible))
        edges = [self.left]
        for least, more in zip(fixed, flexible, strict=True):
            edges.append(edges[-1] + least + more * max(stretch, 0))
        return edges

    def _column_headings(self, columns: Sequence[Column], edges: list[float]) -> None:
        size, top = self.style.size, self.y - self.style.size - 2
        boxes = []
        for line in ([c.heading for c in columns], [c.sub_heading for c in columns]):
            if any(line):
                for text, left, right in zip(line, edges, edges[1:], strict=False):
                    centred = (left + right - self.width(text, True)) / 2
                    boxes.append(self.text(centred if self.style.align == "centre" else left + 3, text, True))
                self.y += 1.25 * size
        self.headings = boxes[: len(columns)]
        bottom = self.y - 0.7 * size
        self.ruling(edges, top, bottom)
        if self.style.ruling == "heading":
            self.rule(edges[0], bottom, edges[-1], bottom)
        stacked = self.below and not any(column.separator for column in columns)
        self.y = bottom + (size + 1.5 if stacked else self.pitch - 5)

    def ruling(self, edges: list[float], top: float, bottom: float) -> None:
        if self.style.ruling == "grid":
            for left, right in itertools.pairwise(edges):
                self.frame(Box(left, top, right, bottom))
        elif self.style.ruling == "rows":
            self.rule(edges[0], bottom, edges[-1], bottom)

    def _cell(self, column: Column, cell: Entry | str, heading: Box, left: float, right: float, stacked: bool) -> None:
        printed = self.text(left, cell if isinstance(cell, str) else cell.printed)
        anchor = Anchor(heading, row=printed.y)
        if isinstance(cell, str):
            self.spot(Entry(cell), printed if cell else None, printed.right, right, self.y + 2, False, anchor)
            return
        start = self.text(printed.right, column.separator).right + 2
        blank = bool(column.room) and (self.style.blanks != "none" or not printed.width or bool(column.separator))
        line = self.y + (_WRITING_HEIGHT + 2 if stacked else 2)
        self.spot(cell, printed if printed.width else None, left if stacked else start, right, line, blank, anchor)
