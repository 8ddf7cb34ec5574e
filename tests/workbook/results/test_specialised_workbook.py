import io
import re
from pathlib import Path

import openpyxl
import pytest

import xlengine
from tests.support import proof
from xlengine.model import catalog
from xlengine.model.core.outline import Table
from xlengine.workbook.results.contents import specialised_contents
from xlengine.workbook.results.summary import summary_blocks

FILLED = [name for name in catalog.example_names() if not catalog.example_record(name).get("blank")]
LEASE = {"lease_rate": 0.15, "lease_years": 7}


def sheets(written):
    book = openpyxl.load_workbook(io.BytesIO(written.content), data_only=True, read_only=True)
    return {name: list(book[name].iter_rows(values_only=True)) for name in written.visible}


def words(rows):
    return "\n".join(cell for row in rows for cell in row if isinstance(cell, str))


def in_sight(written):
    """The words of the sheets of results. Input sheets have folded rows."""
    inputs = {page.name.es for page in written.study.kind.input_pages}
    return "\n".join(words(rows) for name, rows in sheets(written).items() if name not in inputs)


def references(formula):
    bare = re.sub(r"\"[^\"]*\"|'[^']*'!|\w+!", "", formula)
    return len(re.findall(r"\$?[A-Z]+\$?\d+(?::\$?[A-Z]+\$?\d+)?|[a-z]\w*", bare))


@pytest.fixture(scope="module")
def thesis():
    return proof.write(catalog.example("uis-2a"))


@pytest.mark.slow
@pytest.mark.parametrize("name", FILLED)
def test_examples_are_small_and_their_formulas_short(name):
    written = proof.write(catalog.example(name).checked())
    visible = [formula for (sheet, _, _), formula in written.formulas.items() if sheet in written.visible]
    assert sum(references(formula) <= 6 for formula in visible) >= 0.95 * len(visible)
    assert len(written.formulas) <= {"uis-2a": 3500, "hydro-dnpv": 25_000, "solar-farm": 25_000}.get(name, 5000)
    assert name != "uis-2a" or len(written.visible) <= 18


@pytest.mark.slow
@pytest.mark.parametrize("name", FILLED)
def test_every_step_of_a_figure_in_sight_is_in_sight(name):
    study = catalog.example(name).checked()
    contents, written = specialised_contents(study, summary_blocks(study)), proof.write(study)
    blocks = [block for page in contents.pages for block in page.blocks]
    shown = {n.name for plan in written.layout.plans if plan.explained for block in plan.blocks for n, _ in block.cells}
    for table in (block for block in blocks if isinstance(block, Table)):
        read = {step for line in table.lines for step in contents.formulas.reads(line, hints=False)}
        assert {step.name for step in read} <= shown | set(study.values) | {"investment", "capex_pesos"}


def test_a_formula_names_its_input_under_its_words(thesis):
    place = thesis.layout.addresses[thesis.study.kind.lines["self_consumed"]]
    assert re.fullmatch(r"self_consumption_kwh\*E\d+", thesis.formulas[place.sheet, place.row + 3, place.column])
    assert (
        sheets(thesis)[place.sheet][place.row - 2][place.column]
        == "Energía de autoconsumo × Producción frente a la inicial"
    )


def test_every_column_has_its_formula_in_words(thesis):
    rows = sheets(thesis)
    for plan in (plan for plan in thesis.layout.plans if plan.explained):
        for placed in (placed for placed in plan.blocks if isinstance(placed.block, Table)):
            assert all(rows[plan.name][at.row - 2][at.column] for _, at in placed.cells[placed.block.keys :])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "said"),
    [
        (LEASE, ["Leasing", "Cánones", "Opción con mayor VPN"]),
        ({"ppa_price": 400}, ["PPA: desarrollador"]),
        ({"surplus_spot_kwh": 1000, "spot_price": 200}, ["Excedentes tipo 2"]),
        ({"grace_years": 1, "grace_interest": "capitalised"}, ["Intereses capitalizados"]),
        ({"replacement_cost": 1e7, "replacement_year": 12}, ["Reposiciones"]),
        ({"unlevered_beta": 0.5, "risk_free_rate": 0.1, "equity_premium": 0.05, "debt_share": 0.5}, ["WACC"]),
        ({"upme_certificate": "no"}, ["IVA pagado"]),
        ({"user_class": "commercial"}, ["Contribución"]),
    ],
)
def test_an_option_is_in_sight_only_when_used(thesis, changes, said):
    used = in_sight(proof.write(thesis.study.updated(changes).checked()))
    assert [(each in in_sight(thesis), each in used) for each in said] == [(False, True)] * len(said)


@pytest.mark.slow
def test_the_equity_and_thesis_views_appear_only_where_they_differ(thesis):
    def views(study):
        said = in_sight(proof.write(study))
        return "Inversionista" in said, "Tesis (conciliación)" in said

    assert views(thesis.study) == (True, True)
    assert views(thesis.study.updated({"tax_mode": "company"})) == (True, False)
    assert views(thesis.study.updated({"debt_share": 0})) == views(catalog.example("uis-2b")) == (False, False)


def test_views_out_of_sight_keep_their_defined_names():
    written = proof.write(catalog.example("uis-2b"))
    for name in ("equity_npv", "thesis_npv"):
        assert written.stored[proof.named_cell(written.content, name)] == pytest.approx(2_002_827_578, abs=1)


def test_the_summary_links_to_each_sheet_and_states_the_assumptions(thesis):
    summary = openpyxl.load_workbook(io.BytesIO(thesis.content), data_only=True)["Resumen"]
    links = [cell.hyperlink.location for row in summary.iter_rows() for cell in row if cell.hyperlink]
    assert links == [f"'{name}'!A1" for name in thesis.visible[1:]]
    rows = [[cell for cell in row if cell is not None] for row in summary.iter_rows(max_col=7, values_only=True)]
    stated = {row[at]: row[at + 1] for row in rows for at in range(0, len(row) - 1, 2)}
    assert (stated["Costo unitario CU"], stated["Tasa de interés"]) == (503.0289, 0.065)
    assert stated["Tratamiento del impuesto"] == "Solo beneficios"


def test_the_review_lists_what_was_raised_and_follows_edits(thesis):
    review, checks = words(sheets(thesis)["Revisión"]), thesis.study.kind.checks
    raised = {check.code for check in checks if check.message.es in review}
    assert raised == {"savings_untaxed", "dscr_below_one", "system_split"}
    cell = proof.formualized(thesis.content, proof.typed_cells(thesis, {"loan_years": 20, "opex_share": 0.05}))
    edited = words([[cell("Revisión", row, 1)] for row in range(30)])
    assert "Ya no aplica" in edited and "El OPEX se aleja" in edited


def test_what_ifs_say_when_they_are_stale(thesis):
    def notices(cells):
        cell = proof.formualized(thesis.content, cells)
        return words([[cell("Beneficios tributarios", row, 1)] for row in range(150)]).count("DESACTUALIZADO")

    assert (notices({}), notices(proof.typed_cells(thesis, {"tariff": 600}))) == (0, 5)


@pytest.mark.slow
def test_full_keeps_every_option_in_runs_batches_and_python(xl):
    def is_full(path):
        return "Leasing y PPA" in openpyxl.load_workbook(path, read_only=True).sheetnames

    xl("new", "uis-2b", "-o", "a.xlsx", "--set", "life_years=6")
    xl("run", "a.xlsx", "-o", "run.xlsx", "--full")
    xlengine.load("run.xlsx").evaluate().save("python.xlsx", full=True)
    assert is_full("run.xlsx") and is_full("python.xlsx")
    for flags in ([], ["--full"], []):
        xl("batch", "a.xlsx", "-o", "out", "--jobs", "1", *flags)
        assert is_full(Path("out/a.results.xlsx")) == bool(flags)
