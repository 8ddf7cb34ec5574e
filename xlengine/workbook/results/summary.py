"""The summary: verdict, indicators against their criteria, charts and warnings, on one printed page."""

from xlengine.formula import Named
from xlengine.formula.excel import Address, column_letters, quoted
from xlengine.model.core.general import location, name
from xlengine.model.core.outline import Chart, Summary, members, needs
from xlengine.model.reports.indicators import with_unit
from xlengine.text import Text
from xlengine.workbook import styles
from xlengine.workbook.book import Sheet
from xlengine.workbook.cells import Cells
from xlengine.workbook.charts import model_chart, place_chart
from xlengine.workbook.layout import LEFT, TOP, Layout, Placed
from xlengine.workbook.result_blocks import draw_matrix
from xlengine.workbook.results.review import Review

SUMMARY = Text("Resumen", "Summary")
_WIDTHS = (36, 19, 18, 11, 18, 11)
_LAST = LEFT + len(_WIDTHS) - 1
_CHART_ROWS = 14
_WARNINGS_SHOWN = 4


def charts_shown(summary: Summary, layout: Layout) -> list[Chart]:
    return [chart for chart in summary.charts if layout.is_shown(chart)][:4]


def summary_needs(summary: Summary, layout: Layout) -> list[Named]:
    charted = (named for chart in charts_shown(summary, layout) for named in needs(chart))
    return [summary.verdict, *members(summary.indicators), *summary.facts, *charted]


def draw_summary(cells: Cells, sheet: Sheet, review: Review, headline: tuple[str, str] | None) -> None:
    """`headline` is the formula and the value of a line under the verdict, such as a simulation's answer."""
    summary = cells.study.kind.summary
    sheet.one_page = True
    sheet.widths |= dict(enumerate(_WIDTHS, start=LEFT))
    _draw_title(cells, sheet)

    sheet.heights[TOP] = 28
    banner = {"bold": True, "font_size": 13, "align": "center"}
    cells.result(summary.verdict, Address(sheet.name, TOP, LEFT), banner, len(_WIDTHS))
    for words, style in zip(summary.verdict.words, styles.VERDICTS, strict=True):
        sheet.highlight_words((TOP, LEFT), (TOP, _LAST), words, style)

    matrix, top = summary.indicators, TOP + 2
    places = [
        (cell, Address(sheet.name, row, column))
        for row, (_, contents) in enumerate(matrix.rows, start=top + 1)
        for column, cell in enumerate(contents, start=LEFT + 1)
        if isinstance(cell, Named)
    ]
    draw_matrix(cells, sheet, matrix, Placed(matrix, top, top + 1, len(matrix.rows), places), 1)
    sheet.heights |= {TOP + 1: 6, top + 1 + len(matrix.rows): 6}

    if headline:
        sheet.heights[TOP + 1] = 21
        sheet.formula(
            TOP + 1, LEFT, *headline, {"bold": True, "align": "center", "font_color": styles.NAVY}, len(_WIDTHS)
        )

    row = _draw_facts(cells, sheet, top + len(matrix.rows) + 2)
    half = sheet.pixels(LEFT, _LAST) // 2
    charts = charts_shown(summary, cells.layout)
    for position, chart in enumerate(charts):
        size = (half - 4, _CHART_ROWS * 20 - 6)
        place_chart(
            sheet, model_chart(cells, chart), row + position // 2 * _CHART_ROWS, LEFT, size, position % 2 * (half + 2)
        )
    _draw_warnings(cells, sheet, review, row + -(-len(charts) // 2) * _CHART_ROWS)


def _draw_title(cells: Cells, sheet: Sheet) -> None:
    study, say = cells.study, cells.book.say
    kind = say(study.kind.title)
    title, place = cells.reference(name), cells.reference(location)
    shown = str(study.values.get(name.name, kind))
    sheet.heights[0] = 28
    style = styles.TITLE | {"text_wrap": True}
    sheet.formula(0, LEFT, f'=IF({title}="",{quoted(kind)},{title})', shown, style, len(_WIDTHS))
    sheet.fit_text(0, LEFT, shown, style, len(_WIDTHS))
    intro = say(
        Text(
            "{kind}: evaluación financiera, en pesos corrientes", "{kind}: financial appraisal, in current pesos"
        ).format(kind=kind)
    )
    typed = study.values.get(location.name)
    formula = f'={quoted(intro)}&IF({place}="",""," · "&{place})'
    sheet.formula(1, LEFT, formula, f"{intro} · {typed}" if typed else intro, styles.NOTE, len(_WIDTHS))


def _draw_facts(cells: Cells, sheet: Sheet, top: int) -> int:
    """Two to a row. Returns the row at which the charts start."""
    facts = cells.study.kind.summary.facts
    rows = -(-len(facts) // 2)
    sheet.text(top, LEFT, Text("Cifras principales", "Key figures"), styles.HEADING, len(_WIDTHS))
    sheet.heights[top] = 19
    for position, fact in enumerate(facts):
        row = top + 1 + position % rows
        sheet.heights[row] = 17
        if position < rows:
            sheet.text(row, LEFT, with_unit(fact))
            cells.result(fact, Address(sheet.name, row, LEFT + 1))
        else:
            sheet.text(row, LEFT + 2, with_unit(fact), styles.LABEL | {"indent": 2}, 3)
            cells.result(fact, Address(sheet.name, row, _LAST))
    sheet.heights[top + rows + 1] = 6
    return top + rows + 2


def _draw_warnings(cells: Cells, sheet: Sheet, review: Review, top: int) -> None:
    say = cells.book.say
    count, raised = review.raised()
    title = say(Text("Advertencias: ", "Warnings: "))
    where = say(
        Text(" (el detalle está en la hoja «{sheet}»)", " (details are on the “{sheet}” sheet)").format(
            sheet=review.name
        )
    )
    sheet.heights[top] = 19
    sheet.formula(
        top, LEFT, f"={quoted(title)}&{count}&{quoted(where)}", f"{title}{raised}{where}", styles.HEADING, len(_WIDTHS)
    )
    letter = column_letters(LEFT)
    for rank in range(1, _WARNINGS_SHOWN + 1):
        # The rank is the row's distance from the heading.
        place = f"ROWS({letter}${top + 1}:{letter}{top + rank})"
        formula, message = review.message(cells, place, rank)
        sheet.heights[top + rank] = 27
        style = {"text_wrap": True, "font_color": styles.DOUBTFUL["font_color"], "font_size": 9}
        sheet.formula(top + rank, LEFT, f'=IF({count}<{place},"",{formula})', message, style, len(_WIDTHS))
