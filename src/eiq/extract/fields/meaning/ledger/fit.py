"""Says what is wrong with a page as a whole."""

from eiq.extract.fields.meaning.site_names import rns_on
from eiq.extract.fields.slots import Grid, Placement
from eiq.extract.geometry import Box

_MOST_LOST = 0.3
"""Of a page's fields. With more not found, it fits its layout badly."""
_TRUST_IN_A_BAD_FIT = 0.9
_MOST_LOOSE_LABELS = _MOST_UNREAD = 2
_A_MARGIN = 0.1
"""Of the page. A narrower strip along its edge is the scanner's lid."""
_NEXT_ROW = 2.5
"""In heights of a capital."""


def judge_the_fit(page: Placement) -> None:
    """A page that fits its layout badly, or is cut short, says so and trusts its own fields less."""
    sheet = page.sheet
    slots = [slot for slot in page.slots if slot.ask.field]
    # A printout's section may start on one page and end on the next, so only a gap among its fields counts.
    between = [
        slot
        for row in page.rows
        for found in [[index for index, slot in enumerate(row.slots) if "not-found" not in slot.doubts]]
        for slot in (
            row.slots[found[0] : found[-1]]
            if found and page.layout.is_printout
            else row.slots * (not page.layout.is_printout)
        )
    ]
    if sum("not-found" in slot.doubts for slot in between) > _MOST_LOST * max(len(slots), 10):
        page.problems.append("Many of its fields were not found.")
    labels = {each for part in page.layout.parts if not part.every_page for ask in part.fields for each in ask.label}
    if (
        page.layout.is_printout
        and len(
            {
                hit.tokens
                for hit in page.hits
                if hit.wording in labels
                and hit.text.endswith(":")
                and hit.starts
                and not any(hit.box.touches(own.box) for own in page.own_print)
            }
        )
        > _MOST_LOOSE_LABELS
    ):
        page.problems.append("It has fields of a section whose heading was not found.")
    unread = sum("unexplained-ink" in slot.doubts and not slot.entry for slot in slots)
    if unread > max(_MOST_UNREAD, sum(bool(slot.entry) for slot in slots)):
        page.problems.append("Its writing is too faint to read.")
    shares = (sorted((cover.width / sheet.width, cover.height / sheet.height)) for cover in sheet.covers)
    if any(along > 0.8 and across > _A_MARGIN for across, along in shares):
        page.problems.append("Part of it was not scanned.")
    if any(_hides_a_row(blot, grid, page) for blot in sheet.blots for grid in page.grids):
        page.problems.append("Some rows of its table are too dark to read.")
    page.problems += sheet.faults
    if len(rns_on(sheet)) > 1 and any(slot.ask.key == "rn" for slot in page.slots):
        page.problems.append("It names more than one site.")
    for slot in page.slots if page.problems else ():
        slot.placed *= _TRUST_IN_A_BAD_FIT


def _hides_a_row(blot: Box, grid: Grid, page: Placement) -> bool:
    """A scanner may turn a shaded row black."""
    if any(blot.holds(hit.box.x, hit.box.y) for hit in page.hits):
        return False  # it is a heading's bar
    end = max((row.level.bottom for row in page.rows if row.grid is grid and row.level), default=grid.top)
    is_in_line = grid.top < blot.y and blot.top < end + _NEXT_ROW * page.height
    return is_in_line and blot.height > page.height and blot.x_overlap(grid.box) > grid.box.width / 2
