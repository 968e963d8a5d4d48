"""Makes the slots of a table's printed rows."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from rapidfuzz.distance import Levenshtein

from eiq.extract.blocks import Block
from eiq.extract.columns import Heading, column_edges
from eiq.extract.geometry import Box, around
from eiq.extract.labels import Hits, shape
from eiq.extract.sheet import Line, Sheet, Word
from eiq.extract.slots import Row, Site, Slot, slot_in_line
from eiq.layouts.kinds import KINDS
from eiq.layouts.schema import Column, Section, Table

_LONGEST_JUMP = 9


@dataclass
class Grid:
    """One set of a table's columns, as placed on this page."""

    section: Section
    table: Table
    columns: list[Column]
    edges: list[float]
    top: float
    bottom: float
    rows: list[Row] = field(default_factory=list)
    missing: list[Row] = field(default_factory=list)
    """Rows that the form always has, and this page has not."""
    rightmost: bool = True

    def new_row(self, slots: list[Slot], item: str = "", added: bool = False) -> Row:
        record = self.table.record or self.section.record
        return Row(self.section, record, self.section.identified_by, item, slots, added)

    def words_in(self, index: int, words: Sequence[Word]) -> list[Word]:
        return [word for word in words if self.edges[index] <= word.box.x < self.edges[index + 1]]


def place_table(
    table: Table, headings: list[Heading], block: Block, hits: Hits, taken: set[Word], sheet: Sheet
) -> list[Grid]:
    assert block.section
    top = max(heading.box.y for heading in headings)
    lines = [line for line in block.lines if line.box.y > top + 0.6 * sheet.text_height]
    labelled = [line for line in lines if any(hit.words[-1].text.endswith(":") for hit in hits.get(line, ()))]
    if headings[0].box.height == 0:  # carried from the page before: the rows start under this page's header
        lines = [
            line
            for line in lines
            if line not in labelled and not any(h.alone and h.score > 15 for h in hits.get(line, ()))
        ]
        labelled = [line for line in labelled if lines and line.box.y > lines[0].box.y]
    bottom = labelled[0].box.top if labelled else block.bottom
    lines = [line for line in lines if line.box.y < bottom]

    # Which lines are rows can be told from the first column alone, before the others are measured.
    first_end = headings[1].box.left
    body = [line for line in lines if line.words[0].box.x < first_end and _names_a_row(table, line.words[:3])]
    edges = column_edges(headings, body, sheet)
    starts = [index for index, heading in enumerate(headings) if heading.column.key == "item"]
    grids = []
    for start, end in pairwise([*starts, len(headings)]):
        columns = [heading.column for heading in headings[start:end]]
        grid = Grid(block.section, table, columns, edges[start : end + 1], top, bottom, rightmost=end == len(headings))
        _place_rows(grid, lines, taken, sheet)
        grids.append(grid)
    return grids


def _names_a_row(table: Table, words: Sequence[Word]) -> bool:
    if table.rows:
        return any(_listed_row(table, words[:count]) for count in range(1, len(words) + 1))
    wanted = str.isalpha if KINDS[table.columns[0].kind].alphabet[:1].isalpha() else str.isdigit
    return sum(map(wanted, "".join(word.text for word in words[:2]))) >= 3 and not words[0].text.startswith("(")


def _listed_row(table: Table, words: Sequence[Word]) -> str:
    seen = shape("".join(word.text for word in words))
    edits = {item: min(Levenshtein.distance(seen, shape(text)) for text in texts) for item, texts in table.rows.items()}
    best, *others = sorted(edits, key=lambda item: edits[item])
    clear = not others or edits[others[0]] > edits[best]
    return (
        best if clear and edits[best] <= (1 if len(seen) > 2 or _lost_a_letter(seen, table.rows[best]) else 0) else ""
    )


def _lost_a_letter(seen: str, names: Sequence[str]) -> bool:
    return len(seen) == 2 and any(shape(name)[::2] == seen for name in names if len(shape(name)) == 3)


def _place_rows(grid: Grid, lines: list[Line], taken: set[Word], sheet: Sheet) -> None:
    height = sheet.text_height
    keyed: list[tuple[Box, list[Word], str]] = []
    for line in lines:
        key = grid.words_in(0, line.words)
        if keyed and line.box.top - keyed[-1][0].bottom > _LONGEST_JUMP * height:
            break
        key = key or _shifted_key(grid, line)
        if any(_is_partly_pen(word, sheet) for word in key) and grid.table.added_rows != "no":
            continue
        item = ""
        if grid.table.rows:
            item = next(filter(None, (_listed_row(grid.table, key[:count]) for count in range(len(key), 0, -1))), "")
        filled = sum(bool(grid.words_in(index, line.words)) for index in range(len(grid.columns)))
        digits = any(character.isdigit() for word in line.words for character in word.text)
        if item or (key and not grid.table.rows and _names_a_row(grid.table, key) and (filled > 1 or len(key) < 4)):
            keyed.append((around(word.box for word in key), key, item))
        elif not grid.table.rows and digits and filled > max(2, len(grid.columns) / 2) and grid.words_in(2, line.words):
            keyed.append((line.box._replace(right=grid.edges[1]), key, ""))  # its first column cannot be read
    words = [word for line in lines for word in line.words]
    for index, (key_box, key, item) in enumerate(keyed):
        pitch = keyed[1][0].y - keyed[0][0].y if len(keyed) > 1 else 4 * height
        floor = keyed[index + 1][0].top if index + 1 < len(keyed) else key_box.top + pitch
        level = [word for word in words if abs(word.box.y - key_box.y) < 0.95 * height and word not in key]
        slots = []
        for number, column in enumerate(grid.columns):
            own = key if number == 0 else sorted(grid.words_in(number, level), key=lambda word: word.box.left)
            if not own and column.printed != "nothing":  # it may be set lower in its cell than the row's name
                lower = [
                    w
                    for w in grid.words_in(number, words)
                    if key_box.y < w.box.y < floor - 0.4 * height and w not in key
                ]
                own = [word for word in lower if abs(word.box.y - lower[0].box.y) < 0.5 * height]
            taken.update(own)
            line_box = around(word.box for word in own) if own else key_box
            span = line_box._replace(left=grid.edges[number], right=grid.edges[number + 1])
            slots.append(_cell(column, own, span, floor, pitch, sheet))
        if not key:
            slots[0].doubts.append("not-found")
        grid.rows.append(grid.new_row(slots, item))
    whole = Box(grid.edges[0], grid.top, grid.edges[-1], grid.bottom)
    for item in grid.table.rows:
        if all(row.item != item for row in grid.rows):
            grid.missing.append(
                grid.new_row([Slot(c, whole, doubts=["not-found"]) for c in grid.columns if c.field], item)
            )


def _shifted_key(grid: Grid, line: Line) -> list[Word]:
    """As in Figure 6-7, a row that was typed in may have its code a column too far to the right."""
    kind, words = KINDS[grid.columns[0].kind], grid.words_in(1, line.words)[:1]
    return words if words and kind.name != "text" and not grid.columns[1].field and kind.parse(words[0].text) else []


def _is_partly_pen(word: Word, sheet: Sheet) -> bool:
    """Neat handwriting may be taken for print in part. Such a row is one that the filer added."""
    pen = (mark.box for mark in sheet.marks if mark.layer == "writing")
    level = any(box.x_overlap(word.box) > -6 and box.y_overlap(word.box) > 0.7 * word.box.height for box in pen)
    return level and not sheet.strikes[word.box.slices].any()


def _cell(column: Column, words: list[Word], span: Box, floor: float, pitch: float, sheet: Sheet) -> Slot:
    slot = slot_in_line(column, words, span, floor, sheet)
    # Anywhere in the cell will do, though less well than the usual places.
    rise = 0.3 * pitch if column.printed == "nothing" and not slot.blank else 0
    slot.sites.append(Site(span._replace(top=span.top - rise, bottom=floor - max(rise, 0.5 * sheet.hand_height)), 0.6))
    return slot
