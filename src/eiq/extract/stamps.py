"""Words that say how to take a whole page, such as UPDATE or CONFIDENTIAL, and finding those that look like print."""

import re
from collections.abc import Iterator

from rapidfuzz import fuzz

from eiq.extract.geometry import Box, around
from eiq.extract.print_lines import into_lines
from eiq.extract.sheet import Sheet, Word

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


def goes_with(name: str, text: str) -> bool:
    """Whether a line next to a stamp's word is part of it. A bare number is more likely the filer's."""
    letters = re.sub(r"[^A-Z]", "", text.upper())
    if name == RECEIVED:
        return len(letters) > 1 or bool(_DATE.search(text.upper()))
    return name == ADDITIONAL and len(letters) > 3 and fuzz.partial_ratio(letters, _SENTENCE) >= _ALIKE


def take_printed_stamps(sheet: Sheet) -> list[str]:
    """Those that were typed, or stamped level and as small as the print. They are taken off the sheet."""
    typed = into_lines((mark.word for mark in sheet.marks if mark.word), sheet.text_height)
    phrases = [each for line in (*sheet.lines, *typed) for each in _phrases(line.words, sheet.text_height)]
    found = []
    for phrase in phrases:
        box, text = _box(phrase), _text(phrase)
        name = stamp_in(text) if 5 < len(text) < 70 and likeness(text)[0] > 88 else ""
        at_an_end = not HEAD_OF_THE_PAGE < box.y / sheet.ink.shape[0] < 0.85
        if not name or (name == UPDATE and box.y > HEAD_OF_THE_PAGE * sheet.ink.shape[0]):
            continue
        if name == CONFIDENTIAL and is_in_the_sentence(box, sheet):
            continue
        found.append(name)
        # Among the entries, CONFIDENTIAL may also stand in place of one.
        if name != CONFIDENTIAL or at_an_end or box.height > 1.3 * sheet.text_height or text.isupper():
            _take(_with_its_lines(name, phrase, phrases), sheet)
    return found


def _phrases(words: list[Word], height: float) -> Iterator[list[Word]]:
    start = 0
    for index in range(1, len(words) + 1):
        if index == len(words) or words[index].box.left - words[index - 1].box.right > 1.3 * max(
            height, words[index].box.height
        ):
            yield words[start:index]
            start = index


def _box(phrase: list[Word]) -> Box:
    return around(word.box for word in phrase)


def _text(phrase: list[Word]) -> str:
    return " ".join(word.text for word in phrase)


def is_in_the_sentence(box: Box, sheet: Sheet) -> bool:
    """Every throughput form says to mark the form CONFIDENTIAL, and that last word may have a line to itself."""
    height = sheet.text_height
    for line in sheet.lines if box.height < 1.9 * height else ():
        drop = (box.y - line.box.y) / height
        for phrase in _phrases(line.words, height) if -0.8 < drop < 3 else ():
            text = _text(phrase).lower()
            if drop > 0.8 and fuzz.ratio(text[-13:], "mark the form") > 75:
                return True
            says_it = len(text) > 20 and max(fuzz.partial_ratio(cue, text) for cue in _CUES) > 80
            if drop <= 0.8 and says_it and _box(phrase).x_overlap(box) > -2 * height:
                return True
    return False


def _with_its_lines(name: str, phrase: list[Word], phrases: list[list[Word]]) -> list[Word]:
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
                and goes_with(name, _text(other))
            ):
                words, last = words + other, own
    return words


def _take(words: list[Word], sheet: Sheet) -> None:
    sheet.lines = into_lines(
        (word for line in sheet.lines for word in line.words if word not in words), sheet.text_height
    )
    sheet.marks = [mark for mark in sheet.marks if mark.word not in words]
    for word in words:
        if word.frames is not None:
            sheet.ink[word.box.grown(1, 1).slices] = 0
