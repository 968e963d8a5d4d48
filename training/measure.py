"""python -m training.measure: whole strings read exactly right, on real handwriting that training never saw."""

import argparse
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from string import ascii_uppercase, digits
from typing import NamedTuple

import numpy as np

from eiq.extract.ink.words.writing import is_a_plain_figure
from eiq.extract.recognition.decoding import candidates, weights_for
from eiq.extract.recognition.lines import on_bare_paper
from eiq.extract.recognition.recognisers import shipped_recognisers
from eiq.extract.recognition.shapes import as_text
from eiq.extract.recognition.traces import Trace, unpacked
from eiq.layouts.kinds import Kind
from eiq.reconcile.evidence.choices import Choices
from eiq.reconcile.evidence.confidence import Odds, Sort, calibration_for, log_odds_against
from eiq.reconcile.evidence.fitting import Outcome
from eiq.reconcile.evidence.writer import Hand, Writing
from eiq.reconcile.records import Key
from training.real_strings import Written, cheque_amounts, pen_traces, tight_crops
from training.reliability import Outcomes, as_svg, bins


class Seen(NamedTuple):
    traces: tuple[Trace, Trace]
    shapes: str
    truth: str | None
    writer: str


def kind_of(alphabet: str, compared: str) -> Kind:
    """One that knows no form and no word."""
    return Kind("text", "", alphabet, lambda text: "".join(filter(compared.__contains__, text.upper())) or None)


DIGITS, LETTERS = (
    kind_of(digits + ".,-=", digits),
    kind_of(ascii_uppercase + digits + " .,'-", ascii_uppercase + digits),
)


def seen_by_both(samples: Iterable[Written], kind: Kind) -> Iterator[Seen]:
    readers = shipped_recognisers()
    for crop, label, writer in samples:
        shown, _ = on_bare_paper(crop)
        own, shapes = readers.hand.read(shown, shown, 0)
        yield Seen((own, readers.second.read(shown, shown, 0)), as_text([shapes]), kind.parse(label), writer)


def read(traces: Iterable[Trace], kind: Kind, weights: tuple[float, float] | None = None) -> Choices:
    found = candidates([unpacked(trace)[0] for trace in traces], kind, False, weights or weights_for(kind, True))
    return Choices([(each.value, each.probability) for each in found] or [("", 0)])


def as_eiq_reads(seen: Seen, kind: Kind) -> Choices:
    return read(seen.traces[:1] if is_a_plain_figure(seen.traces[0]) else seen.traces, kind)


def in_their_own_hands(seen: list[Seen], readings: list[Choices]) -> list[Choices]:
    """Each in the light of what else its writer wrote, as that was read. No label is used."""
    keys, examples = [Key("", "", "", "", str(index), "") for index in range(len(seen))], defaultdict(list)
    for each, reading, key in zip(seen, readings, keys, strict=True):
        examples[each.writer].append(Writing(reading, each.shapes, key, {}))
    hands = {writer: Hand.of([], own) for writer, own in examples.items()}
    return [
        hands[each.writer].weighed(reading, each.shapes, key)
        for each, reading, key in zip(seen, readings, keys, strict=True)
    ]


def outcome_of(seen: Seen, kind: Kind) -> Outcome:
    reading = as_eiq_reads(seen, kind)
    sort: Sort = "written text" if kind is LETTERS else "written numbers"
    return Outcome(sort, Odds(log_odds_against(reading.confidence), 0), reading.value != seen.truth)


def report(name: str, samples: Iterable[Written], kind: Kind) -> Outcomes:
    seen = list(seen_by_both(samples, kind))
    ways = {
        reader: [read([each.traces[at]], kind) for each in seen]
        for at, reader in enumerate(("hand reader", "second reader"))
    }
    ways["together"] = [as_eiq_reads(each, kind) for each in seen]
    if seen[0].writer and kind is not LETTERS:
        ways["adapted to the writer"] = in_their_own_hands(seen, ways["together"])
    right = {way: np.mean([a.value == b.truth for a, b in zip(own, seen, strict=True)]) for way, own in ways.items()}
    print(f"{name}, {len(seen)} strings:", ", ".join(f"{way} {share:.1%}" for way, share in right.items()), flush=True)
    calibration, outcomes = calibration_for(shipped_recognisers().name), (outcome_of(each, kind) for each in seen)
    stated = [(calibration.doubt(each.sort, each.odds), each.is_wrong) for each in outcomes]
    print("  values, stated and found errors:", *("{} {:.1%} {:.1%};".format(*each) for each in bins(stated)))
    return stated


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.measure", description=__doc__)
    parser.add_argument("--test", type=Path, default=Path("../shared/handwriting/test"))
    parser.add_argument("--every", type=int, default=1, help="take only every so many of the two large sets")
    parser.add_argument("--plot", type=Path, metavar="FILE.svg", help="draw how reliable the confidence is")
    options = parser.parse_args()
    numbers = list(pen_traces(options.test / "unipen-numbers.jsonl.gz"))
    characters = "".join(sorted({character for each in numbers for character in each.label} - {" "}))
    ledgers, words = (list(tight_crops(options.test / f"{name}.npz")) for name in ("lectaurep-numbers", "csafe-words"))
    sets = {
        "UNIPEN numbers and dates": (numbers, kind_of(characters, characters)),
        "ORAND cheque amounts": (list(cheque_amounts(options.test / "orand-car-a")), DIGITS),
        "LECTAUREP ledger numbers": (ledgers[:: options.every], DIGITS),
        "CSAFE words": (words[:: options.every], LETTERS),
    }
    stated = {name: report(name, *own) for name, own in sets.items()}
    if options.plot:
        options.plot.write_text(as_svg(stated))


if __name__ == "__main__":
    main()
