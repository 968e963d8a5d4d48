"""Turns a page into layers of ink, and those into what a scanner makes of them."""

from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from eiq.extract.geometry import Box
from samples.hands import inked
from samples.paper import Page
from samples.typefaces import font

Pixels = NDArray[Any]
PENS = {
    "black": (22, 22, 26),
    "blue": (28, 48, 150),
    "navy": (25, 30, 80),
    "red": (190, 32, 42),
    "green": (20, 110, 60),
    "purple": (100, 40, 140),
    "pencil": (105, 105, 110),
}
_HIGHLIGHTERS = ((250, 240, 90), (252, 238, 110), (255, 175, 205), (160, 240, 140), (255, 200, 110))
PEN_LAYERS = ("writing", "strike", "ring")


@dataclass(frozen=True)
class Scanner:
    """The pen and the machine."""

    dpi: int = 200
    mode: str = "colour"  # or grey, bitonal
    pen: str = "blue"
    pen_width: float = 0.95
    """In points."""
    toner: float = 0.92
    blur: float = 0.5
    """In pixels at 200 dpi."""
    noise: float = 2.5
    paper: float = 245
    threshold: float = 0.62
    most_skew: float = 1.0
    specks: float = 0.3
    """To the square inch."""
    holes: bool = True
    quality: int = 75

    @classmethod
    def random(cls, rng: np.random.Generator) -> "Scanner":
        mode = str(rng.choice(["colour", "grey", "bitonal"]))
        return cls(
            dpi=int(rng.choice([200, 200, 240, 300] if mode == "bitonal" else [150, 200, 200, 300])),
            mode=mode,
            pen=str(rng.choice(["black", "black", "blue", "navy"] if mode == "bitonal" else ["black", "blue", *PENS])),
            pen_width=rng.uniform(0.6, 1.5),
            toner=rng.uniform(0.75, 1),
            blur=rng.uniform(0.25, 0.8),
            noise=rng.uniform(1, 7),
            paper=rng.uniform(222, 255),
            threshold=rng.uniform(0.58, 0.76),
            most_skew=float(rng.choice([0.5, 2, 4])),
            specks=float(rng.choice([0, 0.4, 1.5])),
            holes=rng.random() < 0.6,
            quality=int(rng.integers(45, 90)),
        )


def layers(page: Page, scanner: Scanner, window: Box | None = None) -> dict[str, Pixels]:
    """How much of each pixel each kind of ink covers, from 0 to 255."""
    window = window or Box(0, 0, *page.size)
    scale = scanner.dpi / 72
    height, width = round(window.height * scale), round(window.width * scale)
    origin = np.array(window[:2], np.float32)

    def filled(boxes: list[Box]) -> Pixels:
        layer = np.zeros((height, width), np.uint8)
        for box in filter(window.touches, boxes):
            left, top, right, bottom = (np.reshape(box, (2, 2)) - origin).ravel() * scale
            rows, columns = Box(left, top, right, bottom).grown(1, 1).slices
            y, x = np.arange(height)[rows], np.arange(width)[columns]
            down = np.clip(np.minimum(y + 1, bottom) - np.maximum(y, top), 0, 1)
            across = np.clip(np.minimum(x + 1, right) - np.maximum(x, left), 0, 1)
            layer[rows, columns] = np.maximum(layer[rows, columns], 255 * np.outer(down, across))
        return layer

    # Print is drawn twice as fine, because hinting at the final size would square it to the pixel grid.
    fine = Image.new("L", (2 * width, 2 * height))
    draw = ImageDraw.Draw(fine)
    for text in page.texts:
        if window.top < text.baseline + 4 and text.baseline - 14 < window.bottom:
            at = (2 * (text.x - window.left) * scale, 2 * (text.baseline - window.top) * scale)
            draw.text(at, text.text, 255, font(page.typeface.file(text.bold), round(2 * text.size * scale, 1)), "ls")
    drawn = {"print": np.asarray(fine.reduce(2)), "rule": filled(page.rules)}
    drawn |= {"shade": filled(page.shades), "highlight": filled(page.highlights)}
    drawn |= {name: np.zeros((height, width), np.uint8) for name in PEN_LAYERS}
    for name, points in page.pen:
        pixels = (points - origin) * scale
        rows, columns = Box(*pixels.min(0), *pixels.max(0)).grown(8, 8).slices
        if (patch := drawn[name][rows, columns]).size:
            corner = np.array([columns.start, rows.start], np.float32)
            np.maximum(patch, inked(pixels - corner, scanner.pen_width * scale, patch.shape), out=patch)
    return drawn


def blotchy(shape: tuple[int, ...], grain: float, low: float, rng: np.random.Generator) -> Pixels:
    """Smooth random values from `low` to 1, which change about every `grain` pixels."""
    coarse = rng.uniform(low, 1, (int(shape[0] / grain) + 2, int(shape[1] / grain) + 2)).astype(np.float32)
    return cv2.resize(coarse, (shape[1], shape[0]))


def turned(image: Pixels, degrees: float, fill: float = 255) -> Pixels:
    height, width = image.shape[:2]
    matrix = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, 1)
    return cv2.warpAffine(image, matrix, (width, height), flags=cv2.INTER_CUBIC, borderValue=(fill,) * 3)


def scanned(drawn: dict[str, Pixels], scanner: Scanner, rng: np.random.Generator, skew: float) -> Pixels:
    """An RGB image if the scanner is set to colour, else a grey one."""
    image = _on_paper(drawn, scanner, rng)
    height, width = image.shape[:2]
    scale = scanner.dpi / 200
    if scanner.holes:
        for along in (0.11, 0.5, 0.89):
            x, y = (45 * scale, along * height) if height > width else (along * width, 42 * scale)
            cv2.circle(image, (int(x), int(y)), int(24 * scale), (35, 35, 35), -1, cv2.LINE_AA)
    for _ in range(rng.poisson(scanner.specks * height * width / scanner.dpi**2)):
        centre = (int(rng.integers(width)), int(rng.integers(height)))
        axes = (int(rng.uniform(0, 2.4) * scale), int(rng.uniform(0, 2.4) * scale))
        cv2.ellipse(image, centre, axes, rng.uniform(0, 180), 0, 360, (int(rng.integers(120)),) * 3, -1, cv2.LINE_AA)
    soft = cv2.GaussianBlur(turned(image, skew), (0, 0), scanner.blur * scale).astype(np.float32)
    light = blotchy(image.shape, 900 * scale, 0.94, rng) * (scanner.paper / 255)
    grain = rng.standard_normal((height, width), np.float32) * scanner.noise
    if image.ndim == 3:
        light, grain = light[..., None], grain[..., None]
    seen = soft * light + grain
    if scanner.mode == "bitonal":
        return np.where(seen > scanner.threshold * scanner.paper, 255, 0).astype(np.uint8)
    return np.asarray(np.clip(seen, 0, 255), np.uint8)


def _on_paper(drawn: dict[str, Pixels], scanner: Scanner, rng: np.random.Generator) -> Pixels:
    shape = drawn["print"].shape
    toner = np.maximum(drawn["print"], drawn["rule"]) * np.float32(scanner.toner / 255)
    page = (1 - toner) * (255 - drawn["shade"] * np.float32(rng.uniform(0.08, 0.18)))
    pressure = blotchy(shape, scanner.dpi / 14, rng.uniform(0.65, 1), rng) / 255
    pen = np.maximum.reduce([drawn[name] for name in PEN_LAYERS]) * pressure
    colours = np.array([PENS[scanner.pen], _HIGHLIGHTERS[rng.integers(len(_HIGHLIGHTERS))]], np.float32) / 255
    if scanner.mode != "colour":
        colours = colours @ np.array([[0.299], [0.587], [0.114]], np.float32)
    highlight = drawn["highlight"] / np.float32(255)
    channels = [
        (page * (1 - pen * (1 - ink)) * (1 - highlight * (1 - tint))).astype(np.uint8) for ink, tint in colours.T
    ]
    return cv2.merge(channels)
