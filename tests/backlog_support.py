"""A small backlog with a little of everything, and what a workspace made of it."""

import time
import zipfile

from reportlab.pdfgen.canvas import Canvas

from eiq.workspace.models import Event, Packet, Page, Value
from eiq.workspace.oversight.status import status
from samples.johnson import johnson_gas
from tests.store_support import ACCOUNT, CONTROL, EMISSIONS, FACILITY, POINT, TOTALS, pages_of, printed

LETTER = "Dear Sir or Madam, the flare at our Cedar Creek plant was tested in May, and its report is enclosed."
BOILER = """
form: permit
section: boiler
heading: BOILER DATA
record: site
fields:
  - {label: "Site Number:", key: rn, kind: rn}
  - {label: "Permit Period:", key: year, kind: year}
  - {label: "Operator:", field: company}
  - {label: "Nearest Town:", field: near_city}
"""
"""A layout that does not ship, for `permit`."""


def site_named(rn):
    site = johnson_gas()
    site.rn = rn
    return site


def typed_page(file, *lines, **options):
    canvas = Canvas(str(file), invariant=True, **options)
    for index, line in enumerate(lines):
        canvas.drawString(40, 700 - 20 * index, line)
    canvas.showPage()
    canvas.save()
    return file


def permit(tmp_path, rn="RN123456789"):
    lines = ("BOILER DATA", f"Site Number: {rn}", "Permit Period: 2011", "Operator: ACME", "Nearest Town: WACO")
    return typed_page(tmp_path / f"{rn}.pdf", *lines)


def small_backlog(scratch):
    """Gives the folder. It has 11 pages for three sites, and one file that is refused."""
    (box := scratch / "box").mkdir()
    first, second, third = (printed(scratch, site_named(f"RN10{n * 1111111}"), name=f"{n}.pdf") for n in (2, 5, 8))
    letter, back = typed_page(scratch / "letter.pdf", LETTER), typed_page(scratch / "back.pdf")
    pages_of(box / "1.pdf", (first, [ACCOUNT]), (back, [0]), (second, [POINT]), (first, [CONTROL]), (letter, [0]))
    (box / "2.pdf").write_text("not a scan")
    with zipfile.ZipFile(box / "3.zip", "w") as archive:
        for page in (ACCOUNT, TOTALS, CONTROL):
            archive.write(pages_of(scratch / "sheet.pdf", (third, [page])), f"sheet {page}.pdf")
    pages_of(box / "4.pdf", (second, [ACCOUNT, FACILITY]), (first, [EMISSIONS]))
    return box


def everything_kept():
    """With no row ids, which a rolled-back transaction may use up."""
    where = ("page__file__name", "page__index", "packet__rn", "packet__year", "role", "record", "fin", "epn", "cin")
    values = Value.objects.values_list(*where, "position", "field", "value", "is_doubt", "is_changed")
    pages = Page.objects.values_list("file__name", "index", "packet__rn", "position", "stored_reading", "text__text")
    packets = [
        (*about, [finding | {"values": [value[1:] for value in finding["values"]]} for finding in findings])
        for *about, findings in Packet.objects.values_list("rn", "year", "version", "state", "doubt_count", "findings")
    ]
    history = Event.objects.values_list("action", "packet__rn", "note")
    rows = {"values": values, "pages": pages, "packets": packets, "history": history}
    return {name: sorted(own, key=lambda row: repr(row[:11])[:400]) for name, own in rows.items()} | {
        "status": status()
    }


def wait_until(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return outcome
