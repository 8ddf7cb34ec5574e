"""The worked solution: each step's formula in words, with the student's own numbers, its result and its criterion."""

from xlengine.model.reports.indicators import ACCEPT, REJECT
from xlengine.teaching.assignment import Assignment
from xlengine.teaching.lesson import Item
from xlengine.teaching.marking import accepts
from xlengine.teaching.plan import TOP, Plan
from xlengine.teaching.terms import evaluate
from xlengine.teaching.wording import criterion_in_words, in_numbers, in_words, rows_in_words, shown, sign_of, with_unit
from xlengine.text import Text
from xlengine.workbook import styles
from xlengine.workbook.book import Book
from xlengine.workbook.layout import LEFT

_NAME = Text("Paso a paso", "Step by step")
_INTRO = Text(
    "Cada paso con los datos de {name}. De cada columna se muestra una fila; las demás se calculan igual. Las cifras se muestran redondeadas.",
    "Each step with the data of {name}. One row of each column is shown; the others are worked alike. Figures are shown rounded.",
)
_DECISION = Text(
    "Criterio: {criterion}.\n{comparison}: {verdict}.", "Criterion: {criterion}.\n{comparison}: {verdict}."
)
_COLUMNS = {
    Text("Paso", "Step"): 34,
    Text("Fórmula", "Formula"): 54,
    Text("Con sus datos", "With your numbers"): 54,
    Text("Resultado", "Result"): 23,
    Text("Criterio o norma", "Criterion or law"): 30,
}
_STYLES = (styles.LABEL | {"bold": True}, styles.LABEL, styles.LABEL, styles.LABEL | styles.RESULT, styles.HELP)


def draw_worked(book: Book, assignment: Assignment, plan: Plan) -> None:
    lesson, sheet = assignment.lesson, book.add_sheet(_NAME, colour=styles.AMBER)
    sheet.heading(_NAME, _INTRO.format(name=assignment.student.name))
    for column, (heading, width) in enumerate(_COLUMNS.items(), start=LEFT):
        sheet.widths[column] = width
        sheet.text(TOP, column, heading, styles.COLUMN_HEADING if column == LEFT + 3 else styles.HEADING)
    sheet.worksheet.freeze_panes(TOP + 1, 0)
    sheet.worksheet.repeat_rows(TOP)
    row, title = TOP, ""
    for item in (lesson.by_key[key] for key in lesson.numbers):
        if title != (title := plan.spots[item.key].cells.sheet):
            row += 1
            sheet.text(row, LEFT, title, styles.SUBTITLE)
            sheet.heights[row] = 24
        row += 1
        sheet.heights[row] = 18
        example = item.example_row
        span = rows_in_words(item, lesson)
        cells = (
            lesson.heading(item),
            in_words(item.term or 0, lesson) + (f". {span}." if span else ""),
            worked_row(item, assignment, example),
            with_unit(item, assignment.number(item.key, example), lesson),
            _decision(item, assignment) or item.help,
        )
        for column, (words, style) in enumerate(zip(cells, _STYLES, strict=True), start=LEFT):
            sheet.text(row, column, words, style)


def worked_row(item: Item, assignment: Assignment, row: int) -> str:
    """`Año 2: 503,03 × 1,0347`."""
    lesson = assignment.lesson
    numbers = in_numbers(item.term or 0, lesson, assignment.values, row)
    return f"{rows_in_words(item, lesson, range(row, row + 1))}: {numbers}" if item.axis else numbers


def _decision(item: Item, assignment: Assignment) -> str:
    if item.criterion is None:
        return ""
    lesson, criterion = assignment.lesson, item.criterion
    value, threshold = assignment.number(item.key), evaluate(criterion.threshold, assignment.values).item()
    accepted = accepts(item, assignment.values)
    sign = sign_of(criterion.sign if accepted else {">": "<=", ">=": "<", "<": ">=", "<=": ">"}[criterion.sign])
    comparison = f"{shown(item, value, lesson)} {sign} {shown(item, threshold, lesson)}"
    verdict = (ACCEPT if accepted else REJECT).of(lesson.language)
    said = _DECISION.format(criterion=criterion_in_words(criterion, lesson), comparison=comparison, verdict=verdict)
    return said.of(lesson.language)
