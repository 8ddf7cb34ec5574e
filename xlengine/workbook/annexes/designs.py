"""The sheet that maps NPV, and the share of demand met, over the sizes of the panels and of the battery."""

from collections.abc import Sequence

from xlengine.analysis.risk.analyses import Analyses
from xlengine.formula import Array
from xlengine.model.core.study import Study
from xlengine.model.quoting.battery_value import DESIGNS, Designs
from xlengine.model.solar.battery_inputs import STORED_KWH
from xlengine.text import Text
from xlengine.units import COP, KW, PERCENT, Unit
from xlengine.workbook import styles
from xlengine.workbook.cells import Cells
from xlengine.workbook.layout import LEFT
from xlengine.workbook.values_page import Cell, ValuesPage

_INTRO = Text(
    "El proyecto, sin el crédito, con otros paneles (filas) y otras baterías (columnas). Los paneles cuestan como en «Tamaño», y la potencia de la batería va con su capacidad. En negrilla, el mayor VPN; con borde, este estudio.",
    "The project, without the loan, with other panels (rows) and other batteries (columns). Panels cost as on “Size”, and the battery's power goes with its energy. The highest NPV is in bold, and this study has a border.",
)
_CORNER = Text("kW \\ kWh", "kW \\ kWh")
_RED, _GREEN = "#F4B6AE", "#8FD3C8"


class DesignsAnnex:
    def __init__(self, study: Study, analyses: Analyses) -> None:
        self._designs = analyses.designs
        self.sheets: Sequence[str] = [DESIGNS.of(study.language)] if self._designs else []

    def draw(self, cells: Cells) -> None:
        assert self._designs
        found, page = self._designs, ValuesPage(cells.book, DESIGNS, cells.freshness)
        page.open(_INTRO, (11, *[14] * len(found.battery_kwh)))
        page.sheet.one_page = True
        page.paragraph(found.verdict, styles.SUBTITLE | {"text_wrap": True})
        page.row += 1
        around_zero = {
            "type": "3_color_scale",
            "min_color": _RED,
            "mid_color": "#FFFFFF",
            "mid_type": "num",
            "mid_value": 0,
        }
        _draw_map(page, found, Text("VPN, COP", "NPV, COP"), found.npv, COP, around_zero)
        title = Text(
            "Consumo cubierto en el año 1, sin contar el crédito de energía",
            "Demand met in year 1, apart from the energy credit",
        )
        _draw_map(page, found, title, found.demand_met, PERCENT, {"type": "2_color_scale", "min_color": "#FFFFFF"})


def _draw_map(
    page: ValuesPage, found: Designs, title: Text, values: Array, unit: Unit, scale: dict[str, object]
) -> None:
    page.title(title)
    rows: list[list[Cell]] = [
        [(size, KW), *((value, unit) for value in row)] for size, row in zip(found.capacity_kw, values, strict=True)
    ]
    top = page.table([_CORNER, *((kwh, STORED_KWH) for kwh in found.battery_kwh)], rows)[0].row
    for row, column in (found.best, found.present):
        marks = {"bold": (row, column) == found.best} | ({"border": 2} if (row, column) == found.present else {})
        page.cell(top + row, 1 + column, rows[row][1 + column], styles.RESULT | styles.FIXED | marks)
    last = top + len(rows) - 1, LEFT + len(found.battery_kwh)
    page.sheet.worksheet.conditional_format(top, LEFT + 1, *last, scale | {"max_color": _GREEN})
