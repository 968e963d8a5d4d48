"""What the stages of pairing hand on. A slot is a field's place on the page, with all that belongs to it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from eiq.extract.geometry import Box, Pixels, around
from eiq.extract.readings import PageEnd, PageReading, PenDoubt, Sign
from eiq.extract.sheet import Mark, Sheet, Token
from eiq.layouts.model import Ask, Layout, Part, Table

Expected = Mapping[tuple[str, str, str], frozenset[str]]
"""What last year's records hold for each record, item and field, under any FIN, EPN or CIN."""
Offsets = Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class Context:
    """What is known of a page from outside it."""

    before: PageReading | None = None
    """The form page that precedes it."""
    expected: Expected = field(default_factory=dict)
    offsets: Offsets = field(default_factory=dict)
    """From the packet's other pages."""
    form: str = ""
    section: str = ""
    """With `form`, what a person has said that it is."""


@dataclass(frozen=True, eq=False)
class Hit:
    """One place where a wording may stand."""

    wording: str
    lines: tuple[tuple[Token, ...], ...]
    score: float
    starts: bool
    """It is not in the middle of other print."""
    ends: bool

    @cached_property
    def tokens(self) -> tuple[Token, ...]:
        return tuple(token for line in self.lines for token in line)

    @cached_property
    def box(self) -> Box:
        return box_of(self.tokens)

    @cached_property
    def head(self) -> Box:
        return box_of(self.lines[0])

    @cached_property
    def tail(self) -> Box:
        return box_of(self.lines[-1])

    @cached_property
    def text(self) -> str:
        return "".join(token.text for token in self.tokens)


@dataclass(eq=False)
class Slot:
    ask: Ask
    reach: Box
    """Its stretch of the page: a table's cell, or from its label as far as the next ones."""
    label: Box | None = None
    """The label's last line. In a table, the heading, moved down to the row."""
    unit: Box | None = None
    neighbours: tuple[Box | None, Box | None] = (None, None)
    """The form's own print to its left and right."""
    label_run: int = -1
    options: dict[str, Hit] = field(default_factory=dict)
    printed: list[Token] = field(default_factory=list)
    blank: Box | None = None
    entry: list[Token] = field(default_factory=list)
    """What the filer wrote or typed."""
    marks: list[Mark] = field(default_factory=list)
    chosen: list[tuple[str, Box]] = field(default_factory=list)
    """Values that are known without reading: ticked options, a star, a note."""
    in_step: bool = False
    """Its print is in line with the rest of its column's, which leaves no doubt about its row."""
    struck: bool = False
    placed: float = 1
    rivals: list[Token] = field(default_factory=list)
    """The entry that it would have if each doubtful mark went to its runner-up."""
    doubts: list[PenDoubt] = field(default_factory=list)
    sign: Sign | None = None

    @property
    def print_box(self) -> Box | None:
        return box_of(self.printed) if self.printed else None

    @property
    def takes_an_entry(self) -> bool:
        is_chosen = self.options or self.ask.kind == "tick" or self.ask.at == "star"
        return bool(self.label or self.unit) and not is_chosen

    def doubt(self, doubt: PenDoubt) -> None:
        if doubt not in self.doubts:
            self.doubts.append(doubt)


@dataclass(eq=False)
class Row:
    """A part's labelled fields, or one row of one copy of a table."""

    part: Part
    slots: list[Slot]
    grid: "Grid | None" = None
    level: Box | None = None
    """Of what names the row."""
    item: str = ""
    """Where the layout names the row."""
    added: bool = False
    """The filer made the row."""
    replaced: bool = False


@dataclass(eq=False)
class Grid:
    """One set of a table's columns, as it stands on this page."""

    table: Table
    columns: list[Ask]
    headings: list[Box]
    spans: list[tuple[float, float]]
    top: float
    bottom: float

    @property
    def box(self) -> Box:
        return Box(self.spans[0][0], self.top, self.spans[-1][1], self.bottom)


@dataclass(eq=False)
class Band:
    """One copy of a part, and the stretch of the page that it has."""

    part: Part | None
    top: float = 0
    bottom: float = float("inf")
    heading: Hit | None = None
    rows: list[Row] = field(default_factory=list)
    grids: list[Grid] = field(default_factory=list)


@dataclass(eq=False)
class Placement:
    """A layout laid over a sheet."""

    sheet: Sheet
    layout: Layout
    tokens: list[Token]
    """The sheet's, with labels parted from what touches them."""
    hits: list[Hit] = field(default_factory=list)
    own_print: list[Hit] = field(default_factory=list)
    taken: set[Token | Mark] = field(default_factory=set)
    bands: list[Band] = field(default_factory=list)
    title: Hit | None = None
    problems: list[str] = field(default_factory=list)
    end: PageEnd = field(default_factory=PageEnd)

    @cached_property
    def ruling(self) -> "Ruling":
        return Ruling(self.sheet.rules)

    @property
    def height(self) -> float:
        """Of a printed capital: the unit of every distance."""
        return self.sheet.text_height

    @property
    def free(self) -> list[Token]:
        return [token for token in self.tokens if token not in self.taken]

    @property
    def free_ink(self) -> list[Token | Mark]:
        return [*self.free, *(mark for mark in self.sheet.marks if mark not in self.taken)]

    @property
    def rows(self) -> list[Row]:
        return [row for band in self.bands for row in band.rows]

    @property
    def slots(self) -> list[Slot]:
        return [slot for row in self.rows for slot in row.slots]

    @property
    def grids(self) -> list[Grid]:
        return [grid for band in self.bands for grid in band.grids]

    @property
    def printed_tables(self) -> list[tuple[Grid, list[Row]]]:
        """A printout's grids, each with its printed rows."""
        return [(grid, self.printed_rows(grid)) for grid in self.grids if self.layout.is_printout]

    def printed_rows(self, grid: Grid) -> list[Row]:
        return [row for row in self.rows if row.grid is grid and row.level and not row.added]

    def hits_of(self, wordings: Iterable[str], band: Band | None = None) -> list[Hit]:
        """Those that are still free, from top to bottom."""
        wanted, (top, bottom) = set(wordings), (band.top, band.bottom) if band else (-np.inf, np.inf)
        own = (hit for hit in self.hits if hit.wording in wanted and top < hit.head.y < bottom)
        return [hit for hit in own if self.taken.isdisjoint(hit.tokens)]

    def take(self, hit: Hit) -> None:
        self.own_print.append(hit)
        self.taken.update(hit.tokens)


class Ruling:
    def __init__(self, rules: list[Box]) -> None:
        self.levels = [rule for rule in rules if rule.width > rule.height]
        self.level_boxes = boxes(self.levels)
        self.wall_boxes = boxes(rule for rule in rules if rule.width <= rule.height)

    def walls(self, left: float, right: float, y: float) -> Pixels:
        """Where each stands."""
        x = (self.wall_boxes[:, 0] + self.wall_boxes[:, 2]) / 2
        return x[(left < x) & (x < right) & (self.wall_boxes[:, 1] < y) & (y < self.wall_boxes[:, 3])]

    def is_walled_off(self, one: float, other: float, y: float) -> bool:
        return bool(len(self.walls(min(one, other), max(one, other), y)))

    def floors(self, top: float, bottom: float, x: float) -> Pixels:
        y = (self.level_boxes[:, 1] + self.level_boxes[:, 3]) / 2
        return y[(top < y) & (y < bottom) & (self.level_boxes[:, 0] < x) & (x < self.level_boxes[:, 2])]


def boxes(own: Iterable[Box]) -> Pixels:
    return np.array(list(own), np.float32).reshape(-1, 4)


def box_of(things: Iterable[Token | Mark]) -> Box:
    return around(thing.box for thing in things)


def on_one_line(one: Box, other: Box) -> bool:
    (_, top, _, bottom), (_, head, _, foot) = one, other
    return top < foot and head < bottom and min(bottom, foot) - max(top, head) > 0.45 * min(bottom - top, foot - head)


def in_lines(tokens: Iterable[Token]) -> list[list[Token]]:
    """From the top down, each from left to right. A token follows the nearest line, so that a line may slope."""
    lines: list[list[Token]] = []
    ends: list[Box] = []
    for token in sorted(tokens, key=lambda token: token.box.left):
        box = token.box
        fitting = (
            index
            for index, end in enumerate(ends)
            if lines[index][-1].run == token.run or (end.top < box.bottom and on_one_line(end, box))
        )
        index = min(
            fitting, key=lambda index: (lines[index][-1].run != token.run, abs(ends[index].y - box.y)), default=None
        )
        if index is None:
            lines.append([token])
            ends.append(box)
        else:
            lines[index].append(token)
            ends[index] = box if box.height > 0.5 * ends[index].height else ends[index]
    return sorted(lines, key=lambda line: box_of(line).y)
