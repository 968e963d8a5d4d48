"""Lays a form over a sheet: which sections stand where, and the slots of their fields."""

from dataclasses import dataclass, field, replace

from eiq.extract.blocks import Block, hits_in, split_into_blocks
from eiq.extract.columns import Heading, find_headings
from eiq.extract.labelled import labelled_rows
from eiq.extract.labels import Hits, find
from eiq.extract.sheet import Sheet, Word
from eiq.extract.slots import Row
from eiq.extract.tables import Grid, place_table
from eiq.layouts.loading import Form
from eiq.layouts.schema import Section, Table


@dataclass(frozen=True)
class OpenEnd:
    """Where a page left off, for a section or table that runs on without saying so."""

    section: Section | None = None
    table: Table | None = None
    headings: tuple[Heading, ...] = ()
    margin: float = 0


@dataclass
class PlacedBlock:
    block: Block
    rows: list[Row]
    tables: list[list[Grid]]

    @property
    def own_labels(self) -> int:
        own = [row for row in self.rows if not row.section.every_page]
        return sum("not-found" not in slot.doubts for row in own for slot in row.slots)

    @property
    def table_rows(self) -> list[Row]:
        return [row for grids in self.tables for grid in grids for row in grid.rows]


@dataclass
class Placement:
    form: Form
    titled: bool
    blocks: list[PlacedBlock] = field(default_factory=list)
    taken: set[Word] = field(default_factory=set)
    problems: list[str] = field(default_factory=list)
    end: OpenEnd = OpenEnd()

    @property
    def rows(self) -> list[Row]:
        return [row for placed in self.blocks for row in (*placed.rows, *placed.table_rows)]

    @property
    def evidence(self) -> float:
        """How much of the form's own matter was found. A letter that quotes the RN has none."""
        return sum(
            placed.own_labels + (2 if placed.block.heading else 0) + 3 * len(placed.tables) * bool(placed.table_rows)
            for placed in self.blocks
        )


def place(form: Form, sheet: Sheet, before: OpenEnd) -> Placement:
    hits = find(form.wordings, sheet.lines, sheet.text_height)
    titles = {title for section in form.sections for title in section.title}
    placement = Placement(form, any(hit.alone and hit.wording in titles for hit in hits_in(sheet.lines[:4], hits)))
    margin = min((hit.box.left for hit in hits_in(sheet.lines, hits)), default=0)
    end = before if any(section is before.section for section in form.sections) else OpenEnd()
    for block in split_into_blocks(form, sheet.lines, hits, sheet.ink.shape[0], end.section):
        placed = PlacedBlock(block, [], [])
        if block.section:
            if block.section is not end.section or (block.heading and not _only_a_table(block.section)):
                end = OpenEnd(block.section)
            end = _place_tables(placed, placement, hits, replace(end, margin=end.margin or margin), margin, sheet)
        placed.rows = labelled_rows(block, form.running, hits, placement.taken, sheet)
        if not placed.own_labels and not block.heading:
            placed.rows = [row for row in placed.rows if row.section.every_page]
        if block.ambiguous:
            placement.problems.append("It starts in the middle of a section, and the page before it is not at hand.")
        placement.taken.update(block.heading.line.words if block.heading else ())
        placement.blocks.append(placed)
    placement.end = end
    return placement


def _only_a_table(section: Section) -> bool:
    return not section.fields


def _place_tables(
    placed: PlacedBlock, placement: Placement, hits: Hits, end: OpenEnd, margin: float, sheet: Sheet
) -> OpenEnd:
    block = placed.block
    assert block.section
    for table in block.section.tables:
        headings, words = find_headings(table, block.lines, hits, sheet)
        placement.taken.update(words)
        if headings:
            end = OpenEnd(block.section, table, tuple(headings), margin)
            found = {id(heading.column) for heading in headings}
            for column in table.columns:
                if id(column) not in found and not column.optional and (column.field or column.key):
                    placement.problems.append(f'The column "{column.heading[0]}" was not found.')
        elif table is end.table:
            headings = [heading.shifted(margin - end.margin, block.top) for heading in end.headings]
        if len(headings) > 1:
            placed.tables.append(place_table(table, headings, block, hits, placement.taken, sheet))
    return end
