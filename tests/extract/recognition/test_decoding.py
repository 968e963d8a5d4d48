from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eiq.extract.recognition.decoding import candidates
from eiq.extract.recognition.traces import CHARACTERS, plain_text
from eiq.layouts.kinds import KINDS


def frames(*steps):
    """A step is a character, or a dict of characters to probabilities in which "" is no character."""
    rows = []
    for step in steps:
        row = np.zeros(len(CHARACTERS) + 1, np.float32)
        for character, probability in ({step: 1} if isinstance(step, str) else step).items():
            row[CHARACTERS.index(character) + 1 if character else 0] = probability
        rows += [row, np.eye(len(row), dtype=np.float32)[0]]
    return np.array(rows)


def read(kind, *readers):
    return {candidate.value: candidate.probability for candidate in candidates(readers, KINDS[kind])}


def test_alternatives_are_kept_with_their_probabilities():
    assert read("number", frames({"1": 0.7, "7": 0.3}, ".", "5")) == pytest.approx({"1.5": 0.7, "7.5": 0.3})


def test_letters_stand_for_digits_only_where_digits_belong():
    assert list(read("number", frames(*"lO.5"))) == ["10.5"]
    assert list(read("letter", frames("0"))) == ["O"]


def test_the_grammar_finds_a_faint_point():
    assert next(iter(read("number", frames("0", {"": 0.8, ".": 0.2}, *"137")))) == "0.137"


def test_a_separator_is_a_point_in_a_rate_and_a_comma_in_a_large_number():
    unsure = frames("3", {".": 0.5, ",": 0.5}, *"307")
    assert next(iter(read("number", unsure))) == "3.307"
    assert next(iter(read("large_number", unsure))) == "3307"


def test_a_word_is_no_number():
    assert read("number", frames(*"N/A")) == {}


def test_readers_who_agree_are_surer_and_readers_who_differ_are_not():
    leaning = frames({"3": 0.9, "8": 0.1})
    assert read("count", leaning, leaning)["3"] > 0.9
    split = read("count", frames("3"), frames("8"))
    assert split.keys() == {"3", "8"}
    assert max(split.values()) < 0.7


@given(
    st.lists(st.dictionaries(st.sampled_from(["", *"0123.,x"]), st.floats(0.01, 1), min_size=1), min_size=1, max_size=6)
)
def test_probabilities_never_sum_to_more_than_one(steps):
    reader = frames(*({key: value / sum(step.values()) for key, value in step.items()} for step in steps))
    assert sum(read("number", reader).values()) <= 1 + 1e-6
    assert sum(read("number", reader, reader).values()) <= 1 + 1e-6


def test_a_doubled_character_needs_an_empty_frame_between():
    assert plain_text(frames(*"100")) == "100"
    assert plain_text(frames(*"100")[::2]) == "10"


def test_an_initial_is_a_letter_and_a_box_number_is_digits():
    ring = {"0": 0.8, "O": 0.2}
    assert next(iter(read("text", frames("P", ".", ring, *". BOX 1", ring, "8")))) == "P.O. BOX 108"


def test_the_form_of_a_date_or_telephone_number_tells_a_stroke_from_a_one():
    assert next(iter(read("date", frames(*"3/1512004")))) == "2004-03-15"
    assert next(iter(read("phone", frames(*"(7881555-0111")))) == "(788)555-0111"


@given(st.lists(st.sampled_from(["", "1", "2", "."]), min_size=1, max_size=12).filter(any), st.floats(0, 4e-5))
def test_plain_print_has_the_probability_that_the_search_gives_it(path, doubt):
    seen = np.zeros((len(path), len(CHARACTERS) + 1), np.float32)
    seen[range(len(path)), [CHARACTERS.index(each) + 1 if each else 0 for each in path]] = 1 - doubt
    seen[:, 0] += doubt
    kind = replace(KINDS["text"], likelihood=lambda _: 1, likelihood_as_entered=None)
    plain, searched = (candidates([seen], kind, entered)[:1] for entered in (False, True))
    assert [each.value for each in plain] == [each.value for each in searched]
    assert [each.probability for each in plain] == pytest.approx([each.probability for each in searched], abs=5e-4)


@pytest.mark.parametrize(("rest", "meant"), [("-12", "S-12"), ("012", "5012")])
def test_what_stands_alone_before_a_names_hyphen_is_likelier_a_letter(rest, meant):
    assert candidates([frames({"5": 0.8, "S": 0.2}, *rest)], KINDS["identifier"], entered=True)[0].value == meant
