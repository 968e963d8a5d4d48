"""Says which layout a page has, and lays it over the page. The order of the steps is written here."""

from collections.abc import Sequence
from typing import NamedTuple

from eiq.extract.fields.placing.bands import cut_into_bands
from eiq.extract.fields.placing.columns import find_columns
from eiq.extract.fields.placing.headless import cut_headless_sections
from eiq.extract.fields.placing.labels import make_slots, tie_labels
from eiq.extract.fields.placing.own_print import (
    take_fixed_wording,
    take_titles_and_prose,
    take_what_boxes_hold,
    titles_in,
)
from eiq.extract.fields.placing.rows import find_rows, take_named_rows
from eiq.extract.fields.placing.wording import find, find_wording
from eiq.extract.fields.slots import Context, Placement
from eiq.extract.sheet import Sheet
from eiq.layouts.model import Layout

PAGE_KEYS = ("rn", "year", "page")

_ENOUGH_OF_A_PRINTOUT = 4
_SMALL_WORDS = frozenset(["the", "of", "is", "that", "for", "to", "an", "a", "if", "in", "and", "be", "this"])
_MOST_SMALL_WORDS = 90
"""A form's instructions name all its labels, but are prose."""


def place(layout: Layout, sheet: Sheet, context: Context) -> Placement:
    page = Placement(sheet, layout, list(sheet.tokens))
    if context.before and context.before.form == layout.name and layout.is_printout:
        page.end = context.before.end
    find_wording(page)
    take_what_boxes_hold(page)
    take_titles_and_prose(page)
    cut_into_bands(page, context.section)
    cut_headless_sections(page)
    find_columns(page)
    named = take_named_rows(page)
    wants = tie_labels(page)
    take_fixed_wording(page)
    make_slots(page, wants)
    find_rows(page, named, context.expected)
    return page


class Choice(NamedTuple):
    page: Placement
    is_sure: bool
    resembles: str = ""
    """The form that it looks like, though too little of it was found."""


def choose(layouts: Sequence[Layout], sheet: Sheet, context: Context) -> Choice:
    """With no layout that fits, the printout that comes nearest."""
    if named := [layout for layout in layouts if layout.name == context.form]:
        return Choice(place(named[0], sheet, context), True)
    printouts = (place(layout, sheet, context) for layout in layouts if layout.is_printout)
    best = max(printouts, key=lambda page: evidence(page) + bool(page.title))
    keys = {slot.ask.key for slot in best.slots if slot.label}
    if not best.title and not keys.issuperset(PAGE_KEYS) and (fit := _best_blank(layouts, best)):
        if fit.is_sure:
            return Choice(place(fit.layout, sheet, context), True)
        if fit.share > (0.15 if fit.titled else 0.5) or (fit.titled and fit.layout.letter):
            return Choice(best, False, fit.layout.described)
    has_a_table = any(band.grids for band in best.bands)
    return Choice(best, evidence(best) >= (1 - has_a_table if best.title else _ENOUGH_OF_A_PRINTOUT))


def evidence(page: Placement) -> int:
    """How much of a printout's own matter was found. A letter that quotes the RN has none."""
    labels = sum(
        bool(slot.label) for row in page.rows if not row.grid and not row.part.every_page for slot in row.slots
    )
    tables = {row.grid: len(row.grid.columns) for row in page.rows if row.grid and row.level}
    return (
        labels
        + 2 * sum(bool(band.heading) for band in page.bands)
        + sum(min(4, 1 + count) for count in tables.values())
    )


class _Fit(NamedTuple):
    layout: Layout
    score: float
    share: float
    """How much of the form's own wording is on the page."""
    titled: bool
    subtitled: bool

    @property
    def is_sure(self) -> bool:
        return self.subtitled and self.share >= (0.45 if self.titled else 0.7)


def _best_blank(layouts: Sequence[Layout], page: Placement) -> _Fit | None:
    blanks = [layout for layout in layouts if not layout.is_printout]
    words = [token for token in page.sheet.tokens if token.kind != "typed"]
    hits = find(
        tuple(sorted({each for own in blanks for each in (*own.title, *own.subtitle, *own.known_by)})), words, page
    )
    titles, signs = {hit.wording for hit in titles_in(hits, page)}, {hit.wording for hit in hits if hit.starts}
    blanks = [layout for layout in blanks if signs.intersection(layout.known_by or layout.title)]
    if any(titles.intersection(layout.title) for layout in blanks):
        blanks = [layout for layout in blanks if titles.intersection(layout.title) or layout.letter]
    if sum(token.text in _SMALL_WORDS for token in words) > _MOST_SMALL_WORDS:
        blanks = [layout for layout in blanks if layout.letter]
    wordings = {each for layout in blanks for part in layout.parts for own, _ in part.printed for each in own}
    found = {hit.wording for hit in find(tuple(sorted(wordings)), words, page) if hit.starts}
    return max((_fit(layout, found, titles) for layout in blanks), key=lambda fit: fit.score, default=None)


def _fit(layout: Layout, found: set[str], titles: set[str]) -> _Fit:
    have = lack = own_have = own_lack = 0.0
    for part in layout.parts:
        for wordings, usual in part.printed:
            weight, seen = min(len(wordings[0]), 20), bool(found.intersection(wordings))
            have, lack = have + weight * seen, lack + weight * (usual and not seen)
            if usual and not part.is_shared:
                own_have, own_lack = own_have + weight * seen, own_lack + weight * (not seen)
    titled, subtitle = bool(titles.intersection(layout.title)), titles.intersection(layout.subtitle)
    score = have - 0.6 * lack + 30 * titled + max((40 + len(each) for each in subtitle), default=0)
    share = own_have / max(1, own_have + own_lack)
    return _Fit(layout, score, share, titled, bool(subtitle) or not layout.subtitle or share > 0.85)
