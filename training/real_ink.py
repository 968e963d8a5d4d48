"""Real handwriting and real strikes, to lay over generated print."""

import random
from functools import cache, cached_property

import cv2
import numpy as np

from eiq.extract.geometry import DPI, Box, Pixels
from eiq.extract.ink.blobs import tight_box
from eiq.extract.ink.sorting.layers import LAYERS
from samples.habits import HurriedFiler
from samples.paper import Drawn, Page
from training.sources import Sources

_INKED = 60


def without_ruling(cell: Pixels) -> Pixels:
    """What is written in a table's cell, less the cell's borders and what reaches in from its neighbours."""
    _, own, _ = _taken_apart(cell)
    return tight(cv2.subtract(cell, int(np.median(cell)) + 4) * cv2.dilate(own, np.ones((3, 3))))


def _taken_apart(cell: Pixels) -> tuple[Pixels, Pixels, Pixels]:
    """Masks of a cell's borders, of its own ink, and of all ink that is no border."""
    height, width = cell.shape
    cell = cv2.subtract(cell, int(np.median(cell)) + 4)
    inked = (cell > 0.3 * np.percentile(cell[height // 4 : -height // 4, width // 6 : -width // 6], 99)).view(np.uint8)
    level = cv2.morphologyEx(cv2.dilate(inked, np.ones((2, 1))), cv2.MORPH_OPEN, np.ones((1, int(0.5 * width))))
    upright = cv2.morphologyEx(cv2.dilate(inked, np.ones((1, 2))), cv2.MORPH_OPEN, np.ones((int(0.75 * height), 1)))
    level[int(0.25 * height) : int(0.72 * height)] = upright[:, 14 : width - 14] = 0
    free = inked & (1 - cv2.dilate(level | upright, np.ones((3, 3))))
    _, labels, stats, middles = cv2.connectedComponentsWithStats(free)
    x, y = middles.T
    own = (abs(y / height - 0.53) < 0.33) & (x > 6) & (x < width - 6) & (stats[:, 4] > 4)
    own[0] = False
    return (level | upright) & inked, own[labels].view(np.uint8), free


def tight(ink: Pixels) -> Pixels:
    left, top, width, height = cv2.boundingRect((ink > 0.25 * ink.max()).view(np.uint8))
    return np.pad(ink[top : top + height, left : left + width], 1)


@cache
def real_ink(sources: Sources) -> "RealInk":
    return RealInk(sources)


class RealInk:
    def __init__(self, sources: Sources) -> None:
        self._sources = sources

    @cached_property
    def numbers(self) -> list[tuple[Pixels, str]]:
        cells = ((without_ruling(cell), text) for cell, text in self._sources.real("plant-cells"))
        return [(ink, text) for ink, text in cells if ink.shape[0] > 14 and ink.shape[1] > 5 * len(text)]

    @cached_property
    def cells(self) -> list[tuple[Pixels, Pixels, str]]:
        """Each written cell's own ink, all its ink, and what it says."""
        found = []
        for cell, text in self._sources.real("plant-cells"):
            own, whole = _taken_apart(cell)[1], cv2.subtract(cell, int(np.median(cell)) + 4)
            if (box := tight_box(own)).height > 12 and box.width > 5 * len(text):
                found.append((whole * cv2.dilate(own, np.ones((3, 3))), whole, text))
        return found

    @cached_property
    def strings(self) -> list[tuple[Pixels, str]]:
        named = ("copiste-numbers", "copiste-words", "dhsd-words")
        return [(tight(ink), text) for name in named for ink, text in self._sources.real(name) if ink.max() > _INKED]

    @cached_property
    def figures(self) -> list[tuple[Pixels, str]]:
        return [(ink, text) for ink, text in self.strings if text[0].isdigit()]

    @cached_property
    def blots(self) -> list[Pixels]:
        """Print that is struck out with nothing written beside it."""
        struck = (without_ruling(cell) for cell, state in self._sources.real("plant-strikes") if state == "struck")
        return [ink for ink in struck if ink.shape[0] > 14 and ink.shape[1] < 32 and (ink > _INKED).mean() > 0.4]

    def ruled_tile(self, shape: tuple[int, int], picker: random.Random) -> Pixels:
        """Real cells side by side, borders and all, as darkness, colourfulness and a bit for each layer."""
        tile, top = np.zeros((3, shape[0] + 90, shape[1] + 200), np.uint16), 0
        printed = [cell for cell, state in self._sources.real("plant-strikes") if state == "clean"]
        while top < shape[0]:
            left, height = 0, picker.randint(44, 64)
            while left < shape[1]:
                is_print = picker.random() < 0.3
                cell = picker.choice(printed) if is_print else picker.choice(self._sources.real("plant-cells"))[0]
                cell = cell if is_print else cv2.resize(cell, (cell.shape[1] * height // len(cell), height))
                ruling, own, free = _taken_apart(cell)
                x, y, across, down = cv2.boundingRect(own)
                box = Box(x, y, x + across, y + down)
                if box.height < 12 or (is_print and (box.height > 27 or free.sum() > 1.15 * own.sum())):
                    continue
                band = np.zeros_like(own)
                band[
                    (
                        box.grown(0, -0.24 * box.height)
                        if is_print
                        else box.grown(-min(0.2 * box.height, 0.3 * box.width), -0.33 * box.height)
                    ).slices
                ] = 1
                masks = (
                    {"rule": ruling, "print": own, "phrase": band}
                    if is_print
                    else {"rule": ruling, "writing": free, "entry": band}
                )
                area = tile[:, top : top + len(cell), left : left + cell.shape[1]]
                area[0], area[2] = (
                    cv2.subtract(cell, int(np.median(cell))),
                    sum(mask.astype(np.uint16) << LAYERS.index(name) for name, mask in masks.items()),
                )
                left += cell.shape[1]
            top += max(height, 52)
        return tile[:, : shape[0], : shape[1]]

    def filer_class(self) -> type[HurriedFiler]:
        """The words are not those that the truth says, which the separator does not mind."""
        real = self

        class RealFiler(HurriedFiler):
            def write(self, page: Page, text: str, room: Box, layer: str = "writing", scale: float = 1) -> Box:
                picker = random.Random(self.rng.random())
                pool = real.numbers if text[0].isdigit() and picker.random() < 0.8 else real.strings
                ink, _ = min(picker.sample(pool, 6), key=lambda each: abs(len(each[1]) - len(text)))
                height = self.height * scale * picker.uniform(1, 1.35)
                width = min(height * ink.shape[1] / ink.shape[0], max(room.width, 8) * self.squeeze)
                left, bottom = room.left + self.indent * max(0, room.width - width), room.bottom + 1.5 - self.lift
                box = Box(left, bottom - height, left + width, bottom)
                page.pasted.append((layer, box, _full_strength(ink, height * DPI / 72)))
                page.drawn.append(Drawn(layer, box, text, self.at))
                return box

            def strike(self, page: Page, box: Box) -> None:
                if box.width > 2 * box.height:
                    return super().strike(page, box)
                blot = real.blots[self.rng.integers(len(real.blots))]
                page.pasted.append(("strike", box.grown(1.5, 1.5), _full_strength(blot, len(blot))))
                return None

        return RealFiler


def _full_strength(ink: Pixels, height: float) -> Pixels:
    shrink = min(1.0, 1.3 * height / len(ink))
    ink = cv2.resize(
        ink, (max(2, round(ink.shape[1] * shrink)), round(len(ink) * shrink)), interpolation=cv2.INTER_AREA
    )
    return cv2.convertScaleAbs(ink, alpha=255 / max(float(np.percentile(ink, 99)), 30))
