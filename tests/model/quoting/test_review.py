import pytest

import xlengine

SOUND = xlengine.example("uis-2b").with_values(
    tax_mode="company",
    discount_rate=0.12,
    systems=None,
    inverter_kw=100,
    capacity_kw=170,
    user_class="exempt_industry",
)
LOAN = {"debt_share": 0.6, "loan_rate": 0.13, "loan_years": 10}


@pytest.mark.parametrize("changes", [{}, LOAN, {"start_year": 2027, "tax_rate": None}, {"upme_certificate": "no"}])
def test_a_sound_project_raises_no_warning(changes):
    assert SOUND.with_values(**changes).evaluate().warnings == []


@pytest.mark.parametrize(
    ("changes", "code", "name"),
    [
        ({"start_year": 2020}, "depreciation_above_limit", "depreciation_years"),
        ({"depreciation_years": 2}, "depreciation_above_limit", "depreciation_years"),
        ({"deduction_share": 0.6}, "deduction_above_limit", "deduction_share"),
        ({"deduction_years": 20}, "deduction_expires", "deduction_years"),
        ({"tax_mode": "benefits_only"}, "savings_untaxed", "tax_mode"),
        ({"opex_share": 0.04}, "opex_outside_guide", "opex_share"),
        ({"opex_share": None}, "opex_blank", "opex_share"),
        ({"self_consumption_kwh": 400_000}, "implausible_yield", "self_consumption_kwh"),
        ({"discount_rate": 0.03}, "discount_below_inflation", "discount_rate"),
        (LOAN | {"loan_years": 2}, "dscr_below_one", "loan_years"),
        ({"salvage_share": -0.9}, "several_irrs", "discount_rate"),
        (
            {"tariff": 150, "generation_factor": 0.01, "capacity_kw": None, "tariff_cv": 0, "tax_mode": "none"},
            "no_irr",
            "discount_rate",
        ),
        ({"inverter_kw": 105}, "just_over_100_kw", "capacity_kw"),
        ({"systems": 3, "inverter_kw": None}, "system_split", "systems"),
        ({"inverter_kw": 20}, "implausible_inverter", "inverter_kw"),
        ({"subsidised_tariff": 300}, "subsidised_tariff_unused", "subsidised_tariff"),
        ({"capacity_kw": None, "inverter_kw": None}, "capacity_unknown", "capacity_kw"),
        ({"tariff_cv": None}, "retail_margin_blank", "tariff_cv"),
        ({"tariff_cv": 510}, "negative_credit_price", "tariff_cv"),
        ({"start_year": 2052}, "incentives_not_in_force", "upme_certificate"),
        ({"start_year": 2012, "depreciation_years": 5}, "incentives_not_in_force", "upme_certificate"),
        ({"inflation": [0.14] * 25}, "discount_below_inflation", "discount_rate"),
        ({"equity_discount_rate": 0.01}, "discount_below_inflation", "discount_rate"),
        ({"depreciable_share": 0}, "nothing_depreciated", "depreciable_share"),
        ({"depreciation_rate": 0.2}, "depreciation_unfinished", "depreciation_years"),
        ({"loan_rate": 0.12, "loan_years": 10}, "loan_terms_unused", "debt_share"),
        (LOAN | {"debt_share": 0.02, "loan_rate": "12% M.V."}, "loan_rate_implausible", "loan_rate"),
        ({"lease_rate": "12% M.V.", "lease_years": 5}, "lease_rate_implausible", "lease_rate"),
    ],
)
def test_each_fault_raises_its_own_warning_and_no_other(changes, code, name):
    assert [(warning["code"], warning["name"]) for warning in SOUND.with_values(**changes).evaluate().warnings] == [
        (code, name)
    ]


def test_a_warning_names_the_same_cell_with_or_without_a_file(tmp_path):
    project = SOUND.with_values(tax_mode="benefits_only")
    project.save(tmp_path / "a.xlsx")
    assert (
        project.evaluate().warnings[0]["cell"]
        == xlengine.load(tmp_path / "a.xlsx").evaluate().warnings[0]["cell"]
        == "Incentivos!C5"
    )


def test_several_irrs_are_all_listed():
    # -100, 230, -132 has roots at 10% and 20%.
    project = xlengine.example("solar", "en").with_values(
        life_years=2,
        discount_rate=0.15,
        investment=100,
        self_consumption_kwh=1,
        tariff=230,
        replacement_cost=362,
        replacement_year=2,
        tax_mode="none",
    )
    result = project.evaluate()
    assert result.indicators["project"]["irr"] == pytest.approx(0.2)
    (several,) = (warning for warning in result.warnings if warning["code"] == "several_irrs")
    assert "10.00%; 20.00%" in several["message"]


@pytest.mark.parametrize(
    ("changes", "names"),
    [
        ({"debt_share": 0.5}, ["loan_rate", "loan_years"]),
        (LOAN | {"loan_years": 26}, ["loan_years"]),
        (LOAN | {"grace_years": 10}, ["grace_years"]),
        ({"surplus_spot_kwh": 100}, ["spot_price"]),
        ({"inverter_kw": None, "tariff_g": None}, ["tariff_g"]),
        ({"inverter_kw": None, "tariff_t": 40, "tariff_d": 150}, ["tariff_pr", "tariff_r"]),
        ({"capex_currency": ["USD"], "exchange_rate": None}, ["exchange_rate"]),
        ({"opex_usd": 5, "exchange_rate": None}, ["exchange_rate"]),
        ({"replacement_cost": 1e6, "replacement_year": 26}, ["replacement_year"]),
        ({"recurring_cost": [None, 1e6]}, ["recurring_years"]),
        ({"deduction_years": None, "depreciation_years": None}, ["deduction_years", "depreciation_years"]),
        ({"depreciation_by_year": [0.6, 0.6]}, ["depreciation_by_year"]),
        ({"taxpayer": "individual", "tax_rate": None}, ["tax_rate"]),
        ({"connection": "off_grid"}, ["connection", "diesel_price", "diesel_kwh_per_gallon"]),
        ({"lease_rate": 0.1}, ["lease_years"]),
        ({"investment": None, "discount_rate": None}, ["discount_rate", "investment"]),
    ],
)
def test_inputs_that_do_not_fit_together_are_refused(changes, names):
    with pytest.raises(xlengine.InputError) as refused:
        SOUND.with_values(**changes).evaluate()
    assert [problem.name for problem in refused.value.problems] == names


def test_a_column_given_as_a_dictionary_is_refused_rather_than_read_by_its_keys():
    with pytest.raises(xlengine.InputError, match="lista"):
        SOUND.with_values(capex_amount={1: 5e8, 2: 3e8})
