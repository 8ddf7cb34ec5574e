"""Warnings for distributions that disagree with the rest of the study."""

from collections.abc import Iterable, Iterator

import numpy as np

from xlengine.analysis.risk.scenarios import present_value
from xlengine.errors import Problem
from xlengine.model.core import risk_sheets as sheets
from xlengine.model.core.risk_plan import Uncertain
from xlengine.model.core.study import Study
from xlengine.text import Text

_TAILS = np.array([0.001, 0.999])

_APART = Text(
    "La simulación sortea «{name}» de {typed}, lejos del {value} que usan las demás hojas. Si cambió el dato, cambie también su distribución.",
    "The simulation draws “{name}” from {typed}, far from the {value} that the other sheets use. If you changed the input, change its distribution too.",
)
_UNUSED = Text(
    "Con los demás datos como están, «{name}» no cambia el VPN. Revise que el estudio lo use.",
    "With the other inputs as they stand, “{name}” does not change NPV. Check that the study uses it.",
)


def consistency_warnings(study: Study, uncertain: Iterable[Uncertain]) -> Iterator[Problem]:
    npvs = [figure for name, figure in study.kind.named_indicators.items() if name.endswith("npv")]
    for target, distribution, _, typed, row in uncertain:
        known, value = target.input, present_value(study, target)
        low, high = ends = distribution.quantile(_TAILS)
        # The slack keeps a value at the very end of a bounded distribution from counting as outside it.
        slack = 0.1 * (high - low)
        if value < low - slack or value > high + slack:
            message = _APART.format(name=target.name, typed=typed, value=known.unit.shown(value))
            yield study.problem(sheets.uncertain_distribution, message, "value_outside_distribution", row)
        # Integer inputs are skipped: one may set the number of rows, which cannot vary within one evaluation.
        if known.table is None and not known.integer and low < high:
            moved = study.evaluation.varying({known: np.clip(ends, known.low, known.high)})
            if not any(np.ptp(moved[npv]) > 0 for npv in npvs):
                message = _UNUSED.format(name=target.name)
                yield study.problem(sheets.uncertain_input, message, "uncertain_input_unused", row)
