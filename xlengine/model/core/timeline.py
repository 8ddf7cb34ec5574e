"""The yearly timeline, with the indexes and by-year inputs that run along it."""

import math
from collections.abc import Callable
from typing import Protocol

from xlengine.formula import Axis, Evaluation, Expr, Figure, Line, Named, absolute, maximum, otherwise, running_product
from xlengine.model.core.checks import Check, Severity
from xlengine.model.core.general import GENERAL, exchange_rate, first_year, inflation, life_years
from xlengine.model.core.inputs import InputTable, Number
from xlengine.model.core.outline import Entry, Page
from xlengine.text import Text
from xlengine.units import FACTOR, FLAG, NO_UNIT, WHOLE_YEARS, YEAR, Unit


def as_written(value: Named) -> Figure:
    """A value as it stood when the workbook was written."""
    label = Text("{label}, al generar el libro", "{label}, when the workbook was written").format(label=value.label)
    return Figure(f"{value.name}_as_written", label, value.unit, value + 0, group=GENERAL, stored=True)


def sets_the_rows(value: Number, written: Figure) -> Check:
    """Says so when an input that decides the number of rows is edited in a results workbook."""
    message = Text(
        "Cambió «{label}», que las fórmulas no pueden seguir. Vuelva a ejecutar xlengine sobre este libro.",
        "“{label}” was changed, which the formulas cannot follow. Run xlengine on this workbook again.",
    )
    return Check(
        Severity.STALE, f"{value.name}_changed", value, absolute(value - written), message.format(label=value.label)
    )


_GROWTH_NOTE = Text(
    "Un año en blanco usa el valor único de su hoja. Una tasa de crecimiento es el cambio frente al año anterior; el año 1 no se indexa.",
    "A blank year takes the single value from its own sheet. A growth rate is the change from the year before; year 1 is not indexed.",
)


class Timeline(Protocol):
    """What the blocks that run on years and on months alike ask of either."""

    axis: Axis
    line: Callable[..., Line]
    period: Line
    age: Line
    """The row's number since operation started, from 1; 0 before."""
    operating: Line
    inflation: Line
    cost_index: Line
    exchange_rate: Line

    def in_rows(self, years: Expr) -> Expr:
        """A length of time, counted in rows."""

    def per_row(self, yearly: Expr) -> Expr:
        """One row's part of a yearly amount."""

    def rate_per_row(self, effective: Expr) -> Expr:
        """The rate of one row that compounds to a yearly one."""


class Years:
    """Year 0 holds the first outlay. Operation starts in year 1, or after `lead` years of construction.

    `lead` is a stored figure, since it decides the number of rows. With `devaluation` the exchange rate grows.
    """

    def __init__(
        self, lead: Figure | None = None, *, devaluation: Number | None = None, note: Text = _GROWTH_NOTE
    ) -> None:
        self.life = as_written(life_years)
        self.last = Figure(
            "last_year",
            Text("Último año", "Last year"),
            WHOLE_YEARS,
            self.life + lead if lead is not None else self.life,
            group=GENERAL,
        )
        self.axis: Axis = Axis("year", Text("Año", "Year"), self._rows, lambda evaluation: evaluation[self.period])
        self.line: Callable[..., Line] = self.axis.line
        self.period = self.axis.index
        self.calendar = self.line(
            "calendar_year", Text("Año calendario", "Calendar year"), YEAR, first_year + self.period
        )
        self.keys = (self.period, self.calendar)
        self.operating_year = self.period
        if lead is not None:
            label = Text("Año de operación", "Year of operation")
            self.operating_year = self.line(
                "operating_year", label, NO_UNIT, maximum(self.period - lead, 0), group=GENERAL
            )
        self.age = self.operating_year
        self.operating = self.line(
            "operating", Text("En operación", "Operating"), FLAG, self.operating_year > 0, group=GENERAL
        )

        self.table = InputTable(
            "by_year",
            Text("Valores por año", "Values by year"),
            axis=self.axis,
            first=1,
            least_rows=31,
            note=note,
        )
        self.inflation = self.by_year(inflation, inflation)
        self.cost_index = self.index("cost_index", Text("Índice de costos", "Cost index"), self.inflation)
        projected: Expr = exchange_rate
        if devaluation is not None:
            label = Text("Índice de la tasa de cambio", "Exchange rate index")
            projected = exchange_rate * self.index("exchange_index", label, self.by_year(devaluation, devaluation))
        self.exchange_rate = self.by_year(exchange_rate, projected)
        self.checks = [sets_the_rows(life_years, self.life)]

    def _rows(self, evaluation: Evaluation) -> int:
        return math.ceil(evaluation.number(self.last)) + 1

    def in_rows(self, years: Expr) -> Expr:
        return years

    def per_row(self, yearly: Expr) -> Expr:
        return yearly

    def rate_per_row(self, effective: Expr) -> Expr:
        return effective

    def column(self, name: str, label: Text, unit: Unit, help: Text, like: Number) -> Number:
        """A column of the by-year table, with the bounds of `like`."""
        return Number(name, label, unit, help, example=like.example, low=like.low, high=like.high, table=self.table)

    def by_year(self, single: Number, fallback: Expr) -> Line:
        """A line that takes the by-year column of `single` where it is filled, and otherwise `fallback`."""
        help = Text("En blanco: el valor único.", "Blank: the single value.")
        column = self.column(f"{single.name}_by_year", single.label, single.unit, help, single)
        return self.line(f"yearly_{single.name}", single.label, single.unit, otherwise(column, fallback), group=GENERAL)

    def index(self, name: str, label: Text, growth: Expr) -> Line:
        """1 up to year 1, and then growing."""
        return self.line(name, label, FACTOR, running_product(1 + (self.period > 1) * growth), group=GENERAL)

    def page(self) -> Page:
        intro = Text(
            "Opcional. Llénela solo si un valor cambia de un año a otro.",
            "Optional. Fill it only where a value changes from year to year.",
        )
        return Page(Text("Por año", "By year"), intro, [Entry(self.table)])
