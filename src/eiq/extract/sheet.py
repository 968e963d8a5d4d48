"""Everything found on one upright page, before any layout is applied."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from eiq.extract.geometry import Box, around
from eiq.extract.ink.darkness import Pixels
from eiq.extract.readings import PageBox
from eiq.extract.recognition.decoding import Frames


@dataclass(frozen=True, eq=False)
class Word:
    """A word of print."""

    text: str
    box: Box
    edges: tuple[float, ...]
    """Where each character starts, and where the last one ends."""
    frames: Frames | None = None
    """None for a PDF's own text, which is exact."""
    cuts: tuple[int, ...] = ()
    """The frame at each edge."""

    def part(self, start: int, end: int) -> "Word":
        box = self.box._replace(left=self.edges[start], right=self.edges[end])
        word = Word(self.text[start:end], box, self.edges[start : end + 1])
        if self.frames is None:
            return word
        cuts = tuple(cut - self.cuts[start] for cut in self.cuts[start : end + 1])
        return replace(word, frames=self.frames[self.cuts[start] : self.cuts[end]], cuts=cuts)

    @property
    def sureness(self) -> float:
        return 1.0 if self.frames is None or not len(self.frames) else float(self.frames.max(1).min())


@dataclass(frozen=True, eq=False)
class Line:
    """Words at one height, from left to right, across the whole page."""

    words: list[Word]

    @cached_property
    def box(self) -> Box:
        return around(word.box for word in self.words)


@dataclass(frozen=True, eq=False)
class Mark:
    """Something that the filer added: pen on the sheet, or text typed over it."""

    box: Box
    layer: Literal["writing", "strike", "ring", "typed"]
    mask: Pixels | None = None
    """Its own pixels within the box."""
    word: Word | None = None
    """For typed text."""

    @property
    def area(self) -> int:
        return int(self.box.width * self.box.height / 3 if self.mask is None else np.count_nonzero(self.mask))


@dataclass
class Sheet:
    lines: list[Line]
    text_height: float
    rules: list[Box]
    ink: Pixels
    """How dark each pixel is, whatever made it so."""
    print_ink: Pixels
    loose_ink: Pixels
    """Where there is ink of no layer: specks, and sometimes a decimal point."""
    strikes: Pixels
    marks: list[Mark] = field(default_factory=list)
    hand_height: float = 26
    notes: list[Word] = field(default_factory=list)
    """A PDF editor's comments, which do not show on the page."""
    rotation: float = 0
    colour: Pixels | None = None
    """How colourful each pixel is, on a colour scan."""

    def on_page(self, box: Box) -> PageBox:
        height, width = self.ink.shape
        left, top, right, bottom = (
            round(min(1.0, max(0.0, edge / size)), 4) for edge, size in zip(box, (width, height) * 2, strict=True)
        )
        return left, top, right, bottom
