"""python -m training.unseen: writes packets in typefaces and hands that training never saw, to measure on."""

import argparse
from pathlib import Path

import numpy as np

from samples.packet import random_packet
from training.sources import Sources

parser = argparse.ArgumentParser(prog="python -m training.unseen", description=__doc__)
parser.add_argument("folder", type=Path)
parser.add_argument("--seed", type=int, default=101, help="of the first packet")
parser.add_argument("--count", type=int, default=12)
parser.add_argument("--handwriting", type=Path, default=Path("../shared/handwriting/train"))
parser.add_argument("--work", type=Path, default=Path("build/training"))
options = parser.parse_args()

sources = Sources(options.handwriting, options.work, unseen=True)
for seed in range(options.seed, options.seed + options.count):
    packet = random_packet(seed, sources.typefaces, sources.letterforms(np.random.default_rng(seed)))
    print(packet.save(options.folder / f"{seed:03}"))
