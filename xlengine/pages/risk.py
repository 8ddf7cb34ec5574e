"""The figures and geometry of a study's tornado, break-even values and simulation."""

import math
from typing import NamedTuple

from xlengine.analysis.risk.sensitivity import BreakEven, Sensitivity
from xlengine.analysis.risk.simulation import Simulation
from xlengine.analysis.risk.statistics import histogram
from xlengine.formula import Array, Named
from xlengine.pages.charts import Scale

_MOST_BARS = 6


class Side(NamedTuple):
    """One side of a tornado bar, from the current NPV at the centre. `left` and `width` are % of the drawing."""

    npv: float
    left: float
    width: float


def tornado_bars(sensitivity: Sensitivity) -> list[tuple[Named, Side, Side]]:
    """Each input, with NPV when it is lower and when it is higher."""
    present, bars = sensitivity.npv, sensitivity.tornado[:_MOST_BARS]
    reach = max((abs(npv - present) for bar in bars for npv in bar.npvs), default=0)
    scale = Scale(present - reach, present + reach)

    def side(npv: float) -> Side:
        left, right = sorted((scale.share(npv), 50))
        return Side(npv, left, right - left)

    return [(bar.figure, side(bar.npvs[0]), side(bar.npvs[1])) for bar in bars]


def npv_break_evens(sensitivity: Sensitivity) -> list[BreakEven]:
    return [found for found in sensitivity.break_evens if found.indicator == "npv" and math.isfinite(found.value)]


def npv_histogram(simulation: Simulation) -> tuple[Array, Array]:
    """The middle of each bin, and its share of the scenarios."""
    edges, shares = histogram(simulation[simulation.headline])
    return (edges[:-1] + edges[1:]) / 2, shares
