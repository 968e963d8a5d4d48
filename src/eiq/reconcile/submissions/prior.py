"""Earlier years' records for `eiq read`, which has no database."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from eiq.errors import InputError
from eiq.reconcile.records import Key
from eiq.reconcile.spreadsheets.spool import Spool
from eiq.reconcile.submissions.earlier_years import Earlier, Year, known_before
from eiq.reconcile.submissions.record_tables import RecordTable, SiteYear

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

    def add(self, own: SiteYear) -> None:
        self.sites.setdefault((own.rn, own.year), {}).update(own.values)
        self.confidential.update(((own.rn, own.year), key) for key in own.confidential)

    def before(self, rn: str, year: int | None) -> Earlier | None:
        rn = rn.upper()
        years = sorted((own for known, own in self.sites if known == rn and own < (year or own + 1)), reverse=True)
        return known_before(year, (Year(each, self.sites[rn, each]) for each in years))

    def marked(self, rn: str) -> set[Key]:
        return {key for (own, _), key in self.confidential if own == rn}

    def rns(self) -> Collection[str]:
        return dict.fromkeys(rn for rn, _ in self.sites)

    def accounts(self) -> dict[str, str]:
        """The RN for each account number, as of the latest year."""
        by_year = sorted(self.sites.items(), key=lambda site: site[0][1])
        return {records[_ACCOUNT]: rn for (rn, _), records in by_year if _ACCOUNT in records}


class _PriorOnDisk(Prior):
    """Of each site-year it holds only the account number, and fetches the rest when that site is asked for."""

    def __init__(self, spool: Spool) -> None:
        super().__init__()
        self._spool = spool

    def add(self, own: SiteYear) -> None:
        self._spool.add(own.rn, own, len(own.values))
        account = {_ACCOUNT: own.values[_ACCOUNT]} if _ACCOUNT in own.values else {}
        super().add(SiteYear(own.rn, own.year, account))

    def before(self, rn: str, year: int | None) -> Earlier | None:
        return self._of(rn).before(rn, year)

    def marked(self, rn: str) -> set[Key]:
        return self._of(rn).marked(rn)

    def _of(self, rn: str) -> Prior:
        prior = Prior()
        for own in self._spool.items(rn.upper()):
            prior.add(own)
        return prior


def load_prior(*paths: str | Path) -> Prior:
    """A later file's value replaces an earlier one's. A file that is no table of records raises InputError."""
    return _filled(Prior(), paths)


@contextmanager
def prior_on_disk(*paths: str | Path) -> Iterator[Prior]:
    """The same, for tables that may hold a whole state."""
    with Spool() as spool:
        yield _filled(_PriorOnDisk(spool), paths)


def _filled(prior: Prior, paths: Collection[str | Path]) -> Prior:
    for table in map(RecordTable, paths):
        for own in (own for years in table.sites() for own in years):
            prior.add(own)
        prior.problems += table.problems
    return prior
