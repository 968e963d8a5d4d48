"""Finds a printout's sections whose headings were lost, as under a stamp or in a bar that the scanner blackened."""

from eiq.extract.fields.placing.bands import is_a_label
from eiq.extract.fields.slots import Band, Hit, Placement
from eiq.layouts.model import Part

_LEAST_LABELS, _LEAST_SHARE = 3, 0.5
_OVER_ITS_LINE = 2.5
"""In heights of a capital."""


def cut_headless_sections(page: Placement) -> None:
    """Their values are then proposed, but the page still goes to a person."""
    waiting = list(page.bands) if page.layout.is_printout else []
    while waiting:
        band = waiting.pop()
        if band.part and (rest := _next_section(band, band.part, page)):
            band.bottom = rest.top
            page.bands.insert(page.bands.index(band) + 1, rest)
            page.problems.append("It has fields of a section whose heading was not found.")
            waiting.append(rest)


def _next_section(band: Band, own: Part, page: Placement) -> Band | None:
    """It starts under the last of this one's labels. Of sections that have the same labels, it is the next in order."""
    hits = [hit for hit in page.hits_of(page.layout.wordings, band) if is_a_label(hit)]
    parts = [part for part in page.layout.parts if not part.every_page]
    labels = (ask.label for part in page.layout.parts if part.every_page or part is own for ask in part.fields)
    headings = (ask.label for table in own.tables for ask in table.columns)
    firsts = (next((hit for hit in hits if hit.wording in each), None) for each in (*labels, *headings))
    end = max((hit.box.bottom for hit in firsts if hit), default=band.top)
    spare = [hit for hit in hits if hit.box.y > end]
    after = parts.index(own) + 1
    found = {part: its for part in parts[after:] + parts[:after] if (its := _its(part, spare))}
    if not found or end == band.top:
        return None
    tops = {part: min(hit.box.top for hit in its) for part, its in found.items()}
    top = min(tops.values())
    part = max((part for part in found if tops[part] < top + 3 * page.height), key=lambda part: len(found[part]))
    return Band(part, max(end, top - _OVER_ITS_LINE * page.height), band.bottom)


def _its(part: Part, hits: list[Hit]) -> list[Hit]:
    """The part's labels and column headings, if enough of them are there."""
    asks = (*part.fields, *(ask for table in part.tables for ask in table.columns))
    wanted = {ask.label for ask in asks if ask.label and not ask.optional}
    found = [hit for label in wanted if (hit := next((hit for hit in hits if hit.wording in label), None))]
    return found if len(found) >= max(_LEAST_LABELS, _LEAST_SHARE * len(wanted)) else []
