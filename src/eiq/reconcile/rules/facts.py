"""A submission laid out once in rows, so that each rule reads only what concerns it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from functools import cached_property
from typing import TypeVar

from eiq.reconcile.codes.characteristics import characteristic_called
from eiq.reconcile.codes.code_tables import Code, CodeTable, bare, ozone_counties
from eiq.reconcile.records import Key, kind_of
from eiq.reconcile.rules.envelope import Envelope
from eiq.reconcile.submissions.earlier_years import is_old
from eiq.reconcile.submissions.paper import Paper
from eiq.reconcile.submissions.renames import OWN_RECORD
from eiq.reconcile.submissions.submission import Entry, Submission
from eiq.reconcile.submissions.totals import POLLUTANTS, RATES, counted_as, number

ZERO = Decimal(0)

_Name = TypeVar("_Name")
_Member = TypeVar("_Member")
_Owner = tuple[str, ...]
"""Record, FIN, EPN and CIN."""
_CALLED = {"facility": "facility {1}", "point": "emission point {2}", "control": "control device {3}"}


def _grouped(pairs: Iterable[tuple[_Name, _Member]]) -> dict[_Name, list[_Member]]:
    found = defaultdict(list)
    for name, member in pairs:
        found[name].append(member)
    return dict(found)


class Row(dict[str, str]):
    """The values that share a record, identifiers and item, by field. One that is not there reads as ""."""

    __slots__ = ("cin", "epn", "fin", "item", "record")

    def __init__(self, record: str, fin: str = "", epn: str = "", cin: str = "", item: str = "") -> None:
        self.record, self.fin, self.epn, self.cin, self.item = record, fin, epn, cin, item

    def __missing__(self, field: str) -> str:
        return ""

    def amount(self, field: str) -> Decimal:
        return number(self[field]) or ZERO

    def key(self, field: str) -> Key:
        return Key(self.record, self.fin, self.epn, self.cin, self.item, field)

    def keys_of(self, *fields: str) -> list[Key]:
        return [self.key(field) for field in fields]

    @property
    def subject(self) -> str:
        return "/".join(filter(None, (self.fin, self.epn, self.cin))) or self.record

    @property
    def called(self) -> str:
        if self.record in _CALLED:
            return _CALLED[self.record].format(*self.key(""))
        return f"path {self.fin}/{self.epn}" if self.epn else f"facility {self.fin}" if self.fin else "the site"


class Path:
    """One FIN and EPN, with what it emits."""

    def __init__(self, fin: str, epn: str, emissions: Mapping[str, Row]) -> None:
        self.fin, self.epn, self.emissions = fin, epn, emissions
        self.name = f"{fin}/{epn}"
        self.rates: dict[str, dict[str, Decimal]] = {
            rate: {code: amount for code, row in emissions.items() if (amount := number(row[rate]))} for rate in RATES
        }
        """By rate and contaminant, without the zeros."""

    def keys_of(self, rate: str, codes: Iterable[str] | None = None) -> Iterator[Key]:
        return (self.emissions[code].key(rate) for code in (self.rates[rate] if codes is None else codes))


class Facts:
    def __init__(self, submission: Submission, tables: Mapping[str, CodeTable], envelope: Envelope) -> None:
        self.submission, self.tables, self.before = submission, tables, submission.before
        self.forms, self.envelope = submission.forms, envelope
        self._tables: dict[_Owner, dict[str, Row]] = defaultdict(dict)
        row, last = Row(""), None
        for key, value in submission.records.items():
            if (place := key[:5]) != last:
                table, last = self._tables[key[:4]], place
                row = table[key.item] if key.item in table else table.setdefault(key.item, Row(*place))
            row[key.field] = value
        self._pages: dict[str, dict[_Owner, set[int]]] = defaultdict(lambda: defaultdict(set))
        for owner, page in dict.fromkeys(
            [(key[:4], each[2]) for key, each in submission.stated.items() if not each[3]]
        ):
            self._pages[owner[0]][owner].add(page)

    def table(self, record: str, fin: str = "", epn: str = "", cin: str = "") -> Mapping[str, Row]:
        """An owner's rows in the year's full records, by item. Its own fields have the item ""."""
        return self._tables.get((record, fin, epn, cin), {})

    def row(self, record: str, fin: str = "", epn: str = "", cin: str = "", item: str = "") -> Row:
        return self.table(record, fin, epn, cin).get(item) or Row(record, fin, epn, cin, item)

    def on_paper(self, *records: str) -> Iterator[Row]:
        """The own fields of each owner that the packet shows. What is only carried forward is not judged again."""
        return (self.row(*owner) for record in records for owner in self._pages.get(record, ()))

    def items_on_paper(self, *records: str) -> Iterator[Row]:
        owners = (owner for record in records for owner in self._pages.get(record, ()))
        return (row for owner in owners for row in self._tables[owner].values() if row.item)

    def papers(self, record: str, fin: str = "", epn: str = "", cin: str = "") -> list[Paper]:
        pages = self._pages.get(record, {}).get((record, fin, epn, cin), ())
        return [self.submission.pages[page] for page in sorted(pages) if page in self.submission.pages]

    def stated(self, key: Key) -> str | None:
        """What this year's paper says: "" for an empty blank, and None where there is no blank."""
        entry = self.submission.stated.get(key)
        return None if entry is None else "" if entry.cleared else entry.value

    def confidential_page(self, key: Key) -> int | None:
        """An empty blank on such a page counts too: its name tells what the row is about."""
        if key in self.submission.stated:
            return self.submission.stated[key].page if key in self.submission.confidential else None
        return self._confidential_rows.get(key[:5])

    def is_confidential(self, key: Key) -> bool:
        return key in self.envelope.marked or self.confidential_page(key) is not None

    @cached_property
    def _confidential_rows(self) -> dict[tuple[str, ...], int]:
        keys = self.submission.confidential
        return {key[:5]: self.submission.stated[key].page for key in keys if key.record != "site"}

    def could_give(self, record: str, field: str) -> bool:
        """A table that describes no facility is an extract, and is not blamed for a column that it lacks."""
        if not self.envelope.is_a_table or (record, field) in self._columns:
            return True
        return any(own == "facility" and name not in ("name", "scc") for own, name in self._columns)

    @cached_property
    def _columns(self) -> set[tuple[str, str]]:
        return {(key[0], key[5]) for key in self.submission.stated}

    def characteristic(self, owner: Row, name: str) -> Row:
        """The row that a facility or emission point has under any spelling of that name. It may be empty."""
        rows = self.table(owner.record, owner.fin, owner.epn)
        if name in rows and rows[name]["value"]:
            return rows[name]
        spelled = (row for item, row in rows.items() if row["value"] and self._characteristic_name(item) == name)
        return next(spelled, Row(owner.record, owner.fin, owner.epn, "", name))

    def _characteristic_name(self, item: str) -> str:
        return self.coded("characteristics", item) or (known.name if (known := characteristic_called(item)) else "")

    def is_changed(self, row: Row, *fields: str) -> bool:
        before = ((field, self.before.get(row.key(field), "")) for field in fields)
        return any(row[name] != old and not kind_of(row.record, name).same(row[name], old) for name, old in before)

    def code(self, table: str, text: str) -> Code | None:
        return self.tables[table].get(text) if text else None

    def coded(self, table: str, text: str) -> str:
        """The table's own spelling, or "" for what it does not list."""
        return code.code if (code := self.code(table, text)) else ""

    def contaminant(self, code: str) -> str:
        known = self.code("contaminants", code)
        return f"{code} ({known.name})" if known else code

    def of_pollutant(self, path: Path, pollutant: str, rate: str = "annual") -> dict[str, Decimal]:
        table = self.tables["contaminants"]
        return {code: tons for code, tons in path.rates[rate].items() if pollutant in counted_as(code, table)}

    def keys_of_total(self, pollutant: str, rate: str) -> Iterator[Key]:
        return (key for path in self.all_paths for key in path.keys_of(rate, self.of_pollutant(path, pollutant, rate)))

    @cached_property
    def all_paths(self) -> list[Path]:
        return [Path(owner[1], owner[2], rows) for owner, rows in self._tables.items() if owner[0] == "emission"]

    @cached_property
    def paths(self) -> list[Path]:
        """Those whose emissions are in the packet."""
        shown = self._pages.get("emission", {})
        return [path for path in self.all_paths if ("emission", path.fin, path.epn, "") in shown]

    @cached_property
    def paths_of(self) -> dict[str, list[Path]]:
        """The paths in the packet, by FIN."""
        return _grouped((path.fin, path) for path in self.paths)

    @cached_property
    def all_paths_of(self) -> dict[str, list[Path]]:
        """By FIN, with those that are only carried forward."""
        return _grouped((path.fin, path) for path in self.all_paths)

    @cached_property
    def all_paths_to(self) -> dict[str, list[Path]]:
        """By EPN."""
        return _grouped((path.epn, path) for path in self.all_paths)

    @cached_property
    def fins_at(self) -> dict[str, list[str]]:
        """By EPN, whether or not the path has emissions."""
        return _grouped(dict.fromkeys((epn, fin) for _, fin, epn, _ in self._tables if fin and epn))

    @cached_property
    def heat_keys_of(self) -> dict[str, list[Key]]:
        """By FIN. Only this year's heat inputs count: the EIQ does not print last year's."""
        keys = (row.key("heat_input") for row in self.on_paper("path") if not row.cin)
        return _grouped((key.fin, key) for key in keys if (number(self.stated(key)) or 0) > 0)

    @cached_property
    def devices(self) -> dict[tuple[str, str], list[str]]:
        """The CINs of each path that has any."""
        return _grouped(((fin, epn), cin) for record, fin, epn, cin in self.owners if record == "path" and cin)

    @cached_property
    def all_tons(self) -> Decimal:
        """What is at stake in a fault that spoils the whole inventory."""
        on_paths = sum((sum(path.rates["annual"].values(), ZERO) for path in self.all_paths), ZERO)
        return max(on_paths, sum((row.amount("annual") for row in self.table("totals").values()), ZERO))

    @cached_property
    def on_forms(self) -> dict[Key, Entry]:
        """What the forms and letters say, as against the printout."""
        pages = {number for number, paper in self.submission.pages.items() if paper.is_filled_in}
        entries = self.submission.stated.items() if pages else ()
        return {key: entry for key, entry in entries if entry.page in pages and not entry.cleared}

    @cached_property
    def known_links(self) -> set[tuple[str, ...]]:
        """The FINs, EPNs and CINs that go together in last year's records or on the printout."""
        printout = {number for number, paper in self.submission.pages.items() if not paper.is_filled_in}
        owners = (owner for each in self._pages.values() for owner, pages in each.items() if pages & printout)
        links: set[tuple[str, ...]] = {key[1:4] for key in self.before} | {owner[1:] for owner in owners}
        return links | {(fin, epn, "") for fin, epn, _ in links}

    @cached_property
    def known_names(self) -> dict[str, set[str]]:
        return {what: {link[index] for link in self.known_links} for index, what in enumerate(OWN_RECORD)}

    @cached_property
    def owners(self) -> list[_Owner]:
        return [owner for owner, rows in self._tables.items() if any(any(row.values()) for row in rows.values())]

    @cached_property
    def sums(self) -> dict[tuple[str, str], Decimal]:
        """By criteria pollutant and rate."""
        by_code: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
        for path in self.all_paths:
            for rate, amounts in path.rates.items():
                for code, amount in amounts.items():
                    by_code[code, rate] += amount
        sums = {(pollutant, rate): ZERO for pollutant in POLLUTANTS for rate in RATES}
        for (code, rate), amount in by_code.items():
            for pollutant in counted_as(code, self.tables["contaminants"]):
                sums[pollutant, rate] += amount
        return sums

    @cached_property
    def tons_before(self) -> dict[str, dict[tuple[str, str], Decimal]]:
        """Last year's annual emissions, by criteria pollutant and path."""
        tons: dict[str, dict[tuple[str, str], Decimal]] = {pollutant: defaultdict(Decimal) for pollutant in POLLUTANTS}
        for key, value in self.before.items():
            if key[5] == "annual" and key[0] == "emission":
                for pollutant in counted_as(key.item, self.tables["contaminants"]):
                    tons[pollutant][key.fin, key.epn] += number(value) or 0
        return tons

    @cached_property
    def left_out(self) -> list[Key]:
        """Last year's annual rates that a table lacks. On paper they stand until the filer changes them."""
        earlier, records = self.submission.last_year, self.submission.records
        rates = (key for key in self.before if key[5] == "annual" and key[0] == "emission" and key not in records)
        return [key for key in rates if not is_old(earlier, key)] if self.envelope.is_a_table and self.paths else []

    def total_before(self, pollutant: str) -> Decimal | None:
        """Without last year's records, the total that the EIQ prints. None where neither is at hand."""
        if self.submission.last_year is None:
            return number(self.before.get(Key("totals", "", "", "", pollutant, "annual")))
        return sum(self.tons_before[pollutant].values(), ZERO) if any(self.tons_before.values()) else None

    @cached_property
    def county(self) -> str:
        return self.coded("counties", self.row("site")["county"])

    @property
    def needs_ozone_rates(self) -> bool:
        return bare(self.county) in ozone_counties()

    @property
    def knows_the_site(self) -> bool:
        """Whether a name that is in no record is surely new. An EIQ with no prior file may have lost pages."""
        return self.submission.last_year is not None or self.submission.is_first_inventory
