"""Shared by the tests that make a packet and read it back."""

from pathlib import Path

import numpy as np
import pytest

from eiq.layouts.kinds import KINDS
from samples.filer import Filer
from samples.hands import Hand
from samples.packet import truth_rows

SHARED = Path(__file__).parents[2] / "shared"
KEY = ("record", "fin", "epn", "cin", "item", "field")
MUST_REVIEW = ("stale", "crossed", "dash")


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
        fields, truth = fields_of(result), truth_rows(site)
        whole_pages = {page.number for page in result.pages if page.review}
        self.count = len(truth)
        self.wrong, self.silent, self.reviewed, self.needlessly_reviewed = [], [], [], []
        for row in truth:
            field = fields.pop(tuple(row[part] for part in KEY), None)
            right = KINDS[field.kind].same(field.value, row["value"]) if field else False
            reviewed = (field and field.review) or int(row["page"]) in whole_pages
            line = f"{row} read as {field and (field.value, [reason.code for reason in field.reasons])}"
            self.wrong += [line] * (not right)
            self.reviewed += [line] * bool(reviewed)
            self.needlessly_reviewed += [line] * (bool(reviewed) and row["mark"] not in MUST_REVIEW)
            self.silent += [line] * (not reviewed and (row["mark"] in MUST_REVIEW or not right))
        self.extra = [field for field in fields.values() if field.field != "primary"]
