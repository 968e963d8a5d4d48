"""Says which of a question's options is ticked or circled."""

from statistics import median

import numpy as np

from eiq.extract.fields.slots import Hit, Placement, Slot, on_one_line
from eiq.extract.geometry import Box, around
from eiq.extract.sheet import Mark, Square, Token

_FURTHEST = 4
"""In heights of a capital: from an option's words to its box."""
_SURE, _FAINT = 0.9, 0.15
_CROSSES = ("X", "x", "[X]", "[x]", "(X)", "(x)")


def read_choices(page: Placement) -> None:
    """Sets `chosen`, and takes the marks that say so."""
    asked = [(slot, options) for slot in page.slots if (options := _options(slot, page))]
    page_side = _side([hit for _, options in asked for hit in options.values()], page)
    for slot, options in asked:
        hits = list(options.values())
        has_boxes = any(_box_beside(hit, page_side, page) for hit in hits)
        side = page_side if has_boxes else -page_side
        if slot.ask.kind == "tick" and page.layout.is_printout:
            side = -1 if slot.ask.at == "left" else 1
        squares = {value: _box_beside(hit, side, page) or _ruled_box(hit, slot, page) for value, hit in options.items()}
        strengths = {}
        for value, hit in options.items():
            square = squares[value]
            ticked = (
                square.marked
                if square
                else _bare_tick(
                    hit, side if slot.ask.kind == "tick" and page.layout.is_printout else page_side, squares, page
                )
            )
            strengths[value] = max(ticked, 0 if slot.ask.boxed else _circled(hit, page))
        sure = [value for value, strength in strengths.items() if strength >= _SURE]
        faint = [value for value, strength in strengths.items() if strength > _FAINT]
        for value in sorted(sure or faint, key=lambda value: -strengths[value]):
            slot.chosen.append((value, around(each.box for each in (options[value], squares[value]) if each)))
        if len(sure) > 1:
            slot.doubt("two-values")
        elif len(faint) > len(sure):
            slot.doubt("unclear-mark")
        elif slot.ask.kind == "tick" and not any(squares.values()) and not sure and not hits[0].tokens[0].exact:
            slot.doubt("blank-not-seen")
        elif (
            not sure and len(options) < len(slot.ask.options) and not slot.ask.optional and _an_unowned_tick(hits, page)
        ):
            slot.doubt("not-found")


def _options(slot: Slot, page: Placement) -> dict[str, Hit]:
    if slot.ask.boxed and slot.label:
        return {"Y": next(hit for hit in page.own_print if hit.tail == slot.label)}
    return slot.options


def _gap(hit: Hit, box: Box, side: int) -> float:
    """`side` is -1 for a box before its words, and 1 for one after."""
    line = hit.head if side < 0 else hit.tail
    is_level = abs(box.y - line.y) < 0.75 * max(line.height, box.height) or (
        len(hit.lines) > 1 and on_one_line(box, hit.box)
    )
    gap = line.left - box.right if side < 0 else box.left - line.right
    return gap if is_level and gap > -0.6 * box.width else np.inf


def _box_beside(hit: Hit, side: int, page: Placement) -> Square | None:
    square = min(page.sheet.squares, key=lambda square: _gap(hit, square.box, side), default=None)
    if not square or _gap(hit, square.box, side) > _FURTHEST * page.height:
        return None
    # With its own box lost, an option must not take its neighbour's.
    rivals = (_gap(other, square.box, -side) for other in page.own_print if other is not hit)
    return square if _gap(hit, square.box, side) < min(rivals, default=np.inf) + 0.8 * page.height else None


def _ruled_box(hit: Hit, slot: Slot, page: Placement) -> Square | None:
    """A box so large that its sides are walls."""
    words, reach = hit.box, 3 * _FURTHEST * page.height
    for side in (-1, 1) if slot.ask.kind == "tick" else ():
        far = words.x + side * (words.width / 2 + reach)
        walls = np.sort(page.ruling.walls(min(words.x, far), max(words.x, far), words.y))[::side][:2]
        if len(walls) < 2 or abs(walls[0] - words.x) > words.width / 2 + _FURTHEST * page.height:
            continue
        width, x = float(np.ptp(walls)), float(walls.mean())
        floors = page.ruling.floors(words.y - width, words.y + width, x)
        if len(floors) > 1 and 0.7 < np.ptp(floors) / width < 1.4:
            box = Box(x - width / 2, float(floors.min()), x + width / 2, float(floors.max()))
            held = [each for each in page.free_ink if box.holds(each.box.x, each.box.y)]
            page.taken.update(held)
            return Square(box, 1 if held else 0.5 * any(box.grown(-6, -6).holds(x, y) for x, y, _ in page.sheet.crumbs))
    return None


def _side(hits: list[Hit], page: Placement) -> int:
    def nearness(side: int) -> float:
        gaps = (min((_gap(hit, square.box, side) for square in page.sheet.squares), default=np.inf) for hit in hits)
        return sum(1 / (1 + max(0, gap) / page.height) for gap in gaps)

    return 1 if nearness(1) > nearness(-1) else -1


def _bare_tick(hit: Hit, side: int, squares: dict[str, Square | None], page: Placement) -> float:
    """A mark beside an option whose box is not to be seen: there is none, or a heavy tick has hidden it."""
    size = median([square.box.width for square in squares.values() if square] or [1.3 * page.height])
    things: list[Token | Mark] = [
        *(token for token in page.free if len(token.text) <= 3),
        *(each for each in page.sheet.marks if each.kind != "ring"),
    ]
    near = [
        each
        for each in things
        if _gap(hit, each.box, side) < 1.5 * page.height
        and 0.4 * size < each.box.height
        and each.box.width < 2.6 * size
    ]
    clear = [each for each in near if each.kind == "tick" or (isinstance(each, Token) and each.text in _CROSSES)]
    unclear = [each for each in near if each.kind not in ("print", "typed") and any(squares.values())]
    page.taken.update(
        clear, unclear, (each for each in near if isinstance(each, Token) and not each.text.strip("[]()_"))
    )
    return 1 if clear else 0.5 * bool(unclear)


def _circled(hit: Hit, page: Placement) -> float:
    word = hit.box
    arcs = [
        mark for mark in page.sheet.marks if mark.kind == "ring" and mark.box.touches(word.grown(0, 0.5 * page.height))
    ]
    if not arcs or not (ring := around(mark.box for mark in arcs)).holds(word.x, word.y):
        return 0
    page.taken.update(arcs)
    return 1 if ring.x_overlap(word) > 0.6 * word.width and abs(ring.y - word.y) < 0.3 * ring.height else 0.5


def _an_unowned_tick(hits: list[Hit], page: Placement) -> bool:
    """A box that is marked near the options may be for one whose words were not found."""
    near = around(hit.box for hit in hits).grown(3 * _FURTHEST * page.height, 2 * page.height)
    marked = (square.box for square in page.sheet.squares if square.marked > _FAINT and square.box.touches(near))
    return any(
        all(min(_gap(hit, box, -1), _gap(hit, box, 1)) > page.height * 1.5 for hit in page.own_print) for box in marked
    )
