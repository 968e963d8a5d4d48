"""Finds a layout's fixed wording among a page's words, allowing for misread letters."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from eiq.extract.geometry import Box, around
from eiq.extract.sheet import Line, Sheet, Word

_LOOK_ALIKES = str.maketrans("01LQ58G", "OIIOSBC")
_SHORT = 7
_WIDEST_SPACE = 2.5


@dataclass(frozen=True, eq=False)
class Hit:
    """One place where a wording may stand."""

    wording: str
    line: Line
    words: tuple[Word, ...]
    score: float
    alone: bool
    """No other print is close to it on its line."""

    @cached_property
    def box(self) -> Box:
        return around(word.box for word in self.words)


Hits = dict[Line, list[Hit]]


@lru_cache(maxsize=8192)
def shape(text: str) -> str:
    """What is left of a text when case, spacing, punctuation and look-alikes are set aside."""
    return "".join(filter(str.isalnum, re.sub(r"(?<=\w)/(?=\w)", "I", text.upper()))).translate(_LOOK_ALIKES)


def misreadings_allowed(length: int) -> int:
    return 0 if length <= 3 else 1 if length <= _SHORT else length // 5


def part_fused_labels(sheet: Sheet, wordings: Iterable[str]) -> None:
    """A strike that starts at a label's colon hides the colon, and joins the label to its value."""
    endings = {wording.split()[-1][:-1] for wording in wordings if wording.endswith(":")}
    for line in sheet.lines:
        for index, word in reversed(list(enumerate(line.words))):
            fits = [ending for ending in endings if len(ending) > 1 and word.text.startswith(ending)]
            if (
                not fits
                or (word.text[:-1] in endings and word.text[-1] == ":")
                or not sheet.strikes[word.box.grown(4, 0).slices].any()
            ):
                continue
            ending = max(fits, key=len)
            if ending.isupper() and not re.match(r"\W|.?\d+\.\d", word.text[len(ending) :] or ":"):
                continue  # COMPRESSOR does not begin with the label CO
            end = len(ending) + (not word.text[len(ending) : len(ending) + 1].isdigit())
            end = min(end, len(word.text))
            label = replace(word.part(0, end), text=f"{ending}:")
            line.words[index : index + 1] = [label, word.part(end, len(word.text))][: 1 + (end < len(word.text))]


def find(wordings: Sequence[str], lines: Iterable[Line], text_height: float) -> Hits:
    wanted = [shape(wording) for wording in wordings]
    longest = max(map(len, wanted)) * 1.2
    spans = [span for line in lines for span in _spans(line, longest, text_height)]
    hits: Hits = defaultdict(list)
    if not spans:
        return hits
    allowed = np.array([misreadings_allowed(len(text)) for text in wanted])
    edits = process.cdist([span[3] for span in spans], wanted, scorer=Levenshtein.distance, score_cutoff=allowed.max())
    for row, column in np.argwhere(edits <= allowed):
        line, start, end, _ = spans[row]
        if hit := _hit(wordings[column], line, start, end, int(edits[row, column]), text_height):
            hits[line].append(hit)
    return hits


def choose(hits: Iterable[Hit], wanted: Sequence[Sequence[str]], taken: Iterable[Word] = ()) -> list[Hit | None]:
    """The best hit for each wanted label, with no word used twice. On a tie the earlier label wins."""
    wanted_by = defaultdict(list)
    for index, wordings in enumerate(wanted):
        for wording in wordings:
            wanted_by[wording].append(index)
    offers = [(hit, index) for hit in hits for index in wanted_by.get(hit.wording, ())]
    chosen: list[Hit | None] = [None] * len(wanted)
    used = set(taken)
    for hit, index in sorted(offers, key=lambda offer: (-offer[0].score, offer[1])):
        if chosen[index] is None and used.isdisjoint(hit.words):
            chosen[index] = hit
            used.update(hit.words)
    return chosen


def _spans(line: Line, longest: float, text_height: float) -> Iterable[tuple[Line, int, int, str]]:
    words = line.words
    for start in range(len(words)):
        text = ""
        for end in range(start, len(words)):
            if end > start and words[end].box.left - words[end - 1].box.right > _WIDEST_SPACE * text_height:
                break
            text += shape(words[end].text)
            if len(text) > longest:
                break
            if text:
                yield line, start, end + 1, text


def _hit(wording: str, line: Line, start: int, end: int, edits: int, text_height: float) -> Hit | None:
    words = line.words
    seen = "".join(word.text for word in words[start:end])
    spelled = wording.replace(" ", "")
    first = start == 0 or words[start].box.left - words[start - 1].box.right > 1.1 * text_height
    last = end == len(words) or words[end].box.left - words[end - 1].box.right > 1.3 * text_height
    colon = seen.endswith(":")
    slips = Levenshtein.distance(seen.rstrip(":.;,"), spelled.rstrip(":"))
    length = len(shape(wording))
    # A short word proves little: it might be part of a value or of a sentence.
    if length <= _SHORT and not colon and (slips > (1 if first or "/" in wording else 0) or (edits and length < 5)):
        return None
    if length <= _SHORT and not colon and wording.endswith(":") and not (first or seen[-1] in ".;,"):
        return None
    # Stray punctuation beside a label is the start of a value, unless the label has it too.
    for edge, own in ((words[start].text, spelled[0]), (words[end - 1].text, spelled[-1])):
        if not shape(edge) and own.isalnum() and edge not in (":", "*"):
            return None
    score = length - 2.5 * edits - 0.1 * min(slips, 8) + 2 * colon + 0.3 * first
    return Hit(wording, line, tuple(words[start:end]), score, first and last)
