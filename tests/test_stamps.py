"""Words stamped or written on a page that say how to take all of it."""

import pytest

import eiq
from eiq.extract.geometry import Box
from eiq.extract.ink.words.stamp_words import stamp_in
from samples.forms.catalogue import samples
from samples.forms.filling import fill, save_digital
from samples.forms.look import Look
from samples.forms.stamps import BLACK, BLUE, RED, stamped
from samples.paper import Text
from samples.scanner import Scanner
from tests.support import fields_of, neat_filer

SAMPLES = samples(2009)
SCANNER = Scanner(specks=0, most_skew=0.5)


def read(image, tmp_path):
    image.save(tmp_path / "form.png", dpi=(200, 200), compress_level=1)
    return eiq.read(tmp_path / "form.png")


def values(result):
    return {key: field.value for key, field in fields_of(result).items()}


@pytest.fixture(scope="module")
def throughput(tmp_path_factory):
    image = fill(SAMPLES["throughput-feed-product"], Look()).image(SCANNER, 0)
    return image, read(image, tmp_path_factory.mktemp("clean"))


def test_the_forms_own_sentence_is_no_confidential_mark(throughput):
    _, clean = throughput
    assert clean.pages[0].stamps == []
    assert not any(field.confidential for field in fields_of(clean).values())


@pytest.mark.parametrize(
    ("colour", "degrees", "points", "framed"),
    [(RED, 0, 20, True), (BLACK, 25, 30, False), (BLUE, -12, 14, True), (BLACK, 0, 11, False)],
)
def test_a_confidential_stamp_marks_every_value(throughput, tmp_path, colour, degrees, points, framed):
    image, clean = throughput
    result = read(stamped(image, ["CONFIDENTIAL"], (0.5, 0.72), degrees, colour, points, framed), tmp_path)
    assert (result.pages[0].stamps, values(result)) == (["CONFIDENTIAL"], values(clean))
    assert all(field.confidential for field in fields_of(result).values() if field.record == "throughput")


@pytest.mark.parametrize(
    ("form", "words", "stamp"),
    [
        ("facility-flare", "UPDATE", "UPDATE"),
        ("path-emissions", "Additional contaminants", "ADDITIONAL CONTAMINANTS"),
        ("throughput-storage", "CONFIDENTIAL", "CONFIDENTIAL"),
    ],
)
@pytest.mark.parametrize("by_hand", [True, False])
def test_a_word_across_the_top(tmp_path, form, words, stamp, by_hand):
    filled = fill(SAMPLES[form], Look())
    if by_hand:
        neat_filer().write(filled.page, words, Box(300, 14, 560, 32), scale=1.4)
        result = read(filled.image(SCANNER, 0), tmp_path)
    else:
        filled.typed.texts.append(Text(330, 26, words, 12))
        result = eiq.read(save_digital([filled], tmp_path / "form.pdf"))
    assert (result.pages[0].form, result.pages[0].stamps) == (form, [stamp])
    assert [field.value for field in fields_of(result).values() if field.mark == "stray"] == []


@pytest.mark.parametrize("text", ["NOT CONFIDENTIAL", "Non-confidential", "Date", "12/31/2011", "DEACTIVATED"])
def test_other_words_are_no_stamp(text):
    assert stamp_in(text) == ""
