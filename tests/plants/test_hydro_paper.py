"""The example `hydro-dnpv`, read back from its workbook, against Niño-Herrera, Micán and Manotas-Duque (2025)."""

import json
from pathlib import Path

import pytest
from pytest import approx

import xlengine

PAPER = json.loads((Path(__file__).parent.parent / "cases" / "hydro-dnpv.json").read_text(encoding="utf-8"))
FIRST_YEAR = slice(25, 37)
RATES = [0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09]
COP_PER_MUSD = 4179e6


@pytest.fixture(scope="module")
def hydro(tmp_path_factory):
    path = tmp_path_factory.mktemp("hydro") / "hydro.xlsx"
    xlengine.example("hydro-dnpv").save(path)
    return xlengine.load(path)


def lasting(hydro, years):
    return hydro.with_values(life_years=years, loan_years=years)


def millions(values):
    return [value / 1e6 for value in values]


def test_the_example_holds_the_papers_inputs(hydro):
    assert {name: hydro.inputs[name] for name in PAPER["inputs"]} == PAPER["inputs"]


def test_table_5_prices_risk_factors_and_cost_of_risk(hydro):
    lines, table = hydro.evaluate().lines, PAPER["table_5"]
    assert lines["price"][25] == approx(table["price_first_month"], abs=0.01)
    assert lines["price"][36] == approx(table["price_twelfth_month"], abs=0.01)
    # Within 0.0001 once rounded to the four decimals that the paper prints.
    assert lines["sales_risk_factor"][FIRST_YEAR] == approx(table["risk_factor"], abs=1.5e-4)
    assert millions(lines["sales_risk_cost"][FIRST_YEAR]) == approx(table["premium_mcop"], rel=2e-3)


def test_table_6_operating_costs_and_their_risk(hydro):
    lines, table = hydro.evaluate().lines, PAPER["table_6"]
    assert millions(lines["opex"][FIRST_YEAR]) == approx(table["opex_mcop"], rel=2e-4)
    assert lines["opex_risk_cost"][25] / lines["opex"][25] == approx(table["risk_factor"], abs=1e-4)


def test_tables_11_and_12_npv_and_irr_by_both_inflations(hydro):
    npvs, irrs = PAPER["table_11_npv_mcop"], PAPER["table_12_irr_percent"]
    for row, inflation in enumerate(RATES):
        for column, producer_inflation in enumerate(RATES):
            found = hydro.with_values(inflation=inflation, producer_inflation=producer_inflation).evaluate()
            project = found.indicators["project"]
            assert project["npv"] / 1e6 == approx(npvs["values"][row][column], rel=npvs["relative_tolerance"])
            assert project["irr"] * 100 == approx(irrs["values"][row][column], abs=irrs["tolerance"])


@pytest.mark.parametrize("years", [30, 50])
def test_table_13_break_even_prices(hydro, years):
    found, table = (
        lasting(hydro, years).with_values(scenarios=0).evaluate().to_json(),
        PAPER["table_13_break_even_usd_mwh"],
    )
    prices = {"npv": found["indicators"]["project"]["break_even_price"], "dnpv": found["dnpv"]["break_even_price"]}
    assert {key: price / 4.179 for key, price in prices.items()} == approx(table[str(years)], abs=table["tolerance"])


def test_cost_of_capital(hydro):
    found, printed = hydro.with_values(scenarios=0).evaluate().to_json()["cost_of_capital"], PAPER["cost_of_capital"]
    assert found["levered_beta"] == approx(printed["levered_beta"], abs=0.005)
    assert found["cost_of_equity"] == approx(printed["cost_of_equity"], abs=5e-5)
    assert found["wacc"] == approx(printed["wacc"], abs=5e-5)


def test_the_papers_two_conventions_are_warned_of(hydro):
    assert [warning["code"] for warning in hydro.evaluate().warnings] == [
        "tax_settled_monthly",
        "interest_shield_twice",
    ]
    lawful = hydro.with_values(tax_period=None, project_deducts_interest=None)
    assert lawful.evaluate().warnings == []
