import pytest

from samples.johnson import johnson_gas


@pytest.fixture
def packet(tmp_path):
    # This file may be loaded before the workspace is open.
    from tests.store_support import EMISSIONS, FACILITY, TOTALS, load_prior_of, printed, take_in

    load_prior_of(johnson_gas(), tmp_path)
    return take_in(printed(tmp_path, pages=[TOTALS, FACILITY, EMISSIONS]))
