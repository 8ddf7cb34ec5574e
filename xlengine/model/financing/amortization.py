"""The repayment of a debt, which loans and leases share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from xlengine.formula import (
    Expr,
    Label,
    Line,
    Operand,
    Steps,
    absolute,
    all_of,
    constant,
    equal,
    maximum,
    modulo,
    previous,
    where,
)
from xlengine.model.financing.rates import PERIOD_RATE
from xlengine.text import Text
from xlengine.units import COP, COP_BALANCE, FACTOR, FLAG, NO_UNIT

INSTALMENT_RATE = Text("Tasa por cuota", "Rate per instalment")
_half = constant("half", Text("Mitad", "One half"), FACTOR, 0.5)
# The annuity formula divides by the rate, and loses its digits next to zero.
_tiny_rate = constant("tiny_rate", Text("Tasa que se trata como cero", "Rate treated as zero"), PERIOD_RATE, 1e-6)

_LABELS = {
    "periods_left": Label(Text("Periodos de pago restantes", "Repayment periods left"), NO_UNIT),
    "level_payment": Label(Text("Cuota fija con interés", "Level payment with interest"), FLAG),
    "repaid_share": Label(Text("Parte del saldo que se abona", "Share of the balance repaid"), FACTOR),
    "opening_balance": Label(Text("Saldo inicial", "Opening balance"), COP_BALANCE),
    "capitalised_interest": Label(Text("Intereses capitalizados", "Interest capitalised"), COP),
    "regular_principal": Label(Text("Capital en los cánones", "Principal in the rentals"), COP),
    "principal": Label(Text("Abono a capital", "Principal"), COP),
    "instalment_rate": Label(INSTALMENT_RATE, PERIOD_RATE),
    "interest_saved": Label(Text("Interés evitado por peso abonado", "Interest saved per peso repaid"), FACTOR),
    "interest": Label(Text("Intereses", "Interest"), COP),
    "debt_payment": Label(Text("Pago total", "Total payment"), COP),
    "paid_early": Label(
        Text("Ajuste por llevar las cuotas al cierre del año", "Cost of paying before the year's end"), COP
    ),
    "closing_balance": Label(Text("Saldo final", "Closing balance"), COP_BALANCE),
}


class Sculpted(NamedTuple):
    """Repayments that follow the project's cash, in place of the usual ones."""

    applies: Expr
    principal: Callable[[Line], Expr]
    """Gives each row's principal, from its opening balance."""


@dataclass(frozen=True, eq=False)
class Terms:
    """A debt's terms. Lengths of time are counted in rows of its axis, which may be years, months or instalments."""

    drawn: Line
    """The pesos lent in each row."""
    rate: Expr
    """The effective rate of one row."""
    grace: Operand
    """No principal is repaid up to this row."""
    last: Expr
    """The row of the last payment."""
    is_annuity: Expr
    """True for level payments, and false for equal principal."""
    capitalised_until: Operand = 0
    """Up to this row, interest is added to the debt instead of being paid."""
    instalments: Expr | None = None
    """The number of payments within each row, if there may be more than one."""
    balloon: Expr | None = None
    """What is left to pay at the very end, such as a purchase option."""
    every: Expr | None = None
    """The rows from one payment to the next, if there may be more than one."""
    revaluation: Expr | None = None
    """What the exchange rate multiplies the balance by as each row starts."""
    sculpted: Sculpted | None = None


def is_due(period: Expr, every: Expr) -> Expr:
    """True in the periods that end with a payment, when there is one `every` so many."""
    return equal(modulo(period, every), 0)


def payments_left(period: Expr, grace: Operand, last: Expr, every: Expr | None = None) -> Expr:
    """How many repayments are left in a `period`, its own included. It is 0 in a period that repays no principal.

        left = (last − period) ÷ every + 1        after the grace period, up to the last

    >>> from xlengine.formula import worked
    >>> worked(payments_left, period=[0, 1, 2, 3, 4, 5], grace=1, last=4)
    [0, 0, 3, 2, 1, 0]
    """
    left = last - period + 1
    if every is not None:
        left = where(every > 1, where(is_due(period, every), (last - period) / every + 1, 0), left)
    return where(all_of(period > grace, period <= last), left, 0)


def share_repaid(rate: Expr, left: Expr, is_level: Expr) -> Expr:
    """The share of a period's opening balance that is repaid in it, with so many payments `left`.

        equal principal:  1 ÷ left
        level payments:   rate ÷ ((1 + rate) ^ left − 1)

    The second is the annuity's payment less its interest, for each peso owed. Both are worked out afresh in each period,
    so the rate may change. Of 100 lent at 10% for two periods, the first repays 47.62 or 50, and the last all the rest:

    >>> from xlengine.formula import worked
    >>> worked(share_repaid, rate=0.1, left=[2, 1, 0], is_level=True)
    [0.4762, 1, 0]
    >>> worked(share_repaid, rate=0.1, left=[2, 1, 0], is_level=False)
    [0.5, 1, 0]
    """
    return where(all_of(is_level, left > 1), rate / ((1 + rate) ** left - 1), where(left > 0, 1 / maximum(left, 1), 0))


def interest_saved(year_rate: Expr, instalment_rate: Expr, instalments: Expr, is_level: Expr) -> Expr:
    """The interest that a year saves for each peso of principal that it repays, since that is repaid before it ends.

    With n instalments at the rate i, a year's interest is n × i × opening balance − saved × principal, in COP, where

        equal principal:  saved = i × (n − 1) ÷ 2
        level payments:   saved = 1 − n × i ÷ the effective rate of the year

    Take 100 repaid in two equal halves at 10% a half-year. Interest is 10 + 5, which is 2 × 10% × 100 − 0.05 × 100:

    >>> from xlengine.formula import worked
    >>> worked(interest_saved, year_rate=0.21, instalment_rate=0.1, instalments=2, is_level=False)
    0.05
    """
    with_level_payments = 1 - instalments * instalment_rate / year_rate
    with_equal_principal = instalment_rate * (instalments - 1) * _half
    return where(instalments > 1, where(is_level, with_level_payments, with_equal_principal), 0)


def cost_of_paying_early(opening: Expr, year_rate: Expr, interest: Expr, capitalised: Expr) -> Expr:
    """What it costs to carry a year's instalments to its end at the debt's own rate, in COP.

        cost = opening balance × effective rate of the year − interest paid − interest capitalised

    A yearly cash flow puts every payment at the year's end. Without this cost, a loan that is paid monthly would look
    cheaper than one paid yearly at the same effective rate. In the example above, 60 are paid half a year early:

    >>> from xlengine.formula import worked
    >>> worked(cost_of_paying_early, opening=100, year_rate=0.21, interest=15, capitalised=0)
    6
    """
    return opening * year_rate - interest - capitalised


class Amortization:
    """The table of a debt, in COP in each row.

        opening   = the last row's closing balance, revalued if the debt is in dollars
        interest  = opening × rate, which is paid or capitalised
        principal = opening × `share_repaid`
        closing   = opening + drawn + interest capitalised − principal

    Args:
        prefix: starts the name of each line.
        group: their subject.
        period: the number of each row, counted as `terms` count them.
        terms: what is drawn, and how it is repaid.
    """

    def __init__(self, prefix: str, group: Text, period: Line, terms: Terms) -> None:
        self._terms, self._line = terms, Steps(_LABELS, period.axis, group, prefix).line
        line, rate, self.drawn = self._line, terms.rate, terms.drawn

        self.left = line("periods_left", payments_left(period, terms.grace, terms.last, terms.every))
        is_level = line("level_payment", all_of(terms.is_annuity, absolute(rate) > _tiny_rate))
        share = line("repaid_share", share_repaid(rate, self.left, is_level))
        self.opening: Line = line("opening_balance", self._brought_forward)
        # The first row opens with no debt, so a loan that starts to be repaid at once capitalises nothing.
        is_capitalising = all_of(period.axis.index > 0, period <= terms.capitalised_until)
        self.capitalised = line("capitalised_interest", where(is_capitalising, self.opening * rate, 0))
        self.principal, in_instalments = self._principal(share)
        charged = self._interest(in_instalments, is_level)
        self.interest = line("interest", where(period > terms.capitalised_until, charged, 0))
        self.payment = line("debt_payment", self.interest + self.principal)
        early = cost_of_paying_early(self.opening, rate, self.interest, self.capitalised)
        self.paid_early = line("paid_early", 0 if terms.instalments is None else where(terms.instalments > 1, early, 0))
        self.closing: Line = line("closing_balance", self.opening + self.drawn + self.capitalised - self.principal)

    def _brought_forward(self) -> Expr:
        revaluation = self._terms.revaluation
        return previous(self.closing) if revaluation is None else revaluation * previous(self.closing)

    def _principal(self, share: Line) -> tuple[Line, Line]:
        """All the principal of each row, and the part of it that is in the instalments and not in a balloon."""
        balloon, sculpted = self._terms.balloon, self._terms.sculpted
        if balloon is not None:
            regular = self._line("regular_principal", share * (self.opening - balloon))
            return self._line("principal", where(equal(self.left, 1), self.opening, regular)), regular
        repaid = share * self.opening
        if sculpted:
            repaid = where(sculpted.applies, sculpted.principal(self.opening), repaid)
        principal = self._line("principal", repaid)
        return principal, principal

    def _interest(self, principal: Line, is_level: Line) -> Expr:
        """The interest of all the instalments of each row, which between them repay this `principal`."""
        rate, instalments = self._terms.rate, self._terms.instalments
        if instalments is None:
            return self.opening * rate
        each = self._line("instalment_rate", where(instalments > 1, (1 + rate) ** (1 / instalments) - 1, rate))
        saved = self._line("interest_saved", interest_saved(rate, each, instalments, is_level))
        return self.opening * each * instalments - saved * principal
