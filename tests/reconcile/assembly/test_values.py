import pytest

from eiq.extract.readings import Candidate, Cell, Group, Reading
from eiq.reconcile.assembly.identities import Identifiers
from eiq.reconcile.assembly.items import identify_item
from eiq.reconcile.assembly.values import propose
from eiq.reconcile.codes.code_tables import builtin_tables
from eiq.reconcile.records import Key

BOX = (0, 0, 1, 1)


def reading(text, probability=0.999):
    return Reading(text=text, candidates=[Candidate(value=text, probability=probability)], box=BOX)


@pytest.mark.parametrize(
    ("last_year", "written", "doubts"),
    [
        ("52", "C6", ["wrong-kind"]),
        ("RICH", "LEAN", []),
        ("2.4", "26", ["no-point"]),
        ("2.4", "3", []),
        ("2.4", "26.5", []),
    ],
)
def test_a_characteristic_is_expected_to_keep_its_form(last_year, written, doubts):
    key = Key("point", "", "VENT", "", "HEIGHT", "value")
    cell = Cell(name="value", kind="number_or_text", box=BOX, printed=reading(last_year), written=reading(written))
    group = Group(section="", record="point", identified_by=(), keys={}, cells=[cell])
    field = propose(key, cell, group, 1, {key: last_year}, builtin_tables())
    assert (field.value, [each.code for each in field.reasons]) == (written, doubts)


@pytest.mark.parametrize(
    ("seen", "name"),
    [(("STACK 1", "STACK1", "STACK 1"), "STACK 1"), (("STK1", "STK 1", "STK1"), "STK1"), (("C2B.", "C2B"), "C2B")],
)
def test_a_printed_name_is_one_name_on_every_page_with_no_prior_file(seen, name):
    cells = [
        Cell(name="epn", kind="identifier", box=(0, index, 1, 1), printed=reading(text))
        for index, text in enumerate(seen)
    ]
    identifiers = Identifiers("EPN", (), cells)
    assert {identifiers.identify(cell).value for cell in cells} == {name}


@pytest.mark.parametrize("printed", ["FUGITIVE", "TANKS"])
def test_a_printed_code_keeps_its_name_with_or_without_last_years_records(printed):
    key = Key("facility", "FUG-1", "", "", "", "group")
    cell = Cell(name="group", kind="text", codes="groups", box=BOX, printed=reading(printed))
    group = Group(section="", record="facility", identified_by=(), keys={}, cells=[cell])
    proposed = (propose(key, cell, group, 1, prior, builtin_tables()) for prior in (None, {key: printed}))
    assert [(field.value, field.reasons) for field in proposed] == [(printed, [])] * 2


@pytest.mark.parametrize(("value", "doubts"), [(None, []), (reading("12"), ["not-in-prior"])])
def test_a_printed_row_that_last_year_lacks_is_a_question_only_if_it_has_a_value(value, doubts):
    name = Cell(name="item", kind="text", codes="characteristics", box=BOX, printed=reading("MOISTURE"))
    cells = [Cell(name="value", kind="number_or_text", box=BOX, printed=value)]
    group = Group(section="", record="point", identified_by=(), keys={"item": name}, cells=cells)
    assert [each.code for each in identify_item(group, {"HEIGHT"}, builtin_tables()).reasons] == doubts


@pytest.mark.parametrize(("seen", "sure"), [("LB/MMBLU", 0.99), ("LB/MYBEA", 0.2)])
def test_a_garbled_unit_is_offered_as_the_listed_one_and_as_the_likeliest(seen, sure):
    key = Key("factor", "ENG1", "VENT", "", "NOX", "units")
    cell = Cell(name="units", kind="text", codes="units", box=BOX, written=reading(seen, sure))
    group = Group(section="", record="factor", identified_by=(), keys={}, cells=[cell])
    field = propose(key, cell, group, 1, None, builtin_tables())
    likeliest = max(field.alternatives, key=lambda each: each.probability)
    assert (field.value, likeliest.value, field.review) == ("lb/MMBtu", "lb/MMBtu", True)


@pytest.mark.parametrize(
    ("seen", "offered"),
    [
        (("ENGIO2",), ["ENGIO2", "ENG102"]),
        (("S", "S-2"), ["S", "S-2"]),
        (("S 1", "FL-03"), ["S 1", "S-1"]),
        (("STACK 1", "FL-03"), []),
        (("SILO2",), []),
        (("T-1", "T-12"), []),
    ],
)
def test_a_printed_name_whose_number_may_be_misread_is_asked_about_with_no_prior_file(seen, offered):
    cells = [
        Cell(name="fin", kind="identifier", box=(0, index, 1, 1), printed=reading(text))
        for index, text in enumerate(seen)
    ]
    reasons = Identifiers("FIN", (), cells).identify(cells[0]).reasons
    assert [each.value for own in reasons for each in own.candidates] == offered
