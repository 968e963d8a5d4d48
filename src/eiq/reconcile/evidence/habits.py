"""One person writes a whole packet. Digits that the arithmetic put right show how that hand is misread.

It needs no shapes, and so holds where `writer` cannot help: for a hand whose 1 and 7 look alike.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from math import prod

from eiq.layouts.kinds import KINDS
from eiq.reconcile.evidence.choices import Choices
from eiq.reconcile.results import Field

_ODDS_FOR_EACH_SLIP = 12
_MOST_ODDS = 50
# One slip may be the filer's own.
_LEAST_SLIPS = 2
_LEAST_ALIKE, _MOST_OF_THEM = 3, 0.6


def slips(read: str, meant: str) -> list[tuple[str, str]] | None:
    """The digits that differ, or None where the two are not the same but for digits."""
    if len(read) != len(meant):
        return None
    pairs = [(one, other) for one, other in zip(read, meant, strict=True) if one != other]
    return pairs if all(one.isdigit() and other.isdigit() for one, other in pairs) else None


def allow_for_habits(fields: Iterable[Field], mended: Iterable[tuple[str, str]]) -> bool:
    """`mended` are readings, each with what the arithmetic says was meant. Says whether there was a habit."""
    counts = Counter(pair for read, meant in mended for pair in set(slips(read, meant) or ()))
    habits = {pair: min(_MOST_ODDS, _ODDS_FOR_EACH_SLIP * n) for pair, n in counts.items() if n >= _LEAST_SLIPS}
    for field in fields if habits else ():
        read = Choices([(each.value, each.probability) for each in field.alternatives])
        odds = {
            value: prod(habits.get(pair, 1) for pair in slips(field.value, value) or ()) for value, _ in read.ranked
        }
        weighed = read.weighed(odds.__getitem__)
        field.alternatives = weighed.alternatives()
        field.confidence = round(dict(weighed.ranked).get(field.value, 0), 4)
    return bool(habits)


def with_an_extra_place(fields: Iterable[Field]) -> Iterator[Field]:
    """A filer gives a field to as many places throughout. A 1 after those may be a tick, a ring's edge or a wall."""
    alike = defaultdict(list)
    for field in fields:
        if field.written and not field.exact and KINDS[field.kind].numeric and "." in field.written:
            alike[field.field].append((field, field.written.partition(".")[2]))
    for own in alike.values():
        ((usual, count),) = Counter(len(places) for _, places in own).most_common(1)
        if count >= max(_LEAST_ALIKE, _MOST_OF_THEM * len(own)):
            yield from (field for field, places in own if places[usual:] == "1")
