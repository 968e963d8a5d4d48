"""Every printed value is last year's value. That says where a word belongs, and never what it is."""

from collections import defaultdict
from collections.abc import Mapping

from eiq.extract.fields.scoring.features import expected_of, plain
from eiq.extract.fields.scoring.plain_cases import Chances, likeliest
from eiq.extract.fields.slots import Context, Placement, Slot
from eiq.extract.sheet import Token

_A_CANDIDATE = 0.005
_ODDS_OF_A_MATCH = 100


def as_last_year(odds: Mapping[Token, Chances], page: Placement, context: Context) -> dict[Token, Chances]:
    """New chances for each word that just one labelled field expects, if no other field or like word contends."""
    labelled = ((row, slot) for row in page.rows if context.expected and not row.grid for slot in row.slots)
    expected = {slot: expected_of(row, slot, page, context) for row, slot in labelled if slot.ask.printed == "value"}
    offers: dict[tuple[Slot, str], list[Token]] = defaultdict(list)
    for word, chances in odds.items():
        text, near = plain(word.text), (slot for slot, chance in chances.items() if chance > _A_CANDIDATE)
        own = [slot for slot in near if slot and text in expected.get(slot, ())]
        if len(own) == 1 and likeliest(chances) in (own[0], None):
            offers[own[0], text].append(word)
    return {word: _favouring(slot, odds[word]) for (slot, _), (word, *others) in offers.items() if not others}


def _favouring(owner: Slot, chances: Chances) -> Chances:
    total = 1 + (_ODDS_OF_A_MATCH - 1) * chances[owner]
    return {slot: chance * (_ODDS_OF_A_MATCH if slot is owner else 1) / total for slot, chance in chances.items()}
