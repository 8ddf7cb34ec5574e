"""How well a project covers its debt."""

from xlengine.formula import (
    MISSING,
    NEVER,
    Expr,
    Figure,
    Label,
    Line,
    Steps,
    all_of,
    at,
    count,
    given,
    in_any_row,
    maximum,
    otherwise,
    ratio,
    running_product,
    smallest,
    total,
    where,
)
from xlengine.model.core.checks import EVERYTHING, warning
from xlengine.model.core.component import Component
from xlengine.model.core.general import rounding
from xlengine.model.core.ledger import Ledger
from xlengine.model.core.outline import Figures, Table
from xlengine.model.financing.loan import Loan, amortization_page
from xlengine.model.financing.loan_inputs import LOAN, dscr_basis, gearing, has_loan, is_sculpted, loan_years
from xlengine.text import Text
from xlengine.units import COP, FACTOR, FLAG, RATIO

_STEPS = Text("Pasos de las coberturas", "Steps of the coverage ratios")
_LABELS = {
    "cash_for_debt": Label(Text("Caja disponible para la deuda", "Cash available for debt"), COP),
    "dscr": Label(Text("Cobertura (DSCR)", "Coverage (DSCR)"), RATIO),
    "lowest_dscr": Label(Text("Cobertura mínima (DSCR)", "Lowest coverage (DSCR)"), RATIO),
    "dscr_counted": Label(Text("DSCR, o 0 si no hay pago", "DSCR, or 0 with no payment"), RATIO, group=LOAN),
    "mean_dscr": Label(Text("Cobertura media (DSCR)", "Mean coverage (DSCR)"), RATIO),
    "loan_discount": Label(
        Text("Descuento a la tasa del crédito", "Discount at the loan's rate"), FACTOR, group=_STEPS
    ),
    "cash_for_debt_value": Label(
        Text("Valor presente de la caja para la deuda", "Present value of the cash for debt"), COP, group=_STEPS
    ),
    "debt_at_start": Label(Text("Deuda al empezar a operar", "Debt as operation starts"), COP, group=LOAN),
    "llcr": Label(Text("Cobertura en la vida del crédito (LLCR)", "Loan life coverage (LLCR)"), RATIO),
    "financing_cost": Label(Text("Intereses y comisiones en total", "Interest and fees in all"), COP),
    "debt_to_equity": Label(Text("Deuda sobre patrimonio", "Debt to equity"), RATIO),
    "debt_not_covered": Label(Text("No alcanza a pagar la deuda", "It cannot pay its debt"), FLAG, group=LOAN),
}
_BRIEF = Text("Resumen del crédito", "The loan in brief")
_CANNOT_PAY = Text(
    "Al menos en un año, el flujo del proyecto no cubre las cuotas del crédito. Amplíe el plazo o financie un monto menor.",
    "In some year the project cannot pay its debt. Lengthen the term or borrow less.",
)


def cash_for_debt(operating_cash: Expr, tax: Expr, is_after_tax: Expr) -> Expr:
    """The cash that a year has for its debt, in COP.

        cash for debt = operating cash − max(the owner's tax, 0)        or before tax, if the bank measures it so

    A negative tax is not added: what the owner saves on other income never reaches the project's account.

    >>> from xlengine.formula import worked
    >>> worked(cash_for_debt, operating_cash=150, tax=[20, -20], is_after_tax=True)
    [130, 150]
    """
    return operating_cash - where(is_after_tax, maximum(tax, 0), 0)


def dscr(cash: Expr, service: Expr, is_paid: Expr) -> Expr:
    """The debt service coverage ratio of a year, in times. A year in which the bank is not paid has none.

        DSCR = cash for debt ÷ (interest + principal + fees)

    >>> from xlengine.formula import worked
    >>> worked(dscr, cash=130, service=[100, 0], is_paid=[True, False])
    [1.3, None]
    """
    return where(is_paid, cash / service, MISSING)


class Coverage(Component):
    """How well the cash in the `ledger`, after the `owners_tax`, covers the `loan`: by year, and over its whole term."""

    def __init__(self, ledger: Ledger, loan: Loan, owners_tax: Line) -> None:
        annual, years = ledger.time.annual, ledger.time.years
        steps = Steps(_LABELS, years.axis)
        line, figure = steps.line, steps.figure

        cash = cash_for_debt(annual(ledger.cash), annual(owners_tax), dscr_basis.is_("after_tax"))
        self.available = line("cash_for_debt", where(years.operating, cash, 0))
        self.service = annual(loan.service)
        # A year in which a sculpted loan takes nothing is left with a rounding error, so under a peso is no payment.
        is_paid = all_of(years.operating, self.service > where(is_sculpted, 1, 0))
        self.by_year = yearly = line("dscr", dscr(self.available, self.service, is_paid))
        self.lowest = figure("lowest_dscr", where(in_any_row(given(yearly)), smallest(yearly), MISSING))
        counted = line("dscr_counted", otherwise(yearly, 0))
        self.mean = figure("mean_dscr", ratio(total(counted), count(given(yearly))))
        last_row_of_construction = ledger.time.last - ledger.time.in_rows(years.life)
        self.debt_at_start = figure("debt_at_start", at(loan.schedule.closing, last_row_of_construction))
        self.llcr = _llcr(loan, self.available, self.debt_at_start)
        cost = figure("financing_cost", total(self.service) - loan.amount)
        leverage = figure("debt_to_equity", ratio(gearing, 1 - gearing))
        # A loan that is sculpted to a DSCR of 1 may miss it by a rounding error.
        is_under_one = self.lowest + where(is_sculpted, rounding, 0) < 1
        self.is_short = figure("debt_not_covered", where(given(self.lowest), is_under_one, NEVER))

        figures = {"amount": loan.amount, "cost": cost, "lowest_dscr": self.lowest, "debt_to_equity": leverage}
        self.reports = {"loan": figures | {"mean_dscr": self.mean, "llcr": self.llcr}}
        brief = Figures(_BRIEF, list(figures.values()))
        self.results = [amortization_page(Table(LOAN, [self.available, yearly]), brief, loan.chart)]
        self.checks = [warning("dscr_below_one", loan_years, self.is_short, _CANNOT_PAY, self.lowest, stake=EVERYTHING)]


def _llcr(loan: Loan, available: Line, owed: Figure) -> Figure:
    """The loan life coverage ratio, in times.

        LLCR = present value of the cash for debt over the term ÷ the debt as operation starts

    Each year's cash is spread evenly over its rows, and discounted at the loan's own cost in pesos.
    """
    time = loan.time
    steps = Steps(_LABELS, time.axis)

    factor = steps.line(
        "loan_discount", running_product(where(time.operating, 1 / (1 + loan.rate) / loan.revaluation, 1))
    )
    within_term = time.age <= time.in_rows(loan_years)
    worth = steps.line("cash_for_debt_value", where(within_term, time.per_row(time.of(available)) * factor, 0))
    return steps.figure("llcr", where(has_loan, ratio(total(worth), owed), MISSING))
