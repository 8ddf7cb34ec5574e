"""The numpy back end."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias, cast

import numpy as np

from xlengine.formula.expressions import (
    ADD,
    DIVIDE,
    MULTIPLY,
    SUBTRACT,
    WHERE,
    Apply,
    Array,
    Axis,
    Chosen,
    Computed,
    Count,
    Expr,
    Given,
    InRow,
    Literal,
    Named,
    Previous,
    Reference,
    Variable,
    Whole,
)
from xlengine.formula.functions import _AT
from xlengine.formula.graph import ancestry, mentioned

_BLANK = np.full((1, 1), np.nan)
_ZERO = np.zeros((1, 1))


@dataclass(frozen=True)
class ByYear:
    """Values of an input that change from year to year, as years × scenarios, from year 0.

    Each row of a timeline takes its year's value. A column is years × rows × scenarios, and a timeline reads it through
    `at`. Whatever stands outside a timeline, such as a check, sees the mean of the years after year 0.
    """

    values: Array

    @cached_property
    def mean(self) -> Array:
        return np.atleast_2d(self.values[1:].mean(axis=0))


Supplied: TypeAlias = "Array | ByYear | float"
Step: TypeAlias = "Callable[[int], Array]"


class Evaluation:
    """A model's values for one set of inputs, each computed when first asked for and then kept.

    Any named value may be supplied, as a number, a row of scenarios, or rows × scenarios; it then replaces its formula.
    Results are shared between evaluations: never write into one.
    """

    def __init__(self, supplied: Mapping[Named, Supplied], base: Evaluation | None = None) -> None:
        self._supplied = {
            named: value if isinstance(value, ByYear) else np.atleast_2d(np.asarray(value, dtype=float))
            for named, value in supplied.items()
        }
        self._changed = frozenset(supplied)
        self._base = base
        self._values: dict[Named, Array] = {}
        self._sizes: dict[Axis, int] = {}

    def varying(self, changes: Mapping[Named, Supplied]) -> Evaluation:
        """The same model and axes with some values changed. What the changes don't reach is computed only once."""
        return Evaluation(changes, self)

    def rows(self, axis: Axis) -> int:
        if self._base:
            return self._base.rows(axis)
        if axis not in self._sizes:
            self._sizes[axis] = axis.size(self)
        return self._sizes[axis]

    def supplied(self, named: Named) -> Array | ByYear | None:
        """A value as it was handed in, blanks and all."""
        if named in self._supplied:
            return self._supplied[named]
        return self._base.supplied(named) if self._base else None

    def __getitem__(self, named: Named) -> Array:
        with np.errstate(all="ignore"):
            return self._named(named, None)

    def figures(self, wanted: Sequence[Named]) -> list[Array]:
        return [self[named] for named in wanted]

    def number(self, named: Named) -> float:
        """A figure of a single scenario."""
        return self[named].item()

    def column(self, named: Named) -> Array:
        """Every row of a line, in a single scenario."""
        return self.table(named)[:, 0]

    def table(self, named: Named) -> Array:
        """A line with all its rows, as rows × scenarios."""
        return self._spread(self[named], cast(Axis, named.axis))

    def compute(self, expression: Expr, axis: Axis | None = None) -> Array:
        with np.errstate(all="ignore"):
            return self._evaluate(expression, axis)

    def _spread(self, values: Array, axis: Axis) -> Array:
        rows = self.rows(axis)
        return values if len(values) == rows else np.broadcast_to(values, (rows, values.shape[1]))

    def _named(self, named: Named, axis: Axis | None) -> Array:
        values = self._values.get(named)
        if values is not None:
            return values
        if self._base and ancestry(named).upstream.isdisjoint(self._changed):
            return self._base._named(named, axis)
        supplied = self.supplied(named)
        if isinstance(supplied, ByYear):
            return self._with_blanks(named, axis)
        if supplied is not None or named.formula is None:
            values = self._with_blanks(named, axis)
            if isinstance(named, Variable) and (blank := np.isnan(values)).any():
                values = np.where(blank, 0.0, values)
        elif cycle := ancestry(named).cycle:
            self._step_through(tuple(line for line in cycle if self.supplied(line) is None))
            return self._values[named]
        else:
            values = self._evaluate(named.formula, named.axis)
        self._values[named] = values
        return values

    def _with_blanks(self, named: Named, axis: Axis | None) -> Array:
        supplied = self.supplied(named)
        if supplied is None:
            return _BLANK if named.formula is None else self._named(named, axis)
        if isinstance(supplied, ByYear):
            if axis is None or axis.year_of_row is None or named.axis:
                return supplied.mean
            return supplied.values[self._years(axis)]
        if named.axis is None or not isinstance(named, Variable):
            return supplied
        missing = max(self.rows(named.axis) - len(supplied), 0)
        return np.concatenate([supplied[: self.rows(named.axis)], np.full((missing, supplied.shape[1]), np.nan)])

    def _years(self, axis: Axis) -> np.ndarray:
        return cast(Callable[[Evaluation], Array], axis.year_of_row)(self).ravel().astype(np.intp)

    def _evaluate(self, expression: Expr, axis: Axis | None) -> Array:
        if isinstance(expression, Named):
            return self._named(expression, axis)
        if isinstance(expression, Apply):
            return self._apply(expression, axis)
        if isinstance(expression, Literal):
            return expression.value
        if isinstance(expression, Computed):
            return np.atleast_2d(expression.function(self))
        return self._read(cast(Reference, expression), axis)

    def _read(self, reference: Reference, axis: Axis | None) -> Array:
        target = reference.target
        if isinstance(reference, Count):
            rows = self._spread(self._with_blanks(target, target.axis), cast(Axis, target.axis))
            return (~np.isnan(rows)).sum(axis=0, keepdims=True, dtype=float)
        if isinstance(reference, Given):
            values = (~np.isnan(self._with_blanks(target, axis))).astype(float)
        elif isinstance(reference, Chosen):
            values = (self._with_blanks(target, axis) == reference.code).astype(float)
        else:
            values = self._named(target, axis)
        if isinstance(reference, Whole) or isinstance(reference.arguments[0], Whole):
            return self._spread(values, cast(Axis, target.axis))[:, None, :]
        if isinstance(reference, InRow):
            return self._spread(values, cast(Axis, target.axis))[reference.row : reference.row + 1]
        if isinstance(reference, Previous):
            values = self._spread(values, cast(Axis, target.axis))
            return np.concatenate([np.zeros((1, values.shape[1])), values[:-1]])
        # A flag that is the same everywhere shrinks to one number, which lets `where` skip a branch.
        return values[:1, :1] if values.min() == values.max() else values

    def _apply(self, node: Apply, axis: Axis | None) -> Array:
        """Options that a project does not use cost nothing: a dead branch, or a term times 0, is never computed."""
        operation, arguments = node.operation, node.arguments
        if operation is _AT and axis and axis.year_of_row:
            column = self.supplied(cast(Whole, arguments[0]).target)
            if isinstance(column, ByYear):
                rows = self._spread(self._evaluate(arguments[1], axis), axis)[:, 0]
                return column.values[self._years(axis), np.clip(rows, 0, column.values.shape[1] - 1).astype(np.intp)]
        first = self._evaluate(arguments[0], axis)
        if operation is WHERE and first.size == 1:
            return self._evaluate(arguments[1 if first.item() else 2], axis)
        if operation is MULTIPLY and _is(first, 0):
            return _ZERO
        rest = [self._evaluate(argument, axis) for argument in arguments[1 : len(arguments) - operation.hints]]
        if operation is MULTIPLY and _is(rest[0], 0):
            return _ZERO
        if (operation is MULTIPLY and _is(first, 1)) or (operation is ADD and _is(first, 0)):
            return rest[0]
        if operation in _NEUTRAL and _is(rest[0], _NEUTRAL[operation]):
            return first
        if operation.down_rows:
            if _is(first, 0):
                return _ZERO
            first = self._spread(first, cast(Axis, axis))
        result = operation.compute(first, *rest)
        if result.shape[1:] == (1,) and not result.any():
            return _ZERO
        return result

    def _step_through(self, cycle: tuple[Named, ...]) -> None:
        """Compute a recurrence row by row. Terms that stand outside it are still computed whole."""
        axis = cast(Axis, cycle[0].axis)
        history: dict[Named, list[Array]] = {line: [] for line in cycle}
        steps = [(history[line], self._stepper(cast(Expr, line.formula), axis, history)) for line in cycle]
        for row in range(self.rows(axis)):
            for rows, step in steps:
                rows.append(step(row))
        for line, rows in history.items():
            values = np.empty((len(rows), max(map(len, rows))))
            for row, value in enumerate(rows):
                values[row] = value
            self._values[line] = _ZERO if values.shape[1] == 1 and not values.any() else values

    def _stepper(self, expression: Expr, axis: Axis, history: dict[Named, list[Array]]) -> Step:
        def recurs(term: Expr) -> bool:
            return any(named in history for named in mentioned(term))

        if not recurs(expression):
            return self._spread(self._evaluate(expression, axis), axis).__getitem__
        if isinstance(expression, Named):
            return history[expression].__getitem__
        if isinstance(expression, Previous):
            rows = history[expression.target]
            return lambda row: rows[row - 1] if row else _ZERO[0]
        if not isinstance(expression, Apply) or expression.operation.down_rows:
            raise ValueError("a recurrence may read its own lines only in this row or through previous()")
        operation, arguments = expression.operation, expression.arguments
        if operation in (WHERE, MULTIPLY) and not recurs(arguments[0]):
            first = self._evaluate(arguments[0], axis)
            if operation is WHERE and first.size == 1:
                return self._stepper(arguments[1 if first.item() else 2], axis, history)
            if operation is MULTIPLY and _is(first, 0):
                return lambda row: _ZERO[0]
        compute = operation.compute
        parts = [self._stepper(argument, axis, history) for argument in arguments]
        if len(parts) == 2:
            left, right = parts
            return lambda row: compute(left(row), right(row))
        return lambda row: compute(*[part(row) for part in parts])


_NEUTRAL = {ADD: 0, SUBTRACT: 0, MULTIPLY: 1, DIVIDE: 1}


def _is(values: Array, number: float) -> bool:
    return values.shape == (1, 1) and values.item() == number
