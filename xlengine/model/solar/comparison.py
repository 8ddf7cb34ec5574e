"""Four ways to pay for the same plant, side by side: own funds, a loan, leasing and a PPA."""

from xlengine.formula import (
    MISSING,
    Caption,
    Expr,
    Figure,
    Line,
    Named,
    Operand,
    in_row,
    maximum,
    otherwise,
    running_total,
    smallest,
    total,
    where,
)
from xlengine.model.blocks.leasing import LEASING, Lease, has_lease
from xlengine.model.blocks.loan import LOAN, has_loan
from xlengine.model.core.outline import Chart, Figures, Matrix, Page, Table
from xlengine.model.reports.indicators import LABELS, with_unit
from xlengine.model.solar import ppa
from xlengine.model.solar.cash import equity, loan, project, spending
from xlengine.model.solar.timeline import YEARS, yearly
from xlengine.text import Text
from xlengine.units import COP, COP_BALANCE, PERCENT, Unit
from xlengine.units import YEARS as IN_YEARS

_COMPARISON = Text("Comparación", "Comparison")

lease = Lease(loan, spending)
_leased = lease.instead_of_loan


class _Option:
    def __init__(self, key: str, title: Text, offered: Operand, flow: Line, irr: Named, payback: Named) -> None:
        def figure(name: str, label: Text, unit: Unit, formula: Expr) -> Figure:
            return Figure(
                f"with_{key}_{name}",
                label,
                unit,
                where(offered, formula, MISSING) if isinstance(offered, Expr) else formula,
            )

        self.key, self.title = key, title
        self.flow = yearly(f"with_{key}_flow", title, COP, offered * flow if isinstance(offered, Expr) else flow)
        self.cumulative = yearly(
            f"with_{key}_cumulative",
            title,
            COP_BALANCE,
            running_total(self.flow),
            group=Text("Flujo acumulado de cada opción", "Cumulative flow of each option"),
        )
        self.figures = {
            "npv": figure("npv", LABELS["npv"], COP, total(self.flow * equity.factor)),
            "irr": figure("irr", LABELS["irr"], PERCENT, irr),
            "payback": figure("payback", LABELS["payback"], IN_YEARS, payback),
            "outlay": figure("outlay", Text("Aporte inicial", "Initial outlay"), COP, -in_row(self.flow, 0)),
            "first_year": figure("first_year", Text("Flujo del año 1", "Flow in year 1"), COP, in_row(self.flow, 1)),
            "exposure": figure(
                "exposure",
                Text("Mayor saldo en contra", "Deepest cumulative outlay"),
                COP,
                maximum(-smallest(self.cumulative), 0),
            ),
        }


_OPTIONS = [
    _Option("own_funds", Text("Recursos propios", "Own funds"), 1, project.flow, project.irr, project.payback),
    _Option("loan", LOAN, has_loan, equity.flow, equity.irr, equity.payback),
    _Option("leasing", LEASING, has_lease, _leased[equity.flow], _leased[equity.irr], _leased[equity.payback]),
    _Option("ppa", ppa.PPA, ppa.has_ppa, ppa.customer.flow, ppa.customer.irr, ppa.customer.payback),
]


def _best_option() -> Caption:
    """The first option with the highest NPV, or none if every one loses money."""
    own, *others = (option.figures["npv"] for option in _OPTIONS)
    highest = Figure(
        "highest_npv",
        Text("Mayor VAN", "Highest NPV"),
        COP,
        maximum(own, *(otherwise(npv, own) for npv in others)),
        group=_COMPARISON,
    )
    position: Expr = 1 + (own < highest)
    passed: Expr = own < highest
    for npv in others[:-1]:
        passed = passed * (otherwise(npv, own) < highest)
        position = position + passed
    words = [Text("Ninguna", "None"), *(option.title for option in _OPTIONS)]
    return Caption(
        "best_option",
        Text("Opción con mayor VAN positivo", "Option with the highest positive NPV"),
        (highest > 0) * position,
        words,
    )


REPORT: dict[str, Named] = {
    **{f"{option.key}_{name}": figure for option in _OPTIONS for name, figure in option.figures.items()},
    "ppa_target_price": ppa.target_price,
    "developer_npv": ppa.developer_npv,
    "developer_irr": ppa.developer_irr,
}

PAGES = [
    Page(
        _COMPARISON,
        Text(
            "La misma planta, pagada de cuatro formas. Llene el crédito, el leasing o el PPA en la hoja «Financiación».",
            "The same plant, paid for in four ways. Fill in the loan, the lease or the PPA on the “Financing” sheet.",
        ),
        [
            Matrix(
                Text("Para el dueño o cliente", "For the owner or customer"),
                [option.title for option in _OPTIONS],
                [
                    (with_unit(figure), [option.figures[name] for option in _OPTIONS])
                    for name, figure in _OPTIONS[0].figures.items()
                ],
                Text(
                    "Las cuatro se descuentan a la tasa del inversionista. Decida con el VAN: sin aporte inicial, la TIR no existe o dice poco. Los pagos del año se suman al cierre, lo que favorece al que paga por meses: compare con la misma frecuencia de pago.",
                    "All four are discounted at the equity rate. Decide by NPV: with no initial outlay, the IRR is absent or says little. A year's payments are counted at its end, which flatters monthly ones: compare at the same payment frequency.",
                ),
            ),
            Figures(Text("Resultado", "Outcome"), [_best_option()]),
            ppa.FIGURES,
            Chart(
                Text("Flujo acumulado de cada opción", "Cumulative flow of each option"),
                "lines",
                YEARS.period,
                [option.cumulative for option in _OPTIONS],
            ),
            Table(
                Text("Flujo de caja de cada opción", "Cash flow of each option"),
                [*YEARS.keys, *(option.flow for option in _OPTIONS)],
            ),
        ],
    ),
    Page(
        Text("Leasing y PPA", "Leasing and PPA"),
        Text(
            "El detalle de la hoja «Comparación». Queda en ceros lo que no se haya llenado.",
            "The detail behind the “Comparison” sheet. What was not filled in is all zeros.",
        ),
        [
            Table(
                LEASING,
                [
                    *YEARS.keys,
                    lease.schedule.opening,
                    lease.schedule.interest,
                    lease.schedule.principal,
                    lease.rentals,
                    lease.option,
                    lease.schedule.closing,
                ],
            ),
            *ppa.TABLES,
        ],
    ),
]
