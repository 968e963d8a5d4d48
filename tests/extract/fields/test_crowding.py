from eiq.extract.fields.scoring.crowding import uncrowded
from eiq.extract.fields.slots import Slot
from eiq.extract.geometry import Box
from eiq.extract.sheet import Token
from eiq.layouts.model import Ask

CELLS = [Slot(Ask(), Box(0, 60 * row, 200, 60 * row + 60)) for row in range(8)]


def figure(row, left=0):
    return Token("print", "1.5", Box(left, 60 * row, left + 50, 60 * row + 17), row)


def test_a_first_row_that_is_certain_settles_figures_that_each_lie_between_two_rows():
    odds = {figure(0): {CELLS[0]: 0.999, None: 0.001}}
    odds |= {figure(row): {CELLS[row - 1]: 0.55, CELLS[row]: 0.45} for row in range(1, len(CELLS))}
    settled = uncrowded(odds, set(CELLS))
    assert [max(settled[token], key=settled[token].get) for token in odds] == CELLS


def test_figures_on_one_line_share_a_cell():
    assert uncrowded({figure(0, left): {CELLS[0]: 0.9, None: 0.1} for left in (0, 60)}, set(CELLS)) == {}
