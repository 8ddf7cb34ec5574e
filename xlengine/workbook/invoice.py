"""The workbook with which a self-generator checks the utility's invoices. Every step is a live formula."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from xlengine.formula import Array
from xlengine.formula.excel import Address, column_letters
from xlengine.model.billing import tariff_inputs
from xlengine.series.settlement import sold_by_hour
from xlengine.series.statement import Statement
from xlengine.text import Language, Text, same
from xlengine.units import COP, COP_PER_KWH, FLAG, KWH, PERCENT, Unit
from xlengine.workbook import styles
from xlengine.workbook.book import Book, Sheet
from xlengine.workbook.cells import column_format
from xlengine.workbook.charts import amount_axis, axis, new_chart, place_chart, series
from xlengine.workbook.layout import LEFT, TOP
from xlengine.workbook.result_blocks import draw_sum

_BILL, _HOURS, _MONTH = Text("Factura", "Bill"), Text("Horas", "Hours"), Text("Mes", "Month")
_IMPORTS, _EXPORTS = Text("Importaciones", "Imports"), Text("Exportaciones", "Exports")
_SOLD, _SALES = Text("Vendido (tipo 2)", "Sold (type 2)"), Text("Ventas", "Sales")
_CONTRIBUTION, _SUBSIDY = Text("Contribución", "Contribution"), Text("Subsidio", "Subsidy")
_DUE = Text("Total a pagar", "Amount due")
_FIRST = TOP + 1
_FINE_KWH = Unit(KWH.label, decimals=2, summable=True)
_PRINTED_HOURS = 48


class _Column(NamedTuple):
    label: Text
    unit: Unit
    values: Array | float | None
    formula: str = ""
    """With {names} for the cells that it reads. Without one, the cells are to type in."""


def invoice_book(statement: Statement, language: Language) -> Book:
    book = Book(language, _BILL.of(language))
    bills = book.add_sheet(_BILL, colour=styles.TEAL)
    terms, hours = book.add_sheet(tariff_inputs.TARIFFS, colour=styles.AMBER), book.add_sheet(_HOURS)
    tables = {bills: _bill_columns(statement), terms: _terms_columns(statement), hours: _hour_columns(statement)}
    letters = {name: column_letters(at) for table in tables.values() for at, name in enumerate(table, LEFT + 1)}
    prefix = {sheet: Address(sheet.name, 0, 0).prefix() for sheet in tables}
    spans = list(zip(statement.starts.tolist(), [*statement.starts[1:].tolist(), len(statement.hours)], strict=True))

    def in_row(sheet: Sheet, position: int, lead: str = "", pin: str = "") -> dict[str, str]:
        return {name: f"{lead}{pin}{letters[name]}{pin}{_FIRST + position + 1}" for name in tables[sheet]}

    by_month, by_hour = [], []
    for month, (start, end) in enumerate(spans):
        ranges = {
            name: f"{prefix[hours]}{letters[name]}{_FIRST + start + 1}:{letters[name]}{_FIRST + end}"
            for name in tables[hours]
        }
        by_month.append(ranges | in_row(terms, month, prefix[terms]) | in_row(bills, month))
        pinned = in_row(terms, month, prefix[terms], "$") | in_row(bills, month, prefix[bills], "$")
        for hour in range(start, end):
            above = f"{letters['running']}{_FIRST + hour}+" if hour > start else ""
            by_hour.append(pinned | in_row(hours, hour) | {"above": above})

    bills.heading(
        Text("Liquidación de un autogenerador", "A self-generator's settlement"),
        Text(
            "Según la Resolución CREG 174 de 2021. Escriba en amarillo lo que cobra su factura por energía, sin alumbrado público ni otros cargos. Un total negativo es un pago al usuario.",
            "Under Resolución CREG 174 de 2021. Type in the yellow cells what your invoice charges for energy, without street lighting or other items. A negative amount is paid to the user.",
        ),
    )
    terms.heading(
        tariff_inputs.TARIFFS,
        Text(
            "Las tarifas cambian cada mes: escriba las de cada factura y la liquidación las sigue. T + D + PR + R y el respaldo se cobran solo por encima de 100 kW; por encima de 1 MW no hay crédito.",
            "Tariffs change every month: type each invoice's own, and the settlement follows. T + D + PR + R and the backup charge apply only above 100 kW; above 1 MW there is no credit.",
        ),
    )
    hours.heading(
        _HOURS,
        Text(
            "Se vende lo que se exporta desde que el acumulado del mes pasa su crédito, al precio de cada hora. Se imprimen solo los dos primeros días.",
            "Exports are sold once the month's running total passes its credit, each at its hour's price. Only the first two days are printed.",
        ),
    )
    _draw(bills, _MONTH, statement.months, tables[bills], by_month)
    _draw(terms, _MONTH, statement.months, tables[terms], by_month)
    _draw(
        hours, Text("Hora de inicio", "Starting at"), statement.hours.strftime("%Y-%m-%d %H:%M"), tables[hours], by_hour
    )
    hours.widen(LEFT, 17)
    hours.last_printed_row = _FIRST + min(_PRINTED_HOURS, len(statement.hours)) - 1
    _draw_foot(bills, statement, tables[bills])
    return book


def _bill_columns(statement: Statement) -> dict[str, _Column]:
    """The bill in the items of an invoice. They must add up to the amount due, whose value comes from `series/bill.py`."""
    months, bill, terms = statement.settled, statement.settled.bill, statement.terms
    levied = "({imports}-{on_net}*{credited})"
    return {
        "imports": _Column(_IMPORTS, _FINE_KWH, months.imports, "SUM({imported})"),
        "exports": _Column(_EXPORTS, _FINE_KWH, months.exports, "SUM({exported})"),
        "credited": _Column(
            Text("Crédito (tipo 1)", "Credited (type 1)"),
            _FINE_KWH,
            months.credited,
            "{credits}*MIN({imports},{exports})",
        ),
        "sold": _Column(_SOLD, _FINE_KWH, months.sold, "{exports}-{credited}"),
        "energy": _Column(
            Text("Consumo neto × CU", "Net use × CU"),
            COP,
            (months.imports - months.credited) * terms.unit_cost,
            "({imports}-{credited})*{cu}",
        ),
        "retail": _Column(
            Text("Crédito × Cv", "Credit × Cv"), COP, months.credited * terms.retail_margin, "{credited}*{cv}"
        ),
        "network": _Column(
            Text("Red y respaldo", "Network and backup"),
            COP,
            months.credited * terms.network_charge + terms.backup_charge,
            "{credited}*{components}+{backup}",
        ),
        "contribution": _Column(_CONTRIBUTION, COP, bill.contribution, "{contribution_rate}*{cu}*" + levied),
        "subsidy": _Column(_SUBSIDY, COP, bill.subsidy, "{subsidy_rate}*{cu}*MIN(" + levied + ",{subsistence}+0)"),
        "sales": _Column(_SALES, COP, months.sales, "SUM({value})"),
        "due": _Column(_DUE, COP, bill.amount_due, "{energy}+{retail}+{network}+{contribution}-{subsidy}-{sales}"),
        "invoiced": _Column(Text("Según su factura", "On your invoice"), COP, None),
        "excess": _Column(
            Text("Cobrado de más", "Overcharged"), COP, None, 'IF(ISNUMBER({invoiced}),{invoiced}-{due},"")'
        ),
    }


def _terms_columns(statement: Statement) -> dict[str, _Column]:
    terms = statement.terms
    return {
        "cu": _Column(tariff_inputs.tariff.label, COP_PER_KWH, terms.unit_cost),
        "cv": _Column(same("Cv"), COP_PER_KWH, terms.retail_margin),
        "components": _Column(same("T + D + PR + R"), COP_PER_KWH, terms.network_charge),
        "backup": _Column(tariff_inputs.backup_charge.label, COP, terms.backup_charge),
        "scarcity": _Column(tariff_inputs.scarcity_price.label, COP_PER_KWH, terms.scarcity_price),
        "mc": _Column(Text("MC, en vez de bolsa", "MC, in place of spot"), COP_PER_KWH, terms.mc_price),
        "contribution_rate": _Column(_CONTRIBUTION, PERCENT, terms.contribution),
        "subsidy_rate": _Column(_SUBSIDY, PERCENT, terms.subsidy),
        "subsistence": _Column(Text("Consumo de subsistencia", "Subsistence use"), KWH, terms.subsistence_kwh),
        "on_net": _Column(Text("Ambos sobre el consumo neto", "Both on net use"), FLAG, float(terms.levies_on_net)),
        "credits": _Column(Text("Tiene crédito", "Has the credit"), FLAG, float(terms.has_credit)),
    }


def _hour_columns(statement: Statement) -> dict[str, _Column]:
    terms, sold = statement.terms, sold_by_hour(statement.exports, statement.starts, statement.settled.credited)
    running = np.concatenate([np.cumsum(month) for month in np.split(statement.exports, statement.starts[1:])])
    price = (
        np.minimum(np.nan_to_num(statement.spot), terms.scarcity_price) if terms.mc_price is None else terms.mc_price
    )
    return {
        "imported": _Column(_IMPORTS, _FINE_KWH, statement.imports),
        "exported": _Column(_EXPORTS, _FINE_KWH, statement.exports),
        "spot": _Column(tariff_inputs.spot_price.label, COP_PER_KWH, statement.spot),
        "running": _Column(
            Text("Exportado en el mes", "Exported in the month"), _FINE_KWH, running, "{above}{exported}"
        ),
        "hour_sold": _Column(_SOLD, _FINE_KWH, sold, "MIN({exported}+0,MAX({running}-{credited},0))"),
        "price": _Column(
            Text("Precio de venta", "Sale price"),
            COP_PER_KWH,
            price,
            "IF(ISNUMBER({mc}),{mc},IF(ISNUMBER({scarcity}),MIN({spot}+0,{scarcity}),{spot}+0))",
        ),
        "value": _Column(_SALES, COP, sold * price, "{hour_sold}*{price}"),
    }


def _draw(
    sheet: Sheet, key: Text, keys: Sequence[str], columns: Mapping[str, _Column], cells: Sequence[Mapping[str, str]]
) -> None:
    book = sheet.book
    sheet.widths[LEFT] = 9
    sheet.text(TOP, LEFT, key, styles.HEADING)
    label = book.format(styles.LABEL | {"text_wrap": False})
    for row, words in enumerate(keys, start=_FIRST):
        sheet.worksheet.write_string(row, LEFT, words, label)
    for at, (name, column) in enumerate(columns.items(), start=LEFT + 1):
        unit = column.unit
        sheet.widen(at, max(map(len, book.say(column.label).split())) + 3)
        sheet.text(TOP, at, unit.heading(column.label, "\n"), styles.COLUMN_HEADING)
        values = np.broadcast_to(np.nan if column.values is None else column.values, len(keys)).astype(float)
        sheet.fit_number(at, float(np.abs(values[np.isfinite(values)]).max(initial=0)), unit)
        if column.formula:
            look = book.format(styles.RESULT | {"num_format": column_format(unit), "bold": name == "due"})
            stored = [value + 0 if math.isfinite(value) else "" for value in values.tolist()]
            formulas = ("=" + column.formula.format_map(row) for row in cells)
            sheet.formulas(_FIRST, at, formulas, look, stored)
        else:
            look = book.format(styles.TYPED | styles.RIGHT | {"num_format": unit.number_format})
            for row, value in enumerate(values.tolist(), start=_FIRST):
                sheet.worksheet.write(row, at, value if math.isfinite(value) else None, look)
    sheet.reach(_FIRST + len(keys) - 1, LEFT + len(columns))
    sheet.worksheet.freeze_panes(_FIRST, LEFT + 1)


def _draw_foot(sheet: Sheet, statement: Statement, columns: Mapping[str, _Column]) -> None:
    """Totals, what was doubtful in the files, and a chart."""
    book, count = sheet.book, len(statement.starts)
    ranges = {name: Address(sheet.name, _FIRST, at, count) for at, name in enumerate(columns, start=LEFT + 1)}
    row = _FIRST + count
    sheet.text(row, LEFT, same("Total"), styles.TOTAL)
    for name, column in columns.items():
        draw_sum(sheet, ranges[name], 0.0 if column.values is None else float(np.sum(column.values)), column.unit)
    row += 2
    for note in statement.notes:
        sheet.paragraph(row, note.describe(book.language), styles.WARNING)
        row += 1
    chart = new_chart(book, _DUE, {"type": "column"})
    months = Address(sheet.name, _FIRST, LEFT, count)
    for name, colour in zip(("due", "invoiced"), styles.SERIES_COLOURS, strict=False):
        chart.add_series(series(book, columns[name].label, months, ranges[name], fill={"color": colour}, gap=60))
    chart.set_x_axis(axis(book, _MONTH))
    chart.set_y_axis(amount_axis(book, COP, float(np.abs(statement.settled.bill.amount_due).max())))
    place_chart(sheet, chart, row + 1, LEFT, (860, 340))
