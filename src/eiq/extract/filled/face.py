"""A filled form's page taken apart: its words and pen marks, its rules, and its boxes to tick."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import median_low

from eiq.extract.geometry import Box, around
from eiq.extract.ink.darkness import Pixels
from eiq.extract.sheet import Mark, Word


@dataclass(frozen=True, eq=False)
class Token:
    """A word of print, or about a word's worth of other ink."""

    box: Box
    word: Word | None = None
    pieces: tuple[Mark, ...] = ()
    """Its own pixels. A PDF's text has none."""
    pen: bool = False
    raised: bool = False
    """It may be the number of a note."""

    @property
    def text(self) -> str:
        return self.word.text if self.word else ""

    @property
    def area(self) -> int:
        return sum(piece.area for piece in self.pieces)

    def part(self, start: int, end: int) -> "Token":
        assert self.word
        word = self.word.part(start, end)
        left = word.box.left if start else -1
        right = word.box.right if end < len(self.text) else float("inf")
        return replace(self, box=word.box, word=word, pieces=tuple(p for p in self.pieces if left <= p.box.x < right))


def token_of(pieces: Sequence[Mark], pen: bool = False, raised: bool = False) -> Token:
    return Token(around(piece.box for piece in pieces), None, tuple(pieces), pen, raised)


def box_of(tokens: Iterable[Token]) -> Box:
    return around(token.box for token in tokens)


@dataclass
class Ruling:
    levels: list[Box]
    uprights: list[Box]

    @cached_property
    def floors(self) -> list[Box]:
        """The level rules that part cells, as against those that are only there to be written on."""
        walls = [upright.grown(5, 5) for upright in self.uprights]
        return [
            rule
            for rule in self.levels
            if rule.width > 1300 or all(any(wall.holds(x, rule.y) for wall in walls) for x in (rule.left, rule.right))
        ]

    def walls_between(self, left: float, right: float, y: float) -> list[Box]:
        middles, rules = self._across
        within = rules[bisect_right(middles, left) : bisect_left(middles, right)]
        return [rule for rule in within if rule.top < y < rule.bottom]

    def floors_between(self, top: float, bottom: float, x: float) -> list[Box]:
        middles, rules = self._down
        within = rules[bisect_right(middles, top) : bisect_left(middles, bottom)]
        return [rule for rule in within if rule.left < x < rule.right]

    @cached_property
    def _across(self) -> tuple[list[float], list[Box]]:
        return sorted(rule.x for rule in self.uprights), sorted(self.uprights, key=lambda rule: rule.x)

    @cached_property
    def _down(self) -> tuple[list[float], list[Box]]:
        return sorted(rule.y for rule in self.floors), sorted(self.floors, key=lambda rule: rule.y)


@dataclass
class Face:
    tokens: list[Token]
    ruling: Ruling
    squares: list[Box]
    ink: Pixels
    """How dark each pixel is, with white print turned black."""
    height: float
    """Of a printed capital."""
    black_bands: list[Box] = field(default_factory=list)
    """Nothing can be entered on one, so whatever stands there is a heading."""
    taken: set[Token] = field(default_factory=set)
    """What is accounted for."""

    @property
    def free(self) -> list[Token]:
        return [token for token in self.tokens if token not in self.taken]

    def swap(self, old: Iterable[Token], new: Iterable[Token]) -> None:
        gone = set(old)
        self.tokens = [token for token in self.tokens if token not in gone] + list(new)


def baseline(tokens: Sequence[Token]) -> float:
    tallest = max(token.box.height for token in tokens)
    feet = [piece.box.bottom for token in tokens for piece in token.pieces if piece.box.height > 0.4 * tallest]
    return median_low(feet or [token.box.bottom for token in tokens])


def in_rows(tokens: Iterable[Token]) -> list[list[Token]]:
    """From top to bottom, and each from left to right. A row may slope, as handwriting does."""
    rows: list[list[Token]] = []
    ends: list[Box] = []
    tokens = sorted(tokens, key=lambda token: token.box.left)
    tall = 0.45 * max(sorted(token.box.height for token in tokens)[len(tokens) * 2 // 3 :][:1], default=0)
    for token in sorted(tokens, key=lambda token: token.box.height < tall):
        box = token.box
        if box.height < tall:  # a point or a hyphen goes by its nearest neighbour
            near = sorted(rows, key=lambda row: abs(row[0].box.y - box.y))[:3]
            nearest = min(near, key=lambda row: min(distance(box, each.box) for each in row))
            nearest.append(token)
            continue
        shares = [
            end.y_overlap(box) / max(1, min(end.height, box.height)) - abs(end.y - box.y) / 200
            if end.top < box.bottom and box.top < end.bottom
            else 0
            for end in ends
        ]
        if shares and max(shares) > 0.42:
            best = shares.index(max(shares))
            rows[best].append(token)
            ends[best] = box
        else:
            rows.append([token])
            ends.append(box)
    return sorted((sorted(row, key=lambda token: token.box.left) for row in rows), key=lambda row: box_of(row).y)


def distance(one: Box, other: Box) -> float:
    """Height counts for more than width, as writing runs across."""
    return max(0, -one.x_overlap(other)) + 3 * max(0, -one.y_overlap(other))


def on_one_line(one: Box, other: Box) -> bool:
    return one.y_overlap(other) > 0.35 * min(one.height, other.height)
