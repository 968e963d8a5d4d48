"""Turns headings, labelled values and tables into HTML, and the long sheet that comes of it into pages."""

import random
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from eiq.extract.geometry import Box
from samples.paper import Anchor, Page, Spot, Text
from samples.reports.canvas import Canvas, Element, moved
from samples.reports.style import ReportStyle
from samples.site import Entry
from samples.typesetter import Column, Item, as_entry

PAGE_NUMBER = "00"
_WRITTEN_CHARACTER = 6.2
_WRITING_HEIGHT = 13.0
_HEADING_SIDES = {"boxed": "ltrb", "dashed": "tb", "ruled": "b"}
_CELL_SIDES = {"rows": "b", "grid": "ltrb", "columns": "lr"}


@dataclass(eq=False)
class Place:
    """A spot before the browser has said where it lies."""

    entry: Entry
    printed: Element
    room: Element | None
    has_blank: bool
    label: Element | None = None
    unit: Element | None = None
    row: Element | None = None

    def spot(self) -> Spot:
        printed = self.printed.box if self.printed.parts else None
        line = self.room.box if self.room else (printed or Box(0, 0, 0, 0)).shifted(0, 2)
        if not self.room:
            line = line._replace(
                left=line.right + 3, right=line.right + 9 + _WRITTEN_CHARACTER * len(self.entry.written)
            )
        label, unit, row = (each.box if each and (each.own or each.parts) else None for each in self._anchors)
        room = line._replace(top=line.bottom - _WRITING_HEIGHT)
        return Spot(self.entry, printed, room, self.has_blank, Anchor(label, unit, row and row.y))

    @property
    def _anchors(self) -> tuple[Element | None, ...]:
        return self.label, self.unit, self.row


@dataclass(eq=False)
class _Unit:
    """What is never broken across pages."""

    element: Element
    places: list[Place]
    keeps_next: bool = False
    starts_page: bool = False
    running_head: "_Unit | None" = None
    repeats: list["_Unit"] = field(default_factory=list)
    """What stands over it if it starts a page."""


class BrowserSetter:
    def __init__(self, style: ReportStyle, rng: random.Random, page_header: Callable[[bool], None]) -> None:
        """`page_header` is told whether it is for a page that a section runs on to."""
        self.style, self.rng, self.page_header = style, rng, page_header
        self.canvas = Canvas(style)
        self._html: list[str] = []
        self._section: list[str] = []
        self._units: list[_Unit] = []
        self._places: list[Place] = []
        self._heading: _Unit | None = None
        self._running_head: _Unit | None = None
        self._in_header = False

    def new_page(self) -> None:
        self._end_section()
        for running_on in (True, False):
            first, self._in_header = len(self._units), True
            self.page_header(running_on)
            self._end_section()
            own, self._units[first:] = self._units[first:], []
            head = _Unit(Element(parts=[unit.element for unit in own]), [p for unit in own for p in unit.places])
            head.starts_page, self._in_header = True, False
            if running_on:
                self._running_head = head
            else:
                self._units.append(head)

    def space(self, points: float) -> None:
        self.block("", f"height:{points}px")

    def heading(self, text: str, keep: float = 0) -> None:
        self._end_section()
        style, canvas = self.style, self.canvas
        words = canvas.words(text, True, 1.1).html
        if style.headings == "underlined":
            words = canvas.element("b", "line-height:1.1", words, canvas.decorated("b")).html
        draw = canvas.decorated(_HEADING_SIDES.get(style.headings, ""), style.headings, style.headings)
        align = "center" if style.centred_headings else "left"
        band = canvas.element("div", f"text-align:{align};padding:{0.5 + style.padding / 2}px 3px", words, draw)
        self._heading = self.block(band.html, f"padding:0 0 {style.padding + 1}px")
        self._heading.keeps_next = True

    def prose(self, text: str) -> None:
        self.block(self.canvas.words(text).html, "padding:1px 3px")

    def block(self, html: str, css: str = "") -> _Unit:
        element = self.canvas.element("div", css, html)
        self._section.append(element.html)
        return self._unit(element)

    def place(self, place: Place) -> None:
        self._places.append(place)

    def line(self, *items: Item) -> None:
        style, canvas, rng = self.style, self.canvas, self.rng
        above = rng.random() < style.labels_above and all(item.label for item in items)
        cells, label = [], None
        for item in items:
            html, label = self._item(item, label, above, alone=len(items) == 1)
            if item.label:
                cells.append(html)
            else:
                cells[-1] += html
        sides = "ltrb" if style.fields == "cells" and not self._in_header else ""
        css = f"padding:{style.padding}px {3 if sides else style.gap}px {style.padding}px 3px;"
        shares = [0 if style.fields == "flow" else rng.choice([1, 1, rng.uniform(0.5, 2)]) for _ in cells]
        html = "".join(
            canvas.element("div", f"{css}flex:{share} 1 {'0' if share else 'auto'};white-space:nowrap", cell, draw).html
            for cell, share in zip(cells, shares, strict=True)
            for draw in [canvas.decorated(sides)]
        )
        align = "stretch" if sides else {"top": "start", "middle": "center", "bottom": "end"}.get(style.vertical_align)
        self.block(html, f"display:flex;flex-wrap:wrap;align-items:{align or 'baseline'}")

    def _item(self, item: Item, unit_before: Element | None, above: bool, alone: bool) -> tuple[str, Element]:
        """Its HTML, and its unit, which is the label of an item that has none."""
        style, canvas, entry = self.style, self.canvas, as_entry(item.value)
        tight = item.label.endswith(":") and self.rng.random() < 0.15
        label = canvas.words(item.label, style.bold_labels, style.label_scale, joined=tight)
        width = min(0.5 * canvas.width, (item.room * _WRITTEN_CHARACTER + 8) * style.blank_scale) * bool(item.room)
        where = "beside" if item.after and style.blanks == "far" else style.blanks
        value, printed, room, has_blank = self._value(entry, width, where)
        unit = canvas.words(item.after)
        self.place(Place(entry, printed, room, has_blank, label if item.label else unit_before))
        if item.label_below:
            return f'<div style="padding-top:8px">{value}</div><div>{label.html}</div>', unit
        if above:
            return f'<div style="line-height:1.1">{label.html}</div>{value}{unit.html}', unit
        html = label.html
        if alone and not entry.printed and item.room < 6 and style.blank_scale > 1:  # blanks in a column, far off
            leader = canvas.decorated("b" * style.leaders, pattern="dotted")
            dots = canvas.element("i", "flex:1;height:1px;margin:0 4px", draw=leader).html
            css = f"display:inline-flex;align-items:baseline;min-width:{0.45 * style.blank_scale * canvas.width}px"
            html = f'<b style="{css}">{html}{dots}</b>'
        elif style.fields == "aligned" and item.label:
            align = "right" if style.labels_right else "left"
            html = f'<b style="min-width:{style.size * (7 + style.gap / 3)}px;text-align:{align}">{html}</b>'
        return f'{html}{value}<b style="margin-right:3px">{unit.html}</b>', unit

    def _value(
        self, entry: Entry, width: float, where: str, separator: str = "", drawn: str = ""
    ) -> tuple[str, Element, Element | None, bool]:
        """Its HTML, its print, its room, and whether the room is drawn."""
        style, canvas = self.style, self.canvas
        printed = canvas.words(entry.printed, style.bold_values)
        shown = printed.html + canvas.words(separator).html
        if not width:
            return f"<b>{shown}</b>", printed, None, False
        if where == "none" and entry.printed and not separator:
            where, drawn = style.writes, "none"
        away = f"margin-left:{10 + 2 * style.gap}px" if where == "far" and entry.printed else ""
        cramped = f";height:{style.spare * 12}px" if drawn == "none" and where in ("below", "above") else ""
        room = canvas.blank(width, drawn, away + cramped)
        if entry.printed and where == "below":
            html = f'<b style="vertical-align:top"><div>{shown}</div><div>{room.html}</div></b>'
            html = html.replace("vertical-align:top", "display:inline-table", 1)
        elif entry.printed and where == "above":
            html = f"<b><div>{room.html}</div><div>{shown}</div></b>"
        else:
            html = f"<b>{shown}{room.html}</b>"
        return html, printed, room, drawn != "none"

    def table(
        self,
        columns: Sequence[Column],
        rows: Sequence[Sequence[Entry | str]],
        added: Sequence[Sequence[Entry | None]] = (),
        bare_cells: bool = False,
    ) -> None:
        """`bare_cells` leaves out the blanks, as a ruled sheet does."""
        style, canvas = self.style, self.canvas
        has_walls = style.ruling in ("grid", "columns")
        bare_cells |= style.ruling == "grid" and style.leaders
        pad = f"padding:{style.padding}px {1 + style.gap / (8 if has_walls else 4)}px"
        aligns = [
            self._alignment(column, [row[at] for row in rows if at < len(row)]) for at, column in enumerate(columns)
        ]
        headings, head = self._column_headings(columns, aligns, pad)
        lines = [head.element.html]
        repeats = {"headed": [*filter(None, [self._heading]), head], "columns": [head], "bare": []}
        for number, row in enumerate([*rows, *added]):
            is_added, cells, first = number >= len(rows), [], len(self._places)
            ruled = not is_added or style.page_breaks > 0
            draw = canvas.decorated(_CELL_SIDES.get(style.ruling, "") * ruled, "shaded" * (style.zebra and number % 2))
            for column, cell, heading, align in zip(columns, row, headings, aligns, strict=False):
                entry, html = as_entry(cell or ""), ""
                if is_added:
                    width = max(column.room, column.least) * _WRITTEN_CHARACTER
                    room = canvas.blank(
                        width, "none", f"height:17px;margin:0 0 0 0;width:100%;min-width:{0.6 * width}px"
                    )
                    html = room.html
                    self.place(Place(entry, Element(), room, False, heading, row=room))
                else:
                    width = (column.room * 5.2 + 4) * style.blank_scale**0.5 * bool(column.room)
                    where = "beside" if column.separator and style.table_blanks == "none" else style.table_blanks
                    where = "beside" if where == "far" and len(columns) > 5 else where
                    html, printed, own, has_blank = self._value(
                        entry, width, where, column.separator, "none" * bare_cells
                    )
                    self.place(Place(entry, printed, own, has_blank, heading))
                css = f"{pad};text-align:{align};vertical-align:{style.vertical_align}"
                cells.append(canvas.element("td", css, html, draw).html)
            for place in self._places[first:]:
                place.row = place.row or self._places[first].printed
            line = canvas.element("tr", "", "".join(cells))
            self._unit(line).repeats = repeats[style.continued_tables]
            lines.append(line.html)
        size = f"width:{style.table_width}%" if style.table_width and (len(columns) > 3 or style.framed) else ""
        self._section.append(f'<table style="{size}">{"".join(lines)}</table>')

    def _alignment(self, column: Column, cells: Sequence[Entry | str]) -> str:
        numeric = all(re.fullmatch(r"[\d.]*", as_entry(cell).printed) for cell in cells) and not column.least
        return self.style.number_align if numeric else "center" if 0 < column.room < 3 and self.style.framed else "left"

    def _column_headings(self, columns: Sequence[Column], aligns: list[str], pad: str) -> tuple[list[Element], _Unit]:
        style, canvas = self.style, self.canvas
        sides = {"heading": "b", "dashed": "tb"}.get(style.ruling) or _CELL_SIDES.get(style.ruling, "")
        draw = canvas.decorated(sides + "b" * (style.ruling == "columns"), style.column_headings, style.ruling)
        headings, cells = [], []
        for column, align in zip(columns, aligns, strict=True):
            upper, lower = (canvas.words(text, True) for text in (column.heading, column.sub_heading))
            underline = canvas.decorated("b" * (style.column_headings == "underlined"))
            lines = [canvas.element("b", "line-height:1.15", each.html, underline).html for each in (upper, lower)]
            html = ("<br>" if style.two_line_headings else "").join(lines[: 1 + bool(lower.parts)])
            if style.two_line_headings and not lower.parts and style.zebra != style.framed:
                html = f'<i style="max-width:{7 * style.size}px;min-width:min-content">{upper.html}</i>'
            own = align if style.heading_align == "same" else style.heading_align
            valign = "top" if style.labels_right else "bottom"
            cells.append(
                canvas.element("td", f"{pad};text-align:{own};vertical-align:{valign};line-height:1.15", html, draw)
            )
            headings.append(upper)
        head = self._unit(canvas.element("tr", "", "".join(cell.html for cell in cells)))
        head.keeps_next = True
        return headings, head

    def add_table_row(self, row: Element) -> None:
        self._unit(row)

    def add_html(self, html: str) -> None:
        self._section.append(html)

    def _unit(self, element: Element) -> _Unit:
        self._units.append(_Unit(element, self._places, running_head=self._running_head))
        self._places = []
        return self._units[-1]

    def _end_section(self) -> None:
        if self._section:
            draw = self.canvas.decorated("ltrb" * (self.style.framed and not self._in_header))
            self._html.append(self.canvas.element("div", "margin-bottom:7px", "".join(self._section), draw).html)
        self._section = []

    def pages(self, first_number: int = 2) -> list[Page] | None:
        """None if something is too wide for the page."""
        self._end_section()
        if not self.canvas.set("".join(self._html)):
            return None
        style, pages = self.style, list[Page]()
        downs: dict[Element, float] = {}
        y = end = 0.0

        def put(unit: _Unit) -> None:
            nonlocal y, end
            box = unit.element.box
            top = end if 0 <= box.top - end < 12 else box.top
            self.canvas.copy(top, box.bottom, pages[-1], down := y - top)
            downs[unit.element] = down
            for place in unit.places:
                heads = [each.element for each in unit.repeats[-1:]] if place.row else []
                pages[-1].spots.append(moved(place.spot(), down, downs[heads[0]] if heads else down))
                place.entry.page = place.entry.page or len(pages)
            y, end = box.bottom + down, box.bottom

        for index, unit in enumerate(self._units):
            kept = next((other for other in self._units[index:] if not other.keeps_next), unit)
            needed = kept.element.box.bottom - unit.element.box.top
            if not pages or unit.starts_page or y + needed > style.page_size[1] - style.margin - 14:
                pages.append(Page(style.page_size, style.typeface))
                y, end = style.margin, -99
                for over in [*filter(None, [unit.running_head]), *unit.repeats] * (not unit.starts_page):
                    put(over)
            put(unit)
        for number, page in enumerate(pages, first_number):
            page.texts = [replace(t, text=str(number)) if t.text == PAGE_NUMBER else t for t in page.texts]
            if style.footer:
                foot = self.rng.choice(["Printed 03/02/2014 9:15 AM", "Report EI-204, run 2014-03-02", "STARS 4.1"])
                page.texts.append(Text(style.margin, style.page_size[1] - style.margin + 4, foot, 0.9 * style.size))
        return pages


def fitted(style: ReportStyle, set_pages: Callable[[ReportStyle], list[Page] | None]) -> list[Page]:
    """Sets the pages ever smaller, until they fit."""
    while not (pages := set_pages(style)):
        if not style.landscape and style.table_blanks in ("beside", "far") and style.size < 9:
            style = replace(style, table_blanks="below")
        elif style.size > 7.2:
            style = replace(
                style, size=max(7, 0.87 * style.size), gap=0.6 * style.gap, blank_scale=0.85 * style.blank_scale
            )
        elif style.table_blanks not in ("below", "above") and style.two_line_headings:
            style = replace(style, table_blanks="above" if style.blanks == "above" else "below", gap=7)
        else:
            wider = style.landscape or style.two_line_headings
            style = replace(style, two_line_headings=True, landscape=wider, size=style.size * (0.96 if wider else 1))
    return pages
