"""The discount rates: typed, or worked out by CAPM and WACC."""

from xlengine.formula import MISSING, Expr, Figure, Label, Steps, all_of, blank, given, minimum, otherwise, ratio, where
from xlengine.model.core.checks import EVERYTHING, error, needed, warning
from xlengine.model.core.component import Component
from xlengine.model.core.general import (
    GENERAL,
    devaluation,
    discount_rate,
    equity_discount_rate,
    first_year,
    inflation,
    rounding,
)
from xlengine.model.core.general_data import project_page
from xlengine.model.core.inputs import Number
from xlengine.model.core.outline import Figures, Form
from xlengine.model.core.timeline import Years
from xlengine.model.financing.loan_inputs import debt_share, gearing, has_loan, in_dollars, quote
from xlengine.model.financing.rates import over_index
from xlengine.model.tax.rules import is_taxed, tax_rate
from xlengine.text import NO_TEXT, Text
from xlengine.units import FLAG, PERCENT, PERCENT_PER_YEAR, Unit

_COST_OF_CAPITAL = Text("Costo de capital", "Cost of capital")
_BETA = Unit(NO_TEXT, decimals=2)

risk_free_rate = Number(
    "risk_free_rate",
    Text("Tasa libre de riesgo", "Risk-free rate"),
    PERCENT_PER_YEAR,
    Text("Por ejemplo, la de los TES a 10 años.", "That of 10-year government bonds, say."),
    example=0.1,
    high=0.9,
)
unlevered_beta = Number(
    "unlevered_beta",
    Text("Beta desapalancado", "Unlevered beta"),
    _BETA,
    Text(
        "Del sector. Con él, una tasa de descuento en blanco se calcula como el WACC.",
        "The sector's. With it, a blank discount rate is worked out as the WACC.",
    ),
    example=0.44,
    high=5,
)
equity_premium = Number(
    "equity_premium",
    Text("Prima de riesgo del mercado", "Market risk premium"),
    PERCENT_PER_YEAR,
    Text(
        "Rentabilidad de las acciones sobre la tasa libre de riesgo.", "The return of shares over the risk-free rate."
    ),
    example=0.08,
    high=0.5,
)
capm_devaluation = Number(
    "capm_devaluation",
    Text("Devaluación para el CAPM", "Devaluation for the CAPM"),
    PERCENT_PER_YEAR,
    Text(
        "Solo si las tasas anteriores están en dólares: lleva el costo del patrimonio a pesos.",
        "Only if the rates above are in dollars: it turns the cost of equity into pesos.",
    ),
    example=0.03,
    low=-0.5,
    high=0.5,
)
_FORM = Form(
    Text("CAPM y WACC (opcional)", "CAPM and WACC (optional)"),
    [risk_free_rate, unlevered_beta, equity_premium, capm_devaluation],
    folded_from=0,
)

_LABELS = {
    "uses_capm": Label(Text("Hay datos para el CAPM", "There are inputs for the CAPM"), FLAG),
    "wacc_tax_rate": Label(tax_rate.label, PERCENT),
    "levered_beta": Label(Text("Beta apalancado", "Levered beta"), _BETA),
    "cost_of_equity": Label(Text("Costo del patrimonio (CAPM)", "Cost of equity (CAPM)"), PERCENT_PER_YEAR),
    "cost_of_debt": Label(Text("Costo de la deuda después de impuestos", "Cost of debt after tax"), PERCENT_PER_YEAR),
    "wacc": Label(Text("Costo promedio ponderado (WACC)", "Weighted average cost (WACC)"), PERCENT_PER_YEAR),
    "project_rate": Label(discount_rate.label, PERCENT_PER_YEAR, group=GENERAL),
    "equity_rate": Label(equity_discount_rate.label, PERCENT_PER_YEAR, group=GENERAL),
}
_BELOW_INFLATION = Text(
    "Una tasa de descuento es menor que la inflación, lo que infla el VPN. Los flujos van en pesos corrientes: use una tasa que incluya la inflación.",
    "A discount rate is below inflation, which inflates the NPV. Flows are in current pesos: use a rate with inflation in it.",
)


def levered(beta: Expr, gearing: Expr, tax_rate: Expr) -> Expr:
    """The beta of the owner's equity, from the sector's unlevered `beta` and the share that is debt (Hamada's equation).

        levered beta = beta × (1 + (1 − tax rate) × debt ÷ equity)

    >>> from xlengine.formula import worked
    >>> worked(levered, beta=0.4, gearing=0.6, tax_rate=0.35)
    0.79
    """
    return beta * (1 + (1 - tax_rate) * ratio(gearing, 1 - gearing, 0))


def capm(risk_free: Expr, beta: Expr, premium: Expr, devaluation: Expr) -> Expr:
    """The yearly cost of equity, in pesos. The `devaluation` converts rates that were given in dollars.

        cost of equity = (1 + risk-free rate + beta × premium) × (1 + devaluation) − 1

    >>> from xlengine.formula import worked
    >>> worked(capm, risk_free=0.04, beta=0.75, premium=0.08, devaluation=0.03)
    0.133
    """
    return (1 + risk_free + beta * premium) * (1 + devaluation) - 1


def weighted_cost(equity_cost: Expr, debt_cost: Expr, gearing: Expr) -> Expr:
    """The WACC, a yearly rate. The `debt_cost` is after tax.

        WACC = (1 − gearing) × cost of equity + gearing × cost of debt

    >>> from xlengine.formula import worked
    >>> worked(weighted_cost, equity_cost=0.15, debt_cost=0.1, gearing=0.6)
    0.12
    """
    return (1 - gearing) * equity_cost + gearing * debt_cost


def _with_capm(name: str, formula: Expr) -> Figure:
    return _figure(name, where(_uses_capm, formula, MISSING))


_figure = Steps(_LABELS, group=_COST_OF_CAPITAL).figure
_uses_capm = _figure("uses_capm", all_of(given(unlevered_beta), gearing < 1))
_tax = _figure("wacc_tax_rate", where(is_taxed, otherwise(tax_rate, tax_rate.in_year(first_year + 1)), 0))
levered_beta = _with_capm("levered_beta", levered(unlevered_beta, gearing, _tax))
cost_of_equity = _with_capm("cost_of_equity", capm(risk_free_rate, levered_beta, equity_premium, capm_devaluation))
_loan_rate_in_pesos = over_index(quote.effective(inflation), devaluation, in_dollars)
cost_of_debt = _with_capm("cost_of_debt", where(has_loan, _loan_rate_in_pesos * (1 - _tax), 0))
wacc = _with_capm("wacc", weighted_cost(cost_of_equity, cost_of_debt, gearing))

project_rate = _figure("project_rate", otherwise(discount_rate, otherwise(wacc, 0)))
equity_rate = _figure(
    "equity_rate", otherwise(equity_discount_rate, otherwise(discount_rate, otherwise(cost_of_equity, 0)))
)

_REPORT = {figure.name: figure for figure in (levered_beta, cost_of_equity, cost_of_debt, wacc)}
CAPITAL_FIGURES = Figures(_COST_OF_CAPITAL, list(_REPORT.values()))

_FOR_CAPM = Text("para el CAPM", "for the CAPM")
_RULES = [
    needed(
        discount_rate,
        blank(unlevered_beta),
        Text("salvo que llene los datos del CAPM", "unless you fill in the CAPM's inputs"),
    ),
    needed(risk_free_rate, given(unlevered_beta), _FOR_CAPM),
    needed(equity_premium, given(unlevered_beta), _FOR_CAPM),
    error(
        "capm_without_equity",
        debt_share,
        all_of(given(unlevered_beta), blank(discount_rate), gearing >= 1),
        Text(
            "Con 100% de deuda el CAPM no tiene respuesta. Financie menos, o escriba la tasa de descuento.",
            "With 100% debt the CAPM has no answer. Borrow less, or type the discount rate.",
        ),
    ),
]


class CostOfCapital(Component):
    """The CAPM's inputs, and a check of both rates against the inflation of the `years`."""

    inputs = (project_page((), (), _FORM),)

    def __init__(self, years: Years) -> None:
        mean = years.mean_inflation
        is_below = minimum(project_rate, equity_rate) + rounding < mean
        self.checks = [
            *_RULES,
            warning("discount_below_inflation", discount_rate, is_below, _BELOW_INFLATION, mean, stake=EVERYTHING),
        ]
        self.reports = {"cost_of_capital": _REPORT}
