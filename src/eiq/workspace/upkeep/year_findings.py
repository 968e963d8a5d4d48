"""What a site's other years say against values that are already settled."""

from collections.abc import Iterator

from eiq.layouts.kinds import KINDS
from eiq.reconcile.records import Key
from eiq.reconcile.results import Finding
from eiq.workspace.models import Packet, Record, Value
from eiq.workspace.reference.next_year import next_years_print
from eiq.workspace.upkeep.inventories import Filing

YEAR_RULES = _NEXT_YEAR, _LAST_YEAR = "differs-from-next-year", "last-year-changed"
_MOST_LISTED = 50


def year_findings(filing: Filing) -> Iterator[Finding]:
    yield from _against_next_years_print(filing.packet)
    if filing.packet.state == Packet.State.CONFIRMED:
        yield from _against_last_year(filing)


def _against_next_years_print(packet: Packet) -> Iterator[Finding]:
    """In an open packet, a value that no one has decided becomes a doubt instead."""
    values = packet.values.filter(role=Value.Role.FIELD, removed=False).exclude(value="").order_by("position")
    settled = values.exclude(decided_by="") if packet.is_open else values
    printed = next_years_print(packet, settled)
    differing = [
        value
        for value in (settled if printed else ())
        if value.key in printed and not KINDS[value.proposal.kind].same(value.value, printed[value.key])
    ]
    for value in differing[:_MOST_LISTED]:
        message = f"The {packet.year + 1} printout has {printed[value.key]} where this packet has {value.value}."
        yield Finding(rule=_NEXT_YEAR, severity="warning", subject=str(value.pk), message=message, fields=[value.key])
    if rest := differing[_MOST_LISTED:]:
        message = f"The {packet.year + 1} printout differs in {len(rest):,} more of this packet's values."
        yield Finding(rule=_NEXT_YEAR, severity="warning", message=message, fields=[value.key for value in rest])


def _against_last_year(filing: Filing) -> Iterator[Finding]:
    stored = Record.objects.filter(inventory__rn=filing.packet.rn, inventory__year=filing.packet.year).exclude(value="")
    written = {(Key._make(row[:6]), row[6]) for row in stored.values_list(*Key._fields, "value")}
    now = {(key, value) for key, value in filing.submission.records.items() if value}
    if count := len({key for key, _ in written ^ now}):
        message = (
            f"An earlier year's records have changed since this packet was confirmed, which changes {count:,} of the "
            "values that it carries forward. Reopen it and confirm it again."
        )
        yield Finding(rule=_LAST_YEAR, severity="warning", message=message)
