"""The results workbook: the summary, the input sheets rebuilt, and the results as live formulas."""

from dataclasses import replace

from xlengine.analysis.risk.analyses import analyses_of
from xlengine.formula import Evaluation
from xlengine.model.core.outline import needs
from xlengine.model.core.study import Study
from xlengine.workbook import identity, styles
from xlengine.workbook.annexes import ANNEXES
from xlengine.workbook.book import Book
from xlengine.workbook.cells import Cells
from xlengine.workbook.layout import Layout
from xlengine.workbook.pages import draw_page
from xlengine.workbook.results.review import Review
from xlengine.workbook.results.summary import SUMMARY, draw_summary, summary_needs
from xlengine.workbook.results.workings import workings_page
from xlengine.workbook.template import add_input_sheets, draw_inputs, new_book


def results_book(
    study: Study, evaluation: Evaluation | None = None, analysed: Study | None = None
) -> tuple[Book, Layout]:
    """The workbook of a checked study, still open, and where its values stand.

    Cells store the study's own values, or those of `evaluation`. The risk sheets are the study's, or those of `analysed`.
    """
    kind = study.kind
    layout = Layout(evaluation or study.evaluation, study.language)
    inputs, results = layout.add(kind.input_pages), layout.add(kind.result_pages)
    analyses = analyses_of(analysed or study)
    review = Review(replace(study, notes=(*study.notes, *analyses.warnings)), layout)
    annexes = [annex for make in ANNEXES if (annex := make(study, analyses, layout)).sheets]
    shown = [named for plan in layout.plans for placed in plan.blocks for named in needs(placed.block)]
    shown += [*summary_needs(kind.summary, layout), *review.needs, *kind.named_indicators.values()]
    shown += [named for annex in annexes for named in annex.needs]
    workings = layout.add([workings_page(layout, shown)])

    book = new_book(study)
    summary = book.add_sheet(SUMMARY, colour=styles.TEAL)
    add_input_sheets(book, inputs)
    for name in [*(plan.name for plan in results), *(name for annex in annexes for name in annex.sheets), review.name]:
        book.add_sheet(name)
    book.add_sheet(workings[0].name, colour=styles.GREY)

    cells = Cells(book, study, layout)
    draw_inputs(cells, inputs, identity.RESULTS)
    for plan in (*results, *workings):
        draw_page(cells, plan)
    headlines = [annex.draw(cells) for annex in annexes]
    review.draw(cells)
    draw_summary(cells, summary, review, next(filter(None, headlines), None))
    for sheet in book.sheets.values():
        review.draw_alert(cells, sheet)
    for name, indicator in kind.named_indicators.items():
        book.define(name, layout.addresses[indicator])
    return book, layout
