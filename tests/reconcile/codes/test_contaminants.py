import pytest

from eiq.reconcile.codes.code_tables import builtin_tables
from eiq.reconcile.codes.contaminants import rank_contaminants

TABLE = builtin_tables()["contaminants"]


def match(code, name="", cas=""):
    return rank_contaminants([(code, 1.0)], [(name, 1.0)], [(cas, 1.0)], TABLE)


@pytest.mark.parametrize(
    ("code", "name", "cas"),
    [
        ("10000", "PART-U", "0"),
        ("20000", "PM10 PART-U", "0"),
        ("50001", "VOC-UNCLASSIFIED", "0"),
        ("70510", "SULFUR DIOXIDE", "0"),
        ("39999", "PM2.5", ""),
        ("51680", "Formaldehyde", "50-00-0"),
        ("51680", "FORNALOEHXDF", ""),
        ("52480", "STXRFME", ""),
        ("70400", "NITROGEN OXI", ""),
        ("58243", "HEXAMETHYLENE DIIS", "822060"),
        ("59869", "Nonylphenoxypoly(ethyleneoxy) ethanol", ""),
        ("56730", "n-Hexane", ""),
        ("56730", "Hexane", "110543"),
        ("14310", "Lead", ""),
        ("10000", "TSP—unspeciated", ""),
        ("20000", "PM10—unspeciated", ""),
        ("39999", "PM2.5 total", ""),
        ("50001", "VOC mixture", ""),
    ],
)
def test_a_row_that_agrees_with_itself(code, name, cas):
    found = match(code, name, cas)
    assert (found.ranked[0].code.code, found.known, found.conflict) == (code, True, False)
    assert found.ranked[0].probability > 0.6


def test_the_mistake_on_tceqs_own_sample_form():
    found = match("56660", "Hexane")
    assert (found.ranked[0].code.code, found.known, found.conflict) == ("56600", False, True)
    assert found.ranked[0].distance > 0


@pytest.mark.parametrize(
    ("name", "cas", "other"), [("Ethanol", "", "51460"), ("Styrene", "", "52480"), ("Methanol", "100425", "51530")]
)
def test_a_valid_code_that_the_rest_contradicts(name, cas, other):
    found = match("51530", name, cas)
    assert found.known
    assert found.conflict
    assert {"51530", other} <= {each.code.code for each in found.ranked}


def test_a_name_that_fits_nothing_is_a_conflict():
    assert match("51680", "see attached sheet").conflict


def test_an_unknown_code_alone_is_not_snapped():
    found = match("56660")
    assert not found.known
    assert found.ranked[0].probability < 0.5


def test_the_name_chooses_among_code_readings():
    found = rank_contaminants([("51630", 0.6), ("51680", 0.4)], [("FORMALDEHYDE", 1.0)], [], TABLE)
    assert (found.ranked[0].code.code, found.ranked[0].distance) == ("51680", 0)


def test_without_a_code():
    assert match("", "Styrene").ranked[0].code.code == match("", cas="100-42-5").ranked[0].code.code == "52480"
    assert not match("", "Styrene", "100425").conflict
    assert match("", "Styrene", "50000").conflict
    assert match("").ranked == []


def test_entries_never_conflict_with_themselves():
    found = {code.code: match(code.code, code.name, code.cas) for code in TABLE.codes[::20]}
    assert [code for code, each in found.items() if each.conflict or each.ranked[0].code.code != code] == []
