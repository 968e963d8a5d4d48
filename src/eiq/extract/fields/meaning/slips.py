"""Figures that lie between two unruled rows slip together. Only the ends of a column show it, so they speak for all."""

from itertools import pairwise
from statistics import median

from eiq.extract.fields.scoring.plain_cases import stands_on
from eiq.extract.fields.slots import Placement, Row, Slot, box_of, in_lines
from eiq.extract.sheet import Token

_BETWEEN_ROWS = 0.3
"""Of the way from one row to the next."""
_TORN, _LEAST_TORN = 0.9, 3
_AS_ITS_TABLE = 0.8


def doubt_slipped_tables(page: Placement) -> None:
    for grid, rows in page.printed_tables:
        levels = [row.level.y for row in rows if row.level]
        floors = [line.y for line in page.ruling.levels if line.x_overlap(grid.box) > 0.6 * grid.box.width]
        unruled = [(upper, lower) for upper, lower in pairwise(levels) if not any(upper < y < lower for y in floors)]
        if len(unruled) < len(levels) / 2 or not unruled:
            continue
        adrift = _between_rows(rows, median(lower - upper for upper, lower in unruled), page)
        is_crowded = any(len(in_lines(own)) > 1 for slot, own in adrift if slot.ask.kind != "text")
        if len(adrift) >= _LEAST_TORN and (is_crowded or sum(slot.placed < _TORN for slot, _ in adrift) >= _LEAST_TORN):
            columns = {slot.ask for slot, _ in adrift}
            for slot in (slot for row in rows for slot in row.slots if slot.ask in columns):
                slot.placed = min(slot.placed, _AS_ITS_TABLE)


def _between_rows(rows: list[Row], pitch: float, page: Placement) -> list[tuple[Slot, list[Token]]]:
    """Print that is out of step, and entries that no strike or blank ties to their row. Of two lines, one is enough."""
    return [
        (slot, own)
        for row in rows
        for slot in row.slots
        for own in ([] if slot.in_step else slot.printed, [] if _is_tied(slot, page) else slot.entry)
        if row.level and slot.ask.field
        if any(abs(box_of(line).y - row.level.y) > _BETWEEN_ROWS * pitch for line in in_lines(own))
    ]


def _is_tied(slot: Slot, page: Placement) -> bool:
    if slot.struck or not (slot.in_step and slot.blank and len(in_lines(slot.entry)) == 1):
        return slot.struck
    return stands_on(min(token.box for token in slot.entry), slot.blank, page)
