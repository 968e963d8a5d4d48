"""A slot is a field's place on the page: its print, its blank, and where a filer might write for it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from eiq.extract.geometry import Box, around
from eiq.extract.readings import PenDoubt
from eiq.extract.sheet import Mark, Sheet, Word
from eiq.layouts.schema import Section, Value


class Site(NamedTuple):
    """Writing whose middle lies in the box belongs to the slot, at this cost."""

    box: Box
    cost: float


@dataclass(eq=False)
class Slot:
    spec: Value
    box: Box
    """What to show when there is neither print nor writing."""
    words: list[Word] = field(default_factory=list)
    blank: Box | None = None
    sites: list[Site] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    doubts: list[PenDoubt] = field(default_factory=list)
    struck: bool = False
    dash: bool = False
    false_start: bool = False
    given: str | None = None
    """A value that is known without reading: a tick, a star, a row that the layout names."""

    @property
    def print_box(self) -> Box | None:
        return around(word.box for word in self.words) if self.words else None

    @property
    def is_read(self) -> bool:
        return bool(self.spec.field or self.spec.key)


@dataclass(eq=False)
class Row:
    """The slots that make one record."""

    section: Section
    record: str
    identified_by: tuple[str, ...]
    item: str = ""
    slots: list[Slot] = field(default_factory=list)
    added: bool = False
    replaced: bool = False


def slot_in_line(spec: Value, words: list[Word], span: Box, floor: float, sheet: Sheet) -> Slot:
    """A value that shares a line with other print. `span` is its stretch of the line; the next line is at `floor`."""
    height, hand = sheet.text_height, sheet.hand_height
    blank = _blank(span, min(floor, span.bottom + 4 * height), words, sheet)
    own, typed = _print_and_typed(spec, words, blank, height)
    slot = Slot(spec, span._replace(right=min(span.right, span.left + 6 * height)), own, blank)
    slot.marks = [Mark(word.box, "typed", word=word) for word in typed]
    printed = slot.print_box
    start = printed.right if printed else span.left
    right = min(span.right, start + 14 * height)
    slot.sites = [Site(Box(start, span.y - 0.35 * hand, max(right, start + height), span.y + 0.1 * hand), 0.25)]
    under = span.bottom + 0.25 * height + hand / 2
    left = printed.left if printed else span.left
    slot.sites.append(Site(Box(left - height, under, min(right, start + 4 * height), under + 0.25 * hand), 0.55))
    if printed:
        over = span.top - 0.15 * height - hand / 2
        slot.sites.append(Site(Box(left - height, over - 0.1 * hand, printed.right + height, over), 0.95))
    if blank:
        slot.box = blank._replace(top=blank.top - hand)
        slot.sites.append(on_blank(blank, hand))
    return slot


def on_blank(blank: Box, hand_height: float) -> Site:
    return Site(Box(blank.left, blank.y - 0.85 * hand_height, blank.right, blank.y - 0.35 * hand_height), 0)


def level_rules(rules: Iterable[Box]) -> list[Box]:
    return [rule for rule in rules if rule.width > 2 * rule.height]


def _blank(span: Box, floor: float, words: Sequence[Word], sheet: Sheet) -> Box | None:
    """The first rule under the span that is no wider than it: a wider one is a table's or a frame's."""
    slack = 1.2 * sheet.text_height
    pieces = [
        rule
        for rule in level_rules(sheet.rules)
        if span.y + 0.1 * span.height < rule.y < floor + 2
        and span.left - slack < rule.left < span.right - slack
        and rule.right < span.right + slack
        and rule.left < (words[-1].box.right if words else span.left) + 14 * sheet.text_height
    ]
    uprights = [rule.grown(4, 4) for rule in sheet.rules if rule.height > max(2 * rule.width, 1.5 * sheet.text_height)]
    pieces = [rule for rule in pieces if not any(upright.holds(rule.left, rule.y) for upright in uprights)]
    if not pieces:
        return None
    highest = min(rule.y for rule in pieces)
    return around(rule for rule in pieces if rule.y < highest + 5)


def _print_and_typed(spec: Value, words: list[Word], blank: Box | None, height: float) -> tuple[list[Word], list[Word]]:
    """Print that stands in the blank was typed there by the filer."""
    words = [word for word in words if any(map(str.isalnum, word.text)) or len(words) > 1]
    if spec.printed == "nothing":
        return [], [word for word in words if any(map(str.isalnum, word.text))]
    typed = []
    if blank and words and blank.left > words[0].box.x and blank.y - words[0].box.bottom < 0.7 * height:
        typed = [word for word in words if word.box.x > blank.left]
    elif spec.kind != "text":
        gaps = [
            index for index in range(1, len(words)) if words[index].box.left - words[index - 1].box.right > 2 * height
        ]
        typed = words[gaps[0] :] if gaps else []
    own = [word for word in words if word not in typed]
    for index, word in enumerate(own):
        if spec.print_ends_at and (at := word.text.find(spec.print_ends_at)) >= 0:
            after = [word.part(at + 1, len(word.text)), *own[index + 1 :]]
            typed = after + typed if spec.printed == "last_year" else typed
            own = own[:index] + ([word.part(0, at)] if at else [])
            break
    while own and not any(map(str.isalnum, own[0].text)) and spec.kind != "number":
        own.pop(0)
    return own, [word for word in typed if any(map(str.isalnum, word.text))]
