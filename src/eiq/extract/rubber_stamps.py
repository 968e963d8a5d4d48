"""Finds stamps that are large, slanted, coloured or handwritten, and lifts them off the page before it is read."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import cv2
import numpy as np

from eiq.extract.files.source_page import SourcePage
from eiq.extract.geometry import Box
from eiq.extract.ink.darkness import Pixels, boxes_of
from eiq.extract.ink.upright import turned
from eiq.extract.recognition.decoding import plain_text
from eiq.extract.recognition.recognisers import Recognisers
from eiq.extract.separation import blobs
from eiq.extract.sheet import Sheet
from eiq.extract.stamps import (
    CONFIDENTIAL,
    HEAD_OF_THE_PAGE,
    RECEIVED,
    UPDATE,
    goes_with,
    is_in_the_sentence,
    likeness,
    stamp_in,
)

_STEP = 4
_INK, _COLOURED = 70, 38
# In pixels. A handwritten number is shorter and has less ink.
_LEAST_INK, _LEAST_LENGTH, _LEAST_AT_THE_HEAD = 1500, 215, 95
_LONGEST = 1500
_FAINTLY_ALIKE = 58
_MOST_TRIES = 12


@dataclass
class _Patch:
    """Part of the page, turned so that what is stamped on it runs level."""

    ink: Pixels
    matrix: Pixels

    @classmethod
    def of(cls, ink: Pixels, x: float, y: float, degrees: float, size: tuple[int, int]) -> "_Patch":
        matrix = cv2.getRotationMatrix2D((float(x), float(y)), degrees, 1)
        matrix[:, 2] += (size[0] / 2 - x, size[1] / 2 - y)
        return cls(cv2.warpAffine(ink, matrix, size), matrix)


def lift_stamps(page: SourcePage, sheet: Sheet, recognisers: Recognisers) -> tuple[list[str], SourcePage]:
    """The stamps, and the page without them, which is `page` itself if there are none."""
    names, lifted = [], None
    for ink in _inks(page, sheet):
        for box, points in _clusters(ink)[:_MOST_TRIES]:
            if lifted is not None and lifted[points[:, 1], points[:, 0]].mean() > 0.5:
                continue
            at_the_head = box.top < HEAD_OF_THE_PAGE * len(ink)
            if found := _stamp_at(ink, points, at_the_head, sheet, recognisers):
                names.append(found[0])
                lifted = found[1] if lifted is None else lifted | found[1]
    return names, page if lifted is None else _without(page, lifted, sheet.rotation)


def _inks(page: SourcePage, sheet: Sheet) -> Iterator[Pixels]:
    """What may be a stamp: ink in colour, and ink that is neither ordinary print nor a long rule."""
    if page.digital:
        if page.edits and page.edits.drawn is not None:
            yield page.edits.drawn * np.uint8(200)
        return
    ink = sheet.ink.copy()
    if sheet.colour is not None:
        coloured = cv2.compare(sheet.colour, _COLOURED, cv2.CMP_GT)
        yield cv2.bitwise_and(ink, coloured)
        ink = cv2.bitwise_and(ink, cv2.bitwise_not(cv2.dilate(coloured, np.ones((3, 3), np.uint8))))
    for word in (word for line in sheet.lines for word in line.words):
        if word.box.height < 1.6 * sheet.text_height and len(word.text) > 1 and word.sureness > 0.6:
            ink[word.box.grown(2, 0).slices] = 0
    for rule in sheet.rules:
        if max(rule.width, rule.height) > 520:
            ink[rule.grown(1, 1).slices] = 0
    yield ink


def _clusters(ink: Pixels) -> list[tuple[Box, Pixels]]:
    """Each with a sample of its inked points, those with the most ink first."""
    inked = (ink[::2, ::2] > _INK).view(np.uint8)
    coarse = cv2.resize(inked * np.uint8(4), None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    # Thin straight lines would tie everything together.
    for shape in ((1, 17), (17, 1)):
        coarse[cv2.morphologyEx((coarse > 0).view(np.uint8), cv2.MORPH_OPEN, np.ones(shape, np.uint8)) > 0] = 0
    found = []
    for rough, own in blobs(cv2.dilate((coarse > 0).view(np.uint8), np.ones((5, 13), np.uint8))):
        box = Box(*(_STEP * edge for edge in rough))
        length = max(box.width, box.height) - 12 * _STEP
        amount = _STEP * int(coarse[rough.slices][own].sum())
        at_the_head = box.top < HEAD_OF_THE_PAGE * len(ink)
        large = amount > _LEAST_INK or (
            length > (_LEAST_AT_THE_HEAD if at_the_head else _LEAST_LENGTH) and amount > 3.5 * length
        )
        if large and _LEAST_AT_THE_HEAD < length < _LONGEST:
            patch = inked[2 * int(rough.top) : 2 * int(rough.bottom), 2 * int(rough.left) : 2 * int(rough.right)]
            y, x = np.nonzero(patch & own.repeat(2, 0).repeat(2, 1)[: len(patch), : patch.shape[1]])
            found.append((amount, box, np.stack([2 * x + int(box.left), 2 * y + int(box.top)], 1)))
    return [(box, points) for _, box, points in sorted(found, key=lambda cluster: -cluster[0])]


def _slope(points: Pixels) -> float:
    """The degrees at which the points pile up most sharply into lines."""
    x, y = points[:: max(1, len(points) // 500)].T.astype(np.float32)
    tall = np.ptp(y) > 1.5 * np.ptp(x)
    degrees = np.arange(-48, 48.1, 1.5) + 90 * tall
    across = np.outer(np.cos(np.radians(degrees)), y) - np.outer(np.sin(np.radians(degrees)), x)
    bins = ((across - across.min(1, keepdims=True)) / 5).astype(np.intp)
    bins += np.arange(len(degrees))[:, None] * (width := bins.max() + 1)
    counts = np.bincount(bins.ravel(), minlength=width * len(degrees)).reshape(len(degrees), -1)
    return float(degrees[((counts[:, 1:] + counts[:, :-1]) ** 2).sum(1).argmax() if width > 1 else 0])


def _stamp_at(
    ink: Pixels, points: Pixels, at_the_head: bool, sheet: Sheet, recognisers: Recognisers
) -> tuple[str, Pixels] | None:
    """The stamp's name, and a mask of all of it."""
    slope, (x, y) = _slope(points), (points.min(0) + points.max(0)) / 2
    for degrees in (slope, slope + 180)[: 1 + (slope > 45)]:
        sine, cosine = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
        along, across = ((points - (x, y)) @ np.array([[cosine, -sine], [sine, cosine]])).T
        size = 2 * int(np.abs(along).max()) + 12, 2 * int(np.abs(across).max()) + 12
        patch = _Patch.of(ink, x, y, degrees, size)
        for box, crop in sorted(_lines(patch.ink)[0], key=lambda line: -line[0].height * line[0].width)[:3]:
            if box.height < 0.95 * sheet.text_height or not 2.5 < box.width / box.height < 45:
                continue
            name = _name(crop, recognisers)
            if name and (name != UPDATE or at_the_head):
                x, y = cv2.invertAffineTransform(patch.matrix) @ (box.x, box.y, 1)
                if name == CONFIDENTIAL and is_in_the_sentence(
                    Box(x, y, x, y).grown(box.width / 2, box.height / 2), sheet
                ):
                    return None
                whole = _Patch.of(
                    ink, x, y, degrees, (int(1.9 * box.width + 4 * box.height), int(max(420, 11 * box.height)))
                )
                mask = _all_of(name, whole.ink, box.height, box.width, recognisers)
                return name, cv2.warpAffine(mask, whole.matrix, ink.shape[::-1], flags=cv2.WARP_INVERSE_MAP) & (ink > 0)
    return None


def _name(crop: Pixels, recognisers: Recognisers) -> str:
    texts = []
    for reader in (recognisers.print, recognisers.hand):
        texts.append(plain_text(reader.frames(crop)))
        if sum(map(str.isdigit, texts[-1])) > 0.5 * len(texts[-1]):
            return ""
    text = max(texts, key=likeness)
    score, name = likeness(text)
    if _FAINTLY_ALIKE <= score <= 90:
        return stamp_in(plain_text(recognisers.second.frames(crop))) or stamp_in(text)
    return name if score > 90 else ""


def _lines(ink: Pixels) -> tuple[list[tuple[Box, Pixels]], Pixels]:
    """The lines of lettering, each with its crop, and a mask of the frame."""
    inked = (ink > _INK).view(np.uint8)
    thick = cv2.morphologyEx(cv2.dilate(inked, np.ones((3, 3), np.uint8)), cv2.MORPH_CLOSE, np.ones((3, 3), np.uint8))
    frame = np.zeros_like(inked)
    for box, own in blobs(cv2.morphologyEx(thick, cv2.MORPH_OPEN, np.ones((1, 71), np.uint8))):
        if own.sum() < 13 * box.width:
            frame[box.slices] |= own
    ends = cv2.dilate(frame, np.ones((21, 21), np.uint8))
    for box, own in blobs(cv2.morphologyEx(thick, cv2.MORPH_OPEN, np.ones((45, 1), np.uint8))):
        if own.sum() < 13 * box.height and (ends[int(box.top), int(box.x)] or ends[int(box.bottom) - 1, int(box.x)]):
            frame[box.slices] |= own
    pieces = blobs(inked & (1 - frame))
    for box, own in pieces:  # an oval, or a rounded corner
        if (box.height > 50 and box.width > 110 and own.mean() < 0.16) or (
            own.mean() < 0.4 and ends[box.slices][own].mean() > 0.9
        ):
            frame[box.slices] |= own
    letters = inked & (1 - frame)
    heights = [box.height for box, _ in pieces if box.height > 11 and letters[box.slices].any()]
    if not heights:
        return [], frame
    gap = int(1.6 * np.percentile(heights, 75)) | 1
    joined = cv2.morphologyEx(letters, cv2.MORPH_CLOSE, np.ones((1, gap), np.uint8))
    cores = cv2.morphologyEx(
        cv2.morphologyEx(joined, cv2.MORPH_CLOSE, np.ones((3, 1), np.uint8)),
        cv2.MORPH_OPEN,
        np.ones((7, gap), np.uint8),
    )
    kept = ink * cv2.dilate(letters, np.ones((3, 3), np.uint8))
    boxes = (box.grown(2, 0.1 * box.height) for box in boxes_of(cv2.dilate(cores, np.ones((1, gap), np.uint8))))
    return [(box, crop) for box in boxes if (crop := _tight(kept[box.slices])).size], frame


def _tight(crop: Pixels) -> Pixels:
    x, y, width, height = cv2.boundingRect((crop > _INK).view(np.uint8))
    return np.pad(crop[y : y + height, x : x + width], 1) if height > 5 else crop[:0]


def _all_of(name: str, ink: Pixels, height: float, width: float, recognisers: Recognisers) -> Pixels:
    """The word in the middle of the patch, the lines that go with it, and its frame."""
    lines, frame = _lines(ink)
    x, y = ink.shape[1] / 2, ink.shape[0] / 2
    word = Box(x, y, x, y).grown(width / 2, height / 2)
    taken = [word]
    for box, crop in sorted(lines, key=lambda line: abs(line[0].y - y)):
        next_to_it = (
            any(box.y_overlap(other) > -1.5 * max(height, 25) for other in taken) and box.x_overlap(word) > -height
        )
        if next_to_it and not word.holds(box.x, box.y) and goes_with(name, plain_text(recognisers.second.frames(crop))):
            taken.append(box)
    mask = np.zeros_like(frame)
    for box in taken:
        mask[box.grown(4, 4).slices] = 1
    reach = np.zeros_like(frame)
    for box in taken:
        reach[box.grown(0.35 * width + height, 2.2 * height if name == RECEIVED else 1.4 * height).slices] = 1
    for box, own in blobs(cv2.dilate(frame, np.ones((5, 5), np.uint8))):
        runs_on = box.left < 2 or box.right > ink.shape[1] - 2
        if not runs_on and reach[box.slices][own].mean() > 0.3:
            mask[box.slices] |= own
    # Crumbs of a worn stamp.
    for box, own in blobs((ink > _INK).view(np.uint8) & (1 - mask)):
        if min(box.width, box.height) < 9 and cv2.dilate(mask[box.grown(9, 9).slices], None).any():
            mask[box.slices] |= own
    return cv2.dilate(mask, np.ones((3, 3), np.uint8))


def _without(page: SourcePage, lifted: Pixels, rotation: float) -> SourcePage:
    back = turned(lifted.astype(np.uint8) * np.uint8(255), -rotation)
    height, width = page.bare.shape[:2]
    back = np.pad(back, 2)
    top, left = (len(back) - height) // 2, (back.shape[1] - width) // 2
    gone = (
        cv2.dilate((back[top : top + height, left : left + width] > 60).view(np.uint8), np.ones((3, 3), np.uint8)) > 0
    )
    edits = page.edits
    if page.digital and edits and edits.drawn is not None:
        drawn = edits.drawn & ~gone
        return replace(page, edits=replace(edits, drawn=drawn if drawn.any() else None))
    bare = page.bare.copy()
    if bare.ndim == 3 and np.ptp(bare[gone], axis=1).mean() > _COLOURED / 2:
        # In the stamp's own colour it does not show, and the print under it does.
        grey = bare[gone].max(1, keepdims=True)
        bare[gone] = np.where(grey < 0.6 * np.median(grey), grey, np.percentile(page.bare[::16, ::16], 70))
    else:
        bare[gone] = np.percentile(bare[::16, ::16], 70, axis=(0, 1))
    return replace(page, bare=bare)
