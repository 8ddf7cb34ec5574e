"""What each incentive is worth, and the schedule of benefits with the best NPV."""

from xlengine.formula import Computed, Figure, Line, Named, Variant, all_of, any_of, running_total
from xlengine.model.core.component import Component
from xlengine.model.core.outline import Block, Figures, Page, Table
from xlengine.model.results.tax_saved import TaxSaved
from xlengine.model.results.views import Accounts
from xlengine.model.tax import certificate
from xlengine.model.tax.best_schedule import BestSchedule
from xlengine.model.tax.deduction import deduction_share
from xlengine.model.tax.depreciation import depreciable_share, depreciation_limit
from xlengine.model.tax.rules import is_taxed
from xlengine.text import NO_TEXT, Text, same
from xlengine.units import COP, FLAG, PERCENT

_BEST = Text("Con el cronograma recomendado", "With the recommended schedule")
_has_schedule = Figure(
    "has_schedule",
    Text("Hay beneficios de renta", "There are income tax benefits"),
    FLAG,
    all_of(is_taxed, certificate.certified, any_of(deduction_share > 0, depreciable_share > 0)),
)
_ARTICLES = {"deduction": 11, "vat": 12, "duty": 13, "depreciation": 14}


def _values(npv: Figure, saved: TaxSaved) -> dict[str, Named]:
    values: dict[str, Named] = {}
    before = npv
    for key, (relief, variant) in saved.without.items():
        after, law = variant[npv], same(f"Ley 1715 de 2014, art. {_ARTICLES[key]}")
        values[key], before = Figure(f"{key}_value", relief.label, COP, before - after, source=law), after
    without = Text("VPN del proyecto sin incentivos", "Project NPV without incentives")
    with_all = Text("VPN del proyecto con incentivos", "Project NPV with incentives")
    return {
        "npv_without": Figure("npv_without_incentives", without, COP, before),
        **dict(reversed(values.items())),
        "npv_with": Figure("npv_with_incentives", with_all, COP, npv),
    }


class IncentiveValues(Component):
    """What each incentive adds to the project's NPV, and the schedule of benefits that is best for the owner."""

    def __init__(self, accounts: Accounts, saved: TaxSaved) -> None:
        owner, tax, claims = accounts.equity, accounts.equity_tax, accounts.equity_tax.claims
        assert claims
        years, deduction, depreciation = accounts.ledger.time.years, claims.rules.deduction, claims.rules.accelerated
        values, search = _values(accounts.project.npv, saved), BestSchedule(tax, claims.rules, owner.npv, owner.factor)

        def shares(name: str, label: Text, which: int) -> Line:
            found = Computed(
                lambda evaluation: search.shares(evaluation)[which][:, None], owner.npv, depreciation_limit.used
            )
            return years.line(name, label, PERCENT, found, stored=True)

        deducted = shares("best_deduction_share", deduction.column.label, 0)
        depreciated = shares("best_depreciation_share", depreciation.column.label, 1)
        label = deduction.schedule.label
        to_date = years.line("best_deduction_to_date_share", label, PERCENT, running_total(deducted), group=_BEST)
        best = Variant("best", _BEST, {deduction.schedule: to_date, depreciation.schedule: depreciated})
        npv = Text("VPN del inversionista con el cronograma recomendado", "Equity NPV with the recommended schedule")
        gain = Text("Ganancia frente al cronograma actual", "Gain over the present schedule")
        expired = Text("Deducción que vencería con el recomendado", "Deduction that would expire with it")
        figures = {
            "deduction_expired": claims.expired,
            "best_npv": Figure("npv_with_best_schedule", npv, COP, best[owner.npv]),
            "best_gain": Figure("best_schedule_gain", gain, COP, best[owner.npv] - owner.npv),
            "best_deduction_expired": Figure("expired_with_best_schedule", expired, COP, best[claims.expired]),
        }
        self.reports = {
            "incentives": {**values, **figures, "best_deduction": deducted, "best_depreciation": depreciated}
        }
        outcomes = [best[depreciation.amount], best[claims.claimed], best[tax.net]]
        self.what_ifs = [*values.values(), *list(figures.values())[1:], deducted, depreciated, *outcomes]
        blocks: list[Block] = [
            Figures(
                Text("Valor presente de cada incentivo", "Present value of each incentive"),
                list(values.values()),
                Text(
                    "Cada incentivo se valora sobre los de las filas anteriores. La depreciación acelerada vale solo lo que supera a la ordinaria, salvo en «Solo beneficios».",
                    "Each incentive is valued on top of those above it. Accelerated depreciation is worth only what it adds to the ordinary kind, except under “Benefits only”.",
                ),
            ),
            Figures(
                Text("Deducción sin usar y mejor cronograma", "Unused deduction and the best schedule"),
                list(figures.values()),
                Text(
                    "Una ganancia negativa indica que el cronograma actual pasa de los límites de la ley.",
                    "A negative gain means that the present schedule exceeds the legal limits.",
                ),
                _has_schedule,
            ),
            Table(
                Text("Cronograma recomendado", "Recommended schedule"),
                [*years.keys, depreciated, deducted, *outcomes],
                note=Text(
                    "Los dos porcentajes salen de una optimización y no se recalculan. Para adoptarlos, cópielos desde el año 1 a las columnas del mismo nombre en la hoja «Por año».",
                    "The two percentages come from an optimisation and do not recalculate. To adopt them, copy them from year 1 on to the columns of the same name on the “By year” sheet.",
                ),
                option=_has_schedule,
            ),
        ]
        self.results = [Page(claims.rules.sheet, NO_TEXT, blocks)]
