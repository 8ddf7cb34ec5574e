"""The first sheet of summary.xlsx: totals by verdict, charts of the ranking, and what was left out."""

from collections.abc import Sequence

from xlengine.batch.listing import VERDICT, Column
from xlengine.batch.ranking import NAME, RANKING, Entry, headline_key, rates_notice, titles
from xlengine.formula.excel import Address
from xlengine.model.core.outline import VERDICTS
from xlengine.text import NO_TEXT, Text, same, shortened
from xlengine.units import COP, KW, NO_UNIT
from xlengine.workbook import styles
from xlengine.workbook.book import Sheet
from xlengine.workbook.charts import amount_axis, axis, dot, new_chart, place_chart
from xlengine.workbook.layout import LEFT, TOP

FAILURES = Text("Fallos", "Failures")

_WIDTHS = (30, 14, 22, 24, 24)
_MOST_BARS, _MOST_SKIPPED, _LONGEST_LABEL = 15, 10, 18
_CHART_ROWS = 18
_NPV = Text("VPN del proyecto", "Project NPV")
_SUMS = (
    ("capacity_kw", Text("Capacidad, kW", "Capacity, kW"), KW),
    ("outlay", Text("Inversión, COP", "Investment, COP"), COP),
    ("npv", COP.heading(_NPV), COP),
)
_FAILED = Text(
    "Archivos que no se pudieron calcular: {count}. Las causas están en la hoja «{sheet}».",
    "Files that could not be run: {count}. The causes are on the “{sheet}” sheet.",
)
_IN_DOUBT = Text(
    "Proyectos con datos por revisar: {count}. No entran en los totales ni en las gráficas; vea la hoja «{sheet}».",
    "Projects with inputs to check: {count}. They are left out of the totals and the charts; see the “{sheet}” sheet.",
)
_SKIPPED = Text("Archivos omitidos: {count}", "Files that were skipped: {count}")


def draw_overview(
    sheet: Sheet, entries: Sequence[Entry], failures: int, skipped: Sequence[str], columns: Sequence[Column]
) -> None:
    """Draw the totals and the charts. `columns` are those of the ranking sheet, whose cells the charts read."""
    sheet.one_page = True
    sheet.widths |= dict(enumerate(_WIDTHS, start=LEFT))
    sound = [entry for entry in entries if not entry.doubt.es]
    row, doubted = _draw_totals(sheet, sound) + 1, len(entries) - len(sound)
    alerts = [
        rates_notice(sound),
        _IN_DOUBT.format(count=doubted, sheet=RANKING) if doubted else NO_TEXT,
        _FAILED.format(count=failures, sheet=FAILURES) if failures else NO_TEXT,
    ]
    for words in (words for words in alerts if words.es):
        sheet.text(row, LEFT, words, styles.ALERT | {"text_wrap": True}, len(_WIDTHS))
        row += 1
    if skipped:
        sheet.text(row, LEFT, _SKIPPED.format(count=len(skipped)), {"bold": True}, len(_WIDTHS))
        for said in [*skipped[:_MOST_SKIPPED], *["…"] * (len(skipped) > _MOST_SKIPPED)]:
            row += 1
            sheet.text(row, LEFT, said, styles.NOTE, len(_WIDTHS))
        row += 1
    if sound:
        _draw_charts(sheet, row + 1, sound, titles(entries), columns)


def _draw_charts(
    sheet: Sheet, top: int, sound: Sequence[Entry], names: Sequence[str], columns: Sequence[Column]
) -> None:
    keys, book, best = [column.key for column in columns], sheet.book, sound[:_MOST_BARS]

    def cells(key: str, rows: int) -> str:
        return "=" + Address(book.say(RANKING), TOP + 1, LEFT + keys.index(key), rows).absolute()

    title = Text("VPN de los {count} mejores proyectos", "NPV of the best {count} projects").format(count=len(best))
    bars = new_chart(book, title if len(sound) > len(best) else _NPV, {"type": "bar"}, legend=False)
    categories, values = cells(NAME.key, len(best)), cells(headline_key("npv"), len(best))
    bars.add_series({"categories": categories, "values": values, "fill": {"color": styles.NAVY}, "gap": 50})
    bars.set_y_axis(axis(book, "", reverse=True, interval_unit=1))
    largest = max(abs(entry.headline["npv"] or 0) for entry in best)
    bars.set_x_axis(amount_axis(book, COP, largest) | {"label_position": "high"})
    charts = [bars]

    if headline_key("irr") in keys:
        title = Text("Rentabilidad frente a inversión", "Return against investment")
        charts.append(dots := new_chart(book, title, {"type": "scatter"}, legend=False))
        across, up = (cells(headline_key(key), len(best)) for key in ("outlay", "irr"))
        # A label that starts with = would be taken for a formula, so each starts with its rank.
        custom = [
            {"value": f"{rank}. {shortened(name, _LONGEST_LABEL)}", "position": "above" if rank % 2 else "below"}
            for rank, name in enumerate(names[: len(best)], 1)
        ]
        labels = {"value": True, "custom": custom, "font": {"size": 8}}
        dots.add_series({"categories": across, "values": up, "marker": dot(styles.TEAL, 7), "data_labels": labels})
        amounts = [entry.headline["outlay"] or 1 for entry in best]
        # Rooftops and power plants in one batch differ by orders of magnitude.
        is_wide = max(amounts) > 100 * min(amounts)
        scale = {"log_base": 10, "min": 10 ** (len(str(int(min(amounts)))) - 1)} if is_wide else {}
        dots.set_x_axis(amount_axis(book, COP, min(amounts) if is_wide else max(amounts)) | scale)
        dots.set_y_axis(axis(book, Text("TIR del proyecto", "Project IRR"), grid=True, num_format="0.0%"))

    size = (sheet.pixels(LEFT, LEFT + len(_WIDTHS) - 1) - 4, _CHART_ROWS * 20 - 8)
    for position, chart in enumerate(charts):
        place_chart(sheet, chart, top + position * _CHART_ROWS, LEFT, size)


def _draw_totals(sheet: Sheet, entries: Sequence[Entry]) -> int:
    """Draw the table of totals by verdict, and return the row below it."""
    sheet.heights[TOP] = 19
    sheet.text(TOP, LEFT, VERDICT.label, styles.HEADING)
    for column, label in enumerate((Text("Proyectos", "Projects"), *(label for _, label, _ in _SUMS)), start=LEFT + 1):
        sheet.text(TOP, column, label, styles.COLUMN_HEADING)
    lines: list[tuple[Text, Sequence[Entry], styles.Style, styles.Style]] = [
        (words, [entry for entry in entries if entry.verdict == words], styles.LABEL | style, styles.RESULT)
        for words, style in zip(VERDICTS.values(), styles.VERDICTS, strict=True)
    ]
    lines = [*reversed(lines), (same("Total"), entries, styles.TOTAL, styles.RESULT | styles.TOTAL)]
    for position, (words, counted, label_style, style) in enumerate(lines, start=TOP + 1):
        sheet.heights[position] = 17
        sheet.text(position, LEFT, words, label_style)
        sheet.number(position, LEFT + 1, len(counted), NO_UNIT, style)
        for column, (key, _, unit) in enumerate(_SUMS, start=LEFT + 2):
            sheet.number(position, column, sum(entry.headline.get(key) or 0 for entry in counted), unit, style)
    return TOP + len(lines) + 1
