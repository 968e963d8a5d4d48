"""Cuts a page into blocks of lines, and says which section of the form each one is."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from rapidfuzz.distance import LCSseq

from eiq.extract.labels import Hit, Hits, choose, shape
from eiq.extract.sheet import Line
from eiq.layouts.loading import Form
from eiq.layouts.schema import Section

_ENOUGH_WORDING = 9
_NEAR_TIE = 0.9
_LONG_HEADING = 20


@dataclass
class Block:
    section: Section | None
    top: float
    bottom: float
    lines: list[Line] = field(default_factory=list)
    heading: Hit | None = None
    ambiguous: bool = False
    """It has no heading, and its labels fit several sections equally."""


def hits_in(lines: Sequence[Line], hits: Hits) -> Iterator[Hit]:
    return (hit for line in lines for hit in hits.get(line, ()))


def split_into_blocks(
    form: Form, lines: Sequence[Line], hits: Hits, height: float, running_on: Section | None, forced: Section | None
) -> list[Block]:
    """`running_on` is the section in which the page before ended."""
    blocks = [Block(None, 0, height)]

    def start(section: Section | None, line: Line, heading: Hit | None = None) -> None:
        blocks[-1].bottom = line.box.top
        blocks.append(Block(section, line.box.top, height, heading=heading))

    for line in lines:
        on_line = hits.get(line, [])
        if heading := _heading(form, on_line) or _heading_with_holes(form, line):
            start(heading[0], line, heading[1])
            continue
        if any(_starts(section, on_line) for section in form.running):
            start(None, line)
        for section in form.body:
            if _starts(section, on_line) and (blocks[-1].section is not section or blocks[-1].lines):
                start(section, line)
        blocks[-1].lines.append(line)
    for block in blocks:
        if block.section is None and forced:
            block.section = forced
        elif block.section is None:
            block.section, block.ambiguous = _by_labels(form, list(hits_in(block.lines, hits)), running_on)
        running_on = block.section or running_on
    return blocks


def _heading(form: Form, hits: list[Hit]) -> tuple[Section, Hit] | None:
    found = [(s, hit) for hit in hits for s in form.body if hit.wording in s.heading and _is_whole_line(hit)]
    return max(found, key=lambda pair: pair[1].score, default=None)


def _heading_with_holes(form: Form, line: Line) -> tuple[Section, Hit] | None:
    """Some letters of a bold heading may have been taken for pen."""
    seen = shape("".join(word.text for word in line.words))
    found = {
        section.section: (section, Hit(wording, line, tuple(line.words), len(seen), alone=True))
        for section in form.body
        for wording in section.heading
        if (length := len(shape(wording))) >= _LONG_HEADING
        and LCSseq.similarity(seen, shape(wording)) >= max(0.65 * length, len(seen) - 1)
    }
    return found.popitem()[1] if len(found) == 1 else None


def _is_whole_line(hit: Hit) -> bool:
    rest = "".join(shape(word.text) for word in hit.line.words if word not in hit.words)
    return len(rest) <= 2 or rest.startswith(shape("CONT"))


def _starts(section: Section, hits: list[Hit]) -> bool:
    return bool(section.starts_at) and set(section.starts_at) <= {hit.wording for hit in hits}


def _by_labels(form: Form, hits: list[Hit], running_on: Section | None) -> tuple[Section | None, bool]:
    running = [field.label for section in form.running for field in section.fields]
    running += [wordings for section in form.running for wordings in (section.title, section.wording)]
    weights = []
    for section in form.body:
        own = [field.label for field in section.fields] + [c.heading for table in section.tables for c in table.columns]
        weights.append(sum(hit.score for hit in choose(hits, running + own)[len(running) :] if hit))
    best = max(weights, default=0)
    tied = [section for section, weight in zip(form.body, weights, strict=True) if weight >= _NEAR_TIE * best]
    if best < _ENOUGH_WORDING or any(section is running_on for section in tied):
        return running_on, False
    return form.body[weights.index(best)], len(tied) > 1
