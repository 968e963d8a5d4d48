"""Checks each slot's place against the raw ink, and against the rest of its row and column."""

from itertools import pairwise

import numpy as np

from eiq.extract.fields.meaning.spelling import is_lettering
from eiq.extract.fields.slots import Placement, Row, Slot, box_of, in_lines
from eiq.extract.geometry import Box, Pixels, around
from eiq.extract.sheet import Mark

_CLOSE = 0.9
"""Of the writing's height."""
_USUAL = 0.7
"""What this share of a column's rows have, each is expected to have."""
_LEAST_CRUMBS, _A_LOST_DIGIT = 0.09, 0.14
"""In squares of a capital's height."""
_OVER_THE_SPECKS = 5


def check_slots(page: Placement) -> None:
    crumbs = np.array(page.sheet.crumbs, np.float32).reshape(-1, 3)
    for row in page.rows:
        for slot in row.slots:
            if slot.ask.name and slot.takes_an_entry:
                _check_its_place(slot, row, crumbs, page)
    for grid in page.grids:
        rows = page.printed_rows(grid)
        for ask in (ask for ask in grid.columns if ask.name and not ask.optional):
            _check_for_a_slipped_row([slot for row in rows for slot in row.slots if slot.ask is ask])
            _check_a_column([slot for row in rows for slot in row.slots if slot.ask is ask])
    for row in page.rows:
        if row.grid and row.level:
            _check_a_row(row, page)
    _check_for_shared_writing(page)


def room_of(slot: Slot, row: Row, page: Placement) -> Box:
    """Where a filer would write for it."""
    if slot.blank:
        return slot.blank._replace(top=slot.blank.top - 1.6 * page.height, bottom=slot.blank.bottom + 2)
    if row.grid:
        is_ruled = len(page.ruling.floors(slot.reach.top - 3, slot.reach.bottom + 3, slot.reach.x))
        return slot.reach.grown(-4, -3 if is_ruled else 1)
    start = slot.print_box or slot.label or slot.reach._replace(right=slot.reach.left)
    return Box(
        start.right,
        start.top - 0.5 * page.height,
        min(slot.reach.right, start.right + 8 * page.height),
        start.bottom + 2,
    )


def _check_its_place(slot: Slot, row: Row, crumbs: Pixels, page: Placement) -> None:
    room = room_of(slot, row, page)
    if any(cover.grown(8, 8).touches(around([room, slot.print_box or room])) for cover in page.sheet.covers):
        slot.doubt("hidden")
    if page.layout.is_printout and slot.ask.printed == "value" and not slot.entry:
        line = slot.label._replace(left=slot.label.right, right=room.right) if slot.label and not row.grid else room
        if any(map((slot.print_box or line).touches, page.sheet.stamped)) and not any(t.exact for t in slot.printed):
            slot.doubt("stamped-over")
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
            room = room_of(slot, row, page)
            level = (token.box for token in written if token in owners and _stands_in(room, token.box))
            if any(room.x_overlap(box) > min(box.width, room.width) / 2 for box in level):
                slot.doubt("which-field")
        elif row.grid and slot.ask.field and not slot.entry and not slot.sign and (printed := slot.print_box):
            beside = (token.box for other in row.slots for token in other.entry if token.kind == "writing")
            if any(printed.x_overlap(box) > printed.width / 2 > page.height for box in beside):
                slot.doubt("which-field")


def _stands_in(room: Box, writing: Box) -> bool:
    """Large writing has only its foot there."""
    return room.top <= writing.y <= room.bottom or room.y < writing.bottom <= room.bottom


def _within(crumbs: Pixels, box: Box) -> Pixels:
    level = crumbs[(box.top < crumbs[:, 1]) & (crumbs[:, 1] < box.bottom)]
    return level[(box.left < level[:, 0]) & (level[:, 0] < box.right)]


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
