"""Says what a page is when it is no form that could be read: a blank back, an attachment, or a person's job."""

from eiq.extract.cells import read_cell
from eiq.extract.geometry import Box
from eiq.extract.placement import PAGE_KEYS, Placement
from eiq.extract.readings import PageReading
from eiq.extract.recognition.recognisers import Recognisers
from eiq.extract.sheet import Sheet

_FEW_WORDS = 10
_MORE_THAN_SPECKS = 150
_ONE_STROKE = 55


def not_a_form(placement: Placement, sheet: Sheet, recognisers: Recognisers) -> PageReading:
    words = [word for line in sheet.lines for word in line.words]
    legible = sum(word.sureness > 0.7 and len(word.text) > 1 for word in words)
    keys = placement.key_slots
    pen = sum(mark.area for mark in sheet.marks) + int(sheet.strikes.sum())
    if (placement.titled and keys) or len(keys) == len(PAGE_KEYS) or placement.evidence > 2:
        problem = "It looks like a form, but no section of it could be read."
    elif len(words) > _FEW_WORDS and legible < 0.4 * len(words):
        problem = "Its print is too poor to read."
    elif sheet.notes or (legible < _FEW_WORDS and pen > (_MORE_THAN_SPECKS if legible else _ONE_STROKE)):
        problem = "It has marks, but no form to say what they are."
    else:
        boxes = [word.box for word in words] + [mark.box for mark in sheet.marks]
        marked = legible or len(words) > 3 or any(_is_a_mark(box, sheet) for box in boxes)
        return PageReading(kind="attachment" if marked else "blank", rotation=sheet.rotation)
    header = {name: read_cell(slot, sheet, recognisers) for name, slot in keys.items()}
    return PageReading(kind="unreadable", header=header, problems=[problem], rotation=sheet.rotation)


def _is_a_mark(box: Box, sheet: Sheet) -> bool:
    """As large as a character. Dust is smaller."""
    return box.height >= 12 and int((sheet.ink[box.slices] > 100).sum()) >= 30
