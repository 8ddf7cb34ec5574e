import numpy as np
import numpy_financial as npf
import pytest
from pytest import approx

import xlengine
from tests.support.plants import MONTHS, random_plant
from xlengine.api import Result
from xlengine.model.results.dnpv import Dnpv

DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]


def plant(**changes):
    """1,000 million invested, and 10,000 kWh a day sold at 100 COP for 5 years: a million a day. No tax."""
    values = {
        "life_years": 5,
        "discount_rate": 0.1,
        "investment": 1e9,
        "energy_price": 100,
        "tax_mode": "none",
        "scenarios": 0,
        **dict.fromkeys(["inflation", "degradation_yearly", "opex_share", "deduction_share", "depreciable_share"], 0),
        **{f"daily_kwh_{month}": 10_000 for month in MONTHS},
    }
    return xlengine.example("plant").with_values(**values | changes).evaluate()


def millions(result, line):
    return np.array(result.lines[line]) / 1e6


def errors(**changes):
    with pytest.raises(xlengine.InputError) as raised:
        plant(**changes)
    return [problem.code for problem in raised.value.problems]


def codes(result):
    return [warning["code"] for warning in result.warnings]


def test_indicators_are_yearly_figures_of_the_monthly_flow():
    flow = [-1e9, *[0] * 7, *[days * 1e6 for days in DAYS] * 5]
    result = plant(construction_months=7)
    project = result.indicators["project"]
    assert result.lines["project_flow"] == approx(flow)
    assert project["npv"] == approx(npf.npv(1.1 ** (1 / 12) - 1, flow))
    assert project["irr"] == approx((1 + npf.irr(flow)) ** 12 - 1)
    # 1,000 days after the start: two years, the 243 days to the end of August, and 27 of September's 30.
    assert project["payback"] == approx((7 + 24 + 8 + 27 / 30) / 12)
    assert project["dnpv"] is None


def test_operation_starts_in_january_and_the_first_year_is_the_short_one():
    lines = plant(construction_months=14).lines
    assert lines["year"][:16] == [0, 1, 1, *[2] * 12, 3]
    assert lines["calendar_month"][15] == 1


def test_a_capacity_factor_stands_in_for_the_profile():
    result = plant(**{f"daily_kwh_{month}": None for month in MONTHS}, capacity_kw=1000, capacity_factor=0.4)
    assert sum(result.lines["energy"]) == approx(5 * 8760 * 400)


def test_degradation_and_the_scale_cut_each_year_of_operation():
    energy = plant(
        construction_months=12, degradation_first_year=0.02, degradation_yearly=0.01, generation_factor=0.5
    ).lines["energy"]
    assert [energy[13], energy[25]] == approx([310_000 * 0.5 * 0.98, 310_000 * 0.5 * 0.97])


def test_a_rate_by_year_holds_in_the_months_of_its_year():
    price = plant(producer_inflation=0.1, producer_inflation_by_year=[None, 0.2], price_spread=0.01).lines["price"]
    assert price[25] == approx(100 * 1.11 ** (11 / 12) * 1.21 * 1.11 ** (1 / 12))


@pytest.mark.parametrize(
    ("changes", "paid"),
    [
        ({}, [1000, 0, 0, 0, 0, 0]),
        ({"spending_mode": "even"}, [250, 250, 250, 250, 0, 0]),
        ({"spending_period": [4, 0, 4], "spending_share": [0.3, 0.2, 0.5]}, [200, 0, 0, 0, 800, 0]),
    ],
)
def test_the_investment_is_paid_as_scheduled(changes, paid):
    assert millions(plant(construction_months=4, **changes), "capital_outlay")[:6] == approx(paid)


def test_the_loan_capitalises_interest_during_construction_and_then_is_a_monthly_annuity():
    result = plant(construction_months=24, debt_share=0.4, loan_rate=0.1591, loan_years=3, loan_type="annuity")
    instalment = npf.pmt(1.1591 ** (1 / 12) - 1, 36, -400 * 1.1591**2)
    assert millions(result, "debt_service") == approx([0] * 25 + [instalment] * 36 + [0] * 24)


def test_tax_is_settled_by_the_year_with_losses_carried():
    # Sales of 365 a year against depreciation of 500 in each of two: the 270 lost are used in year 3.
    result = plant(tax_mode="standalone", tax_rate=0.3, depreciable_share=1, depreciation_years=2, minimum_tax="no")
    tax = millions(result, "project_tax")
    assert tax[1:] == approx(np.repeat([0, 0, 0.3 * 95, 0.3 * 365, 0.3 * 365], 12) / 12)
    assert codes(result) == ["depreciation_above_limit"]


def test_a_month_taxed_alone_gets_no_relief_from_another():
    # Depreciation is 30 a month, so February loses 2 and each long month gains 1.
    changes = {"depreciable_share": 0.36, "depreciation_years": 1, "tax_period": "monthly", "loss_years": 0}
    tax = millions(plant(tax_mode="standalone", tax_rate=0.3, **changes), "project_tax")
    assert tax[1:13] == approx([0.3 * (days == 31) for days in DAYS], abs=1e-9)


def test_hydro_pays_the_surcharge_until_2026():
    def rates(**changes):
        return millions(plant(tax_mode="company", start_year=2024, **changes), "project_tax")[12::12] * 12 / 365

    assert rates(technology="hydro") == approx([0.38, 0.38, 0.35, 0.35, 0.35])
    assert rates(technology="wind") == approx([0.35] * 5)
    assert rates(technology="hydro", tax_rate=0.3) == approx([0.3] * 5)


def test_dnpv_charges_each_risk_and_works_out_transfers_and_tax_again():
    # Uniform within 20% of its mean, an input falls short by 5% of it on average; within 40%, by 10%.
    risks = {
        "uncertain_input": ["generation_factor", "opex"],
        "uncertain_distribution": ["uniform(80%, 120%)", "uniform(7200000, 16800000)"],
    }
    result = plant(
        generation_factor=1,
        opex=12e6,
        transfers_share=0.06,
        tax_mode="company",
        tax_rate=0.3,
        risk_free_rate=0.05,
        **risks,
    )
    margins = np.array([days * 0.95 * 0.94 - 1.1 for days in DAYS])
    year = margins - 0.3 * margins.mean()
    assert result.indicators["project"]["dnpv"] / 1e6 == approx(
        npf.npv(1.05 ** (1 / 12) - 1, [-1000, *year.tolist() * 5]), rel=1e-5
    )
    assert "dnpv_without_risk" not in codes(result)
    assert "dnpv_without_risk" in codes(plant(risk_free_rate=0.05))


@pytest.mark.parametrize(
    ("discount_rate", "risk_free_rate", "words"),
    [
        (0.1, 0.05, "Invest"),
        (0.4, 0.05, "Review: the rate may be too harsh"),
        (0.1, 0.4, "Review: the risk is not paid for"),
        (0.4, 0.4, "Do not invest"),
        (0.1, None, "The risk-free rate is blank"),
    ],
)
def test_npv_and_dnpv_decide_together(discount_rate, risk_free_rate, words):
    # The flow earns about 32% a year.
    study = plant(discount_rate=discount_rate, risk_free_rate=risk_free_rate)._study
    decision = study.kind.component(Dnpv).decision
    assert decision.words[int(study.evaluation.number(decision))].en == words


def test_a_plant_that_generates_nothing_has_no_break_even_price_or_lcoe():
    result = plant(**{f"daily_kwh_{month}": 0 for month in MONTHS}, opex=1e6)
    assert [result.indicators["project"][name] for name in ("break_even_price", "lcoe", "irr")] == [None] * 3
    assert "little_energy" in codes(result)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"daily_kwh_mar": None}, "daily_kwh_mar_missing"),
        ({"spending_period": [0], "spending_share": [0.9]}, "spending_not_whole"),
        ({"spending_period": [1], "spending_share": [1]}, "spending_after_construction"),
        ({"spending_share": [1]}, "spending_period_missing"),
        ({"opex_usd": 100}, "running_exchange_rate_missing"),
        ({"debt_share": 0.5, "loan_rate": 0.1, "loan_years": 6}, "loan_years_too_long"),
    ],
)
def test_inconsistent_inputs_are_refused(changes, code):
    assert errors(**changes) == [code]


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"capacity_kw": 400}, "energy_above_capacity"),
        ({"capacity_kw": 500, "capacity_factor": 0.5}, "capacity_factor_unused"),
        ({"capacity_kw": 10_001, "investment": 4e10}, "transfers_blank"),
        ({"tax_mode": "company"}, "nothing_depreciated"),
        ({"inflation": 0.04}, "price_not_indexed"),
        ({"tax_mode": "benefits_only"}, "sales_untaxed"),
        (
            {
                "technology": "hydro",
                "capacity_kw": 50_000,
                "generation_factor": 3,
                "transfers_share": 0,
                "investment": 2e11,
            },
            "hydro_too_large",
        ),
    ],
)
def test_doubtful_inputs_are_warned_of(changes, code):
    assert codes(plant(**changes)) == [code]


@pytest.mark.parametrize("seed", range(25))
def test_the_books_of_random_plants_balance(seed):
    study = random_plant("plant", seed, scenarios=0)
    result = Result(study)
    lines, found = {name: np.array(line, dtype=float) for name, line in result.lines.items()}, result.to_json()
    pesos = {"abs": 1e-9 * lines["capital_outlay"].sum()}
    for view in ("project", "equity"):
        assert lines[f"{view}_flow"] == approx(lines[f"{view}_inflows"] - lines[f"{view}_outflows"], **pesos)
    assert lines["principal"].sum() == approx(lines["loan_drawn"].sum() + lines["capitalised_interest"].sum(), **pesos)
    assert lines["financing_expense"].sum() == approx(lines["debt_service"].sum() - lines["loan_drawn"].sum(), **pesos)
    project = found["indicators"]["project"]
    assert sum(found["lcoe"].values()) == approx(project["lcoe"])
    if 0 <= project["break_even_price"] <= 1e5:
        again = Result(study.updated({"energy_price": project["break_even_price"]}).checked())
        assert again.indicators["project"]["npv"] == approx(0, **pesos)


@pytest.mark.parametrize("seed", range(10))
def test_with_ample_income_a_year_pays_the_same_tax_however_it_is_settled(seed):
    def by_year(period):
        company = {"tax_mode": "company", "taxpayer": None, "taxable_income": None}
        lines = Result(random_plant("plant", seed, **company, tax_period=period)).lines
        return np.bincount(np.array(lines["year"], dtype=int), lines["tax"])

    assert by_year("monthly") == approx(by_year("yearly"), abs=1e-3)
