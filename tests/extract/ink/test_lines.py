"""The form's own lines, and the slope of its print."""

import cv2
import numpy as np
import pytest

from eiq.extract.geometry import Box
from eiq.extract.ink.preparing.darkness import with_bars_turned
from eiq.extract.ink.preparing.upright import rotation_of, turned
from eiq.extract.ink.sorting.layers import LAYERS
from eiq.extract.ink.sorting.ruling import lone_uprights
from eiq.extract.ink.sorting.separation import Layers
from eiq.extract.ink.sorting.verdicts import give_back_ones, settle_line_or_pen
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


def test_writing_that_stands_close_under_a_dark_bar_keeps_its_top():
    image = np.full((400, 1200), 250, np.uint8)
    image[100:150, 50:1150] = 20
    cv2.putText(image, "777333", (400, 184), cv2.FONT_HERSHEY_SIMPLEX, 1.3, 30, 2)
    evened, bars = with_bars_turned(image)
    assert (len(bars), evened[125, 200]) == (1, 250)
    assert np.array_equal(evened[154:], image[154:])


BLANK = Box(100, 200, 400, 202)


@pytest.mark.parametrize(
    ("upright", "others", "is_alone"),
    [
        (Box(115, 168, 118, 198), [], True),
        (Box(100, 168, 103, 202), [], False),
        (Box(115, 168, 118, 198), [Box(90, 166, 400, 169)], False),
        (Box(115, 168, 118, 198), [Box(115, 100, 118, 130)], False),
        (Box(150, 170, 152, 200), [Box(190, 170, 192, 200), Box(230, 170, 232, 200)], False),
    ],
    ids=["a 1", "an open box", "a wall", "a dashed wall", "a comb"],
)
def test_a_short_upright_line_may_be_a_1_only_if_it_is_part_of_nothing(upright, others, is_alone):
    assert (upright in lone_uprights([BLANK, upright, *others], np.zeros((300, 500), np.uint8))) == is_alone


def test_a_lone_upright_before_a_written_figure_is_written():
    ink, bits = np.zeros((300, 400), np.uint8), np.zeros((300, 400), np.uint16)
    uprights = Box(115, 168, 118, 198), Box(300, 168, 303, 198)
    for box, layer in ((uprights[0], "rule"), (uprights[1], "rule"), (Box(126, 168, 140, 198), "writing")):
        ink[box.slices], bits[box.slices] = 200, 1 << LAYERS.index(layer)
    give_back_ones(list(uprights), layers := Layers(ink, bits))
    assert [layers["writing"][box.slices].all() for box in uprights] == [True, False]


def test_a_1_between_the_ends_of_two_blanks_is_no_side_of_a_box():
    ink, bits = np.zeros((300, 400), np.uint8), np.zeros((300, 400), np.uint16)
    ink[130:132, 100:300] = ink[172:174, 100:300] = 200
    bits[ink > 0] = 1 << LAYERS.index("rule")
    ink[142:170, 100:102], bits[142:170, 100:102] = 200, 1 << LAYERS.index("writing")
    settle_line_or_pen(layers := Layers(ink, bits))
    assert layers["writing"].any()


def test_a_shadow_that_fades_out_is_no_bar():
    image = np.tile(np.linspace(250, 100, 1200).astype(np.uint8), (900, 1))
    assert with_bars_turned(image)[1] == []
