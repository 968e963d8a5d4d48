"""python -m bench.forms [FORM...]: every sample form, typed and handwritten, in each geometry, scanned and read."""

import argparse
import itertools
import random
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import eiq
from samples.forms.catalogue import EDITIONS, samples
from samples.forms.filling import fill
from samples.forms.look import GEOMETRIES, Look
from samples.forms.markup import Sample
from samples.forms.scoring import outcomes
from samples.scanner import Scanner

_SORTS = ("typed", "written numbers", "written text", "boxes and circles", "invented")


def scans(forms: list[str], seed: int, folder: Path) -> Iterator[tuple[Sample, bool, Path]]:
    """Each with whether it is handwritten. Scans that the folder already has are kept."""
    editions = [samples(year) for year in EDITIONS]
    folder.mkdir(parents=True, exist_ok=True)
    for form, geometry, handwritten in itertools.product(forms, GEOMETRIES, (False, True)):
        name = f"{form}-{geometry}-{'written' if handwritten else 'typed'}-{seed}"
        picker = random.Random(name)
        sample = picker.choice(editions)[form]
        look, own = Look.random(picker, geometry, handwritten), picker.getrandbits(32)
        file = next(folder.glob(f"{name}.*"), None)
        scanner = Scanner.random(np.random.default_rng(own))
        yield sample, handwritten, file or fill(sample, look, own).save_scan(folder / name, scanner, own)


class Tally:
    def __init__(self) -> None:
        self.count: Counter[tuple[str, str]] = Counter()

    def add(self, sample: Sample, handwritten: bool, result: eiq.Result) -> Iterator[str]:
        """Yields what was wrong."""
        page, fields = result.pages[0], [field for packet in result.packets for field in packet.fields]
        self.count["pages", "all"] += 1
        self.count["pages", "recognised"] += page.form == sample.form
        if page.form != sample.form:
            yield f"page: {page.kind} {page.form} {[reason.message for reason in page.reasons]}"
        misnamed = set()
        for each in outcomes(sample, fields, handwritten):
            reviewed = page.review or bool(each.field and each.field.review)
            silent = not reviewed and (each.misnamed or not each.right)
            holds = {"all": True, "right": each.right, "named": each.right and not each.misnamed, "silent": silent}
            self.count.update((each.sort, name) for name in holds if holds[name])
            if not each.right:
                where, got = "/".join(filter(None, each.key)), each.field.value if each.field else None
                yield f"{'SILENT' if silent else 'wrong'}: {where}: {got!r} for {each.expected!r}"
            if each.misnamed and each.field:
                misnamed |= {pair for pair in zip(each.field.key, each.key, strict=True) if pair[0] != pair[1]}
        yield from (f"name: {got!r} for {wanted!r}" for got, wanted in sorted(misnamed))

    def show(self) -> None:
        print(f"{self.count['pages', 'recognised']} of {self.count['pages', 'all']} pages taken for the right form")
        print(f"{'':18}{'fields':>8}{'right':>9}{'with its FIN, EPN and CIN':>28}{'silent errors':>15}")
        for sort in _SORTS:
            if total := self.count[sort, "all"]:
                right, named, silent = (self.count[sort, name] for name in ("right", "named", "silent"))
                print(f"{sort:18}{total:8}{right / total:9.1%}{named / total:28.1%}{silent:15}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.forms", description=__doc__)
    parser.add_argument("forms", nargs="*", default=list(samples(EDITIONS[0])))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the scans here")
    parser.add_argument("--errors", action="store_true", help="list each wrong field")
    options, tally = parser.parse_args(), Tally()
    with tempfile.TemporaryDirectory() as scratch:
        for sample, handwritten, file in scans(options.forms, options.seed, options.keep or Path(scratch)):
            for fault in tally.add(sample, handwritten, eiq.read(file)):
                if options.errors:
                    print(file.stem, fault)
    tally.show()


if __name__ == "__main__":
    main()
