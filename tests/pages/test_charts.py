import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlengine.pages.charts import Plot, Series, round_ticks
from xlengine.pages.rendering import environment
from xlengine.text import same
from xlengine.units import COP, NO_UNIT


def series(*values, unit=COP):
    return Series(same("x"), unit, np.array(values, dtype=float))


def drawn(plot, language="en"):
    return environment(language).get_template("charts.html").module.chart(plot)


def paths(plot):
    """The marks, in percentages of the plot from its top left."""
    return re.findall(r' d="([^"]*)"', drawn(plot).partition("<ul")[0])


@given(st.integers(-(10**13), 0), st.integers(0, 10**13), st.sampled_from([1, 1e-4]))
def test_ticks_are_few_and_span_the_values_through_zero(low, high, scale):
    low, high = low * scale, high * scale
    ticks = round_ticks(low, high)
    slack = 1e-8 * (ticks[1] - ticks[0])
    assert ticks[0] <= low + slack
    assert high - slack <= ticks[-1]
    assert 0 in ticks
    assert len(ticks) <= 8


def test_a_stack_piles_gains_up_and_losses_down():
    # The axis runs from 30 down to -20, so 0 is at 60%.
    plot = Plot(same("t"), series(0, 1, unit=NO_UNIT), [series(10, 10), series(20, -20)], stacked=True)
    assert paths(plot) == ["M6 60V40H44V60zM56 60V40H94V60z", "M6 40V0H44V40zM56 60V100H94V60z"]


def test_a_line_breaks_where_a_value_is_missing():
    plot = Plot(same("t"), series(0, 1, 2, 3, 4, unit=NO_UNIT), lines=[series(0, 50, np.nan, 100, 100)])
    assert paths(plot) == ["M0 100L25 50M75 0L100 0"]


@pytest.mark.parametrize(("place", "marks"), [(1, 2), (-5, 0)])
def test_a_mark_off_the_axis_is_in_neither_the_plot_nor_the_legend(place, marks):
    plot = Plot(same("t"), series(0, 2, unit=NO_UNIT), lines=[series(-1, 1)], mark=(same("payback"), place, 0))
    assert drawn(plot).count("<circle") == marks


def test_large_amounts_are_in_millions_in_each_language():
    plot = Plot(same("t"), series(0, 1, unit=NO_UNIT), [series(1e9, 2.4e9)])
    assert "millones de pesos" in drawn(plot, "es")
    assert ">2.500</text>" in drawn(plot, "es")
    assert ">2,500</text>" in drawn(plot, "en")


def test_a_title_and_labels_that_look_like_markup_stay_words():
    words = same('"><b>{x}')
    line = Series(words, COP, np.array([0.0, 1.0]))
    html = drawn(Plot(words, line, [line], [line], mark=(words, 0.5, 0.5)))
    assert "<b>" not in html
    assert 'aria-label="Chart: &#34;&gt;&lt;b&gt;{x}. Its figures follow."' in html
    assert 'aria-label="&#34;&gt;&lt;b&gt;{x}, COP"' in html
