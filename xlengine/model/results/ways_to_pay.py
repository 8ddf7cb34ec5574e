"""What each way of paying for the project asks up front and each month, and what it leaves.

    left each month = saving or income − upkeep − payment        before income tax

Each monthly figure is the mean of the first year in which it is paid. Every way's NPV is at the owner's rate, and after tax.
"""

from dataclasses import dataclass

from xlengine.formula import (
    ALWAYS,
    MISSING,
    Expr,
    Figure,
    Label,
    Line,
    Operand,
    Steps,
    at,
    count,
    in_row,
    largest,
    minimum,
    running_total,
    total,
    where,
)
from xlengine.model.core.component import Component
from xlengine.model.core.general import months_per_year
from xlengine.model.core.ledger import Nature
from xlengine.model.financing.lease import LEASING, Lease, has_lease, lease_years
from xlengine.model.financing.loan_inputs import LOAN, has_loan, loan_years
from xlengine.model.financing.ppa import PPA, Ppa, has_ppa
from xlengine.model.results.views import Accounts
from xlengine.text import Text
from xlengine.units import COP, COP_BALANCE, NO_UNIT

OWN_FUNDS = Text("Recursos propios", "Own funds")
_LABELS = {
    "upfront": Label(Text("Aporte inicial", "Paid up front"), COP),
    "monthly_income": Label(Text("Ingresos al mes", "Income a month"), COP),
    "monthly_upkeep": Label(Text("Costos de operación al mes", "Running costs a month"), COP),
    "monthly_payment": Label(Text("Cuota al mes", "Payment a month"), COP),
    "monthly_net": Label(Text("Saldo neto al mes", "Left each month"), COP),
    "years": Label(Text("Años con cuotas", "Years of payments"), NO_UNIT),
    "final_payment": Label(Text("Pago final por el sistema", "Final payment for the system"), COP),
    "npv": Label(Text("VPN de esta forma de pago", "NPV of this way to pay"), COP),
    "service_in_operation": Label(Text("Servicio de la deuda en operación", "Debt service in operation"), COP),
    "repaid_to_date": Label(
        Text("Capital e intereses pagados hasta el año", "Principal and interest paid to date"), COP_BALANCE
    ),
    "first_paying_year": Label(Text("Primer año con cuotas", "First year with instalments"), NO_UNIT),
    "highest_monthly_payment": Label(
        Text("Cuota al mes en el año más alto", "Payment a month in the highest year"), COP
    ),
}
_WITH_A_BILL = _LABELS | {
    "monthly_income": Label(Text("Ahorro al mes", "Saving a month"), COP),
    "monthly_upkeep": Label(Text("Mantenimiento al mes", "Upkeep a month"), COP),
}


@dataclass(frozen=True, eq=False)
class Way:
    """One way to pay. Its `figures` have no answer unless it `is_offered`."""

    key: str
    title: Text
    is_offered: Expr
    flow: Line
    """The owner's, after tax, in each row of the timeline."""
    figures: dict[str, Figure]


def if_offered(is_offered: Expr, formula: Operand, otherwise: Operand = MISSING) -> Operand:
    """The `formula` while a way `is_offered`. For one that always is, the workbook's cell is spared the test."""
    return formula if is_offered == ALWAYS else where(is_offered, formula, otherwise)


class WaysToPay(Component):
    """Own funds, the loan, and any lease and PPA, side by side.

    Args:
        accounts: the project's flow is that of own funds, and the owner's that of the loan.
        charged_on_bill: for a system that lowers a bill, the running cost that comes on that bill. It is taken off the
            saving, and not counted as upkeep, so that the saving is the bill before less the bill after.
        lease, ppa: for a kind that offers them.
    """

    def __init__(
        self,
        accounts: Accounts,
        charged_on_bill: Line | None = None,
        lease: Lease | None = None,
        ppa: Ppa | None = None,
    ) -> None:
        ledger, (project, equity) = accounts.ledger, accounts.views
        self._accounts, self._labels = accounts, _WITH_A_BILL if charged_on_bill else _LABELS
        figure, years = Steps(self._labels).figure, ledger.time.years

        def a_month(line: Line) -> Expr:
            return at(ledger.time.annual(line), years.last - years.life + 1) / months_per_year

        revenue, costs = a_month(ledger.line(Nature.REVENUE)), a_month(ledger.line(Nature.RUNNING_COST))
        self.income = figure("monthly_income", revenue - a_month(charged_on_bill) if charged_on_bill else revenue)
        self.upkeep = figure("monthly_upkeep", costs - a_month(charged_on_bill) if charged_on_bill else costs)

        self.own_funds = self._way("own_funds", OWN_FUNDS, ALWAYS, project.flow, upfront=ledger.outlay)
        self.loan = self._way(
            "loan",
            LOAN,
            has_loan,
            equity.flow,
            upfront=total(accounts.put_in),
            monthly_payment=self._instalment(),
            years=loan_years,
        )
        self.all = [self.own_funds, self.loan]
        if lease:
            leased = self._way(
                "leasing",
                LEASING,
                has_lease,
                lease.instead_of_loan[equity.flow],
                upfront=ledger.outlay - in_row(lease.drawn, 0),
                monthly_payment=a_month(lease.rentals),
                years=lease_years,
                final_payment=lease.option_price,
            )
            self.all.append(leased)
        if ppa:
            # The developer bears every running cost.
            bought = self._way(
                "ppa",
                PPA,
                has_ppa,
                ppa.customer_flow,
                monthly_income=revenue,
                monthly_upkeep=0,
                monthly_payment=a_month(ppa.payment),
                years=ppa.term,
                final_payment=total(ppa.transfer),
            )
            self.all.append(bought)

    def _way(self, key: str, title: Text, is_offered: Expr, flow: Expr, **terms: Operand) -> Way:
        """A way whose `terms` are those that differ from paying nothing, with the project's income and upkeep."""
        steps, factor = Steps(self._labels, group=title, prefix=f"with_{key}_"), self._accounts.equity.factor

        def figure(name: str, formula: Operand) -> Figure:
            return steps.figure(name, if_offered(is_offered, formula))

        line = factor.axis.line(f"with_{key}_flow", title, COP, if_offered(is_offered, flow, 0))
        terms = {"monthly_income": self.income, "monthly_upkeep": self.upkeep} | terms
        figures = {
            name: figure(name, terms.get(name, 0))
            for name in ("upfront", "monthly_income", "monthly_upkeep", "monthly_payment")
        }
        left = figures["monthly_income"] - figures["monthly_upkeep"] - figures["monthly_payment"]
        figures["monthly_net"] = figure("monthly_net", left)
        figures |= {name: figure(name, terms.get(name, 0)) for name in ("years", "final_payment")}
        figures["npv"] = figure("npv", total(line * factor))
        return Way(key, title, is_offered, line, figures)

    def _instalment(self) -> Expr:
        """The loan's monthly cost, with its running fees, in the first year in which principal or interest is paid."""
        loan, time = self._accounts.loan, self._accounts.ledger.time
        steps, years = Steps(_LABELS, time.years.axis, LOAN), time.years
        service = steps.line("service_in_operation", where(years.operating, time.annual(loan.service), 0))
        repaid = steps.line("repaid_to_date", running_total(time.annual(loan.schedule.payment)))
        first = steps.figure("first_paying_year", minimum(count(repaid < 1), years.last))
        self.highest_payment = steps.figure("highest_monthly_payment", largest(service) / months_per_year)
        return at(service, first) / months_per_year
