"""Native charts, in one look."""

import math
from typing import Any

import numpy as np

from xlengine.axes import scaling
from xlengine.formula import Line
from xlengine.formula.excel import Address
from xlengine.model.core.outline import Chart
from xlengine.text import Text
from xlengine.units import Unit
from xlengine.workbook import styles
from xlengine.workbook.book import Book, Sheet
from xlengine.workbook.cells import Cells

CHART_SIZE = (560, 370)
_FONT = {"name": "Calibri", "size": 9, "color": "#344054"}
_MOST_LABELS = 13


def new_chart(book: Book, title: Text | str, kind: dict[str, str], *, legend: bool = True) -> Any:
    """Return an empty chart. `kind` holds XlsxWriter's type and subtype."""
    chart = book.workbook.add_chart(kind)
    chart.set_title({"name": book.say(title), "name_font": _FONT | {"size": 11, "bold": True, "color": styles.NAVY}})
    chart.set_legend({"position": "bottom", "font": _FONT | {"size": 8}} if legend else {"none": True})
    chart.set_chartarea({"border": {"color": styles.RULE}})
    return chart


def series(book: Book, name: Text | str, across: Address, values: Address, **look: object) -> dict[str, object]:
    """Return the argument for a chart's `add_series`. `look` holds XlsxWriter's options, such as `line` or `fill`."""
    return {"name": book.say(name), "categories": f"={across.absolute()}", "values": f"={values.absolute()}", **look}


def stroke(colour: str, width: float = 2) -> dict[str, object]:
    return {"color": colour, "width": width}


def dot(colour: str, size: int, border: str = "#FFFFFF") -> dict[str, object]:
    return {"type": "circle", "size": size, "fill": {"color": colour}, "border": {"color": border}}


def axis(book: Book, name: Text | str, *, grid: bool = False, **options: object) -> dict[str, object]:
    return {
        "name": book.say(name),
        "name_font": _FONT | {"bold": False},
        "num_font": _FONT | {"size": 8},
        "label_position": "low",
        "line": {"none": True} if grid else {"color": styles.GREY},
        "major_gridlines": {"visible": grid, "line": {"color": styles.RULE, "width": 0.5}},
        **options,
    }


def amount_axis(book: Book, unit: Unit, largest: float) -> dict[str, object]:
    """A value axis for amounts in `unit` that reach `largest`."""
    words, divisor = scaling(unit, largest)
    digits = "#,##0" if largest >= 10 * divisor else "#,##0.0" if divisor > 1 else "0.00"
    # Each comma at the end of a format divides by a thousand.
    return axis(
        book, words, grid=True, num_format="0%" if unit.percent else digits + "," * round(math.log(divisor, 1000))
    )


def place_chart(
    sheet: Sheet, chart: Any, row: int, column: int, size: tuple[int, int] = CHART_SIZE, shift: int = 0
) -> None:
    """Insert a chart `shift` pixels into a cell, and count the cells under it as printed."""
    chart.set_size({"width": size[0], "height": size[1]})
    last = column
    while sheet.pixels(column, last) < shift + size[0]:
        last += 1
    sheet.reach(row + size[1] // 20, last)
    sheet.worksheet.insert_chart(row, column, chart, {"x_offset": shift, "y_offset": 2, "object_position": 2})


def model_chart(cells: Cells, spec: Chart) -> Any:
    book, places, drawn = cells.book, cells.layout.addresses, [*spec.series, *spec.overlay]

    def against_x(line: Line, /, **look: object) -> dict[str, object]:
        return series(book, line.label, places[spec.x], places[line], **look)

    def colour(line: Line) -> str:
        return styles.SERIES_COLOURS[drawn.index(line) % len(styles.SERIES_COLOURS)]

    across = cells.evaluation.column(spec.x)
    if spec.style == "lines":
        chart = new_chart(book, spec.title, {"type": "scatter", "subtype": "straight"})
        for line in spec.series:
            chart.add_series(against_x(line, line=stroke(colour(line))))
        chart.set_x_axis(axis(book, spec.x.label, min=float(across[0]), max=float(across[-1]), num_format="0"))
    else:
        kind = {"type": "column", "subtype": "stacked"} if spec.style == "stacked" else {"type": "column"}
        chart = new_chart(book, spec.title, kind, legend=len(drawn) > 1)
        for line in spec.series:
            chart.add_series(against_x(line, fill={"color": colour(line)}, gap=40))
        # LibreOffice ignores the interval, and labels every column.
        labels = {"interval_unit": -(-len(across) // _MOST_LABELS), "num_font": _FONT | {"size": 7}}
        chart.set_x_axis(axis(book, spec.x.label, num_format="0") | labels)
    if spec.overlay:
        lines = book.workbook.add_chart({"type": "line"})
        for line in spec.overlay:
            lines.add_series(against_x(line, line=stroke(colour(line))))
        chart.combine(lines)
    if spec.marker:
        x, y = spec.marker
        chart.add_series(series(book, x.label, places[x], places[y], line={"none": True}, marker=dot(styles.AMBER, 9)))
    largest = max(float(np.nan_to_num(np.abs(cells.evaluation[line])).max()) for line in drawn)
    chart.set_y_axis(amount_axis(book, spec.series[0].unit, largest))
    return chart
