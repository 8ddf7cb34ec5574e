"""The decoupled NPV (Espinoza and Morris, 2013, as the hydro paper applies it).

Each risk is charged as a cost, as if it were insured, and what is left is discounted at the risk-free rate.
"""

from xlengine.formula import MISSING, Caption, Figure, Named, Variant, choose, given, total, where
from xlengine.model.blocks.cost_of_capital import risk_free_rate
from xlengine.model.blocks.degradation import generation_factor
from xlengine.model.blocks.generator import capacity_factor
from xlengine.model.blocks.upkeep import opex, opex_share, opex_usd
from xlengine.model.core.inputs import Number
from xlengine.model.core.outline import Figures, Matrix, Page, Table
from xlengine.model.core.risk_profile import risk_factor
from xlengine.model.plant import cash, energy
from xlengine.model.plant.timeline import CLOCK, MONTHS, YEARS, annual, monthly
from xlengine.model.reports.indicators import LABELS, Flow
from xlengine.text import Text, same
from xlengine.units import COP, PERCENT

_DECOUPLED = Text("Flujo desacoplado", "Decoupled flow")
_FACTOR = Text("Factor de riesgo", "Risk factor")
_FACTORS: dict[Number, Named] = {
    known: risk_factor(known, known.label)
    for known in (
        *energy.PROFILE,
        capacity_factor,
        generation_factor,
        cash.opex_per_average_kw_day,
        opex_share,
        opex,
        opex_usd,
    )
}

_of_profile = where(
    energy.has_profile,
    choose(MONTHS.of_year, *(_FACTORS[month] for month in energy.PROFILE)),
    _FACTORS[capacity_factor],
)
sales_factor = monthly(
    "sales_risk_factor",
    Text("Factor de riesgo de las ventas", "Risk factor of sales"),
    PERCENT,
    MONTHS.operating * (1 - (1 - _of_profile) * (1 - _FACTORS[generation_factor])),
)
sales_premium = monthly(
    "sales_risk_cost", Text("Costo del riesgo de las ventas", "Cost of risk of sales"), COP, sales_factor * energy.sales
)
_OPEX_RISK = Text("Costo del riesgo de operación", "Cost of risk of O&M")
_fixed_premium = Variant(
    "risk_of", _OPEX_RISK, {known: _FACTORS[known] * known for known in (opex_share, opex, opex_usd)}
)
opex_premium = monthly(
    "opex_risk_cost",
    _OPEX_RISK,
    COP,
    _FACTORS[cash.opex_per_average_kw_day] * cash.variable_upkeep + _fixed_premium[cash.fixed],
)
_sales = monthly(
    "decoupled_sales", Text("Ventas menos su riesgo", "Sales less their risk"), COP, energy.sales - sales_premium
)
_opex = monthly(
    "decoupled_opex", Text("Operación más su riesgo", "O&M plus its risk"), COP, cash.maintenance + opex_premium
)
_decoupled = Variant("decoupled", _DECOUPLED, {energy.sales: _sales, cash.maintenance: _opex})

_net = _decoupled[cash.project.flow].formula
assert _net is not None
_factor = CLOCK.discount_factor("risk_free_factor", risk_free_rate)
decoupled = Flow("decoupled", _DECOUPLED, CLOCK, _net, _factor)
applies = given(risk_free_rate)
dnpv = Figure("project_dnpv", LABELS["dnpv"], COP, where(applies, decoupled.npv, MISSING))

FIGURES: dict[str, Named] = {
    "sales_risk_cost": Figure(
        "sales_risk_value",
        Text("Valor actual del riesgo de las ventas", "Present value of the risk of sales"),
        COP,
        where(applies, total(sales_premium * _factor), MISSING),
    ),
    "opex_risk_cost": Figure(
        "opex_risk_value",
        Text("Valor actual del riesgo de operación", "Present value of the risk of O&M"),
        COP,
        where(applies, total(opex_premium * _factor), MISSING),
    ),
    "irr": Figure("dnpv_irr", Text("TIR del flujo desacoplado", "IRR of the decoupled flow"), PERCENT, decoupled.irr),
}
unpriced = applies * (total(sales_premium) + total(opex_premium) <= 0)

_DECISIONS = (
    Text("No invertir", "Do not invest"),
    Text("Revisar: la tasa puede castigar de más", "Review: the rate may be too harsh"),
    Text("Revisar: el riesgo no se paga", "Review: the risk is not paid for"),
    Text("Invertir", "Invest"),
)
_pays = cash.project.npv > 0
decision = Caption(
    "dnpv_decision",
    Text("Decisión con el VAN y el DNPV", "Decision by NPV and DNPV"),
    applies * (1 + _pays + _pays + (decoupled.npv > 0)),
    (Text("Falta la tasa libre de riesgo", "The risk-free rate is blank"), *_DECISIONS),
)


def page(*more: Named) -> Page:
    return Page(
        same("DNPV"),
        Text(
            "El riesgo se cobra como un costo, y el flujo que queda se descuenta a la tasa libre de riesgo.",
            "Risk is charged as a cost, and the flow that is left is discounted at the risk-free rate.",
        ),
        [
            Figures(Text("VAN y DNPV", "NPV and DNPV"), [cash.project.npv, dnpv, decision, *FIGURES.values(), *more]),
            Matrix(
                Text("Decisión", "Decision"),
                [same("DNPV > 0"), same("DNPV ≤ 0")],
                [
                    (Text("VAN > 0", "NPV > 0"), [_DECISIONS[3], _DECISIONS[2]]),
                    (Text("VAN ≤ 0", "NPV ≤ 0"), [_DECISIONS[1], _DECISIONS[0]]),
                ],
            ),
            Figures(
                _FACTOR,
                list(_FACTORS.values()),
                Text(
                    "Faltante esperado bajo la media (en un costo, el exceso) sobre la media. Sale de la distribución de la hoja «Riesgo», y no se recalcula.",
                    "The expected shortfall below the mean (for a cost, the excess), over the mean. It comes from the distribution on the “Risk” sheet, and does not recalculate.",
                ),
            ),
        ],
    )


_LINES = [
    sales_premium,
    _sales,
    opex_premium,
    _opex,
    _decoupled[cash.transfers],
    _decoupled[cash.project_tax.net],
    decoupled.flow,
]
MONTHLY_PAGE = Page(
    _DECOUPLED,
    Text(
        "El costo del riesgo, línea por línea. Las transferencias y el impuesto se recalculan con él.",
        "The cost of risk, line by line. Transfers and tax are worked out again with it.",
    ),
    [Table(_DECOUPLED, [*MONTHS.keys, sales_factor, *_LINES, _factor])],
)
BY_YEAR = Table(_DECOUPLED, [*YEARS.keys, *map(annual, _LINES)])
