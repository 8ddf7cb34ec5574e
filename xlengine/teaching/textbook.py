"""Forms that a course would use, and that no pruning of the model's formulas reaches.

Each is only a proposal: it is taken where it gives the engine's numbers.
"""

from collections.abc import Collection, Iterator
from functools import cached_property
from typing import cast

import numpy as np

from xlengine.formula import Axis, Computed, Evaluation, Expr, Figure, Named, reachable
from xlengine.formula.expressions import MULTIPLY, Apply
from xlengine.formula.graph import ancestry
from xlengine.model.core.general import months_per_year
from xlengine.model.core.inputs import Input, Number
from xlengine.teaching.terms import Term, agree, keys_in, replaced, within
from xlengine.teaching.translation import Translation
from xlengine.text import Text
from xlengine.units import NO_UNIT

_LAST_NEGATIVE = Text("Último periodo negativo", "Last negative period")
_LAST_DISCOUNTED = Text("Último periodo negativo descontado", "Last negative discounted period")


class LastNegative(Figure):
    """The period from which a payback is interpolated."""


class Textbook:
    def __init__(self, values: Translation, shown: Collection[Named]) -> None:
        self._values, self._shown = values, shown
        self.own_steps: dict[str, Term] = {}
        """The formulas of steps that the model does not have."""

    def forms(self, key: str, rows: range) -> Iterator[Term]:
        named, values = self._values.named[key], within(self._values[key], rows)
        if named.name.endswith("payback"):
            yield from self._interpolated(named)
        if named.unit.summable and values.any() and agree(values, values[:1]).all():
            yield from self._equal_parts(named, values) if named.axis else self._same_input(named, values)
        for per_peso in (line for line, scaled in self._in_pesos.items() if scaled is named):
            yield self._scaled_up(per_peso, rows)

    def _same_input(self, figure: Named, values: np.ndarray) -> Iterator[Term]:
        """The present value of what is paid in year 0 is the investment."""
        for other in reachable([figure]):
            is_amount = isinstance(other, Input) and other.axis is None and other.unit.summable
            if is_amount and agree(self._values.scenarios[other], values).all():
                yield self._values.key(other)

    def _equal_parts(self, line: Named, values: np.ndarray) -> Iterator[Term]:
        """An amount over a term: equal principal, straight-line depreciation, a deduction spread evenly."""
        scenarios, upstream = self._values.scenarios, ancestry(line).upstream
        figures = [other for other in reachable([line]) if other.axis is None]
        nearby = [other for other in self._shown if not other.axis and ancestry(other).upstream - {other} <= upstream]
        nearby = [other for other in nearby if all(read.axis is not line.axis for read in ancestry(other).upstream)]
        amounts = [other for other in (*nearby, *figures) if other.unit.summable][::-1]
        for term in (other for other in figures if isinstance(other, Number) and other.integer):
            if len(values) > 1 and (scenarios[term] == len(values)).all() and self._spreads(term, line):
                for amount in (one for one in amounts if agree(scenarios[one] / len(values), values[:1]).all()):
                    yield ("/", self._values.key(amount), self._values.key(term))

    def _spreads(self, term: Number, line: Named) -> bool:
        """Another term may happen to be as long."""
        scenarios = self._values.scenarios
        longer = scenarios.varying({term: scenarios[term] + 1})
        return not agree(np.abs(longer[line]).max(axis=0)[None], np.abs(scenarios[line]).max(axis=0)[None]).all()

    def _interpolated(self, payback: Named) -> Iterator[Term]:
        """Pu + |cumulative flow in Pu| / flow in Pu + 1, as in Ortega Diaz and Medina Raigoza (2021), section 3.4."""
        key = self._values.key
        for line in reversed(reachable([payback])):
            formula = line.formula
            if isinstance(formula, Apply) and formula.operation.down_rows and isinstance(formula.arguments[0], Named):
                index = cast(Axis, line.axis).index

                def period(evaluation: Evaluation, line: Named = line, index: Named = index) -> np.ndarray:
                    return ((evaluation.table(line) < 0) * evaluation[index]).max(axis=0)

                label = _LAST_DISCOUNTED if "discounted" in payback.name else _LAST_NEGATIVE
                last = key(LastNegative(f"{payback.name}_period", label, NO_UNIT, Computed(period, line)))
                self.own_steps[last] = ("last_negative", key(line), key(index))
                fraction = ("/", ("abs", ("at", key(line), last)), ("at", key(formula.arguments[0]), ("+", last, 1)))
                yield ("+", last, fraction)
                yield ("/", ("+", last, fraction), key(months_per_year))
                return

    @cached_property
    def _in_pesos(self) -> dict[Named, Named]:
        """For speed, a model may amortise one peso and scale the table. These are its lines, and the scaled ones."""
        products = ((line, line.formula) for line in self._shown if line.axis and isinstance(line.formula, Apply))
        return {
            factors[0]: line
            for line, formula in products
            if cast(Apply, formula).operation is MULTIPLY
            and isinstance((factors := formula.arguments)[0], Named)
            and isinstance(factors[1], Figure)
            and factors[0].label == line.label
        }

    def _scaled_up(self, per_peso: Named, rows: range) -> Term:
        term = self._values.term(cast(Expr, per_peso.formula), per_peso, rows)
        for key in keys_in(term):
            other = self._values.named.get(key)
            if other in self._in_pesos:
                term = replaced(term, key, self._values.key(self._in_pesos[other]))
            elif other and other.axis and not ancestry(other).upstream.isdisjoint(self._in_pesos):
                term = replaced(term, key, self._scaled_up(other, rows))
        return term
