"""One site's records for a year at a time, as they are to be handed out."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import starmap
from operator import attrgetter
from typing import Any, NamedTuple

from eiq.reconcile.records import Key
from eiq.workspace.models import Inventory, Packet, Record, YearChange
from eiq.workspace.upkeep.catching_up import up_to_date
from eiq.workspace.upkeep.filings.full_records import full_records
from eiq.workspace.upkeep.filings.inventories import filing_of


class Stored(NamedTuple):
    record: str
    fin: str
    epn: str
    cin: str
    item: str
    field: str
    value: str
    confidential: bool
    source: str
    change: dict[str, Any] | None = None
    page_id: int | None = None
    load_id: int | None = None
    line: int | None = None
    proof: dict[str, Any] | None = None

    @property
    def key(self) -> Key:
        return Key._make(self[:6])

    def as_filed(self) -> "Stored":
        if not self.proof or "filed" not in self.proof:
            return self
        proof = {name: part for name, part in self.proof.items() if name in ("box", "year", "sheet")}
        filed = {
            "value": self.proof["filed"],
            "source": self.proof["filed_source"],
            "change": self.proof["filed_change"],
        }
        return self._replace(proof=proof, **filed)


_PLAIN = len(Stored._fields) - len(Stored._field_defaults)


@dataclass(frozen=True)
class SiteRecords:
    rn: str
    year: int
    status: str
    confirmed_by: str
    records: list[Stored]


def site_records(
    years: Collection[int] | None,
    unconfirmed: bool = False,
    since: datetime | None = None,
    rn: str | None = None,
    *,
    only: Collection[str] | None = None,
    with_proof: bool = True,
) -> Iterator[SiteRecords]:
    """By year and RN. With `since`, a year that has lost all its records comes too, as withdrawn.

    `only` names the records that are wanted. Without proof and changes, stored ones come twice as fast.
    """
    chosen: dict[str, Any] = ({} if years is None else {"year__in": years}) | ({"rn": rn} if rn else {})
    inventories = {(each.year, each.rn): each for each in Inventory.objects.filter(**chosen)}
    waiting = Packet.objects.filter(**chosen).exclude(state=Packet.State.CONFIRMED)
    packets = {row[:2]: row[2:] for row in waiting.values_list("year", "rn", "pk", "state", "updated_at")}
    sites = {*inventories, *(packets if unconfirmed else ())}
    if since:
        sites = set(YearChange.objects.filter(at__gt=since, **chosen).values_list("year", "rn"))
        sites |= {site for site, (*_, updated_at) in packets.items() if unconfirmed and updated_at > since}
    for site in sorted(sites):
        year, own_rn = site
        if unconfirmed and site in packets:
            packet_id, state, _ = packets[site]
            records = map(attrgetter(*Stored._fields), full_records(filing_of(up_to_date(packet_id))))
            status = "returned" if state == Packet.State.RETURNED else "unconfirmed"
            wanted = [Stored._make(each) for each in records if only is None or each[0] in only]
            yield SiteRecords(own_rn, year, status, "", wanted)
        elif inventory := inventories.get(site):
            rows = inventory.records.filter(**{} if only is None else {"record__in": only}).order_by("pk")
            stored = list(starmap(Stored, rows.values_list(*Stored._fields[: None if with_proof else _PLAIN])))
            yield SiteRecords(own_rn, year, _status(inventory, site in packets, stored), inventory.confirmed_by, stored)
        else:
            yield SiteRecords(own_rn, year, "withdrawn", "", [])


def _status(inventory: Inventory, is_open_again: bool, stored: list[Stored]) -> str:
    if inventory.confirmed_by:
        return "reopened" if is_open_again else "confirmed"
    return "recovered" if any(each.source == Record.Source.RECOVERED for each in stored) else "loaded"
