"""The input sheets, which make a template on their own and also open every results workbook."""

from collections.abc import Sequence

from xlengine.formula.excel import Address
from xlengine.model.core.general import life_years, name
from xlengine.model.core.study import Study
from xlengine.text import NO_TEXT, Text
from xlengine.workbook import identity, styles
from xlengine.workbook.book import Book
from xlengine.workbook.cells import Cells
from xlengine.workbook.input_blocks import form_heading, form_row
from xlengine.workbook.layout import LEFT, Layout, SheetPlan
from xlengine.workbook.pages import draw_page


def input_layout(study: Study) -> Layout:
    """Where a study's inputs stand, in a template and in a results workbook alike."""
    sized = study if life_years.name in study.values else study.updated({life_years.name: life_years.example})
    layout = Layout(sized.evaluation, study.language)
    layout.add(study.kind.input_pages)
    return layout


def new_book(study: Study) -> Book:
    return Book(study.language, str(study.values.get(name.name, study.kind.title.of(study.language))))


def add_input_sheets(book: Book, plans: Sequence[SheetPlan]) -> None:
    for plan in plans:
        book.add_sheet(plan.name, colour=styles.AMBER)


def draw_inputs(cells: Cells, plans: Sequence[SheetPlan], role: str) -> None:
    for plan in plans:
        draw_page(cells, plan)
    sheet, top = cells.book.sheets[plans[0].name], plans[0].end
    form_heading(sheet, top, Text("Acerca de este libro (no lo cambie)", "About this workbook (do not change)"))
    marks = {
        identity.KIND: cells.study.kind.name,
        identity.LANGUAGE: cells.study.language,
        identity.ROLE: role,
        identity.FORMAT: str(identity.FORMAT_VERSION),
    }
    for row, (mark, value) in enumerate(marks.items(), start=top + 1):
        form_row(sheet, row, identity.LABELS[mark], NO_TEXT, NO_TEXT, mark)
        sheet.text(row, LEFT + 1, value, styles.RESULT | {"font_color": styles.GREY})
        cells.book.define(mark, Address(sheet.name, row, LEFT + 1))
    sheet.worksheet.ignore_errors({"number_stored_as_text": f"C{top + 2}:C{top + 1 + len(marks)}"})


def template_book(study: Study) -> Book:
    """A template, still open for more sheets or a button."""
    book, layout = new_book(study), input_layout(study)
    add_input_sheets(book, layout.plans)
    draw_inputs(Cells(book, study, layout), layout.plans, identity.TEMPLATE)
    return book
