"""Words that say how to take a whole page, such as UPDATE or CONFIDENTIAL, and finding those that look like print."""

import re
from collections import defaultdict

from rapidfuzz import fuzz

from eiq.extract.geometry import Box, around
from eiq.extract.recognition.traces import text_of
from eiq.extract.sheet import Token

RECEIVED, CONFIDENTIAL, UPDATE, ADDITIONAL = "RECEIVED", "CONFIDENTIAL", "UPDATE", "ADDITIONAL CONTAMINANTS"
HEAD_OF_THE_PAGE = 0.25

_SENTENCE = "ADDITIONALCONTAMINANTSBEINGADDEDTOANEXISTINGPATH"
_SPELLINGS = {
    RECEIVED: ("RECEIVED", "RECEIVEDBY", "DATERECEIVED", "TCEQRECEIVED", "RECEIVEDTCEQ"),
    CONFIDENTIAL: (
        "CONFIDENTIAL",
        "CONFIDENTIALINFORMATION",
        "CONFIDENTIALDATA",
        "COMPANYCONFIDENTIAL",
        "CONFIDENTIALBUSINESSINFORMATION",
    ),
    UPDATE: ("UPDATE", "UPDATED", "UPDATEFACILITY", "FACILITYUPDATE", "UPDATEONLY"),
    ADDITIONAL: tuple(_SENTENCE[:end] for end in (22, 27, 32, 36, 44, 48)),
}
_CUES = ("mark the form", "may use this form")
_ALIKE_IN_PRINT = 88
_LEAST_OF_A_STAMP = 7
"""Letters."""
_ALIKE, _ALIKE_IF_SHORT = 80, 83  # DATE is 80 like UPDATE
_DATE = re.compile(r"(JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)[A-Z]*\W*\d[\d\W]*(AM|PM)?|\d+[/-]\d+[/-]\d+")
_LOOK_ALIKES = str.maketrans("015", "OIS")


def likeness(text: str) -> tuple[float, str]:
    """The stamp that the whole text is most like, and how like it is, out of 100."""
    letters = re.sub(r"[^A-Z]", "", _DATE.sub("", text.upper()).translate(_LOOK_ALIKES))
    if re.match(r"NO[NT]", letters):
        return 0, ""
    return max((fuzz.ratio(letters, each), name) for name, own in _SPELLINGS.items() for each in own)


def stamp_in(text: str) -> str:
    score, name = likeness(text)
    return name if score >= (_ALIKE_IF_SHORT if name == UPDATE else _ALIKE) else ""


def stamp_in_part(text: str) -> str:
    """Of ink that is known for a stamp. Where it crosses print, its ends may be lost."""
    letters = re.sub(r"[^A-Z]", "", text.upper())
    name = likeness(text)[1] if len(letters) >= _LEAST_OF_A_STAMP else ""
    return stamp_in(text) or (name if name and fuzz.partial_ratio(letters, name) >= _ALIKE_IN_PRINT else "")


def goes_with(name: str, text: str) -> bool:
    """Whether a line next to a stamp's word is part of it. A bare number is more likely the filer's."""
    letters = re.sub(r"[^A-Z]", "", text.upper())
    if name == RECEIVED:
        return len(letters) > 1 or bool(_DATE.search(text.upper()))
    return name == ADDITIONAL and len(letters) > 3 and fuzz.partial_ratio(letters, _SENTENCE) >= _ALIKE


def take_stamp_words(tokens: list[Token], text_height: float, page_height: float) -> tuple[list[str], list[Token]]:
    """Stamps that were written, typed or pressed level, and the tokens that are no part of them."""
    runs = defaultdict(list)
    for token in tokens:
        runs[token.run].append(token)
    phrases, found, taken = list(runs.values()), [], set[Token]()
    for phrase in _with_pairs(phrases):
        box, texts = _box(phrase), _texts(phrase)
        text = max(texts, key=likeness) if 5 < len(texts[0]) < 70 else ""
        name = stamp_in(text) if text and (phrase[0].kind == "writing" or likeness(text)[0] > _ALIKE_IN_PRINT) else ""
        if not name or (name == UPDATE and box.y > HEAD_OF_THE_PAGE * page_height):
            continue
        if name == CONFIDENTIAL and _ends_the_sentence(box, phrases, text_height):
            continue
        found.append(name)
        # Among the entries, CONFIDENTIAL may also stand in place of one.
        at_an_end = not HEAD_OF_THE_PAGE < box.y / page_height < 0.85
        if name != CONFIDENTIAL or at_an_end or box.height > 1.3 * text_height or text.isupper():
            taken.update(_with_its_lines(name, phrase, phrases))
    return found, [token for token in tokens if token not in taken]


def _with_pairs(phrases: list[list[Token]]) -> list[list[Token]]:
    """Two written words may have been read apart."""
    words = [
        (each, _box(each))
        for each in phrases
        if each[0].kind == "writing" and sum(map(str.isalpha, _texts(each)[0])) > 5
    ]
    return phrases + [
        first + second
        for first, before in words
        for second, after in words
        if -after.height < after.left - before.right < 3 * after.height
        and before.y_overlap(after) > 0
        and first is not second
    ]


def _box(phrase: list[Token]) -> Box:
    return around(word.box for word in phrase)


def _texts(phrase: list[Token]) -> list[str]:
    first = " ".join(word.text for word in phrase)
    is_wordy = phrase[0].kind == "writing" and len(first) > 5
    return [first, " ".join(text_of(word.traces[-1]) for word in phrase)] if is_wordy else [first]


def _ends_the_sentence(box: Box, phrases: list[list[Token]], height: float) -> bool:
    """Every throughput form says to mark the form CONFIDENTIAL, and that last word may have a run to itself."""
    for phrase in phrases:
        own, text = _box(phrase), _texts(phrase)[0].lower()
        drop = (box.y - own.y) / height
        if 0.8 < drop < 2.6 and fuzz.ratio(text[-13:], _CUES[0]) > 75:
            return True
        says_it = len(text) > 20 and max(fuzz.partial_ratio(cue, text) for cue in _CUES) > 80
        if abs(drop) <= 0.8 and says_it and own.x_overlap(box) > -2 * height:
            return True
    return False


def _with_its_lines(name: str, phrase: list[Token], phrases: list[list[Token]]) -> list[Token]:
    words, box = list(phrase), _box(phrase)
    for direction in (1, -1):
        last = box
        for other in sorted(phrases, key=lambda other: direction * _box(other).y):
            own = _box(other)
            next_to_it = direction * (own.y - last.y) > 0.5 * own.height and own.y_overlap(last) > -1.6 * box.height
            lined_up = min(abs(own.x - box.x), abs(own.left - box.left)) < 0.8 * box.height
            is_a_label = any(word.text.endswith(":") for word in other[:-1])
            if (
                next_to_it
                and lined_up
                and own.width < 3 * box.width
                and not is_a_label
                and goes_with(name, _texts(other)[0])
            ):
                words, last = words + other, own
    return words
