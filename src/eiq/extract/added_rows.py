"""Rows that the filer writes into a table: below it, in its empty cells, or beside rows that are struck."""

from itertools import pairwise

import numpy as np

from eiq.extract.geometry import Box, around
from eiq.extract.pen import is_flat, runs, within
from eiq.extract.separation import blobs
from eiq.extract.sheet import Mark, Sheet, Word
from eiq.extract.slots import Row, Slot
from eiq.extract.tables import Grid

_BETWEEN_COLUMNS = 1.05
_LONGEST_OVERRUN = 2.5


def take_added_rows(grid: Grid, marks: list[Mark], taken: set[Word], sheet: Sheet) -> list[Row]:
    """Removes the marks that it uses from `marks`."""
    if grid.table.added_rows == "no":
        return []
    hand = sheet.hand_height
    first_field = next((index for index, column in enumerate(grid.columns) if column.field), 1)
    free_from = max((row.slots[0].box.bottom + 0.5 * hand for row in grid.rows), default=grid.top + 0.4 * hand)
    under = Box(grid.edges[0] - 2 * hand, free_from, grid.edges[-1] + (2 * hand if grid.rightmost else 0), grid.bottom)
    rows = []
    for written in _take_rows(marks, under, grid.edges[first_field] - 0.3 * hand, hand):
        written = _with_print(written, under, taken, sheet)
        rows.append(grid.new_row(_by_column(grid, written, first_field, sheet), added=True))
    if grid.table.added_rows == "replace" and grid.rightmost:
        beside = Box(grid.edges[-1], grid.top - hand, sheet.ink.shape[1], grid.bottom)
        for written in _take_rows(marks, beside, beside.right, hand):
            rows.append(grid.new_row(_in_order(grid, _with_print(written, beside, taken, sheet), hand), added=True))
    return rows


def mark_replaced(grids: list[Grid], added: list[Row]) -> None:
    """Struck rows with nothing written for them go, if new rows were written in the same table."""
    if not added or grids[0].table.added_rows != "replace":
        return
    beside = [around(slot.box for slot in row.slots) for row in added]
    for row in (row for grid in grids for row in grid.rows):
        name, *values = row.slots
        level = any(box.y_overlap(name.box) > 0 for box in beside)
        if not any(slot.marks for slot in row.slots) and (name.struck or (level and values[0].struck)):
            row.replaced = True


def _take_rows(marks: list[Mark], area: Box, lead_ends: float, hand: float) -> list[list[Mark]]:
    """Each row of marks in the area that starts with a word to the left of `lead_ends`."""
    inside = [mark for mark in marks if mark.layer in ("writing", "typed") and area.holds(mark.box.x, mark.box.y)]
    rows: list[list[Mark]] = []
    for mark in sorted(inside, key=lambda mark: mark.box.left):
        row = min(rows, key=lambda row: abs(_level(row) - mark.box.y), default=None)
        if row and abs(_level(row) - mark.box.y) < 0.65 * hand:
            row.append(mark)
        elif mark.box.x < lead_ends and (mark.word or not is_flat(mark.box, hand)):
            rows.append([mark])
    rows = [row for row in rows if len(runs(row, _BETWEEN_COLUMNS * hand)) > 1 or len(row) > 2]
    marks[:] = [mark for mark in marks if not any(mark in row for row in rows)]
    return sorted(rows, key=_level)


def _with_print(row: list[Mark], area: Box, taken: set[Word], sheet: Sheet) -> list[Mark]:
    """Whatever else stands in a written row is writing too, though it was taken for print or a strike."""
    hand = sheet.hand_height
    band = around(mark.box for mark in row)._replace(left=area.left, right=area.right)
    words = [w for line in sheet.lines for w in line.words if w not in taken and band.holds(w.box.x, w.box.y)]
    taken.update(words)
    row = row + [Mark(word.box, "typed", word=word) for word in words]
    rows, columns = band.slices
    for box, mask in blobs(sheet.strikes[rows, columns]):
        box = Box(box.left + columns.start, box.top + rows.start, box.right + columns.start, box.bottom + rows.start)
        if box.width < 1.2 * hand and not any(word.box.touches(box) for word in taken.difference(words)):
            sheet.strikes[box.slices][mask] = 0
            row += [Mark(box.grown(3, 3), "writing")] if box.height > 8 else []
    return sorted(row, key=lambda mark: mark.box.left)


def _parted_at(edge: float, mark: Mark, hand: float, least_gap: float = 0.25) -> list[Mark]:
    """A long entry may end so near the next column's that the two were gathered as one."""
    if mark.mask is None or not mark.box.left + hand < edge < mark.box.right - 0.3 * hand:
        return [mark]
    inked = np.flatnonzero(mark.mask.any(0))
    gaps = np.diff(inked) * (np.abs(mark.box.left + inked[1:] - edge) < 0.9 * hand)
    if gaps.max() < least_gap * hand:
        return [mark]
    cut = mark.box.left + inked[gaps.argmax()] + 1
    return [*filter(None, (within(mark, mark.box._replace(right=cut)), within(mark, mark.box._replace(left=cut))))]


def _level(row: list[Mark]) -> float:
    return around(mark.box for mark in row[-2:]).y


def _by_column(grid: Grid, marks: list[Mark], first_field: int, sheet: Sheet) -> list[Slot]:
    whole = around(mark.box for mark in marks)
    spans = [whole._replace(left=left, right=right) for left, right in zip(grid.edges, grid.edges[1:], strict=False)]
    slots = [Slot(column, span) for column, span in zip(grid.columns, spans, strict=True)]
    field = slots[first_field].box
    if not any(field.holds(mark.box.x, mark.box.y) for mark in marks):
        marks = [part for mark in marks for part in _parted_at(field.left, mark, sheet.hand_height)]
    overrun = _LONGEST_OVERRUN * sheet.hand_height
    for before, slot in pairwise(slots[first_field:]):
        edge = slot.box.left
        if long := next((m for m in marks if m.box.left < edge - overrun and m.box.right > edge + overrun), None):
            at = marks.index(long)
            marks = [*marks[:at], *_parted_at(edge, long, sheet.hand_height, least_gap=0), *marks[at + 1 :]]
            _doubt_the_border(before, slot)
    last: tuple[Mark, Slot] | None = None
    for mark in marks:
        slot = max(slots, key=lambda slot: slot.box.x_overlap(mark.box))
        gap = mark.box.left - last[0].box.right if last else None
        # The end of a long number may run over into the next column.
        if (
            last
            and gap is not None
            and gap < 0.7 * sheet.hand_height
            and mark.box.left < slot.box.left
            and last[1].spec.field
            and not mark.word
        ):
            if mark.box.right < slot.box.left + overrun:
                slot = last[1]
            elif slot is not last[1]:
                _doubt_the_border(last[1], slot)
        slot.marks.append(mark)
        last = mark, slot
    # As in Figure 6-7, the code may be written a column too far to the right.
    if not slots[0].marks and (shifted := next((slot for slot in slots[1:first_field] if slot.marks), None)):
        first, *rest = runs(shifted.marks, 0.8 * sheet.hand_height)
        if shifted.spec.kind != "text" or rest:
            slots[0].marks, shifted.marks = first, [mark for run in rest for mark in run]
    return slots


def _doubt_the_border(*slots: Slot) -> None:
    for slot in slots:
        if "which-field" not in slot.doubts:
            slot.doubts.append("which-field")


def _in_order(grid: Grid, marks: list[Mark], hand: float) -> list[Slot]:
    chunks = runs(marks, _BETWEEN_COLUMNS * hand)
    whole = around(mark.box for mark in marks)
    slots = [Slot(column, whole) for column in grid.columns]
    for index, chunk in enumerate(chunks):
        slots[min(index, len(slots) - 1)].marks += chunk
    if len(chunks) > len(slots) + 1 or len(chunks) < 2:
        slots[1].doubts.append("which-field")
    return slots
