"""The sheet of a simulation: its statistics, its four charts, and the figures behind them."""

import itertools
import math
from typing import Any, cast

import numpy as np

from xlengine.analysis.risk.analyses import Analyses
from xlengine.analysis.risk.fan import FAN_PERCENTILES, MOST_IN_FAN, fan
from xlengine.analysis.risk.scenarios import present_value
from xlengine.analysis.risk.simulation import Simulation
from xlengine.analysis.risk.statistics import histogram
from xlengine.formula import Array
from xlengine.formula.excel import Address
from xlengine.model.core import risk_sheets as sheets
from xlengine.text import NO_TEXT, Text
from xlengine.units import COP, NO_UNIT, PERCENT, YEAR
from xlengine.workbook import styles
from xlengine.workbook.annexes.risk.chances import STANDARD_ERROR
from xlengine.workbook.annexes.risk.tables import indicator_label
from xlengine.workbook.charts import amount_axis, axis, new_chart, series, stroke
from xlengine.workbook.values_page import Cell, ValuesPage, bars

SIMULATION = Text("Simulación", "Simulation")
_HEIGHT = 300
_MOST_BARS = 10
_LOSS, _PALE, _MIDDLE = "#C8553D", "#D5E2F0", "#7FA7D1"
_YEAR = Text("Año", "Year")
_RANKS = Text("Correlación de rangos con el VPN", "Rank correlation with NPV")
_ROWS = {
    "mean": Text("Media", "Mean"),
    "sd": Text("Desviación estándar", "Standard deviation"),
    "min": Text("Mínimo", "Minimum"),
    **{
        f"p{p}": Text(f"Percentil {p}: lo supera el {100 - p}%", f"Percentile {p}: {100 - p}% are higher")
        for p in (5, 10, 25, 50, 75, 90, 95)
    },
    "max": Text("Máximo", "Maximum"),
    "var90": Text("VaR al 90%", "VaR at 90%"),
    "cvar90": Text("CVaR al 90%", "CVaR at 90%"),
    "var95": Text("VaR al 95%", "VaR at 95%"),
    "cvar95": Text("CVaR al 95%", "CVaR at 95%"),
}
_CHANCES = {
    "probability_positive": Text("Probabilidad de ser positivo", "Chance of being positive"),
    "probability_standard_error": STANDARD_ERROR,
}
_TAILS = Text(
    "El VaR al 90% es el valor que separa el 10% de peores escenarios, y el CVaR, el promedio de estos. En un costo, los peores son los más altos. El «P90» de un banco, que se supera el 90% de las veces, es el percentil 10.",
    "VaR at 90% is the value that cuts off the worst 10% of scenarios, and CVaR is their mean. For a cost, the worst are the highest. A lender's “P90”, which is passed 90% of the time, is percentile 10.",
)


def draw_simulation(page: ValuesPage, analyses: Analyses) -> None:
    simulation = cast(Simulation, analyses.simulation)
    intro = Text(
        "{count} escenarios por hipercubo latino, con la semilla {seed}. Los datos inciertos están en la hoja «Riesgo».",
        "{count} scenarios by Latin hypercube, with seed {seed}. The uncertain inputs are on the “Risk” sheet.",
    )
    page.open(
        intro.format(count=NO_UNIT.shown(simulation.count), seed=simulation.plan.seed),
        (38, *[18] * max(6, len(simulation.shown))),
    )
    page.title(simulation.verdict)
    if simulation.breach.es:
        page.title(simulation.breach)
    for warning in simulation.warnings:
        page.paragraph(warning.message, styles.NOTE | styles.DOUBTFUL)
    first, second = page.room(_HEIGHT - 20), page.room(_HEIGHT)
    _draw_statistics(page, simulation)
    correlations = _draw_inputs(page, simulation)
    distribution, spread = _draw_histogram(page, simulation), _draw_fan(page, simulation)
    page.charts(first, distribution, _HEIGHT - 6)
    page.charts(second, [spread, correlations], _HEIGHT)


def _draw_statistics(page: ValuesPage, simulation: Simulation) -> None:
    kind, names = simulation.study.kind, simulation.shown
    found = {name: simulation.statistics[name]._asdict() for name in names}
    rows: list[list[Cell]] = [
        [label, *((found[name][key], PERCENT) if name.endswith("npv") else NO_TEXT for name in names)]
        for key, label in _CHANCES.items()
    ]
    rows += [
        [label, *((found[name][key], kind.measurable[name].unit) for name in names)] for key, label in _ROWS.items()
    ]
    missing = Text("Escenarios sin valor", "Scenarios with no value")
    rows.append([missing, *((found[name]["missing"], NO_UNIT) for name in names)])
    page.title(Text("Estadísticas", "Statistics"), _TAILS)
    page.table([NO_TEXT, *(indicator_label(kind, name) for name in names)], rows)


def _draw_inputs(page: ValuesPage, simulation: Simulation) -> Any:
    book, correlations = page.book, simulation.rank_correlations
    rows: list[list[Cell]] = []
    for target in sorted(correlations, key=lambda target: -np.nan_to_num(abs(correlations[target]))):
        uncertain, unit = simulation.plan.uncertain[target], target.input.unit
        rows.append(
            [
                unit.heading(target.label),
                uncertain.typed,
                sheets.uncertain_draw.options["yearly" if uncertain.yearly else "once"],
                (present_value(simulation.study, target), unit),
                (float(simulation.inputs[target].mean()), unit),
                (simulation.outside[target], NO_UNIT),
                (correlations[target], sheets.correlation_rank.unit),
            ]
        )
    page.title(sheets.UNCERTAIN.label)
    headings = [
        sheets.uncertain_input.label,
        sheets.uncertain_distribution.label,
        sheets.uncertain_draw.label,
        Text("En el estudio", "In the study"),
        Text("Media sorteada", "Mean drawn"),
        Text("Sorteos fuera de rango", "Draws out of range"),
        _RANKS,
    ]
    names, *_, values = (column._replace(rows=min(column.rows, _MOST_BARS)) for column in page.table(headings, rows))
    chart = new_chart(book, _RANKS, {"type": "bar"}, legend=False)
    chart.add_series(series(book, _RANKS, names, values, **bars(styles.NAVY)))
    chart.set_y_axis(axis(book, sheets.uncertain_input.label, reverse=True, interval_unit=1, crossing="max"))
    across = axis(book, sheets.correlation_rank.label, grid=True, min=-1, max=1, major_unit=0.5, num_format="0.0")
    chart.set_x_axis(across | {"label_position": "next_to"})
    return chart


def _draw_histogram(page: ValuesPage, simulation: Simulation) -> list[Any]:
    book = page.book
    edges, shares = histogram(simulation[simulation.headline])
    losing, winning = Text("VPN ≤ 0", "NPV ≤ 0"), Text("VPN > 0", "NPV > 0")
    cumulative = Text("Probabilidad acumulada", "Cumulative probability")
    page.title(Text("Distribución del VPN", "Distribution of NPV"))
    centres, _, tops, losses, gains, below = page.table(
        [Text("Centro, COP", "Centre, COP"), Text("Desde", "From"), Text("Hasta", "To"), losing, winning, cumulative],
        [
            [
                *((edge, COP) for edge in ((low + high) / 2, low, high)),
                *((part, PERCENT) for part in (share * (high <= 0), share * (high > 0), total)),
            ]
            for low, high, share, total in zip(edges[:-1], edges[1:], shares, shares.cumsum(), strict=True)
        ],
    )
    amounts = amount_axis(book, COP, float(np.abs(edges).max()))
    across = axis(book, str(amounts["name"]), num_format=amounts["num_format"])
    columns = new_chart(book, Text("Histograma del VPN", "Histogram of NPV"), {"type": "column"})
    columns.add_series(series(book, losing, centres, losses, **bars(_LOSS, 8)))
    columns.add_series(series(book, winning, centres, gains, **bars(styles.TEAL, 8)))
    columns.set_x_axis(across | {"interval_unit": math.ceil(len(shares) / 7)})
    columns.set_y_axis(axis(book, Text("Escenarios", "Scenarios"), grid=True, num_format="0%"))
    title = Text("Probabilidad de un VPN menor o igual", "Chance of an NPV this low or lower")
    curve = new_chart(book, title, {"type": "scatter", "subtype": "straight"}, legend=False)
    curve.add_series(series(book, cumulative, tops, below, line=stroke(styles.NAVY)))
    curve.set_x_axis(across)
    curve.set_y_axis(axis(book, cumulative, grid=True, min=0, max=1, num_format="0%"))
    return [columns, curve]


def _draw_fan(page: ValuesPage, simulation: Simulation) -> Any:
    percentiles = fan(simulation)
    title = Text("Flujo acumulado del proyecto", "The project's cumulative flow")
    note = Text(
        "Percentiles al cierre de cada año, en COP, sobre {count} escenarios.",
        "Percentiles at the end of each year, in COP, over {count} scenarios.",
    )
    page.title(title, note.format(count=NO_UNIT.shown(min(simulation.count, MOST_IN_FAN))))

    def by_year(headings: list[Text], amounts: Array) -> list[Address]:
        rows = [[(year, YEAR), *((value, COP) for value in values)] for year, values in enumerate(amounts.T)]
        return page.table([_YEAR, *headings], rows)

    years, *lines = by_year([_ROWS[f"p{percentile}"] for percentile in FAN_PERCENTILES], percentiles)
    page.title(Text("Franjas de la gráfica", "Bands of the chart"))
    names = [
        Text(f"Percentiles {low} a {high}", f"Percentiles {low} to {high}")
        for low, high in itertools.pairwise(FAN_PERCENTILES)
    ]
    _, *bands = by_year(names, np.diff(percentiles, axis=0))
    page.sheet.last_printed_row = years.row + years.rows - 1
    page.sheet.block_starts.pop()
    return _fan_chart(page, title, years, lines, bands, float(np.abs(percentiles).max()))


def _fan_chart(
    page: ValuesPage, title: Text, years: Address, lines: list[Address], bands: list[Address], largest: float
) -> Any:
    """Return the fan chart: the bands between percentiles, stacked on an invisible series for the lowest one."""
    book = page.book
    chart = new_chart(book, title, {"type": "area", "subtype": "stacked"})
    chart.add_series(series(book, _ROWS["p5"], years, lines[0], fill={"none": True}, border={"none": True}))
    outer = Text("90% de los escenarios", "90% of scenarios"), _PALE
    inner = Text("50% de los escenarios", "50% of scenarios"), _MIDDLE
    for band, (name, colour) in zip(bands, (outer, inner, inner, outer), strict=True):
        chart.add_series(series(book, name, years, band, fill={"color": colour}, border={"none": True}))
    median = book.workbook.add_chart({"type": "line"})
    median.add_series(series(book, Text("Mediana", "Median"), years, lines[2], line=stroke(styles.NAVY)))
    chart.combine(median)
    chart.set_legend({"position": "bottom", "font": {"size": 8}, "delete_series": [0, 3, 4]})
    chart.set_x_axis(axis(book, _YEAR, interval_unit=math.ceil(years.rows / 13), num_format="0"))
    chart.set_y_axis(amount_axis(book, COP, largest))
    return chart
