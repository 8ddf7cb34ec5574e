"""Four ways to pay for the same plant, side by side: own funds, a loan, leasing and a PPA."""

from collections.abc import Sequence

from xlengine.formula import (
    MISSING,
    Caption,
    Expr,
    Figure,
    Named,
    all_of,
    any_of,
    in_row,
    maximum,
    otherwise,
    passed_in_turn,
    running_total,
    smallest,
    where,
)
from xlengine.model.core.component import Component
from xlengine.model.core.outline import Block, Chart, Figures, Matrix, Page, Table
from xlengine.model.financing.lease import WITH_LEASE, Lease, has_lease
from xlengine.model.financing.ppa import CUSTOMER, DEVELOPER, Ppa, has_ppa
from xlengine.model.results.indicators import LABELS, Flow, with_unit
from xlengine.model.results.irr import out_of_reach
from xlengine.model.results.views import Accounts
from xlengine.model.results.ways_to_pay import Way, WaysToPay, if_offered
from xlengine.text import Text
from xlengine.units import COP, COP_BALANCE, FLAG, PERCENT, YEARS, Unit

_COMPARISON = Text("Comparación", "Comparison")
_CUMULATIVE = Text("Flujo acumulado de cada opción", "Cumulative flow of each option")
_HOW = {
    "npv": Text(
        "Suma de (flujo de la opción, en la tabla de abajo, × factor de descuento a la tasa del inversionista)",
        "Sum of (the option's flow, in the table below, × the discount factor at the equity rate)",
    ),
    "irr": Text("La tasa que anula el VPN de ese flujo", "The rate at which the NPV of that flow is 0"),
    "payback": Text(
        "Años hasta que su acumulado deja de ser negativo", "Years until its running total stops being negative"
    ),
    "first_year": Text("Su año 1", "Its year 1"),
    "exposure": Text(
        "El menor de sus acumulados, con el signo cambiado", "Its lowest running total, with the sign changed"
    ),
}
_has_offer = Figure(
    "has_offer", Text("Hay leasing o PPA", "There is a lease or a PPA"), FLAG, any_of(has_lease, has_ppa)
)


class _Option:
    """A `way` to pay, with the figures by which it is compared. `irr` and `payback` are those of its flow."""

    def __init__(self, way: Way, irr: Named, payback: Named) -> None:
        def figure(name: str, label: Text, unit: Unit, formula: Expr) -> Figure:
            return Figure(f"with_{way.key}_{name}", label, unit, if_offered(way.is_offered, formula))

        self.key, self.title, self.flow = way.key, way.title, way.flow
        self.cumulative = way.flow.axis.line(
            f"with_{way.key}_cumulative", way.title, COP_BALANCE, running_total(self.flow), group=_CUMULATIVE
        )
        deepest = Text("Máxima exposición de caja", "Deepest cumulative outlay")
        self.figures = {
            "npv": way.figures["npv"],
            "irr": figure("irr", LABELS["irr"], PERCENT, irr),
            "payback": figure("payback", LABELS["payback"], YEARS, payback),
            "outlay": way.figures["upfront"],
            "first_year": figure("first_year", Text("Flujo del año 1", "Flow in year 1"), COP, in_row(self.flow, 1)),
            "exposure": figure("exposure", deepest, COP, maximum(-smallest(self.cumulative), 0)),
        }
        self.terms = [figure for figure in way.figures.values() if figure not in self.figures.values()]


def _best_option(options: Sequence[_Option]) -> tuple[Figure, Caption]:
    """The highest NPV, and the first option to have it, or none if every one loses money."""
    own, *others = (option.figures["npv"] for option in options)
    most = maximum(own, *(otherwise(npv, own) for npv in others))
    highest = Figure("highest_npv", Text("Mayor VPN", "Highest NPV"), COP, most, group=_COMPARISON)
    is_beaten = [own < highest, *(otherwise(npv, own) < highest for npv in others[:-1])]
    words = [Text("Ninguna", "None"), *(option.title for option in options)]
    label = Text("Opción con mayor VPN positivo", "Option with the highest positive NPV")
    return highest, Caption("best_option", label, passed_in_turn(highest > 0, *is_beaten), words)


class Comparison(Component):
    """The sheet that sets the `ways` to pay side by side, for a study with a `lease` or a `ppa`."""

    def __init__(self, accounts: Accounts, ways: WaysToPay, lease: Lease, ppa: Ppa) -> None:
        time, (project, equity) = accounts.ledger.time, accounts.views
        developer = Flow("developer", DEVELOPER, time, ppa.developer_flow, ppa.developer_factor)
        customer = Flow("customer", CUSTOMER, time, ppa.customer_flow, equity.factor)
        own, borrowed, bought = ((flow.irr, flow.payback) for flow in (project, equity, customer))
        measured = (own, borrowed, [lease.instead_of_loan[named] for named in borrowed], bought)
        options = [_Option(way, *returns) for way, returns in zip(ways.all, measured, strict=True)]
        label = Text("VPN del desarrollador, a su rentabilidad objetivo", "Developer's NPV, at its target return")
        npv = Figure("ppa_developer_npv", label, COP, where(has_ppa, developer.npv, MISSING))
        irr = Figure("ppa_developer_irr", Text("TIR del desarrollador", "Developer's IRR"), PERCENT, developer.irr)
        figures = {f"{option.key}_{name}": figure for option in options for name, figure in option.figures.items()}
        self.reports = {
            "comparison": figures | {"ppa_target_price": ppa.target_price, "developer_npv": npv, "developer_irr": irr}
        }
        self.checks = [
            out_of_reach("leasing", all_of(has_lease, lease.instead_of_loan[equity.internal_rate.is_lost])),
            *(out_of_reach(flow.name, all_of(has_ppa, flow.internal_rate.is_lost)) for flow in (customer, developer)),
        ]

        highest, best = _best_option(options)
        self.explanations = {option.figures[name]: words for option in options for name, words in _HOW.items()}
        self.explanations[highest] = Text("El mayor de los VPN de arriba", "The highest of the NPVs above")
        rows = [
            (with_unit(first), [option.figures[name] for option in options])
            for name, first in options[0].figures.items()
        ]
        rows += [
            (with_unit(terms[0]), list(terms)) for terms in zip(*(option.terms for option in options), strict=True)
        ]
        note = Text(
            "Todas se descuentan a la tasa del inversionista. Decida con el VPN: sin aporte inicial, la TIR no existe o dice poco. Las cifras mensuales son promedios del primer año de operación, y las cuotas, del primer año en que se pagan, antes del impuesto de renta.",
            "All are discounted at the equity rate. Decide by NPV: with no initial outlay, the IRR is absent or says little. Monthly figures are means of the first year in which they are paid, before income tax.",
        )
        side_by_side: list[Block] = [
            Matrix(
                Text("Para el dueño o cliente", "For the owner or customer"), [o.title for o in options], rows, note
            ),
            Figures(Text("Resultado", "Outcome"), [equity.rate, highest, best]),
            Figures(DEVELOPER, [*ppa.figures, npv, irr], option=has_ppa),
            Chart(_CUMULATIVE, "lines", time.period, [option.cumulative for option in options]),
            Table(
                Text("Flujo de caja de cada opción", "Cash flow of each option"),
                [*time.keys, *(o.flow for o in options)],
            ),
        ]
        leased = (equity.inflows, equity.outflows, equity.flow)
        details = [
            lease.table,
            Table(WITH_LEASE, [*time.keys, *(lease.instead_of_loan[line] for line in leased)], option=has_lease),
            Table(CUSTOMER, [*time.keys, *ppa.customer_lines, customer.flow], option=has_ppa),
            Table(DEVELOPER, [*time.keys, *ppa.developer_lines, developer.flow], option=has_ppa),
        ]
        intro = Text(
            "La misma planta, con cada forma de pago de la hoja «Financiación».",
            "The same plant, with each way to pay on the “Financing” sheet.",
        )
        behind = Text("El detalle de la hoja «Comparación».", "The detail behind the “Comparison” sheet.")
        self.results = [
            Page(_COMPARISON, intro, side_by_side, option=_has_offer),
            Page(Text("Leasing y PPA", "Leasing and PPA"), behind, details, option=_has_offer),
        ]
