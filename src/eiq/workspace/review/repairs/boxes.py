"""Reads the ink in a box, which a reviewer has drawn or a stray mark has, into a field."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2

from eiq.errors import InputError, NotAllowedError
from eiq.extract.fields.meaning.spelling import read
from eiq.extract.geometry import Box
from eiq.extract.ink.preparing.darkness import darkness
from eiq.extract.readings import Candidate
from eiq.extract.recognition.boxed_ink import read_box
from eiq.extract.recognition.recognisers import shipped_recognisers
from eiq.extract.sheet import Sheet, Token
from eiq.layouts.kinds import KINDS, Kind
from eiq.reconcile.results import Alternative
from eiq.workspace.models import Event, Page, PageSheet, Value
from eiq.workspace.review.repairs.cells import repaired, revision_to_match
from eiq.workspace.review.values.decisions import Change, decide_all
from eiq.workspace.review.values.plausibility import question_about
from eiq.workspace.safekeeping.originals import page_image

_SURE, _FAIR = 0.98, 0.3
_TALLEST, _SMALLEST = 0.15, 0.002
"""As shares of the page."""
_WITHIN, _WITHOUT = 0.8, 0.25
"""Shares of a word's box that lie in the reviewer's."""


class InkRead(NamedTuple):
    box: Box
    """In shares of the page."""
    candidates: list[Candidate]


def read_ink(field: Value, box: Sequence[float]) -> InkRead:
    """It takes a moment, so no lock is held."""
    if len(box) != 4 or not all(0 <= edge <= 1 for edge in box):
        raise NotAllowedError("Draw the box on the page.")
    shares, kind = Box(*box), KINDS[field.proposal.kind]
    if field.role != Value.Role.FIELD or not kind.alphabet:
        raise NotAllowedError("Choose the field first. Then draw a box round its writing.")
    if min(shares.width, shares.height) < _SMALLEST or shares.height > _TALLEST:
        raise NotAllowedError("Draw the box round one line of writing.")
    found = _from_its_words(field.page, shares, kind)
    if _sureness(found) < 1:  # else it is a PDF's own text
        found = _together(_from_its_picture(field.page, shares, kind), found, kind)
    if not found:
        raise NotAllowedError(f"Nothing there reads as {kind.described}.")
    return InkRead(shares, found)


def give_ink(field: Value, revision: int, ink: InkRead, who: str) -> Event:
    """The stray marks in the box are settled with it. An unsure reading stays in doubt."""
    best, proposal = ink.candidates[0], field.proposal
    readings = [Alternative(value=each.value, probability=each.probability) for each in ink.candidates]
    is_sure = best.probability >= _SURE and not question_about(best.value, best.value, proposal) and not proposal.codes
    doubt = None if is_sure else repaired("This was read from the ink that you chose. Is it right?", ink.box, readings)
    changes = [Change(field.pk, revision_to_match(field, revision), best.value, doubt)]
    for mark in field.page.values.filter(role=Value.Role.MARK, is_doubt=True):
        if (box := mark.stored_proposal.get("box")) and _share_within(Box(*box), ink.box) >= _WITHIN:
            changes.append(Change(mark.pk, mark.revision, mark.value))
    return decide_all(field.packet_id, changes, who, insist=True, how="read from chosen ink")


def _together(afresh: list[Candidate], as_before: list[Candidate], kind: Kind) -> list[Candidate]:
    """A box is drawn where the first reading went wrong, so that one yields. If the two differ, neither is sure."""
    if not afresh or not as_before or kind.same(afresh[0].value, as_before[0].value):
        return max(afresh, as_before, key=_sureness)
    first, second = (afresh, as_before) if _sureness(afresh) >= _FAIR * _sureness(as_before) else (as_before, afresh)
    return [each.model_copy(update={"probability": each.probability / 2}) for each in (first[0], *second, *first[1:])]


def _sureness(found: list[Candidate]) -> float:
    return found[0].probability if found else -1


def _in_pixels(shares: Box, width: int, height: int) -> Box:
    return Box(*(round(share * size) for share, size in zip(shares, (width, height) * 2, strict=True)))


def _share_within(own: Box, box: Box) -> float:
    return max(0, own.x_overlap(box)) * max(0, own.y_overlap(box)) / max(own.width * own.height, 1e-12)


def _from_its_words(page: Page, shares: Box, kind: Kind) -> list[Candidate]:
    """Those that were seen when the page was read are free of rules and strikes. It takes whole words or none."""
    packed = PageSheet.objects.filter(page=page).values_list("packed", flat=True).first()
    if not packed:
        return []
    sheet = Sheet.unpacked(bytes(packed))
    box = _in_pixels(shares, sheet.width, sheet.height)
    touched: list[Token] = [token for token in sheet.tokens if _share_within(token.box, box) > _WITHOUT]
    words = [token for token in touched if token.kind != "print"] or touched
    if not words or any(_share_within(token.box, box) < _WITHIN for token in words):
        return []
    return read(words, kind, sheet, is_entered=True).candidates


def _from_its_picture(page: Page, shares: Box, kind: Kind) -> list[Candidate]:
    try:
        picture = cv2.imread(str(page_image(page)), cv2.IMREAD_GRAYSCALE)
    except InputError as error:
        raise NotAllowedError(f"The page cannot be shown: {error.reason}.") from error
    assert picture is not None
    return read_box(darkness(picture), _in_pixels(shares, *picture.shape[::-1]), kind, shipped_recognisers())
