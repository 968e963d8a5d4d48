"""Runs the rules on tables of records, a site at a time."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from eiq.errors import InputError, as_text
from eiq.reconcile.codes.code_tables import CodeTable, bare
from eiq.reconcile.records import Key
from eiq.reconcile.results import CheckedPacket, Finding, TableFinding
from eiq.reconcile.rules.checking import check
from eiq.reconcile.rules.envelope import Envelope
from eiq.reconcile.rules.settings import RuleSettings
from eiq.reconcile.spreadsheets.spool import Spool
from eiq.reconcile.spreadsheets.table import Row
from eiq.reconcile.submissions.earlier_years import Year, known_before
from eiq.reconcile.submissions.paper import EIQ, INAPPLICABILITY, INSIGNIFICANT_CHANGE, Paper
from eiq.reconcile.submissions.record_tables import RecordTable, SiteYear
from eiq.reconcile.submissions.submission import Entry, Submission

_LETTER_KIND = Key("letter", "", "", "", "", "kind")
_LETTERS = {"INAPPLICAB": INAPPLICABILITY, "INSIGNIFICANT": INSIGNIFICANT_CHANGE}

_Part = tuple[RecordTable, SiteYear]


@dataclass
class TableCheck:
    """A site's year may be spread over several files, and a later file's value replaces an earlier one's."""

    records: Sequence[RecordTable]
    prior: Sequence[RecordTable]
    tables: Mapping[str, CodeTable]
    settings: RuleSettings
    refused: list[InputError] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    _spool: Spool = field(default_factory=Spool)

    def read(self) -> None:
        """Sorts the rows by site, on disk. A prior file that is of no use at all raises InputError."""
        for index, table in enumerate([*self.prior, *self.records]):
            try:
                for years in table.sites():
                    self._spool.add(years[0].rn, (index, years), sum(len(own.values) for own in years))
            except InputError as error:
                if index < len(self.prior):
                    with self._spool:
                        raise
                self.refused.append(error)
            self.refused += table.problems
            self.notes += [f"{table.path}: {note}" for note in table.notes]

    def packets(self) -> Iterator[CheckedPacket]:
        """After `read`. The sites come in the order of the files, each with its oldest year first."""
        files, checked_from, unknown = [*self.prior, *self.records], len(self.prior), 0
        with self._spool as spool:
            for _, parts in spool.groups():
                earlier = [(files[index], own) for index, years in parts if index < checked_from for own in years]
                checked = [(files[index], own) for index, years in parts if index >= checked_from for own in years]
                years = sorted({own.year for _, own in checked})
                unknown += bool(self.prior and years) and all(own.year >= years[-1] for _, own in earlier)
                yield from (self._checked(year, checked, earlier) for year in years)
        if unknown:
            self.notes.append(f"Sites of which the prior records have no earlier year: {unknown:,}.")

    def _checked(self, year: int, checked: list[_Part], earlier: list[_Part]) -> CheckedPacket:
        """The site's earlier years count whether they are in a prior file or among those that are checked."""
        parts = [part for part in checked if part[1].year == year]
        before = [part for part in (*earlier, *checked) if part[1].year < year]
        years = sorted({own.year for _, own in before}, reverse=True)
        last_year = known_before(year, (Year(each, _values(before, each)) for each in years))
        values = _values(parts, year)
        entries = [Entry(key, value, 1) for key, value in values.items()]
        letters = (form for start, form in _LETTERS.items() if bare(values.get(_LETTER_KIND, "")).startswith(start))
        pages = dict(enumerate(map(Paper, (EIQ, *letters)), 1))
        marked = {key for _, own in (*parts, *before) for key in own.confidential}
        submission = Submission(year, entries, pages, last_year, loaded=values)
        findings = check(submission, self.tables, self.settings, Envelope(is_a_table=True, marked=marked))
        return CheckedPacket(rn=parts[0][1].rn, year=year, findings=list(_placed(findings, parts)))


def _values(parts: list[_Part], year: int) -> dict[Key, str]:
    return {key: value for _, own in parts if own.year == year for key, value in own.values.items()}


def _places(parts: list[_Part]) -> dict[tuple[str, ...], tuple[RecordTable, tuple[str, int]]]:
    """By key, and for a value that is missing, by the FIN, EPN and CIN whose first line it is."""
    places: dict[tuple[str, ...], tuple[RecordTable, tuple[str, int]]] = {}
    for table, own in reversed(parts):
        for key, line in own.lines.items():
            places.setdefault(key, (table, line))
            places.setdefault(key[1:4], (table, line))
    return places


def _placed(findings: list[Finding], parts: list[_Part]) -> Iterator[TableFinding]:
    places = _places(parts) if findings else {}
    for finding in findings:
        names = (*finding.fields, *(key[1:4] for key in finding.fields if any(key[1:4])))
        found = (places[name] for name in names if name in places)
        told = (f"{as_text(str(table.path))}, {Row(*line, {}).place}" for table, line in found)
        yield TableFinding(**dict(finding), place=next(told, ""))
