"""Working out in Python, once for each distinct scenario, what no formula can."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from xlengine.formula import Array, Computed, Evaluation, Figure, Named
from xlengine.model.core.checks import Check, Severity
from xlengine.model.core.inputs import Input
from xlengine.text import NO_TEXT, Text
from xlengine.units import FLAG

Scenario = Mapping[Named, Array]
"""The numbers of some values in one scenario, with an entry for each of their rows."""


def distinct(evaluation: Evaluation, uses: Sequence[Named]) -> Iterator[tuple[Scenario, np.ndarray | slice]]:
    """Each set of values that `uses` take, with the scenarios that have it."""
    varied = [evaluation[named] for named in uses if evaluation[named].shape[1] > 1]
    groups: dict[bytes, list[int]] = {}
    for scenario, key in enumerate(np.concatenate(varied).T if varied else [np.zeros(0)]):
        groups.setdefault(key.tobytes(), []).append(scenario)
    for members in groups.values():
        values = {named: evaluation[named][:, members[0] % evaluation[named].shape[1]] for named in uses}
        yield values, np.array(members) if varied else slice(None)


def by_scenario(measure: Callable[[Scenario], Array | float], uses: Sequence[Named], rows: int = 1) -> Computed:
    """A value of so many `rows` that Python works out, by calling `measure` once for each distinct scenario of `uses`."""

    def compute(evaluation: Evaluation) -> Array:
        values = np.zeros((rows, max(evaluation[named].shape[1] for named in uses)))
        for scenario, members in distinct(evaluation, uses):
            values[:, members] = np.reshape(measure(scenario), (-1, 1))
        return values

    return Computed(compute, *uses)


def python_check(
    severity: Severity,
    code: str,
    about: Input,
    message: Text,
    fault: Callable[[Scenario], Text | None],
    uses: Sequence[Named],
) -> Check:
    """A check that only Python can make. `Check` explains the first four parameters.

    `fault` looks at the values `uses`. It returns None if they are right, and otherwise words to add to the message.
    """
    flag = Figure(code, message, FLAG, by_scenario(lambda scenario: fault(scenario) is not None, uses), stored=True)

    def detail(evaluation: Evaluation) -> Text:
        return fault(next(distinct(evaluation, uses))[0]) or NO_TEXT

    return Check(severity, code, about, flag, message, detail=detail, is_live=False)
