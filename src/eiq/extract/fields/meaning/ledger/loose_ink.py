"""Ink that no field took. It counts against the fields that could own it, and is shown as a stray."""

import re

from eiq.extract.fields.meaning.ledger.places import room_of
from eiq.extract.fields.meaning.spelling import is_lettering
from eiq.extract.fields.scoring.assigning import Odds
from eiq.extract.fields.slots import Placement, Slot, box_of, in_lines, on_one_line
from eiq.extract.geometry import Box, around
from eiq.extract.readings import Stray
from eiq.extract.sheet import Mark, Token

_MOST_UNPLACED_NUMBERS = 4
_COULD_OWN = 0.1
# In heights of a capital.
_NEAR_A_STRAY = (4, 1.2)
_AN_ASIDE = 2.5
_FIRST_ROWS = 14
_LARGER_THAN_PRINT = 1.35


def explain_the_rest(left: Odds, page: Placement) -> None:
    """What no field took counts against the fields that could own it."""
    _take_what_goes_with_a_value(page)
    unplaced = _unplaced_print(page)
    for thing in (*_loose_pen(page), *unplaced):
        _doubt_its_neighbours(thing, left.get(thing, {}), page)
    _doubt_for_loose_print(page)
    for grid, _ in page.printed_tables:
        # Beside a table that was read, headings and figures in pen are a note in the margin, and are strays.
        is_read = any(row.grid and row.grid.table is grid.table for row in page.rows)
        loose = (token for token in page.free if token.kind == "print" or not is_read)
        figures = (token for token in loose if re.fullmatch(r"\d*\.\d+", token.text))
        under = grid.box._replace(bottom=min(grid.bottom, grid.top + _FIRST_ROWS * page.height))
        if all(row.grid is not grid for row in page.rows) and any(under.holds(t.box.x, t.box.y) for t in figures):
            page.problems.append("It has a table whose rows were not found.")
    # Beside a row, they are a column that the layout lacks.
    levels = [row.level for row in page.rows if row.level]
    decimals = (token for token in _loose_figures(page) if "." in token.text)
    apart = [each for each in {*unplaced, *decimals} if not any(on_one_line(level, each.box) for level in levels)]
    if page.layout.is_printout and sum(len(token.text) > 3 for token in apart) > _MOST_UNPLACED_NUMBERS:
        page.problems.append("It has printed numbers that fit no field.")


def _doubt_for_loose_print(page: Placement) -> None:
    """Print that stands where an entry would, or runs on from one, may have been typed there."""
    loose = [token for token in page.free if token.kind == "print" and any(map(str.isalnum, token.text))]
    hints = {token.run for token in loose if token.text.startswith("(")}
    loose = [token for token in loose if token.run not in hints and not page.layout.letter]
    for row in page.rows if loose else ():
        for slot in (slot for slot in row.slots if slot.ask.name and slot.takes_an_entry):
            runs = {token.run for token in slot.entry if token.kind == "print"}
            room = room_of(slot, row, page) if slot.blank or page.layout.is_printout else slot.reach
            is_empty = not slot.entry and (slot.blank or not slot.printed)
            if any(token.run in runs or (is_empty and _is_in(room, token, slot, page)) for token in loose):
                slot.doubt("which-field")


def _is_in(room: Box, token: Token, slot: Slot, page: Placement) -> bool:
    box, start = token.box, slot.blank or slot.label or slot.reach
    return (
        room.holds(box.x, box.y)
        and token.run != slot.label_run
        and not page.ruling.is_walled_off(start.x, box.x, box.y)
    )


def strays(page: Placement) -> list[Stray]:
    runs = _gathered([*_loose_pen(page), *(() if page.layout.is_printout else _unplaced_print(page))], page)
    found = [Stray(text=_said(run), box=page.sheet.on_page(box_of(run))) for run in runs]
    return found + [Stray(text=each.text, box=page.sheet.on_page(each.box)) for each in page.sheet.comments]


def _loose_pen(page: Placement) -> list[Token | Mark]:
    tokens = [token for token in page.free if _is_the_filers(token, page) and not _is_a_speck(token, page)]
    return [*tokens, *(mark for mark in page.sheet.marks if mark not in page.taken and _is_worth_a_look(mark, page))]


def _is_the_filers(token: Token, page: Placement) -> bool:
    """Neat capitals pass for print, but are larger than any that a section has."""
    if token.kind != "print":
        return True
    is_large = token.text.isupper() and token.text.isalpha() and token.box.height > _LARGER_THAN_PRINT * page.height
    in_a_section = any(band.heading and band.heading.box.bottom < token.box.top for band in page.bands)
    return is_large and in_a_section and page.layout.is_printout and not token.exact


def _said(run: list[Token | Mark]) -> str:
    return " ".join(token.text for line in in_lines(each for each in run if isinstance(each, Token)) for token in line)


def _take_what_goes_with_a_value(page: Placement) -> None:
    """Its ring, its strike, and the unit or initials that follow it."""
    for slot in page.slots:
        for own in filter(None, (box_of(slot.entry) if slot.entry else None, slot.print_box)):
            near = own.grown(0.5 * page.height, 0.5 * page.height)
            touching = [mark for mark in page.sheet.marks if mark.box.touches(near) and mark not in page.taken]
            page.taken.update(mark for mark in touching if mark.kind == "ring" and slot.entry)
            # Too flat to hold anything, it is the end of the strike.
            page.taken.update(mark for mark in touching if slot.struck and mark.box.height < 0.5 * page.height)
            page.taken.update(
                mark
                for mark in touching
                if mark.kind in ("strike", "scribble", "dash") and (slot.struck or mark.kind == "strike")
            )
            if not slot.entry and (
                rings := [mark for mark in touching if mark.kind == "ring" and mark.box.holds(own.x, own.y)]
            ):
                page.taken.update(rings)
                slot.doubt("circled")
        if slot.entry and slot.ask.kind not in ("text", "email"):
            own = box_of(slot.entry)
            after = Box(own.right - page.height, own.top, own.right + _AN_ASIDE * page.height, own.bottom)
            firsts = [
                token
                for token in page.free
                if token.kind == "writing" and token.box.touches(after) and is_lettering(token)
            ]
            for first in firsts:
                page.taken.update(
                    token for token in page.free if token.run == first.run and token.box.x > first.box.left
                )


def _is_a_speck(token: Token, page: Placement) -> bool:
    return not token.exact and max(token.box.width, token.box.height) < 0.9 * page.height


def _is_worth_a_look(mark: Mark, page: Placement) -> bool:
    """A tick says that something was checked. A crumb of pen is left to the second witness."""
    return mark.kind != "tick" and max(mark.box.width, mark.box.height) > 1.5 * page.height


def _unplaced_print(page: Placement) -> list[Token]:
    """Figures among the fields that belong to none. Words are the form's own, unless a label was lost."""
    labels = [box for slot in page.slots if (box := slot.label or slot.unit)]
    if not labels or page.layout.letter:
        return []
    rows = [row.level for row in page.rows if row.level and page.layout.is_printout]
    body = around([*labels, *rows]).grown(page.sheet.width, 2 * page.height)
    return [token for token in _loose_figures(page) if body.holds(token.box.x, token.box.y)]


def _loose_figures(page: Placement) -> list[Token]:
    lettered = {token.run for token in page.tokens if sum(map(str.isalpha, token.text)) > 2}
    own = (token for token in page.free if token.kind == "print")
    return [token for token in own if token.run not in lettered and token.is_a_figure]


def _doubt_its_neighbours(thing: Token | Mark, chances: dict[Slot | None, float], page: Placement) -> None:
    """The scorer may be sure that it is nobody's only because it has never seen such a page."""
    near = thing.box.grown(*(each * page.height for each in _NEAR_A_STRAY))
    total = sum(chance for slot, chance in chances.items() if slot)
    for slot, chance in chances.items():
        if not slot or not slot.ask.field or chance <= _COULD_OWN * total:
            continue
        own = (
            around(filter(None, (slot.print_box, slot.blank, slot.label and slot.reach)))
            if slot.label or slot.blank
            else slot.reach
        )
        is_walled_off = len(
            page.ruling.walls(min(own.right, thing.box.x) - 4, max(own.left, thing.box.x) + 4, thing.box.y)
        )
        is_a_value = any(map(str.isdigit, thing.text)) if isinstance(thing, Token) else thing.kind == "dash"
        if own.touches(near) and not is_walled_off and (thing.kind == "writing" or (is_a_value and not slot.entry)):
            slot.doubt("which-field")


def _gathered(things: list[Token | Mark], page: Placement) -> list[list[Token | Mark]]:
    """One remark is one question, however many words and lines it has."""
    runs: list[list[Token | Mark]] = []
    for thing in sorted(things, key=lambda thing: thing.box.left):
        near = thing.box.grown(2 * max(page.height, min(thing.box.height, 3 * page.height)), page.height)
        cover = next((cover for cover in page.sheet.covers if cover.holds(near.x, near.y)), near)
        touching = [run for run in runs if any(each.box.touches(cover) for each in run)]
        runs = [run for run in runs if run not in touching] + [[*(each for run in touching for each in run), thing]]
    return sorted(runs, key=lambda run: box_of(run).y)
