"""A blank between two unruled rows could be either's. Every row has one, so the table's ends say which."""

from collections.abc import Iterator, Sequence
from statistics import median
from typing import NamedTuple

from eiq.extract.fields.slots import Placement, Slot
from eiq.extract.geometry import Box

_IN_STEP = 0.35
"""In heights of a capital."""
_WIDER = 1.3
"""A line that is this much wider than a column's blanks is a rule."""


class _Column(NamedTuple):
    slots: list[Slot]
    levels: list[float]
    lines: list[Box]
    """All that are like its blanks, whoever has them."""

    def drop(self, rows_on: int) -> float | None:
        """How far its blanks lie under the rows that stand this many after their owners."""
        drops = [
            slot.blank.y - self.levels[at + rows_on]
            for at, slot in enumerate(self.slots)
            if slot.blank and 0 <= at + rows_on < len(self.levels)
        ]
        return median(drops) if drops else None

    def blanks(self, rows_on: int, within: float) -> list[Box | None]:
        """Each row's, if the blanks were those rows'."""
        drop = self.drop(rows_on)
        in_step = (
            [] if drop is None else [own for own in self.lines if abs(own.y - y - drop) < within] for y in self.levels
        )
        return [max(own, key=lambda line: line.width, default=None) for own in in_step]

    def rows_with_one(self, rows_on: int, within: float) -> int:
        return sum(map(bool, self.blanks(rows_on, within)))


def settle_stacked_blanks(page: Placement) -> None:
    """Moves a table's blanks up or down a row, where that leaves fewer rows without one."""
    within = _IN_STEP * page.height
    for columns in _set_alike(page, within):
        served = {way: sum(own.rows_with_one(way, within) for own in columns) for way in (0, -1, 1)}
        way = max(served, key=lambda way: served[way])
        for column in columns if served[way] - served[0] >= len(columns) / 2 else ():
            for slot, blank in zip(column.slots, column.blanks(way, within), strict=True):
                slot.blank = blank


def _set_alike(page: Placement, within: float) -> Iterator[Sequence[_Column]]:
    """A table's columns whose blanks stand level."""
    for grid, rows in page.printed_tables:
        alike: dict[float, list[_Column]] = {}
        for ask in grid.columns:
            slots = [slot for row in rows for slot in row.slots if slot.ask is ask]
            if len(slots) < 2 or not (blanks := [slot.blank for slot in slots if slot.blank]):
                continue
            usual = sorted(blanks, key=lambda blank: blank.width)[len(blanks) // 2]
            lines = [
                line
                for line in page.ruling.levels
                if line.x_overlap(usual) > usual.width / 2 and line.width < _WIDER * usual.width and line.y > grid.top
            ]
            column = _Column(slots, [row.level.y for row in rows if row.level], lines)
            drop = column.drop(0) or 0
            alike.setdefault(next((each for each in alike if abs(each - drop) < within), drop), []).append(column)
        yield from alike.values()
