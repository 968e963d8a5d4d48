"""Finds words that mean something wherever they are written, such as DEACTIVATED and its date."""

import re

from rapidfuzz import fuzz

from eiq.extract.geometry import around
from eiq.extract.pen import cut_out, runs, within
from eiq.extract.placement import Placement
from eiq.extract.recognition.decoding import likeliest_path, plain_text
from eiq.extract.recognition.recognisers import Recognisers
from eiq.extract.sheet import Mark, Sheet
from eiq.extract.slots import Row, Slot
from eiq.layouts.schema import Note, Section, Value

_FAINTLY_ALIKE = 45
_ALIKE = 72
_CLEAR = 85


def take_notes(placement: Placement, marks: list[Mark], sheet: Sheet, recognisers: Recognisers) -> list[Row]:
    """Removes the marks that it uses from `marks`. A note may also be typed or stamped, and so look like print."""
    words = (word for line in sheet.lines for word in line.words if word not in placement.taken)
    stamped = [Mark(word.box, "typed", word=word) for word in words]
    left = list(stamped)
    notes = ((section, note) for section in placement.form.running for note in section.notes)
    rows = [_take(*each, marks, sheet, recognisers) or _take(*each, left, sheet, recognisers) for each in notes]
    placement.taken.update(mark.word for mark in stamped if mark.word and mark not in left)
    return [row for row in rows if row]


def _take(section: Section, note: Note, marks: list[Mark], sheet: Sheet, recognisers: Recognisers) -> Row | None:
    hand = sheet.hand_height
    for run in runs((mark for mark in marks if mark.layer in ("writing", "typed")), 1.6 * hand):
        box = around(mark.box for mark in run)
        if not run[0].word and box.width < 0.4 * len(note.says) * hand:
            continue
        text, places = _read(run, sheet, recognisers)
        match = fuzz.partial_ratio_alignment(note.says.upper(), text.upper())
        if not match or len(text) < 0.7 * len(note.says):
            continue
        score = match.score
        if _FAINTLY_ALIKE <= score < _CLEAR and not run[0].word:
            second = plain_text(recognisers.second.frames(cut_out(run, sheet)))
            score = max(score, fuzz.partial_ratio(note.says.upper(), second.upper()))
        if score < (_CLEAR if run[0].word else _ALIKE):
            continue
        marks[:] = [mark for mark in marks if mark not in run]
        slot = Slot(Value(field=note.field), box, given=note.says, doubts=[] if score >= _CLEAR else ["unclear-mark"])
        row = Row(section, section.record, section.identified_by, slots=[slot], added=True)
        if note.followed_by:
            after = Slot(note.followed_by, box)
            end = max(match.dest_end, text.find(" ", match.dest_end - 2))
            if digit := re.compile(r"\d").search(text, end):
                after.marks = _from((places[digit.start() - 1] + places[digit.start()]) / 2, run)
            else:
                after.marks = [
                    m for m in marks if m.layer != "strike" and box.grown(4 * hand, 1.2 * hand).touches(m.box)
                ]
                marks[:] = [mark for mark in marks if mark not in after.marks]
            after.doubts = [] if after.marks else ["not-found"]
            row.slots.append(after)
        return row
    return None


def _read(run: list[Mark], sheet: Sheet, recognisers: Recognisers) -> tuple[str, list[float]]:
    """The text, and where each of its characters lies across the page."""
    words = [mark.word for mark in run if mark.word]
    if len(words) == len(run):
        return " ".join(word.text for word in words), [x for word in words for x in word.edges]
    crop = cut_out(run, sheet)
    text, at = likeliest_path(recognisers.hand.frames(crop))
    return text, (min(mark.box.left for mark in run) + recognisers.hand.x_of(at, crop)).tolist()


def _from(x: float, run: list[Mark]) -> list[Mark]:
    kept = []
    for mark in run:
        slack = 0.6 * mark.box.height
        if mark.box.left > x - slack:
            kept.append(mark)
        elif not mark.word and mark.box.right > x + slack and (part := within(mark, mark.box._replace(left=x))):
            kept.append(part)
    return kept
