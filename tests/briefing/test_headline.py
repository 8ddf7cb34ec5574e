"""The headline, read back from every output."""

import json
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

import xlengine
from tests.support import told
from tests.support.batches import FILLED_EXAMPLES, csv_rows
from xlengine.cli import main
from xlengine.server import jobs
from xlengine.teaching.guide.site import page_files

NAMES = [*FILLED_EXAMPLES, "HOME", "STORE", "FINCA"]
STEMS = {name: f"{number}-{name}" for number, name in enumerate(NAMES)}
"""File names that differ in more than case."""
LABELS = {
    "outlay": "Investment, with taxes and fees",
    "payback": "Paid back in",
    "npv": "Net present value (NPV)",
    "irr": "Internal rate of return (IRR)",
    "discount_rate": "Discount rate",
    "monthly_saving": "Saving a month, in the first year",
    "bill_before": "Monthly bill, without panels",
    "bill_after": "Monthly bill, with panels",
    "monthly_payment": "Loan instalment a month",
    "equity_npv": "Equity NPV",
    "equity_irr": "Equity IRR",
    "lowest_dscr": "Lowest coverage (DSCR)",
}
OFF_GRID = {"bill_before": "Diesel a month, without panels", "bill_after": "Diesel a month, with panels"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Each study's template, and under `out` what a batch makes of them all."""
    made = tmp_path_factory.mktemp("headline")
    for name in NAMES:
        xlengine.Project(told.study(name, scenarios=0)).save(made / "in" / f"{STEMS[name]}.xlsx")
    outcome = CliRunner().invoke(main, ["batch", str(made / "in"), "-o", str(made / "out"), "--report", "--jobs", "1"])
    assert outcome.exit_code == 0, outcome.output
    return made


@pytest.fixture(scope="module")
def guide():
    return page_files("en")


def in_summary(path, labels):
    sheet = openpyxl.load_workbook(path, data_only=True)["Summary"]
    tiles = {cell.value: sheet.cell(cell.row + 1, cell.column).value for row in sheet["B6:G25"] for cell in row}
    return {key: tiles[label] for key, label in labels.items()}


def in_ranking(path, name, keys):
    sheet = openpyxl.load_workbook(path)["Ranking"]
    headings, *rows = sheet.iter_rows(min_row=4, values_only=True)
    (row,) = (row for row in rows if Path(row[headings.index("File")]).stem == STEMS[name])
    columns = {key: [at for at, heading in enumerate(headings) if str(heading).startswith(LABELS[key])] for key in keys}
    return {key: row[at] for key, (at,) in columns.items()}


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_every_output_has_the_same_headline(name, folder, guide, xl):
    template = folder / "in" / f"{STEMS[name]}.xlsx"
    report = json.loads(xl("run", template, "--json").stdout)
    headline, project = report["headline"], report["indicators"]["project"]
    assert [headline[key] for key in ("npv", "irr", "payback")] == [project[key] for key in ("npv", "irr", "payback")]
    assert ("monthly_saving" in headline) == (report["kind"] == "solar")
    labels = LABELS | (OFF_GRID if report["inputs"].get("connection") == "off_grid" else {})
    labels = {key: label for key, label in labels.items() if headline.get(key) is not None}
    assert {"outlay", "npv", "discount_rate"} <= set(labels)
    wanted = pytest.approx({key: headline[key] for key in labels}, rel=1e-12)

    assert in_summary(folder / "out" / f"{STEMS[name]}.results.xlsx", labels) == wanted
    assert in_ranking(folder / "out/summary.xlsx", name, labels) == wanted
    (row,) = (row for row in csv_rows(folder / "out/summary.csv") if Path(row["file"]).stem == STEMS[name])
    assert (float(row["project_npv"]), float(row["discount_rate"])) == (headline["npv"], headline["discount_rate"])

    study = told.study(name, scenarios=0)
    texts = {
        "terminal": told.one_line(xl("run", template, "-o", "r.xlsx").stdout),
        "pdf": told.pdf_text((folder / "out" / f"{STEMS[name]}.results.pdf").read_bytes()),
        "page": told.html_text(jobs.results_page(lambda: study, "en", full=False, installer="", logo=None).html),
    }
    if name in FILLED_EXAMPLES:
        texts["guide"] = told.html_text(guide[f"en/case-{name}.html"].decode()).rpartition("The outcome")[2]
    for output, words in texts.items():
        for key, label in labels.items():
            value, half = told.number_after(label, words)
            assert abs(value - headline[key]) <= min(half, 0.5 if key != "payback" else 0.05) + 1e-9, (output, key)


@pytest.mark.parametrize("changes", [{}, {"user_class": "estrato_2"}, {"capacity_kw": 200, "backup_charge": 3e5}])
def test_the_saving_is_the_bill_before_less_the_bill_after(changes):
    headline = xlengine.Project(told.study("SHOP", **changes)).evaluate().to_json()["headline"]
    assert headline["monthly_saving"] == pytest.approx(headline["bill_before"] - headline["bill_after"])


def test_the_bill_before_is_the_months_kwh_at_their_price():
    bills = {
        name: xlengine.Project(told.study(name)).evaluate().to_json()["headline"]["bill_before"]
        for name in ("HOME", "FINCA")
    }
    assert bills == pytest.approx({"HOME": 320 * 912.45, "FINCA": 180 * 13_000 / 6})
