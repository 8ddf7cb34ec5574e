"""A bank loan's terms."""

from xlengine.formula import Figure, Variable, all_of, any_of, blank, given, not_, where
from xlengine.model.core.checks import error, needed, warning
from xlengine.model.core.general import LONGEST_LIFE, exchange_rate, months_per_year
from xlengine.model.core.inputs import Choice, Number
from xlengine.model.core.sources import is_users_own
from xlengine.model.costs.assets import CURRENCIES
from xlengine.model.financing.rates import QuotedRate, halves_per_year, quarters_per_year, rate_basis
from xlengine.text import Text
from xlengine.units import FLAG, MONTHS, NO_UNIT, PERCENT, PERCENT_PER_YEAR, RATIO, WHOLE_YEARS

LOAN = Text("Crédito", "Loan")
SCULPTED = "sculpted"
INSTALMENTS = Text("Cuotas", "Instalments")

debt_share = Number(
    "debt_share",
    Text("Parte financiada con crédito", "Share financed by the loan"),
    PERCENT,
    Text(
        "De la inversión con impuestos. En blanco: todo con recursos propios. Con pagos según la caja es un tope; en blanco, 100%.",
        "Of the investment with its taxes. Blank: all own funds. With sculpted payments it is a cap; blank, 100%.",
    ),
    example=0.7,
)
loan_rate = Number(
    "loan_rate",
    Text("Tasa de interés", "Interest rate"),
    PERCENT,
    Text(
        "Efectiva anual, salvo que indique otra forma. Con un índice, los puntos adicionales.",
        "Effective yearly, unless you say otherwise. With an index, the spread.",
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
    Text(
        "En blanco: abono constante a capital, como en la tesis. «Según la caja»: el monto y los pagos salen de la cobertura objetivo.",
        "Blank: equal principal, as in the thesis. “Sculpted”: the amount and the payments follow from the target coverage.",
    ),
    {
        "equal_principal": Text("Abono constante", "Equal principal"),
        "annuity": Text("Cuota fija", "Annuity"),
        SCULPTED: Text("Según la caja", "Sculpted"),
    },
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


_FREQUENCY = Text("Frecuencia de pago", "Payment frequency")
_FREQUENCIES = {
    "yearly": Text("Anual", "Yearly"),
    "quarterly": Text("Trimestral", "Quarterly"),
    "monthly": Text("Mensual", "Monthly"),
    "semiannual": Text("Semestral", "Semiannual"),
}


def payment_frequency(name: str) -> Choice:
    """An input called `name`, for how often a debt is paid."""
    return Choice(
        name,
        _FREQUENCY,
        Text(
            "Los pagos del año se llevan a su cierre, a la misma tasa. En blanco: anual.",
            "A year's payments are carried to its end, at the same rate. Blank: yearly.",
        ),
        _FREQUENCIES,
    )


def payments_per_year(prefix: str, group: Text, frequency: Choice) -> Figure:
    """How many payments a year the chosen `frequency` makes. `prefix` and `group` name and head the figure."""
    rarer = where(frequency.is_("quarterly"), quarters_per_year, where(frequency.is_("semiannual"), halves_per_year, 1))
    formula = where(frequency.is_("monthly"), months_per_year, rarer)
    return Figure(f"{prefix}_instalments", Text("Cuotas por año", "Instalments a year"), NO_UNIT, formula, group=group)


loan_payments = payment_frequency("loan_payments")
monthly_loan_payments = Choice(
    loan_payments.name,
    _FREQUENCY,
    Text("Al final de cada periodo. En blanco: mensual.", "At the end of each period. Blank: monthly."),
    {key: _FREQUENCIES[key] for key in ("monthly", "quarterly", "semiannual", "yearly")},
)
"""The same input for a kind whose rows are months. There a blank means monthly."""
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

loan_currency = Choice(
    "loan_currency",
    Text("Moneda del crédito", "Currency of the loan"),
    Text(
        "En USD, la tasa es en dólares y el saldo sigue a la TRM. En blanco: COP.",
        "In USD, the rate is a dollar one and the balance follows the exchange rate. Blank: COP.",
    ),
    CURRENCIES,
)
target_dscr = Number(
    "target_dscr",
    Text("Cobertura objetivo (DSCR)", "Target coverage (DSCR)"),
    RATIO,
    Text(
        "Con pagos según la caja, la caja de cada año es tantas veces lo que se paga.",
        "With sculpted payments, each year's cash is so many times what is paid.",
    ),
    example=1.3,
    low=1,
    high=10,
)
dscr_basis = Choice(
    "dscr_basis",
    Text("Caja con que se mide la cobertura", "Cash by which coverage is measured"),
    Text("En blanco: después de impuestos.", "Blank: after tax."),
    {"after_tax": Text("Después de impuestos", "After tax"), "before_tax": Text("Antes de impuestos", "Before tax")},
)
reserve_months = Number(
    "reserve_months",
    Text("Reserva para el servicio de la deuda", "Debt service reserve"),
    MONTHS,
    Text(
        "De capital e intereses del año siguiente. La aporta el inversionista antes de operar y no genera rendimientos.",
        "Of the next year's principal and interest. The owner funds it before operation, and it earns nothing.",
    ),
    example=6,
    high=36,
)

is_sculpted = Figure("loan_is_sculpted", loan_type.options[SCULPTED], FLAG, loan_type.is_(SCULPTED), group=LOAN)
in_dollars = Figure(
    "loan_in_dollars", Text("Crédito en dólares", "Loan in dollars"), FLAG, loan_currency.is_("USD"), group=LOAN
)
has_loan = Figure(
    "has_loan",
    Text("Hay crédito", "There is a loan"),
    FLAG,
    any_of(all_of(is_sculpted, blank(debt_share)), debt_share > 0),
    group=LOAN,
)
sized_share = Variable(
    "sized_share",
    Text("Porcentaje financiable según el flujo de caja", "Share that the cash supports"),
    PERCENT,
    group=LOAN,
    stored=True,
)
gearing = Figure(
    "gearing",
    Text("Deuda sobre la inversión", "Debt over the investment"),
    PERCENT,
    where(is_sculpted, sized_share, debt_share),
    group=LOAN,
)
"""The share of the outlay that is borrowed: as typed, or as `sculpting.py` sized it."""
quote = QuotedRate("loan", LOAN, loan_rate + loan_index_rate, loan_rate_basis)
is_annuity = Figure(
    "loan_is_annuity", loan_type.options["annuity"], FLAG, any_of(loan_type.is_("annuity"), is_sculpted), group=LOAN
)
"""True for level payments. A sculpted loan counts, since its instalments are level within each year."""
capitalised_years = Figure(
    "capitalised_years",
    Text("Años con intereses capitalizados", "Years of capitalised interest"),
    WHOLE_YEARS,
    where(grace_interest.is_("capitalised"), grace_years, 0),
    group=LOAN,
)
instalments = payments_per_year("loan", LOAN, loan_payments)

_quarterly, _semiannual, _yearly = map(monthly_loan_payments.is_, ("quarterly", "semiannual", "yearly"))
months_apart = Figure(
    "months_between_payments",
    Text("Meses entre pagos", "Months between payments"),
    MONTHS,
    where(
        any_of(_quarterly, _semiannual, _yearly),
        months_per_year / where(_quarterly, quarters_per_year, where(_semiannual, halves_per_year, 1)),
        1,
    ),
    group=LOAN,
)

_FOR_THE_LOAN = Text("para el crédito", "for the loan")
CHECKS = [
    needed(loan_rate, has_loan, _FOR_THE_LOAN),
    needed(loan_years, has_loan, _FOR_THE_LOAN),
    needed(target_dscr, all_of(has_loan, is_sculpted), Text("para los pagos según la caja", "for sculpted payments")),
    needed(
        exchange_rate,
        all_of(has_loan, in_dollars),
        Text("para el crédito en dólares", "for the loan in dollars"),
        "loan",
    ),
    warning(
        "target_dscr_unused",
        target_dscr,
        all_of(is_users_own(target_dscr), not_(is_sculpted)),
        Text(
            "La cobertura objetivo solo cuenta con pagos según la caja. Elíjalos en el sistema de amortización, o bórrela.",
            "The target coverage counts only with sculpted payments. Choose them as the repayment, or clear it.",
        ),
    ),
    quote.check_high(loan_rate, has_loan),
    quote.check_low(loan_rate, all_of(has_loan, not_(in_dollars))),
    warning(
        "loan_terms_unused",
        debt_share,
        all_of(given(loan_rate), blank(debt_share), not_(is_sculpted)),
        Text(
            "Hay tasa de interés pero no parte financiada, así que no se contó ningún crédito. Escríbala, o escriba 0%.",
            "There is an interest rate but no share financed, so no loan was counted. Type the share, or type 0%.",
        ),
    ),
    error(
        "grace_too_long",
        grace_years,
        all_of(has_loan, given(loan_years), grace_years >= loan_years),
        Text(
            "El periodo de gracia ocupa todo el plazo. Acórtelo, o alargue el plazo, que lo incluye.",
            "The grace period takes the whole term. Shorten it, or lengthen the term, which includes it.",
        ),
        grace_years,
    ),
]
