"""Finds words that mean something wherever they are written, such as DEACTIVATED and its date."""

from rapidfuzz import fuzz

from eiq.extract.fields.meaning.spelling import texts_of
from eiq.extract.fields.slots import Band, Placement, Row, Slot, box_of, in_lines
from eiq.extract.sheet import Token

_ALIKE, _CLEAR = 72, 85
_MOST_PIECES = 3
_NEAR = (8, 2)
"""In heights of a capital: across and down from the word, to what follows it."""


def take_notes(page: Placement) -> None:
    for part in page.layout.parts:
        for says, ask, followed_by in part.notes:
            if not (found := _word(says, page)):
                continue
            score, words = found
            box = box_of(words)
            page.taken.update(words)
            slots = [Slot(ask, box, chosen=[(says, box)], doubts=["unclear-mark"] * (score < _CLEAR))]
            if followed_by:
                near = box.grown(*(each * page.height for each in _NEAR))
                figures = [
                    each
                    for each in page.free
                    if each.kind == words[0].kind and near.touches(each.box) and any(map(str.isdigit, each.text))
                ]
                run = (
                    min(figures, key=lambda each: abs(each.box.y - box.y) + 0.1 * abs(each.box.left - box.right)).run
                    if figures
                    else None
                )
                entry = [
                    each for each in page.free if each.run == run and (run != words[0].run or each.box.x > box.right)
                ]
                page.taken.update(entry)
                slots.append(Slot(followed_by, box, entry=entry, doubts=[] if entry else ["not-found"]))
            page.bands.append(Band(None, page.sheet.height, rows=[Row(part, slots, added=True)]))


def _word(says: str, page: Placement) -> tuple[float, list[Token]] | None:
    pieces = (
        line[start : start + count]
        for line in in_lines(page.free)
        for start in range(len(line))
        for count in range(1, _MOST_PIECES + 1)
    )
    scored = [
        (max(fuzz.ratio(says.upper(), text.upper().replace(" ", "")) for text in texts_of(own)), own)
        for own in pieces
        if 0.6 * len(says) < sum(len(token.text) for token in own) < 1.4 * len(says)
        and sum(c.isalpha() for token in own for c in token.text) > len(says) / 2
    ]
    best = max(scored, key=lambda each: each[0], default=None)
    return best if best and best[0] >= (_ALIKE if best[1][0].kind == "writing" else _CLEAR) else None
