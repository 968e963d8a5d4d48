"""python -m bench.backlog: pages a minute of `eiq ingest` by its workers, and its pace and memory by its pages."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from bench.browser import EIQ
from samples.packet import random_packet


def boxes(folder: Path, sizes: list[int], seeds: int = 16) -> dict[int, Path]:
    """A folder of generated packets, a site to a file, for each number of pages. Small ones are part of large ones."""
    files: list[tuple[Path, int]] = []
    total = 0
    while total < max(sizes):
        # Every `seeds` files the paper repeats, so that large and small boxes have the same mix.
        packet = random_packet(1 + len(files) % seeds, rn=f"RN1{len(files):08}")
        own = folder / "all" / str(len(files))
        files.append((next(own.glob("scan.*"), None) or packet.save(own), total))
        total += len(packet.pages)
    for size in sizes:
        (folder / str(size)).mkdir(exist_ok=True)
        for file, _ in (each for each in files if each[1] < size):
            if not (link := folder / str(size) / f"{file.parent.name}{file.suffix}").exists():
                link.hardlink_to(file)
    return {size: folder / str(size) for size in sizes}


def ingest(box: Path, workers: int) -> None:
    with tempfile.TemporaryDirectory() as workspace:
        eiq, started = [*EIQ, "--workspace", workspace], time.monotonic()
        quiet = subprocess.DEVNULL
        with subprocess.Popen([*eiq, "ingest", box, "--workers", str(workers)], stdout=quiet, stderr=quiet) as run:
            _, status, usage = os.wait4(run.pid, 0)
        seconds = time.monotonic() - started
        assert status == 0, f"eiq ingest {box} failed"
        pages = json.loads(subprocess.check_output([*eiq, "status", "--json"]))["pages"]
        stored = sum(file.stat().st_size for file in Path(workspace).glob("eiq.sqlite3*"))
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(
        f"{pages} pages, workers {workers}: {60 * pages / seconds:.0f} pages a minute, {seconds / pages:.3f} s a page,",
        f"largest process {megabytes:.0f} MB, database {stored / pages / 1000:.0f} kB a page",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.backlog", description=__doc__)
    parser.add_argument("--pages", type=int, nargs="+", default=[200, 2000])
    parser.add_argument("--keep", type=Path, metavar="DIR", help="make the scans here, to use them again")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        with ProcessPoolExecutor(1) as elsewhere:  # a process starts with the peak memory of the one that forked it
            made = elsewhere.submit(boxes, options.keep or Path(scratch), options.pages).result()
        ingest(made[options.pages[0]], workers=1)
        for box in made.values():
            ingest(box, workers=2)


if __name__ == "__main__":
    main()
