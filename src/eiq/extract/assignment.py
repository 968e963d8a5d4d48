"""Gives each mark to the field that it was made for. What fits no field is left over."""

from collections.abc import Sequence

import numpy as np

from eiq.extract.geometry import Box, around
from eiq.extract.pen import is_flat, within
from eiq.extract.sheet import Mark, Sheet, Word
from eiq.extract.slots import Slot

_TOO_FAR = 1.5
_CLOSE_CALL = 0.15
_STRUCK_ADVANTAGE = 0.3
_RUNNING_ON, _RUNNING_OVER = 0.35, 0.8
_TEXT_KINDS = ("text", "email", "signature")


def typed_into_blanks(slots: Sequence[Slot], taken: set[Word], marks: list[Mark], sheet: Sheet) -> list[Word]:
    """Print that stands on a field's blank is the filer's. Gives back the print that is left unexplained."""
    owned = taken | {word for slot in slots for word in slot.words}
    blanks = [s for s in slots if s.spec.field and s.sites and (s.blank or s.spec.printed == "nothing")]
    unplaced = []
    for word in (word for line in sheet.lines for word in line.words if word not in owned):
        slot = next((slot for slot in blanks if slot.box.holds(word.box.x, word.box.y)), None)
        if slot and (any(map(str.isalnum, word.text)) or word.box.height > 1.1 * sheet.text_height):
            slot.marks.append(Mark(word.box, "typed", word=word))
        elif _may_be_an_entry(word, sheet) or any(
            mark.layer == "writing" and _side_by_side(mark.box, word.box, sheet) for mark in marks
        ):
            marks.append(Mark(word.box, "typed", word=word))
        else:
            unplaced.append(word)
    return unplaced


def _may_be_an_entry(word: Word, sheet: Sheet) -> bool:
    """Scanned print that no label claims, and that stands by itself with digits or in another size."""
    if word.frames is None or sum(map(str.isalnum, word.text)) < 2:
        return False
    if word.text.endswith(")") and "(" not in word.text:  # the end of a note that ran over its line
        return False
    line = next(line for line in sheet.lines if word in line.words)
    odd_size = word.box.height > 1.55 * sheet.text_height and word.sureness < 0.9
    return len(line.words) <= 3 and (odd_size or any(map(str.isdigit, word.text)))


def _side_by_side(one: Box, other: Box, sheet: Sheet) -> bool:
    return one.x_overlap(other) > -0.5 * sheet.hand_height and one.y_overlap(other) > 0.6 * min(
        one.height, other.height
    )


def assign(marks: Sequence[Mark], slots: Sequence[Slot], sheet: Sheet) -> list[Mark]:
    """Adds marks to their slots, and gives back the others."""
    placed = [(slot, site) for slot in slots for site in slot.sites]
    if not placed:
        return list(marks)
    sites = np.array([(*site.box, site.cost - _STRUCK_ADVANTAGE * slot.struck) for slot, site in placed])
    left_over = []
    marks = [part for mark in marks for part in _parted_between_fields(mark, slots, sheet)]
    previous: list[tuple[Mark, Slot]] = []
    for mark in sorted(marks, key=lambda mark: (mark.layer == "ring", mark.layer == "strike", mark.box.left)):
        if mark.layer == "ring":
            left_over += [] if _circles_a_field(mark, slots) else [mark]
            continue
        costs: dict[Slot, float] = {}
        all_costs = _costs(mark.box, sites, sheet)
        for index in np.flatnonzero(all_costs < _TOO_FAR):
            slot = placed[index][0]
            costs[slot] = min(costs.get(slot, _TOO_FAR), float(all_costs[index]))
        for earlier, slot in previous:
            if _runs_on(earlier, mark, slot, sheet):
                within_span = slot.span is None or mark.box.left < slot.span.right - 0.3 * sheet.hand_height
                costs[slot] = min(costs.get(slot, _TOO_FAR), _RUNNING_ON if within_span else _RUNNING_OVER)
        ranked = sorted(costs, key=lambda slot: costs[slot] + (0 if slot.spec.field else 0.3))
        if not ranked or not ranked[0].is_read:
            left_over.append(mark)
            continue
        best = ranked[0]
        best.marks.append(mark)
        previous.append((mark, best))
        if mark.layer != "strike" and best.spec.kind not in ("signature", "tick"):
            _note_doubts(mark, best, [s for s in ranked[1:] if s.spec.field], costs, sheet)
    for slot in slots:
        _sort_out(slot, sheet)
    return left_over


def _costs(box: Box, sites: np.ndarray, sheet: Sheet) -> np.ndarray:
    left, top, right, bottom, cost = sites.T
    start = box.left + min(box.width / 2, sheet.hand_height)
    aside = np.maximum(0, np.maximum(left - start, start - right))
    off_level = np.maximum(0, np.maximum(top - box.y, box.y - bottom))
    outside = 1 - np.clip(np.minimum(right, box.right) - np.maximum(left, box.left), 0, None) / max(box.width, 1)
    return np.asarray(cost + (0.6 * aside + off_level) / sheet.text_height + 0.35 * outside)


def _runs_on(earlier: Mark, mark: Mark, slot: Slot, sheet: Sheet) -> bool:
    widest = (1.6 if slot.spec.kind in _TEXT_KINDS else 0.8) * sheet.hand_height
    level = earlier.box.y_overlap(mark.box) > 0.4 * min(earlier.box.height, mark.box.height)
    return level and -earlier.box.width < mark.box.left - earlier.box.right < widest


def _note_doubts(mark: Mark, best: Slot, rivals: list[Slot], costs: dict[Slot, float], sheet: Sheet) -> None:
    for rival in rivals:
        if costs[rival] - costs[best] < _CLOSE_CALL:
            best.doubts.append("which-field")
            rival.doubts.append("which-field")
    if (costs[best] > 1 or best.precedes_a_lost_label) and "which-field" not in best.doubts:
        best.doubts.append("which-field")
    if mark.word and mark.word.frames is not None and not best.box.touches(mark.box):
        best.doubts.append("which-field")  # off the blank, it may be the form's own print
    printed = best.print_box
    before_the_blank = best.spec.printed == "last_year" and best.blank and mark.box.right < best.blank.left
    in_the_prints_place = before_the_blank or (printed and printed.holds(mark.box.x, mark.box.y))
    if in_the_prints_place and mark.layer == "writing" and not best.struck:
        best.doubts.append("pen-over-print")


def _parted_between_fields(mark: Mark, slots: Sequence[Slot], sheet: Sheet) -> list[Mark]:
    """Two values in cells side by side may stand so close that they were gathered as one."""
    box, hand = mark.box, sheet.hand_height
    if mark.layer != "writing" or mark.mask is None or box.width < 2.5 * hand:
        return [mark]
    spans = (
        (slot.span or slot.box.grown(0, 2), slot) for slot in slots if slot.spec.field and (slot.span or slot.blank)
    )
    level = [(span, slot) for span, slot in spans if span.top - 0.3 * hand < box.y < span.bottom]
    start = next((pair for pair in level if pair[0].left - 0.5 * hand < box.left < pair[0].right - 0.8 * hand), None)
    if not start:
        return [mark]
    own_span, first = start
    for span, slot in sorted(level, key=lambda pair: pair[0].left):
        # Words often run a little way past their blank.
        reach = 0.5 * span.width if first.spec.kind in _TEXT_KINDS else min(1.3 * hand, 0.6 * span.width)
        if slot is first or box.right - span.left <= reach or box.left >= span.left - 0.8 * hand:
            continue
        if span.left - own_span.right > hand:  # a label stands between them
            continue
        if first.spec.kind in _TEXT_KINDS and (first.span or first.spec.kind == "signature"):
            continue
        inked = np.flatnonzero(mark.mask.any(0))
        gaps = np.diff(inked) * (np.abs(box.left + inked[:-1] - span.left) < 0.9 * hand)
        cut = box.left + inked[gaps.argmax()] + 1 if gaps.max() > 1 else span.left
        first.doubts.append("which-field")
        slot.doubts.append("which-field")
        left, right = within(mark, box._replace(right=cut)), within(mark, box._replace(left=cut))
        return [*filter(None, [left]), *(_parted_between_fields(right, slots, sheet) if right else ())]
    return [mark]


def _circles_a_field(ring: Mark, slots: Sequence[Slot]) -> bool:
    """A ring draws the eye to what is written. Round print alone, it asks a question."""
    near = ring.box.grown(8, 8)
    for slot in slots:
        if any(near.touches(mark.box) for mark in slot.marks if mark.layer != "strike"):
            written = around(mark.box for mark in slot.marks)
            if ring.box.width < 0.6 * written.width and ring.box.height > 0.6 * written.height > ring.box.width / 3:
                slot.doubts.append("unclear-mark")  # too small to go round it: perhaps a 0
            return True
    for slot in slots:
        if slot.spec.field and (printed := slot.print_box) and near.holds(printed.x, printed.y):
            slot.doubts.append("circled")
            return True
    return False


def _sort_out(slot: Slot, sheet: Sheet) -> None:
    """Leaves only what is to be read in the slot's marks: dashes and false starts become flags."""
    if slot.spec.kind in ("signature", "tick"):
        return
    hand = sheet.hand_height
    slot.marks = [mark for mark in slot.marks if not _is_the_blank(mark, slot)]
    cancelling = [mark for mark in slot.marks if mark.layer == "strike"]
    written = [mark for mark in slot.marks if mark.layer != "strike"]
    if slot.lacks_separator and written:
        written = _without_separator(written, slot, hand)
    scribbles = [mark for mark in cancelling if not is_flat(mark.box, hand) and mark.area > 4 * hand]
    written = [mark for mark in written if not any(_mostly_within(mark.box, s.box) for s in scribbles)]
    if all(_is_dash(mark, hand) for mark in written):
        slot.dash = slot.dash or bool(written) or len(cancelling) > len(scribbles)
        slot.doubts += ["scribble"] if scribbles else []
        slot.marks = []
        return
    whole, slot.dash = around(mark.box for mark in written), False
    for mark in cancelling:
        if mark in scribbles:
            slot.false_start = True
            # A scribble that touches the value may have been one of its digits.
            if whole.x_overlap(mark.box) > -0.08 * hand and whole.y_overlap(mark.box) > 0.4 * hand:
                slot.doubts.append("scribble")
        elif whole.grown(0.3 * hand, 0).holds(mark.box.x, mark.box.y):
            written.append(mark)
            slot.doubts += ["scribble"] if mark.box.width > max(1.3 * hand, 0.6 * whole.width) else []
        elif mark.box.width > hand and not slot.struck:
            slot.doubts.append("unclear-mark")
    slot.marks = written


def _without_separator(written: list[Mark], slot: Slot, hand: float) -> list[Mark]:
    """The stroke that parts last year's figure from the blank was not found in print. It must not pass for a 1."""
    first, *rest = sorted(written, key=lambda mark: mark.box.left)
    if first.mask is None:
        return written
    if not slot.blank or first.box.left < slot.blank.left - 0.9 * hand:
        slot.doubts.append("unclear-mark")
    elif first.box.left < slot.blank.left - 5:
        return [*filter(None, [within(first, first.box._replace(left=slot.blank.left - 2))]), *rest]
    return written


def _is_the_blank(mark: Mark, slot: Slot) -> bool:
    """A piece of the printed rule that was taken for pen: dead level, and in line with the rest or as long."""
    if mark.mask is None or mark.word or np.count_nonzero(mark.mask.any(1)) > 4:
        return False
    if slot.blank:
        return abs(mark.box.y - slot.blank.y) <= 2.5
    return (
        slot.span is not None and abs(mark.box.right - slot.span.right) < 16 and mark.box.width > 0.4 * slot.span.width
    )


def _is_dash(mark: Mark, hand: float) -> bool:
    return set(mark.word.text) <= set("-_") if mark.word else is_flat(mark.box, hand)


def _mostly_within(box: Box, other: Box) -> bool:
    return max(0, box.x_overlap(other)) * max(0, box.y_overlap(other)) > 0.75 * box.width * box.height
