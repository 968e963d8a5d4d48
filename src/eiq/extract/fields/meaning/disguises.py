"""Pen that passed for the form's own ink, or the other way round, and is given away by what is around it."""

import re
from collections import Counter
from statistics import median

from eiq.extract.fields.slots import Placement, Slot, box_of, in_lines
from eiq.extract.geometry import Box
from eiq.extract.sheet import STRUCK, Mark, Token
from eiq.layouts.kinds import KINDS

_WIDER = 1.2
_A_HABIT = 0.6
_A_DIGIT = 0.8
"""In heights of the writing."""
_A_BLOT = 0.65
"""Of a word's width."""
_LEAST_ALIKE, _FEW_LINES = 3, 5
# In heights of a capital.
_OFF_THE_BLANK, _AT_THE_WALL = (0.25, 1.5), 0.6
_SHORTEST_DASH, _AS_AN_ENTRY = 1.5, 2
_TALLER, _AN_OVERHANG = 1.2, 0.08
"""Than the page's other printed figures; and in squares of a capital's height."""


def unmask(page: Placement) -> None:
    if all(token.exact for token in page.tokens):
        return
    for slot in page.slots:
        _dash_as_a_rule(slot, page)
        _one_as_a_wall(slot, page)
    _figures_as_print(page)
    _blots_as_strikes(page)
    for grid, rows in page.printed_tables:
        _last_digits_as_other_ink([slot for row in rows for slot in row.slots if slot.entry], page)
        _dashes_where_no_blanks_are([slot for row in rows for slot in row.slots if slot.ask.field], page)
        for ask in (ask for ask in grid.columns if ask.field):
            _dashes_as_blanks([slot for row in rows for slot in row.slots if slot.ask is ask], page)
    columns: dict[object, list[Slot]] = {}
    for row in (row for row in page.rows if row.grid):
        for slot in (slot for slot in row.slots if slot.ask.field and len(slot.printed) == 1):
            text = slot.printed[0].text
            if len(text) == 1 and text not in "1I" and not slot.printed[0].exact:
                columns.setdefault((row.part, slot.ask, text.isdigit() or text), []).append(slot)
    for slots in columns.values():
        _strikes_as_print(slots)


def _dashes_as_blanks(column: list[Slot], page: Placement) -> None:
    """A program prints a blank in all of a column's cells or in none. So a lone one was drawn."""
    lined = [slot for slot in column if slot.blank]
    for slot in lined if len(lined) * _LEAST_ALIKE < len(column) else ():
        if slot.blank and slot.blank.width < 0.7 * slot.reach.width and not (slot.entry or slot.marks):
            slot.marks.append(Mark("dash", slot.blank))
    halfway_up = {slot: line for slot in column if (line := _halfway_up_the_print(slot, page))}
    for slot, line in halfway_up.items() if len(halfway_up) * 2 <= len(column) else ():
        if not (slot.entry or slot.marks or slot.struck):
            slot.marks.append(Mark("dash", line))


def _dashes_where_no_blanks_are(cells: list[Slot], page: Placement) -> None:
    """In a table that has next to no short lines, each was drawn. It stands from its print as the entries do."""
    printed = {slot: box for slot in cells if (box := slot.print_box)}
    drop = median([box_of(slot.entry).y - box.y for slot, box in printed.items() if slot.entry] or [page.height])
    owners: dict[Slot, Box] = {}
    for line in (line for line in page.ruling.levels if line.width > _SHORTEST_DASH * page.height):
        away = {
            slot: abs(line.y - box.y - drop)
            for slot, box in printed.items()
            if slot.reach.left < line.x < slot.reach.right and line.width < slot.reach.width
        }
        if min(away.values(), default=page.sheet.height) < _AS_AN_ENTRY * page.height and line.y > cells[0].reach.top:
            owners[min(away, key=away.__getitem__)] = line
    for slot, line in owners.items() if len(owners) * _FEW_LINES <= len(printed) else ():
        if not (slot.entry or slot.marks or slot.struck):
            slot.marks.append(Mark("dash", line))


def _halfway_up_the_print(slot: Slot, page: Placement) -> Box | None:
    """A line in the cell, beside the print and too high for its blank."""
    if not (printed := slot.print_box):
        return None
    middle = printed.grown(0, -0.2 * printed.height)
    own = (line for line in page.ruling.levels if slot.reach.holds(line.x, line.y) and line.x_overlap(printed) <= 0)
    return next((line for line in own if middle.top < line.y < middle.bottom and line.width > 1.5 * page.height), None)


def _figures_as_print(page: Placement) -> None:
    """A figure that is written over a printed one merges with it, but sticks out of the line."""
    figures = [
        (slot, word)
        for slot in page.slots
        for word in slot.printed
        if slot.ask.field and not word.exact and _is_a_figure(word, slot)
    ]
    usual = median(word.box.height for _, word in figures) if len(figures) >= _LEAST_ALIKE else page.height
    for slot, word in ((slot, word) for slot, word in figures if not (slot.entry or slot.struck)):
        near = word.box.grown(0, 0.45 * page.height)
        overhang = max((area for x, y, area in page.sheet.crumbs if near.holds(x, y)), default=0)
        if word.box.height > _TALLER * max(usual, page.height) or overhang > _AN_OVERHANG * page.height**2:
            slot.doubt("pen-over-print")


def _is_a_figure(word: Token, slot: Slot) -> bool:
    """What is written over a figure is read as anything at all, so the field's kind has a say too."""
    is_misread = KINDS[slot.ask.kind].numeric and len(word.text) > 2 and not set(word.text) & set(",/()|")
    return word.text[0].isdigit() and (is_misread or not word.text.strip("0123456789.Oo"))


def _blots_as_strikes(page: Placement) -> None:
    """Heavy print runs together, and the joins pass for bits of a strike: on words that no filer would strike, too."""
    strikes = [mark.box for mark in page.sheet.marks if mark.kind in ("strike", "stroke")]

    def is_blotted(word: Token) -> bool:
        own = [strike for strike in strikes if strike.touches(word.box)]
        is_inside = all(word.box.grown(3, 3).holds(*corner) for strike in own for corner in (strike[:2], strike[2:]))
        return is_inside and 0 < sum(strike.width for strike in own) < _A_BLOT * word.box.width

    blotted = {word for word in page.tokens if STRUCK in word.pen and len(word.text) > 3 and is_blotted(word)}
    values = {word for slot in page.slots if slot.ask.field or slot.entry for word in slot.printed}
    is_heavy = len(blotted - values) >= _LEAST_ALIKE
    for slot in (slot for slot in page.slots if is_heavy or not slot.ask.field):
        if not slot.entry and (touched := [word for word in slot.printed if STRUCK in word.pen]):
            slot.struck &= not blotted.issuperset(touched)


def _strikes_as_print(alike: list[Slot]) -> None:
    """A strike on one character makes it wider than its like in the column."""
    widths = [slot.printed[0].box.width for slot in alike]
    for slot, width in zip(alike, widths, strict=True) if len(alike) >= _LEAST_ALIKE else ():
        slot.struck |= width > _WIDER * median(widths) + 1


def _dash_as_a_rule(slot: Slot, page: Placement) -> None:
    """Of two lines at one blank, a much shorter one that lies over the other was drawn."""
    if not (blank := slot.blank) or slot.entry or slot.marks or not page.layout.is_printout:
        return
    near, far = (each * page.height for each in _OFF_THE_BLANK)
    for line in page.ruling.levels:
        upper, lower = (line, blank) if line.y < blank.y else (blank, line)
        is_within = lower.left < upper.left and upper.right < lower.right and upper.width < 0.8 * lower.width
        if near < lower.y - upper.y < far and is_within and lower.width < min(slot.reach.width, page.sheet.width / 2):
            slot.marks.append(Mark("dash", upper))
            return


def _last_digits_as_other_ink(slots: list[Slot], page: Placement) -> None:
    """A filer gives a table's figures to as many places. One that stops short, at other ink, may go on in that."""
    written = {slot: "".join(token.text for line in in_lines(slot.entry) for token in line) for slot in slots}
    written = {slot: text.replace("/", "1") for slot, text in written.items()}
    places = {slot: len(found[1]) for slot, text in written.items() if (found := re.fullmatch(r"\d*[.,](\d+)", text))}
    usual, count = max(Counter(places.values()).items(), key=lambda each: each[1], default=(0, 0))
    if count < max(_LEAST_ALIKE, _A_HABIT * len(places)):
        return
    for slot in (slot for slot, own in places.items() if own == usual - 1 and not slot.entry[-1].exact):
        box = box_of(slot.entry)
        after = Box(box.right, box.top, box.right + _A_DIGIT * box.height, box.bottom).grown(0, -0.3 * box.height)
        others = [each.box for each in page.tokens if each not in slot.entry] + [each.box for each in page.sheet.marks]
        is_crowded = any(other.touches(after) and other.right < after.right + box.width for other in others)
        if is_crowded or len(page.ruling.walls(after.left, after.right, after.y)):
            slot.doubt("odd-places")


def _one_as_a_wall(slot: Slot, page: Placement) -> None:
    """A figure that starts with its point, right at a wall, may have had a 1 on that wall."""
    if slot.entry and min(slot.entry, key=lambda token: token.box.left).text.startswith("."):
        box = box_of(slot.entry)
        if len(page.ruling.walls(box.left - _AT_THE_WALL * page.height, box.left + 2, box.y)):
            slot.doubt("unexplained-ink")
