"""A reviewer's word on which row, FIN, EPN or CIN something is, applied to a page's reading."""

from collections.abc import Sequence
from typing import Any

from eiq.extract.geometry import Box
from eiq.extract.readings import Candidate, Cell, PageReading, Reading
from eiq.workspace.models import Page

_WHOLE_PAGE = (0.0, 0.0, 1.0, 1.0)


def same_spot(one: Sequence[float] | None, other: Sequence[float] | None) -> bool:
    """Two readings of a page put a thing in nearly the same box, not exactly the same."""
    if not one or not other:
        return not one and not other
    first, second = Box(*one), Box(*other)
    return first.holds(second.x, second.y) or second.holds(first.x, first.y)


def correction_for(page: Page, about: str, box: Sequence[float] | None) -> dict[str, Any] | None:
    return next((each for each in page.corrections if each["about"] == about and same_spot(each["box"], box)), None)


def correct(page: Page, about: str, box: Sequence[float] | None, value: str) -> None:
    withdraw(page, about, box, {"about": about, "box": box, "value": value})


def withdraw(page: Page, about: str, box: Sequence[float] | None, in_its_place: dict[str, Any] | None) -> None:
    earlier = correction_for(page, about, box)
    page.corrections = [each for each in (*page.corrections, in_its_place) if each and each is not earlier]
    page.save(update_fields=["corrections"])


def stamps_of(as_read: Sequence[str] | None, confidential: bool) -> list[str]:
    """A person has the last word on whether a page is confidential."""
    return [stamp for stamp in as_read or () if stamp != "CONFIDENTIAL"] + ["CONFIDENTIAL"] * confidential


def corrected_reading(page: Page) -> PageReading:
    reading = page.reading
    reading.stamps = stamps_of(reading.stamps, page.confidential)
    for group in reading.groups if page.corrections else ():
        for name in group.identified_by:
            cell = group.keys.get(name)
            was_read = cell is not None and bool(cell.printed or cell.written)
            if correction := correction_for(page, name, cell.box if cell and was_read else None):
                group.keys[name] = _as_read(name, correction)
        # A row's box may be that of its code and name, or of any one of its values.
        cells = (*(cell for name, cell in group.keys.items() if name not in group.identified_by), *group.cells)
        for cell in cells if "item" in group.keys else ():
            if correction := correction_for(page, "item", cell.box):
                group.item = correction["value"]
                group.keys = {name: cell for name, cell in group.keys.items() if name in group.identified_by}
    return reading


def _as_read(name: str, correction: dict[str, Any]) -> Cell:
    value, box = correction["value"], correction["box"] or _WHOLE_PAGE
    reading = Reading(text=value, candidates=[Candidate(value=value, probability=1)], box=box, exact=True)
    return Cell(name=name, kind="identifier", box=box, printed=reading)
