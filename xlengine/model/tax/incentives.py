"""The tax rules of a project that has the benefits of Ley 1715, and what it can claim of them each year."""

from collections.abc import Callable

from xlengine.formula import Expr, Figure, Line, constant, in_row, maximum, minimum, previous, total, where
from xlengine.law import income_tax
from xlengine.model.components import certificate
from xlengine.model.components.capex_taxes import upme_fee
from xlengine.model.components.certificate import upme_certificate, uvt
from xlengine.model.core.checks import Check, needed, warning
from xlengine.model.core.ledger import Ledger
from xlengine.model.core.outline import Chart, Form, Page
from xlengine.model.core.statute import Statute
from xlengine.model.tax.deduction import Deduction, deduction_share, deduction_years, income_cap
from xlengine.model.tax.depreciation import (
    AcceleratedDepreciation,
    depreciable_share,
    depreciation_rate,
    depreciation_years,
)
from xlengine.model.tax.rules import (
    BASIC_FORM,
    OWNER,
    TAX,
    TaxRules,
    ample,
    before_records,
    is_individual,
    is_taxed,
    loss_years,
    minimum_tax,
    other_deductions,
    tax_rate,
    taxable_income,
    taxpayer,
    undepreciated,
)
from xlengine.text import Text, joined
from xlengine.units import COP, COP_BALANCE, PERCENT

individual_share = Statute(income_tax.INDIVIDUAL_CAP_SHARE)
_individual_uvt = Statute(income_tax.INDIVIDUAL_CAP_UVT)
_unfinished = constant(
    "unfinished_depreciation",
    Text("Depreciación pendiente que se tolera", "Depreciation that may be left over"),
    PERCENT,
    0.011,
)


def incentives_page(*forms: Form) -> Page:
    """The sheet of tax and benefits, with a component's `forms`."""
    intro = Text(
        "Impuesto de renta y beneficios de la Ley 1715 de 2014. Un beneficio en blanco no se cuenta.",
        "Income tax and the benefits of Ley 1715 de 2014. A benefit left blank is not counted.",
    )
    return Page(Text("Incentivos", "Incentives"), intro, forms)


class IncentiveRules(TaxRules):
    """The benefits are shares of the outlay in the `ledger`. `surcharge` adds points to the law's rate."""

    sheet = Text("Beneficios tributarios", "Tax benefits")
    assumptions = (*TaxRules.assumptions, deduction_share, depreciable_share)

    def __init__(self, ledger: Ledger, surcharge: Expr | None = None) -> None:
        years = ledger.time.years
        self.accelerated = faster = AcceleratedDepreciation(years, ledger.outlay)
        self.deduction = Deduction(years, ledger.outlay)
        super().__init__(ledger.time, faster.ordinary, surcharge)
        indexed = other_deductions * years.cost_index
        self.other_deductions = years.line("indexed_other_deductions", other_deductions.label, COP, indexed, group=TAX)
        # The UVT is that of year 0, and the cost index starts a year later.
        ceiling = _individual_uvt.used * uvt.used * (1 + in_row(years.inflation, 1)) * years.cost_index
        label = Text("Cupo de la persona natural", "Room under the individual's cap")
        room = is_individual * maximum(ceiling - self.other_deductions, 0)
        self.individual_room = years.line("individual_room", label, COP_BALANCE, room, group=TAX)

        benefits = [deduction_share, deduction_years, depreciable_share, depreciation_years, depreciation_rate]
        self.inputs = [
            incentives_page(
                BASIC_FORM,
                Form(
                    Text("Beneficios de la Ley 1715", "Benefits of Ley 1715"), [*benefits, upme_certificate, upme_fee]
                ),
                Form(OWNER, [taxable_income, loss_years, taxpayer, other_deductions, minimum_tax], folded_from=0),
            )
        ]
        unfinished = (faster.base > 0) * (years.life >= depreciation_years) * (total(faster.schedule) < 1 - _unfinished)
        message = Text(
            "La depreciación acelerada no llega al 100%, y lo que falta nunca se deduce. Suba la tasa o los años, o complete la columna por año.",
            "Accelerated depreciation does not reach 100%, and the rest is never deducted. Raise the rate or the years, or complete the by-year column.",
        )
        reason = Text(
            "para una persona natural, o si la operación empieza antes de 2017",
            "for an individual, or when operation starts before 2017",
        )
        self.checks = [
            *faster.checks,
            *self.deduction.checks,
            undepreciated(depreciable_share, depreciable_share + total(faster.ordinary)),
            warning("depreciation_unfinished", depreciation_years, is_taxed * unfinished, message),
            needed(tax_rate, is_taxed * (is_individual + before_records), reason),
            *certificate.CHECKS,
            faster.limit_check,
        ]


class Claims:
    """What one view takes of the benefits, which depends on its income, and the tax that this saves.

    Args:
        rules: the benefits to which there is a right.
        line: defines a yearly line of that view's tax.
        result: the project's taxable result before the benefits.
        net_tax: gives the tax that is due in the end, which is defined later, from `base`.
    """

    def __init__(
        self, rules: IncentiveRules, line: Callable[..., Line], result: Line, net_tax: Callable[[], Line]
    ) -> None:
        self.rules, deduction = rules, rules.deduction
        rate, other, accelerated = rules.rate, rules.other_income, rules.accelerated.amount
        label = Text("Renta antes de la deducción", "Income before the deduction")
        income = line("income", label, other + result - accelerated)
        due: Line = line(
            "deduction_due",
            Text("Deducción disponible", "Deduction available"),
            lambda: is_taxed * deduction.open * maximum(deduction.scheduled - previous(to_date), 0),
            COP_BALANCE,
        )
        personal = where(is_individual, individual_share.used * income - rules.other_deductions, income)
        cap = (1 - ample) * maximum(minimum(income_cap.used * income, personal), 0)
        by_income = line("deduction_income_limit", Text("Tope por la renta", "Cap set by income"), cap, COP_BALANCE)
        claimed = minimum(where(ample, due, by_income), where(is_individual, minimum(due, rules.individual_room), due))
        label = Text("Deducción usada", "Deduction claimed")
        self.claimed = line("deduction_claimed", label, claimed, source=deduction.entitlement.source)
        label = Text("Deducción usada hasta el año", "Deduction claimed to date")
        to_date: Line = line("deduction_to_date", label, lambda: previous(to_date) + self.claimed, COP_BALANCE)
        label = Text("Renta después de la deducción", "Income after the deduction")
        self.base = line("tax_base", label, income - self.claimed)

        label = Text("Impuesto antes de beneficios", "Tax before benefits")
        self.gross = line("tax_before_benefits", label, rate * where(ample, result, maximum(result, -other)))
        label = Text("Ahorro por la deducción", "Saved by the deduction")
        by_deduction = line("deduction_saving", label, rate * self.claimed)
        self.saved = line("tax_benefits", rules.sheet, lambda: self.gross - net_tax())
        label = Text("Ahorro por depreciación y pérdidas", "Saved by depreciation and losses")
        by_depreciation = line(
            "depreciation_saving", label, where(ample, rate * accelerated, self.saved - by_deduction)
        )
        self.savings = (by_deduction, by_depreciation)
        self.chart = Chart(self.saved.label, "stacked", rules.time.years.period, self.savings)
        label = Text("Deducción que vence sin usar", "Deduction that expires unused")
        unused = is_taxed * maximum(deduction.entitlement - total(self.claimed), 0)
        self.expired = Figure(f"{self.claimed.name}_expired", label, COP, unused, group=self.claimed.group)

    def expiry_check(self, *, recommended: bool) -> Check:
        """With `recommended`, the kind shows a recommended schedule."""
        found = Text(
            "Parte de la deducción vence sin usarse, por falta de renta o de plazo.",
            "Part of the deduction expires unused, for want of income or time.",
        )
        way_out = (
            Text("Vea el calendario recomendado.", "See the recommended schedule.")
            if recommended
            else Text(
                "Repártala en menos años, o alargue la depreciación.",
                "Spread it over fewer years, or slow the depreciation.",
            )
        )
        return warning("deduction_expires", deduction_years, self.expired > 1, joined(found, way_out), self.expired)
