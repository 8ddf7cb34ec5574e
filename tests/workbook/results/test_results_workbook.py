import io
import re
import zipfile

import openpyxl
import pytest

import xlengine
from tests.support import proof
from tests.support.projects import random_study
from xlengine.analysis.risk.variations import with_variations
from xlengine.api import Project
from xlengine.model import catalog
from xlengine.model.core.outline import Figures, Matrix, Table


@pytest.fixture(scope="module")
def written():
    return proof.write(catalog.example("uis-2a"))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_a_results_workbook_is_a_valid_input_with_the_same_results(tmp_path, seed):
    result = Project(random_study(seed)).evaluate()
    result.save(tmp_path / "first.xlsx")
    again = xlengine.load(tmp_path / "first.xlsx").evaluate()
    assert again.warnings == result.warnings
    # Two schedules may be equally good, and the last digit of an input may tip the choice.
    first, second = (one.table().filter(regex="^(?!best_)") for one in (result, again))
    assert second.to_numpy() == pytest.approx(first.to_numpy(), rel=1e-9, abs=1e-3, nan_ok=True)


def test_the_sheets_of_the_thesis_stand_in_order(written):
    wanted = "Resumen Proyecto Energía Tarifas CAPEX OPEX Financiación Incentivos Proyección Amortización".split()  # noqa: SIM905
    wanted += ["Beneficios tributarios", "Egresos", "Ingresos", "Flujo de caja", "Indicadores"]
    names = openpyxl.load_workbook(io.BytesIO(written.content), read_only=True).sheetnames
    assert [name for name in names if name in wanted] == wanted


@pytest.mark.slow
@pytest.mark.parametrize("full", [False, True])
def test_every_figure_is_a_formula_but_counters_constants_and_what_ifs(full):
    written = proof.write(catalog.example("uis-2a"), full=full)
    typed = {
        named.name
        for plan in written.layout.plans
        if plan.explained and plan.name != "Normas"
        for placed in plan.blocks
        if isinstance(placed.block, Table | Figures | Matrix)
        for named, place in placed.cells
        if any((place.sheet, place.row + row, place.column) not in written.formulas for row in range(place.rows))
    }
    assert typed - {"year"} <= {named.name for named in written.study.kind.what_ifs if named.stored or not full}


def test_indicators_and_inputs_have_defined_names(written):
    workbook = openpyxl.load_workbook(io.BytesIO(written.content), data_only=True, read_only=True)

    def value(name):
        ((sheet, cell),) = workbook.defined_names[name].destinations
        return workbook[sheet][cell.replace("$", "")].value

    assert set(written.study.kind.inputs) <= set(workbook.defined_names)
    assert (value("tariff"), value("investment"), value("equity_profitability_index")) == (503.0289, 746_070_362, "n/d")
    assert value("thesis_npv") == pytest.approx(1_226_741_761, abs=5)


@pytest.mark.slow
@pytest.mark.parametrize("full", [False, True])
@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("life_years", 20, "Vuelva a ejecutar"),
        ("loan_years", 30, "pasa de la vida útil"),
        ("debt_share", 1.5, "Corrija Financiación!C5"),
        ("loan_years", 4.5, "Corrija Financiación!C7"),
        ("tariff", -5.0, "Corrija Tarifas!C5"),
        ("tax_rate", "31%", "Corrija Incentivos!C6"),
        ("taxable_income", "cuarenta", "Corrija Incentivos!"),
        ("tax_mode", "otro", "Corrija Incentivos!C5"),
        ("capex_currency", "US$", "Corrija CAPEX!"),
        ("capex_amount", "mucho", "Corrija CAPEX!"),
        ("capex_duty", 5.0, "Corrija CAPEX!"),
    ],
)
def test_an_edit_that_formulas_cannot_follow_shows_on_every_sheet(name, value, words, full):
    written = proof.write(catalog.example("uis-2a").updated({"life_years": 6}), full=full)
    # A specialised workbook takes any change to a choice or a blank as one that it cannot follow.
    if not full and name in ("taxable_income", "tax_mode", "capex_currency", "capex_duty"):
        words = words.replace("Corrija", "el cambio en")
    place = written.layout.addresses[written.study.kind.inputs[name]]
    cell = proof.formualized(written.content, {place[:3]: value})
    assert cell(*written.needs_new_run) == 1
    for sheet in ("Resumen", "Proyecto", "Flujo de caja"):
        assert written.stored[sheet, 2, 1] == ""
        assert words in cell(sheet, 2, 1)


def test_a_total_typed_over_the_capex_table_is_live(written):
    place = written.layout.addresses[written.study.kind.inputs["investment"]]
    npv = written.layout.addresses[written.study.kind.indicators["project"]["npv"]]
    expected = xlengine.example("uis-2a").with_values(investment=5e8).evaluate().indicators["project"]["npv"]
    assert proof.formualized(written.content, {place[:3]: 5e8})(*npv[:3]) == pytest.approx(expected)


def test_charts_are_native_and_label_their_axes(written):
    archive = zipfile.ZipFile(io.BytesIO(written.content))
    charts = [
        archive.read(part).decode() for part in archive.namelist() if re.fullmatch(r"xl/charts/chart\d+\.xml", part)
    ]
    titles = {re.search(r"<a:t>(.*?)</a:t>", chart)[1] for chart in charts}
    assert titles >= {
        "Flujo de caja anual del proyecto",
        "Flujo acumulado y recuperación",
        "Pagos y saldo del crédito",
        "Beneficios tributarios",
    }
    assert all(chart.count("<c:title>") >= 3 for chart in charts)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["=1+1", "@SUM(A1)", "https://example.com", "<r>x</r>", '"&"{0}'])
def test_a_name_stays_text(tmp_path, name):
    xlengine.example("uis-1").with_values(name=name, capex_item=[name] * 4).evaluate().save(tmp_path / "a.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx", read_only=True)["Proyecto"]
    assert sheet["C5"].data_type == "s"
    inputs = xlengine.load(tmp_path / "a.xlsx").inputs
    assert inputs["name"] == inputs["capex_item"][0] == name


def test_the_summary_gives_the_chance_of_success_until_an_input_changes():
    study = with_variations(catalog.example("uis-2b"), {"tariff": "uniform(400, 600)"}).updated({"scenarios": 200})
    written = proof.write(study.checked())
    summary = openpyxl.load_workbook(io.BytesIO(written.content), data_only=True)["Resumen"]
    (chance,) = (cell for cell in summary["B"] if "positivo: 100%" in str(cell.value))
    assert chance.font.italic and "cursiva" not in written.stored["Resumen", 4, 1]
    place = written.layout.addresses[study.kind.inputs["opex_share"]]
    assert "cursiva no lo sigue" in proof.formualized(written.content, {place[:3]: 0.02})("Resumen", 4, 1)
