"""The loan's table by month or quarter."""

from xlengine.formula import Axis, Evaluation, Expr, Figure, at, equal, minimum, modulo
from xlengine.model.blocks.amortization import PERIOD_RATE, Amortization, Terms
from xlengine.model.blocks.loan import (
    Loan,
    capitalised_years,
    grace_years,
    has_loan,
    instalments,
    is_annuity,
    loan_payments,
    loan_years,
)
from xlengine.model.core.checks import Check, Severity
from xlengine.model.core.outline import Page, Table
from xlengine.model.core.timeline import as_written
from xlengine.text import Text
from xlengine.units import COP, NO_UNIT

_INSTALMENTS = Text("Cuotas", "Instalments")


class InstalmentTable:
    """The bank's table, one row an instalment. Its years add up to the yearly table."""

    def __init__(self, loan: Loan) -> None:
        years = loan.years
        wanted = Figure(
            "instalments_wanted",
            Text("Cuotas por año en la tabla", "Instalments a year in the table"),
            NO_UNIT,
            has_loan * (instalments > 1) * instalments,
            group=_INSTALMENTS,
        )
        written = as_written(wanted)

        def rows(evaluation: Evaluation) -> int:
            return round(evaluation.number(years.last) * evaluation.number(written)) + 1

        axis = Axis("instalment", Text("Cuota", "Instalment"), rows)
        number = axis.index
        year = axis.line(
            "instalment_year",
            years.period.label,
            NO_UNIT,
            minimum((number + modulo(-number, instalments)) / instalments, years.last),
        )
        rate = axis.line(
            "rate_of_instalment",
            Text("Tasa por cuota", "Rate per instalment"),
            PERIOD_RATE,
            (1 + at(loan.rate, year)) ** (1 / instalments) - 1,
        )
        starts_year = equal(modulo(number, instalments), 0)
        drawn = axis.line("instalment_drawn", loan.drawn.label, COP, starts_year * at(loan.drawn, year))
        lead = years.last - years.life

        def in_rows(name: str, label: Text, count: Expr) -> Figure:
            return Figure(name, label, NO_UNIT, (lead + count) * instalments, group=_INSTALMENTS)

        last = in_rows("last_instalment", Text("Última cuota", "Last instalment"), loan_years)
        grace = in_rows("grace_instalments", Text("Cuotas de gracia", "Instalments of grace"), grace_years)
        capitalised = in_rows(
            "capitalised_instalments", Text("Cuotas capitalizadas", "Instalments capitalised"), capitalised_years
        )
        self.schedule = schedule = Amortization(
            "instalment_", _INSTALMENTS, axis, number, Terms(drawn, rate, grace, last, is_annuity, capitalised)
        )
        in_use = Figure("instalment_rows", Text("Filas en uso", "Rows in use"), NO_UNIT, last + 1, group=_INSTALMENTS)
        lines = [
            number,
            year,
            rate,
            schedule.opening,
            drawn,
            schedule.capitalised,
            schedule.interest,
            schedule.principal,
            schedule.payment,
            schedule.closing,
        ]
        self.page = Page(
            _INSTALMENTS,
            Text(
                "El crédito, cuota por cuota, sin comisiones ni seguros.",
                "The loan, instalment by instalment, without fees or insurance.",
            ),
            [Table(_INSTALMENTS, lines, rows_in_use=in_use)],
            shown=written,
        )
        self.check = Check(
            Severity.WARNING,
            "instalment_table_outdated",
            loan_payments,
            wanted > written,
            Text(
                "Las cifras anuales están al día, pero falta la tabla cuota por cuota. Vuelva a ejecutar xlengine para obtenerla.",
                "The yearly figures are up to date, but the table by instalment is not. Run xlengine again to get it.",
            ),
        )
