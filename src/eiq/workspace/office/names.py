"""Keeps each site's names in a small table, so that a search need not go through millions of records."""

from collections.abc import Iterator

from django.db.models import Max

from eiq.workspace.models import Inventory, Packet, Record, SiteNames, Value, YearChange
from eiq.workspace.office.folding import folded

Name = tuple[str, str]
"""What it names, and the name."""

_OF_THE_SITE = {"company": "Company", "site_name": "Site", "account": "Account"}
_SITES_AT_ONCE = 200


def names_of(rn: str, year: int, with_confidential: bool) -> list[Name]:
    packet = Packet.objects.filter(rn=rn, year=year).values_list("company", "account").first()
    records = Record.objects.filter(inventory__rn=rn, inventory__year=year).exclude(value="")
    values = Value.objects.filter(packet__rn=rn, packet__year=year, role=Value.Role.FIELD, removed=False)
    if not with_confidential:
        records, values = (
            records.filter(confidential=False),
            values.filter(confidential=False, page__confidential=False),
        )
    names = {("RN", rn), *zip(("Company", "Account"), packet or (), strict=False)}
    for rows in (records, values) if packet else (records,):
        for owner in rows.order_by().values_list("fin", "epn", "cin").distinct():
            names.update(zip(("FIN", "EPN", "CIN"), owner, strict=True))
        own = rows.filter(record="site", field__in=_OF_THE_SITE).values_list("field", "value")
        names.update((_OF_THE_SITE[field], value) for field, value in own)
    return sorted(each for each in names if each[1])


def as_one_text(names: list[Name]) -> str:
    return " ".join(folded(name) for _, name in names)


def bring_names_up_to_date() -> None:
    """For the sites' years that have changed."""
    stored = {(rn, year): stamp for rn, year, stamp in SiteNames.objects.values_list("rn", "year", "stamp")}
    stamps = dict(_stamps())
    for rn, year in stored.keys() - stamps.keys():
        SiteNames.objects.filter(rn=rn, year=year).delete()
    changed = [site for site, stamp in stamps.items() if stored.get(site) != stamp]
    for start in range(0, len(changed), _SITES_AT_ONCE):
        fresh = []
        for rn, year in changed[start : start + _SITES_AT_ONCE]:
            names = names_of(rn, year, with_confidential=True)
            fresh.append(SiteNames(rn=rn, year=year, stamp=stamps[rn, year], names=names, folded=as_one_text(names)))
        SiteNames.objects.bulk_create(
            fresh, update_conflicts=True, unique_fields=("rn", "year"), update_fields=("stamp", "names", "folded")
        )


def _stamps() -> Iterator[tuple[tuple[str, int], str]]:
    changes = {row[:2]: row[2] for row in YearChange.objects.values_list("rn", "year").annotate(Max("pk"))}
    inventories = {row[:2]: row[2] for row in Inventory.objects.values_list("rn", "year", "pk")}
    packets = {row[:2]: row[2:] for row in Packet.objects.values_list("rn", "year", "revision", "due")}
    for site in inventories.keys() | packets.keys():
        yield site, f"{inventories.get(site)} {changes.get(site)} {packets.get(site)}"
