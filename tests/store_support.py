"""Small born-digital packets, which read exactly and quickly, for the tests of what is done with a reading."""

import os
import pickle
from collections import Counter
from functools import cache

import pypdfium2

from eiq.extract.workers.pool import Workers
from eiq.extract.workers.tasks import read_one
from eiq.workspace.intake.read_queue import read_files
from eiq.workspace.intake.receiving import Delivery, open_files, receive_path
from eiq.workspace.models import Packet
from eiq.workspace.review.packets import lifecycle
from eiq.workspace.review.packets.confirming import confirm
from eiq.workspace.review.values import decisions
from eiq.workspace.safekeeping.originals import checksum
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
_made, _calls = {}, Counter()


@cache
def _outcome_of(task):
    return pickle.dumps(read_one(task))


class ReadingOnce(Workers):
    """Many tests take in the same file, which is stored under its checksum. Each gets a copy of one reading."""

    def submit(self, function, *arguments):
        if function is read_one and not arguments[0].source.layouts:
            return super().submit(lambda task: pickle.loads(_outcome_of(task)), *arguments)
        return super().submit(function, *arguments)


def pages_of(target, *parts):
    """Each part is a PDF and the indexes of the pages to take from it."""
    with pypdfium2.PdfDocument.new() as made:
        for file, indexes in parts:
            with pypdfium2.PdfDocument(file) as source:
                made.import_pages(source, list(indexes))
        made.save(target)
    return target


def printed(folder, site=None, pages=None, name="eiq.pdf", style=STYLE):
    """Each call in a test gives another file, but the next test gets the same ones."""
    save_digital(site or johnson_gas(), style, whole := folder / f"whole-{name}")
    if not pages:
        return whole
    test, what = os.environ.get("PYTEST_CURRENT_TEST", "").rpartition(" ")[0], (checksum(whole), *pages)
    _calls[test, what] += 1
    file = pages_of(folder / name, (whole, pages))  # PDFium gives it a random id
    file.write_bytes(_made.setdefault((what, _calls[test, what]), file.read_bytes()))
    return file


def load_prior_of(site, folder):
    save_table(folder / "prior.csv", prior_rows(site))
    import_prior(folder / "prior.csv", "ann")


def take_in(*files):
    taken = [each.file for file in files for each in receive_path(file, file.name, Delivery("ann", "Box 1"))]
    open_files(taken, Workers())
    read_files(taken, ReadingOnce())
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
