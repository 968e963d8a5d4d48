"""Lays a form over a sheet: which sections stand where, and the slots of their fields."""

from dataclasses import dataclass, field

from eiq.extract.blocks import Block, hits_in, split_into_blocks
from eiq.extract.columns import Heading, find_headings
from eiq.extract.geometry import Box
from eiq.extract.labelled import labelled_rows
from eiq.extract.labels import Hits, find
from eiq.extract.readings import PageEnd
from eiq.extract.sheet import Sheet, Word
from eiq.extract.slots import Row, Slot
from eiq.extract.tables import Grid, place_table
from eiq.layouts.kinds import KINDS
from eiq.layouts.loading import Form
from eiq.layouts.schema import Section

PAGE_KEYS = ("rn", "year", "page")


@dataclass
class PlacedBlock:
    block: Block
    rows: list[Row]
    tables: list[list[Grid]]
    has_headings: bool = False

    @property
    def own_labels(self) -> int:
        own = [row for row in self.rows if not row.section.every_page]
        return sum("not-found" not in slot.doubts for row in own for slot in row.slots)

    @property
    def evidence(self) -> int:
        """A table that runs on without its headings counts only for rows that begin with a code and are full."""
        rows = self.table_rows
        coded = [row.slots for row in rows if row.slots[0].words and row.slots[0].spec.kind != "text"]
        full = any(
            KINDS[key.spec.kind].parse(key.words[0].text) and all(s.words for s in rest if s.spec.field)
            for key, *rest in coded
        )
        return self.own_labels + 2 * bool(self.block.heading) + (4 if full else 3 * bool(rows and self.has_headings))

    @property
    def table_rows(self) -> list[Row]:
        return [row for grids in self.tables for grid in grids for row in grid.rows]


@dataclass
class Placement:
    form: Form
    titled: bool
    margin: float
    blocks: list[PlacedBlock] = field(default_factory=list)
    taken: set[Word] = field(default_factory=set)
    problems: list[str] = field(default_factory=list)
    end: PageEnd = field(default_factory=PageEnd)

    @property
    def rows(self) -> list[Row]:
        return [row for placed in self.blocks for row in (*placed.rows, *placed.table_rows)]

    @property
    def key_slots(self) -> dict[str, Slot]:
        slots = (slot for row in reversed(self.rows) for slot in row.slots if slot.words)
        return {slot.spec.key: slot for slot in slots if slot.spec.key and slot.spec.key in PAGE_KEYS}

    @property
    def evidence(self) -> float:
        """How much of the form's own matter was found. A letter that quotes the RN has none."""
        return sum(placed.evidence for placed in self.blocks)


def place(form: Form, sheet: Sheet, end: PageEnd, forced: str = "") -> Placement:
    """`end` is how the page before ended. `forced` names the section of whatever stands under no heading."""
    hits = find(form.wordings, sheet.lines, sheet.text_height)
    titles = {title for section in form.sections for title in section.title}
    titled = any(hit.alone and hit.wording in titles for hit in hits_in(sheet.lines[:4], hits))
    margin = min((hit.box.left for hit in hits_in(sheet.lines, hits)), default=0)
    placement = Placement(form, titled, margin, end=end)
    sections = {section.section: section for section in form.body}
    height = sheet.ink.shape[0]
    for block in split_into_blocks(form, sheet.lines, hits, height, sections.get(end.section), sections.get(forced)):
        placed = PlacedBlock(block, [], [])
        if section := block.section:
            # Under a repeated heading, a section that is only a table may still run on without its columns' names.
            if section.section != placement.end.section or (block.heading and section.fields):
                placement.end = PageEnd(section=section.section)
            _place_tables(placed, section, placement, hits, sheet)
        placed.rows = labelled_rows(block, form.running, hits, placement.taken, sheet)
        if not placed.own_labels and not block.heading and not forced:
            placed.rows = [row for row in placed.rows if row.section.every_page]
        if block.ambiguous:
            placement.problems.append("It starts in the middle of a section, and the page before it is not at hand.")
        placement.taken.update(block.heading.line.words if block.heading else ())
        placement.blocks.append(placed)
    return placement


def _place_tables(placed: PlacedBlock, section: Section, placement: Placement, hits: Hits, sheet: Sheet) -> None:
    block, margin = placed.block, placement.margin
    for number, table in enumerate(section.tables):
        headings, words = find_headings(table, block.lines, hits, sheet)
        placement.taken.update(words)
        if headings:
            placed.has_headings = True
            found = [(table.columns.index(h.column), h.box.left - margin, h.box.right - margin) for h in headings]
            placement.end = PageEnd(section=section.section, table=number, headings=found)
            for column in table.columns:
                if (
                    all(h.column is not column for h in headings)
                    and not column.optional
                    and (column.field or column.key)
                ):
                    placement.problems.append(f'The column "{column.heading[0]}" was not found.')
        elif number == placement.end.table:
            headings = [
                Heading(table.columns[index], Box(margin + left, block.top, margin + right, block.top))
                for index, left, right in placement.end.headings
            ]
        if len(headings) > 1:
            placed.tables.append(place_table(table, headings, block, hits, placement.taken, sheet))
