"""Sets several of a page's cells in one action: a shift, a paste, a fill, or keeping the print."""

from collections.abc import Sequence
from typing import NamedTuple

from eiq.errors import NotAllowedError
from eiq.reconcile.results import Alternative, Reason
from eiq.workspace.models import Event, Inventory, Packet, Page, Value
from eiq.workspace.review.values.decisions import Change, decide_all
from eiq.workspace.review.values.plausibility import QuestionError, kept_print, question_about
from eiq.workspace.review.values.settling import has_junk
from eiq.workspace.safekeeping.history import OvertakenError

NOTES = {
    "typed": "",
    "accept": "with the page's other doubts",
    "clear": "cleared",
    "dismiss": "dismissed with the page's other marks",
    "fill": "filled down",
    "paste": "pasted",
    "print": "kept the print",
    "shift": "shifted",
}
"""For each way of setting cells, what the history says of it."""
_SURE = 0.9
_ABOUT_A_PLACE = ("unsure-place", "which-field", "between-places", "differs-from-prior", "arithmetic-fails", "key-in")


class Cell(NamedTuple):
    value_id: int
    revision: int
    text: str
    source: int | None = None
    """The field whose writing this is, after a shift."""


def has_last_year(packet_id: int | None) -> bool:
    """If not, what a proposal calls last year's value is only the print."""
    whose = Packet.objects.filter(pk=packet_id or 0).values_list("rn", "year").first()
    return whose is not None and Inventory.objects.filter(rn=whose[0], year=whose[1] - 1).exists()


def set_cells(page: Page, cells: Sequence[Cell], how: str, who: str, insist: bool = False) -> Event:
    """The caller holds the packet's lock."""
    if how not in NOTES or not cells or page.packet_id is None:
        raise NotAllowedError("Choose the fields to change.")
    values, changes = page.values.in_bulk(), []
    is_print_unchecked = how == "print" and len(cells) > 1 and not has_last_year(page.packet_id)
    for cell in cells:
        if (value := values.get(cell.value_id)) is None:
            raise OvertakenError("The page has changed, and this is no longer part of it.")
        if how != "print" and cell.text == value.value and has_junk(value) and not insist:
            _ask_about_junk(value, was_typed=how == "typed")
        doubt = _doubt_that_moves(source) if (source := values.get(cell.source or 0)) else None
        if how == "print" and len(cells) > 1:
            doubt = _doubt_about_the_print(value, is_print_unchecked)
        changes.append(Change(value.pk, revision_to_match(value, cell.revision), cell.text, doubt))
    return decide_all(page.packet_id, changes, who, insist, NOTES[how])


def revision_to_match(value: Value, seen: int) -> int:
    """Only a person's decision overtakes. A new proposal for the same ink does not outweigh what the reviewer saw."""
    return seen if value.decided_by else value.revision


def repaired(message: str, box: Sequence[float] | None, readings: Sequence[Alternative] = ()) -> Reason:
    return Reason.model_validate({"code": "repaired", "message": message, "box": box, "candidates": readings})


def _ask_about_junk(value: Value, was_typed: bool) -> None:
    """Typing it out shows that it is meant, and leaves only the questions that any typed value gets."""
    if question := question_about(value.value, value.value, value.proposal):
        raise QuestionError(question)
    if not was_typed:
        raise QuestionError(f'"{value.value}" is hard to believe here.')


def _doubt_that_moves(source: Value) -> Reason | None:
    """A shift says where writing belongs, and not that it was read rightly."""
    proposal = source.proposal
    if source.is_doubt and proposal.reasons and proposal.reasons[0].code == "repaired":
        return proposal.reasons[0]
    about_its_ink = [each.message for each in proposal.reasons if each.code not in _ABOUT_A_PLACE]
    is_unsure = any(each.probability < _SURE for each in proposal.alternatives[:1])
    if not source.is_doubt or not (about_its_ink or is_unsure):
        return None
    why = " ".join(about_its_ink) or "The handwriting is hard to read."
    return repaired(f"This was moved here. {why}", proposal.box, proposal.alternatives)


def _doubt_about_the_print(value: Value, has_no_record: bool) -> Reason | None:
    """For print that was kept unseen, and that no record bears out."""
    proposal = value.proposal
    kept = kept_print(proposal)
    is_touched = proposal.written is not None or bool(proposal.reasons)
    if kept and not proposal.exact and ((has_no_record and is_touched) or kept != (proposal.prior or kept)):
        return repaired("The print was kept, but no record bears out how it was read.", proposal.box)
    return None
