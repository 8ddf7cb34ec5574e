"""When the plant pays its income tax: by the year as the law has it, or each month on its own as the hydro paper does."""

from xlengine.formula import Expr, Figure, maximum, otherwise, where
from xlengine.law import generation
from xlengine.model.blocks.deduction import deduction_share
from xlengine.model.blocks.loan import has_loan
from xlengine.model.blocks.tax import TAX, TaxSetting, ample, is_taxed, loss_carry, tax_mode, taxes_profit
from xlengine.model.blocks.tax_due import IncomeTax
from xlengine.model.core.checks import warning
from xlengine.model.core.inputs import NO, YES, Choice
from xlengine.model.core.outline import Form, Table
from xlengine.model.core.statute import Statute
from xlengine.model.plant.energy import is_hydro
from xlengine.model.plant.timeline import MONTHS, YEARS, annual, monthly
from xlengine.text import Text
from xlengine.units import COP, FLAG, PERCENT

tax_period = Choice(
    "tax_period",
    Text("Liquidación del impuesto", "Tax is settled"),
    Text(
        "Anual (en blanco): el del año se paga por partes iguales en sus meses. Mensual: cada mes tributa solo, y su pérdida no alivia a los demás.",
        "Yearly (blank): the year's tax is paid in equal parts over its months. Monthly: each month is taxed alone, and its loss relieves no other.",
    ),
    {"yearly": Text("Anual", "Yearly"), "monthly": Text("Mensual", "Monthly")},
)
project_deducts_interest = Choice(
    "project_deducts_interest",
    Text("El proyecto deduce los intereses", "The project deducts interest"),
    Text(
        "Con «Sí», el flujo sin deuda ahorra impuestos por el crédito, lo que el WACC ya cuenta. En blanco: No.",
        "With “Yes”, the flow with no debt saves tax on the loan, which the WACC already counts. Blank: No.",
    ),
    {"no": NO, "yes": YES},
)
FORM = Form(
    Text("Convenciones del artículo del DNPV (opcional)", "Conventions of the DNPV paper (optional)"),
    [tax_period, project_deducts_interest],
)

_by_month = Figure(
    "taxed_by_month", Text("Liquidación mensual", "Settled by the month"), FLAG, tax_period.is_("monthly"), group=TAX
)
deducts_interest = Figure(
    "deducts_interest", project_deducts_interest.label, FLAG, project_deducts_interest.is_("yes"), group=TAX
)

_surcharge = Statute(generation.HYDRO_SURCHARGE)
setting = TaxSetting(YEARS, is_hydro * otherwise(_surcharge.override, _surcharge.in_year(YEARS.calendar)))
_rate = monthly("month_tax_rate", setting.rate.label, PERCENT, MONTHS.of(setting.rate), group=TAX)
_part = monthly(
    "share_of_year", Text("Parte del año", "Share of the year"), PERCENT, 1 / MONTHS.of(MONTHS.in_year), group=TAX
)


class MonthlyTax:
    """The year's tax is worked out as for any project, and spread over its months as advances are.

    Paid in one month it would turn that month's flow negative, and give the flow a false second IRR.
    A month that is taxed alone takes its share of the year's allowances.
    """

    def __init__(self, prefix: str, title: Text, profit: Expr) -> None:
        self.profit = monthly(
            prefix + "profit",
            Text("Utilidad antes de depreciación", "Profit before depreciation"),
            COP,
            profit,
            group=title,
        )
        self.yearly = yearly = IncomeTax(f"annual_{prefix}", title, setting, annual(self.profit))
        depreciation = setting.depreciation
        # The flags spare a simulation the year-by-year recurrences where they can only give 0.
        allowed = (
            taxes_profit * depreciation.ordinary
            + depreciation.accelerated
            + (deduction_share > 0) * yearly.claimed
            + (loss_carry.used > 0) * yearly.loss_used
        )
        allowance = YEARS.line(
            prefix + "monthly_allowance",
            Text("Deducciones por mes, menos la otra renta", "Allowances a month, less other income"),
            COP,
            _by_month * (allowed - setting.other_income) / MONTHS.in_year,
            group=title,
        )
        correction = YEARS.line(
            prefix + "monthly_correction",
            Text(
                "Tasa mínima por mes, menos el impuesto de la otra renta",
                "Minimum tax a month, less the tax on other income",
            ),
            COP,
            _by_month * (yearly.top_up - setting.other_income * setting.rate) / MONTHS.in_year,
            group=title,
        )
        base = taxes_profit * self.profit - MONTHS.of(allowance)
        alone = _rate * where(ample, base, maximum(base, 0)) + MONTHS.of(correction)
        self.net = monthly(
            prefix + "tax", yearly.net.label, COP, where(_by_month, alone, _part * MONTHS.of(yearly.net)), group=title
        )
        self.benefits = monthly(
            prefix + "tax_benefits", yearly.benefits.label, COP, _part * MONTHS.of(yearly.benefits), group=title
        )
        self.gross = monthly(
            prefix + "tax_before_benefits", yearly.gross.label, COP, self.net + self.benefits, group=title
        )

    def table(self) -> Table:
        table = self.yearly.table()
        paid = YEARS.line(
            f"{self.net.name}_paid",
            Text("Impuesto pagado en sus meses", "Tax paid in its months"),
            COP,
            annual(self.net),
        )
        return Table(table.title, [*table.lines, paid])


CHECKS = [
    warning(
        "tax_settled_monthly",
        tax_period,
        is_taxed * _by_month,
        Text(
            "Como en el artículo del DNPV, cada mes tributa por separado. La ley liquida la renta por año: elija «Anual» para seguirla.",
            "As in the DNPV paper, each month is taxed on its own. The law settles income tax by the year: choose “Yearly” to follow it.",
        ),
    ),
    warning(
        "interest_shield_twice",
        project_deducts_interest,
        taxes_profit * has_loan * deducts_interest,
        Text(
            "Como en el artículo del DNPV, el proyecto deduce los intereses; al descontar al WACC, ese ahorro se cuenta dos veces. Elija «No» para contarlo una sola vez.",
            "As in the DNPV paper, the project deducts interest; discounting at the WACC then counts that saving twice. Choose “No” to count it once.",
        ),
    ),
    warning(
        "sales_untaxed",
        tax_mode,
        tax_mode.is_("benefits_only"),
        Text(
            "Se cuentan los beneficios, pero las ventas no tributan. Elija «Empresa» o «Sin otra renta» para ver el VAN real.",
            "The benefits count, but sales are not taxed. Choose “Company” or “Standalone” to see the real NPV.",
        ),
    ),
]
