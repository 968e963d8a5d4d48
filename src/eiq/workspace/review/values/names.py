"""The FINs, EPNs, CINs and rows that a reviewer types."""

from collections.abc import Iterator

from rapidfuzz import process

from eiq.errors import NotAllowedError
from eiq.layouts.kinds import KINDS
from eiq.workspace.models import Packet, Record, Value
from eiq.workspace.review.values.plausibility import QuestionError

_OWNERS = ("fin", "epn", "cin")
_KIND = KINDS["identifier"]


def _in_use(packet: Packet, what: str) -> Iterator[str]:
    recorded = Record.objects.filter(inventory__rn=packet.rn, inventory__year__lt=packet.year)
    for own in (packet.values, recorded):
        yield from filter(None, own.values_list(what, flat=True).distinct())


def name_in_use(packet: Packet, what: str, typed: str) -> str:
    """FLARE 1 and FLARE1 are one name."""
    if not (name := _KIND.parse(typed)):
        return ""
    return next((known for known in _in_use(packet, what) if _KIND.same(known, name)), name)


def ask_if_unknown(packet: Packet, what: str, typed: str) -> None:
    """Where the site has none at all, there is nothing to go by."""
    name, known = _KIND.parse(typed), sorted(set(_in_use(packet, what)))
    if name and known and not any(_KIND.same(each, name) for each in known):
        nearest = ", ".join(each for each, *_ in process.extract(name, known, limit=3))
        raise QuestionError(f"This site has no {what.upper()} {name}. Nearest: {nearest}.")


def check_name(packet: Packet, name: Value, new: str, insist: bool) -> None:
    """For the value that says which row, FIN, EPN or CIN something is."""
    if not new:
        raise NotAllowedError("This needs a name." + " To drop the row, remove it." * (name.field == "item"))
    if name.field == "item" and new != name.value:
        check_row_is_free(packet, name, new)
    elif name.field in _OWNERS and new != name.value and not insist:
        ask_if_unknown(packet, name.field, new)


def check_row_is_free(packet: Packet, row: Value, item: str) -> None:
    rivals = packet.values.filter(record=row.record, fin=row.fin, epn=row.epn, cin=row.cin, item=item)
    if any(rival.proposal.mark != "missing" for rival in rivals.filter(role=Value.Role.FIELD)):
        raise NotAllowedError(f"This table already has a row for {item}. Correct that row, and remove this one.")
