"""Warnings of what a study leaves out, each with the amount at stake."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from xlengine.formula import Array, Computed, Evaluation, Expr, Figure, Named, absolute, all_of, any_of, constant
from xlengine.formula.graph import mentioned
from xlengine.model.core.checks import Check, Severity
from xlengine.model.core.inputs import Input
from xlengine.text import Text
from xlengine.units import COP, PERCENT

_AT_STAKE = Text("Cambio en el VPN", "Change in NPV")
_material = constant(
    "material_change",
    Text("Cambio que importa, sobre la inversión", "Change that matters, of the outlay"),
    PERCENT,
    0.01,
)


@dataclass(frozen=True, eq=False)
class Omission:
    """A blank that a study counts as zero although it seldom is, such as maintenance.

    Args:
        code: the name of its warning in the JSON.
        about: the input to which the warning points.
        when: the condition under which it was left out.
        usual: typical values, with which the NPV is worked out again to measure what is at stake.
        message: the warning.
    """

    code: str
    about: Input
    when: Expr
    usual: Mapping[Named, Expr | float]
    message: Text


def omission_checks(omissions: Sequence[Omission], npv: Named, outlay: Named) -> list[Check]:
    """A warning for each of the `omissions` that moves the `npv` by a material part of the `outlay`, or changes its sign."""

    def check(omission: Omission) -> Check:
        change = Computed(
            lambda evaluation: _change(evaluation, omission, omissions, npv), npv, *mentioned(omission.when)
        )
        stake = Figure(f"{omission.code}_stake", _AT_STAKE, COP, change, stored=True)
        matters = any_of(absolute(stake) > _material * outlay, npv * (npv + stake) < 0)
        return Check(
            Severity.WARNING,
            omission.code,
            omission.about,
            all_of(omission.when, matters),
            omission.message,
            figure=stake,
            stake=stake,
            is_live=False,
        )

    return list(map(check, omissions))


def _change(evaluation: Evaluation, omission: Omission, others: Sequence[Omission], npv: Named) -> Array:
    """How far the NPV moves when `omission` takes its usual values.

    Filling one blank may make another matter: with inflation, a price that never grows is suspect. Those are filled too.
    """
    filled = _filled(evaluation, omission, evaluation.compute(omission.when) > 0)
    for other in others:
        filled = _filled(filled, other, (filled.compute(other.when) > 0) & (evaluation.compute(other.when) <= 0))
    return filled[npv] - evaluation[npv]


def _filled(evaluation: Evaluation, omission: Omission, scenarios: np.ndarray) -> Evaluation:
    if not scenarios.any():
        return evaluation
    changes: dict[Named, Array] = {}
    for named, usual in omission.usual.items():
        value = usual if isinstance(usual, int | float) else evaluation.compute(usual, named.axis)
        typed = evaluation.supplied(named) if isinstance(named, Input) else evaluation[named]
        changes[named] = np.where(scenarios, value, typed if isinstance(typed, np.ndarray) else np.nan)
    return evaluation.varying(changes)
