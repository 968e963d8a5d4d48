"""Paper as it comes in the mail: packets, forms and ledgers in any style, marked by any filer, from any scanner."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from eiq.layouts.schema import Section
from samples.forms.markup import Sample
from samples.habits import HurriedFiler, handle
from samples.hands import Hand, Letterforms
from samples.invent import add_up, invent_site
from samples.packet import Packet
from samples.paper import Page, Style
from samples.printout import print_eiq
from samples.reports.forms import set_blank_form
from samples.reports.ledgers import print_ledger
from samples.reports.questionnaire import print_report
from samples.reports.style import ReportStyle
from samples.scanner import Scanner
from samples.site import Entry, Site
from samples.typefaces import BUNDLED, MONO, Typeface

_TINTS = ((0, 0, 0), (0, 0, 0), (10, 30, 110), (0, 70, 60), (90, 10, 20))


@dataclass(frozen=True)
class World:
    """What pages are drawn from."""

    typefaces: Sequence[Typeface] = BUNDLED
    letterforms: Callable[[np.random.Generator], Letterforms | None] = lambda _: None
    family: str = ""
    """An unseen family of styles."""
    filer_class: type[HurriedFiler] = HurriedFiler

    def style(self, rng: random.Random) -> ReportStyle:
        return ReportStyle.drawn(rng, self.typefaces, self.family)

    def filer(self, seed: int, haste: float) -> HurriedFiler:
        rng = np.random.default_rng(seed)
        typewriter = random.Random(seed).choice([*self.typefaces, *[MONO] * len(self.typefaces)])
        return self.filer_class(rng, Hand.random(rng, self.letterforms(rng)), haste, typewriter)

    def packet(self, seed: int, haste: float, paths: int | None = None, own_typesetter: bool = False) -> Packet:
        """With no `haste`, the filer is careful and the paper is clean."""
        rng = random.Random(seed)
        site = invent_site(seed, paths, rng.choice([0.1, 0.2, 0.4]))
        _with_one_mind(site, rng)
        if own_typesetter:
            pages = print_eiq(site, Style.random(rng, self.typefaces), rng)
        else:
            pages = print_report(site, self.style(rng), seed)
        self._mark_up(pages, seed, haste)
        return Packet(site, pages, any_scanner(seed), seed, turned_pages=0.1)

    def form(self, sample: Sample, seed: int, by_hand: bool, wear: float = 0) -> Page:
        rng = random.Random(seed)
        form, filer = set_blank_form(sample, self.style(rng), seed), self.filer(seed, 0)
        filer.types, filer.typed_size, filer.circling = False, rng.uniform(8, 10.5), 0
        filer.height, filer.squeeze = rng.uniform(6, 10), rng.uniform(1, 1.12)
        for spot in form.page.spots:
            filer.at = spot
            if by_hand or spot.entry.mark == "signature":
                filer.mark(form.page, spot)
            elif spot.entry.written:
                filer.type_in(form.page, spot.entry.written, spot.room, true_to_the_line=seed % 3 > 0)
        filer.at = None
        for box in form.ticks:
            filer.choose(form.page, box)
        for box in form.rings:
            filer.circle(form.page, box)
        handle(form.page, self.filer(seed + 1, 0), wear)
        return form.page

    def ledger(self, seed: int) -> tuple[Page, Section, dict[tuple[str, str], Entry]]:
        page, layout, entries = print_ledger(self.style(random.Random(seed)), seed)
        filer = self.filer(seed, 0)
        filer.squeeze, filer.drift, filer.highlighting = min(filer.squeeze, 1.15), (filer.drift[0] / 2, 0), 0
        filer.mark_up(page)
        return page, layout, entries

    def _mark_up(self, pages: list[Page], seed: int, haste: float) -> None:
        filer, clerk = self.filer(seed, haste), self.filer(seed + 1, 0)
        for page in pages:
            filer.mark_up(page)
            handle(page, clerk, haste)


def _with_one_mind(site: Site, rng: random.Random) -> None:
    """Many a filer strikes all the old rates or none, and some change only a few."""
    rates = [entry for owner, own in site.records.items() if owner.record == "emission" for entry in own.values()]
    way, left_alone = rng.choice(["", "struck", "blank"]), rng.choice([0, 0, 0.6])
    for entry in (entry for entry in rates if way and entry.mark in ("struck", "blank", "crossed", "dash")):
        entry.mark = way if entry.written else "untouched"
    for owner, own in site.records.items() if left_alone else ():
        if owner.record == "emission" and own["method"].mark != "added" and rng.random() < left_alone:
            for entry in (entry for entry in own.values() if entry.mark != "stale"):
                entry.mark, entry.written = "untouched", ""
    add_up(site)


def any_scanner(seed: int) -> Scanner:
    rng = random.Random(seed)
    return replace(
        Scanner.random(np.random.default_rng(seed)),
        shade=rng.choice([(0.05, 0.18), (0.1, 0.32)]),
        halftone=rng.random() < 0.15,
        tint=rng.choice(_TINTS),
        holes=rng.random() < 0.25,
        fold_width=rng.choice([0, rng.uniform(0.3, 1.6)]),
        ribbon=rng.choice([0, 0, 0, rng.random()]),
        ruling=rng.choice([1, 1, 1, rng.uniform(0.5, 1)]),
    )
