from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from eiq.reconcile.checks import SEASONS, check, counted_as
from eiq.reconcile.codes import builtin_tables
from eiq.reconcile.records import Key

CONTAMINANTS = builtin_tables()["contaminants"]


def rules(values):
    return [(finding.rule, finding.severity) for finding in check(values, CONTAMINANTS)]


def nox(stated, *rates):
    paths = {Key("emission", f"F{n}", "E", "", "70400", "annual"): str(rate) for n, rate in enumerate(rates)}
    return paths | {Key("totals", "", "", "", "NOX", "annual"): str(stated)}


@pytest.mark.parametrize(
    ("code", "pollutants"),
    [
        ("70401", ["NOX"]),
        ("70403", []),
        ("52420", ["VOC"]),
        ("54020", []),
        ("10000", []),
        ("20000", ["PM10"]),
        ("39999", ["PM2.5"]),
        ("14310", ["PB"]),
        ("24310", ["PM10"]),
    ],
)
def test_what_each_contaminant_counts_towards(code, pollutants):
    assert counted_as(code, CONTAMINANTS) == pollutants


@given(st.lists(st.decimals(0, 9999, places=4), min_size=1, max_size=8))
def test_totals_must_match_to_four_decimals(rates):
    assert rules(nox(sum(rates), *rates)) == []
    assert rules(nox(sum(rates) + Decimal("0.0001"), *rates)) == [("totals-match-paths", "error")]


def test_a_blank_total_is_a_warning_only_where_there_are_emissions():
    assert rules(nox("", 0)) == []
    assert rules(nox("", 2)) == [("totals-match-paths", "warning")]


@pytest.mark.parametrize(("signed", "found"), [("Y", []), ("N", [("signed", "error")])])
def test_the_responsible_party_must_sign(signed, found):
    assert rules({Key("certification", "", "", "", "", "signed"): signed}) == found


@pytest.mark.parametrize(("shares", "count"), [((30, 29, 31, 10), 0), ((0, 0, 0, 0), 0), ((30, 29, 31, 16), 1)])
def test_seasons_sum_to_100(shares, count):
    values = {
        Key("facility", "F", "", "", "", season): str(share) for season, share in zip(SEASONS, shares, strict=True)
    }
    assert rules(values) == [("seasons-sum-to-100", "error")] * count
