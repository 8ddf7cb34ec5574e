"""Each sentence that says what something saves, against two runs: with it and without it."""

import re

import numpy as np
import numpy_financial as npf
import pytest
from pytest import approx

import xlengine
from tests.support import told
from tests.support.plants import random_plant
from tests.support.projects import random_study
from xlengine.briefing import briefing
from xlengine.briefing.blocks import Answer, Grid, Paragraph
from xlengine.model.results.views import Accounts

NO_BENEFITS = {"deduction_share": 0, "depreciable_share": 0}
FINANCED = {"site": "Bucaramanga", "demand_kwh_per_month": 350, "tariff": 900, "investment_per_kw": 4e6}
FINANCED |= {"debt_share": 1, "loan_rate": 0.16, "loan_years": 5}


def result(name, **changes):
    return xlengine.Project(told.study(name, **changes)).evaluate().to_json()


def blocks(study, key, kind):
    return [
        block
        for section in briefing(study, [key], at_length=True)
        for block in section.blocks
        if isinstance(block, kind)
    ]


def said(study, key):
    return told.one_line(" ".join(block.words.en for block in blocks(study, key, Paragraph | Answer)))


def pesos(pattern, words):
    """The amounts that stand where `pattern` has a #."""
    found = re.search(re.escape(pattern).replace("\\#", r"(−?\$ [\d,]*\d)"), words)
    return [float(re.sub(r"[^\d-]", "", amount.replace("−", "-"))) for amount in found.groups()]


def yearly_tax(study):
    accounts = study.kind.component(Accounts)
    return study.evaluation.column(accounts.ledger.time.annual(accounts.project_tax.net))


def held(name, **changes):
    """Changes that keep the size that was recommended with the benefits."""
    return (
        changes | {"capacity_kw": told.study(name).values["capacity_kw"], "recommended_kw": None}
        if name != "FARM"
        else changes
    )


@pytest.mark.parametrize(("name", "by_hand"), [("FARM", 64e9 * 0.5 * 0.35), ("STORE", 466_292_917 * 0.5 * 0.35)])
def test_ley_1715_saves_the_tax_without_it_less_the_tax_with_it(name, by_hand):
    study = told.study(name)
    two_runs = yearly_tax(told.study(name, **held(name, **NO_BENEFITS))) - yearly_tax(study)
    assert two_runs.sum() == approx(by_hand, abs=1)
    assert pesos("law, # less of income tax", said(study, "incentives")) == approx([by_hand], abs=1)
    incentives = xlengine.Project(study).evaluate().to_json()["incentives"]
    assert (incentives["tax_saved"], incentives["tax_saved_by_year"]) == (
        approx(by_hand, abs=1),
        approx(two_runs, abs=1e-3),
    )


def test_the_table_gives_each_years_deduction_and_the_tax_that_each_benefit_saves():
    (table,) = blocks(told.study("STORE"), "incentives", Grid)
    outlay = 466_292_917
    deducted, faster, ordinary = outlay * 0.5 / 5, outlay / 3, outlay / 10
    wanted = {
        "2027 to 2029, each year": (deducted, faster - ordinary),
        "2030 to 2031, each year": (deducted, -ordinary),
        "2032 to 2036, each year": (0, -ordinary),
        "Total": (outlay * 0.5, 0),
    }
    for row, (label, (deduction, depreciation)) in zip(table.rows, wanted.items(), strict=True):
        by_hand = [deduction, 0.35 * deduction, depreciation, 0.35 * depreciation, 0.35 * (deduction + depreciation)]
        assert (row.label.en, [cell.value for cell in row.cells]) == (label, approx(by_hand, abs=1))


@pytest.mark.parametrize("seed", range(8))
def test_the_tax_saved_by_any_project_is_that_of_two_runs(seed):
    classed = {"capex_amount": [4e9], "capex_class": ["equipment"], "capex_item": ["Planta"], "capex_currency": None}
    classed |= dict.fromkeys(("capex_vat", "capex_duty", "capex_duty_exempt", "reference_cost_per_kw"))
    study = random_study(seed) if seed % 2 else random_plant("plant", seed, scenarios=0)
    study = study.updated({name: value for name, value in classed.items() if name in study.kind.inputs}).checked()
    without = study.updated(NO_BENEFITS | {"deduction_by_year": None, "depreciation_by_year": None}).checked()
    saved = xlengine.Project(study).evaluate().to_json()["incentives"]["tax_saved"]
    assert saved == approx((yearly_tax(without) - yearly_tax(study)).sum(), abs=1e-3)


def test_under_benefits_only_the_table_multiplies_out_too():
    (table,) = blocks(told.study("uis-2a"), "incentives", Grid)
    for deducted, by_deduction, depreciated, by_depreciation, _ in (
        [cell.value for cell in row.cells] for row in table.rows
    ):
        assert (by_deduction, by_depreciation) == approx((0.31 * deducted, 0.31 * depreciated), abs=1e-3)


def test_no_battery_is_said_to_pay_and_not_to():
    farm = {"demand_kwh_per_month": 600, "capacity_kw": 6, "diesel_price": 16_000, "diesel_kwh_per_gallon": 10}
    study = told.study("FINCA", **farm, battery_kwh=12, battery_cost_per_kwh=1.8e6, discount_rate=0.15)
    words = said(study, "battery")
    assert "It pays" in words and "0 kWh of battery" in words and "no battery pays" not in words


def test_depreciation_alone_only_puts_tax_off():
    study = told.study("SHOP", capacity_kw=40, deduction_share=0)
    two_runs = yearly_tax(told.study("SHOP", capacity_kw=40, **NO_BENEFITS)) - yearly_tax(study)
    assert (two_runs.sum(), two_runs[1] > 0) == (approx(0, abs=1e-3), True)
    assert "only puts it off" in said(study, "incentives")


def test_the_vat_and_duties_not_paid_are_those_of_a_run_with_no_certificate():
    with_it, without = (result("shop", upme_certificate=has, upme_fee=0) for has in ("yes", "no"))
    saved = with_it["incentives"]["vat_saved"] + with_it["incentives"].get("duty_saved", 0)
    assert saved == approx(without["headline"]["outlay"] - with_it["headline"]["outlay"]) and saved > 0
    words = said(told.study("shop", upme_certificate="yes", upme_fee=0), "incentives")
    assert pesos("NPV from # to #", words) == approx([each["headline"]["npv"] for each in (without, with_it)], abs=1)
    assert without["incentives"]["tax_saved"] == 0


def test_upmes_fee_is_named_as_what_parts_the_npv_without_benefits_from_that_with_no_certificate():
    words = said(told.study("HOME", capacity_kw=3), "incentives")
    (bare, _), (fee,) = pesos("NPV from # to #", words), pesos("fee of #", words)
    assert bare + fee == approx(result("HOME", capacity_kw=3, upme_certificate="no")["headline"]["npv"], abs=1)


@pytest.mark.parametrize(
    ("name", "battery", "sentence", "sign"),
    [
        ("FINCA", {"capacity_kw": 2.2, "battery_kwh": 3}, "it adds # to the NPV", 1),
        ("HOME", {"capacity_kw": 2.2, "battery_kwh": 3, "battery_cost_per_kwh": 2e6}, "the NPV would be # higher", -1),
    ],
)
def test_what_a_battery_adds_is_the_npv_with_it_less_that_without(name, battery, sentence, sign):
    with_it, without = (told.study(name, **battery | more) for more in ({}, {"battery_kwh": None}))
    npvs = [each.evaluation.number(each.kind.named_indicators["project_npv"]) for each in (with_it, without)]
    assert pesos(sentence, said(with_it, "battery")) == approx([sign * (npvs[0] - npvs[1])], abs=1)


@pytest.mark.parametrize("name", ["HOME", "SHOP", "FINCA"])
def test_the_bill_falls_from_that_of_no_panels_to_that_of_these(name):
    study = told.study(name)
    next_to_none = told.study(
        name, capacity_kw=study.values["capacity_kw"], recommended_kw=None, generation_factor=1e-9
    )
    two_runs = [xlengine.Project(each).evaluate().to_json()["headline"]["bill_after"] for each in (next_to_none, study)]
    assert pesos("costing # a month to #", said(study, "bill")) == approx(two_runs, abs=1)


def test_the_project_leaves_its_npv_more_than_the_same_money_at_the_rate():
    study = told.study("HOME")
    flow = xlengine.Project(study).evaluate().lines["project_flow"]
    # Both ways, the money earns 11% until year 25.
    with_panels, without = (
        sum(cash * 1.11 ** (25 - year) for year, cash in enumerate(flow) if year),
        -flow[0] * 1.11**25,
    )
    assert pesos("it leaves # more", said(study, "answer")) == approx([(with_panels - without) / 1.11**25], abs=1)


def test_a_financed_home_sees_its_instalment_beside_its_saving():
    study = told.study("HOME", **FINANCED)
    headline = xlengine.Project(study).evaluate().to_json()["headline"]
    instalment, upkeep = npf.pmt(1.16 ** (1 / 12) - 1, 60, -headline["outlay"]), 0.03 * 3.9 * 4e6 / 12
    assert [headline[key] for key in ("monthly_saving", "monthly_payment")] == approx([294_250, 374_814], abs=1)
    assert (headline["monthly_payment"], headline["monthly_upkeep"]) == approx((instalment, upkeep))
    assert pesos("it takes # a month more", said(study, "answer")) == approx([instalment + upkeep - 294_250], abs=2)


def test_each_way_to_pay_has_its_payment_beside_the_saving():
    report = result("STORE")
    ways, outlay, saving = {way["way"]: way for way in report["ways_to_pay"]}, report["headline"]["outlay"], 14_956_897
    upkeep = 0.02 * 150 * 3.1e6 / 12
    by_hand = {
        "own_funds": (outlay, 0, upkeep, 0, 0),
        "loan": (0.2 * outlay, npf.pmt(1.16 ** (1 / 12) - 1, 84, -0.8 * outlay), upkeep, 7, 0),
        "leasing": (0, npf.pmt(1.15 ** (1 / 12) - 1, 96, -outlay, 0.01 * outlay), upkeep, 8, 0.01 * outlay),
        "ppa": (0, 650 * report["lines"]["energy"][1] / 12, 0, 15, 0),
    }
    assert [round(terms[1]) for terms in by_hand.values()] == [0, 7_184_580, 8_089_050, 9_081_973]
    for key, terms in by_hand.items():
        found = [ways[key][name] for name in ("upfront", "monthly_payment", "monthly_upkeep", "years", "final_payment")]
        assert found == approx(terms, abs=1e-3), key
        assert ways[key]["monthly_net"] == approx(saving - terms[1] - terms[2], abs=1), key


def test_the_ways_to_pay_for_a_farm_are_at_one_stated_rate():
    report = result("FARM")
    factors = 1.14 ** -(np.arange(len(report["lines"]["project_flow"])) / 12)
    own, loan = report["ways_to_pay"]
    assert (own["discount_rate"], loan["discount_rate"], report["headline"]["discount_rate"]) == (0.14, 0.14, 0.12)
    assert (own["npv"], loan["npv"]) == approx(
        [factors @ report["lines"][flow] for flow in ("project_flow", "equity_flow")]
    )
    assert loan["upfront"] == approx(sum(report["statements"]["own_funds"]))


@pytest.mark.parametrize(("interest", "first_year"), [("capitalised", 3), ("paid", 1)])
def test_a_loan_with_grace_gives_the_first_year_paid_and_says_that_it_rises(interest, first_year):
    study = told.study("HOME", **FINANCED, grace_years=2, grace_interest=interest)
    report = xlengine.Project(study).evaluate().to_json()
    rate, owed = 1.16 ** (1 / 12) - 1, report["headline"]["outlay"]
    later = npf.pmt(rate, 36, -owed * (1.16**2 if first_year == 3 else 1))
    assert report["ways_to_pay"][1]["monthly_payment"] == approx(later if first_year == 3 else owed * rate)
    words = said(study, "ways_to_pay")
    assert "rises" not in words if first_year == 3 else pesos("year it is # a month", words) == approx([later], abs=1)
