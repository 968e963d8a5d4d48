from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eiq.reconcile.records import Key
from eiq.reconcile.rules.deficiency_letter import deficiency_letter
from eiq.reconcile.submissions.earlier_years import Year, known_before
from eiq.reconcile.submissions.renames import Rename, apply_renames, earlier_key, obstacle
from tests.reconcile.built_submissions import (
    EIQ,
    INAPPLICABLE,
    INSIGNIFICANT,
    LAST_YEAR,
    WHOLE,
    findings,
    records,
    submission,
)

NOX = Key("emission", "ENG", "STK", "", "70400", "annual")
REQUEST = """
# revision-request
revision: reason=TO MATCH THE PERMIT
revision // FIN.1: existing=ENG, requested=E1
revision // CIN.1: existing=CAT, requested=C1
"""


def test_what_belongs_to_one_year_is_not_carried():
    before = LAST_YEAR + "throughput ENG 1: quantity=5\nevents: reportable_ee=2\nfacility ENG: formerly=E0"
    assert submission("# eiq", before).records == records(LAST_YEAR)


def test_an_empty_blank_keeps_last_years_value_and_a_cleared_one_does_not():
    sent = submission("# eiq\nfacility ENG: scc=, status=")
    sent.entries[0] = sent.entries[0]._replace(cleared=False)
    assert [sent.records[entry.key] for entry in sent.entries] == ["20200253", ""]


def test_an_insignificant_change_letter_carries_annual_and_ozone_rates_only():
    year = submission(
        INSIGNIFICANT + "# eiq\nemission ENG/STK 70400: smss=0.2", LAST_YEAR + "emission ENG/STK 70400: ee=3"
    )
    rates = {rate: year.records.get(NOX._replace(field=rate)) for rate in ("annual", "ozone", "smss", "ee")}
    assert rates == {"annual": "200", "ozone": "1000", "smss": "0.2", "ee": None}


def test_a_year_of_inapplicability_has_no_emissions_and_the_next_is_compared_with_the_one_before():
    year = submission(INAPPLICABLE).records
    assert {key.record for key in year} == {"site", "contact", "facility", "control", "point", "path", "letter"}

    def since_last_report(years):
        return known_before(2020, [Year(2019 - back, own) for back, own in enumerate(years)])

    assert since_last_report([year, year, records(LAST_YEAR), {}])[NOX] == "200"
    assert NOX not in since_last_report([year])
    assert since_last_report([]) is None


def test_the_structural_overview_links_devices_to_paths():
    lines = "# structural-overview\nstructure // 1: facility=TANK1, point=VENT, control=VRU\n"
    lines += "structure // 2: facility=ENG, point=STK, control=OXY"
    links = {key.cin: value for key, value in submission(lines).records.items() if key.field == "primary"}
    assert links == {"CAT": "Y", "VRU": "Y", "OXY": "N"}


def test_a_rename_waits_for_approval():
    sent = submission(EIQ + REQUEST)
    assert [each[:4] for each in sent.requested] == [
        ("fin", "ENG", "E1", "TO MATCH THE PERMIT"),
        ("cin", "CAT", "C1", "TO MATCH THE PERMIT"),
    ]
    assert {key.fin for key in sent.records} == {"", "ENG", "TANK1"}


def test_an_approved_rename_keeps_its_link_to_last_year():
    year = submission(EIQ + REQUEST, approved=[Rename("fin", "ENG", "E1")])
    renamed = NOX._replace(fin="E1")
    assert {key.fin for key in year.records} == {"", "E1", "TANK1"}
    assert (year.records[renamed], year.before[renamed]) == ("200", "200")
    assert year.records[Key("path", "E1", "STK", "CAT", "", "primary")] == "Y"
    assert earlier_key(renamed, year.records) == NOX


def test_forms_may_use_a_name_whose_rename_is_approved():
    text = WHOLE + REQUEST + "# facility-combustion UPDATE\nfacility E1: scc=20200254"
    approved = submission(text).requested
    assert findings(text, approved=approved) == []
    assert submission(text, approved=approved).records[Key("facility", "E1", "", "", "", "scc")] == "20200254"


def test_a_finding_after_a_rename_points_at_the_value_on_paper():
    (finding,) = findings(WHOLE + "facility ENG: winter=26" + REQUEST, approved=[Rename("fin", "ENG", "E1")])
    assert "E1" in finding.message
    assert {key.fin for key in finding.fields} == {"ENG"}


def test_half_of_a_swap_takes_no_effect_and_is_a_finding():
    swap = "# revision-request\nrevision: reason=MIXED UP\nrevision // FIN.1: existing=ENG, requested=TANK1\n"
    swap += "revision // FIN.2: existing=TANK1, requested=ENG"
    both = submission(EIQ + swap).requested
    assert submission(EIQ + swap, approved=both).records[NOX._replace(fin="TANK1")] == "200"
    assert submission(EIQ + swap, approved=both[:1]).records[NOX] == "200"
    assert [finding.rule for finding in findings(WHOLE + swap, approved=both[:1])] == ["rename-request"]


@pytest.mark.parametrize(
    ("others", "words"),
    [([Rename("fin", "TANK1", "E1")], "so is another"), ([Rename("fin", "ENG", "E2")], "another new name")],
)
def test_renames_that_clash(others, words):
    assert words in obstacle(Rename("fin", "ENG", "E1"), records(LAST_YEAR), others)


NAMES = st.sampled_from(["ENG", "TANK1", "TANK 1", "STK", "VENT", "CAT", "NEW", ""])


@settings(derandomize=True, deadline=None, max_examples=100)
@given(
    st.lists(
        st.builds(Rename, st.sampled_from(["fin", "epn", "cin"]), NAMES, NAMES, st.just(""), st.just("")), max_size=4
    )
)
def test_no_renames_lose_a_value_or_its_history(approved):
    before = records(LAST_YEAR)
    after = apply_renames(before, approved)
    assert {earlier_key(key, after): value for key, value in after.items() if key.field != "formerly"} == before


def test_a_deficiency_letter_has_each_finding_under_its_request():
    text = (
        EIQ
        + "certification: signed=N, title=\nsite: winter=26\nfacility ENG: winter=27\nfactor ENG/STK NOX: units=lb/hr"
    )
    found = findings(text)
    letter = deficiency_letter(found, submission(text).records, "RN100000001", 2011, date(2012, 4, 5), "R. Roe")
    assert letter.startswith("April 5, 2012\n\nJO EXAMPLE\nAIR SPECIALIST\nMESA GAS\nP.O. BOX 1\nHOUSTON, TX 77001\n")
    in_order = [
        *(
            "RN100000001",
            "Please correct",
            "1. The legally",
            "2. The seasons of the site",
            "   The seasons of facility ENG",
        ),
        *("item 9.)", "Please check", "3. The NOX factor", "R. Roe"),
    ]
    assert sorted(in_order, key=letter.index) == in_order


def test_a_letter_shows_what_is_left_to_fill_in():
    letter = deficiency_letter([], {}, "RN100000001", 2011, date(2012, 4, 5))
    assert "[Mailing address]" in letter
    assert "[Say what must be corrected.]" in letter
