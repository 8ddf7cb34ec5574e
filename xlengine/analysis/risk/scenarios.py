"""A study evaluated with some inputs replaced by rows of scenarios."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple, cast

import numpy as np

from xlengine.errors import InputError, Problem
from xlengine.formula import Array, Axis, ByYear, Evaluation, Named
from xlengine.formula.graph import ancestry
from xlengine.model.checks import Severity
from xlengine.model.risk.targets import Target, sets_rows
from xlengine.model.study import Study

Changes = Mapping[Target, Array]
"""Each target's value in every scenario: one row of them, or years × scenarios."""
Measure = Callable[[Evaluation], Array]
"""What to find out about each scenario, as rows × scenarios."""


class Outcomes(NamedTuple):
    values: Array
    """NaN in a scenario that could not be run."""
    broken: dict[Problem, int]
    """The errors that a plain run would have reported, and in how many scenarios."""


def figures(named: Sequence[Named]) -> Measure:
    # The graph is walked here, once, and not by several threads at a time.
    for figure in named:
        ancestry(figure)
    return lambda evaluation: np.concatenate(np.broadcast_arrays(*evaluation.figures(named)))


def present_value(study: Study, target: Target) -> float:
    """NaN where the input is blank."""
    known = target.input
    values = study.evaluation.supplied(known) if known.formula is None else study.evaluation[known]
    found = isinstance(values, np.ndarray) and target.axis_row < len(values)
    return float(cast(Array, values)[target.axis_row, 0]) if found else math.nan


def years_of(study: Study) -> int:
    """How many years the timeline touches, year 0 among them."""
    year_of_row = study.kind.timeline.year_of_row
    return int(year_of_row(study.evaluation).max()) + 1 if year_of_row else 1


class Scenarios:
    """Scenarios that differ in an input that sets the rows, such as the life, go in groups with a study each."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self._studies: dict[tuple[tuple[str, float], ...], Study | InputError] = {(): study}
        self._checks = [(check, ancestry(check.flag).upstream) for check in study.kind.checks_of(Severity.ERROR)]

    def groups(self, changes: Changes) -> Iterator[tuple[Study | InputError, np.ndarray | slice, Changes]]:
        """Each group's study or why there is none, its scenarios, and the changes left to apply."""
        shaping = [target for target in changes if sets_rows(self.study.kind, target.input)]
        if not shaping:
            yield self.study, slice(None), changes
            return
        shapes, group_of = np.unique([changes[target] for target in shaping], axis=1, return_inverse=True)
        for group, shape in enumerate(shapes.T.tolist()):
            key = tuple(zip((target.name for target in shaping), shape, strict=True))
            if key not in self._studies:
                try:
                    self._studies[key] = self.study.updated(dict(key)).checked()
                except InputError as error:
                    self._studies[key] = error
            members = np.flatnonzero(group_of.ravel() == group)
            yield self._studies[key], members, {t: v[..., members] for t, v in changes.items() if t not in shaping}

    def evaluate(self, changes: Changes, measure: Measure, rows: int) -> Outcomes:
        values = np.full((rows, next(iter(changes.values())).shape[-1]), np.nan)
        broken: dict[Problem, int] = {}
        for study, members, rest in self.groups(changes):
            count = len(values[0, members])
            if isinstance(study, InputError):
                broken[study.problems[0]] = broken.get(study.problems[0], 0) + count
                continue
            supplied = _supplied(study, rest)
            evaluation = study.evaluation.varying(supplied)
            failed = np.zeros(count, dtype=bool)
            for check, upstream in self._checks:
                if not upstream.isdisjoint(supplied) and (raised := evaluation[check.flag][0] > 0).any():
                    problem = study.problem(check.about, check.message, check.code)
                    broken[problem] = broken.get(problem, 0) + int((raised & ~failed).sum())
                    failed |= raised
            values[:, members] = np.where(failed, np.nan, measure(evaluation))
        return Outcomes(values, {problem: count for problem, count in broken.items() if count})


def _supplied(study: Study, changes: Changes) -> dict[Named, Array | ByYear]:
    supplied: dict[Named, Array | ByYear] = {}
    columns: dict[Named, dict[int, Array]] = {}
    years = years_of(study) if any(values.ndim == 2 for values in changes.values()) else 0
    for target, values in changes.items():
        values = values[:years] if values.ndim == 2 else values
        if target.row is None:
            supplied[target.input] = ByYear(values) if values.ndim == 2 else values[None]
        else:
            columns.setdefault(target.input, {})[target.axis_row] = values
    for column, rows in columns.items():
        supplied[column] = _column(study.evaluation, column, rows, years)
    return supplied


def _column(evaluation: Evaluation, column: Named, rows: Mapping[int, Array], years: int) -> Array | ByYear:
    """A table's column with some of its rows replaced."""
    yearly, count = any(values.ndim == 2 for values in rows.values()), next(iter(rows.values())).shape[-1]
    size = evaluation.rows(cast(Axis, column.axis))
    table = np.full((years if yearly else 1, size, count), 0.0 if yearly else np.nan)
    if isinstance(typed := evaluation.supplied(column), np.ndarray):
        table[:, : len(typed)] = np.nan_to_num(typed[:size]) if yearly else typed[:size]
    for row, values in rows.items():
        if row < size:
            table[:, row] = values
    return ByYear(table) if yearly else table[0]
