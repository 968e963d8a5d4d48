"""Reads what a slot holds: its print, and what the filer wrote or typed."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from eiq.errors import InstallationError
from eiq.extract.geometry import Box, around
from eiq.extract.ink.darkness import Pixels
from eiq.extract.lost_points import with_a_lost_point
from eiq.extract.pen import cut_out, is_flat, runs
from eiq.extract.print_lines import lost_space
from eiq.extract.readings import Candidate, Cell, PenDoubt, Reading
from eiq.extract.recognition.decoding import SPACE, Frames, candidates, plain_text
from eiq.extract.recognition.recognisers import Recognisers
from eiq.extract.recognition.tesseract import line_frames
from eiq.extract.sheet import Mark, Sheet, Word
from eiq.extract.slots import Slot
from eiq.layouts.kinds import KINDS, Kind

_SURE_OF_PRINT = 0.98
_A_REAL_RIVAL = 0.1
_WORDY_KINDS = ("text", "email", "identifier", "account", "phone", "zip", "date", "number_or_text")


def read_cell(slot: Slot, sheet: Sheet, recognisers: Recognisers) -> Cell:
    spec, kind = slot.spec, KINDS[slot.spec.kind]
    doubts = list(slot.doubts)
    printed = written = None
    if slot.given is not None:
        given = _known(slot.given, slot.box, sheet)
        printed, written = (given, None) if kind.name == "yes_no" else (None, given)
    elif kind.name == "signature":
        written = _signature(slot, doubts, sheet)
    else:
        # A second opinion is wasted on print that decides nothing.
        matters = (
            spec.printed == "value" and spec.key not in ("name", "cas", "page") and not (slot.struck and slot.marks)
        )
        printed = read_words(slot.words, kind, sheet, recognisers if matters else None) if slot.words else None
        written = _written(slot.marks, kind, doubts, sheet, recognisers) if slot.marks else None
    boxes = [word.box for word in slot.words] + [mark.box for mark in slot.marks]
    return Cell(
        name=spec.field or spec.key or "",
        kind=kind.name,
        box=sheet.on_page(around(boxes) if boxes else slot.box),
        codes=spec.codes,
        print_is=spec.printed,
        at_most=spec.at_most,
        printed=printed,
        written=written,
        struck=slot.struck,
        obscured=any(word.box.touches(mark.box) and not mark.word for word in slot.words for mark in slot.marks),
        dash=slot.dash,
        false_start=slot.false_start,
        doubts=list(dict.fromkeys(doubts)),
    )


def read_words(words: Sequence[Word], kind: Kind, sheet: Sheet, recognisers: Recognisers | None) -> Reading:
    box, text = around(word.box for word in words), " ".join(word.text for word in words)
    parts = [word.frames for word in words if word.frames is not None]
    if len(parts) < len(words):
        # A space between digits parts two values; it must not be read as one longer value.
        value = None if kind.name not in _WORDY_KINDS and re.search(r"\d\s+\d", text) else kind.parse(text)
        exact = [] if value is None else [Candidate(value=value, probability=1)]
        return Reading(text=text, candidates=exact, box=sheet.on_page(box), exact=True)
    readers = [np.concatenate([frames for part in parts for frames in (SPACE, part)][1:])]
    found = ranked(readers, kind)
    if recognisers and box.height < 2 * sheet.text_height and (not found or found[0].probability < _SURE_OF_PRINT):
        found = _with_other_opinions(readers[0], sheet.print_ink[box.grown(1, 0).slices], kind, recognisers)
    if (
        kind.name == "identifier"
        and len(words) == 1
        and (at := lost_space(words[0], sheet.print_ink, sheet.text_height))
    ):
        spaced = {text.upper(): f"{text[:at]} {text[at:]}".upper()}
        found = [each.model_copy(update={"value": spaced.get(each.value, each.value)}) for each in found]
    return Reading(text=text, candidates=in_own_case(found, text), box=sheet.on_page(box))


def _with_other_opinions(own: Frames, crop: Pixels, kind: Kind, recognisers: Recognisers) -> list[Candidate]:
    """For doubtful print. Tesseract takes half as long for a line as we do for a page, so it only breaks ties."""
    readers = [own, recognisers.second.frames(crop)]
    found = ranked(readers, kind)
    if len(found) > 1 and found[1].probability > _A_REAL_RIVAL:
        with suppress(InstallationError):  # there is no wheel of it for every system
            return ranked([*readers, line_frames(crop)], kind)
    return found


def text_of(marks: Sequence[Mark], sheet: Sheet, recognisers: Recognisers) -> str:
    """A quick reading of marks that belong to no field."""
    if all(mark.word for mark in marks):
        return " ".join(mark.word.text for mark in marks if mark.word)
    return plain_text(recognisers.hand.frames(cut_out(marks, sheet))) if marks[0].layer == "writing" else ""


def _known(value: str, box: Box, sheet: Sheet) -> Reading:
    return Reading(text=value, candidates=[Candidate(value=value, probability=1)], box=sheet.on_page(box))


def _signature(slot: Slot, doubts: list[PenDoubt], sheet: Sheet) -> Reading | None:
    if "not-found" in doubts:
        return None
    if not slot.marks:
        return _known("N", slot.box, sheet)
    box, hand = around(mark.box for mark in slot.marks), sheet.hand_height
    if all(is_flat(mark.box, hand) and not mark.word for mark in slot.marks):
        doubts.append("unclear-mark")
        return _known("N", box, sheet)
    # Initials, a cross or "N/A" are this short, and a name that was typed on paper is no signature.
    if box.width < 3 * hand or all(mark.word and mark.word.frames is not None for mark in slot.marks):
        doubts.append("unclear-mark")
    return _known("Y", box, sheet)


def _written(
    marks: Sequence[Mark], kind: Kind, doubts: list[PenDoubt], sheet: Sheet, recognisers: Recognisers
) -> Reading:
    hand, wordy = sheet.hand_height, kind.name in _WORDY_KINDS
    pieces = sorted(
        runs(marks, np.inf if wordy else 1.4 * hand), key=lambda run: (run[0].box.y // hand, run[0].box.left)
    )
    # A stray hook or bar beside a value is part of it, not a second value.
    large = [run for run in pieces if any(mark.word or mark.box.height > 0.5 * hand for mark in run)]
    if len(large) < 2:
        pieces = [sorted(marks, key=lambda mark: mark.box.left)]
    elif kind.name != "text":
        doubts.append("two-values")
        readings = [_one_line([run], kind, [], sheet, recognisers) for run in large]
        shared = [Candidate(value=r.best, probability=r.confidence / len(readings)) for r in readings if r.candidates]
        box = sheet.on_page(around(mark.box for mark in marks))
        return Reading(text="; ".join(reading.text for reading in readings), candidates=shared, box=box)
    else:
        doubts.append("two-values")
    return _one_line(pieces, kind, doubts, sheet, recognisers)


def _one_line(
    rows: list[list[Mark]], kind: Kind, doubts: list[PenDoubt], sheet: Sheet, recognisers: Recognisers
) -> Reading:
    marks = [mark for row in rows for mark in row]
    if all(mark.word and _is_typing(mark.word, sheet) for mark in marks):
        reading = read_words([mark.word for mark in marks if mark.word], kind, sheet, recognisers)
        if kind.name not in _WORDY_KINDS and re.search(r"\d\s+\d", reading.text):
            doubts.append("two-values")
        return reading
    if any(mark.word and mark.word.frames is None for mark in marks):
        doubts.append("two-values")
    crops: list[Pixels] = [cut_out(row, sheet) for row in rows]
    own, second = (
        np.concatenate([frames for crop in crops for frames in (SPACE, reader.frames(crop))][1:])
        for reader in (recognisers.hand, recognisers.second)
    )
    text, box = plain_text(own), around(mark.box for mark in marks)
    found = ranked([own, second], kind, entered=True)
    if len(crops) == 1:
        again = partial(read_pen, kind=kind, recognisers=recognisers)
        found = with_a_lost_point(found, kind, marks, sheet.ink, crops[0], again)
    if "✓" in text and "✓" not in plain_text(second) and len(text) < 3 and kind.name != "text":
        doubts.append("unclear-mark")
    if kind.numeric and found and found[0].value.isdigit():
        if re.search(r"\d \d", text):
            doubts.append("two-values")
        before = Box(box.left - 0.5 * sheet.hand_height, box.y, box.left, box.bottom + 3)
        if np.count_nonzero(sheet.loose_ink[before.slices]) > 4 and kind.name == "number":
            doubts.append("faint-point")
    return Reading(text=text, candidates=in_own_case(found, plain_text(second), text), box=sheet.on_page(box))


def read_pen(crop: Pixels, kind: Kind, recognisers: Recognisers) -> list[Candidate]:
    return ranked([recognisers.hand.frames(crop), recognisers.second.frames(crop)], kind, entered=True)


def _is_typing(word: Word, sheet: Sheet) -> bool:
    return word.frames is None or (word.sureness > 0.9 and word.box.height < 1.5 * sheet.text_height)


def ranked(readers: Sequence[Frames], kind: Kind, entered: bool = False) -> list[Candidate]:
    if kind.name != "number_or_text":
        return candidates(readers, kind, entered)
    # A bare stroke or a ring is a digit here unless it clearly belongs to a word.
    as_number = candidates(readers, KINDS["number"])
    return as_number if sum(candidate.probability for candidate in as_number) > 0.5 else candidates(readers, kind)


def in_own_case(found: list[Candidate], *seen: str) -> list[Candidate]:
    """Candidates come in capitals. Where the text is mostly in small letters, they get them back."""
    if not found or sum(map(str.islower, seen[0])) < 0.4 * sum(map(str.isalpha, seen[0])):
        return found
    spellings = {text.upper(): text for text in reversed(seen)}
    return [
        candidate.model_copy(update={"value": spellings.get(candidate.value, candidate.value)}) for candidate in found
    ]
