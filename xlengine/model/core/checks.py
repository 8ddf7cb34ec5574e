"""Conditions on a study, written as expressions so that they also run on arrays and stay live in the workbook."""

from collections.abc import Callable
from enum import Enum

from xlengine.formula import Evaluation, Expr, Figure, Named, given, total
from xlengine.model.core.inputs import Input, Number
from xlengine.text import Text, joined
from xlengine.units import FLAG


class Severity(Enum):
    STALE = "stale"
    """The results workbook was edited in a way that its formulas cannot follow."""
    ERROR = "error"
    WARNING = "warning"


class Check:
    """Raised where `when` is not 0. A check that is `by_row` runs down the table to which `about` belongs.

    `figure` is the number that it found, and `detail` adds what only Python can work out.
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
        by_row: bool = False,
        detail: Callable[[Evaluation], Text] | None = None,
    ) -> None:
        self.severity, self.code, self.about, self.when, self.message = severity, code, about, when, message
        self.figure, self.by_row, self.detail = figure, by_row, detail
        if by_row and about.table:
            label = Text("{label}: por corregir", "{label}: to mend").format(label=about.label)
            when = total(about.table.axis.line(f"check_{code}_rows", label, FLAG, when, group=about.table.label))
        self.flag = Figure(f"check_{code}", message, FLAG, when > 0)

    def explain(self, evaluation: Evaluation) -> Text:
        parts = [self.message]
        if figure := self.figure:
            unit = figure.unit
            amount = unit.shown(evaluation.number(figure))
            found = amount if unit.percent else joined(amount, unit.label)
            parts.append(Text("{label}: {found}.", "{label}: {found}.").format(label=figure.label, found=found))
        if self.detail:
            parts.append(self.detail(evaluation))
        return joined(*parts)


def error(
    code: str, about: Input, when: Expr, message: Text, figure: Named | None = None, by_row: bool = False
) -> Check:
    return Check(Severity.ERROR, code, about, when, message, figure=figure, by_row=by_row)


def warning(code: str, about: Input, when: Expr, message: Text, figure: Named | None = None) -> Check:
    return Check(Severity.WARNING, code, about, when, message, figure=figure)


def needed(value: Number, when: Expr, reason: Text, use: str = "") -> Check:
    """An input that stops being optional once another is used. `reason` completes "It is needed …".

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
        when * (1 - given(value)),
        text,
        by_row=value.table is not None,
    )
