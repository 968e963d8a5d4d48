"""One hand's figures, read by the real reader, and weighed in the light of one another."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from eiq.extract.recognition.recognisers import shipped_recognisers
from eiq.reconcile.codes.code_tables import builtin_tables
from eiq.reconcile.evidence.weighing import Circumstances, weigh
from eiq.reconcile.evidence.writer import DECIMAL_POINT, OTHER_POINT, labels_of
from eiq.reconcile.results import Alternative, Field
from tests.support import shapes_of


def written(item, text, readings):
    """`readings` stand in for a reader that is unsure of this hand."""
    value, confidence = next(iter(readings.items()))
    return Field(
        record="point",
        item=item,
        field="value",
        value=value,
        written=value,
        confidence=confidence,
        alternatives=[Alternative(value=each, probability=p) for each, p in readings.items()],
        page=1,
        kind="number",
        models=shipped_recognisers().name,
        shapes=shapes_of(text, int(item)),
    )


def weighed(fields, **circumstances):
    weigh(fields, builtin_tables()["contaminants"], Circumstances(**circumstances))
    return fields[0]


@pytest.fixture
def doubtful():
    return written("1", "245", {"295": 0.6, "245": 0.39})


def test_a_doubt_with_no_other_writing_stays_as_it_was_read(doubtful):
    assert weighed([doubtful]).value == "295"


def test_the_writers_clear_figures_give_a_doubt_a_better_proposal_and_leave_it_a_doubt(doubtful):
    clear = [written(str(item), text, {text: 0.999}) for item, text in enumerate(("48", "34", "96", "59", "424"), 2)]
    assert (weighed([doubtful, *clear]).value, doubtful.review) == ("245", True)


def test_after_a_correction_like_doubts_get_better_proposals_and_the_decision_stands(doubtful):
    corrected = written("2", "443", {"993": 0.6, "443": 0.3})
    before = corrected.model_copy(deep=True)
    assert weighed([doubtful, corrected], decided={corrected.key: "443"}).value == "245"
    assert corrected == before


def test_a_digit_that_was_misread_twice_is_doubted_wherever_the_hand_makes_it_alike():
    clear = written("1", "273", {"273": 0.999, "213": 0.001})
    mended = [written(str(item), text, {text: 0.99}) for item, text in enumerate(("57", "76"), 2)]
    decided = {each.key: each.value.replace("7", "1") for each in mended}
    sevens = [written(str(item), "777", {"777": 0.9999}) for item in range(4, 10)]
    assert weighed([clear, *mended, *sevens], decided=decided).review


def test_weighing_again_gives_the_same(doubtful):
    fields = [doubtful, written("2", "4948", {"4948": 0.999})]
    once = weighed(fields).model_copy(deep=True)
    assert weighed(fields) == once


@pytest.mark.parametrize(
    ("value", "figures", "labels"),
    [
        ("1234.5", "1,234.5", [1, OTHER_POINT, 2, 3, 4, DECIMAL_POINT, 5]),
        ("0.25", ".25", [DECIMAL_POINT, 2, 5]),
        ("2.5", "25", [2, 5]),
        ("(512)555", "512555", [5, 1, 2, 5, 5, 5]),
        ("125", "12", None),
        ("", "", None),
    ],
)
def test_each_figure_gets_the_label_that_a_value_gives_it(value, figures, labels):
    assert labels_of(value, [each in ".," for each in figures]) == labels


@given(st.text(max_size=8), st.lists(st.booleans(), max_size=8))
def test_any_value_labels_all_the_figures_or_none(value, are_points):
    labels = labels_of(value, are_points)
    assert labels is None or [label >= DECIMAL_POINT for label in labels] == are_points
