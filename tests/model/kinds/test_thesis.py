"""The cases of Ortega Diaz and Medina Raigoza (2021), through real workbook files."""

import json

import openpyxl
import pytest

import xlengine
from tests.support.programs import ROOT

CASES = ROOT / "tests" / "cases"


@pytest.mark.parametrize("language", ["es", "en"])
@pytest.mark.parametrize("name", ["uis-1", "uis-2a", "uis-2b"])
def test_a_case_matches_its_tables_year_by_year(xl, name, language):
    case = json.loads((CASES / f"{name}.json").read_text(encoding="utf-8"))
    xl("new", name, "-o", "case.xlsx", "--lang", language)
    report = json.loads(xl("run", "case.xlsx", "--json").stdout)

    view = case["view"]
    for indicator, (value, tolerance) in case["expected"].items():
        assert report["indicators"][view][indicator] == pytest.approx(value, abs=tolerance), indicator
    if "flow" in case:
        assert report["lines"][f"{view}_flow"] == pytest.approx(case["flow"], abs=case["flow_tolerance"])
    if "interest" in case:
        assert report["lines"]["interest"] == pytest.approx(case["interest"] + [0] * 20, abs=0.5)
        assert report["lines"]["equity_flow"] == pytest.approx([0, *case["flow"][1:]], abs=case["flow_tolerance"])
        assert report["indicators"]["equity"]["npv"] == pytest.approx(case["equity_npv"][0], abs=case["equity_npv"][1])
    extra = {key for key in report["inputs"] if key not in case["inputs"] and not key.startswith("capex_")}
    assert extra <= {"name", "location", "investment"}
    assert {key: report["inputs"][key] for key in case["inputs"]} == case["inputs"]


def test_the_summary_of_case_two_b_shows_its_npv_and_irr(xl):
    xl("new", "uis-2b", "-o", "granja.xlsx")
    printed = xl("run", "granja.xlsx").stdout
    assert "2.002.827.578" in printed and "24,92%" in printed

    workbook = openpyxl.load_workbook("granja.results.xlsx", data_only=True, read_only=True)
    assert workbook.active.title == "Resumen"
    labelled = {cell.value: cell for row in workbook.active.iter_rows(max_col=7) for cell in row}
    npv, irr = (
        workbook.active.cell(labelled[label].row + 1, labelled[label].column)
        for label in ("Valor presente neto (VPN)", "Tasa interna de retorno (TIR)")
    )
    assert (round(npv.value), npv.number_format) == (2_002_827_578, '"$ "#,##0;"−$ "#,##0')
    assert (round(irr.value, 4), irr.number_format) == (0.2492, "0.00%")


def test_avoided_emissions_are_those_of_table_25():
    assert xlengine.example("uis-2a").evaluate().to_json()["emissions"]["yearly_tonnes"] == pytest.approx(92.38)


@pytest.mark.parametrize(
    ("changes", "price"),
    [
        ({"capacity_kw": 300}, 503.0289 - 61.0258),
        ({"capacity_kw": 300.1}, 217.8045),
        ({"systems": 1, "tariff_t": 41.571, "tariff_d": 151.1454, "tariff_pr": 19.3095, "tariff_r": 27.3937}, 202.5835),
        ({"capacity_kw": 3001, "spot_price": 150}, 150),
    ],
)
def test_the_credit_for_surplus_goes_by_the_size_of_each_system(changes, price):
    assert xlengine.example("uis-2b").with_values(**changes).evaluate().lines["credit_price"][1] == pytest.approx(price)
