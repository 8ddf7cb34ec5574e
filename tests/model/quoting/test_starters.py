import json
from itertools import cycle

import numpy as np
import openpyxl
import pandas as pd
import pytest

import xlengine
from tests.sun.test_yield import BOGOTA, PLANT
from tests.support import proof
from tests.support.editing import Edited
from tests.support.programs import convert, open_xml_faults
from tests.support.projects import FIVE, started
from xlengine.api import Result
from xlengine.model import catalog
from xlengine.model.billing.user_class import user_class
from xlengine.model.tax.rules import tax_mode, tax_rate
from xlengine.sun.cities import CITIES
from xlengine.teaching.exercises.course import Course
from xlengine.teaching.rosters.students import students_named

STARTERS = ["solar-home", "solar-business"]
LARGE = {"site": "Bogotá", "demand_kwh_per_month": 13_000, "user_class": "commercial", "investment_per_kw": 4_800_000}
LOAN = {"debt_share": 0.7, "loan_rate": 0.15, "loan_years": 7}


def valued(*names, **changes):
    return Result(started(*names, **changes).checked()).to_json()


def npv(*names, **changes):
    return Result(started(*names, **changes).checked()).indicators["project"]["npv"]


@pytest.mark.parametrize("name", STARTERS)
def test_a_blank_starter_asks_for_five_cells_of_its_first_sheet(xl, name):
    xl("new", name, "-o", "a.xlsx")
    errors = json.loads(xl("run", "a.xlsx", "--json", status=2).stdout)["errors"]
    assert [error["name"] for error in errors] == list(FIVE)
    assert {error["cell"].partition("!")[0].strip("'") for error in errors} == {"Sus datos"}
    assert openpyxl.load_workbook("a.xlsx").sheetnames[0] == "Sus datos"


@pytest.mark.parametrize("name", STARTERS)
@pytest.mark.parametrize("language", ["es", "en"])
def test_five_typed_cells_give_results_that_list_each_dated_assumption(name, language):
    study = Edited(catalog.example(name, language)).type(**FIVE | {"site": "cucuta"}, discount_rate=0.09).read()
    assumed = {entry["name"]: entry["source"] for entry in Result(study.checked()).to_json()["assumptions"]}
    assert set(assumed) == set(catalog.example_record(name)["assumptions"]) - {"discount_rate"}
    assert all("20" in source for source in assumed.values())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("city", "user", "name"), list(zip(CITIES, cycle(user_class.options), cycle([*STARTERS, STARTERS[0]])))
)
def test_every_city_and_class_gives_a_credible_study(city, user, name):
    found = valued(name, site=city.name, user_class=user)
    # A fixed kWp delivers 70% to 80% of the sun on a horizontal square metre.
    assert 0.7 < found["sun"]["yield"] / (365 * np.mean(city.irradiation)) < 0.8
    assert 0.5 <= found["sizing"]["capacity_kw_used"] < 10


def test_the_investment_is_the_price_times_the_size_with_vat_on_half_if_uncertified():
    assert valued(capacity_kw=3, upme_certificate="no")["lines"]["project_flow"][0] == pytest.approx(-12.6e6 * 1.095)


def test_a_household_claims_the_deduction_only_if_it_pays_income_tax():
    # Half of 12.6 million over five years from year 1, at 19%, discounted at 11%.
    saved = 12.6e6 * 0.5 / 5 * 0.19 * (1 - 1.11**-5) / 0.11
    system = {"capacity_kw": 3, "upme_certificate": "yes"}
    assert npv(**system, tax_mode="benefits_only") - npv(**system) == pytest.approx(saved)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "changes", "sizes"),
    [
        ("solar-home", {}, np.arange(1, 9, 0.5)),
        ("solar-home", {"roof_area_m2": 13}, [1, 1.5, 2, 2.1]),
        ("solar-home", {"user_class": "estrato_2", "investment_per_kw": 5.5e6}, np.arange(0.5, 5, 0.5)),
        ("solar-business", LARGE, [80, 100, 115, 120, 121, 130, 150, 200]),
        ("solar-home", {"site": "Riohacha", "investment_per_kw": 2e6, "roof_area_m2": 300}, [3, 8, 20, 50]),
    ],
)
def test_no_size_that_fits_beats_the_recommended_one(name, changes, sizes):
    found = valued(name, **changes)
    assert found["sizing"]["capacity_kw_used"] * 6 <= changes.get("roof_area_m2", np.inf)
    assert found["indicators"]["project"]["npv"] >= max(npv(name, **changes, capacity_kw=size) for size in sizes) - 1


def test_the_recommended_size_stops_at_100_kw_of_inverters():
    assert valued("solar-business", **LARGE)["sizing"]["capacity_kw_used"] == 120


def test_a_size_that_rests_on_sales_is_flagged_if_it_was_typed():
    def codes(**more):
        return [warning["code"] for warning in valued(site="Riohacha", investment_per_kw=2e6, **more)["warnings"]]

    assert (codes(capacity_kw=6), codes()) == (["size_rests_on_sales"], [])


@pytest.mark.slow
def test_a_run_of_the_results_recommends_afresh_unless_a_size_was_typed(xl):
    Result(started().checked()).save("a.xlsx")

    def sizing(*settings):
        return json.loads(xl("run", "a.xlsx", "--json", *(f"--set={each}" for each in settings)).stdout)["sizing"]

    assert sizing() == valued()["sizing"]
    assert sizing("demand_kwh_per_month=800")["capacity_kw_used"] > 1.8 * sizing()["capacity_kw_used"]
    assert "capacity_kw_used" not in sizing("capacity_kw=2")


def cases():
    return {
        "home": started("solar-home", "es", user_class="estrato_3", roof_area_m2=30),
        "business": started("solar-business", **LARGE, **LOAN, capacity_kw=200),
        "means": started(**BOGOTA),
        "plant": catalog.example("plant").updated(PLANT | {"site": "Valledupar", "life_years": 5}),
    }


@pytest.mark.slow
@pytest.mark.parametrize("name", cases())
@pytest.mark.parametrize("full", [False, True])
def test_formulas_equal_the_engine_and_notice_what_they_cannot_follow(name, full):
    written = proof.write(cases()[name].checked(), full=full)
    recalculated = proof.formualized(written.content)
    assert (proof.differences(written, recalculated), recalculated(*written.needs_new_run)) == ([], 0)
    stale = [{"site": "Pasto"}, {"tilt": 30}, {"inverter_kw": 2}]
    for changes in stale + [{"capacity_kw": 1}, {"demand_kwh_per_month": 99}] * (name != "plant"):
        assert proof.formualized(written.content, proof.typed_cells(written, changes))(*written.needs_new_run), changes
    live = {"discount_rate": 0.2} | ({"capacity_kw": 900} if name == "plant" else {"investment_per_kw": 3e6})
    cells = proof.typed_cells(written, live)
    edited, place = proof.formualized(written.content, cells), written.layout.addresses
    valued_again = written.study.updated({"capacity_kw": written.study.values["capacity_kw"]} | live).checked()
    figure = valued_again.kind.named_indicators["project_npv"]
    assert edited(*written.needs_new_run) == 0
    assert edited(*place[figure][:3]) == pytest.approx(valued_again.evaluation.number(figure))


@pytest.mark.slow
def test_libreoffice_and_the_open_xml_sdk_take_a_starters_results(tmp_path):
    written = proof.write(cases()["home"].checked())
    (tmp_path / "a.xlsx").write_bytes(written.content)
    xlengine.example("solar-home").save(tmp_path / "blank.xlsx")
    (converted,) = convert([tmp_path / "a.xlsx"], tmp_path / "out")
    assert proof.differences(written, proof.saved_values(converted)) == []
    assert open_xml_faults(tmp_path / "a.xlsx") == open_xml_faults(tmp_path / "blank.xlsx") == []


def test_a_portfolio_of_clients_sizes_each_one(xl, tmp_path):
    xl("new", "solar-home", "-o", "base.xlsx")
    clients = [FIVE, FIVE | {"site": "cali", "demand_kwh_per_month": 900}, FIVE | {"site": "Lima"}]
    pd.DataFrame(clients).to_csv("clients.csv", index=False)
    xl("portfolio", "clients.csv", "--base", "base.xlsx", "-o", "out.csv", status=1)
    found = pd.read_csv("out.csv")["project_npv"]
    assert found[:2].tolist() == pytest.approx([npv(**client) for client in clients[:2]])
    assert np.isnan(found[2])
    assert pd.read_csv("out.csv")["capacity_kw_used"][1] == valued(**clients[1])["sizing"]["capacity_kw_used"]


def test_a_simulation_varies_the_price_the_bill_and_the_losses_at_the_recommended_size():
    vary = {"investment_per_kw": "uniform(3e6, 5e6)", "demand_kwh_per_month": "uniform(300, 500)"}
    draws = xlengine.Project(started()).simulate(20, vary=vary | {"system_losses": "uniform(10%, 20%)"})
    drawn = {name: values[7] for name, values in draws.inputs.items()}
    alone = npv(capacity_kw=valued()["sizing"]["capacity_kw_used"], **drawn)
    assert (len(drawn), draws["project_npv"][7]) == (3, pytest.approx(alone))


def test_an_estrato_may_be_typed_as_the_bill_prints_it():
    assert {started(user_class=typed).values["user_class"] for typed in (4, 4.0, "4")} == {"estrato_4"}


def test_typed_inverters_get_one_message_that_names_them():
    (problem,) = started(inverter_kw=3).errors()
    assert "inverters blank" in problem.message.en


def test_a_mixed_class_on_a_starter_has_both_decisions():
    course = Course(started().checked(), mixed=True)
    students = students_named([(f"Estudiante {number}", "") for number in range(12)])
    assert {own.is_accepted for own in course.assignments(students, 1)} == {True, False}


@pytest.mark.slow
@pytest.mark.parametrize(("mode", "is_stated"), [("none", False), ("benefits_only", True)])
def test_the_summary_states_a_tax_rate_only_where_tax_counts(tmp_path, mode, is_stated):
    Result(started(tax_mode=mode, capacity_kw=3).checked()).save(tmp_path / "a.xlsx")
    words = {cell for row in openpyxl.load_workbook(tmp_path / "a.xlsx")["Summary"].values for cell in row}
    assert (tax_rate.label.en in words, tax_mode.label.en in words) == (is_stated, True)
