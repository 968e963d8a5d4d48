"""One site's year as the filer sent it, and the full records that it makes on top of last year's."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from eiq.reconcile.records import ONE_YEAR_RECORDS, Key
from eiq.reconcile.results import Field
from eiq.reconcile.submissions.earlier_years import is_old, is_whole
from eiq.reconcile.submissions.paper import EIQ, INAPPLICABILITY, INSIGNIFICANT_CHANGE, Paper
from eiq.reconcile.submissions.renames import FORMERLY, Rename, Renaming, requested_renames, with_zeros_restored

__all__ = ["Entry", "Paper", "Submission"]

_ONE_YEAR_FIELDS = frozenset({FORMERLY, "ee_smss", "fin_exists", "epn_exists", "cin_exists"})
_LETTERS = (INSIGNIFICANT_CHANGE, INAPPLICABILITY)
_OF_A_PATH = ("path", "emission", "factor")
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
    loaded: Mapping[Key, str] = field(default_factory=dict)
    """This year's own records, from a table. Paper changes only those that it mentions."""
    has_every_page: bool = False
    kept_paths: Collection[tuple[str, str]] = ()
    """Of `lacking_paths`, those that a person says still exist."""

    @cached_property
    def records(self) -> dict[Key, str]:
        """The year's full records. A blank that is on paper and has no value, this year or last, is here as ""."""
        records = self.renaming.records(self._under_the_paper)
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
        return next((form for form in _LETTERS if form in self.forms), "")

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
        return self._under_the_paper | {
            each.key: each.value
            for each in self.entries
            if each.page in taking and (each.key.record != "path" or not self.paper(each).is_filled_in)
        }

    @cached_property
    def renaming(self) -> Renaming:
        return Renaming(self.approved, self.unrenamed if self.approved else ())

    @cached_property
    def lacking_paths(self) -> list[tuple[str, str]]:
        """Those of the earlier records that a whole EIQ does not have."""
        printed = {each.key.record for each in self.entries if self.paper(each).form == EIQ}
        if not (self.has_every_page and self.last_year and printed >= {"site", "emission"}):
            return []
        present = {key[1:3] for key in (*self.loaded, *(each.key for each in self.entries))} | self._ended_paths
        return sorted({key[1:3] for key in self._earlier if key.record in _OF_A_PATH and key[1:3] not in present})

    @cached_property
    def paths_in_question(self) -> list[tuple[str, str]]:
        """The lacking paths that last year had. Only a person can say if they were removed or overlooked."""
        rates = (key for key in self._earlier if key.record in _OF_A_PATH) if self.lacking_paths else ()
        recent = {key[1:3] for key in rates if not is_old(self.last_year, key)}
        return [path for path in self.lacking_paths if path in recent]

    def renamed(self, key: Key) -> Key:
        return self.renaming.key(key)

    def paper(self, entry: Entry) -> Paper:
        return self.pages.get(entry.page, _NO_PAPER)

    @cached_property
    def _earlier(self) -> Mapping[Key, str]:
        if self.last_year is not None:
            printout = {number for number, paper in self.pages.items() if not paper.is_filled_in}
            named = (each[0][1:4] for each in self.entries if each[2] in printout)
            earlier = with_zeros_restored(self.last_year, named)
            printed = {each.key: each.prior for each in self.entries if each.prior and is_old(self.last_year, each.key)}
            return {**earlier, **printed} if printed else earlier
        return {entry.key: entry.prior for entry in self.entries if entry.prior}

    @cached_property
    def _under_the_paper(self) -> dict[Key, str]:
        return self.carried | dict(self.loaded)

    @cached_property
    def carried(self) -> dict[Key, str]:
        """Under last year's names."""
        records, dropped, fields = self._earlier if self.last_year else {}, set(ONE_YEAR_RECORDS), set(_ONE_YEAR_FIELDS)
        if self.letter == INSIGNIFICANT_CHANGE:
            fields |= {"smss", "ee"}
        elif self.letter == INAPPLICABILITY:
            dropped.update(_OF_EMITTING)
            fields.add("heat_input")
        if self.loaded and is_whole(self.loaded, records):
            return {}
        ended, gone = self._ended_paths, self._gone(records)
        return {
            key: value
            for key, value in records.items()
            if key[0] not in dropped
            and key[5] not in fields
            and key not in gone
            and not (key[0] == "emission" and key[1:3] in ended)
            and not ((key[0] == "emission" or key[5] == "heat_input") and is_old(self.last_year, key))
        }

    @cached_property
    def _ended_paths(self) -> set[tuple[str, str]]:
        statuses = ((key, value) for key, value in self._earlier.items() if key[5] == "status" and key[0] == "path")
        return {key[1:3] for key, value in statuses if value.upper() == "DEACTIVATED"}

    def _gone(self, records: Mapping[Key, str]) -> set[Key]:
        """The paths that are not kept, with each facility, point and device that is on no other."""
        if not (paths := set(self.lacking_paths) - set(self.kept_paths)):
            return set()
        gone = {key for key in records if key[1:3] in paths}
        rest = (
            *(key for key in records if key.record in _OF_A_PATH and key not in gone),
            *(e.key for e in self.entries),
        )
        for at, record in enumerate(("facility", "point", "control"), 1):
            names = {key[at] for key in gone} - {key[at] for key in rest}
            gone |= {key for key in records if key.record == record and key[at] in names}
        return gone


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
