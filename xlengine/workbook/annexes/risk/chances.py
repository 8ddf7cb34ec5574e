"""The sheet of the chance of success by the value of one input."""

from typing import Any

from xlengine.analysis.risk.analyses import Analyses
from xlengine.analysis.risk.chances import Step
from xlengine.model.core.risk_plan import Chance
from xlengine.text import Text
from xlengine.units import COP, NO_UNIT, PERCENT
from xlengine.workbook import styles
from xlengine.workbook.charts import axis, dot, new_chart, series, stroke
from xlengine.workbook.values_page import Cell, ValuesPage, bars

CHANCES = Text("Probabilidad", "Chance")
POSITIVE = Text("Probabilidad de VPN > 0", "Chance of NPV > 0")
STANDARD_ERROR = Text("Error estándar", "Standard error")
_HEIGHT = 270
_BY_BAND = Text(
    "Los escenarios de la simulación, agrupados por el valor que sacó el dato.",
    "The simulation's scenarios, grouped by the value that the input drew.",
)
_OF_MEANS = Text(
    "Los escenarios de la simulación, agrupados por el promedio de los valores que el dato sacó cada año.",
    "The simulation's scenarios, grouped by the mean of the values that the input drew each year.",
)
_FIXED = Text(
    "La simulación, repetida con los mismos sorteos y con el dato fijo en cada valor.",
    "The simulation, repeated on the same draws with the input fixed at each value.",
)


def draw_chances(page: ValuesPage, analyses: Analyses) -> None:
    intro = Text(
        "Cómo cambia la probabilidad de que el VPN del proyecto sea positivo con el valor de un dato.",
        "How the chance that the project's NPV is positive changes with the value of one input.",
    )
    page.open(intro, (40, 18, 22, 18, 22))
    uncertain = analyses.study.risk.uncertain
    charts = []
    for asked, steps in analyses.chances:
        note = _FIXED if not asked.bands else _OF_MEANS if uncertain[asked.sweep.target].yearly else _BY_BAND
        page.title(asked.sweep.target.label, note)
        chart = _draw_steps(page, asked, steps)
        charts.append((page.room(_HEIGHT), chart))
    for row, chart in charts:
        page.charts(row, [chart], _HEIGHT)


def _draw_steps(page: ValuesPage, asked: Chance, steps: list[Step]) -> Any:
    book, unit = page.book, asked.sweep.target.input.unit
    label = unit.heading(asked.sweep.target.label)

    def row(step: Step) -> list[Cell]:
        band = Text("{low} a {high}", "{low} to {high}").format(low=unit.shown(step.low), high=unit.shown(step.high))
        return [
            band if asked.bands else (step.low, unit),
            (step.scenarios, NO_UNIT),
            (step.probability_positive, PERCENT),
            (step.probability_standard_error, PERCENT),
            (step.mean, COP),
        ]

    headings = [
        label,
        Text("Escenarios", "Scenarios"),
        POSITIVE,
        STANDARD_ERROR,
        Text("VPN medio, COP", "Mean NPV, COP"),
    ]
    values, _, chances, *_ = page.table(headings, [row(step) for step in steps])
    chart = new_chart(book, POSITIVE, {"type": "column" if asked.bands else "line"}, legend=False)
    curve = {"line": stroke(styles.TEAL), "marker": dot(styles.TEAL, 6, border=styles.TEAL)}
    look = bars(styles.TEAL) if asked.bands else curve
    chart.add_series(series(book, POSITIVE, values, chances, **look))
    chart.set_x_axis(axis(book, label, num_format=unit.number_format))
    chart.set_y_axis(axis(book, CHANCES, grid=True, min=0, max=1, num_format="0%"))
    return chart
