"""From close up, neat handwriting passes for print, and light print for pen. Whole words tell them apart."""

import numpy as np

from eiq.extract.geometry import Box, around
from eiq.extract.ink import Pixels
from eiq.extract.pen import runs
from eiq.extract.separation import blobs, relabel
from eiq.extract.sheet import Mark

_CLEAR_COLOUR = 35
_TALLER_THAN_PRINT = 1.2


def reclaim_neat_handwriting(layers: dict[str, Pixels], colour: Pixels | None) -> None:
    if np.count_nonzero(layers["writing"]) < 60:
        return
    characters = [Mark(box, "writing", mask) for box, mask in blobs(layers["print"])]
    usual = float(np.percentile([each.box.height for each in characters if each.box.height >= 8] or [17], 70))
    for each in _in_the_pens_colour(characters, layers, colour) if colour is not None else ():
        relabel(layers, each.box, each.mask, "print", "writing")

    tall = [
        each
        for each in characters
        if _TALLER_THAN_PRINT * usual < each.box.height < 3 * usual and not _is_struck(each.box, layers)
    ]
    for run in runs(tall, 1.1 * usual):
        box = around(each.box for each in run)
        # Not brackets, nor letters that touch.
        wide = [each for each in run if 0.4 < each.box.width / each.box.height < 1.8]
        among_pen = layers["writing"][box.grown(1.1 * usual, 0).slices].any(1).mean() > 0.7
        if wide and (among_pen or (len(wide) > 2 and not _is_typeset(wide))):
            points = [
                each
                for each in characters
                if each.box.height < 0.5 * usual and box.grown(6, 0).holds(each.box.x, each.box.y)
            ]
            for each in run + points:
                relabel(layers, each.box, each.mask, "print", "writing")


def reclaim_print(layers: dict[str, Pixels]) -> None:
    """Letters that keep to the pixel to the height of the letters beside them were not written by hand."""
    written = [Mark(box, "writing", mask) for box, mask in blobs(layers["writing"]) if 9 < box.height < 34]
    for run in runs(written, 9):
        area = around(each.box for each in run).grown(10, 6)
        top, left = (edge.start for edge in area.slices)
        printed = [
            Box(left + b.left, top + b.top, left + b.right, top + b.bottom)
            for b, _ in blobs(layers["print"][area.slices])
        ]
        if layers["strike"][area.slices].any():
            continue
        boxes = np.array([each.box for each in run])[:, 1::2]

        def level_with(box: Box, boxes: Pixels = boxes) -> float:
            return float(np.mean(np.abs(boxes - (box.top, box.bottom)).max(1) <= 1))

        if any(level_with(box) >= 0.8 for box in printed):
            for each in run:
                relabel(layers, each.box, each.mask, "writing", "print")


def reclaim_lone_letters(layers: dict[str, Pixels], pieces: list[tuple[Box, Pixels]]) -> None:
    """A letter that stands alone in its column gives the separator nothing to go by. Its row does."""
    letters = [(box, mask) for box, mask in pieces if 9 < box.height < 30 and box.width < 1.25 * box.height]
    is_print = np.array([layers["print"][box.slices][mask].all() for box, mask in letters], bool)
    levels = np.array([(box.top, box.bottom) for box, _ in letters]).reshape(-1, 2)
    for index in np.flatnonzero(~is_print):
        box, mask = letters[index]
        level = np.count_nonzero(np.abs(levels[is_print] - levels[index]).max(1, initial=0) <= 1)
        around_it = box.grown(box.height, 3).slices
        pen_nearby = np.count_nonzero(layers["writing"][around_it] | layers["strike"][around_it])
        own_pen = np.count_nonzero((layers["writing"][box.slices] | layers["strike"][box.slices])[mask])
        if level >= 4 and pen_nearby - own_pen < 8:
            for name, layer in layers.items():
                layer[box.slices][mask] = name == "print"


def _is_struck(box: Box, layers: dict[str, Pixels]) -> bool:
    return bool(layers["strike"][box.slices].any(0).mean() > 0.7)


def _is_typeset(characters: list[Mark]) -> bool:
    """A heading's letters keep to one line, to the pixel."""
    bottoms, tops = (np.array([getattr(each.box, edge) for each in characters]) for edge in ("bottom", "top"))
    return bool(
        max(np.mean(np.abs(np.diff(edges)) <= 1) for edges in (bottoms, tops)) >= 0.6
        and (len(characters) > 8 or np.ptp(tops) <= 1 or np.ptp(bottoms) <= 1)
    )


def _in_the_pens_colour(characters: list[Mark], layers: dict[str, Pixels], colour: Pixels) -> list[Mark]:
    pen, printed = (
        float(np.median(colour[layers[name].view(bool)][::7].tolist() or [0])) for name in ("writing", "print")
    )
    if pen < printed + _CLEAR_COLOUR:
        return []

    def is_pen(box: Box, mask: Pixels | None) -> bool:
        if box.height < 3 or abs(float(colour[box.slices][mask].mean()) - pen) > 0.35 * (pen - printed):
            return False
        # Under highlighter or a strike, black print has colour too.
        on_plain_paper = np.percentile(colour[box.grown(5, 5).slices], 15) < 0.4 * pen
        return bool(
            on_plain_paper
            and not layers["strike"][box.slices].any()
            and layers["writing"][box.grown(50, 0).slices].any()
        )

    return [each for each in characters if is_pen(each.box, each.mask)]
