"""Shared by the tests that make a packet and read it back."""

import os
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from eiq.extract.ink.blobs import cut, tight_box
from eiq.extract.recognition.lines import surroundings
from eiq.extract.recognition.recognisers import shipped_recognisers
from eiq.extract.recognition.shapes import as_text
from samples.filer import Filer
from samples.hands import Hand, inked
from samples.packet import truth_rows
from samples.reports.canvas import chromium
from samples.score import MUST_REVIEW, key_of, verdicts

SHARED = Path(__file__).parents[2] / "shared"
KEY = ("record", "fin", "epn", "cin", "item", "field")


def shared(path):
    if not (SHARED / path).exists():
        pytest.skip(f"../shared/{path} is not beside the checkout, and may not be copied into it")
    return SHARED / path


def neat_filer():
    rng = np.random.default_rng(0)
    filer = Filer(rng, Hand.neat())
    filer.height, filer.lift, filer.highlighting, filer.circling, filer.strikes = 9, 1.5, 0, 0, ["line", "slash"]
    return filer


def fields_of(result):
    return {tuple(field.key): field for packet in result.packets for field in packet.fields}


def only(result, **parts):
    """The one field with these parts in its key."""
    (field,) = (f for f in fields_of(result).values() if all(getattr(f, name) == part for name, part in parts.items()))
    return field


class Score:
    """A reading against the generator's truth. Each list holds lines that say what went wrong."""

    def __init__(self, result, site):
        found = list(verdicts(result, truth_rows(site)))

        def lines(holds):
            return [
                f"{v.truth} read as {v.field and (v.field.value, [r.code for r in v.field.reasons])}"
                for v in found
                if holds(v)
            ]

        self.count = len(found)
        self.wrong = lines(lambda v: not v.right)
        self.silent = lines(lambda v: v.silent)
        self.reviewed = lines(lambda v: v.reviewed)
        self.needlessly_reviewed = lines(lambda v: v.reviewed and v.truth["mark"] not in MUST_REVIEW)
        known = {key_of(v.truth) for v in found}
        self.extra = [
            field for key, field in fields_of(result).items() if key not in known and field.field != "primary"
        ]


def needs_chromium():
    if not chromium() and not os.environ.get("CI"):
        pytest.skip("there is no chromium on PATH or in EIQ_CHROMIUM to set the pages")


@cache
def shapes_of(text, seed=0):
    """How the real reader sees these figures in one neat hand."""
    ink = inked(Hand.neat().write(text, np.random.default_rng(seed)) * 28 + (40, 50), 2.4, (80, 260))
    shown = cut(ink, surroundings(tight_box(ink > 60)))
    return as_text([shipped_recognisers().hand.read(shown, shown, 0)[1]])
