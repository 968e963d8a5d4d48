"""A site's annual tons of each pollutant, year by year."""

from decimal import Decimal
from typing import Any

from eiq.reconcile.records import Key
from eiq.reconcile.submissions.totals import POLLUTANTS, path_sums
from eiq.workspace.models import Packet, Record
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.upkeep.filings.summary import totals


def charts(rn: str, years: list[int], with_confidential: bool) -> list[dict[str, Any]]:
    """A year with no records has its packet's sums. A sum is whole or withheld, since a part would pass for a fall."""
    rates: dict[int, dict[Key, str]] = {}
    secret = set()
    own = Record.objects.filter(inventory__rn=rn, record="emission", field="annual").exclude(value="")
    for year, confidential, *key, value in own.values_list("inventory__year", "confidential", *Key._fields, "value"):
        rates.setdefault(year, {})[Key(*key)] = value
        secret |= {year} if confidential else set()
    contaminants = code_tables()["contaminants"]
    sums = {year: path_sums(each, contaminants) for year, each in rates.items()}
    for packet in Packet.objects.filter(rn=rn).exclude(year__in=rates).only("year", "totals"):
        sums[packet.year] = {(name, "annual"): each["annual"].summed for name, each in totals(packet).items()}
        secret |= {packet.year} if packet.totals.get("confidential") else set()
    withheld = set() if with_confidential else secret
    drawn = []
    for pollutant in POLLUTANTS:
        tons = {year: each[pollutant, "annual"] for year, each in sums.items() if each and year not in withheld}
        if (most := max(tons.values(), default=Decimal(0))) > 0:
            bars = [
                {
                    "year": year,
                    "tons": tons.get(year),
                    "length": f"{max(tons.get(year, 0), 0) / most:.3f}",
                    "is_unconfirmed": year in tons and year not in rates,
                    "is_withheld": year in withheld,
                }
                for year in years
            ]
            drawn.append({"pollutant": pollutant, "bars": bars})
    return drawn
