"""Each ready case shows what its lesson says. First years are checked by hand arithmetic."""

import numpy_financial as npf
import pytest

import xlengine
from xlengine.model import catalog

CASES = ["home", "shop", "farm-loan", "low-income", "leasing-or-ppa", "off-grid-school", "oversized"]


def runs(name):
    """The JSON of a case, then of each change that its lesson makes."""
    changes = [{}, *(change["inputs"] for change in catalog.example_record(name)["lesson"]["changes"])]
    return [xlengine.example(name).with_values(**change).evaluate().to_json() for change in changes]


def project(run):
    return run["indicators"]["project"]


def codes(run):
    return {warning["code"] for warning in run["warnings"]}


@pytest.mark.parametrize("name", CASES)
def test_a_case_says_that_its_figures_are_assumed_and_teaches_in_both_languages(name):
    assert "cifras supuestas" in xlengine.example(name, "es").inputs["name"]
    assert "assumed figures" in xlengine.example(name, "en").inputs["name"]
    lesson = catalog.example_record(name)["lesson"]
    for part in ("title", "story", "point", "question"):
        assert lesson[part]["es"] != lesson[part]["en"]


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_only_the_oversized_system_is_rejected(name):
    assert xlengine.example(name).evaluate().to_json()["verdict"] == ("reject" if name == "oversized" else "accept")


@pytest.mark.parametrize("name", sorted(set(CASES) - {"low-income"}))
def test_a_sound_case_raises_no_warning(name):
    assert xlengine.example(name).evaluate().warnings == []


def test_the_home_recovers_later_the_more_it_asks_and_its_irr_stays_put():
    base, patient, demanding = runs("home")
    assert base["lines"]["project_flow"][:2] == pytest.approx([-16e6, 0.98 * (1800 * 860 + 2400 * 740) - 480_000])
    base, patient, demanding = map(project, (base, patient, demanding))
    assert base["payback"] < patient["discounted_payback"] < base["discounted_payback"] - 1
    assert base["irr"] == patient["irr"] == demanding["irr"] < 0.25
    assert demanding["npv"] < 0 < base["npv"]
    assert demanding["discounted_payback"] is None


def test_the_shop_gets_back_the_tax_on_half_its_investment_and_not_the_half():
    base, uncertified = runs("shop")
    outlay = -base["lines"]["project_flow"][0]
    fee = outlay - 120e6
    assert fee == pytest.approx(13.4 * 52_374)
    assert base["lines"]["project_deduction_saving"][1] == pytest.approx(0.35 * outlay / 2)
    assert 0 < base["incentives"]["depreciation"] < base["incentives"]["deduction"] < 0.2 * outlay
    assert project(base)["npv"] - project(uncertified)["npv"] > 20 * fee


def test_the_farms_loan_lifts_the_owners_irr_and_a_short_one_cannot_be_covered():
    base, own_funds, short = runs("farm-loan")
    assert base["lines"]["debt_service"][1] == pytest.approx(-npf.pmt(0.15, 8, 210e6))
    assert project(base) == project(own_funds) == project(short)
    assert 0.15 < project(base)["irr"] < base["indicators"]["equity"]["irr"]
    assert short["loan"]["lowest_dscr"] < 1 < base["loan"]["lowest_dscr"]
    assert codes(short) == {"dscr_below_one"}


def test_the_deduction_of_an_owner_with_little_income_expires():
    base, wealthier = runs("low-income")
    room = 0.4 * 110e6 - 43.5e6
    assert base["incentives"]["deduction_expired"] == pytest.approx(19e6 - sum(room * 1.04**t for t in range(15)))
    assert (codes(base), codes(wealthier)) == ({"deduction_expires"}, set())
    assert wealthier["incentives"]["deduction_expired"] == 0
    # 116.5 million less 19 both lie in the bracket of 28%, from 1,700 to 4,100 UVT.
    assert wealthier["incentives"]["deduction"] == pytest.approx(0.28 * 19e6 / 1.12)
    assert base["incentives"]["deduction"] < wealthier["incentives"]["deduction"] / 2


def test_leasing_beats_the_ppa_only_while_it_keeps_the_incentives():
    base, revocable, uncertified = (run["comparison"] for run in runs("leasing-or-ppa"))
    assert base["ppa_first_year"] == pytest.approx(465_000 * 0.98 * (720 - 340) * (1 - 0.35))
    assert base["ppa_npv"] == revocable["ppa_npv"] == uncertified["ppa_npv"]
    assert uncertified["leasing_npv"] < base["ppa_npv"] < revocable["leasing_npv"] < 1.05 * base["ppa_npv"]
    assert base["leasing_npv"] - revocable["leasing_npv"] == pytest.approx(0.35 * 960e6 / 2 / 1.14)
    assert (base["ppa_outlay"], base["ppa_irr"]) == (0, None)
    assert base["leasing_outlay"] == pytest.approx(0.2 * 960e6)
    assert base["developer_npv"] > 0


@pytest.mark.slow
def test_the_schools_batteries_raise_its_cost_and_it_still_beats_diesel():
    base, forgetful, bare = runs("off-grid-school")
    lines = zip(base["lines"]["replacement"], base["lines"]["battery_replacement"], strict=True)
    bought = {year: sum(costs) for year, costs in enumerate(lines) if any(costs)}
    assert bought == pytest.approx({7: 48e6 * 1.19 * 1.04**6, 10: 18e6 * 1.04**9, 14: 48e6 * 1.19 * 1.04**13})
    assert bare["battery"]["demand_met"] < 0.5 < 0.95 < base["battery"]["demand_met"]
    assert project(bare)["npv"] < project(base)["npv"]
    assert base["lines"]["avoided_price"][1] == pytest.approx(19_000 / 8 + 300)
    assert project(base)["lcoe"] > 1.25 * project(forgetful)["lcoe"]
    assert project(base)["lcoe"] > 2 * xlengine.example("home").inputs["tariff"]
    assert 0 < project(base)["npv"] < project(forgetful)["npv"]


def test_the_oversized_system_pays_back_and_loses_value_while_a_small_one_gains():
    base, small = runs("oversized")
    assert base["lines"]["sold"][1] > 0.8 * base["lines"]["energy"][1]
    assert project(base)["payback"] < 12
    assert project(base)["roi"] > 0 > project(base)["npv"]
    assert project(small)["npv"] > 0
    large_cost, small_cost = (run["inputs"]["investment"] / run["inputs"]["capacity_kw"] for run in (base, small))
    assert small_cost > large_cost
    assert codes(small) == set()
