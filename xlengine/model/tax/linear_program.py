"""A mixed-integer linear program written as sums, and solved by scipy's HiGHS."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from xlengine.formula import Array

# A limit on nodes, unlike one on time, gives the same answer on every machine.
_MOST_NODES = 5000


@dataclass(frozen=True)
class Sum:
    """A constant plus weighted variables."""

    weights: dict[int, float]
    constant: float = 0

    # Makes a numpy number on the left defer to the reflected operators.
    __array_ufunc__ = None

    def __add__(self, other: Sum | float) -> Sum:
        if not isinstance(other, Sum):
            return Sum(self.weights, self.constant + other)
        weights = {key: self.weights.get(key, 0) + other.weights.get(key, 0) for key in self.weights | other.weights}
        return Sum(weights, self.constant + other.constant)

    def __rmul__(self, factor: float) -> Sum:
        return Sum({key: factor * weight for key, weight in self.weights.items()}, factor * self.constant)

    def __sub__(self, other: Sum | float) -> Sum:
        return self + -1 * other

    def __rsub__(self, other: float) -> Sum:
        return -1 * self + other

    def value(self, solution: Array) -> float:
        return self.constant + sum(weight * solution[key] for key, weight in self.weights.items())


class LinearProgram:
    def __init__(self) -> None:
        self._variables: list[tuple[float, float, bool]] = []
        self._constraints: list[Sum] = []

    def variable(self, most: float, *, cost: float = 0, integer: bool = False) -> Sum:
        """A new unknown from 0 to `most`."""
        self._variables.append((most, cost, integer))
        return Sum({len(self._variables) - 1: 1})

    def at_least_zero(self, amount: Sum) -> None:
        self._constraints.append(amount)

    def one_is_zero(self, first: tuple[Sum, float], second: tuple[Sum, float]) -> None:
        """Neither amount is negative, and they are not both positive. Each comes with a bound on its size."""
        self.at_least_zero(first[0])
        self.at_least_zero(second[0])
        # Where either bound is 0 there is nothing to choose, and the solver is spared a branch.
        choice = self.variable(1, integer=first[1] > 0 and second[1] > 0)
        self.at_least_zero(first[1] * choice - first[0])
        self.at_least_zero(second[1] * (1 - choice) - second[0])

    def minimise(self) -> Array | None:
        """The cheapest solution found, if any."""
        from scipy.optimize import Bounds, LinearConstraint, milp

        matrix = np.zeros((len(self._constraints), len(self._variables)))
        for row, amount in enumerate(self._constraints):
            matrix[row, list(amount.weights)] = list(amount.weights.values())
        most, cost, integer = np.array(self._variables, dtype=float).T
        constraints = LinearConstraint(matrix, [-amount.constant for amount in self._constraints])
        options = {"mip_rel_gap": 1e-10, "node_limit": _MOST_NODES}
        return milp(cost, integrality=integer, bounds=Bounds(0, most), constraints=constraints, options=options).x
