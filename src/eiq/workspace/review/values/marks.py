"""A stray mark may be the value of a field near it."""

from collections.abc import Iterable, Sequence

from eiq.layouts.kinds import KINDS
from eiq.reconcile.results import Alternative, Reason
from eiq.workspace.models import Value
from eiq.workspace.review.journal import Journal
from eiq.workspace.upkeep.values.causes import gap_between, is_beside

_NEAR = 6
"""In units of `gap_between`."""


def _box(value: Value) -> Sequence[float]:
    return value.stored_proposal.get("box") or ()


def _fields(among: Iterable[Value]) -> list[Value]:
    return [each for each in among if each.role == Value.Role.FIELD and not each.removed and _box(each)]


def empty_fields_beside(mark: Value, among: Iterable[Value]) -> list[Value]:
    """Those that no one has looked at, or is about to."""
    unseen = (each for each in _fields(among) if not (each.value or each.decided_by or each.is_doubt))
    return [each for each in unseen if is_beside(_box(mark), _box(each))]


def likely_owners(mark: Value, among: Iterable[Value]) -> list[Value]:
    """The fields near it that have no writing of their own, the nearest first."""
    free = (each for each in _fields(among) if _box(mark) and each.stored_proposal.get("written") is None)
    gaps = {each: gap_between(_box(mark), _box(each)) for each in free if _could_hold(each, mark.value)}
    return sorted((each for each, gap in gaps.items() if gap < _NEAR), key=lambda each: (gaps[each], bool(each.value)))


def _could_hold(field: Value, text: str) -> bool:
    kind = KINDS[field.stored_proposal.get("kind", "text")]
    return any(map(str.isdigit, text)) if kind.numeric else not field.value and kind.parse(text) is not None


def ask_about_empty_fields(dismissed: Sequence[Value], journal: Journal) -> None:
    """An empty field must not pass unseen when the only ink near it has been set aside."""
    on_its_page = list(dismissed[0].page.values.all()) if dismissed else []
    for mark in dismissed:
        fields = empty_fields_beside(mark, on_its_page)
        for field in fields:
            journal.keep(field)
            proposal = field.proposal
            read = KINDS[proposal.kind].parse(mark.value) if len(fields) == 1 else None
            doubt = Reason(
                code="mark-beside",
                message="Nothing was read here, and a mark beside it was dismissed. Is it really empty?",
                box=mark.proposal.box,
                candidates=[Alternative(value=read, probability=0)] if read else [],
            )
            proposal.reasons = [doubt, *proposal.reasons]
            field.proposal, field.is_doubt = proposal, True
            field.revision += 1
            field.save()
