"""Figures that lie between two unruled rows slip together. Only the ends of a column show it, so they speak for all."""

from itertools import pairwise
from statistics import median

from eiq.extract.fields.slots import Placement, Row, Slot, box_of, in_lines
from eiq.extract.sheet import Token

_BETWEEN_ROWS = 0.3
"""Of the way from one row to the next."""
_TORN, _LEAST_TORN = 0.9, 3
_AS_ITS_TABLE = 0.8


def doubt_slipped_tables(page: Placement) -> None:
    for grid in (grid for band in page.bands for grid in band.grids if page.layout.is_printout):
        rows = [row for row in page.rows if row.grid is grid and row.level and not row.added]
        levels = [row.level.y for row in rows if row.level]
        floors = [line.y for line in page.ruling.levels if line.x_overlap(grid.box) > 0.6 * grid.box.width]
        unruled = [(upper, lower) for upper, lower in pairwise(levels) if not any(upper < y < lower for y in floors)]
        if len(unruled) < len(levels) / 2 or not unruled:
            continue
        adrift = _between_rows(rows, median(lower - upper for upper, lower in unruled))
        is_crowded = any(len(in_lines(own)) > 1 for slot, own in adrift if slot.ask.kind != "text")
        if len(adrift) >= _LEAST_TORN and (is_crowded or sum(slot.placed < _TORN for slot, _ in adrift) >= _LEAST_TORN):
            columns = {slot.ask for slot, _ in adrift}
            for slot in (slot for row in rows for slot in row.slots if slot.ask in columns):
                slot.placed = min(slot.placed, _AS_ITS_TABLE)


def _between_rows(rows: list[Row], pitch: float) -> list[tuple[Slot, list[Token]]]:
    """Print, and entries that no strike ties to their row. Of two lines, one is enough."""
    return [
        (slot, own)
        for row in rows
        for slot in row.slots
        for own in (slot.printed, [] if slot.struck else slot.entry)
        if row.level and slot.ask.field
        if any(abs(box_of(line).y - row.level.y) > _BETWEEN_ROWS * pitch for line in in_lines(own))
    ]
