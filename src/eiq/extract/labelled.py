"""Makes the slots of a block's labelled fields."""

from collections.abc import Sequence

import numpy as np

from eiq.extract.blocks import Block, hits_in
from eiq.extract.geometry import Box
from eiq.extract.labels import Hit, Hits, choose
from eiq.extract.sheet import Line, Sheet, Word
from eiq.extract.slots import Row, Site, Slot, level_rules, on_blank, slot_in_line
from eiq.extract.ticks import tick_slot
from eiq.layouts.schema import Labelled, Section


def labelled_rows(block: Block, running: Sequence[Section], hits: Hits, taken: set[Word], sheet: Sheet) -> list[Row]:
    """Every field of the block's section gets a slot, found or not. Words that are used are added to `taken`."""
    own = [block.section] if block.section else []
    # Where both have a label, it is the section's under its heading, and the page's otherwise.
    sections = [*own, *running] if block.heading else [*running, *own]
    labels = list(dict.fromkeys((id(section), spec.label) for section in sections for spec in section.fields))
    fixed = [(wording,) for section in sections for wording in section.wording] + [s.title for s in sections]
    chosen = choose(hits_in(block.lines, hits), [label for _, label in labels] + fixed, taken)
    found = dict(zip(labels, chosen, strict=False))
    stops = [hit for hit in chosen if hit]
    taken.update(word for hit in stops for word in hit.words)

    rows: dict[tuple[str, str, str], Row] = {}
    for section in sections:
        last_found = None
        for spec in section.fields:
            if hit := found[id(section), spec.label]:
                slot = last_found = _slot(spec, hit, stops, taken, sheet)
            elif spec.field and not spec.optional and not section.every_page:
                slot = Slot(spec, Box(0, block.top, sheet.ink.shape[1], block.bottom), doubts=["not-found"])
                if last_found:
                    last_found.precedes_a_lost_label = True
            else:
                continue
            record, item = spec.record or section.record, section.item if spec.item is None else spec.item
            identified_by = section.identified_by if spec.identified_by is None else spec.identified_by
            rows.setdefault((section.section, record, item), Row(section, record, identified_by, item)).slots.append(
                slot
            )
    return list(rows.values())


def _slot(spec: Labelled, hit: Hit, stops: list[Hit], taken: set[Word], sheet: Sheet) -> Slot:
    if spec.kind == "tick":
        return tick_slot(spec, hit.box, sheet)
    if spec.at == "star":
        before = [word for word in hit.line.words if 0 <= hit.box.left - word.box.right < sheet.text_height]
        starred = not (before[-1] if before else hit.words[0]).text[0].isalnum()
        return Slot(spec, hit.box, given="Y" if starred else "N")
    following = [stop.box.left for stop in stops if stop.line is hit.line and stop.box.left > hit.box.x]
    right = min(following, default=sheet.ink.shape[1])
    if spec.at != "right":
        return _over_or_under(spec, hit.box, right, sheet)
    words = [word for word in hit.line.words if hit.box.right < word.box.x < right and word not in taken]
    below = _line_below(hit.line, sheet)
    if not words and not following and below and not hit.wording.endswith(":") and spec.printed == "value":
        # A value that follows a unit, and not a label of its own, may have wrapped onto the next line.
        unit = min((stop for stop in stops if stop.line is below), key=lambda stop: stop.box.left, default=None)
        if unit and (wrapped := [w for w in below.words if w.box.x < unit.box.left and w not in taken]):
            taken.update(wrapped)
            span = unit.box._replace(left=wrapped[0].box.left - 4, right=unit.box.left)
            return slot_in_line(spec, wrapped, span, _floor(below, stops, sheet), sheet)
    taken.update(words)
    span = Box(hit.box.right, hit.box.top, right, hit.box.bottom)
    slot = slot_in_line(spec, words, span, _floor(hit.line, stops, sheet), sheet)
    if not words and not slot.blank and not following:  # its blank may lie under the label itself
        under = slot_in_line(spec, [], span._replace(left=hit.box.left), _floor(hit.line, stops, sheet), sheet)
        slot = under if under.blank else slot
    if spec.kind == "text" and not following and below and _runs_on(slot, below, taken, sheet):
        slot.words += below.words
        taken.update(below.words)
    if spec.kind == "signature":
        slot.sites.append(_signing_space(slot.blank or slot.box, sheet))
    return slot


def _line_below(line: Line, sheet: Sheet) -> Line | None:
    return next((other for other in sheet.lines if other.box.y > line.box.y + 0.8 * sheet.text_height), None)


def _floor(line: Line, stops: list[Hit], sheet: Sheet) -> float:
    lower = [stop.box.top for stop in stops if stop.box.y > line.box.y + 0.8 * sheet.text_height]
    return min(lower, default=sheet.ink.shape[0])


def _runs_on(slot: Slot, below: Line, taken: set[Word], sheet: Sheet) -> bool:
    """Whether a long printed value wraps onto the next line."""
    printed = slot.print_box
    if not printed or not taken.isdisjoint(below.words) or printed.width < 20 * sheet.text_height:
        return False
    under_it = abs(below.box.left - printed.left) < sheet.text_height or printed.right > 0.85 * sheet.ink.shape[1]
    if not slot.spec.field or not under_it or any(word.sureness < 0.7 for word in below.words):
        return False
    in_blank = slot.blank is not None and abs(slot.blank.y - below.box.bottom) < sheet.text_height
    return not in_blank and below.box.top - printed.bottom < 0.9 * sheet.text_height


def _over_or_under(spec: Labelled, label: Box, next_label: float, sheet: Sheet) -> Slot:
    height, hand = sheet.text_height, sheet.hand_height
    # A line to write on lies just over its label; a box to write in ends some way under it.
    low, high = (
        (label.top - 1.8 * height, label.top + 2)
        if spec.at == "above"
        else (label.bottom + 0.8 * hand, label.bottom + 2.5 * hand)
    )
    rules = [rule for rule in level_rules(sheet.rules) if low < rule.y < high and rule.x_overlap(label) > 0]
    rules = [rule for rule in rules if rule.right < next_label + height]
    blank = min(rules, key=lambda rule: abs(rule.y - label.y), default=None)
    y = label.top - 0.3 * height if spec.at == "above" else label.bottom + 0.4 * height + hand
    line = blank or Box(label.left - 2 * height, y, min(next_label - height, label.right + 12 * height), y)
    slot = Slot(spec, line._replace(top=line.y - hand), blank=blank, sites=[on_blank(line, hand)])
    slot.sites.append(Site(slot.box._replace(top=line.y - 1.1 * hand, bottom=line.y - 0.3 * hand), 0.2))
    if spec.printed != "nothing":
        words = (word for other in sheet.lines for word in other.words)
        slot.words = [word for word in words if slot.box.holds(word.box.x, word.box.y)]
    if spec.kind == "signature":
        slot.sites.append(_signing_space(line, sheet))
    return slot


def _signing_space(line: Box, sheet: Sheet) -> Site:
    reach = float(np.clip(2 * sheet.hand_height, 45, 80))
    return Site(Box(line.left, line.bottom - reach, line.right, line.bottom + 0.2 * reach), 0.3)
