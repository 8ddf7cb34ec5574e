"""A file's hours as the one year of 8,760 that a study repeats."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from xlengine.errors import Problem
from xlengine.formula import Array
from xlengine.series.dates import DAY_MINUTES
from xlengine.series.files import read_series
from xlengine.series.headings import QUANTITIES
from xlengine.series.record import Series
from xlengine.series.shapes import HOURS, MONTH_OF_HOUR, MONTH_STARTS
from xlengine.text import Language, Text
from xlengine.units import NO_UNIT

MOST_FILLED = 0.05
"""The share of a year's hours that may be missing."""

_STAND_INS = {
    "generation": ("generation", "energy", "value"),
    "demand": ("demand", "imports", "energy", "value"),
    "price": ("price", "value"),
}
_WRONG_QUANTITY = Text(
    "tiene {found}, y aquí se necesita {wanted}. Revise el nombre del archivo, o el encabezado de su columna.",
    "holds {found}, and {wanted} is needed here. Check the file's name, or its column's heading.",
)
_DAILY = Text(
    "tiene un valor por día, y se necesita uno por hora. Si no lo hay, sume cada mes en la hoja «Por mes».",
    "has a value a day, and one an hour is needed. If there is none, add up each month on the “By month” sheet.",
)
_NOT_A_YEAR = Text(
    "cubre {found} de las 8.760 horas de un año ({start} a {end}). Se necesita un año completo, al que le falte a lo sumo el 5%.",
    "covers {found} of a year's 8,760 hours ({start} to {end}). A whole year is needed, with at most 5% missing.",
)
_NEGATIVE = Text(
    "tiene valores negativos de {quantity}, el primero el {stamp}. Corríjalos o déjelos vacíos.",
    "has negative values of {quantity}, the first on {stamp}. Mend them or leave them empty.",
)
_HAS_EXPORTS = Text(
    "tiene exportaciones, así que sus importaciones no son todo el consumo. Use un año anterior al sistema, o agregue una columna de consumo.",
    "has exports, so its imports are not the whole demand. Use a year from before the system, or add a column of demand.",
)
_FILLED = Text(
    "Horas sin dato que se llenaron con el promedio de esa hora en su mes: {count}.",
    "Hours with no reading that were filled with the mean of that hour in their month: {count}.",
)
_LATEST = Text(
    "Cubre más de un año: se usó el último completo, hasta el {end}.",
    "It covers more than a year: the last whole one was used, up to {end}.",
)
_MOST_USUAL = Text(
    "Cubre más de un año: se usó el más cercano al promedio, hasta el {end}.",
    "It covers more than a year: the one nearest the mean was used, up to {end}.",
)


@dataclass(frozen=True)
class TypicalYear:
    hours: Array
    """From 1 January at 0:00, with no 29 February."""
    notes: tuple[Problem, ...]
    capacity_kw: float | None


def read_year(path: Path, quantity: str, language: Language = "es") -> TypicalYear:
    """A year of `generation`, `demand` or `price`. Raises InputError."""
    series = read_series(path, language)
    values = _hours_of(series, quantity, language)
    values = values[(values.index.month != 2) | (values.index.day != 29)]
    notes = [note for note in series.notes if note.code != "unit_assumed" or quantity != "price"]

    stamps = values.index
    slots = MONTH_STARTS[stamps.month - 1] + 24 * (stamps.day.to_numpy() - 1) + stamps.hour.to_numpy()
    # A typical year may take each month from another year; only hours that repeat call for a choice.
    if len(np.unique(slots)) < len(slots):
        chosen = _one_year(values, slots, nearest_mean=quantity == "generation")
        values, slots = values[chosen], slots[chosen]
        message = _MOST_USUAL if quantity == "generation" else _LATEST
        notes.append(Problem(message.format(end=values.index[-1].date()), "one_year_used", file=series.file))
    if len(values) < (1 - MOST_FILLED) * HOURS:
        start, end = (stamp.date() for stamp in series.table.index[[0, -1]])
        message = _NOT_A_YEAR.format(found=NO_UNIT.shown(len(values)), start=start, end=end)
        raise series.error(message, "not_a_year", language)

    year = pd.Series(values.to_numpy(), slots).reindex(range(HOURS))
    if missing := HOURS - len(values):
        notes.append(Problem(_FILLED.format(count=missing), "gaps_filled", file=series.file))
        hour = np.arange(HOURS) % 24
        year = year.fillna(year.groupby([MONTH_OF_HOUR, hour]).transform("mean"))
        year = year.fillna(year.groupby(hour).transform("mean")).fillna(year.mean())
    return TypicalYear(year.to_numpy(), tuple(notes), series.capacity_kw)


def column_for(series: Series, quantity: str, language: Language) -> str:
    """The column of an hourly series that stands for a quantity. Raises InputError if there is none."""
    column = series.first_of(*_STAND_INS[quantity])
    if column is None:
        message = _WRONG_QUANTITY.format(found=series.contents, wanted=QUANTITIES[quantity])
        raise series.error(message, "wrong_quantity", language)
    return column


def refuse_negatives(series: Series, column: str, language: Language) -> None:
    if len(negative := series.table.index[series.table[column] < 0]):
        message = _NEGATIVE.format(quantity=QUANTITIES[column], stamp=f"{negative[0]:%Y-%m-%d %H:%M}")
        raise series.error(message, "negative_values", language)


def _hours_of(series: Series, quantity: str, language: Language) -> pd.Series:
    column = column_for(series, quantity, language)
    if series.step_minutes == DAY_MINUTES:
        raise series.error(_DAILY, "not_hourly", language)
    if column == "imports" and "exports" in series.table and series.table["exports"].max() > 0:
        raise series.error(_HAS_EXPORTS, "wrong_quantity", language)
    if quantity != "generation":
        refuse_negatives(series, column, language)
    return series.hourly(column, quantity == "price")


def _one_year(values: pd.Series, slots: np.ndarray, *, nearest_mean: bool) -> np.ndarray:
    """Which hours are those of one twelve months, counted back from the last. Averaging years would flatten the days."""
    hours = values.index.year.to_numpy() * HOURS + slots
    age = (hours[-1] - hours) // HOURS
    years = values.groupby(age).agg(["count", "mean"])
    whole = years[years["count"] >= min((1 - MOST_FILLED) * HOURS, years["count"].max())]
    return age == ((whole["mean"] - whole["mean"].mean()).abs().idxmin() if nearest_mean else whole.index[0])
