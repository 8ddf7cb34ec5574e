import random
from pathlib import Path

import openpyxl
import pytest

import xlengine
from tests.support import proof, told
from tests.support.batches import FILLED_EXAMPLES
from xlengine.briefing import briefing
from xlengine.model import catalog
from xlengine.model.solar.site_inputs import site

LOAN = {"debt_share": 0.7, "loan_years": 5}
SLIPS = [
    ("HOME", {"investment_per_kw": 4200}, "per watt (Wp)"),
    ("HOME", {"investment_per_kw": 12.6e6}, "whole system"),
    ("HOME", {"capacity_kw": 3, "investment_per_kw": 12.6e6}, "it would be: 4,200,000 COP/kWp"),
    ("HOME", {"investment_per_kw": 3.3}, "in millions"),
    ("HOME", {"tariff": 45_000}, "bill's total"),
    ("HOME", {"tariff": 291_984}, "it would be: 912.45 COP/kWh"),
    ("HOME", {"tariff": 1.02}, "thousands of pesos"),
    ("HOME", {"user_class": "estrato_2", "tariff": 450}, "subsidy would come off twice"),
    ("HOME", {"user_class": "estrato_1", "subsidised_tariff": 100}, "not what is taken off"),
    ("HOME", {"demand_kwh_per_month": 1.2}, "it would be: 1,200 kWh/month"),
    ("HOME", {"demand_kwh_per_month": 291_984}, "they come to: 320 kWh/month"),
    ("HOME", {"demand_kwh_per_month": 3840}, "a year's"),
    ("HOME", {"tariff_growth": 0.6}, "several years"),
    ("HOME", {"capacity_kw": 3, "tariff_cv": 800}, "only the retail"),
    ("SHOP", {"ppa_price": 0.65}, "thousands of pesos"),
    ("FINCA", {"diesel_upkeep": 50_000}, "month's payment"),
    ("FINCA", {"diesel_kwh_per_gallon": 2.5}, "per litre"),
    ("SHOP", {"demand_kwh_per_month": 850_000}, "not the pesos"),
    ("SHOP", {"demand_kwh_per_month": 28}, "thousands separator"),
    ("HOME", {"monthly_demand_kwh": [290_000] * 12}, "not the pesos"),
    ("HOME", {"capacity_kw": 3300}, "not in watts"),
    ("HOME", {"roof_area_m2": 20, "capacity_kw": 6}, "does not fit"),
    ("HOME", {"capacity_kw": 3, "inverter_kw": 3000}, "in watts"),
    ("HOME", {"capacity_kw": 3, "tariff_cv": 38_000}, "whole month's charge"),
    ("HOME", {"capacity_kw": 3, "spot_price": 30_500}, "of a MWh"),
    ("HOME", {"degradation_yearly": 0.15}, "whole warranty"),
    ("HOME", {"capacity_kw": 3, "system_losses": 0.55}, "performance ratio"),
    ("HOME", {**LOAN, "loan_rate": 0.012}, "If it is monthly"),
    ("SHOP", {"ppa_price": 65_000}, "month's payment"),
    ("FINCA", {"diesel_price": 3400}, "of a litre"),
    ("FINCA", {"battery_cost_per_kwh": 400}, "in dollars"),
    ("FINCA", {"battery_cost_per_kwh": 9e6}, "whole battery"),
    ("FINCA", {"capacity_kw": 2, "battery_kwh": 200}, "Wh or Ah"),
    ("uis-2b", {"investment": 746}, "millions"),
    ("uis-2b", {"surplus_credit_kwh": 0, "self_consumption_kwh": 25_000}, "not a month's"),
    ("SHOP", {"monthly_generation_kwh": [3500] * 12, "capacity_kw": 300}, "capacity in kWp"),
    ("FARM", {"investment_per_kw": 800}, "in dollars"),
    ("FARM", {"energy_price": 28_000}, "of a MWh"),
]


def report(name, **changes):
    return xlengine.Project(told.study(name, **changes)).evaluate().to_json()


def doubts(study):
    return [finding.problem for finding in study.findings if finding.is_doubt]


@pytest.mark.parametrize(("name", "slip", "words"), SLIPS, ids=[f"{name} {slip}"[:60] for name, slip, _ in SLIPS])
def test_a_slip_is_named_until_its_value_is_confirmed(name, slip, words):
    study, (*_, about) = told.study(name, **slip), slip
    (doubt,) = (doubt for doubt in doubts(study) if doubt.name == about)
    assert words in told.one_line(doubt.message.en)
    assert study.kind.verdict.words(study.evaluation).es == "Revise los datos"
    value = max(slip[about]) if isinstance(slip[about], list) else slip[about]
    for confirmed, stands in ((value, False), (value * 1.001, True)):
        answered = study.updated({"confirmed_input": [about], "confirmed_value": [confirmed]})
        assert (about in [doubt.name for doubt in doubts(answered)]) == stands


def test_a_doubt_withholds_the_verdict_and_no_figure():
    slip, confirmed = {"investment_per_kw": 4200}, {"confirmed_input": ["investment_per_kw"], "confirmed_value": [4200]}
    doubted, meant = report("HOME", **slip), report("HOME", **slip, **confirmed)
    assert (doubted["doubts"], doubted["verdict"]) == (["investment_per_kw"], "reservations")
    assert (meant["doubts"], meant["verdict"]) == ([], "accept")
    assert report("HOME", tariff=1.02)["verdict"] == "reject"
    assert doubted["indicators"] == meant["indicators"]
    assert (doubted["warnings"][0]["code"], doubted["warnings"][0]["cell"]) == (
        "implausible_price_per_kw",
        "Your data!C9",
    )


def test_an_input_is_confirmed_by_its_label_too_and_an_unknown_one_is_refused():
    assert report("HOME", tariff=3500, confirmed_input=["costo unitario CU"], confirmed_value=["3500"])["doubts"] == []
    by_label = {"confirmed_input": ["Precio por kWp instalado"], "confirmed_value": [4200]}
    assert report("HOME", investment_per_kw=4200, **by_label)["doubts"] == []
    with pytest.raises(xlengine.InputError, match="tariff"):
        report("HOME", tariff=3500, confirmed_input=["tarif"], confirmed_value=[3500])


def test_a_factory_whose_system_bears_out_its_demand_is_not_doubted():
    factory = {"user_class": "industrial", "demand_kwh_per_month": 900_000, "tariff": 480}
    assert [len(doubts(told.study("SHOP", **factory, capacity_kw=size))) for size in (900, 5)] == [0, 1]


def test_a_workbook_with_no_table_of_confirmed_values_is_sent_to_that_of_its_results(xl):
    older = Path(__file__).parents[2] / "workbook/format-1/uis-2b.xlsx"
    printed = told.one_line(xl("run", older, "-o", "r.xlsx", "--set", "tariff=3500").stdout)
    assert "hoja de datos del libro de resultados." in printed


def test_a_rate_is_confirmed_as_it_is_typed():
    (section,) = briefing(told.study("HOME", **LOAN, loan_rate="1.4%"), ["answer"])
    assert "type loan_rate and 1.4% in" in section.blocks[0].doubts[0].how_to_confirm.en
    assert report("HOME", **LOAN, loan_rate="1.4%", confirmed_input="loan_rate", confirmed_value="1.4%")["doubts"] == []


def test_a_case_is_in_doubt_only_if_its_study_is():
    cases = {"case_name": ["Dear"], "case_input": ["investment_per_kw"], "case_value": ["x10"], "capacity_kw": 3}
    assert [case["verdict"] for case in report("HOME", **cases)["cases"]] == ["accept", "reject"]
    assert [case["verdict"] for case in report("HOME", **cases, tariff=45_000)["cases"]] == ["reservations"] * 2


@pytest.mark.slow
def test_no_output_gives_a_verdict_or_advice_while_in_doubt(xl):
    xlengine.Project(told.study("HOME", "es", investment_per_kw=4200)).save("casa.xlsx")
    texts = [told.one_line(xl(command, "casa.xlsx").stdout) for command in ("run", "report")]
    texts.append(told.pdf_text(Path("casa.results.pdf").read_bytes()))
    book = openpyxl.load_workbook("casa.results.xlsx", data_only=True)
    texts += [" ".join(map(str, book[sheet].iter_rows(values_only=True))) for sheet in ("Resumen", "Indicadores")]
    for words in texts:
        assert "Revise los datos" in words and "Sus datos!C9" in words
        assert not any(verdict in words for verdict in ("conviene", "Se acepta", "Acepta", "Se recomiendan"))
    assert not book["Sus datos"].row_dimensions[last_confirmed_row(book)].hidden
    printed = xl(
        "run", "casa.xlsx", "--set", "confirmed_input=investment_per_kw", "--set", "confirmed_value=4200"
    ).stdout
    assert "Se acepta" in printed
    assert xlengine.load("casa.results.xlsx").evaluate().to_json()["doubts"] == []


def last_confirmed_row(book):
    ((_, cells),) = book.defined_names["confirmed_input"].destinations
    return book["Sus datos"][cells.replace("$", "")][-1][0].row


@pytest.mark.slow
@pytest.mark.parametrize("full", [False, True])
def test_in_the_workbook_a_doubt_follows_an_edit_and_can_be_answered(full):
    written = proof.write(told.study("HOME", capacity_kw=3, life_years=8), full=full)
    confirmed = {"confirmed_input": ["tariff"], "confirmed_value": [45_000]}
    for changes, verdict in (
        ({"tariff": 45_000}, "Check the inputs"),
        ({"tariff": 45_000, **confirmed}, "Accept"),
        ({"tariff": 46_000, **confirmed}, "Check the inputs"),
    ):
        typed, wanted = proof.edit(written, changes)
        cell = proof.formualized(written.content, typed)
        assert (proof.differences(wanted, cell), cell(*written.needs_new_run)) == ([], 0)
        assert cell("Summary", 3, 1).startswith(verdict)
        assert (
            ("Your data!C7" in cell("Summary", 4, 1))
            == ("Your data!C7" in (cell("Cash flow", 2, 1) or ""))
            == (verdict != "Accept")
        )


@pytest.mark.parametrize("name", [*FILLED_EXAMPLES, "HOME", "SHOP", "STORE", "FINCA"])
def test_no_example_raises_a_doubt(name):
    assert doubts(told.study(name)) == []


def plausible(seed):
    """A home or a business, at the prices of some year since 2015."""
    draw = random.Random(seed)
    year = draw.choice([2026] * 6 + list(range(2015, 2026)))
    is_home, age = draw.random() < 0.6, 2026 - year
    demand = 10 ** (draw.uniform(1.7, 3.4) if is_home else draw.uniform(2.3, 5.3))
    classes = (
        [f"estrato_{n}" for n in range(1, 7)]
        if is_home
        else ["commercial", "industrial", "exempt_industry", "official"]
    )
    typed = {
        "site": draw.choice(site.names),
        "start_year": year,
        "user_class": draw.choice(classes),
        "demand_kwh_per_month": round(demand),
        "tariff": draw.uniform(700, 1150) / 1.06**age,
        "investment_per_kw": draw.uniform(2.3e6, 7e6) * 1.06**age,
        "capacity_kw": round(max(0.5, demand / 115 * draw.uniform(0.2, 1.6)), 1),
    }
    if draw.random() < 0.4:
        typed |= {
            "debt_share": draw.uniform(0.3, 1),
            "loan_rate": draw.uniform(0.08, 0.28),
            "loan_years": draw.randint(2, 12),
        }
    if draw.random() < 0.15:
        typed |= {"battery_kwh": demand / 30 * draw.uniform(0.2, 2), "battery_cost_per_kwh": draw.uniform(8e5, 4e6)}
    if draw.random() < 0.1:
        typed |= {
            "connection": "off_grid",
            "diesel_price": draw.uniform(8000, 25_000),
            "diesel_kwh_per_gallon": draw.uniform(4, 13),
        }
    if draw.random() < 0.2:
        typed |= {"capacity_kw": None, "roof_area_m2": max(8, demand / 15)}
    return catalog.example("solar-home" if is_home else "solar-business").updated(typed).checked()


@pytest.mark.slow
@pytest.mark.parametrize("hundred", range(10))
def test_none_of_a_thousand_plausible_homes_and_businesses_raises_a_doubt(hundred):
    seeds = range(100 * hundred, 100 * hundred + 100)
    assert {seed: found for seed in seeds if (found := [doubt.code for doubt in doubts(plausible(seed))])} == {}


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("HOME", {}),
        ("SHOP", {}),
        ("STORE", {"debt_share": 0.5}),
        ("SHOP", {"demand_kwh_per_month": None, "hourly_demand_kwh": [8.0] * 8760}),
        ("SHOP", {"capacity_kw": 30, "hourly_spot_price": [300.0] * 8760}),
        ("SHOP", {"site": None, "capacity_kw": 30, "monthly_generation_kwh": [3500] * 12}),
    ],
)
def test_a_starter_does_not_warn_of_its_own_values_or_of_the_size_that_it_chose(name, changes):
    assert told.study(name, **changes).warnings() == []


def test_it_does_warn_of_the_same_value_once_the_user_types_one():
    assert [problem.code for problem in told.study("STORE", opex_share=0.021).warnings()] == ["opex_outside_guide"]
    assert [doubt.name for doubt in doubts(told.study("HOME", demand_kwh_per_month=1.2))] == ["demand_kwh_per_month"]
