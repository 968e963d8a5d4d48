"""Finds a table's column headings, and where each column begins and ends."""

from collections.abc import Sequence
from dataclasses import dataclass

from eiq.extract.blocks import hits_in
from eiq.extract.geometry import Box, around
from eiq.extract.labels import Hit, Hits, choose
from eiq.extract.sheet import Line, Sheet, Word
from eiq.extract.slots import level_rules
from eiq.layouts.schema import Column, Table

_MOST_SIDE_BY_SIDE = 3
_TALLEST_HEADING = 3.8


@dataclass(frozen=True)
class Heading:
    column: Column
    box: Box


def find_headings(table: Table, lines: Sequence[Line], hits: Hits, sheet: Sheet) -> tuple[list[Heading], list[Word]]:
    """From left to right, with the words that they use. The columns may be repeated side by side."""
    wordings = {wording for column in table.columns for wording in column.heading}
    for index, line in enumerate(lines):
        if not any(hit.wording in wordings and not hit.words[-1].text.endswith(":") for hit in hits.get(line, ())):
            continue
        band = [other for other in lines[index:] if other.box.y - line.box.y < _TALLEST_HEADING * sheet.text_height]
        chosen = choose(hits_in(band, hits), [column.heading for column in table.columns] * _MOST_SIDE_BY_SIDE)
        found = _side_by_side([hit for hit in chosen if hit])
        headings = _named(table, found)
        distinct = {id(heading.column) for heading in headings}
        if len(distinct) >= max(2, 0.6 * len(table.columns)) and any(hit.line is line for hit in found):
            return headings, [word for hit in found for word in hit.words]
    return [], []


def _side_by_side(hits: list[Hit]) -> list[Hit]:
    """Of headings that stand one above the other, the upper."""
    kept: list[Hit] = []
    for hit in sorted(hits, key=lambda hit: hit.line.box.y):
        if all(hit.box.x_overlap(other.box) <= 0 for other in kept):
            kept.append(hit)
    return sorted(kept, key=lambda hit: hit.box.left)


def _named(table: Table, hits: list[Hit]) -> list[Heading]:
    headings: list[Heading] = []
    unused = list(table.columns)
    for hit in hits:
        if hit.wording in table.columns[0].heading and headings:
            unused = list(table.columns)
        if column := next((column for column in unused if hit.wording in column.heading), None):
            unused.remove(column)
            headings.append(Heading(column, hit.box))
    return headings


def column_edges(headings: Sequence[Heading], body: Sequence[Line], sheet: Sheet) -> list[float]:
    """One more edge than there are headings. Ruling decides where there is some; else what stands in the rows."""
    height, boxes = sheet.text_height, [heading.box for heading in headings]
    top = min(box.top for box in boxes)
    band = Box(0, top, 0, max([line.box.bottom for line in body], default=top) + 2 * height)
    uprights = [
        rule.x for rule in sheet.rules if rule.height > 1.5 * height > rule.width and rule.y_overlap(band) > height
    ]
    blanks = [
        rule
        for rule in level_rules(sheet.rules)
        if band.y_overlap(rule) > 0 and sum(rule.x_overlap(box) > 0.5 * box.width for box in boxes) <= 1
    ]
    stacks = _stacks([word.box for line in body for word in line.words], 0.45 * height)
    edges = [min(box.left for box in (boxes[0], *stacks[:1])) - height]
    centred = bool(stacks) and stacks[0].left < boxes[0].left - 0.8 * height
    for before, heading in zip(boxes, headings[1:], strict=False):
        ruled = [x for x in uprights if before.right - 2 < x < heading.box.left + 2]
        # Where nothing in the rows shows it, a column begins a little before its heading, or where the last ends.
        guess = 2 * before.x - edges[-1] - height if centred else heading.box.left - 2.5 * height
        guess = min(
            max(guess, before.right + (0 if centred else (heading.box.left - before.right) / 2)), heading.box.left
        )
        start = max(ruled) if ruled else _column_start(before, heading, guess, stacks, blanks, height) - 0.3 * height
        edges.append(start)
    last = [box.right for box in (boxes[-1], *stacks, *blanks) if box.left < boxes[-1].right + 2 * height]
    closing = [x for x in uprights if x > boxes[-1].right - 2]
    return [*edges, min(closing, default=max(last) + 2 * height)]


def _stacks(boxes: list[Box], gap: float) -> list[Box]:
    """The stretches across the page that have print in some row."""
    stacks: list[Box] = []
    for box in sorted(boxes):
        if stacks and box.left - stacks[-1].right < gap:
            stacks[-1] = around([stacks[-1], box])
        else:
            stacks.append(box)
    return stacks


def _column_start(
    before: Box, heading: Heading, guess: float, stacks: list[Box], blanks: list[Box], height: float
) -> float:
    box = heading.box
    own_print = [s for s in stacks if s.x_overlap(box) > 0 and s.x_overlap(before) <= 0]
    own_blanks = [b for b in blanks if b.x_overlap(box) > 0.3 * box.width and b.left > before.right - height]
    start = min(other.left for other in (box, *own_print, *own_blanks))
    if not own_print and not own_blanks and heading.column.printed == "nothing":
        start = guess
    # Under a centred heading, short values stand well to its left, and so does print that precedes a blank.
    if (not own_print and heading.column.printed != "nothing") or heading.column.print_ends_at:
        between = [stack for stack in stacks if before.right < stack.left < start]
        if between and not any(stack.x_overlap(box) > 0 and stack.x_overlap(before) > 0 for stack in stacks):
            nearest = _stacks(between, 1.4 * height)[-1]
            earlier = [stack for stack in stacks if stack.left < nearest.left]
            follows_on = earlier and nearest.left - earlier[-1].right < 1.4 * height and not own_blanks
            if not follows_on and (not own_print or start - nearest.right < 1.4 * height):
                start = nearest.left
    return start
