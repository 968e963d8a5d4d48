"""Which of a site's packets are read against a year's records, and which must wait for an earlier one."""

from django.db.models import F

from eiq.workspace.models import OPEN, Inventory, Packet


def tell_later_years(rn: str, year: int) -> list[Packet]:
    """After a year's records have changed. Gives the open packets that are read against them."""
    superseded_from = Inventory.objects.filter(rn=rn, year__gt=year).order_by("year").values_list("year", flat=True)
    later = Packet.objects.filter(rn=rn, year__gt=year, year__lte=superseded_from.first() or 9999)
    later.exclude(OPEN).update(revision=F("revision") + 1)
    return list(later.filter(OPEN).order_by("year"))


def open_year_before(packet: Packet) -> Packet | None:
    """The earliest open packet that this one will be read against once it is confirmed."""
    recorded = Inventory.objects.filter(rn=packet.rn, year__lt=packet.year).order_by("-year").first()
    earlier = Packet.objects.filter(OPEN, rn=packet.rn, year__lt=packet.year)
    return earlier.filter(year__gte=recorded.year if recorded else 0).order_by("year").first()
