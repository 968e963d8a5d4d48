"""Loads earlier years' records and newer code tables, and brings open packets up to date with them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from eiq.errors import InputError, printable
from eiq.extract.workers.pool import Workers
from eiq.reconcile.codes.code_files import load_codes
from eiq.reconcile.records import Key, kind_of, known_fields
from eiq.reconcile.spreadsheets.spool import Spool
from eiq.reconcile.spreadsheets.table import quoted
from eiq.reconcile.submissions.earlier_years import is_whole
from eiq.reconcile.submissions.record_tables import RecordTable, SiteYear
from eiq.workspace.models import OPEN, Inventory, Load, Packet, Record, YearChange
from eiq.workspace.reference.code_lists import store_codes
from eiq.workspace.reference.last_year import not_from_its_paper
from eiq.workspace.reference.outlines import fields_of_layouts
from eiq.workspace.safekeeping.digests import digest_of, note_change
from eiq.workspace.safekeeping.history import log
from eiq.workspace.safekeeping.originals import checksum
from eiq.workspace.upkeep.backlog import bring_up_to_date
from eiq.workspace.upkeep.catching_up import behind, refresh_open
from eiq.workspace.upkeep.confidentiality import mark_records, withdraw_workbooks
from eiq.workspace.years.bulk import delete, insert_loaded
from eiq.workspace.years.succession import rewrite, tell_later_years


@dataclass
class Loaded:
    values: int = 0
    sites: int = 0
    problems: list[InputError] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def import_prior(
    table: Path | RecordTable, who: str, name: str | None = None, workers: Workers | None = None
) -> Loaded:
    """All of a table or none. It adds to a year, and replaces values of the same key unless paper gave them."""
    table = table if isinstance(table, RecordTable) else RecordTable(table)
    name, path, loaded = printable(name or str(table.path)), Path(table.path), Loaded()
    with Spool() as ready:  # so that others wait only while it is written
        try:
            for years in table.sites():
                ready.add(years[0].rn, years, sum(len(own.values) for own in years))
            years = []  # the last site may be most of the table
        except InputError as error:
            raise InputError(name, error.reason) from error
        loaded.problems = [InputError(name, problem.reason) for problem in table.problems]
        loaded.notes = table.notes + _unknown_fields(table.fields)
        sha256 = checksum(path) if path.is_file() else ""
        with transaction.atomic():
            load, due = Load.objects.create(name=name, sha256=sha256, who=who), []
            last_change = YearChange.objects.order_by("pk").values_list("pk", flat=True).last() or 0
            with_packets = set(Packet.objects.values_list("rn", flat=True))
            for rn, (years,) in ready.groups():
                changed = [own.year for own in years if _store(own, load, loaded)]
                if rn in with_packets:
                    due += [packet_id for year in changed for packet_id in after_a_change_beneath(rn, year)]
                    loaded.problems += [InputError(name, each) for own in years for each in _overruled(own)]
            # An export that began meanwhile saw none of this, and the next will ask for what has changed since.
            YearChange.objects.filter(pk__gt=last_change).update(at=timezone.now())
            log(who, "loaded prior", note=f"{name}: {loaded.values} values")
    bring_up_to_date(dict.fromkeys([*due, *behind()]), workers or Workers())
    return loaded


def _store(own: SiteYear, load: Load, loaded: Loaded) -> bool:
    """Says whether anything changed."""
    loaded.values, loaded.sites = loaded.values + len(own.values), loaded.sites + 1
    inventory, is_new = Inventory.objects.select_for_update().get_or_create(rn=own.rn, year=own.year)
    values, secret, is_changed = own.values, own.confidential, False
    if not is_new:
        columns = (*Key._fields, "pk", "value", "confidential", "source")
        known = {Key._make(row[:6]): row[6:] for row in not_from_its_paper(own.rn, own.year).values_list(*columns)}
        recovered = {key: row[1] for key, row in known.items() if row[3] == Record.Source.RECOVERED}
        secret = secret | {key for key, row in known.items() if row[2]}  # a table without the mark does not lift it
        values = {
            key: value
            for key, value in values.items()
            if key not in known or known[key][1:] != (value, key in secret, Record.Source.LOADED)
        }
        replaced = values.keys() & known.keys() | (recovered.keys() if is_whole(own.values, recovered) else set())
        delete(known[key][0] for key in replaced)
        is_changed = bool(replaced)
        if secret:
            mark_records(each for each in inventory.records.filter(confidential=False) if each.key in secret)
    rows = ((key, value, key in secret, own.lines[key]) for key, value in values.items())
    insert_loaded(rows, inventory.pk, load.pk, beneath=bool(inventory.confirmed_by))
    if is_new:
        YearChange.objects.create(rn=own.rn, year=own.year, digest=digest_of((*k, v) for k, v in values.items()))
    elif (values or is_changed) and not inventory.confirmed_by:
        note_change(own.rn, own.year)
    if secret:
        withdraw_workbooks()
    return bool(values) or is_changed


def _overruled(own: SiteYear) -> Iterator[str]:
    confirmed = Record.objects.filter(inventory__rn=own.rn, inventory__year=own.year).exclude(
        inventory__confirmed_by=""
    )
    standing = {Key._make(row[:6]): row[6] for row in confirmed.values_list(*Key._fields, "value")}
    differing = (
        key for key, value in own.values.items() if not kind_of(key[0], key[5]).same(standing.get(key, value), value)
    )
    if count := sum(1 for _ in differing):
        yield f"{own.rn} was confirmed here for {own.year}; {count:,} of its records differ, and were left as they are"


def _unknown_fields(fields: set[tuple[str, str]]) -> list[str]:
    unknown = fields - set(known_fields())
    unknown -= fields_of_layouts() if unknown else set()
    return [
        f"No layout has the field {quoted(f'{record} {name}')}, so no page is checked by it."
        for record, name in sorted(unknown)[:20]
    ]


def after_a_change_beneath(rn: str, year: int) -> list[int]:
    """In the transaction that loaded or took out records. Gives the open packets that are now due to be paired."""
    own = Packet.objects.filter(rn=rn, year=year)
    for packet_id in own.values_list("pk", flat=True):
        rewrite(packet_id)
    own.update(revision=F("revision") + 1)
    return tell_later_years(rn, year)


def unload(year: int, rn: str | None, who: str, workers: Workers | None = None) -> Loaded:
    """Takes out what was loaded or recovered. What was confirmed from paper stays."""
    taken, due = Loaded(), []
    with transaction.atomic():
        for inventory in Inventory.objects.select_for_update().filter(year=year, **{"rn": rn} if rn else {}):
            if count := not_from_its_paper(inventory.rn, year).order_by().delete()[0]:
                taken.values, taken.sites = taken.values + count, taken.sites + 1
                if inventory.confirmed_by:
                    inventory.records.filter(source__in=(Record.Source.LOADED, Record.Source.RECOVERED)).delete()
                else:
                    inventory.delete()
                note_change(inventory.rn, year)
                due += after_a_change_beneath(inventory.rn, year)
        if taken.values:
            log(who, "unloaded prior", note=f"{rn or 'every site'} for {year}: {taken.values} values")
    bring_up_to_date(due, workers or Workers())
    return taken


def import_codes(table: str, path: Path, who: str, replacing: bool = False) -> int:
    codes = load_codes(table, path)
    store_codes(table, codes, replacing)
    log(who, "loaded codes", note=f"{printable(path.name)}: {len(codes)} codes for {table}")
    refresh_open(Packet.objects.filter(OPEN).only("pk"))
    return len(codes)
