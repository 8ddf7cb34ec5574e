"""Any input may head a portfolio's column, and each row then gives what a single run with its values gives."""

import csv
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import xlengine
from tests.support.batches import csv_rows, hourly_file, template
from xlengine.batch.portfolio import runner
from xlengine.errors import InputError
from xlengine.model import catalog
from xlengine.model.core.inputs import Choice, Number
from xlengine.model.core.series_inputs import FullColumn

HOME = {
    "site": "Medellín",
    "user_class": "estrato_4",
    "demand_kwh_per_month": 350,
    "tariff": 850,
    "investment_per_kw": 4e6,
}
# A short life and a small roof make the search for a size quick.
QUICK_HOME = HOME | {"life_years": 8, "roof_area_m2": 12}
BASES = {
    "solar": ("uis-2b", {}),
    "starter with a size": ("solar-home", QUICK_HOME | {"capacity_kw": 2}),
    "starter without a size": ("solar-home", QUICK_HOME),
    "plant": ("hydro-dnpv", {}),
    "thermal": ("coal-350", {}),
}
SIZING = ["capacity_kw", "recommended_kw", "investment_per_kw", "investment", "roof_area_m2", "inverter_kw"]
WORDS = {
    "site": "Pasto",
    "generation_file": "generation.csv",
    "demand_file": "demand.csv",
    "spot_file": "spot.csv",
    "weather_file": "weather.epw",
    "sizing_case": "P50",
    "uncertain_input": "discount_rate",
    "two_way_indicator": "project_irr",
}


@cache
def study_of(base):
    example, values = BASES[base]
    return catalog.example(example).updated(values).well_typed()


def single_run(study, values):
    """What `Project.with_values(**values).evaluate()` gives, short of the risk analyses, which no portfolio runs."""
    try:
        study = study.updated(values).well_typed().checked()
    except InputError as error:
        return {"errors": {problem.code for problem in error.problems}}
    views = xlengine.Result(study).indicators
    figures = {f"{view}_{name}": value for view, found in views.items() for name, value in found.items()}
    figures |= {name: study.evaluation.number(named) for name, named in study.outcomes.items()}
    return {
        "verdict": study.kind.verdict.for_programs(study.evaluation).item(),
        "warnings": {warning.code for warning in study.warnings()},
        **{
            # An NPV near zero is a difference of large sums.
            name: pytest.approx(value, rel=1e-8, abs=0.1 if name.endswith("npv") else 1e-9)
            for name, value in figures.items()
            if value is not None and np.isfinite(value)
        },
    }


def outcome_of(valuations, row):
    if row in valuations.rows.problems:
        return {"errors": {problem.code for problem in valuations.rows.problems[row]}}
    return {
        "verdict": valuations.verdicts[row],
        "warnings": {code for code, rows in valuations.warned.items() if rows[row]} - {"same_as_base"},
        **{name: values[row] for name, values in valuations.indicators.items() if np.isfinite(values[row])},
    }


def write_table(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, ["#row", *dict.fromkeys(name for row in rows for name in row)])
        writer.writeheader()
        writer.writerows({"#row": f"P{number}", **row} for number, row in enumerate(rows))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """With the files that cells name."""
    from tests.sun.test_weather_files import epw

    folder = tmp_path_factory.mktemp("portfolio")
    hourly_file(folder / "generation.csv", kwh=1)
    hours = (folder / "generation.csv").read_text(encoding="utf-8-sig")
    (folder / "demand.csv").write_text(hours.replace("generation_kwh", "demand_kwh"))
    (folder / "spot.csv").write_text(hours.replace("generation_kwh", "spot_price").replace(",1\n", ",250\n"))
    stamps = (datetime(2023, 1, 1) + timedelta(hours=hour) for hour in range(8760))
    watts = (f"{stamp.month},{stamp.day},{stamp.hour},{1400 * (6 <= stamp.hour < 18)}" for stamp in stamps)
    head = ["PVWatts Hourly PV Performance Data", "DC System Size (kW),4", "Month,Day,Hour,AC System Output (W)"]
    (folder / "pvwatts.csv").write_text("\n".join([*head, *watts]))
    (folder / "weather.epw").write_text(epw())
    return folder


@pytest.fixture
def portfolio(folder, monkeypatch):
    """Runs rows over a study. Writing and reading it as a workbook would take longer than the rows."""
    monkeypatch.chdir(folder)

    def run(study, rows):
        monkeypatch.setattr(runner, "read_study", lambda _: study)
        write_table(folder / "table.csv", rows)
        valuations = runner.run_portfolio(folder / "table.csv", folder / "base.xlsx", folder / "out.csv").valuations
        return [outcome_of(valuations, row) for row in range(valuations.rows.count)]

    return run


def spellings(known, study):
    """Pairs of a valid value and a way to type it in a cell."""
    if isinstance(known, Choice):
        *_, last = known.options
        typed = [*((key, key) for key in known.options), *((last, label) for label in sorted(set(known.options[last])))]
    elif isinstance(known, Number):
        value = known.example
        if value == study.values.get(known.name):
            # Two digits, since a table may rightly find 16.245 ambiguous.
            value = value - 1 if known.integer else float(f"{value * 0.9:.2g}")
        number = f"{value * 100:.10g}" if known.unit.percent else f"{value:.15g}"
        typed = [(value, f"{value:.15g}"), *([(value, f"{number} {known.unit.label.es}")] * bool(known.unit.label.es))]
    else:
        typed = [(WORDS.get(known.name, "Otro"),) * 2]
    if known.table:
        counts = [known.lengths[0]] * 2 if isinstance(known, FullColumn) else [1, *[2] * len(typed)]
        typed = [((value,) * n, ";".join([cell] * n)) for (value, cell), n in zip(typed, counts, strict=False)]
    elif f"{known.name}_by_year" in study.kind.inputs:
        typed.append(((value, value / 2), f"{value:.15g};{value / 2:.15g}"))
    return typed


@cache
def single_run_of(base, name, value):
    return single_run(study_of(base), {name: value})


def disagreements(portfolio, base, inputs):
    """Of a table with a column for each of the `inputs`, and a row for each way to type one."""
    study = study_of(base)
    cases = [(known.name, *pair) for known in inputs for pair in spellings(known, study)]
    # The last row keeps the base's values, beside rows that do not.
    found = portfolio(study, [*({name: cell} for name, _, cell in cases), {}])
    expected = [single_run_of(base, name, value) for name, value, _ in [*cases, ("name", None, "")]]
    labels = [*(f"{name} = {cell[:30]}" for name, _, cell in cases), f"blank {inputs[0].name}"]
    return {
        label: {key: (row.get(key), single.get(key)) for key in row | single if row.get(key) != single.get(key)}
        for label, row, single in zip(labels, found, expected, strict=True)
        if row != single
    }


def test_a_capacity_may_be_typed_with_its_unit(xl):
    write_table(Path("t.csv"), [{"capacity_kw": "150 kW"}, {"capacity_kw": "150"}])
    xl("portfolio", "t.csv", "--base", template("base.xlsx"), "-o", "out.csv")
    with_unit, plain = csv_rows("out.csv")
    assert with_unit == plain | {"#row": "P0"}


def test_a_starter_takes_a_capacity(xl):
    write_table(Path("t.csv"), [{"capacity_kw": "20"}])
    xl("portfolio", "t.csv", "--base", template("base.xlsx", "solar-home", **HOME), "-o", "out.csv")
    single = xlengine.example("solar-home").with_values(**HOME, capacity_kw=20).evaluate()
    assert float(csv_rows("out.csv")[0]["project_npv"]) == pytest.approx(single.indicators["project"]["npv"])


@pytest.mark.slow
@pytest.mark.parametrize("base", BASES)
def test_every_input_in_one_table_equals_its_single_run(portfolio, base):
    assert disagreements(portfolio, base, list(study_of(base).kind.inputs.values())) == {}


@pytest.mark.slow
@pytest.mark.parametrize("base", BASES)
def test_every_input_alone_equals_its_single_run(portfolio, base):
    study, found = study_of(base), {}
    # A starter's rows are run one by one whatever the columns, so the table of every input has covered the rest.
    for name in SIZING if study.starter else study.kind.inputs:
        found |= disagreements(portfolio, base, [study.kind.inputs[name]])
    assert found == {}


PRICED = {"capex_amount": None, "capex_item": None, "investment_per_kw": 4e6}
OPEX_CASE = {"case_name": "Caro", "case_input": "opex", "case_value": "x1.1"}
NO_YEARLY_ENERGY = {"self_consumption_kwh": None, "surplus_credit_kwh": None, "spot_price": 250}
HOURLY = NO_YEARLY_ENERGY | {"demand_kwh_per_month": 20_000}
# Each has a base, changes to it, and rows of which the first can be run.
INTERPLAYS = {
    "a capacity equal to the recommended one is the user's": (
        "starter without a size",
        {"capacity_kw": 1.2, "recommended_kw": 1.2},
        [{"capacity_kw": 1.2}, {"capacity_kw": 1.7}, {}],
    ),
    "a capacity drops an outdated recommendation": (
        "solar",
        PRICED | {"capacity_kw": 200, "recommended_kw": 150},
        [{"capacity_kw": 150}, {"capacity_kw": 180}, {}],
    ),
    "a recommendation left of the capacity": (
        "starter with a size",
        {},
        [{"recommended_kw": 1.2, "capacity_kw": 1.2}, {"recommended_kw": 1.2, "capacity_kw": 1.7}],
    ),
    "a recommendation frees the size": (
        "starter with a size",
        {"origin_value": None, "capacity_kw": 1.2},
        [{"recommended_kw": 1.2}, {"recommended_kw": 1}],
    ),
    "a list left of its own column": ("solar", {}, [{"inflation": "5%;4%", "inflation_by_year": "9%;8%"}]),
    "a total rescales the price per kW": (
        "solar",
        PRICED | {"capex_amount": [5e7], "capex_class": ["building"], "capex_vat": ["taxed"]},
        [{"investment": 1e8}, {"investment": 9e8, "investment_per_kw": 4000}, {"investment_per_kw": 4000}, {}],
    ),
    "a price in dollars stands for a required one": (
        "plant",
        {"energy_price": None, "uncertain_input": None, "uncertain_distribution": None, "uncertain_source": None},
        [{"energy_price_usd": 65}, {"energy_price": 300}, {}],
    ),
    "a blank does not hide a broken rule": (
        "solar",
        {"discount_rate": None, "life_years": None},
        [
            {"discount_rate": 0.1, "life_years": 20},
            {"life_years": 20, "debt_share": 0.5},
            {"discount_rate": 0.1, "debt_share": 0.5, "investment": 1e9},
            {},
        ],
    ),
    "a row fills what a case scales": ("solar", OPEX_CASE, [{"opex": 1e7}, {}]),
    "a row breaks a case": (
        "solar",
        OPEX_CASE | {"case_input": "depreciable_share"},
        [{"depreciable_share": 0.5}, {"depreciable_share": 0.95}],
    ),
    "a row gives the uncertainty that P90 needs": ("solar", {"sizing_case": "P90"}, [{"energy_uncertainty": 0.06}, {}]),
    "a row fills what a two-way table varies": (
        "solar",
        {"two_way_rows": "opex", "two_way_columns": "tariff"},
        [{"opex": 1e7}, {}],
    ),
    "a weather file is compared with the row's coordinates": (
        "solar",
        HOURLY,
        [
            {"weather_file": "weather.epw", "latitude": 6.25, "longitude": -75.58},
            {"weather_file": "weather.epw", "latitude": 10.96, "longitude": -74.8},
        ],
    ),
    "a simulation is compared with the row's size": (
        "solar",
        HOURLY,
        [
            {"generation_file": "pvwatts.csv", "capacity_kw": 4},
            {"generation_file": "pvwatts.csv", "capacity_kw": 200},
            {"generation_file": "pvwatts.csv", "generation_capacity_kw": 5},
        ],
    ),
}


@pytest.mark.parametrize("interplay", INTERPLAYS)
def test_inputs_that_act_on_each_other_equal_single_runs(portfolio, interplay):
    base, changes, rows = INTERPLAYS[interplay]
    study = study_of(base).updated(changes).well_typed()
    expected = [single_run(study, row) for row in rows]
    assert "errors" not in expected[0]
    assert portfolio(study, rows) == expected


@pytest.mark.parametrize("name", ["generation_file", "demand_file", "spot_file", "weather_file"])
def test_a_file_outside_the_folder_is_refused_although_a_single_run_may_name_it(portfolio, folder, name):
    rows = [{name: folder / WORDS[name]}]
    assert portfolio(study_of("starter with a size"), rows) == [{"errors": {"file_outside_folder"}}]
