"""python -m bench.reconciling: how long reconciling and the rules take, from a small site to a huge one."""

import argparse
import random
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial

from eiq.extract.readings import Candidate, Cell, Group, PageReading, Reading
from eiq.layouts.kinds import KINDS
from eiq.reconcile.codes.code_tables import builtin_tables
from eiq.reconcile.packets import reconcile_packet
from eiq.reconcile.records import Key, kind_of
from eiq.reconcile.rules.checking import check
from eiq.reconcile.submissions.submission import Entry, Paper, Submission
from samples.invent import invent_site
from samples.packet import prior_rows
from samples.site import Owner, Site, as_recorded

_CODES = {"method": "methods", "abatement_code": "abatement", "county": "counties", "group": "groups"}


class _Reader:
    """Stands in for OCR, which would take hours: each reading has the truth and a few near misses."""

    def __init__(self) -> None:
        self.rng = random.Random(0)

    def reading(self, shown: str, kind: str, doubt: float) -> Reading:
        value = as_recorded(shown)
        misses = {self.slipped(value) for _ in range(3)} - {value}
        chance = doubt * self.rng.random() ** 3
        candidates = [Candidate(value=value, probability=1 - chance)]
        candidates += [
            Candidate(value=miss, probability=chance / 4) for miss in sorted(misses) if KINDS[kind].parse(miss)
        ]
        return Reading(text=shown, candidates=candidates, box=(0, 0, 1, 1))

    def slipped(self, value: str) -> str:
        place = self.rng.randrange(len(value))
        return value[:place] + self.rng.choice("0123456789") + value[place + 1 :]

    def key(self, name: str, text: str, kind: str = "identifier", codes: str | None = None) -> Cell:
        printed = self.reading(text, kind, 0.002)
        return Cell(name=name, kind=kind, box=(0, self.rng.random(), 1, 1), codes=codes, printed=printed)

    def pages(self, site: Site) -> dict[int, PageReading]:
        """One page for each facility, device, emission point and table of emissions."""
        owners: dict[tuple[str, ...], list[Owner]] = defaultdict(list)
        for owner in site.records:
            owners[owner[:4]].append(owner)
        pages = {}
        for number, (place, rows) in enumerate(owners.items(), 1):
            keys = {name: self.key(name, own) for name, own in zip(Key._fields[1:4], place[1:], strict=True) if own}
            pages[number] = PageReading(kind="form", form="eiq", groups=[self.group(site, row, keys) for row in rows])
        return pages

    def group(self, site: Site, owner: Owner, identifiers: dict[str, Cell]) -> Group:
        keys, cells = dict(identifiers), []
        if owner.record == "emission":
            keys["item"] = self.key("item", owner.item, "contaminant", "contaminants")
            keys["name"] = self.key("name", site.captions[owner, "name"], "text")
        elif owner.record in ("facility", "point") and owner.item:
            keys["item"] = self.key("item", owner.item, "text", "characteristics")
        for name, entry in site.records[owner].items():
            kind = kind_of(owner.record, name).name
            cell = Cell(name=name, kind=kind, box=(0, 0, 1, 1), codes=_CODES.get(name), struck=entry.mark == "struck")
            cell.print_is = "value" if entry.print_stands else "last_year"
            cell.printed = self.reading(entry.printed, kind, 0.002) if entry.printed else None
            cell.written = self.reading(entry.value, kind, 0.3) if entry.written else None
            cells.append(cell)
        return Group(
            section=owner.record,
            record=owner.record,
            identified_by=tuple(identifiers),
            keys=keys,
            cells=cells,
            item="" if "item" in keys else owner.item,
            added=any(entry.mark == "added" for entry in site.records[owner].values()),
        )


def _cpu_seconds(work: Callable[[], object], runs: int) -> float:
    """The least of the runs."""
    times = []
    for _ in range(runs):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def measure(paths: int, with_prior: bool) -> str:
    site, tables = invent_site(1, paths), builtin_tables()
    pages = _Reader().pages(site)
    records = (
        {Key(*(row[part] for part in Key._fields)): row["value"] for row in prior_rows(site)} if with_prior else None
    )
    start = time.process_time()
    fields, _ = reconcile_packet(pages, records, tables)
    reconciling = time.process_time() - start
    submission = partial(
        Submission, site.year, list(map(Entry.of, fields)), dict.fromkeys(pages, Paper("eiq")), records
    )
    rules = _cpu_seconds(lambda: check(submission(), tables), runs=3)
    return (
        f"{paths:>6,} paths {len(fields):>8,} values   reconciling {reconciling:7.2f} s   rules {rules * 1000:7.1f} ms"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", type=int, nargs="*", default=[3, 30, 300, 1000])
    parser.add_argument("--no-prior", action="store_true")
    arguments = parser.parse_args()
    measure(1, with_prior=True)  # loads the code tables
    for count in arguments.paths:
        print(measure(count, not arguments.no_prior), flush=True)
