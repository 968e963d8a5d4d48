import cv2
import numpy as np
import pytest

from eiq.extract.fields.meaning import spelling
from eiq.extract.geometry import Box
from eiq.extract.ink.blobs import cut
from eiq.extract.ink.words.lost_points import lost_point
from eiq.extract.recognition.lines import surroundings
from eiq.extract.recognition.recognisers import shipped_recognisers
from eiq.extract.sheet import Sheet, Token
from eiq.layouts.kinds import KINDS


def read(gap, dot_at=None, kind="number"):
    """The digits stand on a rule, and only they are known to be writing."""
    writing = np.zeros((120, 260), np.uint8)
    for text, left in (("26", 40), ("58", 40 + cv2.getTextSize("26", cv2.FONT_HERSHEY_SIMPLEX, 1.4, 2)[0][0] + gap)):
        cv2.putText(writing, text, (left, 70), cv2.FONT_HERSHEY_SIMPLEX, 1.4, 200, 2, cv2.LINE_AA)
    x, y, width, height = cv2.boundingRect(writing)
    box, page = Box(x, y, x + width, y + height), writing.copy()
    page[69:71] = 200
    if dot_at:
        cv2.circle(page, (x + width // 2, dot_at), 3, 200, -1)
    crop, readers = np.pad(writing[box.slices], 1), shipped_recognisers()
    shown = surroundings(box)
    traces = readers.hand.read(cut(writing, shown), cut(page, shown), shown.left)[0], readers.second.trace(crop, x - 1)
    token = Token("writing", "2658", box, 0, traces=traces, point=lost_point(box, writing[box.slices] > 0, page))
    return spelling.read([token], KINDS[kind], Sheet(260, 120, 17), is_entered=True).candidates[0]


@pytest.mark.parametrize("dot_at", [70, 77])
def test_a_point_on_the_rule_or_below_it_is_read(dot_at):
    best = read(12, dot_at)
    assert (best.value, best.probability > 0.8) == ("26.58", True)


def test_a_whole_number_on_a_rule_stays_whole():
    best = read(0)
    assert (best.value, best.probability > 0.95) == ("2658", True)


def test_a_count_gets_no_point():
    assert read(12, 70, "count").value == "2658"
