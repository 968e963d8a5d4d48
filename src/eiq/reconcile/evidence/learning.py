"""Draws a lesson from settled packets, and tries it on packets that it has not seen.

Reviewers mostly see doubts. So the curves are fitted only to what was put before a person whatever its truth, which is
the doubts and the blind checks, and each blind check stands for its share of all that was accepted unseen.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from eiq.extract.recognition.shapes import text_of_looks
from eiq.layouts.kinds import KINDS
from eiq.reconcile.codes.code_tables import CodeTable
from eiq.reconcile.evidence.confidence import calibrated, calibration_for, odds_of, sort_of, threshold
from eiq.reconcile.evidence.fitting import Outcome, with_curves_fitted
from eiq.reconcile.evidence.lessons import MAY_BE_A_FALSE_ALARM, Lesson, alarm
from eiq.reconcile.evidence.weighing import FAIRLY_PLACED, FROM_THE_THRESHOLD, Circumstances, weigh
from eiq.reconcile.evidence.writer import Example, figures_in
from eiq.reconcile.records import Key
from eiq.reconcile.results import Field

LEAST_PACKETS, LEAST_WRITTEN = 6, 300

_FOLDS = 3
_MOST_OF_A_FIGURE = 600
_HOLD = 5


class Truth(NamedTuple):
    value: str
    checked: Literal["", "decided", "blind"] = ""


class Settled(NamedTuple):
    fields: list[Field]
    """As proposed, and not yet weighed."""
    truth: Mapping[Key, Truth]
    """Of those that may be learned from."""


@dataclass
class Score:
    fields: int = 0
    wrong: int = 0
    to_review: int = 0
    silent_errors: int = 0
    """Those that are known."""
    silent_estimate: float = 0
    """With each that a blind check found standing for its share of the unchecked."""

    def is_as_safe_as(self, other: "Score") -> bool:
        return self.silent_errors <= other.silent_errors and self.silent_estimate <= other.silent_estimate


class Trial(NamedTuple):
    before: Score
    after: Score
    lesson: Lesson | None
    """None if it does not take effect."""


class _Seen(NamedTuple):
    field: Field
    truth: Truth

    @property
    def is_wrong(self) -> bool:
        return not KINDS[self.field.kind].same(self.field.value, self.truth.value)

    @property
    def is_a_fair_sample(self) -> bool:
        """An accepted value that a reviewer happened to change was picked because it was wrong."""
        return self.truth.checked == "blind" or (self.truth.checked == "decided" and self.field.review)


def written_in(packets: Sequence[Settled]) -> int:
    return sum(bool(field.shapes) and field.key in packet.truth for packet in packets for field in packet.fields)


@dataclass
class Pupil:
    models: str
    contaminants: CodeTable
    circumstances: Circumstances
    """With the lesson that is now in effect, if there is one."""

    def learn(self, packets: Sequence[Settled]) -> Trial:
        """Each packet is scored under lessons drawn from the others. Of the safe ones, that which asks least wins."""
        folds = [packets[start::_FOLDS] for start in range(_FOLDS)]
        tried: dict[int, list[_Seen]] = defaultdict(list)
        for left_out in folds:
            for index, lesson in enumerate(
                self._lessons([each for own in folds if own is not left_out for each in own])
            ):
                tried[index] += self._weighed(left_out, lesson)
        as_it_is = list(self._weighed(packets, self.circumstances.lesson))
        checks = Counter(each.truth.checked for each in as_it_is if not each.field.review)
        stands_for = 1 + checks[""] / max(1, checks["blind"])
        before, scores = _score(as_it_is, stands_for), [_score(seen, stands_for) for seen in tried.values()]
        best = min(scores, key=lambda score: (not score.is_as_safe_as(before), score.to_review, score.wrong))
        is_a_gain = best.is_as_safe_as(before) and (
            best.to_review < before.to_review or best.silent_errors < before.silent_errors
        )
        return Trial(before, best, self._lessons(packets)[scores.index(best)] if is_a_gain else None)

    def _lessons(self, packets: Sequence[Settled]) -> list[Lesson]:
        """From the most careful to the boldest."""
        fair = {(index, each.field.key) for index, each in self._numbered(packets, None) if each.is_a_fair_sample}
        # Its own figures would flatter a packet, so each half is weighed with those of the other.
        seen = [
            each
            for half in (0, 1)
            for index, each in self._numbered(packets[half::2], self._hands_in(packets[1 - half :: 2]))
            if (2 * index + half, each.field.key) in fair
        ]
        outcomes = [
            Outcome(sort_of(each.field), odds_of(each.field), each.is_wrong)
            for each in seen
            if each.field.ink and all(why.code in FROM_THE_THRESHOLD for why in each.field.reasons)
        ]
        hands = self._hands_in(packets)
        curves, alarms = with_curves_fitted(calibration_for(self.models), outcomes, _HOLD), self._false_alarms(seen)
        return [
            Lesson(models=self.models, figures=hands.figures, calibration=own, false_alarms=false)
            for own in (None, curves)
            for false in ([], alarms)
        ]

    def _hands_in(self, packets: Sequence[Settled]) -> Lesson:
        examples = (
            Example(field.shapes, packet.truth[field.key].value, 1)
            for packet in packets
            for field in packet.fields
            if field.shapes and field.key in packet.truth
        )
        figures, looks = list(figures_in(examples)), defaultdict(list)
        random.Random(0).shuffle(figures)
        for figure in figures:
            looks[figure.label].append(figure.look)
        kept = {label: text_of_looks(own[:_MOST_OF_A_FIGURE]) for label, own in sorted(looks.items())}
        return Lesson(models=self.models, figures=kept)

    def _false_alarms(self, seen: Sequence[_Seen]) -> list[str]:
        """Those that have been wrong so often that one more true alarm would still leave them within the threshold."""
        least = threshold(self.circumstances.error_rate, self.models)
        raised, true = Counter[str](), Counter[str]()
        for each in seen:
            field = each.field
            is_otherwise_clear = field.placed >= FAIRLY_PLACED and (not field.ink or calibrated(field) >= least)
            if is_otherwise_clear and all(why.code in MAY_BE_A_FALSE_ALARM for why in field.reasons):
                raised.update(alarm(field, why) for why in field.reasons)
                true.update(alarm(field, why) for why in field.reasons if each.is_wrong)
        return sorted(name for name, count in raised.items() if (true[name] + 1) / count <= 1 - least)

    def _weighed(self, packets: Sequence[Settled], lesson: Lesson | None) -> Iterator[_Seen]:
        return (each for _, each in self._numbered(packets, lesson))

    def _numbered(self, packets: Sequence[Settled], lesson: Lesson | None) -> Iterator[tuple[int, _Seen]]:
        for index, packet in enumerate(packets):
            fields = [field.model_copy(update={"reasons": list(field.reasons)}) for field in packet.fields]
            weigh(fields, self.contaminants, replace(self.circumstances, lesson=lesson))
            yield from ((index, _Seen(each, packet.truth[each.key])) for each in fields if each.key in packet.truth)


def _score(seen: Sequence[_Seen], stands_for: float) -> Score:
    silent = [each for each in seen if each.is_wrong and not each.field.review]
    return Score(
        fields=len(seen),
        wrong=sum(each.is_wrong for each in seen),
        to_review=sum(each.field.review for each in seen),
        silent_errors=len(silent),
        silent_estimate=round(sum(stands_for if each.truth.checked == "blind" else 1 for each in silent), 1),
    )
