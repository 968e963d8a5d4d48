"""python -m training.calibrate FOLDER...: fits confidence and its thresholds to generated packets."""

import argparse
import csv
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, get_args

import numpy as np

import eiq
from eiq.extract.workers.pool import usable_cores
from eiq.layouts.kinds import KINDS
from eiq.reconcile.evidence.confidence import CALIBRATION, ERROR_RATES, Calibration, Odds, Sort, odds_of, sort_of
from eiq.reconcile.records import Key

_FROM_THE_THRESHOLD = ("unsure-writing", "unsure-print")
# Whatever rate is accepted, a reading that is this likely to be wrong is worth a look.
_MOST_DOUBT = 0.25
_EDGES = (0, 0.001, 0.01, 0.1, 0.5, 1)


class Outcome(NamedTuple):
    sort: Sort
    odds: Odds
    is_wrong: bool


def outcomes(result: eiq.Result, truth: Path) -> Iterator[Outcome]:
    """Of the values that only the threshold can put to review."""
    with truth.open(newline="") as lines:
        true = {Key(*(row[part] for part in Key._fields)): row["value"] for row in csv.DictReader(lines)}
    whole_pages = {page.number for page in result.pages if page.review}
    for field in (field for packet in result.packets for field in packet.fields):
        is_asked = any(reason.code not in _FROM_THE_THRESHOLD for reason in field.reasons)
        if field.ink and field.key in true and field.page not in whole_pages and not is_asked:
            is_right = KINDS[field.kind].same(field.value, true[field.key])
            yield Outcome(sort_of(field), odds_of(field), not is_right)


def _curve(seen: Sequence[Outcome]) -> tuple[float, float]:
    """Logistic regression, held loosely to the readers' own figures: print has too few errors to fit alone."""
    inputs, evidence = np.array([(each.odds.ink, 1) for each in seen]), np.array([each.odds.evidence for each in seen])
    wrong, unchanged, hold = np.array([each.is_wrong for each in seen]), np.array([1.0, 0.0]), np.diag([10.0, 1.0])
    weights = unchanged.copy()
    for _ in range(200):
        doubts = 1 / (1 + np.exp(-inputs @ weights - evidence))
        slope = inputs.T @ (doubts - wrong) + hold @ (weights - unchanged)
        step = np.linalg.solve(inputs.T * (doubts * (1 - doubts)) @ inputs + hold, slope)
        weights -= step / max(1, 10 * np.abs(step).max())
    return round(float(weights[0]), 3), round(float(weights[1]), 3)


def fit(seen: Sequence[Outcome]) -> Calibration:
    """Written values are accepted, surest first, until their mean chance of an error comes to the rate."""
    curves = {sort: _curve([each for each in seen if each.sort == sort]) for sort in get_args(Sort)}
    fitted = Calibration(curves=curves, most_doubt=[])
    doubts = np.sort([fitted.doubt(each.sort, each.odds) for each in seen if each.sort != "print"])
    means = np.cumsum(doubts) / np.arange(1, len(doubts) + 1)
    for rate in np.geomspace(*ERROR_RATES, 15):
        most = min(float(np.interp(rate, means, doubts, left=rate)), _MOST_DOUBT)
        fitted.most_doubt.append((float(f"{rate:.3g}"), float(f"{most:.3g}")))
    return fitted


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
    options = parser.parse_args()
    seen: list[Outcome] = []
    for index, folder in enumerate(options.folders):
        prior = folder / "prior.csv" if index % 3 else None  # a backlog's first year has none
        seen += outcomes(eiq.read(next(folder.glob("scan.*")), prior, workers=usable_cores()), folder / "truth.csv")
    if not options.check:
        CALIBRATION.write_text(fit(seen).model_dump_json() + "\n")
    report(seen, Calibration.model_validate_json(CALIBRATION.read_bytes()))


if __name__ == "__main__":
    main()
