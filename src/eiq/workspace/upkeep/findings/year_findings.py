"""What a site's other years say against values that are already settled."""

from collections.abc import Iterator

from eiq.layouts.kinds import KINDS
from eiq.reconcile.records import Key
from eiq.reconcile.results import Finding
from eiq.reconcile.rules.rule import listed
from eiq.workspace.models import Packet, Value
from eiq.workspace.reference.next_year import next_years_print
from eiq.workspace.upkeep.filings.inventories import Filing

YEAR_RULES = _NEXT_YEAR, _LAST_YEAR, _REREAD = "differs-from-next-year", "last-year-changed", "reads-differently"
_MOST_LISTED = 50


def year_findings(filing: Filing) -> Iterator[Finding]:
    yield from _against_next_years_print(filing.packet)
    if filing.packet.state == Packet.State.CONFIRMED:
        yield from _against_last_year(filing)
        for key, confirmed, read in filing.packet.read_differently:
            message = f"This was confirmed as {confirmed or 'nothing'}. Read again, it is {read or 'nothing'}."
            yield Finding(rule=_REREAD, severity="warning", subject=" ".join(key), message=message, fields=[Key(*key)])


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
    """What it carries forward follows the earlier year by itself. A path that it lacks needs a person."""
    ruled = set(filing.packet.path_rulings.values_list("fin", "epn"))
    if paths := [" / ".join(path) for path in filing.submission.paths_in_question if path not in ruled]:
        message = (
            f"Last year's records have {listed(paths)}, which this EIQ lacks. Nothing of it was carried forward. "
            "Reopen the packet and say whether it still exists."
        )
        yield Finding(rule=_LAST_YEAR, severity="warning", message=message)
