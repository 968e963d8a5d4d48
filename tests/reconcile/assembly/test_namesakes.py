import pytest

from eiq.extract.readings import Candidate, Cell, Reading
from eiq.reconcile.assembly.identities import Identifiers


def asked_about(names, recorded=()):
    cells = [
        Cell(
            name="fin",
            kind="identifier",
            box=(0, at / 9, 1, 1),
            printed=Reading(text=name, candidates=[Candidate(value=name, probability=1)], box=(0, 0, 1, 1)),
        )
        for at, name in enumerate(names)
    ]
    identifiers = Identifiers("FIN", recorded, cells)
    found = (identifiers.identify(cell) for cell in cells)
    return {each.value: [c.value for c in each.reasons[0].candidates] for each in found if each.reasons}


@pytest.mark.parametrize(
    ("names", "misread", "right"),
    [(["ENG 1", "ENG2"], "ENG 1", "ENG1"), (["C18", "C1A"], "C18", "C1B"), (["CIA", "C1B"], "CIA", "C1A")],
)
def test_a_name_that_just_misses_the_pattern_of_its_fellows_is_asked_about(names, misread, right):
    assert right in asked_about(names)[misread]
    assert not asked_about(names, recorded=names)


def test_names_of_one_pattern_or_of_quite_different_ones_stand():
    assert not asked_about(["STACK 1", "STACK 2", "T1", "T103", "BLR-2", "BLR101", "C1A", "C1B"])


def test_a_gap_where_a_recorded_name_has_its_hyphen_is_that_hyphen():
    assert asked_about(["T 02"], recorded=["T-02"]) == {}
    assert list(asked_about(["T 02"], recorded=["T-02", "T.02"])) == ["T 02"]


def test_a_look_alike_of_a_recorded_name_that_the_printout_lacks_is_filed_under_it_and_asked_about():
    assert asked_about(["C2A", "C28"], recorded=["C2A", "C2B"]) == {"C2B": ["C2B", "C28"]}
    assert list(asked_about(["C2B", "C28"], recorded=["C2A", "C2B"])) == ["C28"]


def test_a_name_is_not_doubted_for_its_own_misreading_on_one_page():
    assert "FL101" not in asked_about(["FL101"] * 4 + ["FL1Q1"])
