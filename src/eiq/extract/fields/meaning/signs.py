"""Marks that are no value: words such as "same", ditto marks, and lines that run over several fields."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np
from rapidfuzz import fuzz

from eiq.extract.fields.meaning.spelling import is_lettering, texts_of
from eiq.extract.fields.scoring.features import stroke_ends
from eiq.extract.fields.slots import Placement, Row, Slot, box_of, in_lines
from eiq.extract.geometry import Box, around
from eiq.extract.readings import Sign, SignCode
from eiq.extract.sheet import Mark, Token
from eiq.layouts.kinds import KINDS

_SAME = ("SAME", "NOCHANGE", "UNCHANGED", "SAMEASLASTYEAR", "NOCHG")
_ELSEWHERE = ("SEEATTACHED", "SEEATTCH", "SEEATTACHMENT", "ATTACHED", "SEELETTER", "SEENOTE", "SEEBACK")
_ALIKE, _ALIKE_AMONG_FIGURES = 85, 72
# In heights of a capital.
_ARROW_REACH = 3
_ACROSS_FIELDS = (6, 2.5)
_SMALLER, _AS_SMALL = 0.7, 0.8
_USUAL_HAND = 1.5
"""In heights of a printed capital."""
_LEAST_LETTERS = 6
_MIDWAY = 0.3
"""Of the way from one blank to the next."""
_FEW = 0.5
"""Entries a row. With no more, a remark may stand for all of the table's."""
_SLIPPED = 3
"""Entries of one table that are torn the same way between two places."""


def read_remarks(page: Placement) -> None:
    """Words across a printed table are no entries, and nor is the date that ends them."""
    for _, rows in page.printed_tables:
        slots = [slot for row in rows for slot in row.slots]
        if not any(slot.printed for slot in slots if slot.ask.field):
            continue
        owners = {token: slot for slot in slots for token in slot.entry}
        body = around(slot.reach for slot in slots)
        loose = (token for token in page.free if token.kind != "print" and body.holds(token.box.x, token.box.y))
        for words in _remarks([*owners, *loose], owners, page):
            for slot in {owners[token] for token in words if token in owners}:
                slot.entry = [token for token in slot.entry if token not in words]
            is_elsewhere = any(
                fuzz.partial_ratio(_ELSEWHERE[0][:7], text.upper().replace(" ", "")) > _ALIKE_AMONG_FIGURES
                for text in texts_of(words)
            )
            figures = [slot for slot in slots if KINDS[slot.ask.kind].numeric and slot.ask.printed == "value"]
            entered = sum(bool(slot.entry) for slot in slots if KINDS[slot.ask.kind].numeric)
            is_for_all = entered <= _FEW * len(rows)
            touched = [slot for slot in figures if (is_for_all and not slot.entry) or slot.reach.touches(box_of(words))]
            page.taken.difference_update(words)
            page.taken.update(words if touched else ())
            _set(touched, "see-attached" if is_elsewhere else "remark", box_of(words), page)


def _remarks(tokens: list[Token], owners: dict[Token, Slot], page: Placement) -> Iterator[list[Token]]:
    """Runs that start with words, and reach past the cell that they start in."""
    for line in in_lines(tokens):
        runs = [line[:1]]
        for before, token in pairwise(line):
            runs += [[]] * (token.box.left - before.box.right > 1.2 * max(before.box.height, token.box.height))
            runs[-1] = [*runs[-1], token]
        for run in runs:
            slot, box = owners.get(run[0]), box_of(run)
            letters = max(sum(map(str.isalpha, text)) for text in texts_of(run))
            is_in_its_cell = slot and (
                slot.reach.right + 2 * page.height > box.right
                or (slot.ask.kind in ("text", "number_or_text") and slot.ask.field)
            )
            if letters >= _LEAST_LETTERS and is_lettering(run[0]) and not is_in_its_cell and not _says_same(run):
                yield run


def _says_same(run: list[Token]) -> bool:
    return any(
        fuzz.partial_ratio(each, text.upper().replace(" ", "")) > _ALIKE for each in _SAME[:3] for text in texts_of(run)
    )


def read_sayings(page: Placement) -> None:
    if page.layout.is_printout:
        _read_dittos_as_elevens(page)
    for slot in page.slots:
        kinds = {mark.kind for mark in slot.marks}
        if "ditto" in kinds and not slot.entry:
            _set([slot], "ditto", box_of(slot.marks), page)
        elif slot.entry and slot.ask.kind != "signature" and not slot.ask.key:
            _read_saying(slot, page)


def _read_dittos_as_elevens(page: Placement) -> None:
    """Two bare strokes are a ditto mark if they are much smaller than the writing, or as small as another one."""
    slots = [slot for row in page.rows if not row.added for slot in row.slots if slot.ask.field]
    written = [slot for slot in slots if slot.entry and all(token.kind == "writing" for token in slot.entry)]
    strokes = [
        slot for slot in written if any(re.fullmatch("[1Il/|]( ?[1Il/|])?", each) for each in texts_of(slot.entry))
    ]
    heights = [box_of(slot.entry).height for slot in written if slot not in strokes]
    dittos = [mark.box.height for slot in slots for mark in slot.marks if mark.kind == "ditto"]
    tallest = max(_SMALLER * np.median(heights or [_USUAL_HAND * page.height]), np.median(dittos or [0]) / _AS_SMALL)
    for slot in (
        slot for slot in strokes if (box := box_of(slot.entry)).height < tallest and 2 * box.width > box.height
    ):
        slot.marks.append(Mark("ditto", box_of(slot.entry)))
        slot.entry = []


def _read_saying(slot: Slot, page: Placement) -> None:
    entry, wants_words = slot.entry, len(KINDS[slot.ask.kind].alphabet) > 40 and slot.ask.kind != "number_or_text"
    texts = {text.upper().replace(" ", "") for text in texts_of(sorted(entry, key=lambda token: token.box.left))}
    if sum(map(str.isdigit, min(texts, key=lambda text: sum(map(str.isdigit, text))))) > 1:
        return

    def says(sayings: tuple[str, ...]) -> bool:
        letters = (re.sub("[^A-Z]", "", text) for text in texts)
        return max(fuzz.ratio(own, each) for own in letters for each in sayings) >= (
            _ALIKE if wants_words else _ALIKE_AMONG_FIGURES
        )

    def spells(pattern: str) -> bool:
        return any(re.fullmatch(pattern, text.strip(".,")) for text in texts)

    code: SignCode | None = None
    if says(_SAME) or (spells("N/C") or (spells("N[I1|.]?[C(]") and not wants_words)):
        stands = slot.ask.printed == "value" and slot.printed and not slot.struck
        code = None if stands else "same-as-what"
    elif spells("N/A|NA|NIA|N1A|N\\.A") and (slot.ask.kind not in ("identifier", "account")):
        code = "not-applicable"
    elif says(_ELSEWHERE):
        code = "see-attached"
    elif spells("\"|''|〃"):
        code = "ditto"
    else:
        return
    slot.entry = []
    if code == "not-applicable" and not page.layout.is_printout and all(token.exact for token in entry):
        return  # typed on screen in a blank that has no value to replace
    if code:
        _set([slot], code, box_of(entry), page)


def read_lines(page: Placement) -> None:
    """Takes each stroke that is an arrow, and each that puts fields in doubt. Others are left as strays."""
    for mark in page.sheet.marks:
        if mark.kind == "stroke" and _is_an_arrow(mark, page):
            page.taken.add(mark)
        elif mark.kind in ("stroke", "strike") and (found := _crossed(mark, page)):
            _set(*found, mark.box, page)
            page.taken.add(mark)


def _is_an_arrow(mark: Mark, page: Placement) -> bool:
    reach, ends = _ARROW_REACH * page.height, stroke_ends(mark)
    return any(
        box_of(slot.entry).grown(reach, reach).holds(*near) and own.grown(reach, reach).holds(*far)
        for slot in page.slots
        if slot.entry and slot.reach.y_overlap(mark.box) > -reach
        for own in filter(None, (slot.print_box, slot.blank))
        if not own.grown(0, page.height).touches(box_of(slot.entry))
        for near, far in (ends, ends[::-1])
    )


def _place_of(slot: Slot, page: Placement) -> Box:
    """Its print and the room for writing; with neither, its stretch."""
    room = slot.blank and slot.blank._replace(top=slot.blank.top - 1.3 * page.height)
    return around(own) if (own := [box for box in (slot.print_box, room) if box]) else slot.reach


def _crossed(mark: Mark, page: Placement) -> tuple[list[Slot], SignCode] | None:
    box, height = mark.box, page.height
    rows = [row for row in page.rows if row.grid and row.level and not row.replaced]
    if mark.kind == "strike" or box.height < _ACROSS_FIELDS[1] * height:
        struck = [row for row in rows if _is_struck_through(row, box)]
        return ([slot for row in struck for slot in row.slots], "row-struck") if struck else None
    if box.width > _ACROSS_FIELDS[0] * height:
        slots = [
            slot
            for row in rows
            if row.level and row.level.grown(0, height).y_overlap(box) > 0 and row.grid and row.grid.box.touches(box)
            for slot in row.slots
        ]
        slots += [
            slot
            for row in page.rows
            if not row.grid and not row.part.every_page
            for slot in row.slots
            if slot.takes_an_entry and _place_of(slot, page).touches(box)
        ]
        return (slots, "crossed-out") if slots else None
    points = np.array(mark.path)

    def is_on_it(slot: Slot, row: Row) -> bool:
        place = _place_of(slot, page)
        cell = place._replace(left=slot.reach.left, right=slot.reach.right) if slot.blank else slot.reach
        left, top, right, bottom = around([place, cell]) if row.grid else place
        return bool(((points > (left, top)) & (points < (right, bottom))).all(1).sum() > 0)

    slots = [slot for row in page.rows for slot in row.slots if slot.takes_an_entry and is_on_it(slot, row)]
    return (slots, "wavy-line") if slots else None


def _is_struck_through(row: Row, line: Box) -> bool:
    """One line on the row's name and on a value. Struck rows that new ones replace are no doubt."""
    touched = [
        slot
        for slot in row.slots
        if (own := slot.print_box) and own.touches(line) and own.x_overlap(line) > 0.5 * own.width
    ]
    is_named = any(slot.ask.key for slot in touched) or (row.item and row.level and row.level.touches(line))
    return bool(is_named) and any(slot.ask.field for slot in touched)


def note_slips(page: Placement) -> None:
    """Figures of a table that sit between two columns, or two rows, are one question."""
    for grid in page.grids:
        slots = [slot for row in page.rows if row.grid is grid for slot in row.slots]
        torn = [slot for slot in slots if set(slot.rivals) != set(slot.entry) and slot.placed < 0.9 and not slot.sign]
        moved = {token for slot in torn for token in slot.rivals if token not in slot.entry and token in page.taken}
        if len({token.run for token in moved}) >= _SLIPPED:
            _set(torn, "between-places", box_of(moved), page)
        else:
            _note_figures_off_their_blanks([row for row in page.rows if row.grid is grid and not row.added], page)


def _note_figures_off_their_blanks(rows: list[Row], page: Placement) -> None:
    """The scorer takes them for the nearer row's, however little nearer it is."""
    adrift: list[tuple[Slot, Slot]] = []
    for upper, lower in pairwise(rows):
        for high, low in zip(upper.slots, lower.slots, strict=False):
            if not (high.blank and low.blank) or len(
                page.ruling.floors(high.blank.y + 4, low.blank.y - 4, low.blank.x)
            ):
                continue
            for slot, other in ((high, low), (low, high)):
                own = box_of(slot.entry) if slot.entry and not slot.struck else None
                along = own and (own.bottom - high.blank.y) / max(1, low.blank.y - high.blank.y)
                if own and along and _MIDWAY < along < 1 - _MIDWAY and own.x_overlap(low.blank) > 0.5 * own.width:
                    adrift.append((slot, other))
    if len(adrift) >= max(_SLIPPED, sum(bool(slot.entry) for row in rows for slot in row.slots) / 2):
        for slot, _ in adrift:
            slot.rivals = []
        for slot, other in adrift:
            other.rivals = slot.entry
        entries = box_of(token for slot, _ in adrift for token in slot.entry)
        _set((slot for pair in adrift for slot in pair), "between-places", entries, page)


def mark_replaced(page: Placement) -> None:
    """Struck rows with nothing written for them go, if new rows were written in the same table."""
    for band in page.bands:
        rows = [row for row in band.rows if row.grid and row.level and row.grid.table.added_rows == "replace"]
        added = [row.level for row in rows if row.added and row.level and any(slot.entry for slot in row.slots)]
        for row in (row for row in rows if added and not row.added and not any(slot.entry for slot in row.slots)):
            is_beside = any(row.level and level.y_overlap(row.level) > 0 for level in added)
            row.replaced = any(slot.struck and (slot.ask.key or is_beside) for slot in row.slots)


def _set(slots: Iterable[Slot], code: SignCode, box: Box, page: Placement) -> None:
    for slot in slots:
        slot.sign = slot.sign or Sign(code=code, box=page.sheet.on_page(box))
