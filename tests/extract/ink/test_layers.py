import numpy as np

from eiq.extract.ink.sorting.layers import COARSE_LAYERS, FINE_LAYERS, LAYERS, VERDICTS, as_bits


def test_each_verdict_on_a_square_goes_to_its_own_layer_and_pixels():
    verdicts = np.random.default_rng(1).random((3, 5, VERDICTS)) < 0.5
    bits = as_bits(verdicts)
    assert bits.shape == (6, 10) and bits.max() < 2 ** len(LAYERS)
    for y, x in np.ndindex(bits.shape):
        own = verdicts[y // 2, x // 2]
        fine, coarse = own[: 4 * len(FINE_LAYERS)], own[4 * len(FINE_LAYERS) :][: len(COARSE_LAYERS)]
        assert [bits[y, x] >> bit & 1 for bit in range(len(LAYERS))] == [*fine[2 * (y % 2) + x % 2 :: 4], *coarse]
