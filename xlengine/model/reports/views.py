"""The two views that every kind has, the project's and its owner's, with the pages that show them."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from xlengine.formula import MISSING, Expr, Figure, Line, Named, given, ratio, total, where
from xlengine.model.blocks import cost_of_capital
from xlengine.model.blocks.cost_of_capital import equity_rate, project_rate
from xlengine.model.blocks.loan import has_loan
from xlengine.model.core import general
from xlengine.model.core.inputs import Input
from xlengine.model.core.outline import Block, Form, Matrix, Page
from xlengine.model.reports.indicators import EQUITY, PROJECT, Clock, View, indicator_matrix
from xlengine.text import Text, same
from xlengine.units import COP, COP_PER_KWH, PERCENT, Unit

INDICATOR = Text("Indicador", "Indicator")
INVESTMENT = Text("Inversión", "Investment")
RUNNING_COSTS = Text("Costos de operación", "Running costs")
MARGIN = Text("Margen de operación", "Operating margin")
WITHOUT_LOAN = Text("Proyecto, sin el crédito", "Project, without the loan")
WITH_LOAN = Text("Inversionista, con el crédito", "Equity, with the loan")
YEARLY_FLOW = Text("Flujo de caja anual del proyecto", "The project's yearly cash flow")
USD_PER_MWH = Unit(same("USD/MWh"), decimals=2, spellings=("usd", "us$"))


class Tax(Protocol):
    """`net` is `gross` less `benefits`."""

    @property
    def net(self) -> Line: ...
    @property
    def gross(self) -> Line: ...
    @property
    def benefits(self) -> Line | None: ...


class Debt(Protocol):
    drawn: Line
    fees: Line
    service: Line


class Accounts:
    """`costs` is what the LCOE adds to `spending`.

    `cash` is `receipts` less `payments`, where a line already holds that: the flows are then cheaper to simulate.
    """

    def __init__(
        self,
        clock: Clock,
        *,
        operating: Line,
        energy: Line,
        spending: Line,
        receipts: Expr,
        payments: Expr,
        costs: Expr,
        loan: Debt,
        project_tax: Tax,
        equity_tax: Tax,
        cash: Expr | None = None,
    ) -> None:
        line = clock.time.axis.line
        self.own_funds = own = line("own_funds", Text("Aporte propio", "Own funds put in"), COP, spending - loan.drawn)

        def view(name: str, title: Text, tax: Tax, put_in: Expr, outlay: Expr, rate: Figure, factor: str) -> View:
            inflows = receipts if tax.benefits is None else receipts + tax.benefits
            return View(
                name,
                title,
                clock,
                inflows=line(f"{name}_inflows", Text("Total de ingresos", "Total inflows"), COP, inflows),
                outflows=line(
                    f"{name}_outflows", Text("Total de egresos", "Total outflows"), COP, put_in + payments + tax.gross
                ),
                net=None if cash is None else cash - tax.net - put_in,
                outlay=outlay,
                costs=spending + costs,
                energy=energy,
                rate=rate,
                factor=clock.discount_factor(factor, rate),
            )

        self.project = view("project", PROJECT, project_tax, spending, spending, project_rate, "discount_factor")
        put_in = own + (1 - operating) * loan.fees
        self.equity = view(
            "equity", EQUITY, equity_tax, own + loan.service, put_in, equity_rate, "equity_discount_factor"
        )
        self.views = [self.project, self.equity]
        self.cumulative_chart = self.project.cumulative_chart(
            Text("Flujo acumulado y recuperación", "Cumulative flow and payback")
        )
        self.checks = [*self.project.root_checks(), *self.equity.root_checks(has_loan)]

    def matrix(self) -> Matrix:
        return indicator_matrix(INDICATOR, self.views)

    def indicators_page(self, *more: Block) -> Page:
        intro = Text(
            "«Proyecto» mide la planta sin deuda; «Inversionista», lo que queda para el dueño después del crédito.",
            "“Project” measures the plant with no debt; “Equity”, what is left for the owner after the loan.",
        )
        return Page(Text("Indicadores", "Indicators"), intro, [self.matrix(), *more, cost_of_capital.FIGURES])


def in_dollars(price: Named) -> Figure:
    """A figure in COP/kWh, as the papers quote it."""
    converted = ratio(price * general.kwh_per_mwh, general.exchange_rate)
    return Figure(f"{price.name}_usd", price.label, USD_PER_MWH, where(given(price), converted, MISSING))


class LevelisedCost:
    """The project's LCOE by component."""

    def __init__(self, view: View, components: Mapping[str, Line]) -> None:
        whole = view.indicators["lcoe"]
        self.report: dict[str, Named] = {
            key: Figure(f"lcoe_{key}", line.label, COP_PER_KWH, ratio(total(line * view.factor), view.energy_value))
            for key, line in components.items()
        }
        rows: list[tuple[Text, Sequence[Named | Text | None]]] = []
        for part in (*self.report.values(), whole):
            share = Figure(f"{part.name}_part", part.label, PERCENT, where(given(whole), ratio(part, whole), MISSING))
            rows.append((same("Total") if part is whole else part.label, [part, in_dollars(part), share]))
        self.block = Matrix(
            Text("Costo nivelado por componente", "Levelised cost by component"),
            [COP_PER_KWH.label, USD_PER_MWH.label, Text("Parte", "Share")],
            rows,
            Text(
                "No incluye transferencias ni impuesto de renta, que dependen del precio de venta.",
                "It leaves out transfers and income tax, which depend on the sale price.",
            ),
        )


def project_page(essential: Sequence[Input] = (), optional: Sequence[Input] = ()) -> Page:
    """The first sheet of a template, with the inputs that a kind adds to each of its forms."""
    first = [general.name, general.start_year, general.life_years, general.discount_rate, general.inflation]
    rest = [general.location, general.exchange_rate, general.equity_discount_rate, general.payback_limit]
    return Page(
        Text("Proyecto", "Project"),
        Text(
            "Escriba en las celdas amarillas de cada hoja. Lo esencial va primero; lo opcional puede quedar en blanco.",
            "Type in the yellow cells of each sheet. Essentials come first; what is optional may stay blank.",
        ),
        [
            Form(Text("Datos generales", "General data"), [*first, *essential]),
            Form(Text("Opcional", "Optional"), [*(known for known in rest if known not in essential), *optional]),
            cost_of_capital.FORM,
        ],
    )
