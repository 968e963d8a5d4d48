"""Sets of real handwriting, each as tight crops of darkness with their labels."""

import gzip
import json
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from eiq.extract.geometry import Pixels
from eiq.extract.ink.blobs import cut, tight_box
from eiq.extract.ink.preparing.darkness import darkness
from samples.alphabet import polyline
from samples.hands import inked

_HEIGHT, _PEN = 30, 2.4


class Written(NamedTuple):
    crop: Pixels
    label: str
    writer: str = ""


def pen_traces(file: Path) -> Iterator[Written]:
    with gzip.open(file, "rt") as lines:
        for trace in map(json.loads, lines):
            strokes = [np.array(own * 2 if len(own) == 1 else own, np.float32) for own in trace["strokes"] if own]
            corner, size = np.concatenate(strokes).min(0), np.ptp(np.concatenate(strokes), axis=0)
            scale = _HEIGHT / max(size[1], size[0] / 15, 1)
            points = np.concatenate([polyline((stroke - corner) * scale + 2, 0.3) for stroke in strokes])
            ink = inked(points, _PEN, (int(size[1] * scale) + 5, int(size[0] * scale) + 5))
            yield Written(_tight(ink, 0.2), trace["label"], str(trace["writer"]))


def cheque_amounts(folder: Path) -> Iterator[Written]:
    for name, label in (line.split()[:2] for line in next(folder.glob("*.t[sx][vt]")).read_text().splitlines()):
        if (folder / name).exists():
            yield Written(_tight(darkness(cv2.imread(str(folder / name), cv2.IMREAD_GRAYSCALE)), 0.45), label)


def packed_crops(file: Path) -> Iterator[Written]:
    """Each as it was cut from its page. The file holds `png`, `offsets` into that, `labels` and `writers`."""
    stored = dict(np.load(file))
    for (start, end), label, who in zip(pairwise(stored["offsets"]), stored["labels"], stored["writers"], strict=True):
        yield Written(255 - cv2.imdecode(stored["png"][start:end], cv2.IMREAD_GRAYSCALE), str(label), str(who))


def tight_crops(file: Path) -> Iterator[Written]:
    return (each._replace(crop=_tight(each.crop, 0.3)) for each in packed_crops(file) if each.crop.max())


def _tight(ink: Pixels, least: float) -> Pixels:
    return cut(ink, tight_box(ink > least * ink.max()))
