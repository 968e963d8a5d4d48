"""Finds the doubts that have one cause, such as a sticky note, and gives them its box so that they are asked once."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from eiq.extract.geometry import Box, around
from eiq.extract.readings import PageBox
from eiq.extract.sheet import Sheet
from eiq.reconcile.evidence.reasons import reason
from eiq.reconcile.evidence.weighing import FAIRLY_PLACED
from eiq.reconcile.results import Field, Reason
from eiq.workspace.models import Page, PageSheet, sign_among

# As shares of the page's width and height.
_BESIDE = (0.05, 0.012)
_A_STEP = 1e-4
_BAD_FIT = "No writing was seen here, but the page was not read cleanly, so some may have been missed."


def gap_between(one: Sequence[float], other: Sequence[float]) -> float:
    """In units of how far apart two things may be and still be side by side."""
    first, second = Box(*one), Box(*other)
    return max(0, -first.x_overlap(second) / _BESIDE[0], -first.y_overlap(second) / _BESIDE[1])


def is_beside(mark: Sequence[float] | None, field: Sequence[float] | None) -> bool:
    return bool(mark and field and gap_between(mark, field) < 1)


def no_spot(number: int) -> PageBox:
    """For a cause that has no place on the page. It has no area, and differs for each number."""
    return 0, 0, round(number * _A_STEP, 4), 0


def name_causes(fields: Iterable[Field], pages: Mapping[int, Page], page_doubts: Mapping[int, list[Reason]]) -> None:
    """A field that has writing keeps its own question."""
    hidden, strays, missed = defaultdict(list), defaultdict(list), defaultdict(list)
    misfits = {position for position, own in page_doubts.items() if any(each.code == "unreadable-page" for each in own)}
    for field in fields:
        if field.mark == "stray":
            strays[field.page].append(field)
        elif field.reasons and field.written is None and not sign_among(field.reasons):
            codes = {each.code for each in field.reasons}
            if "hidden" in codes and field.box:
                hidden[field.page].append(field)
            elif "not-found" in codes and field.item and not field.box:
                missed[field.page, field.key[:5]].append(field)
            elif codes == {"unsure-place"} and field.page in misfits and field.placed >= FAIRLY_PLACED:
                field.reasons.insert(0, Reason(code="bad-fit", message=_BAD_FIT, box=no_spot(0)))
    for position, own in hidden.items():
        _name_covers(own, strays[position], _covers_on(pages[position]))
    rows_on: dict[int, int] = defaultdict(int)
    for (position, _), own in missed.items():
        rows_on[position] += 1
        _share(own, "not-found", no_spot(rows_on[position]))


def _covers_on(page: Page) -> list[PageBox]:
    packed = PageSheet.objects.filter(page=page).values_list("packed", flat=True).first()
    sheet = Sheet.unpacked(bytes(packed)) if packed else None
    return [sheet.on_page(cover) for cover in sheet.covers] if sheet else []


def _name_covers(hidden: list[Field], strays: list[Field], covers: list[PageBox]) -> None:
    """What is written on a note is part of the note."""
    boxes = [Box(*field.box) for field in hidden if field.box]
    covers = covers or [around(boxes)]
    under = defaultdict(list)
    for field, box in zip(hidden, boxes, strict=True):
        under[min(covers, key=partial(gap_between, box))].append(field)
    for cover, own in under.items():
        on_it = [each for each in strays if each.box and Box(*cover).holds(Box(*each.box).x, Box(*each.box).y)]
        for stray in on_it:
            stray.reasons.append(reason("hidden"))
        _share([*own, *on_it], "hidden", (cover[0], cover[1], cover[2], cover[3]))


def _share(fields: list[Field], code: str, box: PageBox) -> None:
    for field in fields if len(fields) > 1 else ():
        field.reasons = [each.model_copy(update={"box": box}) if each.code == code else each for each in field.reasons]
