import numpy as np
import pytest
from PIL import Image

from eiq.errors import InputError
from eiq.extract.files import halving
from eiq.extract.files.opening import open_scan

WAYS = [
    ("page.png", "RGB", {}),
    ("page.png", "RGBA", {}),
    ("page.tif", "RGB", {"compression": "tiff_lzw"}),
    ("page.tif", "RGB", {"compression": "tiff_adobe_deflate", "tiffinfo": {317: 2, 278: 7}}),
    ("page.tif", "RGB", {"compression": "jpeg"}),
    ("page.tif", "RGB", {"tiffinfo": {278: 50}}),
]


@pytest.fixture(autouse=True)
def small_is_large(monkeypatch):
    monkeypatch.setattr(halving, "LARGE", 1000)


def saved(file, mode, **options):
    blocks = np.random.default_rng(0).integers(0, 255, (60, 45, 3), np.uint8)
    Image.fromarray(blocks).resize((902, 1202)).convert(mode).save(file, dpi=(400, 400), **options)
    return file


@pytest.mark.parametrize(("name", "mode", "options"), WAYS)
def test_a_large_colour_page_is_decoded_in_bands_to_the_same_pixels(tmp_path, name, mode, options):
    file = saved(tmp_path / name, mode, **options)
    with open_scan(file) as scan:
        assert np.array_equal(scan.page(0).image, Image.open(file).reduce(2).convert("RGB"))


def test_a_large_page_that_is_cut_short_is_refused(tmp_path):
    file = saved(tmp_path / "page.png", "RGB")
    file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])
    with pytest.raises(InputError, match="cut off"), open_scan(file):
        pass
