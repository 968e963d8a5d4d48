"""What extraction hands on: plain data about one page, with every reading's alternatives."""

import re
from decimal import Decimal
from typing import Literal

from pydantic import BaseModel, Field

PageBox = tuple[float, float, float, float]
"""Left, top, right and bottom, as shares of the upright page's width and height."""

PageWord = tuple[str, PageBox]

PenDoubt = Literal[
    "two-values",
    "which-field",
    "partly-struck",
    "pen-over-print",
    "scribble",
    "circled",
    "faint-point",
    "unclear-mark",
    "not-found",
    "none-chosen",
    "unexplained-ink",
    "blank-not-seen",
    "hidden",
    "odd-places",
    "stamped-over",
]
SignCode = Literal[
    "not-applicable",
    "see-attached",
    "remark",
    "same-as-what",
    "ditto",
    "wavy-line",
    "row-struck",
    "crossed-out",
    "between-places",
]


class Candidate(BaseModel):
    value: str
    probability: float


class Reading(BaseModel):
    text: str
    """As it was seen, whether or not that is a value of the field's kind."""
    candidates: list[Candidate]
    """Values of the field's kind, likeliest first. The probability that they lack is for "none of these"."""
    box: PageBox
    exact: bool = False
    """It comes from a PDF's text, not from pixels."""
    shapes: str = ""
    """How each of its written figures looks. See `recognition.shapes`."""

    @property
    def best(self) -> str:
        return self.candidates[0].value if self.candidates else self.text

    @property
    def confidence(self) -> float:
        return self.candidates[0].probability if self.candidates else 0.0

    @property
    def choices(self) -> list[tuple[str, float]]:
        return [(candidate.value, candidate.probability) for candidate in self.candidates]


class Sign(BaseModel):
    """A mark that is no value and needs a person. Every field that it touches has the same one."""

    code: SignCode
    box: PageBox


class Cell(BaseModel):
    """One field as it stands on paper."""

    name: str
    kind: str
    box: PageBox
    codes: str | None = None
    print_is: Literal["value", "nothing", "last_year"] = "value"
    at_most: Decimal | None = None
    printed: Reading | None = None
    written: Reading | None = None
    struck: bool = False
    obscured: bool = False
    """Pen runs into the print."""
    dash: bool = False
    false_start: bool = False
    doubts: list[PenDoubt] = []
    sign: Sign | None = None
    may_mean: list[str] = []
    """What the field would hold if its sign were taken the likely way, or its pairing the other way."""
    placed: float = 1
    """The chance that it was given the right print and marks, and all of them."""


class Group(BaseModel):
    """The fields of one record: a section's labelled fields, or a table's row."""

    section: str
    record: str
    identified_by: tuple[str, ...]
    keys: dict[str, Cell]
    """Whichever of fin, epn, cin, item, name and cas were read."""
    cells: list[Cell]
    item: str = ""
    """Where the layout fixes it."""
    added: bool = False
    replaced: bool = False
    """A struck row that rows written beside it replace."""


class Stray(BaseModel):
    """A mark that fits no field."""

    text: str
    box: PageBox


class PageEnd(BaseModel):
    """Where a page left off, for a section or table that runs on to the next without saying so."""

    section: str = ""
    table: int | None = None
    headings: list[tuple[int, float, float]] = []
    """Each heading's column in the layout, and its left and right edge in pixels from the margin."""
    landmarks: dict[str, float] = {}
    """How far from that margin the wordings stand that every page has."""
    keys: dict[str, Cell] = {}
    """The FIN, EPN and CIN in force."""


class PageReading(BaseModel):
    kind: Literal["form", "blank", "attachment", "unreadable"]
    form: str = ""
    sections: list[str] = []
    header: dict[str, Cell] = {}
    """Whichever of rn, year and page were read."""
    groups: list[Group] = []
    strays: list[Stray] = []
    stamps: list[str] = []
    """Words written or stamped on the page that say how to take all of it: UPDATE, CONFIDENTIAL and the like."""
    mentions: list[str] = []
    """The RNs that an attachment prints."""
    problems: list[str] = []
    """Why a person must see the whole page."""
    rotation: float = 0
    """Degrees anticlockwise that made the scan upright."""
    end: PageEnd = PageEnd()
    wants_page_before: bool = False
    """It was read without the page before it, and may read better with it."""
    is_settled: bool = True
    """Nothing in its pairing is in doubt, so the rest of its packet and last year's values could add nothing."""
    offsets: dict[str, tuple[float, float]] = {}
    """Where print, blanks and writing clearly lie from their labels and headings, for the packet's other pages."""
    models: str = ""
    """Names the networks that saw it, and so the curves that give its confidence. The first release's have no name."""
    words: list[PageWord] = Field(default=[], exclude=True)
    """All its print, for a searchable PDF. It is stored apart, since reconciling has no use for it."""

    @property
    def number(self) -> int | None:
        """The page number that is printed on it."""
        printed = self.header["page"].printed if "page" in self.header else None
        return page_number(printed) if printed else None


def page_number(reading: Reading) -> int | None:
    digits = re.match(r"\d{1,5}", reading.best)
    return int(digits[0]) if digits and reading.confidence > 0.8 else None
