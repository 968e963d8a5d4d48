"""python -m bench.ruled_cells: real ledger numbers, set into ruled tables and read through `eiq.read`."""

import argparse
import random
import re
import tempfile
from collections import Counter
from decimal import Decimal
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw

import eiq
from eiq.extract.geometry import DPI
from samples.typefaces import SANS, font
from training.real_strings import Written, tight_crops

LAYOUT = """
form: ledger
section: ledger
record: entry
tables:
  - columns:
      - {heading: Line, key: item, kind: count}
      - {heading: Debit, field: debit, kind: number, printed: nothing}
      - {heading: Credit, field: credit, kind: number, printed: nothing}
"""
_ROWS, _CELL, _MARGIN = 25, (240, 68), 200


def table_of(numbers: list[Written], first_line: int, picker: random.Random) -> Image.Image:
    page = Image.new("L", (round(8.5 * DPI), 11 * DPI), 255)
    pen, (width, height) = ImageDraw.Draw(page), _CELL
    rows = [("Line", "Debit", "Credit"), *((str(first_line + row), "", "") for row in range(_ROWS))]
    for row, texts in enumerate(rows):
        for column, text in enumerate(texts):
            x, y = _MARGIN + column * width, _MARGIN + row * height
            pen.rectangle((x, y, x + width, y + height), outline=0, width=1)
            pen.text((x + 14, y + 20), text, 0, font(SANS.regular, 28))
    ink = 255 - np.array(page)
    for index, (crop, _, _) in enumerate(numbers):
        scale = min(picker.uniform(30, 46) / len(crop), 0.8 * width / crop.shape[1])
        crop = cv2.resize(crop, None, fx=scale, fy=scale, interpolation=cv2.INTER_CUBIC)
        x = _MARGIN + (1 + index % 2) * width + picker.randint(8, width - 8 - crop.shape[1])
        y = _MARGIN + (2 + index // 2) * height - len(crop) + picker.randint(-16, 3)
        place = ink[y : y + len(crop), x : x + crop.shape[1]]
        np.maximum(place, crop, out=place)
    return Image.fromarray(255 - ink)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.ruled_cells", description=__doc__)
    parser.add_argument("--strings", type=Path, default=Path("../shared/handwriting/test/lectaurep-numbers.npz"))
    parser.add_argument("--pages", type=int, default=10)
    options, picker, count = parser.parse_args(), random.Random(1), Counter[str]()
    decimals = [each for each in tight_crops(options.strings) if re.fullmatch(r"\d+[.,]\d\d?", each.label)]
    decimals.sort(key=lambda each: each.writer)
    pages = [decimals[at : at + 2 * _ROWS] for at in range(0, len(decimals), 2 * _ROWS)][: options.pages]
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "ledger.yaml").write_text(LAYOUT)
        for numbers in pages:
            table_of(numbers, 101, picker).save(scan := Path(scratch, "page.png"), dpi=(DPI, DPI))
            result = eiq.read(scan, layouts=scratch)
            fields = {(each.item, each.field): each for packet in result.packets for each in packet.fields}
            for index, number in enumerate(numbers):
                field = fields.get((str(101 + index // 2), ("debit", "credit")[index % 2]))
                value = Decimal(field.value) if field and re.fullmatch(r"[\d.]+", field.value) else None
                is_right = value == Decimal(number.label.replace(",", "."))
                is_asked = result.pages[0].review or bool(field and field.review)
                count.update(all=1, right=is_right, asked=is_asked, silent=not is_right and not is_asked)
    right, asked, silent = (count[name] / count["all"] for name in ("right", "asked", "silent"))
    print(f"{count['all']} decimals: {right:.1%} right, {asked:.1%} to review, {silent:.1%} silent errors")


if __name__ == "__main__":
    main()
