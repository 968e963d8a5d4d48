"""Cases for the rules on engines, flares, stacks, tanks and devices."""

from tests.reconcile.built_submissions import INSIGNIFICANT, SCHEDULE, WHOLE, without
from tests.reconcile.rules.cases.common import FACTOR, FLARED, FUEL, NOX, TOWER, VOC, passes, warning

COMPLETE = {"base": WHOLE}
FLARE = f"""
facility FL: group=COMBUSTN, profile=FLARE, {SCHEDULE}
facility FL ASSIST.TYPE: value=STEAM
point /TIP: profile=FLARE
path FL/TIP: heat_input=100000
factor FL/TIP NOX: value=0.0485, units=lb/MMBtu
factor FL/TIP CO: value=0.3503, units=lb/MMBtu
emission FL/TIP 70400: method=A, annual=2.425
emission FL/TIP 90300: method=A, annual=17.515
emission FL/TIP 56775: method=S, annual=8
"""
WITH_A_FLARE = {"base": WHOLE + FLARE}
BOILER = "facility ENG: profile=BOILER, scc="


def stack(epn, **parameters):
    return "\n".join(f"point /{epn} {name}: value={value}" for name, value in parameters.items())


CASES = {
    "expected-contaminants": [
        passes(**WITH_A_FLARE),
        passes("emission ENG/STK 70510: annual=0", **COMPLETE),
        passes("facility ENG: profile=KILN"),
        passes("# eiq", NOX + "ee=1", base=INSIGNIFICANT),
        passes("emission TANK1/TIP 52420: annual=1", base=without(WITH_A_FLARE["base"], "emission FL/TIP 56775")),
        warning("Engine ENG reports no VOC, SO2 or CO"),
        warning("Heater ENG reports no VOC", "facility ENG: profile=Heater, scc=31000404"),
        warning("no CO,", "emission ENG/STK 90300: annual=0", **COMPLETE),
        warning("Turbine ENG reports no NH3", "facility ENG: profile=TURBINE, comment=WITH HRSG", **COMPLETE),
        warning(
            "Flare FL reports no CO or unburned gas",
            base=without(WITH_A_FLARE["base"], "emission FL/TIP 9", "emission FL/TIP 5"),
        ),
        warning("SO2 from its H2S", "emission TANK1/TIP 70300: annual=1", **WITH_A_FLARE),
    ],
    "pm-sizes-equal": [
        passes("emission ENG/STK 10000: annual=0.75", "emission ENG/STK 14780: annual=0.25"),
        passes(BOILER + "10100202", "emission ENG/STK 10000: annual=3"),
        passes(
            BOILER + "10200602",
            "emission ENG/STK 10000: annual=3",
            FUEL + "quantity=1",
            "throughput ENG 2: material=FUEL OIL, quantity=1",
        ),
        warning("1 tons of PM10 and 0.5 tons of PM2.5", "emission ENG/STK 39999: annual=0.5"),
        warning("From boiler ENG", BOILER + "10200602", "emission ENG/STK 10000: annual=3"),
    ],
    "engine-methods": [
        passes("emission ENG/STK 70510: method=M, annual=1", FACTOR + "source=PORTABLE ANALYZER", NOX + "method=Q"),
        warning("has the method A", "emission ENG/STK 70510: method=A, annual=1"),
        warning("That method is Q", FACTOR + "source=Portable analyzer", NOX + "method=M"),
    ],
    "flare-factors": [
        passes("factor FL/TIP NOX: value=0.06", stack("TIP", **{"LOWER.HEATING.VALUE": 900}), **WITH_A_FLARE),
        passes("factor FL/TIP NOX: value=0.138", "facility FL ASSIST.TYPE: value=", **WITH_A_FLARE),
        warning(
            "a steam-assisted flare, the guidelines give 0.0485 or 0.068",
            "factor FL/TIP NOX: value=0.138",
            **WITH_A_FLARE,
        ),
        warning(
            "unassisted flare, the guidelines give 0.138 or", "facility FL ASSIST.TYPE: value=NONE", **WITH_A_FLARE
        ),
        warning(
            "of 900 Btu/scf, the guidelines give 0.068", stack("TIP", **{"LOWER.HEATING.VALUE": 900}), **WITH_A_FLARE
        ),
    ],
    "flare-efficiency": [
        passes(
            *FLARED,
            "control //FL C1-C3: efficiency=99",
            "control //FL C4+: efficiency=98",
            "control //CAT VOC: efficiency=99.5",
        ),
        warning("99% of C4+ (at most 98%)", *FLARED, "control //FL C4+: efficiency=99"),
    ],
    "flare-methods": [
        passes(*FLARED, "emission FL/TIP 70510: method=B, annual=1", **WITH_A_FLARE),
        warning("70400 has V and must have A", "emission FL/TIP 70400: method=V", **WITH_A_FLARE),
        warning("70510 has A and must have B", "emission FL/TIP 70510: method=A, annual=1", **WITH_A_FLARE),
        warning("56775 has D and must have B, H or S", "emission FL/TIP 56775: method=D", **WITH_A_FLARE),
        warning("TANK1/VENT ends in a flare", *FLARED, VOC + "method=M"),
    ],
    "stack-in-range": [
        passes(stack("STK", HEIGHT=1300, DIAMETER=0.001, TEMP=-30, VELOCITY=1500)),
        passes("point /STK: profile=FUGITIVE", stack("STK", HEIGHT=0, DIAMETER=0)),
        passes(TOWER, stack("VENT", DIAMETER=28)),
        warning("a height of 9,000 feet (expected: 1 to 1,300)", stack("STK", HEIGHT=9000)),
        warning("8,130 °F (expected: -30 to 4,000) and a velocity", stack("STK", TEMPERATURE="8130 F", VELOCITY=1501)),
        warning("a diameter of 40 feet and a height of only 2.5", stack("STK", HEIGHT=2.5, DIAMETER=40)),
        passes(stack("STK", **{"Height.(m)": 9000})),
        warning("a height of 9,000 feet", stack("STK", **{"STACK.HEIGHT.(FT)": 9000})),
        warning("8,500 °F", stack("STK", **{"EXIT.TEMPERATURE": 8500})),
        warning("the word ambient", stack("STK", TEMP="Ambient")),
    ],
    "cooling-tower-parameters": [
        passes(TOWER, stack("VENT", VELOCITY=15, TEMP=85, MOISTURE=7, HORDSCHG="N")),
        passes(TOWER + ", name=CROSS-FLOW TOWER", stack("VENT", VELOCITY=20, HORDSCHG="Y")),
        warning("0.01 feet a second (expected: 10 to 20)", TOWER),
        warning(
            "850 °F (expected: 45 to 125), no moisture",
            TOWER,
            stack("VENT", VELOCITY=15, TEMP=850, MOISTURE=0, HORDSCHG="Y"),
        ),
    ],
    "tank-parameters": [
        passes(stack("VENT", DIAMETER="3.0", TEMP=67.9), "facility TANK1 HEIGHT: value=20"),
        passes(*FLARED, stack("VENT", DIAMETER=1, VELOCITY=60, TEMP=1400)),
        passes("facility TANK1: profile=HORIZONTAL FIXED ROOF", "facility TANK1 HEIGHT: value=40"),
        warning("a diameter of 0.3 feet (expected: 3) and a velocity of 10", stack("VENT", DIAMETER=0.3, VELOCITY=10)),
        warning("20 feet (the tank's: 40)", "facility TANK1 HEIGHT: value=40"),
    ],
    "tank-codes": [
        passes("facility TANK1 SHELL.COLOR: value=LG", "facility TANK1 PRIMARY.SEAL: value=ms"),
        warning("GRAY, and must be AD, AS, LG, MG, WH or OT", "facility TANK1 ROOF.COLOR: value=GRAY"),
    ],
    "efficiency-in-range": [
        passes(
            "control //CAT NOX: efficiency=99.9", "control //CAT CO: efficiency=5", "control //CAT VOC: efficiency=0.00"
        ),
        warning("100% for NOX", "control //CAT NOX: efficiency=100"),
        warning("A fraction", "control //CAT NOX: efficiency=0.9"),
    ],
    "tenfold-change": [
        passes(stack("VENT", HEIGHT=190)),
        warning("from 20 to 200. That is about 10 times", stack("VENT", HEIGHT=200)),
    ],
}
