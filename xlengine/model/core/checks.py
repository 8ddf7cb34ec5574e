"""Conditions on a study, written as expressions so that they also run on arrays and stay live in the workbook."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from enum import Enum
from typing import TypeAlias

import numpy as np

from xlengine.formula import (
    Array,
    Axis,
    Evaluation,
    Expr,
    Figure,
    Named,
    Operand,
    all_of,
    blank,
    blank_as_zero,
    equal,
    in_any_row,
    not_,
)
from xlengine.formula.logic import checked_condition
from xlengine.model.core.general import GENERAL
from xlengine.model.core.inputs import Input, Number
from xlengine.text import Text, joined
from xlengine.units import FLAG


class Severity(Enum):
    STALE = "stale"
    """The results workbook was edited in a way that its formulas cannot follow."""
    ERROR = "error"
    DOUBT = "doubt"
    """An input is probably a slip. The figures are worked out, but no verdict is given. See `doubts.py`."""
    WARNING = "warning"


Stake: TypeAlias = Expr | float | Mapping[Named, Operand]
EVERYTHING = math.inf
"""The stake of a warning that puts the whole result in question."""


class Check:
    """A condition that the engine and the workbook both watch.

    Args:
        severity: whether it stops a run, withholds the verdict, warns, or asks for a new run.
        code: its name in the JSON.
        about: the input whose cell it points to.
        when: the condition that raises it.
        message: what is wrong, and the way out.
        figure: the number that it found, which follows the message.
        stake: what ignoring it may cost, by which warnings are ordered: pesos, or the values that heeding it would
            bring, with which the NPV is worked out again. It is 0 if that cannot be measured.
        by_row: it runs down the table to which `about` belongs, and names each row at fault.
        detail: adds what only Python can work out.
        is_live: a workbook follows it. Otherwise it only states what was found when it was written.
    """

    def __init__(
        self,
        severity: Severity,
        code: str,
        about: Input,
        when: Expr,
        message: Text,
        *,
        figure: Named | None = None,
        stake: Stake = 0,
        by_row: bool = False,
        detail: Callable[[Evaluation], Text] | None = None,
        is_live: bool = True,
    ) -> None:
        self.severity, self.code, self.about, self.when, self.message = severity, code, about, when, message
        self.figure, self.stake, self.by_row, self.detail, self.is_live = figure, stake, by_row, detail, is_live
        if by_row and about.table:
            label = Text("{label}: por corregir", "{label}: to mend").format(label=about.label)
            when = in_any_row(about.table.axis.line(f"check_{code}_rows", label, FLAG, when, group=about.table.label))
        self.flag = Figure(f"check_{code}", message, FLAG, checked_condition(when))

    def explain(self, evaluation: Evaluation) -> Text:
        parts = [self.message]
        if (figure := self.figure) and math.isfinite(value := evaluation.number(figure)):
            found = figure.unit.measured(value)
            parts.append(Text("{label}: {found}.", "{label}: {found}.").format(label=figure.label, found=found))
        if self.detail:
            parts.append(self.detail(evaluation))
        return joined(*parts)

    @property
    def is_tidying(self) -> bool:
        """It only says that something typed was not used, which concerns nobody but whoever typed it."""
        return self.code.endswith("_unused")

    def pesos_at_stake(self, evaluation: Evaluation, npv: Named) -> float:
        def worked_out(value: Operand, axis: Axis | None = None) -> Array | float:
            return evaluation.compute(value, axis) if isinstance(value, Expr) else value

        if not isinstance(self.stake, Mapping):
            return np.abs(worked_out(self.stake)).item()
        heeded = evaluation.varying({named: worked_out(value, named.axis) for named, value in self.stake.items()})
        return abs(heeded.number(npv) - evaluation.number(npv))


def error(
    code: str, about: Input, when: Expr, message: Text, figure: Named | None = None, by_row: bool = False
) -> Check:
    """A check that stops a run. `Check` explains the parameters."""
    return Check(Severity.ERROR, code, about, when, message, figure=figure, by_row=by_row)


def warning(code: str, about: Input, when: Expr, message: Text, figure: Named | None = None, stake: Stake = 0) -> Check:
    """A check that is listed with the results, and stops nothing. `Check` explains the parameters."""
    return Check(Severity.WARNING, code, about, when, message, figure=figure, stake=stake)


def needed(value: Number, when: Expr, reason: Text, use: str = "") -> Check:
    """An error if `value` is blank while the condition `when` holds. `reason` completes the words "It is needed …".

    `use` tells apart the codes of several checks on one input.
    """
    message = Text(
        "Falta «{label}»: se necesita {reason}. Escriba un valor como {example}.",
        "“{label}” is blank, and is needed {reason}. Type a value such as {example}.",
    )
    text = message.format(label=value.label, reason=reason, example=value.spelled(value.example))
    return error(
        f"{value.name}_missing_for_{use}" if use else f"{value.name}_missing",
        value,
        all_of(when, blank(value)),
        text,
        by_row=value.table is not None,
    )


def as_written(value: Named) -> Figure:
    """A stored copy of `value`, which keeps what it was when the workbook was written, whatever is edited later."""
    label = Text("{label}, al generar el libro", "{label}, when the workbook was written").format(label=value.label)
    return Figure(f"{value.name}_as_written", label, value.unit, blank_as_zero(value), group=GENERAL, stored=True)


def sets_the_rows(value: Number, written: Figure) -> Check:
    """Asks for a new run when `value`, which decides the number of rows, is no longer as `written`."""
    message = Text(
        "Cambió «{label}», que las fórmulas no pueden seguir. Vuelva a ejecutar xlengine sobre este libro.",
        "“{label}” was changed, which the formulas cannot follow. Run xlengine on this workbook again.",
    )
    return Check(
        Severity.STALE,
        f"{value.name}_changed",
        value,
        not_(equal(blank_as_zero(value), written)),
        message.format(label=value.label),
    )
