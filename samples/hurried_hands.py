"""Handwriting in a hurry: uneven, crowded or strung out, with characters tucked under and tied to each other."""

from dataclasses import dataclass, replace

import numpy as np

from samples.alphabet import Points, curve
from samples.hands import Hand, Letterforms

_SMALL = ".,-='"


@dataclass(frozen=True)
class HurriedHand:
    hand: Hand
    haste: float
    ties: float
    """The share of characters that the pen runs on from."""
    habits: dict[str, tuple[float, float]]
    """How large this person makes a character, and how far above the line."""

    @classmethod
    def random(cls, rng: np.random.Generator, letterforms: Letterforms | None = None) -> "HurriedHand":
        haste = rng.uniform(0.2, 1)
        hand = replace(
            Hand.random(rng, letterforms),
            slant=float(np.clip(rng.normal(0.17, 0.26), -0.4, 0.85)),
            width=float(np.clip(rng.lognormal(0, 0.25), 0.65, 1.8)),
            spacing=rng.choice(
                [rng.uniform(-0.04, 0.15), rng.uniform(0.05, 0.4), rng.uniform(0.3, 0.8)], p=(0.4, 0.45, 0.15)
            ),
            unsteadiness=rng.uniform(0.5, 1.5),
        )
        habits = {digit: (rng.lognormal(0, 0.11 * haste), rng.normal(0, 0.05 * haste)) for digit in "0123456789"}
        if rng.random() < 0.45:
            size = rng.uniform(0.5, 0.85)
            habits["0"] = size, (1 - size) * rng.random() ** 2
        for digit in "34579":
            if rng.random() < 0.22:
                tail = rng.uniform(0.1, 0.45)
                habits[digit] = 1 + tail, -tail * rng.uniform(0.5, 1)
        tall = rng.uniform(1, 1.55)
        habits |= dict.fromkeys("/()", (tall, (1 - tall) / 2))
        return cls(hand, haste, rng.choice([0, 0, 0.15, 0.5]), habits)

    def write(self, text: str, rng: np.random.Generator) -> Points:
        """As `Hand.write`."""
        x, drift, before = 0.0, 0.0, " "
        parts: list[Points] = []
        shrinking = rng.normal(0.06, 0.16) * self.haste
        for index, character in enumerate(text):
            if character == " ":
                x, before = x + rng.uniform(0.5, 0.9), character
                continue
            points = self._shape(character, rng) * (1 - shrinking * (index / len(text) - 0.5))
            drift = 0.7 * drift + rng.normal(0, 0.045 * self.hand.unsteadiness)
            points = points + np.array([x - points[:, 0].min(), drift])
            if parts and before != " ":
                points[:, 0] += self._gap(parts[-1], points, before + character, rng)
                if (before + character).isalnum() and rng.random() < self.ties * (2 if before in "05" else 1):
                    parts.insert(0, _tie(parts[-1], points, before, rng))
            parts.append(points)
            x, before = float(points[:, 0].max()), character
        line = np.concatenate(parts)
        line[:, 0] += self.hand.slant * line[:, 1]
        line[:, 1] = -line[:, 1] + line[:, 0] * rng.normal(0, 0.025 * self.haste)
        line[:, 0] -= line[:, 0].min()
        return line.astype(np.float32)

    def _shape(self, character: str, rng: np.random.Generator) -> Points:
        if character == ".":
            return self.hand.point(rng)
        if character == "-":
            length, height = rng.uniform(0.2, 0.95), rng.uniform(0.25, 0.65)
            return np.linspace((0, height), (length, height + length * rng.normal(0.04, 0.12)), 50)
        points = self.hand.glyph(character, rng)
        if character in _SMALL:
            return points
        size, lift = self.habits.get(character, (1, 0))
        size *= rng.lognormal(0, 0.07 * self.haste)
        turn = rng.normal(0, 0.07 * self.haste)
        points = points @ np.array([[size**0.6, turn], [-turn, size]]) + (0, lift)
        for _ in range(2):  # one part of the character is pulled out of true
            near = np.exp(-((points - points[rng.integers(len(points))]) ** 2).sum(1) / 0.12)
            points = points + near[:, None] * rng.normal(0, 0.065 * self.haste, 2)
        if rng.random() < 0.08:  # the pen skips
            drawn = ((points - points[rng.integers(len(points))]) ** 2).sum(1) > rng.uniform(0.05, 0.12) ** 2
            points = points[drawn] if drawn.sum() > 10 else points
        return points

    def _gap(self, left: Points, right: Points, pair: str, rng: np.random.Generator) -> float:
        gap = self.hand.spacing + rng.normal(0, 0.07 * self.haste) + (rng.random() < 0.05) * rng.uniform(0, 0.3)
        if any(character in _SMALL for character in pair):
            return max(gap, 0.02) + self.hand.point_room * rng.random()
        if min(np.ptp(left[:, 0]), np.ptp(right[:, 0])) < 0.3:
            return max(gap, 0.17)  # a bare stroke that touches its neighbour is lost in it
        return gap - (_room_to_tuck(left, right) * rng.random() if self.hand.spacing < 0.25 else 0)


def _room_to_tuck(left: Points, right: Points) -> float:
    """How far the right character can move under or over the left one before they meet."""
    left, right = left[::4], right[::4]
    level = np.abs(left[:, 1, None] - right[:, 1]) < 0.12
    return float(np.clip((right[:, 0] - left[:, 0, None])[level].min(initial=0.3), 0, 0.3))


def _tie(left: Points, right: Points, character: str, rng: np.random.Generator) -> Points:
    """The pen's track from where it leaves one character to where it starts the next."""
    upwards = 2 if character in "0578oOvwVW" else rng.choice([-1, 0])
    start = left[np.argmax(left[:, 0] + upwards * left[:, 1])]
    end = right[np.argmax(rng.uniform(0.5, 2) * right[:, 1] - right[:, 0])]
    return curve(np.array([start, (start + end) / 2 + (0, rng.normal(-0.04, 0.05)), end]))
