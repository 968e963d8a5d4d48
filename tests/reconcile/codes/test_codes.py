from importlib.resources import files
from pathlib import Path

import pytest

from eiq.errors import InputError
from eiq.reconcile.codes.code_files import load_codes, load_scc
from eiq.reconcile.codes.code_tables import Code, CodeTable, builtin_tables

TABLES = builtin_tables()
EPA_EXPORT = Path(__file__).parents[4] / "shared" / "codes" / "epa-scc-download.csv"
SCC_HEADER = "Code,scc level four,scc level one,scc level three,scc level two,status\n"


@pytest.mark.parametrize("name", TABLES)
def test_no_spelling_belongs_to_two_entries(name):
    table = TABLES[name]
    assert table.codes
    for code in table.codes:
        assert {table.get(spelling) for spelling in (code.code, *code.aliases)} == {code}


@pytest.mark.parametrize(
    ("name", "text", "code"),
    [
        ("groups", "Combustion", "COMBUSTN"),
        ("facility_profiles", "ic engine", "I.C. ENGINE"),
        ("units", "LBS / MMBTU", "lb/MMBtu"),
        ("abatement", "021", "21"),
        ("counties", "De Witt", "DEWITT"),
        ("states", "Texas", "TX"),
        ("contaminants", "pm2.5", "39999"),
    ],
)
def test_get_ignores_case_and_punctuation_and_knows_aliases(name, text, code):
    assert TABLES[name].get(text).code == code


def test_get_never_picks_a_neighbour():
    fins = CodeTable("fins", "FIN", map(Code, ["T1-1", "T-11"]))
    assert fins.get("t-11") == Code("T-11")
    assert fins.get("T11") is None
    assert TABLES["contaminants"].get("56660") is None


def test_the_tables_agree_with_each_other():
    ozone_counties = (files("eiq.reconcile.codes") / "tables" / "ozone-counties.csv").read_text().splitlines()[1:]
    assert len(TABLES["counties"].codes) == 254
    assert [county for county in ozone_counties if not TABLES["counties"].get(county)] == []
    groups = {group for profile in TABLES["facility_profiles"].codes for group in profile.groups}
    assert groups == {group.code for group in TABLES["groups"].codes}


def test_scc_levels_are_joined_in_order(tmp_path):
    path = tmp_path / "scc.csv"
    path.write_text(SCC_HEADER + "20200254,Lean Burn,Engines,Natural Gas,Industrial,Retired\n")
    assert load_scc(path).get("2-02-002-54").name == "Engines; Industrial; Natural Gas; Lean Burn"


def test_an_scc_list_that_lost_digits_is_refused(tmp_path):
    path = tmp_path / "scc.csv"
    path.write_text(SCC_HEADER + "2.02E+07,d,a,c,b,Active\n")
    with pytest.raises(InputError, match=r"line 2: .* lost digits"):
        load_scc(path)


@pytest.mark.skipif(not EPA_EXPORT.exists(), reason="EPA's SCC export is not beside this checkout")
def test_epas_export_loads_whole():
    assert len(load_scc(EPA_EXPORT).codes) == 12_977


def lead_from(tmp_path, cas, voc="N"):
    (tmp_path / "codes.csv").write_text(f'code,name,cas,voc\n14310,LEAD\xa0 PB,"{cas}",{voc}\n', "utf-8")
    return load_codes("contaminants", tmp_path / "codes.csv")[0]


@pytest.mark.parametrize("cas", ["7439-92-1", "7439921.0", "7.439921E+06", "7,439,921", "7.439.921", "007439921"])
def test_a_cas_number_as_a_spreadsheet_saves_it(tmp_path, cas):
    assert lead_from(tmp_path, cas) == Code("14310", "LEAD PB", "7439921")


@pytest.mark.parametrize(("cas", "voc", "words"), [("7.44E+06", "N", "lost digits"), ("N/A", "maybe", "not Y or N")])
def test_a_cas_number_or_flag_that_cannot_be_read_refuses_the_table(tmp_path, cas, voc, words):
    with pytest.raises(InputError, match=f"line 2: .*{words}"):
        lead_from(tmp_path, cas, voc)
