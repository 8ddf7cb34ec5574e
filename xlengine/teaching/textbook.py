"""Forms that a course would use, and that no pruning of the model's formulas reaches.

Each is only a proposal: it is taken where it gives the engine's numbers.
"""

from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from typing import cast

import numpy as np

from xlengine.formula import Array, Axis, Expr, Figure, Named, absolute, at, reachable, whole
from xlengine.formula.expressions import Apply
from xlengine.formula.graph import ancestry, mentioned
from xlengine.formula.rewriting import replaced
from xlengine.model.core.general import months_per_year
from xlengine.model.core.inputs import Input, Number
from xlengine.teaching.closeness import agree, within
from xlengine.teaching.given_data import GivenData
from xlengine.teaching.roles import Role
from xlengine.teaching.scenarios import Scenarios
from xlengine.teaching.stored_formulas import LAST_NEGATIVE
from xlengine.text import Text
from xlengine.units import NO_UNIT

_LAST_NEGATIVE = Text("Último periodo negativo", "Last negative period")
_LAST_DISCOUNTED = Text("Último periodo negativo descontado", "Last negative discounted period")


class LastNegative(Figure):
    """The period from which a payback is interpolated."""


class Textbook:
    def __init__(
        self, scenarios: Scenarios, roles: Mapping[Named, Role], shown: Collection[Named], data: GivenData
    ) -> None:
        self._scenarios, self._roles, self._shown = scenarios, roles, shown
        self._data = data

    def forms(self, named: Named, rows: range) -> Iterator[Expr]:
        values = within(self._scenarios[named], rows)
        if self._roles.get(named) is Role.PAYBACK:
            yield from self._interpolated(named)
        if named.unit.summable and values.any() and agree(values, values[:1]).all():
            yield from self._equal_parts(named, values) if named.axis else self._same_input(named, values)
        for per_peso in (line for line, scaled in self._in_pesos.items() if scaled is named):
            yield self._scaled_up(per_peso)

    def _same_input(self, figure: Named, values: Array) -> Iterator[Expr]:
        """The present value of what is paid in year 0 is the investment."""
        for other in reachable([figure]):
            is_amount = isinstance(other, Input) and other.axis is None and other.unit.summable
            if is_amount and agree(self._scenarios[other], values).all():
                yield self._scenarios.met(other)

    def _equal_parts(self, line: Named, values: Array) -> Iterator[Expr]:
        """An amount over a term: equal principal, straight-line depreciation, a deduction spread evenly."""
        scenarios, upstream = self._scenarios, ancestry(line).upstream
        figures = [other for other in reachable([line]) if other.axis is None]
        nearby = [other for other in self._shown if not other.axis and ancestry(other).upstream - {other} <= upstream]
        nearby = [other for other in nearby if all(read.axis is not line.axis for read in ancestry(other).upstream)]
        amounts = [other for other in (*nearby, *figures) if other.unit.summable][::-1]
        for term in (other for other in figures if isinstance(other, Number) and other.integer):
            if len(values) > 1 and (scenarios[term] == len(values)).all() and self._spreads(term, line):
                for amount in (one for one in amounts if agree(scenarios[one] / len(values), values[:1]).all()):
                    yield scenarios.met(amount) / scenarios.met(term)

    def _spreads(self, term: Number, line: Named) -> bool:
        """Another term may happen to be as long."""
        now = self._scenarios.evaluation
        longer = now.varying({term: now[term] + 1})
        return not agree(np.abs(longer[line]).max(axis=0)[None], np.abs(now[line]).max(axis=0)[None]).all()

    def _interpolated(self, payback: Named) -> Iterator[Expr]:
        """Pu + |cumulative flow in Pu| / flow in Pu + 1, as in Ortega Diaz and Medina Raigoza (2021), section 3.4."""
        met = self._scenarios.met
        for line in reversed(reachable([payback])):
            match line.formula:
                case Apply("running_total", (Named() as flow,)):
                    period = Apply(LAST_NEGATIVE, whole(met(line)), whole(met(cast(Axis, line.axis).index)))
                    label = _LAST_NEGATIVE if self._roles.get(flow) is Role.NET_FLOW else _LAST_DISCOUNTED
                    last = met(LastNegative(f"{payback.name}_period", label, NO_UNIT, period))
                    periods = last + absolute(at(met(line), last)) / at(met(flow), last + 1)
                    yield periods
                    yield periods / met(months_per_year)
                    return

    @cached_property
    def _in_pesos(self) -> dict[Named, Named]:
        """For speed, a model may amortise one peso and scale the table. These are its lines, and the scaled ones."""
        found = {}
        for line in self._shown:
            match line.formula:
                case Apply("*", (Named() as per_peso, Figure())) if line.axis and per_peso.label == line.label:
                    found[per_peso] = line
        return found

    def _scaled_up(self, per_peso: Named) -> Expr:
        formula = self._data.set_apart(cast(Expr, per_peso.formula), per_peso)
        for other in dict.fromkeys(mentioned(formula)):
            if other in self._in_pesos:
                formula = replaced(formula, other, self._scenarios.met(self._in_pesos[other]))
            elif other.axis and not ancestry(other).upstream.isdisjoint(self._in_pesos):
                formula = replaced(formula, other, self._scaled_up(other))
        return formula
