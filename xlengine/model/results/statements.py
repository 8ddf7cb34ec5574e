"""The owner's yearly financial statements: income, balance sheet, cash waterfall, and sources and uses.

All cash is paid out as it is made, and the owner puts in what is lacking, so the only cash held is the reserve.

No rule limits payouts to earnings. Financing costs during construction join the assets' cost, though for tax they are
deducted as they accrue. Financing costs include `paid_early`, so that net income adds up to the equity flows.
"""

from xlengine.formula import Expr, Figure, Line, absolute, all_of, largest, maximum, running_total, total, where
from xlengine.model.core.checks import EVERYTHING, as_written, warning
from xlengine.model.core.component import Component
from xlengine.model.core.general import GENERAL, rounding
from xlengine.model.core.inputs import NO, YES, Choice
from xlengine.model.core.ledger import Nature, added
from xlengine.model.core.outline import Block, Figures, Form, Page, Table
from xlengine.model.financing.loan import FOR_A_BANK, financing_page
from xlengine.model.financing.loan_inputs import LOAN
from xlengine.model.results.views import Accounts
from xlengine.text import NO_TEXT, Text
from xlengine.units import COP, COP_BALANCE, FLAG, NO_UNIT, Unit

_TITLE = Text("Estados financieros", "Financial statements")
statements = Choice(
    "statements",
    _TITLE,
    Text(
        "Con «Sí», los resultados traen estado de resultados, balance, cascada de caja, y fuentes y usos. En blanco: No.",
        "With “Yes”, the results have an income statement, a balance sheet, a cash waterfall, and sources and uses. Blank: No.",
    ),
    {"no": NO, "yes": YES},
)
has_statements = Figure("has_statements", _TITLE, FLAG, statements.is_("yes"))
_INTRO = Text(
    "Del dueño, con el crédito, en pesos corrientes. Toda la caja se reparte cada año, y el dueño pone la que falte. El impuesto es el que se paga, sin impuesto diferido.",
    "The owner's, with the loan, in current pesos. All cash is paid out each year, and the owner puts in what is lacking. Tax is what is paid, with no deferred tax.",
)
SOURCES_AND_USES = Text("Fuentes y usos", "Sources and uses")
_UNBALANCED = Text(
    "El balance no cuadra: se cambió alguna fórmula. Vuelva a ejecutar xlengine sobre este libro.",
    "The balance sheet does not balance: some formula was changed. Run xlengine on this workbook again.",
)


class Statements(Component):
    """The statements of the `accounts`. Each side of the balance sheet is built apart, so their agreeing is a check."""

    inputs = (financing_page(Form(FOR_A_BANK, [statements])),)
    frozen = (statements,)
    option = has_statements

    def __init__(self, accounts: Accounts) -> None:
        self._ledger, self._loan, self._time = ledger, loan, time = accounts.ledger, accounts.loan, accounts.ledger.time
        self._rows: dict[str, Line] = {}
        years, annual, row, debt = time.years, time.annual, self._row, loan.schedule

        revenue = row("revenue", Text("Ingresos", "Revenue"), self._yearly(Nature.REVENUE | Nature.SALVAGE))
        costs = row("running_costs", Text("Costos de operación", "Running costs"), self._yearly(Nature.RUNNING_COST))
        ebitda = row("ebitda", Text("EBITDA", "EBITDA"), revenue - costs)
        label = Text("Costo financiero de la construcción", "Financing cost during construction")
        built_in = row("construction_interest", label, self._before_operation(annual(loan.expense)))
        investment = row("investment", ledger.spending.label, annual(ledger.spending))
        cost = Figure(
            "book_cost", Text("Costo de los activos", "Cost of the assets"), COP, total(investment) + total(built_in)
        )
        worn = row(
            "depreciation",
            Text("Depreciación contable", "Book depreciation"),
            where(years.operating, cost / years.life, 0),
        )
        early = annual(debt.paid_early)
        financing = row(
            "financing_costs",
            Text("Gastos financieros", "Financing costs"),
            where(years.operating, annual(loan.expense), 0) + early,
        )
        before = row(
            "income_before_tax", Text("Utilidad antes de impuestos", "Income before tax"), ebitda - worn - financing
        )
        tax = row("income_tax", Text("Impuesto de renta", "Income tax"), annual(accounts.equity_tax.net))
        income = row("net_income", Text("Utilidad neta", "Net income"), before - tax)

        label = Text("Aumento del capital de trabajo", "Increase in working capital")
        tied = row(
            "working_capital_change",
            label,
            self._yearly(Nature.WORKING_CAPITAL_TIED_UP) - self._yearly(Nature.WORKING_CAPITAL_RELEASED),
        )
        operating = row("operating_cash", Text("Caja después de impuestos", "Cash after tax"), ebitda - tied - tax)
        interest = row(
            "interest_and_fees",
            Text("Intereses y comisiones", "Interest and fees"),
            annual(debt.interest) + annual(loan.fees) + early,
        )
        principal = row("principal", debt.principal.label, annual(debt.principal))
        reserved = row("reserve_funding", loan.to_reserve.label, annual(loan.to_reserve))
        left = row(
            "cash_after_debt",
            Text("Caja después de la deuda", "Cash after debt"),
            operating - interest - principal - reserved,
        )
        drawn = row("loan_drawn", loan.drawn.label, annual(loan.drawn))
        flow = row("equity_flow", Text("Flujo del inversionista", "The owner's flow"), left - investment + drawn)

        def balance(name: str, label: Text, formula: Expr) -> Line:
            return row(name, label, formula, COP_BALANCE)

        label = Text("Comisión diferida en el periodo", "Fee deferred in the period")
        deferred = annual(time.line("fee_deferred", label, COP, loan.fee_deferred, group=LOAN))
        held = [
            balance(
                "fixed_assets",
                Text("Activos fijos netos", "Net fixed assets"),
                running_total(investment + built_in - worn),
            ),
            balance(
                "deferred_fees", Text("Comisión por amortizar", "Fee not yet written off"), running_total(deferred)
            ),
            balance("working_capital", Text("Capital de trabajo", "Working capital"), running_total(tied)),
            balance("reserve", loan.reserve.label, time.at_year_end(loan.reserve)),
        ]
        assets = balance("total_assets", Text("Total del activo", "Total assets"), added(held))
        owed = balance(
            "total_liabilities", Text("Pasivo: el crédito", "Liabilities: the loan"), time.at_year_end(debt.closing)
        )
        # From the flow that the indicators use, and not from the waterfall's.
        valued = annual(accounts.equity.flow)
        paid_in = balance(
            "paid_in", Text("Aportes del inversionista", "Paid in by the owner"), running_total(maximum(-valued, 0))
        )
        label = Text("Utilidades acumuladas, netas de distribuciones", "Earnings less payouts")
        retained = balance("retained_earnings", label, running_total(income - maximum(valued, 0)))
        equity = balance("book_equity", Text("Patrimonio", "Book equity"), paid_in + retained)
        label = Text("Descuadre: activo menos pasivo y patrimonio", "Check: assets less liabilities and equity")
        gap = balance("balance_check", label, absolute(assets - owed - equity))
        worst = Figure("largest_imbalance", Text("Mayor descuadre del balance", "Largest imbalance"), COP, largest(gap))

        def table(title: Text, *lines: Line, note: Text = NO_TEXT) -> Table:
            return Table(title, [*years.keys, *lines], note=note, headline=[ebitda, income, assets, equity, flow])

        note = Text(
            "Los activos, con el costo financiero de la construcción, se deprecian en línea recta en la vida útil. Las reposiciones son gasto de su año.",
            "The assets, with the financing cost of construction, are written off in a straight line over the life. Replacements are an expense of their year.",
        )
        blocks: list[Block] = [
            table(
                Text("Estado de resultados", "Income statement"),
                revenue,
                costs,
                ebitda,
                worn,
                financing,
                before,
                tax,
                income,
                note=note,
            ),
            table(
                Text("Cascada de caja", "Cash waterfall"),
                ebitda,
                tied,
                tax,
                operating,
                interest,
                principal,
                reserved,
                left,
                investment,
                drawn,
                flow,
            ),
            table(Text("Balance general", "Balance sheet"), *held, assets, owed, paid_in, retained, equity, gap),
            Figures(Text("Comprobación", "Check"), [cost, worst]),
            # Last, since printing stops at its rows in use.
            self._sources_and_uses(investment, built_in, drawn, reserved, deferred),
        ]
        self.results = [Page(_TITLE, _INTRO, blocks, shown=as_written(has_statements), in_lines=False)]
        self.reports = {"statements": self._rows}
        self.checks = [
            warning(
                "unbalanced",
                statements,
                all_of(has_statements, worst > rounding * ledger.outlay),
                _UNBALANCED,
                worst,
                stake=EVERYTHING,
            )
        ]

    def _row(self, name: str, label: Text, formula: Expr, unit: Unit = COP) -> Line:
        self._rows[name] = self._time.years.line(f"statement_{name}", label, unit, formula)
        return self._rows[name]

    def _before_operation(self, amount: Expr) -> Expr:
        return where(self._time.years.operating, 0, amount)

    def _yearly(self, natures: Nature) -> Expr:
        return added(self._time.annual(part.line) for part in self._ledger.parts(natures))

    def _sources_and_uses(self, investment: Line, built_in: Line, drawn: Line, reserved: Line, deferred: Line) -> Table:
        """Where the money comes from and where it goes, in the years before operation."""
        years, loan, annual, row = self._time.years, self._loan, self._time.annual, self._row
        building = self._before_operation
        self.uses = [
            investment,
            built_in,
            row("opening_fee", Text("Comisión de apertura", "Opening fee"), building(deferred)),
            row("first_reserve", Text("Reserva inicial", "First funding of the reserve"), building(reserved)),
        ]
        uses = row("total_uses", Text("Total de usos", "Total uses"), added(self.uses))
        label = Text("Costo financiero capitalizado", "Financing cost added to the debt")
        paid = investment - drawn + annual(loan.fees) + reserved
        self.sources = [
            drawn,
            row("added_to_debt", label, building(annual(loan.schedule.capitalised) + annual(loan.exchange_loss))),
            row("own_funds", Text("Aporte del inversionista", "The owner's funds"), building(paid)),
        ]
        sources = row("total_sources", Text("Total de fuentes", "Total sources"), added(self.sources))
        self.totals = {
            line: Figure(f"{line.name}_in_all", line.label, COP, total(line))
            for line in (*self.uses, uses, *self.sources, sources)
        }
        """Each use and source over all those years, and then their sum."""
        self.all_uses, self.all_sources = self.totals[uses], self.totals[sources]
        shown = Figure(
            "rows_before_operation",
            Text("Filas en uso", "Rows in use"),
            NO_UNIT,
            years.last - years.life + 1,
            group=GENERAL,
        )
        return Table(
            SOURCES_AND_USES,
            [*years.keys, *self.uses, uses, *self.sources, sources],
            totals=False,
            rows_in_use=shown,
            headline=[uses, sources],
        )
