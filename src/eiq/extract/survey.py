"""Turns a file's page into a sheet: upright, with its print read and its pen marks gathered."""

import cv2
import numpy as np

from eiq.extract.files.source_page import DigitalPage, DigitalWord, Edits, SourcePage
from eiq.extract.geometry import Box
from eiq.extract.ink.darkness import LAYERS, Pixels, colourfulness, darkness, without_holes
from eiq.extract.ink.show_through import without_show_through
from eiq.extract.ink.upright import moved, rotation_of, turned
from eiq.extract.pen import is_speck, written_marks
from eiq.extract.print_lines import USUAL_TEXT_HEIGHT, into_lines, read_print, split_words
from eiq.extract.recognition.recognisers import Recognisers
from eiq.extract.rules import is_part_of_a_wall, straight_rules
from eiq.extract.separation import INKED, blobs, rings_in, separate
from eiq.extract.sheet import Mark, Sheet, Word
from eiq.extract.tidying import tidy

_TOUCHING = np.ones((3, 3), np.uint8)
_CLEARLY_INK = 110


def survey(page: SourcePage, recognisers: Recognisers, quarter_turns: int | None = None) -> Sheet:
    """`quarter_turns` says which way is up, where a person has had to."""
    sheet = _digital(page, page.digital, recognisers) if page.digital else _scanned(page, recognisers, quarter_turns)
    if page.edits:
        _add_edits(sheet, page.edits, page.image.shape)
    return sheet


def _scanned(page: SourcePage, recognisers: Recognisers, quarter_turns: int | None) -> Sheet:
    ink = without_show_through(without_holes(darkness(page.bare)), recognisers.print)
    rotation = rotation_of(ink, recognisers.print)
    if quarter_turns is not None:
        rotation += 90 * (quarter_turns - round(rotation / 90))
    ink = turned(ink, rotation)
    colour = turned(colourfulness(page.bare), rotation, sharp=False) if page.bare.ndim == 3 else None
    layers = separate(ink, colour, recognisers.separator)
    tidy(layers, ink, colour)
    others = layers["rule"] | layers["writing"] | layers["strike"] | layers["ring"]
    erased = cv2.dilate(others, _TOUCHING) & (1 - cv2.dilate(layers["print"], _TOUCHING))
    print_ink = ink * (1 - erased)
    words, text_height = read_print(layers["print"], print_ink, recognisers.print)
    rules = straight_rules(layers["rule"])
    # What was taken for print but is part of no word may be a digit of handwriting.
    explained = np.zeros_like(others)
    for word in words:
        explained[word.box.grown(3, 4).slices] = 1
    explained = cv2.dilate(others | (layers["print"] & explained), np.ones((5, 5), np.uint8))
    sheet = Sheet(
        lines=into_lines((word for word in words if not is_part_of_a_wall(word.box.grown(-2, 0), rules)), text_height),
        text_height=text_height,
        rules=rules,
        ink=ink,
        print_ink=print_ink,
        loose_ink=(ink > _CLEARLY_INK) & (explained == 0),
        strikes=layers["strike"],
        rotation=rotation,
        colour=colour,
    )
    _add_pen(sheet, layers)
    sheet.marks = [mark for mark in sheet.marks if not is_part_of_a_wall(mark.box, rules)]
    return sheet


def _digital(page: SourcePage, digital: DigitalPage, recognisers: Recognisers) -> Sheet:
    words = [part for word in digital.words for part in split_words(_exact(word))]
    text_height = float(np.median([word.box.height for word in words])) if words else USUAL_TEXT_HEIGHT
    nothing = np.zeros(page.image.shape[:2], np.uint8)
    sheet = Sheet(into_lines(words, text_height), text_height, digital.rules, nothing, nothing, nothing, nothing.copy())
    if page.edits and page.edits.drawn is not None:
        # What was drawn is known exactly. The separator only says whether it is writing, a strike or a ring.
        drawn = page.edits.drawn.astype(np.uint8)
        sheet.ink = np.maximum(darkness(page.bare), drawn * np.uint8(200))
        found = separate(sheet.ink, drawn * np.uint8(150), recognisers.separator)
        layers = {name: nothing.copy() for name in LAYERS}
        for box, mask in blobs(drawn):
            votes = {name: np.count_nonzero(found[name][box.slices][mask]) for name in ("writing", "strike", "ring")}
            layers[max(votes, key=lambda name: votes[name])][box.slices] |= mask
        sheet.strikes = layers["strike"]
        _add_pen(sheet, layers)
    return sheet


def _add_pen(sheet: Sheet, layers: dict[str, Pixels]) -> None:
    writing = layers["writing"].copy()
    height, width = writing.shape
    inside = Box(0, 0, width, height).grown(-0.06 * width, -0.06 * height)
    # Ink that is too large for a speck and fits no layer is somebody's mark, and must not be lost.
    for box, mask in blobs(sheet.loose_ink.astype(np.uint8)):
        edge_of_paper = not inside.holds(box.x, box.y) and (mask.mean() > 0.6 or max(box.width, box.height) > 200)
        beside_writing = box.height > 12 and writing[box.grown(14, 0).slices].any()
        if (beside_writing or np.count_nonzero(mask) > 70) and not edge_of_paper:
            writing[box.slices] |= mask & (sheet.ink[box.slices] > INKED)
    sheet.marks, sheet.hand_height = written_marks(writing)
    marks = (Mark(box, "ring", mask & (layers["ring"][box.slices] > 0)) for box, mask in rings_in(layers))
    sheet.marks += [mark for mark in marks if not is_speck(mark)]


def _add_edits(sheet: Sheet, edits: Edits, shape: tuple[int, ...]) -> None:
    def upright(word: DigitalWord) -> Word:
        if not sheet.rotation:
            return _exact(word)
        return _exact(DigitalWord.spread(word.text, moved(word.box, shape, sheet.rotation)))

    for box in edits.strikes:
        strike = moved(box, shape, sheet.rotation)
        sheet.strikes[strike._replace(top=strike.y - 1, bottom=strike.y + 2).slices] = 1
    for line in map(upright, edits.typed):
        sheet.marks += [Mark(word.box, "typed", word=word) for word in split_words(line, at_colons=False)]
    sheet.notes = [upright(note) for note in edits.notes]


def _exact(word: DigitalWord) -> Word:
    return Word("".join(character if character.isprintable() else " " for character in word.text), word.box, word.edges)
