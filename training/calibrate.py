"""python -m training.calibrate FOLDER...: fits confidence and its thresholds to generated packets and real strings."""

import argparse
import csv
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

import eiq
from eiq.extract.recognition.recognisers import shipped_recognisers
from eiq.extract.workers.pool import usable_cores
from eiq.layouts.kinds import KINDS
from eiq.reconcile.evidence.confidence import (
    CALIBRATION,
    CALIBRATIONS,
    Calibration,
    odds_of,
    sort_of,
)
from eiq.reconcile.evidence.fitting import Outcome, fit
from eiq.reconcile.evidence.weighing import FROM_THE_THRESHOLD
from eiq.reconcile.records import Key
from training.measure import outcome_of
from training.sources import Sources
from training.weigh_readers import held_back

_EDGES = (0, 0.001, 0.01, 0.1, 0.5, 1)
# Of the strings and characters in the public sets. Three of about 200 real figures were seen to be.
_MISLABELLED = 0.005


def outcomes(result: eiq.Result, truth: Path) -> Iterator[Outcome]:
    """Of the values that only the threshold can put to review."""
    with truth.open(newline="") as lines:
        true = {Key(*(row[part] for part in Key._fields)): row["value"] for row in csv.DictReader(lines)}
    whole_pages = {page.number for page in result.pages if page.review}
    for field in (field for packet in result.packets for field in packet.fields):
        is_asked = any(reason.code not in FROM_THE_THRESHOLD for reason in field.reasons)
        if field.ink and field.key in true and field.page not in whole_pages and not is_asked:
            is_right = KINDS[field.kind].same(field.value, true[field.key])
            yield Outcome(sort_of(field), odds_of(field), not is_right)


def report(seen: Sequence[Outcome], calibration: Calibration) -> None:
    doubts = np.array([calibration.doubt(each.sort, each.odds) for each in seen])
    wrong, bins = np.array([each.is_wrong for each in seen]), np.digitize(doubts, _EDGES[1:-1])
    print(f"{'chance of an error':20}{'values':>8}{'expected':>10}{'wrong':>7}")
    for index in range(len(_EDGES) - 1):
        own, named = bins == index, f"{_EDGES[index]:.1%} to {_EDGES[index + 1]:.1%}"
        print(f"{named:20}{own.sum():8}{doubts[own].sum():10.1f}{wrong[own].sum():7}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.calibrate", description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, help="from python -m training.unseen")
    parser.add_argument("--check", action="store_true", help="only compare the shipped calibration with these")
    parser.add_argument("--handwriting", type=Path, default=Path("../shared/handwriting/train"))
    options = parser.parse_args()
    seen: list[Outcome] = []
    for index, folder in enumerate(options.folders):
        prior = folder / "prior.csv" if index % 3 else None  # a backlog's first year has none
        seen += outcomes(eiq.read(next(folder.glob("scan.*")), prior, workers=usable_cores()), folder / "truth.csv")
    shipped, models = CALIBRATIONS.validate_json(CALIBRATION.read_bytes()), shipped_recognisers().name
    if not options.check:
        real = held_back(Sources(options.handwriting, Path("build/training"), unseen=True)).values()
        seen += [outcome_of(each, kind) for strings, kind in real for each in strings]
        # What is likelier wrong than right goes to review anyway, and would flatten the curves where they matter.
        shipped[models] = fit(seen, _MISLABELLED, up_to=0)
        CALIBRATION.write_bytes(CALIBRATIONS.dump_json(shipped, exclude_defaults=True) + b"\n")
    report(seen, shipped[models])


if __name__ == "__main__":
    main()
