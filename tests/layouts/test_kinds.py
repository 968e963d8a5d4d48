from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from eiq.layouts.kinds import KINDS


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        ("number", "12.9884", "12.9884"),
        ("number", ".5", "0.5"),
        ("number", "5,44", "5.44"),
        ("number", "0", "0"),
        ("number", "0137", None),
        ("number", "1.2.3", None),
        ("number", "1E-4", None),
        ("number", "-", None),
        ("large_number", "1,164,800", "1164800"),
        ("percent", "50.00%", "50.00"),
        ("count", "03", "3"),
        ("date", "2/28/2011", "2011-02-28"),
        ("date", "1-1-98", "1998-01-01"),
        ("date", "March 3, 2012", "2012-03-03"),
        ("date", "2/30/2011", None),
        ("time", "6:00", "0600"),
        ("phone", "512-239-1773", "(512)239-1773"),
        ("phone", "(512) 239-177", None),
        ("zip", "787113087", "78711-3087"),
        ("scc", "2-02-002-54", "20200254"),
        ("rn", "RN 123456789", "RN123456789"),
        ("rn", "RN12345678", None),
    ],
)
def test_parses(kind, text, value):
    assert KINDS[kind].parse(text) == value


@given(st.sampled_from(list(KINDS.values())), st.text(max_size=12) | st.text("0123456789.,-/():%RN", max_size=12))
def test_a_parsed_value_parses_to_itself(kind, text):
    value = kind.parse(text)
    assert value is None or kind.parse(value) == value


@given(st.decimals(0, 10**7, places=4))
def test_numbers_keep_every_digit(number):
    assert Decimal(KINDS["number"].parse(f"{number:,f}")) == number


@given(st.dates(date(1950, 1, 1), date(2049, 12, 31)))
def test_dates_are_month_first(day):
    assert KINDS["date"].parse(f"{day.month}/{day.day}/{day:%y}") == day.isoformat()


def test_sameness_goes_by_kind():
    assert KINDS["number"].same("25", "25.00")
    assert not KINDS["number"].same("2.5", "25")
    assert not KINDS["time"].same("0600", "600")
    assert KINDS["text"].same("P.O. Box 1", "PO BOX 1")
    assert not KINDS["identifier"].same("T-11", "T1-1")
