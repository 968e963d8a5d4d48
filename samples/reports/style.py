"""How one report program sets its pages. Every trait is drawn apart from the others."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace

from samples.typefaces import BUNDLED, SANS, Typeface

UNSEEN_FAMILIES: dict[str, dict[str, object]] = {
    "dotted-above": {"blanks": "above", "blank_drawn": "dotted"},
    "boxed-below": {"blanks": "below", "blank_drawn": "box"},
    "dark-columns": {"headings": "bar", "ruling": "columns"},
    "far-zebra": {"blanks": "far", "zebra": True},
    "line-printer": {"ruling": "dashed", "blank_drawn": "underscores"},
    "boxed-captions": {"fields": "cells", "labels_above": 1, "landscape": True},
}
"""Styles with these traits together are kept out of training and debugging."""


@dataclass(frozen=True)
class ReportStyle:
    typeface: Typeface = SANS
    size: float = 8.5
    landscape: bool = True
    margin: float = 36
    leading: float = 1.5
    padding: float = 2
    gap: float = 14
    bold_labels: bool = True
    bold_values: bool = False
    label_scale: float = 1
    fields: str = "grid"  # or flow, cells, aligned
    labels_above: float = 0
    """The share of lines whose labels stand over their values."""
    labels_right: bool = False
    blanks: str = "beside"  # or below, above, far, none
    table_blanks: str = "beside"
    blank_drawn: str = "line"  # or dotted, dashed, underscores, box, shaded
    writes: str = "beside"  # or below, above
    """Where there is room to write, if no blank is drawn."""
    spare: float = 1
    blank_scale: float = 1
    leaders: bool = False
    headings: str = "shaded"  # or plain, underlined, boxed, bar, dashed, ruled
    centred_headings: bool = False
    framed: bool = False
    ruling: str = "heading"  # or none, rows, grid, columns, dashed
    zebra: bool = False
    column_headings: str = "plain"  # or shaded, bar, underlined
    two_line_headings: bool = False
    heading_align: str = "same"  # or left, center, right
    number_align: str = "right"
    vertical_align: str = "baseline"
    table_width: float = 100
    """Per cent of the page; 0 for as wide as it needs."""
    rule_width: float = 0.6
    page_breaks: float = 0
    continued_tables: str = "headed"  # or columns, bare
    footer: bool = False

    @classmethod
    def drawn(cls, rng: random.Random, typefaces: Sequence[Typeface] = BUNDLED, family: str = "") -> "ReportStyle":
        """One of that unseen family, or else one of none of them."""
        while True:
            style = replace(cls._any(rng, typefaces), **UNSEEN_FAMILIES.get(family, {}))  # type: ignore[arg-type]
            if family or not style.family:
                return style

    @property
    def family(self) -> str:
        own = (name for name, traits in UNSEEN_FAMILIES.items() if traits.items() <= vars(self).items())
        return next(own, "")

    @property
    def page_size(self) -> tuple[float, float]:
        return (792, 612) if self.landscape else (612, 792)

    @classmethod
    def _any(cls, rng: random.Random, typefaces: Sequence[Typeface]) -> "ReportStyle":
        def one_of(words: str) -> str:
            return rng.choice(words.split())

        places = "beside beside beside below below above far none none"
        blanks = one_of(places)
        return cls(
            typeface=rng.choice(typefaces),
            size=round(rng.uniform(6.8, 10.5), 1),
            landscape=rng.random() < 0.5,
            margin=rng.uniform(24, 50),
            leading=rng.uniform(1.15, 1.8),
            padding=rng.choice([rng.uniform(0.5, 2), rng.uniform(1, 4.5)]),
            gap=rng.uniform(6, 26),
            bold_labels=rng.random() < 0.5,
            bold_values=rng.random() < 0.2,
            label_scale=rng.choice([1, 1, 1, 0.85]),
            fields=one_of("grid grid grid flow flow cells aligned"),
            labels_above=rng.choice([0, 0, 0, 0, 0.5, 1]),
            labels_right=rng.random() < 0.3,
            blanks=blanks,
            table_blanks=blanks if rng.random() < 0.6 else one_of(places),
            blank_drawn=one_of("line line line line dotted dashed underscores box box shaded"),
            writes=one_of("beside beside below below below above"),
            spare=rng.uniform(0.5, 1.2),
            blank_scale=rng.uniform(0.8, 1.5),
            leaders=rng.random() < 0.2,
            headings=one_of("shaded plain underlined boxed bar bar dashed ruled"),
            centred_headings=rng.random() < 0.5,
            framed=rng.random() < 0.4,
            ruling=one_of("heading none rows grid grid columns dashed"),
            zebra=rng.random() < 0.25,
            column_headings=one_of("plain plain plain shaded bar underlined"),
            two_line_headings=rng.random() < 0.5,
            heading_align=one_of("same same left center center right"),
            number_align=one_of("right right left center"),
            vertical_align=one_of("baseline top top middle bottom"),
            table_width=rng.choice([100, 100, 100, 85, 0]),
            rule_width=rng.uniform(0.3, 1.2),
            page_breaks=rng.choice([0, 0, 0.3, 1]),
            continued_tables=one_of("headed columns columns bare"),
            footer=rng.random() < 0.6,
        )
