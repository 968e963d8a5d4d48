import pytest

from eiq.extract.readings import Candidate, Cell, Group, Reading
from eiq.reconcile.assembly.items import identify_item
from eiq.reconcile.codes.code_tables import builtin_tables

BOX = (0, 0, 1, 1)


def identify(codes, recorded=(), **printed):
    def cell(name, text):
        reading = Reading(text=text, candidates=[Candidate(value=text, probability=0.998)], box=BOX)
        return Cell(name=name, kind="text", box=BOX, codes=codes, printed=reading)

    keys = {name: cell(name, text) for name, text in printed.items()}
    group = Group(section="", record="", identified_by=(), keys=keys, cells=[])
    identity = identify_item(group, recorded, builtin_tables())
    return identity.value, [each.code for each in identity.reasons]


@pytest.mark.parametrize("recorded", [(), ("51680",)], ids=["no prior", "prior"])
@pytest.mark.parametrize(("cas", "doubts"), [("50000", []), ("0", []), ("71432", ["code-name-disagree"])])
def test_the_cas_number_counts_even_where_code_and_name_agree(cas, doubts, recorded):
    assert identify("contaminants", recorded, item="51680", name="FORMALDEHYDE", cas=cas) == ("51680", doubts)


@pytest.mark.parametrize(
    ("read", "meant", "doubts"),
    [
        ("DESIGN CAPACITY !", "DESIGN CAPACITY", []),
        ("TEMPERATURE", "TEMPERATURE", []),
        ("VELOCITX", "VELOCITY", ["unsure-identifier"]),
        ("DECK SEAM COUNT", "DECK SEAM COUNT", []),
    ],
)
def test_a_characteristics_name_with_no_prior_file(read, meant, doubts):
    assert identify("characteristics", item=read) == (meant, doubts)
