"""Gives each entry to the question that it answers: beside its label, before its unit, or under its label."""

from collections.abc import Iterable, Sequence

import numpy as np

from eiq.extract.filled.face import Face, Token, box_of, in_rows, on_one_line
from eiq.extract.filled.tying import Place
from eiq.extract.filled.wording import Hit
from eiq.extract.geometry import Box

_TOO_COSTLY, _DOUBTFUL = 5.0, 3.4


def runs_of(tokens: Iterable[Token], hits: Sequence[Hit], face: Face, gap: float = 1.0) -> list[list[Token]]:
    """Tokens that follow one another closely, with no print of the form's and no rule between them."""
    runs: list[list[Token]] = []
    for row in in_rows(tokens):
        runs.append(row[:1])
        for token in row[1:]:
            last, box = box_of(runs[-1]), token.box
            size = max(face.height, min(max(last.height, box.height), 2.2 * face.height))
            apart = box.left - last.right > gap * size or last.y_overlap(box) < -0.4 * size
            if apart or face.ruling.walls_between(runs[-1][-1].box.x, box.x, box.y) or _between(last, box, hits):
                runs.append([])
            runs[-1].append(token)
    return runs


def is_a_speck(run: Sequence[Token], face: Face) -> bool:
    """Dust, a stub of a rule, or punctuation that the layout does not mention."""
    box, text = box_of(run), "".join(token.text for token in run)
    if not any(token.pieces for token in run):
        return not any(map(str.isalnum, text)) and not any(ord(character) > 0x2600 for character in text)
    if any(token.pen for token in run):
        return max(box.width, box.height) < 12 or sum(token.area for token in run) < 24
    sign = bool(text) and not text.strip("()[],.:;-_'\"") and box.width < 0.6 * face.height
    return sign or box.height < 0.55 * face.height or sum(token.area for token in run) < face.height


def answer(places: Sequence[Place], hits: Sequence[Hit], face: Face, in_prose: bool) -> None:
    """Sets each place's `entry`, and takes its tokens. `hits` is all the form's own print, except a letter's prose."""
    places = [place for place in places if place.takes_an_entry]
    # A hint in brackets may stand between a label and its entry.
    solid = [hit for hit in hits if not hit.wording.startswith("(")]
    hints = [hit for hit in hits if hit.wording.startswith("(")]
    runs = runs_of(face.free, hits, face)
    specks = [run for run in runs if is_a_speck(run, face)]
    left = {index: run for index, run in enumerate(runs) if run not in specks and not (in_prose and _is_prose(run))}
    boxes = {index: box_of(run) for index, run in left.items()}
    ends = {place: _end_of(place.label, hints, face) for place in places if place.label}
    costs = {
        (index, place): _cost(box, place, ends.get(place), solid, face)
        for index, box in boxes.items()
        for place in places
        if any(
            -3 < (box.y - hit.tail.y) / face.height < 12 or on_one_line(box, hit.box)
            for hit in (place.label, place.unit)
            if hit
        )
    }
    first = dict(costs)
    while costs:
        (index, place), cost = min(costs.items(), key=lambda offer: offer[1])
        if cost >= _TOO_COSTLY:
            break
        if cost > _DOUBTFUL:
            place.doubts.append("two-values" if place.entry else "which-field")
        place.entry += left.pop(index)
        costs = {offer: cost for offer, cost in costs.items() if offer[0] != index}
        rows = [box_of(row) for row in in_rows(place.entry)]
        for other in left:
            if in_prose and not on_one_line(boxes[other], rows[0]):
                costs.pop((other, place), None)
                continue
            costs[other, place] = _cost_of_more(
                boxes[other], rows, place, first.get((other, place), np.inf), solid, face
            )
    for place in places:
        if place.entry:
            whole = box_of(place.entry)
            place.entry += [t for run in specks for t in run if whole.holds(t.box.x, t.box.y) and t not in face.taken]
        face.taken.update(place.entry)
        if in_prose and place.entry and place.question.kind != "text":
            place.entry = _without_full_stop(place.entry)


def _is_prose(run: Sequence[Token]) -> bool:
    return sum(token.text.isalpha() and token.text.islower() for token in run) > 2


def _without_full_stop(entry: list[Token]) -> list[Token]:
    *rest, last = sorted(entry, key=lambda token: token.box.right)
    if last.text[-1:] not in (",", "."):
        return entry
    return [*rest, last.part(0, len(last.text) - 1)] if len(last.text) > 1 else rest


def _between(left: Box, right: Box, hits: Iterable[Hit]) -> bool:
    level = left if left.height < right.height else right
    lines = (line for hit in hits for line in hit.line_boxes if line.top < level.bottom and level.top < line.bottom)
    return any(left.right - 3 < line.x < right.left + 3 and on_one_line(line, level) for line in lines)


def _off_line(entry: Box, line: Box, height: float) -> float:
    """Nothing if the entry stands on the line. Writing is tall, so it is its foot that counts."""
    foot = entry.bottom - min(0.5 * entry.height, 0.75 * height)
    off = max(0.0, line.top + 0.2 * height - foot, foot - line.bottom + 0.1 * height) / height
    return 2.2 * off if off < 1 else np.inf


def _cost(entry: Box, place: Place, end: Box | None, solid: list[Hit], face: Face) -> float:
    label, unit, height = place.label, place.unit, face.height
    others = [hit for hit in solid if hit is not label and hit is not unit]
    costs = [np.inf]
    if unit and entry.x < unit.head.left and not _between(entry, unit.head, solid):
        walls = face.ruling.walls_between(entry.x, unit.head.x, entry.y)
        before_label = label and on_one_line(label.tail, unit.head) and entry.x < label.tail.left
        if not walls and not before_label:
            costs.append(0.1 + (unit.head.left - entry.right) / (8 * height) + _off_line(entry, unit.head, height))
    if not label or not end:
        return min(costs)
    past_unit = unit and entry.x > unit.head.x and on_one_line(entry, unit.head)
    for line in {label.tail, end, label.box}:
        if (
            entry.x > line.right
            and not past_unit
            and _off_line(entry, line, height) < 9
            and not _between(line, entry, others)
        ):
            costs.append(
                0.2
                + _gap_cost(line, entry, others, face)
                + _off_line(entry, line, height)
                + 0.5 * (line not in (label.tail, end))
            )
    if not past_unit and entry.y > end.bottom:
        costs.append(_cost_below(entry, label, end, others, face) + 0.8 * bool(unit and on_one_line(unit.head, end)))
    return min(costs)


def _end_of(label: Hit, hints: list[Hit], face: Face) -> Box:
    """The label's last line, or that of the hints which follow it."""
    end = label.tail
    for hint in sorted(hints, key=lambda hint: (round(hint.head.y / face.height), hint.head.left)):
        if _follows(hint.head, end, label.box, face):
            end = hint.tail
    return end


def _follows(line: Box, end: Box, whole: Box, face: Face) -> bool:
    if face.ruling.walls_between(min(end.x, line.x), max(end.x, line.x), line.y):
        return False
    if on_one_line(line, end):
        return 0 <= line.left - end.right + 3 < 2.5 * face.height
    return (
        0 < line.y - end.y < 2.6 * face.height
        and line.left < whole.right
        and line.right > whole.left - 20 * face.height
    )


def _gap_cost(label: Box, entry: Box, others: list[Hit], face: Face) -> float:
    height, start = face.height, entry.left
    for rule in face.ruling.levels:  # an entry may stand anywhere on its line
        if label.right - height < rule.left < entry.x < rule.right and -0.5 * height < rule.y - entry.bottom < height:
            start = min(start, rule.left + 0.15 * (entry.left - rule.left))
    cost = max(0, start - label.right) / (9 * height)
    cost = min(cost, 1.4 + 0.25 * cost)
    if start - label.right > 2 * height and any(
        0 < entry.y - hit.tail.y < 2.8 * height and abs(hit.tail.left - entry.left) < 2 * height for hit in others
    ):
        cost += 1.5  # it stands right under another label
    if walls := face.ruling.walls_between(label.x, entry.x, entry.y):
        # A label may have a cell to itself. But a cell with a label of its own is that one's.
        left = max(wall.x for wall in walls)
        right = min((wall.x for wall in face.ruling.walls_between(entry.x, np.inf, entry.y)), default=np.inf)
        top = max((rule.y for rule in face.ruling.floors_between(0, entry.y, entry.x)), default=entry.top)
        if any(
            left < hit.box.x < min(right, entry.right + 6 * height) and top < hit.box.y < entry.y - 0.6 * height
            for hit in others
        ):
            return np.inf
        cost += 0.6 + 0.1 * len(walls)
    return cost


def _cost_below(entry: Box, label: Hit, end: Box, others: list[Hit], face: Face) -> float:
    height, whole = face.height, label.box
    drop = max(0, entry.top - end.bottom) / height
    floors = face.ruling.floors_between(end.y, entry.y, entry.x)
    floors = [
        rule
        for rule in floors
        if rule.width > 20 * height or (rule.x_overlap(whole) > whole.width - 4 and rule.y < entry.top - 0.7 * height)
    ]
    if drop > 7 or len({round(rule.y / 12) for rule in floors}) > 1:
        return np.inf
    if face.ruling.walls_between(min(whole.x, entry.x), max(whole.x, entry.x), end.y):
        return np.inf
    lines = [line for hit in others for line in hit.line_boxes if line.bottom > end.top and line.top < entry.bottom]
    if any(end.bottom < line.y < entry.top and line.x_overlap(entry.grown(height, 0)) > 0 for line in lines):
        return np.inf
    cost = 0.7 + drop / 3.5 + 0.6 * bool(floors)
    level = [line for line in lines if on_one_line(line, end)]
    beside = [line for line in lines if on_one_line(line, entry) and line.x < entry.x]
    if any(line.right > whole.left and not face.ruling.walls_between(line.x, entry.x, entry.y) for line in beside):
        cost += 1.5
    if any(whole.x < line.left < entry.left + 0.3 * entry.width for line in level):
        return np.inf
    if any(entry.x < line.right < whole.left + 2 for line in level):
        # The label ended a line, and its entry begins the next.
        last = not any(line.x > end.x and not face.ruling.walls_between(end.x, line.x, end.y) for line in level)
        return cost + 0.7 if last and not floors else np.inf
    aside = min(abs(entry.left - whole.left), abs(entry.x - whole.x)) / height
    return cost + min(aside / 12, 3 if level else 1.2)


def _cost_of_more(entry: Box, rows: list[Box], place: Place, alone: float, solid: list[Hit], face: Face) -> float:
    """What it costs to add to what a place already has."""
    size = max(face.height, min(rows[0].height, 2.2 * face.height))
    wordy = place.question.kind in ("text", "email") or place.question.several
    for row in rows:
        if on_one_line(row, entry):
            left, right = sorted((row, entry))
            gap = max(0, right.left - left.right) / size
            walls = face.ruling.walls_between(left.right - 2, right.left + 2, entry.y)
            is_comb = min(row.width, entry.width) < 1.5 * size and gap < 2.2
            if _between(left, right, solid) or (walls and not is_comb):
                return np.inf
            if (
                is_comb
                or gap < 2.2
                or (wordy and gap < 6)
                or (place.question.kind in ("zip", "phone", "date", "scc") and gap < 5)
            ):
                return 0.3 + gap / 2.2
    last = rows[-1]
    if wordy and 0 < entry.y - last.y < 2.6 * size and entry.left < last.right:
        ruled_off = face.ruling.floors_between(last.y, entry.y, entry.x) and len(rows) < 2 and last.width < 30 * size
        in_the_way = any(
            on_one_line(hit.tail, entry) and hit.box.x < entry.x and hit.box.right > last.left - 12 * size
            for hit in solid
        )
        if not ruled_off and not face.ruling.walls_between(entry.x, last.left, entry.y):
            return 1.9 + 1.4 * in_the_way + (1.6 if entry.left > last.left + 4 * size else 0)
    return max(_DOUBTFUL + 0.1, alone + 2.5)
