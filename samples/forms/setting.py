"""Sets a sample's rows on a page: what is printed where, and where each entry and mark goes."""

import itertools
import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

from eiq.extract.geometry import Box, around
from samples.forms.look import Look
from samples.forms.markup import Piece, Row, Sample, neighbours
from samples.paper import Anchor, Page, Text

_MARGIN, _PADDING = 34, 3.5
_COMB = 10


@dataclass
class SetForm:
    page: Page
    entries: list[tuple[Piece, Box, Anchor, bool]] = field(default_factory=list)
    """Each with its room, whose bottom edge is the baseline, and whether it has a line."""
    ticks: list[Box] = field(default_factory=list)
    rings: list[Box] = field(default_factory=list)


@dataclass(frozen=True)
class _Atom:
    """What is not broken across lines."""

    piece: Piece
    width: float
    space: float
    inset: float = 0
    source: int = 0
    """Which of its cell's pieces it is from."""


def set_form(sample: Sample, look: Look) -> tuple[SetForm, Look]:
    """The form, and the look at which it fits the page."""
    while not (setter := _Setter(sample, look)).fits:
        look = look.smaller()
    return setter.form, look


class _Setter:
    def __init__(self, sample: Sample, look: Look) -> None:
        self.look, self.letter = look, sample.form.startswith("letter")
        self.ruled = look.ruled and not self.letter
        width, height = (792, 612) if look.landscape and not self.letter else (612, 792)
        self.form = SetForm(Page((width, height), look.typeface))
        self.left, self.right, self.y, self.fits = _MARGIN, width - _MARGIN, 44.0, True
        self._last = self._column = self._printed = Box(0, 0, 0, 0)
        self._title(sample)
        for in_table, rows in itertools.groupby(sample.rows, lambda row: row.kind in ("headings", "entries")):
            if in_table:
                self._table(list(rows))
            else:
                for row in rows:
                    self._row(row)
        self.fits &= self.y < height - 34
        if not self.letter:
            self._print("TCEQ-20036 (10-01-08)", self.left, height - 24, 7.5)
            self._print("Page 1 of 1", self.right - 50, height - 24, 7.5)

    def _title(self, sample: Sample) -> None:
        look = self.look
        self._print(sample.title, self.left, self.y, 1.6 * look.size, bold=True)
        for number, line in enumerate(sample.subtitle.split(" // ")):
            size = 1.3 * look.size
            self._print(line, self.right - self._width(line, size, True), self.y + 1.25 * size * number, size, True)
        self.y += 6
        if not self.letter:
            year = [Piece("print", "TCEQ Emissions Inventory Year"), Piece("entry", f"{sample.year % 100:02}")]
            self.y = self._cell(year, self.left - _PADDING, self.left + 260, self.y, under=False)
        self.y += 8

    def _row(self, row: Row) -> None:
        look = self.look
        if row.kind == "cells" and look.stacked and len(row.cells) > 1 and row.cells[0][0].kind == "print":
            for cell in row.cells:
                self._row(Row("cells", [cell]))
            return
        under = look.under and not self.letter
        heading = row.kind == "heading"
        top = self.y + 4 * (heading and not self.ruled)
        edges = self._edges([[cell] for cell in row.cells], under, even=heading or row.cells[0][0].kind == "box")
        bottom = max(
            self._cell(cell, left, right, top, under, heading, heading and look.centred)
            for cell, (left, right) in zip(row.cells, itertools.pairwise(edges), strict=True)
        )
        if heading and look.headings != "plain":
            (self.form.page.bars if look.headings == "black" else self.form.page.shades).append(
                Box(self.left, top, self.right, bottom)
            )
        self._frame(edges, top, bottom)
        self.y = bottom + 5 * self.letter

    def _table(self, rows: list[Row]) -> None:
        columns = [list(cells) for cells in zip(*(row.cells for row in rows), strict=True)]
        columns = [cells for cells in columns if any(piece.text for cell in cells for piece in cell)]
        edges = self._edges(columns, False, in_table=True)
        headings: dict[float, Box] = {}
        for index, row in enumerate(rows):
            heading, bottom = row.kind == "headings", self.y
            for cells, (left, right) in zip(columns, itertools.pairwise(edges), strict=True):
                self._column = headings.get(left, self._column)
                own = self._cell(cells[index], left, right, self.y, False, heading, self.look.centred, in_table=True)
                bottom = max(bottom, own)
                headings.setdefault(left, self._printed)
            self._frame(edges, self.y, bottom)
            if heading and not self.ruled:
                self._rule(Box(self.left, bottom, self.right, bottom))
            self.y = bottom

    def _edges(
        self, columns: list[list[list[Piece]]], under: bool, even: bool = False, in_table: bool = False
    ) -> list[float]:
        """Each column gets what its widest word needs, and the rest by how much it would like."""
        least, liked = [], []
        for cells in columns:
            lines = [line for cell in cells for line in self._lines(cell, 1e6, under, in_table, in_table)]
            least.append(max(atom.width for line in lines for atom in line) + (2 if self.ruled else 4) * _PADDING)
            liked.append(
                1 if even else max(sum(atom.width + atom.space for atom in line) for line in lines) + 20 - least[-1]
            )
        spare = self.right - self.left - sum(least)
        self.fits &= spare > 0
        widths = (own + spare * like / sum(liked) for own, like in zip(least, liked, strict=True))
        if even and max(least) < (self.right - self.left) / len(least):
            widths = ((self.right - self.left) / len(least) for _ in least)
        return list(itertools.accumulate(widths, initial=float(self.left)))

    def _cell(
        self, pieces: list[Piece], left: float, right: float, top: float, under: bool,
        bold: bool = False, centred: bool = False, in_table: bool = False,
    ) -> float:  # fmt: skip
        look, y = self.look, top + 2
        first, boxes = len(self.form.entries), defaultdict(list)
        sources: list[int] = []
        margin = _PADDING if self.ruled or not in_table else 2 * _PADDING
        for line in self._lines(pieces, right - left - 2 * margin + 0.01, under, bold, in_table):
            kinds = {atom.piece.kind for atom in line}
            written = look.handwritten and kinds & {"entry", "comb"}
            y += max(
                1.2 * look.size, (1.3 * look.hand_height + 2) * bool(written), 1.75 * look.size * ("ring" in kinds)
            )
            y += 2 * bool(kinds & {"box", "entry", "comb"}) + 2 * ("comb" in kinds)
            width = sum(atom.width + atom.space for atom in line) - line[-1].space
            x = (left + right - width) / 2 if centred else left + margin
            for atom in line:
                self._place(atom, x, y - 2, bold, in_table)
                boxes[atom.source].append(Box(x, y - 2 - 0.7 * look.size, x + atom.width, y - 2))
                sources += [atom.source] * (len(self.form.entries) - first - len(sources))
                x += atom.width + atom.space
            y += 4 * ("ring" in kinds)
        self._printed = around(box for own in boxes.values() for box in own)
        for index, source in enumerate(sources, first):
            label, unit = (None if at is None else around(boxes[at]) for at in neighbours(pieces, source))
            anchor = Anchor(self._column, row=top + 2 + look.size) if in_table else Anchor(label or self._last, unit)
            piece, room, _, lined = self.form.entries[index]
            self.form.entries[index] = piece, room, anchor, lined
        self._last = self._printed
        return y + 2.5

    def _lines(self, pieces: list[Piece], room: float, under: bool, bold: bool, in_table: bool) -> list[list[_Atom]]:
        alone = sum(piece.kind in ("entry", "comb", "box") for piece in pieces) == 1
        lines: list[list[_Atom]] = [[]]
        for index, piece in enumerate(pieces):
            if piece.kind == "break" or (under and alone and piece.kind in ("entry", "comb")):
                lines.append([])
            atoms = [replace(atom, source=index) for atom in self._atoms(piece, bold, in_table)]
            used = sum(atom.width + atom.space for atom in lines[-1])
            # A short label stays with its blank, and the blank with its unit.
            whole = sum(atom.width + atom.space for atom in atoms) + self._tail(pieces[index + 1 :], bold)
            if piece.kind != "entry" and used + whole > room >= whole and pieces[index - 1].kind != "entry":
                lines.append([])
            for atom in atoms:
                needed = atom.width + (
                    self._tail(pieces[index + 1 :], bold)
                    if piece.kind == "print" and atom is atoms[-1] and not under
                    else 0
                )
                if sum(each.width + each.space for each in lines[-1]) + needed > room:
                    lines.append([])
                lines[-1].append(atom)
        return [line for line in lines if line] or [[_Atom(Piece("print"), 0, 0)]]

    def _tail(self, rest: list[Piece], bold: bool) -> float:
        if not rest or rest[0].kind != "entry":
            return 0
        unit = self._atoms(rest[1], bold, False)[:1] if rest[1:] and rest[1].kind == "print" else []
        return sum(atom.width + atom.space for atom in self._atoms(rest[0], bold, False)[:1] + unit)

    def _atoms(self, piece: Piece, bold: bool, in_table: bool) -> list[_Atom]:
        look = self.look
        space = 0.3 * look.size
        if piece.kind == "print":
            bold |= look.bold_labels and not self.letter
            return [
                _Atom(Piece("print", word), self._width(word, look.size, bold), space) for word in piece.text.split()
            ]
        if piece.kind in ("box", "ring"):
            extra = look.box_size + 4 if piece.kind == "box" else 10
            return [_Atom(piece, self._width(piece.text, look.size) + extra, space if self.letter else 1.3 * look.size)]
        if piece.kind == "comb":
            return [_Atom(piece, (_COMB if in_table else len(piece.text)) * 1.55 * look.size, space)]
        if piece.kind == "break":
            return []
        words = piece.text.split() if (in_table or len(piece.text) > 30) and piece.text else [piece.text]
        gap = 0.75 * look.hand_height if look.handwritten else look.typed_in.width(" ", look.typed_size)
        margin = 10 * (not in_table and len(words) == 1)
        widths = (
            0.72 * look.hand_height * (len(word) + 0.3)
            if look.handwritten
            else look.typed_in.width(word, look.typed_size)
            for word in words
        )
        return [
            _Atom(
                Piece("entry", word, signature=piece.signature),
                max(width + margin, 2.8 * margin, 110 * piece.signature),
                gap,
                0.4 * margin,
            )
            for word, width in zip(words, widths, strict=True)
        ]

    def _place(self, atom: _Atom, x: float, y: float, bold: bool, in_table: bool) -> None:
        look, piece, form = self.look, atom.piece, self.form
        if piece.kind == "print":
            self._print(piece.text, x, y, look.size, bold or (look.bold_labels and not self.letter))
        elif piece.kind == "entry":
            lined = not in_table and (look.underlined or self.letter)
            if lined:
                self._rule(Box(x, y + 1.8, x + atom.width + atom.space / 2, y + 1.8))
            form.entries.append(
                (piece, Box(x + atom.inset, y - look.size, x + atom.width - atom.inset / 2, y), Anchor(), lined)
            )
        elif piece.kind == "comb":
            step = 1.55 * look.size
            count, top = round(atom.width / step), y - max(look.typed_size, look.hand_height * look.handwritten) - 2
            if look.combs:
                self._frame([x + step * index for index in range(count + 1)], top, y + 3, always=True)
            for index, character in enumerate(piece.text):
                form.entries.append(
                    (Piece("comb", character), Box(x + step * index, top, x + step * (index + 1), y), Anchor(), False)
                )
        elif piece.kind == "ring":
            self._print(piece.text, x + 5, y, look.size)
            form.rings += [Box(x + 5, y - 0.7 * look.size, x + atom.width - 5, y)] * piece.chosen
        else:
            first, side = look.box_first or self.letter, look.box_size
            self._print(piece.text, x + (side + 4) * first, y, look.size)
            left = x if first else x + atom.width - side
            top = y - 0.35 * look.size - side / 2
            self._frame([left, left + side], top, top + side, always=True)
            form.page.boxes.append((Box(left, top, left + side, top + side), False))
            form.ticks += [Box(left, top, left + side, top + side)] * piece.chosen

    def _runs(self, text: str) -> list[tuple[str, bool]]:
        """The text's parts, and whether each is raised. A note number may be left out, and `^^` is a power."""
        if not self.look.colons and not self.letter:
            text = re.sub(r":(?=\^|$)", "", text)
        if self.look.numbers == "none":
            text = re.sub(r"(?<!\^)\^\d+", "", text)
        return [(run, bool(index % 2)) for index, run in enumerate(re.split(r"\^+(\d+)", text)) if run]

    def _width(self, text: str, size: float, bold: bool = False) -> float:
        return sum(self.look.typeface.width(run, size * (0.66 if up else 1), bold) for run, up in self._runs(text))

    def _print(self, text: str, x: float, y: float, size: float, bold: bool = False) -> None:
        for run, raised in self._runs(text):
            own = size * (0.66 if raised else 1)
            self.form.page.texts.append(Text(x, y - 0.36 * size * raised, run, own, bold, None, raised))
            x += self.look.typeface.width(run, own, bold)

    def _frame(self, edges: list[float], top: float, bottom: float, always: bool = False) -> None:
        if self.ruled or always:
            for y in (top, bottom):
                self._rule(Box(edges[0], y, edges[-1], y))
            for x in edges:
                self._rule(Box(x, top, x, bottom))

    def _rule(self, line: Box) -> None:
        self.form.page.rules.append(line.grown(self.look.rule_width / 2, self.look.rule_width / 2))
