import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlengine.teaching.guide.charts import Plot, Series, chart, round_ticks
from xlengine.teaching.guide.markup import fill, link, render, tag
from xlengine.text import same
from xlengine.units import COP, NO_UNIT


def series(*values, unit=COP):
    return Series(same("x"), unit, np.array(values, dtype=float))


def paths(plot):
    """The marks, in percentages of the plot from its top left."""
    return re.findall(r' d="([^"]*)"', render(chart(plot), "en").partition("<ul")[0])


def test_words_stay_words_in_text_attributes_and_fields():
    words = '<b>"A" & {B}</b>'
    page = tag("p", fill("{x}", "see {x}", x=link(words, same(words))))
    assert render(page, "en") == (
        '<p>see <a href="&lt;b&gt;&quot;A&quot; &amp; {B}&lt;/b&gt;">&lt;b&gt;"A" &amp; {B}&lt;/b&gt;</a></p>'
    )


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
    assert render(chart(plot), "en").count("<circle") == marks


def test_large_amounts_are_in_millions_in_each_language():
    drawn = chart(Plot(same("t"), series(0, 1, unit=NO_UNIT), [series(1e9, 2.4e9)]))
    assert "millones de COP" in render(drawn, "es")
    assert ">2.500</text>" in render(drawn, "es")
    assert ">2,500</text>" in render(drawn, "en")
