"""Each site's years, and the holes among them."""

from collections import defaultdict

from django.db import transaction
from django.db.models import OuterRef, Subquery
from django.utils import timezone

from eiq.errors import NotAllowedError
from eiq.reconcile.records import ONE_YEAR_RECORDS
from eiq.workspace.models import Inventory, Packet, Record, Value
from eiq.workspace.reference.next_year import is_clear_print
from eiq.workspace.safekeeping.digests import note_change
from eiq.workspace.safekeeping.history import log
from eiq.workspace.upkeep.catching_up import up_to_date
from eiq.workspace.years.succession import tell_later_years

MISSING = "missing"


def years_of_sites(rn: str | None = None) -> dict[str, dict[int, str]]:
    """From each site's first year to its last: confirmed, open, returned, loaded, recovered or missing."""
    chosen = {"rn": rn} if rn else {}
    states: dict[str, dict[int, str]] = defaultdict(dict)
    # A recovered year's first records are the recovered ones, so one look at each year is enough.
    first = Record.objects.filter(inventory=OuterRef("pk")).order_by("pk").values("source")[:1]
    inventories = Inventory.objects.filter(**chosen).annotate(first=Subquery(first))
    for site, year, confirmed_by, source in inventories.values_list("rn", "year", "confirmed_by", "first"):
        states[site][year] = "confirmed" if confirmed_by else "recovered" if source == "recovered" else "loaded"
    for site, year, state in Packet.objects.filter(**chosen).values_list("rn", "year", "state"):
        states[site][year] = state if state in (Packet.State.CONFIRMED, Packet.State.RETURNED) else "open"
    return {
        site: {year: own.get(year, MISSING) for year in range(min(own), max(own) + 1)}
        for site, own in sorted(states.items())
    }


def recover(rn: str, year: int, who: str) -> tuple[int, int]:
    """Makes a missing year from the next year's print. Gives how many values it took, and how many were unclear."""
    later = Packet.objects.filter(rn=rn, year=year + 1).first()
    if later is None:
        raise NotAllowedError(f"{rn} has no packet for {year + 1}, whose print would show {year}.")
    values = up_to_date(later.pk).values.filter(role=Value.Role.FIELD).exclude(record__in=ONE_YEAR_RECORDS)
    printed = [value for value in values.order_by("position") if value.stored_proposal.get("printed")]
    in_doubt = later.values.filter(is_doubt=True, role__in=(Value.Role.IDENTIFIER, Value.Role.PAGE))
    unsure_pages = set(in_doubt.values_list("page", flat=True))
    clear = [value for value in printed if value.page_id not in unsure_pages and _print_of(value)]
    if not clear:
        raise NotAllowedError(f"The {year + 1} packet has no print that is clear enough. Review it first.")
    with transaction.atomic():
        inventory, is_new = Inventory.objects.get_or_create(rn=rn, year=year)
        if not is_new or Packet.objects.filter(rn=rn, year=year).exists():
            raise NotAllowedError(f"{year} is not missing for {rn}.")
        at = timezone.now().isoformat(timespec="seconds")
        records = (
            Record(
                inventory=inventory,
                **value.key._asdict(),
                value=_print_of(value),
                source=Record.Source.RECOVERED,
                confidential=value.confidential,
                page_id=value.page_id,
                proof={"box": value.stored_proposal.get("box") or [], "who": who, "at": at},
            )
            for value in clear
        )
        Record.objects.bulk_create(records, batch_size=1000)
        note_change(rn, year)
        log(who, "recovered year", later, note=f"{year}: {len(clear):,} values")
        tell_later_years(rn, year)
    return len(clear), len(printed) - len(clear)


def _print_of(value: Value) -> str:
    """Nothing, where no one could vouch for it."""
    proposal = value.proposal
    if proposal.mark in ("untouched", "stale"):
        return "" if value.is_doubt or value.removed else value.value
    return proposal.printed or "" if is_clear_print(value.stored_proposal) else ""
