"""Loads earlier years' records and newer code tables, and brings open packets up to date with them."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from django.db import transaction

from eiq.errors import InputError
from eiq.extract.workers.pool import Workers
from eiq.reconcile.codes.code_files import load_codes
from eiq.reconcile.submissions.prior import load_prior
from eiq.workspace.models import OPEN, Inventory, Packet, Record
from eiq.workspace.reference.code_lists import store_codes
from eiq.workspace.safekeeping.history import log
from eiq.workspace.upkeep.backlog import Backlog
from eiq.workspace.upkeep.catching_up import pair_open_later, refresh_open
from eiq.workspace.years.succession import tell_later_years


@dataclass(frozen=True)
class Loaded:
    values: int
    sites: int
    problems: list[InputError]


def import_prior(path: Path, who: str, name: str | None = None, workers: Workers | None = None) -> Loaded:
    """Adds to what a site's year has, and replaces values of the same key. A confirmed year is left alone."""
    name = name or str(path)
    try:
        prior = load_prior(path)
    except InputError as error:
        raise InputError(name, error.reason) from error
    problems = [InputError(name, problem.reason) for problem in prior.problems]
    counts, backlog = [], Backlog(workers or Workers())
    for (rn, year), values in prior.sites.items():
        with transaction.atomic():
            inventory, _ = Inventory.objects.select_for_update().get_or_create(rn=rn, year=year)
            known = {record.key: record for record in inventory.records.all()}
            differing = {key: value for key, value in values.items() if key not in known or known[key].value != value}
            if differing and inventory.confirmed_by:
                problems.append(
                    InputError(name, f"{rn} was confirmed here for {year}; its records were left as they are")
                )
                continue
            _delete(known[key].pk for key in differing if key in known)
            marked = {key for key in differing if ((rn, year), key) in prior.confidential}
            records = (
                Record(inventory=inventory, **key._asdict(), value=value, confidential=key in marked)
                for key, value in differing.items()
            )
            Record.objects.bulk_create(records, batch_size=2000)
            counts.append(len(values))
        for packet_id in pair_open_later(tell_later_years(rn, year)) if differing else ():
            backlog.add(packet_id)
    backlog.finish()
    log(who, "loaded prior", note=f"{name}: {sum(counts)} values")
    return Loaded(sum(counts), len(counts), problems)


def import_codes(table: str, path: Path, who: str, replacing: bool = False) -> int:
    codes = load_codes(table, path)
    store_codes(table, codes, replacing)
    log(who, "loaded codes", note=f"{path.name}: {len(codes)} codes for {table}")
    refresh_open(Packet.objects.filter(OPEN).only("pk"))
    return len(codes)


def _delete(record_ids: Iterable[int]) -> None:
    ids = list(record_ids)
    for start in range(0, len(ids), 500):
        Record.objects.filter(pk__in=ids[start : start + 500]).delete()
