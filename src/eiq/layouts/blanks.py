"""What the layout of a blank form may say. Unlike a printout, it has no values until a filer enters them."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from eiq.layouts.schema import Identifier, Name, Strict, Value, Wordings, one_or_several


def _listed(given: object) -> object:
    return {str(each): str(each) for each in given} if isinstance(given, list) else given


Named = Annotated[dict[str, Wordings], BeforeValidator(_listed)]
"""What is recorded, and how it is printed. A list will do where the two are the same."""


class Target(Strict):
    """Where a value goes, if not where the rest of its part goes."""

    record: Name | None = None
    identified_by: tuple[Identifier, ...] | None = None
    item: str | None = None


class Entered(Target, Value):
    key: Literal["rn", "year", "account", "fin", "epn", "cin", "item", "name"] | None = None  # type: ignore[assignment]
    printed: Literal["nothing"] = "nothing"

    @model_validator(mode="before")
    @classmethod
    def _an_item_alone_is_a_characteristic(cls, given: object) -> object:
        if isinstance(given, dict) and given.get("item") and "field" not in given:
            return {"field": "value", "kind": "number_or_text"} | given
        return given

    @model_validator(mode="after")
    def _field_or_key(self) -> Self:
        """Here one entry may be both."""
        return self


class Question(Entered):
    """One blank, or one choice among printed options."""

    label: Wordings = ()
    unit: Annotated[tuple[str, ...], BeforeValidator(one_or_several)] = ()
    after: Wordings = ()
    options: Named = Field(default_factory=dict)
    describe: str = ""
    boxed: bool = False
    digits: int = Field(0, ge=0, le=9)
    several: bool = False
    required: bool = False

    @model_validator(mode="after")
    def _can_be_found(self) -> Self:
        if not (self.label or self.unit or self.options or self.describe):
            raise ValueError("give a label, a unit or options to find it by")
        if self.several and self.key != "cin":
            raise ValueError("only key: cin can be several")
        return self


class GridColumn(Entered):
    heading: Wordings = Field(min_length=1)
    as_above: bool = False
    comb: bool = False
    given: dict[Name, str] = Field(default_factory=dict)


class Grid(Target):
    columns: tuple[GridColumn, ...] = Field(min_length=1)
    rows: Named = Field(default_factory=dict)
    row_groups: Named = Field(default_factory=dict)
    side_by_side: int = Field(1, ge=1, le=4)
    copies: Name | None = None
    optional: bool = False

    @model_validator(mode="after")
    def _groups_need_rows(self) -> Self:
        if self.row_groups and not self.rows:
            raise ValueError("row_groups needs rows")
        return self


class Part(Strict):
    """Fields that fill one record. With a heading, they are looked for only from there to the next part's."""

    record: Name
    identified_by: tuple[Identifier, ...] = ()
    item: str = ""
    heading: Wordings = ()
    repeats: bool = False
    given: dict[Name, str] = Field(default_factory=dict)
    wording: Wordings = ()
    prose: Wordings = ()
    notes: Wordings = ()
    fields: tuple[Question, ...] = ()
    tables: tuple[Grid, ...] = ()


class Block(Part):
    """A part that several forms share."""

    block: Name
    known_by: Wordings = ()


class Blank(Strict):
    form: Name
    name: str = ""
    title: Wordings = ()
    subtitle: Wordings = ()
    known_by: Wordings = ()
    letter: bool = False
    parts: tuple[Part, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _can_be_told(self) -> Self:
        if not self.title and not self.known_by:
            raise ValueError("a form needs a title or known_by")
        return self
