"""Workbooks for batches, and work that kills the process doing it."""

import csv
import os
from datetime import datetime, timedelta
from pathlib import Path

import xlsxwriter

import xlengine
from xlengine.batch.outcome import Outcome
from xlengine.csv_output import csv_bytes
from xlengine.model import catalog
from xlengine.workbook.template import template_book

FILLED_EXAMPLES = [name for name in catalog.example_names() if not catalog.example_record(name).get("blank")]


def template(path, example="uis-2b", language="es", **values):
    xlengine.example(example, language).with_values(**values).save(path)
    return Path(path)


def short_projects(folder, count):
    """Different projects whose results are quick to write."""
    return [template(folder / f"p{n}.xlsx", life_years=5, name=f"P{n}", tariff=900 + n) for n in range(count)]


def hourly_file(path, kwh):
    """A year with `kwh` in each of the twelve hours of daylight."""
    path.parent.mkdir(parents=True, exist_ok=True)
    stamps = (datetime(2023, 1, 1) + timedelta(hours=hour) for hour in range(8760))
    rows = [
        ("timestamp", "generation_kwh"),
        *((f"{stamp:%Y-%m-%d %H:%M}", kwh * (6 <= stamp.hour < 18)) for stamp in stamps),
    ]
    if path.suffix == ".csv":
        path.write_bytes(csv_bytes(rows))
        return
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)


def project_with_hourly_file(folder, name="datos/horas.csv"):
    hourly_file(folder / name, kwh=30)
    hourly = {"generation_file": name, "monthly_demand_kwh": [20_000] * 12, "spot_price": 250}
    yearly = {"self_consumption_kwh": None, "surplus_credit_kwh": None, "life_years": 5}
    study = catalog.example("uis-2b").updated(hourly | yearly, confined=True)
    (folder / "granja.xlsx").write_bytes(template_book(study).finish())
    return folder / "granja.xlsx"


def csv_rows(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def outputs(folder):
    """Every file but the journal, with its bytes."""
    files = (path for path in Path(folder).rglob("*") if path.is_file() and path.suffix != ".jsonl")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def work_or_die(job):
    """A file named `fatal` always kills its worker, and `once` does the first time."""
    first_time = not job.path.exists()
    job.path.touch()
    if job.path.name == "fatal" or (job.path.name == "once" and first_time):
        os._exit(1)
    return Outcome(job, workbook=job.path.name.encode())


def work_on_or_die(parcel):
    """On a cluster, p1.xlsx kills every worker that takes it."""
    if parcel.name == "p1.xlsx":
        os._exit(1)
    return {"workbook": parcel.name.encode()}
