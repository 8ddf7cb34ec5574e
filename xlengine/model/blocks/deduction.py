"""The income deduction of Ley 1715: how much is due by each year. What can be claimed depends on income; see `tax_due`."""

from xlengine.formula import Figure, given, maximum, minimum, running_total, total, where
from xlengine.law import incentives
from xlengine.model.blocks.depreciation import rounding
from xlengine.model.components.capex import outlay
from xlengine.model.components.certificate import deduction_relief
from xlengine.model.core.checks import error, needed, warning
from xlengine.model.core.general import LONGEST_LIFE
from xlengine.model.core.inputs import Number
from xlengine.model.core.statute import Statute
from xlengine.model.core.timeline import Years
from xlengine.text import Text
from xlengine.units import COP, COP_BALANCE, FLAG, PERCENT, WHOLE_YEARS

DEDUCTION = Text("Deducción de renta", "Income deduction")

deduction_share = Number(
    "deduction_share",
    Text("Deducción de renta", "Income deduction"),
    PERCENT,
    Text(
        "Parte de la inversión que se resta de la renta. La Ley 1715 (art. 11) permite 50%.",
        "Share of the investment taken off taxable income. Ley 1715 (art. 11) allows 50%.",
    ),
    example=0.5,
)
deduction_years = Number(
    "deduction_years",
    Text("Años en que se reparte", "Years over which it is spread"),
    WHOLE_YEARS,
    Text(
        "Hasta 15. Lo que un año no alcanza a usar pasa al siguiente.",
        "Up to 15. What one year cannot use passes to the next.",
    ),
    example=5,
    low=1,
    high=LONGEST_LIFE,
    integer=True,
)

deduction_limit = Statute(incentives.DEDUCTION_LIMIT)
deduction_window = Statute(incentives.DEDUCTION_WINDOW)
income_cap = Statute(incentives.DEDUCTION_INCOME_CAP)

entitlement = Figure(
    "deduction_entitlement",
    Text("Deducción a la que hay derecho", "Deduction to which there is a right"),
    COP,
    deduction_relief * deduction_share * outlay,
    source=incentives.DEDUCTION_LIMIT.reference,
)


class Deduction:
    def __init__(self, years: Years) -> None:
        year = years.operating_year
        self.column = column = years.column(
            "deduction_by_year",
            Text("Deducción del año", "Deduction in the year"),
            PERCENT,
            Text(
                "Parte de la deducción total. Si llena algún año, la columna reemplaza los años de reparto.",
                "Share of the whole deduction. If any year is filled, the column replaces the years over which it is spread.",
            ),
            deduction_share,
        )
        by_year = Figure(
            "deducts_by_year",
            Text("Deducción dada por año", "Deduction given by year"),
            FLAG,
            total(given(column)) > 0,
            group=DEDUCTION,
        )
        typed = years.line(
            "deduction_typed",
            Text("Acumulado de la columna por año", "Running total of the by-year column"),
            PERCENT,
            running_total(column),
            group=DEDUCTION,
        )
        self.schedule = years.line(
            "deduction_schedule",
            Text("Parte programada hasta el año", "Share scheduled to date"),
            PERCENT,
            minimum(where(by_year, typed, year / maximum(deduction_years, 1)), 1),
            group=DEDUCTION,
        )
        self.scheduled = years.line(
            "deduction_scheduled",
            Text("Deducción programada hasta el año", "Deduction scheduled to date"),
            COP_BALANCE,
            entitlement * self.schedule,
            group=DEDUCTION,
        )
        self.open = years.line(
            "deduction_open",
            Text("Dentro del plazo", "Within the time limit"),
            FLAG,
            years.operating * (year <= deduction_window.used),
            group=DEDUCTION,
        )
        self.checks = [
            needed(
                deduction_years,
                (deduction_share > 0) * (1 - by_year),
                Text("para la deducción de renta", "for the income deduction"),
            ),
            error(
                "deduction_over_all",
                column,
                total(column) > 1 + rounding,
                Text(
                    "La deducción por año suma más de 100%. Reduzca algún año.",
                    "The deduction by year adds up to more than 100%. Lower some year.",
                ),
            ),
            warning(
                "deduction_above_limit",
                deduction_share,
                deduction_relief * (deduction_share > deduction_limit.used),
                Text(
                    "La deducción pasa de lo que permite la ley. Redúzcala.",
                    "The deduction is more than the law allows. Lower it.",
                ),
                deduction_limit.used,
            ),
        ]
