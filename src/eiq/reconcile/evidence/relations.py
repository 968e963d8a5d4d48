"""The arithmetic that a filer's numbers usually obey. Each relation says how well it could hold for each reading."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from operator import itemgetter
from statistics import median
from typing import Protocol

from eiq.reconcile.codes.code_tables import CodeTable
from eiq.reconcile.records import Key
from eiq.reconcile.submissions.totals import RATES, SEASONS, counted_as

UNIT = 10_000
"""Amounts are whole numbers of ten-thousandths, the finest that a rate may be."""

Beliefs = Mapping[int, float]
"""Amounts with their probabilities. What they lack of 1 is for an amount that no reader proposed."""

_MOST_PARTIAL_SUMS = 60
# Odds that differ from 1 by less than this are not worked out.
_LEAST_EFFECT = 0.01
_ODDS_OF_A_STRANGE_RATIO = 0.03


class Relation(Protocol):
    @property
    def keys(self) -> Sequence[Key]: ...

    def odds(self, beliefs: Sequence[Beliefs]) -> list[dict[int, float]]:
        """For each member, how much likelier each of its amounts becomes, given the beliefs about the others."""

    def suspects(self, amounts: Sequence[int]) -> dict[Key, int | None]:
        """Empty if it holds. Else the members that may be at fault, each with the amount that would mend it."""

    @property
    def described(self) -> str: ...


@dataclass(frozen=True)
class Sum:
    """The members, each times its sign, add up to `target`."""

    keys: Sequence[Key]
    signs: Sequence[int]
    target: int
    strength: float
    described: str

    def odds(self, beliefs: Sequence[Beliefs]) -> list[dict[int, float]]:
        odds = [dict.fromkeys(own, 1.0) for own in beliefs]
        likeliest = sorted(max(own.values()) for own in beliefs)
        effect = self.strength * prod(likeliest[1:])
        # Among very many doubtful members, some are surely misread, and the sum says nothing of any one.
        if effect < _LEAST_EFFECT:
            return odds
        target, doubtful = self.target, []
        for sign, own, own_odds in zip(self.signs, beliefs, odds, strict=True):
            if list(own.values()) == [1]:
                target -= sign * next(iter(own))
            else:
                doubtful.append((sign, own, own_odds))
        signed = [{sign * amount: p for amount, p in own.items()} for sign, own, _ in doubtful]
        before, after = list(_running_sums(signed, effect)), list(_running_sums(reversed(signed), effect))[::-1]
        for (sign, own, own_odds), earlier, later in zip(doubtful, before, after[1:], strict=False):
            for amount in own:
                rest = target - sign * amount
                own_odds[amount] += self.strength * sum(p * later.get(rest - part, 0) for part, p in earlier.items())
        return odds

    def suspects(self, amounts: Sequence[int]) -> dict[Key, int | None]:
        short = self.target - sum(sign * amount for sign, amount in zip(self.signs, amounts, strict=True))
        members = zip(self.keys, self.signs, amounts, strict=True)
        return {key: amount + sign * short for key, sign, amount in members} if short else {}


def _running_sums(terms: Iterable[Beliefs], effect: float) -> Iterator[dict[int, float]]:
    """`effect` is that of the likeliest sum. One that is too much less likely is dropped."""
    sums, least = {0: 1.0}, _LEAST_EFFECT / effect
    yield sums
    for term in terms:
        grown: dict[int, float] = defaultdict(float)
        least *= max(term.values())
        for amount, q in term.items():
            for part, p in sums.items():
                if p * q < least:
                    break
                grown[part + amount] += p * q
        sums = dict(sorted(grown.items(), key=itemgetter(1), reverse=True)[:_MOST_PARTIAL_SUMS])
        yield sums


@dataclass(frozen=True)
class Schedule:
    """Hours a day, days a week and weeks a year, and the annual hours that are their product."""

    keys: Sequence[Key]
    strength: float = 100
    described: str = "the schedule's product"

    def odds(self, beliefs: Sequence[Beliefs]) -> list[dict[int, float]]:
        odds = [dict.fromkeys(own, 1.0) for own in beliefs]
        for amounts in product(*beliefs):
            if self._holds(amounts):
                chances = [own[amount] for own, amount in zip(beliefs, amounts, strict=True)]
                together = chances[0] * chances[1] * chances[2] * chances[3]
                for own, amount, chance in zip(odds, amounts, chances, strict=True):
                    own[amount] += self.strength * together / chance if chance else 0
        return odds

    def suspects(self, amounts: Sequence[int]) -> dict[Key, int | None]:
        """Hours often differ from the schedule for good reasons, so only an exact mend casts suspicion."""
        if self._holds(amounts) or not all(amounts):
            return {}
        *factors, hours = amounts
        scheduled = factors[0] * factors[1] * factors[2] // UNIT**2
        mends = [each * hours // max(scheduled, 1) for each in factors] + [scheduled]
        return {key: mend for key, mend in zip(self.keys, mends, strict=True) if mend % UNIT == 0}

    def _holds(self, amounts: Sequence[int]) -> bool:
        return amounts[0] * amounts[1] * amounts[2] == amounts[3] * UNIT**2 or list(amounts) == _ALL_YEAR


_ALL_YEAR = [24 * UNIT, 7 * UNIT, 52 * UNIT, 8760 * UNIT]


@dataclass(frozen=True)
class Proportion:
    """Within a path, ozone ÷ annual is one constant. The members alternate: annual, ozone, annual, ozone."""

    keys: Sequence[Key]
    strength: float = 300
    described: str = "the path's other ratios of ozone to annual"

    def odds(self, beliefs: Sequence[Beliefs]) -> list[dict[int, float]]:
        odds = [dict.fromkeys(own, 1.0) for own in beliefs]
        likeliest = [max(own, key=lambda amount: own[amount]) for own in beliefs]
        exact, usual = _ratios_of_other_rows(likeliest), _usual_ratio(likeliest)
        for row in range(0, len(beliefs), 2):
            annual, ozone = beliefs[row], beliefs[row + 1]
            for tons, pounds in product(annual, ozone):
                fits = row in exact and _fits(tons, pounds, *exact[row])
                # A ratio that is merely near says nothing for these digits; one far off speaks against them.
                weight = (
                    self.strength if fits else _ODDS_OF_A_STRANGE_RATIO - 1 if _is_strange(tons, pounds, usual) else 0
                )
                odds[row][tons] += weight * ozone[pounds]
                odds[row + 1][pounds] += weight * annual[tons]
        return odds

    def suspects(self, amounts: Sequence[int]) -> dict[Key, int | None]:
        rows = _ratios_of_other_rows(amounts).items()
        odd = [
            row
            for row, ratio in rows
            if amounts[row] + amounts[row + 1] and not _fits(amounts[row], amounts[row + 1], *ratio)
        ]
        return dict.fromkeys(key for row in odd for key in self.keys[row : row + 2])


def _usual_ratio(amounts: Sequence[int]) -> float | None:
    ratios = [pounds / tons for tons, pounds in {*zip(amounts[::2], amounts[1::2], strict=True)} if tons > 0 < pounds]
    return median(ratios) if len(ratios) >= 3 else None


def _is_strange(tons: int, pounds: int, usual: float | None) -> bool:
    return usual is not None and min(tons, pounds) > 10 and not usual / 2.5 < pounds / tons < usual * 2.5


def _span(tons: int, pounds: int) -> tuple[float, float]:
    """The ratios that two rounded figures allow."""
    return (pounds - 0.51) / (tons + 0.51), (pounds + 0.51) / (tons - 0.51)


def _fits(tons: int, pounds: int, low: float, high: float) -> bool:
    return tons > 0 and _span(tons, pounds)[0] <= high and low <= _span(tons, pounds)[1]


def _ratios_of_other_rows(amounts: Sequence[int]) -> dict[int, tuple[float, float]]:
    """For each row, the ratio on which at least two other rows, with different figures, agree."""
    rows = {row: (amounts[row], amounts[row + 1]) for row in range(0, len(amounts), 2)}
    spans = {pair: _span(*pair) for pair in rows.values() if min(pair) > 0}
    # The rows that agree on each lower bound, largest agreement first.
    parties = sorted(
        ([p for p, (a, b) in spans.items() if a <= low <= b] for low, _ in spans.values()), key=len, reverse=True
    )
    found = {}
    for row, own in rows.items():
        party = max(([pair for pair in party if pair != own] for party in parties[:6]), key=len, default=[])
        if len(party) >= max(2, (len(spans) - 1) / 3):
            found[row] = max(spans[pair][0] for pair in party), min(spans[pair][1] for pair in party)
    return found


def relations_among(known: Mapping[Key, int], written: set[Key], contaminants: CodeTable) -> Iterator[Relation]:
    """`known` are the amounts as read. Only relations with a written member are given."""
    terms: dict[tuple[str, str], list[Key]] = defaultdict(list)
    pairs: dict[tuple[str, str], list[Key]] = defaultdict(list)
    found: list[Relation] = []
    for key in known:
        if key.record == "emission" and key.field in RATES:
            for pollutant in counted_as(key.item, contaminants):
                terms[pollutant, key.field].append(key)
            if key.field == "annual" and {key, key._replace(field="ozone")} <= written:
                pairs[key.fin, key.epn] += [key, key._replace(field="ozone")]
        elif key.field == SEASONS[0]:
            seasons = [key._replace(field=season) for season in SEASONS]
            found.append(Sum(seasons, [1] * 4, 100 * UNIT, 100, "the seasons' sum of 100"))
        elif key.field == "hours_per_day":
            names = ("hours_per_day", "days_per_week", "weeks_per_year", "annual_hours")
            found.append(Schedule([key._replace(field=name) for name in names]))
    for (pollutant, rate), own in terms.items():
        # A total that merely repeats one figure would repeat its misreading too, so it proves less.
        strength = (
            2
            if len(written.intersection(own)) == 1 and not any(known[key] for key in own if key not in written)
            else 300
        )
        total = Key("totals", "", "", "", pollutant, rate)
        found.append(Sum([total, *own], [-1] + [1] * len(own), 0, strength, f"the {RATES[rate]} total of {pollutant}"))
    found += map(Proportion, pairs.values())
    return (each for each in found if all(key in known for key in each.keys) and not written.isdisjoint(each.keys))
