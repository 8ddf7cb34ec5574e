"""A meter's file and a file of prices, lined up hour by hour and settled."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlengine.errors import InputError, Problem
from xlengine.formula import Array
from xlengine.series.dates import DAY_MINUTES
from xlengine.series.record import Series
from xlengine.series.settlement import Bill, Terms, month_starts, settle, sold_by_hour
from xlengine.series.typical_year import column_for, refuse_negatives
from xlengine.text import Language, Text

_NOT_A_METER = Text(
    "tiene {found}. Para liquidar se necesitan importaciones y exportaciones (imports_kwh, exports_kwh), o consumo y generación.",
    "holds {found}. Settling needs imports and exports (imports_kwh, exports_kwh), or demand and generation.",
)
_DAILY = Text(
    "tiene un valor por día. La liquidación necesita uno cada 15, 30 o 60 minutos.",
    "has a value a day. Settling needs one every 15, 30 or 60 minutes.",
)
_NO_PRICE = Text(
    "no tiene el precio del {stamp}, una hora en que se vende energía (cubre del {start} al {end}). Use los precios del mismo periodo que el medidor.",
    "has no price for {stamp}, an hour in which energy is sold (it covers {start} to {end}). Use the prices of the meter's own period.",
)
_NO_PRICES = Text(
    "En {month} hay energía vendida. Indique sus precios con --spot, o el precio de contratos con --mc-price.",
    "Energy is sold in {month}. Give its prices with --spot, or the contract price with --mc-price.",
)
_PART_MONTHS = Text(
    "Meses incompletos: {months}. Se liquidaron solo las horas que hay, y la factura puede diferir.",
    "Incomplete months: {months}. Only the hours at hand were settled, so the invoice may differ.",
)
_DAILY_PRICES = Text(
    "Tiene un precio por día, que se usó en todas sus horas.", "It has a price a day, which was used for all its hours."
)


@dataclass(frozen=True)
class Statement:
    """The hours that the meter has, with NaN for a price that is neither known nor needed, and their bills."""

    hours: pd.DatetimeIndex
    imports: Array
    exports: Array
    spot: Array
    starts: np.ndarray
    terms: Terms
    bill: Bill
    notes: tuple[Problem, ...]

    @property
    def months(self) -> list[str]:
        return list(self.hours[self.starts].strftime("%Y-%m"))


def statement(meter: Series, prices: Series | None, terms: Terms, language: Language) -> Statement:
    """With no `prices`, the meter's file may have a column of them. Raises InputError."""
    flows = _flows(meter, language)
    hours, notes = flows.index, list(meter.notes)
    if prices:
        notes += [note for note in prices.notes if note.code != "unit_assumed"]
    elif "price" in meter.table:
        prices = meter
    spot = np.full(len(hours), np.nan)
    if prices:
        column = column_for(prices, "price", language)
        refuse_negatives(prices, column, language)
        if prices.step_minutes == DAY_MINUTES:
            notes.append(Problem(_DAILY_PRICES, "daily_prices", file=prices.file))
            spot = prices.table[column].reindex(hours.floor("D")).to_numpy()
        else:
            spot = prices.hourly(column, is_price=True, whole=False).reindex(hours).to_numpy()

    imports, exports = flows["imports"].to_numpy(), flows["exports"].to_numpy()
    starts = month_starts(hours.to_numpy().astype("datetime64[M]"))
    bill = settle(imports, exports, spot, starts, terms)
    if np.isnan(bill.amount_due).any():
        stamp = hours[np.argmax(np.isnan(spot) * sold_by_hour(exports, starts, bill.credited) > 0)]
        if prices is None:
            raise InputError([Problem(_NO_PRICES.format(month=f"{stamp:%Y-%m}"), "prices_missing")], language)
        start, end = (edge.date() for edge in prices.table.index[[0, -1]])
        message = _NO_PRICE.format(stamp=f"{stamp:%Y-%m-%d %H:%M}", start=start, end=end)
        raise prices.error(message, "prices_missing", language)

    firsts = hours[starts]
    if len(partial := firsts[np.diff(starts, append=len(hours)) < 24 * firsts.days_in_month]):
        message = _PART_MONTHS.format(months=", ".join(partial.strftime("%Y-%m")))
        notes.append(Problem(message, "partial_months", file=meter.file))
    return Statement(hours, imports, exports, spot, starts, terms, bill, tuple(notes))


def _flows(meter: Series, language: Language) -> pd.DataFrame:
    """Imports and exports by the hour. Within an hour neither is netted against the other."""
    if meter.step_minutes == DAY_MINUTES:
        raise meter.error(_DAILY, "not_hourly", language)
    table, drawn = meter.table, meter.first_of("imports", "demand")
    if drawn and "exports" in table and (drawn == "imports" or "generation" not in table):
        for column in (drawn, "exports"):
            refuse_negatives(meter, column, language)
        flows = pd.DataFrame({"imports": table[drawn], "exports": table["exports"]})
    elif "demand" in table and "generation" in table:
        refuse_negatives(meter, "demand", language)
        net = table["demand"] - table["generation"]
        flows = pd.DataFrame({"imports": net.clip(lower=0), "exports": (-net).clip(lower=0)})
    else:
        raise meter.error(_NOT_A_METER.format(found=meter.contents), "wrong_quantity", language)
    return flows.groupby(flows.index.floor("h")).sum()
