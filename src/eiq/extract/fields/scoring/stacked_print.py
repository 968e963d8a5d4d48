"""One program printed a table, so a column's values stand in one line, each as far from its row's name as the next.

Such a stack settles at once which row each value is for, and which figures a typewriter added.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from eiq.extract.fields.scoring.plain_cases import Chances, likeliest
from eiq.extract.fields.slots import Grid, Placement, Row, Slot, box_of, boxes, on_one_line
from eiq.extract.geometry import Pixels
from eiq.extract.sheet import Token
from eiq.layouts.kinds import KINDS
from eiq.layouts.model import Ask

_IN_LINE, _IN_STEP, _NEXT_WORD, _NEXT_LINE = 0.5, 0.35, 1.2, 3
"""In heights of a capital."""
_MOST_ROWS = 0.6
_LEVEL = 0.3
"""Of the way from one row to the next."""
_CLEAR_COLUMN, _WANTED = 0.9, 0.25


@dataclass(eq=False)
class _Stack:
    words: list[Token]
    ways: dict[float, dict[int, Token]]
    """Each row's word, by how far under its row a word would lie. Between two rows, it could be either's."""


def settle_stacked_print(odds: Mapping[Token, Chances], page: Placement) -> dict[Token, Chances]:
    """New chances for the words that a stack accounts for, and for those that it displaces."""
    filled: dict[Slot, Token] = {}
    labelled = {slot for row in page.rows if not row.grid for slot in row.slots}
    free = {word: chances for word, chances in odds.items() if likeliest(chances) not in labelled}
    for grid, rows in page.printed_tables:
        if rows:
            filled |= (_printed_in if len(rows) > 1 else _printed_in_one)(grid, rows, free, page)
    settled: dict[Token, Chances] = {word: {slot: 1.0} for slot, word in filled.items()}
    for slot in filled:
        slot.in_step = True
    for word, chances in odds.items():
        if word not in settled and not filled.keys().isdisjoint(chances):
            settled[word] = _displaced(word, chances, filled, page)
    return settled


def _displaced(word: Token, chances: Chances, filled: Mapping[Slot, Token], page: Placement) -> Chances:
    """A cell that has its print takes only the rest of that line."""
    kept: Chances = {slot: chance for slot, chance in chances.items() if slot and slot not in filled}
    first = likeliest(chances)
    for slot, own in filled.items() if first else ():
        is_near = word.run == own.run or -word.box.x_overlap(own.box) < _NEXT_WORD * page.height
        if first and slot.ask is first.ask and is_near and on_one_line(word.box, own.box):
            kept[slot] = sum(chances.get(each, 0.0) for each in filled if each.ask is slot.ask)
            break
    return {None: 1 - sum(kept.values()), **kept}


def _printed_in(grid: Grid, rows: list[Row], odds: Mapping[Token, Chances], page: Placement) -> dict[Slot, Token]:
    levels = np.array([row.level.y for row in rows if row.level])
    area = grid.box.grown(2 * page.height, 0)
    words = [word for word in odds if area.holds(word.box.x, word.box.y) and any(map(str.isalnum, word.text))]
    cells = {slot: index for index, row in enumerate(rows) for slot in row.slots}
    stacks = list(_stacks(words, levels, page.height))
    figures = [stack for stack in stacks if 2 * sum(word.is_a_figure for word in stack.words) > len(stack.words)]
    columns = _by_votes(stacks, cells, odds) | _one_to_each_span(figures, grid, rows, odds)
    lacking = [ask for ask in grid.columns if _prints_a_number(ask) and ask.field and ask not in columns]
    if (lacking and not set(figures) <= set(columns.values())) or len(set(columns.values())) < len(columns):
        return {}  # the columns themselves may have slipped
    columns = {ask: stack for ask, stack in columns.items() if ask.kind != "text" and ask.printed != "nothing"}
    found = {ask: _each_rows_word(stack, columns.values(), levels, page) for ask, stack in columns.items()}
    return {slot: found[slot.ask][row] for slot, row in cells.items() if row in found.get(slot.ask, ())}


def _printed_in_one(grid: Grid, rows: list[Row], odds: Mapping[Token, Chances], page: Placement) -> dict[Slot, Token]:
    """A lone row's figures are each a stack."""
    (row,) = rows
    assert row.level
    line = row.level.grown(page.sheet.width, _NEXT_LINE * page.height)
    words = (word for word in odds if word.is_a_figure and word.box.touches(line) and word.box.y > grid.top)
    columns = _one_to_each_span([_Stack([word], {}) for word in words], grid, rows, odds)
    return {slot: columns[slot.ask].words[0] for slot in row.slots if slot.ask in columns}


def _prints_a_number(ask: Ask) -> bool:
    return KINDS[ask.kind].numeric and ask.printed != "nothing"


def _one_to_each_span(
    figures: list[_Stack], grid: Grid, rows: list[Row], odds: Mapping[Token, Chances]
) -> dict[Ask, _Stack]:
    """Where each column of numbers holds just one stack, and wants no other words, no other way is possible."""
    inside = {
        ask: [stack for stack in figures if left < box_of(stack.words).x < right]
        for ask, (left, right) in zip(grid.columns, grid.spans, strict=True)
        if _prints_a_number(ask)
    }
    stacked = {word for own in inside.values() for stack in own for word in stack.words}
    others = [chances for word, chances in odds.items() if word not in stacked and any(map(str.isalnum, word.text))]
    for ask, own in inside.items():
        cells = [slot for row in rows for slot in row.slots if slot.ask is ask]
        if len(own) != 1 or sum(each.get(slot, 0) for each in others for slot in cells) > _WANTED * len(cells):
            return {}
    return {ask: own[0] for ask, own in inside.items()}


def _stacks(words: list[Token], levels: Pixels, height: float) -> Iterator[_Stack]:
    """Words that start, end or are centred in one line, with one for most of the rows."""
    left, top, right, bottom = boxes(word.box for word in words).T
    edges, drops = np.stack([left, right, (left + right) / 2]), (top + bottom)[:, None] / 2 - levels
    in_line = np.abs(edges[:, :, None] - edges[:, None]) < _IN_LINE * height
    least, pitch = max(2, _MOST_ROWS * len(levels)), float(np.median(np.diff(levels)))

    def at(drop: float, members: Pixels) -> dict[int, Token]:
        pairs = np.argwhere(np.abs(drops[members] - drop) < _IN_STEP * height).tolist()
        return {row: words[members[own]] for own, row in pairs}

    while words and (counts := in_line.sum(2)).max() >= least:
        members = np.flatnonzero(in_line[np.unravel_index(counts.argmax(), counts.shape)])
        near = drops[members][np.abs(drops[members]) < pitch]
        support = (np.abs(near[:, None] - near) < _IN_STEP * height / 2).sum(1)
        drop = float(near[support.argmax()]) if len(near) else 0
        ways = {own: at(own, members) for own in (drop, drop - float(np.sign(drop)) * pitch)}
        if len(ways[drop]) >= least:
            members = np.array([own for own in members if any(words[own] in way.values() for way in ways.values())])
            yield _Stack([words[own] for own in members], ways)
        in_line[:, :, members] = False


def _by_votes(stacks: list[_Stack], cells: Collection[Slot], odds: Mapping[Token, Chances]) -> dict[Ask, _Stack]:
    """A stack's words share one column, so their chances are pooled."""
    claims: dict[Ask, list[tuple[float, _Stack]]] = defaultdict(list)
    for stack in stacks:
        votes: dict[Ask, float] = defaultdict(float)
        for slot, chance in (each for word in stack.words for each in odds[word].items()):
            if slot and slot in cells:
                votes[slot.ask] += chance
        for ask, own in votes.items():
            if own > max(_CLEAR_COLUMN * sum(votes.values()), _WANTED * len(stack.words)):
                claims[ask].append((own, stack))
    ranked = {ask: sorted(own, key=lambda claim: -claim[0]) for ask, own in claims.items()}
    return {ask: own[0][1] for ask, own in ranked.items() if len(own) == 1 or own[0][0] > 2 * own[1][0]}


def _each_rows_word(stack: _Stack, stacks: Collection[_Stack], levels: Pixels, page: Placement) -> dict[int, Token]:
    """Every row has a value, so the table's ends say which way is right. If they cannot, nothing is settled."""
    drop = min(stack.ways, key=abs)
    if abs(drop) < _LEVEL * np.median(np.diff(levels)) and len(stack.ways[drop]) == max(map(len, stack.ways.values())):
        return stack.ways[drop]

    def cells_filled(way: float) -> int:
        ways = (each for other in stacks for each in other.ways.items())
        return sum(len(found) for own, found in ways if abs(own - way) < 2 * _IN_STEP * page.height)

    best, *others = sorted(stack.ways, key=cells_filled, reverse=True)
    return stack.ways[best] if all(cells_filled(best) > cells_filled(other) for other in others) else {}
