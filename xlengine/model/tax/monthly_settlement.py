"""Two conventions of Niño-Herrera, Micán and Manotas-Duque (2025): each month is taxed alone, and net of interest."""

from xlengine.formula import Expr, Figure, Label, Steps, all_of, maximum, where
from xlengine.model.core.checks import warning
from xlengine.model.core.component import Component
from xlengine.model.core.inputs import NO, YES, Choice
from xlengine.model.core.months import Months
from xlengine.model.core.outline import Form
from xlengine.model.tax.deduction import deduction_share
from xlengine.model.tax.incentives import IncentiveRules, incentives_page
from xlengine.model.tax.income_tax import IncomeTax
from xlengine.model.tax.rules import TAX, income_is_ample, is_taxed, loss_years, tax_mode, taxes_profit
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
_TITLE = Text("Convenciones del artículo del DNPV (opcional)", "Conventions of the DNPV paper (optional)")

by_month = Figure(
    "taxed_by_month", Text("Liquidación mensual", "Settled by the month"), FLAG, tax_period.is_("monthly"), group=TAX
)
deducts_interest = Figure(
    "deducts_interest", project_deducts_interest.label, FLAG, project_deducts_interest.is_("yes"), group=TAX
)
_LABELS = {
    "monthly_allowance": Label(
        Text("Deducciones por mes, menos la otra renta", "Allowances a month, less other income"), COP
    ),
    "monthly_correction": Label(
        Text(
            "Ajustes por mes, menos el impuesto de la otra renta", "Adjustments a month, less the tax on other income"
        ),
        COP,
    ),
}


def tax_of_one_month(profit: Expr, allowances: Expr, rate: Expr, income_is_ample: Expr) -> Expr:
    """The tax of a month that is taxed alone, in COP. The law has no such rule: it settles income tax by the year.

        tax = rate × max(profit − allowances, 0)

    So a month's loss relieves no other month. With ample income it comes off other income, and there is no floor of 0.

    >>> from xlengine.formula import worked
    >>> worked(tax_of_one_month, profit=[100, 20], allowances=40, rate=0.35, income_is_ample=False)
    [21, 0]
    """
    base = profit - allowances
    return rate * where(income_is_ample, base, maximum(base, 0))


class PaperConventions(Component):
    """Offers the two conventions to a project that runs by `months`, and warns of each, since the law has neither."""

    def __init__(self, months: Months, rules: IncentiveRules, has_loan: Expr) -> None:
        self._months, self._rules = months, rules
        self.inputs = [
            *rules.inputs,
            incentives_page(Form(_TITLE, [tax_period, project_deducts_interest], folded_from=0)),
        ]
        self._rate = months.line("month_tax_rate", rules.rate.label, PERCENT, months.of(rules.rate), group=TAX)
        self.checks = [
            warning(
                "tax_settled_monthly",
                tax_period,
                all_of(is_taxed, by_month),
                Text(
                    "Como en el artículo del DNPV, cada mes tributa por separado. La ley liquida la renta por año: elija «Anual» para seguirla.",
                    "As in the DNPV paper, each month is taxed on its own. The law settles income tax by the year: choose “Yearly” to follow it.",
                ),
            ),
            warning(
                "interest_shield_twice",
                project_deducts_interest,
                all_of(taxes_profit, has_loan, deducts_interest),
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
                    "Se cuentan los beneficios, pero las ventas no tributan. Elija «Empresa» o «Sin otra renta» para ver el VPN real.",
                    "The benefits count, but sales are not taxed. Choose “Company” or “Standalone” to see the real NPV.",
                ),
                stake={taxes_profit: 1},
            ),
        ]

    def tax_paid(self, tax: IncomeTax, even: Expr) -> Expr:
        """What each month pays of the `tax`: its `even` share of the year's, or its own tax if months are taxed alone.

        A month that is taxed alone takes an equal part of the year's allowances, other income and adjustments.
        """
        months, rules, claims, adjustments = self._months, self._rules, tax.claims, tax.adjustments
        assert claims and adjustments
        line = Steps(_LABELS, months.years.axis, tax.title, tax.prefix).line

        def each_month(name: str, yearly: Expr) -> Expr:
            return months.of(line(name, where(by_month, yearly / months.in_year, 0)))

        # The last two conditions change nothing. They spare a simulation the recurrences where those can only give 0.
        allowed = (
            where(taxes_profit, rules.depreciation, 0)
            + rules.accelerated.amount
            + where(deduction_share > 0, claims.claimed, 0)
            + where(loss_years.used > 0, tax.loss_used, 0)
        )
        allowances = each_month("monthly_allowance", allowed - rules.other_income)
        own_tax = tax_of_one_month(where(taxes_profit, tax.profit, 0), allowances, self._rate, income_is_ample)
        adjusted = adjustments.by_brackets + adjustments.to_minimum - rules.other_income * rules.rate
        return where(by_month, own_tax + each_month("monthly_correction", adjusted), even)
