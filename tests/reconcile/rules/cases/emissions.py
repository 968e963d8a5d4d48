"""Cases for the rules on totals, rates and contaminants."""

from tests.reconcile.built_submissions import EIQ, INAPPLICABLE, INSIGNIFICANT, without
from tests.reconcile.rules.cases.common import A_TABLE, NOX, VOC, error, passes, warning

CASES = {
    "rows-left-out": [
        passes(VOC + "annual=0", envelope=A_TABLE),
        passes("facility TANK1: status=D", base=without(EIQ, VOC), envelope=A_TABLE),
        passes(base=without(EIQ, VOC)),
        warning("50001 (4 tons last year)", base=without(EIQ, VOC), envelope=A_TABLE),
    ],
    "totals-given": [passes(base=INAPPLICABLE), error("no criteria", base=without(EIQ, "totals"))],
    "totals-match-paths": [
        passes("emission ENG/STK 70403: annual=9", "emission TANK1/VENT 54020: annual=9"),
        passes("emission ENG/STK 70401: annual=1", "emission ENG/STK 70402: annual=2", "totals // NOX: annual=203"),
        passes(
            *("emission ENG/STK 14310: annual=0.5", "emission ENG/STK 24310: annual=0.5"),
            *("totals // PB: annual=0.5", "totals // PM10: annual=1.5"),
        ),
        passes("totals // NOX: annual=204", base=INSIGNIFICANT),
        error("is 200, but the paths sum to 200.0001", NOX + "annual=200.0001"),
        error("EE total of NOX is 3", "totals // NOX: ee=3", base=INSIGNIFICANT),
        warning("left blank", "totals // NOX: ozone="),
        warning("200.1234", NOX + "annual=200.1234", "totals // NOX: annual=200.12"),
    ],
    "large-change": [
        passes(NOX + "annual=299", VOC + "annual=0.1"),
        warning("from 200 to 301 tons", NOX + "annual=301"),
        warning(
            "path TANK1/VENT went from 0.6 to 6",
            "emission TANK1/VENT 70400: annual=6",
            before="emission TANK1/VENT 70400: annual=0.6",
        ),
    ],
    "rate-format": [
        passes(NOX + "annual=200.00010", "factor ENG/STK NOX: value=0.000588"),
        error("0.00001, has more than four", NOX + "ee=0.00001"),
        error("scientific notation", NOX + "ee=1.2E-3"),
        error("total of NOX, -1, is negative", "totals // NOX: ee=-1"),
    ],
    "method-given": [
        passes("emission ENG/STK 90300: annual=0"),
        error("for 90300", "emission ENG/STK 90300: annual=1"),
        error("it has Z", NOX + "method=Z"),
    ],
    "ee-smss-split": [
        passes(NOX + "ee_smss=0.3, ee=0.1, smss=0.2"),
        error("0.3 tons under EE/SMSS, but 0 under EE", NOX + "ee_smss=0.3"),
    ],
    "ozone-rates": [
        passes(NOX + "ozone=", "site: county=ECTOR"),
        passes(NOX + "ozone=", "facility ENG: summer=0"),
        passes(NOX + "annual=0.05, ozone=0"),
        error("70400 (200 tons a year). El Paso County", NOX + "ozone=", "site: county=El Paso"),
        warning("rate of 0", NOX + "ozone=0"),
    ],
    "ozone-needs-summer": [
        passes("facility TANK1: summer=0", VOC + "ozone=0"),
        error("TANK1", "facility TANK1: summer=0"),
    ],
    "ozone-within-annual": [
        passes(VOC + "annual=0, ozone=0.05"),
        warning("20 lb a day, 0 tons a year", VOC + "annual=0"),
    ],
    "no-code-50000": [
        passes("emission TANK1/VENT 50000: annual=0"),
        error("code 50000", "emission TANK1/VENT 50000: annual=1"),
    ],
    "contaminant-listed": [
        passes("emission TANK1/VENT 56660: annual=1", before="emission TANK1/VENT 56660: annual=2"),
        warning("56660", "emission TANK1/VENT 56660: annual=1"),
    ],
    "pm-order": [
        passes("emission ENG/STK 14460: annual=7.5", "emission ENG/STK 24460: annual=7.5"),
        error("annual PM2.5 is 1.1 and PM10 1", "emission ENG/STK 39999: annual=1.1"),
        error("ozone season PM10 is 6 and PM 5", "emission ENG/STK 20000: ozone=6"),
    ],
    "pm10-reported": [
        passes("emission TANK1/VENT 10000: annual=3", "emission TANK1/VENT 20000: annual=0"),
        warning("3 tons of PM", "emission TANK1/VENT 10000: annual=3"),
    ],
    "voc-speciation": [
        passes(VOC + "annual=0.5", "emission TANK1/VENT 56775: annual=4.5"),
        passes(VOC + "annual=24.9", "site: county=ECTOR"),
        passes("emission TANK1/VENT 54020: annual=30"),
        warning("5 tons of VOC, and 20%", "emission TANK1/VENT 56775: annual=1"),
        warning("From 25 tons", VOC + "annual=25", "site: county=ECTOR"),
    ],
    "engine-formaldehyde": [
        passes("emission ENG/STK 50001: annual=2", "emission ENG/STK 51680: annual=0.5"),
        warning("2 tons", "emission ENG/STK 50001: annual=2"),
    ],
}
