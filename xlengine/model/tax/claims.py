"""What each year's income lets an owner claim of the benefits of Ley 1715, and the tax that they save."""

from dataclasses import replace
from typing import NamedTuple

from xlengine.formula import Expr, Label, Line, Steps, all_of, largest, maximum, minimum, previous, total, where
from xlengine.law.incentives import DEDUCTION_LIMIT
from xlengine.model.core.checks import Check, warning
from xlengine.model.tax.deduction import deduction_years, income_cap
from xlengine.model.tax.incentives import IncentiveRules
from xlengine.model.tax.individuals import individual_share
from xlengine.model.tax.rules import income_is_ample, income_is_limited, is_individual, is_taxed
from xlengine.text import Text, joined
from xlengine.units import COP, COP_BALANCE

_LABELS = {
    "income": Label(Text("Renta antes de la deducción", "Income before the deduction"), COP),
    "deduction_due": Label(Text("Deducción disponible", "Deduction available"), COP_BALANCE),
    "deduction_income_limit": Label(Text("Tope por la renta", "Cap set by income"), COP_BALANCE),
    "deduction_claimed": Label(Text("Deducción usada", "Deduction claimed"), COP, DEDUCTION_LIMIT.reference),
    "deduction_to_date": Label(Text("Deducción usada hasta el año", "Deduction claimed to date"), COP_BALANCE),
    "tax_base": Label(Text("Renta después de la deducción", "Income after the deduction"), COP),
    "deduction_claimed_expired": Label(Text("Deducción que vence sin usar", "Deduction that expires unused"), COP),
    "tax_before_benefits": Label(Text("Impuesto antes de beneficios", "Tax before benefits"), COP),
    "deduction_saving": Label(Text("Ahorro por la deducción", "Saved by the deduction"), COP),
    "tax_benefits": Label(IncentiveRules.sheet, COP),
    "depreciation_saving": Label(Text("Ahorro por depreciación y pérdidas", "Saved by depreciation and losses"), COP),
}
_EXPIRES = Text(
    "Parte de la deducción vence sin usarse, por falta de renta o de plazo.",
    "Part of the deduction expires unused, for want of income or time.",
)
_SEE_SCHEDULE = Text("Vea el cronograma recomendado.", "See the recommended schedule.")
_RESCHEDULE = Text(
    "Repártala en menos años, o alargue la depreciación.", "Spread it over fewer years, or slow the depreciation."
)


def cap_by_income(income: Expr, is_individual: Expr, other_deductions: Expr) -> Expr:
    """The most of the deduction that a year's `income` allows, in COP.

        a company:      max(50% × income, 0)                                      Ley 1715 de 2014, art. 11
        an individual:  max(min(50% × income, 40% × income − other deductions), 0)   Estatuto Tributario, art. 336

    The income is the owner's whole one, after depreciation, and before this deduction and past losses. Taking it before
    the losses is our own reading. So the deduction never creates a loss:

    >>> from xlengine.formula import worked
    >>> worked(cap_by_income, income=[100, -20], is_individual=False, other_deductions=0)
    [50, 0]
    >>> worked(cap_by_income, income=100, is_individual=True, other_deductions=15)
    25
    """
    personal_cap = where(is_individual, individual_share.used * income - other_deductions, income)
    return maximum(minimum(income_cap.used * income, personal_cap), 0)


def deduction_available(scheduled_to_date: Expr, claimed_before: Expr, may_claim: Expr) -> Expr:
    """The deduction that is waiting to be claimed in a year, in COP (Ley 1715 de 2014, art. 11).

        available = max(scheduled up to this year − claimed in earlier years, 0)        within the time limit; after it, 0

    So what one year's income cannot use passes to the next. Here 20 are scheduled a year, and year 1 could use only 5:

    >>> from xlengine.formula import worked
    >>> worked(deduction_available, scheduled_to_date=[20, 40], claimed_before=[0, 5], may_claim=True)
    [20, 35]
    """
    return where(may_claim, maximum(scheduled_to_date - claimed_before, 0), 0)


class Savings(NamedTuple):
    """What the benefits save in each year, in COP. `gross` is the tax that would be due without them."""

    gross: Line
    total: Line
    by_deduction: Line
    by_depreciation: Line


class Claims:
    """The deduction that one view of the project claims in each year, and the income that is then left to tax.

        income  = other income + result − accelerated depreciation
        claimed = the least of the deduction available, the cap by income, and an individual's room under the ceiling
        base    = income − claimed

    With ample income there is no cap by income, and `base` is only what the project adds to the owner's.

    Args:
        rules: the benefits to which there is a right.
        result: the project's taxable result before the benefits, in COP a year.
        bracket_tax_without: `rules.bracket_tax` of the owner's other income alone.
        steps: those of the view's tax, whose prefix and group these take.
    """

    def __init__(self, rules: IncentiveRules, result: Line, bracket_tax_without: Expr, steps: Steps) -> None:
        self.rules, self._steps = rules, replace(steps, labels=_LABELS)
        line, deduction, individual = self._steps.line, rules.deduction, rules.individual

        income = line("income", rules.other_income + result - rules.accelerated.amount)
        may_claim = all_of(is_taxed, deduction.open)
        available: Line = line(
            "deduction_due", lambda: deduction_available(deduction.scheduled, previous(to_date), may_claim)
        )
        cap = cap_by_income(income, is_individual, individual.other_deductions)
        cap = line("deduction_income_limit", where(income_is_limited, cap, 0))
        within_ceiling = where(is_individual, minimum(available, individual.room), available)
        self.claimed = line("deduction_claimed", minimum(where(income_is_ample, available, cap), within_ceiling))
        to_date: Line = line("deduction_to_date", lambda: previous(to_date) + self.claimed)
        self.base = line("tax_base", income - self.claimed)
        unused = maximum(deduction.entitlement - total(self.claimed), 0)
        self.expired = self._steps.figure("deduction_claimed_expired", where(is_taxed, unused, 0))
        self._gross = line("tax_before_benefits", self._tax_with_no_benefits(result, bracket_tax_without))
        self._by_deduction = line("deduction_saving", self._saved_by_deduction(income))

    def _tax_with_no_benefits(self, result: Line, bracket_tax_without: Expr) -> Expr:
        """What the project's `result` would add to the owner's tax with neither benefit, and with no loss carried."""
        rules, other = self.rules, self.rules.other_income
        # A limited income can absorb a loss only up to its own size.
        taxed_result = where(income_is_ample, result, maximum(result, -other))
        by_brackets = rules.bracket_tax("plain", maximum(other + result, 0), self._steps) - bracket_tax_without
        return rules.rate * taxed_result + by_brackets

    def _saved_by_deduction(self, income: Line) -> Expr:
        """The rate times the deduction claimed. For an individual, the table's tax without it, less that with it.

        This is its nominal worth, before past losses and the minimum tax. The real saving of a year may be less, or even
        negative: a deduction that takes the place of a past loss raises that year's minimum.
        """
        with_deduction = self.rules.bracket_tax("deducted", self.base, self._steps)
        without_deduction = self.rules.bracket_tax("undeducted", income, self._steps)
        return self.rules.rate * self.claimed + (without_deduction - with_deduction)

    def savings(self, net_tax: Line, vat_credited: Line) -> Savings:
        """Split the tax that is saved between the two benefits. This explains the `net_tax`, and does not change it.

            total           = tax with no benefits − net tax
            by depreciation = total − saved by the deduction − VAT credited

        So the last also holds the losses that depreciation created, and any top-up to the minimum tax.
        """
        line, rules = self._steps.line, self.rules
        saved = line("tax_benefits", self._gross - net_tax)
        rest = saved - self._by_deduction - vat_credited
        by_depreciation = line(
            "depreciation_saving", where(income_is_ample, rules.rate * rules.accelerated.amount, rest)
        )
        return Savings(self._gross, saved, self._by_deduction, by_depreciation)

    def expiry_check(self, *, recommended: bool) -> Check:
        """Warn that some deduction is never claimed. With `recommended`, point to the kind's recommended schedule."""
        message = joined(_EXPIRES, _SEE_SCHEDULE if recommended else _RESCHEDULE)
        return warning(
            "deduction_expires",
            deduction_years,
            self.expired > 1,
            message,
            self.expired,
            stake=self.expired * largest(self.rules.rate),
        )
