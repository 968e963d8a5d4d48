"""Turns a page into layers of ink, and those into what a scanner makes of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from eiq.extract.geometry import Box
from samples.alphabet import Points
from samples.hands import inked
from samples.paper import Dotted, Page, Stamp
from samples.typefaces import SANS, font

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
PEN_LAYERS = ("writing", "strike", "ring", "stroke", "tick", "ditto")
_GREY = np.array([0.299, 0.587, 0.114], np.float32)
_NOTES = ((250, 235, 120), (252, 240, 150), (255, 190, 210), (175, 225, 250), (190, 240, 160))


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
    pressure: float = 1
    """Less for a pale pen."""
    shade: tuple[float, float] = (0.08, 0.18)
    halftone: bool = False
    """Shading is printed as dots."""
    tint: tuple[int, int, int] = (0, 0, 0)
    """Of bars and shading."""
    fold_width: float = 0
    """In points: how far a fold's shadow spreads."""
    ribbon: float = 0
    """From 0 to 1: how unevenly the print is inked, as by a typewriter or a copier."""
    ruling: float = 1
    """How dark the lines are beside the print."""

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
            face = text.typeface or page.typeface
            draw.text(at, text.text, 255, font(face.file(text.bold), round(2 * text.size * scale, 1)), "ls")
    dots = [dot for each in page.dotted if window.touches(each.line) for dot in _dots(each)]
    drawn = {"print": np.array(fine.reduce(2)), "rule": filled(page.rules + dots), "bar": filled(page.bars)}
    drawn["box"], drawn["stamp"] = np.zeros((2, height, width), np.uint8)
    for box, is_round in page.boxes:
        left, top, right, bottom = map(round, ((np.reshape(box, (2, 2)) - origin).ravel() * scale).tolist())
        if is_round:
            middle = (left + right) // 2, (top + bottom) // 2
            cv2.circle(drawn["box"], middle, (right - left) // 2, 255, round(0.6 * scale), cv2.LINE_AA)
        elif not any(abs(rule.left - box.left) + abs(rule.top - box.top) < 1.5 for rule in page.rules):
            cv2.rectangle(drawn["box"], (left, top), (right, bottom), 255, 1 + (right - left + top) % 2)
    for stamp in page.stamps:
        drawn["stamp"] = np.maximum(drawn["stamp"], _pressed(stamp, origin, scale, (width, height)))
    drawn["streak"], drawn["fold"] = (filled([box for box, own in page.creases if own == patchy]) for patchy in (0, 1))
    drawn["note"] = filled([note.box for note in page.notes])
    drawn |= {"shade": filled(page.shades), "highlight": filled(page.highlights)}
    drawn |= {name: np.zeros((height, width), np.uint8) for name in PEN_LAYERS}

    def write(pen: list[tuple[str, Points]]) -> None:
        for name, points in pen:
            pixels = (points - origin) * scale
            rows, columns = Box(*pixels.min(0), *pixels.max(0)).grown(8, 8).slices
            if (patch := drawn[name][rows, columns]).size:
                corner = np.array([columns.start, rows.start], np.float32)
                np.maximum(patch, inked(pixels - corner, scanner.pen_width * scale, patch.shape), out=patch)

    write(page.pen)
    for name, box, picture in (each for each in page.pasted if window.touches(each[1])):
        across, down = box.width * scale / picture.shape[1], box.height * scale / picture.shape[0]
        placing = np.array([[across, 0, (box.left - window.left) * scale], [0, down, (box.top - window.top) * scale]])
        drawn[name] = np.maximum(drawn[name], cv2.warpAffine(picture, placing, (width, height)))
    for note in page.notes:
        for name in drawn.keys() - {"note", "streak"}:
            drawn[name][drawn["note"] > 0] = 0
        write(note.pen)
    return drawn


def _dots(dotted: Dotted) -> list[Box]:
    line, period, share = dotted
    if line.width > line.height:
        return [line._replace(left=x, right=x + share * period) for x in np.arange(line.left, line.right, period)]
    return [line._replace(top=y, bottom=y + share * period) for y in np.arange(line.top, line.bottom, period)]


def _pressed(stamp: Stamp, origin: Pixels, scale: float, size: tuple[int, int]) -> Pixels:
    face = stamp_face(stamp.lines, stamp.size * scale, stamp.framed, stamp.degrees)
    sheet = Image.new("L", size)
    x, y = ((stamp.x, stamp.y) - origin) * scale
    sheet.paste(face, (int(x - face.width / 2), int(y - face.height / 2)))
    return np.asarray(sheet)


def stamp_face(lines: Sequence[str], pixels: float, framed: bool, degrees: float) -> Image.Image:
    """The first line is the largest."""
    sizes = [pixels * (0.7 if index else 1) for index in range(len(lines))]
    width = max(SANS.width(line, size, bold=True) for line, size in zip(lines, sizes, strict=True)) + 50
    face = Image.new("L", (int(width), int(1.25 * sum(sizes)) + 36))
    draw, y = ImageDraw.Draw(face), 12.0
    for line, size in zip(lines, sizes, strict=True):
        draw.text((width / 2, y + size), line, 255, font(SANS.bold, size), "ms")
        y += 1.25 * size
    if framed:
        draw.rectangle((2, 2, face.width - 3, face.height - 3), outline=255, width=4)
    return face.rotate(degrees, Image.Resampling.BICUBIC, expand=True)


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
    shape, inch = drawn["print"].shape, scanner.dpi
    printed = drawn["print"]
    if scanner.ribbon:
        spread = cv2.GaussianBlur(printed, (0, 0), inch / 220) * blotchy(
            shape, inch / 55, 1 - 0.6 * scanner.ribbon, rng
        )
        printed = cv2.convertScaleAbs(
            spread * blotchy(shape, inch / 12, 1 - 0.3 * scanner.ribbon, rng), alpha=1.3 + scanner.ribbon
        )
    printed = np.maximum.reduce([printed, cv2.convertScaleAbs(drawn["rule"], alpha=scanner.ruling), drawn["box"]])
    shade = drawn["shade"] * np.float32(rng.uniform(*scanner.shade) / 255)
    pressure = blotchy(shape, inch / 14, rng.uniform(0.65, 1), rng) * (scanner.pressure / 255)
    highlighter = _HIGHLIGHTERS[rng.integers(len(_HIGHLIGHTERS))]
    if scanner.halftone:
        y, x = np.ogrid[: shape[0], : shape[1]]
        shade = (shade > 0.25 * (np.sin(x * 330 / inch) + np.sin(y * 330 / inch) + 2) ** 0.8) * np.float32(0.8)
    # Each ink: how much of each pixel it covers, and its colour.
    inks = [
        (cv2.subtract(printed, drawn["bar"]) * np.float32(scanner.toner / 255), (0, 0, 0)),
        (shade, scanner.tint),
        (np.maximum.reduce([drawn[name] for name in PEN_LAYERS]) * pressure, PENS[scanner.pen]),
        (drawn["highlight"] / np.float32(255), highlighter),
    ]
    if drawn["bar"].any():
        inks.append((cv2.subtract(drawn["bar"], drawn["print"]) * np.float32(scanner.toner / 255), scanner.tint))
    if drawn["stamp"].any():
        worn = blotchy(shape, inch / 25, rng.uniform(0.2, 0.9), rng) / 255
        inks.append((drawn["stamp"] * worn, PENS[str(rng.choice(["red", "blue", "purple", "black"]))]))
    if drawn["streak"].any() or drawn["fold"].any():
        patchy = np.clip(blotchy(shape, inch / rng.uniform(2, 12), -0.3, rng), 0, 1) * rng.uniform(0.4, 1.1)
        folds = drawn["fold"] * patchy
        if scanner.fold_width:
            shadow = cv2.GaussianBlur(drawn["fold"].astype(np.float32), (0, 0), scanner.fold_width * inch / 72)
            folds = folds * rng.random() + shadow * (255 / max(shadow.max(), 1)) * rng.uniform(0.1, 0.5) * (
                0.6 + 0.4 * patchy
            )
        inks.append(((drawn["streak"] * rng.uniform(0.3, 0.9) + folds).clip(0, 255) / 255, (0, 0, 0)))
    if drawn["note"].any():
        inks.append((drawn["note"] / np.float32(255), _NOTES[rng.integers(len(_NOTES))]))
    channels = np.full((3 if scanner.mode == "colour" else 1, *shape), 255, np.float32)
    for cover, colour in inks:
        through = np.array(colour, np.float32) / 255
        for channel, own in zip(channels, through if len(channels) == 3 else [through @ _GREY], strict=True):
            channel *= 1 - cover * (1 - own)
    return cv2.merge(list(channels.astype(np.uint8)))
