"""python -m training.unseen: writes packets in typefaces and hands that training never saw, to measure on."""

import argparse
from pathlib import Path

from samples.reports.style import UNSEEN_FAMILIES
from training.sources import Sources

_HASTE = {"tidy": 0, "hurried": 0.3}

parser = argparse.ArgumentParser(prog="python -m training.unseen", description=__doc__)
parser.add_argument("folder", type=Path)
parser.add_argument("--seed", type=int, default=101, help="of the first packet")
parser.add_argument("--count", type=int, default=24)
parser.add_argument("--families", action="store_true", help="in the styles that training never saw, too")
parser.add_argument("--handwriting", type=Path, default=Path("../shared/handwriting/train"))
parser.add_argument("--work", type=Path, default=Path("build/training"))
options = parser.parse_args()

sources = Sources(options.handwriting, options.work, unseen=True)
families = list(UNSEEN_FAMILIES) if options.families else [""]
for index, seed in enumerate(range(options.seed, options.seed + options.count)):
    care, family = list(_HASTE)[index % 2], families[index // 2 % len(families)]
    packet = sources.world(family).packet(seed, _HASTE[care], own_typesetter=not family and index % 5 == 0)
    print(packet.save(options.folder / f"{care}_{family or 'any'}_{seed}"))
