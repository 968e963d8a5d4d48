from eiq.extract.readings import Candidate, Cell, Reading
from eiq.workspace.review import undoing
from eiq.workspace.review.repairs import keying
from samples.johnson import EPN, FIN
from tests.built_pages import Print, page, row
from tests.store_support import (
    this_year,
    value_of,
)

PATH = keying.Owner(FIN, EPN)


def rate(packet, code="70400"):
    return value_of(packet, item=code, field="annual")


def emitted(packet):
    return {
        key.item: value
        for key, value in this_year(packet).items()
        if key.record == "emission" and key.field == "annual" and value
    }


def undo_last(packet, who="rita"):
    undoing.undo(packet.pk, undoing.undoable(who).first().event_id, who)


def numbered(number):
    reading, box = page(row("facility", f"UNIT{number}", name=Print("BOILER"))), (0.9, 0, 1, 0.1)
    read = Reading(text=str(number), candidates=[Candidate(value=str(number), probability=1)], box=box)
    reading.header["page"] = Cell(name="page", kind="count", box=box, printed=read)
    return reading
