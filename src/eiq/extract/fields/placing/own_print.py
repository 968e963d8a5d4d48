"""Takes the form's own print that is no field's: its title, its sentences and hints, and its foot."""

import re

from eiq.extract.fields.placing.wording import SHORT, shape
from eiq.extract.fields.slots import Hit, Placement, box_of, in_lines, on_one_line
from eiq.extract.sheet import Token

_HEAD = 0.3
"""Of the page: how far below the first print a title may stand."""
_FOOT = re.compile(r"TCE[QO0]\W{0,3}(\d{4}|publ)|Page\s*\w{1,2}\s*of\s*\w{1,2}\s*$|^Printed\b.*\d/\d", re.IGNORECASE)
_BESIDE = 2.5
_NEXT_LINE = (0.8, 2.9)
"""In heights of a capital."""


def titles_in(hits: list[Hit], page: Placement) -> list[Hit]:
    """A title is near the top, and is no part of a sentence, nor the value after a label."""
    top = min((token.box.top for token in page.tokens), default=0) + _HEAD * page.sheet.height

    def follows_a_label(hit: Hit) -> bool:
        before = hit.head._replace(left=hit.head.left - 1.5 * page.height, right=hit.head.left - 1)
        return any(re.search(r"\w:$", token.text) and token.box.touches(before) for token in page.tokens)

    return [hit for hit in hits if hit.starts and hit.ends and hit.box.y < top and not follows_a_label(hit)]


def take_what_boxes_hold(page: Placement) -> None:
    """A cross in an option's box is no word. A box that no option stands by may be a written 0."""
    asks = [ask for part in page.layout.parts for ask in part.fields]
    wordings = {each for ask in asks for own in ask.options.values() for each in own}
    wordings |= {each for ask in asks if ask.boxed or ask.kind == "tick" for each in ask.label}
    options = [hit.box.grown(_BESIDE * page.height, 0) for hit in page.hits if hit.wording in wordings]
    for box in (square.box for square in page.sheet.squares if any(map(square.box.touches, options))):
        reach = box.grown(0.9 * box.width, 0.9 * box.height)
        for each in page.free_ink:
            is_small = reach.holds(*each.box[:2]) and reach.holds(*each.box[2:])
            is_a_word = isinstance(each, Token) and len(each.text) > 2
            if is_small and each.box.touches(box.grown(-2, -2)) and each.kind != "ring" and not is_a_word:
                page.taken.add(each)


def take_titles_and_prose(page: Placement) -> None:
    layout = page.layout
    for wordings in (layout.subtitle, layout.title):
        for hit in titles_in(page.hits_of(wordings), page)[:1]:
            page.take(hit)
            page.title = hit if wordings is layout.title else None
    printed = [token for token in page.tokens if token.kind == "print"]
    for hit in page.hits_of(each for part in layout.parts for each in part.remarks):
        if hit.starts and hit.ends:
            page.take(hit)
            page.taken.update(token for token in printed if token.box.y > hit.box.top)
    last = max((hit.box.bottom for hit in page.hits if len(hit.text) > 2 * SHORT), default=0)
    for line in in_lines(token for token in printed if token.box.y > max(last, 0.8 * page.sheet.height))[-3:]:
        if _FOOT.search(" ".join(token.text for token in line)):
            page.taken.update(line)
    cues = {each for part in layout.parts for each in part.prose}
    labels = {
        token
        for hit in page.hits
        if hit.wording not in cues and hit.starts and hit.ends and len(hit.text) > SHORT
        for token in hit.tokens
    }
    for hit in page.hits_of(cues):
        page.take(Hit(hit.wording, _sentence(hit, printed, labels, page), hit.score, True, True))


def _sentence(cue: Hit, printed: list[Token], labels: set[Token], page: Placement) -> tuple[tuple[Token, ...], ...]:
    height = page.height

    def run_from(first: Token) -> tuple[Token, ...]:
        run = [first]
        for token in sorted(
            (
                each
                for each in printed
                if each.box.left > first.box.x and (each.run == first.run or on_one_line(each.box, first.box))
            ),
            key=lambda each: each.box.left,
        ):
            last = run[-1].box
            gap = token.box.left - last.right
            is_another = token in labels and (gap > height or run[-1].text.endswith((")", "]")))
            if (
                is_another
                or gap > 2.5 * height
                or (token.run != run[-1].run and len(page.ruling.walls(last.x, token.box.x, last.y)))
            ):
                break
            run.append(token)
        return tuple(run)

    lines = [*cue.lines[:-1], run_from(cue.lines[-1][0])]
    while not re.search(r"[.:)\]][\"']?$", lines[-1][-1].text):
        last = box_of(lines[-1])
        below = [
            token
            for token in printed
            if _NEXT_LINE[0] < (token.box.y - last.y) / height < _NEXT_LINE[1]
            and token.box.left < last.right
            and not len(page.ruling.floors(last.y, token.box.y, token.box.x))
            and not len(page.ruling.walls(token.box.x, last.left + 1, token.box.y))
        ]
        if not below or (first := in_lines(below)[0][0]) in labels:
            break
        lines.append(run_from(first))
    return tuple(lines)


def take_fixed_wording(page: Placement) -> None:
    fixed = sorted(page.hits_of(page.layout.fixed), key=lambda hit: -hit.score)
    claimed = {token for hit in fixed if len(shape(hit.wording)) > SHORT for token in hit.tokens}
    loose = [token for token in page.free if token not in claimed and sum(map(str.isalpha, token.text)) > 2]
    for hit in fixed:
        # An entry may use the same words, though seldom in the same case.
        reach = hit.box.grown(0.8 * page.height, -2)
        in_a_sentence = any(token.box.touches(reach) and token not in hit.tokens for token in loose)
        as_printed = hit.text.rstrip(":") == hit.wording.replace(" ", "").rstrip(":")
        distinct = len(shape(hit.wording)) > SHORT and (as_printed or hit.wording[0] == "(" or hit.text.isupper())
        if page.taken.isdisjoint(hit.tokens) and (distinct or not in_a_sentence):
            page.take(hit)
    _take_note_numbers(page)


def _take_note_numbers(page: Placement) -> None:
    """Some copies print them full size, before each label or hard against its end. They count up from 1."""

    def numbers(pattern: str, side: int, gap: float) -> list[Token]:
        ends = [hit.tail if side > 0 else hit.head for hit in page.own_print]
        return [
            token
            for token in page.free
            if token.kind == "print" and re.fullmatch(pattern, token.text)
            if any(
                on_one_line(token.box, end)
                and side * (token.box.x - end.x) > 0
                and -token.box.x_overlap(end) < gap * page.height
                for end in ends
            )
        ]

    for own in (numbers(r"\(?\d\d?[.)]", -1, 1.2), numbers(r"\(\d\d?\)", 1, 0.7), numbers(r"\d\d?", 1, 0.28)):
        if {"1", "2", "3"} <= {token.text.strip("().") for token in own}:
            page.taken.update(own)
