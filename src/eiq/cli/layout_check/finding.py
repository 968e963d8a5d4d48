"""Lays a layout over a sheet, and lists each wording that it looks for, with where that was found."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from rapidfuzz import fuzz

from eiq.extract.fields.placing.placing import place
from eiq.extract.fields.slots import Context, Placement, Row, box_of, in_lines
from eiq.extract.geometry import Box
from eiq.extract.sheet import Sheet
from eiq.layouts.model import Ask, Layout, Part, Table, Wordings

_NEAR, _VERY_NEAR = 60, 80
"""Of 100. Print that is less alike is no help; on a page that may be no form at all, it has to be very like."""


class Print(NamedTuple):
    text: str
    box: Box
    is_the_wording: bool


@dataclass(frozen=True)
class Sought:
    sort: str
    """Title, heading, label, option, unit, column or row."""
    wordings: Wordings
    boxes: list[Box]
    """Empty if it was not found."""
    optional: bool = False
    nearest: Print | None = None


class Checked(NamedTuple):
    layout: Layout
    sought: dict[str, list[Sought]]
    """By the name of each section that is on the page. A blank form is one section."""
    absent: list[str]
    problems: list[str]

    @property
    def every(self) -> list[Sought]:
        return [each for own in self.sought.values() for each in own]

    @property
    def weight(self) -> int:
        return sum(len(each.wordings[0]) for each in self.every if each.boxes)


def check_page(own: dict[Layout, list[Part]], sheet: Sheet, context: Context, read_as: str) -> Checked:
    """Against the layout that the page is read as, or else the one that most is found of."""
    likely = [layout for layout in own if layout.name == read_as] or own
    tries = [_tried(layout, own[layout], sheet, context) for layout in likely]
    if not any(_has_a_section(checked, own[checked.layout]) for checked, _ in tries):
        # One misspelt heading hides a whole section, so each is tried as if a person had named it.
        sections = ((layout, part) for layout in likely if layout.is_printout for part in own[layout])
        tries += [
            _tried(layout, own[layout], sheet, replace(context, section=part.name))
            for layout, part in sections
            if not part.every_page
        ]
    checked, page = max(tries, key=lambda each: each[0].weight)
    found = [box for each in checked.every for box in each.boxes]
    if not found:  # a table counts only when most of its headings are found, so some may be there all the same
        every = (each for part in own[checked.layout] for each in _in_part(part, page))
        near = (replace(each, nearest=_nearest(each.wordings, page, [], _VERY_NEAR)) for each in every)
        return checked._replace(sought={"": [each for each in near if each.nearest]})
    sought = {
        name: [
            each if each.boxes else replace(each, nearest=_nearest(each.wordings, page, found, _NEAR))
            for each in listed
        ]
        for name, listed in checked.sought.items()
    }
    return checked._replace(sought=sought)


def _has_a_section(checked: Checked, parts: Sequence[Part]) -> bool:
    return any(not part.every_page and part.name in checked.sought for part in parts)


def _tried(layout: Layout, parts: Sequence[Part], sheet: Sheet, context: Context) -> tuple[Checked, Placement]:
    page, absent = place(layout, sheet, context), []
    sought: dict[str, list[Sought]] = {}
    for part in parts:
        own = list(_in_part(part, page))
        if part.every_page or not layout.is_printout or any(each.boxes for each in own):
            sought.setdefault(part.name, []).extend(own)
        else:
            absent.append(part.name)
    for listed in list(sought.values())[:1]:
        listed[:0] = [
            Sought("title", wordings, [hit.box for hit in page.own_print if hit.wording in wordings])
            for wordings in (layout.title, layout.subtitle)
            if wordings
        ]
    return Checked(layout, sought, absent, page.problems), page


def _in_part(part: Part, page: Placement) -> Iterator[Sought]:
    bands, rows = [band for band in page.bands if band.part is part], [row for row in page.rows if row.part is part]
    if part.heading:
        yield Sought("heading", part.heading, [band.heading.box for band in bands if band.heading])
    for ask in part.fields:
        # A starred label is another field's label too.
        if not (ask.at == "star" and any(other.label == ask.label and other.at != "star" for other in part.fields)):
            yield from _of_a_field(ask, rows, part.every_page)
    for table in part.tables:
        grids = [grid for band in bands for grid in band.grids if grid.table is table]
        for column in table.columns:
            heads = [grid.headings[grid.columns.index(column)] for grid in grids if column in grid.columns]
            yield Sought("column", column.label, heads, column.optional or table.optional)
        yield from _named_rows(table, [row for row in rows if row.grid in grids])


def _of_a_field(ask: Ask, rows: Sequence[Row], on_any_page: bool) -> Iterator[Sought]:
    slots, optional = [slot for row in rows for slot in row.slots if slot.ask is ask], ask.optional or on_any_page
    if ask.label:
        yield Sought("label", ask.label, [slot.label for slot in slots if slot.label], optional)
    elif ask.unit:
        yield Sought("unit", ask.unit, [slot.unit for slot in slots if slot.unit], optional)
    for value, wordings in ask.options.items():
        yield Sought("option", wordings, [slot.options[value].box for slot in slots if value in slot.options], optional)


def _named_rows(table: Table, rows: Sequence[Row]) -> Iterator[Sought]:
    for group in table.row_groups or [""]:
        for item, wordings in table.rows.items():
            levels = [row.level for row in rows if row.level and row.item == f"{group} {item}".strip()]
            yield Sought(f"{group} row".strip(), wordings, levels, table.optional)


def _nearest(wordings: Wordings, page: Placement, found: Sequence[Box], least: float) -> Print | None:
    """The likeliest run of words on one line, of the print that was not found as something else."""
    printed = (token for token in page.tokens if token.kind == "print")
    free = (token for token in printed if not any(box.holds(token.box.x, token.box.y) for box in found))
    longest, best, nearest = max(len(each.split()) for each in wordings) + 1, least, None
    for line in in_lines(free):
        for start in range(len(line)):
            for run in (line[start:end] for end in range(start + 1, min(start + longest, len(line)) + 1)):
                text = " ".join(token.text for token in run)
                alike = max(fuzz.ratio(_letters(text), _letters(each)) for each in wordings)
                if alike > best:
                    best, nearest = alike, Print(text, box_of(run), alike == 100)
    return nearest


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.upper())) or text
