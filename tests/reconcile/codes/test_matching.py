import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein

from eiq.reconcile.codes.code_tables import Code, CodeTable, builtin_tables
from eiq.reconcile.codes.matching import misread_distance, rank

TABLES = builtin_tables()
FINS = CodeTable("fins", "FIN", map(Code, ["ENGINE1", "ENGINE2", "TANK A", "FLARE"]))
texts = st.text("01OISX5 -.", max_size=8)


@pytest.mark.parametrize("pair", ["0O", "0D", "1I", "1L", "17", "5S", "8B", "2Z", "49", "38", "60", "6G", "UV", "-."])
def test_a_look_alike_costs_less_than_an_edit(pair):
    assert 0 < misread_distance(f"X{pair[0]}X", f"x{pair[1]}x") < 1


def test_other_costs():
    assert misread_distance("Part-U", "PART—U") == 0
    assert 0 < misread_distance("IC ENGINE", "I.C. ENGINE") < 1
    assert misread_distance("TANK", "TANKS") == misread_distance("RANK", "TANK") == 1


@settings(derandomize=True, deadline=None)
@given(texts, texts)
def test_distance_is_symmetric_and_never_above_a_plain_count(one, other):
    one, other = " ".join(one.split()), " ".join(other.split())
    assert misread_distance(one, other) == misread_distance(other, one) <= Levenshtein.distance(one, other)
    assert (misread_distance(one, other) == 0) == (one == other)


@pytest.mark.parametrize(
    ("table", "read", "code"),
    [
        (FINS, "ENG1NE2", "ENGINE2"),
        (TABLES["counties"], "NACOGDOCNFS", "NACOGDOCHES"),
        (TABLES["groups"], "COMBVSTIOM", "COMBUSTN"),
        (TABLES["units"], "1b/MM8tu", "lb/MMBtu"),
        (TABLES["methods"], "a", "A"),
    ],
)
def test_a_misreading_finds_its_entry(table, read, code):
    best = rank([(read, 1.0)], table)[0]
    assert best.code.code == code
    assert best.probability > 0.6


@pytest.mark.parametrize(
    ("table", "read"), [(FINS, "ENGINE9"), (FINS, "TANK X"), (TABLES["counties"], "ALBUQUERQUE"), (FINS, "-")]
)
def test_something_new_leaves_most_room_for_none_of_these(table, read):
    matches = rank([(read, 1.0)], table)
    assert sum(match.probability for match in matches) < 0.4
    assert all(match.distance > 0 for match in matches)


def test_the_table_chooses_among_the_readings():
    best = rank([("FLAKY", 0.6), ("FLARE", 0.4)], FINS)[0]
    assert (best.code.code, best.distance) == ("FLARE", 0)
    assert best.probability < 0.5


def test_a_tie_stays_a_tie():
    first, second = rank([("ENGINE1", 0.5), ("ENGINE2", 0.5)], FINS, limit=2)
    assert first.probability == pytest.approx(second.probability)


def test_nothing_to_rank():
    assert rank([("", 1.0)], FINS) == rank([("A", 1.0)], CodeTable("fins", "FIN", [])) == []
