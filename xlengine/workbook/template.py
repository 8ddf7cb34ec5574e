"""The input sheets, which make a template on their own and also open every results workbook."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from xlengine.errors import Problem
from xlengine.formula.excel import Address
from xlengine.model.core.doubts import confirmed_input
from xlengine.model.core.general import life_years, name
from xlengine.model.core.inputs import Input
from xlengine.model.core.study import Study
from xlengine.text import NO_TEXT, Text, joined
from xlengine.workbook import folding, identity, styles
from xlengine.workbook.book import Book
from xlengine.workbook.cells import Cells
from xlengine.workbook.input_blocks import form_heading, form_row
from xlengine.workbook.layout import LEFT, Layout, SheetPlan
from xlengine.workbook.pages import draw_page
from xlengine.workbook.required_cells import LEGEND, mark_required, required_cells
from xlengine.workbook.start_sheet import START, draw_start

_FOLDED = Text(
    "Hay filas opcionales plegadas: para verlas, haga clic en el signo + en el margen izquierdo.",
    "Some optional rows are folded: to see them, press + in the left margin.",
)
_HIDDEN = Text(
    "Lo que no se usó está oculto. Para ver una hoja: clic derecho en una pestaña, Mostrar. Para ver filas o columnas: haga clic en el signo + en el margen.",
    "What was not used is hidden. To see a sheet: right-click a tab, Unhide. To see rows or columns: press + in the margin.",
)


def input_layout(study: Study) -> Layout:
    """Return where a study's inputs stand, which is the same in a template and in a results workbook."""
    sized = study if life_years.name in study.values else study.updated({life_years.name: life_years.example})
    layout = Layout(sized.evaluation, study.language)
    layout.add(study.input_pages)
    return layout


def placed(problems: Iterable[Problem], study: Study) -> list[Problem]:
    """Return the problems of a study with no file behind it, each naming its input's cell in the results workbook."""
    layout, inputs = input_layout(study), study.kind.inputs
    return [replace(each, cell=layout.input_cell(inputs[each.name])) if each.name else each for each in problems]


def new_book(study: Study) -> Book:
    return Book(study.language, str(study.values.get(name.name, study.kind.title.of(study.language))))


def add_input_sheets(book: Book, plans: Sequence[SheetPlan]) -> None:
    for plan in plans:
        book.add_sheet(plan.name, colour=styles.GREY if plan.page.appendix else styles.AMBER)


def draw_inputs(cells: Cells, plans: Sequence[SheetPlan], role: str, *, full: bool = False) -> None:
    """Draw the input sheets. In a results workbook, what the study leaves blank is hidden, unless it is `full`."""
    if role == identity.TEMPLATE:
        required = required_cells(cells)
        _draw_to_fill(cells, plans, required)
        mark_required(cells, required)
        if not cells.study.starter:
            draw_start(cells.book.sheets[cells.book.say(START)], cells.study.kind.title, required, plans)
    elif full:
        _draw_to_fill(cells, plans, {})
    else:
        _draw_as_used(cells, plans)
    _draw_identity(cells, plans[bool(cells.study.starter)], role)


def _draw_to_fill(cells: Cells, plans: Sequence[SheetPlan], required: Mapping[Input, Address]) -> None:
    for plan in plans:
        folded = cells.book.sheets[plan.name].folded = folding.optional_rows(plan, cells.study.values, required)
        is_marked = any(place.sheet == plan.name for place in required.values())
        _draw_with(cells, plan, joined(LEGEND if is_marked else NO_TEXT, _FOLDED if folded else NO_TEXT))


def _draw_as_used(cells: Cells, plans: Sequence[SheetPlan]) -> None:
    values = dict(cells.study.values)
    if cells.evaluation.number(cells.study.kind.verdict.in_doubt):
        # The table of confirmed values stays open, as if all its rows were filled, for the user to answer the doubt.
        values[confirmed_input.name] = ("",) * cells.layout.addresses[confirmed_input].rows
    for plan in plans:
        sheet = cells.book.sheets[plan.name]
        if folding.is_blank(plan, values):
            # A blank sheet is drawn as in a template, since whoever unhides it means to fill it.
            _draw_to_fill(cells, [plan], {})
            sheet.worksheet.hide()
        else:
            sheet.folded, sheet.folded_columns = folding.blank_rows(plan, values), folding.blank_columns(plan, values)
            _draw_with(cells, plan, _HIDDEN if plan is plans[0] else NO_TEXT)


def _draw_with(cells: Cells, plan: SheetPlan, legend: Text) -> None:
    """Draw a page with a legend. The legend is a second line of the introduction, so that no cell moves."""
    page = replace(plan.page, intro=joined(plan.page.intro, legend, separator="\n"))
    draw_page(cells, replace(plan, page=page))


def _draw_identity(cells: Cells, plan: SheetPlan, role: str) -> None:
    sheet, top = cells.book.sheets[plan.name], plan.end
    form_heading(
        sheet, top, Text("Acerca de este libro (no lo cambie)", "About this workbook (do not change)"), quiet=True
    )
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
    """Draw a study's template, and return it still open for more sheets or a button."""
    book, layout = new_book(study), input_layout(study)
    if not study.starter:
        book.add_sheet(START, colour=styles.TEAL)
    add_input_sheets(book, layout.plans)
    draw_inputs(Cells(book, study, layout), layout.plans, identity.TEMPLATE)
    return book
