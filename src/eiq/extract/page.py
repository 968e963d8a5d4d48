"""Reads one page, in two halves: seeing knows no layout, and pairing knows no pixel."""

from collections.abc import Sequence
from dataclasses import dataclass

from eiq.extract.fields.pairing import pair
from eiq.extract.fields.scoring.network import scorer_in
from eiq.extract.fields.slots import Context
from eiq.extract.files.source_page import SourcePage
from eiq.extract.ink.seeing import see
from eiq.extract.readings import PageReading
from eiq.extract.recognition.recognisers import Recognisers
from eiq.extract.sheet import Sheet
from eiq.layouts.model import Layout


@dataclass(frozen=True)
class Hints:
    """What a person has said of a page."""

    quarter_turns: int | None = None
    form: str = ""
    section: str = ""


def read_page(
    page: SourcePage, layouts: Sequence[Layout], hints: Hints, recognisers: Recognisers
) -> tuple[Sheet, PageReading]:
    """The reading is of the page alone. `fields.packet` pairs the sheet again when more is known."""
    sheet = see(page, recognisers, hints.quarter_turns)
    return sheet, pair(sheet, layouts, Context(form=hints.form, section=hints.section), scorer_in())
