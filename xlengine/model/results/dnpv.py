"""The decoupled NPV (Espinoza and Morris, 2013, as the hydro paper applies it).

Each risk is charged as a cost, as if it were insured, and what is left is discounted at the risk-free rate.
"""

from collections.abc import Sequence
from typing import cast

from xlengine.formula import (
    MISSING,
    Caption,
    Expr,
    Figure,
    Named,
    Variable,
    Variant,
    all_of,
    any_of,
    blank,
    given,
    passed_in_turn,
    total,
    where,
)
from xlengine.model.core.checks import warning
from xlengine.model.core.component import Component
from xlengine.model.core.ledger import Item, Nature, added
from xlengine.model.core.outline import Figures, Matrix, Page, Table
from xlengine.model.core.risk_sheets import FACTORS_CHECK
from xlengine.model.financing.cost_of_capital import risk_free_rate
from xlengine.model.plants.contract import energy_price, energy_price_usd
from xlengine.model.plants.monthly_output import MonthlyOutput
from xlengine.model.results.break_even import BreakEvenPrice
from xlengine.model.results.cash_tables import yearly_totals_page
from xlengine.model.results.indicators import LABELS, Flow
from xlengine.model.results.irr import out_of_reach
from xlengine.model.results.lcoe import in_dollars
from xlengine.model.results.views import Accounts
from xlengine.text import Text, same
from xlengine.units import COP, FLAG, PERCENT

_DECOUPLED = Text("Flujo desacoplado", "Decoupled flow")
_OPEX_RISK = Text("Costo del riesgo de operación", "Cost of risk of O&M")
_DECISIONS = (
    Text("No invertir", "Do not invest"),
    Text("Revisar: la tasa puede castigar de más", "Review: the rate may be too harsh"),
    Text("Revisar: el riesgo no se paga", "Review: the risk is not paid for"),
    Text("Invertir", "Invest"),
)
_RULE = Matrix(
    Text("Decisión", "Decision"),
    [same("DNPV > 0"), same("DNPV ≤ 0")],
    [
        (Text("VPN > 0", "NPV > 0"), [_DECISIONS[3], _DECISIONS[2]]),
        (Text("VPN ≤ 0", "NPV ≤ 0"), [_DECISIONS[1], _DECISIONS[0]]),
    ],
)
_applies = Figure(
    "has_dnpv", Text("Hay tasa libre de riesgo", "There is a risk-free rate"), FLAG, given(risk_free_rate)
)


class Dnpv(Component):
    """The project's DNPV, which charges for the risks of its `output` and its upkeep, and the break-even prices."""

    def __init__(self, accounts: Accounts, output: MonthlyOutput) -> None:
        ledger, project, time = accounts.ledger, accounts.project, accounts.ledger.time
        sales, upkeep = ledger.line(Nature.SALES), ledger.line(Nature.UPKEEP)
        self.risk_factors = {
            known: Variable(f"{known.name}_risk_factor", known.label, PERCENT, stored=True)
            for known in (*output.yearly, *ledger.prices(Nature.UPKEEP))
        }
        label = Text("Factor de riesgo de las ventas", "Risk factor of sales")
        at_risk = time.line(
            "sales_risk_factor", label, PERCENT, where(time.operating, output.shortfall(self.risk_factors), 0)
        )
        label = Text("Costo del riesgo de las ventas", "Cost of risk of sales")
        of_sales = time.line("sales_risk_cost", label, COP, at_risk * sales)
        of_upkeep = time.line(
            "opex_risk_cost", _OPEX_RISK, COP, added(map(self._cost_of_risk, ledger.items(Nature.UPKEEP)))
        )
        less = time.line(
            "decoupled_sales", Text("Ventas menos su riesgo", "Sales less their risk"), COP, sales - of_sales
        )
        more = time.line(
            "decoupled_opex", Text("Operación más su riesgo", "O&M plus its risk"), COP, upkeep + of_upkeep
        )
        insured = Variant("decoupled", _DECOUPLED, {sales: less, upkeep: more})
        factor, applies = time.discount_factor("risk_free_factor", risk_free_rate), given(risk_free_rate)
        decoupled = Flow("decoupled", _DECOUPLED, time, cast(Expr, insured[project.flow].formula), factor)

        def present_value(name: str, label: Text, formula: Expr) -> Figure:
            return Figure(name, label, COP, where(applies, formula, MISSING))

        dnpv = present_value("project_dnpv", LABELS["dnpv"], decoupled.npv)
        sales_risk = Text("Valor presente del riesgo de las ventas", "Present value of the risk of sales")
        opex_risk = Text("Valor presente del riesgo de operación", "Present value of the risk of O&M")
        figures = {
            "sales_risk_cost": present_value("sales_risk_value", sales_risk, total(of_sales * factor)),
            "opex_risk_cost": present_value("opex_risk_value", opex_risk, total(of_upkeep * factor)),
            "irr": Figure(
                "dnpv_irr", Text("TIR del flujo desacoplado", "IRR of the decoupled flow"), PERCENT, decoupled.irr
            ),
        }
        words = (Text("Falta la tasa libre de riesgo", "The risk-free rate is blank"), *_DECISIONS)
        label = Text("Decisión con el VPN y el DNPV", "Decision by NPV and DNPV")
        self.decision = Caption(
            "dnpv_decision", label, where(applies, 1 + _decision(project.npv, decoupled.npv), 0), words
        )
        in_pesos = blank(energy_price_usd)
        by_npv = BreakEvenPrice(
            "project_break_even_price", LABELS["break_even_price"], project.npv, ledger.outlay, in_pesos
        )
        label = Text("Precio de equilibrio del DNPV", "Break-even price of the DNPV")
        by_dnpv = BreakEvenPrice(
            "dnpv_break_even_price", label, decoupled.npv, ledger.outlay, all_of(applies, in_pesos)
        )
        self.what_ifs = (*by_npv.what_ifs, *by_dnpv.what_ifs)
        self.headline = {"dnpv": dnpv, "break_even_price": by_npv.figure}
        self.reports = {"dnpv": figures | {"break_even_price": by_dnpv.figure}}

        prices = (shown for found in (by_npv, by_dnpv) for shown in (found.figure, in_dollars(found.figure)))
        levies = [insured[item.line] for item in ledger.items(Nature.LEVY)]
        lines = [of_sales, less, of_upkeep, more, *levies, insured[accounts.project_tax.net], decoupled.flow]
        self.results = [
            yearly_totals_page(Table(_DECOUPLED, [*time.years.keys, *map(time.annual, lines)], option=_applies)),
            _page([project.npv, dnpv, self.decision, *figures.values(), *prices], list(self.risk_factors.values())),
            Page(
                _DECOUPLED,
                Text(
                    "El costo del riesgo, línea por línea. Las transferencias y el impuesto se recalculan con él.",
                    "The cost of risk, line by line. Transfers and tax are worked out again with it.",
                ),
                [Table(_DECOUPLED, [*time.keys, at_risk, *lines, factor])],
                appendix=True,
                option=_applies,
            ),
        ]
        self.checks = [
            FACTORS_CHECK,
            out_of_reach(decoupled.name, all_of(applies, decoupled.internal_rate.is_lost)),
            warning(
                "dnpv_without_risk",
                risk_free_rate,
                all_of(applies, total(of_sales) + total(of_upkeep) <= 0),
                Text(
                    "El DNPV no cobra ningún riesgo, y por eso sale alto. Dé una distribución a la generación o al OPEX en la hoja «Riesgo».",
                    "The DNPV charges for no risk, so it comes out high. Give generation or OPEX a distribution on the “Risk” sheet.",
                ),
            ),
            warning(
                "break_even_estimated",
                energy_price,
                any_of(by_npv.estimated, by_dnpv.estimated),
                Text(
                    "Cambiaron los datos, y el precio de equilibrio es una aproximación. Vuelva a ejecutar xlengine para afinarlo.",
                    "Inputs have changed, and the break-even price is an estimate. Run xlengine again to refine it.",
                ),
            ),
        ]

    def _cost_of_risk(self, item: Item) -> Expr:
        """What insuring a cost would take: the item, worked out again with each price at its expected excess."""
        if len(item.prices) == 1:
            return self.risk_factors[item.prices[0]] * item.line
        return Variant("risk_of", _OPEX_RISK, {price: self.risk_factors[price] * price for price in item.prices})[
            item.line
        ]


def _decision(npv: Figure, dnpv: Figure) -> Expr:
    """The position in `_DECISIONS`: the first two are for an NPV that is not positive, and the last two for one that is."""
    within_pair = passed_in_turn(dnpv > 0)
    return where(npv > 0, 1 + (1 + within_pair), within_pair)


def _page(figures: Sequence[Named], factors: Sequence[Named]) -> Page:
    intro = Text(
        "El riesgo se cobra como un costo, y el flujo que queda se descuenta a la tasa libre de riesgo.",
        "Risk is charged as a cost, and the flow that is left is discounted at the risk-free rate.",
    )
    note = Text(
        "Faltante esperado bajo la media (en un costo, el exceso) sobre la media. Sale de la distribución de la hoja «Riesgo», y no se recalcula.",
        "The expected shortfall below the mean (for a cost, the excess), over the mean. It comes from the distribution on the “Risk” sheet, and does not recalculate.",
    )
    results = Figures(Text("VPN y DNPV", "NPV and DNPV"), figures)
    return Page(
        same("DNPV"),
        intro,
        [results, _RULE, Figures(Text("Factor de riesgo", "Risk factor"), factors, note)],
        option=_applies,
    )
