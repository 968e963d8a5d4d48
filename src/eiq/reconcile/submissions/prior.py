"""Earlier years' records, held in memory."""

from dataclasses import dataclass, field
from pathlib import Path

from eiq.errors import InputError
from eiq.reconcile.records import Key
from eiq.reconcile.submissions.earlier_years import Earlier, Year, known_before
from eiq.reconcile.submissions.record_tables import RecordTable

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

    def before(self, rn: str, year: int | None) -> Earlier | None:
        rn = rn.upper()
        years = sorted((own for known, own in self.sites if known == rn and own < (year or own + 1)), reverse=True)
        return known_before(year, (Year(each, self.sites[rn, each]) for each in years))

    def accounts(self) -> dict[str, str]:
        """The RN for each account number, as of the latest year."""
        by_year = sorted(self.sites.items(), key=lambda site: site[0][1])
        return {records[_ACCOUNT]: rn for (rn, _), records in by_year if _ACCOUNT in records}


def load_prior(*paths: str | Path) -> Prior:
    """A later file's value replaces an earlier one's. A file that is no table of records raises InputError."""
    prior = Prior()
    for table in map(RecordTable, paths):
        for own in (own for years in table.sites() for own in years):
            prior.sites.setdefault((own.rn, own.year), {}).update(own.values)
            prior.confidential.update(((own.rn, own.year), key) for key in own.confidential)
        prior.problems += table.problems
    return prior
