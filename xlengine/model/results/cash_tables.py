"""The sheets that set out the ledger and each view's cash flow."""

from typing import cast

from xlengine.formula import Figure, Line, ratio
from xlengine.model.core.component import Component
from xlengine.model.core.general import GENERAL, capacity_kw
from xlengine.model.core.ledger import Ledger, Nature
from xlengine.model.core.months import Months
from xlengine.model.core.outline import Block, Chart, Figures, Page, Table
from xlengine.model.financing.loan_inputs import has_loan
from xlengine.model.results.indicators import View
from xlengine.model.results.views import WITH_LOAN, WITHOUT_LOAN, Accounts
from xlengine.text import Text
from xlengine.units import COP_PER_KW

_CASH_FLOW = Text("Flujo de caja", "Cash flow")


def outlay_figures(ledger: Ledger) -> Figures:
    """What makes up the outlay in the `ledger`."""
    per_kw = Figure(
        "cost_per_kw", Text("Inversión por kW", "Investment per kW"), COP_PER_KW, ratio(ledger.outlay, capacity_kw)
    )
    return Figures(Text("Desembolso inicial", "Initial outlay"), [*ledger.investments, ledger.outlay, per_kw])


def cash_flow_page(*blocks: Block) -> Page:
    """The sheet of yearly flows, with a component's `blocks`."""
    intro = Text(
        "Ingresos menos egresos. El año 0 no se descuenta.", "Inflows less outflows. Year 0 is not discounted."
    )
    return Page(_CASH_FLOW, intro, blocks)


def yearly_totals_page(*blocks: Block) -> Page:
    """The sheet that adds months up into years, with a component's `blocks`."""
    intro = Text(
        "Los meses de cada año, sumados, en pesos corrientes.", "Each year's months added up, in current pesos."
    )
    return Page(Text("Resumen anual", "Yearly totals"), intro, blocks)


class YearlyTables(Component):
    """The sheets of outflows, inflows and cash flow, for a kind whose rows are years.

    With `against_costs`, the chart of revenue also draws the running costs.
    """

    def __init__(self, accounts: Accounts, *, against_costs: bool = False) -> None:
        ledger, (project, equity) = accounts.ledger, accounts.views
        project_tax, equity_tax = accounts.project_tax, accounts.equity_tax

        def table(title: Text, *lines: Line | None) -> Table:
            return Table(
                title, [*ledger.time.keys, *filter(None, lines)], option=has_loan if title is WITH_LOAN else None
            )

        title, overlay = ledger.line(Nature.REVENUE).label, []
        if against_costs:
            title = Text("Ingresos y costos de la operación", "Operating revenue and costs")
            overlay = [ledger.line(Nature.RUNNING_COST)]
        self.chart = Chart(
            title, "stacked", ledger.time.period, [item.line for item in ledger.items(Nature.REVENUE)], overlay
        )
        paid, received = ([part.line for part in ledger.parts(side)] for side in (Nature.OUTFLOW, Nature.INFLOW))
        *upkeep, opex = ledger.columns(Nature.UPKEEP)
        costs = [line for line in ledger.columns(Nature.OUTFLOW) if line not in upkeep]
        outflows: list[Block] = [
            table(opex.label, *upkeep, opex),
            table(WITHOUT_LOAN, ledger.spending, *costs, project_tax.gross, project.outflows),
            outlay_figures(ledger),
            table(
                WITH_LOAN,
                accounts.own_funds,
                *paid,
                accounts.loan.service,
                accounts.loan.schedule.paid_early,
                accounts.loan.to_reserve,
                equity_tax.gross,
                equity.outflows,
            ),
        ]
        inflows: list[Block] = [
            table(WITHOUT_LOAN, *ledger.columns(Nature.INFLOW), project_tax.benefits, project.inflows, ledger.margin),
            self.chart,
            table(WITH_LOAN, *received, equity_tax.benefits, equity.inflows),
        ]
        going = Text("Todo lo que sale, en pesos corrientes.", "All that goes out, in current pesos.")
        coming = Text(
            "Todo lo que entra o se deja de pagar, en pesos corrientes.",
            "All that comes in or is no longer paid, in current pesos.",
        )
        self.results = [
            Page(Text("Egresos", "Outflows"), going, outflows),
            Page(Text("Ingresos", "Inflows"), coming, inflows),
            cash_flow_page(
                project.table(WITHOUT_LOAN),
                accounts.flow_chart,
                accounts.cumulative_chart,
                equity.table(WITH_LOAN, option=has_loan),
            ),
        ]


class MonthlyTables(Component):
    """The sheet of yearly totals, and the sheets of the months behind them, for a kind whose rows are months."""

    def __init__(self, accounts: Accounts) -> None:
        ledger, (project, equity), time = accounts.ledger, accounts.views, accounts.ledger.time
        years, annual, project_tax, equity_tax = (
            time.years,
            time.annual,
            accounts.project_tax.net,
            accounts.equity_tax.net,
        )

        def by_year(title: Text, view: View, *lines: Line) -> Table:
            flow, cumulative = annual(view.flow), accounts.yearly_balance[view]
            columns = [*years.keys, *map(annual, lines), flow, cumulative, annual(view.present_value)]
            return Table(title, columns, option=has_loan if view is equity else None)

        costs = [part.line for part in ledger.parts(Nature.RUNNING_COST)]
        revenue, salvage = ledger.columns(Nature.REVENUE), ledger.columns(Nature.SALVAGE)
        title, spent = Text("A dónde van las ventas", "Where sales go"), [*map(annual, [*costs, project_tax])]
        self.chart = Chart(title, "stacked", years.period, spent, [annual(ledger.line(Nature.REVENUE))])
        operation = Text("Operación", "Operation")
        totals = yearly_totals_page(
            Table(operation, [*years.keys, *map(annual, [ledger.energy, *revenue, *costs, *salvage, ledger.margin])]),
            self.chart,
            accounts.flow_chart,
            accounts.cumulative_chart,
            by_year(WITHOUT_LOAN, project, ledger.spending, ledger.cash, project_tax),
            by_year(
                WITH_LOAN,
                equity,
                accounts.own_funds,
                ledger.cash,
                accounts.loan.service,
                accounts.loan.to_reserve,
                equity_tax,
            ),
            Table(GENERAL, [*years.keys, years.operating, cast(Months, time).in_year]),
        )
        months = {
            Table(
                operation, [*time.keys, *revenue, *ledger.columns(Nature.RUNNING_COST), *salvage, ledger.margin]
            ): Text("Lo que deja cada mes antes de impuestos y deuda.", "What each month leaves before tax and debt."),
            project.table(_CASH_FLOW, ledger.spending, project_tax): Text(
                "El proyecto, sin el crédito. El mes 0 no se descuenta.",
                "The project, without the loan. Month 0 is not discounted.",
            ),
            equity.table(
                Text("Flujo del inversionista", "Equity flow"), accounts.own_funds, equity_tax, option=has_loan
            ): Text("Lo que queda para el dueño después del crédito.", "What is left for the owner after the loan."),
        }
        self.results = [totals, *(Page(table.title, intro, [table], appendix=True) for table, intro in months.items())]
