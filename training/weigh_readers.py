"""python -m training.weigh_readers: the powers for `decoding.py`, fitted on real writers that training never saw."""

import argparse
import random
import re
import unicodedata
from itertools import product
from pathlib import Path

import numpy as np

from eiq.layouts.kinds import Kind
from training.measure import DIGITS, LETTERS, Seen, read, seen_by_both
from training.real_ink import real_ink
from training.real_strings import Written
from training.sources import Sources

_POWERS = (0.15, 0.3, 0.45, 0.6, 0.8, 1.0)
_MOST_WORDS = 400
_HOPELESS = 1e-4


def held_back(sources: Sources) -> dict[str, tuple[list[Seen], Kind]]:
    """Accents are dropped: neither reader gives them."""
    real = real_ink(sources)
    words = random.Random(0).sample([each for each in real.strings if each[1][0].isalpha()], _MOST_WORDS)
    figures = [each for each in real.figures if re.fullmatch(r"[\d.,]+", each[1])]
    return {
        name: (list(seen_by_both((Written(ink, unicodedata.normalize("NFKD", text)) for ink, text in own), kind)), kind)
        for name, own, kind in (("figures", figures, DIGITS), ("words", words, LETTERS))
    }


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.weigh_readers", description=__doc__)
    parser.add_argument("--handwriting", type=Path, default=Path("../shared/handwriting/train"))
    sources = Sources(parser.parse_args().handwriting, Path("build/training"), unseen=True)
    for name, (seen, kind) in held_back(sources).items():
        tried = []
        for powers in product(_POWERS, _POWERS):
            readings = [(read(each.traces, kind, powers), each.truth or "") for each in seen]
            surprise = -np.mean([np.log(dict(own.ranked).get(truth, 0) + _HOPELESS) for own, truth in readings])
            tried.append((surprise, np.mean([own.value == truth for own, truth in readings]), powers))
        for surprise, right, powers in sorted(tried)[:4]:
            print(f"{len(seen)} {name}, the two readers to the powers {powers}: {right:.1%} right, loss {surprise:.3f}")


if __name__ == "__main__":
    main()
