"""What the input sheets show, mark and fold, in a template and in a results workbook."""

import io
from functools import cache
from pathlib import Path

import openpyxl
import pytest

from tests.support.editing import Edited, assert_same, farm, template_bytes
from xlengine.model import catalog
from xlengine.workbook import identity
from xlengine.workbook.cells import Cells
from xlengine.workbook.reader import read_study
from xlengine.workbook.template import add_input_sheets, draw_inputs, input_layout, new_book

EVERY_KIND = {"life_years", "discount_rate", "capex_amount"}
REQUIRED = {
    "solar": {"self_consumption_kwh", "tariff"},
    "solar-off-grid": {"self_consumption_kwh", "diesel_price", "diesel_kwh_per_gallon"},
    "plant": {"capacity_kw", "capacity_factor", "energy_price"},
    "thermal": {"capacity_kw", "capacity_factor", "spot_price", "fuel_price", "fuel_heat_content", "heat_rate"},
}
MAIN_SHEETS = ["Proyecto", "Energía", "Tarifas", "CAPEX", "OPEX", "Financiación", "Incentivos"]


@cache
def template(name, language="es"):
    return Edited(catalog.example(name, language))


def as_results(study, **options):
    """The input sheets alone, as a results workbook has them."""
    book, layout = new_book(study), input_layout(study)
    add_input_sheets(book, layout.plans)
    draw_inputs(Cells(book, study, layout), layout.plans, identity.RESULTS, **options)
    return openpyxl.load_workbook(io.BytesIO(book.finish()))


def cells_of(book, name):
    ((sheet, reference),) = book.defined_names[name].destinations
    found = book[sheet][reference.replace("$", "")]
    return [row[0] for row in found] if isinstance(found, tuple) else [found]


def in_sight(cell):
    sheet = cell.parent
    columns = (each for each in sheet.column_dimensions.values() if each.min <= cell.column <= each.max)
    is_folded = sheet.row_dimensions[cell.row].hidden or any(column.hidden for column in columns)
    return sheet.sheet_state == "visible" and not is_folded


def shown_inputs(book, study):
    return {name for name in study.kind.inputs if any(map(in_sight, cells_of(book, name)))}


def visible_sheets(book):
    return [sheet.title for sheet in book if sheet.sheet_state == "visible"]


def framed(edited):
    return {name for name in edited.study.kind.inputs if edited.cell(name).border.left.style == "medium"}


def links(sheet):
    return [cell.hyperlink.location for row in sheet.iter_rows() for cell in row if cell.hyperlink]


@pytest.mark.slow
@pytest.mark.parametrize("name", REQUIRED)
def test_the_marked_cells_are_enough_to_run_and_each_is_needed(name):
    edited = Edited(catalog.example(name))
    marked = framed(edited)
    assert marked == EVERY_KIND | REQUIRED[name]
    typed = {each: edited.study.kind.inputs[each].example for each in marked}
    study = edited.type(**typed).read()
    assert study.errors() == [] and study.notes == ()
    for each in marked:
        assert study.updated({each: None}).errors(), each


@pytest.mark.parametrize("name", REQUIRED)
def test_a_required_cell_is_yellow_in_sight_starred_and_explained(name):
    edited = template(name)
    for each in framed(edited):
        cell = edited.cell(each)
        label = edited.cell(each, down=-4) if each == "capex_amount" else edited.cell(each, across=-1)
        assert label.value.endswith(" *") and in_sight(cell)
        assert cell.fill.fgColor.rgb == edited.cell("name").fill.fgColor.rgb
        assert "* Dato obligatorio" in cell.parent["B2"].value


def test_a_cell_that_a_filled_study_does_without_is_not_marked():
    # The plant has a monthly profile in place of a capacity factor.
    assert framed(template("hydro-dnpv")) == EVERY_KIND | {"capacity_kw", "energy_price"}


@pytest.mark.parametrize("language", ["es", "en"])
@pytest.mark.parametrize("name", ["solar", "plant", "thermal"])
def test_the_first_sheet_links_to_the_required_cells_and_the_optional_sheets(name, language):
    edited = template(name, language)
    book, pages = edited.book, edited.study.kind.input_pages
    optional = [page.name.of(language) for page in pages if page.appendix]
    required = {f"'{edited.sheet(each).title}'!{edited.cell(each).coordinate}" for each in framed(edited)}
    assert book.active is book.worksheets[0]
    assert set(links(book.active)) == required | {f"'{sheet}'!A1" for sheet in optional}
    assert visible_sheets(book) == book.sheetnames and book.sheetnames[-len(optional) :] == optional
    colours = {sheet.title: sheet.sheet_properties.tabColor.rgb for sheet in book}
    assert {sheet for sheet, colour in colours.items() if colour == colours[optional[0]]} == set(optional)
    purposes = [row[2].value for row in book.active.iter_rows() if row[1].value in optional]
    assert len(purposes) == len(optional) and all(25 < len(purpose) < 100 for purpose in purposes)


def test_a_template_folds_what_few_fill_and_says_how_to_unfold_it():
    edited = template("solar")
    shown = shown_inputs(edited.book, edited.study)
    assert {"name", "inflation", "exchange_rate", "degradation_yearly", "opex", "debt_share", "tax_rate"} <= shown
    for name in ("unlevered_beta", "tariff_g", "diesel_price", "grace_years", "lease_rate", "taxable_income"):
        sheet = edited.sheet(name)
        assert name not in shown and sheet.row_dimensions[edited.cell(name).row].outlineLevel == 1
        assert "el signo +" in sheet["B2"].value
    heading = edited.cell("lease_rate", down=-1)
    assert in_sight(heading) and heading.parent.row_dimensions[heading.row].collapsed


@pytest.mark.slow
@pytest.mark.parametrize("name", ["uis-2a", "off-grid-school", "leasing-or-ppa", "hydro-dnpv", "coal-350", None])
def test_every_value_is_in_sight_and_a_results_workbook_shows_no_blank_input(name):
    study = catalog.example(name) if name else farm()
    filled, results = Edited(study).book, as_results(study)
    for book in (filled, results):
        cells = [cell for each in study.values for cell in cells_of(book, each) if cell.value is not None]
        assert all(map(in_sight, cells))
    # The farm's risk sheet has a form over its table, in the same columns.
    shared = set() if name else {"uncertain_draw", "uncertain_source"}
    assert shown_inputs(results, study) == {*study.values, "investment", *shared}
    assert {key: name.attr_text for key, name in results.defined_names.items()} == {
        key: name.attr_text for key, name in filled.defined_names.items()
    }


def test_a_results_workbook_hides_the_sheets_that_are_blank_and_says_so():
    book = as_results(catalog.example("uis-2a"))
    assert visible_sheets(book) == MAIN_SHEETS and len(book.sheetnames) == 19
    assert "clic derecho en una pestaña, Mostrar" in book["Proyecto"]["B2"].value
    assert not any(links(sheet) or sheet["B3"].value for sheet in book)
    assert "Financiación" not in visible_sheets(as_results(catalog.example("uis-2b")))


def test_a_results_workbook_folds_blank_blocks_and_the_blank_rows_of_tables():
    book = as_results(farm())
    assert [in_sight(cell) for cell in cells_of(book, "capex_amount")] == [True] * 4 + [False] * 6
    assert [cell.offset(0, -1).value for cell in cells_of(book, "inflation_by_year") if in_sight(cell)] == [2, 4]
    words = {cell.value for sheet in book for row in sheet.iter_rows() for cell in row if in_sight(cell)}
    assert {"Crédito bancario", "uncertain_input"} <= words
    assert words.isdisjoint({"CAPM y WACC (opcional)", "correlation_first", "capex_vat"})


def test_a_full_results_workbook_shows_what_a_template_does():
    study = catalog.example("uis-2a")
    book = as_results(study, full=True)
    assert visible_sheets(book) == book.sheetnames
    assert shown_inputs(book, study) == shown_inputs(template("uis-2a").book, study)


@pytest.mark.parametrize("unfolded", [True, False])
def test_values_are_read_from_hidden_sheets_and_folded_rows_and_columns(unfolded):
    study = catalog.example("uis-2b")
    book, saved = as_results(study), io.BytesIO()
    typed = {"insurance_share": 0.003, "debt_share": 0.5, "vat_rate": 0.16, "capex_duty": 0.05}
    for name, value in typed.items():
        cell = cells_of(book, name)[0]
        assert not in_sight(cell)
        cell.value = value
        if unfolded:
            cell.parent.sheet_state, cell.parent.row_dimensions[cell.row].hidden = "visible", False
    book.save(saved)
    assert_same(read_study(Path("a.xlsx"), saved.getvalue()), study.updated(typed | {"capex_duty": [0.05]}))


@pytest.mark.slow
@pytest.mark.parametrize("name", REQUIRED)
def test_the_reader_takes_no_notice_of_the_marks_or_the_first_sheet(name):
    study = catalog.example(name)
    assert_same(read_study(Path("a.xlsx"), template_bytes(study)), study)
    assert_same(Edited(study).lose_names().lose_keys().read(), study)
    edited = Edited(study)
    del edited.book["Inicio"]
    assert_same(edited.read(), study)
