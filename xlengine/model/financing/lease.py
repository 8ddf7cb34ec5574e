"""Financial leasing: level rentals, and then the purchase option."""

from xlengine.formula import ALWAYS, Expr, Label, Named, Steps, Variant, all_of, any_of, equal, given, otherwise, where
from xlengine.formula.expressions import ZERO
from xlengine.model.core.checks import error, needed
from xlengine.model.core.component import Component
from xlengine.model.core.general import LONGEST_LIFE
from xlengine.model.core.inputs import NO, YES, Choice, Number
from xlengine.model.core.ledger import Ledger
from xlengine.model.core.outline import Form, Table
from xlengine.model.financing.amortization import Amortization, Terms
from xlengine.model.financing.loan import YEARLY_RATE, Loan, financing_page, within_life
from xlengine.model.financing.loan_inputs import payment_frequency, payments_per_year
from xlengine.model.financing.rates import QuotedRate, rate_basis
from xlengine.model.tax import certificate
from xlengine.text import Text, same
from xlengine.units import COP, FLAG, PERCENT, WHOLE_YEARS

LEASING = same("Leasing")
WITH_LEASE = Text("Impuesto y flujo de caja con el leasing", "Tax and cash flow with the lease")

lease_rate = Number(
    "lease_rate",
    Text("Tasa del leasing", "Lease rate"),
    PERCENT,
    Text(
        "Efectiva anual y con un pago al año, si no indica otra cosa. Con tasa y plazo, el leasing entra en la hoja «Comparación».",
        "Effective yearly and paid once a year, unless you say otherwise. With a rate and a term, leasing enters the “Comparison” sheet.",
    ),
    example=0.15,
    high=0.9,
)
lease_rate_basis = rate_basis("lease_rate_basis")
lease_years = Number(
    "lease_years",
    Text("Plazo del leasing", "Lease term"),
    WHOLE_YEARS,
    Text("Al terminar se ejerce la opción de compra.", "The purchase option is taken at its end."),
    example=7,
    low=1,
    high=LONGEST_LIFE,
    integer=True,
)
lease_payments = payment_frequency("lease_payments")
lease_share = Number(
    "lease_share",
    Text("Parte financiada con leasing", "Share financed by the lease"),
    PERCENT,
    Text("El resto es el canon inicial. En blanco: 100%.", "The rest is the down payment. Blank: 100%."),
    example=0.9,
    above_low=True,
)
lease_purchase_share = Number(
    "lease_purchase_share",
    Text("Opción de compra", "Purchase option"),
    PERCENT,
    Text("Sobre la inversión con impuestos.", "Of the investment with its taxes."),
    example=0.01,
)
lease_irrevocable = Choice(
    "lease_irrevocable",
    Text("Opción de compra irrevocable", "Irrevocable purchase option"),
    Text(
        "Sin ella se pierde la deducción de renta. En blanco: Sí.",
        "Without it, the income deduction is lost. Blank: Yes.",
    ),
    {"yes": YES, "no": NO},
)
_FORM = Form(
    Text("Leasing financiero, para comparar (opcional)", "Financial leasing, to compare (optional)"),
    [lease_rate, lease_rate_basis, lease_years, lease_payments, lease_share, lease_purchase_share, lease_irrevocable],
    folded_from=0,
)

_LABELS = {
    "has_lease": Label(Text("Hay leasing", "There is a lease"), FLAG),
    "leased_share": Label(lease_share.label, PERCENT),
    "purchase_option": Label(Text("Precio de la opción de compra", "Price of the purchase option"), COP),
    "effective_lease_rate": YEARLY_RATE,
    "lease_drawn": Label(Text("Valor financiado", "Amount financed"), COP),
    "lease_option_paid": Label(Text("Opción de compra pagada", "Purchase option paid"), COP),
    "lease_rentals": Label(Text("Cánones", "Rentals"), COP),
    "lease_keeps_benefits": Label(Text("Conserva la deducción de renta", "Keeps the income deduction"), FLAG),
}
_FOR_THE_LEASE = Text("para el leasing", "for the lease")
_OPTION_TOO_LARGE = Text(
    "La opción de compra pasa de la parte financiada. Redúzcala.",
    "The purchase option is more than the share financed. Lower it.",
)
_figure = Steps(_LABELS, group=LEASING).figure

has_lease = _figure("has_lease", any_of(given(lease_rate), given(lease_years)))
_financed = _figure("leased_share", where(has_lease, otherwise(lease_share, 1), 0))


class Lease(Component):
    """The outlay paid by a lease, as a debt with level rentals that leave the purchase option to pay at the end.

    For tax it is a purchase on credit: the lessee depreciates the plant and deducts the interest (Estatuto Tributario,
    art. 127-1). The deduction of Ley 1715 is kept only if the option is irrevocable (Decreto 1625 de 2016,
    art. 1.2.1.18.72). So `instead_of_loan` is the owner's view once more, with the lease's lines in place of the `loan`'s.
    """

    inputs = (financing_page(_FORM),)
    assumptions = (lease_rate, lease_years)

    def __init__(self, ledger: Ledger, loan: Loan) -> None:
        years = ledger.time.years
        line = Steps(_LABELS, years.axis, LEASING).line

        quote = QuotedRate("lease", LEASING, lease_rate, lease_rate_basis)
        option = _figure("purchase_option", where(has_lease, lease_purchase_share * ledger.outlay, 0))
        rate = line("effective_lease_rate", quote.effective(years.inflation))
        drawn = line("lease_drawn", _financed * ledger.spending)
        instalments = payments_per_year("lease", LEASING, lease_payments)
        terms = Terms(
            drawn, rate, grace=0, last=lease_years, is_annuity=ALWAYS, instalments=instalments, balloon=option
        )
        debt = Amortization("lease_", LEASING, years.age, terms)
        bought = line("lease_option_paid", where(equal(years.age, lease_years), option, 0))
        rentals = line("lease_rentals", debt.payment - bought)
        keeps_deduction = _figure("lease_keeps_benefits", all_of(certificate.certified, lease_irrevocable.is_("yes")))

        swapped: dict[Named, Expr] = {
            loan.drawn: drawn,
            loan.service: debt.payment,
            loan.to_reserve: ZERO,
            loan.schedule.paid_early: debt.paid_early,
            loan.expense: debt.interest + debt.capitalised,
            certificate.deduction_relief: keeps_deduction,
        }
        self.rentals, self.option_price, self.drawn = rentals, option, drawn
        self.instead_of_loan = Variant("leasing", WITH_LEASE, swapped)
        self.table = Table(
            LEASING,
            [*years.keys, debt.opening, debt.interest, debt.principal, bought, rentals, debt.closing, debt.paid_early],
        )
        too_large = all_of(has_lease, lease_purchase_share > _financed)
        self.checks = [
            needed(lease_rate, has_lease, _FOR_THE_LEASE),
            needed(lease_years, has_lease, _FOR_THE_LEASE),
            quote.check_high(lease_rate, has_lease),
            quote.check_low(lease_rate, has_lease),
            within_life(lease_years, has_lease, years),
            error(
                "purchase_option_too_large", lease_purchase_share, too_large, _OPTION_TOO_LARGE, lease_purchase_share
            ),
        ]
