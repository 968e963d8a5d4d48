"""Cases for the rules on paths, identifiers and the forms that add them."""

from tests.reconcile.built_submissions import (
    EIQ,
    FIRST_INVENTORY,
    INSIGNIFICANT,
    NEW_FACILITY,
    NEW_PATH,
    NEW_POINT,
    OVERVIEW,
    PATH_FORM,
    without,
)
from tests.reconcile.rules.cases.common import NOX, VOC, error, passes, warning

ADDED = EIQ + NEW_PATH
FIRST = {"base": FIRST_INVENTORY, "last_year": None}
RENAME = "# revision-request\nrevision: reason=TO MATCH THE PERMIT\nrevision // FIN.1: "
TWO_DEVICES = "# structural-overview\nstructure // 1: facility=ENG, point=STK, control=CAT\n"
TWO_DEVICES += "structure // 2: facility=ENG, point=STK, control=OXY"

CASES = {
    "identifiers-exist": [
        passes("# throughput-storage", "throughput TANK2 1: quantity=5", base=ADDED),
        error("FIN TANK2 is not in the site's records", NEW_POINT, OVERVIEW, PATH_FORM),
        error("CIN VRU", "path TANK2/FUG2/VRU: primary=Y", base=ADDED),
        error(
            "not approved", RENAME + "existing=ENG, requested=E1", "# throughput-combustion", "throughput E1 1: ash=0"
        ),
        warning("FIN TANK9", "# throughput-storage", "throughput TANK9 1: quantity=5", last_year=None),
    ],
    "new-path-forms": [
        passes("# path-emissions", NOX + "annual=100", "path ENG/STK/CAT: primary=Y"),
        error("TANK2/FUG2 has no line on the Structural Overview", NEW_FACILITY, NEW_POINT, PATH_FORM),
        error("TANK2/FUG2 has no Path Emissions form", NEW_FACILITY, NEW_POINT, OVERVIEW),
        error("with device VRU has no line", "# abatement-device", "path TANK1/VENT/VRU: primary=Y"),
    ],
    "on-a-path": [
        passes(base=ADDED),
        error("facility TANK2 is on no path", NEW_FACILITY),
        error("has no EPN", "# structural-overview", "structure // 1: facility=ENG"),
    ],
    "one-primary-device": [passes(TWO_DEVICES + ", primary=Y"), warning("2 devices, and marks 0", TWO_DEVICES)],
    "identifier-length": [
        passes(NEW_PATH.replace("TANK2", "OILTANK-12")),
        error("11 characters", NEW_PATH.replace("TANK2", "OILTANK-123")),
        error("ENGINENUMBER1", RENAME + "existing=ENG, requested=ENGINENUMBER1"),
    ],
    "rename-request": [
        passes(RENAME + "existing=ENG, requested=TANK1", "revision // FIN.2: existing=TANK1, requested=ENG"),
        error("another FIN has that name", RENAME + "existing=ENG, requested=TANK 1"),
        error("no FIN E9", RENAME + "existing=E9, requested=E1"),
        error("no reason", RENAME + "existing=ENG, requested=E1", "revision: reason="),
    ],
    "years-missing": [passes(), warning("no records for 2009 to 2010", before="# of-2008")],
    "paths-missing": [
        passes(base=INSIGNIFICANT),
        passes(base=without(EIQ, VOC), before="path TANK1/VENT: status=DEACTIVATED"),
        warning("TANK1/VENT", base=without(EIQ, VOC)),
        warning(
            "TANK1/VENT",
            "# path-emissions ADDITIONAL.CONTAMINANTS",
            "emission TANK1/VENT 52420: annual=1",
            base=without(EIQ, VOC),
        ),
    ],
    "first-inventory-forms": [
        passes(**FIRST),
        error("no Contact Information form", base=without(FIRST_INVENTORY, "# contact"), last_year=None),
    ],
    "confidential-mark": [
        passes("# throughput-storage CONFIDENTIAL", "# - CONFIDENTIAL"),
        error("Page 2", "# path-emissions CONFIDENTIAL"),
    ],
    "update-marked": [
        passes("# facility-tank UPDATE", "facility TANK1: scc=40400302"),
        passes("# facility-tank", "facility TANK1: scc=40400301"),
        error("changes its SCC", "# facility-tank", "facility TANK1: scc=40400302"),
        error("no such FIN", "# facility-tank UPDATE", "facility TANK7: scc=40400302"),
    ],
    "already-in-stars": [
        passes("# path-emissions", "path TANK1/FUG2: fin_exists=Y, epn_exists=N"),
        warning("EPN FUG2", "# path-emissions", "path TANK1/FUG2: fin_exists=Y, epn_exists=Y"),
    ],
    "additional-contaminants": [
        passes("# path-emissions ADDITIONAL.CONTAMINANTS", "emission TANK1/VENT 52420: annual=1"),
        error("TANK1/STK", "# path-emissions ADDITIONAL.CONTAMINANTS", "emission TANK1/STK 52420: annual=1"),
        warning("50001 already", "# path-emissions ADDITIONAL.CONTAMINANTS", VOC + "annual=1"),
    ],
    "blanks-completed": [
        passes("# facility-tank UPDATE", "facility TANK1: scc=40400302"),
        warning("no start time", NEW_PATH.replace("start_time=0800, ", "")),
        warning("no WIDTH", without(NEW_PATH, "point /FUG2 WIDTH")),
    ],
    "text-length": [
        passes("facility ENG: plant_id=HDPE UNIT 3"),
        warning("41 letters", "point /STK: name=" + "A" * 41),
    ],
}
