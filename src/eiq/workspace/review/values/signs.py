"""A mark that is no value, such as a big X, is one doubt however many fields it touches."""

from collections.abc import Mapping, Sequence

from django.db.models import QuerySet

from eiq.errors import NotAllowedError
from eiq.reconcile.results import Field
from eiq.workspace.models import Event, Value, sign_among
from eiq.workspace.review.journal import Journal
from eiq.workspace.review.values.decisions import checked
from eiq.workspace.review.values.settling import has_junk, settle
from eiq.workspace.safekeeping.history import OvertakenError, reviewing
from eiq.workspace.upkeep.proposals import name_packet, weigh_later


def under_its_sign(value: Value, among: QuerySet[Value]) -> QuerySet[Value]:
    """The fields that the same mark touches and that are still in doubt, in the page's order."""
    return among.filter(page=value.page_id, is_doubt=True, sign__gt="", sign=value.sign).order_by("position")


def likely_meaning(proposal: Field) -> str | None:
    """None if the mark offers this field nothing that it could hold. Empty is an offer too."""
    sign = sign_among(proposal.reasons)
    if sign is None or not sign.candidates or sign.code == "key-in":  # its candidates are the form's choices
        return None
    try:
        return checked(sign.candidates[0].value, proposal, insist=True)
    except NotAllowedError:
        return None


def decide_together(packet_id: int, seen: Mapping[int, int], as_offered: bool, who: str) -> Event:
    """`seen` has the revision of each value that the reviewer was shown. Junk is left to be asked by itself."""
    with reviewing(packet_id) as packet:
        first = packet.values.filter(pk=min(seen, default=0)).first()
        now = under_its_sign(first, packet.values.select_related("page")) if first else Value.objects.none()
        values = [value for value in now.defer("page__stored_reading") if seen.get(value.pk) == value.revision]
        if not values or len(values) != len(seen):
            raise OvertakenError("The fields under this mark have just changed.")
        offers = {value: likely_meaning(value.proposal) if as_offered else None for value in values}
        values = [value for value in values if offers[value] is not None or not has_junk(value)]
        if not values:
            raise NotAllowedError("What was read here is hard to believe. Set each field by itself.")
        journal, old = Journal(who), _listed(values)
        for value in values:
            journal.keep(value)
            value.value = value.value if (meaning := offers[value]) is None else meaning
            settle(value, who)
        weigh_later(packet)
        name_packet(packet)
        # The line quotes them all, so it is filed under one that is withheld if any is.
        about, new = max(values, key=lambda value: value.confidential), _listed(values)
        note = f"with all the fields under one mark, {len(values)} in all"
        action, box = "accepted" if new == old else "corrected", sign_among(about.proposal.reasons)
        return journal.close(action, about, old=old, new=new, note=note, box=box and box.box)


def _listed(values: Sequence[Value]) -> str:
    return "; ".join(f"{value.item} {value.field}: {value.value or 'empty'}".strip() for value in values)
