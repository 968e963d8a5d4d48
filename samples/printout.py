"""Prints a site's EIQ with our own typesetter."""

import random

from samples.paper import Anchor, Page, Style
from samples.questionnaire import CHARACTERISTICS, EMISSIONS, TITLE, Questionnaire
from samples.site import Entry, Owner, Site
from samples.typesetter import Item, Typesetter


def print_eiq(site: Site, style: Style, rng: random.Random) -> list[Page]:
    printout = _Printout(site, style, rng)
    printout.print_all()
    return printout.set.pages


class _Printout(Questionnaire[Typesetter]):
    def __init__(self, site: Site, style: Style, rng: random.Random) -> None:
        self.site = site
        self.style = style
        self.rng = rng
        self.set = Typesetter(style, rng, self.page_header)
        self.heads_each_device = style.continued_tables == "headed"

    def section(self, heading: str, keep: float = 60) -> None:
        if self.rng.random() < self.style.page_breaks:
            self.set.new_page()
        self.set.heading(heading, keep)

    def page_header(self) -> None:
        setter, site, owner = self.set, self.site, Owner("site")
        title, first = TITLE, len(self.set.pages) == 1
        setter.text((setter.left + setter.right - setter.width(title, True) * 1.2) / 2, title, True, 1.2)
        number = setter.text(setter.right - 50, f"Page: {len(setter.pages) + 1}")
        label = number._replace(right=number.left + setter.width("Page:"))
        setter.spot(Entry(), number._replace(left=label.right + 2), 0, 0, 0, False, Anchor(label))
        setter.y += setter.pitch
        if first or self.style.account_heading_everywhere:
            setter.heading("ACCOUNT INFORMATION")
        entries = site.records[owner]
        account = self.item(owner, "Account:", "account") if first else Item("Account:", entries["account"].printed)
        setter.line(Item("RN:", site.rn), account, Item("EIQ Year:", str(site.year)), tight=not first)
        company = self.item(owner, "Company:", "company", 18) if first else Item("Company:", entries["company"].printed)
        setter.line(company, Item("Last EI Date:", f"12/31/{site.year - 1}"), tight=not first)
        if self.current:
            setter.line(Item("FIN:", self.current.fin), Item("EPN:", self.current.epn), tight=True)
        setter.y += 0 if first else setter.pitch * 0.6

    def deactivated(self, note: Entry, fields: list[Entry]) -> None:
        setter = self.set
        for entry in fields:
            entry.page = len(setter.pages)
        setter.spot(note, None, setter.right - 200, setter.right, setter.y - setter.pitch, False)

    def characteristics(self, owner: Owner) -> None:
        rows = [(row, self.site.records[row]["value"]) for row in self.site.items(owner)]
        columns = CHARACTERISTICS
        added = [(row, entry) for row, entry in rows if entry.mark == "added"]
        if not added:
            cells: list[list[Entry | str]] = [[row.item, entry, self.site.captions[row, "unit"]] for row, entry in rows]
            self.set.table(columns * 2, [[c for row in cells[i : i + 2] for c in row] for i in range(0, len(cells), 2)])
            return
        # As in Figure 6-6: the old characteristics are struck whole, and the new are written beside them.
        struck: list[list[Entry | str]] = [
            [Entry(row.item, mark="replaced"), Entry(entry.printed, mark="replaced"), self.site.captions[row, "unit"]]
            for row, entry in rows
            if entry.printed
        ]
        self.set.need((len(struck) + 2) * (self.set.pitch + 12))
        top = self.set.y + self.set.pitch
        left = self.set.table(columns, struck, share=0.45)[-1] + 18
        for index, (row, entry) in enumerate(added):
            y = top + index * (self.set.y - top) / len(added)
            name, unit = (Entry(written=text, mark="added") for text in (row.item, self.site.captions[row, "unit"]))
            cells_and_rooms = ((name, 0, 85), (entry, 110, 150), (unit, 175, 235))
            for (cell, start, end), heading in zip(cells_and_rooms, self.set.headings, strict=True):
                self.set.spot(cell, None, left + start, left + end, y, False, Anchor(heading, row=y - 5))
        for _, entry in rows:
            entry.page = len(self.set.pages)

    def emissions(self, owner: Owner) -> None:
        title = "EMISSIONS INFORMATION"
        self.section(title, keep=110)
        rows, added = self.emission_rows(owner)
        edges = self.set.table(EMISSIONS, rows, title)
        self.set.y += 2
        for cells in added:
            self.set.need(0)
            for cell, heading, left, right in zip(cells, self.set.headings, edges, edges[1:], strict=False):
                if cell:
                    anchor = Anchor(heading, row=self.set.y)
                    self.set.spot(cell, None, left + 1, min(right - 7, left + 120), self.set.y + 6, False, anchor)
            self.set.ruling(edges, self.set.y - 11, self.set.y + 10)
            self.set.y += 21
