"""Says which site and year each page belongs to."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from eiq.extract.readings import PageReading
from eiq.layouts.kinds import KINDS
from eiq.reconcile.identities import Identifiers
from eiq.reconcile.results import Reason


class Site(NamedTuple):
    rn: str
    year: int | None
    reasons: list[Reason]


def name_sites(pages: Sequence[PageReading], known_rns: Iterable[str]) -> list[Site]:
    """What each page's own header says, read in the light of the other pages' and of the known sites."""
    identifiers = {
        name: Identifiers(what, known, (page.header[name] for page in pages if name in page.header), False)
        for name, what, known in (("rn", "RN", known_rns), ("year", "year", ()))
    }
    sites = []
    for page in pages:
        read = {name: own.identify(page.header[name]) for name, own in identifiers.items() if name in page.header}
        rn, year = (KINDS[name].parse(read[name].value) if name in read else None for name in identifiers)
        sites.append(Site(rn or "", int(year) if year else None, [r for each in read.values() for r in each.reasons]))
    return sites


def with_neighbours(named: Sequence[Site], files: Sequence[str]) -> list[Site]:
    """A page that names no site stays with the page before it in its file, else the one after, else the file before."""
    sites = list(named)
    forwards = range(1, len(sites))
    pairs = [(index, index - 1) for index in forwards if files[index] == files[index - 1]]
    pairs += [(index - 1, index) for index in reversed(forwards) if files[index] == files[index - 1]]
    pairs += [(index, index - 1) for index in forwards]
    for index, neighbour in pairs:
        own, other = sites[index], sites[neighbour]
        if own.rn in ("", other.rn):
            sites[index] = own._replace(rn=other.rn, year=own.year or other.year)
    return sites
