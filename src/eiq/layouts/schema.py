"""What a layout file may say. One file describes one section of a form; docs/layouts.md explains each setting."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from eiq.layouts.kinds import KINDS

CodeTableName = Literal[
    "contaminants",
    "abatement",
    "methods",
    "facility_statuses",
    "site_statuses",
    "im_schedules",
    "owner_operator",
    "groups",
    "facility_profiles",
    "point_profiles",
    "units",
    "sources",
    "characteristics",
    "characteristic_values",
    "tank_colors",
    "tank_seals",
    "counties",
    "states",
    "scc",
]
Identifier = Literal["fin", "epn", "cin"]


def _known_kind(name: str) -> str:
    if name not in KINDS:
        raise ValueError(f"no kind is called {name!r}; the kinds are {', '.join(KINDS)}")
    return name


def _findable(text: str) -> str:
    if not any(character.isalnum() for character in text):
        raise ValueError(f"{text!r} has no letter or digit to find it by")
    return text


def one_or_several(given: object) -> object:
    return [given] if isinstance(given, str) else given


Name = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_-]*$")]
Wording = Annotated[str, AfterValidator(_findable)]
Wordings = Annotated[tuple[Wording, ...], BeforeValidator(one_or_several)]
"""One wording, or a list of those that different years' forms use."""


class Strict(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Value(Strict):
    """What a labelled field or a table's column holds. With neither `field` nor `key`, it is passed over."""

    field: Name | None = None
    key: Literal["rn", "year", "page", "fin", "epn", "cin", "item", "name", "cas"] | None = None
    kind: Annotated[str, AfterValidator(_known_kind)] = "text"
    codes: CodeTableName | None = None
    printed: Literal["value", "nothing", "last_year"] = "value"
    print_ends_at: str = Field("", max_length=1)
    at_most: Decimal | None = None
    optional: bool = False

    @model_validator(mode="after")
    def _field_or_key(self) -> Self:
        if self.field and self.key:
            raise ValueError("give either field or key, not both")
        return self


class Labelled(Value):
    label: Wordings = Field(min_length=1)
    at: Literal["right", "above", "below", "left", "star"] = "right"
    record: Name | None = None
    identified_by: tuple[Identifier, ...] | None = None
    item: str | None = None

    @model_validator(mode="after")
    def _place_suits_kind(self) -> Self:
        if (self.at == "left") != (self.kind == "tick") and self.at != "right":
            raise ValueError("a tick is at the left or right of its label, and only a tick can be at the left")
        if self.key in ("item", "name", "cas"):
            raise ValueError(f"key {self.key} belongs in a table's column")
        return self


class Column(Value):
    heading: Wordings = Field(min_length=1)
    needed_in_added_rows: bool = False


class Table(Strict):
    columns: tuple[Column, ...] = Field(min_length=2)
    record: Name | None = None
    rows: dict[str, Wordings] = {}
    """Where the form fixes its rows: each one's item, and how it is printed."""
    added_rows: Literal["no", "add", "replace"] = "no"

    @model_validator(mode="before")
    @classmethod
    def _rows_as_listed(cls, given: object) -> object:
        if isinstance(given, dict) and isinstance(given.get("rows"), list):
            return given | {"rows": {str(row): str(row) for row in given["rows"]}}
        return given

    @model_validator(mode="after")
    def _one_column_names_the_row(self) -> Self:
        if sum(column.key == "item" for column in self.columns) != 1:
            raise ValueError("one column, and no other, must have key: item")
        return self


class Note(Strict):
    """A word that the filer may write anywhere on the page, perhaps with a value after it."""

    says: Wording
    field: Name
    followed_by: Value | None = None


class Section(Strict):
    form: Name
    section: Name
    record: Name
    identified_by: tuple[Identifier, ...] = ()
    item: str = ""
    title: Wordings = ()
    heading: Wordings = ()
    every_page: bool = False
    starts_at: Wordings = ()
    wording: Wordings = ()
    fields: tuple[Labelled, ...] = ()
    tables: tuple[Table, ...] = ()
    notes: tuple[Note, ...] = ()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.fields and not self.tables:
            raise ValueError("a section needs fields or tables")
        names = [(field.record, field.item, field.field) for field in self.fields if field.field]
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"field {twice[0][2]} is given twice")
        if unknown := set(self.starts_at) - {label for field in self.fields for label in field.label}:
            raise ValueError(f"starts_at names {sorted(unknown)[0]!r}, which is no field's label")
        return self
