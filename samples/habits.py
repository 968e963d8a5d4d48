"""Marks as people really make them, and what the mail and the office then do to the page."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from eiq.extract.geometry import Box, around
from samples.alphabet import Points
from samples.filer import Filer
from samples.hands import Hand
from samples.paper import Drawn, Note, Page, Spot, Stamp, Text
from samples.typefaces import MONO, Typeface

_WAYS_TO_WRITE = (
    "circled",
    "above",
    "arrow",
    "large",
    "felt-tip",
    "units",
    "commas",
    "initials",
    "overwritten",
    "fluid",
)
_WAYS_NOT_TO = {"same": 3, "filer-tick": 2, "not-applicable": 2, "see-attached": 1, "ditto": 2, "print-overwritten": 2}
_SAYINGS = {
    "same": ("same", "SAME", "Same", "no change", "NC", "N/C", "No Change"),
    "not-applicable": ("N/A", "n/a", "NA"),
    "see-attached": ("see attached", "See attch.", "SEE ATTACHED"),
}
_UNITS = ("tpy", "tons", "ppd", "lbs", "TPY", "hrs", "ft", "t/yr")
_NOTES = ("call them", "which is right?", "ask about", "CHECK", "needs sig", "per email 4/2", "entered", "rec'd late")
_NARROWEST_CHARACTER = 3.5
"""Points. A writer who has less room runs over it."""
_STAMPS = (("RECEIVED", "APR 02 2014", "AIR DIVISION"), ("RECEIVED", "MAR 9 2008"), ("CONFIDENTIAL",), ("SCANNED",))


class HurriedFiler(Filer):
    """`haste` is the share of values that get a habit. Entries are changed to say what then stands on paper."""

    def __init__(self, rng: np.random.Generator, hand: Hand, haste: float, typewriter: Typeface = MONO) -> None:
        super().__init__(rng, hand)
        self.haste, self.typewriter = haste, typewriter
        self.height = rng.uniform(6, 12.5)
        self.ways = list(rng.choice(_WAYS_TO_WRITE, 4))
        self.types = haste > 0 and rng.random() < 0.22
        self.always = str(rng.choice(["", "", "", "", "", "above", "above", "large", "circled"])) if haste else ""
        """A way in which this person writes nearly every value."""
        self.typed_size = rng.uniform(8.5, 12)
        self.drift = rng.normal(0, 2), rng.normal(0, 1.2)
        self.indent = rng.choice([0, 0, 0.3, 0.8]) * rng.random()
        self.squeeze = float(rng.choice([rng.uniform(0.9, 1.05), rng.uniform(0.9, 1.05), rng.uniform(1, 1.3)]))
        self.strikes = [str(each) for each in rng.choice([*self.strikes, "line", "scribble", "blot"], 2)]
        self.felt_tip = False

    def mark_up(self, page: Page) -> None:
        rows = table_rows(page)
        if rows and self.rng.random() < 0.5 * self.haste:
            self.rng.choice([self.cross_out, self.strike_row, self.wavy_line])(page, rows)  # type: ignore[arg-type]
        super().mark_up(page)

    def mark(self, page: Page, spot: Spot) -> None:
        entry, rng = spot.entry, self.rng
        if entry.habit:
            return
        is_a_rate = spot.printed and spot.room.width > 25 and _is_a_figure(entry.printed)
        if entry.mark == "untouched" and is_a_rate and rng.random() < 0.2 * self.haste:
            shares = np.array(list(_WAYS_NOT_TO.values()))
            self.instead_of_a_value(page, spot, str(rng.choice(list(_WAYS_NOT_TO), p=shares / shares.sum())))
        elif entry.mark == "untouched" and spot.has_blank and not entry.printed and rng.random() < 0.08 * self.haste:
            entry.habit = "n/a-in-empty-blank"
            self.write(page, "N/A", spot.room)
        elif entry.mark in ("struck", "blank") and entry.written and self.always and rng.random() < 0.9:
            self.with_a_habit(page, spot, self.always)
        elif entry.mark in ("struck", "blank") and entry.written and rng.random() < self.haste:
            self.with_a_habit(page, spot, str(rng.choice(self.ways)))
        else:
            super().mark(page, spot)

    def strike(self, page: Page, box: Box) -> None:
        rng = self.rng
        if self.types and self.lift > 1.3:
            count = max(1, round(box.width / self.typewriter.width("X", self.typed_size)))
            page.drawn.append(Drawn("strike", box, "", self.at))
            for x in np.linspace(box.left, box.right, count + 1)[:-1]:
                for rise in (1, -1):  # typed over with X
                    self.draw(page, "strike", x + np.array([0, 5.5]), box.y + np.array([3.4, -3.4]) * rise)
        elif "blot" in self.strikes and box.width < 22:
            for _ in range(2):
                self.scribble(page, box.grown(rng.uniform(-0.5, 1), rng.uniform(0, 2)))
        elif "scribble" in self.strikes and rng.random() < 0.5:
            self.scribble(page, box)
        elif box.width < 14 and rng.random() < 0.5:
            across, down = rng.uniform(3, 12), rng.uniform(3, 7)
            self.draw(page, "strike", box.x + np.array([-across, across]), box.y + np.array([down, -down]))
        else:
            super().strike(page, box)

    def write(self, page: Page, text: str, room: Box, layer: str = "writing", scale: float = 1) -> Box:
        if self.types and layer == "writing" and scale == 1:
            return self.type_in(page, text, room)
        spare = max(0, room.width - 0.85 * self.height * len(text))
        room = room._replace(left=room.left + self.indent * spare, right=room.left + room.width * self.squeeze * scale)
        room = room.shifted(*self.drift)
        for other in page.drawn if layer == "writing" else ():  # no one writes over their own last value
            if other.text and other.box.touches(room._replace(right=room.x).grown(2, -4)):
                room = room._replace(left=min(other.box.right + self.rng.uniform(2, 7), room.right - 8))
        room = room._replace(right=max(room.right, room.left + _NARROWEST_CHARACTER * len(text)))
        return super().write(page, text, room, layer, scale)

    def type_in(self, page: Page, text: str, room: Box, true_to_the_line: bool = False) -> Box:
        size = min(self.typed_size, 1.1 * self.typed_size * room.width / self.typewriter.width(text, self.typed_size))
        width, (across, down) = self.typewriter.width(text, size), (0, 0) if true_to_the_line else self.drift
        x = room.left + 1 + self.indent * max(0, room.width - width) + abs(across)
        y = room.bottom - 2 - down - self.rng.normal(0, 0.4) * (not true_to_the_line)
        page.texts.append(Text(x, y, text, size, self.lift > 2.4, self.typewriter))
        page.drawn.append(Drawn("typed", Box(x, y - 0.68 * size, x + width, y), text, self.at))
        return page.drawn[-1].box

    def put(self, page: Page, layer: str, points: Points, text: str = "") -> Box:
        if self.felt_tip:
            points = np.concatenate([points + each for each in ((0.45, 0), (-0.45, 0), (0, 0.45), (0, -0.45))])
        return super().put(page, layer, points, text)

    def tick(self, page: Page, x: float, y: float, size: float) -> None:
        corners = np.array([(0, -0.35), (0.3, 0), (1, -1)]) + self.rng.normal(0, 0.09, (3, 2))
        self.draw(page, "tick", x + size * corners[:, 0], y + size * corners[:, 1], smooth=self.rng.random() < 0.3)

    def choose(self, page: Page, box: Box) -> None:
        """Marks a box, in this person's one way."""
        swell = box.height * (0.9 + self.squeeze**3 / 3) / 2
        if self.indent > 0.35:
            for _ in range(2):
                x, y = self.rng.uniform(-0.45, 0.45, (2, 12)) * box.height + [[box.x], [box.y]]
                self.draw(page, "tick", x, y)
        elif self.lift > 1.3:
            self.tick(page, box.left + self.rng.uniform(-1, 2), box.bottom - self.rng.uniform(0, 3), 2 * swell)
        else:
            for rise in (1, -1):
                x, y = np.array([[-1, 1], [-rise, rise]]) * 0.8 * swell + self.rng.normal(0, 0.7, (2, 2))
                self.draw(page, "tick", box.x + x, box.y + y)

    def aside(self, page: Page, text: str, x: float, baseline: float, scale: float = 0.8) -> Box:
        at, self.at = self.at, None
        box = Filer.write(self, page, text, Box(x, baseline - 13, x + 7.5 * len(text), baseline), scale=scale)
        self.at = at
        return box

    def with_a_habit(self, page: Page, spot: Spot, habit: str) -> None:
        entry, room, printed, rng = spot.entry, spot.room, spot.printed, self.rng
        text, entry.habit = entry.written, habit
        self.felt_tip = habit == "felt-tip"
        if habit == "fluid" and printed:
            page.texts = [each for each in page.texts if not printed.grown(1, 1).holds(each.x + 1, each.baseline - 1)]
            room = room._replace(left=printed.left, bottom=printed.bottom + 2)
        elif printed and (entry.mark == "struck" or habit in ("above", "arrow")):
            self.strike(page, printed)
            entry.mark = "struck"
        if habit == "commas" and _is_a_figure(text) and "," not in text:
            whole, point, fraction = text.partition(".")
            text = f"{int(whole or 0):,}{point}{fraction}" if whole[:1] != "0" else text.removeprefix("0") or "0"
        if habit == "above" and printed:
            foot, width = printed.top + self.lift - 1.5, max(printed.width, 6 * len(text))
            room = Box(printed.left - 4, foot - room.height, printed.left + width, foot)
        elif habit == "arrow" and printed:
            room = self._lead_away(page, printed, 6.5 * len(text))
        box = self.write(page, text, room, scale=rng.uniform(1.3, 1.8) if habit == "large" else 1)
        if habit == "circled":
            self.circle(page, box)
        elif habit == "units" and _is_a_figure(text):
            self.aside(page, str(rng.choice(_UNITS)), box.right + rng.uniform(1, 4), box.bottom + 1.5)
        elif habit == "initials":
            initials = "".join(rng.choice(list("ABCDGHJKLMPRSTW"), 2)) + str(
                rng.choice(["", f" {rng.integers(1, 13)}/7"])
            )
            self.aside(page, initials, box.right + rng.uniform(3, 8), box.bottom + rng.uniform(-2, 2), 0.7)
        elif habit == "overwritten":
            x = box.left + box.width * rng.integers(len(text)) / len(text)
            digit = self.hand.write(str(rng.integers(10)), rng) * box.height * 0.9 + (x, box.bottom)
            page.pen.append(("writing", digit))
        self.felt_tip = False

    def _lead_away(self, page: Page, printed: Box, width: float) -> Box:
        """Draws an arrow to the print, and gives the room at its other end."""
        rng, y = self.rng, printed.bottom + self.rng.uniform(-16, 16)
        to_the_left = printed.x < page.size[0] / 2
        x = 6.0 if to_the_left else page.size[0] - width - 8
        if rng.random() < 0.3:
            x, y, to_the_left = printed.right + rng.uniform(25, 70), y + rng.choice([-14, 14]), False
        tail = np.array([x + width + 3 if to_the_left else x - 3, y - 5])
        head = np.array([printed.left - 1 if to_the_left else printed.right + 1, printed.y])
        tail, head = (tail, head) if rng.random() < 0.7 else (head, tail)
        shaft = np.array([tail, (tail + head) / 2 + rng.normal(0, 3, 2), head])
        self.draw(page, "stroke", *shaft.T)
        back = (shaft[1] - head) / np.hypot(*(shaft[1] - head)) * rng.uniform(3, 6)
        barbs = np.array([head + back + back[::-1] * (0.5, -0.5), head, head + back - back[::-1] * (0.5, -0.5)])
        self.draw(page, "stroke", barbs[:, 0], barbs[:, 1], smooth=False)
        return Box(x, y - 13, x + width / self.squeeze, y)

    def instead_of_a_value(self, page: Page, spot: Spot, habit: str) -> None:
        entry, room, rng = spot.entry, spot.room, self.rng
        entry.habit = habit
        if habit in _SAYINGS:
            saying = str(rng.choice(_SAYINGS[habit]))
            self.write(page, saying, room._replace(right=max(room.right, room.left + 4.5 * len(saying))))
        elif habit == "filer-tick":
            self.tick(page, room.left + rng.uniform(1, 10), room.bottom - 2, self.height * rng.uniform(0.8, 1.3))
        elif habit == "ditto":
            x, y, size = (
                room.left + rng.uniform(0.1, 0.6) * room.width,
                room.bottom - rng.uniform(4, 9),
                rng.uniform(2.5, 5),
            )
            slant, apart = rng.uniform(-0.1, 0.5), rng.uniform(2, 4)
            lines = [np.linspace((x + dx, y), (x + dx + slant * size, y - size), 25) for dx in (0, apart)]
            self.put(page, "ditto", np.concatenate(lines).astype(np.float32))
        elif spot.printed:
            x = spot.printed.left + spot.printed.width * rng.integers(len(entry.printed)) / len(entry.printed)
            digit = self.hand.write(str(rng.integers(10)), rng) * spot.printed.height * rng.uniform(1.2, 1.7)
            digit += (x - 0.5, spot.printed.bottom + 1.5)
            self.put(page, "strike", np.concatenate([digit, digit + 0.3]))
        entry.mark = {"same": "untouched", "filer-tick": "untouched", "print-overwritten": "crossed"}.get(habit, "dash")

    def cross_out(self, page: Page, rows: list[list[Spot]]) -> None:
        box = around(spot.printed or spot.room for row in rows for spot in row)
        for rise in (1, -1)[: self.rng.integers(1, 3)]:
            x, y = np.linspace(box.left, box.right, 3), np.linspace(box.top, box.bottom, 3)[::rise]
            self.draw(page, "stroke", x + self.rng.normal(0, 5, 3), y + self.rng.normal(0, 2, 3))
        _leave_to_a_person((spot for row in rows for spot in row), "crossed", "big-x")

    def strike_row(self, page: Page, rows: list[list[Spot]]) -> None:
        row = rows[self.rng.integers(len(rows))]
        boxes = [spot.printed for spot in row if spot.printed]
        x = np.linspace(boxes[0].left - 3, boxes[-1].right + 3, 5)
        self.draw(page, "strike", x, np.median([box.y for box in boxes]) + self.rng.normal(0, 0.8, 5))
        _leave_to_a_person(row, "crossed", "row-struck")

    def wavy_line(self, page: Page, rows: list[list[Spot]]) -> None:
        rows = rows[self.rng.integers(max(1, len(rows) - 2)) :][: self.rng.integers(3, 7)]
        column = int(np.argmax([spot.room.width * _is_a_figure(spot.entry.written) for spot in rows[0]]))
        spots = [row[column] for row in rows if column < len(row)]
        top, bottom = spots[0].room.y, spots[-1].room.bottom
        count = max(4, int((bottom - top) / self.rng.uniform(4, 10)))
        x = spots[0].room.x + self.rng.uniform(0, 5) * (-1) ** np.arange(count) + self.rng.normal(0, 0.5, count)
        if len(spots) > 2:
            self.draw(page, "stroke", x, np.linspace(top, bottom, count))
            _leave_to_a_person(spots, "dash", "wavy-line")


def handle(page: Page, clerk: HurriedFiler, wear: float) -> None:
    """Folds, streaks, a stamp, a clerk's ticks and remarks, and a sticky note, each with about the chance `wear`."""
    rng, (width, height) = clerk.rng, page.size
    for patchy in (True, True, False):
        if rng.random() < wear:
            at, half = rng.uniform(0.1, 0.9), rng.uniform(0.15, 0.7)
            line = (
                Box(0, at * height, width, at * height)
                if rng.random() < 0.5
                else Box(at * width, 0, at * width, height)
            )
            page.creases.append((line.grown(half, half), patchy))
    if rng.random() < 0.5 * wear:
        x, y, lines = rng.uniform(0.6, 0.9) * width, rng.uniform(0.1, 0.9) * height, _STAMPS[rng.choice([0, 0, 1, 3])]
        page.stamps.append(Stamp(lines, x, y, rng.normal(0, 10), rng.uniform(11, 20), rng.random() < 0.4))
    if rng.random() < 0.6 * wear:
        for drawn in [each for each in page.drawn if each.spot and each.text and rng.random() < 0.4]:
            clerk.tick(
                page, drawn.box.right + rng.uniform(1, 9), drawn.box.bottom - rng.uniform(0, 3), rng.uniform(6, 11)
            )
    if rng.random() < 0.5 * wear:
        clerk.aside(page, str(rng.choice(_NOTES)), rng.uniform(0.1, 0.8) * width, rng.choice([20, height - 18]), 1.05)
    if rng.random() < 0.25 * wear:
        x, y = rng.uniform(0.3, 0.8) * width, rng.uniform(0.3, 0.8) * height
        box, note = Box(x, y, x + rng.uniform(100, 200), y + rng.uniform(80, 140)), replace(page, pen=[], drawn=[])
        for index in range(3):
            clerk.aside(note, str(rng.choice(_NOTES))[:11], x + 8, y + 24 * (index + 1), 1.2)
        page.drawn = [each for each in page.drawn if not box.holds(each.box.x, each.box.y)] + note.drawn
        page.notes.append(Note(box, note.pen))
        hidden = [spot for spot in page.spots if box.touches(spot.printed or spot.room.grown(-4, -3))]
        _leave_to_a_person(hidden, "crossed", "under-sticky-note", keep_writing=True)


def _is_a_figure(text: str) -> bool:
    return text.replace(".", "", 1).replace(",", "").isdigit()


def table_rows(page: Page) -> list[list[Spot]]:
    """The printed rows of the page's widest table, if it is wide."""
    rows = defaultdict(list)
    for spot in page.spots:
        if spot.anchor.row:
            rows[round(spot.anchor.row)].append(spot)
    wide = [row for row in rows.values() if len(row) > 7 and row[0].printed]
    return wide if len(wide) > 1 else []


def _leave_to_a_person(spots: Iterable[Spot], mark: str, habit: str, keep_writing: bool = False) -> None:
    for entry in (spot.entry for spot in spots):
        entry.written, entry.mark, entry.habit = entry.written * keep_writing, mark, habit
