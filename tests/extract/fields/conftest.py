from dataclasses import replace

import pytest

from samples.digital import save_digital
from samples.johnson import johnson_gas
from samples.paper import Style
from samples.typefaces import SANS
from tests.extract.fields.test_pairing import seen


@pytest.fixture(scope="session")
def unruled(tmp_path_factory):
    file = tmp_path_factory.mktemp("tables") / "eiq.pdf"
    save_digital(johnson_gas(), Style(SANS), file)
    return [replace(sheet, rules=[]) for sheet in seen(file)]
