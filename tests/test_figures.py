"""Pages set as Figures 6-1 to 6-7 have them, by other means than the generator: typed lines and underscores."""

import re

import pypdfium2
import pytest
from reportlab.pdfgen.canvas import Canvas

import eiq
from samples.pdf_edits import add_free_text, add_strike_out
from tests.support import fields_of

SIZE, LEFT, TOP, PITCH = 9, 30, 570, 20
WIDTH = 0.6 * SIZE
# ~text~ is struck, and {text} is typed over a blank of its length.
PAGES = """
                              ACCOUNT INFORMATION                      EIQ Year: 2011
RN:RN123456789   Account:HG6789X
Company: JOHNSON GAS COMPANY   Last EI Date: 12/31/2010
Company is Owner/Operator: BOTH  Site Independently Owned (Y/N): Y  No. of Employees: {12  }
Site Name: CREEK COMPRESSOR STATION
Primary SIC: 1311- CRUDE PETROLEUM AND NATURAL GAS
Secondary SIC: _____
Location: TWO MILES SOUTHWEST OF CORBIN ON FM2345
Near City: HOUSTON  County: HARRIS  Region:12
UTM Zone: 15   Latitude: 155258
UTM North Meters: ~1756493~ {3225729  } Longitude: 942521
UTM East Meters: 347693
Site Status: O  Oper Schedule:24 hr/day, 7 da/wk, 52 wk/yr  Tot Oper Hrs: 8760
Seasonal Operating Percentages (NOTE: Spring%+Summer%+Fall%+Winter% must be equal to 100%)
Spring: 25%  Summer: 25%  Fall: 25%  Winter: 25%

TCEQ Emissions Inventory Questionnaire                          Page: 3
ACCOUNT INFORMATION
RN: RN123456789  Account: HG6789X         EIQ Year: 2011
Company: JOHNSON GAS COMPANY              Last EI Date: 12/31/2010
CRITERIA EMISSIONS TOTALS
Class  Annual (TPY) / Current  Ozone (PPD) / Current  SMSS (TPY) / Current  EE (TPY) / Current  EE / SMSS (TPY)
PM10   0.0000 / {4.0700   }    0.0000 / {22.1196  }   0.0000 / _______      0.0000 / _______    0.0000
PB     0.0000 / ___________    0.0000 / ___________   0.0000 / _______      0.0000 / _______    0.0000
SO2    0.0000 / ___________    0.0000 / ___________   0.0000 / _______      0.0000 / _______    0.0000
NOX    0.0000 / {138.49   }    0.0000 / ___________   0.0000 / {1.205}      0.0000 / _______    0.0000
CO     0.0000 / ___________    0.0000 / ___________   0.0000 / _______      0.0000 / _______    0.0000
VOC    0.0000 / ___________    0.0000 / ___________   0.0000 / _______      0.0000 / _______    0.0000
PM2.5  0.0000 / ___________    0.0000 / ___________   0.0000 / _______      0.0000 / _______    0.0000

FIN: ENGINE1   EPN: VENT
Comment: STANDBY UNIT FOR 2005
FACILITY INFORMATION
FIN: ENGINE1  Facility Name: COMPRESSOR ENGINE NUMBER 1  Plant ID: PROCESS 1
Comment
{OPERATED AT 1650 HP          }
SCC: ~20200254~ {20200253  }  Description: INDUSTRIAL NATURAL GAS 4-CYCLE LEAN BURN
Status: ~I~ {A }  Status Date: 1/1/2006  Operating Schedule: 20 __ hrs/day, 7 __ days/wk, 52 __ wks/yr
Annual Operating Hours: 0  Percentage Max Capacity: 0  Start Time: 0600
Spring: 30%  Summer: 29%  Fall: 31%  Winter: 10%
Group Type: COMBUSTN
Profile: I.C. ENGINE
Characteristic    Value        Unit        Characteristic   Value   Unit
BURN TYPE         RICH         ----        CYCLE            4       ----
DESIGN CAPACITY   5.44 {160 }  MMBTU/HR    ENGINE RATING    2085
FIRING TYPE       OT

FIN: ENGINE1   EPN: VENT
Comment: STANDBY UNIT FOR 2005
                                                        {DEACTIVATED 3/15/2011}
EMISSIONS INFORMATION
Code   Cas #  Contaminant       Method  Annual (TPY)  Ozone (PPD)   SMSS (TPY)  EE (TPY)  EE/SMSS
10000  0      PART-U            A       0.0000        0.0000        0.0000      0.0000    0.0000
                                        {11.3044  }   {71.2668  }
70400  0      NITROGEN OXIDES   A       0.0000        0.0000        0.0000      0.0000    0.0000
                                        {1287.1040}   ___________
       {51680}{Formaldehyde }   {A}     {11.9392  }   {75.2689  }
"""


@pytest.fixture(scope="module")
def pdf(tmp_path_factory):
    canvas = Canvas(str(file := tmp_path_factory.mktemp("figures") / "figures.pdf"), (792, 612))
    for page in PAGES.strip("\n").split("\n\n"):
        canvas.setFont("Courier", SIZE)
        for number, line in enumerate(page.splitlines()):
            y, printed = TOP - number * PITCH, line.replace("~", " ")
            for found in re.finditer(r"~(.*?)~|\{(.*?)\}", line):
                start, end = found.span()
                if found[1]:
                    add_strike_out(canvas, (LEFT + (start + 1) * WIDTH, y - 2, LEFT + (end - 1) * WIDTH, y + 8))
                else:
                    add_free_text(canvas, (LEFT + start * WIDTH, y - 2, LEFT + end * WIDTH, y + 11), found[2].strip())
                    printed = printed[:start] + "_" * (end - start) + printed[end:]
            canvas.drawString(LEFT, y, printed)
        canvas.showPage()
    canvas.save()
    return file


PRINTED = {
    "site////primary_sic": "1311",
    "site////region": "12",
    "site////hours_per_day": "24",
    "site////weeks_per_year": "52",
    "site////status": "O",
    "site////longitude": "942521",
    "facility/ENGINE1///days_per_week": "7",
    "facility/ENGINE1//FIRING TYPE/value": "OT",
    "facility/ENGINE1//ENGINE RATING/value": "2085",
    "path/ENGINE1/VENT//comment": "STANDBY UNIT FOR 2005",
    "totals///PB/annual": "",
    "emission/ENGINE1/VENT/70400/ozone": "0.0000",
}
CHANGED = {
    "path/ENGINE1/VENT//status": "DEACTIVATED",
    "path/ENGINE1/VENT//status_date": "2011-03-15",
    "site////employees": "12",
    "site////utm_north": "3225729",
    "totals///PM10/annual": "4.0700",
    "totals///PM10/ozone": "22.1196",
    "totals///NOX/annual": "138.49",
    "totals///NOX/smss": "1.205",
    "facility/ENGINE1///comment": "OPERATED AT 1650 HP",
    "facility/ENGINE1///scc": "20200253",
    "facility/ENGINE1///status": "A",
    "facility/ENGINE1//DESIGN CAPACITY/value": "160",
    "emission/ENGINE1/VENT/10000/annual": "11.3044",
    "emission/ENGINE1/VENT/10000/ozone": "71.2668",
    "emission/ENGINE1/VENT/70400/annual": "1287.1040",
    "emission/ENGINE1/VENT/51680/method": "A",
    "emission/ENGINE1/VENT/51680/annual": "11.9392",
    "emission/ENGINE1/VENT/51680/ozone": "75.2689",
}


def read(file):
    result = eiq.read(file)
    assert [(page.kind, page.reasons) for page in result.pages] == [("form", [])] * 4
    assert [(packet.rn, packet.year) for packet in result.packets] == [("RN123456789", 2011)]
    return {"/".join((*key[:3], *key[4:])): field for key, field in fields_of(result).items()}


def test_the_figures_read_exactly_as_a_pdf(pdf):
    fields = read(pdf)
    assert {key: field.value for key, field in fields.items() if key in PRINTED or field.written} == PRINTED | CHANGED
    assert [key for key, field in fields.items() if field.review] == []


def test_typed_entries_are_the_filers_also_on_a_scan(pdf, tmp_path):
    with pypdfium2.PdfDocument(pdf) as document:
        first, *rest = (page.render(300 / 72).to_pil().convert("L") for page in document)
    first.save(tmp_path / "scan.tif", save_all=True, append_images=rest, dpi=(300, 300))
    fields = read(tmp_path / "scan.tif")
    assert {key: fields[key].value for key in PRINTED | CHANGED if key in fields} == PRINTED | CHANGED
