"""python -m bench.learning: what `eiq learn` gains for an office with one unfamiliar style and a few unseen hands."""

import argparse
import csv
import random
import time
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

import eiq
from eiq.extract.recognition.recognisers import shipped_recognisers
from eiq.extract.workers.pool import usable_cores
from eiq.reconcile.codes.code_tables import builtin_tables
from eiq.reconcile.evidence.learning import Pupil, Settled, Truth
from eiq.reconcile.evidence.weighing import Circumstances, weigh
from eiq.reconcile.results import Field, Result
from samples.habits import HurriedFiler
from samples.hands import Hand
from samples.post import World, any_scanner
from samples.reports.style import UNSEEN_FAMILIES, ReportStyle
from samples.score import key_of, verdicts
from training.sources import Sources

_PACKETS, _HANDS, _BLIND_SHARE = 30, 4, 0.01

Rows = list[dict[str, str]]


@dataclass(frozen=True)
class Office(World):
    seed: int = 0

    def style(self, rng: random.Random) -> ReportStyle:
        return super().style(random.Random(self.seed))

    def filer(self, seed: int, haste: float) -> HurriedFiler:
        filer, own = super().filer(seed, haste), np.random.default_rng([self.seed, seed % _HANDS])
        filer.hand = Hand.random(own, self.letterforms(own))
        return filer


def read_packet(office: Office, number: int, folder: Path) -> tuple[Result, Rows]:
    if not folder.exists():
        scanner = replace(any_scanner(office.seed), pen_width=random.Random(number).uniform(0.7, 1.3))
        replace(office.packet(1000 * office.seed + number, 0, paths=1), scanner=scanner).save(folder)
    with (folder / "truth.csv").open(newline="", encoding="utf-8") as lines:
        truth = list(csv.DictReader(lines))
    return eiq.read(next(folder.glob("scan.*")), folder / "prior.csv", workers=usable_cores()), truth


def fields_in(result: Result) -> list[Field]:
    return [field for packet in result.packets for field in packet.fields if field.mark != "stray"]


def reviewed(result: Result, rows: Rows, picker: random.Random) -> Settled:
    """By someone who answers every doubt and blind check rightly, and looks at nothing else."""
    true, truth = {key_of(row): row["value"] for row in rows}, {}
    for field in (field for field in fields_in(result) if field.key in true):
        if field.review or picker.random() < _BLIND_SHARE:
            truth[field.key] = Truth(true[field.key], "decided" if field.review else "blind")
        else:
            truth[field.key] = Truth(field.value)
    return Settled(fields_in(result), truth)


def report(name: str, packets: list[tuple[Result, Rows]]) -> None:
    count = Counter[str]()
    for each in (each for result, rows in packets for each in verdicts(result, rows)):
        count.update(fields=1, wrong=not each.right, reviewed=each.reviewed, silent=each.silent)
    print("{}: {fields} fields, {wrong} wrong, {reviewed} to review, {silent} silent errors".format(name, **count))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.learning", description=__doc__)
    parser.add_argument("--seed", type=int, default=1, help="of the office")
    parser.add_argument("--handwriting", type=Path, default=Path("../shared/handwriting/train"))
    options = parser.parse_args()
    sources = Sources(options.handwriting, Path("build/training"), unseen=True)
    family = list(UNSEEN_FAMILIES)[options.seed % len(UNSEEN_FAMILIES)]
    office = Office(sources.typefaces, sources.letterforms, family, seed=options.seed)
    packets = [read_packet(office, at, Path(f"build/office-{office.seed}/{at}")) for at in range(2 * _PACKETS)]
    picker, contaminants, started = random.Random(0), builtin_tables()["contaminants"], time.process_time()
    settled, later = [reviewed(*each, picker) for each in packets[:_PACKETS]], packets[_PACKETS:]
    trial = Pupil(shipped_recognisers().name, contaminants, Circumstances()).learn(settled)
    print(f"learning took {time.process_time() - started:.0f} CPU seconds\n{trial.before}\n{trial.after}")
    report(f"the next {_PACKETS} packets, before", later)
    for result, _ in later:
        weigh(fields_in(result), contaminants, Circumstances(lesson=trial.lesson))
    report("after" if trial.lesson else "it did not take effect", later)


if __name__ == "__main__":
    main()
