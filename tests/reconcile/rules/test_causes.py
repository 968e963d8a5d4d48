from collections import Counter
from random import Random

import pytest

from eiq.reconcile.rules.checking import check
from eiq.reconcile.submissions.paper import Paper
from eiq.reconcile.submissions.submission import Entry, Submission
from samples.consistent_sites import consistent_site, with_totals
from samples.slips import slips_in
from tests.reconcile.built_submissions import LAST_YEAR, TABLES, WHOLE, findings
from tests.reconcile.rules.cases.common import A_TABLE, FACTOR, FUEL, HEAT, NOX, VOC
from tests.reconcile.rules.cases.recomputing import CAPACITY, THREE_FACTORS


def checked(records, last_year=None):
    entries = [Entry(key, value, 1) for key, value in records.items()]
    return check(Submission(2011, entries, {1: Paper("eiq")}, last_year, loaded=records), TABLES, envelope=A_TABLE)


def test_sites_whose_figures_agree_get_no_finding():
    assert [each for seed in range(100) for each in checked(with_totals(consistent_site(seed)))] == []


@pytest.mark.parametrize("with_witnesses", [False, True], ids=["alone", "with totals and last year"])
def test_nine_in_ten_of_each_kind_of_slip_get_one_finding_and_it_is_on_their_field(with_witnesses):
    planted, found, once = Counter(), Counter(), Counter()
    for seed in range(80):
        site = consistent_site(seed, 3)
        site = with_totals(site) if with_witnesses else site
        for slip in slips_in(site, Random(seed)):
            own = checked(slip.records, site if with_witnesses else None)
            planted[slip.kind] += 1
            found[slip.kind] += any(slip.key in each.fields for each in own)
            once[slip.kind] += len(own) == 1
    assert len(planted) == 4
    assert {
        kind: (found[kind], once[kind]) for kind, total in planted.items() if min(found[kind], once[kind]) < 0.9 * total
    } == {}


def of(*lines):
    return findings("\n".join([WHOLE, *lines]))


def test_a_heat_input_that_three_rules_object_to_is_one_finding():
    (finding,) = of(
        *THREE_FACTORS, CAPACITY + "50", HEAT + "420000000", FUEL + "quantity=410, units=MMscf, heat_value=1020"
    )
    assert finding.fields[0].field == "heat_input"
    assert all(words in finding.message for words in ("off by the same", "The fuel of", "can burn at most"))


def test_a_rate_that_breaks_its_total_stays_an_error_and_keeps_its_arithmetic():
    (finding,) = of(NOX + "annual=2000")
    assert (finding.rule, finding.severity) == ("totals-match-paths", "error")
    assert "= 189 tons, but 2,000 are reported. That is about 10 times too large" in finding.message


def test_slips_that_have_nothing_to_do_with_each_other_stay_apart_in_the_order_of_their_tons():
    found = of(
        "site: winter=26",
        VOC + "ozone=2000",
        "totals // VOC: ozone=2002.5",
        FACTOR + "value=95",
        "totals // CO: annual=4",
    )
    assert [each.rule for each in found] == [
        "tons-match-factor",
        "ozone-matches-annual",
        "totals-match-paths",
        "seasons-sum-to-100",
    ]
    assert [round(each.tons) for each in found] == [19750, 151, 1, 0]


def test_a_path_that_ran_far_less_is_one_large_change():
    before = LAST_YEAR + "emission ENG/STK 70400: annual=500\nemission ENG/STK 90300: annual=9"
    (finding,) = findings(WHOLE, before)
    assert "NOX went from 500 to 200" in finding.message
    assert "CO went from 9 to 3" in finding.message


def test_a_confidential_fuel_gives_away_no_figure_and_hides_no_other_finding():
    fuel = FUEL.replace("combustion", "combustion CONFIDENTIAL") + "quantity=777.7, units=MMscf, heat_value=1020"
    public, withheld = of(CAPACITY + "5", fuel)
    assert (public.rule, withheld.rule, withheld.tons) == ("heat-within-capacity", "heat-matches-fuel", 0)
    assert "facility ENG on page 2" in withheld.message
    assert [key.field for key in withheld.fields] == ["heat_input"]
    assert not any(figure in each.model_dump_json() for each in (public, withheld) for figure in ("777", "1020", "793"))


def test_a_minus_sign_is_one_error():
    found = findings(f"{WHOLE}\n{NOX}annual=-200")
    assert [each.severity for each in found] == ["error"]
    assert all(words in found[0].message for words in ("is negative", "÷ 2,000"))
