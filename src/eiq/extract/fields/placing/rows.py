"""Finds a table's rows, printed or written, and makes their slots."""

from collections.abc import Iterable
from itertools import groupby, pairwise
from statistics import median

from rapidfuzz.distance import Levenshtein

from eiq.extract.fields.placing.spans import measure_columns
from eiq.extract.fields.placing.wording import SHORT, shape
from eiq.extract.fields.slots import Band, Expected, Grid, Placement, Row, Slot, box_of, in_lines
from eiq.extract.geometry import Box, around
from eiq.extract.sheet import Token
from eiq.layouts.kinds import KINDS
from eiq.layouts.model import Part

Level = tuple[Box, str]
"""Where a row stands, and its item if the layout names it."""

_AS_DIGITS = str.maketrans("OoIl", "0011")
# In heights of a capital.
_LONGEST_JUMP = 11
_LONE_ROW = 4
_BETWEEN_ENTRIES = 1.6


def take_named_rows(page: Placement) -> dict[Grid, list[Level]]:
    """The rows that the layout names."""
    return {grid: _named(grid, page) for band in page.bands for grid in band.grids if grid.table.rows}


def find_rows(page: Placement, named: dict[Grid, list[Level]], expected: Expected) -> None:
    for band in page.bands:
        for _, copies in groupby(list(band.grids), lambda grid: grid.table):
            grids = list(copies)
            for grid in grids:
                _find_the_ends(grid, [box for box, _ in named.get(grid, ())], page)
            measure_columns(grids, page)
            for grid in grids:
                assert band.part
                band.rows += _rows_of(grid, band.part, named.get(grid), expected, page)
            if grids[-1].table.added_rows == "replace":
                _add_rows_beside(grids[-1], band, page)


def _rows_of(grid: Grid, part: Part, named: list[Level] | None, expected: Expected, page: Placement) -> list[Row]:
    table, missing = grid.table, []
    if named is not None:
        printed = sorted([*named, *_misread_names(grid, named, page)], key=lambda level: level[0].y)
        printed = _with_the_nameless(printed, grid, page)
        lost = [item for item in table.rows if not table.row_groups and all(item != own for _, own in printed)]
        missing = [
            Row(
                part, [Slot(ask, grid.box, doubts=["not-found"]) for ask in table.columns if ask.field], grid, item=item
            )
            for item in lost
        ]
    elif page.layout.is_printout:
        items = {shape(item) for record, item, _ in expected if record == (table.record or part.record)}
        printed = _with_the_nameless([(box, "") for box in _printed_levels(grid, items, page)], grid, page)
    else:
        printed = []
    if page.layout.is_printout:
        written = _added_levels(grid, printed[-1][0] if printed else None, page) if table.added_rows != "no" else []
    else:
        written = _entered_levels(grid, page) if named is None else []
    rows = _with_slots(grid, part, [*printed, *((box, "") for box in written)], page)
    for row in rows[len(printed) :]:
        row.added = True
    return rows + missing


def _with_the_nameless(levels: list[Level], grid: Grid, page: Placement) -> list[Level]:
    """A punched hole or a stamp may take a row's name. Rows are evenly spaced, so the gap shows where it stood."""
    if len(levels) < 3 or grid.table.row_groups or not page.layout.is_printout:
        return levels
    pitch, items = _pitch([box for box, _ in levels], page.height), list(grid.table.rows)
    found = list(levels)
    for (upper, above), (lower, below) in pairwise(levels):
        middle = upper.shifted(0, (lower.y - upper.y) / 2)
        between = items[items.index(above) + 1 : items.index(below)] if items else [""]
        line = middle._replace(left=grid.box.left, right=grid.box.right)
        is_printed = items or sum(each.kind == "print" and each.box.touches(line) for each in page.free) > 1
        if abs(lower.y - upper.y - 2 * pitch) < page.height and len(between) == 1 and is_printed:
            found.append((middle, between[0]))
    return sorted(found, key=lambda level: level[0].y)


def _find_the_ends(grid: Grid, names: list[Box], page: Placement) -> None:
    """It starts under its headings' hints, and ends at the next of the form's own print."""
    head, height = around(grid.headings), page.height
    others = sorted(
        (hit for hit in page.own_print if hit.box.top > head.y and hit.box not in names), key=lambda hit: hit.box.top
    )
    if not head.height:  # carried from the page before: the rows start under this page's header
        first = next((band.top for band in page.bands if band.top > grid.top), page.sheet.height)
        grid.top = max(
            [grid.top, *(hit.box.bottom for hit in others if hit.box.top < min(first, 0.4 * page.sheet.height))]
        )
    for box in (hit.box for hit in others):
        is_a_hint = box.top < grid.top + 1.2 * height and box.width < head.width / 2
        if is_a_hint and not len(page.ruling.floors(head.bottom + 0.4 * height, box.y, box.x)):
            grid.top = max(grid.top, box.bottom)
    floors = page.ruling.floors(head.y, grid.top + 2.5 * height, grid.headings[0].x)
    if not page.layout.is_printout and len(page.ruling.walls(head.left, head.right, head.y)) and len(floors):
        grid.top = max(grid.top, float(floors.min()))
    page.taken.update(
        token for token in page.free if token.kind == "print" and head.grown(0, 2).holds(token.box.x, token.box.y)
    )
    last = max([grid.top, *(box.bottom + 0.5 * height for box in names)])
    ends = (hit.box.top for hit in others if hit.box.top > last and (len(hit.text) > SHORT or hit.text.endswith(":")))
    grid.bottom = min([grid.bottom, *ends])


def _named(grid: Grid, page: Placement) -> list[Level]:
    table, key = grid.table, grid.table.key
    at = grid.columns.index(key) if key in grid.columns else -1
    left = grid.headings[at - 1].x if at > 0 else 0
    right = grid.headings[at + 1].left if at + 1 < len(grid.columns) else page.sheet.width
    hits = [
        (item, hit)
        for item, wordings in table.rows.items()
        for hit in page.hits_of(wordings, Band(None, grid.top, grid.bottom))
    ]
    order, groups, group, last = list(table.rows), list(table.row_groups), 0, -1
    named: list[Level] = []
    for item, hit in sorted(hits, key=lambda each: (round(each[1].box.y / page.height), -each[1].score)):
        if not left < hit.box.x < right or not page.taken.isdisjoint(hit.tokens) or not hit.starts:
            continue
        group, last = group + (order.index(item) <= last), order.index(item)
        if group < len(groups) or (not groups and all(item != other for _, other in named)):
            page.take(hit)
            named.append((hit.box, f"{groups[group]} {item}" if groups else item))
    if groups and group != len(groups) - 1:
        page.problems.append("Some rows of its table were not found.")
    return named


def _misread_names(grid: Grid, named: list[Level], page: Placement) -> Iterable[Level]:
    """A row's name that stands in line with the others, and is a letter from one that is lacking."""
    lacking = {item: own for item, own in grid.table.rows.items() if all(item != other for _, other in named)}
    if not named or grid.table.row_groups:
        return
    names = around(box for box, _ in named)._replace(top=grid.top, bottom=grid.bottom)
    for line in in_lines(token for token in page.free if names.holds(token.box.x, token.box.y) and not token.exact):
        seen, box = shape("".join(token.text for token in line)), box_of(line)
        edits = {
            item: min(Levenshtein.normalized_distance(seen, shape(each)) for each in own)
            for item, own in lacking.items()
        }
        if edits and min(edits.values()) <= 0.5 and all(abs(box.y - other.y) > page.height for other, _ in named):
            item = min(edits, key=lambda item: edits[item])
            page.taken.update(line)
            del lacking[item]
            yield box, item


def _within(grid: Grid, index: int, tokens: Iterable[Token]) -> list[Token]:
    return [token for token in tokens if _is_in(grid, index, token)]


def _is_in(grid: Grid, index: int, token: Token) -> bool:
    left, right = grid.spans[index]
    return left <= token.box.x < right and grid.top < token.box.y < grid.bottom


def _printed_levels(grid: Grid, items: set[str], page: Placement) -> list[Box]:
    """A row is where the key column has a name with something beside it, or where most other columns have print."""
    key, height = grid.table.key, page.height
    words = [token for token in page.free if token.kind == "print" and any(map(str.isalnum, token.text))]
    cells = [_within(grid, index, words) for index in range(len(grid.columns))]
    at = grid.columns.index(key) if key in grid.columns else 0
    kind = KINDS[grid.columns[at].kind]
    blanks = [
        line for line in page.ruling.levels if line.width < 0.5 * grid.box.width and grid.box.holds(line.x, line.y)
    ]

    written = [token for token in _entries(page, grid.box) if token.kind == "writing" and not _is_in(grid, at, token)]

    last_word = max((token.box.bottom for own in cells[:at] + cells[at + 1 :] for token in own), default=0)

    def filled(box: Box, runs: set[int]) -> int:
        reach = box.grown(0, 1.1 * height)
        return sum(
            any(reach.top < each.box.y < reach.bottom and each.run not in runs for each in own)
            for own in cells[:at] + cells[at + 1 :]
        )

    levels = []
    for line in in_lines(cells[at]):
        box, text = box_of(line), " ".join(token.text for token in line)
        text = text if "O" in kind.alphabet or not any(map(str.isdigit, text)) else text.translate(_AS_DIGITS)
        fits = sum(character.upper() in kind.alphabet.upper() for character in text) >= 0.6 * len(text)
        is_a_code = kind.name != "text" and kind.parse(text.partition(" ")[0]) is not None
        has_a_blank = any(0 < line.y - box.y < 2.5 * height for line in blanks)
        is_beside = filled(box, set() if is_a_code else {token.run for token in line}) > (
            kind.name != "text" and not is_a_code
        )
        # All its other print may be blotted out.
        is_written_for = is_a_code and box.y < last_word and any(abs(each.box.y - box.y) < height for each in written)
        is_all_that_is_printed = is_a_code and all(ask is key or ask.printed == "nothing" for ask in grid.table.columns)
        if (
            fits
            and text[0] != "("
            and (
                shape(text) in items
                or is_beside
                or is_written_for
                or is_all_that_is_printed
                or (has_a_blank and (is_a_code or kind.name == "text"))
            )
        ):
            levels.append(box)
    pitch = _pitch(levels, height)
    shown = [own for ask, own in zip(grid.columns, cells, strict=True) if ask.printed != "nothing" and ask is not key]
    for line in in_lines(token for own in shown for token in own):
        box, columns = box_of(line), sum(any(token in own for token in line) for own in shown)
        has_figures = any(character.isdigit() for token in line for character in token.text)
        if (
            has_figures
            and columns > max(1, len(shown) / 2)
            and all(abs(box.y - other.y) > 0.6 * pitch for other in levels)
        ):
            levels.append(box._replace(left=grid.spans[at][0], right=grid.spans[at][1]))  # its name cannot be read
    levels.sort(key=lambda box: box.y)
    jumps = [
        index
        for index in range(1, len(levels))
        if levels[index].y - levels[index - 1].y > max(_LONGEST_JUMP * height, 4 * pitch)
    ]
    return levels[: jumps[0]] if jumps and len(levels) - jumps[0] < 3 else levels


def _pitch(levels: list[Box], height: float) -> float:
    steps = [lower.y - upper.y for upper, lower in pairwise(levels)]
    return median(steps) if steps else _LONE_ROW * height


def _entries(page: Placement, area: Box) -> list[Token]:
    own = (token for token in page.free if area.holds(token.box.x, token.box.y))
    return [token for token in own if any(map(str.isalnum, token.text)) and token.box.height > 0.5 * page.height]


def _added_levels(grid: Grid, last: Box | None, page: Placement) -> list[Box]:
    """Under the printed rows, each line that starts in the columns that name a row, and goes on into the others."""
    first_field = next((left for ask, (left, _) in zip(grid.columns, grid.spans, strict=True) if ask.field), 0)
    top = last.bottom + 0.5 * page.height if last else grid.top
    area = grid.box._replace(top=top, left=grid.box.left - 2 * page.height * (grid.box.left < 0.2 * page.sheet.width))
    entries, levels = _entries(page, area), list[Box]()
    for line in in_lines(token for token in entries if token.box.left < first_field - page.height):
        box = box_of(line[:1])
        rest = [
            token
            for token in entries
            if token.box.x > first_field and abs(token.box.y - box.y) < max(box.height, 1.5 * page.height)
        ]
        is_the_filers = any(token.kind != "print" for token in line) or any(
            KINDS[grid.columns[0].kind].parse(token.text) for token in line if grid.columns[0].kind != "text"
        )
        if rest and is_the_filers and all(abs(box.y - other.y) > page.height for other in levels):
            levels.append(box)
    return levels


def _entered_levels(grid: Grid, page: Placement) -> list[Box]:
    """Where a blank form's rows stand, going by what stands in them. Text may wrap, so the other columns count."""
    entries, height = _entries(page, grid.box), page.height
    cells = [(ask, in_lines(_within(grid, index, entries))) for index, ask in enumerate(grid.columns)]
    lines = [line for ask, own in cells if ask.kind != "text" for line in own] or [
        line for _, own in cells for line in own
    ]
    levels: list[list[Box]] = []
    for box in sorted(map(box_of, lines), key=lambda box: box.y):
        last = levels[-1] if levels else []
        y, size = median(each.y for each in last or [box]), max(height, median(each.height for each in (*last, box)))
        is_crowded = any(each.x_overlap(box) > 0 for each in last)
        if (
            last
            and box.y - y < (0.5 if is_crowded else 0.9) * size
            and not len(page.ruling.floors(y + 0.3 * size, box.y, box.x))
        ):
            last.append(box)
        else:
            levels.append([box])
    if len(
        page.ruling.walls(grid.box.left + height, grid.box.right - height, grid.headings[0].y)
    ):  # the frame ends the table
        levels = [
            own
            for own in levels
            if len(page.ruling.walls(grid.box.left - height, grid.box.right + height, own[0].y))
            or not len(page.ruling.walls(0, page.sheet.width, levels[0][0].y))
        ]
    return [
        around(own)._replace(top=median(box.top for box in own), bottom=median(box.bottom for box in own))
        for own in levels
    ]


def _add_rows_beside(grid: Grid, band: Band, page: Placement) -> None:
    """Rows written to the right of a table have no headings, so their entries go to its columns in order."""
    last_print = max(
        (
            token.box.right
            for token in page.tokens
            if token.kind == "print"
            and grid.box.holds(token.box.x, token.box.y)
            and token.box.left < grid.headings[-1].right + page.height
        ),
        default=0,
    )
    area = Box(
        max(last_print, grid.headings[-1].right) + page.height, grid.top - page.height, page.sheet.width, grid.bottom
    )
    for line in in_lines(token for token in _entries(page, area) if token.kind != "print"):
        chunks = [line[:1]]
        for before, token in pairwise(line):
            is_apart = token.box.left - before.box.right > _BETWEEN_ENTRIES * page.height
            chunks += [[]] * is_apart
            chunks[-1] = [*chunks[-1], token]
        if len(chunks) > 1 and sum(map(str.isalpha, "".join(token.text for token in chunks[0]))) > 2:
            assert band.part
            last = len(grid.columns) - 1
            parted = [*chunks[:last], [token for chunk in chunks[last:] for token in chunk]]
            slots = [Slot(ask, box_of(line), entry=own) for ask, own in zip(grid.columns, parted, strict=False)]
            page.taken.update(line)
            band.rows.append(Row(band.part, slots, grid, box_of(line), added=True))


def _with_slots(grid: Grid, part: Part, levels: list[Level], page: Placement) -> list[Row]:
    pitch, rows = _pitch([box for box, _ in levels], page.height), []
    middles = [box.y for box, _ in levels]
    for index, (level, item) in enumerate(levels):
        above = middles[index - 1] if index else level.y - pitch
        below = middles[index + 1] if index + 1 < len(levels) else level.y + pitch
        heads = [None, *(box._replace(top=level.top, bottom=level.bottom) for box in grid.headings), None]
        slots = [
            Slot(
                ask,
                Box(left, (above + level.y) / 2, right, (below + level.y) / 2),
                heads[at + 1],
                neighbours=(heads[at], heads[at + 2]),
            )
            for at, (ask, (left, right)) in enumerate(zip(grid.columns, grid.spans, strict=True))
            if not (item and ask is grid.table.key)
        ]
        rows.append(Row(part, slots, grid, level, item))
    return rows
