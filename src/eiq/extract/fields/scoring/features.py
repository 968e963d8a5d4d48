"""Describes each likely pair of a thing and a slot in numbers. Distances are in heights of a printed capital."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from eiq.extract.fields.slots import Context, Placement, Row, Slot, boxes
from eiq.extract.geometry import Box, Pixels
from eiq.extract.sheet import STRUCK, Mark, Token
from eiq.layouts.kinds import KINDS

Thing = Token | Mark | Box
"""A box is a level line."""

CANDIDATES = 7
"""Slots that each thing is tried against. One more choice stands for none of them."""

_SORTS = ("print", "typed", "writing", "line", "dash", "scribble", "tick", "ditto")
_KIND_GROUPS = (
    ("text", "email"),
    ("identifier", "account", "rn"),
    ("letter", "yes_no"),
    ("date", "phone", "zip"),
    ("signature",),
)
_NOWHERE = Box(*[np.nan] * 4)
_ARROW_REACH = 2.5
_FAR = 40
_ZERO, _MOST_CHANGE = -10.0, 1.2
"""In powers of ten. Past the second, a figure may as well have lost its point."""


class Pairs(NamedTuple):
    features: Pixels
    """By thing, choice and feature."""
    slots: Pixels
    """For each thing, the indexes of its candidates."""
    groups: Pixels
    """By way of grouping, thing and choice: pairs that bear on one another have one number."""


def box_of_thing(thing: Thing) -> Box:
    return thing if isinstance(thing, Box) else thing.box


def sort_of(thing: Thing) -> str:
    return "line" if isinstance(thing, Box) else thing.kind


def offset_name(row: Row, slot: Slot, sort: str) -> str:
    """Things that one program printed, or one person wrote, at like places."""
    if not row.grid:
        return f"{sort} {slot.ask.at} {bool(slot.printed)}"
    return f"{sort} {row.part.name} {slot.ask.name} {row.added}"


def offset_of(slot: Slot, box: Box, is_an_entry: bool) -> tuple[float, float]:
    origin = (slot.print_box if is_an_entry else None) or slot.label or slot.reach
    return (box.left if is_an_entry else box.right) - origin.right, box.y - origin.y


def describe(
    things: Sequence[Thing], places: Sequence[tuple[Row, Slot]], page: Placement, context: Context, are_entries: bool
) -> Pairs:
    slots, height = [slot for _, slot in places], page.height
    own = boxes(map(box_of_thing, things))
    references = np.stack([boxes(box or _NOWHERE for box in _references(slot)) for slot in slots])
    led = _led_by_arrows(things, own, references, page) if are_entries else np.zeros((len(own), len(slots)), bool)
    away = _away(own, references)
    chosen = _nearest(away, led, height)
    near = references[chosen]
    pair = np.concatenate(
        [
            _offsets(own[:, None, None], near, height).reshape(*chosen.shape, -1),
            _barriers(own, near, page),
            _against_rivals(away, chosen, height),
            _change_in_size(things, slots, chosen),
            np.take_along_axis(led, chosen, 1)[..., None],
            np.array([_of_slot(row, slot, page) for row, slot in places], np.float32)[chosen],
            _fits(things, places, chosen, page, context, are_entries),
        ],
        2,
        dtype=np.float32,
    )
    alone = np.broadcast_to(_of_things(things, own, page)[:, None], (len(own), CANDIDATES + 1, _THING_FEATURES))
    is_none = np.broadcast_to((np.arange(CANDIDATES + 1) == CANDIDATES)[:, None], (len(own), CANDIDATES + 1, 1))
    features = np.concatenate([np.pad(pair, ((0, 0), (0, 1), (0, 0))), alone, is_none], 2, dtype=np.float32)
    return Pairs(features, chosen, _groups(things, places, chosen))


def _references(slot: Slot) -> tuple[Box | None, ...]:
    return slot.reach, slot.label, slot.unit, slot.print_box, slot.blank, *slot.neighbours


def _away(own: Pixels, references: Pixels) -> Pixels:
    """From the middle of each thing to each slot's stretch, label, unit, print and blank."""
    x, y = (own[:, :2] + own[:, 2:]).T[:, :, None, None] / 2
    left, top, right, bottom = np.moveaxis(references[None, :, :5], 3, 0)
    return np.maximum(left - x, x - right).clip(0) + 3 * np.maximum(top - y, y - bottom).clip(0)


def _nearest(away: Pixels, led: Pixels, height: float) -> Pixels:
    """With too few slots, the last is repeated."""
    # Many stretches overlap, so nearness to the label itself breaks ties.
    away = np.nanmin(away, 2) + 0.15 * np.nanmin(away[..., 1:3], 2) - 1000 * height * led
    order = np.argsort(away, 1, kind="stable")[:, :CANDIDATES]
    return np.pad(order, ((0, 0), (0, CANDIDATES - order.shape[1])), "edge")


def _against_rivals(away: Pixels, chosen: Pixels, height: float) -> Pixels:
    """How much further the slot's print and blank are than the thing's nearest, and than their own nearest thing."""
    away = np.nan_to_num(away[..., 3:], nan=_FAR * height) / height
    own = np.take_along_axis(away, chosen[..., None], 1)
    lengths = [own, own - away.min(1, keepdims=True), own - away.min(0)[chosen]]
    return np.arcsinh(np.concatenate(lengths, 2)) / 3


def _change_in_size(things: Sequence[Thing], slots: Sequence[Slot], chosen: Pixels) -> Pixels:
    """A new figure is seldom far from the one that it replaces, and most zeros stay."""
    new = np.array([_size(thing.text) if isinstance(thing, Token) else np.nan for thing in things])
    old = np.array([_size(slot.printed[0].text) if slot.printed else np.nan for slot in slots])[chosen]
    change = np.where((old > _ZERO) & (new[:, None] > _ZERO), np.abs(new[:, None] - old), np.nan)
    return np.stack([~np.isnan(change), np.nan_to_num(change).clip(max=_MOST_CHANGE), old == _ZERO], 2)


@lru_cache(maxsize=8192)
def _size(text: str) -> float:
    """The logarithm of the figure that it starts with."""
    figure = re.match(r"\d{0,9}\.\d{1,9}|\d{1,9}", text.replace(",", ""))
    return math.log10(float(figure[0])) if figure and float(figure[0]) else _ZERO if figure else math.nan


def _offsets(own: Pixels, other: Pixels, height: float) -> Pixels:
    (left, top, right, bottom), (start, head, end, foot) = np.moveaxis(own, -1, 0), np.moveaxis(other, -1, 0)
    lengths = [left - start, left - end, right - end, right - start, (left + right - start - end) / 2]
    lengths += [2 * (top + bottom - head - foot) / 2, 2 * (bottom - foot), 2 * (top - head)]
    overlap = (np.minimum(right, end) - np.maximum(left, start)).clip(0) / np.maximum(right - left, 1)
    measured = np.stack([*lengths, overlap, 0 * overlap + 1], -1)
    measured[..., :-2] = np.arcsinh(measured[..., :-2] / height) / 2
    return np.where(np.isnan(measured), 0, measured)


def _barriers(own: Pixels, near: Pixels, page: Placement) -> Pixels:
    """How many walls, floors, labels and other words lie between each thing and its slot's label or unit."""
    anchor = np.where(np.isnan(near[:, :, 1]), near[:, :, 2], near[:, :, 1])
    x, y = (own[:, None, :2] + own[:, None, 2:]).transpose(2, 0, 1) / 2
    ax, ay = (anchor[..., :2] + anchor[..., 2:]).transpose(2, 0, 1) / 2

    def between(things: Pixels, start: Pixels, end: Pixels, at: Pixels, across: bool) -> Pixels:
        things = things if across else things[:, [1, 0, 3, 2]]
        middle = (things[:, 0] + things[:, 2]) / 2
        in_line = ((things[:, 1] < at) & (at < things[:, 3])).astype(np.float32)
        order = np.argsort(middle)
        counts = np.pad(np.cumsum(in_line[:, order], 1), ((0, 0), (1, 0)))
        first, last = (
            np.searchsorted(middle[order], each) for each in (np.minimum(start, end) + 3, np.maximum(start, end) - 3)
        )
        return (np.take_along_axis(counts, last, 1) - np.take_along_axis(counts, first, 1)).clip(0, 3) / 2

    levels = page.ruling.level_boxes
    floors = levels[levels[:, 2] - levels[:, 0] > 0.3 * page.sheet.width]
    labels = boxes(box for hit in page.own_print for box in {hit.head, hit.tail})
    words = boxes(token.box for token in page.tokens)
    across = [between(each, x, ax, y, True) for each in (page.ruling.wall_boxes, labels, words)]
    return np.stack([*across, *(between(each, y, ay, x, False) for each in (levels, floors, labels, words))], -1)


def _led_by_arrows(things: Sequence[Thing], own: Pixels, references: Pixels, page: Placement) -> Pixels:
    """Whether a stroke has one end at the thing's run, and the other at the slot's print or blank."""
    led, runs = np.zeros((len(own), len(references)), bool), _runs(things)
    for mark in page.sheet.marks:
        for near, far in (ends := stroke_ends(mark), ends[::-1]) if mark.path else ():
            at_the_thing = _distances(own, near) < _ARROW_REACH * page.height
            away = np.nan_to_num(np.fmin(*(_distances(references[:, at], far) for at in (3, 4))), nan=np.inf)
            at_the_slot = (away < _ARROW_REACH * page.height) & (away < away.min() + page.height)
            led |= np.isin(runs, runs[at_the_thing])[:, None] & at_the_slot
    return led


def stroke_ends(mark: Mark) -> tuple[Pixels, Pixels]:
    points = np.array(mark.path)
    along = points[:, int(mark.box.height > mark.box.width)]
    return points[along.argmin()], points[along.argmax()]


def _distances(own: Pixels, point: Pixels) -> Pixels:
    return np.hypot(*np.maximum(own[:, :2] - point, point - own[:, 2:]).clip(0).T)


def _runs(things: Sequence[Thing]) -> Pixels:
    return np.array([thing.run if isinstance(thing, Token) else -1 - index for index, thing in enumerate(things)])


def _of_slot(row: Row, slot: Slot, page: Placement) -> list[float]:
    ask = slot.ask
    return [
        *(ask.kind in group for group in _KIND_GROUPS),
        KINDS[ask.kind].numeric,
        ask.printed == "value",
        ask.printed == "last_year",
        bool(ask.print_ends_at),
        bool(ask.key),
        bool(ask.field),
        ask.at == "above",
        ask.at == "below",
        bool(ask.describe),
        row.grid is not None,
        row.added,
        bool(row.item),
        slot.struck,
        page.layout.is_printout,
        page.layout.letter,
    ]


def expected_of(row: Row, slot: Slot, page: Placement, context: Context) -> frozenset[str]:
    item = row.part.item if slot.ask.item is None else slot.ask.item
    if row.grid and row.level and not row.item:
        item = " ".join(
            token.text for token in page.tokens if token.kind == "print" and row.level.holds(token.box.x, token.box.y)
        )
    record = slot.ask.record or (row.grid and row.grid.table.record) or row.part.record
    return _words_of(context.expected.get((record, row.item or item, slot.ask.name), frozenset()))


@lru_cache(maxsize=4096)
def _words_of(values: frozenset[str]) -> frozenset[str]:
    return frozenset(plain(word) for value in values for word in value.split())


@lru_cache(maxsize=8192)
def plain(word: str) -> str:
    return KINDS["percent"].comparable(word.rstrip("%"))


@lru_cache(maxsize=16384)
def _suits(text: str, kind: str) -> tuple[float, float]:
    own = KINDS[kind]
    return own.parse(text) is not None, sum(each in own.alphabet for each in text) / max(1, len(text))


def _fits(
    things: Sequence[Thing],
    places: Sequence[tuple[Row, Slot]],
    chosen: Pixels,
    page: Placement,
    context: Context,
    are_entries: bool,
) -> Pixels:
    """What the thing says against what the slot takes, and where it lies against its like on other pages."""
    wanted = [expected_of(row, slot, page, context) if context.expected else frozenset[str]() for row, slot in places]
    runs = [{token.run for token in slot.printed} for _, slot in places]
    fits = np.zeros((*chosen.shape, 9), np.float32)
    for thing, indexes, own in zip(things, chosen.tolist(), fits, strict=True):
        for index, fit in zip(indexes, own, strict=True):
            row, slot = places[index]
            if isinstance(thing, Token):
                is_expected = plain(thing.text) in wanted[index]
                fit[:6] = (
                    *_suits(thing.text, slot.ask.kind),
                    bool(wanted[index]),
                    is_expected,
                    thing.run == slot.label_run,
                    thing.run in runs[index],
                )
            sort = "entry" if are_entries else sort_of(thing)
            if page.layout.is_printout and (usual := context.offsets.get(offset_name(row, slot, sort))):
                across, down = offset_of(slot, box_of_thing(thing), are_entries)
                fit[6:] = 1, abs(across - usual[0]) / page.height, 2 * abs(down - usual[1]) / page.height
    fits[..., 7:] = np.arcsinh(fits[..., 7:]) / 2
    return fits


_THING_FEATURES = len(_SORTS) + 24


def _of_things(things: Sequence[Thing], own: Pixels, page: Placement) -> Pixels:
    counts = Counter(token.run for token in page.tokens)
    words = boxes(token.box for token in page.tokens)
    labels = boxes(token.box for hit in page.own_print for token in hit.tokens)

    def said(thing: Thing) -> Iterable[float]:
        yield from (sort_of(thing) == sort for sort in _SORTS)
        if not isinstance(thing, Token):
            yield from [0] * 11
            return
        text, length = thing.text, max(1, len(thing.text))
        yield from (sum(map(test, text)) / length for test in (str.isdigit, str.isupper, str.islower))
        yield from (np.log(length) / 2, text.endswith(":"), "." in text[:-1], "/" in text, text[:1] == "(")
        yield from (thing.exact, thing.share(STRUCK), np.log(counts[thing.run]) / 2)

    x, y = (own[:, :2] + own[:, 2:]).T / 2
    clearances = [own[:, 2] - own[:, 0], 3 * (own[:, 3] - own[:, 1])]
    for others in (words, labels, page.ruling.wall_boxes + np.array([0, -4, 0, 4])):
        clearances += _clearances(own, others, y, page.height)
    for others in (page.ruling.level_boxes, words):
        clearances += [2 * each for each in _clearances(own[:, [1, 0, 3, 2]], others[:, [1, 0, 3, 2]], x, page.height)]
    measured = np.arcsinh(np.stack(clearances, 1) / page.height) / 2
    return np.column_stack([[list(said(thing)) for thing in things], measured, y / page.sheet.height > 0.9]).astype(
        np.float32
    )


def _clearances(own: Pixels, others: Pixels, at: Pixels, height: float) -> list[Pixels]:
    """How far it is to the nearest of the others on each side."""
    in_line = (others[:, 1] < at[:, None]) & (at[:, None] < others[:, 3])
    ahead = (others[:, 0] + others[:, 2] - own[:, :1] - own[:, 2:3]) / 2
    sides = ((ahead < -1, own[:, :1] - others[:, 2]), (ahead > 1, others[:, 0] - own[:, 2:3]))
    return [np.where(in_line & side, gaps, np.inf).min(1, initial=20 * height) for side, gaps in sides]


def _groups(things: Sequence[Thing], places: Sequence[tuple[Row, Slot]], chosen: Pixels) -> Pixels:
    """Pairs of one slot, of one slot and one run, of one column, and of one table or all labelled fields."""

    def numbered(keys: Iterable[object]) -> Pixels:
        seen: dict[object, int] = {}
        return np.array([seen.setdefault(key, len(seen) + 1) for key in keys])

    def by_choice(of_slots: Pixels) -> Pixels:
        return np.pad(of_slots[chosen], ((0, 0), (0, 1)))

    slot = by_choice(np.arange(len(places)) + 1)
    column = by_choice(numbered((row.grid, slot.ask, row.added) if row.grid else row for row, slot in places))
    table = by_choice(numbered((row.grid and row.grid.table, row.added) for row, _ in places))
    sort, run = (
        np.array([[_SORTS.index(sort_of(thing)) > 2] for thing in things]),
        numbered(_runs(things).tolist())[:, None],
    )
    keys = (2 * slot + sort, slot * (len(things) + 1) + run, 2 * column + sort, 2 * table + sort)
    return np.stack([np.unique(each, return_inverse=True)[1].reshape(slot.shape) for each in keys]).astype(np.int64)
