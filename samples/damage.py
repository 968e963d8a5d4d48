"""What happens to a scanned page beyond an ordinary scanner. Each takes and gives a grey or RGB page."""

import cv2
import numpy as np
from PIL import Image

from samples.scanner import Pixels, blotchy


def faxed(page: Pixels, dpi: int, lines_per_inch: int) -> Image.Image:
    """Save it with dpi=(204, lines_per_inch)."""
    grey = Image.fromarray(page).convert("L")
    size = round(grey.width * 204 / dpi), round(grey.height * lines_per_inch / dpi)
    return grey.resize(size, Image.Resampling.BOX).point(lambda value: 255 * (value > 165)).convert("1")


def photocopied(page: Pixels, rng: np.random.Generator) -> Pixels:
    """Reduced to 94%, harder in contrast, and with one edge off the glass."""
    height, width = page.shape[:2]
    grey = np.asarray(Image.fromarray(page).convert("L"))
    placing = np.array([[0.94, 0, -0.025 * width], [0, 0.94, rng.uniform(0, 0.04) * height]])
    copy = cv2.GaussianBlur(cv2.warpAffine(grey, placing, (width, height), borderValue=(245,)), (0, 0), 0.5)
    copy[:, round(0.94 * width) :] = 20
    return np.asarray(np.clip((copy - 140.0) * 1.8 + 120, 0, 255), np.uint8)


def showing_through(page: Pixels, back: Pixels, strength: float, blur: float) -> Pixels:
    behind = cv2.GaussianBlur(cv2.resize(back[:, ::-1], page.shape[1::-1]), (0, 0), blur) / np.float32(back.max())
    return np.asarray(page * (1 - strength * (1 - behind)), np.uint8)


def photographed(page: Pixels, rng: np.random.Generator, table: int = 70, room: float = 0.09) -> Pixels:
    """On a table, from an angle, with a shadow across it. `room` is the share of the picture beside the page."""
    height, width = page.shape[:2]
    size = round(width * 1.4), round(height * 1.4)
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], np.float32)
    corners = (square + (1 - 2 * square) * (room + rng.uniform(-0.05, 0.05, (4, 2)))) * size
    view = cv2.getPerspectiveTransform(square * np.array((width, height), np.float32), corners.astype(np.float32))
    paper = cv2.warpPerspective(np.asarray(Image.fromarray(page).convert("RGB")), view, size, flags=cv2.INTER_CUBIC)
    covered = cv2.warpPerspective(np.ones((height, width), np.float32), view, size)[..., None]
    wood = blotchy(paper.shape, 25, 0.8, rng)[..., None] * np.array((1.15, 1, 0.8), np.float32) * table
    y, x = np.ogrid[: size[1], : size[0]]
    beyond = (x / size[0] + rng.uniform(-1, 1) * (y / size[1] - 0.5) - rng.uniform(0.4, 0.7)).astype(np.float32)
    light = (1 - 0.4 * np.clip(beyond * 25, 0, 1)) * blotchy(paper.shape, 900, 0.8, rng)
    lit = (paper + wood * (1 - covered)) * light[..., None] * np.array((1, 0.95, 0.84), np.float32)
    return np.asarray(np.clip(cv2.GaussianBlur(lit, (0, 0), 0.8), 0, 255), np.uint8)
