"""Fits confidence to values whose truth is known."""

from collections.abc import Sequence
from typing import NamedTuple, get_args

import numpy as np

from eiq.reconcile.evidence.confidence import ERROR_RATES, Calibration, Odds, Sort

AS_READ = Calibration(curves=dict.fromkeys(get_args(Sort), (1.0, 0.0)), most_doubt=[])
"""The readers' own figures."""

# Whatever rate is accepted, a reading that is this likely to be wrong is worth a look.
_MOST_DOUBT = 0.25
_HOLD_OF_A_SLOPE, _HOLD_OF_AN_INTERCEPT = 10.0, 1.0


class Outcome(NamedTuple):
    sort: Sort
    odds: Odds
    is_wrong: bool


def with_curves_fitted(
    start: Calibration, seen: Sequence[Outcome], hold: float = 1, mislabelled: float = 0
) -> Calibration:
    """Logistic regression, held to `start` as firmly as `hold` says: print has too few errors to fit alone.

    `mislabelled` is the share of written values that would seem wrong though read rightly.
    """
    sorts: tuple[Sort, ...] = get_args(Sort)
    inputs = np.zeros((len(seen), 2 * len(sorts) + 1))
    for row, (sort, odds, _) in zip(inputs, seen, strict=True):
        at = 2 * sorts.index(sort)
        row[[at, at + 1, -1]] = odds.ink, 1, odds.evidence
    unchanged = np.array([*(each for sort in sorts for each in start.curves[sort]), start.evidence])
    held = hold * np.diag([_HOLD_OF_A_SLOPE, _HOLD_OF_AN_INTERCEPT] * len(sorts) + [_HOLD_OF_A_SLOPE])
    wrong, weights = np.array([each.is_wrong for each in seen], float), unchanged.copy()
    noise = np.array([mislabelled * (each.sort != "print") for each in seen])
    for _ in range(200):
        doubts = 1 / (1 + np.exp(-inputs @ weights))
        misread = wrong * doubts / (doubts + noise * (1 - doubts))
        slope = inputs.T @ (doubts - misread) + held @ (weights - unchanged)
        step = np.linalg.solve(inputs.T * (doubts * (1 - doubts)) @ inputs + held, slope)
        weights -= step / max(1, 10 * np.abs(step).max())
    *curves, evidence = weights.round(3).tolist()
    pairs = zip(curves[::2], curves[1::2], strict=True)
    return Calibration(curves=dict(zip(sorts, pairs, strict=True)), most_doubt=start.most_doubt, evidence=evidence)


def fit(seen: Sequence[Outcome], mislabelled: float = 0, up_to: float = np.inf) -> Calibration:
    """Written values are accepted, surest first, until their mean chance of an error comes to the rate.

    The curves are fitted to those whose ink has log odds of an error `up_to` this.
    """
    fitted = with_curves_fitted(AS_READ, [each for each in seen if each.odds.ink < up_to], mislabelled=mislabelled)
    fitted.most_doubt = []
    doubts = np.sort([fitted.doubt(each.sort, each.odds) for each in seen if each.sort != "print"])
    means = np.cumsum(doubts) / np.arange(1, len(doubts) + 1)
    for rate in np.geomspace(*ERROR_RATES, 15):
        most = min(float(np.interp(rate, means, doubts, left=rate)), _MOST_DOUBT)
        fitted.most_doubt.append((float(f"{rate:.3g}"), float(f"{most:.3g}")))
    return fitted
