"""Checks each year's records against the digest that was kept, and against the readings and history behind them."""

from collections.abc import Iterator

from eiq.layouts.kinds import KINDS
from eiq.reconcile.records import Key
from eiq.workspace.models import Amendment, Event, Inventory, Packet, Record, Value, YearChange
from eiq.workspace.safekeeping.digests import digest_of, last_digest, stored_digest

_MOST_NAMED = 10
_SETTING = ("accepted", "corrected", "undid")


def faults_in_records() -> Iterator[str]:
    sites = {*Inventory.objects.values_list("rn", "year"), *YearChange.objects.values_list("rn", "year").distinct()}
    confirmed = set(Packet.objects.filter(state=Packet.State.CONFIRMED).values_list("rn", "year"))
    from_paper = set(Inventory.objects.exclude(confirmed_by="").values_list("rn", "year"))
    for rn, year in sorted(confirmed - from_paper):
        yield f"{rn} for {year}: its packet is confirmed, but there are no confirmed records"
    for rn, year in sorted(from_paper - set(Packet.with_the_empty.values_list("rn", "year"))):
        yield f"{rn} for {year}: it has confirmed records, but no packet"
    for rn, year in sorted(sites):
        packet = Packet.objects.filter(rn=rn, year=year, state=Packet.State.CONFIRMED).first()
        found = [*_against_values(packet), *_against_history(packet)] if packet else []
        yield from (f"{rn} for {year}: {fault}" for fault in found[:_MOST_NAMED])
        if not found and stored_digest(rn, year) != (last_digest(rn, year) or digest_of([])):
            yield f"{rn} for {year}: its records have been changed outside eiq; restore them from a backup"


def _named(key: Key) -> str:
    return " ".join(filter(None, key))


def _against_values(packet: Packet) -> Iterator[str]:
    """A renamed record has another key than its value, and is left to the digest. No message quotes a value."""
    values = packet.values.filter(role=Value.Role.FIELD).values_list("page", *Key._fields, "value", "removed")
    on_paper = {row[:7]: "" if row[8] else row[7] for row in values}
    amended = {each.key: each.value for each in Amendment.objects.filter(rn=packet.rn, year=packet.year).order_by("pk")}
    renames = packet.rename_rulings.filter(approved=True).exists()
    for record in Record.objects.filter(inventory__rn=packet.rn, inventory__year=packet.year).exclude(value=""):
        if record.source == Record.Source.AGENCY and amended.get(record.key) != record.value:
            yield f"{_named(record.key)} is not what the agency set it to"
        is_from_paper = record.source in (Record.Source.WRITTEN, Record.Source.PRINTED) and not renames
        if is_from_paper and (on_paper.get((record.page_id, *record.key)) or record.value) != record.value:
            yield f"{_named(record.key)} differs from the value that was confirmed on its page"


def _against_history(packet: Packet) -> Iterator[str]:
    """A value is what was read, or else something that the history shows a person giving."""
    given = set(Event.objects.filter(page__packet=packet, action__in=_SETTING).values_list("page", "field", "new"))
    for value in packet.values.filter(role=Value.Role.FIELD, removed=False, keyed_in=False).exclude(value=""):
        proposal = value.proposal
        offered = [each.value for reason in proposal.reasons for each in reason.candidates]
        is_as_read = any(KINDS[proposal.kind].same(value.value, each) for each in (proposal.value, *offered))
        if not is_as_read and not (value.decided_by and (value.page_id, value.field, value.value) in given):
            yield f"{_named(value.key)} is neither what was read nor what the history says a person gave"
