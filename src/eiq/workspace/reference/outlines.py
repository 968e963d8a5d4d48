"""What there is to key in on each section of a printout and on each blank form, taken from their layouts."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from eiq.layouts import blanks, schema
from eiq.layouts.loading import load_blanks
from eiq.workspace.reference.layouts import forms, layout_folders


@dataclass(frozen=True)
class Box:
    """One value to key in."""

    record: str
    identified_by: tuple[str, ...]
    item: str
    field: str
    spec: schema.Value
    options: Mapping[str, tuple[str, ...]]
    given: str = ""
    """What the form itself says."""


@dataclass(frozen=True)
class Rows:
    columns: list[Box]
    named_by: schema.Value | None
    """None where rows go by their number."""
    fixed: list[str]
    can_grow: bool


@dataclass(frozen=True)
class Outline:
    name: str
    """A form's name; for a printout, form/section."""
    title: str
    identified_by: tuple[str, ...]
    boxes: list[Box]
    tables: list[Rows] = field(default_factory=list)

    @property
    def is_printout(self) -> bool:
        return "/" in self.name

    @property
    def growing_table(self) -> Rows | None:
        return next((table for table in self.tables if table.can_grow), None)


def outlines() -> dict[str, Outline]:
    sections = (_of_section(section) for form in forms() for section in form.body)
    filled_in = sorted(map(_of_blank, load_blanks(layout_folders())), key=lambda outline: outline.title)
    return {outline.name: outline for outline in (*sections, *filled_in)}


def fields_of_layouts() -> set[tuple[str, str]]:
    """Each record and field that some layout reads."""
    own = outlines().values()
    boxes = (box for each in own for boxes in (each.boxes, *(table.columns for table in each.tables)) for box in boxes)
    return {(box.record, box.field) for box in boxes}


def _box(spec: schema.Value, *within: object) -> Box:
    """Where a value goes is said by itself, or else by the nearest of what it stands within."""

    def said(name: str) -> object:
        return next((each for part in (spec, *within) if (each := getattr(part, name, None)) is not None), "")

    identified_by = tuple(said("identified_by") or ())  # type: ignore[arg-type,var-annotated]
    if spec.key == "cin" and "cin" not in identified_by:
        identified_by += ("cin",)
    options = getattr(spec, "options", {})
    return Box(str(said("record")), identified_by, str(said("item")), spec.field or "", spec, options)


def _of_section(section: schema.Section) -> Outline:
    tables = [
        Rows(
            [_box(column, table, section) for column in table.columns if column.field],
            next(column for column in table.columns if column.key == "item"),
            list(table.rows),
            table.added_rows != "no",
        )
        for table in section.tables
    ]
    title = section.section.replace("_", " ").replace("-", " ").capitalize()
    boxes = [_box(spec, section) for spec in section.fields if spec.field]
    return Outline(f"{section.form}/{section.section}", title, section.identified_by, boxes, tables)


def _of_blank(blank: blanks.Blank) -> Outline:
    identified_by = tuple(dict.fromkeys(name for part in blank.parts for name in part.identified_by))
    boxes = [box for part in blank.parts for box in _boxes_of(part)]
    tables = [_rows_of(grid, part) for part in blank.parts for grid in part.tables if not grid.copies]
    return Outline(blank.form, blank.name or blank.form, identified_by, boxes, tables)


def _boxes_of(part: blanks.Part) -> Iterator[Box]:
    for name, value in part.given.items():
        yield Box(part.record, part.identified_by, part.item, name, schema.Value(printed="nothing"), {}, value)
    yield from (_box(spec, part) for spec in part.fields if spec.field)
    for grid in part.tables:
        yield from (_box(spec, grid, part) for spec in part.fields if spec.field and spec.field == grid.copies)


def _rows_of(grid: blanks.Grid, part: blanks.Part) -> Rows:
    fixed = [f"{group} {row}".strip() for group in grid.row_groups or [""] for row in grid.rows]
    named_by = next((column for column in grid.columns if column.key == "item"), None)
    return Rows([_box(column, grid, part) for column in grid.columns if column.field], named_by, fixed, not fixed)
