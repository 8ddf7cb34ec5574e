"""The views of a project: what the ledger, tax and the loan leave for the project, and for its owner."""

from dataclasses import replace
from functools import cached_property

from xlengine.formula import Expr, Figure, Line, running_total, where
from xlengine.model.core.component import Component
from xlengine.model.core.ledger import Ledger, Nature, added
from xlengine.model.core.outline import Chart, Page
from xlengine.model.financing.cost_of_capital import equity_rate, project_rate
from xlengine.model.financing.loan import Loan
from xlengine.model.financing.loan_inputs import has_loan
from xlengine.model.results.indicators import EQUITY, PROJECT, View
from xlengine.model.tax.income_tax import IncomeTax
from xlengine.model.tax.monthly_settlement import PaperConventions, deducts_interest
from xlengine.model.tax.rules import TaxRules
from xlengine.text import Text
from xlengine.units import COP

WITHOUT_LOAN = Text("Proyecto, sin el crédito", "Project, without the loan")
WITH_LOAN = Text("Inversionista, con el crédito", "Equity, with the loan")
_PROJECT_TAX = Text("Impuesto del proyecto, sin el crédito", "The project's tax, without the loan")
_EQUITY_TAX = Text("Impuesto del inversionista, con el crédito", "The owner's tax, with the loan")


class Accounts(Component):
    """The project and equity views, each with its tax. Build it once every item is posted.

    Args:
        ledger: the cash items.
        loan: what sets the equity view apart.
        rules: how both are taxed.
        conventions: the hydro paper's ways of taxing, for a kind that offers them.
        recommends_schedule: whether the kind shows a best schedule of benefits, to which a warning may point.
    """

    def __init__(
        self,
        ledger: Ledger,
        loan: Loan,
        rules: TaxRules,
        conventions: PaperConventions | None = None,
        *,
        recommends_schedule: bool = False,
    ) -> None:
        self.ledger, self.loan, self.rules, time, spending = ledger, loan, rules, ledger.time, ledger.spending
        profit = ledger.margin - where(deducts_interest, loan.expense, 0) if conventions else ledger.margin
        by_month = conventions.tax_paid if conventions else None
        self.project_tax = IncomeTax("project_", _PROJECT_TAX, rules, profit, by_month=by_month)
        self.equity_tax = IncomeTax("", _EQUITY_TAX, rules, ledger.margin - loan.expense, by_month=by_month)
        self.own_funds = own = time.line(
            "own_funds", Text("Aporte propio", "Own funds put in"), COP, spending - loan.drawn
        )

        def view(name: str, title: Text, tax: IncomeTax, paid: Expr, outlay: Expr, rate: Figure, factor: str) -> View:
            income = ledger.total(Nature.INFLOW) + tax.benefits if tax.benefits else ledger.total(Nature.INFLOW)
            inflows = time.line(f"{name}_inflows", Text("Total de ingresos", "Total inflows"), COP, income)
            label = Text("Total de egresos", "Total outflows")
            outflows = time.line(f"{name}_outflows", label, COP, paid + ledger.total(Nature.OUTFLOW) + tax.gross)
            # Over hundreds of months, the shorter way to the same flow is worth a simulation's while.
            net = inflows - outflows if time is time.years else ledger.cash - tax.net - paid
            return View(name, title, ledger, inflows, outflows, net, outlay, rate, time.discount_factor(factor, rate))

        self.project = view("project", PROJECT, self.project_tax, spending, spending, project_rate, "discount_factor")
        paid = own + loan.service + loan.schedule.paid_early + loan.to_reserve
        self.put_in = put_in = own + loan.paid_before_operation
        self.equity = view("equity", EQUITY, self.equity_tax, paid, put_in, equity_rate, "equity_discount_factor")
        self.views = (self.project, self.equity)
        self.yearly_balance = {view: self._yearly_balance(view) for view in self.views}

        title = Text("Flujo de caja anual del proyecto", "The project's yearly cash flow")
        self.flow_chart = Chart(title, "columns", time.years.period, [time.annual(self.project.flow)])
        self.cumulative_chart = self.project.cumulative_chart(
            Text("Flujo acumulado y recuperación", "Cumulative flow and payback")
        )
        intro = Text(
            "Lo que el proyecto cambia en el impuesto de renta del dueño. En esta hoja, un impuesto negativo es un ahorro, y supone otra renta de la cual restarlo. Con «Solo beneficios» no cuentan el margen ni los intereses. Como en la tesis, el ahorro por depreciación cuenta toda la acelerada, y no solo lo que supera a la ordinaria.",
            "What the project changes in its owner's income tax. A negative tax is a saving, and needs other income to come off. Under “Benefits only”, the margin and interest do not count. As in the thesis, the saving by depreciation counts all that is accelerated, not only what passes the ordinary kind.",
        )
        self.results = [
            Page(
                rules.sheet,
                intro,
                [
                    self.project_tax.table(),
                    *self.project_tax.charts(),
                    replace(self.equity_tax.table(), option=has_loan),
                ],
            )
        ]
        if claims := self.equity_tax.claims:
            self.checks = [claims.expiry_check(recommended=recommends_schedule)]

    def _yearly_balance(self, view: View) -> Line:
        """The running total of a view's flow at the end of each year."""
        time, balance = self.ledger.time, view.cumulative
        if time is time.years:
            return balance
        return time.years.line(
            f"annual_{balance.name}", balance.label, balance.unit, running_total(time.annual(view.flow))
        )

    @cached_property
    def flow_by_year(self) -> list[Line]:
        """The project's flow in three parts that add up to it: what comes in, what is spent, and tax, each with its sign."""
        ledger, time = self.ledger, self.ledger.time

        def yearly(natures: Nature) -> Expr:
            return added(time.annual(part.line) for part in ledger.parts(natures))

        spent = -time.annual(ledger.spending) - yearly(Nature.OUTFLOW)
        return [
            time.years.line("yearly_income", Text("Ingresos", "Income"), COP, yearly(Nature.INFLOW)),
            time.years.line("yearly_spending", Text("Inversión y costos", "Investment and costs"), COP, spent),
            time.years.line("yearly_tax", Text("Impuesto", "Tax"), COP, -time.annual(self.project_tax.net)),
        ]
