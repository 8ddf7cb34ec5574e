"""The few figures that open every output. They are listed for a kind, so that a ranking can have a column for each."""

from functools import cache
from typing import NamedTuple

from xlengine.formula import ALWAYS, Expr, Named, all_of, given, not_
from xlengine.model.billing.monthly_bill import MonthlyBill
from xlengine.model.core.general import capacity_kw, discount_rate
from xlengine.model.core.kind import Kind
from xlengine.model.financing.coverage import Coverage
from xlengine.model.financing.loan_inputs import has_loan
from xlengine.model.results.lender import Lender
from xlengine.model.results.views import Accounts
from xlengine.model.results.ways_to_pay import WaysToPay
from xlengine.model.solar.profiles import uses_profiles
from xlengine.model.solar.system_size import off_grid
from xlengine.text import Text
from xlengine.units import NOT_AVAILABLE, ROUGH_YEARS, Unit

SIZE = Text("Tamaño", "Size")
PAYBACK = Text("Se recupera en", "Paid back in")
NEVER_PAID_BACK = Text("No se recupera", "Never")
_REAL_LCOE = Text("Costo nivelado, a precios del año 1", "Levelised cost, at year 1 prices")
"""It is the one to compare with a price that grows with inflation."""
_OUTLAY = Text("Inversión, con impuestos y trámites", "Investment, with taxes and fees")


class Lead(NamedTuple):
    """A figure of the headline, which is shown `when` that holds. Two may share a `key` if only one ever is."""

    key: str
    figure: Named
    label: Text
    unit: Unit
    when: Expr
    missing: Text


@cache
def headline(kind: Kind) -> list[list[Lead]]:
    """The headline of a `kind`, as rows of figures that are read together."""

    def lead(
        key: str,
        figure: Named,
        label: Text | None = None,
        when: Expr = ALWAYS,
        unit: Unit | None = None,
        missing: Text = NOT_AVAILABLE,
    ) -> Lead:
        return Lead(key, figure, label or figure.label, unit or kind.unit_of(figure), when, missing)

    accounts, ways, compared = kind.component(Accounts), kind.component(WaysToPay), kind.component(Lender).compared
    project, equity = accounts.views
    cost = [
        lead("capacity_kw", capacity_kw, SIZE, given(capacity_kw)),
        lead("outlay", kind.ledger.outlay, _OUTLAY),
        lead("payback", project.payback, PAYBACK, unit=ROUGH_YEARS, missing=NEVER_PAID_BACK),
    ]
    returns = [
        lead("npv", project.npv),
        lead("irr", project.irr),
        lead("discount_rate", project.rate, discount_rate.label),
    ]

    def output(when: Expr) -> list[Lead]:
        return [lead("energy", compared["energy"], when=when), lead("lcoe", compared["lcoe"], when=when)]

    if bill := kind.find(MonthlyBill):
        on_grid, on_diesel = all_of(uses_profiles, not_(off_grid)), all_of(uses_profiles, off_grid)
        saving = [
            *output(not_(uses_profiles)),
            lead(
                "bill_before",
                bill.mean_before,
                Text("Factura al mes, sin paneles", "Monthly bill, without panels"),
                on_grid,
            ),
            lead(
                "bill_after", bill.mean_after, Text("Factura al mes, con paneles", "Monthly bill, with panels"), on_grid
            ),
            lead(
                "bill_before",
                bill.mean_before,
                Text("Diésel al mes, sin paneles", "Diesel a month, without panels"),
                on_diesel,
            ),
            lead(
                "bill_after",
                bill.mean_after,
                Text("Diésel al mes, con paneles", "Diesel a month, with panels"),
                on_diesel,
            ),
            lead(
                "monthly_saving", ways.income, Text("Ahorro al mes, el primer año", "Saving a month, in the first year")
            ),
        ]
        loan = ways.loan.figures
        financed = [
            lead(
                "monthly_payment",
                loan["monthly_payment"],
                Text("Cuota del crédito al mes", "Loan instalment a month"),
                has_loan,
            ),
            lead("monthly_upkeep", ways.upkeep, when=has_loan),
            lead(
                "monthly_net",
                loan["monthly_net"],
                Text("Saldo neto al mes, con el crédito", "Left each month, with the loan"),
                has_loan,
            ),
        ]
        return [cost, saving, financed, returns]

    decoupled = [
        lead(key, figure, when=given(figure)) for key, figure in kind.indicators["project"].items() if key == "dnpv"
    ]
    real_lcoe = kind.indicators["project"]["real_lcoe"]
    for_the_owner = [
        lead("equity_npv", equity.npv, Text("VPN del inversionista", "Equity NPV"), has_loan),
        lead("equity_irr", equity.irr, Text("TIR del inversionista", "Equity IRR"), has_loan),
        lead("equity_discount_rate", equity.rate, Text("Tasa del inversionista", "Equity discount rate"), has_loan),
    ]
    for_the_lender = [
        lead("loan_amount", accounts.loan.amount, when=has_loan),
        lead("own_funds", ways.loan.figures["upfront"], Text("Aporte del inversionista", "Equity put in"), has_loan),
        lead("lowest_dscr", kind.component(Coverage).lowest, when=has_loan),
    ]
    return [
        cost,
        returns,
        [*output(ALWAYS), lead("real_lcoe", real_lcoe, _REAL_LCOE)],
        decoupled,
        for_the_owner,
        for_the_lender,
    ]
