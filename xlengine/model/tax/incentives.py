"""The tax rules of a project that has the benefits of Ley 1715."""

from dataclasses import replace

from xlengine.formula import (
    NEVER,
    Expr,
    Figure,
    Label,
    Steps,
    all_of,
    any_of,
    blank,
    constant,
    not_,
    total,
    where,
)
from xlengine.model.core.checks import Check, needed, warning
from xlengine.model.core.ledger import Ledger
from xlengine.model.core.omissions import Omission
from xlengine.model.core.outline import Form, Page
from xlengine.model.tax import certificate
from xlengine.model.tax.capex_taxes import upme_fee
from xlengine.model.tax.certificate import upme_certificate
from xlengine.model.tax.deduction import Deduction, deduction_limit, deduction_share, deduction_years
from xlengine.model.tax.depreciation import (
    AcceleratedDepreciation,
    depreciable_share,
    depreciation_rate,
    depreciation_years,
    fastest_ordinary,
    may_depreciate,
)
from xlengine.model.tax.hydro_law import HydroLaw, surcharge_not_due
from xlengine.model.tax.individuals import Individual
from xlengine.model.tax.minimum_tax import minimum_tax, pays_minimum
from xlengine.model.tax.rules import (
    BASIC_FORM,
    OWNER,
    TAX,
    TaxRules,
    before_records,
    income_is_ample,
    income_is_limited,
    is_household,
    is_individual,
    is_taxed,
    loss_years,
    other_deductions,
    tax_rate,
    taxable_income,
    taxpayer,
    undepreciated,
)
from xlengine.model.tax.uvt import uvt_by_year
from xlengine.model.tax.vat_credit import ARTICLE_258_1, vat_registered
from xlengine.text import Text
from xlengine.units import COP, FLAG, PERCENT

_unfinished = constant(
    "unfinished_depreciation",
    Text("Depreciación pendiente que se tolera", "Depreciation that may be left over"),
    PERCENT,
    0.011,
)
_HOUSEHOLD = Text(
    "Un hogar no puede depreciar, y la depreciación acelerada no se contó. Bórrela; si el sistema es de un negocio con contabilidad, elija «Empresa».",
    "A household cannot depreciate, so accelerated depreciation was not counted. Clear it; if the system is for a business that keeps books, choose “Company”.",
)
_NO_DEDUCTION = Text(
    "No se contó la deducción de renta de la Ley 1715, que llega al 50% de la inversión. Escríbala, o 0 si no la va a usar.",
    "The income deduction of Ley 1715, of up to 50% of the investment, was not counted. Type it, or 0 if you will not claim it.",
)
_NO_DEPRECIATION = Text(
    "No se contó la depreciación acelerada de la Ley 1715, que puede cubrir toda la planta. Escriba su parte y sus años, o 0 si no la va a usar.",
    "The accelerated depreciation of Ley 1715, which may cover the whole plant, was not counted. Type its share and years, or 0 if you will not claim it.",
)
_UNFINISHED = Text(
    "La depreciación acelerada no llega al 100%, y lo que falta nunca se deduce. Suba la tasa o los años, o complete la columna por año.",
    "Accelerated depreciation does not reach 100%, and the rest is never deducted. Raise the rate or the years, or complete the by-year column.",
)
_NO_RATE_IN_LAW = Text(
    "para una persona natural que no indica su renta, o si la operación empieza antes de 2017",
    "for an individual whose income is not given, or when operation starts before 2017",
)
_BENEFITS = Form(
    Text("Beneficios de la Ley 1715", "Benefits of Ley 1715"),
    [
        deduction_share,
        deduction_years,
        depreciable_share,
        depreciation_years,
        depreciation_rate,
        upme_certificate,
        upme_fee,
    ],
)
_LABELS = {
    "vat_credit": Label(Text("IVA descontable de la renta", "VAT to take off income tax"), COP, ARTICLE_258_1),
    "tax_cost": Label(Text("Costo fiscal de la inversión", "Cost of the investment for tax"), COP),
    "pays_minimum": Label(Text("Aplica la tasa mínima", "The minimum tax applies"), FLAG),
    "surcharge_spared": Label(Text("Sobretasa que no se causa", "Surcharge that is not due"), COP),
}
_INCOMES = {
    "without": Text("(sin el proyecto)", "(without the project)"),
    "with": Text("(con el proyecto)", "(with the project)"),
    "plain": Text("(sin beneficios)", "(with no benefits)"),
    "deducted": Text("(con la deducción)", "(with the deduction)"),
    "undeducted": Text("(sin la deducción)", "(without the deduction)"),
}
"""The incomes on which `bracket_tax` is worked out, each with the words that end the labels of its steps."""


def incentives_page(*forms: Form) -> Page:
    """The sheet of tax and benefits, with a component's `forms`."""
    intro = Text(
        "Impuesto de renta y beneficios de la Ley 1715 de 2014. Un beneficio en blanco no se cuenta.",
        "Income tax and the benefits of Ley 1715 de 2014. A benefit left blank is not counted.",
    )
    return Page(Text("Incentivos", "Incentives"), intro, forms)


class IncentiveRules(TaxRules):
    """The tax position of a project under Ley 1715: `TaxRules`, with its deduction and its accelerated depreciation.

    Both benefits are shares of the investment's cost for tax, which is the outlay less any VAT that comes off income tax.

    Args:
        ledger: gives the outlay and the timeline.
        vat: the VAT within that outlay, for a kind whose owner may take it off income tax. One that only sells energy
            may not, since its sales carry no VAT.
        hydro: adds its surcharge to the law's rate.
        by_month: the condition under which each month is taxed alone, a convention that leaves out the minimum tax.
    """

    sheet = Text("Beneficios tributarios", "Tax benefits")
    assumptions = (*TaxRules.assumptions, deduction_share, depreciable_share)

    def __init__(
        self, ledger: Ledger, *, vat: Figure | None = None, hydro: HydroLaw | None = None, by_month: Expr = NEVER
    ) -> None:
        years, self._hydro = ledger.time.years, hydro
        steps = Steps(_LABELS, years.axis, TAX)

        takes_vat_off = all_of(vat_registered.is_("yes"), is_taxed, may_depreciate)
        self.vat_credit = steps.figure("vat_credit", where(takes_vat_off, vat, 0) if vat else 0)
        cost = steps.figure("tax_cost", ledger.outlay - self.vat_credit)
        self.accelerated = AcceleratedDepreciation(ledger, cost)
        self.deduction = Deduction(years, cost, starts_in_january=ledger.time is not years)
        super().__init__(ledger.time, self.accelerated.ordinary, hydro.surcharge if hydro else None, is_individual)
        self.individual = Individual(self, uvt_by_year(years))
        self.pays_minimum = steps.line("pays_minimum", pays_minimum(years.calendar, by_month))

        owner = [
            taxable_income,
            loss_years,
            taxpayer,
            other_deductions,
            minimum_tax,
            *([vat_registered] if vat else []),
        ]
        self.inputs = [incentives_page(BASIC_FORM, _BENEFITS, Form(OWNER, owner, folded_from=0))]
        self.checks, self.omissions = self._checks(), self._omissions()

    def bracket_tax(self, which: str, income: Expr, steps: Steps) -> Expr:
        """The part of the tax on the owner's whole `income` that a flat rate does not give, in COP.

        For an individual who is taxed by the table, that is all of it. For a hydro plant whose income is too small to pay
        the surcharge, it is negative. For any other owner it is 0.

        Args:
            which: the income that it is, as a key of `_INCOMES`.
            income: in COP a year.
            steps: those of the tax that asks for it, whose prefix and group its own steps take.
        """
        own = replace(steps, labels=_LABELS, prefix=f"{steps.prefix}{which}_", suffix=_INCOMES[which])
        by_table = self.individual.tax_on(income, own)
        if not self._hydro:
            return by_table
        not_due = surcharge_not_due(self._hydro.surcharge, income, self.individual.uvt)
        is_tested = all_of(income_is_limited, not_(is_individual), self.by_law)
        return by_table - own.line("surcharge_spared", where(is_tested, not_due, 0))

    def _checks(self) -> list[Check]:
        faster, life = self.accelerated, self.time.years.life
        is_unfinished = all_of(
            is_taxed, faster.base > 0, life >= depreciation_years, total(faster.schedule) < 1 - _unfinished
        )
        lacks_rate = all_of(is_taxed, any_of(all_of(is_individual, income_is_ample), before_records))
        return [
            *faster.checks,
            *self.deduction.checks,
            undepreciated(
                depreciable_share,
                depreciable_share + total(faster.ordinary),
                {depreciable_share: 1, depreciation_years: 1 / fastest_ordinary},
            ),
            warning("depreciation_unfinished", depreciation_years, is_unfinished, _UNFINISHED),
            needed(tax_rate, lacks_rate, _NO_RATE_IN_LAW),
            warning(
                "household_depreciation", depreciable_share, all_of(is_household, depreciable_share > 0), _HOUSEHOLD
            ),
            *certificate.CHECKS,
            faster.limit_check,
        ]

    def _omissions(self) -> list[Omission]:
        is_entitled = all_of(is_taxed, certificate.certified)
        return [
            Omission(
                "deduction_blank",
                deduction_share,
                all_of(is_entitled, blank(deduction_share)),
                {deduction_share: deduction_limit.used},
                _NO_DEDUCTION,
            ),
            Omission(
                "depreciation_blank",
                depreciable_share,
                all_of(is_entitled, may_depreciate, blank(depreciable_share)),
                {depreciable_share: 1, self.accelerated.schedule: self.accelerated.fastest_lawful},
                _NO_DEPRECIATION,
            ),
        ]
