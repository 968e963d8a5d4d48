"""The form's own lines, and the slope of its print."""

import cv2
import numpy as np
import pytest

from eiq.extract.ink.preparing.upright import rotation_of, turned
from eiq.extract.ink.sorting.layers import LAYERS
from eiq.extract.ink.sorting.separation import Layers
from eiq.extract.ink.sorting.verdicts import settle_line_or_pen
from eiq.extract.recognition.recognisers import shipped_recognisers


@pytest.mark.parametrize("skew", [0, 0.8, -1.5])
def test_columns_that_each_have_their_own_baseline_do_not_tilt_the_page(skew):
    ink = np.zeros((2200, 1700), np.uint8)
    for y in range(300, 2000, 90):
        for x, lift in ((150, 0), (420, 0), (900, 20), (1170, 20), (1440, 28)):
            cv2.putText(ink, f"{x * y % 9973}.{y}", (x, y - lift), cv2.FONT_HERSHEY_SIMPLEX, 0.9, 255, 2)
    assert rotation_of(turned(ink, skew), shipped_recognisers().print) == pytest.approx(-skew, abs=0.15)


@pytest.mark.parametrize(("x", "is_a_side"), [(100, True), (130, False)])
def test_a_piece_of_a_boxs_side_is_no_1_but_a_1_in_the_box_is(x, is_a_side):
    ink, bits = np.zeros((300, 400), np.uint8), np.zeros((300, 400), np.uint16)
    cv2.rectangle(ink, (100, 130), (300, 172), 200, 1)
    bits[ink > 0] = 1 << LAYERS.index("rule")
    ink[138:164, x : x + 2], bits[138:164, x : x + 2] = 200, 1 << LAYERS.index("writing")
    settle_line_or_pen(layers := Layers(ink, bits))
    assert layers["writing"].any() != is_a_side
