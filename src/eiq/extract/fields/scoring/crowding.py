"""A table's cell seldom holds two lines of figures, or two blanks.

So a row that is certain settles the next, all down a column.
"""

from collections import defaultdict
from collections.abc import Mapping

from eiq.extract.fields.scoring.features import Thing, box_of_thing
from eiq.extract.fields.scoring.plain_cases import Chances
from eiq.extract.fields.slots import Slot, on_one_line
from eiq.extract.sheet import Token

_ODDS_OF_SHARING = 0.03
_A_CONTENDER = 1e-4
_MOST_ROUNDS, _SETTLED = 40, 0.01


def uncrowded(odds: Mapping[Thing, Chances], cells: set[Slot]) -> dict[Thing, Chances]:
    """Belief propagation. Gives new chances for the things that contend with others for one of the cells."""
    contenders = defaultdict(list)
    for thing, chances in odds.items():
        for slot, chance in chances.items():
            if slot in cells and chance > _A_CONTENDER:
                contenders[slot].append(thing)
    rivals = {
        (thing, slot): others
        for slot, things in contenders.items()
        for thing in things
        if (others := [other for other in things if _are_apart(thing, other)])
    }
    weights = {thing: dict(odds[thing]) for thing, _ in rivals}

    def claim(thing: Thing, slot: Slot | None) -> float:
        """The odds that it would take the slot, if nothing else wanted that."""
        return odds[thing][slot] / max(1e-9, sum(own for other, own in weights[thing].items() if other is not slot))

    for _ in range(_MOST_ROUNDS):
        change = 0.0
        for (thing, slot), others in rivals.items():
            claimed = sum(claim(other, slot) for other in others)
            weight = odds[thing][slot] * (1 + _ODDS_OF_SHARING * claimed) / (1 + claimed)
            change, weights[thing][slot] = max(change, abs(weight / weights[thing][slot] - 1)), weight
        if change < _SETTLED:
            break
    return {thing: {slot: each / sum(own.values()) for slot, each in own.items()} for thing, own in weights.items()}


def _are_apart(one: Thing, other: Thing) -> bool:
    is_one_run = isinstance(one, Token) and isinstance(other, Token) and one.run == other.run
    return not is_one_run and not on_one_line(*(box_of_thing(each).grown(0, 3) for each in (one, other)))
