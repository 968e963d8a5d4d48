"""Weighs a reading's candidates by what else is known. Evidence chooses among them; it never adds one."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache

from eiq.extract.readings import Reading
from eiq.layouts.kinds import Kind
from eiq.reconcile.codes.code_tables import Code, CodeTable
from eiq.reconcile.codes.matching import misread_distance, rank
from eiq.reconcile.results import Alternative

SURE_OF_PRINT = 0.9
SURE_OF_WRITING = 0.98

ODDS_OF_THE_RECORD = 100
"""How much likelier print is to repeat last year's record than to say any one other thing."""

# Characters that many typefaces draw alike, so that no reader can tell them apart.
_TWINS = str.maketrans("OIL", "011")
_LOOK_ALIKE_DISTANCE = 0.6


@dataclass(frozen=True)
class Choices:
    """Values with their probabilities, likeliest first."""

    ranked: list[tuple[str, float]]

    @classmethod
    def of(cls, reading: Reading) -> "Choices":
        return cls(reading.choices or [(reading.text, 0.0)])

    @property
    def value(self) -> str:
        return self.ranked[0][0]

    @property
    def confidence(self) -> float:
        return self.ranked[0][1]

    def weighed(self, odds: Callable[[str], float]) -> "Choices":
        """Values that the reader did not propose keep the odds of 1."""
        weights = [(value, probability * odds(value)) for value, probability in self.ranked]
        total = sum(weight for _, weight in weights) + max(0.0, 1 - sum(p for _, p in self.ranked))
        return _pooled((value, weight / total if total else 0) for value, weight in weights)

    def respelled(self, spelling: Callable[[str], str]) -> "Choices":
        return _pooled((spelling(value), probability) for value, probability in self.ranked)

    def alternatives(self) -> list[Alternative]:
        return [Alternative(value=value, probability=round(p, 6)) for value, p in self.ranked if p >= 1e-6]


def _pooled(choices: Iterable[tuple[str, float]]) -> Choices:
    pooled: dict[str, float] = defaultdict(float)
    for value, probability in choices:
        pooled[value] += probability
    return Choices(sorted(pooled.items(), key=lambda choice: -choice[1]))


def printed_shape(text: str) -> str:
    return "".join(text.upper().split()).translate(_TWINS)


def prints_alike(kind: Kind, one: str, other: str) -> bool:
    one, other = kind.comparable(one), kind.comparable(other)
    return one == other or (
        kind.name in ("text", "identifier", "account", "email") and one.translate(_TWINS) == other.translate(_TWINS)
    )


@lru_cache(maxsize=8192)
def entry_for(text: str, table: CodeTable, exact: bool) -> Code | None:
    """The entry that the text spells. Off a scan, a word may spell it with a look-alike: 1b/hr for lb/hr."""
    if (code := table.get(text)) or exact or len(text) < 4 or text.isdigit():
        return code
    best = rank([(text, 1)], table, limit=1)
    return best[0].code if best and misread_distance(text, best[0].code.code) <= _LOOK_ALIKE_DISTANCE else None
