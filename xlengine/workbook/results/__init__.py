"""The results workbook: the summary, the input sheets rebuilt, and the results as live formulas.

The modules `formulas`, `pruning`, `shortening` and `steps` prepare it, in that order; a full workbook skips them. Then
comes `controls`. It is always a new file, because saving the user's through openpyxl would drop its stored values, text
boxes and newer validations.
"""

from xlengine.analysis.risk.analyses import analyses_of
from xlengine.formula import Evaluation
from xlengine.formula.excel import Address
from xlengine.model.core.study import Study
from xlengine.workbook import identity, styles
from xlengine.workbook.annexes import ANNEXES
from xlengine.workbook.book import Book
from xlengine.workbook.cells import Cells
from xlengine.workbook.layout import LEFT, TOP, Layout
from xlengine.workbook.pages import draw_page
from xlengine.workbook.results.contents import full_contents, specialised_contents
from xlengine.workbook.results.controls import Controls
from xlengine.workbook.results.review import REVIEW, draw_review
from xlengine.workbook.results.summary import SUMMARY, SummarySheet, summary_blocks
from xlengine.workbook.template import add_input_sheets, draw_inputs, new_book


def results_book(
    study: Study, evaluation: Evaluation | None = None, written: Study | None = None, *, full: bool = False
) -> tuple[Book, Layout]:
    """Draw the results workbook of a checked study. Returns it still open, with the layout of its values.

    A `full` workbook keeps every option live. To get what a workbook should show after its inputs are edited, pass the
    study as it was `written`, and the `evaluation` of the edited inputs.
    """
    kind, written = study.kind, written or study
    analyses = analyses_of(written)
    contents = (full_contents if full else specialised_contents)(written, summary_blocks(written))
    layout = Layout(evaluation or study.evaluation, study.language)
    inputs, results = layout.add(written.input_pages), layout.add(contents.pages, explained=True)
    layout.claim(kind.verdict.sentence, Address(SUMMARY.of(study.language), TOP, LEFT))
    controls = Controls(written, analyses.warnings, contents, layout)
    annexes = [annex for make in ANNEXES if (annex := make(written, analyses)).sheets]
    (rest,) = layout.add([contents.rest_page(layout, kind.named_indicators.values())])

    book = new_book(study)
    summary = book.add_sheet(SUMMARY, colour=styles.TEAL)
    add_input_sheets(book, inputs)
    for name in [*(plan.name for plan in results), *(name for annex in annexes for name in annex.sheets)]:
        book.add_sheet(name)
    review = book.add_sheet(REVIEW)
    for name in (rest.name, controls.name):
        book.add_sheet(name, colour=styles.GREY)
    if rest.page.hidden:
        book.sheets[rest.name].worksheet.hide()

    # The input sheets keep the template's formulas, by which the reader knows a total that nobody has typed over.
    draw_inputs(Cells(book, study, layout), inputs, identity.RESULTS, full=full)
    cells = Cells(book, study, layout, contents.formulas, contents.formulas.counters)
    cells.freshness = controls.draw(cells)
    for plan in (*results, rest):
        draw_page(cells, plan)
    for annex in annexes:
        annex.draw(cells)
    draw_review(cells, review, controls)
    SummarySheet(cells, summary, contents, controls).draw()
    for sheet in book.sheets.values():
        controls.draw_alert(sheet, with_doubts=sheet is not summary)
    for name, indicator in kind.named_indicators.items():
        book.define(name, layout.addresses[indicator])
    return book, layout
