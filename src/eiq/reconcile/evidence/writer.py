"""One person writes a whole packet. The figures that are known show how that hand makes each, and so read the rest."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eiq.extract.recognition.shapes import SHAPE_SIZE, Looks, from_text
from eiq.reconcile.evidence.choices import Choices
from eiq.reconcile.records import Key
from eiq.reconcile.results import Field

SETTLED = 4.0
"""What a figure counts for if a reviewer or the arithmetic has settled it, against one that is merely clear."""
DECIMAL_POINT, OTHER_POINT = 10, 11
"""Labels, beside the ten digits. The other is a comma between thousands, or a speck."""

# The network that gives the shapes is trained to these three.
SHARPNESS, UNRELATED = 9.0, 0.5
"""Two figures whose looks have a cosine of UNRELATED are no more alike than two people's."""
ANY_HAND = 2.0
"""How many examples the reader's own idea of a figure is worth."""

_TRUST = 0.8
_ROUNDS = 3
_LEAST_WEIGHT = 0.05
_VOUCHED = 30
_MOST_EXAMPLES = 150
_WORTH_WEIGHING = 1e-5


class Example(NamedTuple):
    shapes: str
    value: str
    weight: float
    key: Key | None = None
    """A value is no example for itself."""


class Writing(NamedTuple):
    read: Choices
    shapes: str
    key: Key
    support: Mapping[str, float]
    """The odds that the arithmetic puts on each reading."""


class Figure(NamedTuple):
    look: Looks
    label: int
    weight: float = 1
    key: Key | None = None


def labels_of(value: str, are_points: Sequence[bool]) -> list[int] | None:
    """What each figure would be if the writing said this value. None if it has more digits, or fewer."""
    before, point, after = value.partition(".")
    whole, fraction = ([int(each) for each in part if each.isdecimal()] for part in (before, after))
    count = len(are_points) - sum(are_points)
    whole = [] if whole == [0] and point and count == len(fraction) else whole
    if not count or len(whole) + len(fraction) != count:
        return None
    labels, digits = [], (whole + fraction)[::-1]
    for is_a_point in are_points:
        is_decimal = point and len(digits) == len(fraction)
        labels.append((DECIMAL_POINT if is_decimal else OTHER_POINT) if is_a_point else digits.pop())
    return labels


def figures_in(examples: Iterable[Example]) -> Iterator[Figure]:
    for shapes, value, weight, key in examples:
        are_points, looks = from_text(shapes)
        for look, label in zip(looks, labels_of(value, are_points) or (), strict=False):
            yield Figure(look, label, weight, key)


class Hand:
    """One writer's figures, or a whole office's."""

    def __init__(self, figures: Iterable[Figure]) -> None:
        known = list(figures)
        self._looks = np.array([each.look for each in known], np.float32).reshape(-1, SHAPE_SIZE)
        self._weights = np.zeros((len(known), OTHER_POINT + 1), np.float32)
        self._rows: dict[Key | None, list[int]] = {}
        for row, each in enumerate(known):
            self._weights[row, each.label] = each.weight
            self._rows.setdefault(each.key, []).append(row)
        self._totals = self._weights.sum(0)

    @classmethod
    def of(cls, settled: Iterable[Example], written: Iterable[Writing]) -> "Hand":
        """Each round reads the writing in the light of the last. A shape that two digits contend for goes to the one
        that has no other: everyone has a way to write 1."""
        known = list(figures_in(islice((each for each in settled if each.shapes), _MOST_EXAMPLES)))
        written = sorted(written, key=lambda each: -max(each.support.values(), default=1))[:_MOST_EXAMPLES]
        hand = cls(known)
        for _ in range(_ROUNDS):
            hand = cls([*known, *figures_in(example for each in written for example in hand._examples(each))])
        return hand

    def _examples(self, writing: Writing) -> Iterator[Example]:
        read, shapes, key, support = writing
        for value, probability in self.weighed(read, shapes, key).weighed(lambda own: support.get(own, 1)).ranked:
            if probability > _LEAST_WEIGHT:
                yield Example(shapes, value, probability * (SETTLED if support.get(value, 1) > _VOUCHED else 1), key)

    def __bool__(self) -> bool:
        return len(self._looks) > 0

    def weighed(self, read: Choices, shapes: str, key: Key) -> Choices:
        """Shares the probability anew among the readings that have as many digits as were seen."""
        are_points, looks = from_text(shapes)
        each_figure = self._odds(looks, key).astype(float) ** _TRUST
        labelled = ((value, labels_of(value, are_points)) for value, _ in read.ranked)
        odds = {value: float(each_figure[range(len(own)), own].prod()) for value, own in labelled if own}
        before = sum(probability for value, probability in read.ranked if value in odds)
        after = sum(probability * odds.get(value, 0) for value, probability in read.ranked)
        return read.weighed(lambda value: odds[value] * before / after if value in odds and after else 1)

    def _odds(self, looks: Looks, key: Key) -> NDArray[np.float32]:
        """For each figure and label: how much likelier this hand is than any to make it look so."""
        likeness, own = np.exp(SHARPNESS * (looks @ self._looks.T - UNRELATED)), self._rows.get(key, [])
        likeness[:, own] = 0
        return np.asarray((likeness @ self._weights + ANY_HAND) / (self._totals - self._weights[own].sum(0) + ANY_HAND))


def allow_for(hand: Hand, fields: Iterable[Field]) -> None:
    for field in fields if hand else ():
        if field.shapes and len(field.alternatives) > 1 and field.alternatives[1].probability > _WORTH_WEIGHING:
            read = Choices([(each.value, each.probability) for each in field.alternatives])
            weighed = hand.weighed(read, field.shapes, field.key)
            field.alternatives = weighed.alternatives()
            field.confidence = round(dict(weighed.ranked).get(field.value, 0), 4)
