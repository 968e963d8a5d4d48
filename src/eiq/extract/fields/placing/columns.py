"""Finds a table's column headings."""

from collections import Counter

import numpy as np
from rapidfuzz.distance import Levenshtein

from eiq.extract.fields.placing.wording import SHORT, shape
from eiq.extract.fields.slots import Band, Grid, Hit, Placement, box_of
from eiq.extract.geometry import Box, around
from eiq.extract.readings import PageEnd
from eiq.extract.recognition.traces import least_sure
from eiq.layouts.model import Ask, Table

Headings = dict[Ask, Box]
"""Of one copy of a table's columns."""

_ENOUGH_HEADINGS = 0.6
_TALLEST_HEAD = 1.8
"""In heights of a capital."""
_LEGIBLE = 0.7


def find_columns(page: Placement) -> None:
    """Gives each band its grids, and notes where a table leaves off for the next page."""
    landmarks = _landmarks(page)
    margin = _margin(landmarks, page)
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
                page.end = PageEnd(
                    section=part.name,
                    table=number,
                    headings=found,
                    landmarks={wording: left - margin for wording, left in landmarks.items()},
                )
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


def _landmarks(page: Placement) -> dict[str, float]:
    """Where the title and the labels of the page's header start."""
    labels = (each for part in page.layout.parts if part.every_page for ask in part.fields for each in ask.label)
    hits = [*page.hits_of(labels), *filter(None, [page.title])] if page.layout.is_printout else []
    return {hit.wording: hit.box.left for hit in reversed(hits)}


def _margin(landmarks: dict[str, float], page: Placement) -> float:
    """Each page lies its own way in the scanner. One that only carries a table on may have no label at the margin."""
    moved = [left - page.end.landmarks[wording] for wording, left in landmarks.items() if wording in page.end.landmarks]
    agreeing = [own for own in moved if 2 * sum(abs(own - other) < page.height for other in moved) > len(moved)]
    if len(agreeing) > 1:
        return float(np.median(agreeing))
    return min((hit.box.left for hit in page.hits if len(hit.text) > SHORT or hit.text.endswith(":")), default=0)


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
    copies = [_completed(own, max(copies, key=len), page) for own in copies if len(own) >= min(2, len(table.columns))]
    return [_with_the_illegible(own, table, page) for own in copies]


def _with_the_illegible(own: Headings, table: Table, page: Placement) -> Headings:
    """Print that cannot be read, between two headings that have just one column between them, is that column's."""
    own = dict(own)
    for before, ask, after in zip(table.columns, table.columns[1:], table.columns[2:], strict=False):
        if ask not in own and not ask.optional and before in own and after in own:
            gap = around([own[before], own[after]])._replace(left=own[before].right, right=own[after].left)
            words = [token for token in page.free if token.kind != "typed" and gap.holds(token.box.x, token.box.y)]
            if any(not word.exact and least_sure(word.traces[0]) < _LEGIBLE for word in words):
                own[ask] = box_of(words)
                page.taken.update(words)
    return dict(sorted(own.items(), key=lambda each: each[1].x))


def _misread(table: Table, chosen: list[Hit], page: Placement) -> list[Hit]:
    """A word on the line of headings that is nearly one of those that are short of their number."""
    line, used = around(hit.box for hit in chosen), {token for hit in chosen for token in hit.tokens}
    counts = {ask: sum(hit.wording in ask.label for hit in chosen) for ask in table.columns}
    found: list[Hit] = []
    for token in page.free:
        if (
            token.kind != "typed"
            and not token.exact
            and token not in used
            and line.top < token.box.y < line.bottom
            and all(hit.box.x_overlap(token.box) <= 0 for hit in (*chosen, *found))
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
