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
    """Each with whether it is handwritten. The editions take turns. Scans that the folder already has are kept."""
    for form, geometry, handwritten in itertools.product(forms, GEOMETRIES, (False, True)):
        name = f"{form}-{geometry}-{'written' if handwritten else 'typed'}-{seed}"
        picker = random.Random(name)
        sample = samples(picker.choice(EDITIONS))[form]
        look, own = Look.random(picker, geometry, handwritten), picker.getrandbits(32)
        file = next(folder.glob(f"{name}.*"), None)
        scanner = Scanner.random(np.random.default_rng(own))
        yield sample, handwritten, file or fill(sample, look, own).save_scan(folder / name, scanner, own)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.forms", description=__doc__)
    parser.add_argument("forms", nargs="*", default=list(samples(EDITIONS[0])))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the scans here")
    parser.add_argument("--errors", action="store_true", help="list each wrong field")
    options = parser.parse_args()
    count: Counter[tuple[str, str]] = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        for sample, handwritten, file in scans(options.forms, options.seed, options.keep or Path(scratch)):
            result = eiq.read(file)
            page, fields = result.pages[0], [field for packet in result.packets for field in packet.fields]
            count["pages", "all"] += 1
            count["pages", "recognised"] += page.form == sample.form
            count["pages", "whole"] += page.review
            if options.errors and (page.form != sample.form or page.review):
                print("page  ", file.stem, page.kind, page.form, [reason.message for reason in page.reasons])
            # A misread FIN or code is put to review once, and not on each of its values.
            flagged = page.review or any(reason.about for field in fields for reason in field.reasons)
            for each in outcomes(sample, fields, handwritten):
                reviewed = page.review or (each.field.review if each.field else flagged)
                silent = not (each.right or reviewed)
                tally = {"all": True, "right": each.right, "review": reviewed, "silent": silent}
                count.update((each.sort, name) for name, holds in tally.items() if holds)
                if options.errors and not each.right:
                    got = each.field.value if each.field else None
                    where = "/".join(filter(None, each.key))
                    print("SILENT" if silent else "wrong ", file.stem, f"{where}: {got!r} for {each.expected!r}")
    pages, recognised, whole = (count["pages", name] for name in ("all", "recognised", "whole"))
    print(f"{pages} pages, {recognised} recognised, {whole} put to review whole")
    print(f"{'':18}{'fields':>8}{'right':>9}{'to review':>11}{'silent errors':>15}")
    for sort in _SORTS:
        if total := count[sort, "all"]:
            right, review = (count[sort, name] / total for name in ("right", "review"))
            print(f"{sort:18}{total:8}{right:9.1%}{review:11.1%}{count[sort, 'silent']:15}")


if __name__ == "__main__":
    main()
