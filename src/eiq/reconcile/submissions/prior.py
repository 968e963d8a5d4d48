"""Loads earlier years' records from the long table that an export writes."""

import re
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from rapidfuzz.distance import OSA

from eiq.errors import InputError
from eiq.layouts.kinds import KINDS, Kind
from eiq.reconcile.records import Key, identified_by, kind_of, known_fields
from eiq.reconcile.spreadsheets.restoring import BadValueError, Conventions, restore
from eiq.reconcile.spreadsheets.table import Row, quoted, read_table
from eiq.reconcile.submissions.submission import since_last_report

_REQUIRED = ("rn", "year", "record", "field", "value")
_IDENTIFIERS = ("fin", "epn", "cin", "item")
# What databases and people put in a column that the record does not use.
_NOTHING = {"", "-", "--", "N/A", "NA", "NAN", "NONE", "NULL", "\\N"}
_ACCOUNT = Key("site", "", "", "", "", "account")

_Site = tuple[str, int]


@dataclass
class Prior:
    sites: dict[_Site, dict[Key, str]] = field(default_factory=dict)
    """Each site's values, by RN and year."""
    problems: list[InputError] = field(default_factory=list)
    """The rows that were left out, in the file's order."""
    confidential: set[tuple[_Site, Key]] = field(default_factory=set)
    """The values that the file marks as confidential."""

    def before(self, rn: str, year: int) -> Mapping[Key, str] | None:
        """The site's records for the latest year earlier than this one."""
        rn = rn.upper()
        years = [known_year for known_rn, known_year in self.sites if known_rn == rn and known_year < year]
        return since_last_report(self.sites[rn, each] for each in sorted(years, reverse=True))

    def accounts(self) -> dict[str, str]:
        """The RN for each account number, as of the latest year."""
        by_year = sorted(self.sites.items(), key=lambda site: site[0][1])
        return {records[_ACCOUNT]: rn for (rn, _), records in by_year if _ACCOUNT in records}


def load_prior(path: str | Path) -> Prior:
    """Bad rows become `problems`, and the rest is loaded. A file that is no such table raises InputError."""
    table = read_table(path, _REQUIRED, (*_IDENTIFIERS, "confidential"))
    rows = list(table.rows)  # the last row may show what the first one's "1,234" means
    conventions = Conventions.seen_in(table, (_kind_and_value(row) for row in rows if not row.flaw))
    prior = _collect(path, rows, conventions)
    if not prior.sites and not prior.problems:
        raise InputError(path, "has a header but no records")
    return prior


def _collect(path: str | Path, rows: Iterable[Row], conventions: Conventions) -> Prior:
    prior = Prior()
    first_seen: dict[tuple[_Site, Key], tuple[str, str]] = {}
    for row in rows:
        try:
            if row.flaw:
                raise BadValueError(row.flaw)
            site, key = _site(row, conventions), _key(row, conventions)
            if not row.cells["value"]:
                continue
            kind = kind_of(key.record, key.field)
            value = _restored(key.field, row.cells["value"], kind, conventions)
        except BadValueError as error:
            prior.problems.append(InputError(path, f"{row.place}: {error}"))
            continue
        values = prior.sites.setdefault(site, {})
        if row.cells["confidential"].upper() not in (*_NOTHING, "N", "NO", "FALSE", "0"):
            prior.confidential.add((site, key))
        if (site, key) not in first_seen:
            first_seen[site, key] = value, row.place
            values[key] = value
            continue
        earlier, place = first_seen[site, key]
        if not kind.same(earlier, value):
            values.pop(key, None)
            what = " ".join(filter(None, key))
            reason = f"{row.place}: {what} is {quoted(value)} here and {quoted(earlier)} on {place}; neither is used"
            prior.problems.append(InputError(path, reason))
    return prior


def _name(text: str) -> str:
    return sys.intern(re.sub(r"[\s-]+", "_", text.lower()))


def _kind_and_value(row: Row) -> tuple[Kind, str]:
    return kind_of(_name(row.cells["record"]), _name(row.cells["field"])), row.cells["value"]


def _restored(column: str, text: str, kind: Kind, conventions: Conventions) -> str:
    if not text:
        raise BadValueError(f"{column} is empty")
    try:
        return sys.intern(str(restore(text, kind, conventions)))
    except BadValueError as error:
        raise BadValueError(f"{column} {quoted(text)} {error}") from None


def _site(row: Row, conventions: Conventions) -> _Site:
    rn = _restored("rn", row.cells["rn"], KINDS["rn"], conventions)
    return rn, int(_restored("year", row.cells["year"], KINDS["year"], conventions))


@lru_cache(maxsize=1024)
def _misspelled(record: str, name: str) -> str | None:
    """Other forms add fields of their own, so only one that is a letter away from a known one is taken for a slip."""
    given = f"{record} {name}"
    known = (f"{own_record} {own_name}" for own_record, own_name in known_fields() if len(own_name) > 2)
    return None if name[-1].isdigit() else next((own for own in known if OSA.distance(given, own) == 1), None)


def _key(row: Row, conventions: Conventions) -> Key:
    record, name = _name(row.cells["record"]), _name(row.cells["field"])
    if not record or not name:
        raise BadValueError(f"{'field' if record else 'record'} is empty")
    used = identified_by(record, name)
    if used is None and (meant := _misspelled(record, name)):
        raise BadValueError(f"{quoted(f'{record} {name}')} is no known record and field; it may be meant for {meant}")
    parts = dict.fromkeys(_IDENTIFIERS, "")
    for column in _IDENTIFIERS:
        text = row.cells[column]
        if (column in used) if used is not None else text:
            kind = KINDS["contaminant" if (record, column) == ("emission", "item") else "identifier"]
            parts[column] = _restored(column, text, kind, conventions)
        elif text.upper() not in _NOTHING:
            raise BadValueError(f"{column} is {quoted(text)}, but {record} {name} has no {column}")
    if record == "contact":
        parts["item"] = parts["item"].lower()
    return Key(record=record, field=name, **parts)
