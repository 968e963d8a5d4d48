import pytest
from hypothesis import given
from hypothesis import strategies as st

from eiq.reconcile.codes.units import measure, pounds_per, ratio


@pytest.mark.parametrize(
    "units",
    [
        *("lb/MMBtu", "LBS / MM BTU", "lbs./mmbtu", "#/MMBtu", "pounds per million Btu", "lb/10^6 Btu", "lb/10⁶ Btu"),
        *("lb/1E6 BTU", "lb/1,000,000 Btu", "lb NOx/MMBtu", "lb/MMBtu (HHV)", "lb per MMBtu heat input", "lb/Dth"),
        *("LB_PER_MMBTU", "LB/E6BTU", "lb MMBtu", "ｌｂ／ＭＭＢｔｕ"),
    ],
)
def test_spellings_of_pounds_per_million_btu(units):
    assert pounds_per("heat", units) == pytest.approx(1)


@pytest.mark.parametrize(
    ("dimension", "units", "pounds"),
    [
        ("heat", "kg/MMBtu", 2.20462),
        ("heat", "ng/J", 1 / 429.9),
        ("heat", "lb/TBtu", 1e-6),
        ("heat", "lb/therm", 10),
        ("gas", "lb/MMscf", 1e-6),
        ("gas", "lb/10^6 ft3", 1e-6),
        ("liquid", "lb/1000 gal", 1e-3),
        ("liquid", "lb/Mbbl", 1 / 42_000),
        ("mass", "lb/ton of coal", 1 / 2000),
    ],
)
def test_other_units_are_converted(dimension, units, pounds):
    assert pounds_per(dimension, units) == pytest.approx(pounds, rel=1e-3)


@pytest.mark.parametrize(
    "units", ["lb/MBtu", "lb/MMBtu/hr", "lb/MMBtu-hr", "g/hp-hr", "mg/MJ", "lb/hr", "ppmv", "lb/MMscf", ""]
)
def test_what_is_not_surely_by_heat_is_not_taken_for_it(units):
    assert pounds_per("heat", units) is None


def test_a_factor_by_the_product_is_not_one_by_the_fuel():
    assert ratio("lb/ton of clinker") is None


@given(st.text("MKBTUSCFGAL10369E^/ #⁶", max_size=12))
def test_any_text_gives_a_positive_size_or_nothing(text):
    assert all(each.size > 0 for each in filter(None, (measure(text), *(ratio(text) or ()))))
