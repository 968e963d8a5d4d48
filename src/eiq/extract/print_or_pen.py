"""From close up, neat handwriting passes for print, and light print for pen. Whole words tell them apart."""

import numpy as np

from eiq.extract.geometry import Box, around
from eiq.extract.ink.darkness import Pixels, boxes_of
from eiq.extract.pen import runs
from eiq.extract.separation import Pieces, blobs, relabel
from eiq.extract.sheet import Mark

_CLEAR_COLOUR = 35
_TALLER_THAN_PRINT = 1.2


def reclaim_neat_handwriting(layers: dict[str, Pixels], colour: Pixels | None) -> None:
    if np.count_nonzero(layers["writing"]) < 60:
        return
    pieces = Pieces(layers["print"])
    heights = pieces.boxes[:, 3] - pieces.boxes[:, 1]
    usual = float(np.percentile(heights[heights >= 8].tolist() or [17], 70))

    def characters(chosen: Pixels) -> list[Mark]:
        return [Mark(box, "writing", mask) for box, mask in map(pieces.__getitem__, np.flatnonzero(chosen))]

    for box, mask in _in_the_pens_colour(pieces, layers, colour) if colour is not None else ():
        relabel(layers, box, mask, "print", "writing")

    tall = characters((heights > _TALLER_THAN_PRINT * usual) & (heights < 3 * usual))
    x, y = (pieces.boxes[:, :2] + pieces.boxes[:, 2:]).T / 2
    for run in runs([each for each in tall if not _is_struck(each.box, layers)], 1.1 * usual):
        box = around(each.box for each in run)
        # Not brackets, nor letters that touch.
        wide = [each for each in run if 0.4 < each.box.width / each.box.height < 1.8]
        among_pen = layers["writing"][box.grown(1.1 * usual, 0).slices].any(1).mean() > 0.7
        if wide and (among_pen or (len(wide) > 2 and not _is_typeset(wide))):
            within = (abs(x - box.x) <= box.width / 2 + 6) & (abs(y - box.y) <= box.height / 2)
            for each in run + characters(within & (heights < 0.5 * usual)):
                relabel(layers, each.box, each.mask, "print", "writing")


def reclaim_print(layers: dict[str, Pixels]) -> None:
    """Letters that keep to the pixel to the height of the letters beside them were not written by hand."""
    written = [Mark(box, "writing", mask) for box, mask in blobs(layers["writing"]) if 9 < box.height < 34]
    for run in runs(written, 9):
        whole = around(each.box for each in run)
        # One or two strokes may do so by chance, so they need print close by.
        beside, along = (22, 150) if len(run) < 4 else (layers["print"].shape[1],) * 2
        near, line = whole.grown(10, 6).slices, whole.grown(along, 10).slices
        if layers["strike"][near].any() or not layers["print"][whole.grown(beside, 0).slices].any():
            continue
        if len(run) >= 4 and not _is_typeset(run):
            continue
        printed = np.array(boxes_of(layers["print"][line]))[:, 1::2] + line[0].start
        edges = np.array([each.box for each in run])[:, None, 1::2]
        if (np.abs(edges - printed).max(2) <= 1).any(1).mean() >= 0.8:
            for each in run:
                relabel(layers, each.box, each.mask, "writing", "print")


def reclaim_lone_letters(layers: dict[str, Pixels], pieces: Pieces) -> None:
    """A letter that stands alone in its column gives the separator nothing to go by. Its row does."""
    (widths, heights), levels = (pieces.boxes[:, 2:] - pieces.boxes[:, :2]).T, pieces.boxes[:, 1::2]
    is_letter = (heights > 9) & (heights < 30) & (widths < 1.25 * heights)
    is_print = pieces.count(layers["print"]) == pieces.sizes
    tops, bottoms = levels[is_letter & is_print].T
    for index in np.flatnonzero(is_letter & ~is_print):
        if np.count_nonzero((abs(tops - levels[index, 0]) <= 1) & (abs(bottoms - levels[index, 1]) <= 1)) < 4:
            continue
        box, mask = pieces[index]
        around_it = box.grown(box.height, 3).slices
        pen_nearby = np.count_nonzero(layers["writing"][around_it] | layers["strike"][around_it])
        own_pen = np.count_nonzero((layers["writing"][box.slices] | layers["strike"][box.slices])[mask])
        if pen_nearby - own_pen < 8:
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


def _in_the_pens_colour(pieces: Pieces, layers: dict[str, Pixels], colour: Pixels) -> list[tuple[Box, Pixels]]:
    pen, printed = (
        float(np.median(colour[::3][layers[name][::3].view(bool)].tolist() or [0])) for name in ("writing", "print")
    )
    if pen < printed + _CLEAR_COLOUR:
        return []

    def is_pen(box: Box) -> bool:
        # Under highlighter or a strike, black print has colour too.
        return bool(
            box.height >= 3
            and not layers["strike"][box.slices].any()
            and layers["writing"][box.grown(50, 0).slices].any()
            and np.percentile(colour[box.grown(5, 5).slices], 15) < 0.4 * pen
        )

    coloured = np.flatnonzero(abs(pieces.count(colour) / pieces.sizes - pen) <= 0.35 * (pen - printed))
    return [(box, mask) for box, mask in map(pieces.__getitem__, coloured) if is_pen(box)]
