"""Reads what a person has drawn a box round, with no help from the separator."""

import cv2
import numpy as np

from eiq.extract.geometry import Box, Pixels
from eiq.extract.readings import Candidate
from eiq.extract.recognition.decoding import in_own_case, ranked
from eiq.extract.recognition.lines import surroundings
from eiq.extract.recognition.recognisers import Recognisers
from eiq.extract.recognition.traces import plain_text, unpacked
from eiq.layouts.kinds import Kind

_AROUND = 40
"""Pixels beyond the box, in which a rule or a neighbour shows itself for what it is."""
_INKED, _SPECK = 60, 6
_LONGER_THAN_A_STROKE = 70


def read_box(ink: Pixels, box: Box, kind: Kind, recognisers: Recognisers) -> list[Candidate]:
    """`ink` is the page, from 0 for paper to 255. Gives nothing if the box holds no value of this kind."""
    margin = _AROUND + round(box.height)
    near = np.pad(ink, margin)[box.shifted(margin, margin).grown(margin, margin).slices]
    own = _own_ink(near, Box(margin, margin, margin + box.width, margin + box.height))
    left, top, width, height = cv2.boundingRect((own > _INKED).view(np.uint8))
    if min(width, height) < 2 or height < _SPECK:
        return []
    tight = Box(left, top, left + width, top + height)
    shown = surroundings(tight).slices
    by_hand, _ = recognisers.hand.read(own[shown], near[shown], 0)
    readers = [unpacked(trace)[0] for trace in (by_hand, recognisers.second.read(own[shown], near[shown], 0))]
    found = ranked(readers, kind, entered=True, by_hand=True)
    return in_own_case(found, *map(plain_text, reversed(readers))) if kind.name == "text" else found


def _own_ink(near: Pixels, box: Box) -> Pixels:
    """Without rules, specks, and the pieces that only reach into the box."""
    inked = (near > _INKED).view(np.uint8)
    for shape in ((1, _LONGER_THAN_A_STROKE), (_LONGER_THAN_A_STROKE, 1)):
        inked = inked & ~cv2.morphologyEx(inked, cv2.MORPH_OPEN, np.ones(shape, np.uint8))
    count, labels, stats, _ = cv2.connectedComponentsWithStats(inked)
    inside, area = np.bincount(labels[box.slices].ravel(), minlength=count), stats[:, cv2.CC_STAT_AREA]
    is_own = (inside > 0.5 * area) & (area >= _SPECK)
    is_own[0] = False
    return np.asarray(near * cv2.dilate(is_own[labels].view(np.uint8), np.ones((3, 3), np.uint8)))
