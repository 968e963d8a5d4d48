"""Finds a table's column headings, and roughly where each column begins and ends."""

from collections import Counter
from itertools import pairwise

import numpy as np
from rapidfuzz.distance import Levenshtein

from eiq.extract.fields.placing.wording import SHORT, shape
from eiq.extract.fields.slots import Band, Grid, Hit, Placement, box_of
from eiq.extract.geometry import Box, around, stretches
from eiq.extract.readings import PageEnd
from eiq.layouts.model import Ask, Table

Headings = dict[Ask, Box]
"""Of one copy of a table's columns."""

_ENOUGH_HEADINGS = 0.6
# In heights of a capital.
_TALLEST_HEAD = 1.8
_WIDEST_OUTER_COLUMN = 12


def find_columns(page: Placement) -> None:
    """Gives each band its grids, and notes where a table leaves off for the next page."""
    margin = min((hit.box.left for hit in page.hits if len(hit.text) > SHORT or hit.text.endswith(":")), default=0)
    for band in page.bands:
        if not (part := band.part):
            continue
        # Under a repeated heading, a section that is only a table may still run on without its columns' names.
        if part.name != page.end.section or (band.heading and part.fields):
            page.end = PageEnd(section=part.name)
        for number, table in enumerate(part.tables):
            if copies := _headings(table, band, page):
                found = [
                    (table.columns.index(ask), box.left - margin, box.right - margin)
                    for own in copies
                    for ask, box in own.items()
                ]
                page.end = PageEnd(section=part.name, table=number, headings=found)
            elif number == page.end.table:
                carried = [
                    (table.columns[at], Box(margin + left, band.top, margin + right, band.top))
                    for at, left, right in page.end.headings
                ]
                copies = _in_copies(table, [((ask,), box) for ask, box in carried])
            elif _shows_its_rows(table, band, page) if page.layout.is_printout else not table.optional:
                page.problems.append("Its table was not found.")
            needed = (ask for ask in table.columns if ask.name and not ask.optional)
            missed = (ask for ask in needed if any(ask not in own for own in copies))
            page.problems += [f'The column "{ask.label[0]}" was not found.' for ask in missed]
            for own in copies:
                top = max(box.bottom for box in own.values())
                band.grids.append(
                    Grid(table, list(own), list(own.values()), [], top, min(band.bottom, page.sheet.height))
                )


def _shows_its_rows(table: Table, band: Band, page: Placement) -> bool:
    """A printout's table may be on the next page, but not if its rows' names are on this one."""
    named = [item for item, wordings in table.rows.items() if any(hit.starts for hit in page.hits_of(wordings, band))]
    return bool(band.heading) and len(named) > max(1, len(table.rows) / 2)


def _headings(table: Table, band: Band, page: Placement) -> list[Headings]:
    hits = [
        hit
        for hit in page.hits_of((each for ask in table.columns for each in ask.label), band)
        if not hit.text.endswith(":") or hit.wording.endswith(":")
    ]
    room = Counter(ask.label for ask in table.columns)

    def level_with(middle: Hit) -> list[Hit]:
        near = [hit for hit in hits if hit.box.y_overlap(middle.box) > -_TALLEST_HEAD * page.height]
        chosen: list[Hit] = []
        for hit in sorted(near, key=lambda hit: abs(hit.box.y - middle.box.y) / page.height - hit.score):
            label = next(own for own in room if hit.wording in own)
            has_room = sum(other.wording in label for other in chosen) < room[label] * table.side_by_side
            if has_room and all(hit.box.x_overlap(other.box) < 0.5 * page.height for other in chosen):
                chosen.append(hit)
        return chosen

    def merit(own: list[Hit]) -> float:
        return sum(10 + hit.score for hit in own) - float(np.ptp([hit.box.y for hit in own])) / page.height

    chosen = max(map(level_with, hits), key=merit, default=[])
    needed = _ENOUGH_HEADINGS * sum(not ask.optional for ask in table.columns) if page.layout.is_printout else 0
    if len({next(own for own in room if hit.wording in own) for hit in chosen}) < max(needed, min(2, len(room))):
        return []
    chosen += _misread(table, chosen, page)
    for hit in chosen:
        page.take(hit)
    named = [
        (tuple(ask for ask in table.columns if hit.wording in ask.label), _with_its_run(hit, page)) for hit in chosen
    ]
    copies = _in_copies(table, sorted(named, key=lambda each: each[1].x))
    return [_completed(own, max(copies, key=len), page) for own in copies if len(own) >= min(2, len(table.columns))]


def _misread(table: Table, chosen: list[Hit], page: Placement) -> list[Hit]:
    """A word on the line of headings that is nearly one of those that are short of their number."""
    line, used = around(hit.box for hit in chosen), {token for hit in chosen for token in hit.tokens}
    counts = {ask: sum(hit.wording in ask.label for hit in chosen) for ask in table.columns}
    found = []
    for token in page.free:
        if (
            token.kind != "typed"
            and not token.exact
            and token not in used
            and line.top < token.box.y < line.bottom
            and all(hit.box.x_overlap(token.box) <= 0 for hit in chosen)
        ):
            lacking = (each for ask, count in counts.items() if count < max(counts.values()) for each in ask.label)
            edits, wording = min(
                ((Levenshtein.distance(shape(token.text), shape(each)), each) for each in lacking), default=(1, "")
            )
            if edits <= max(len(shape(wording)) > 1, len(shape(wording)) / 3):
                found.append(Hit(wording, ((token,),), 0, True, True))
    return found


def _with_its_run(hit: Hit, page: Placement) -> Box:
    """A heading may say more than the layout does, as in "Annual (TPY) / Current"."""
    own = list(hit.tokens)
    for token in sorted(
        (each for each in page.tokens if each.run == own[-1].run and each.box.x > hit.tail.right),
        key=lambda each: each.box.x,
    ):
        if token in page.taken or len(page.ruling.walls(hit.tail.x, token.box.x, token.box.y)):
            break
        own.append(token)
    page.taken.update(own)
    return box_of(own)


def _in_copies(table: Table, named: list[tuple[tuple[Ask, ...], Box]]) -> list[Headings]:
    """`named` is from left to right, each with the columns that it could head."""

    def parted(in_order: bool) -> list[Headings]:
        copies: list[Headings] = [{}]
        for asks, box in named:
            last = max(map(table.columns.index, copies[-1]), default=-1) if in_order else -1
            fitting = [ask for ask in asks if ask not in copies[-1] and table.columns.index(ask) > last]
            copies += [{}] * (not fitting)
            copies[-1][(fitting or asks)[0]] = box
        return copies

    # An edition may have its columns in another order than the layout's.
    return min(parted(True), parted(False), key=len)


def _completed(own: Headings, fullest: Headings, page: Placement) -> Headings:
    """A heading that one copy lacks stands where the other copy has it."""
    own = dict(own)
    common = [ask for ask in fullest if ask in own]
    for ask, box in fullest.items():
        if ask not in own and common:
            guide = min(common, key=lambda other: abs(fullest[other].x - box.x))
            moved = box.shifted(own[guide].x - fullest[guide].x, 0)
            walls = np.sort(page.ruling.walls(0, np.inf, box.y))
            cell, start, end = np.searchsorted(walls, [box.x, fullest[guide].x, own[guide].x]).tolist()
            if cell != start and 0 < (at := end + cell - start) < len(walls):
                moved = box.shifted(float(walls[at - 1] + walls[at]) / 2 - box.x, 0)
            own[ask] = moved
    return dict(sorted(own.items(), key=lambda each: each[1].x))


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
    cores = _with_their_blanks(heads, [ask for grid in grids for ask in grid.columns], blanks)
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


def _with_their_blanks(heads: list[Box], asks: list[Ask], blanks: list[Box]) -> list[tuple[float, float]]:
    """The stretch that each column has for certain. As many stacks of blanks as fields go to them in order."""
    middles = [(head.x, head.x) for head in heads]
    stacks: list[list[Box]] = []
    for blank in sorted(blanks):
        stacks += [[]] * (not stacks or blank.x > stacks[-1][-1].right)
        stacks[-1] = [*stacks[-1], blank]
    fields = [index for index, ask in enumerate(asks) if ask.field]
    found = [around(stack) for stack in stacks if len(stack) > 2]
    if len(found) != len(fields):
        return middles
    cores = list(middles)
    for index, stack in zip(fields, found, strict=True):
        cores[index] = min(heads[index].x, stack.left), max(heads[index].x, stack.right)
    return cores if all(own[1] < other[0] for own, other in pairwise(cores)) else middles
