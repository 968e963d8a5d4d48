"""From recognisers' frames to the likeliest values of a field's kind, each with its probability."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from eiq.extract.readings import Candidate
from eiq.extract.recognition.traces import CHARACTERS, FAINTEST, Frames
from eiq.layouts.kinds import KINDS, Kind
from eiq.layouts.spelling import likelier_twins

_BEAM = 20
_PLAIN = 0.9995
_HOPELESS = 1e-5
_MOST_CANDIDATES = 8
# How far one reader can rule out what the other sees.
_BENEFIT_OF_DOUBT = 2e-4
# The power to which each reader's probability is taken. They share some faults, so they count for less than two.
# For writing, `python -m training.weigh_readers` finds no powers that get more than one more string right.
_ON_PRINT, _ON_FIGURES, _ON_WORDS = (0.65, 0.65), (0.4, 0.8), (0.3, 1.0)
_ANOTHER_STROKE = 0.004
# A field holds a value of its kind far more often than something else.
_ODDS_OF_ANOTHER_KIND = 0.1
# What a character stands for where the field's kind does not have it, and how surely.
_STANDS_FOR = {
    **dict.fromkeys("Oo", ("0", 1.0)),
    **dict.fromkeys("Il|", ("1", 1.0)),
    **dict.fromkeys("DQ", ("0", 0.3)),
    **dict.fromkeys("i/\\()![]", ("1", 0.3)),
    **dict.fromkeys("Ss", ("5", 0.5)),
    **dict.fromkeys("Zz", ("2", 0.5)),
    **dict.fromkeys("gq", ("9", 0.5)),
    **dict.fromkeys("bG", ("6", 0.4)),
    **dict.fromkeys("hyY", ("4", 0.1)),
    **{"B": ("8", 0.3), "T": ("7", 0.1), ",": (".", 0.5), ":": (".", 0.2), "_": ("-", 0.5), "C": ("(", 0.3)},
    **{"0": ("O", 1.0), "1": ("I", 1.0), "5": ("S", 0.7), "8": ("B", 0.5), "2": ("Z", 0.5), "6": ("G", 0.3)},
}


def weights_for(kind: Kind, by_hand: bool) -> tuple[float, float]:
    return _ON_PRINT if not by_hand else _ON_WORDS if "A" in kind.alphabet else _ON_FIGURES


def candidates(
    readers: Sequence[Frames], kind: Kind, entered: bool = False, weights: tuple[float, float] = _ON_PRINT
) -> list[Candidate]:
    """Each reader proposes its best spellings, and every spelling is scored under all the readers.

    `entered` says that a filer wrote or typed it.
    """
    alphabet, folding = _folding(kind.alphabet)
    folded = [_without_silence(frames @ folding) for frames in readers]
    if len(folded) == 1 and not entered and (plain := _beyond_doubt(folded[0], alphabet, kind)):
        return [plain]
    beams = [_beam(frames, alphabet) for frames in folded]
    values = {text: value for beam in beams for text in beam if (value := kind.parse(text)) is not None}
    if not values:
        return []
    texts = list(values)
    if len(readers) == 1:
        scores = np.array([[beams[0][text] for text in texts]])
    else:
        scores = np.array([_probabilities(frames, texts, alphabet) for frames in folded])
    rest = np.clip(1 - scores.sum(1), 0, 1) * _ODDS_OF_ANOTHER_KIND
    if entered and (likelihood := kind.likelihood_as_entered):
        values, usual = _by_their_spelling(values, scores, likelihood, kind)
        texts = list(values)
    else:
        usual = scores * [kind.likelihood(text) for text in texts]

    spellings: dict[str, list[int]] = defaultdict(list)
    for index, text in enumerate(texts):
        spellings[kind.comparable(values[text])].append(index)
    by_value = np.array([usual[:, indexes].sum(1) for indexes in spellings.values()])
    if len(readers) == 1:
        odds, none = by_value[:, 0], float(rest[0])
    else:
        if len(set(by_value.argmax(0).tolist())) == 1:  # the weaker reader cannot mislead, so it counts in full
            weights = max(weights), max(weights)
        odds = ((by_value + _BENEFIT_OF_DOUBT) ** weights).prod(1)
        none = float(((rest + _BENEFIT_OF_DOUBT) ** weights).prod())
    total = float(odds.sum()) + none
    found = [
        Candidate(value=values[texts[max(indexes, key=lambda i: usual[:, i].sum())]], probability=float(own) / total)
        for indexes, own in zip(spellings.values(), odds, strict=True)
    ]
    best, *others = sorted(found, key=lambda candidate: -candidate.probability)[:_MOST_CANDIDATES]
    return [best, *(other for other in others if other.probability > _HOPELESS)]


def _beyond_doubt(frames: Frames, alphabet: str, kind: Kind) -> Candidate | None:
    """Most print has just one spelling that is at all likely, and needs no search."""
    best = frames.argmax(1)
    text = "".join(alphabet[index - 1] for index in best[(best > 0) & (best != np.concatenate([[0], best[:-1]]))])
    value = kind.parse(text) if text else None
    if value is None or kind.likelihood(text) < 1:
        return None
    probability = _probability(frames, text, alphabet)
    return Candidate(value=value, probability=min(1.0, probability)) if probability >= _PLAIN else None


def _probability(frames: Frames, text: str, alphabet: str) -> float:
    """As `_probabilities`, for one text that is likely. Only a few of its states are ever in play."""
    states = [0, *(state for character in text for state in (alphabet.index(character) + 1, 0))]
    forward = {0: 1.0}
    for frame in frames[:, states].tolist():
        reached: dict[int, float] = defaultdict(float)
        for at, own in forward.items():
            may_skip = at + 2 < len(states) and states[at] != states[at + 2]
            for to in range(at, min(len(states), at + 2 + may_skip)):
                if frame[to]:
                    reached[to] += own * frame[to]
        forward = reached
    return forward.get(len(states) - 1, 0) + forward.get(len(states) - 2, 0)


def _by_their_spelling(
    values: dict[str, str], scores: NDArray[np.float64], likelihood: Callable[[str], float], kind: Kind
) -> tuple[dict[str, str], NDArray[np.float64]]:
    """Adds the usual twins of the best spellings, and shares each reader's probability out anew."""
    texts, values = list(values), dict(values)
    seen = dict(zip(texts, scores.T, strict=True))
    for index in {*scores.argmax(1).tolist(), *np.argsort(-scores.prod(0))[:2].tolist()}:
        for twin, odds in likelier_twins(texts[index], kind.alphabet, likelihood):
            if (value := kind.parse(twin)) is not None:
                values[twin], seen[twin] = value, np.maximum(seen.get(twin, 0), odds * scores[:, index])
    usual = np.array([seen[text] * likelihood(text) for text in values]).T
    return values, usual * (scores.sum(1) / np.maximum(usual.sum(1), 1e-30))[:, None]


@cache
def _folding(allowed: str) -> tuple[str, Frames]:
    """The kind's alphabet in capitals, and the matrix that turns frames into frames over it."""
    alphabet = "".join(dict.fromkeys(allowed.upper()))
    matrix = np.zeros((len(CHARACTERS) + 1, len(alphabet) + 1), np.float32)
    matrix[0, 0] = 1
    for row, character in enumerate(CHARACTERS, 1):
        other, weight = _STANDS_FOR.get(character, ("", 0.0))
        if character.upper() in alphabet:
            matrix[row, alphabet.index(character.upper()) + 1] = 1
        elif character == " ":
            matrix[row, 0] = 1
        elif other and other in alphabet:
            matrix[row, alphabet.index(other) + 1] = weight
    if "L" in alphabet:  # a bare upright stroke is a small L or a capital I
        matrix[CHARACTERS.index("l") + 1, [alphabet.index("L") + 1, alphabet.index("I") + 1]] = 0.9, 0.1
    elif "/" in alphabet:  # only the form of a date or a telephone number tells its strokes apart
        strokes = [each for each in "1/()" if each in alphabet]
        among = np.ix_([CHARACTERS.index(each) + 1 for each in strokes], [alphabet.index(each) + 1 for each in strokes])
        matrix[among] = np.where(np.eye(len(strokes)), 1 - _ANOTHER_STROKE * (len(strokes) - 1), _ANOTHER_STROKE)
    return alphabet, matrix


def _without_silence(frames: Frames) -> Frames:
    """A run of empty frames says no more than one does."""
    empty = frames[:, 0] > 1 - FAINTEST
    return frames[~(empty & np.concatenate([[False], empty[:-1]]))]


def _beam(frames: Frames, alphabet: str) -> dict[str, float]:
    """CTC prefix search. `closed` is the part of a prefix's probability that ends on an empty frame."""
    seen: list[list[tuple[float, str]]] = [[] for _ in frames]
    steps, columns = np.nonzero(frames[:, 1:] > FAINTEST)
    for step, column, probability in zip(
        *(a.tolist() for a in (steps, columns, frames[steps, columns + 1])), strict=True
    ):
        seen[step].append((probability, alphabet[column]))
    closed: dict[str, float] = {"": 1.0}
    totals = {"": 1.0}
    for nothing, characters in zip(frames[:, 0].tolist(), seen, strict=True):
        characters.sort(reverse=True)
        floor = max(totals.values(), default=0) * max(nothing, characters[0][0] if characters else 0) * _HOPELESS
        before, closed = closed, {prefix: total * nothing for prefix, total in totals.items()}
        grown = defaultdict(float, closed)
        for prefix, total in totals.items():
            for probability, character in characters:
                if total * probability <= floor:
                    break
                if prefix[-1:] == character:
                    apart = before.get(prefix, 0)
                    grown[prefix] += (total - apart) * probability
                    grown[prefix + character] += apart * probability
                else:
                    grown[prefix + character] += total * probability
        best = sorted(grown, key=grown.__getitem__, reverse=True)[:_BEAM]
        totals = {prefix: grown[prefix] for prefix in best if grown[prefix] > floor}
    return totals


def _probabilities(frames: Frames, texts: list[str], alphabet: str) -> NDArray[np.float64]:
    """The CTC forward pass, for all the texts at once."""
    states = np.zeros((len(texts), 2 * max(map(len, texts)) + 1), np.intp)
    for row, text in zip(states, texts, strict=True):
        row[1 : 2 * len(text) : 2] = [alphabet.index(character) + 1 for character in text]
    may_skip = states[:, 2:] != states[:, :-2]
    forward = np.zeros(states.shape)
    forward[:, 0] = 1
    for frame in frames:
        reached = forward.copy()
        reached[:, 1:] += forward[:, :-1]
        reached[:, 2:] += forward[:, :-2] * may_skip
        forward = reached * frame[states]
    rows, ends = np.arange(len(texts)), np.array([2 * len(text) for text in texts])
    return np.asarray(forward[rows, ends] + forward[rows, ends - 1])


def ranked(readers: Sequence[Frames], kind: Kind, entered: bool = False, by_hand: bool = False) -> list[Candidate]:
    weights = weights_for(kind, by_hand)
    if kind.name != "number_or_text":
        return candidates(readers, kind, entered, weights)
    # A bare stroke or a ring is a digit here unless it clearly belongs to a word.
    as_number = candidates(readers, KINDS["number"], False, weights_for(KINDS["number"], by_hand))
    is_a_number = sum(candidate.probability for candidate in as_number) > 0.5
    return as_number if is_a_number else candidates(readers, kind, False, weights)


def in_own_case(found: list[Candidate], *seen: str) -> list[Candidate]:
    """Candidates come in capitals. Where the text is mostly in small letters, they get them back."""
    if not found or sum(map(str.islower, seen[0])) < 0.4 * sum(map(str.isalpha, seen[0])):
        return found
    spellings = {text.upper(): text for text in reversed(seen)}
    return [
        candidate.model_copy(update={"value": spellings.get(candidate.value, candidate.value)}) for candidate in found
    ]
