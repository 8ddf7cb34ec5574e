"""Ley 1715 as an accountant states it: what it takes off taxable income each year, and the tax that this saves.

    tax saved = the project's income tax without the law − its income tax with it

Both are of the project with no debt, and with the same outlay. Without the law there is no deduction, and every asset is
depreciated at its ordinary rate. So accelerated depreciation saves tax at first, and gives most or all of it back later.
"""

from xlengine.formula import Figure, Label, Line, Named, Steps, Variant, total, where
from xlengine.model.core.component import Component
from xlengine.model.core.outline import Block, Figures, Page, Table
from xlengine.model.results.views import Accounts
from xlengine.model.tax import certificate
from xlengine.model.tax.capex_taxes import TaxesByItem
from xlengine.model.tax.rules import taxes_profit
from xlengine.text import NO_TEXT, Text
from xlengine.units import COP

_TITLE = Text(
    "Lo que ahorra la Ley 1715, frente al mismo proyecto sin ella",
    "What Ley 1715 saves, against the same project without it",
)
_BY_YEAR = Text("La Ley 1715, año por año", "Ley 1715, year by year")
WITHOUT_THE_LAW = Text(
    "Sin crédito, y en pesos de cada año. Sin la ley no hay deducción y la depreciación es la ordinaria; el ahorro es negativo en los años en que esa habría sido mayor.",
    "With no loan, and in each year's pesos. Without the law there is no deduction and depreciation is the ordinary kind; the saving is negative in the years in which that would have been larger.",
)
_REMOVED = {
    "depreciation": (
        certificate.depreciation_relief,
        Text("Sin depreciación acelerada", "Without accelerated depreciation"),
    ),
    "deduction": (
        certificate.deduction_relief,
        Text("Sin depreciación acelerada ni deducción", "Without accelerated depreciation or the deduction"),
    ),
    "duty": (certificate.duty_relief, Text("Solo con la exclusión de IVA", "With the VAT exclusion alone")),
    "vat": (certificate.vat_relief, Text("Sin ningún incentivo", "Without any incentive")),
}
"""The incentives are taken away one after another, so that their values add up to the whole."""
_YEARLY = {
    "deducted": Label(Text("Deducción de renta", "Income deduction"), COP),
    "saved_by_deduction": Label(Text("Impuesto que ahorra la deducción", "Tax saved by the deduction"), COP),
    "extra_depreciation": Label(Text("Depreciación sobre la ordinaria", "Depreciation above the ordinary"), COP),
    "saved_by_depreciation": Label(Text("Impuesto que ahorra la depreciación", "Tax saved by depreciation"), COP),
    "tax_saved": Label(Text("Impuesto de renta ahorrado", "Income tax saved"), COP),
}
_ON_PURCHASE = {
    "vat_saved": Label(Text("IVA que no se paga", "VAT not paid"), COP),
    "duty_saved": Label(Text("Aranceles que no se pagan", "Duties not paid"), COP),
}
_OVER_LIFE = Text("{label}, en total", "{label}, in all")


class TaxSaved(Component):
    """What Ley 1715 saves of the income tax in the `accounts`, and of the `taxes` on the purchase."""

    def __init__(self, accounts: Accounts, taxes: TaxesByItem) -> None:
        time, claims = accounts.ledger.time, accounts.project_tax.claims
        assert claims
        removed: dict[Named, float] = {}
        self.without: dict[str, tuple[Figure, Variant]] = {}
        """For each incentive, its switch, and the model without it and those before it."""
        for key, (relief, title) in _REMOVED.items():
            removed[relief] = 0
            self.without[key] = relief, Variant(f"without_{key}", title, removed)
        slower, plain, with_duty, with_vat = (variant for _, variant in self.without.values())

        line, tax, faster = (
            Steps(_YEARLY, time.years.axis, prefix="law_").line,
            time.annual(accounts.project_tax.net),
            claims.rules.accelerated,
        )
        # Ordinary depreciation counts only where the margin is taxed.
        displaced = where(taxes_profit, slower[faster.ordinary] - faster.ordinary, 0)
        self.by_year: dict[str, Line] = {
            "deducted": line("deducted", claims.claimed),
            "saved_by_deduction": line("saved_by_deduction", plain[tax] - slower[tax]),
            "extra_depreciation": line("extra_depreciation", faster.amount - displaced),
            "saved_by_depreciation": line("saved_by_depreciation", slower[tax] - tax),
            "tax_saved": line("tax_saved", plain[tax] - tax),
        }
        self.totals = {
            key: Figure(f"{key}_in_all", _OVER_LIFE.format(label=each.label), COP, total(each))
            for key, each in self.by_year.items()
        }
        figure, self.fee = Steps(_ON_PURCHASE).figure, taxes.fee
        self.vat = figure("vat_saved", with_vat[taxes.vat] - with_duty[taxes.vat])
        self.duty = figure("duty_saved", with_duty[taxes.duty] - taxes.duty)

        figures = [self.vat, self.duty, self.totals["deducted"], self.totals["tax_saved"]]
        self.what_ifs = [*self.by_year.values(), self.vat, self.duty, *self.totals.values()]
        by_year = {f"{key}_by_year": self.by_year[key] for key in ("deducted", "tax_saved")}
        self.reports = {"incentives": {"tax_saved": self.totals["tax_saved"], **by_year}}
        blocks: list[Block] = [
            Figures(_TITLE, figures),
            Table(_BY_YEAR, [*time.years.keys, *self.by_year.values()], note=WITHOUT_THE_LAW),
        ]
        self.results = [Page(claims.rules.sheet, NO_TEXT, blocks)]
