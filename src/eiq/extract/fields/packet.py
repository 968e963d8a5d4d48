"""Pairs a packet's pages again, each in the light of the others and of last year's values. No page is read again."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple, TypeVar

from eiq.extract.fields.pairing import pair
from eiq.extract.fields.scoring.assigning import Scorer, usual
from eiq.extract.fields.slots import Context, Expected, Offsets
from eiq.extract.readings import PageReading
from eiq.extract.sheet import Sheet
from eiq.layouts.model import Layout

_FURTHEST_BACK = 8
_A_SHARE = 100
_EITHER_WAY = 0.6
_Key = TypeVar("_Key", bound=Sequence[str])


class PacketPage(NamedTuple):
    alone: PageReading
    """As it was paired with nothing else known."""
    sheet: bytes | None = None
    """Packed. A page that has none keeps its reading; one that `can_gain` nothing needs none."""
    form: str = ""
    section: str = ""
    """With `form`, what a person has said that it is."""


def can_gain(alone: PageReading) -> bool:
    return alone.wants_page_before or not alone.is_settled


def in_shares(pages: Sequence[PacketPage], size: int = _A_SHARE) -> Iterator[list[PacketPage]]:
    """The packet several times over, so that no worker holds all of a long one. Each time, about `size` pages have
    their sheets, and the others only what those may ask of them. Pages that run on stay together."""
    shares: list[set[int]] = []
    for index in _in_printed_order([page.alone for page in pages]):
        if pages[index].sheet:
            shares += [set()] * (not shares or (len(shares[-1]) >= size and not _runs_on(pages, index, shares[-1])))
            shares[-1].add(index)
    outlines = [PacketPage(page.alone.model_copy(update={"groups": [], "strays": [], "words": []})) for page in pages]
    for share in shares:
        yield [page if index in share else outlines[index] for index, page in enumerate(pages)]


def _runs_on(pages: Sequence[PacketPage], index: int, share: set[int]) -> bool:
    alone = pages[index].alone
    return alone.wants_page_before and any(can_follow(alone, pages[other].alone) for other in share)


def expected_in(records: Mapping[_Key, str] | None) -> Expected:
    """From last year's records, by record, FIN, EPN, CIN, item and field."""
    values = defaultdict(set)
    for (record, *_, item, field), value in (records or {}).items():
        values[record, item, field].add(value)
    return {key: frozenset(own) for key, own in values.items()}


def pair_packet(
    pages: Sequence[PacketPage], layouts: Sequence[Layout], expected: Expected, scorer: Scorer
) -> list[PageReading]:
    """`pages` are in the order in which they were scanned. The result depends on nothing but the arguments."""
    readings, offsets = [page.alone for page in pages], _usual_offsets(page.alone for page in pages)
    numbered = defaultdict(list)
    for index, page in enumerate(pages):
        numbered[page.alone.number].append(index)
    for index in _in_printed_order(readings):
        page = pages[index]
        if page.sheet and can_gain(page.alone):
            before = _page_before(index, readings, numbered) if page.alone.wants_page_before else None
            context = Context(before, expected, offsets, page.form, page.section)
            readings[index] = pair(Sheet.unpacked(page.sheet), layouts, context, scorer)
            _doubt_changes_of_mind(page.alone, readings[index])
    return readings


def _doubt_changes_of_mind(alone: PageReading, again: PageReading) -> None:
    """The other pages may be the ones that mislead, so they settle a doubt only if they confirm the first choice."""
    before = {cell.printed.box: cell for group in alone.groups for cell in group.cells if cell.printed}
    for cell in (cell for group in again.groups for cell in group.cells):
        first = before.get(cell.printed.box) if cell.printed else None
        if first and (first.written and first.written.box) != (cell.written and cell.written.box):
            cell.placed = min(cell.placed, _EITHER_WAY)


def _usual_offsets(readings: Iterable[PageReading]) -> Offsets:
    """One program printed the whole packet, and one person filled it in."""
    seen = defaultdict(list)
    for reading in readings:
        for name, offset in reading.offsets.items():
            seen[name].append(offset)
    return {name: usual(own) for name, own in seen.items()}


def _in_printed_order(readings: Sequence[PageReading]) -> list[int]:
    """A page with no number stays behind the one that it was scanned after."""
    numbers = accumulate((reading.number for reading in readings), lambda last, own: own or last, initial=0)
    return [
        index for _, index in sorted(zip((number or 0 for number in numbers), range(-1, len(readings)), strict=True))
    ][1:]


def _page_before(
    index: int, readings: Sequence[PageReading], numbered: Mapping[int | None, list[int]]
) -> PageReading | None:
    """The form that was scanned before it; or else, of shuffled pages, the only one that has the number before."""
    reading = readings[index]
    earlier = (
        each
        for each in reversed(readings[max(0, index - _FURTHEST_BACK) : index])
        if each.kind in ("form", "unreadable")
    )
    if (last := next(earlier, None)) and can_follow(reading, last):
        return last
    others = (readings[at] for at in numbered.get(reading.number - 1, ())) if reading.number else ()
    fitting = [other for other in others if can_follow(reading, other)]
    return fitting[0] if len(fitting) == 1 else None


def can_follow(reading: PageReading, before: PageReading) -> bool:
    """A page of another site or year must never lend its FIN, EPN or table to this one."""
    if before.kind != "form" or (reading.number and before.number and reading.number != before.number + 1):
        return False
    pairs = ((_may_be(reading, name), _may_be(before, name)) for name in ("rn", "year", "account"))
    return all(own & other for own, other in pairs if own and other)


def _may_be(reading: PageReading, name: str) -> set[str]:
    cell = reading.header.get(name)
    read = cell and (cell.printed or cell.written)
    return {value for value, probability in read.choices if probability > 0.05} if read else set()
