"""A packet at a glance: its totals against its sums and against last year, and what its last revision changed."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from eiq.reconcile.records import Key, kind_of
from eiq.reconcile.submissions.totals import POLLUTANTS, RATES, number, path_sums
from eiq.workspace.models import Packet, Value
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.upkeep.filings.inventories import Filing


@dataclass(frozen=True)
class Total:
    stated: Decimal | None
    summed: Decimal
    last_year: Decimal
    value_id: int | None

    @property
    def difference(self) -> Decimal:
        return round(self.stated or Decimal(0), 4) - round(self.summed, 4)


def totals_to_store(filing: Filing) -> dict[str, Any]:
    contaminants, records = code_tables()["contaminants"], filing.submission.records
    now, then = path_sums(records, contaminants), path_sums(filing.submission.before, contaminants)
    keys = {(pollutant, rate): Key("totals", "", "", "", pollutant, rate) for pollutant, rate in now}
    hidden = (*filing.confidential, *filing.confidential_last_year)
    return {
        "confidential": any(key.record in ("emission", "totals") for key in hidden),
        "figures": {
            " ".join(which): [records.get(key), str(now[which]), str(then[which]), filing.value_ids.get(key)]
            for which, key in keys.items()
        },
    }


def totals(packet: Packet) -> dict[str, dict[str, Total]]:
    """By pollutant and rate, as of the packet's last check."""

    def total(stated: str | None, summed: str, last_year: str, value_id: int | None) -> Total:
        return Total(number(stated), Decimal(summed), Decimal(last_year), value_id)

    figures = packet.totals.get("figures")
    return {each: {rate: total(*figures[f"{each} {rate}"]) for rate in RATES} for each in POLLUTANTS} if figures else {}


def since_last_version(packet: Packet, with_confidential: bool = False) -> list[tuple[Key, str, str]]:
    """Each key that differs, with its value in the version before and its value now."""
    version = packet.versions.order_by("-number").first()
    if version is None:
        return []
    before = {Key(*row[:-1]): row[-1] for row in version.values}
    rows = packet.values.filter(role=Value.Role.FIELD, removed=False).order_by("position")
    if not with_confidential:
        rows = rows.filter(confidential=False)
    now = {Key(*row[:-1]): row[-1] for row in rows.values_list(*Key._fields, "value")}
    if not with_confidential and packet.pages.filter(confidential=True).exists():
        if packet.pages.filter(confidential=True, superseded=True).exists():
            return []  # a version does not say which page each value came from
        before = {key: value for key, value in before.items() if key in now}
    pairs = ((key, before.get(key, ""), now.get(key, "")) for key in now | before)
    return [(key, old, new) for key, old, new in pairs if not kind_of(key.record, key.field).same(old, new)]
