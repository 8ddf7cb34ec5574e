"""Workbooks for batches, and work that kills the process doing it."""

import csv
import os
from datetime import datetime, timedelta
from pathlib import Path

import xlsxwriter

import xlengine
from xlengine.batch.outcome import Outcome
from xlengine.model import catalog
from xlengine.workbook.template import template_book

FILLED_EXAMPLES = [name for name in catalog.example_names() if not catalog.example_record(name).get("blank")]


def template(path, example="uis-2b", language="es", **values):
    xlengine.example(example, language).with_values(**values).save(path)
    return Path(path)


def short_projects(folder, count):
    """Different projects whose results are quick to write."""
    return [template(folder / f"p{n}.xlsx", life_years=5, name=f"P{n}", tariff=900 + n) for n in range(count)]


def project_with_hourly_file(folder, kwh, *, only_hours=False):
    """granja.xlsx, which names datos/horas.xlsx: a year with `kwh` in each of the twelve hours of daylight."""
    (folder / "datos").mkdir(parents=True, exist_ok=True)
    with xlsxwriter.Workbook(folder / "datos" / "horas.xlsx") as book:
        sheet = book.add_worksheet()
        stamps = (datetime(2023, 1, 1) + timedelta(hours=hour) for hour in range(8760))
        sheet.write_column(0, 0, ["timestamp", *(f"{stamp:%Y-%m-%d %H:%M}" for stamp in stamps)])
        sheet.write_column(0, 1, ["generation_kwh", *[kwh * (6 <= hour % 24 < 18) for hour in range(8760)]])
    if not only_hours:
        hourly = {"generation_file": "datos/horas.xlsx", "monthly_demand_kwh": [20_000] * 12, "spot_price": 250}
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
