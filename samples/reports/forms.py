"""Sets a sample form in the browser, with its entries and choices left for a filer to make."""

import itertools
import random
import re
from dataclasses import dataclass, field, replace

from eiq.extract.geometry import Box
from samples.forms.markup import Piece, Row, Sample, neighbours
from samples.paper import Page
from samples.reports.canvas import Element
from samples.reports.setter import BrowserSetter, Place
from samples.reports.style import ReportStyle
from samples.site import Entry


@dataclass
class BlankForm:
    page: Page
    ticks: list[Box] = field(default_factory=list)
    rings: list[Box] = field(default_factory=list)


def set_blank_form(sample: Sample, style: ReportStyle, seed: int) -> BlankForm:
    style = replace(style, labels_above=style.labels_above or 0.5 * style.zebra, footer=False)
    while not (form := _Form(sample, style, random.Random(seed)).finished()):
        turned = style.landscape != (
            style.size < 7.5 and style.padding < 0.7 and random.Random(style.size).random() < 0.5
        )
        style = replace(
            style,
            size=0.95 * style.size,
            padding=0.6 * style.padding,
            leading=max(1.1, 0.9 * style.leading),
            blank_scale=0.93 * style.blank_scale,
            labels_above=style.labels_above * (style.size > 7),
            landscape=turned,
        )
    return form


class _Form:
    def __init__(self, sample: Sample, style: ReportStyle, rng: random.Random) -> None:
        self.style, self.rng, self.is_letter = style, rng, sample.form.startswith("letter")
        self.set = BrowserSetter(style, rng, lambda _: None)
        self.canvas = canvas = self.set.canvas
        self.ruled = style.fields != "flow" and not self.is_letter
        self.numbered, self.round, self.box_first = rng.random() < 0.5, rng.random() < 0.15, rng.random() < 0.85
        self.box_size, self.combs = rng.uniform(6, 10), rng.random() < 0.8
        self.chosen: list[tuple[str, Element]] = []
        self.last = Element()
        subtitle = canvas.words(sample.subtitle.replace(" //", ""), True, 1.3).html
        self.set.block(
            f'<div style="flex:1">{canvas.words(sample.title, True, 1.6).html}</div>{subtitle}', "display:flex"
        )
        if not self.is_letter:
            year = [Piece("print", "TCEQ Emissions Inventory Year"), Piece("entry", f"{sample.year % 100:02}")]
            self.set.block(self._cell(year, above=False), "padding-bottom:5px")
        for in_table, rows in itertools.groupby(sample.rows, lambda row: row.kind in ("headings", "entries")):
            if in_table:
                self._table(list(rows))
            else:
                for row in rows:
                    self._row(row)

    def finished(self) -> BlankForm | None:
        pages = self.set.pages()
        if not pages or len(pages) > 1:
            return None
        form, down = BlankForm(pages[0]), pages[0].texts[0].baseline - self.canvas.page.texts[0].baseline
        for kind, element in self.chosen:
            (form.ticks if kind == "box" else form.rings).append(element.box.shifted(0, down))
        return form

    def _row(self, row: Row) -> None:
        style, canvas = self.style, self.canvas
        heading = row.kind == "heading"
        draw = canvas.decorated("ltrb" * self.ruled, style.headings * heading)
        align = "center" if heading and style.centred_headings else "left"
        css = f"padding:{style.padding}px {3 if self.ruled else 10}px;vertical-align:top;text-align:{align}"
        above = self.rng.random() < style.labels_above and not self.is_letter
        cells = "".join(canvas.element("td", css, self._cell(cell, above, heading), draw).html for cell in row.cells)
        self.set.block(f'<table style="width:100%"><tr>{cells}</tr></table>')

    def _table(self, rows: list[Row]) -> None:
        style, canvas = self.style, self.canvas
        shown = [index for index, cell in enumerate(rows[0].cells) if cell]
        align = "center" if style.centred_headings else "left"
        css = f"padding:{style.padding}px {3 if self.ruled else 7}px;vertical-align:{style.vertical_align}"
        headings, lines = {}, []
        for row in rows:
            heading, cells = row.kind == "headings", list[str]()
            level = canvas.element("i", "width:0;height:7px")
            for index in shown:
                if heading:
                    words = self._print(" ".join(piece.text for piece in row.cells[index]), True)
                    html, headings[index] = words.html, words
                elif (piece := row.cells[index][0]).kind == "print":
                    html = self._print(piece.text, False).html
                else:
                    html = self._entry(piece, headings[index], None, "none" if self.ruled else "", level)
                sides = "ltrb" if self.ruled else "b" * heading
                draw = canvas.decorated(sides, style.column_headings * heading)
                own = align if heading else "left"
                cells.append(
                    canvas.element("td", f"{css};text-align:{own}", level.html * (not cells) + html, draw).html
                )
            line = canvas.element("tr", "", "".join(cells))
            self.set.add_table_row(line)
            lines.append(line.html)
        self.set.add_html(f'<table style="width:100%">{"".join(lines)}</table>')

    def _cell(self, pieces: list[Piece], above: bool, bold: bool = False) -> str:
        style = self.style
        printed = {
            index: self._print(piece.text, bold or (style.bold_labels and piece.kind == "print" and not self.is_letter))
            for index, piece in enumerate(pieces)
            if piece.kind in ("print", "box", "ring")
        }
        alone = sum(piece.kind in ("entry", "comb", "box") for piece in pieces) == 1
        html = ""
        for index, piece in enumerate(pieces):
            if piece.kind == "break":
                html += "<br>"
            elif piece.kind == "print":
                html += printed[index].html
            elif piece.kind in ("box", "ring"):
                html += self._option(piece, printed[index])
            else:
                label, unit = (None if at is None else printed[at] for at in neighbours(pieces, index))
                bare = self.ruled and alone and not unit and style.table_width == 100
                html += "<br>" * (above and alone and pieces[index - 1].kind == "print")
                html += self._entry(piece, label or self.last, unit, "none" * bare)
        self.last = next(reversed(printed.values()), self.last)
        return html

    def _print(self, text: str, bold: bool) -> Element:
        parts = []
        runs = re.split(r"\^+(\d+)", text if self.numbered else re.sub(r"(?<!\^)\^\d+", "", text))
        for index, run in enumerate(runs):
            if index % 2:
                parts.append(self.canvas.words(run, bold, 0.66, rise=0.36 * self.style.size))
            elif run.strip():
                parts += self._with_subscripts(run, bold, joined=index + 1 < len(runs))
        return Element("".join(part.html for part in parts), parts)

    def _with_subscripts(self, text: str, bold: bool, joined: bool) -> list[Element]:
        runs = re.split(r"((?<=PM)[\d.]+|(?<=NO)x|(?<=[HC])[1-4])", text) if self.combs else [text]
        ends = [
            not rest.startswith(" ") if rest else joined
            for rest in ("".join(runs[at:]) for at in range(1, len(runs) + 1))
        ]
        return [
            self.canvas.words(run, bold, 0.72 if index % 2 else 1, -0.15 * self.style.size * (index % 2), end)
            for index, (run, end) in enumerate(zip(runs, ends, strict=True))
            if run.strip()
        ]

    def _option(self, piece: Piece, words: Element) -> str:
        space = f"margin-right:{2 if self.is_letter else self.style.gap}px"
        if piece.kind == "ring":
            self.chosen += [("ring", words)] * piece.chosen
            return f'<b style="{space};padding:2px 4px">{words.html}</b>'
        side = f"width:{self.box_size}px;height:{self.box_size}px;vertical-align:-1px;margin:0 3px"
        box = self.canvas.element("i", side, draw=lambda own: self.canvas.page.boxes.append((own, self.round)))
        self.chosen += [("box", box)] * piece.chosen
        first = self.box_first or self.is_letter
        return f'<b style="{space}">{box.html * first}{words.html}{box.html * (not first)}</b>'

    def _entry(self, piece: Piece, label: Element, unit: Element | None, drawn: str, row: Element | None = None) -> str:
        canvas, scale = self.canvas, self.style.blank_scale
        if piece.kind == "comb" and self.combs:
            cells = [canvas.blank(13 * scale**0.5, "box", "margin:1px 0") for _ in range(max(8, len(piece.text)))]
            for character, cell in zip(piece.text, cells, strict=False):
                self.set.place(Place(Entry(written=character, mark="blank"), Element(), cell, True, label, unit, row))
            boxes = "".join(cell.html for cell in cells)
            return f'<b style="margin-left:{self.style.gap * (self.style.zebra + 0.2)}px">{boxes}</b>'
        width = min(0.45 * canvas.width, (max(2.5, len(piece.text), 16 * piece.signature) * 5.2 + 6) * min(scale, 1.15))
        if drawn != "none" and not unit and not row and self.rng.random() < 0.4:
            width = min(0.3 * canvas.width, 2 * width) if len(piece.text) < 16 else width
        room = canvas.blank(width, drawn, "height:13px" * (drawn == "none"))
        entry = Entry(written=piece.text.replace("—", "-"), mark="signature" if piece.signature else "blank")
        self.set.place(Place(entry, Element(), room, drawn != "none", label, unit, row))
        return room.html
