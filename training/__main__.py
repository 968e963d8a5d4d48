"""python -m training [MODEL...]: builds the shipped models."""

import argparse
from pathlib import Path

import cv2
import torch

from training.pairing import train_pairing
from training.readers import train_reader
from training.second_reader import train_second_reader
from training.separator import train_separator
from training.sources import Sources

STEPS = {"separator": 46000, "print": 14000, "hand": 28000, "second": 7000, "pairing": 24000}

parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
parser.add_argument("models", nargs="*", help=f"of {', '.join(STEPS)}; default: all")
parser.add_argument("--handwriting", type=Path, default=Path("../shared/handwriting/train"))
parser.add_argument("--work", type=Path, default=Path("build/training"), help="fonts and checkpoints")
parser.add_argument("--output", type=Path, default=Path("src/eiq/extract/recognition/models"))
parser.add_argument("--steps", type=int)
parser.add_argument("--seed", type=int, default=1)
parser.add_argument("--bfloat16", action="store_true", help="twice as fast for the readers, on a CPU that has it")
options = parser.parse_args()

torch.set_num_threads(1)
torch.set_flush_denormal(True)
cv2.setNumThreads(1)
options.work.mkdir(parents=True, exist_ok=True)
sources = Sources(options.handwriting, options.work)
for name in options.models or STEPS:
    torch.manual_seed(options.seed)
    steps = options.steps or STEPS[name]
    if name == "separator":
        train_separator(sources, steps, options.seed, options.output, options.bfloat16)
    elif name == "second":
        train_second_reader(sources, steps, options.seed, options.output, options.bfloat16)
    elif name == "pairing":
        train_pairing(sources, steps, options.seed, options.output)
    else:
        train_reader(name, sources, steps, options.seed, options.output, options.bfloat16)
