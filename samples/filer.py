"""The person with the pen: strikes, writes, scribbles out, circles and highlights."""

import numpy as np

from eiq.extract.geometry import Box
from samples.alphabet import Points, curve, polyline
from samples.hands import Hand
from samples.paper import Drawn, Page, Spot

STRIKES = ("line", "line", "line", "double", "slash", "wave", "zigzag", "cross")
_STEP = 0.15


class Filer:
    def __init__(self, rng: np.random.Generator, hand: Hand) -> None:
        self.rng = rng
        self.hand = hand
        self.height = rng.uniform(6, 11.5)
        self.lift = rng.uniform(-0.3, 3)
        self.strikes = [STRIKES[index] for index in rng.integers(0, len(STRIKES), 2)]
        self.highlighting = rng.choice([0, 0, 0.12])
        self.circling = rng.choice([0, 0.5])
        self.at: Spot | None = None
        """What the marks that are being made are about."""

    def mark_up(self, page: Page) -> None:
        for spot in page.spots:
            self.at = spot
            self.mark(page, spot)
        self.at = None

    def mark(self, page: Page, spot: Spot) -> None:
        mark = spot.entry.mark
        if spot.printed and mark in ("struck", "rewritten", "crossed", "replaced"):
            self.strike(page, spot.printed)
        if mark == "dash":
            self.dash(page, spot.room)
        elif mark == "signature" and spot.entry.written:
            self.sign(page, spot.entry.written, spot.room)
        elif spot.entry.written:
            self.answer(page, spot)

    def answer(self, page: Page, spot: Spot) -> None:
        room, text = spot.room, spot.entry.written
        if spot.entry.mark == "rewritten":
            false_start = "".join(map(str, self.rng.integers(0, 10, self.rng.integers(1, 4))))
            box = self.write(page, false_start, room._replace(right=room.left + 0.3 * room.width), "strike")
            self.scribble(page, box)
            room = room._replace(left=box.right + self.rng.uniform(2, 5))
        box = self.write(page, text, room)
        if not spot.has_blank and spot.printed and self.rng.random() < self.circling:
            self.circle(page, box)
        elif self.rng.random() < self.highlighting:
            page.highlights.append(box.grown(self.rng.uniform(1, 8), self.rng.uniform(0, 2)))

    def write(self, page: Page, text: str, room: Box, layer: str = "writing", scale: float = 1) -> Box:
        points = self.hand.write(text, self.rng) * self.height * scale * self.rng.uniform(0.9, 1.1)
        squeeze = min(1.0, max(room.width, 6) / max(float(points[:, 0].max()), 1))
        points *= (squeeze, min(1, squeeze * 1.45))
        slack = max(0.0, room.width - float(points[:, 0].max()))
        points += (room.left + self.rng.uniform(0, min(slack, 9)), room.bottom - self.lift + self.rng.normal(0, 0.6))
        return self.put(page, layer, points, text)

    def put(self, page: Page, layer: str, points: Points, text: str = "") -> Box:
        box = Box(*map(float, points.min(0)), *map(float, points.max(0)))
        page.pen.append((layer, points))
        page.drawn.append(Drawn(layer, box, text, self.at))
        return box

    def sign(self, page: Page, name: str, room: Box) -> None:
        box = self.write(page, name, room, scale=1.3)
        count = 2 * len(name)
        self.draw(page, "writing", np.linspace(box.left, box.right, count), self.rng.uniform(box.y, box.bottom, count))

    def strike(self, page: Page, box: Box) -> None:
        rng, how = self.rng, self.strikes[self.rng.integers(2)]
        left, right = box.left - rng.uniform(-0.5, 3), box.right + rng.uniform(-0.5, 3)
        if how in ("line", "double"):
            for offset in (0,) if how == "line" else (-0.2, 0.2):
                y = box.y + box.height * (offset + rng.normal(0, 0.1) + rng.normal(0, 0.09, 4))
                self.draw(page, "strike", np.linspace(left, right, 4), y)
        elif how in ("slash", "cross"):
            for rise in (1,) if how == "slash" else (1, -1):
                reach = rise * box.height * rng.uniform(0.3, 0.75)
                self.draw(page, "strike", np.array([left, right]), box.y + np.array([reach, -reach]))
        else:
            count = max(4, int(box.width / rng.uniform(1.8, 5)))
            y = box.y + box.height * rng.uniform(0.2, 0.55) * (-1) ** np.arange(count) + rng.normal(0, 0.4, count)
            self.draw(page, "strike", np.linspace(left, right, count), y, smooth=how == "wave")

    def scribble(self, page: Page, box: Box) -> None:
        rng = self.rng
        for _ in range(rng.integers(1, 3)):
            count = int(rng.integers(4, 10))
            sweep, swing = np.linspace(0.1, 0.9, count), np.arange(count) % 2
            across, down = (sweep, swing) if rng.random() < 0.4 else (swing, sweep)
            x = box.left - 1 + (box.width + 2) * across + rng.normal(0, 0.5, count)
            y = box.top + box.height * down + rng.normal(0, 0.6, count)
            self.draw(page, "strike", x, y, smooth=rng.random() < 0.5)

    def dash(self, page: Page, room: Box) -> None:
        left = room.left + self.rng.uniform(0.05, 0.3) * room.width
        x = np.linspace(left, left + np.clip(self.rng.uniform(0.2, 0.65) * room.width, 8, 45), 3)
        self.draw(page, "strike", x, room.bottom - self.rng.uniform(2.5, 6.5) + self.rng.normal(0, 0.45, 3))

    def circle(self, page: Page, box: Box) -> None:
        angles = self.rng.uniform(0, 6) + np.linspace(0, self.rng.uniform(6, 7), 12)
        swell = 1 + self.rng.normal(0, 0.03, 12)
        x = box.x + (0.56 * box.width + 3) * np.cos(angles) * swell
        self.draw(page, "ring", x, box.y + (0.62 * box.height + 2.5) * np.sin(angles) * swell)

    def draw(self, page: Page, layer: str, x: np.ndarray, y: np.ndarray, smooth: bool = True) -> None:
        points: Points = np.stack([x, y], 1).astype(np.float32)
        self.put(page, layer, (curve if smooth else polyline)(points, _STEP))
