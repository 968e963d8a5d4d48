"""The guidelines' own examples, each with its own result."""

import pytest

from tests.reconcile.built_submissions import SCHEDULE, findings
from tests.reconcile.rules.cases.common import A_TABLE


def found(*lines):
    return findings("\n".join(["# eiq", *lines]), None, envelope=A_TABLE)


def named(*lines):
    return {(each.rule, each.subject) for each in found(*lines)}


def emitting(method="S", **tons):
    return "\n".join(f"emission U/P {code[1:]}: method={method}, annual={own}" for code, own in tons.items())


def burning(heat, **factors):
    lines = (f"factor U/P {name}: value={own}, units=lb/MMBtu, source=AP-42" for name, own in factors.items())
    return "\n".join([f"path U/P: heat_input={heat}", *lines])


RATES = {
    10000: ("11.3044", "71.2668"),
    20000: ("11.3044", "71.2668"),
    39999: ("11.3044", "71.2668"),
    50001: ("3.6749", "23.168"),
    51680: ("11.9392", "75.2689"),
    70400: ("1287.1040", "8114.3513"),
    70510: ("0.3425", "2.1589"),
    90300: ("2166.5280", "13658.5461"),
}
FIGURES_6_4_TO_6_7 = "\n".join(
    [
        "facility U: scc=20200253, status=A, group=COMBUSTN, profile=I.C. ENGINE, max_capacity=88, annual_hours=7280",
        "facility U: hours_per_day=20, days_per_week=7, weeks_per_year=52, spring=30, summer=29, fall=31, winter=10",
        "facility U DESIGN.CAPACITY: value=160",
        "control //CAT: abatement_code=631\npath U/P/CAT: primary=Y\npoint /P: profile=STACK",
        *(
            f"control //CAT {name}: efficiency={own}"
            for name, own in {"VOC": 50, "NOX": 92, "CO": 90, "SO2": 0}.items()
        ),
        *(
            f"point /P {name}: value={own}"
            for name, own in {"DIAMETER": 2.5, "HEIGHT": 40, "TEMP": 813, "VELOCITY": 8.3}.items()
        ),
        burning(1164800, VOC="0.0296", NOX="2.21", CO="3.72", SO2="0.000588", TSP="0.01941"),
        *(f"emission U/P {code}: method=A, annual={tons}, ozone={pounds}" for code, (tons, pounds) in RATES.items()),
    ]
)


def test_figure_6_7_adds_up_but_for_its_voc_and_breaks_the_rule_for_an_engines_so2():
    voc, so2 = found(FIGURES_6_4_TO_6_7)
    assert (voc.rule, voc.severity, voc.tons) == ("tons-match-factor", "warning", 1.6249)
    assert "0.0296 lb/MMBtu × 1,164,800 MMBtu ÷ 2,000 = 17.239 tons, but 15.6141 are reported" in voc.message
    assert (so2.rule, so2.subject) == ("engine-methods", "U SO2")


@pytest.mark.parametrize(
    ("code", "tons"), [(70400, "1,287.104"), (90300, "2,166.528"), (70510, "0.3425"), (10000, "11.3044")]
)
def test_figure_6_7s_tons_are_what_eiq_recomputes(code, tons):
    assert f"÷ 2,000 = {tons} tons" in " ".join(
        each.message for each in found(FIGURES_6_4_TO_6_7, f"emission U/P {code}: annual=99999")
    )


def test_figure_6_7s_ozone_rate_and_heat_input_are_what_eiq_recomputes():
    first, *_ = found(FIGURES_6_4_TO_6_7, "emission U/P 70400: ozone=811435.13")
    assert "1,287.104 tons × 2,000 × 29% ÷ 92 days = 8,114.3513" in first.message
    first, *_ = found(FIGURES_6_4_TO_6_7, "path U/P: heat_input=11648000")
    assert "160 MMBtu an hour × 7,280 hours = 1,164,800" in first.message


def test_figure_6_4s_struck_capacity_could_not_have_burned_the_heat():
    assert ("heat-within-capacity", "U") in named(FIGURES_6_4_TO_6_7, "facility U DESIGN.CAPACITY: value=5.44")


def test_figure_6_2s_totals_are_not_the_sums_of_figure_6_7():
    totals = {
        "PM10": "4.0700",
        "SO2": "143.6177",
        "NOX": "138.49",
        "CO": "220.909",
        "VOC": "44.2613",
        "PM2.5": "4.0700",
    }
    stated = (f"totals // {name}: annual={own}" for name, own in totals.items())
    assert named(FIGURES_6_4_TO_6_7, *stated) >= {("totals-match-paths", f"{name} annual") for name in totals}


def test_table_a_1_an_engines_particulates():
    sizes = emitting("A", _10000="0.3395", _20000="0.3395", _39999="0.3395")
    assert found(burning(35000, TSP="0.0194"), sizes) == found(burning(35000, TSP="0.01941"), sizes) == []
    assert "= 0.3395 tons" in found(burning(35000, TSP="0.0194"), sizes, emitting(_10000=3.395))[0].message


def test_the_emergency_generator_is_averaged_over_153_days():
    tested_quarterly = "facility U: hours_per_day=24, days_per_week=1, weeks_per_year=4, annual_hours=96"
    site = (
        tested_quarterly,
        "facility U: spring=25, summer=25, fall=25, winter=25",
        burning(4000, NOX=1),
        emitting(_70400=2),
    )
    assert named(*site, "emission U/P 70400: ozone=6.535") == set()
    assert named(*site, "emission U/P 70400: ozone=1000") == {("ozone-matches-annual", "U/P")}


TABLE_4_2 = emitting(_50001=0.5, _56775=6.0, _56725=0.8, _56625=0.7, _56750=0.7, _56700=0.6, _56600=0.4, _56575=0.3)
TABLE_4_3 = emitting(_10000=0.9, _14460=7.5, _14780=1.6, _20000=0, _24460=7.5, _24780=1.6, _39999=0)
TABLE_A_2 = emitting(_50001="0.2240", _51620=0.7935, _51640=0.4879, _51680=5.0115, _51530=0.2373, _56150=0.1167)
TABLE_A_2 += "\n" + emitting(_56600=0.1054, _56750=0.2468, _56775=3.9769)
TABLE_A_3 = emitting(_50001=42.3706, _51680=0.5864, _52420=0.0164, _52490=0.0266)


@pytest.mark.parametrize(
    ("rows", "total"),
    [(TABLE_4_2, "VOC: annual=10"), (TABLE_4_3, "PM10: annual=9.1"), (TABLE_A_2, "VOC: annual=11.2")],
    ids=["4-2", "4-3", "A-2"],
)
def test_the_speciation_tables_sum_to_their_totals(rows, total):
    assert found(rows, f"totals // {total}") == []


def test_table_4_2_with_its_total_under_50001_overreports():
    assert "sum to 19.5000" in found(TABLE_4_2, emitting(_50001=10), "totals // VOC: annual=10")[0].message


def test_table_a_3_sums_to_its_total_but_is_less_speciated_than_chapter_4_asks():
    assert named(TABLE_A_3, "totals // VOC: annual=43") == {("voc-speciation", "U/P")}


@pytest.mark.parametrize(
    ("factor", "heat", "tons"),
    [
        ("0.0528 lb/MMBtu", "path U/P: heat_input=189830.5", "5.0115"),
        ("0.075 lb/MMscf", "throughput U 1: quantity=15636.36, units=MMscf", "0.5864"),
    ],
    ids=["A-2", "A-3"],
)
def test_formaldehyde_follows_from_the_fuel_that_the_total_voc_implies(factor, heat, tons):
    """11.2 tons at 0.118 lb/MMBtu, and 43 tons at 5.5 lb/MMscf."""
    line = "factor U/P FORMALDEHYDE: value={}, units={}".format(*factor.split())
    assert found(heat, line, emitting(_51680=tons)) == []
    assert f"= {tons} tons" in found(heat, line, emitting(_51680=1))[0].message


@pytest.mark.parametrize(
    ("assist", "btu", "nox", "co"),
    [
        ("STEAM", 1100, 0.0485, 0.3503),
        ("STEAM", 900, 0.068, 0.3465),
        ("AIR", 1100, 0.138, 0.2755),
        ("NONE", 192, 0.0641, 0.5496),
    ],
)
def test_table_a_6_and_the_sour_gas_flare(assist, btu, nox, co):
    """1.6 lb of butane, 0.4 of H2S and 36.9 of SO2 an hour, for a year."""
    flare = (
        f"facility U: group=COMBUSTN, profile=FLARE, {SCHEDULE}\nfacility U ASSIST.TYPE: value={assist}",
        f"point /P LOWER.HEATING.VALUE: value={btu}\ncontrol //F: abatement_code=511",
        *(f"control //F {name}: efficiency={most}" for name, most in {"C1-C3": 99, "C4+": 98, "H2S": 98}.items()),
        burning(20000, NOX=nox, CO=co),
        emitting("A", _70400=f"{nox * 10:.4f}", _90300=f"{co * 10:.4f}"),
        emitting(_56725=7.008, _70300=1.752),
    )
    assert found(*flare, emitting("B", _70510=161.622)) == []
    assert named(*flare) == {("expected-contaminants", "U")}


@pytest.mark.parametrize(
    ("fuels", "mmbtu"),
    [
        ([("84.239", "MMscf", "1006.47 Btu/scf")], 84_784),
        ([("2716581", "Tons", "8415 Btu/lb"), ("673.55", "Mgallons", "140,117 Btu/gal")], 45_814_434),
        ([("2340260", "Tons", "1.327E+7 Btu/ton"), ("195.85", "MMscf", "1028 Btu/scf")], 31_256_584),
    ],
    ids=["engine", "coal boiler", "lignite boiler"],
)
def test_the_fuels_on_the_sample_throughput_form(fuels, mmbtu):
    rows = ["throughput U {}: quantity={}, units={}, heat_value={}".format(at, *own) for at, own in enumerate(fuels, 1)]
    assert found(*rows, burning(mmbtu), emitting(_90300=1)) == []
    assert f"comes to {mmbtu:,}." in found(*rows, burning(mmbtu * 2), emitting(_90300=1))[0].message.replace(
        " MMBtu", "."
    )


def test_twenty_storage_piles_sum_to_ten_tons():
    piles = (f"emission PILE{n}/P{n} {code}: method=A, annual=0.5" for n in range(20) for code in (10000, 20000))
    site = "\n".join(piles)
    assert found(site, "totals // PM10: annual=10") == []
    assert "sum to 10.0000" in found(site, "totals // PM10: annual=0.5")[0].message


def test_the_flared_toluene_xylene_and_butane_are_all_of_its_voc():
    """0.4, 1.2 and 0.4 lb an hour, of 2 in all, for a year."""
    species = emitting(_52490=1.752, _52510=5.256, _56725=1.752)
    assert found(species, "totals // VOC: annual=8.76") == []
    assert "sum to 17.5200" in found(species, emitting(_50001=8.76), "totals // VOC: annual=8.76")[0].message


def test_the_sample_abatement_forms_flare():
    """Offline for 288 + 83 of its 1,200 hours."""
    claimed = {"VOC": 98, "C1-C3": 99, "C4+": 98, "H2S": 97}
    efficiencies = (f"control //F {name}: efficiency={own}" for name, own in claimed.items())
    flare = "\n".join(["control //F: abatement_code=511, annual_hours=1200, offline=30.92", *efficiencies])
    assert named(flare) == set()
    assert [each.rule for each in found(flare, "control //F: offline=371")] == ["in-range"]
