"""A packet at a glance: its totals against its sums and against last year, and what its last revision changed."""

from dataclasses import dataclass
from decimal import Decimal

from eiq.reconcile.checks import POLLUTANTS, RATES, number, path_sums
from eiq.reconcile.records import Key, kind_of
from eiq.workspace.inventories import this_year
from eiq.workspace.lifecycle import CHECKED
from eiq.workspace.models import Packet, Value
from eiq.workspace.reference import code_tables, last_year


@dataclass(frozen=True)
class Total:
    stated: Decimal | None
    summed: Decimal
    last_year: Decimal
    value_id: int | None

    @property
    def difference(self) -> Decimal:
        return round(self.stated or Decimal(0), 4) - round(self.summed, 4)


def totals(packet: Packet) -> dict[str, dict[str, Total]]:
    """By pollutant and rate."""
    contaminants, values = code_tables()["contaminants"], this_year(packet, CHECKED)
    before = last_year(packet.rn, packet.year, CHECKED)
    if not before:  # the print stands in for last year
        rows = packet.values.filter(record="emission", role=Value.Role.FIELD)
        before = {
            Key(*row[:-1]): str(row[-1].get("prior", "")) for row in rows.values_list(*Key._fields, "stored_proposal")
        }
    now, then = path_sums(values, contaminants), path_sums(before, contaminants)
    ids = {(value.item, value.field): value.pk for value in packet.values.filter(record="totals")}
    return {
        pollutant: {
            rate: Total(
                stated=number(values.get(Key("totals", "", "", "", pollutant, rate))),
                summed=now[pollutant, rate],
                last_year=then[pollutant, rate],
                value_id=ids.get((pollutant, rate)),
            )
            for rate in RATES
        }
        for pollutant in POLLUTANTS
    }


def since_last_version(packet: Packet) -> list[tuple[Key, str, str]]:
    """Each key that differs, with its value in the version before and its value now."""
    version = packet.versions.order_by("-number").first()
    if version is None:
        return []
    before = {Key(*row[:-1]): row[-1] for row in version.values}
    rows = packet.values.filter(role=Value.Role.FIELD, removed=False).order_by("position")
    now = {Key(*row[:-1]): row[-1] for row in rows.values_list(*Key._fields, "value")}
    pairs = ((key, before.get(key, ""), now.get(key, "")) for key in now | before)
    return [(key, old, new) for key, old, new in pairs if not kind_of(key.record, key.field).same(old, new)]
