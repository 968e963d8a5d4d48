"""Finds a table's columns by their headings, and sorts its entries into rows."""

import itertools
from dataclasses import dataclass, field

import numpy as np

from eiq.extract.filled.answers import is_a_speck
from eiq.extract.filled.claims import Claims
from eiq.extract.filled.face import Face, Token, box_of, in_rows
from eiq.extract.filled.tying import Band
from eiq.extract.filled.wording import Hit
from eiq.extract.geometry import Box, around
from eiq.extract.pen import within
from eiq.layouts.blanks import Grid, GridColumn


@dataclass(eq=False)
class Heading:
    column: GridColumn
    copy: int
    hit: Hit


@dataclass
class Line:
    """One row of one copy of a table."""

    item: str
    box: Box
    cells: dict[Heading, list[Token]] = field(default_factory=dict)


@dataclass
class Table:
    grid: Grid
    band: Band
    headings: list[Heading]
    """From left to right."""
    named: list[tuple[str, Hit]] = field(default_factory=list)
    """The rows that the form itself names."""
    lines: list[Line] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    @property
    def hits(self) -> list[Hit]:
        return [heading.hit for heading in self.headings] + [hit for _, hit in self.named]


def find_table(grid: Grid, band: Band, claims: Claims) -> Table | None:
    """Takes its headings, and the names of its rows."""
    face = claims.face
    hits = {
        column.heading: [hit for hit in claims.of(column.heading) if band.top < hit.box.y < band.bottom and hit.starts]
        for column in grid.columns
    }

    def level_with(middle: Hit) -> list[Heading]:
        found, used = [], set[Token]()
        for wordings, own in hits.items():
            columns = [column for column in grid.columns if column.heading == wordings]
            near = [hit for hit in own if hit.box.y_overlap(middle.box) > -1.8 * face.height]
            chosen: list[Hit] = []
            for hit in sorted(near, key=lambda hit: abs(hit.box.y - middle.box.y) / face.height - hit.score):
                if len(chosen) < len(columns) * grid.side_by_side and used.isdisjoint(hit.tokens):
                    chosen.append(hit)
                    used.update(hit.tokens)
            if len(chosen) % len(columns) == 0:
                for index, hit in enumerate(sorted(chosen, key=lambda hit: hit.box.x)):
                    found.append(Heading(columns[index % len(columns)], index // len(columns), hit))
        return sorted(found, key=lambda heading: heading.hit.box.x)

    def merit(headings: list[Heading]) -> float:
        spread = np.ptp([heading.hit.box.y for heading in headings] or [0]) / face.height
        return sum(10 + heading.hit.score for heading in headings) - spread

    headings = max((level_with(hit) for own in hits.values() for hit in own), key=merit, default=[])
    if len(headings) < min(2, len(grid.columns)):
        return None if grid.optional else Table(grid, band, [], problems=["Its table was not found."])
    table = Table(grid, band, headings)
    for column in grid.columns:
        if not column.optional and all(heading.column is not column for heading in headings):
            table.problems.append(f'The column "{column.heading[0]}" was not found.')
    face.taken.update(token for heading in headings for token in heading.hit.tokens)
    _name_rows(table, claims)
    return table


def _name_rows(table: Table, claims: Claims) -> None:
    grid, first = table.grid, table.headings[0].hit.box
    found = sorted(
        ((item, hit) for item, wordings in grid.rows.items() for hit in claims.of(wordings)),
        key=lambda row: (row[1].box.y, -row[1].score),
    )
    order, groups, group, last = list(grid.rows), list(grid.row_groups), 0, -1
    for item, hit in found:
        if hit.box.y < first.y or hit.box.x > first.left or not claims.face.taken.isdisjoint(hit.tokens):
            continue
        group, last = group + (order.index(item) <= last), order.index(item)
        if group < len(groups) or (not groups and all(item != other for other, _ in table.named)):
            claims.face.taken.update(hit.tokens)
            table.named.append((f"{groups[group]} {item}" if groups else item, hit))
    if groups and group != len(groups) - 1:
        table.problems.append("Some rows of its table were not found.")


def fill_table(table: Table, hits: list[Hit], face: Face) -> None:
    """Takes the entries under the headings. `hits` is all the form's own print."""
    if not table.headings:
        return
    head, height = around(heading.hit.box for heading in table.headings), face.height
    top, own = head.bottom, set(table.hits)
    for hit in sorted(hits, key=lambda hit: hit.box.top):  # units and hints under the headings
        if (
            hit not in own
            and head.top < hit.box.y
            and hit.box.top < top + 1.2 * height
            and hit.box.width < head.width / 2
        ):
            top = max(top, hit.box.bottom) if not face.ruling.floors_between(head.bottom, hit.box.y, hit.box.x) else top
    after = max([top, *(hit.box.bottom + 0.5 * height for _, hit in table.named)])
    bottom = min(
        (hit.box.top for hit in hits if hit.box.top > after and hit not in own and len(hit.text) > 4),
        default=table.band.bottom,
    )
    bottom = min([bottom, *(band.top for band in face.black_bands if band.top > after)])
    walls = face.ruling.walls_between(0, np.inf, head.y)
    if len(walls) > 2:
        frame = max(
            wall.bottom
            for wall in face.ruling.uprights
            if wall.top < bottom and any(abs(wall.x - w.x) < 8 for w in walls)
        )
        bottom = min(bottom, frame) if frame > top + 2 * height else bottom
    tokens = [token for token in face.free if top < token.box.y < bottom]
    if table.named:
        names = float(np.median([hit.box.left for _, hit in table.named]))
        face.taken.update(
            t
            for t in tokens
            if t.box.x < names and table.grid.row_groups and t.box.x > min([names - 14 * height] + [w.x for w in walls])
        )
        tokens = [token for token in tokens if token.box.x > names]
    edges = _edges(table, [t for t in tokens if not is_a_speck([t], face)], face)
    tokens = [part for token in tokens for part in _parted(token, edges, face)]
    columns = {
        heading: [token for token in tokens if left <= token.box.x < right]
        for heading, (left, right) in zip(table.headings, edges, strict=True)
    }
    for copy in sorted({heading.copy for heading in table.headings}):
        table.lines += _lines(table, {h: own for h, own in columns.items() if h.copy == copy}, top, face)
    face.taken.update(token for line in table.lines for cell in line.cells.values() for token in cell)


def _edges(table: Table, tokens: list[Token], face: Face) -> list[tuple[float, float]]:
    """Each column's left and right: the rules beside its heading, or else the middle of the clearest gutter."""
    boxes = [heading.hit.box for heading in table.headings]
    width = face.ink.shape[1]
    cover = np.zeros(width)
    for box in (*boxes, *(token.box for token in tokens), *(hit.box for _, hit in table.named)):
        cover[box.slices[1]] += 1

    def gutter(left: float, right: float) -> float:
        start, stretch = int(left), cover[int(left) : max(int(left) + 1, int(right))]
        clear = np.flatnonzero(np.diff(np.concatenate([[0], stretch == stretch.min(), [0]]))).reshape(-1, 2)
        return start + float(max(clear, key=lambda gap: gap[1] - gap[0]).mean())

    def walls(left: float, right: float, box: Box) -> list[float]:
        return [wall.x for wall in face.ruling.walls_between(left, right, box.y)]

    names = max((hit.box.right for _, hit in table.named), default=0)
    lefts, rights = [max([names, *walls(0, boxes[0].x, boxes[0])])], []
    for before, after in itertools.pairwise(boxes):
        between = walls(before.x, after.x, after) or [gutter(before.x, after.x)]
        rights.append(min(between))
        lefts.append(max(between))
    rights.append(min(walls(boxes[-1].x, width, boxes[-1]), default=width))
    return list(zip(lefts, rights, strict=True))


def _parted(token: Token, edges: list[tuple[float, float]], face: Face) -> list[Token]:
    """Writing that runs on from one column into the next."""
    cut = next((x for x, _ in edges if token.box.left + 2 * face.height < x < token.box.right - 2 * face.height), None)
    if cut is None or not token.pen:
        return [token]
    halves = (token.box._replace(right=cut), token.box._replace(left=cut))
    sides = (
        [part for piece in token.pieces if piece.box.touches(half) and (part := within(piece, half))] for half in halves
    )
    parts = [Token(around(piece.box for piece in side), None, tuple(side), True) for side in sides if side]
    face.swap([token], parts)
    return parts


def _lines(table: Table, columns: dict[Heading, list[Token]], top: float, face: Face) -> list[Line]:
    height = face.height
    written = {heading: in_rows(t for t in own if not is_a_speck([t], face)) for heading, own in columns.items()}
    if table.named:
        lines = [Line(item, hit.box) for item, hit in table.named]
    else:
        # Text may wrap, so the rows are counted in the other columns.
        plain = [box_of(row) for h, rows in written.items() if h.column.kind != "text" for row in rows]
        lines = [Line("", box) for box in _levels(plain, face)]
    if not lines:
        return []
    for heading, rows in written.items():
        wraps = heading.column.kind == "text" and not table.named
        downwards = wraps and _hangs(rows, lines)
        for row in rows:
            box = box_of(row)

            def away(line: Line, box: Box = box, downwards: bool = downwards) -> float:
                floors = face.ruling.floors_between(min(box.y, line.box.y), max(box.y, line.box.y), box.x)
                above = downwards and box.y < line.box.top - 0.3 * line.box.height
                return abs(box.y - line.box.y) / height + 3 * len(floors) + 2.5 * above

            line = min(lines, key=away)
            if away(line) < (
                9
                if wraps and not face.ruling.floors_between(min(box.y, line.box.y), max(box.y, line.box.y), box.x)
                else 2.9
                if table.named
                else 4
            ):
                line.cells.setdefault(heading, []).extend(row)
    for line in lines:
        for heading, cell in line.cells.items():
            whole = box_of(cell).grown(0.7 * height, 0.2 * height)
            cell += [
                t
                for t in columns[heading]
                if is_a_speck([t], face)
                and whole.holds(t.box.x, t.box.y)
                and t.box.height < 0.55 * height + 100 * bool(t.text)
            ]
    return [line for line in lines if line.cells]


def _levels(boxes: list[Box], face: Face) -> list[Box]:
    """Where the rows stand, given what stands in them."""
    levels: list[list[Box]] = []
    for box in sorted(boxes, key=lambda box: box.y):
        if levels:
            y = float(np.median([each.y for each in levels[-1]]))
            ruled_off = face.ruling.floors_between(y, box.y, box.x)
            taken = any(each.x_overlap(box) > 0 for each in levels[-1])
            size = max(face.height, float(np.median([each.height for each in (*levels[-1], box)])))
            if not ruled_off and box.y - y < (0.5 if taken else 0.85) * size:
                levels[-1].append(box)
                continue
        levels.append([box])
    return [
        around(level)._replace(
            top=float(np.median([b.top for b in level])), bottom=float(np.median([b.bottom for b in level]))
        )
        for level in levels
    ]


def _hangs(rows: list[list[Token]], lines: list[Line]) -> bool:
    """Whether wrapped text starts level with its row and runs down, as against being centred on it."""
    return bool(rows) and box_of(rows[0]).y > lines[0].box.top - 0.2 * lines[0].box.height
