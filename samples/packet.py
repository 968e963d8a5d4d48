"""Makes a whole packet: the scan, last year's records and the truth."""

import csv
import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image

from samples.filer import Filer
from samples.hands import Hand, Letterforms
from samples.invent import invent_site
from samples.paper import Page, Style
from samples.printout import print_eiq
from samples.scanner import Scanner, layers, scanned
from samples.site import ONE_YEAR_RECORDS, Site, as_recorded
from samples.typefaces import BUNDLED, Typeface
from samples.typesetter import Typesetter

_KEY = ("record", "fin", "epn", "cin", "item", "field")


@dataclass
class Packet:
    site: Site
    pages: list[Page]
    scanner: Scanner
    seed: int
    turned_pages: float = 0
    """The share of pages that are fed sideways or upside down."""

    def image(self, index: int) -> Image.Image:
        rng = np.random.default_rng([self.seed, index])
        skew = rng.uniform(-1, 1) * self.scanner.most_skew
        pixels = scanned(layers(self.pages[index], self.scanner), self.scanner, rng, skew)
        image = Image.fromarray(np.rot90(pixels, int(rng.integers(1, 4)) if rng.random() < self.turned_pages else 0))
        return image.convert("1") if self.scanner.mode == "bitonal" else image

    def save_scan(self, folder: Path, pages: Iterable[int] | None = None) -> Path:
        first, *rest = (self.image(index) for index in pages or range(len(self.pages)))
        dpi = (self.scanner.dpi,) * 2
        if self.scanner.mode == "bitonal":
            first.save(file := folder / "scan.tif", save_all=True, append_images=rest, dpi=dpi, compression="group4")
        else:
            undated = {"creationDate": None, "modDate": None, "quality": self.scanner.quality}
            first.save(file := folder / "scan.pdf", "PDF", save_all=True, append_images=rest, dpi=dpi, **undated)
        return file

    def save(self, folder: Path) -> Path:
        """Write scan, prior.csv and truth.csv, and give the scan's path."""
        folder.mkdir(parents=True, exist_ok=True)
        save_table(folder / "prior.csv", prior_rows(self.site))
        save_table(folder / "truth.csv", truth_rows(self.site))
        return self.save_scan(folder)


def marked_up(site: Site, style: Style, scanner: Scanner, seed: int, letterforms: Letterforms | None = None) -> Packet:
    rng = np.random.default_rng(seed)
    pages = print_eiq(site, style, random.Random(seed))
    filer = Filer(rng, Hand.random(rng, letterforms))
    for page in pages:
        filer.mark_up(page)
    return Packet(site, pages, scanner, seed)


def random_packet(
    seed: int, typefaces: Sequence[Typeface] = BUNDLED, letterforms: Letterforms | None = None, rn: str = ""
) -> Packet:
    rng, site = random.Random(seed), invent_site(seed)
    style, site.rn = Style.random(rng, typefaces), rn or site.rn
    packet = marked_up(site, style, Scanner.random(np.random.default_rng(seed)), seed, letterforms)
    packet.turned_pages = 0.15
    if rng.random() < 0.3:
        packet.pages.append(letter(style))
    if rng.random() < 0.3:
        packet.pages.append(Page(style.page_size, style.typeface))
    return packet


def letter(style: Style) -> Page:
    setter = Typesetter(style, random.Random(0), lambda: None)
    setter.new_page()
    setter.prose("Emissions Assessment Section")
    setter.prose("Please find enclosed this year's Emissions Inventory Questionnaire for our site, marked in ink.")
    setter.prose("Sample calculations follow. Annual emissions are 0.0296 lb/MMBtu times 1,164,800 MMBtu over 2,000.")
    setter.prose("Sincerely,")
    return setter.page


def prior_rows(site: Site) -> list[dict[str, str]]:
    rows = [
        (*owner, name, entry.last_year or as_recorded(entry.printed))
        for owner, entries in site.records.items()
        for name, entry in entries.items()
        if entry.printed and owner.record not in ONE_YEAR_RECORDS
    ]
    rows += [("path", path.fin, path.epn, cin, "", "primary", "Y") for path in site.paths for cin in path.cins]
    return [dict(zip(("rn", "year", *_KEY, "value"), (site.rn, str(site.year - 1), *row), strict=True)) for row in rows]


def truth_rows(site: Site) -> list[dict[str, str]]:
    return [
        {"rn": site.rn, "year": str(site.year), "page": str(entry.page)}
        | dict(zip(_KEY, (*owner, name), strict=True))
        | {"mark": entry.mark, "value": entry.value, "habit": entry.habit}
        for owner, entries in site.records.items()
        for name, entry in entries.items()
    ]


def save_table(file: Path, rows: list[dict[str, str]]) -> None:
    with file.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.DictWriter(stream, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
