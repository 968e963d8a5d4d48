"""A sheet of paper as a list of things drawn on it. Lengths are in points, with y down."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eiq.extract.geometry import Box
from samples.alphabet import Points
from samples.site import Entry
from samples.typefaces import BUNDLED, Typeface


@dataclass(frozen=True)
class Style:
    """How one printer and one year's report program lay an EIQ out."""

    typeface: Typeface
    size: float = 8.5
    landscape: bool = True
    margin: float = 36
    blanks: str = "beside"  # or below, or none
    ruling: str = "heading"  # or grid, rows, none
    headings: str = "boxed"  # or plain, underlined, shaded
    centred_headings: bool = True
    bold_labels: bool = True
    align: str = "left"  # of a table's column headings; or centre
    leading: float = 2.4
    gap: float = 14
    rule_width: float = 0.6
    page_breaks: float = 0.0
    """The chance that a section starts a new page although there is room."""
    continued_tables: str = "headed"  # or columns (no section heading), or bare (rows only)
    account_heading_everywhere: bool = False

    @classmethod
    def random(cls, rng: random.Random, typefaces: Sequence[Typeface] = BUNDLED) -> "Style":
        typeface = rng.choice(typefaces)
        landscape = rng.random() < 0.6
        blanks = rng.choice(["beside", "beside", "below", "below", "none"] if landscape else ["below"])
        # The widest table has to fit across the page.
        widest = (9.8 if landscape else 8.6) * min(1.1, (0.58 / typeface.width("0N", 0.5)) ** 0.6)
        return cls(
            typeface=typeface,
            size=round(rng.uniform(7, max(7.2, widest)), 1),
            landscape=landscape,
            margin=rng.uniform(26, 44),
            blanks=blanks,
            ruling=rng.choice(["grid", "rows", "heading", "none"]),
            headings=rng.choice(["boxed", "plain", "underlined", "shaded"]),
            centred_headings=rng.random() < 0.5,
            bold_labels=rng.random() < 0.6,
            align=rng.choice(["left", "left", "centre"]),
            leading=rng.uniform(2.0, 2.9),
            gap=rng.uniform(7, 22),
            rule_width=rng.uniform(0.35, 1.0),
            page_breaks=rng.choice([0, 0.3, 1]),
            continued_tables=rng.choice(["headed", "columns", "bare"]),
            account_heading_everywhere=rng.random() < 0.25,
        )

    @property
    def page_size(self) -> tuple[float, float]:
        return (792, 612) if self.landscape else (612, 792)


@dataclass(frozen=True)
class Text:
    x: float
    baseline: float
    text: str
    size: float
    bold: bool = False
    typeface: Typeface | None = None
    """If not the page's: a typewriter's."""
    raised: bool = False
    """It is the number of a note."""


class Anchor(NamedTuple):
    """The print that says what a value is."""

    label: Box | None = None
    """In a table, its column's heading."""
    unit: Box | None = None
    row: float | None = None
    """In a table, the middle of its row's name."""


NO_ANCHOR = Anchor()


@dataclass(frozen=True, eq=False)
class Spot:
    """Where an entry is printed, and the room that the filer has for a new value."""

    entry: Entry
    printed: Box | None
    room: Box
    """Its bottom edge is the line to write on."""
    has_blank: bool = True
    anchor: Anchor = NO_ANCHOR


class Drawn(NamedTuple):
    """The truth about one thing that a person added."""

    layer: str
    box: Box
    text: str
    spot: Spot | None
    """None for what says nothing about any one value: initials, a unit, a clerk's note."""


class Dotted(NamedTuple):
    line: Box
    period: float
    share: float
    """Of each period, how much is inked."""


class Stamp(NamedTuple):
    lines: tuple[str, ...]
    x: float
    y: float
    degrees: float
    size: float
    framed: bool


class Note(NamedTuple):
    """A sticky note, which hides what is under it."""

    box: Box
    pen: list[tuple[str, Points]]


@dataclass
class Page:
    size: tuple[float, float]
    typeface: Typeface
    texts: list[Text] = field(default_factory=list)
    rules: list[Box] = field(default_factory=list)
    dotted: list[Dotted] = field(default_factory=list)
    shades: list[Box] = field(default_factory=list)
    bars: list[Box] = field(default_factory=list)
    """Dark bands, whose print is white."""
    boxes: list[tuple[Box, bool]] = field(default_factory=list)
    """To be ticked, and whether each is round."""
    spots: list[Spot] = field(default_factory=list)
    pen: list[tuple[str, Points]] = field(default_factory=list)
    """Each stroke with its layer."""
    pasted: list[tuple[str, Box, NDArray[np.uint8]]] = field(default_factory=list)
    """Pictures of real ink, each with its layer."""
    drawn: list[Drawn] = field(default_factory=list)
    highlights: list[Box] = field(default_factory=list)
    stamps: list[Stamp] = field(default_factory=list)
    creases: list[tuple[Box, bool]] = field(default_factory=list)
    """Folds and a feeder's streaks, and whether each is patchy."""
    notes: list[Note] = field(default_factory=list)
