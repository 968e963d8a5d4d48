"""Lets a packet's own arithmetic choose among readings of its handwriting, vouch for them, or cast doubt on them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from math import prod

from rapidfuzz.distance import Levenshtein

from eiq.layouts.kinds import KINDS
from eiq.reconcile.checks import number
from eiq.reconcile.codes import CodeTable
from eiq.reconcile.habits import allow_for_habits
from eiq.reconcile.reasons import reason
from eiq.reconcile.records import Key
from eiq.reconcile.relations import UNIT, Proportion, Relation, Schedule, relations_among
from eiq.reconcile.results import Alternative, Field
from eiq.reconcile.values import SURE_OF_WRITING

_Odds = dict[Key, dict[int, dict[int, float]]]
"""For each key, the odds that each of its relations puts on each amount."""

_ROUNDS = 3
CLEAR_INK = 0.99
"""A reading this sure is never replaced to make a check pass: filers do add up wrongly."""
_PLAUSIBLE_INK = 0.05
_VOUCHED_ODDS = 30
_BEYOND_SUSPICION = 0.999
# Doubts about what the ink says, which arithmetic can answer. Doubts about what the filer meant remain.
_ABOUT_THE_INK = ("unsure-writing", "no-point", "faint-point", "scribble", "unclear-mark")


def cross_check(fields: Sequence[Field], contaminants: CodeTable) -> None:
    by_key = {field.key: field for field in fields if KINDS[field.kind].numeric and _amount(field.value) is not None}
    written = {key for key, field in by_key.items() if field.written is not None and not field.exact}
    relations = list(
        relations_among({key: _amount(field.value) or 0 for key, field in by_key.items()}, written, contaminants)
    )

    def weigh() -> tuple[dict[Key, dict[int, float]], _Odds]:
        ink = {
            key: _readings(field) if key in written else {_amount(field.value) or 0: 1.0}
            for key, field in by_key.items()
        }
        return ink, _propagate(relations, ink)

    ink, odds = weigh()
    mended = [(by_key[key].value, _likeliest(by_key[key], ink[key], odds[key].values())) for key in written]
    by_hand = [field for field in fields if field.written and field.alternatives and not field.exact]
    if allow_for_habits(by_hand, mended):
        ink, odds = weigh()
    for field in by_hand:
        if field.confidence < SURE_OF_WRITING and not field.reasons:
            field.reasons.append(reason("unsure-writing"))
    for key in sorted(key for key in written if odds[key]):
        _revise(by_key[key], ink[key], list(odds[key].values()))
    for index, relation in enumerate(relations):
        _suspect(index, relation, by_key, written, odds)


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
    weights = {amount: p * prod(each[amount] for each in odds) for amount, p in ink.items()}
    total = sum(weights.values()) + max(0.0, 1 - sum(ink.values()))
    return {amount: weight / total for amount, weight in weights.items()}


def _propagate(relations: Sequence[Relation], ink: dict[Key, dict[int, float]]) -> _Odds:
    """Belief propagation: each relation weighs a member by what the other relations say of the rest."""
    odds: _Odds = defaultdict(dict)
    for _ in range(_ROUNDS):
        for index, relation in enumerate(relations):
            beliefs = [_weighed(ink[key], [own for i, own in odds[key].items() if i != index]) for key in relation.keys]
            for key, own in zip(relation.keys, relation.odds(beliefs), strict=True):
                odds[key][index] = own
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
    field.value = field.written = spelled[best]
    field.confidence = round(weighed[best], 4)
    vouched = prod(each[best] for each in odds) >= _VOUCHED_ODDS
    answered = _ABOUT_THE_INK if vouched else ("unsure-writing",)
    if weighed[best] >= SURE_OF_WRITING and (best == seen or ink[best] >= _PLAUSIBLE_INK):
        field.reasons = [each for each in field.reasons if each.code not in answered]
    elif not field.reasons:
        field.reasons.append(reason("unsure-writing"))


def _suspect(
    index: int,
    relation: Relation,
    fields: dict[Key, Field],
    written: set[Key],
    odds: _Odds,
) -> None:
    """Where a relation fails, puts to review the written members that may be misread."""
    amounts = {key: _amount(fields[key].value) or 0 for key in relation.keys}
    for key, mend in relation.suspects(list(amounts.values())).items():
        field = fields[key]
        if key not in written or field.review:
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
        if doubtful:
            field.reasons.append(reason("arithmetic-fails", relation=relation.described))


def _one_slip_apart(value: str, amount: int) -> bool:
    """A digit misread, lost or added, or the point misplaced."""
    read, mended = (f"{each.normalize():f}" for each in (Decimal(value), Decimal(amount) / UNIT))
    padded = Levenshtein.distance(f"{Decimal(value):.4f}", f"{Decimal(amount) / UNIT:.4f}")
    same_digits = read.replace(".", "").strip("0") == mended.replace(".", "").strip("0")
    return same_digits or min(padded, Levenshtein.distance(read, mended)) <= 1
