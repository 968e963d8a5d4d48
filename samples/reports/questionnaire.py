"""Prints a site's EIQ as a browser sets it."""

import random

from samples.paper import Page
from samples.questionnaire import CHARACTERISTICS, EMISSIONS, TITLE, Questionnaire
from samples.reports.canvas import Element
from samples.reports.setter import PAGE_NUMBER, BrowserSetter, Place, fitted
from samples.reports.style import ReportStyle
from samples.site import Entry, Owner, Site
from samples.typesetter import Item


def print_report(site: Site, style: ReportStyle, seed: int) -> list[Page]:
    def set_pages(style: ReportStyle) -> list[Page] | None:
        report = _Report(site, style, random.Random(seed))
        report.print_all()
        pages = report.set.pages()
        for note, fields in report.notes:
            for entry in fields:
                entry.page = note.page
        return pages

    return fitted(style, set_pages)


class _Report(Questionnaire[BrowserSetter]):
    def __init__(self, site: Site, style: ReportStyle, rng: random.Random) -> None:
        self.site, self.style, self.rng = site, style, rng
        self.set = BrowserSetter(style, rng, self.page_header)
        self.notes: list[tuple[Entry, list[Entry]]] = []
        self._is_first = True
        self._order, self._per_line = rng.sample(range(1, 5), 4), rng.choice([2, 3, 3])
        self._side_by_side, self._heads_the_account = rng.choice([1, 2]), rng.random() < 0.4

    def section(self, heading: str, keep: float = 60) -> None:
        if self.rng.random() < self.style.page_breaks:
            self.set.new_page()
        self.set.heading(heading)

    def page_header(self, running_on: bool) -> None:
        site, setter, canvas, owner = self.site, self.set, self.set.canvas, Owner("site")
        first, entries = self._is_first and not running_on, site.records[owner]
        self._is_first &= running_on
        label, number = canvas.words("Page:"), canvas.words(PAGE_NUMBER)
        setter.place(Place(Entry(), number, None, False, label))
        title = f'<div style="flex:1;text-align:center">{canvas.words(TITLE, True, 1.35).html}</div>'
        setter.block(f"{title}<b>{label.html}{number.html}</b>", "display:flex;align-items:baseline;padding:4px 0")
        if first or (self._heads_the_account and not self.current):
            setter.heading("ACCOUNT INFORMATION")
        items = [
            Item("RN:", site.rn),
            self.item(owner, "Account:", "account") if first else Item("Account:", entries["account"].printed),
            Item("EIQ Year:", str(site.year)),
            self.item(owner, "Company:", "company", 18) if first else Item("Company:", entries["company"].printed),
            Item("Last EI Date:", f"12/31/{site.year - 1}"),
        ]
        items = [items[index] for index in (0, *self._order)]
        for start in range(0, len(items), self._per_line):
            setter.line(*items[start : start + self._per_line])
        if self.current:
            setter.line(Item("FIN:", self.current.fin), Item("EPN:", self.current.epn))

    def deactivated(self, note: Entry, fields: list[Entry]) -> None:
        room = self.set.canvas.blank(190, "none", "height:16px")
        self.set.place(Place(note, Element(), room, False))
        self.set.block(room.html, "text-align:right")
        self.notes.append((note, fields))

    def characteristics(self, owner: Owner) -> None:
        site, across = self.site, self._side_by_side
        rows: list[list[Entry | str]] = [
            [row.item, site.records[row]["value"], site.captions[row, "unit"]] for row in site.items(owner)
        ]
        lines = [[cell for row in rows[at : at + across] for cell in row] for at in range(0, len(rows), across)]
        self.set.table(CHARACTERISTICS * across, lines)

    def emissions(self, owner: Owner) -> None:
        self.section("EMISSIONS INFORMATION")
        self.set.table(EMISSIONS, *self.emission_rows(owner))
