"""One site's year as the filer sent it, and the full records that it makes on top of last year's."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from eiq.reconcile.records import ONE_YEAR_RECORDS, Key
from eiq.reconcile.results import Field
from eiq.reconcile.submissions.paper import EIQ, INAPPLICABILITY, INSIGNIFICANT_CHANGE, Paper
from eiq.reconcile.submissions.renames import FORMERLY, Rename, Renaming, requested_renames, with_zeros_restored

__all__ = ["Entry", "Paper", "Submission", "since_last_report"]

_ONE_YEAR_FIELDS = frozenset({FORMERLY, "ee_smss", "fin_exists", "epn_exists", "cin_exists"})
_LETTER_KIND = Key("letter", "", "", "", "", "kind")
_LETTERS = {"INSIGNIFICANT CHANGE": INSIGNIFICANT_CHANGE, "INAPPLICABILITY": INAPPLICABILITY}
_OF_EMITTING = ("emission", "factor", "components")
_NO_PAPER = Paper("")


class Entry(NamedTuple):
    """One value on paper, as it stands after any review."""

    key: Key
    value: str
    page: int
    cleared: bool = False
    """It takes last year's value away. A blank that is merely empty does not."""
    prior: str = ""
    """The print, which stands in for last year where there are no records."""

    @classmethod
    def of(cls, field: Field) -> "Entry":
        return cls(field.key, field.value, field.page, field.mark == "replaced" and not field.value, field.prior or "")


@dataclass(frozen=True)
class Submission:
    year: int | None
    entries: Sequence[Entry]
    pages: Mapping[int, Paper]
    last_year: Mapping[Key, str] | None
    approved: Sequence[Rename] = ()

    @cached_property
    def records(self) -> dict[Key, str]:
        """The year's full records. A blank that is on paper and has no value, this year or last, is here as ""."""
        records = self.renaming.records(self._carried)
        for key, entry in self.stated.items():
            if entry.value or entry.cleared or key not in records:
                records[key] = "" if entry.cleared else entry.value
        if "structural-overview" in self.forms:
            records |= {key: primary for key, primary in _devices_listed(records).items() if key not in records}
        records.update(self.renaming.links())
        return records

    @cached_property
    def stated(self) -> dict[Key, Entry]:
        """What is on paper, under the names that it has after renaming."""
        if not self.renaming.effective:
            return {entry.key: entry for entry in self.entries}
        # A form may already use the new name, and then it counts before the printout's old one.
        ordered = sorted(self.entries, key=lambda each: (bool(each.value), self.paper(each).is_filled_in))
        return {
            self.renamed(each.key): each._replace(value=self.renaming.value(each.key, each.value)) for each in ordered
        }

    @cached_property
    def before(self) -> Mapping[Key, str]:
        """Last year's records, under this year's names."""
        return self.renaming.records(self._earlier) if self.renaming.effective else self._earlier

    @cached_property
    def confidential(self) -> set[Key]:
        pages = {number for number, paper in self.pages.items() if paper.is_confidential}
        return {key for key, entry in self.stated.items() if entry.page in pages} if pages else set()

    @cached_property
    def forms(self) -> set[str]:
        return {paper.form for paper in self.pages.values()} - {""}

    @property
    def is_first_inventory(self) -> bool:
        opening = {"account-information", "account-emissions"}
        return self.last_year is None and EIQ not in self.forms and not self.forms.isdisjoint(opening)

    @cached_property
    def letter(self) -> str:
        """The form name of the letter that stands in for an inventory, if there is one."""
        return next((form for form in _LETTERS.values() if form in self.forms), "")

    @cached_property
    def requested(self) -> list[Rename]:
        return requested_renames(
            {each.key: each.value for each in self.entries if each.key.record == "revision" and not each.cleared}
        )

    @cached_property
    def unrenamed(self) -> dict[Key, str]:
        """The records that a rename is judged by. A form that only mentions a name does not take it."""
        taking = {
            number
            for number, paper in self.pages.items()
            if not paper.is_filled_in or (paper.describes and not paper.is_update)
        }
        return self._carried | {
            each.key: each.value
            for each in self.entries
            if each.page in taking and (each.key.record != "path" or not self.paper(each).is_filled_in)
        }

    @cached_property
    def renaming(self) -> Renaming:
        return Renaming(self.approved, self.unrenamed if self.approved else ())

    def renamed(self, key: Key) -> Key:
        return self.renaming.key(key)

    def paper(self, entry: Entry) -> Paper:
        return self.pages.get(entry.page, _NO_PAPER)

    @cached_property
    def _earlier(self) -> Mapping[Key, str]:
        if self.last_year is not None:
            printout = {number for number, paper in self.pages.items() if not paper.is_filled_in}
            return with_zeros_restored(self.last_year, (each[0][1:4] for each in self.entries if each[2] in printout))
        return {entry.key: entry.prior for entry in self.entries if entry.prior}

    @cached_property
    def _carried(self) -> dict[Key, str]:
        records, dropped, fields = self._earlier if self.last_year else {}, set(ONE_YEAR_RECORDS), set(_ONE_YEAR_FIELDS)
        if self.letter == INSIGNIFICANT_CHANGE:
            fields |= {"smss", "ee"}
        elif self.letter == INAPPLICABILITY:
            dropped.update(_OF_EMITTING)
            fields.add("heat_input")
        carried = {key: value for key, value in records.items() if key[0] not in dropped and key[5] not in fields}
        ended = {
            key[1:3]
            for key, value in carried.items()
            if key[5] == "status" and key[0] == "path" and value.upper() == "DEACTIVATED"
        }
        if ended:
            return {key: value for key, value in carried.items() if key[0] != "emission" or key[1:3] not in ended}
        return carried


def _devices_listed(records: Mapping[Key, str]) -> dict[Key, str]:
    """A line of the Structural Overview links a device to its path. A path's only device is its primary one."""
    paths: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
    for key, cin in records.items():
        if key.record == "structure" and key.field == "control" and cin:
            fin, epn, primary = (records.get(key._replace(field=name), "") for name in ("facility", "point", "primary"))
            paths[fin, epn][cin] = primary
    has_one = {key[1:3] for key, value in records.items() if key.record == "path" and key.cin and value == "Y"}
    return {
        Key("path", *path, cin, "", "primary"): primary or ("N" if len(devices) > 1 or path in has_one else "Y")
        for path, devices in paths.items()
        for cin, primary in devices.items()
        if all(path)
    }


def since_last_report(years: Iterable[Mapping[Key, str]]) -> Mapping[Key, str] | None:
    """Last year's records, from a site's earlier years, newest first.

    A year that an Inapplicability letter closed has no emissions, so those of the last year reported are added.
    """
    latest = None
    for records in years:
        if _LETTERS.get(records.get(_LETTER_KIND, "").upper()) != INAPPLICABILITY:
            if latest is None:
                return records
            return {key: value for key, value in records.items() if key.record == "emission"} | dict(latest)
        latest = latest or records
    return latest
