"""Mends the separator's pixel-by-pixel verdicts with what is known of whole strokes and straight lines."""

import cv2
import numpy as np

from eiq.extract.geometry import Box
from eiq.extract.ink.darkness import Pixels, boxes_of
from eiq.extract.print_or_pen import reclaim_lone_letters, reclaim_neat_handwriting, reclaim_print
from eiq.extract.rules import straight_runs
from eiq.extract.separation import INKED, Pieces, blobs, relabel, rings_in

_TOUCHING = np.ones((3, 3), np.uint8)
_PEN = ("writing", "strike", "ring")
# In pixels. No character has a straight stroke this long, across or down.
_LONG_ACROSS, _LONG_DOWN = 61, 45
_LEAST_STRIKE = 14
_LEAST_STROKE = 60
_LONGEST_DASH = 260
_STEEPEST_RULE = 0.018
_SPARSE = 0.42


def tidy(layers: dict[str, Pixels], ink: Pixels, colour: Pixels | None) -> None:
    pen = layers["writing"] | layers["strike"] | layers["ring"]
    left, top, width, height = cv2.boundingRect(pen | layers["print"] | layers["rule"])
    if width:
        used = Box(left, top, left + width, top + height).grown(16, 16).slices
        _tidy(
            {name: layer[used] for name, layer in layers.items()}, ink[used], None if colour is None else colour[used]
        )


def _tidy(layers: dict[str, Pixels], ink: Pixels, colour: Pixels | None) -> None:
    inked = (ink > INKED).view(np.uint8)
    rules = _whole_rules(layers["rule"], inked)
    near_rules = cv2.dilate(rules, _TOUCHING)
    pen = layers["writing"] | layers["strike"] | layers["ring"]
    # Pen or print on a rule is real only where a stroke comes in from beside it.
    beside = cv2.subtract(pen, cv2.dilate(near_rules, _TOUCHING))
    real = (1 - near_rules) | cv2.dilate(beside, np.ones((11, 11), np.uint8))
    for name in _PEN:
        layers[name] &= real
    layers["print"] &= (1 - rules) | cv2.dilate(cv2.subtract(layers["print"], near_rules), np.ones((7, 3), np.uint8))
    layers["rule"] |= rules
    _crooked_rules_are_dashes(layers)

    pieces = Pieces(cv2.subtract(inked, near_rules))
    all_writing = (pieces.count(layers["writing"]) == pieces.sizes) & (
        pieces.count(layers["print"] | layers["strike"] | layers["ring"] | layers["rule"]) == 0
    )
    for index in np.flatnonzero((pieces.count(pen) > 0) & ~all_writing):
        box, own = pieces[index]
        area = box.slices
        _one_stroke({name: layer[area] for name, layer in layers.items()}, own)
    reclaim_lone_letters(layers, pieces)
    _cancels_nothing(layers)
    _circles_nothing(layers)
    reclaim_neat_handwriting(layers, colour)
    reclaim_print(layers)


def _whole_rules(rule: Pixels, inked: Pixels) -> Pixels:
    """Long straight runs of ink that the separator mostly took for a rule, with the stretches where it did not."""
    whole = np.zeros_like(rule)
    for length, across in ((_LONG_ACROSS, True), (_LONG_DOWN, False)):

        def kernel(along: int, aside: int = 1, across: bool = across) -> Pixels:
            return np.ones((aside, along) if across else (along, aside), np.uint8)

        long = straight_runs(inked, length, across)
        for box in boxes_of(long):
            area = box.grown(1, 1).slices
            seeds = cv2.morphologyEx(cv2.dilate(rule[area], kernel(1, 3)), cv2.MORPH_OPEN, kernel(21))
            whole[area] |= cv2.dilate(seeds, kernel(length)) & long[area]
    return whole


def _crooked_rules_are_dashes(layers: dict[str, Pixels]) -> None:
    """On an upright page, the form's own short lines are level."""
    for box in boxes_of(layers["rule"]):
        if 30 < box.width < _LONGEST_DASH and 4 < box.height < 14:
            line = layers["rule"][box.slices][:, 3:-3]
            thickness = line.sum(0)
            if thickness.min() and thickness.max() < 7:
                middle = np.arange(len(line)) @ line / thickness
                if np.ptp(np.percentile(middle, (5, 95))) > max(2, _STEEPEST_RULE * box.width):
                    relabel(layers, box, layers["rule"][box.slices].astype(bool), "rule", "strike")


def _one_stroke(layers: dict[str, Pixels], own: Pixels) -> None:
    """`own` is one connected piece of ink, some of which was taken for pen."""
    seen = {name: own & layer.view(bool) for name, layer in layers.items()}
    counts = {name: np.count_nonzero(mask) for name, mask in seen.items()}
    bare_strike = np.count_nonzero(seen["strike"] & ~seen["print"])
    total = np.count_nonzero(own)

    def all_of_it(winner: str) -> None:
        for name, layer in layers.items():
            layer[own] = name == winner

    winner = max(counts, key=lambda name: counts[name])
    others = sum(counts.values()) - counts[winner]
    if (
        winner == "print"
        and bare_strike < _LEAST_STRIKE
        and counts["writing"] + counts["ring"] < max(_LEAST_STROKE, 0.1 * total)
    ):
        all_of_it("print")
    elif winner == "writing" and others < max(2 * _LEAST_STROKE, 0.15 * total) and counts["ring"] < _LEAST_STROKE:
        all_of_it("writing")
    elif bare_strike >= _LEAST_STRIKE:
        # The tail of a strike would otherwise pass for a decimal point.
        for box, mask in blobs((seen["writing"] | (own & ~np.any(list(seen.values()), axis=0))).view(np.uint8)):
            if np.count_nonzero(mask) < _LEAST_STROKE and box.height < 13:
                layers["writing"][box.slices][mask] = 0
                layers["strike"][box.slices][mask] = 1


def _cancels_nothing(layers: dict[str, Pixels]) -> None:
    """A strike lies on print, or is flat, or runs through what it cancels, or is a dense scribble."""
    for box, mask in blobs(layers["strike"]):
        if box.height < 14 or box.width > 2.5 * box.height or layers["print"][box.grown(2, 2).slices].sum() > 8:
            continue
        crossings = np.count_nonzero(mask[1:] & ~mask[:-1]) / box.width
        if mask.mean() < _SPARSE and crossings < 2.3:
            relabel(layers, box, mask, "strike", "writing")


def _circles_nothing(layers: dict[str, Pixels]) -> None:
    """A ring the size of a character, with nothing in it, is a 0 or part of a letter. A flat one is a dash."""
    for box, mask in rings_in(layers):
        middle = box.grown(-0.3 * box.width, -0.3 * box.height).slices
        holds = (layers["writing"][middle] | layers["print"][middle]).sum() > 25
        if max(box.width, box.height) < (42 if holds else 64):
            relabel(layers, box, mask & layers["ring"][box.slices].view(bool), "ring", "writing")
        elif not holds and box.height < 26 and box.width > 3 * box.height:
            relabel(layers, box, mask & layers["ring"][box.slices].view(bool), "ring", "strike")
