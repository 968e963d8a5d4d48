"""From tokens to the likeliest values of a field's kind."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from eiq.extract.fields.slots import box_of, in_lines
from eiq.extract.readings import Candidate, Reading
from eiq.extract.recognition.decoding import in_own_case, ranked
from eiq.extract.recognition.shapes import as_text
from eiq.extract.recognition.traces import (
    CHARACTERS,
    NOTHING,
    SPACE,
    Frames,
    likeliest_path,
    plain_text,
    text_of,
    unpacked,
)
from eiq.extract.sheet import Sheet, Token
from eiq.layouts.kinds import KINDS, Kind

WITH_SPACES = ("text", "email", "identifier", "account", "phone", "zip", "date", "number_or_text")

_POINT: Frames = np.eye(len(CHARACTERS) + 1, dtype=np.float32)[[0, CHARACTERS.index(".") + 1, 0]]
_DATE_IN_WORDS = replace(KINDS["date"], alphabet=KINDS["text"].alphabet)
_NOT_SPELT_AS_WRITTEN = ("text", "email", "identifier", "account", "letter", "date", "short_year")
_MOST_CANDIDATES = 8
_SMALL_L, *_STROKES = (CHARACTERS.index(each) + 1 for each in "l1I")
_UNPOINTED = _A_LAST_DIGIT = 0.3
_A_HINT_OF_A_SPACE = 0.2
_POINT_IN_A_GAP = 0.4
"""The chance that a written figure which falls into two runs of digits had a point between them."""


def _grouped_any_way(text: str) -> str | None:
    """A number has one point at most, so those before it were commas."""
    is_grouped = re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3}){2,}", text)
    return KINDS["number"].parse(text) or (re.sub("[.,]", "", text) if is_grouped else None)


_GROUPED_ANY_WAY = replace(KINDS["large_number"], parse=_grouped_any_way)


def texts_of(tokens: Sequence[Token]) -> set[str]:
    """As each reader saw them."""
    second = (text_of(token.traces[-1]) if len(token.traces) > 1 else token.text for token in tokens)
    return {" ".join(token.text for token in tokens), " ".join(second)}


def is_lettering(token: Token) -> bool:
    """A reader sees a word, and neither sees a figure."""
    counts = [(sum(map(str.isalpha, text)), sum(map(str.isdigit, text))) for text in texts_of([token])]
    return any(letters > 1 and letters > digits for letters, digits in counts) and all(letters for letters, _ in counts)


def read(tokens: Sequence[Token], kind: Kind, sheet: Sheet, is_entered: bool = False, is_comb: bool = False) -> Reading:
    """`is_comb` says that each character has a box to itself, so that gaps mean nothing."""
    ordered = [token for line in in_lines(tokens) for token in line]
    is_comb |= len(ordered) > 3 and all(len(token.text) == 1 for token in ordered) and kind.name != "text"
    spaces = [not is_comb and _is_spaced(before, after, sheet) for before, after in pairwise(ordered)]
    box = sheet.on_page(box_of(ordered))
    if all(token.exact for token in ordered):
        text = ordered[0].text + "".join(
            " " * space + token.text for space, token in zip(spaces, ordered[1:], strict=True)
        )
        text = text.rstrip(". ") if kind.name == "email" else text
        # A space between digits parts two values; it must not be read as one longer value.
        value = None if kind.name not in (*WITH_SPACES, "scc") and re.search(r"\d\s+\d", text) else kind.parse(text)
        return Reading(
            text=text, candidates=[Candidate(value=value, probability=1)] if value else [], box=box, exact=True
        )
    readers = [_among_capitals(frames) for frames in _frames(ordered, spaces)]
    if kind.name == "identifier" and all(token.kind == "print" for token in ordered):
        readers = [_with_a_narrow_space(frames) for frames in readers]
    if kind.name == "large_number" and not _may_lose_a_commas_tail(ordered, sheet):
        kind = replace(kind, likelihood_as_entered=None)
    elif kind.name == "large_number":
        kind = _GROUPED_ANY_WAY
    found, is_written = [], all(token.kind == "writing" for token in ordered)
    if kind.name == "date" and re.search("[A-Za-z]{3}", plain_text(readers[-1])):
        found = ranked(readers, _DATE_IN_WORDS, False, is_written)
    # Many typefaces draw O and 0 alike, and only an account number's form tells them apart.
    found = found or ranked(readers, kind, is_entered or kind.name == "account", is_written)
    if kind.numeric and "." in kind.alphabet and found and found[0].value.isdigit():
        found = _with_a_lost_point(found, ordered, spaces, kind)
    elif kind.numeric and len(readers) > 1 and all(plain_text(each).startswith(".") for each in readers):
        found = _with_its_leading_point(found)
    if kind.name == "email" and is_written:
        found = _with_a_last_digit(found)
    if is_comb:
        found = [each.model_copy(update={"value": each.value.replace(" ", "")}) for each in found]
    text = plain_text(readers[0])
    if kind.name not in ("identifier", "account"):
        found = in_own_case(found, plain_text(readers[-1]), text)
    shapes = as_text(token.shapes for token in ordered) if kind.name not in _NOT_SPELT_AS_WRITTEN else ""
    return Reading(text=text, candidates=found, box=box, shapes=shapes)


def _with_a_narrow_space(frames: Frames) -> Frames:
    """A printed 1 has room beside it anyway, so a reader is slow to see a space between a word and its number."""
    text, at = likeliest_path(frames)
    for word in reversed(list(re.finditer(r"[A-Z]{2}(?=\d)", text))):
        between = frames[at[word.end() - 1] : at[word.end()]]
        if (between @ SPACE[0]).max() > _A_HINT_OF_A_SPACE:
            frames = np.insert(frames, at[word.end()], SPACE, 0)
    return frames


def _may_lose_a_commas_tail(tokens: Sequence[Token], sheet: Sheet) -> bool:
    """A hand makes a comma just like a point, and so does type that stands on a rule."""
    foot = box_of(tokens).grown(0, 0.2 * sheet.text_height)
    is_underlined = any(rule.width > rule.height and rule.y > foot.y and rule.touches(foot) for rule in sheet.rules)
    return is_underlined or any(token.kind == "writing" for token in tokens)


def _is_spaced(before: Token, after: Token, sheet: Sheet) -> bool:
    if before.run == after.run and before.kind == "writing":
        return False  # the readers saw the gap, and say themselves if it is a space
    if after.box.left < before.box.left:  # the next line
        return not re.search(r"\w[-/]$", before.text)
    return after.box.left - before.box.right > 0.12 * sheet.text_height or (
        not after.exact and not before.text.endswith(":")
    )


def _frames(tokens: list[Token], spaces: list[bool], pointed: Token | None = None) -> list[Frames]:
    def own(token: Token, reader: int) -> Frames:
        if token.exact:
            steps = [step for each in token.text for step in (CHARACTERS.find(each) + 1, 0)]
            return np.eye(len(CHARACTERS) + 1, dtype=np.float32)[steps]
        frames, xs = unpacked(token.traces[min(reader, len(token.traces) - 1)])
        if token is pointed and token.point:
            at = int(np.searchsorted(xs, token.point[0]))
            return np.concatenate([frames[:at], _POINT, frames[at:]])
        return frames

    def joint(before: Token, after: Token, space: bool) -> Frames:
        return SPACE if space else NOTHING[: 0 if before.run == after.run and before.kind == "writing" else 1]

    joints = [NOTHING, *(joint(*pair, space) for pair, space in zip(pairwise(tokens), spaces, strict=True))]
    return [
        np.concatenate(
            [frames for before, token in zip(joints, tokens, strict=True) for frames in (before, own(token, reader))]
        )
        for reader in range(max(len(token.traces) for token in tokens))
    ]


def _among_capitals(frames: Frames) -> Frames:
    """Where all its other letters are capitals, a bare stroke is no small L."""
    if not frames[:, _SMALL_L].any() or not plain_text(frames).replace("l", "").isupper():
        return frames
    frames = frames.copy()
    frames[:, _STROKES] += 0.48 * frames[:, [_SMALL_L]]
    frames[:, _SMALL_L] *= 0.04
    return frames


def _with_a_last_digit(found: list[Candidate]) -> list[Candidate]:
    """A mailbox often ends in a number, and a hand makes 1 like I or l, and 0 like O."""
    mixed: dict[str, float] = defaultdict(float)
    for each in found:
        twin = re.sub("[ILO](?=\\d*@)", lambda letter: "0" if letter[0] == "O" else "1", each.value)
        mixed[each.value] += (1 - _A_LAST_DIGIT) * each.probability
        mixed[twin] += _A_LAST_DIGIT * each.probability
    return _likeliest_of(mixed)


def _likeliest_of(mixed: dict[str, float]) -> list[Candidate]:
    best = sorted(mixed.items(), key=lambda pair: -pair[1])[:_MOST_CANDIDATES]
    return [Candidate(value=value, probability=probability) for value, probability in best]


def _with_its_leading_point(found: list[Candidate]) -> list[Candidate]:
    """Readers are shy of a point with no zero before it, so one that both saw is surer than either says."""
    kept = [each.probability * (_UNPOINTED if each.value.isdigit() else 1) for each in found]
    scale = sum(each.probability for each in found) / max(sum(kept), 1e-9)
    return [Candidate(value=each.value, probability=own * scale) for each, own in zip(found, kept, strict=True)]


def _with_a_lost_point(found: list[Candidate], tokens: list[Token], spaces: list[bool], kind: Kind) -> list[Candidate]:
    """A number that was read as whole may have had a point. It is read with one too, and both are kept."""
    if len(tokens) == 2 and tokens[0].run == tokens[1].run and tokens[0].kind == "writing" and not any(spaces):
        tokens = [replace(tokens[0], point=(np.inf, _POINT_IN_A_GAP)), tokens[1]]
    token = max(tokens, key=lambda token: token.point[1] if token.point else 0)
    if not token.point:
        return found
    mixed: dict[str, float] = defaultdict(float)
    for own, share in (
        (found, 1 - token.point[1]),
        (ranked(_frames(tokens, spaces, token), kind, True, True), token.point[1]),
    ):
        for each in own:
            mixed[each.value] += share * each.probability
    return _likeliest_of(mixed)
