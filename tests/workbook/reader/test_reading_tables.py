"""The template's tables, with the rows and totals that users add."""

from pathlib import Path

import openpyxl
import pytest

import xlengine
from tests.support.editing import FARM_TOTAL, Edited, assert_same, farm, reported
from xlengine.model.costs.capex import investment
from xlengine.workbook.reader import read_study
from xlengine.workbook.results import results_book


def total_of(study):
    return study.checked().evaluation.number(investment)


@pytest.mark.slow
@pytest.mark.parametrize("down", [-3, -1, 2, 7, 10])
def test_a_row_inserted_anywhere_counts(down):
    edited = Edited()
    sheet, first = edited.sheet("capex_item"), edited.cell("capex_item")
    row = first.row + down
    for merged in list(sheet.merged_cells.ranges):
        sheet.unmerge_cells(str(merged))
    sheet.insert_rows(row)
    sheet.cell(row, first.column).value, sheet.cell(row, first.column + 1).value = "Cerramiento", 7_000_000
    study = edited.read()
    assert (total_of(study), study.notes) == (FARM_TOTAL + 7_000_000, ())


@pytest.mark.slow
@pytest.mark.parametrize("count", [2000, 2001, 2500])
def test_capex_takes_2000_rows_and_more_are_one_error(count):
    edited = Edited()
    edited.sheet("capex_item").insert_rows(edited.cell("capex_item").row + 4, count)
    for down in range(4, count):
        edited.cell("capex_item", down).value, edited.cell("capex_amount", down).value = f"Ítem {down}", 1000
    study = edited.read()
    if count == 2000:
        assert total_of(study) == FARM_TOTAL + 1996 * 1000
    else:
        (error,) = study.errors()
        assert error.cell == edited.place("capex_amount", 2000)
        assert f"has {count} rows, and the most is 2000" in error.message.en


def test_a_row_under_the_total_counts_with_a_warning_and_a_remark_does_not():
    edited = Edited()
    edited.cell("investment", 2, -1).value, edited.cell("investment", 2).value = "Cerramiento", 7_000_000
    edited.cell("investment", 3, -1).value = "Cotización de marzo"
    edited.cell("investment", 5000).value = 1
    study = edited.read()
    assert total_of(study) == FARM_TOTAL + 7_000_000
    assert study.values["capex_item"][-1] == "Cerramiento"
    assert reported(study.notes) == [
        ("value_not_used", edited.place("investment", 5000)),
        ("row_under_total", edited.place("investment", 2)),
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("down", "item", "amount"),
    [
        (4, "Subtotal obra", 150_500_000),
        (4, "TOTAL", "$ 550.520.000"),
        (4, "TOTAL", FARM_TOTAL),
        (2, "Total obra, de las filas de abajo", 150_500_000),
        (4, "Obra civil total", 150_500_000),
        (4, None, 150_500_000),
        (4, "Obra", "=SUM(C10:C11)"),
        (4, "Obra", "=C10+C11"),
        (4, "Todo", "=SUBTOTAL(9,E8:E11)"),
    ],
)
def test_a_subtotal_is_not_counted_twice(down, item, amount):
    edited = Edited()
    edited.add_item(down, item, amount)
    study = edited.read()
    assert study.checked().values == farm().values
    assert reported(study.notes) == [("subtotal_skipped", edited.place("capex_amount", down))]


def test_subtotals_within_a_grand_total():
    edited = Edited()
    edited.add_item(1, "Subtotal paneles", 400_000_000)
    edited.add_item(5, "Subtotal obra", 150_500_000)
    edited.add_item(6, "Gran total", FARM_TOTAL)
    assert edited.read().checked().values == farm().values


@pytest.mark.slow
@pytest.mark.parametrize(
    ("item", "amount", "value"),
    [("Imprevistos", "=SUM(C10:C11)*10%", 15_050_000), ("Otro montaje", "=C11", 60_500_000), ("Seguro total", 7, 7)],
)
def test_items_that_only_resemble_subtotals_count(item, amount, value):
    edited = Edited()
    edited.add_item(4, item, amount)
    study = edited.read()
    assert (total_of(study), study.notes) == (FARM_TOTAL + value, ())


def test_a_total_that_adds_up_to_nothing_is_refused_unless_it_is_the_only_amount():
    edited = Edited()
    edited.add_item(4, "Total", 999_000_000)
    assert reported(edited.read().errors()) == [("total_mismatch", edited.place("capex_amount", 4))]
    for down in range(4):
        edited.cell("capex_amount", down).value = None
    assert total_of(edited.read()) == 999_000_000


def test_an_item_that_equals_its_neighbours_sum_is_warned_of():
    edited = Edited()
    edited.add_item(2, "Obra civil", 150_500_000)
    study = edited.read()
    assert total_of(study) == FARM_TOTAL + 150_500_000
    assert ("possible_subtotal", edited.place("capex_amount", 2)) in reported(study.notes)


@pytest.mark.slow
@pytest.mark.parametrize("typed", [1_261_000_000, "$ 1.261.000.000", "=SUM(E8:E11)*2", "=SUMPRODUCT(E8:E11)*2"])
def test_a_typed_total_scales_the_rows_and_says_so(typed):
    edited = Edited().type(investment=typed)
    study = edited.read().checked()
    assert study.values["capex_amount"] == pytest.approx((800_000_000, 40_000, 180_000_000, 121_000_000))
    assert reported(study.notes) == [("total_typed", edited.place("investment"))]
    assert "1.261.000.000, no es la suma de los ítems, 630.500.000" in study.notes[0].message.es


def test_something_added_to_the_templates_own_formula_counts():
    edited = Edited()
    edited.sheet("investment")["M1"] = 9_500_000
    edited.cell("investment").value += "+M1"
    assert total_of(edited.read()) == pytest.approx(FARM_TOTAL + 9_500_000)


@pytest.mark.slow
def test_the_scaled_rows_survive_in_the_results_workbook():
    study = Edited().type(investment=1_261_000_000).read()
    assert total_of(read_study(Path("a.xlsx"), results_book(study)[0].finish())) == pytest.approx(1_261_000_000)


@pytest.mark.parametrize("typed", [FARM_TOTAL, None])
def test_a_total_that_agrees_or_is_blank_changes_nothing(typed):
    assert_same(Edited().type(investment=typed).read(), farm())


def test_an_item_where_the_total_was_is_an_item():
    edited = Edited().lose_keys().type(investment=5_000_000)
    edited.cell("investment", across=-1).value = "Cerramiento"
    edited.cell("investment", across=2).value = None
    assert total_of(edited.read()) == FARM_TOTAL + 5_000_000


def test_a_total_with_no_rows_is_the_investment():
    study = Edited(farm().updated({"capex_amount": None})).type(investment=5e8).read()
    assert (total_of(study), study.notes) == (5e8, ())


@pytest.mark.slow
@pytest.mark.parametrize("across", [-1, 2, 3])
def test_an_amount_in_the_wrong_column_is_refused(across):
    edited = Edited()
    edited.cell("capex_item", 4).value = "Cerramiento"
    edited.cell("capex_amount", 4, across).value = 7_000_000
    assert reported(edited.read().errors()) == [("misplaced_value", edited.place("capex_amount", 4, across))]


def test_a_currency_that_contradicts_its_row_is_refused():
    edited = Edited()
    edited.cell("capex_amount", 1).value = "COP 80.000.000"
    assert reported(edited.read().errors()) == [("invalid", edited.place("capex_amount", 1))]


def test_a_column_that_nothing_names_is_refused():
    edited = Edited().lose_keys().lose_names()
    edited.cell("capex_currency", -4).value = "Divisa"
    assert [problem.code for problem in edited.read().errors()] == ["unplaced_value"]


@pytest.mark.slow
def test_years_go_by_their_number_not_their_place():
    edited = Edited()
    for down, (year, rate) in enumerate([("Año 4", 0.04), (3, None), (2, 0.06), (1, None)]):
        edited.cell("inflation_by_year", down, -1).value, edited.cell("inflation_by_year", down).value = year, rate
    edited.sheet("inflation_by_year").delete_rows(edited.cell("inflation_by_year").row + 1)
    assert_same(edited.read(), farm())


@pytest.mark.slow
@pytest.mark.parametrize(("year", "code"), [(None, "unplaced_value"), (2026, "unplaced_value"), (2, "repeated_input")])
def test_a_value_for_no_year_or_a_repeated_one_is_refused(year, code):
    edited = Edited()
    edited.cell("inflation_by_year", 3, -1).value = year
    assert reported(edited.read().errors()) == [(code, edited.place("inflation_by_year", 3))]


@pytest.mark.slow
def test_named_rows_may_be_renamed_but_not_added():
    edited = Edited()
    edited.cell("recurring_item", 1, -1).value = "Banco de baterías"
    assert_same(edited.read(), farm())
    edited.cell("recurring_item", 1, -1).value = "Reposición 2"
    edited.cell("recurring_item", 8, -1).value, edited.cell("recurring_cost", 8).value = "Reposición 9", 5
    assert reported(edited.read().errors()) == [("unplaced_value", edited.place("recurring_cost", 8))]


def test_a_pasted_column_is_read_past_its_defined_name_with_its_gaps_and_without_its_sum():
    edited = Edited()
    values = [None if row == 7 else 400.0 + row for row in range(900)]
    for down, value in enumerate(values):
        edited.cell("data_a", down).value = value
    edited.cell(
        "data_a", 900
    ).value = f"=SUM({edited.cell('data_a').coordinate}:{edited.cell('data_a', 899).coordinate})"
    study = edited.read()
    assert list(study.values["data_a"]) == values
    assert study.values["uncertain_input"] == ("tariff", "investment")
    assert reported(study.notes) == [("subtotal_skipped", edited.place("data_a", 900))]


def test_a_note_as_released_workbooks_word_it_is_not_taken_for_a_row(tmp_path):
    project = xlengine.example("uis-2b").with_values(two_way_rows=["tariff"], two_way_columns=["opex_share"])
    project.save(tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    (note,) = (cell for sheet in book for cell in sheet["B"] if "el VPN sea positivo según" in str(cell.value))
    note.value = note.value.replace("VPN", "VAN")
    # With the blank rows above it deleted, the note stands right under the two-way table's only row.
    note.parent.delete_rows(note.row - 5, 5)
    for name in list(book.defined_names):
        del book.defined_names[name]
    book.save(tmp_path / "b.xlsx")
    assert xlengine.load(tmp_path / "b.xlsx").inputs == project.inputs
