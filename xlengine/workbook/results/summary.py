"""The summary: the briefing on one printed page, in live formulas, and a link to each sheet."""

import itertools
import math
from collections.abc import Sequence

from xlengine.briefing import blocks_of
from xlengine.briefing.blocks import Amount, Answer, Block, Cell, Facts, Grid, Heading, Note, Paragraph, Picture
from xlengine.formula import Named
from xlengine.formula.excel import Address, quoted
from xlengine.model.core.general import location, name
from xlengine.model.core.inputs import Choice
from xlengine.model.core.outline import Chart
from xlengine.model.core.study import Study
from xlengine.text import Text, joined, shortened
from xlengine.units import NOT_AVAILABLE
from xlengine.workbook import styles
from xlengine.workbook.book import Sheet
from xlengine.workbook.cells import Cells, format_with_unit
from xlengine.workbook.charts import model_chart, place_chart
from xlengine.workbook.layout import LEFT, TOP
from xlengine.workbook.results.contents import Contents
from xlengine.workbook.results.controls import Controls
from xlengine.workbook.results.review import REVIEW
from xlengine.workbook.styles import Style

SUMMARY = Text("Resumen", "Summary")
_SECTIONS = (
    "answer",
    "bill",
    "payback",
    "ways_to_pay",
    "system",
    "battery",
    "incentives",
    "lender",
    "cases",
    "risk",
    "assumptions",
)
_COLUMNS, _WIDTH = 6, 20
_LAST = LEFT + _COLUMNS - 1
_TILES_ACROSS, _CHART_ROWS, _WARNINGS_SHOWN = 3, 14, 4
_LONGEST_LABEL = 300
_OF_THE_PROJECT = Text(
    "La recuperación, el VPN y la TIR son los del proyecto, sin crédito. Los demás criterios están en la hoja «Indicadores».",
    "The payback, NPV and IRR are the project's, with no loan. The other criteria are on the “Indicators” sheet.",
)
_STALE = Text(
    "Cambió algún dato, y lo que está en cursiva no lo sigue. Vuelva a ejecutar xlengine para actualizarlo.",
    "Some input has changed, and what is in italics does not follow it. Run xlengine again to update it.",
)
_TO_CONFIRM = Text(
    "Para confirmar «{label}», escriba {name} y el valor que tenga en la tabla de valores confirmados.",
    "To confirm “{label}”, type {name} and the value that it has in the table of confirmed values.",
)
_SMALL_PRINT = styles.NOTE | {"font_size": 9}
_TILE = {"bg_color": styles.PALE, "align": "center", "left": 5, "right": 5, "border_color": "#FFFFFF"}


def summary_blocks(study: Study) -> list[Block]:
    return blocks_of(study, _SECTIONS)


class SummarySheet:
    """Draws the summary's blocks down a `sheet`."""

    def __init__(self, cells: Cells, sheet: Sheet, contents: Contents, controls: Controls) -> None:
        self._cells, self._sheet, self._contents, self._controls = cells, sheet, contents, controls
        self._row = TOP + 2
        self._has_fixed = False
        """Whether anything drawn so far does not follow edits."""

    def draw(self) -> None:
        sheet = self._sheet
        sheet.one_page = True
        sheet.widths |= dict.fromkeys(range(LEFT, _LAST + 1), _WIDTH)
        _draw_title(self._cells, sheet)
        blocks = self._contents.summary
        for are_pictures, run in itertools.groupby(blocks, lambda block: isinstance(block, Picture)):
            if are_pictures:
                self._charts([block.chart for block in run if isinstance(block, Picture)])
            else:
                for block in run:
                    self._block(block)
        self._verdict()
        self._warnings()
        _draw_links(sheet)

    def _next(self, height: float) -> int:
        self._sheet.heights[self._row] = height
        self._row += 1
        return self._row - 1

    def _block(self, block: Block) -> None:
        match block:
            case Answer():
                for doubted in block.doubts:
                    self._while_in_doubt(_TO_CONFIRM.format(label=doubted.problem.label, name=doubted.problem.name))
            case Heading():
                self._next(7)
                self._sheet.text(self._next(18), LEFT, block.words, styles.HEADING, _COLUMNS)
            case Paragraph():
                self._has_fixed = True
                self._across(block.words, {"text_wrap": True, "bold": True, "font_color": styles.NAVY} | styles.FIXED)
            case Note():
                self._across(block.words, _SMALL_PRINT)
            case Facts():
                (self._tiles if block.is_headline else self._pairs)(block)
            case Grid():
                self._grid(block)

    def _across(self, words: Text, style: Style) -> None:
        self._sheet.text(self._next(18), LEFT, words, style, _COLUMNS)

    def _while_in_doubt(self, words: Text) -> None:
        (count, doubts), said = self._controls.doubts, self._cells.book.say(words)
        formula = f'=IF({count}>0,{quoted(said)},"")'
        self._sheet.formula(self._next(18), LEFT, formula, said if doubts else "", _SMALL_PRINT, _COLUMNS)

    def _tiles(self, facts: Facts) -> None:
        for first in range(0, len(facts.items), _TILES_ACROSS):
            across = facts.items[first : first + _TILES_ACROSS]
            top, below, span = self._next(17), self._next(24), _COLUMNS // len(across)
            self._next(4)
            for column, fact in zip(itertools.count(LEFT, span), across):
                self._sheet.text(top, column, fact.label, _TILE | {"font_color": styles.GREY}, span)
                self._cell(
                    below, column, fact.cell, _TILE | {"bold": True, "font_size": 14, "font_color": styles.NAVY}, span
                )

    def _pairs(self, facts: Facts) -> None:
        """Draw labelled values in two columns."""
        rows, half = [self._next(16) for _ in range(math.ceil(len(facts.items) / 2))], _COLUMNS // 2
        for (column, row), fact in zip(itertools.product((LEFT, LEFT + half), rows), facts.items, strict=False):
            self._sheet.text(row, column, fact.label, styles.LABEL | {"indent": int(column > LEFT)}, half - 1)
            self._cell(row, column + half - 1, fact.cell, styles.RESULT)

    def _grid(self, grid: Grid) -> None:
        sheet, span, top = self._sheet, _COLUMNS - len(grid.headings) + 1, self._next(16)
        sheet.text(top, LEFT, grid.headings[0], styles.HEADING | styles.QUIET, span)
        for column, heading in enumerate(grid.headings[1:], start=LEFT + span):
            sheet.text(top, column, heading, styles.COLUMN_HEADING | styles.QUIET)
        for each in grid.rows:
            row, total = self._next(16), styles.TOTAL if each.is_total else {}
            label = sheet.book.say(joined(each.label, each.detail, separator=". "))
            sheet.text(row, LEFT, shortened(label, _LONGEST_LABEL), styles.LABEL | total, span)
            for column, cell in enumerate(each.cells, start=LEFT + span):
                self._cell(row, column, cell, styles.RESULT | total)

    def _cell(self, row: int, column: int, cell: Cell, style: Style, span: int = 1) -> None:
        cells, sheet = self._cells, self._sheet
        if isinstance(cell, Amount):
            self._amount(
                row, column, cell, style | {"num_format": format_with_unit(cell.unit, cells.book.language)}, span
            )
        elif isinstance(known := cell.figure, Choice):
            blank = next(iter(known.options))
            words = (
                cells.book.say(known.in_words(str(key))) for key in (blank, cells.study.values.get(known.name, blank))
            )
            formula = f'=IF({known.name}="",{quoted(next(words))},{known.name})'
            sheet.formula(row, column, formula, next(words), style | {"shrink": True}, span)
        else:
            self._has_fixed = True
            tone = {} if cell.grade is None else styles.VERDICTS[cell.grade]
            sheet.text(row, column, cell.words, style | tone | styles.FIXED, span)

    def _amount(self, row: int, column: int, amount: Amount, style: Style, span: int) -> None:
        cells, sheet, missing = self._cells, self._sheet, self._cells.book.say(amount.missing)
        source = self._contents.formulas.stand_in(amount.figure) if amount.figure else None
        if not amount.figure or (
            amount.figure in cells.study.kind.what_ifs and self._contents.formulas.stores(amount.figure)
        ):
            self._has_fixed, style = True, style | styles.FIXED
        if not isinstance(source, Named):
            if math.isfinite(amount.value):
                sheet.number(row, column, amount.value + 0, amount.unit, style, span)
            else:
                sheet.text(row, column, missing, style, span)
            return
        value, link = cells.evaluation.number(source), cells.link(source)
        formula = f"={link}" if amount.missing == NOT_AVAILABLE else f"=IF(ISNUMBER({link}),{link},{quoted(missing)})"
        sheet.formula(row, column, formula, value + 0 if math.isfinite(value) else missing, style, span)
        if span == 1:
            sheet.widen(column, len(amount.words.en) + 3)

    def _charts(self, charts: Sequence[Chart]) -> None:
        width = self._sheet.pixels(LEFT, _LAST) // len(charts)
        for position, chart in enumerate(charts):
            size = (width - 4, _CHART_ROWS * 20 - 6)
            place_chart(self._sheet, model_chart(self._cells, chart), self._row, LEFT, size, position * width)
        self._row += _CHART_ROWS

    def _verdict(self) -> None:
        """Draw the verdict, and under it the first doubt, or else whether the page is up to date."""
        cells, sheet, say = self._cells, self._sheet, self._cells.book.say
        verdict = cells.study.kind.verdict
        sheet.heights |= {TOP: 28, TOP + 1: 40 if self._controls.doubts[1] else 30}
        banner = {"bold": True, "font_size": 13, "align": "center"}
        cells.result(verdict.sentence, Address(sheet.name, TOP, LEFT), banner, _COLUMNS)
        for words, grade in zip(verdict.sentence.words, verdict.grades, strict=True):
            sheet.highlight_words((TOP, LEFT), (TOP, _LAST), words, styles.VERDICTS[grade])
        usual = say(_OF_THE_PROJECT)
        otherwise, shown = (
            cells.freshness.notice(usual, say(_STALE)) if self._has_fixed else ("=" + quoted(usual), usual)
        )
        (count, doubts), (first, said) = self._controls.doubts, self._controls.first_doubt()
        style = _SMALL_PRINT | {"align": "center", "valign": "vcenter"}
        sheet.formula(
            TOP + 1, LEFT, f"=IF({count}>0,{first},{otherwise[1:]})", said if doubts else shown, style, _COLUMNS
        )
        own_cell = Address(sheet.name, TOP + 1, LEFT).absolute(sheet.name)
        sheet.highlight((TOP + 1, LEFT), (TOP + 1, _LAST), f"={own_cell}<>{quoted(usual)}", styles.STALE)

    def _warnings(self) -> None:
        say, (count, raised) = self._cells.book.say, self._controls.count
        title = say(Text("Advertencias: ", "Warnings: "))
        where = say(
            Text(" (el detalle está en la hoja «{sheet}»)", " (details are on the “{sheet}” sheet)").format(
                sheet=REVIEW
            )
        )
        self._next(7)
        top = self._next(18)
        formula = f'={quoted(title)}&{count}&IF({count}>0,{quoted(where)},"")'
        self._sheet.formula(top, LEFT, formula, f"{title}{raised}{where if raised else ''}", styles.HEADING, _COLUMNS)
        style = {"text_wrap": True, "font_color": styles.DOUBTFUL["font_color"], "font_size": 9}
        for rank in range(1, _WARNINGS_SHOWN + 1):
            entry = self._controls.listed(self._controls.count, top, rank)
            self._sheet.formula(self._next(27), LEFT, *entry, style, _COLUMNS)


def _draw_title(cells: Cells, sheet: Sheet) -> None:
    study, say = cells.study, cells.book.say
    kind = say(study.kind.title)
    title, place = cells.reference(name), cells.reference(location)
    shown = str(study.values.get(name.name, kind))
    sheet.heights[0] = 28
    style = styles.TITLE | {"text_wrap": True}
    sheet.formula(0, LEFT, f'=IF({title}="",{quoted(kind)},{title})', shown, style, _COLUMNS)
    sheet.fit_text(0, LEFT, shown, style, _COLUMNS)
    intro = say(
        Text(
            "{kind}: evaluación financiera, en pesos corrientes", "{kind}: financial appraisal, in current pesos"
        ).format(kind=kind)
    )
    typed = study.values.get(location.name)
    formula = f'={quoted(intro)}&IF({place}="",""," · "&{place})'
    sheet.formula(1, LEFT, formula, f"{intro} · {typed}" if typed else intro, styles.NOTE, _COLUMNS)


def _draw_links(sheet: Sheet) -> None:
    """Draw a link to each visible sheet, to the right of the printed area."""
    column = _LAST + 2
    sheet.worksheet.set_column(_LAST + 1, _LAST + 1, 2)
    sheet.worksheet.set_column(column, column, 24)
    printed = sheet.last_row, sheet.last_column
    sheet.text(TOP + 2, column, Text("Hojas", "Sheets"), styles.HEADING)
    others = (other for other in sheet.book.sheets.values() if other is not sheet and not other.worksheet.hidden)
    # Rows that only set blocks apart are too thin for words.
    rows = (row for row in itertools.count(TOP + 3) if sheet.heights.get(row, 15) >= 15)
    for row, other in zip(rows, others, strict=False):
        sheet.link(row, column, other.name, other.name, {})
    sheet.last_row, sheet.last_column = printed
