"""The workbook of fitted cost curves: the fits, their sensitivity, the data, and log-log charts."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from xlengine.analysis.curve_report import component_label, fit_label, warnings_of
from xlengine.analysis.curves import ALL_SIZES, SENSITIVITY, SIZE_CLASSES, Exponent, Fit, Method, Plants, learning_rate
from xlengine.formula import Array
from xlengine.formula.excel import Address, column_letters
from xlengine.model.core.inputs import NO, YES
from xlengine.text import Language, Text, same
from xlengine.units import KW, NO_UNIT, NOT_AVAILABLE, PERCENT, RATIO, YEAR, Unit
from xlengine.workbook import styles
from xlengine.workbook.book import Book, Sheet
from xlengine.workbook.charts import axis, new_chart, place_chart
from xlengine.workbook.layout import CHART_ROWS, LEFT, TOP

EXPONENT = Unit(same(""), decimals=3)
_METHODS = {
    "joint": Text("Escala y aprendizaje ajustados a la vez", "Scale and learning fitted together"),
    "paper": Text(
        "Escala ajustada dentro de cada década, y luego el aprendizaje",
        "Scale fitted within each decade, and then learning",
    ),
}
_INTRO = Text(
    "{method}, por mínimos cuadrados sobre logaritmos (Arias-Gaviria et al., 2017). Intervalos y pruebas t al 90%. Los ajustes son valores: si cambia los datos, vuelva a ejecutar.",
    "{method}, by least squares on logarithms (Arias-Gaviria et al., 2017). Intervals and t-tests at 90%. The fits are values: if the data changes, run again.",
)
_CAPACITY, _CUMULATIVE = (
    Text("Capacidad, kW", "Capacity, kW"),
    Text("Capacidad acumulada, kW", "Cumulative capacity, kW"),
)
_SCALE, _LEARNING = (
    Text("Exponente de escala (1 − λ)", "Scale exponent (1 − λ)"),
    Text("Tasa de aprendizaje", "Learning rate"),
)
_PLANTS, _R_SQUARED = Text("Plantas", "Plants"), same("R²")
_TEST = (Text("Desde", "From"), Text("Hasta", "To"), same("t"), same("p"), Text("Significativo", "Significant"))

Cell = Text | tuple[float, Unit]


def curves_workbook(plants: Plants, fits: Sequence[Fit], method: Method, language: Language) -> bytes:
    title = Text("Curvas de costo", "Cost curves")
    book = Book(language, title.of(language))
    summary, charts = (
        book.add_sheet(Text("Curvas", "Curves"), colour=styles.TEAL),
        book.add_sheet(Text("Gráficas", "Charts")),
    )
    sensitivity, data = (
        book.add_sheet(Text("Sensibilidad", "Sensitivity")),
        book.add_sheet(Text("Datos", "Data"), colour=styles.GREY),
    )
    summary.heading(title, _INTRO.format(method=_METHODS[method]))
    row = _draw_fits(summary, fits)
    if warnings := warnings_of(plants, fits):
        summary.block_starts += [0, row]
        summary.text(row, LEFT, Text("Advertencias", "Warnings"), styles.SUBTITLE)
    for offset, warning in enumerate(warnings, start=1):
        summary.paragraph(
            row + offset, warning.describe(language), styles.NOTE | {"font_color": styles.DOUBTFUL["font_color"]}
        )
    _draw_sensitivity(sensitivity, fits)
    _draw_data(data, charts, plants, [fit for fit in fits if fit.size_class == ALL_SIZES])
    return book.finish()


def _draw_rows(sheet: Sheet, top: int, headings: Sequence[Text], rows: Sequence[Sequence[Cell]]) -> int:
    """Returns the row after the next."""
    sheet.widths[LEFT], sheet.heights[top] = 42, 19
    for column, heading in enumerate(headings, start=LEFT):
        sheet.text(top, column, heading, styles.HEADING if column == LEFT else styles.COLUMN_HEADING)
    for row, cells in enumerate(rows, start=top + 1):
        for column, cell in enumerate(cells, start=LEFT):
            if isinstance(cell, Text):
                sheet.text(row, column, cell, styles.LABEL if column == LEFT else styles.RESULT)
            else:
                sheet.number(row, column, *cell)
    return top + len(rows) + 2


def _tested(exponent: Exponent | None, *, as_rate: bool) -> list[Cell]:
    if exponent is None:
        return [NOT_AVAILABLE] * 6
    estimates: list[Cell] = [
        (learning_rate(x), PERCENT) if as_rate else (x, EXPONENT) for x in (exponent.value, *exponent.interval)
    ]
    return [
        *estimates,
        (exponent.t if abs(exponent.t) < 1e6 else math.nan, RATIO),
        (exponent.p, EXPONENT),
        YES if exponent.significant else NO,
    ]


def _draw_fits(sheet: Sheet, fits: Sequence[Fit]) -> int:
    scale: list[list[Cell]] = [
        [
            fit_label(fit),
            (fit.plants, NO_UNIT),
            *_tested(fit.scale, as_rate=False),
            NOT_AVAILABLE if fit.r_squared is None else (fit.r_squared, RATIO),
        ]
        for fit in fits
    ]
    row = _draw_rows(
        sheet, TOP, [Text("Economías de escala", "Economies of scale"), _PLANTS, _SCALE, *_TEST, _R_SQUARED], scale
    )
    learning: list[list[Cell]] = [
        [
            fit_label(fit),
            (fit.plants, NO_UNIT),
            *_tested(fit.learning, as_rate=True),
            (fit.learning.value if fit.learning else math.nan, EXPONENT),
        ]
        for fit in fits
    ]
    end = _draw_rows(sheet, row, [Text("Aprendizaje", "Learning"), _PLANTS, _LEARNING, *_TEST, same("α")], learning)
    sheet.widen(LEFT + 7, 15)
    for words, style in ((YES, styles.GOOD), (NO, styles.DOUBTFUL)):
        sheet.highlight_words((TOP, LEFT + 7), (end, LEFT + 7), words, style)
    return end


def _draw_sensitivity(sheet: Sheet, fits: Sequence[Fit]) -> None:
    sheet.heading(
        sheet.name,
        Text(
            "El aprendizaje, ajustado de nuevo con el exponente de escala 50% menor y 50% mayor.",
            "Learning, refitted with the scale exponent 50% lower and 50% higher.",
        ),
    )
    rows: list[list[Cell]] = [
        [
            fit_label(fit),
            same(f"{factor - 1:+.0%}" if factor != 1 else "Base"),
            (row.scale_exponent, EXPONENT),
            (row.learning.value, EXPONENT),
            (learning_rate(row.learning.value), PERCENT),
            (row.r_squared, RATIO),
        ]
        for fit in fits
        for factor, row in zip(SENSITIVITY, fit.sensitivity, strict=False)
    ]
    _draw_rows(
        sheet, TOP, [Text("Ajuste", "Fit"), Text("Cambio", "Change"), _SCALE, same("α"), _LEARNING, _R_SQUARED], rows
    )


def _draw_data(sheet: Sheet, charts: Sheet, plants: Plants, fits: Sequence[Fit]) -> None:
    """Plants go by size, so that each class is one range of a chart."""
    sheet.heading(
        sheet.name,
        Text(
            "Las plantas por tamaño, con sus costos llevados al punto medio de cada curva.",
            "The plants by size, with their costs brought to the midpoint of each curve.",
        ),
    )
    charts.heading(
        charts.name,
        Text(
            "Ejes logarítmicos. Cada gráfica descuenta el efecto de la otra.",
            "Logarithmic axes. Each chart has the other's effect taken out.",
        ),
    )
    order = np.argsort(plants.capacity_kw, kind="stable")
    capacity, experience = plants.capacity_kw[order], plants.experience()[order]
    classes = {
        label: np.flatnonzero(plants.within(key)[order])
        for key, (label, _, _) in SIZE_CLASSES.items()
        if key != ALL_SIZES
    }
    head = TOP + 6

    def column(at: int, heading: Text, values: Array, unit: Unit = NO_UNIT, formula: str = "") -> None:
        sheet.widen(at, 16)
        sheet.text(head, at, heading, styles.COLUMN_HEADING)
        for row, value in enumerate(values.tolist(), start=head + 1):
            if math.isnan(value):
                sheet.text(row, at, "")
            elif formula:
                sheet.formula(
                    row, at, formula.format(row=row + 1), value, styles.RESULT | {"num_format": unit.number_format}
                )
            else:
                sheet.number(row, at, value, unit)

    column(LEFT, Text("Año", "Year"), plants.year[order], YEAR)
    column(LEFT + 1, _CAPACITY, capacity, KW)
    column(LEFT + 2, _CUMULATIVE, experience, KW)
    labels = (
        _SCALE,
        same("α"),
        Text("Capacidad media, kW", "Mean capacity, kW"),
        Text("Acumulada media, kW", "Mean cumulative, kW"),
        Text("Costo medio por kW", "Mean cost per kW"),
    )
    for row, label in enumerate(labels, start=TOP):
        sheet.text(row, LEFT, label, span=3)
    sheet.worksheet.freeze_panes(head + 1, 0)

    top = TOP
    for position, fit in enumerate(fits):
        at, name, cost = LEFT + 3 + 5 * position, component_label(fit.component), plants.costs[fit.component][order]
        column(at, name, cost)
        if fit.centre is None:
            continue
        s, alpha = (exponent.value if exponent else 0.0 for exponent in (fit.scale, fit.learning))
        for row, value in enumerate((s, alpha, *fit.centre), start=TOP):
            sheet.number(row, at, value, EXPONENT if row < TOP + 2 else NO_UNIT, styles.RESULT | styles.FIXED)
        s_cell, alpha_cell, size_cell, time_cell, cost_cell = (
            Address(sheet.name, TOP + row, at).absolute(sheet.name) for row in range(5)
        )
        typed, size_of, time_of = (f"{column_letters(index)}{{row}}" for index in (at, LEFT + 1, LEFT + 2))
        by_size, by_time = (capacity / fit.centre[0]) ** s, (experience / fit.centre[1]) ** alpha
        size_term, time_term = f"({size_of}/{size_cell})^{s_cell}", f"({time_of}/{time_cell})^{alpha_cell}"
        column(at + 1, Text("Sin el aprendizaje", "Without learning"), cost * by_time, formula=f"={typed}*{time_term}")
        column(
            at + 2, Text("Curva de escala", "Scale curve"), fit.centre[2] / by_size, formula=f"={cost_cell}/{size_term}"
        )
        column(at + 3, Text("Sin la escala", "Without scale"), cost * by_size, formula=f"={typed}*{size_term}")
        column(
            at + 4,
            Text("Curva de aprendizaje", "Learning curve"),
            fit.centre[2] / by_time,
            formula=f"={cost_cell}/{time_term}",
        )

        panels = [
            (Text("{name}: escala", "{name}: scale"), _CAPACITY, LEFT + 1, capacity, at + 1, cost * by_time),
            (
                Text("{name}: aprendizaje", "{name}: learning"),
                _CUMULATIVE,
                LEFT + 2,
                experience,
                at + 3,
                cost * by_size,
            ),
        ]
        charts.block_starts.append(top)
        for side, (title, x_label, x_at, x, y_at, y) in enumerate(panels):
            chart = _scatter(sheet, title.format(name=name), head + 1, classes, (x_at, y_at), len(order))
            chart.set_x_axis(_log_axis(sheet.book, x_label, x))
            chart.set_y_axis(_log_axis(sheet.book, Text("Costo por kW", "Cost per kW"), y))
            place_chart(charts, chart, top, LEFT, (540, 370), 548 * side)
        top += CHART_ROWS + 1


def _scatter(
    sheet: Sheet, title: Text, first: int, classes: dict[Text, np.ndarray], columns: tuple[int, int], count: int
) -> Any:
    """The plants of each class as points, and the fitted curve, which stands in the column after theirs."""
    book, (x_at, y_at) = sheet.book, columns
    chart = new_chart(book, title, {"type": "scatter"})

    def series(name: Text, start: int, end: int, at: int) -> dict[str, object]:
        return {
            "name": book.say(name),
            "categories": [sheet.name, first + start, x_at, first + end, x_at],
            "values": [sheet.name, first + start, at, first + end, at],
        }

    for (label, rows), colour in zip(classes.items(), styles.SERIES_COLOURS, strict=False):
        if len(rows):
            marker = {"type": "circle", "size": 6, "fill": {"color": colour}, "border": {"color": "#FFFFFF"}}
            chart.add_series(series(label, int(rows[0]), int(rows[-1]), y_at) | {"marker": marker})
    chart.add_series(
        series(Text("Ajuste", "Fit"), 0, count - 1, y_at + 1)
        | {"marker": {"type": "none"}, "line": {"color": styles.GREY, "width": 1.5}}
    )
    return chart


def _log_axis(book: Book, name: Text, values: Array) -> dict[str, object]:
    low, high = (
        10.0 ** math.floor(math.log10(np.nanmin(values))),
        10.0 ** (math.floor(math.log10(np.nanmax(values))) + 1),
    )
    fine = {"visible": True, "line": {"color": "#EEF1F5", "width": 0.25}}
    return axis(
        book,
        name,
        grid=True,
        log_base=10,
        min=low,
        max=high,
        crossing="min",
        num_format="#,##0" if low >= 1 else "General",
        minor_gridlines=fine,
    )
