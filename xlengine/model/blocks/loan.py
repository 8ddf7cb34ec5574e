"""The bank loan: its terms, its yearly table, and how well the project covers it."""

from collections.abc import Mapping

from xlengine.formula import (
    MISSING,
    Expr,
    Figure,
    Line,
    given,
    maximum,
    ratio,
    smallest,
    total,
    where,
)
from xlengine.model.blocks.amortization import (
    PERIOD_RATE,
    Amortization,
    QuotedRate,
    Terms,
    quarters_per_year,
    rate_basis,
)
from xlengine.model.components.capex import outlay
from xlengine.model.core.checks import Check, error, needed, warning
from xlengine.model.core.general import LONGEST_LIFE, months_per_year
from xlengine.model.core.inputs import Choice, Number
from xlengine.model.core.outline import Chart, Figures, Form, Page, Table
from xlengine.model.core.timeline import Timeline, Years, as_written
from xlengine.text import Text
from xlengine.units import COP, FLAG, NO_UNIT, PERCENT, PERCENT_PER_YEAR, RATIO, WHOLE_YEARS

LOAN = Text("Crédito", "Loan")
_PER_PESO = Text("Crédito, por peso de inversión", "Loan, per peso of investment")

debt_share = Number(
    "debt_share",
    Text("Parte financiada con crédito", "Share financed by the loan"),
    PERCENT,
    Text(
        "De la inversión con impuestos. En blanco: todo con recursos propios.",
        "Of the investment with its taxes. Blank: all own funds.",
    ),
    example=0.7,
)
loan_rate = Number(
    "loan_rate",
    Text("Tasa de interés", "Interest rate"),
    PERCENT,
    Text(
        "Efectiva anual, salvo que abajo indique otra forma. Con un índice, los puntos adicionales.",
        "Effective yearly, unless you say otherwise below. With an index, the spread.",
    ),
    example=0.14,
    high=0.9,
)
loan_years = Number(
    "loan_years",
    Text("Plazo del crédito", "Loan term"),
    WHOLE_YEARS,
    Text("Incluye el periodo de gracia.", "It includes the grace period."),
    example=5,
    low=1,
    high=LONGEST_LIFE,
    integer=True,
)
loan_type = Choice(
    "loan_type",
    Text("Sistema de amortización", "Repayment"),
    Text("En blanco: abono constante a capital, como en la tesis.", "Blank: equal principal, as in the thesis."),
    {"equal_principal": Text("Abono constante", "Equal principal"), "annuity": Text("Cuota fija", "Annuity")},
)
loan_rate_basis = rate_basis("loan_rate_basis")
loan_index_rate = Number(
    "loan_index_rate",
    Text("Índice (IBR o DTF)", "Index (IBR or DTF)"),
    PERCENT,
    Text(
        "Se suma a la tasa, expresado de la misma forma: IBR en N.M.V. o N.T.V., DTF en N.T.A.",
        "Added to the rate, and quoted the same way: IBR as N.M.V. or N.T.V., DTF as N.T.A.",
    ),
    example=0.09,
    high=0.9,
)


def payment_frequency(name: str) -> Choice:
    return Choice(
        name,
        Text("Frecuencia de pago", "Payment frequency"),
        Text(
            "Los pagos del año se suman al cierre del año. En blanco: anual.",
            "A year's payments are added up at its end. Blank: yearly.",
        ),
        {
            "yearly": Text("Anual", "Yearly"),
            "quarterly": Text("Trimestral", "Quarterly"),
            "monthly": Text("Mensual", "Monthly"),
        },
    )


def payments_per_year(prefix: str, group: Text, frequency: Choice) -> Figure:
    formula = (
        1 + frequency.is_("quarterly") * (quarters_per_year - 1) + frequency.is_("monthly") * (months_per_year - 1)
    )
    return Figure(f"{prefix}_instalments", Text("Cuotas por año", "Instalments a year"), NO_UNIT, formula, group=group)


loan_payments = payment_frequency("loan_payments")
grace_years = Number(
    "grace_years",
    Text("Periodo de gracia", "Grace period"),
    WHOLE_YEARS,
    Text("Años iniciales sin abono a capital.", "First years with no principal repaid."),
    example=1,
    high=LONGEST_LIFE,
    integer=True,
)
grace_interest = Choice(
    "grace_interest",
    Text("Intereses en el periodo de gracia", "Interest during grace"),
    Text("En blanco: se pagan.", "Blank: paid."),
    {"paid": Text("Se pagan", "Paid"), "capitalised": Text("Se capitalizan", "Capitalised")},
)
loan_fee_share = Number(
    "loan_fee_share",
    Text("Comisión de apertura", "Opening fee"),
    PERCENT,
    Text(
        "Sobre el valor del crédito. Se paga al desembolso y se deduce a lo largo del plazo.",
        "Of the loan. Paid when it is drawn, and deducted over its term.",
    ),
    example=0.01,
    high=0.25,
)
loan_yearly_fee_share = Number(
    "loan_yearly_fee_share",
    Text("Seguros y garantías", "Insurance and guarantees"),
    PERCENT_PER_YEAR,
    Text("Sobre el saldo al inicio de cada año.", "Of the balance at the start of each year."),
    example=0.005,
    high=0.25,
)

FORMS = [
    Form(Text("Crédito bancario", "Bank loan"), [debt_share, loan_rate, loan_years, loan_type]),
    Form(
        Text("Condiciones del crédito (opcional)", "Loan conditions (optional)"),
        [
            loan_rate_basis,
            loan_index_rate,
            loan_payments,
            grace_years,
            grace_interest,
            loan_fee_share,
            loan_yearly_fee_share,
        ],
    ),
]

has_loan = Figure("has_loan", Text("Hay crédito", "There is a loan"), FLAG, debt_share > 0, group=LOAN)
loan_amount = Figure("loan_amount", Text("Valor del crédito", "Loan amount"), COP, debt_share * outlay)
debt_to_equity = Figure(
    "debt_to_equity", Text("Deuda sobre patrimonio", "Debt to equity"), RATIO, ratio(debt_share, 1 - debt_share)
)
quote = QuotedRate("loan", LOAN, loan_rate + loan_index_rate, loan_rate_basis)
is_annuity = Figure("loan_is_annuity", loan_type.options["annuity"], FLAG, loan_type.is_("annuity"), group=LOAN)
capitalised_years = Figure(
    "capitalised_years",
    Text("Años con intereses capitalizados", "Years of capitalised interest"),
    WHOLE_YEARS,
    grace_interest.is_("capitalised") * grace_years,
    group=LOAN,
)
instalments = payments_per_year("loan", LOAN, loan_payments)

_FOR_THE_LOAN = Text("para el crédito", "for the loan")
CHECKS = [
    needed(loan_rate, has_loan, _FOR_THE_LOAN),
    needed(loan_years, has_loan, _FOR_THE_LOAN),
    quote.check(loan_rate, has_loan),
    warning(
        "loan_terms_unused",
        debt_share,
        given(loan_rate) * (1 - given(debt_share)),
        Text(
            "Hay tasa de interés pero no parte financiada, así que no se contó ningún crédito. Escríbala, o escriba 0%.",
            "There is an interest rate but no share financed, so no loan was counted. Type the share, or type 0%.",
        ),
    ),
    error(
        "grace_too_long",
        grace_years,
        has_loan * given(loan_years) * (grace_years >= loan_years),
        Text(
            "El periodo de gracia ocupa todo el plazo. Acórtelo, o alargue el plazo, que lo incluye.",
            "The grace period takes the whole term. Shorten it, or lengthen the term, which includes it.",
        ),
        grace_years,
    ),
]


def financing_page(*forms: Form) -> Page:
    intro = Text(
        "Déjela en blanco si el proyecto se paga con recursos propios.",
        "Leave it blank if own funds pay for the project.",
    )
    return Page(Text("Financiación", "Financing"), intro, forms)


def within_life(term: Number, applies: Expr, years: Years) -> Check:
    message = Text(
        "«{label}» pasa de la vida útil. Acórtelo, o alargue la vida útil.",
        "“{label}” runs past the useful life. Shorten it, or lengthen the life.",
    )
    return error(f"{term.name}_too_long", term, applies * (term > years.life), message.format(label=term.label), term)


class Repayment:
    """The loan on any timeline. It is drawn as `spending` is paid, and its term runs from the start of operation.

    Interest during construction is capitalised. With no `amount`, all is per peso of investment, as `spending` must be.
    """

    def __init__(self, timeline: Timeline, spending: Line, amount: Figure | None, times: Expr | None = None) -> None:
        per_peso = amount is None
        prefix, group = ("unit_", _PER_PESO) if per_peso else ("", LOAN)

        def line(name: str, label: Text, formula: Expr) -> Line:
            return timeline.line(prefix + name, label, PERIOD_RATE if per_peso else COP, formula, group=group)

        age, term = timeline.age, timeline.in_rows(loan_years)
        self.rate = timeline.line(
            "effective_loan_rate",
            Text("Tasa efectiva por periodo", "Effective rate per period")
            if per_peso
            else Text("Tasa efectiva anual", "Effective yearly rate"),
            PERIOD_RATE if per_peso else PERCENT,
            has_loan * timeline.rate_per_row(quote.effective(timeline.inflation)),
            group=group,
        )
        self.drawn = line("loan_drawn", Text("Desembolso del crédito", "Loan drawn"), debt_share * spending)
        grace, capitalised = timeline.in_rows(grace_years), timeline.in_rows(capitalised_years)
        terms = Terms(self.drawn, self.rate, grace, term, is_annuity, capitalised, times)
        self.schedule = schedule = Amortization(prefix, group, timeline.axis, age, terms, per_peso=per_peso)
        running_fee = timeline.per_row(loan_yearly_fee_share) * schedule.opening
        self.fees = line(
            "loan_fees", Text("Comisiones y seguros", "Fees and insurance"), loan_fee_share * self.drawn + running_fee
        )
        opening_fee = loan_fee_share * (amount or debt_share) * timeline.operating * (age <= term) / maximum(term, 1)
        self.expense = line(
            "financing_expense",
            Text("Gasto financiero deducible", "Deductible financing cost"),
            schedule.interest + schedule.capitalised + running_fee + opening_fee,
        )
        self.service = line("debt_service", Text("Servicio de la deuda", "Debt service"), schedule.payment + self.fees)
        self.columns = {
            "opening": schedule.opening,
            "drawn": self.drawn,
            "capitalised": schedule.capitalised,
            "interest": schedule.interest,
            "principal": schedule.principal,
            "fees": self.fees,
            "service": self.service,
            "closing": schedule.closing,
        }


class LoanByYear:
    """A loan as it is reported: the columns of a `Repayment`, in pesos and by year."""

    def __init__(self, years: Years, amount: Figure, columns: Mapping[str, Line]) -> None:
        self.years, self.amount, self.columns = years, amount, columns
        self.service = columns["service"]
        self.written = as_written(has_loan)
        self.chart = Chart(
            Text("Pagos y saldo del crédito", "Loan payments and balance"),
            "stacked",
            years.period,
            [columns["principal"], columns["interest"]],
            [columns["closing"]],
            shown=self.written,
        )
        self.checks = [*CHECKS, within_life(loan_years, has_loan, years)]


class Loan(LoanByYear):
    """A loan on the yearly timeline."""

    def __init__(self, years: Years, spending: Line, amount: Figure = loan_amount) -> None:
        repayment = Repayment(years, spending, amount, instalments)
        super().__init__(years, amount, {"rate": repayment.rate, **repayment.columns})
        self.rate, self.drawn, self.schedule = repayment.rate, repayment.drawn, repayment.schedule
        self.fees, self.expense = repayment.fees, repayment.expense


class Coverage:
    """The debt service coverage ratio (DSCR): the cash left after costs and tax, over what the bank is paid."""

    def __init__(self, loan: LoanByYear, available: Expr) -> None:
        years = loan.years
        self.available = years.line(
            "cash_for_debt",
            Text("Caja disponible para la deuda", "Cash available for debt"),
            COP,
            years.operating * available,
        )
        self.yearly = years.line(
            "dscr",
            Text("Cobertura (DSCR)", "Coverage (DSCR)"),
            RATIO,
            ratio(self.available, years.operating * loan.service),
        )
        self.lowest = Figure(
            "lowest_dscr",
            Text("Cobertura mínima (DSCR)", "Lowest coverage (DSCR)"),
            RATIO,
            where(total(given(self.yearly)), smallest(self.yearly), MISSING),
        )
        self.check = warning(
            "dscr_below_one",
            loan_years,
            where(given(self.lowest), self.lowest < 1, 0),
            Text(
                "En algún año el proyecto no alcanza a pagar la deuda. Alargue el plazo o financie menos.",
                "In some year the project cannot pay its debt. Lengthen the term or borrow less.",
            ),
            self.lowest,
        )
        cost = Figure(
            "financing_cost",
            Text("Intereses y comisiones en total", "Interest and fees in all"),
            COP,
            total(loan.service) - loan.amount,
        )
        self.figures = {
            "amount": loan.amount,
            "cost": cost,
            "lowest_dscr": self.lowest,
            "debt_to_equity": debt_to_equity,
        }
        lines = [*years.keys, *loan.columns.values(), self.available, self.yearly]
        self.page = Page(
            Text("Amortización", "Amortization"),
            Text(
                "El crédito, año por año. Queda en ceros si todo se paga con recursos propios.",
                "The loan, year by year. It is all zeros if own funds pay for everything.",
            ),
            [
                Table(LOAN, lines),
                Figures(Text("Resumen del crédito", "The loan in brief"), list(self.figures.values())),
                loan.chart,
            ],
        )
