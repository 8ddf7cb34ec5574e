import json

import openpyxl
import pytest

import xlengine
from tests.support import proof
from tests.support.programs import convert
from xlengine.cli.shared import progress
from xlengine.model import catalog

SHEETS = ("Sensitivity", "Tables", "Simulation", "Chance")
NOTICE = (3, 1)


@pytest.fixture(scope="module")
def written():
    typed = {
        "life_years": 8,
        "scenarios": 400,
        "uncertain_input": ["tariff"],
        "uncertain_distribution": ["normal(500, 50)"],
        "two_way_rows": ["tariff"],
        "two_way_columns": ["investment"],
        "chance_input": ["investment"],
    }
    return proof.write(catalog.example("uis-2b", "en").updated(typed).checked())


def place(written, name, row=0):
    found = written.layout.addresses[written.study.kind.inputs[name]]
    return found.sheet, found.row + row, found.column


def notices(value):
    return {value(sheet, *NOTICE)[:11] for sheet in SHEETS}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "row", "typed", "stale"),
    [
        ("name", 0, "Another name", False),
        ("tariff", 0, 503.0289, False),
        ("tariff", 0, 503.029, True),
        ("tariff_growth", 0, 0, True),
        ("tax_mode", 0, "Company", True),
        ("investment", 0, 746070363, True),
        ("inflation_by_year", 3, 0.1, True),
        ("uncertain_distribution", 0, "normal(500, 51)", True),
        ("seed", 0, 2, True),
    ],
)
def test_sheets_of_values_say_when_an_input_has_changed(written, name, row, typed, stale):
    value = proof.formualized(written.content, {place(written, name, row): typed})
    assert notices(value) == {"OUT OF DATE" if stale else "Up to date."}


@pytest.mark.slow
def test_libreoffice_sees_the_same(written, tmp_path):
    for name, cells in {"same": {}, "edited": {place(written, "tariff_growth"): 0}}.items():
        (tmp_path / f"{name}.xlsx").write_bytes(proof.with_cells(written.content, cells))
    same, edited = convert([tmp_path / "same.xlsx", tmp_path / "edited.xlsx"], tmp_path / "out")
    assert (notices(proof.saved_values(same)), notices(proof.saved_values(edited))) == (
        {"Up to date."},
        {"OUT OF DATE"},
    )


def test_a_plant_says_when_its_risk_factors_no_longer_follow_the_distributions():
    short = {"life_years": 2, "loan_years": 2, "depreciation_years": 2, "scenarios": 0}
    plant = proof.write(catalog.example("hydro-dnpv", "en").updated(short).checked())
    value = proof.formualized(plant.content, {place(plant, "uncertain_distribution", 4): "weibull(2, mean=330700)"})
    assert plant.stored["DNPV", 2, 1] == ""
    assert value("DNPV", 2, 1).startswith("A distribution was changed")


@pytest.mark.slow
def test_vary_adds_a_row_that_a_run_simulates_and_its_results_keep(xl):
    xl("new", "uis-2b", "-o", "a.xlsx", "--vary", "tariff=normal(500, 50)", "--set", "scenarios=500")
    report = json.loads(
        xl("run", "a.xlsx", "--json", "-o", "out.xlsx", "--vary", "inflation=uniform(2%, 6%) yearly").stdout
    )
    assert report["inputs"]["uncertain_input"] == ["tariff", "inflation"]
    assert report["simulation"]["scenarios"] == 500
    assert report["risk"] == xlengine.load("out.xlsx").simulate().summary

    workbook = openpyxl.load_workbook("out.xlsx", read_only=True)
    rows = {row[1]: row[2] for row in workbook["Simulación"].iter_rows(values_only=True)}
    npv = report["risk"]["project_npv"]
    assert (rows["Media"], rows["CVaR al 95%"]) == pytest.approx((npv["mean"], npv["cvar95"]))

    assert "risk" not in json.loads(xl("run", "a.xlsx", "--json", "--vary", "tariff=").stdout)
    assert "risk" not in json.loads(xl("run", "a.xlsx", "--json", "--set", "scenarios=0").stdout)


def test_a_long_simulation_shows_progress_and_too_long_a_one_is_refused(xl, monkeypatch):
    xl("new", "uis-2b", "-o", "a.xlsx", "--lang", "en", "--vary", "tariff=normal(500, 50)")
    monkeypatch.setattr(progress, "PATIENCE", 0)
    outcome = xl("run", "a.xlsx")
    assert "10,000 of 10,000 scenarios (100%)" in outcome.stderr
    assert "Chance that NPV is positive: 100%" in " ".join(outcome.stdout.split())
    assert "to 2,000,000" in xl("run", "a.xlsx", "--set", "scenarios=1000000000", status=2).stderr


def test_a_bad_distribution_is_named_by_its_cell_or_its_option(xl):
    assert (
        "tariff: «normal(500)»" in xl("new", "uis-2b", "-o", "a.xlsx", "--vary", "tariff=normal(500)", status=2).stderr
    )
    xl(
        "new",
        "uis-2b",
        "-o",
        "a.xlsx",
        "--set",
        "uncertain_input=tariff",
        "--set",
        "uncertain_distribution=normal(500)",
    )
    (error,) = json.loads(xl("run", "a.xlsx", "--json", status=2).stdout)["errors"]
    sheet, cell = error["cell"].split("!")
    assert openpyxl.load_workbook("a.xlsx")[sheet][cell].value == "normal(500)"
