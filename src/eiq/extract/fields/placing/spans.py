"""Says roughly where each of a table's columns begins and ends."""

import re
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from eiq.extract.fields.slots import Grid, Placement, boxes
from eiq.extract.geometry import Box, around, stretches
from eiq.layouts.kinds import KINDS

# In heights of a capital.
_WIDEST_OUTER_COLUMN = 12
_IN_LINE, _A_SPACE = 0.5, 1.1
_FIRST_ROW = 4.5
_LEAST_STACK = 3
_DECIMAL = re.compile(r"\d+\.\d\d")


def measure_columns(grids: list[Grid], page: Placement) -> None:
    """Sets the spans of a table's copies: by the walls beside each heading, or else by the clearest gutter."""
    heads, height = [box for grid in grids for box in grid.headings], page.height
    top, bottom = grids[0].top, grids[0].bottom
    body = [token.box for token in page.tokens if top < token.box.y < bottom and token.kind == "print"]
    blanks = [
        line
        for line in page.ruling.levels
        if top < line.y < bottom and sum(line.x_overlap(head) > 0 for head in heads) < 2
    ]
    cover = np.zeros(page.sheet.width + 1)
    for box in (*heads, *body, *blanks):
        cover[box.grown(0.4 * height, 0).slices[1]] += 1
    if not page.layout.is_printout:
        for token in page.free:
            cover[token.box.slices[1]] += top < token.box.y < bottom
    if heads[0].height:  # a dark bar hides its walls, which then start just under it
        levels = (heads[0].y, top + 0.5 * height, top + height, top + 1.5 * height)
        y = next((y for y in levels if len(page.ruling.walls(heads[0].x, heads[:2][-1].x, y))), heads[0].y)
    else:
        y = min((box.y for box in body if len(page.ruling.walls(0, np.inf, box.y)) > 2), default=top)

    def gutter(left: float, right: float) -> float:
        start = int(np.clip(left, 0, page.sheet.width))  # a heading that was worked out may lie off the page
        stretch = cover[start : max(start + 1, int(right))]
        clear = stretches(stretch == stretch.min())
        return start + float(max(clear, key=lambda gap: gap[1] - gap[0]).mean())

    reach = _WIDEST_OUTER_COLUMN * height
    # A printout's table starts at the margin, however far in its first heading stands.
    margin = min((hit.box.left for hit in page.own_print if page.layout.is_printout), default=np.inf)
    furthest = max(0, min(heads[0].left - reach, margin - height))
    lefts, rights = [float(max(page.ruling.walls(0, heads[0].x, y), default=furthest))], []
    cores = _cores(grids, blanks, page)
    for (before, after), (own, other) in zip(pairwise(heads), pairwise(cores), strict=True):
        walls = page.ruling.walls(before.x, after.x, y).tolist()
        between = walls or [gutter(own[1], other[0])]
        rights.append(min(between))
        lefts.append(max(between))
    rights.append(
        float(min(page.ruling.walls(heads[-1].x, heads[-1].right + 2 * reach, y), default=heads[-1].right + reach))
    )
    spans = list(zip(lefts, rights, strict=True))
    for grid in grids:
        grid.spans, spans = spans[: len(grid.columns)], spans[len(grid.columns) :]


def _cores(grids: list[Grid], blanks: list[Box], page: Placement) -> list[tuple[float, float]]:
    """The stretch that each column has for certain.

    A heading may stand nearer to the next column's values than to its own. But where there are as many stacks of
    blanks as fields, of decimals as columns of numbers, or of print as printed columns, they go to them in order.
    """
    asks = [ask for grid in grids for ask in grid.columns]
    fields = [index for index, ask in enumerate(asks) if ask.field]
    numbers = [index for index, ask in enumerate(asks) if KINDS[ask.kind].numeric and ask.printed != "nothing"]
    printed = [index for index, ask in enumerate(asks) if ask.printed != "nothing" and page.layout.is_printout]
    words = [token for token in page.tokens if token.kind == "print" and grids[0].top < token.box.y < grids[0].bottom]
    decimals = [word.box for word in words if _DECIMAL.match(word.text)]
    first_row = (word.box for word in words if word.box.y < grids[0].top + _FIRST_ROW * page.height)
    cores = [(head.x, head.x) for grid in grids for head in grid.headings]
    for columns, stacks in (
        (fields, _stacks(blanks)),
        (fields, _stacks(_repeated(blanks, page.height))),
        (numbers, _stacks(decimals)),
        (printed, _phrases(first_row, page.height)),
    ):
        if len(stacks) == len(columns):
            wider = list(cores)
            for index, stack in zip(columns, stacks, strict=True):
                wider[index] = min(cores[index][0], stack.left), max(cores[index][1], stack.right)
            cores = wider if all(own[1] < other[0] for own, other in pairwise(wider)) else cores
    return cores


def _repeated(lines: list[Box], height: float) -> list[Box]:
    """The pieces of a fold, or of a blank that pen has crossed, are each of their own length."""
    ends = boxes(lines)[:, ::2]
    alike = (np.abs(ends - ends[:, None]) < _IN_LINE * height).all(2).sum(1)
    return [line for line, count in zip(lines, alike, strict=True) if count >= _LEAST_STACK]


def _phrases(words: Iterable[Box], height: float) -> list[Box]:
    """From left to right, on however many lines."""
    phrases: list[Box] = []
    for word in sorted(words):
        if phrases and word.left - phrases[-1].right < _A_SPACE * height:
            word = around([word, phrases.pop()])
        phrases.append(word)
    return phrases


def _stacks(things: list[Box]) -> list[Box]:
    stacks: list[list[Box]] = []
    for box in sorted(things):
        stacks += [[]] * (not stacks or box.x > stacks[-1][-1].right)
        stacks[-1] = [*stacks[-1], box]
    return [around(stack) for stack in stacks if len(stack) >= _LEAST_STACK]
