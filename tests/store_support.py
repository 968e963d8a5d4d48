"""Small born-digital packets, which read exactly and quickly, for the tests of what is done with a reading."""

import pypdfium2

from eiq.extract.workers.pool import Workers
from eiq.workspace.intake.read_queue import read_files
from eiq.workspace.intake.receiving import Delivery, open_files, receive_path
from eiq.workspace.models import Packet
from eiq.workspace.review.packets import lifecycle
from eiq.workspace.review.packets.confirming import confirm
from eiq.workspace.review.values import decisions
from eiq.workspace.upkeep.catching_up import up_to_date
from eiq.workspace.upkeep.filings.inventories import filing_of
from eiq.workspace.years.imports import import_prior
from samples.digital import save_digital
from samples.johnson import johnson_gas
from samples.packet import prior_rows, save_table
from samples.paper import Style
from samples.typefaces import SANS

STYLE = Style(SANS, page_breaks=1)
# With that style, the indexes of the pages.
ACCOUNT, TOTALS, SIGNATURES, FACILITY, CONTROL, POINT, FACTORS, EMISSIONS = 0, 2, 3, 4, 5, 6, 7, 8


def pages_of(target, *parts):
    """Each part is a PDF and the indexes of the pages to take from it."""
    with pypdfium2.PdfDocument.new() as made:
        for file, indexes in parts:
            with pypdfium2.PdfDocument(file) as source:
                made.import_pages(source, list(indexes))
        made.save(target)
    return target


def printed(folder, site=None, pages=None, name="eiq.pdf", style=STYLE):
    site = site or johnson_gas()
    save_digital(site, style, whole := folder / f"whole-{name}")
    return pages_of(folder / name, (whole, pages)) if pages else whole


def load_prior_of(site, folder):
    save_table(folder / "prior.csv", prior_rows(site))
    import_prior(folder / "prior.csv", "ann")


def take_in(*files):
    taken = [each.file for file in files for each in receive_path(file, file.name, Delivery("ann", "Box 1"))]
    open_files(taken, Workers())
    read_files(taken, Workers())
    return Packet.objects.order_by("pk").last()


def value_of(packet, **parts):
    return packet.values.get(**{"role": "field"} | parts)


def decide(value, text=None, who="rita", **options):
    event = decisions.decide(
        value.packet_id, value.pk, value.revision, value.value if text is None else text, who, **options
    )
    value.refresh_from_db()
    return event


def settle(packet):
    """Accepts every doubt, and waives every error."""
    while doubt := up_to_date(packet.pk).values.filter(is_doubt=True).first():
        decide(doubt)
    if errors := [each["message"] for each in findings(packet).values() if each["severity"] == "error"]:
        lifecycle.waive(packet.pk, errors, "as filed", "rita")


def settle_and_confirm(packet):
    settle(packet)
    confirm(packet.pk, up_to_date(packet.pk).revision, "rita")
    packet.refresh_from_db()


def findings(packet):
    return {(each["rule"], each["subject"]): each for each in up_to_date(packet.pk).findings}


def this_year(packet):
    return filing_of(packet).submission.records
