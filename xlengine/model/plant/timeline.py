"""The plant's months, and the years into which they roll up.

Month 0 holds the first outlay and is year 0. Operation starts in a January, so year 1 may be short.
"""

import math
from collections.abc import Callable

from xlengine.formula import (
    Axis,
    Expr,
    Figure,
    Line,
    at,
    equal,
    maximum,
    modulo,
    running_product,
    total,
    total_by,
    whole,
)
from xlengine.model.blocks.construction import Construction
from xlengine.model.blocks.generator import MONTHS as IN_MONTHS
from xlengine.model.core.general import GENERAL, months_per_year
from xlengine.model.core.inputs import Number
from xlengine.model.core.timeline import Years
from xlengine.model.reports.indicators import Clock
from xlengine.text import Text
from xlengine.units import FACTOR, FLAG, NO_UNIT, WHOLE_YEARS, Unit
from xlengine.units import YEARS as IN_YEARS

_MONTH = Text("Mes", "Month")
_CALENDAR = Text("Calendario", "Calendar")
_GROWTH = Unit(FACTOR.label, decimals=6)

construction_months = Number(
    "construction_months",
    Text("Duración de la construcción", "Construction time"),
    IN_MONTHS,
    Text(
        "Después, la operación empieza en enero. Fija el número de filas: si la cambia en los resultados, vuelva a ejecutar.",
        "Operation then starts in January. It sets the number of rows: if you change it in the results, run again.",
    ),
    example=24,
    high=120,
    integer=True,
)
CONSTRUCTION = Construction(construction_months, _MONTH)

_missing = Figure(
    "months_short",
    Text("Meses que le faltan al año 1", "Months that year 1 lacks"),
    IN_MONTHS,
    modulo(-CONSTRUCTION.rows, months_per_year),
    group=_CALENDAR,
)
_lead = Figure(
    "construction_years",
    Text("Años con construcción", "Years with construction"),
    WHOLE_YEARS,
    (CONSTRUCTION.rows + _missing) / months_per_year,
    group=_CALENDAR,
)
YEARS = Years(
    _lead,
    note=Text(
        "Un año en blanco usa el valor único de su hoja. Los años cuentan desde la inversión, construcción incluida; una tasa de crecimiento rige en los meses de su año.",
        "A blank year takes the single value from its own sheet. Years count from the investment, construction included; a growth rate holds in the months of its year.",
    ),
)


class Months:
    def __init__(self) -> None:
        self.last = Figure(
            "last_month",
            Text("Último mes", "Last month"),
            NO_UNIT,
            CONSTRUCTION.rows + YEARS.life * months_per_year,
            group=_CALENDAR,
        )
        self.axis: Axis = Axis(
            "month",
            _MONTH,
            lambda evaluation: math.ceil(evaluation.number(self.last)) + 1,
            lambda evaluation: evaluation[self.year],
        )
        self.line: Callable[..., Line] = self.axis.line
        self.period = period = self.axis.index

        def calendar(name: str, label: Text, unit: Unit, formula: Expr) -> Line:
            return self.line(name, label, unit, formula, group=_CALENDAR)

        self.of_year = calendar(
            "calendar_month",
            Text("Mes del año", "Month of the year"),
            NO_UNIT,
            modulo(period + _missing - 1, months_per_year) + 1,
        )
        self.year = calendar(
            "year",
            YEARS.period.label,
            NO_UNIT,
            (period > 0) * ((period + _missing - self.of_year) / months_per_year + 1),
        )
        self.keys = (period, self.year)
        self.time = calendar(
            "time", Text("Años desde la inversión", "Years since the investment"), IN_YEARS, period / months_per_year
        )
        self.age = calendar(
            "operating_month",
            Text("Mes de operación", "Month of operation"),
            NO_UNIT,
            maximum(period - CONSTRUCTION.rows, 0),
        )
        self.operating = calendar("in_operation", YEARS.operating.label, FLAG, self.age > 0)
        self.closes_year = calendar(
            "closes_year",
            Text("Cierra el año", "Closes the year"),
            FLAG,
            (period > 0) * equal(self.of_year, months_per_year),
        )
        self._growing_year = calendar(
            "growing_year",
            Text("Año del que toma el crecimiento", "Year whose growth it takes"),
            NO_UNIT,
            (period > 1) * self.year,
        )
        self.in_year = YEARS.line(
            "months_in_year",
            Text("Meses del año", "Months in the year"),
            NO_UNIT,
            total(equal(whole(self.year), YEARS.period)),
            group=_CALENDAR,
        )
        self._year_end = YEARS.line(
            "year_end_month",
            Text("Último mes del año", "Last month of the year"),
            NO_UNIT,
            maximum(YEARS.period * months_per_year - _missing, 0),
            group=_CALENDAR,
        )
        self.inflation = self.line(
            "month_inflation", YEARS.inflation.label, YEARS.inflation.unit, self.of(YEARS.inflation), group=GENERAL
        )
        self.exchange_rate = self.line(
            "month_exchange_rate",
            YEARS.exchange_rate.label,
            YEARS.exchange_rate.unit,
            self.of(YEARS.exchange_rate),
            group=GENERAL,
        )
        self.cost_index = self.index("cost_index", YEARS.cost_index.label, YEARS.inflation)
        self._rolled_up: dict[Line, Line] = {}

    def in_rows(self, years: Expr) -> Expr:
        return years * months_per_year

    def per_row(self, yearly: Expr) -> Expr:
        return yearly / months_per_year

    def rate_per_row(self, effective: Expr) -> Expr:
        return (1 + effective) ** (1 / months_per_year) - 1

    def of(self, yearly: Line) -> Expr:
        """A yearly line, in the year of each month."""
        return at(yearly, self.year)

    def index(self, name: str, label: Text, growth: Expr) -> Line:
        """1 up to month 1, and then growing each month at its year's effective rate."""
        step = YEARS.line(
            f"{name}_step",
            Text("{label}: factor mensual", "{label}: monthly factor").format(label=label),
            _GROWTH,
            (1 + (YEARS.period > 0) * growth) ** (1 / months_per_year),
            group=GENERAL,
        )
        return self.line(name, label, FACTOR, running_product(at(step, self._growing_year)), group=GENERAL)

    def annual(self, monthly: Line) -> Line:
        """The sum of each year's months."""
        if monthly not in self._rolled_up:
            summed = total_by(monthly, self.year, YEARS.period)
            self._rolled_up[monthly] = YEARS.line(
                f"annual_{monthly.name}", monthly.label, monthly.unit, summed, group=monthly.group
            )
        return self._rolled_up[monthly]

    def at_year_end(self, balance: Line) -> Line:
        return YEARS.line(f"annual_{balance.name}", balance.label, balance.unit, at(balance, self._year_end))


MONTHS = Months()
CLOCK = Clock(MONTHS.keys, MONTHS.time, MONTHS.last, months_per_year)
monthly, annual = MONTHS.line, MONTHS.annual
