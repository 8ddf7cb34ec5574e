"""The figures of the page on indicators: each one's criterion, the terms of its formula, and NPV by rate."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlengine.formula import Evaluation, Named, total
from xlengine.model.core.general import discount_rate
from xlengine.model.results.indicators import CRITERIA, View
from xlengine.model.results.verdict import Indicators
from xlengine.pages.charts import Series
from xlengine.teaching.guide.examples import Example, filled_examples, kinds
from xlengine.text import Text
from xlengine.units import COP, PERCENT

_RATES = np.arange(5, 31) / 100


class Indicator(NamedTuple):
    key: str
    label: Text
    criterion: Text | None
    case: Example | None
    """The first example that has this indicator."""
    figure: Named | None
    """The indicator's figure in that example."""


class Recovery(NamedTuple):
    """The last year with a negative balance, that balance, and the next year's flow."""

    year: int
    owed: Text
    following: Text


class Sweep(NamedTuple):
    rates: Series
    npvs: Series
    evaluations: Sequence[Evaluation]
    start: int
    """The index of the rate nearest to the case's own."""


def indicator_values(home: Example) -> dict[str, object]:
    """Return the values for the page on indicators. `home`, the running example, must be yearly and pay back."""
    view, evaluation, verdict = home.accounts.project, home.evaluation, home.kind.verdict
    return {
        "home": home,
        "indicators": _all_indicators(home),
        "verdicts": list(zip(verdict.sentence.words, verdict.grades, strict=True)),
        "sums": _sums(view, evaluation),
        "payback": _recovery(view.indicators["payback"], view.flow, view.cumulative, evaluation),
        "discounted": _recovery(
            view.indicators["discounted_payback"], view.present_value, view.cumulative_value, evaluation
        ),
        "sweep": _sweep(view, evaluation),
    }


def _all_indicators(home: Example) -> list[Indicator]:
    """Return every indicator of every kind, each as defined by the first kind that has it."""
    found: dict[str, Named] = {}
    for kind in kinds():
        for view in kind.indicators.values():
            found |= {key: figure for key, figure in view.items() if key not in found}
    return [Indicator(key, each.label, _criterion(key, each), *_first_case(key, home)) for key, each in found.items()]


def _criterion(key: str, figure: Named) -> Text | None:
    rows = (
        cells
        for kind in kinds()
        for _, cells in kind.component(Indicators).matrix.rows
        if any(c is figure for c in cells)
    )
    return next((cells[0] for cells in rows if isinstance(cells[0], Text)), CRITERIA.get(key))


def _first_case(key: str, home: Example) -> tuple[Example | None, Named | None]:
    cases = (home, *filled_examples())
    having = ((case, view[key]) for case in cases for view in case.kind.indicators.values() if key in view)
    return next(having, (None, None))


def _sums(view: View, evaluation: Evaluation) -> dict[str, Text]:
    formulas = {
        "future": view.npv + view.paid_in,
        "paid_in": view.paid_in,
        "inflows": total(view.inflows),
        "outflows": total(view.outflows),
        "inflows_value": view.inflows_value,
        "outflows_value": view.outflows_value,
    }
    return {name: COP.shown(evaluation.compute(formula).item()) for name, formula in formulas.items()}


def _recovery(payback: Named, flow: Named, balance: Named, evaluation: Evaluation) -> Recovery:
    year = math.floor(evaluation.number(payback))
    return Recovery(year, COP.shown(-evaluation.column(balance)[year]), COP.shown(evaluation.column(flow)[year + 1]))


def _sweep(view: View, evaluation: Evaluation) -> Sweep:
    return Sweep(
        Series(discount_rate.label, PERCENT, _RATES),
        Series(view.npv.label, COP, evaluation.varying({discount_rate: _RATES})[view.npv][0]),
        [evaluation.varying({discount_rate: rate}) for rate in _RATES.tolist()],
        int(np.abs(_RATES - evaluation.number(discount_rate)).argmin()),
    )
