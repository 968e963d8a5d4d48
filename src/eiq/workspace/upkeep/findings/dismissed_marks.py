"""The fields where the filer may have written something that a reviewer then dismissed."""

from collections import defaultdict
from math import inf

from django.db.models import Q

from eiq.extract.readings import PageBox
from eiq.reconcile.records import Key
from eiq.workspace.models import Packet, Value
from eiq.workspace.upkeep.values.causes import gap_between

# Writing that fits no field may have missed its blank by a line or two.
_BESIDE, _NEAR = 1, 3
_ABOUT_A_MARK = {"unclear-mark", "unexplained-ink", "scribble", "which-field", "see-attached", "mark-beside"}


def fields_with_a_dismissed_mark(packet: Packet) -> set[Key]:
    """Empty ones, and print that no one has looked at. A value that was read or typed is not in question."""
    fields = packet.values.filter(role=Value.Role.FIELD, removed=False)
    settled = list(packet.values.filter(role=Value.Role.MARK).exclude(decided_by=""))
    # One that a reviewer gave to a field is settled too, but was not dismissed.
    typed = fields.filter(page__in={mark.page_id for mark in settled}, is_changed=True).exclude(decided_by="")
    given = set(typed.exclude(value="").values_list("page", "value"))
    marks: dict[int, list[PageBox]] = defaultdict(list)
    for mark in settled:
        if (box := mark.proposal.box) and (mark.page_id, mark.value) not in given:
            marks[mark.page_id].append(box)
    found = set()
    for value in fields.filter(Q(page__in=list(marks)) | (Q(value="") & ~Q(decided_by=""))):
        proposal = value.proposal
        is_empty = not value.value or (proposal.kind == "signature" and value.value == "N")
        had_its_own = bool(proposal.written and proposal.kind != "signature") or any(
            each.code in _ABOUT_A_MARK for each in proposal.reasons
        )
        is_unseen_print = proposal.written is None and not value.decided_by
        gap = min((gap_between(box, proposal.box) for box in marks.get(value.page_id, ()) if proposal.box), default=inf)
        if (is_empty and (gap < _NEAR or (value.decided_by and had_its_own))) or (is_unseen_print and gap < _BESIDE):
            found.add(value.key)
    return found
