"""Where the geometry leaves no choice, or only one."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from eiq.extract.fields.slots import Placement, Row, Slot, box_of, in_lines, on_one_line
from eiq.extract.geometry import Box
from eiq.extract.sheet import Token
from eiq.layouts.kinds import KINDS

_PLAIN, _BY_THE_RULES, _A_CLAIM = 0.98, 0.7, 0.03
_NEXT_LINE, _ON_A_RULE = 3, 0.3
"""In heights of a capital."""
_NEXT_WORD, _NEXT_FIGURE = 1.5, 0.7
"""Of the writing's height."""

Chances = dict[Slot | None, float]


def likeliest(chances: Chances) -> Slot | None:
    return max(chances, key=lambda slot: chances[slot])


def settled(box: Box, chances: Chances, candidates: Sequence[tuple[Row, Slot]], page: Placement) -> Chances:
    """A PDF's word is just where it says: in a row's cell, or right after the label that the network chose."""
    first = likeliest(chances)
    for row, slot in candidates if first and not page.layout.is_printout else ():
        if row.level and on_one_line(row.level, box) and slot.reach.left < box.left < box.right < slot.reach.right:
            return {slot: 1.0}
    is_plain = chances[first] > _PLAIN or (first and _is_after_its_label(box, first, page))
    return {first: 1.0} if is_plain else chances


def alone_in_their_cells(odds: Mapping[Token, Chances], page: Placement) -> Iterator[tuple[Token, Slot]]:
    """The one word that the network gives a cell, on the row's own line and wholly within its column, is the cell's."""
    chosen = defaultdict(list)
    for word, chances in odds.items():
        chosen[likeliest(chances)].append(word)
    for row in page.rows:
        for slot in (slot for slot in row.slots if len(chosen[slot]) == 1):
            box = chosen[slot][0].box
            if row.level and on_one_line(row.level, box) and slot.reach.left < box.left < box.right < slot.reach.right:
                yield chosen[slot][0], slot


def on_its_blank(box: Box, chances: Chances, page: Placement) -> Chances:
    """A printout's blank holds nothing of its own, so what stands on one is not nobody's."""
    slot = _claimant(chances)
    if not (slot and slot.blank and stands_on(box, slot.blank, page)):
        return chances
    return chances | {None: 0, slot: chances[slot] + chances.get(None, 0)}


def lacking_this_blank(line: Box, chances: Chances, page: Placement) -> Slot | None:
    """A line with loose words on it, in the stretch of a label that has nothing else, is that label's blank."""
    slot = _claimant(chances)
    if not slot or slot.printed or slot.blank or not page.layout.is_printout:
        return None
    is_used = slot.reach.holds(line.x, line.y) and any(stands_on(token.box, line, page) for token in page.free)
    return slot if is_used else None


def _claimant(chances: Chances) -> Slot | None:
    return likeliest({None: _A_CLAIM} | {slot: chance for slot, chance in chances.items() if slot})


def stands_on(box: Box, line: Box, page: Placement) -> bool:
    is_within = line.left - page.height < box.left < box.right < line.right
    return is_within and -_ON_A_RULE * page.height < line.y - box.bottom < page.height


def without_skipped_rows(box: Box, chances: Chances, candidates: Sequence[tuple[Row, Slot]]) -> Chances:
    """On a blank form, no entry lies beyond the next row."""
    levels = {row.level.y for row, _ in candidates if row.level}
    barred = {
        slot
        for row, slot in candidates
        if row.level and any(min(row.level.y, box.y) < y < max(row.level.y, box.y) for y in levels)
    }
    kept = {slot: chance + 1e-6 for slot, chance in chances.items() if slot not in barred}
    return {slot: chance / sum(kept.values()) for slot, chance in kept.items()}


def within_its_rules(box: Box, chances: Chances, candidates: Sequence[tuple[Row, Slot]], page: Placement) -> Chances:
    """An entry may lie across the rule between two rows from print that is struck. Otherwise that is unlikely."""
    first = likeliest(chances)
    column = {slot: row for row, slot in candidates if first and slot.ask is first.ask and row.level and not row.added}
    if not first or first not in column or first.struck or not first.reach.left < box.x < first.reach.right:
        return chances

    def is_ruled_off(row: Row) -> bool:
        assert row.level and row.grid
        top, bottom = sorted((box.y, row.level.y))
        return any(
            top + _ON_A_RULE * page.height < line.y < bottom - _ON_A_RULE * page.height
            and line.x_overlap(row.grid.box) > 0.6 * row.grid.box.width
            for line in page.ruling.levels
        )

    own = [slot for slot, row in column.items() if row.grid is column[first].grid and not is_ruled_off(row)]
    return {own[0]: _BY_THE_RULES, first: 1 - _BY_THE_RULES} if len(own) == 1 and own[0] is not first else chances


def _is_after_its_label(box: Box, slot: Slot, page: Placement) -> bool:
    label = slot.label
    if not label or slot.reach.left < label.left:
        return False
    is_beside = on_one_line(label, box) and label.right <= box.x < slot.reach.right
    return is_beside and not page.ruling.is_walled_off(label.x, box.x, box.y)


def take_wrapped_figures(page: Placement) -> None:
    """A figure that no field took, at the start of a line, goes to the empty field that ended the line before."""
    loose = [token for token in page.free if token.text[:1].isdigit() and not page.layout.is_printout]
    for slot in (slot for row in page.rows if not row.grid for slot in row.slots) if loose else ():
        label, after = slot.label, slot.neighbours[1]
        if not label or slot.entry or not slot.takes_an_entry or not KINDS[slot.ask.kind].numeric:
            continue
        if after and not page.ruling.is_walled_off(label.x, after.x, label.y):
            continue
        below = (
            token
            for token in page.tokens
            if label.bottom < token.box.y < label.bottom + _NEXT_LINE * page.height
            and not page.ruling.is_walled_off(token.box.x, label.x, token.box.y)
            and not len(page.ruling.floors(label.bottom + 0.6 * page.height, token.box.y, token.box.x))
        )
        first = next((line[0] for line in in_lines(below)), None)
        if first and first in loose and first not in page.taken and KINDS[slot.ask.kind].parse(first.text):
            slot.entry.append(first)
            page.taken.add(first)
            slot.doubt("which-field")


def take_stacked_figures(page: Placement) -> None:
    """A written figure that no field took, right under another, is a second value in the same place."""
    loose = (token for token in page.free if token.kind == "writing" and token.text[:1].isdigit())
    for token in sorted(loose, key=lambda token: token.box.top):
        for slot in (slot for slot in page.slots if slot.entry and KINDS[slot.ask.kind].numeric):
            own, box = box_of(slot.entry), token.box
            is_under = own.x_overlap(box) > 0.6 * box.width and abs(box.top - own.bottom) < 0.4 * box.height
            if is_under and not len(page.ruling.floors(own.y, box.y, box.x)):
                slot.entry.append(token)
                page.taken.add(token)
                break


def take_words_that_run_on(page: Placement) -> None:
    """Written words that no field took go with the text that they follow, and figures with the figure.

    An entry that an arrow leads in from another field's place takes its own rest back from that field.
    """
    written = sorted((token for token in page.tokens if token.kind == "writing"), key=lambda token: token.box.left)
    owners = {token: slot for slot in page.slots for token in slot.entry}
    for slot in (slot for slot in page.slots if slot.entry):
        own = box_of(slot.entry)
        is_led_in = own.left > slot.reach.right + page.height and KINDS[slot.ask.kind].numeric
        for token in (token for token in written if token not in page.taken or (is_led_in and token in owners)):
            if 0 < token.box.left - own.right < _reach_for(token, slot) and on_one_line(own, token.box):
                if other := owners.pop(token, None):
                    other.entry.remove(token)
                    other.doubt("which-field")
                slot.entry.append(token)
                page.taken.add(token)
                slot.doubt("which-field")
                own = box_of(slot.entry)


def _reach_for(token: Token, slot: Slot) -> float:
    if slot.ask.kind == "text":
        return _NEXT_WORD * token.box.height
    so_far = "".join(each.text for each in slot.entry)
    goes_on = KINDS[slot.ask.kind].numeric and so_far.rstrip(".").isdigit() and token.text.lstrip(".").isdigit()
    return _NEXT_FIGURE * token.box.height * goes_on


def part_typed_from_printed(page: Placement) -> None:
    """A program prints one number for a field, so a typewriter put the one after it there."""
    for slot in (slot for slot in page.slots if slot.ask.field and KINDS[slot.ask.kind].numeric):
        words = sorted(slot.printed, key=lambda word: word.box.left)
        if len(words) == 2 and all(word.is_a_figure and word.text[-1] not in ".," for word in words):
            first, second = words
            if second.box.left - first.box.right > 0.6 * page.height and second.text[0].isdigit():
                slot.printed, slot.entry = [first], [second]
                slot.doubt("two-values")


def take_print_left_over(page: Placement) -> None:
    """A printed value that no field took goes to the nearest label that has none, however oddly it is set."""
    for row in (row for row in page.rows if not row.grid and page.layout.is_printout):
        bare = [slot for slot in row.slots if slot.ask.field and slot.ask.printed == "value" and slot.takes_an_entry]
        for slot in (slot for slot in bare if not (slot.printed or slot.entry)):
            offers = (token for token in page.free if token.kind == "print" and _may_be_its_print(token, slot, page))
            if own := min(offers, key=lambda token: (abs(token.box.y - slot.reach.top), token.box.left), default=None):
                slot.printed.append(own)
                page.taken.add(own)
                slot.doubt("which-field")


def _may_be_its_print(token: Token, slot: Slot, page: Placement) -> bool:
    """It stands by itself, after the label or wrapped to the line below."""
    kind, box, start = KINDS[slot.ask.kind], token.box, slot.label or slot.unit
    if not start or not any(map(str.isalnum, token.text)) or kind.parse(token.text) is None or ":" in token.text:
        return False
    if sum(other.run == token.run for other in page.free) > 1:
        return False
    if on_one_line(start, box):
        return slot.reach.left < box.x < slot.reach.right and not page.ruling.is_walled_off(start.x, box.x, box.y)
    return kind.numeric and start.bottom < box.y < start.bottom + 2 * _NEXT_LINE * page.height
