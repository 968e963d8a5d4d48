"""python -m bench.unfamiliar FOLDER: scores packets from `python -m training.unseen`, family by family."""

import argparse
import csv
from collections import Counter, defaultdict
from pathlib import Path
from unittest.mock import patch

import eiq
from eiq.extract.workers.pool import usable_cores
from eiq.reconcile.codes.code_tables import builtin_tables
from eiq.reconcile.evidence import cross_checks
from eiq.reconcile.evidence.weighing import Circumstances, weigh
from samples.score import key_of, verdicts


def counted(folder: Path, has_prior: bool) -> Counter[str]:
    result = eiq.read(next(folder.glob("scan.*")), folder / "prior.csv" if has_prior else None, workers=usable_cores())
    with (folder / "truth.csv").open(newline="", encoding="utf-8") as lines:
        truth = list(csv.DictReader(lines))
    known = set(map(key_of, truth))
    count = Counter(pages=len(result.pages))
    count["extra"] = sum(field.review and field.key not in known for each in result.packets for field in each.fields)
    for each in verdicts(result, truth, has_prior):
        count.update(fields=1, right=each.right, reviewed=each.reviewed, silent=each.silent)
        count.update(numbers=each.is_a_written_number, numbers_right=each.is_a_written_number and each.right)
    with patch.object(cross_checks, "allow_for"):
        for packet in result.packets:
            weigh(packet.fields, builtin_tables()["contaminants"], Circumstances())
    count["unadapted"] = sum(each.is_a_written_number and each.right for each in verdicts(result, truth, has_prior))
    return count


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.unfamiliar", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--no-prior", action="store_true")
    options = parser.parse_args()
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    for folder in sorted(options.folder.iterdir()):
        care, family, _ = folder.name.split("_")
        count = counted(folder, not options.no_prior)
        for name in (f"{care} {family}", f"{care}, all"):
            totals[name].update(count)
    print(f"{'':26}{'fields':>7}{'right':>8}{'numbers':>9}{'review':>8}{'silent':>12}{'extra a page':>14}")
    for name, own in sorted(totals.items()):
        right, reviewed, silent = (own[each] / own["fields"] for each in ("right", "reviewed", "silent"))
        numbers, extra = own["numbers_right"] / own["numbers"], own["extra"] / own["pages"]
        print(
            f"{name:26}{own['fields']:7}{right:8.1%}{numbers:9.1%}{reviewed:8.1%}{own['silent']:5}{silent:7.2%}{extra:14.2f}"
        )
    whole = totals["tidy, all"] + totals["hurried, all"]
    without, adapted = (whole["numbers"] - whole[each] for each in ("unadapted", "numbers_right"))
    print(f"wrong written numbers: {adapted}, and {without} without adapting to the packet's hand")


if __name__ == "__main__":
    main()
