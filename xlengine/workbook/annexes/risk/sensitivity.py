"""The sheet that every results workbook has: break-even values and the tornado."""

from xlengine.analysis.risk.analyses import Analyses
from xlengine.analysis.risk.sensitivity import WIDEST_SEARCH, BreakEven
from xlengine.text import Text, same
from xlengine.units import COP, PERCENT
from xlengine.workbook import styles
from xlengine.workbook.charts import amount_axis, axis, new_chart, series
from xlengine.workbook.values_page import Cell, ValuesPage, bars

SENSITIVITY = Text("Sensibilidad", "Sensitivity")
_INPUT = Text("Dato", "Input")
_PRESENT = Text("En el estudio", "In the study")
_GOALS = {"npv": Text("VPN", "NPV"), "dnpv": same("DNPV")}
_DOWN, _UP = Text("Si el dato baja", "If the input falls"), Text("Si el dato sube", "If the input rises")


def draw_sensitivity(page: ValuesPage, analyses: Analyses) -> None:
    intro = Text(
        "Qué pasa con el VPN del proyecto, que es de {npv}, cuando cambia un solo dato.",
        "What happens to the project's NPV, which is {npv}, when a single input changes.",
    )
    page.open(intro.format(npv=COP.measured(analyses.sensitivity.npv)), (46, 15, 15, 15, 18, 18))
    for goal, label in _GOALS.items():
        if found := [found for found in analyses.sensitivity.break_evens if found.indicator == goal]:
            _draw_break_evens(page, label, found)
    if analyses.sensitivity.tornado:
        _draw_tornado(page, analyses)


def _draw_break_evens(page: ValuesPage, goal: Text, break_evens: list[BreakEven]) -> None:
    note = Text(
        "El valor de cada dato con el que el {goal} es 0, sin cambiar los demás. «n/d»: no hay punto de equilibrio entre 0 y {most} veces el valor del estudio, o el indicador cambia de signo de golpe, sin pasar por cero.",
        "The value of each input at which {goal} is 0, with the others unchanged. “n/a”: none, from 0 to {most} times the study's; it may jump over 0, as when a plant starts up.",
    )
    title = Text("Puntos de equilibrio del {goal}", "Break-even values for {goal}")
    page.title(title.format(goal=goal), note.format(goal=goal, most=WIDEST_SEARCH))
    rows: list[list[Cell]] = []
    for driver, _, present, value in break_evens:
        label, unit = driver.figure.label, driver.figure.unit
        rows.append([unit.heading(label), (present, unit), (value, unit), (value / present - 1, PERCENT)])
    page.table([_INPUT, _PRESENT, Text("De equilibrio", "Break-even"), Text("Cambio", "Change")], rows)


def _draw_tornado(page: ValuesPage, analyses: Analyses) -> None:
    book, npv, tornado = page.book, analyses.sensitivity.npv, analyses.sensitivity.tornado
    note = Text(
        "Cada dato baja y sube un {swing} de su propio valor, sin salir de su rango. Arriba, los que más pesan.",
        "Each input falls and rises by {swing} of its own value, within its range. Those that weigh most are at the top.",
    )
    page.title(same("Tornado"), note.format(swing=PERCENT.shown(analyses.study.risk.swing)))
    height = 130 + 26 * len(tornado)
    top = page.room(height)
    names, *_, falls, rises = page.table(
        [
            _INPUT,
            _PRESENT,
            Text("Bajo", "Low"),
            Text("Alto", "High"),
            Text("Cambio del VPN si baja, COP", "Change in NPV if low, COP"),
            Text("Cambio del VPN si sube, COP", "Change in NPV if high, COP"),
        ],
        [
            [
                analyses.study.kind.heading_of(bar.figure),
                *((value, bar.figure.unit) for value in (bar.present, *bar.values)),
                *((moved - npv, COP) for moved in bar.npvs),
            ]
            for bar in tornado
        ],
    )
    chart = new_chart(book, Text("Cambio en el VPN del proyecto", "Change in the project's NPV"), {"type": "bar"})
    chart.add_series(series(book, _DOWN, names, falls, **bars(styles.AMBER)))
    chart.add_series(series(book, _UP, names, rises, **bars(styles.NAVY)))
    chart.set_y_axis(axis(book, _INPUT, reverse=True, interval_unit=1, crossing="max"))
    chart.set_x_axis(
        amount_axis(book, COP, max(abs(moved - npv) for moved in tornado[0].npvs)) | {"label_position": "next_to"}
    )
    page.charts(top, [chart], height)
