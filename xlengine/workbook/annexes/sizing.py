"""The sheet that sets NPV, IRR and self-consumption against the size of the system."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xlengine.analysis.risk.analyses import Analyses
from xlengine.formula import Array
from xlengine.formula.excel import Address
from xlengine.model.core.study import Study
from xlengine.model.costs import reference_plant as reference
from xlengine.model.costs.capex import investment_per_kw
from xlengine.model.quoting.sizing import Sizing, can_be_sized, sizing
from xlengine.text import NO_TEXT, Text, joined
from xlengine.units import COP, KW, KWP, PERCENT, Unit
from xlengine.workbook import styles
from xlengine.workbook.book import Sheet
from xlengine.workbook.cells import Cells
from xlengine.workbook.charts import amount_axis, axis, dot, new_chart, place_chart, series, stroke
from xlengine.workbook.layout import CHART_ROWS, LEFT, TOP

SIZING = Text("Tamaño", "Size")
_INTRO = Text(
    "El proyecto, sin el crédito, con otros tamaños del sistema y el mismo consumo. La generación va con el tamaño; {costs}. No considera la capacidad de la red.",
    "The project, without the loan, at other sizes of the system and the same demand. Generation goes with the size; {costs}. It takes no account of the grid's capacity.",
)
_PROPORTIONAL = Text("la inversión y los costos en pesos, también", "the investment and costs in pesos, likewise")
_ON_THE_CURVE = Text(
    "la inversión y los costos en pesos, con la curva de escala",
    "the investment and costs in pesos, along the scale curve",
)
_PER_KW = Text("la inversión, con el precio por kWp", "the investment, with the price per kWp")
_FILLS_ROOF = Text("Es lo que cabe en el techo.", "It is what fits on the roof.")
_BEST = Text("El mayor VPN se logra con {size}: {npv}.", "NPV is highest at {size}: {npv}.")
_NONE_PAYS = Text("Ningún tamaño tiene VPN positivo.", "No size has a positive NPV.")
_STILL_RISING = Text(
    "Es el mayor de los evaluados, y el VPN aún sube.", "It is the largest tried, and NPV is still rising."
)
_LEFT_OUT = Text("Quedaron sin evaluar tamaños mayores.", "Larger sizes were left out.")
_STALE = Text(
    "Los datos cambiaron y esta hoja no los sigue. Vuelva a ejecutar xlengine sobre este libro.",
    "The inputs have changed and this sheet does not follow them. Run xlengine on this workbook again.",
)
_SIZE, _NPV, _IRR = Text("Capacidad", "Capacity"), Text("VPN", "NPV"), Text("TIR", "IRR")
_SHARE = Text("Generación autoconsumida", "Generation self-consumed")
_COVERED = Text("Consumo cubierto", "Demand covered")
_BEST_SIZE, _PRESENT = Text("Mayor VPN", "Highest NPV"), Text("Este estudio", "This study")
_AT_LIMIT = Text(
    "Límite regulatorio: por encima, los excedentes valen menos", "Limit: above it, credits are worth less"
)
_CHARTS_TOP = TOP + 3
_FIRST = _CHARTS_TOP + CHART_ROWS + 2
_REMARK = LEFT + 6


class SizingAnnex:
    def __init__(self, study: Study, analyses: Analyses) -> None:
        self._study = study
        self.sheets: Sequence[str] = [SIZING.of(study.language)] if can_be_sized(study) else []

    def draw(self, cells: Cells) -> None:
        found, sheet = sizing(self._study), cells.book.sheets[self.sheets[0]]
        on_curve = self._study.evaluation.number(reference.scale)
        costs = (
            _PER_KW if investment_per_kw.name in self._study.values else _ON_THE_CURVE if on_curve else _PROPORTIONAL
        )
        sheet.heading(SIZING, _INTRO.format(costs=costs))
        sheet.one_page = True
        sheet.paragraph(TOP, _verdict(found), styles.SUBTITLE | {"text_wrap": True})
        if found.lacking:
            sheet.paragraph(TOP + 1, joined(_LEFT_OUT, *found.lacking))
        present = int(np.flatnonzero(found.capacity_kw == found.present_kw)[0])
        _draw_table(sheet, found, present)

        sheet.formula(TOP + 2, LEFT, *cells.freshness.notice("", cells.book.say(_STALE)), styles.STALE)

        half = sheet.pixels(LEFT, _REMARK) // 2
        for position, chart in enumerate(_charts(sheet, found, present)):
            place_chart(sheet, chart, _CHARTS_TOP, LEFT, (half - 8, 370), half * position)


def _verdict(found: Sizing) -> Text:
    best = found.best
    if found.npv[best] <= 0:
        return _NONE_PAYS
    words = _BEST.format(size=KWP.measured(found.capacity_kw[best]), npv=COP.measured(found.npv[best]))
    if found.capacity_kw[best] == found.roof_kw:
        return joined(words, _FILLS_ROOF)
    return joined(words, _STILL_RISING if best == len(found.npv) - 1 else NO_TEXT)


def _draw_table(sheet: Sheet, found: Sizing, present: int) -> None:
    columns: list[tuple[Text, Unit, Array]] = [
        (_SIZE, KW, found.capacity_kw),
        (Text("Inversión", "Investment"), COP, found.outlay),
        (_NPV, COP, found.npv),
        (_IRR, PERCENT, found.irr),
        (_SHARE, PERCENT, found.self_consumed_share),
        (_COVERED, PERCENT, found.demand_covered),
    ]
    paying_best = found.best if found.npv[found.best] > 0 else None
    for column, (label, unit, values) in enumerate(columns, start=LEFT):
        sheet.widen(column, 18)
        sheet.text(_FIRST - 1, column, unit.heading(label, "\n"), styles.COLUMN_HEADING)
        for position, value in enumerate(values.tolist()):
            look = styles.RESULT | styles.FIXED | (styles.GOOD if position == paying_best else {})
            sheet.number(_FIRST + position, column, value, unit, look)
    sheet.widen(_REMARK, 44)
    sheet.text(_FIRST - 1, _REMARK, NO_TEXT, styles.HEADING)
    for position, size in enumerate(found.capacity_kw):
        marks = {_BEST_SIZE: position == found.best, _PRESENT: position == present, _AT_LIMIT: size in found.limits_kw}
        remark = joined(*(words for words, applies in marks.items() if applies), separator="; ")
        sheet.text(_FIRST + position, _REMARK, remark, styles.HELP)


def _charts(sheet: Sheet, found: Sizing, present: int) -> list[Any]:
    book, count = sheet.book, len(found.capacity_kw)

    def by_size(name: Text, column: int, first: int = 0, rows: int = count) -> dict[str, object]:
        sizes = Address(sheet.name, _FIRST + first, LEFT, rows)
        return series(book, name, sizes, sizes._replace(column=LEFT + column))

    def chart_of(title: Text, lines: list[dict[str, object]]) -> Any:
        chart = new_chart(book, title, {"type": "scatter", "subtype": "straight"})
        for line, colour in zip(lines, styles.SERIES_COLOURS, strict=False):
            chart.add_series(line | {"line": stroke(colour)})
        chart.set_x_axis(axis(book, KW.heading(_SIZE), min=0, max=float(found.capacity_kw[-1]), num_format="General"))
        return chart

    value = chart_of(Text("VPN según el tamaño", "NPV by size"), [by_size(_NPV, 2)])
    for name, row, colour, size in ((_BEST_SIZE, found.best, styles.AMBER, 11), (_PRESENT, present, styles.TEAL, 7)):
        value.add_series(by_size(name, 2, row, 1) | {"line": {"none": True}, "marker": dot(colour, size)})
    value.set_y_axis(amount_axis(book, COP, float(np.abs(found.npv).max())))

    # A chart would draw a missing IRR as 0, so the line stops before the first.
    with_irr = int(np.cumprod(np.isfinite(found.irr)).sum())
    lines = [by_size(_SHARE, 4), *([by_size(_IRR, 3, rows=with_irr)] if with_irr else [])]
    shares = chart_of(Text("TIR y autoconsumo según el tamaño", "IRR and self-consumption by size"), lines)
    shares.set_y_axis(axis(book, "", grid=True, num_format="0%"))
    return [value, shares]
