"""Lets a packet's own arithmetic choose among readings of its handwriting, vouch for them, or cast doubt on them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from math import prod

from rapidfuzz.distance import Levenshtein

from eiq.layouts.kinds import KINDS
from eiq.reconcile.codes.code_tables import CodeTable
from eiq.reconcile.evidence.choices import SURE_OF_WRITING, Choices
from eiq.reconcile.evidence.habits import allow_for_habits
from eiq.reconcile.evidence.products import products_among
from eiq.reconcile.evidence.reasons import reason
from eiq.reconcile.evidence.relations import UNIT, Proportion, Relation, Schedule, relations_among
from eiq.reconcile.evidence.writer import SETTLED, Example, Hand, Writing, allow_for
from eiq.reconcile.records import Key
from eiq.reconcile.results import Alternative, Field
from eiq.reconcile.submissions.totals import number

_Odds = dict[Key, dict[int, dict[int, float]]]
"""For each key, the odds that each of its relations puts on each amount."""

_ROUNDS = 3
CLEAR_INK = 0.99
"""A reading this sure is never replaced to make a check pass: filers do add up wrongly."""
PLAUSIBLE_INK = 0.05
_FAIR_INK = 0.75
_SHORT_FIGURE = 3
_VOUCHED_ODDS = 30
_BEYOND_SUSPICION = 0.999
_ODDS_OF_ONE_SLIP = 200
_LEAST_DOUBT = 1e-3
ABOUT_THE_INK = (
    "no-point",
    "point-supplied",
    "faint-point",
    "scribble",
    "unclear-mark",
    "unsure-place",
    "unexplained-ink",
)
"""Doubts about what the ink says, which arithmetic can answer. Doubts about what the filer meant remain."""


def cross_check(fields: Sequence[Field], contaminants: CodeTable, decided: Mapping[Key, str]) -> None:
    by_key = {field.key: field for field in fields if KINDS[field.kind].numeric}
    read = {key: decided.get(key, field.value) for key, field in by_key.items()}
    amounts = {key: amount for key, value in read.items() if (amount := _amount(value)) is not None}
    by_hand = [field for field in fields if field.written is not None and not field.exact and field.key not in decided]
    written = {field.key for field in by_hand if field.key in amounts}
    keyed = {key for key in decided if key in amounts and by_key[key].written is not None}
    relations = [
        each for each in relations_among(amounts, written | keyed, contaminants) if not written.isdisjoint(each.keys)
    ]
    relations += products_among(fields, read, written, contaminants)
    related = {key for relation in relations for key in relation.keys}

    def weigh() -> tuple[dict[Key, dict[int, float]], _Odds]:
        ink = {key: _readings(by_key[key]) if key in written else {amounts[key]: 1.0} for key in related}
        return ink, _propagate(relations, ink)

    ink, odds = weigh()
    checked = sorted(written & related)
    mended = [(read[key], _likeliest(by_key[key], ink[key], odds[key].values())) for key in checked]
    mended += [(by_key[key].value, read[key]) for key in keyed]
    has_habits = allow_for_habits([field for field in by_hand if field.alternatives], mended)
    settled = (Example(field.shapes, decided[field.key], SETTLED) for field in fields if field.key in decided)
    hand = Hand.of(settled, (_writing(field, odds.get(field.key, {})) for field in by_hand if field.shapes))
    allow_for(hand, by_hand)
    if hand or has_habits:
        ink, odds = weigh()
    for field in (field for field in by_hand if field.key not in related):
        _take_the_likeliest(field)
    for key in checked:
        _revise(by_key[key], ink[key], list(odds[key].values()))
        amounts[key] = _amount(by_key[key].value) or 0
    for index, relation in enumerate(relations):
        _suspect(index, relation, amounts, {key: by_key[key] for key in relation.keys if key in written}, odds)


def _writing(field: Field, odds: dict[int, dict[int, float]]) -> Writing:
    read = Choices([(each.value, each.probability) for each in field.alternatives])
    support = {value: prod(own.get(_amount(value) or 0, 1) for own in odds.values()) for value, _ in read.ranked}
    return Writing(read, field.shapes, field.key, support)


def _take_the_likeliest(field: Field) -> None:
    """With no arithmetic to confirm it, a value that the writer's other figures have changed is only offered."""
    may_change = field.shapes or field.models  # the first release's readings keep their values
    if may_change and field.alternatives and field.alternatives[0].value != field.value:
        field.value = field.written = field.alternatives[0].value
        field.confidence = round(field.alternatives[0].probability, 4)
        field.reasons.append(reason("unsure-writing"))


@lru_cache(maxsize=4096)
def _amount(value: str) -> int | None:
    read = number(value)
    return None if read is None else round(read * UNIT)


def _readings(field: Field) -> dict[int, float]:
    readings: dict[int, float] = defaultdict(float, {_amount(field.value) or 0: 1e-9})
    for each in field.alternatives:
        if (amount := _amount(each.value)) is not None:
            readings[amount] += each.probability
    return dict(readings)


def _weighed(ink: dict[int, float], odds: Sequence[dict[int, float]]) -> dict[int, float]:
    weights = ink
    for each in odds:
        weights = {amount: weight * each[amount] for amount, weight in weights.items()}
    total = sum(weights.values()) + max(0.0, 1 - sum(ink.values()))
    return {amount: weight / total for amount, weight in weights.items()}


def _propagate(relations: Sequence[Relation], ink: dict[Key, dict[int, float]]) -> _Odds:
    """Belief propagation: each relation weighs a member by what the other relations say of the rest."""
    odds: _Odds = defaultdict(dict)
    for index, relation in enumerate(relations):
        for key in relation.keys:
            odds[key][index] = dict.fromkeys(ink[key], 1.0)
    outdated = set(range(len(relations)))
    for _ in range(_ROUNDS):
        for index, relation in enumerate(relations):
            if index not in outdated:
                continue
            beliefs = [_weighed(ink[key], [own for i, own in odds[key].items() if i != index]) for key in relation.keys]
            for key, own in zip(relation.keys, relation.odds(beliefs), strict=True):
                if own != odds[key][index]:
                    outdated.update(odds[key])
                odds[key][index] = own
            outdated.discard(index)
    return odds


def _likeliest(field: Field, ink: dict[int, float], odds: Iterable[dict[int, float]]) -> str:
    """What the arithmetic leans to, even against the ink."""
    softened = {amount: p**0.5 for amount, p in ink.items()}
    weighed = _weighed(softened, list(odds))
    best = max(weighed, key=lambda amount: weighed[amount])
    return next((each.value for each in field.alternatives if _amount(each.value) == best), field.value)


def _revise(field: Field, ink: dict[int, float], odds: Sequence[dict[int, float]]) -> None:
    weighed, seen = _weighed(ink, odds), _amount(field.value) or 0
    best = max(weighed, key=lambda amount: weighed[amount])
    spelled = {_amount(each.value): each.value for each in reversed(field.alternatives)} | {seen: field.value}
    ranked = sorted(weighed.items(), key=lambda entry: -entry[1])
    field.alternatives = [Alternative(value=spelled[amount], probability=round(p, 6)) for amount, p in ranked]
    if best != seen and ink[seen] >= CLEAR_INK:
        field.confidence = round(weighed[seen], 4)
        field.reasons.append(reason("arithmetic-differs", other=spelled[best]))
        return
    as_read = field.ink.alternatives[0].probability if field.ink and field.ink.alternatives else 0
    # In a short figure, a filer's own slip is often just one digit from what would fit.
    may_be_a_slip = len(spelled[best]) <= _SHORT_FIGURE and as_read >= _FAIR_INK
    field.value = field.written = spelled[best]
    field.confidence = round(weighed[best], 4)
    if best != seen and (ink[best] < PLAUSIBLE_INK or may_be_a_slip):
        field.reasons.append(reason("unsure-writing"))
    elif prod(each[best] for each in odds) >= _VOUCHED_ODDS and weighed[best] >= SURE_OF_WRITING:
        field.reasons = [each for each in field.reasons if each.code not in ABOUT_THE_INK]


def _suspect(
    index: int, relation: Relation, amounts: Mapping[Key, int], written: Mapping[Key, Field], odds: _Odds
) -> None:
    """Where a relation fails, shares the blame among its written members, and asks about those that may be misread."""
    blame: dict[Key, float] = {}
    for key, mend in relation.suspects([amounts[key] for key in relation.keys]).items():
        if (field := written.get(key)) is None:
            continue
        vouched = prod(own[amounts[key]] for i, own in odds[key].items() if i != index) >= _VOUCHED_ODDS
        one_slip = mend is not None and mend >= 0 and _one_slip_apart(field.value, mend)
        # A ratio cannot vouch for the last digit, which rounding blurs.
        last_digit = mend is not None and abs(mend - amounts[key]) < 10
        if isinstance(relation, Schedule):
            doubtful = one_slip
        elif isinstance(relation, Proportion):
            doubtful = not vouched
        else:
            doubtful = (one_slip and (last_digit or not vouched)) or (
                not vouched and field.confidence < _BEYOND_SUSPICION
            )
        if doubtful and not field.review:
            field.reasons.append(reason("arithmetic-fails", relation=relation.described))
        if doubtful or not isinstance(relation, Schedule):
            doubt = (1 - field.confidence + _LEAST_DOUBT) / (_VOUCHED_ODDS if vouched else 1)
            blame[key] = doubt * (_ODDS_OF_ONE_SLIP if one_slip else 1)
    total = sum(blame.values())
    for key, own in blame.items():
        written[key].suspicion = max(written[key].suspicion, round(own / total, 4))


def _one_slip_apart(value: str, amount: int) -> bool:
    """A digit misread, lost or added, or the point misplaced."""
    read, mended = (f"{each.normalize():f}" for each in (Decimal(value), Decimal(amount) / UNIT))
    padded = Levenshtein.distance(f"{Decimal(value):.4f}", f"{Decimal(amount) / UNIT:.4f}")
    same_digits = read.replace(".", "").strip("0") == mended.replace(".", "").strip("0")
    return same_digits or min(padded, Levenshtein.distance(read, mended)) <= 1
