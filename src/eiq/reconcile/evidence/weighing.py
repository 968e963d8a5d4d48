"""The last step of reconciling: all the evidence on each value, and from it whether a person is asked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from eiq.layouts.kinds import KINDS
from eiq.reconcile.codes.code_tables import CodeTable
from eiq.reconcile.evidence.choices import Choices
from eiq.reconcile.evidence.confidence import DEFAULT_ERROR_RATE, calibrated, threshold
from eiq.reconcile.evidence.cross_checks import ABOUT_THE_INK, CLEAR_INK, PLAUSIBLE_INK, cross_check
from eiq.reconcile.evidence.habits import with_an_extra_place
from eiq.reconcile.evidence.lessons import Lesson
from eiq.reconcile.evidence.reasons import reason
from eiq.reconcile.evidence.writer import allow_for
from eiq.reconcile.records import Key
from eiq.reconcile.results import Field, Ink, Reason

__all__ = ["DEFAULT_ERROR_RATE", "Circumstances", "weigh"]

# Someone at the agency typed it from this very handwriting, and may have misread it as we do.
_ODDS_OF_NEXT_YEARS_PRINT = 200
FAIRLY_PLACED = 0.85
FROM_THE_THRESHOLD = ("unsure-writing", "unsure-print")
_FROM_WEIGHING = (
    *FROM_THE_THRESHOLD,
    "unsure-place",
    "arithmetic-differs",
    "arithmetic-fails",
    "differs-from-next-year",
    "extra-place",
)


@dataclass(frozen=True)
class Circumstances:
    """What bears on a packet's values from outside its paper."""

    error_rate: float = DEFAULT_ERROR_RATE
    """The share of handwritten values, of those accepted unseen, that may be wrong."""
    decided: Mapping[Key, str] = field(default_factory=dict)
    """What reviewers have settled."""
    printed_next_year: Mapping[Key, str] = field(default_factory=dict)
    """The next year's printout is a typed copy of this year's values."""
    lesson: Lesson | None = None


def weigh(fields: Sequence[Field], contaminants: CodeTable, circumstances: Circumstances) -> None:
    """Changes the fields that no reviewer has decided. Weighing them again starts afresh from their ink."""
    undecided = [each for each in fields if each.key not in circumstances.decided and each.mark != "stray"]
    next_year = [(each, text) for each in undecided if (text := circumstances.printed_next_year.get(each.key))]
    lesson = circumstances.lesson
    for each in undecided:
        _start_from_the_ink(each)
        each.reasons += [reason("unsure-place")] * (each.placed < threshold(circumstances.error_rate, each.models))
        each.lesson = lesson.name if lesson and lesson.models == each.models else ""
    if lesson:
        allow_for(lesson.hands, (each for each in undecided if each.lesson))
    for each, printed in next_year:
        _lean_towards(each, printed)
    cross_check(fields, contaminants, circumstances.decided)
    for each in with_an_extra_place(fields):
        if each.models and each.key not in circumstances.decided:  # the first release's readings keep their doubts
            each.reasons.append(reason("extra-place"))
    for each, printed in next_year:
        if _contradicts(each, printed):
            message = f"The next year's printout has {printed} for this."
            each.reasons.append(Reason(code="differs-from-next-year", message=message))
    for each in undecided:
        _conclude(each, threshold(circumstances.error_rate, each.models), lesson if each.lesson else None)


def _conclude(each: Field, least: float, lesson: Lesson | None) -> None:
    if lesson:
        each.reasons = [known for known in each.reasons if not lesson.is_a_false_alarm(each, known)]
    # Arithmetic that vouches for a value has taken that doubt off. It would hold for a whole row out of place, too.
    if each.placed < FAIRLY_PLACED and all(known.code != "unsure-place" for known in each.reasons):
        each.reasons.append(reason("unsure-place"))
    is_vouched_for = each.placed < least and all(known.code != "unsure-place" for known in each.reasons)
    placed = 1 if is_vouched_for else each.placed
    if not each.ink:
        each.confidence = min(each.confidence, placed)
    else:
        each.confidence = round(calibrated(each, lesson.calibration if lesson else None) * placed, 5)
        if each.confidence < least and all(known.about for known in each.reasons):
            each.reasons.append(reason("unsure-print" if each.written is None else "unsure-writing"))


def _start_from_the_ink(each: Field) -> None:
    if each.ink is None and each.value and not each.exact and each.mark != "missing":
        doubts = [
            known
            for known in each.reasons
            if known.code in ABOUT_THE_INK and known.code not in _FROM_WEIGHING and not known.about
        ]
        each.ink = Ink(alternatives=each.alternatives, doubts=doubts)
    each.reasons = [known for known in each.reasons if known.code not in _FROM_WEIGHING]
    if each.ink:
        each.reasons += [known for known in each.ink.doubts if known not in each.reasons]
        each.alternatives, each.suspicion = each.ink.alternatives, 0
        if each.written is not None and each.alternatives:
            each.value = each.written = each.alternatives[0].value
        each.confidence = next((own.probability for own in each.alternatives if own.value == each.value), 0)


def _lean_towards(each: Field, printed: str) -> None:
    if not each.ink or each.written is None or not each.alternatives:
        return
    kind, read = KINDS[each.kind], Choices([(own.value, own.probability) for own in each.alternatives])
    weighed = read.weighed(lambda value: _ODDS_OF_NEXT_YEARS_PRINT if kind.same(value, printed) else 1)
    if weighed.value == read.value or (
        read.confidence < CLEAR_INK and dict(read.ranked)[weighed.value] >= PLAUSIBLE_INK
    ):
        each.value = each.written = weighed.value
        each.confidence, each.alternatives = weighed.confidence, weighed.alternatives()


def _contradicts(each: Field, printed: str) -> bool:
    """The printout fills an empty number with 0."""
    kind = KINDS[each.kind]
    return not kind.same(each.value or ("0" if kind.numeric else ""), printed)
