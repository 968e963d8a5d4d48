"""Finds how a page lies: which way its lines run, how far they slope, and which end is the top."""

import cv2
import numpy as np

from eiq.extract.geometry import Box, Pixels
from eiq.extract.ink.blobs import boxes_of
from eiq.extract.recognition.recognisers import PrintReader
from eiq.extract.recognition.traces import likeliest_path

_INK = 90
_MOST_SKEW = 15
_LEAST_LETTERS = 12
_LEAST_LINES, _MOST_LINES = 2, 40
_EDGE = 3
"""Pixels, at half size."""
_LONGEST_TRY = 260
_CLEARLY_WORDIER = 4


def rotation_of(ink: Pixels, reader: PrintReader) -> float:
    """The degrees anticlockwise that make the page upright."""
    return _best_way_up(ink, reader)[0]


def legibility_of(ink: Pixels, reader: PrintReader) -> float:
    """Sure characters less unsure ones, in a line of the page once it is upright."""
    return _best_way_up(ink, reader)[1]


def _best_way_up(ink: Pixels, reader: PrintReader) -> tuple[float, float]:
    small = cv2.resize(ink, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA) if min(ink.shape) > 8 else ink
    letters = _letters((small > _INK * 0.8).view(np.uint8))
    if letters is None:
        return 0, 0
    runs = {quarter: _runs(turned(letters, quarter)) for quarter in (0, 90)}
    wordiness = {quarter: _in_words(own) for quarter, own in runs.items()}
    ways = []
    for quarter in sorted(runs, key=lambda quarter: -wordiness[quarter]):
        own = turned(letters, quarter)
        skew = _skew(own)
        as_it_lies, upside_down = _legibility_both_ways(
            turned(ink, quarter), _wordiest(own, runs[quarter]), skew, reader
        )
        ways.append((quarter + skew + 180 * (upside_down > as_it_lies), max(as_it_lies, upside_down)))
        # A table of short figures has no long words, and its columns may pass for lines.
        if wordiness[quarter] > _CLEARLY_WORDIER * wordiness[90 - quarter] and ways[0][1] > 0:
            break
    return max(ways, key=lambda way: way[1])


def _letters(inked: Pixels) -> Pixels | None:
    """The pieces that have the size of a letter or a word. None if there are too few to go by."""
    outlines, family = cv2.findContours(inked, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    if len(outlines) < _LEAST_LETTERS:
        return None
    short, long = np.sort(np.array([cv2.boundingRect(outline) for outline in outlines])[:, 2:], axis=1).T
    # Anything thinner may be a piece of a dashed rule.
    kept = np.flatnonzero((family[0, :, 3] < 0) & (long >= 4) & (short >= 3) & (short <= 24) & (long <= 90))
    if len(kept) < _LEAST_LETTERS:
        return None
    letters = np.zeros_like(inked)
    for index in kept.tolist():
        cv2.fillPoly(letters, [outlines[index]], 1)
    return np.asarray(letters & inked)


def turned(image: Pixels, degrees: float, fill: int = 0, sharp: bool = True) -> Pixels:
    """Without `sharp` it is four times as quick, but blurs small print enough to cost a reviewer time."""
    quarters = round(degrees / 90)
    if quarters % 4:
        image = cv2.rotate(
            image, (cv2.ROTATE_90_COUNTERCLOCKWISE, cv2.ROTATE_180, cv2.ROTATE_90_CLOCKWISE)[quarters % 4 - 1]
        )
    skew = degrees - 90 * quarters
    if abs(skew) < 0.03:
        return image
    matrix, size = _turning(image.shape, skew)
    return cv2.warpAffine(
        image, matrix, size, flags=cv2.INTER_CUBIC if sharp else cv2.INTER_LINEAR, borderValue=(fill,) * 3
    )


def moved(box: Box, shape: tuple[int, ...], degrees: float) -> Box:
    """Where a box lies once an image of this shape is turned."""
    x, y = (_turning(shape, degrees)[0] @ (box.x, box.y, 1)).tolist()
    width, height = (box.height, box.width) if round(degrees / 90) % 2 else (box.width, box.height)
    return Box(x, y, x, y).grown(width / 2, height / 2)


def moved_points(points: Pixels, shape: tuple[int, ...], degrees: float) -> Pixels:
    return cv2.transform(points[None], _turning(shape, degrees)[0])[0]


def _turning(shape: tuple[int, ...], degrees: float) -> tuple[Pixels, tuple[int, int]]:
    """The canvas grows, so that a note in a corner is not turned off it."""
    height, width = shape[:2]
    sine, cosine = abs(np.sin(np.radians(degrees))), abs(np.cos(np.radians(degrees)))
    size = (round(width * cosine + height * sine), round(height * cosine + width * sine))
    matrix = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, 1)
    matrix[:, 2] += ((size[0] - width) / 2, (size[1] - height) / 2)
    return matrix, size


def _runs(letters: Pixels) -> Pixels:
    """Left, top, width and height of each horizontal run of letters."""
    joined = cv2.morphologyEx(letters, cv2.MORPH_CLOSE, np.ones((1, 7), np.uint8))
    return np.array([(box.left, box.top, box.width, box.height) for box in boxes_of(joined)])


def _in_words(runs: Pixels) -> int:
    return int(runs[runs[:, 2] > 3 * runs[:, 3], 2].sum())


def _skew(letters: Pixels) -> float:
    """The slope at which the letters pile up into the sharpest lines and columns.

    It is the edges that count. A table's columns may each have their own baseline, and be level at a false slope.
    """
    points = np.flatnonzero(letters.view(bool))
    pixels = np.array(np.divmod(points[:: max(1, len(points) // 10000)], letters.shape[1]), np.float32)
    y, x = pixels + np.random.default_rng(0).random(pixels.shape, np.float32)  # or the pixel grid would vote for level

    def sharpness(degrees: float) -> float:
        slope = np.float32(np.tan(np.radians(degrees)))
        piles = (np.bincount((own - own.min()).astype(np.intp)) for own in (y - x * slope, x + y * slope))
        return float(sum(np.square(own[_EDGE:] - own[:-_EDGE]).sum() for own in piles))

    coarse = max(np.arange(-_MOST_SKEW, _MOST_SKEW + 0.1, 0.4), key=sharpness)
    return round(float(max(coarse + np.arange(-0.4, 0.41, 0.04), key=sharpness)), 2)


def _wordiest(letters: Pixels, runs: Pixels) -> Pixels:
    """The runs that cross the most strokes are words; a broken rule is long, but crosses few."""
    starts = cv2.integral(cv2.subtract(letters, np.roll(letters, 1, axis=1)))
    x, y, w, h = runs.T
    strokes = starts[y + h, x + w] - starts[y, x + w] - starts[y + h, x] + starts[y, x]
    return runs[np.argsort(-strokes / (h + 8))][:_MOST_LINES]


def _legibility_both_ways(ink: Pixels, lines: Pixels, skew: float, reader: PrintReader) -> tuple[float, float]:
    as_it_lies = upside_down = 0.0
    for tried, (left, top, width, height) in enumerate(2 * lines, 1):
        width, slope = min(width, _LONGEST_TRY), width * np.tan(np.radians(skew))
        thickness = max(10, height - abs(slope))
        start = top + thickness / 2 + max(0, -slope)
        middle = Box(left, start, left + width, start + width * np.tan(np.radians(skew)))
        matrix = cv2.getRotationMatrix2D((float(middle.x), float(middle.y)), skew, 1)
        matrix[:, 2] += (width / 2 - middle.x, thickness / 2 + 1 - middle.y)
        crop = cv2.warpAffine(ink, matrix, (int(width), int(thickness) + 2))
        as_it_lies += _legibility(crop, reader)
        upside_down += _legibility(cv2.rotate(crop, cv2.ROTATE_180), reader)
        if tried >= _LEAST_LINES and abs(upside_down - as_it_lies) > 30:
            break
    return as_it_lies / tried, upside_down / tried


def _legibility(crop: Pixels, reader: PrintReader) -> float:
    frames = reader.frames(crop)
    sureness = frames[likeliest_path(frames)[1]].max(1, initial=0)
    return float((sureness > 0.95).sum() - (sureness < 0.7).sum())
