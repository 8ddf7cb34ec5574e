"""What each incentive is worth, and the schedule of benefits with the best NPV."""

from xlengine.formula import Array, Caption, Computed, Evaluation, Expr, Figure, Named, Variant, absolute, running_total
from xlengine.model.blocks.deduction import entitlement
from xlengine.model.blocks.depreciation import depreciation_limit
from xlengine.model.blocks.schedule import best_schedule
from xlengine.model.blocks.tax_due import IncomeTax
from xlengine.model.components import certificate
from xlengine.model.core.outline import Figures, Page, Table
from xlengine.model.core.timeline import as_written
from xlengine.model.reports.indicators import Flow
from xlengine.text import Text, same
from xlengine.units import COP, PERCENT

_BEST = Text("Con el calendario recomendado", "With the recommended schedule")


class IncentiveValues:
    """The incentives are taken away one after another, so that their values add up to the whole."""

    def __init__(self, project: Flow) -> None:
        steps = [
            (
                "depreciation",
                certificate.depreciation_relief,
                14,
                Text("Sin depreciación acelerada", "Without accelerated depreciation"),
            ),
            (
                "deduction",
                certificate.deduction_relief,
                11,
                Text("Sin depreciación acelerada ni deducción", "Without accelerated depreciation or the deduction"),
            ),
            ("duty", certificate.duty_relief, 13, Text("Solo con la exclusión de IVA", "With the VAT exclusion alone")),
            ("vat", certificate.vat_relief, 12, Text("Sin ningún incentivo", "Without any incentive")),
        ]
        removed: dict[Named, float] = {}
        values: dict[str, Named] = {}
        before = project.npv
        for key, relief, article, title in steps:
            removed[relief] = 0
            after = Variant(f"without_{key}", title, removed)[project.npv]
            values[key] = Figure(
                f"{key}_value", relief.label, COP, before - after, source=same(f"Ley 1715 de 2014, art. {article}")
            )
            before = after
        self.figures: dict[str, Named] = {
            "npv_without": Figure(
                "npv_without_incentives",
                Text("VAN del proyecto sin incentivos", "Project NPV without incentives"),
                COP,
                before,
            ),
            **dict(reversed(values.items())),
            "npv_with": Figure(
                "npv_with_incentives",
                Text("VAN del proyecto con incentivos", "Project NPV with incentives"),
                COP,
                project.npv,
            ),
        }
        self.block = Figures(
            Text("Valor actual de cada incentivo", "Present value of each incentive"),
            list(self.figures.values()),
            Text(
                "Cada incentivo se valora sobre los de las filas anteriores. La depreciación acelerada vale solo lo que supera a la ordinaria, salvo en «Solo beneficios».",
                "Each incentive is valued on top of those above it. Accelerated depreciation is worth only what it adds to the ordinary kind, except under “Benefits only”.",
            ),
        )


class BestSchedule:
    """It is chosen for the owner's own flow and tax, with the loan if there is one."""

    def __init__(self, owner: Flow, tax: IncomeTax) -> None:
        setting = tax.setting
        years, deduction, depreciation = setting.years, setting.deduction, setting.depreciation

        def shares(which: int) -> Computed:
            def compute(evaluation: Evaluation) -> Array:
                return best_schedule(evaluation, owner, tax)[which][:, None]

            return Computed(compute, owner.npv, depreciation_limit.used)

        self.deduction = years.line("best_deduction_share", deduction.column.label, PERCENT, shares(0), stored=True)
        self.depreciation = years.line(
            "best_depreciation_share", depreciation.column.label, PERCENT, shares(1), stored=True
        )
        to_date = years.line(
            "best_deduction_to_date_share",
            deduction.schedule.label,
            PERCENT,
            running_total(self.deduction),
            group=_BEST,
        )
        best = Variant("best", _BEST, {deduction.schedule: to_date, depreciation.schedule: self.depreciation})

        def figure(name: str, label: Text, formula: Expr) -> Figure:
            return Figure(name, label, COP, formula)

        self.figures: dict[str, Named] = {
            "deduction_expired": tax.expired,
            "best_npv": figure(
                "npv_with_best_schedule",
                Text("VAN del inversionista con el calendario recomendado", "Equity NPV with the recommended schedule"),
                best[owner.npv],
            ),
            "best_gain": figure(
                "best_schedule_gain",
                Text("Ganancia frente al calendario actual", "Gain over the present schedule"),
                best[owner.npv] - owner.npv,
            ),
            "best_deduction_expired": figure(
                "expired_with_best_schedule",
                Text("Deducción que vencería con el recomendado", "Deduction that would expire with it"),
                best[tax.expired],
            ),
        }
        current = Caption(
            "best_schedule_status",
            Text("Estado de la recomendación", "State of the recommendation"),
            absolute(best[owner.npv] - as_written(best[owner.npv])) > 1,
            [Text("Al día", "Up to date"), Text("Vuelva a ejecutar", "Run again")],
        )
        self.blocks: list[Figures | Table] = [
            Figures(
                Text("Deducción sin usar y mejor calendario", "Unused deduction and the best schedule"),
                [entitlement, *self.figures.values(), current],
                Text(
                    "Una ganancia negativa indica que el calendario actual pasa de los límites de la ley.",
                    "A negative gain means that the present schedule passes the law's limits.",
                ),
            ),
            Table(
                Text("Calendario recomendado", "Recommended schedule"),
                [
                    *years.keys,
                    self.depreciation,
                    self.deduction,
                    best[depreciation.accelerated],
                    best[tax.claimed],
                    best[tax.net],
                ],
                note=Text(
                    "Los dos porcentajes salen de una optimización y no se recalculan. Para adoptarlos, cópielos desde el año 1 a las columnas del mismo nombre en la hoja «Por año».",
                    "The two percentages come from an optimisation and do not recalculate. To adopt them, copy them from year 1 on to the columns of the same name on the “By year” sheet.",
                ),
            ),
        ]


def incentives_page(values: IncentiveValues, schedule: BestSchedule) -> Page:
    intro = Text(
        "Cuánto aporta cada incentivo de la Ley 1715, y cómo aprovecharlos mejor.",
        "What each incentive of Ley 1715 adds, and how to make the most of them.",
    )
    return Page(Text("Valor de incentivos", "Incentive values"), intro, [values.block, *schedule.blocks])
