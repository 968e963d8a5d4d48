"""python -m bench.review_effort [FOLDER...]: the keys and clicks that a review takes, against typing it all."""

import argparse
import csv
import shutil
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

from bench.browser import EIQ, chromium, running_site
from bench.careful_reviewer import Reviewer, Truth
from eiq.reconcile.records import Key, kind_of

MAIL = Path(__file__).parents[2] / "shared" / "mail"
_WRITTEN = ("blank", "struck", "rewritten", "added")
_MOST_EFFORT = {"tidy": 1 / 6, "mail": 1 / 3}

Rows = list[dict[str, str]]


def rows_of(file: Path) -> Rows:
    with file.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def key_of(row: dict[str, str]) -> Key:
    return Key(*(row[part] for part in Key._fields))


def eiq(workspace: Path, *arguments: object) -> None:
    subprocess.run([*EIQ, "--workspace", str(workspace), *map(str, arguments)], check=True, stdout=subprocess.DEVNULL)


def wrong_in_the_export(truth: Rows, workspace: Path) -> list[str]:
    """A value that differs from the paper, or a rate that the paper does not have."""
    eiq(workspace, "export", "--year", truth[0]["year"], "--include-unconfirmed", "-o", file := workspace / "out.csv")
    exported, right = ({key_of(row): row["value"] for row in rows} for rows in (rows_of(file), truth))
    invented = {key: "" for key in exported if key not in right and key.record == "emission"}
    return [
        f"{' '.join(filter(None, key))}: {exported.get(key)!r} for {value!r}"
        for key, value in (right | invented).items()
        if not kind_of(key.record, key.field).same(exported.get(key, ""), value)
    ]


def review(folder: Path, read: Path, scratch: Path, one_by_one: bool) -> Counter[str]:
    """`read` is the workspace that has taken the packet in. A copy of it is reviewed."""
    if not read.exists():
        eiq(read, "prior", "load", folder / "prior.csv")
        eiq(read, "ingest", next(folder.glob("scan.*")))
    workspace, truth = shutil.copytree(read, scratch / f"{folder.name}-reviewed"), rows_of(folder / "truth.csv")
    with running_site(workspace) as site, chromium() as screen:
        site.sign_in(screen)
        screen.goto(f"{site.address}/packets/1/review")
        screen.wait_for_selector('#desk[aria-busy="false"]')
        doubts = int(screen.inner_text("#remaining").split()[0])
        reviewer = Reviewer(screen, [Truth(key_of(row), row["value"], int(row["page"])) for row in truth], one_by_one)
        reviewer.review()
    wrong = wrong_in_the_export(truth, workspace)
    print("".join(f"  wrong: {each}\n" for each in wrong), end="")
    typing = sum(len(row["value"]) + 1 for row in truth if row["mark"] in _WRITTEN)
    return reviewer.spent + Counter(effort=reviewer.spent.total(), typing=typing, doubts=doubts, wrong=len(wrong))


def said(name: str, counts: Counter[str]) -> str:
    spent = ", ".join(f"{counts[what]} {what}" for what in ("doubts", "keys", "clicks", "scrolls"))
    share = counts["effort"] / counts["typing"]
    return f"{name}: {spent}; {counts['effort']} against {counts['typing']} typed, {share:.1%}; {counts['wrong']} wrong"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="each with a scan, prior.csv and truth.csv")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="read the packets here, to use them again")
    parser.add_argument("--one-by-one", action="store_true", help="answer each doubt by itself")
    options = parser.parse_args()
    if not (folders := options.folders or sorted(MAIL.glob("*-*"))):
        return print(f"There are no packets in {MAIL}.")
    sets: dict[str, Counter[str]] = defaultdict(Counter)
    with tempfile.TemporaryDirectory() as scratch:
        for folder in folders:
            counts = review(folder, (options.keep or Path(scratch)) / folder.name, Path(scratch), options.one_by_one)
            sets[folder.name.partition("-")[0]].update(counts)
            print(said(folder.name, counts), flush=True)
    print("\n".join(said(f"all {name}", counts) for name, counts in sets.items()))
    has_failed = any(
        own["wrong"] or own["effort"] > _MOST_EFFORT.get(name, 1) * own["typing"] for name, own in sets.items()
    )
    sys.exit(has_failed)


if __name__ == "__main__":
    main()
