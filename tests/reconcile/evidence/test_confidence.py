import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from eiq.extract.recognition.recognisers import shipped_recognisers
from eiq.reconcile.evidence.confidence import CALIBRATION, CALIBRATIONS, ERROR_RATES, Odds, threshold
from eiq.reconcile.evidence.fitting import Outcome, fit

rates = st.floats(*ERROR_RATES)


@given(rates, rates)
def test_a_lower_error_rate_never_asks_for_less_confidence(one, other):
    assert 1 > threshold(min(one, other)) >= threshold(max(one, other)) - 1e-12 > 0.7


@pytest.fixture(scope="module")
def overconfident():
    """Readings whose log odds of an error are really half what the readers say, less one, before the evidence."""
    picker, seen = random.Random(1), []
    for sort in ("print", "written numbers", "written text"):
        for odds in (Odds(picker.uniform(-12, 1), picker.choice((0, 0, -2))) for _ in range(20_000)):
            seen.append(Outcome(sort, odds, picker.random() < 1 / (1 + math.exp(1 - odds.ink / 2 - odds.evidence))))
    return seen


def test_fitting_finds_the_curve_that_made_the_errors(overconfident):
    assert fit(overconfident).curves["written numbers"] == pytest.approx((0.5, -1), abs=0.1)


def test_what_a_threshold_accepts_is_wrong_at_its_rate(overconfident):
    fitted = fit(overconfident)
    rate, most = next(pair for pair in fitted.most_doubt if pair[0] > 0.01)
    accepted = [each.is_wrong for each in overconfident if fitted.doubt(each.sort, each.odds) <= most]
    assert sum(accepted) / len(accepted) == pytest.approx(rate, rel=0.15)


def test_the_shipped_models_have_curves_of_their_own():
    assert list(CALIBRATIONS.validate_json(CALIBRATION.read_bytes()))[-1] == shipped_recognisers().name
