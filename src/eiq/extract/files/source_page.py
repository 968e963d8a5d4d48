"""What a file gives for one page. Every box is in pixels of `SourcePage.image`."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from eiq.extract.geometry import Box

Pixels = NDArray[np.uint8]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class DigitalWord:
    """Text taken from a PDF and not from pixels. Its box runs from cap height to the baseline."""

    text: str
    box: Box
    edges: tuple[float, ...]
    """The x position where each character starts, and where the last one ends."""

    @classmethod
    def spread(cls, text: str, box: Box) -> "DigitalWord":
        """For text whose characters have no known places of their own."""
        return cls(text, box, tuple(np.linspace(box.left, box.right, len(text) + 1).tolist()))


@dataclass(frozen=True)
class DigitalPage:
    """The form's own print on a born-digital page."""

    words: list[DigitalWord]
    rules: list[Box]


@dataclass(frozen=True, eq=False)
class Edits:
    """What the filer added in a PDF editor."""

    strikes: list[Box] = field(default_factory=list)
    typed: list[DigitalWord] = field(default_factory=list)
    """One entry a line of text."""
    notes: list[DigitalWord] = field(default_factory=list)
    """Comments that do not show on the page, each boxed at its anchor."""
    drawn: Mask | None = None


@dataclass(frozen=True, eq=False)
class SourcePage:
    image: Pixels
    """As a viewer shows it, at the working resolution: RGB if it has colour, else grey."""
    bare: Pixels
    """Without typed text, note icons and strike-outs; `image` itself when there are none."""
    digital: DigitalPage | None = None
    edits: Edits | None = None
    faults: tuple[str, ...] = ()
    """Why the picture may not be all that was sent. Each puts the page to review."""
