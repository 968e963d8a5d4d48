"""python -m bench.checking: how many planted slips `eiq check` finds, and its time and memory on a million rows."""

import argparse
import csv
import os
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import count, islice
from pathlib import Path
from random import Random

import eiq
from eiq.reconcile.records import Key
from samples.consistent_sites import as_rows, consistent_site, with_totals
from samples.slips import slips_in

# The tests use seeds below this.
_FIRST_SEED = 10_000


def save(file: Path, rows: Iterable[tuple[str, ...]]) -> Path:
    with file.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.writer(stream)
        writer.writerow(("rn", "year", *Key._fields, "value"))
        writer.writerows(rows)
    return file


def planted_slips(folder: Path, sites: int) -> None:
    """With no totals and no last year, either of which would give a slip away."""
    clean = [consistent_site(seed, 3) for seed in range(_FIRST_SEED, _FIRST_SEED + sites)]
    slips = [slip for seed, site in enumerate(clean) for slip in slips_in(site, Random(seed))]
    tables = enumerate([*clean, *(slip.records for slip in slips)])
    result = eiq.check(
        save(folder / "slips.csv", (row for at, own in tables for row in as_rows(f"RN{at:09}", 2011, own)))
    )
    print(f"{sites} clean sites: {sum(len(each.findings) for each in result.packets[:sites])} findings")
    planted, found, findings = Counter[str](), Counter[str](), Counter[str]()
    for slip, packet in zip(slips, result.packets[sites:], strict=True):
        for kind in (slip.kind, "all"):
            planted[kind] += 1
            found[kind] += any(slip.key in each.fields for each in packet.findings)
            findings[kind] += len(packet.findings) > 1
    for kind, total in planted.items():
        print(
            f"{kind}: {found[kind] / total:.1%} of {total} found on their field; "
            f"{findings[kind] / total:.1%} gave several findings"
        )


def _rows(facilities: int, year: int = 2011) -> Iterator[tuple[str, ...]]:
    for seed in count():
        site = consistent_site(seed, facilities)
        yield from as_rows(f"RN{seed:09}", year, with_totals(next(slips_in(site, Random(seed))).records))


def large_table(folder: Path, rows: int, facilities: int, is_shuffled: bool) -> None:
    """A child inherits its parent's peak memory, so another process makes the table."""
    file = folder / "large.csv"
    if not (maker := os.fork()):
        table = islice(_rows(facilities), rows)
        save(file, Random(0).sample(list(table), rows) if is_shuffled else table)
        os._exit(0)
    os.waitpid(maker, 0)
    with (folder / "findings.json").open("wb") as output:
        child = subprocess.Popen([sys.executable, "-m", "eiq", "check", file, "--json"], stdout=output)
        _, status, used = os.wait4(child.pid, 0)
    assert status == 0
    order = "shuffled" if is_shuffled else "site by site"
    print(
        f"{rows:,} rows, {facilities:,} facilities a site, {order}: {used.ru_utime + used.ru_stime:.0f} CPU seconds, "
        f"{used.ru_maxrss / 1024:.0f} MB at the peak",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--sites", type=int, default=500)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for facilities, is_shuffled in ((6, False), (2000, True)) if options.rows else ():
            large_table(Path(folder), options.rows, facilities, is_shuffled)
        if options.sites:
            planted_slips(Path(folder), options.sites)


if __name__ == "__main__":
    main()
