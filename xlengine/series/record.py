"""A series as it was understood, and the checks that turn a file's readings into one."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from xlengine.errors import InputError, Problem
from xlengine.series.dates import DAY_MINUTES
from xlengine.series.headings import QUANTITIES, Meaning
from xlengine.text import Language, Text, joined
from xlengine.units import COP_PER_KWH, NO_UNIT

YEARLESS = 1990
"""The year given to hours that have none, as PVsyst does."""
STEPS = (1, 5, 10, 15, 20, 30, 60, DAY_MINUTES)
_MOST_LISTED = 5
_USUAL_PRICES = (10, 3000)
"""In COP/kWh. A median outside them suggests another unit or currency."""

_NO_VALUES = Text("no tiene ningún valor bajo sus encabezados.", "has no value under its headings.")
_CONFLICT = Text(
    "{stamp} ya aparece en {other} con otro valor. Deje una sola fila por fecha y hora.",
    "{stamp} is already at {other} with another value. Keep one row for each date and time.",
)
_REPEATED = Text(
    "Hay fechas repetidas con el mismo valor ({count}, la primera el {stamp}). Cada una se contó una vez.",
    "Some stamps are repeated with the same value ({count}, the first on {stamp}). Each was counted once.",
)
_ODD_STEP = Text(
    "sus registros van cada {step} minutos. Se necesita uno cada 15, 30 o 60 minutos, o uno por día.",
    "its readings are {step} minutes apart. One is needed every 15, 30 or 60 minutes, or one a day.",
)
_OFF_STEP = Text(
    "{stamp} no cae en el paso de {step} minutos del resto del archivo. Corrija la hora o borre la fila.",
    "{stamp} is off the {step}-minute step of the rest of the file. Mend the time or delete the row.",
)
_OFFSET = Text(
    "Las horas están corridas {offset} minutos. Cada registro se asignó al intervalo en que cae.",
    "The stamps are {offset} minutes past their step. Each reading was put in the interval in which it falls.",
)
_GAPS = Text(
    "Faltan {missing} de {expected} registros de {quantity}, el primero el {stamp}. Son vacíos, no ceros.",
    "{missing} of {expected} readings of {quantity} are missing, the first on {stamp}. They are gaps, not zeros.",
)
_NO_UNIT = Text(
    "No dice la unidad: la energía se tomó en kWh por intervalo. Si es otra, escríbala en el encabezado, como «consumo (kW)».",
    "No unit is stated: energy was taken as kWh per interval. If it is another, put it in the heading, as in “demand (kW)”.",
)
_NO_PRICE_UNIT = Text(
    "No dice la unidad del precio: se tomó en COP/kWh, aunque {price} es un valor inusual. Escríbala en el encabezado, como «precio (COP/kWh)» o «precio (COP/MWh)».",
    "No unit is stated for the price: it was taken as COP/kWh, though {price} is unusual. Put it in the heading, as in “price (COP/kWh)” or “price (COP/MWh)”.",
)
_REGISTER = Text(
    "Los valores de {quantity} nunca bajan: parecen lecturas acumuladas, y se tomaron como la energía de cada intervalo. Si lo son, reste a cada una la anterior.",
    "The values of {quantity} never fall: they look like a running register, and were taken as each interval's energy. If so, subtract from each the one before.",
)
_MAYBE_ENDS = Text(
    "Las horas van de las {first} a la medianoche. Se tomaron como el inicio de cada intervalo; si son su final, agregue «fin» al encabezado de la fecha.",
    "The stamps run from {first} to midnight. They were taken as each interval's start; if they are its end, add “end” to the date's heading.",
)


@dataclass(frozen=True)
class Series:
    file: str
    format: str
    """`pvsyst`, `pvwatts`, `pvgis`, `xm`, `meter`, `day_by_hour`, `daily` or `column`."""
    table: pd.DataFrame
    """A column for each of `headings.QUANTITIES` found, in kWh or COP/kWh, and a row for each interval that the file
    has, by its start in local time. A gap is a missing row or NaN."""
    step_minutes: int
    notes: tuple[Problem, ...] = ()
    capacity_kw: float | None = None
    """The size of the system, where a simulation states it."""

    def error(self, message: Text, code: str, language: Language) -> InputError:
        return InputError([Problem(message, code, file=self.file)], language)

    def first_of(self, *quantities: str) -> str | None:
        return next((quantity for quantity in quantities if quantity in self.table), None)

    @property
    def contents(self) -> Text:
        return listed(self.table)

    def hourly(self, quantity: str, is_price: bool = False, *, whole: bool = True) -> pd.Series:
        """A quantity by the hour, without its gaps. With `whole`, an hour that lacks a part is a gap too."""
        values = self.table[quantity].dropna()
        if self.step_minutes == 60:
            return values
        hours = values.groupby(values.index.floor("h"))
        combined = hours.mean() if is_price else hours.sum()
        return combined[hours.count() == 60 // self.step_minutes] if whole else combined


@dataclass
class Readings:
    """What a file says, in its own order, before it is checked."""

    file: str
    language: Language
    format: str
    place: Callable[[int], str]
    """Names a row of the file."""
    parts: list[pd.DataFrame] = field(default_factory=list)
    meanings: dict[str, Meaning] = field(default_factory=dict)
    notes: list[Problem] = field(default_factory=list)
    step_minutes: int | None = None
    stamps_are_ends: bool = False
    capacity_kw: float | None = None

    def add(self, meaning: Meaning, minutes: np.ndarray, values: np.ndarray, rows: np.ndarray) -> None:
        """Values as the file has them, at minutes from 1970."""
        self.meanings[meaning.quantity] = meaning
        scaled = values * (meaning.factor or 1)
        self.parts.append(pd.DataFrame({"quantity": meaning.quantity, "minute": minutes, "value": scaled, "row": rows}))

    def note(self, message: Text, code: str) -> None:
        self.notes.append(Problem(message, code, file=Path(self.file).name))

    def _error(self, code: str, *faults: tuple[Text, int | None]) -> InputError:
        places = ((message, None if row is None else self.place(row)) for message, row in faults)
        name = Path(self.file).name
        return InputError((Problem(message, code, cell=cell, file=name) for message, cell in places), self.language)

    def checked(self) -> Series:
        found = pd.concat(self.parts, ignore_index=True) if self.parts else None
        if found is None or found["value"].isna().all():
            raise self._error("no_values", (_NO_VALUES, None))
        step = self._step(found)
        found["minute"] = found["minute"] // step * step - step * self.stamps_are_ends
        first, last = int(found["minute"].min()), int(found["minute"].max())
        if step < DAY_MINUTES and first % DAY_MINUTES == step and last % DAY_MINUTES == 0 and self.format == "meter":
            self.note(_MAYBE_ENDS.format(first=f"{step // 60}:{step % 60:02}"), "stamps_may_be_ends")
        table = self._without_repeats(found.dropna(), step).pivot(index="minute", columns="quantity", values="value")
        table = table[[quantity for quantity in QUANTITIES if quantity in table]].rename_axis(columns=None)
        for quantity in table:
            if self.meanings[quantity].is_power:
                table[quantity] *= step / 60
            self._inspect(quantity, table[quantity].dropna(), np.array([first, last]), step)
        if any(self.meanings[quantity].factor is None for quantity in table if quantity != "price"):
            self.note(_NO_UNIT, "unit_assumed")
        if "price" in table and self.meanings["price"].factor is None:
            self.notes += price_doubts(table["price"], Path(self.file).name)
        table.index = pd.DatetimeIndex(table.index.to_numpy().astype("datetime64[m]"), name="start")
        format = "daily" if step == DAY_MINUTES and self.format == "meter" else self.format
        return Series(Path(self.file).name, format, table, step, tuple(self.notes), self.capacity_kw)

    def _step(self, found: pd.DataFrame) -> int:
        minutes = np.unique(found["minute"])
        gaps, counts = np.unique(np.diff(minutes), return_counts=True)
        step = self.step_minutes or (int(gaps[counts.argmax()]) if len(gaps) else 60)
        if step not in STEPS and step % 60 == 0 and step < 28 * DAY_MINUTES and gaps[0] in STEPS:
            step = int(gaps[0])
        if step not in STEPS:
            raise self._error("odd_step", (_ODD_STEP.format(step=NO_UNIT.shown(step)), None))
        offsets = found["minute"] % step
        usual = int(offsets.mode()[0])
        if len(stray := found[offsets != usual].drop_duplicates("row").head(_MOST_LISTED)):
            faults = [(_OFF_STEP.format(stamp=spelled(at.minute), step=step), at.row) for at in stray.itertuples()]
            raise self._error("off_step", *faults)
        if usual and step < DAY_MINUTES and self.format != "pvgis":
            self.note(_OFFSET.format(offset=usual), "stamps_offset")
        return step

    def _without_repeats(self, found: pd.DataFrame, step: int) -> pd.DataFrame:
        key = ["quantity", "minute"]
        repeated = found.duplicated(key)
        if not repeated.any():
            return found
        first = found.groupby(key)[["value", "row"]].transform("first")
        differing = found.assign(other=first["row"])[found["value"] != first["value"]].drop_duplicates("row")
        if len(differing):
            faults = [
                (_CONFLICT.format(stamp=spelled(at.minute, step), other=self.place(at.other)), at.row)
                for at in differing.head(_MOST_LISTED).itertuples()
            ]
            raise self._error("duplicates", *faults)
        minutes = found["minute"][repeated]
        self.note(
            _REPEATED.format(count=NO_UNIT.shown(minutes.nunique()), stamp=spelled(minutes.min(), step)), "duplicates"
        )
        return found[~repeated]

    def _inspect(self, quantity: str, values: pd.Series, ends: np.ndarray, step: int) -> None:
        expected, label = (ends[1] - ends[0]) // step + 1, QUANTITIES[quantity]
        if len(values) < expected:
            unbroken = int((values.index == ends[0] + step * np.arange(len(values))).sum())
            counts = {"missing": NO_UNIT.shown(expected - len(values)), "expected": NO_UNIT.shown(expected)}
            self.note(_GAPS.format(quantity=label, stamp=spelled(ends[0] + step * unbroken, step), **counts), "gaps")
        if quantity != "price" and len(values) >= 24 and values.is_monotonic_increasing and values.nunique() > 6:
            self.note(_REGISTER.format(quantity=label), "running_register")


def listed(quantities: Iterable[str]) -> Text:
    """As in “imports, exports and generation”."""
    *others, last = (QUANTITIES[quantity] for quantity in quantities)
    if not others:
        return last
    return Text("{others} y {last}", "{others} and {last}").format(others=joined(*others, separator=", "), last=last)


def price_doubts(prices: pd.Series, file: str) -> list[Problem]:
    """A warning for prices that state no unit and do not look like COP/kWh."""
    median = float(prices.median())
    if 0 < median < _USUAL_PRICES[0] or median > _USUAL_PRICES[1]:
        return [Problem(_NO_PRICE_UNIT.format(price=COP_PER_KWH.shown(median)), "price_unit_assumed", file=file)]
    return []


def spelled(minute: int, step: int = 60) -> str:
    """Minutes from 1970 as `2023-01-31 13:00`, or as a day."""
    stamp = str(np.datetime64(int(minute), "m")).replace("T", " ")
    return stamp[:10] if step == DAY_MINUTES else stamp
