"""Decides which of a page's print is the form's own, before any of it is tied to a field."""

import re
from collections import Counter
from collections.abc import Iterable

from eiq.extract.filled.face import Face, Token, box_of, in_rows, on_one_line
from eiq.extract.filled.rereading import reread
from eiq.extract.filled.wording import SHORT, Hit, find, part_glued, shape
from eiq.extract.recognition.recognisers import Recognisers
from eiq.layouts.blanks import Blank

_FOOT = re.compile(r"\s*(TCE[QO0]\W{0,3}(\d{4}|publ)|Page\s*\w{1,2}\s*of\s*\w{1,2}\s*$)", re.IGNORECASE)
_MOST_REPEATS = 4


class Claims:
    """The hits that may be tied to fields. A long one holds its tokens against others; a short one proves little."""

    def __init__(self, blank: Blank, face: Face, recognisers: Recognisers) -> None:
        self.blank, self.face = blank, face
        parts = blank.parts
        self.fixed = {each for part in parts for each in (*part.wording, *part.prose, *part.notes)}
        self.fixed |= {
            each for part in parts for table in part.tables for own in table.row_groups.values() for each in own
        } - {"OTHER"}
        self.units = {unit for part in parts for question in part.fields for unit in question.unit}
        self.options = {each for part in parts for q in part.fields for own in q.options.values() for each in own}
        self.room: Counter[str] = Counter(map(shape, (*blank.title, *blank.subtitle)))
        for part in parts:
            many = _MOST_REPEATS if part.repeats else 1
            many *= max((table.side_by_side for table in part.tables), default=1)
            for wordings, _ in part.printed():
                self.room.update(dict.fromkeys(map(shape, wordings), many))
            for table in part.tables:
                self.room.update({shape(row): len(table.row_groups) for own in table.rows.values() for row in own})
        self.room.update(dict.fromkeys(map(shape, self.fixed | self.units), 99))
        printed = [(wordings, usual) for part in parts for wordings, usual in part.printed()]
        self.wordings = {*blank.title, *blank.subtitle, *self.fixed, *self.units}
        self.wordings |= {wording for wordings, _ in printed for wording in wordings}
        part_glued(self.wordings - self.units, self.units, face)

        self.hits = self._standing()
        if reread(self.wordings, self._unclaimed(), face, recognisers, second=False):
            self.hits = self._standing()
        usual = [wordings for wordings, usual in printed if usual]
        if self._missing(usual) and reread(self.wordings, self._unclaimed(), face, recognisers, second=True):
            self.hits = self._standing()
        if missing := self._missing(usual):
            loose = find(missing, self._unclaimed(), face, loose=True)
            self.hits = self._standing(
                hit for hit in loose if hit.starts and (len(shape(hit.wording)) > SHORT or hit.text.endswith(":"))
            )

    def of(self, wordings: Iterable[str]) -> list[Hit]:
        """The hits that are still free, from top to bottom."""
        wanted = set(wordings)
        hits = [hit for hit in self.hits if hit.wording in wanted and self.face.taken.isdisjoint(hit.tokens)]
        return sorted(hits, key=lambda hit: (hit.head.y, -hit.score))

    def _missing(self, usual: list[tuple[str, ...]]) -> set[str]:
        wanted = Counter(usual)
        places = {wordings: {hit.tokens[0] for hit in self.of(wordings)} for wordings in wanted}
        return {wording for wordings, count in wanted.items() if len(places[wordings]) < count for wording in wordings}

    def _unclaimed(self) -> list[Token]:
        claimed = {token for hit in self.hits if len(shape(hit.wording)) > SHORT or hit.ends for token in hit.tokens}
        return [token for token in self.face.free if token not in claimed]

    def _standing(self, more: Iterable[Hit] = ()) -> list[Hit]:
        face, room = self.face, self.room.copy()
        hits = [*find(self.wordings, face.free, face), *more]
        held: dict[Token, Hit] = {}
        standing = []
        for hit in sorted(hits, key=lambda hit: -self._merit(hit)):
            own = shape(hit.wording)
            holder = held.get(hit.tokens[0])
            if holder and holder.tokens == hit.tokens and shape(holder.wording) == own:
                standing.append(hit)  # the same print, as another field spells it
            elif not any(token in held for token in hit.tokens) and (len(own) <= SHORT or room[own] > 0):
                standing.append(hit)
                if len(own) > SHORT:
                    room[own] -= 1
                    held |= dict.fromkeys(hit.tokens, hit)
        return standing

    def _merit(self, hit: Hit) -> float:
        if hit.wording not in self.options:
            return hit.score
        near = hit.box.grown(1.5 * self.face.height, 0)
        return hit.score + 0.8 * any(square.touches(near) for square in self.face.squares)


def take_titles_and_prose(claims: Claims) -> list[Hit]:
    """Takes the title, the foot, and the sentences and notes that the layout knows by their first words."""
    face, blank = claims.face, claims.blank
    taken = []
    for wordings in (blank.title, blank.subtitle):
        for hit in [hit for hit in claims.of(wordings) if hit.starts and hit.ends][:1]:
            face.taken.update(hit.tokens)
            taken.append(hit)
    printed = [token for token in face.tokens if not token.pen]
    for hit in claims.of(each for part in blank.parts for each in part.notes):
        if hit.starts and hit.ends:
            face.taken.update(token for token in printed if token.box.y > hit.box.top)
    rows = in_rows(token for token in printed if token.word and not token.raised)
    last = max((hit.box.bottom for hit in claims.hits if len(hit.text) > 8), default=0)
    for row in rows[-4:]:
        box, texts = box_of(row), (" ".join(token.text for token in row[start:]) for start in (0, -4, -3))
        if box.y > last and any(map(_FOOT.match, texts)):
            face.taken.update(t for t in face.tokens if on_one_line(t.box, box) and t.box.height < box.height + 3)
    cues = {each for part in blank.parts for each in part.prose}
    labels = {
        t
        for hit in claims.hits
        if hit.wording not in cues and hit.starts and hit.ends and len(hit.text) > SHORT
        for t in hit.tokens
    }
    for hit in claims.of(cues):
        lines = _sentence(hit, rows, labels, face)
        taken.append(Hit(hit.wording, tuple(map(tuple, lines)), hit.score, True, True))
        for line in lines:
            face.taken.update(token for token in printed if box_of(line).grown(4, 2).holds(token.box.x, token.box.y))
    return taken


def _sentence(cue: Hit, rows: list[list[Token]], labels: set[Token], face: Face) -> list[list[Token]]:
    def run_from(row: list[Token], start: int) -> list[Token]:
        run = row[start : start + 1]
        for token in row[start + 1 :]:
            last = run[-1].box
            gap = token.box.left - last.right
            if gap > 2.5 * face.height or face.ruling.walls_between(last.x, token.box.x, last.y):
                break
            if token in labels and (gap > face.height or run[-1].text.endswith((")", "]"))):
                break
            run.append(token)
        return run

    lines = [list(line) for line in cue.lines[:-1]]
    lines += [run_from(row, row.index(cue.lines[-1][0])) for row in rows if cue.lines[-1][0] in row]
    while lines and not re.search(r"[.:)\]][\"']?$", lines[-1][-1].text):
        last = box_of(lines[-1])
        below = [
            (row, index)
            for row in rows
            for index, token in enumerate(row)
            if 0.8 < (token.box.y - last.y) / face.height < 2.7
            and token.box.left < last.right
            and not face.ruling.floors_between(last.y, token.box.y, token.box.x)
            and not face.ruling.walls_between(token.box.x, last.left + 1, token.box.y)
        ]
        if not below or below[0][0][below[0][1]] in labels:
            break
        lines.append(run_from(*below[0]))
    return lines or [cue.tokens]
