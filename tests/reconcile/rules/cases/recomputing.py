"""Cases for the rules on factors, heat input and the ozone season."""

from tests.reconcile.built_submissions import EIQ, without
from tests.reconcile.rules.cases.common import FACTOR, FUEL, HEAT, NOX, VOC, passes, warning

SECOND_STACK = ("path ENG/BY: heat_input=420000", "factor ENG/BY NOX: value=0.9, units=lb/MMBtu")
THREE_FACTORS = (
    "factor ENG/STK CO: value=0.0143, units=lb/MMBtu",
    "factor ENG/STK TSP: value=0.00476, units=lb/MMBtu",
    "emission ENG/STK 90300: annual=3",
)
CAPACITY = "facility ENG DESIGN.CAPACITY: value="

BY_WORK = (FACTOR + "value=2.0, units=g/hp-hr", "facility ENG ENGINE.RATING: value=2000")

CASES = {
    "tons-match-factor": [
        passes(FACTOR + "value=0.952"),
        passes(FACTOR + "value=409, units=ng/J"),
        passes(FACTOR + "value=900, units=g/hp-hr"),
        passes(FACTOR + "value=900, units=lb/MMscf"),
        *(passes(*BY_WORK, NOX + f"annual={tons}") for tons in ("38.6249", "30.9", "9.7")),
        passes(*BY_WORK, "facility ENG: max_capacity=10", NOX + "annual=3.86"),
        passes(*BY_WORK, "facility ENG: max_capacity=10", NOX + "annual=38.6"),
        passes(*BY_WORK, FACTOR + "value=2.68, units=g/kW-hr", NOX + "annual=38.6"),
        passes(*BY_WORK, "facility ENG ENGINE.RATING: value=15 MW"),
        warning("2.0 g/hp-hr × 2,000 hp × 8,760 hours × 100% load, in tons, = 38.62", *BY_WORK, NOX + "annual=42.5"),
        warning("10 times too small", *BY_WORK, FACTOR + "units=GRAMS/BHP/HR", NOX + "annual=3.86"),
        warning("80% load", *BY_WORK, "facility ENG: max_capacity=80", NOX + "annual=309"),
        warning(
            "the rating or the hours may be wrong",
            *BY_WORK,
            "factor ENG/STK CO: value=0.03, units=g/bhp-hr",
            *THREE_FACTORS[1:],
        ),
        passes(NOX + "annual=150, smss=30, ee=9"),
        passes(*SECOND_STACK, NOX + "annual=150", "emission ENG/BY 70400: annual=39"),
        passes(
            SECOND_STACK[0],
            "factor ENG/BY NOX: value=2.0, units=lb/MMBtu",
            NOX + "annual=170.1",
            "emission ENG/BY 70400: annual=42",
        ),
        passes("factor ENG/STK SO2: value=0.00000002, units=lb/MMBtu", "emission ENG/STK 70510: annual=0"),
        passes(
            "factor ENG/STK VOC: value=0.01, units=lb/MMBtu, source=VENDOR",
            "emission ENG/STK 50001: annual=2.1",
            "emission ENG/STK 51680: annual=5",
        ),
        passes(base=without(EIQ, "path ENG/STK:"), before=HEAT + "5"),
        warning("952 lb/MMBtu × 420,000 MMBtu ÷ 2,000 = 199,920 tons, but 200", FACTOR + "value=952"),
        warning("about 1,000 times too small", FACTOR + "value=952, units=LBS PER MM BTU"),
        warning("about 10 times too large: a decimal point", NOX + "annual=1890"),
        warning("pounds may have been given for tons", NOX + "annual=378000"),
        warning("columns may be swapped", NOX + "annual=1000, ozone=189"),
        warning("the 90% that CAT removes", FACTOR + "value=9.52"),
        warning("the whole unit's tons", *SECOND_STACK, NOX + "annual=189", "emission ENG/BY 70400: annual=189"),
        warning("NOX, CO and PM are all off by the same proportion, so the heat", *THREE_FACTORS, HEAT + "42000"),
        warning("but none is reported", "factor ENG/STK CO: value=0.3, units=lb/MMBtu"),
        warning(
            "100 lb/MMscf × 400 MMscf ÷ 2,000 = 20 tons",
            FACTOR + "value=100, units=lb/MMscf",
            FUEL + "quantity=400, units=MMscf",
        ),
    ],
    "heat-matches-fuel": [
        passes(FUEL + "quantity=411.8, units=MMscf, heat_value=1020 Btu/scf"),
        passes(FUEL + "quantity=411800, units=Mcf, heat_value=918"),
        passes(FUEL + "quantity=100, units=MMscf, heat_value=1020", "throughput ENG 2: quantity=5, units=truckloads"),
        passes(FUEL + "quantity=400, units=MMscf, heat_value=1.02"),
        warning(
            "comes to 42,003.6 MMBtu (41.18 MMscf × 1020 Btu/scf)",
            FUEL + "quantity=41.18, units=MMscf, heat_value=1020 Btu/scf",
        ),
        warning("1,000 times too small", FUEL + "quantity=3000000, units=Mgallons, heat_value=140000 BTU per gallon"),
    ],
    "heat-within-capacity": [
        passes(CAPACITY + "45"),
        passes(CAPACITY + "5 MW"),
        warning("4.8 MMBtu an hour × 8,760 hours = 42,048. That is about 10 times", CAPACITY + "4.8"),
        warning("at most 4.8", CAPACITY + "4.8", base=without(EIQ, "emission ENG"), last_year=None),
        warning("× 876 hours", CAPACITY + "50 MMBtu/hr", "facility ENG: annual_hours=876"),
    ],
    "ozone-matches-annual": [
        passes(VOC + "ozone=86.96", "facility TANK1: spring=0, summer=100, fall=0, winter=0"),
        passes(VOC + "ozone=153.8", "facility TANK1: hours_per_day=8, days_per_week=1, annual_hours=416"),
        passes(VOC + "ozone=17", "facility TANK1: spring=99, summer=1, fall=0, winter=0"),
        passes(VOC + "annual=0.0001, ozone=0.0003"),
        passes(VOC + "ozone=35"),
        warning(
            "2,174 lb a day, but 4 tons × 2,000 × 25% ÷ 92 days = 21.7391. The two are about 100", VOC + "ozone=2174"
        ),
        warning("10 times apart", VOC + "ozone=2.2"),
        warning("may be swapped", VOC + "annual=21.7, ozone=4"),
        warning("as in its other rows", NOX + "ozone=10000", "facility ENG: days_per_week=1, annual_hours=1248"),
    ],
}
