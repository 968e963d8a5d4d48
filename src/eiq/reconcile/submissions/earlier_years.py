"""What is known of a site before a year. A part of a year adds to the years before it; a whole one replaces them."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from eiq.reconcile.records import ONE_YEAR_RECORDS, Key

_LETTER_KIND = Key("letter", "", "", "", "", "kind")
_OF_AN_INVENTORY = frozenset({"site", "facility", "point", "emission"})


class Year(NamedTuple):
    year: int
    records: Mapping[Key, str]
    is_confirmed: bool = False
    """Then it holds all that was carried into it."""


class Earlier(dict[Key, str]):
    def __init__(self, year: int, for_year: int | None) -> None:
        super().__init__()
        self.year = year
        """The latest that has records."""
        self.last_year = for_year - 1 if for_year else year
        self.older: dict[Key, int] = {}
        """The year of each value that is from before `year`."""

    def year_of(self, key: Key) -> int:
        return self.older.get(key, self.year)

    def is_old(self, key: Key) -> bool:
        return self.year_of(key) < self.last_year


def is_old(records: Mapping[Key, str] | None, key: Key) -> bool:
    """Whether a missing year lies between the record and the printout, which then need not repeat it."""
    return isinstance(records, Earlier) and records.is_old(key)


def known_before(year: int | None, years: Iterable[Year]) -> Earlier | None:
    """`years` are the site's earlier ones, newest first. They are taken only as far as they are needed."""
    known, is_paused = None, False
    for each in years:
        if known is None:
            known = Earlier(each.year, year)
            known.update(each.records)
        elif is_paused:  # an Inapplicability letter's year has no emissions, so those of the last year reported stand
            known.update({key: value for key, value in each.records.items() if key.record == "emission"} | known)
        elif is_whole(known, each.records):
            break
        else:
            added = {key: value for key, value in each.records.items() if key[0] not in ONE_YEAR_RECORDS}
            known.older |= dict.fromkeys(added.keys() - known.keys(), each.year)
            known.update(added | known)
        is_paused = each.records.get(_LETTER_KIND, "").upper() == "INAPPLICABILITY"
        if each.is_confirmed and not is_paused:
            break
    return known


def is_whole(records: Mapping[Key, str], before: Mapping[Key, str]) -> bool:
    """A table does not say so. It is taken to be if it has every part of an inventory, and half as many values."""
    parts = _OF_AN_INVENTORY.intersection(key.record for key in before)
    return parts <= {key.record for key in records} and len(parts) > 1 and 2 * len(records) > len(before)
