"""Gives a page's print and blanks to their slots, and then the filer's entries and marks.

A small network scores all the pairs of a page together, so that each choice sees what the others have made of the slot,
the column and the table. Every thing ends with a probability for each of its candidates, and for none of them.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from statistics import median
from typing import Literal

import numpy as np

from eiq.extract.fields.scoring.anchors import as_last_year
from eiq.extract.fields.scoring.crowding import uncrowded
from eiq.extract.fields.scoring.features import CANDIDATES, Pairs, Thing, describe, offset_name, offset_of
from eiq.extract.fields.scoring.plain_cases import (
    Chances,
    alone_in_their_cells,
    lacking_this_blank,
    likeliest,
    on_its_blank,
    settled,
    within_its_rules,
    without_skipped_rows,
)
from eiq.extract.fields.scoring.stacked_blanks import settle_stacked_blanks
from eiq.extract.fields.scoring.stacked_print import settle_stacked_print
from eiq.extract.fields.slots import Context, Placement, Row, Slot, box_of
from eiq.extract.geometry import Box, Pixels
from eiq.extract.sheet import STRUCK, Token

Stage = Literal["printed", "entered"]
Place = tuple[Row, Slot]
Scorer = Callable[[Stage, Pairs, Sequence[Thing], Sequence[Place]], Pixels]
"""Gives the probabilities. The things and places are for a scorer that knows the truth."""
Odds = dict[Thing, Chances]

_CLEAR = 0.995
_A_RUNNER_UP = 0.01
_NOBODYS = 0.75
"""Writing is left to no field only at this chance or more: a doubtful value is quicker to review than a stray."""
_A_STRIKE = 0.25
"""The share of the print that is struck."""


def assign_print(page: Placement, context: Context, scorer: Scorer) -> None:
    words = [token for token in page.free if token.kind == "print"] if page.layout.is_printout else []
    full_width = 0.97 * _width_of_the_print(page)
    lines = [line for line in page.ruling.levels if line.width < full_width]
    odds = _odds("printed", [*words, *lines], page, context, scorer)
    odds.update(as_last_year({word: odds[word] for word in words}, page, context).items())
    for word, cell in alone_in_their_cells({word: odds[word] for word in words}, page):
        odds[word] = {cell: 1.0}
    odds.update(settle_stacked_print({word: odds[word] for word in words}, page).items())
    blanks: dict[Slot, float] = {}
    for thing, chances in odds.items():
        if isinstance(thing, Token):
            chances = _without(chances, lambda slot: slot.ask.printed == "nothing")
            if owner := _give(chances):
                owner.printed.append(thing)
                page.taken.add(thing)
        elif isinstance(thing, Box):
            owner = likeliest(chances) or lacking_this_blank(thing, chances, page)
            if owner and chances[owner] > blanks.get(owner, 0):
                owner.blank, blanks[owner] = thing, chances[owner]
    settle_stacked_blanks(page)
    for slot in page.slots:
        slot.struck = _is_struck(slot, page)


def assign_entries(page: Placement, context: Context, scorer: Scorer) -> Odds:
    """Gives the odds of what no slot took."""
    marks = [
        mark
        for mark in page.sheet.marks
        if mark.kind in ("dash", "scribble", "tick", "ditto") and mark not in page.taken
    ]
    tokens = [
        token for token in page.free if not any(cover.holds(token.box.x, token.box.y) for cover in page.sheet.covers)
    ]
    left = {}
    for thing, chances in _odds("entered", [*tokens, *marks], page, context, scorer).items():
        assert not isinstance(thing, Box)
        # A tick changes no value, whoever it is for, and nor does a speck that was read as punctuation.
        matters = any(map(str.isalnum, thing.text)) if isinstance(thing, Token) else thing.kind != "tick"
        first, *others = sorted(chances, key=lambda slot: -chances[slot])
        if matters:
            _give(chances)
        if first is None and thing.kind == "writing" and chances[None] < _NOBODYS:
            first, *others = *others, None
        if first:
            page.taken.add(thing)
            (first.entry if isinstance(thing, Token) else first.marks).append(thing)  # type: ignore[arg-type]
        else:
            left[thing] = chances
        second = others[0] if others and chances[others[0]] > _A_RUNNER_UP else first
        if second and isinstance(thing, Token):
            second.rivals.append(thing)
    for slot in (slot for row in page.rows if row.grid and not row.added for slot in row.slots):
        # A printed row names itself in print, so no typewriter put that there.
        if page.layout.is_printout and slot.ask.key and not slot.printed and all(e.kind == "print" for e in slot.entry):
            slot.printed, slot.entry = slot.entry, []
    return left  # type: ignore[return-value]


def _width_of_the_print(page: Placement) -> float:
    return max((line.width for line in page.ruling.levels if line.width > 0.6 * page.sheet.width), default=np.inf) + 1


def _odds(stage: Stage, things: list[Thing], page: Placement, context: Context, scorer: Scorer) -> Odds:
    places = [(row, slot) for row in page.rows for slot in row.slots if slot.takes_an_entry]
    if not things or not places:
        return {thing: {None: 1.0} for thing in things}
    pairs = describe(things, places, page, context, stage == "entered")
    odds: Odds = {}
    for thing, indexes, chances in zip(
        things, pairs.slots.tolist(), scorer(stage, pairs, things, places).tolist(), strict=True
    ):
        own: Chances = defaultdict(float, {None: chances[CANDIDATES]})
        for index, chance in zip(indexes, chances, strict=False):
            own[places[index][1]] += chance
        if isinstance(thing, Token):
            candidates = [places[at] for at in indexes]
            if not page.layout.is_printout:
                own = without_skipped_rows(thing.box, own, candidates)
            elif stage == "entered":
                own = on_its_blank(thing.box, within_its_rules(thing.box, own, candidates, page), page)
            own = settled(thing.box, own, candidates, page) if thing.exact else own
        odds[thing] = own
    cells = {slot for row, slot in places if row.grid and slot.ask.kind != "text"}
    words: list[Thing] = [each for each in things if isinstance(each, Token) and any(map(str.isalnum, each.text))]
    for alike in (words, [each for each in things if isinstance(each, Box)]):
        odds |= uncrowded({thing: odds[thing] for thing in alike}, cells)
    return odds


def _without(chances: Chances, is_barred: Callable[[Slot], bool]) -> Chances:
    kept: Chances = {slot: chance for slot, chance in chances.items() if slot and not is_barred(slot)}
    return {None: 1 - sum(kept.values()), **kept}


def _give(chances: Chances) -> Slot | None:
    """The likeliest owner. Each candidate is then only as surely placed as it is right about this thing."""
    owner = likeliest(chances)
    for slot, chance in chances.items():
        if slot:
            slot.placed = min(slot.placed, chance if slot is owner else 1 - chance)
    return owner


def _is_struck(slot: Slot, page: Placement) -> bool:
    """The end of a strike on a neighbour does not count."""
    states = "".join(token.pen or " " * len(token.text) for token in slot.printed)
    if not (printed := slot.print_box):
        return False
    if STRUCK not in states:
        scribbles = (mark.box for mark in page.sheet.marks if mark.kind == "scribble" and mark.box.touches(printed))
        return any(box.x_overlap(printed) > _A_STRIKE * printed.width for box in scribbles)
    strikes = (mark.box for mark in page.sheet.marks if mark.kind in ("strike", "stroke") and mark.box.touches(printed))
    is_its_own = any(strike.x_overlap(printed) > 0.4 * strike.width for strike in strikes)
    return is_its_own or states.count(STRUCK) > max(1, _A_STRIKE * len(states)) or set(states) == {STRUCK}


def clear_offsets(page: Placement) -> dict[str, tuple[float, float]]:
    """Where print, blanks and entries lie in the slots that are beyond doubt. A blank form shares none of that."""
    seen = defaultdict(list)
    for row in page.rows if page.layout.is_printout else ():
        for slot in (slot for slot in row.slots if slot.placed > _CLEAR and slot.takes_an_entry):
            if slot.entry:
                seen[offset_name(row, slot, "entry")].append(offset_of(slot, box_of(slot.entry), True))
            for box, sort in ((slot.print_box, "print"), (slot.blank, "line")) if row.grid else ():
                if box:
                    seen[offset_name(row, slot, sort)].append(offset_of(slot, box, False))
    return {name: usual(own) for name, own in seen.items()}


def usual(offsets: list[tuple[float, float]]) -> tuple[float, float]:
    return round(median(across for across, _ in offsets), 1), round(median(down for _, down in offsets), 1)
