"""Reads what one slot holds: its print, and what the filer wrote, typed or chose."""

import re
from collections.abc import Sequence
from itertools import pairwise

from eiq.extract.fields.meaning.spelling import WITH_SPACES, is_lettering, read, texts_of
from eiq.extract.fields.slots import Placement, Slot, box_of, in_lines, on_one_line
from eiq.extract.geometry import Box, around
from eiq.extract.readings import Candidate, Cell, Reading
from eiq.extract.sheet import STRUCK, WRITTEN_OVER, Mark, Token
from eiq.layouts.kinds import KINDS, Kind
from eiq.layouts.model import Ask

_MOSTLY_STRUCK = 0.55
_MOST_PLACES = 6
# In heights of the writing.
_ANOTHER_VALUE, _CLOSE_BEHIND = 1.1, 0.4
_SHORTEST_SIGNATURE = 4.5
"""In heights of a printed capital. Initials, a cross or "N/A" are shorter."""


def known(value: str, box: Box, page: Placement, probability: float = 1) -> Reading:
    return Reading(
        text=value, candidates=[Candidate(value=value, probability=probability)], box=page.sheet.on_page(box)
    )


def read_cell(slot: Slot, page: Placement) -> Cell:
    ask, is_printout = slot.ask, page.layout.is_printout
    words = _printed_value(slot)
    printed = read(words, KINDS[ask.kind], page.sheet) if words else None
    written = _entered(slot, page)
    if ask.at == "star":
        printed, written = written, None
    states = "".join(token.pen or " " * len(token.text) for token in words)
    is_partial = slot.struck and len(states) > 4 and states.count(STRUCK) < _MOSTLY_STRUCK * len(states)
    if is_partial and (not written or ask.kind in WITH_SPACES):
        slot.doubt("partly-struck")
    kinds = {mark.kind for mark in slot.marks}
    if not written and not slot.struck and not slot.sign and ("scribble" in kinds or ("tick" in kinds and not words)):
        slot.doubt("scribble" if "scribble" in kinds else "unclear-mark")
    is_cancelled = "scribble" in kinds or any(token.share(STRUCK) >= _MOSTLY_STRUCK for token in slot.entry)
    shown: list[Token] = [*words, *slot.entry]
    room = slot.blank and slot.blank._replace(top=slot.blank.top - 1.5 * page.height)
    box = box_of(shown) if shown else slot.chosen[0][1] if slot.chosen else room or _near_its_label(slot, page)
    return Cell(
        name=ask.name,
        kind=ask.kind if is_printout else {"short_year": "year", "tick": "yes_no"}.get(ask.kind, ask.kind),
        box=page.sheet.on_page(box),
        codes=ask.codes,
        print_is=ask.printed,
        at_most=ask.at_most,
        printed=printed,
        written=written,
        struck=slot.struck,
        obscured=WRITTEN_OVER in states
        or any(word.box.touches(each.box) for word in words for each in slot.entry if not each.exact),
        dash="dash" in kinds and not written and not slot.struck,
        false_start=is_cancelled and bool(written) and bool(words or not slot.struck),
        doubts=list(slot.doubts),
        sign=slot.sign,
        may_mean=_the_other_way(slot, page),
        placed=round(slot.placed, 5),
    )


def _near_its_label(slot: Slot, page: Placement) -> Box:
    label = slot.label
    if not label or slot.reach.left < label.left:
        return slot.reach
    return label._replace(
        left=label.right, right=max(label.right + 1, min(slot.reach.right, label.right + 6 * page.height))
    )


def _the_other_way(slot: Slot, page: Placement) -> list[str]:
    if not (slot.sign and slot.sign.code == "between-places"):
        return []
    return [read(slot.rivals, _kind_entered(slot.ask), page.sheet, True).best if slot.rivals else ""]


def _printed_value(slot: Slot) -> list[Token]:
    words, ends_at = [token for line in in_lines(slot.printed) for token in line], slot.ask.print_ends_at
    for index, word in enumerate(words if ends_at else ()):
        if (at := word.text.find(ends_at)) >= 0:
            words = words[:index] + [word.part(0, at)] * (at > 0)
            break
    return _trimmed(words)


def _trimmed(tokens: list[Token]) -> list[Token]:
    """Without stray punctuation at either end. Writing keeps it: it may be a point."""
    said = [index for index, token in enumerate(tokens) if token.kind == "writing" or any(map(str.isalnum, token.text))]
    return tokens[said[0] : said[-1] + 1] if said else []


def _kind_entered(ask: Ask) -> Kind:
    if ask.several:
        return KINDS["text"]
    return KINDS["large_number" if ask.unit and ask.kind == "number_or_text" and not ask.codes else ask.kind]


def _entered(slot: Slot, page: Placement) -> Reading | None:
    ask = slot.ask
    if ask.kind == "tick" and slot.label:
        return known("Y" if slot.chosen else "N", slot.chosen[0][1] if slot.chosen else slot.label, page)
    if ask.kind == "signature":
        return _signature(slot, page) if slot.label else None
    if slot.entry and (reading := _written(slot, page)):
        return reading
    ticks = [mark for mark in slot.marks if mark.kind == "tick"]
    if ask.kind == "letter" and ticks and (slot.struck or not slot.printed):  # with no print to keep, it is a V
        slot.doubt("unclear-mark")
        return known("V", box_of(ticks), page, 0.5)
    if ask.boxed and slot.chosen:  # ticked, with no number
        slot.doubt("unclear-mark")
        return known("", slot.chosen[0][1], page, 0)
    if slot.chosen:
        reading = known(slot.chosen[0][0], around(box for _, box in slot.chosen), page)
        reading.candidates = [Candidate(value=value, probability=1 / len(slot.chosen)) for value, _ in slot.chosen]
        return reading
    if ask.required:
        slot.doubts = ["none-chosen"]
        return known("", around([slot.label or slot.reach, *(hit.box for hit in slot.options.values())]), page, 0)
    return None


def _signature(slot: Slot, page: Placement) -> Reading:
    ink: list[Token | Mark] = [*slot.entry, *(mark for mark in slot.marks if mark.kind != "dash")]
    if slot.marks and not slot.entry:
        slot.doubt("unclear-mark")
    if not ink:
        return known("N", slot.blank or slot.label or slot.reach, page)
    # A name that was typed on paper is no signature.
    if box_of(ink).width < _SHORTEST_SIGNATURE * page.height or all(
        token.kind == "print" and not token.exact for token in slot.entry
    ):
        slot.doubt("unclear-mark")
    return known("Y", box_of(ink), page)


def _written(slot: Slot, page: Placement) -> Reading | None:
    ask, kind = slot.ask, _kind_entered(slot.ask)
    standing = [token for token in slot.entry if token.share(STRUCK) < _MOSTLY_STRUCK]
    if len(standing) < len(slot.entry):
        slot.doubt("scribble")
    lines = [own for line in in_lines(standing or slot.entry) if (own := _trimmed(line))]
    if not lines:
        if any(set(token.text) <= set("-_") for token in slot.entry) and page.layout.is_printout:
            slot.marks.append(Mark("dash", box_of(slot.entry)))
        elif any(_may_be_a_digit(token, slot, page) for token in slot.entry):
            slot.doubt("unclear-mark")  # a 7 or a 1 may be read as a slash
        return None
    if kind.name not in ("text", "email", "identifier", "account", "letter", "yes_no", "date"):
        figures = [_without_asides(line, kind) for line in lines]
        if any(_may_be_more_figures(line, len(own)) for line, own in zip(lines, figures, strict=True)):
            slot.doubt("two-values")
        lines = figures
        if kind.numeric and (figure := _before_more_digits(lines[0])):
            slot.doubt("two-values")
            lines[0] = figure
    if kind.numeric and "-" in kind.alphabet and (sign := _minus_before(lines[0][0], slot, page)):
        slot.doubt("unclear-mark")
        lines[0].insert(0, sign)
    tokens = [token for line in lines for token in line]
    is_comb = ask.comb or kind.name == "scc" or _stands_in_boxes(tokens, page)
    values = [
        part
        for line in lines
        for part in (_values_in(line) if kind.name not in WITH_SPACES and not is_comb else [line])
    ]
    values = [own for own in values if box_of(own).height > 0.5 * page.height] or values
    if (printed := slot.print_box) and _is_written_over(box_of(tokens), printed, slot):
        slot.doubt("pen-over-print")
    if len({token.exact for token in tokens}) > 1 or (len(values) > 1 and kind.name not in ("text", "email")):
        slot.doubt("two-values")
        if kind.name not in WITH_SPACES and len(values) > 1:
            readings = [read(own, kind, page.sheet, True) for own in values]
            shared = [
                Candidate(value=each.best, probability=each.confidence / len(values))
                for each in readings
                if each.candidates
            ]
            return Reading(
                text="; ".join(each.text for each in readings),
                candidates=shared,
                box=page.sheet.on_page(box_of(tokens)),
            )
    reading = read([token for token in tokens if token.exact] or tokens, kind, page.sheet, True, is_comb)
    if kind.name == "account" and KINDS["rn"].parse(reading.best):
        slot.doubt("which-field")
    if (
        kind.name not in WITH_SPACES
        and not is_comb
        and re.search(r"\d \d", reading.text)
        and not re.search("[.,]", reading.best)
    ):
        slot.doubt("two-values")
    return reading


def _may_be_a_digit(sign: Token, slot: Slot, page: Placement) -> bool:
    """Beside print, and off the blank, a slash is the form's own."""
    is_on_the_blank = slot.blank and slot.blank.left < sign.box.left and sign.box.right < slot.blank.right
    is_clear_of_print = not slot.print_box or (is_on_the_blank and not on_one_line(slot.print_box, sign.box))
    return bool(is_clear_of_print) and not sign.exact and sign.box.height > 0.6 * page.height


def _minus_before(figure: Token, slot: Slot, page: Placement) -> Token | None:
    """A short, straight sign passes for print. On a printout it is the filer's only over the blank."""
    box = figure.box
    start = box.left - _CLOSE_BEHIND * box.height - page.height / 2
    if page.layout.is_printout:
        start = max(start, slot.blank.left if slot.blank else box.left)
    room = Box(start, box.top, box.left, box.bottom).grown(0, -0.2 * box.height)
    signs = (token for token in page.tokens if token.text == "-" and not token.exact and token not in slot.printed)
    return next((sign for sign in signs if room.holds(sign.box.x, sign.box.y)), None)


def _without_asides(line: list[Token], kind: Kind) -> list[Token]:
    """A unit or initials after a figure, with whatever follows them."""
    for index, token in enumerate(line):
        if index and is_lettering(token) and any(c.isdigit() for each in line[:index] for c in each.text):
            is_a_figure = KINDS["number"].parse("".join(each.text for each in line[:index])) is not None
            return line[:index] if is_a_figure or kind.name != "number_or_text" else line
    return line


def _may_be_more_figures(line: list[Token], start: int) -> bool:
    """Of what was passed over as an aside, from `start` on: it follows closely, and a reader saw digits in it."""
    if start == len(line) or line[start].exact:
        return False
    aside = line[start]
    is_close = aside.box.left - line[start - 1].box.right < _CLOSE_BEHIND * box_of(line).height
    return is_close and any(re.search(r"\d\d", text) for text in texts_of([aside]))


def _before_more_digits(line: list[Token]) -> list[Token]:
    """Initials and a date may be read as digits. They would give the figure more places than anyone writes."""
    if not re.search(rf"\.\d{{{_MOST_PLACES + 1}}}", "".join(token.text for token in line).replace("/", "1")):
        return []
    ends = (end for end in range(1, len(line)) if re.search(r"\.\d\d", "".join(each.text for each in line[:end])))
    return line[: next(ends, 0)]


def _values_in(line: list[Token]) -> list[list[Token]]:
    values, height = [line[:1]], max(token.box.height for token in line)
    for before, token in pairwise(line):
        if token.box.left - before.box.right > _ANOTHER_VALUE * height and not before.text.endswith((".", ",")):
            values.append([])
        values[-1].append(token)
    return values


def _stands_in_boxes(tokens: Sequence[Token], page: Placement) -> bool:
    box = box_of(tokens)
    return len(page.ruling.walls(box.left, box.right, box.y)) > max(1, len(tokens) / 2)


def _is_written_over(entry: Box, printed: Box, slot: Slot) -> bool:
    """A digit that corrects one of the print's is no whole new value."""
    return printed.grown(0, 0.2 * printed.height).holds(entry.x, entry.y) and not all(
        token.exact for token in slot.entry
    )
