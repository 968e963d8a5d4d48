import pytest
from hypothesis import given
from hypothesis import strategies as st

from eiq.layouts.kinds import KINDS
from eiq.layouts.spelling import likelier_twins


def likeliest(text, kind):
    usual = KINDS[kind].likelihood_as_entered
    return max(
        [(text, 1), *likelier_twins(text, KINDS[kind].alphabet, usual)], key=lambda twin: twin[1] * usual(twin[0])
    )[0]


@pytest.mark.parametrize(
    ("kind", "seen", "meant"),
    [
        ("identifier", "STACKIA", "STACK1A"),
        ("identifier", "ENGINEL", "ENGINE1"),
        ("identifier", "TANKZ", "TANK2"),
        ("identifier", "B0ILER2", "BOILER2"),
        ("account", "HGG789X", "HG6789X"),
        ("account", "HXOO12Z", "HX0012Z"),
        ("text", "P.0. BOX 12", "P.O. BOX 12"),
        ("text", "TW0 MILES", "TWO MILES"),
        ("text", "1. M. BOSS", "I. M. BOSS"),
        ("large_number", "2,340.260", "2,340,260"),
    ],
)
def test_a_look_alike_is_read_as_the_usual_spelling(kind, seen, meant):
    assert likeliest(seen, kind) == meant


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        *(("identifier", text) for text in ("OIL", "SILO", "MILL2", "T-101A", "01001", "CT3", "TANK7B", "XQR9")),
        *(("text", text) for text in ("LG", "SUITE 5B", "FM 2345", "ZAVALA GIN", "8260B")),
        ("account", "HGA001B"),
        ("large_number", "30.25"),
    ],
)
def test_an_ordinary_spelling_stays(kind, text):
    assert likeliest(text, kind) == text


@given(st.text("AILOZGS0125./ ", min_size=1, max_size=12), st.sampled_from(["text", "identifier", "account"]))
def test_a_twin_is_always_more_usual_and_less_like_the_ink(text, kind):
    usual = KINDS[kind].likelihood_as_entered
    assert all(
        usual(twin) > usual(text) and odds < 1 for twin, odds in likelier_twins(text, KINDS[kind].alphabet, usual)
    )
