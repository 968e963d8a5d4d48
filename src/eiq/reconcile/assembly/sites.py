"""Says which site and year each page belongs to."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from eiq.extract.readings import PageReading
from eiq.layouts.kinds import KINDS
from eiq.reconcile.assembly.identities import Identifiers
from eiq.reconcile.codes.code_tables import bare
from eiq.reconcile.codes.matching import misread_distance
from eiq.reconcile.evidence.reasons import reason
from eiq.reconcile.results import Reason
from eiq.reconcile.submissions.paper import Paper

# Within this, two account numbers are one that was miswritten or misread.
_A_SLIP = 1


class Site(NamedTuple):
    rn: str
    year: int | None
    reasons: list[Reason]
    account: str = ""
    """Set where a form gives an account number and no RN is known for it."""


def name_sites(
    pages: Sequence[PageReading], known_rns: Iterable[str], accounts: Mapping[str, str] | None = None
) -> list[Site]:
    """What each page's own header says, read in the light of the other pages' and of the known sites.

    `accounts` gives the RN for each known account number, for the forms that carry no RN.
    """
    identifiers = {
        name: Identifiers(what, known, (page.header[name] for page in pages if name in page.header), False)
        for name, what, known in (("rn", "RN", known_rns), ("year", "year", ()))
    }
    sites = []
    for page in pages:
        read = {name: own.identify(page.header[name]) for name, own in identifiers.items() if name in page.header}
        rn, year = (KINDS[name].parse(read[name].value) if name in read else None for name in identifiers)
        sites.append(Site(rn or "", int(year) if year else None, [r for each in read.values() for r in each.reasons]))
    return _in_the_printouts_year(pages, _by_mention(pages, _by_account(pages, sites, accounts or {})))


def _by_mention(pages: Sequence[PageReading], sites: list[Site]) -> list[Site]:
    """A letter that prints an RN is that site's. Of several, it is taken for the one whose pages are nearest."""
    placed = list(sites)
    for index, page in enumerate(pages):
        if page.mentions and not sites[index].rn:
            near = ((abs(at - index), site.rn) for at, site in enumerate(sites) if site.rn in page.mentions)
            placed[index] = sites[index]._replace(rn=min(near, default=(0, page.mentions[0]))[1])
    return placed


def _account_readings(page: PageReading) -> list[tuple[str, float]]:
    in_groups = (cell for group in page.groups if group.record == "site" for cell in group.cells)
    cell = page.header.get("account") or next((cell for cell in in_groups if cell.name == "account"), None)
    reading = cell and (cell.printed or cell.written)
    return [(bare(text), probability) for text, probability in reading.choices] if reading else []


def _by_account(pages: Sequence[PageReading], sites: list[Site], accounts: Mapping[str, str]) -> list[Site]:
    if all(site.rn for site in sites):
        return sites
    readings = [_account_readings(page) for page in pages]
    votes: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for site, own in zip(sites, readings, strict=True):
        if site.rn and own:
            votes[own[0][0]][site.rn] += own[0][1]
    here = {account: max(rns, key=rns.__getitem__) for account, rns in votes.items()}
    known = {bare(account): rn for account, rn in accounts.items()} | here
    present = {site.rn for site in sites}
    nearby = {account: rn for account, rn in known.items() if rn in present}

    def placed(site: Site, own: list[tuple[str, float]]) -> Site:
        account = own[0][0]
        likely = [known[text] for text, probability in own if text in known and probability >= 0.01]
        close = {rn for other, rn in nearby.items() if misread_distance(account, other) <= _A_SLIP}
        if rn := next((rn for rn in likely if rn in present), ""):
            return site._replace(rn=rn)
        # A slip for the account of a site in the same mail is likelier than a stray form of another site.
        if len(close) == 1:
            return site._replace(rn=close.pop())
        return site._replace(rn=likely[0]) if likely else site._replace(account=account)

    return [placed(site, own) if own and not site.rn else site for site, own in zip(sites, readings, strict=True)]


def _in_the_printouts_year(pages: Sequence[PageReading], sites: list[Site]) -> list[Site]:
    """A form with no year, or with a year that no inventory here has, goes with its site's only inventory."""
    years: dict[str, set[int]] = defaultdict(set)
    for page, site in zip(pages, sites, strict=True):
        leads = not Paper(page.form).is_filled_in or page.form.startswith(("letter-", "account-"))
        if site.rn and site.year and leads:
            years[site.rn].add(site.year)
    placed = []
    for page, site in zip(pages, sites, strict=True):
        if Paper(page.form).is_filled_in and len(years[site.rn]) == 1 and site.year not in years[site.rn]:
            (year,) = years[site.rn]
            doubts = [reason("other-year", written=site.year, year=year)] if site.year else []
            site = site._replace(year=year, reasons=[each for each in site.reasons if each.about != "year"] + doubts)
        placed.append(site)
    return placed


def with_neighbours(named: Sequence[Site], files: Sequence[str]) -> list[Site]:
    """A page that names no site stays with the page before it in its file, else the one after, else the file before."""
    sites = list(named)
    forwards = range(1, len(sites))
    pairs = [(index, index - 1) for index in forwards if files[index] == files[index - 1]]
    pairs += [(index - 1, index) for index in reversed(forwards) if files[index] == files[index - 1]]
    pairs += [(index, index - 1) for index in forwards]
    for index, neighbour in pairs:
        own, other = sites[index], sites[neighbour]
        if _may_join(own, other):
            account = "" if own.rn or other.rn else other.account or own.account
            sites[index] = own._replace(rn=other.rn, year=own.year or other.year, account=account)
    return sites


def _may_join(own: Site, other: Site) -> bool:
    if own.account:
        return bool(other.account) and misread_distance(own.account, other.account) <= _A_SLIP
    return own.rn in ("", other.rn)
