"""The one model that both sorts of layout file load into. A blank form is a printout with no printed values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal, TypeVar

from pydantic import BaseModel

from eiq.layouts import blanks, schema

Wordings = tuple[str, ...]
_MOST_SIDE_BY_SIDE = 3
_Made = TypeVar("_Made", "Ask", "Table", "Part")


@dataclass(frozen=True, eq=False, kw_only=True)
class Ask:
    """One value that a form asks for or shows: a labelled field, or a table's column."""

    label: Wordings = ()
    """A column's is its heading."""
    unit: Wordings = ()
    after: Wordings = ()
    options: Mapping[str, Wordings] = field(default_factory=dict)
    given: Mapping[str, str] = field(default_factory=dict)
    at: str = "right"
    field: str | None = None
    key: str | None = None
    kind: str = "text"
    codes: str | None = None
    printed: Literal["value", "nothing", "last_year"] = "value"
    print_ends_at: str = ""
    at_most: Decimal | None = None
    optional: bool = False
    required: bool = False
    needed_in_added_rows: bool = False
    describe: str = ""
    boxed: bool = False
    digits: int = 0
    several: bool = False
    as_above: bool = False
    comb: bool = False
    record: str | None = None
    identified_by: tuple[str, ...] | None = None
    item: str | None = None

    @property
    def name(self) -> str:
        """Empty for what is passed over."""
        return self.field or self.key or ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Table:
    columns: tuple[Ask, ...]
    rows: Mapping[str, Wordings] = field(default_factory=dict)
    row_groups: Mapping[str, Wordings] = field(default_factory=dict)
    side_by_side: int = _MOST_SIDE_BY_SIDE
    added_rows: str = "no"
    copies: str | None = None
    optional: bool = False
    record: str | None = None
    identified_by: tuple[str, ...] | None = None

    @cached_property
    def key(self) -> Ask | None:
        """The column that names each row."""
        return next((column for column in self.columns if column.key == "item"), None)


@dataclass(frozen=True, eq=False, kw_only=True)
class Part:
    """A printout's section, or a part of a blank form."""

    name: str
    record: str
    identified_by: tuple[str, ...] = ()
    item: str = ""
    heading: Wordings = ()
    every_page: bool = False
    starts_at: Wordings = ()
    repeats: bool = False
    is_shared: bool = False
    """Other forms have it too, so it says little of which form this is."""
    given: Mapping[str, str] = field(default_factory=dict)
    wording: Wordings = ()
    prose: Wordings = ()
    remarks: Wordings = ()
    """The heading of a space whose print is no value."""
    notes: tuple[tuple[str, Ask, Ask | None], ...] = ()
    """A word that may be written anywhere, the field that it fills, and what follows it."""
    fields: tuple[Ask, ...] = ()
    tables: tuple[Table, ...] = ()

    @cached_property
    def printed(self) -> list[tuple[Wordings, bool]]:
        """Each label, option and heading in all its wordings, and whether every edition of the form has it."""
        found = [(self.heading, True), *((ask.label, not ask.optional) for ask in self.fields)]
        found += [(option, not ask.optional) for ask in self.fields for option in ask.options.values()]
        for table in self.tables:
            found += [(column.label, not (table.optional or column.optional)) for column in table.columns]
            found += [(row, not table.optional) for row in table.rows.values()]
        return [(wordings, usual) for wordings, usual in found if wordings]


@dataclass(frozen=True, eq=False, kw_only=True)
class Layout:
    name: str
    described: str
    parts: tuple[Part, ...]
    is_printout: bool
    """It shows last year's values, and its sections come in any order and run on from page to page."""
    title: Wordings = ()
    subtitle: Wordings = ()
    known_by: Wordings = ()
    letter: bool = False

    @cached_property
    def fixed(self) -> frozenset[str]:
        """Print that is no field's."""
        groups = (own for part in self.parts for table in part.tables for own in table.row_groups.values())
        said = {each for part in self.parts for each in (*part.wording, *part.prose, *part.remarks)}
        return frozenset(said | {each for own in groups for each in own})

    @cached_property
    def units(self) -> frozenset[str]:
        return frozenset(unit for part in self.parts for ask in part.fields for unit in ask.unit)

    @cached_property
    def wordings(self) -> Wordings:
        """Everything that is looked for on a page."""
        own = {each for part in self.parts for wordings, _ in part.printed for each in wordings}
        return tuple(sorted({*own, *self.title, *self.subtitle, *self.fixed, *self.units}))


def _made(made: type[_Made], source: BaseModel, **more: Any) -> _Made:
    names = {each.name for each in fields(made)}
    return made(**{name: value for name, value in source if name in names} | more)


def _table(table: schema.Table | blanks.Grid) -> Table:
    return _made(Table, table, columns=tuple(_made(Ask, each, label=each.heading) for each in table.columns))


def _part(part: schema.Section | blanks.Part, **more: Any) -> Part:
    asks = tuple(_made(Ask, each) for each in part.fields)
    return _made(Part, part, fields=asks, tables=tuple(map(_table, part.tables)), **more)


def of_sections(name: str, sections: Sequence[schema.Section]) -> Layout:
    def notes(section: schema.Section) -> tuple[tuple[str, Ask, Ask | None], ...]:
        return tuple(
            (note.says, Ask(field=note.field), _made(Ask, note.followed_by) if note.followed_by else None)
            for note in section.notes
        )

    parts = tuple(_part(section, name=section.section, notes=notes(section)) for section in sections)
    title = tuple(title for section in sections for title in section.title)
    return Layout(name=name, described=name, parts=parts, is_printout=True, title=title)


def of_blank(blank: blanks.Blank) -> Layout:
    def is_shared(part: blanks.Part) -> bool:
        return isinstance(part, blanks.Block) and bool(part.known_by or (blank.letter and blank.title))

    return Layout(
        name=blank.form,
        described=blank.name or blank.form,
        parts=tuple(
            _part(own, name=blank.form, notes=(), remarks=own.notes, is_shared=is_shared(own)) for own in blank.parts
        ),
        is_printout=False,
        title=blank.title,
        subtitle=blank.subtitle,
        known_by=blank.known_by,
        letter=blank.letter,
    )
