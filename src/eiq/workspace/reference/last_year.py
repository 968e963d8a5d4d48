"""The records that a packet is read against: earlier years', and those that a table gave for its own."""

from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import Q, QuerySet

from eiq.reconcile.records import Key
from eiq.reconcile.submissions.earlier_years import Earlier, Year, known_before
from eiq.workspace.models import Inventory, Record


class LastYear(NamedTuple):
    records: Earlier | None
    confidential: set[Key]


def last_year(rn: str, year: int, only: Q | None = None) -> LastYear:
    """`only` narrows the records where that cannot change which years count."""
    confidential: set[Key] = set()
    inventories = list(Inventory.objects.filter(rn=rn, year__lt=year).order_by("-year"))
    can_narrow = len(inventories) == 1 or any(each.confirmed_by for each in inventories[:1])

    def years() -> Iterator[Year]:
        for inventory in inventories:
            own = inventory.records.filter(only | Q(record="letter") if only and can_narrow else Q()).exclude(value="")
            if inventory.year == year - 1:  # the print cannot be checked by what was recovered from it
                own = own.exclude(source=Record.Source.RECOVERED)
            if rows := list(own.order_by("pk").values_list(*Key._fields, "value", "confidential")):
                confidential.update(Key._make(row[:6]) for row in rows if row[7])
                yield Year(inventory.year, {Key._make(row[:6]): row[6] for row in rows}, bool(inventory.confirmed_by))

    records = known_before(year, years())
    return LastYear(records, confidential & records.keys() if records and confidential else set())


def not_from_its_paper(rn: str, year: int) -> QuerySet[Record]:
    """The year's loaded and recovered records, whether or not a confirmation lies over them."""
    own = Record.with_those_beneath.filter(inventory__rn=rn, inventory__year=year)
    return own.filter(Q(beneath=True) | Q(inventory__confirmed_by="")).order_by("pk")
