"""Says what a page is when it is no form that could be read: a blank back, an attachment, or a person's job."""

from eiq.extract.fields.meaning.cells import read_cell
from eiq.extract.fields.meaning.site_names import rns_on
from eiq.extract.fields.placing.placing import PAGE_KEYS, Choice, evidence
from eiq.extract.readings import PageReading

_FEW_WORDS = 10
_ONE_STROKE, _MORE_THAN_SPECKS = 25, 60
"""Pixels from end to end."""
_BLOTS = 6000
"""Pixels of ink that nothing explains. A page with more is not blank, whatever it is."""


def not_a_form(choice: Choice) -> PageReading:
    page = choice.page
    sheet, keys = (
        page.sheet,
        {slot.ask.key: slot for slot in reversed(page.slots) if slot.ask.key in PAGE_KEYS and slot.printed},
    )
    words = [token for token in sheet.tokens if token.kind == "print"]
    legible = sum(word.is_legible and len(word.text) > 1 for word in words)
    drawn = [mark.box for mark in sheet.marks] + [token.box for token in sheet.tokens if token.kind != "print"]
    pen = sum(max(box.width, box.height) for box in drawn)
    blots = sum(area for *_, area in sheet.crumbs if area > _MORE_THAN_SPECKS)
    if choice.resembles:
        problem = f"It looks like the form {choice.resembles}, but too little of it could be read."
    elif (page.title and keys) or len(keys) == len(PAGE_KEYS) or evidence(page) > 2:
        problem = "It looks like a form, but no section of it could be read."
    elif pen > _MORE_THAN_SPECKS and any(len(grid.columns) > 2 for grid in page.grids):
        problem = "It has the headings of a form's table, but its rows could not be read."
    elif (len(words) > _FEW_WORDS and legible < 0.4 * len(words)) or (legible < _FEW_WORDS and blots > _BLOTS):
        problem = "Its print is too poor to read."
    elif sheet.comments or (legible < _FEW_WORDS and pen > (_MORE_THAN_SPECKS if legible else _ONE_STROKE)):
        problem = "It has marks, but no form to say what they are."
    elif sheet.faults:
        problem = sheet.faults[0]
    else:
        is_marked = legible or len(words) > 3 or pen or sheet.stamps
        return PageReading(kind="attachment" if is_marked else "blank", mentions=rns_on(sheet))
    header = {name: read_cell(slot, page) for name, slot in keys.items() if name}
    return PageReading(kind="unreadable", header=header, problems=[problem])
