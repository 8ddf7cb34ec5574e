"""The ways to pay, side by side, and how the investment comes back."""

from collections.abc import Iterator

from xlengine.briefing.blocks import Block, Grid, Heading, Note, Paragraph, Picture, Row
from xlengine.briefing.draft import Draft
from xlengine.model.billing.grid_bill import GridBill
from xlengine.model.core.outline import Chart
from xlengine.model.financing.coverage import Coverage
from xlengine.model.financing.loan_inputs import has_loan, loan_years
from xlengine.model.results.views import Accounts
from xlengine.model.results.ways_to_pay import WaysToPay
from xlengine.model.tax.rules import is_taxed, taxes_profit
from xlengine.text import NO_TEXT, Text, joined, same

_JSON_NAMES = {"monthly_income": "monthly_saving"}
_MEANS = Text(
    "Las cifras mensuales son promedios del primer año de operación, y las cuotas, del primer año en que se pagan.",
    "Monthly figures are means of the first year in which they are paid.",
)
_BEFORE_TAX = Text("No incluyen el impuesto de renta; el VPN sí.", "They leave out income tax; the NPV counts it.")
_ONE_RATE = Text("Tasa de descuento de esta tabla", "Discount rate of this table")
_OWNERS_RATE = Text(
    "Todas se descuentan a la tasa del inversionista, y por eso el VPN con recursos propios no es el del proyecto.",
    "All are discounted at the equity rate, which is why the NPV with own funds is not the project's.",
)
_LOAN = Text("El crédito es de {amount}, a {years}.", "The loan is for {amount}, over {years}.")
_WITH_FEE_AND_RESERVE = Text(
    "El aporte inicial incluye las comisiones y la reserva que se pagan antes de operar.",
    "What is paid up front includes the fees and the reserve that are due before operation.",
)
_INTEREST_IS_DEDUCTED = Text(
    "Los intereses se deducen de la renta, y eso abarata la deuda.",
    "Interest comes off taxable income, which makes debt cheaper.",
)
_RISES = Text(
    "La cuota sube después: en su año más alto es de {highest} al mes.",
    "The instalment rises later: in its highest year it is {highest} a month.",
)
_COVERAGE = Text(
    "En el año de menor cobertura, el proyecto genera {dscr} pesos por cada peso que se le paga al banco.",
    "In the tightest year, the project leaves {dscr} pesos for each peso that is due to the bank.",
)
_WHAT_LOAN = Text(
    "No se evaluó ningún crédito. Uno con una tasa inferior al {irr} E.A. cuesta menos de lo que rinde el proyecto. Una cuota de hasta {net} al mes se pagaría con el ahorro.",
    "No loan was evaluated. One at under {irr} effective a year costs less than the project returns. The saving would pay an instalment of up to {net} a month.",
)
_CURRENT_PESOS = Text(
    "En pesos de cada año y sin crédito. El VPN trae todos los años a pesos de hoy.",
    "In each year's pesos, with no loan. The NPV brings every year to today's pesos.",
)
_TAX_SAVED = Text(
    "En la columna Impuesto, un valor positivo es un ahorro y uno negativo, un pago.", "A positive tax is a saving."
)
_MILESTONES = (0, 1, 2, 5, 10, 15, 20)


def ways_to_pay(draft: Draft) -> Iterator[Block]:
    ways, has_bill = draft.kind.component(WaysToPay), bool(draft.kind.find(GridBill))
    project, equity = draft.kind.component(Accounts).views
    offered = [way for way in ways.all if draft.holds(way.is_offered)]
    rows, of_zeros = list[Row](), list[Row]()
    for name, first in ways.own_funds.figures.items():
        figures, key = [way.figures[name] for way in offered], _JSON_NAMES.get(name, name) if has_bill else name
        if name == "npv":
            rows.append(Row(_ONE_RATE, [draft.amount(equity.rate)] * len(offered), "discount_rate"))
        row = Row(first.label, list(map(draft.amount, figures)), key, is_total=name == "npv")
        (rows if row.is_total or any(map(draft.is_a_peso, figures)) else of_zeros).append(row)
    headings, identities = [NO_TEXT, *(way.title for way in offered)], [{"way": way.key} for way in offered]
    yield Heading(Text("Formas de pago", "Ways to pay"))
    yield Grid(headings, rows, "ways_to_pay", identities, of_zeros)
    has_two_rates = draft.number(project.rate) != draft.number(equity.rate)
    yield Note(
        joined(_MEANS, _BEFORE_TAX if draft.holds(is_taxed) else NO_TEXT, _OWNERS_RATE if has_two_rates else NO_TEXT)
    )
    if draft.at_length and (words := _about_the_loan(draft, ways)).es:
        yield Paragraph(words)


def _about_the_loan(draft: Draft, ways: WaysToPay) -> Text:
    accounts, lowest = draft.kind.component(Accounts), draft.kind.component(Coverage).lowest
    if not draft.holds(has_loan):
        project, left = accounts.project, ways.own_funds.figures["monthly_net"]
        could_borrow = draft.kind.find(GridBill) and all(
            draft.number(each) > 0 for each in (project.npv, project.irr, left)
        )
        return (
            _WHAT_LOAN.format(irr=draft.words(project.irr), net=draft.words(left))
            if could_borrow and draft.may_advise
            else NO_TEXT
        )
    is_more_than_its_share = ways.loan.figures["upfront"] + accounts.loan.amount > accounts.ledger.outlay + 1
    rises = draft.holds(ways.highest_payment > ways.loan.figures["monthly_payment"] + 1)
    return joined(
        _LOAN.format(amount=draft.words(accounts.loan.amount), years=draft.words(loan_years)),
        _WITH_FEE_AND_RESERVE if draft.holds(is_more_than_its_share) else NO_TEXT,
        _INTEREST_IS_DEDUCTED if draft.holds(taxes_profit) else NO_TEXT,
        _RISES.format(highest=draft.words(ways.highest_payment)) if rises else NO_TEXT,
        _COVERAGE.format(dscr=draft.words(lowest)) if draft.exists(lowest) else NO_TEXT,
    )


def payback(draft: Draft) -> Iterator[Block]:
    accounts, has_bill = draft.kind.component(Accounts), draft.kind.find(GridBill)
    year, balance = draft.kind.ledger.time.years.period, accounts.yearly_balance[accounts.project]
    chart = Chart(Text("Flujo acumulado de cada año", "Running total in each year"), "columns", year, [balance])
    if not draft.at_length:
        yield Picture(chart)
        return
    yield Heading(
        Text("Ahorro y recuperación", "Savings and payback")
        if has_bill
        else Text("Flujo de caja y recuperación", "Cash flow and payback")
    )
    yield Picture(chart)
    income, spending, tax = accounts.flow_by_year
    columns = {Text("Ahorro", "Savings") if has_bill else income.label: income, spending.label: spending}
    columns |= {tax.label: tax} if draft.is_a_peso(tax) else {}
    columns[Text("Acumulado", "Running total")] = balance
    *earlier, last = range(len(draft.column(year)))
    shown = [*(each for each in earlier if each in _MILESTONES), last]
    yield Grid(
        (year.label, *columns),
        [Row(same(str(at)), [draft.in_row(line, at) for line in columns.values()]) for at in shown],
    )
    yield Note(joined(_CURRENT_PESOS, _TAX_SAVED if draft.column(tax).max() >= 1 else NO_TEXT))
