"""python -m samples: writes marked-up packets, each as a scan with its prior.csv and truth.csv."""

import argparse
from pathlib import Path

from samples.johnson import johnson_packet
from samples.packet import random_packet

parser = argparse.ArgumentParser(prog="python -m samples", description=__doc__)
parser.add_argument("folder", type=Path)
parser.add_argument("--seed", type=int, default=1, help="of the first packet")
parser.add_argument("--count", type=int, default=1)
parser.add_argument("--demo", action="store_true", help="write the Johnson Gas Company packet")
options = parser.parse_args()

if options.demo:
    print(johnson_packet().save(options.folder))
else:
    for seed in range(options.seed, options.seed + options.count):
        print(random_packet(seed).save(options.folder / f"{seed:03}"))
