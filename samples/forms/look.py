"""How one office's copy of a form is set out, and how it is filled in."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace

from samples.typefaces import BUNDLED, MONO, SANS, SERIF, Typeface

GEOMETRIES = ("grid", "captions", "open")


@dataclass(frozen=True)
class Look:
    typeface: Typeface = SERIF
    typed_in: Typeface = SANS
    size: float = 9
    typed_size: float = 9.5
    handwritten: bool = False
    hand_height: float = 8
    landscape: bool = True
    ruled: bool = True
    under: bool = False
    """Each entry that has a cell to itself stands under its label."""
    stacked: bool = False
    """The cells of a row stand one below another."""
    underlined: bool = True
    numbers: str = "raised"  # or none
    colons: bool = True
    bold_labels: bool = True
    headings: str = "shaded"  # or plain, black
    centred: bool = True
    box_first: bool = True
    box_size: float = 8
    tick: str = "cross"  # or tick, filled, letter
    combs: bool = True
    rule_width: float = 0.6

    @classmethod
    def random(
        cls, rng: random.Random, geometry: str, handwritten: bool, faces: Sequence[Typeface] = BUNDLED
    ) -> "Look":
        """`grid` is like TCEQ's own; `captions` is upright, with entries under labels; `open` has no frames."""
        size = rng.uniform(8, 9.5)
        look = cls(
            typeface=rng.choice([face for face in faces if face != MONO]),
            typed_in=rng.choice(faces),
            size=size,
            typed_size=size + rng.uniform(-0.3, 1.2),
            handwritten=handwritten,
            hand_height=rng.uniform(7, 10),
            underlined=rng.random() < 0.6,
            numbers=rng.choice(["raised", "raised", "none"]),
            colons=rng.random() < 0.85,
            bold_labels=rng.random() < 0.6,
            headings=rng.choice(["shaded", "shaded", "plain", "black"]),
            centred=rng.random() < 0.5,
            box_first=rng.random() < 0.8,
            box_size=rng.uniform(6.5, 10),
            tick=rng.choice(["cross", "tick"] if handwritten else ["cross", "tick", "filled", "letter"]),
            combs=rng.random() < 0.85,
            rule_width=rng.uniform(0.45, 1.1),
        )
        if geometry == "captions":
            return replace(look, landscape=False, under=True, underlined=False)
        if geometry == "open":
            return replace(look, landscape=False, ruled=False, stacked=rng.random() < 0.5, underlined=True)
        return look

    def smaller(self) -> "Look":
        """For a form that does not fit its page."""
        if self.size < 7.6 and (self.stacked or self.under):
            return replace(self, stacked=False, under=False)
        if self.size < 7 and self.landscape:
            return replace(self, landscape=False)
        shrunk = {name: 0.95 * getattr(self, name) for name in ("size", "typed_size", "hand_height", "box_size")}
        return replace(self, **shrunk)
