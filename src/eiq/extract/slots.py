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
    span: Box | None = None
    """From where its stretch of the line begins and ends, down to the next line."""
    sites: list[Site] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    doubts: list[PenDoubt] = field(default_factory=list)
    lacks_separator: bool = False
    precedes_a_lost_label: bool = False
    """Its stretch of the line may take in that of a field whose label was not found."""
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
    floor = min(floor, span.bottom + 4 * height)
    rules = _rules_within(span, floor, words, sheet)
    blank = _blank(rules, span)
    own, typed = _print_and_typed(spec, words, blank, height)
    slot = Slot(
        spec, span._replace(right=min(span.right, span.left + 6 * height)), own, blank, span._replace(bottom=floor)
    )
    slot.marks = [Mark(word.box, "typed", word=word) for word in typed if not sheet.strikes[word.box.slices].any()]
    slot.lacks_separator = spec.printed == "last_year" and all(spec.print_ends_at not in word.text for word in words)
    slot.dash = any(_is_a_dash(rule, slot, span, height) for rule in rules)
    if blank and (under := _line_under_a_dash(blank, slot, span, sheet)):
        slot.dash, slot.blank = True, (blank := under)
    printed = slot.print_box
    start = printed.right if printed else span.left
    right = min(span.right, start + 14 * height)
    slot.sites = [Site(Box(start, span.y - 0.35 * hand, max(right, start + height), span.y + 0.1 * hand), 0.25)]
    lower = span.bottom + 0.25 * height + hand / 2
    left = printed.left if printed else span.left
    slot.sites.append(Site(Box(left - height, lower, min(right, start + 4 * height), lower + 0.25 * hand), 0.55))
    if printed:
        over = span.top - 0.15 * height - hand / 2
        slot.sites.append(Site(Box(left - height, over - 0.1 * hand, printed.right + height, over), 0.95))
    if blank:
        slot.sites = [site._replace(cost=site.cost + 0.25) for site in slot.sites]
        slot.box = blank._replace(top=blank.top - hand)
        slot.sites.append(on_blank(blank, hand))
    return slot


def on_blank(blank: Box, hand_height: float) -> Site:
    return Site(Box(blank.left, blank.y - 0.85 * hand_height, blank.right, blank.y - 0.35 * hand_height), 0)


def level_rules(rules: Iterable[Box]) -> list[Box]:
    return [rule for rule in rules if rule.width > 2 * rule.height]


def _rules_within(span: Box, floor: float, words: Sequence[Word], sheet: Sheet) -> list[Box]:
    """Those no wider than the span, and not joined to an upright: any other is a table's or a frame's."""
    height = sheet.text_height
    rules = [
        rule
        for rule in level_rules(sheet.rules)
        if span.top < rule.y < floor + 2
        and span.left - 1.2 * height < rule.left < span.right - 1.2 * height
        and rule.right < span.right + 1.2 * height
        and rule.left < (words[-1].box.right if words else span.left) + 14 * height
    ]
    uprights = (
        [rule.grown(1.5, 4) for rule in sheet.rules if rule.height > max(2 * rule.width, 1.5 * height)] if rules else []
    )
    return [rule for rule in rules if not any(upright.holds(rule.left, rule.y) for upright in uprights)]


def _blank(rules: list[Box], span: Box) -> Box | None:
    """The longest line to write on, with its pieces joined."""
    low = [rule for rule in rules if rule.y > span.bottom - 0.25 * span.height]
    lines = [around(other for other in low if abs(other.y - rule.y) < 4) for rule in low]
    return max(lines, key=lambda line: (round(line.width / 20), -line.y), default=None)


def _is_a_dash(rule: Box, slot: Slot, span: Box, height: float) -> bool:
    """A line drawn so straight that it passed for a rule gives itself away by where it lies."""
    printed = slot.print_box
    if printed and printed.x_overlap(rule) > 0.5 * rule.width and rule.y < span.bottom + 0.35 * height:
        return False
    if slot.blank:
        return 4 < slot.blank.y - rule.y < 1.4 * height and slot.blank.grown(4, 0).x_overlap(rule) > 0.9 * rule.width
    return rule.y <= span.bottom - 0.25 * span.height


def _line_under_a_dash(line: Box, slot: Slot, span: Box, sheet: Sheet) -> Box | None:
    """A blank below a value starts where the value does. A short line further in, just over a longer one, is drawn."""
    printed, height = slot.print_box, sheet.text_height
    if not printed or line.y < span.bottom + 0.6 * height or line.left < printed.left + 0.7 * height:
        return None
    others = [rule for rule in level_rules(sheet.rules) if abs(rule.y - line.y) > 4]
    if any(abs(rule.left - line.left) <= 3 and abs(rule.right - line.right) <= 3 for rule in others):
        return None  # the form's own lines come in columns
    for rule in others:
        if 0 < rule.y - line.y < 1.4 * height and rule.left < printed.left + 0.5 * height and rule.right > line.right:
            return rule._replace(left=max(rule.left, span.left), right=min(rule.right, span.right))
    return None


def _print_and_typed(spec: Value, words: list[Word], blank: Box | None, height: float) -> tuple[list[Word], list[Word]]:
    """Print that stands in the blank was typed there by the filer."""
    words = [word for word in words if any(map(str.isalnum, word.text)) or len(words) > 1]
    if spec.printed == "nothing":
        return [], [word for word in words if any(map(str.isalnum, word.text))]
    typed = []
    if blank and words and blank.left > words[0].box.x and blank.y - words[0].box.bottom < 0.7 * height:
        typed = [word for word in words if word.box.x > blank.left]
    elif spec.kind != "text":
        gaps = [index for index in range(1, len(words)) if _stands_apart(words[index], words[index - 1], height)]
        typed = words[gaps[0] :] if gaps else []
        if typed and spec.print_ends_at and spec.printed == "value" and typed[0].text.isalpha():
            words, typed = words[: gaps[0]], []  # a code's description, whose hyphen was not seen
    own = [word for word in words if word not in typed]
    for index, word in enumerate(own):
        if spec.print_ends_at and (at := word.text.find(spec.print_ends_at)) >= 0:
            after = [word.part(at + 1, len(word.text)), *own[index + 1 :]]
            typed = after + typed if spec.printed == "last_year" else typed
            own = own[:index] + ([word.part(0, at)] if at else [])
            break
    while own and not any(map(str.isalnum, own[0].text)) and spec.kind != "number":
        own.pop(0)
    # A point between two pieces of an entry is part of it.
    inked = [index for index, word in enumerate(typed) if any(map(str.isalnum, word.text))]
    return own, typed[inked[0] : inked[-1] + 1] if inked else []


def _stands_apart(word: Word, before: Word, height: float) -> bool:
    """Far off, or so much taller that it is neat handwriting which passed for print."""
    is_taller = word.text.isalnum() and word.box.height > 1.3 * max(height, before.box.height)
    return is_taller or word.box.left - before.box.right > 2 * height
