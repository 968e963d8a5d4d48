"""python -m training.measure: whole strings read exactly right, on real handwriting that training never saw."""

import argparse
import gzip
import json
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np

from eiq.extract.geometry import Pixels
from eiq.extract.ink.darkness import darkness
from eiq.extract.recognition.decoding import candidates
from eiq.extract.recognition.recognisers import shipped_recognisers
from eiq.layouts.kinds import Kind
from samples.alphabet import polyline
from samples.hands import inked

_HEIGHT, _PEN = 30, 2.4


def pen_traces(file: Path) -> Iterator[tuple[Pixels, str]]:
    with gzip.open(file, "rt") as lines:
        for trace in map(json.loads, lines):
            strokes = [
                np.array(stroke * 2 if len(stroke) == 1 else stroke, np.float32)
                for stroke in trace["strokes"]
                if stroke
            ]
            corner, size = np.concatenate(strokes).min(0), np.ptp(np.concatenate(strokes), axis=0)
            scale = _HEIGHT / max(size[1], size[0] / 15, 1)
            points = np.concatenate([polyline((stroke - corner) * scale + 2, 0.3) for stroke in strokes])
            yield inked(points, _PEN, (int(size[1] * scale) + 5, int(size[0] * scale) + 5)), trace["label"]


def cheque_amounts(folder: Path) -> Iterator[tuple[Pixels, str]]:
    for name, label in (line.split()[:2] for line in next(folder.glob("*.t[sx][vt]")).read_text().splitlines()):
        if (folder / name).exists():
            ink = darkness(cv2.imread(str(folder / name), cv2.IMREAD_GRAYSCALE))
            left, top, width, height = cv2.boundingRect((ink > 0.45 * ink.max()).astype(np.uint8))
            yield ink[top : top + height, left : left + width], label


def report(name: str, samples: list[tuple[Pixels, str]], alphabet: str, keep: str) -> None:
    """Only the characters in `keep` are compared."""
    kind = Kind("text", "", alphabet, lambda text: "".join(filter(keep.__contains__, text)) or None)
    right = np.zeros(3)
    for crop, label in samples:
        own, second = (reader.frames(crop) for reader in (shipped_recognisers().hand, shipped_recognisers().second))
        for index, readers in enumerate(([own], [second], [own, second])):
            found = candidates(readers, kind)
            right[index] += bool(found) and found[0].value == kind.parse(label.upper())
    ours, theirs, both = 100 * right / len(samples)
    print(f"{name}, {len(samples)} strings: ours {ours:.1f}%, PP-OCR {theirs:.1f}%, together {both:.1f}%", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m training.measure", description=__doc__)
    parser.add_argument("--test", type=Path, default=Path("../shared/handwriting/test"))
    test, digits = parser.parse_args().test, "0123456789"
    numbers = list(pen_traces(test / "unipen-numbers.jsonl.gz"))
    characters = "".join(sorted({character for _, label in numbers for character in label} - {" "}))
    report("UNIPEN numbers and dates", numbers, characters, characters)
    report("ORAND cheque amounts, digits only", list(cheque_amounts(test / "orand-car-a")), digits + ".,-=", digits)
