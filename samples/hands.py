"""A person's handwriting: text in, the path of the pen tip out."""

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from samples import alphabet
from samples.alphabet import Points

Letterforms = Callable[[str, np.random.Generator], Points | None]
"""Gives one character as points (a capital is 1 high, y up), or None where it has no such character."""


def own_letterforms(rng: np.random.Generator) -> Letterforms:
    """A writer made from our own alphabet, who keeps to one way of forming each character."""
    habits = rng.integers(0, 840, 128)
    wobble = rng.uniform(0.02, 0.055)

    def form(character: str, rng: np.random.Generator) -> Points:
        return np.concatenate(alphabet.strokes(character, int(habits[ord(character) % 128]), rng, wobble))

    return form


@dataclass(frozen=True)
class Hand:
    letterforms: Letterforms
    fallback: Letterforms
    slant: float
    width: float
    spacing: float
    unsteadiness: float
    point_height: float
    point_room: float

    @classmethod
    def random(cls, rng: np.random.Generator, letterforms: Letterforms | None = None) -> "Hand":
        own = own_letterforms(rng)
        return cls(
            letterforms=letterforms or own,
            fallback=own,
            slant=float(np.clip(rng.normal(0.1, 0.18), -0.3, 0.5)) if rng.random() < 0.65 else rng.normal(0, 0.04),
            width=rng.uniform(0.7, 1.25),
            spacing=rng.uniform(0.04, 0.42),
            unsteadiness=rng.uniform(0.15, 1.2),
            point_height=rng.uniform(0.15, 0.5) if rng.random() < 0.15 else rng.uniform(-0.03, 0.12),
            point_room=rng.uniform(0.02, 0.25),
        )

    @classmethod
    def neat(cls) -> "Hand":
        """A careful writer, for pages where the test is of something other than the handwriting."""

        def form(character: str, rng: np.random.Generator) -> Points:
            return np.concatenate(alphabet.strokes(character, 0, rng, 0.02))

        return cls(form, form, slant=0.1, width=1, spacing=0.25, unsteadiness=0.5, point_height=0.03, point_room=0.12)

    def write(self, text: str, rng: np.random.Generator) -> Points:
        """The text from x=0 along the baseline y=0, a capital being 1 high, with y down."""
        x, drift, parts = 0.0, 0.0, []
        for character in text:
            if character == " ":
                x += rng.uniform(0.4, 0.8)
                continue
            small = character in ".,"
            room = self.point_room if small else 0
            points = self.point(rng) if character == "." else self.glyph(character, rng)
            drift = 0.7 * drift + rng.normal(0, 0.035 * self.unsteadiness)
            if not small and np.ptp(points[:, 0]) < 0.25:
                room = max(0, 0.24 - self.spacing)  # a bare stroke that touches its neighbour is lost in it
            points = points + np.array([x + room - points[:, 0].min(), drift], np.float32)
            x = float(points[:, 0].max()) + self.spacing + rng.normal(0, 0.05 * self.unsteadiness) + 0.8 * room
            parts.append(points)
        line = np.concatenate(parts)
        line[:, 0] += self.slant * line[:, 1]
        line[:, 1] = -line[:, 1] + line[:, 0] * rng.normal(0, 0.012 * self.unsteadiness)
        line[:, 0] -= line[:, 0].min()
        return line

    def point(self, rng: np.random.Generator) -> Points:
        reach = rng.normal(0, 0.035, 2)
        return (np.linspace(0, 1, 8)[:, None] * reach + (0, self.point_height + rng.normal(0, 0.04))).astype(np.float32)

    def glyph(self, character: str, rng: np.random.Generator) -> Points:
        points = self.letterforms(character, rng)
        if points is None:
            points = self.fallback(character, rng)
        assert points is not None
        shake = rng.normal(0, self.unsteadiness, 6)
        shape = np.array(
            [[self.width * (1 + 0.09 * shake[0]), 0.05 * shake[1]], [0.07 * shake[2], 1 + 0.08 * shake[3]]]
        )
        bent = points @ shape
        bent += 0.028 * shake[4:] * np.sin(bent[:, ::-1] * rng.uniform(3, 7) + rng.uniform(0, 6))
        return bent.astype(np.float32)


def inked(points: Points, pen_width: float, shape: tuple[int, int]) -> NDArray[np.uint8]:
    """How much of each pixel a pen of this width covers along the points; all in pixels."""
    height, width = shape
    fine = np.zeros((2 * height, 2 * width), np.uint8)
    x, y = np.rint(2 * points).astype(np.int32).T
    inside = (x >= 0) & (y >= 0) & (x < 2 * width) & (y < 2 * height)
    fine[y[inside], x[inside]] = 255
    tip = max(2, round(2 * pen_width))
    stroke = cv2.dilate(fine, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (tip, tip)))
    return np.asarray(cv2.resize(stroke, (width, height), interpolation=cv2.INTER_AREA), np.uint8)
