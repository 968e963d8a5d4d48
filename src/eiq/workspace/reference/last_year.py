"""The earlier records that a packet is read against."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from django.db.models import Q

from eiq.reconcile.records import Key
from eiq.reconcile.submissions.submission import since_last_report
from eiq.workspace.models import Inventory


class LastYear(NamedTuple):
    records: Mapping[Key, str] | None
    confidential: set[Key]


def last_year(rn: str, year: int, only: Q | None = None) -> LastYear:
    """The site's records for the latest earlier year that has any."""
    confidential: set[Key] = set()

    def years() -> Iterator[dict[Key, str]]:
        for inventory in Inventory.objects.filter(rn=rn, year__lt=year).order_by("-year"):
            own = inventory.records.filter(only | Q(record="letter") if only else Q()).exclude(value="").order_by("pk")
            rows = list(own.values_list(*Key._fields, "value", "confidential"))
            confidential.update(Key._make(row[:6]) for row in rows if row[7])
            yield {Key._make(row[:6]): row[6] for row in rows}

    return LastYear(since_last_report(years()), confidential)
