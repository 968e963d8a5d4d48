"""What was expected and not found, and ink that was found and not explained. Both reach a person."""

import re
from itertools import pairwise

import numpy as np

from eiq.extract.fields.meaning.site_names import rns_on
from eiq.extract.fields.meaning.spelling import is_lettering
from eiq.extract.fields.scoring.assigning import Odds
from eiq.extract.fields.slots import Grid, Placement, Row, Slot, box_of, in_lines, on_one_line
from eiq.extract.geometry import Box, Pixels, around
from eiq.extract.readings import Stray
from eiq.extract.sheet import Mark, Token

_MOST_LOST = 0.3
"""Of a page's fields. With more not found, it fits its layout badly."""
_TRUST_IN_A_BAD_FIT = 0.9
_MOST_UNPLACED_NUMBERS, _MOST_LOOSE_LABELS = 4, 2
_MOST_UNREAD = 2
_A_MARGIN = 0.1
"""Of the page. A narrower strip along its edge is the scanner's lid."""
_COULD_OWN = 0.1
_CLOSE = 0.9
"""Of the writing's height."""
_USUAL = 0.7
"""What this share of a column's rows have, each is expected to have."""
# In heights of a capital, and squares of that.
_NEAR_A_STRAY = (4, 1.2)
_AN_ASIDE = 2.5
_FIRST_ROWS = 14
_LARGER_THAN_PRINT = 1.35
_LEAST_CRUMBS, _A_LOST_DIGIT = 0.09, 0.14
_OVER_THE_SPECKS = 5


def check_slots(page: Placement) -> None:
    crumbs = np.array(page.sheet.crumbs, np.float32).reshape(-1, 3)
    for row in page.rows:
        for slot in row.slots:
            if slot.ask.name and slot.takes_an_entry:
                _check_its_place(slot, row, crumbs, page)
    for grid in (grid for band in page.bands for grid in band.grids):
        rows = [row for row in page.rows if row.grid is grid and row.level and not row.added]
        for ask in (ask for ask in grid.columns if ask.name and not ask.optional):
            _check_for_a_slipped_row([slot for row in rows for slot in row.slots if slot.ask is ask])
            _check_a_column([slot for row in rows for slot in row.slots if slot.ask is ask])
    for row in page.rows:
        if row.grid and row.level:
            _check_a_row(row, page)
    _check_for_shared_writing(page)


def _room(slot: Slot, row: Row, page: Placement) -> Box:
    """Where a filer would write for it."""
    if slot.blank:
        return slot.blank._replace(top=slot.blank.top - 1.6 * page.height, bottom=slot.blank.bottom + 2)
    if row.grid:
        return slot.reach.grown(-4, -3)
    start = slot.print_box or slot.label or slot.reach._replace(right=slot.reach.left)
    return Box(
        start.right,
        start.top - 0.5 * page.height,
        min(slot.reach.right, start.right + 8 * page.height),
        start.bottom + 2,
    )


def _check_its_place(slot: Slot, row: Row, crumbs: Pixels, page: Placement) -> None:
    room = _room(slot, row, page)
    if any(cover.grown(8, 8).touches(around([room, slot.print_box or room])) for cover in page.sheet.covers):
        slot.doubt("hidden")
    if slot.entry:
        beside = box_of(slot.entry).grown(0.9 * page.height, -2)
        is_suspect = (
            _within(crumbs, beside)[:, 2].max(initial=0) > _A_LOST_DIGIT * page.height**2
            and slot.ask.kind != "signature"
        )
    else:
        # Specks and a tint's dots lie all about, and writing only where there is room for it.
        about = room.grown(4 * page.height, 2 * page.height)
        inside, all_about = _within(crumbs, room), _within(crumbs, about)[:, 2].sum()
        usual = (
            (all_about - inside[:, 2].sum())
            * room.width
            * room.height
            / (about.width * about.height - room.width * room.height + 1)
        )
        least = (_LEAST_CRUMBS if len(inside) > 2 else _A_LOST_DIGIT) * page.height**2
        is_suspect = inside[:, 2].sum() > least + _OVER_THE_SPECKS * min(usual, least * 4) and not slot.marks
    is_a_ring = any(room.holds(square.box.x, square.box.y) for square in page.sheet.squares) or any(
        mark.kind == "ring" and mark.box.touches(room) and _is_for(room, mark, page) for mark in page.sheet.marks
    )
    if (printed := slot.print_box) and not slot.struck and not slot.entry:
        on_the_print = _within(crumbs, printed.grown(0, 0.6 * page.height))
        is_suspect |= on_the_print[:, 2].max(initial=0) > _A_LOST_DIGIT * page.height**2
    if page.layout.is_printout and slot.label and slot.ask.printed == "value" and not (slot.printed or slot.entry):
        line = slot.label._replace(left=slot.label.right, right=slot.reach.right)
        is_suspect |= not row.grid and _within(crumbs, line)[:, 2].max(initial=0) > _A_LOST_DIGIT * page.height**2
    # A stamp that says nothing may be writing.
    is_suspect |= any(
        mark.kind == "stamp" and mark.box.touches(box_of(slot.entry).grown(page.height, 0) if slot.entry else room)
        for mark in page.sheet.marks
    )
    if is_suspect or (is_a_ring and not slot.entry and (slot.blank or row.grid)):
        slot.doubt("unexplained-ink")
    is_framed = len(page.ruling.floors(slot.reach.top, slot.reach.bottom + page.height, room.x))
    if (
        page.layout.is_printout
        and slot.ask.printed == "nothing"
        and not (row.grid or slot.entry or slot.marks or slot.blank or is_framed)
    ):
        slot.doubt("blank-not-seen")


def _is_for(room: Box, ring: Mark, page: Placement) -> bool:
    """No one draws a ring round nothing: what it holds was lost, or it is a zero."""
    if ring.box.y_overlap(room) > 0.8 * room.height:
        return True
    return room.holds(ring.box.x, ring.box.y) and not any(ring.box.holds(t.box.x, t.box.y) for t in page.tokens)


def _check_for_shared_writing(page: Placement) -> None:
    """One run of figures that went two ways, or writing on an empty field's blank that went to another field."""
    places = [(row, slot) for row in page.rows for slot in row.slots]
    owners = {token: (row, slot) for row, slot in places for token in slot.entry}
    written = [token for token in page.tokens if token.kind == "writing" and any(map(str.isalnum, token.text))]
    for left, right in (pair for line in in_lines(written) for pair in pairwise(line)):
        (row, slot), (its_row, other) = (owners.get(token, (None, None)) for token in (left, right))
        is_near = right.box.left - left.box.right < _CLOSE * right.box.height
        if (left.run == right.run or not other) and is_near and slot is not other and not is_lettering(right):
            is_the_next_cell = row is its_row and len(page.ruling.walls(left.box.x, right.box.x, left.box.y))
            for each in () if is_the_next_cell else filter(None, (slot, other)):
                each.doubt("which-field")
    for row, slot in places:
        if slot.blank and slot.ask.name and not slot.entry and not slot.sign:
            room = _room(slot, row, page)
            level = (token.box for token in written if token in owners and room.top <= token.box.y <= room.bottom)
            if any(room.x_overlap(box) > min(box.width, room.width) / 2 for box in level):
                slot.doubt("which-field")


def _within(crumbs: Pixels, box: Box) -> Pixels:
    return crumbs[((crumbs[:, :2] > box[:2]) & (crumbs[:, :2] < box[2:])).all(1)]


def _check_a_column(slots: list[Slot]) -> None:
    printed, blanks = (
        sum(map(bool, own)) / max(1, len(slots) - 1) for own in ([s.printed for s in slots], [s.blank for s in slots])
    )
    for slot in slots:
        is_marked = slot.entry or any(mark.kind != "tick" for mark in slot.marks)
        if (
            printed >= _USUAL
            and len(slots) > 2
            and not slot.printed
            and slot.ask.printed != "nothing"
            and slot.ask.kind not in ("text", "number_or_text")
        ):
            slot.struck = bool(is_marked)  # blotted out, or painted over
            if slot.entry or not is_marked:
                slot.doubt("pen-over-print" if slot.entry else "not-found")
        elif blanks >= _USUAL and len(slots) > 2 and not slot.blank and not slot.printed and not is_marked:
            slot.doubt("blank-not-seen")


def _check_for_a_slipped_row(slots: list[Slot]) -> None:
    """Where one cell has two lines of writing, the entries above or below it may each be a row out."""
    for index, slot in enumerate(slots):
        if len(in_lines(slot.entry)) > 1 and slot.ask.kind != "text":
            for way in (slots[index + 1 :], slots[:index][::-1]):
                for other in way[: next((at + 1 for at, each in enumerate(way) if not each.entry), 0)]:
                    other.doubt("which-field")


def _check_a_row(row: Row, page: Placement) -> None:
    fields = [slot for slot in row.slots if slot.ask.field]
    empty = [slot for slot in fields if not (slot.entry or slot.marks or slot.sign)]
    if row.added and len(empty) < len(fields):
        for slot in (slot for slot in empty if slot.ask.needed_in_added_rows):
            slot.doubt("not-found")
    # Small writing on a rule can vanish with it. A filer seldom leaves just one of a row's blanks empty.
    elif (
        page.layout.is_printout
        and len(empty) == 1 < len(fields) - 1
        and all(slot.ask.printed == "nothing" for slot in fields)
    ):
        empty[0].doubt("not-found")


def explain_the_rest(left: Odds, page: Placement) -> None:
    """What no field took counts against the fields that could own it."""
    _take_what_goes_with_a_value(page)
    unplaced = _unplaced_print(page)
    for thing in (*_loose_pen(page), *unplaced):
        _doubt_its_neighbours(thing, left.get(thing, {}), page)
    _doubt_for_loose_print(page)
    for grid in (grid for band in page.bands for grid in band.grids if page.layout.is_printout):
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
            room = _room(slot, row, page) if slot.blank or page.layout.is_printout else slot.reach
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
        is_figures = isinstance(thing, Token) and any(map(str.isdigit, thing.text))
        if own.touches(near) and not is_walled_off and (thing.kind == "writing" or (is_figures and not slot.entry)):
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


def judge_the_fit(page: Placement) -> None:
    """A page that fits its layout badly, or is cut short, says so and trusts its own fields less."""
    sheet = page.sheet
    slots = [slot for slot in page.slots if slot.ask.field]
    # A printout's section may start on one page and end on the next, so only a gap among its fields counts.
    between = [
        slot
        for row in page.rows
        for found in [[index for index, slot in enumerate(row.slots) if "not-found" not in slot.doubts]]
        for slot in (
            row.slots[found[0] : found[-1]]
            if found and page.layout.is_printout
            else row.slots * (not page.layout.is_printout)
        )
    ]
    if sum("not-found" in slot.doubts for slot in between) > _MOST_LOST * max(len(slots), 10):
        page.problems.append("Many of its fields were not found.")
    labels = {each for part in page.layout.parts if not part.every_page for ask in part.fields for each in ask.label}
    if (
        page.layout.is_printout
        and len(
            {
                hit.tokens
                for hit in page.hits
                if hit.wording in labels
                and hit.text.endswith(":")
                and hit.starts
                and not any(hit.box.touches(own.box) for own in page.own_print)
            }
        )
        > _MOST_LOOSE_LABELS
    ):
        page.problems.append("It has fields of a section whose heading was not found.")
    unread = sum("unexplained-ink" in slot.doubts and not slot.entry for slot in slots)
    if unread > max(_MOST_UNREAD, sum(bool(slot.entry) for slot in slots)):
        page.problems.append("Its writing is too faint to read.")
    shares = (sorted((cover.width / sheet.width, cover.height / sheet.height)) for cover in sheet.covers)
    if any(along > 0.8 and across > _A_MARGIN for across, along in shares):
        page.problems.append("Part of it was not scanned.")
    if any(_hides_a_row(blot, grid, page) for blot in sheet.blots for band in page.bands for grid in band.grids):
        page.problems.append("Some rows of its table are too dark to read.")
    page.problems += sheet.faults
    if len(rns_on(sheet)) > 1 and any(slot.ask.key == "rn" for slot in page.slots):
        page.problems.append("It names more than one site.")
    for slot in page.slots if page.problems else ():
        slot.placed *= _TRUST_IN_A_BAD_FIT


def _hides_a_row(blot: Box, grid: Grid, page: Placement) -> bool:
    """A scanner may turn a shaded row black."""
    if any(blot.holds(hit.box.x, hit.box.y) for hit in page.hits):
        return False  # it is a heading's bar
    end = max((row.level.bottom for row in page.rows if row.grid is grid and row.level), default=grid.top)
    is_in_line = grid.top < blot.y and blot.top < end + _AN_ASIDE * page.height
    return is_in_line and blot.height > page.height and blot.x_overlap(grid.box) > grid.box.width / 2
