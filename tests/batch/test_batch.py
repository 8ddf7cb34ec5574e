"""What a batch decides and writes. The work is done in this process; test_processes.py covers the workers."""

import csv
import json
import shutil
from pathlib import Path
from urllib.parse import unquote

import openpyxl
import pytest

import xlengine
from tests.support.batches import (
    FILLED_EXAMPLES,
    csv_rows,
    hourly_file,
    outputs,
    project_with_hourly_file,
    short_projects,
    template,
)
from xlengine.batch import runner, store, work
from xlengine.model import catalog


@pytest.fixture
def ran(monkeypatch):
    """The names of the files that were worked on."""
    names = []

    def run_here(work, jobs, workers):
        for job in jobs:
            names.append(job.path.name)
            yield work(job)

    monkeypatch.setattr(runner, "run_locally", run_here)
    return names


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    """A folder, and a place to keep a copy of it. The journal holds whole paths, so the folder cannot move."""
    return tmp_path_factory.mktemp("done"), tmp_path_factory.mktemp("copy") / "done"


@pytest.fixture
def done(xl, ran, first_run, monkeypatch):
    """Two projects in `in`, already run into `out`."""
    folder, copy = first_run
    monkeypatch.chdir(folder)
    if copy.exists():
        for part in folder.iterdir():
            shutil.rmtree(part)
        shutil.copytree(copy, folder, dirs_exist_ok=True)
    else:
        short_projects(folder / "in", 2)
        xl("batch", "in", "-o", "out")
        shutil.copytree(folder, copy)
    ran.clear()


@pytest.mark.slow
def test_a_batch_of_every_kind_gives_what_single_runs_give(xl, ran):
    examples = {catalog.example_record(name)["kind"]: name for name in FILLED_EXAMPLES}
    for kind, example in examples.items():
        template(f"in/{kind}/a.xlsx", example, "en", scenarios=200)
    report = json.loads(xl("batch", "in", "-o", "out", "--json").stdout)
    assert len(report["files"]) == len(catalog.kind_names())
    for entry in report["files"]:
        single = json.loads(xl("run", entry["file"], "-o", "single.xlsx", "--json").stdout)
        assert (entry["ok"], entry["error"], entry["indicators"]) == (True, None, single["indicators"])
        assert Path(entry["results"]).read_bytes() == Path("single.xlsx").read_bytes()
    assert openpyxl.load_workbook("out/summary.xlsx").sheetnames == ["Summary", "Ranking"]
    assert [path.name for path in Path("out").glob("*.csv")] == ["summary.csv"]


@pytest.mark.slow
def test_the_summary_ranks_links_and_lists_failures(xl, ran):
    template("in/a.xlsx", tariff=160, opex_share=0.06, name="=1+1")
    template("in/año #1/b 100%.xlsx", name="Granja")
    template("in/blank.xlsx", life_years=None)
    Path("in/broken.xlsx").write_bytes(Path("in/a.xlsx").read_bytes()[:3000])
    outcome = xl("batch", "in", "-o", "out", status=1)
    assert "Calculados: 2. Sin cambios: 0. Con fallos: 2." in outcome.stdout

    best, worst, blank, broken = csv_rows("out/summary.csv")
    assert (best["rank"], best["name"], best["ok"], best["verdict"]) == ("1", "Granja", "true", "accept")
    # Case II B of Ortega Diaz and Medina Raigoza (2021).
    assert float(best["project_npv"]) == pytest.approx(2_002_827_578, abs=2)
    assert (worst["rank"], worst["name"], worst["verdict"]) == ("2", "'=1+1", "reject")
    assert (blank["ok"], blank["project_npv"], blank["results"]) == ("false", "", "")
    assert blank["error"].startswith("Proyecto!C") and "está en blanco" in blank["error"]
    assert blank["error"] in outcome.stderr and "dañado" in broken["error"]

    book = openpyxl.load_workbook("out/summary.xlsx")
    first, second = book["Clasificación"].iter_rows(min_row=5, min_col=2, max_col=5)
    assert [cell.value for cell in first] == [1, "Granja", "Se acepta", pytest.approx(float(best["project_npv"]))]
    assert (second[1].value, second[1].data_type) == ("=1+1", "s")
    assert unquote(first[1].hyperlink.target).replace("\\", "/") == best["results"] == "año #1/b 100%.results.xlsx"
    assert Path("out", best["results"]).is_file()
    failures = list(book["Fallos"].iter_rows(min_row=5, min_col=2, values_only=True))
    assert failures == [(row["file"], row["error"]) for row in (blank, broken)]
    assert len(book["Resumen"]._charts) == 2
    assert [book["Resumen"].cell(row, 3).value for row in range(5, 9)] == [1, 0, 1, 2]


@pytest.mark.slow
def test_a_second_run_does_nothing_and_says_the_same(xl, ran, done):
    before = outputs("out")
    Path("in/p0.xlsx").touch()
    assert "Calculados: 0. Sin cambios: 2." in xl("batch", "in", "-o", "out").stdout
    assert (ran, outputs("out")) == ([], before)


@pytest.mark.slow
@pytest.mark.parametrize(
    "change",
    [
        lambda: template("in/p1.xlsx", life_years=6),
        lambda: Path("out/p1.results.xlsx").unlink(),
        lambda: Path("out/p1.results.xlsx").write_bytes(b"PK"),
        lambda: (journal := Path("out", store.JOURNAL)).write_bytes(journal.read_bytes()[:-40]),
    ],
    ids=["input changed", "results deleted", "results damaged", "journal cut short"],
)
def test_only_what_is_missing_or_changed_is_run_again(xl, ran, done, change):
    change()
    xl("batch", "in", "-o", "out")
    assert ran == ["p1.xlsx"]
    assert sorted(outputs("out")) == [
        "p0.results.xlsx",
        "p1.results.xlsx",
        "summary.csv",
        "summary.es.csv",
        "summary.xlsx",
    ]
    assert xlengine.load("out/p1.results.xlsx").inputs == xlengine.load("in/p1.xlsx").inputs


@pytest.mark.slow
def test_another_engine_runs_everything_again(xl, ran, done, monkeypatch):
    monkeypatch.setattr(store, "engine_digest", lambda: "newer")
    xl("batch", "in", "-o", "out")
    assert ran == ["p0.xlsx", "p1.xlsx"]


def test_edited_results_are_kept(xl, ran, done):
    edited = template("out/p1.results.xlsx", name="Con mis cambios").read_bytes()
    assert "p1.edited-1.results.xlsx" in xl("batch", "in", "-o", "out").stderr
    assert Path("out/p1.edited-1.results.xlsx").read_bytes() == edited
    assert xlengine.load("out/p1.results.xlsx").inputs["name"] == "P1"


@pytest.mark.slow
@pytest.mark.parametrize("with_journal", [True, False])
@pytest.mark.parametrize("with_password", [True, False])
def test_edited_results_are_kept_with_no_journal_or_with_a_password(xl, ran, done, with_journal, with_password):
    results = Path("out/p1.results.xlsx")
    openpyxl.load_workbook(results).save(results)
    if with_password:
        results.write_bytes(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(504))
    if not with_journal:
        Path("out", store.JOURNAL).unlink()
    mine = results.read_bytes()
    xl("batch", "in", "-o", "out")
    assert {name: content for name, content in outputs("out").items() if "edited" in name} == {
        "p1.edited-1.results.xlsx": mine
    }


def spanish_rows():
    with Path("out/summary.es.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, delimiter=";"))


@pytest.mark.slow
def test_a_spanish_batch_also_has_a_csv_with_semicolons_and_decimal_commas(xl, ran):
    template("in/a.xlsx", life_years=5, name='=Año; 1.5, "norte"')
    template("in/b.xlsx", life_years=None)
    assert "summary.es.csv" in xl("batch", "in", "-o", "out", status=1).stdout
    assert Path("out/summary.es.csv").read_bytes().startswith(b"\xef\xbb\xbfrank;file;name;")
    plain, words = csv_rows("out/summary.csv"), ("file", "name", "error", "results")
    assert plain[0]["name"] == '\'=Año; 1.5, "norte"' and "." in plain[0]["project_npv"]
    assert spanish_rows() == [
        {key: cell if key in words else cell.replace(".", ",") for key, cell in row.items()} for row in plain
    ]


def test_the_spanish_csv_does_not_go_stale(xl, ran, done):
    Path("in/p0.xlsx").unlink()
    xl("batch", "in", "-o", "out", "--lang", "en")
    assert [row["name"] for row in spanish_rows()] == ["P1"]


def test_someone_s_own_file_is_not_taken_for_the_spanish_csv(xl, ran):
    template("a.xlsx")
    Path("summary.es.csv").write_text("mine")
    assert "no es el resumen de un lote" in xl("batch", "a.xlsx", "-o", ".", status=2).stderr
    assert Path("summary.es.csv").read_text() == "mine"


def test_earlier_outputs_are_skipped_whatever_they_are_called(xl, ran, done):
    shutil.copy("out/p0.results.xlsx", "in/final.xlsx")
    shutil.copy("out/summary.xlsx", "in/lote.xlsx")
    Path("in/p1.xlsx").unlink()
    for _ in range(2):
        xl("batch", "in", "-o", "in")
        assert [row["name"] for row in csv_rows("in/summary.csv")] == ["P0"]
    assert json.loads(xl("batch", "in/final.xlsx", "-o", "named", "--json").stdout)["files"][0]["ok"]


@pytest.mark.slow
def test_an_hourly_file_is_no_project_and_a_change_in_it_runs_its_workbook_again(xl, ran):
    def npv():
        (entry,) = json.loads(xl("batch", "in", "-o", "out", "--json").stdout)["files"]
        return entry["indicators"]["project"]["npv"]

    project_with_hourly_file(Path("in"), "datos/horas.xlsx")
    before = npv()
    assert npv() == before
    hourly_file(Path("in/datos/horas.xlsx"), kwh=40)
    assert npv() > before
    assert ran.count("granja.xlsx") == 2


@pytest.mark.slow
def test_a_fault_in_the_engine_or_on_the_disk_costs_one_file(xl, ran, tmp_path, monkeypatch):
    def results_book(study, full, real=work.results_book):
        return real(study, full=full) if study.values["name"] != "P0" else 1 / 0

    monkeypatch.setattr(work, "results_book", results_book)
    short_projects(tmp_path / "in", 3)
    Path("out/p1.results.xlsx").mkdir(parents=True)
    files = json.loads(xl("batch", "in", "-o", "out", "--json", "--lang", "en", status=1).stdout)["files"]
    assert [entry["ok"] for entry in files] == [False, False, True]
    assert "ZeroDivisionError" in files[0]["error"] and "is a folder" in files[1]["error"]


def test_a_batch_of_nothing_but_failures_still_has_a_summary(xl, ran):
    Path("a.xlsx").write_text("hola")
    xl("batch", "a.xlsx", "-o", "out", status=1)
    assert openpyxl.load_workbook("out/summary.xlsx").sheetnames == ["Resumen", "Fallos"]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["empty", "-o", "out"], "no hay plantillas"),
        (["in", "-o", "in"], "no es el resumen de un lote"),
        (["in", "-o", "in/summary.xlsx"], "es un archivo"),
        (["in", "-o", "in/summary.xlsx/out"], "no se pudo escribir"),
    ],
)
def test_what_cannot_be_done_is_refused_before_any_work(xl, ran, arguments, said):
    Path("empty").mkdir()
    mine = template("in/summary.xlsx").read_bytes()
    assert said in xl("batch", *arguments, status=2).stderr
    assert (ran, outputs(".")) == ([], {"in/summary.xlsx": mine})
