import io
import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import xlengine
from tests.support import proof
from tests.support.hours import MONTHS, bill_by_hand, random_year, write_csv
from tests.support.programs import shared_data
from tests.support.projects import random_billing, random_study
from xlengine import InputError
from xlengine.formula import ByYear
from xlengine.model import catalog
from xlengine.model.billing.monthly_bill import MonthlyBill
from xlengine.model.core.checks import Severity
from xlengine.model.quoting.sizing import sizing
from xlengine.series.settlement import MeterTerms
from xlengine.workbook.reader import read_study
from xlengine.workbook.template import template_book

BASE = {
    "life_years": 4,
    "discount_rate": 0.1,
    "investment": 12e6,
    "capacity_kw": 4,
    "tariff": 800,
    "tariff_cv": 50,
    "degradation_yearly": 0.03,
}
GENERATION, DEMAND, SPOT = random_year(1)
HOURLY = {
    "hourly_generation_kwh": GENERATION.tolist(),
    "hourly_demand_kwh": DEMAND.tolist(),
    "hourly_spot_price": SPOT.tolist(),
}
MONTHLY = {"monthly_generation_kwh": [450, 550] * 6, "monthly_demand_kwh": [500] * 12, "spot_price": 200}
NO_TOTALS = dict.fromkeys(("self_consumption_kwh", "surplus_credit_kwh", "surplus_spot_kwh"))


def study(*inputs, **more):
    return catalog.example("solar", "en").updated({k: v for part in (BASE, *inputs, more) for k, v in part.items()})


def line(study, name):
    return study.checked().evaluation.column(study.kind.lines[name])


def npv(study):
    return study.checked().evaluation.number(study.kind.named_indicators["project_npv"])


def codes(problems):
    return [problem.code for problem in problems]


def yearly_bills(generation, demand, terms):
    months = (np.equal(MONTHS, month) for month in range(1, 13))
    imports, exports = np.maximum(demand - generation, 0), np.maximum(generation - demand, 0)
    return np.array([bill_by_hand(imports[hours], exports[hours], SPOT[hours], terms) for hours in months])


@pytest.mark.parametrize(
    ("inputs", "terms"),
    [
        ({}, MeterTerms(800, 50, 750)),
        (
            {"scarcity_price": 400, "user_class": "estrato_6"},
            MeterTerms(800, 50, 750, scarcity_price=400, contribution=0.2),
        ),
        (
            {"mc_price": 300, "user_class": "estrato_1"},
            MeterTerms(800, 50, 750, mc_price=300, subsidy=0.6, subsistence_kwh=173),
        ),
        (
            {"user_class": "estrato_2", "systems": 2, "levy_base": "imports"},
            MeterTerms(800, 50, 750, subsidy=0.5, subsistence_kwh=346, levies_on_net=False),
        ),
        ({"small_system_kw": 3, "tariff_g": 300}, MeterTerms(800, 50, 300)),
        ({"small_system_kw": 2, "credit_limit_kw": 3}, MeterTerms(800, 50, 750, has_credit=False)),
    ],
)
def test_each_years_energy_is_worth_the_difference_between_two_years_of_bills(inputs, terms):
    project = study(HOURLY, inputs, demand_growth=0.05)
    for year in (1, 4):
        generation, demand = GENERATION * (1 - 0.03 * (year - 1)), DEMAND * 1.05 ** (year - 1)
        without, with_it = yearly_bills(0 * generation, demand, terms), yearly_bills(generation, demand, terms)
        found = [line(project, name)[year] for name in ("self_consumed", "credited", "sold", "energy_value")]
        saved = without[:, 2].sum() - with_it[:, 2].sum()
        assert found == pytest.approx([np.minimum(generation, demand).sum(), *with_it[:, :2].sum(axis=0), saved])
        if year == 1:
            bill = project.kind.component(MonthlyBill)
            assert project.evaluation.column(bill.before) == pytest.approx(without[:, 2])
            assert project.evaluation.column(bill.after) == pytest.approx(with_it[:, 2])


def test_monthly_figures_keep_their_totals_and_a_shop_uses_more_sun_than_a_home():
    home, shop = study(MONTHLY), study(MONTHLY, demand_shape="shop")
    assert (line(home, "energy")[1], line(home, "sold")[1]) == pytest.approx((6000, 6 * 50))
    assert line(shop, "self_consumed")[1] > 1.2 * line(home, "self_consumed")[1]
    businesses = (study(MONTHLY, user_class="commercial", demand_shape=shape) for shape in (None, "shop"))
    assert ["daily_shape_assumed" in codes(each.warnings()) for each in (home, *businesses)] == [False, True, False]


def test_off_grid_what_is_not_used_at_once_is_lost():
    project = study(HOURLY, connection="off_grid", diesel_price=15_000, diesel_kwh_per_gallon=10)
    assert line(project, "energy_value")[1] == pytest.approx(1500 * np.minimum(GENERATION, DEMAND).sum())
    assert line(project, "energy")[1] == line(project, "self_consumed")[1]


def test_a_leap_day_is_dropped_and_night_use_comes_off_the_total():
    leap = np.insert(np.where(GENERATION > 0, GENERATION, -0.01), 59 * 24, [99] * 24)
    project = study(HOURLY, hourly_generation_kwh=leap.tolist())
    assert line(project, "energy")[1] == pytest.approx(6000 - 0.01 * 12 * 365)


def test_scenarios_equal_single_studies():
    base = study(MONTHLY, hourly_spot_price=SPOT.tolist(), generation_capacity_kw=4, tariff_g=300).checked()
    cases = {
        "capacity_kw": [3, 150, 1200, 3],
        "degradation_yearly": [0, 0.01, 0.02, 0.05],
        "demand_factor": [1, 10, 0, 0.5],
        "scarcity_price": [None, 500, 300, None],
        "demand_shape": ["home", "shop", "industry", "home"],
    }
    known, demands = base.kind.inputs, np.outer([400, 600] * 6, [1, 2, 3, 1])
    changes = {known[name]: np.array([known[name].encode(value) for value in row]) for name, row in cases.items()}
    together = base.evaluation.varying(changes | {known["monthly_demand_kwh"]: demands})
    singles = [
        base.updated(
            {name: row[case] for name, row in cases.items()} | {"monthly_demand_kwh": demands[:, case].tolist()}
        )
        for case in range(4)
    ]
    assert together[base.kind.named_indicators["project_npv"]][0] == pytest.approx(list(map(npv, singles)), rel=1e-10)


def test_demand_and_a_tariff_from_the_table_have_break_even_values():
    inputs = MONTHLY | ESSA | {"self_consumption_kwh": None, "voltage_level": "level_1", "life_years": 10}
    found = xlengine.Result(study(inputs).checked()).to_json()["break_even"]["npv"]
    assert npv(study(inputs, tariff=found["unit_cost"])) == pytest.approx(0, abs=1)
    assert npv(study(inputs, demand_factor=found["demand"] / 6000)) == pytest.approx(0, abs=1)


def test_generation_may_change_from_year_to_year():
    base, factors = study(HOURLY).checked(), [1, 0.8, 1.3, 1, 0.5]
    varied = base.evaluation.varying({base.kind.inputs["generation_factor"]: ByYear(np.array(factors)[:, None])})
    expected = [line(base.updated({"generation_factor": factor}), "sold")[year] for year, factor in enumerate(factors)]
    assert varied.column(base.kind.lines["sold"]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("inputs", "code"),
    [
        ({"monthly_demand_kwh": None}, "demand_profile_missing"),
        ({"monthly_generation_kwh": None}, "generation_profile_missing"),
        ({"monthly_demand_kwh": [500] * 11}, "incomplete_column"),
        ({"monthly_demand_kwh": [500, None, *[500] * 10]}, "incomplete_column"),
        ({"hourly_demand_kwh": [1.0] * 8759}, "incomplete_column"),
        ({"monthly_demand_kwh": [500.0] * 11 + [-1.0]}, "invalid"),
        ({"monthly_generation_kwh": [0] * 12}, "energy_missing"),
        ({"spot_price": None}, "spot_price_missing_for_profiles"),
        ({"capacity_kw": 101}, "tariff_g_missing_for_profiles"),
        ({"voltage_level": "level_2"}, "voltage_level_incomplete"),
    ],
)
def test_each_fault_is_reported_once(inputs, code):
    assert codes(study(MONTHLY, inputs).errors()) == [code]


# ESSA's tariffs of July 2021, from Figure 8 of Ortega Diaz and Medina Raigoza (2021).
ESSA = {
    "tariff": None,
    "tariff_cv": None,
    "self_consumption_kwh": 1000,
    "tariff_g_by_level": [217.8045] * 5,
    "tariff_t_by_level": [41.571] * 5,
    "tariff_d_by_level": [231.7372, 171.0096, 151.1454, 65.1083, 27.8967],
    "tariff_cv_by_level": [61.0258] * 5,
    "tariff_pr_by_level": [50.2709, 50.2709, 19.3095, 14.6036, 9.5248],
    "tariff_r_by_level": [27.3937] * 5,
    "tariff_by_level": [611.3796, 552.9422, 503.0289, 414.1328, 381.0443],
}


@pytest.mark.parametrize(
    ("level", "user", "printed"),
    [
        ("level_1", "estrato_1", 244.5518),
        ("level_1_own", "estrato_2", 276.4711),
        ("level_1", "estrato_3", 519.6726),
        ("level_1", "estrato_4", 611.3796),
        ("level_1_own", "estrato_5", 663.5306),
        ("level_2", "commercial", 603.6347),
        ("level_3", "water_utility", 455.5461),
        ("level_4", "industrial", 457.2532),
        ("level_4", "official", 381.0443),
    ],
)
def test_the_tariffs_of_figure_8(level, user, printed):
    project = study(ESSA, voltage_level=level, user_class=user)
    assert line(project, "avoided_price")[1] == pytest.approx(printed, abs=1e-4)


def test_a_blank_unit_cost_is_the_sum_of_the_components():
    listed = study(ESSA, voltage_level="level_2", tariff_by_level=None, capacity_kw=200)
    typed = study({name.removesuffix("_by_level"): row[2] for name, row in ESSA.items() if "_by_" in name}, tariff=None, self_consumption_kwh=1, capacity_kw=200)  # fmt: skip
    for project in (listed, typed):
        assert line(project, "avoided_price")[1] == pytest.approx(518.2498, abs=2e-4)
        assert line(project, "credit_price")[1] == pytest.approx(217.8045)


def test_the_backup_charge_starts_above_100_kw():
    costs = [line(study(self_consumption_kwh=1, backup_charge=1000, capacity_kw=kw), "opex")[1] for kw in (100, 101)]
    assert costs == [0, 12_000]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_workbooks_recalculate_as_written_and_after_editing_prices(seed):
    profiles = MONTHLY | NO_TOTALS | {"demand_growth": 0.02, "demand_shape": "shop"} if seed else {}
    written = proof.write(random_study(seed, life_years=6, **random_billing(seed * 3 + 1) | profiles), full=True)
    assert proof.differences(written, proof.formualized(written.content)) == []
    cells, expected = proof.edit(written, random_billing(seed + 50))
    assert proof.differences(expected, proof.formualized(written.content, cells)) == []


@pytest.mark.slow
def test_an_edit_that_the_split_cannot_follow_raises_a_live_check():
    written = proof.write(study(MONTHLY, generation_capacity_kw=4).checked(), full=True)
    kind, addresses = written.study.kind, written.layout.addresses

    def raised(name, value):
        cell = addresses[kind.inputs[name]][:3]
        read = proof.formualized(written.content, {cell: value})
        return [check.code for check in kind.checks_of(Severity.STALE) if read(*addresses[check.flag][:3])]

    assert raised("tariff", 900) == raised("spot_price", 300) == []
    for name, value in {
        "capacity_kw": 5,
        "demand_growth": 0.01,
        "demand_shape": "Shop",
        "user_class": "Estrato 1",
    }.items():
        assert raised(name, value) == ["split_changed"], name
    for name, value in {"monthly_demand_kwh": 501, "hourly_demand_kwh": 0, "spot_file": "xm.xlsx"}.items():
        assert raised(name, value) == ["profiles_changed"], name


def test_the_sizing_sheet_says_when_it_is_out_of_date():
    written = proof.write(study(MONTHLY).checked())
    tariff = written.layout.addresses[written.study.kind.inputs["tariff"]][:3]
    assert "does not follow" in proof.formualized(written.content, {tariff: 801})("Size", 5, 1)


def naming(path, **files):
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(template_book(study(spot_price=200).updated(files, confined=True)).finish())
    return path


@pytest.mark.slow
def test_named_files_are_embedded_in_results_that_run_again_on_their_own(xl, tmp_path):
    write_csv(tmp_path / "site" / "pv.csv", generation_kwh=GENERATION)
    write_csv(tmp_path / "site" / "data" / "load.csv", kwh=DEMAND)
    book = naming(tmp_path / "site" / "a.xlsx", generation_file="pv.csv", demand_file="data\\load.csv")
    assert read_study(book).side_files() == {name: book.parent / name for name in ("pv.csv", "data/load.csv")}
    assert codes(replace(read_study(book), folder=tmp_path).errors()) == ["file_missing"] * 2

    first = json.loads(xl("run", book, "-o", "elsewhere.xlsx", "--json").stdout)
    again = json.loads(xl("run", "elsewhere.xlsx", "--json").stdout)

    assert first["lines"]["self_consumed"][1] == pytest.approx(np.minimum(GENERATION, DEMAND).sum())
    assert again["indicators"]["project"] == pytest.approx(first["indicators"]["project"])
    assert again["inputs"]["series_origin"] == "Generation: pv.csv\nDemand: load.csv"


@pytest.mark.parametrize("name", ["../pv.csv", "..\\pv.csv", "/pv.csv", "C:\\pv.csv"])
def test_a_workbook_may_name_only_files_beside_or_below_it(tmp_path, name):
    write_csv(tmp_path / "pv.csv", generation_kwh=[1, 2])
    named = read_study(naming(tmp_path / "site" / "a.xlsx", generation_file=name))
    [problem] = named.errors()
    assert (problem.code, problem.name, named.side_files()) == ("file_outside_folder", "generation_file", {})
    assert problem.cell.startswith("Energy!")


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege")
def test_a_link_may_not_lead_out_of_the_folder(tmp_path):
    book = naming(tmp_path / "site" / "a.xlsx", generation_file="pv.csv")
    (book.parent / "pv.csv").symlink_to(write_csv(tmp_path / "pv.csv", generation_kwh=[1, 2]))
    assert codes(read_study(book).errors()) == ["file_outside_folder"]


def test_a_year_pasted_past_the_yellow_cells_is_read(tmp_path):
    workbook = openpyxl.load_workbook(io.BytesIO(template_book(study(MONTHLY, monthly_demand_kwh=None)).finish()))
    [(sheet, cells)] = workbook.defined_names["hourly_demand_kwh"].destinations
    assert workbook[sheet].max_row < 40
    first = workbook[sheet][cells][0][0]
    for offset in range(8760):
        first.offset(offset).value = 2
    workbook.save(tmp_path / "pasted.xlsx")
    assert xlengine.load(tmp_path / "pasted.xlsx").inputs["hourly_demand_kwh"] == [2] * 8760


def test_a_study_from_real_files_scales_the_simulation_to_its_capacity():
    files = {"generation_file": shared_data("pvwatts_hourly.csv"), "spot_file": shared_data("xm_spot_2023.xlsx")}
    project = study(files, monthly_demand_kwh=[1000] * 12, capacity_kw=10)
    assert line(project, "energy")[1] == pytest.approx(5938.05 * 10 / 4, abs=0.02)
    assert "generation_scaled" in codes(project.warnings())
    with pytest.raises(InputError, match="holds price, and generation is needed"):
        study(generation_file=files["spot_file"]).checked()


def test_yearly_totals_load_no_pandas():
    script = "import sys, xlengine; xlengine.example('uis-2b').evaluate().to_json(); sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


FARM = {
    "life_years": 25,
    "capacity_kw": 80,
    "investment": 320e6,
    "opex": 4e6,
    "tariff_g": 250,
    "spot_price": 120,
    "degradation_yearly": 0.005,
    "monthly_generation_kwh": [10_000] * 12,
    "monthly_demand_kwh": [14_000] * 12,
}


@pytest.mark.parametrize("exponent", [None, 0.2])
def test_each_size_equals_a_study_of_that_size(exponent):
    found = sizing(study(FARM, scale_exponent=exponent).checked())
    for size, value in list(zip(found.capacity_kw, found.npv, strict=True))[::4]:
        growth = (size / 80) ** (1 - (exponent or 0))
        alone = study(FARM, capacity_kw=size, generation_capacity_kw=80, investment=320e6 * growth, opex=4e6 * growth)
        assert value == pytest.approx(npv(alone))


@pytest.mark.parametrize("systems", [1, 3])
def test_the_best_size_is_at_the_step_of_100_kw_a_system(systems):
    found = sizing(study(FARM, systems=systems, monthly_demand_kwh=[14_000 * systems] * 12).checked())
    assert found.capacity_kw[found.best] == 100 * systems
    assert found.npv[found.best + 1] < 0.7 * found.npv[found.best]
    assert (np.diff(found.self_consumed_share) <= 1e-12).all()


def test_sizes_that_cannot_be_priced_are_left_out_and_explained():
    found = sizing(study(FARM, tariff_g=None).checked())
    assert found.capacity_kw[-1] == 100
    assert ["Generation G" in reason.en for reason in found.lacking] == [True]
