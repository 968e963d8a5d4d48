"""The sheet that a faultless eye would see of a generated page, and the truth about any sheet of that page."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from eiq.extract.fields.scoring.assigning import Place
from eiq.extract.fields.scoring.features import Thing, box_of_thing
from eiq.extract.fields.slots import Slot, boxes
from eiq.extract.files.source_page import DigitalWord
from eiq.extract.geometry import DPI, Box, Pixels, around
from eiq.extract.ink.sorting.ruling import joined
from eiq.extract.ink.words.digital import exact_print
from eiq.extract.ink.words.phrases import text_height
from eiq.extract.recognition.traces import NOTHING, trace_of
from eiq.extract.sheet import STRUCK, Mark, Sheet, Square, Token
from samples.paper import Drawn, Page, Spot

_SCALE = DPI / 72
_ANY_TRACE = (trace_of(NOTHING, np.zeros(1)),)
_MARKS = {"strike": ("dash", "scribble"), "tick": ("tick",), "ditto": ("ditto",)}


def _pixels(box: Box) -> Box:
    return Box(*(edge * _SCALE for edge in box))


def true_sheet(page: Page, picker: random.Random) -> Sheet:
    """As a PDF gives it, or with the looseness of a scan."""
    is_exact = picker.random() < (0.15 if any(each.layer == "writing" for each in page.drawn) else 0.5)
    words = []
    for text in (text for text in page.texts if not text.raised):
        face, x = text.typeface or page.typeface, text.x
        for word in text.text.split(" "):
            width = face.width(word, text.size, text.bold)
            words += [
                DigitalWord.spread(word, _pixels(Box(x, text.baseline - 0.7 * text.size, x + width, text.baseline)))
            ] * bool(word)
            x += width + face.width(" ", text.size, text.bold)
    covers = [_pixels(note.box) for note in page.notes]
    printed = [each for each in exact_print(words)[0] if not any(cover.touches(each.box) for cover in covers)]
    marks = list(_marks(page, printed))
    strikes = [mark.box for mark in marks if mark.kind == "strike"]
    printed = [
        _struck(each, is_exact, picker) if any(_lies_on(each.box, own) for own in strikes) else each for each in printed
    ]
    if not is_exact:
        printed = [_as_scanned(each, picker) for each in printed if picker.random() > 0.004]
    elif picker.random() < 0.4:
        typed = [_pixels(each.box) for each in page.drawn if each.layer == "typed"]
        printed = [
            replace(each, kind="typed") if any(_lies_on(each.box, own) for own in typed) else each for each in printed
        ]
    unlike_before = picker.choice([0.08, 0.08, 0.3, 1])
    written = [
        token
        for run, each in enumerate(page.drawn, 10_000)
        if each.layer == "writing" and each.text and picker.random() > 0.01
        for token in _written(_of_any_size(each, picker) if picker.random() < unlike_before else each, run, picker)
    ]
    bands = [
        edge
        for bar in page.bars + _whole(page.shades) * (picker.random() < 0.7)
        for edge in (bar._replace(bottom=bar.top + 0.7), bar._replace(top=bar.bottom - 0.7))
        if bar.width > 2 * bar.height
    ]
    lines = map(_pixels, (*page.rules, *(each.line for each in page.dotted), *bands))
    squares = [Square(_pixels(box), 0) for box, _ in page.boxes]
    rules = [
        line
        for line in joined(lines)
        if not any(each.box.grown(5, 5).holds(line.x, line.y) and line.width < 40 for each in squares)
    ]
    width, height = (round(side * _SCALE) for side in page.size)
    marks = [mark for mark in marks if not any(each.box.touches(mark.box) for each in squares)]
    return Sheet(
        width,
        height,
        text_height(printed),
        0,
        printed + written,
        marks,
        rules if is_exact else _worn(rules, picker),
        squares,
        covers,
    )


def _struck(token: Token, is_exact: bool, picker: random.Random) -> Token:
    """On a scan, a strike may be missed, and what it covers misread."""
    chance = 1 if is_exact else picker.random()
    text = "".join(picker.choice([each, each, "8", "4", "-"]) for each in token.text) if chance < 0.25 else token.text
    return token if chance < 0.03 else replace(token, text=text, pen=STRUCK * len(text))


def _of_any_size(drawn: Drawn, picker: random.Random) -> Drawn:
    """Some filers' figures are nothing like last year's, and some are misread."""
    return drawn._replace(text="".join(picker.sample(drawn.text, len(drawn.text)))) if "." in drawn.text else drawn


def _worn(rules: list[Box], picker: random.Random) -> list[Box]:
    """A scan loses faint blanks, whole or in part."""
    loss, kept = picker.choice([0.01, 0.01, 0.1, 0.3]), []
    for rule in rules:
        is_a_blank = rule.height < rule.width < 500
        if picker.random() > (loss if is_a_blank else 0.01):
            lost = (picker.uniform(0, 0.4) * rule.width * (is_a_blank and picker.random() < loss) for _ in range(2))
            kept.append(rule._replace(left=rule.left + next(lost), right=rule.right - next(lost)))
    return kept


def _whole(shades: list[Box]) -> list[Box]:
    """A row is shaded cell by cell."""
    rows: list[Box] = []
    for shade in shades:
        rows.append(
            around([rows.pop(), shade]) if rows and rows[-1].touches(shade) and rows[-1].top == shade.top else shade
        )
    return rows


def _lies_on(word: Box, other: Box) -> bool:
    return word.x_overlap(other) > 0.5 * word.width and word.y_overlap(other.grown(0, 1)) > 0


def _as_scanned(token: Token, picker: random.Random) -> Token:
    left, top, right, bottom = (edge + picker.gauss(0, 0.7) for edge in token.box)
    drop = 0.25 * token.box.height * any(each in "gjpqy(),/" for each in token.text)
    return replace(token, box=Box(left + 1, top, max(left + 3, right - 1), bottom + drop), traces=_ANY_TRACE)


def _written(drawn: Drawn, run: int, picker: random.Random) -> Iterator[Token]:
    box, text, start = _pixels(drawn.box), drawn.text, 0
    cuts = [
        at
        for at, each in enumerate(text)
        if at and (each == " " or picker.random() < (0.1 if text[at - 1] == "." else 0.015))
    ]
    for end in [*cuts, len(text)]:
        left, right = (box.left + box.width * at / len(text) for at in (start + 0.6 * bool(start), end))
        yield Token("writing", text[start:end].strip(), box._replace(left=left, right=right), run, traces=_ANY_TRACE)
        start = end


def _marks(page: Page, printed: list[Token]) -> Iterator[Mark]:
    strokes = [points * _SCALE for layer, points in page.pen if layer == "stroke" and np.ptp(points, axis=0).max() > 14]
    for points in strokes:
        yield Mark(
            "stroke",
            Box(*points.min(0).tolist(), *points.max(0).tolist()),
            tuple(map(tuple, points[::25].astype(int).tolist())),
        )
    last = None
    for each in page.drawn:
        box = _pixels(each.box).grown(1, 1)
        if each.layer in ("tick", "ditto", "ring"):
            yield Mark(each.layer, box)  # type: ignore[arg-type]
        elif each.layer == "strike" and not (last and last.grown(4, 0).touches(box)):
            on_print = any(_lies_on(token.box, box) for token in printed)
            yield Mark(
                "strike" if on_print else "dash" if box.height < 10 + 0.1 * box.width else "scribble", last := box
            )


def _touching(others: Pixels, box: Box) -> Pixels:
    return np.asarray(((others[:, :2] < box[2:]) & (others[:, 2:] > box[:2])).all(1))


@dataclass
class Truth:
    page: Page
    sheet: Sheet
    _slots: dict[Spot, Slot | None] = field(default_factory=dict)

    def owners(self, things: Sequence[Thing], places: Sequence[Place], are_entries: bool) -> list[Slot | None]:
        slots = self._slots
        slots |= {spot: self._slot_of(spot, places) for spot in self.page.spots if spot not in slots}
        if are_entries:
            own = [
                (each.layer, self._moved(each.box).grown(2, 2), each.spot)
                for each in self.page.drawn
                if each.layer != "ring"
            ]
        else:
            own = [("print", self._moved(spot.printed), spot) for spot in slots if spot.printed]
            own += [
                ("line", self._moved(spot.room._replace(top=spot.room.bottom)), spot)
                for spot in slots
                if spot.has_blank
            ]
        near = boxes(box.grown(0, 8) for _, box, _ in own)
        spots = (
            self._spot_of(thing, [own[at] for at in np.flatnonzero(_touching(near, box_of_thing(thing)))])
            for thing in things
        )
        return [slots.get(spot) if spot else None for spot in spots]

    def _moved(self, box: Box) -> Box:
        width, height = (side * _SCALE for side in self.page.size)
        return _pixels(box).shifted((self.sheet.width - width) / 2, (self.sheet.height - height) / 2)

    def _spot_of(self, thing: Thing, own: list[tuple[str, Box, Spot | None]]) -> Spot | None:
        box = box_of_thing(thing)

        def share(layer: str, other: Box) -> float:
            if isinstance(thing, Box) or layer == "line":
                is_level = isinstance(thing, Box) and layer == "line" and abs(box.y - other.y) < 6
                return is_level * max(0, box.x_overlap(other)) / max(box.width, 0.6 * other.width, 1)
            is_alike = thing.kind in _MARKS.get(layer, ("print", "typed", "writing"))
            fit = max(0, box.y_overlap(other)) / max(1, min(box.height, other.height))
            return max(0, box.x_overlap(other)) / max(box.width, 1) * fit * (1 if is_alike else 0.8) - 0.002 * abs(
                box.y - other.y
            )

        best, spot = max(
            ((share(layer, other), spot) for layer, other, spot in own), key=lambda each: each[0], default=(0, None)
        )
        return spot if best > 0.45 else None

    def _slot_of(self, spot: Spot, places: Sequence[Place]) -> Slot | None:
        label, unit = (box and self._moved(box).grown(1, 1) for box in spot.anchor[:2])
        if label and spot.anchor.row is not None:
            y, reach = self._moved(Box(0, spot.anchor.row, 0, spot.anchor.row)).y, 3 * self.sheet.text_height
            cells = [
                (abs(row.level.y - y), row.added, slot)
                for row, slot in places
                if row.level and slot.label and slot.label.x_overlap(label) > 3
            ]
            away, added, slot = min(cells, key=lambda each: each[0], default=(reach, False, None))
            return slot if away < (reach if added else 0.5 * reach) else None

        def merit(slot: Slot) -> float:
            has_label = bool(label and slot.label and slot.label.touches(label))
            has_unit = bool(unit and slot.unit and slot.unit.touches(unit))
            ends = around([slot.label or Box(0, 0, 0, 0)])
            return (2 * has_label + has_unit * (1.5 if slot.label else 2.5)) + has_label * (
                ends.right + 30 * ends.bottom
            ) / 1e6

        best = max((slot for row, slot in places if not row.grid), key=merit, default=None)
        return best if best and merit(best) else None
