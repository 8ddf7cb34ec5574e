"""What a study says beyond its figures: the blanks that matter, and the verdict."""

import re

import numpy as np
import pytest
from pytest import approx

import xlengine
from tests.model.plants.test_thermal import thermal

YEARS = np.arange(1, 21)
FIVE_CELLS = xlengine.example("solar", "en").with_values(
    life_years=20, discount_rate=0.1, investment=5e8, self_consumption_kwh=1e5, tariff=1000
)


def present(flows):
    return (flows / 1.1**YEARS).sum()


def stakes(project):
    found = {
        w["code"]: re.search(r"Change in NPV: (−?)\$\s([\d,]+)", w["message"]) for w in project.evaluate().warnings
    }
    return {code: float(x[2].replace(",", "")) * (-1 if x[1] else 1) for code, x in found.items() if x}


def test_five_cells_say_what_each_blank_is_worth():
    assert stakes(FIVE_CELLS) == approx(
        {
            "deduction_blank": 0.35 * 2.5e8 / 1.1,
            "depreciation_blank": present(0.35 * 5e8 / 3 * (YEARS <= 3)),
            "opex_blank": present(-0.65 * 6e6),
            "degradation_blank": present(-0.65 * 1e8 * 0.0055 * (YEARS - 1)),
            "inflation_blank": present(0.65 * 1e8 * (1.04 ** (YEARS - 1) - 1)),
        },
        abs=1,
    )


def test_the_most_costly_warning_comes_first():
    # By the amounts of the test above: 162, 145, 80, 33 and 20 million.
    codes = list(stakes(FIVE_CELLS))
    assert codes == ["inflation_blank", "depreciation_blank", "deduction_blank", "opex_blank", "degradation_blank"]
    with_more = FIVE_CELLS.with_values(debt_share=1, loan_rate=0.2, loan_years=2, subsidised_tariff=300)
    first, *_, last = (warning["code"] for warning in with_more.evaluate().warnings)
    assert (first, last) == ("dscr_below_one", "subsidised_tariff_unused")


def test_a_typed_zero_is_meant_and_a_small_stake_is_not_worth_a_warning():
    zeros = dict.fromkeys(["deduction_share", "depreciable_share", "opex_share", "degradation_yearly", "inflation"], 0)
    assert stakes(FIVE_CELLS.with_values(**zeros)) == {}
    assert "degradation_blank" not in stakes(FIVE_CELLS.with_values(investment=5e9))


@pytest.mark.parametrize(
    ("changes", "yearly_tax"),
    [
        ({"user_class": "estrato_4"}, 35e6),
        ({"user_class": "official"}, 35e6),
        ({"self_consumption_kwh": 4000, "investment": 2e7}, 1.4e6),
        ({"self_consumption_kwh": 4000, "investment": 2e7, "taxpayer": "legal_entity"}, 0),
        ({"user_class": "exempt_industry"}, 0),
    ],
)
def test_a_home_or_a_school_taxed_as_a_company_is_told_what_that_costs(changes, yearly_tax):
    assert stakes(FIVE_CELLS.with_values(**changes)).get("taxed_as_company", 0) == approx(present(yearly_tax), abs=1)


def test_dollar_costs_follow_devaluation_and_a_blank_one_is_questioned():
    project = FIVE_CELLS.with_values(opex_usd=5000, exchange_rate=4000, tax_mode="none")
    extra = 2e7 * (1.03 ** (YEARS - 1) - 1)
    assert stakes(project)["devaluation_blank"] == approx(-present(extra), abs=1)
    assert project.with_values(devaluation=0.03).evaluate().lines["margin"][1:] == approx(8e7 - extra)


def test_fuel_that_is_frozen_while_prices_rise_is_questioned():
    codes = [[w["code"] for w in thermal(fuel_price_growth=growth).warnings] for growth in (None, 0)]
    assert ["fuel_not_indexed" in found for found in codes] == [True, False]


def test_real_indicators_have_no_inflation_in_them():
    found = FIVE_CELLS.with_values(inflation=0.04, tax_mode="none").evaluate().indicators["project"]
    assert found["real_irr"] == approx((1 + found["irr"]) / 1.04 - 1)
    assert found["lcoe"] == approx(5e8 / present(1e5))
    assert found["real_lcoe"] == approx(5e8 / present(1e5 * 1.04 ** (YEARS - 1)))


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({}, "accept"),
        ({"debt_share": 0.5, "loan_rate": 0.1, "loan_years": 10}, "accept"),
        # It earns 19.4%.
        ({"discount_rate": 0.2}, "reject"),
        ({"equity_discount_rate": 0.2}, "reservations"),
        # 125 million of principal a year, out of 100.
        ({"debt_share": 0.5, "loan_rate": 0.05, "loan_years": 2}, "reservations"),
        ({"payback_limit": 4}, "reservations"),
    ],
)
def test_the_verdict_weighs_the_project_the_owner_and_the_lender(changes, verdict):
    assert FIVE_CELLS.with_values(tax_mode="none", **changes).evaluate().to_json()["verdict"] == verdict
