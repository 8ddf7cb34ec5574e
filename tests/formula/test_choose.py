import numpy as np
import pytest

from xlengine.formula import Axis, Evaluation, Variable, choose
from xlengine.text import NO_TEXT
from xlengine.units import NO_UNIT

ROWS = Axis("row", NO_TEXT, lambda _: 3)
POSITION, BY_ROW = (Variable(name, NO_TEXT, NO_UNIT, axis=ROWS) for name in ("position", "by_row"))
SINGLE, BLANK = (Variable(name, NO_TEXT, NO_UNIT) for name in ("single", "blank"))
CHOSEN = ROWS.line("chosen", NO_TEXT, NO_UNIT, choose(POSITION, SINGLE, BY_ROW, BLANK))


@pytest.mark.parametrize(
    ("positions", "expected"),
    [
        ([[2], [1], [3]], [[10, 10], [7, 8], [0, 0]]),
        ([[2, 1], [1, 2], [3, 2]], [[10, 8], [7, 20], [0, 30]]),
    ],
)
def test_each_row_and_scenario_takes_the_value_in_its_position(positions, expected):
    supplied = {POSITION: np.array(positions), SINGLE: np.array([[7, 8]]), BY_ROW: np.array([[10], [20], [30]])}
    assert Evaluation(supplied)[CHOSEN].tolist() == expected
