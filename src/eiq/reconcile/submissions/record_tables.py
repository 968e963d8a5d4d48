"""Reads a table of records of any size, and gives it back a site at a time."""

import re
import sys
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial
from operator import itemgetter
from pathlib import Path
from typing import Any

from rapidfuzz.distance import OSA

from eiq.errors import InputError
from eiq.layouts.kinds import KINDS, Kind
from eiq.reconcile.records import LONGEST_NAME, Key, identified_by, kind_of, known_fields
from eiq.reconcile.spreadsheets.restoring import BadValueError, Conventions, restore
from eiq.reconcile.spreadsheets.spool import Spool
from eiq.reconcile.spreadsheets.table import NoHeaderError, Row, Table, quoted, read_table
from eiq.reconcile.submissions.totals import number
from eiq.reconcile.submissions.wide_tables import ColumnMap, WideTables, as_long_rows

MOST_PROBLEMS = 10_000

_REQUIRED = ("rn", "year", "record", "field", "value")
_IDENTIFIERS = ("fin", "epn", "cin", "item")
_OPTIONAL = (*_IDENTIFIERS, "confidential", "status", "last_year", "read_as")
# What databases and people put in a column that the record does not use.
_NOTHING = {"", "-", "--", "N/A", "NA", "NAN", "NONE", "NULL", "\\N"}
_PUBLIC = {*_NOTHING, "N", "NO", "FALSE", "0"}
_UNSETTLED = ("unconfirmed", "returned")
_ROWS_BETWEEN_REPORTS = 10_000
_MOST_COLUMNS = 50
_COORDINATES = ("latitude", "longitude")

_naming = itemgetter(*Key._fields)
_Spooled = tuple[int, str, int, str, tuple[str, ...], str, bool]
"""Its turn in the file, sheet, line, year, key, value, and whether it is confidential."""


@dataclass
class SiteYear:
    rn: str
    year: int
    values: dict[Key, str] = field(default_factory=dict)
    confidential: set[Key] = field(default_factory=set)
    lines: dict[Key, tuple[str, int]] = field(default_factory=dict)
    """Each value's sheet and line."""

    def __getstate__(self) -> tuple[Any, ...]:
        """By column, which pickles several times as fast as a Key for each value."""
        names, places = (list(zip(*each, strict=True)) for each in (self.lines, self.lines.values()))
        return self.rn, self.year, self.confidential, names, places, list(map(self.values.get, self.lines))

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self.rn, self.year, self.confidential, names, places, values = state
        keys = list(map(partial(tuple.__new__, Key), zip(*names, strict=True)))
        self.values = {key: value for key, value in zip(keys, values, strict=True) if value is not None}
        self.lines = dict(zip(keys, zip(*places, strict=True), strict=True))


@dataclass
class RecordTable:
    """Bad rows become `problems`, and the rest is given. A file that is no such table raises InputError."""

    path: str | Path
    column_map: ColumnMap | None = None
    unconfirmed: bool = False
    """Takes the rows that an export marked as not confirmed."""
    progress: Callable[[int], None] = lambda rows: None
    notes: list[str] = field(default_factory=list)
    """What the user should know, though nothing was refused."""
    fields: set[tuple[str, str]] = field(default_factory=set)
    """Each record and field that it holds."""

    def __post_init__(self) -> None:
        self._problems: list[tuple[int, str]] = []
        self._problem_count = self._in_degrees = 0
        self._lately: deque[str] = deque(maxlen=_MOST_COLUMNS)

    @property
    def problems(self) -> list[InputError]:
        """In the file's order."""
        more = self._problem_count - len(self._problems)
        reasons = [reason for _, reason in sorted(self._problems)] + [f"{more:,} more rows were left out"] * bool(more)
        return [InputError(self.path, reason) for reason in reasons]

    def sites(self) -> Iterator[list[SiteYear]]:
        """Each site's years, oldest first."""
        wide, is_empty = WideTables(self.column_map), True
        try:
            table = read_table(self.path, _REQUIRED, _OPTIONAL, wide.header)
        except InputError as error:
            if wide.lacking and isinstance(error, NoHeaderError):
                raise InputError(self.path, f"the header has no column for {wide.lacking}") from error
            raise
        with Spool() as spool:
            # The last row may show what the first one's "1,234" means.
            conventions = Conventions.seen_in(table, self._spooling(table, spool))
            why_empty = [f"({note})" for note in self.notes]
            self.notes += [f"The column {note}." for note in wide.notes]
            self._note_sheets(table)
            for rn, rows in spool.streams():
                if years := self._years(rn, rows, conventions):
                    is_empty = False
                    yield years
        if self._in_degrees:
            self.notes.append(
                f"Latitudes and longitudes that seem to be in decimal degrees: {self._in_degrees:,}. They are kept as "
                "they are, but the EIQ prints DDMMSS, as in 951613, so none will match it."
            )
        if is_empty and not self._problems:
            raise InputError(self.path, " ".join(["has a header but no records", *why_empty]))

    def _note_sheets(self, table: Table) -> None:
        self.notes += [f"The sheet {quoted(name)} is hidden, and was left out." for name in table.hidden]
        for name, rows in table.headerless.items():
            if line := next((line for line, cells in rows if _is_like_a_record(cells)), None):
                cause = "this sheet has no header that eiq knows, nor the columns of the one before, and was left out"
                self._note_problem(0, name, line, cause)
            else:
                self.notes.append(f"The sheet {quoted(name)} has no table of records, and was left out.")

    def _spooling(self, table: Table, spool: Spool) -> Iterator[tuple[Kind, str]]:
        unsettled, is_a_change_report = 0, False
        for turn, row in enumerate(_long_rows(table.rows), 1):
            if turn % _ROWS_BETWEEN_REPORTS == 0:
                self.progress(turn)
            cells = row.cells
            try:
                if row.flaw:
                    raise BadValueError(row.flaw)
                rn = _rn(cells["rn"])
            except BadValueError as error:
                self._note_problem(turn, row.sheet, row.line, str(error))
                continue
            if (status := cells["status"].lower()) == "withdrawn" or (status in _UNSETTLED and not self.unconfirmed):
                unsettled += status != "withdrawn"
                continue
            is_a_change_report = is_a_change_report or bool(cells["last_year"] or cells["read_as"])
            is_confidential = cells["confidential"].upper() not in _PUBLIC
            spool.add(rn, (turn, row.sheet, row.line, cells["year"], _naming(cells), cells["value"], is_confidential))
            yield _kind(cells["record"], cells["field"]), cells["value"]
        if unsettled:
            self.notes.append(f"Left out as not confirmed: {unsettled:,}. --include-unconfirmed takes them.")
        if is_a_change_report:
            self.notes.append("This is a change report. It holds only what changed, and is no whole year.")

    def _years(self, rn: str, rows: Iterator[_Spooled], conventions: Conventions) -> list[SiteYear]:
        years: dict[int, SiteYear] = {}
        as_years: dict[str, int] = {}
        contested: dict[tuple[int, Key], str] = {}
        for turn, sheet, line, year_text, naming, text, is_confidential in rows:
            try:
                if (year := as_years.get(year_text)) is None:
                    year = as_years[year_text] = int(_restored("year", year_text, KINDS["year"], conventions))
                key, kind = _key_and_kind(conventions, *naming)
                if not text:
                    continue
                value = _restored(key.field, text, kind, conventions)
            except BadValueError as error:
                self._note_problem(turn, sheet, line, str(error))
                continue
            own = years.get(year) or years.setdefault(year, SiteYear(rn, year))
            if is_confidential:
                own.confidential.add(key)
            if key not in own.lines:
                own.values[key], own.lines[key] = value, (sheet, line)
                if key.field in _COORDINATES:
                    self._in_degrees += 0 < abs(float(number(value) or 0)) <= 180
            elif not kind.same(earlier := own.values.get(key) or contested[year, key], value):
                contested[year, key] = own.values.pop(key, earlier)
                what, place = " ".join(filter(None, key)), Row(*own.lines[key], {}).place
                clash = f"{what} is {quoted(value)} here and {quoted(earlier)} on {place}; neither is used"
                self._note_problem(turn, sheet, line, clash)
        self.fields.update(each for own in years.values() for each in map(itemgetter(0, 5), own.values))
        return [years[year] for year in sorted(years)]

    def _note_problem(self, turn: int, sheet: str, line: int, cause: str) -> None:
        if (told := f"{Row(sheet, line, {}).place}: {cause}") in self._lately:  # a wide row has it for each value
            return
        self._lately.append(told)
        self._problem_count += 1
        if len(self._problems) < MOST_PROBLEMS:
            self._problems.append((turn, told))


def _is_like_a_record(cells: list[str]) -> bool:
    return sum(map(bool, cells)) > 3 and any(each[:2].upper() == "RN" and KINDS["rn"].parse(each) for each in cells)


def is_a_table_of_records(path: Path) -> bool:
    """Only the long table counts: a filer's own spreadsheet may well have the headings of a wide one."""
    try:
        return next(read_table(path, _REQUIRED).rows, None) is not None
    except InputError:
        return False


def _long_rows(rows: Iterator[Row]) -> Iterator[Row]:
    width = len(_REQUIRED) + len(_OPTIONAL)
    for row in rows:
        if len(row.cells) == width:
            yield row
        else:
            yield from as_long_rows(row)


def _name(text: str) -> str:
    return sys.intern(re.sub(r"[\s-]+", "_", text.lower()))


@lru_cache(maxsize=1024)
def _kind(record: str, name: str) -> Kind:
    return kind_of(_name(record), _name(name))


@lru_cache(maxsize=4096)
def _rn(text: str) -> str:
    if not (rn := KINDS["rn"].parse(text)):
        raise BadValueError(f"rn {quoted(text)} is not {KINDS['rn'].described}" if text else "rn is empty")
    return rn


def _restored(column: str, text: str, kind: Kind, conventions: Conventions) -> str:
    if not text:
        raise BadValueError(f"{column} is empty")
    try:
        return str(restore(text, kind, conventions))
    except BadValueError as error:
        raise BadValueError(f"{column} {quoted(text)} {error}") from None


@lru_cache(maxsize=1024)
def _misspelled(record: str, name: str) -> str | None:
    """Other forms add fields of their own, so only one that is a letter away from a known one is taken for a slip."""
    given = f"{record} {name}"
    known = (f"{own_record} {own_name}" for own_record, own_name in known_fields() if len(own_name) > 2)
    return None if name[-1].isdigit() else next((own for own in known if OSA.distance(given, own) == 1), None)


@lru_cache(maxsize=20_000, typed=True)
def _key_and_kind(conventions: Conventions, *naming: str) -> tuple[Key, Kind]:
    record, name, kind, used = _field(naming[0], naming[5])
    try:
        return Key._make((record, *_identifiers(conventions, record, used, *naming[1:5]), name)), kind
    except _UnusedPartError as error:
        column, text = error.args
        raise BadValueError(f"{column} is {quoted(text)}, but {record} {name} has no {column}") from None


@lru_cache(maxsize=1024)
def _field(record_text: str, field_text: str) -> tuple[str, str, Kind, frozenset[str] | None]:
    record, name = _name(record_text), _name(field_text)
    if not record or not name:
        raise BadValueError(f"{'field' if record else 'record'} is empty")
    used = identified_by(record, name)
    if used is None and (meant := _misspelled(record, name)):
        raise BadValueError(f"{quoted(f'{record} {name}')} is no known record and field; it may be meant for {meant}")
    return record, name, kind_of(record, name), used


class _UnusedPartError(Exception):
    """With the column, and what is in it."""


@lru_cache(maxsize=20_000, typed=True)
def _identifiers(conventions: Conventions, record: str, used: frozenset[str] | None, *texts: str) -> list[str]:
    parts = []
    for column, text in zip(_IDENTIFIERS, texts, strict=True):
        if (column in used) if used is not None else text:
            parts.append(_identifier(conventions, record, column, text))
        elif not text or text.upper() in _NOTHING:
            parts.append("")
        else:
            raise _UnusedPartError(column, text)
    return parts


@lru_cache(maxsize=20_000, typed=True)
def _identifier(conventions: Conventions, record: str, column: str, text: str) -> str:
    if len(text) > LONGEST_NAME:
        raise BadValueError(f"{column} {quoted(text)} is longer than {LONGEST_NAME} characters")
    kind = KINDS["contaminant" if (record, column) == ("emission", "item") else "identifier"]
    name = _restored(column, text, kind, conventions)
    return sys.intern(name.lower() if (record, column) == ("contact", "item") else name)
