"""Doubts: inputs that are probably slips, such as a price per watt, and the table in which a user stands by one.

A doubt is for a value that a wrong reading explains better than a real project does. Its bounds are wide, so that an
honest study passes, even at an earlier year's prices. What is merely unusual gets a warning.
"""

import zlib
from collections.abc import Callable
from dataclasses import replace
from typing import cast

from xlengine.formula import Expr, Figure, Named, all_of, any_of, constant, in_any_row, not_
from xlengine.formula.expressions import Chosen
from xlengine.model.core.checks import Check, Severity
from xlengine.model.core.component import Component
from xlengine.model.core.general_data import project_page
from xlengine.model.core.inputs import LARGEST_NUMBER, Input, InputTable, InvalidValueError, Number, Scalar, Words
from xlengine.model.core.kind import Kind
from xlengine.model.core.outline import Entry
from xlengine.model.core.risk_targets import find_input
from xlengine.model.core.study import Study
from xlengine.text import NO_TEXT, Text, fold
from xlengine.units import FACTOR, FLAG, Unit

_TITLE = Text("Valores confirmados", "Confirmed values")
_NOTE = Text(
    "Valores confirmados (opcional). Si xlengine duda de un dato que es correcto, escriba aquí su nombre interno y su valor. La duda vuelve si el dato cambia.",
    "Confirmed values (optional). If xlengine doubts an input that is right, type its input name and its value here. The doubt comes back if the input changes.",
)


class _InputNames(Words):
    """A column of inputs' names, in which formulas can look for one."""

    def encode(self, value: Scalar | None) -> float:
        return float(zlib.crc32(str(value).lower().encode())) if value else 0

    def is_(self, known: Input) -> Expr:
        return Chosen(self, int(self.encode(known.name)), known.name, known.label)


class _AnyValue(Number):
    """A number in the unit of whichever input its row names."""

    takes_percentages = True


_TABLE = InputTable("confirmed", _TITLE, spare=3, note=_NOTE)
confirmed_input = _InputNames(
    "confirmed_input",
    Text("Dato confirmado", "Confirmed input"),
    Text("Su nombre interno, como tariff.", "Its input name, such as tariff."),
    table=_TABLE,
)
confirmed_value = _AnyValue(
    "confirmed_value",
    Text("Valor confirmado", "Confirmed value"),
    Unit(NO_TEXT, decimals=2),
    Text("El mismo que tiene el dato.", "The same that the input has."),
    example=450,
    low=-LARGEST_NUMBER,
    table=_TABLE,
)
CONFIRMED = Entry(_TABLE)
# A value that was calculated, such as the investment, is confirmed as it is shown, without its last digits.
_slack = constant(
    "confirmation_slack",
    Text("Redondeo de un valor confirmado", "Rounding of a confirmed value"),
    replace(FACTOR, decimals=7),
    1e-6,
)


class Doubt(Check):
    """A check that withholds the verdict, unless the user has confirmed the input's present value.

    Args:
        code, about, when: as for a `Check`.
        message: names the likely slip, and says what to type.
        figure: what the input would be without the slip, or the number that shows it. It may have no answer.
        value: the number to confirm, if `about` is a column. It is never negative.
    """

    def __init__(
        self,
        code: str,
        about: Input,
        when: Expr,
        message: Text,
        figure: Named | None = None,
        value: Named | None = None,
    ) -> None:
        self.value = value = value or about
        is_near = all_of(confirmed_value >= value * (1 - _slack), confirmed_value <= value * (1 + _slack))
        is_confirmed = in_any_row(all_of(confirmed_input.is_(about), is_near))
        super().__init__(Severity.DOUBT, code, about, all_of(when, not_(is_confirmed)), message, figure=figure)


def _with_names_read(study: Study) -> Study:
    """The `study` with each confirmed input under its name, though its label was typed. An unknown one is a fault."""
    typed = cast(tuple[str | None, ...], study.values.get(confirmed_input.name, ()))
    names, problems = [], []
    for row, words in enumerate(typed):
        try:
            names.append(words and find_input(study.kind, fold(words), words[:60]).name)
        except InvalidValueError as invalid:
            problems.append(study.problem(confirmed_input, invalid.message, row=row))
    if problems:
        return replace(study, faults={**study.faults, confirmed_input.name: tuple(problems)})
    return study if tuple(names) == typed else study.updated({confirmed_input.name: names})


class Doubts(Component):
    """The table of confirmed values, and whether any doubt of the kind stands. `kind` is the function that builds it."""

    inputs = (replace(project_page(), blocks=[CONFIRMED]),)
    completion = staticmethod(_with_names_read)

    def __init__(self, kind: Callable[[], Kind]) -> None:
        self.exist = Figure(
            "in_doubt",
            Text("Hay datos en duda", "Some input is in doubt"),
            FLAG,
            lambda: any_of(*(check.flag for check in kind().checks_of(Severity.DOUBT))),
        )
