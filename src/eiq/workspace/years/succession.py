"""Writes a confirmed year's records, and keeps the site's later years in step with them."""

from django.db.models import F

from eiq.reconcile.records import Key
from eiq.workspace.models import OPEN, Inventory, Packet, Record
from eiq.workspace.safekeeping.digests import note_change
from eiq.workspace.safekeeping.history import READER, locked, log
from eiq.workspace.upkeep.catching_up import pair_open_later
from eiq.workspace.upkeep.confidentiality import follow_years
from eiq.workspace.upkeep.filings.full_records import full_records
from eiq.workspace.upkeep.filings.inventories import filing_of

_COMPARED = (*Key._fields, "value", "source", "confidential", "proof", "change")


def write_confirmed(packet: Packet, records: list[Record], who: str) -> None:
    """What was loaded for the year stays beneath them."""
    inventory, _ = Inventory.objects.select_for_update().get_or_create(rn=packet.rn, year=packet.year)
    if inventory.confirmed_by:
        inventory.records.all().delete()
    else:
        inventory.records.update(beneath=True)
    inventory.confirmed_by = who
    inventory.save()
    for record in records:
        record.inventory = inventory
    Record.objects.bulk_create(records, batch_size=1000)
    note_change(packet.rn, packet.year)


def take_back_confirmed(packet: Packet) -> int:
    """Gives the number of records that it had."""
    inventory = Inventory.objects.filter(rn=packet.rn, year=packet.year).exclude(confirmed_by="").first()
    if inventory is None:
        return 0
    count = inventory.records.exclude(value="").count()
    inventory.records.all().delete()
    if Record.with_those_beneath.filter(inventory=inventory).update(beneath=False):
        Inventory.objects.filter(pk=inventory.pk).update(confirmed_by="")
    else:
        inventory.delete()
    packet.values.update(is_confirmed=False)
    note_change(packet.rn, packet.year)
    return count


def rewrite(packet_id: int) -> int:
    """A confirmed packet's records, from its values and what lies beneath and before them now. Counts the changes."""
    packet = locked(packet_id)
    inventory = Inventory.objects.filter(rn=packet.rn, year=packet.year).exclude(confirmed_by="").first()
    if packet.state != Packet.State.CONFIRMED or inventory is None:
        return 0
    records = full_records(filing_of(packet))
    stored = {Key._make(row[:6]): row for row in inventory.records.values_list(*_COMPARED)}
    for record in records:  # only a person ends confidentiality
        record.confidential |= record.key in stored and stored[record.key][8]
    now = {record.key: tuple(getattr(record, name) for name in _COMPARED) for record in records}
    if count := sum(stored.get(key) != now.get(key) for key in stored.keys() | now.keys()):
        write_confirmed(packet, records, inventory.confirmed_by)
    return count


def tell_later_years(rn: str, year: int) -> list[int]:
    """In the transaction that changed a year's records. Gives the open packets that are now due to be paired."""
    later = Packet.objects.filter(rn=rn, year__gt=year).order_by("year")
    confirmed = set(Inventory.objects.filter(rn=rn).exclude(confirmed_by="").values_list("year", flat=True))
    reached = []
    for packet in later.defer("findings", "totals", "renames"):
        reached.append(packet)
        if count := rewrite(packet.pk):
            log(READER, "carried anew", packet, note=f"{count:,} records, after a change in {year}")
        elif packet.year in confirmed:
            break
    follow_years(rn, year)
    Packet.objects.filter(pk__in=[each.pk for each in reached]).exclude(OPEN).update(revision=F("revision") + 1)
    return pair_open_later(each for each in reached if each.is_open)


def open_year_before(packet: Packet) -> Packet | None:
    """The earliest open packet that this one will be read against once it is confirmed."""
    recorded = Inventory.objects.filter(rn=packet.rn, year__lt=packet.year).order_by("-year").first()
    earlier = Packet.objects.filter(OPEN, rn=packet.rn, year__lt=packet.year)
    return earlier.filter(year__gte=recorded.year if recorded else 0).order_by("year").first()
