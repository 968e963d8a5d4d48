"""python -m bench.large_tables: loads, exports and loads again a state's year, by the commands themselves."""

import argparse
import csv
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

from eiq.reconcile.codes.code_tables import builtin_tables
from samples.johnson import johnson_gas
from samples.packet import prior_rows

_KILOBYTE = 1 if sys.platform == "darwin" else 1024


def rows_of_a_state(most_paths: int) -> Iterator[list[str]]:
    """Each site has the sample's records, and a number of paths with ten contaminants each."""
    dice, codes = random.Random(0), [each.code for each in builtin_tables()["contaminants"].codes]
    sample = [list(row.values())[1:] for row in prior_rows(johnson_gas()) if row["record"] != "emission"]
    of_the_site, of_a_path = ([row for row in sample if any(row[2:5]) == is_own] for is_own in (False, True))
    for site in count(1):
        rn = f"RN1{site:08}"
        yield from ([rn, *row] for row in of_the_site)
        for path in range(dice.randint(1, most_paths)):
            for year, record, *names, item, field, value in of_a_path:
                yield [rn, year, record, *(name and f"{name}-{path}" for name in names), item, field, value]
            for code in dice.sample(codes, 10):
                key = [rn, "2010", "emission", f"ENGINE1-{path}", f"VENT-{path}", "", code]
                yield [*key, "method", "A"]
                yield from ([*key, rate, f"{dice.uniform(0, 500):.4f}"] for rate in ("annual", "ozone", "smss", "ee"))


def timed(what: str, values: int, scratch: Path, command: str) -> None:
    started = time.monotonic()
    process = subprocess.Popen([sys.executable, "-m", "eiq", *command.split()], cwd=scratch, stdout=subprocess.DEVNULL)
    _, status, used = os.wait4(process.pid, 0)
    assert status == 0, command
    cpu, megabytes = used.ru_utime + used.ru_stime, used.ru_maxrss * _KILOBYTE / 1e6
    took = f"{time.monotonic() - started:.1f} s, {cpu:.1f} s of CPU"
    print(f"{values:>9,} {what:24} {took}, {values / cpu:,.0f} values a second of CPU, {megabytes:.0f} MB", flush=True)


def measure(values: int, most_paths: int, with_workbooks: bool, scratch: Path) -> None:
    with (scratch / "year.csv").open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["rn", "year", "record", "fin", "epn", "cin", "item", "field", "value"])
        emissions = sum(
            table.writerow(row) and row[2] == "emission" for row in islice(rows_of_a_state(most_paths), values)
        )
    for workspace in ("first", "again"):  # so that making them is not timed
        command = [sys.executable, "-m", "eiq", "settings", "--blind-share", "1%", "--workspace", workspace]
        subprocess.run(command, cwd=scratch, check=True, stdout=subprocess.DEVNULL)
    export = "--workspace first export --year 2010"
    timed("load CSV", values, scratch, "--workspace first prior load year.csv")
    timed("export CSV", values, scratch, f"{export} -o out.csv")
    timed("load that export", values, scratch, "--workspace again prior load out.csv")
    assert (scratch / "out.csv").read_bytes().count(b"\n") == values + 1
    timed("export with sources", values, scratch, f"{export} --sources -o sources.csv")
    timed("export emissions", emissions, scratch, f"{export} --shape emissions -o wide.csv")
    timed("load those over them", emissions, scratch, "--workspace again prior load wide.csv")
    if with_workbooks:
        timed("export xlsx", values, scratch, f"{export} -o out.xlsx")
        timed("load xlsx", values, scratch, "--workspace book prior load out.xlsx")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.large_tables", description=__doc__)
    parser.add_argument("rows", type=int, nargs="*", default=[100_000, 1_000_000])
    parser.add_argument("--paths", type=int, default=25, help="the most that a site has")
    parser.add_argument("--no-workbooks", action="store_true")
    options = parser.parse_args()
    for values in options.rows:
        with tempfile.TemporaryDirectory() as scratch:
            measure(values, options.paths, not options.no_workbooks, Path(scratch))


if __name__ == "__main__":
    main()
