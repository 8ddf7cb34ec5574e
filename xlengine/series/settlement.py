"""The monthly bill of a self-generator, under Resolución CREG 174 de 2021."""

import math
from dataclasses import dataclass

import numpy as np

from xlengine.formula import Array

# What rounding leaves over when a month's exports equal its imports.
_NEGLIGIBLE_KWH = 1e-9


@dataclass(frozen=True)
class Terms:
    """What a user pays and is paid. Prices are in COP/kWh."""

    unit_cost: float
    retail_margin: float
    network_charge: float = 0
    """T + D + PR + R, which a system above 100 kW pays on each credited kWh."""
    has_credit: bool = True
    backup_charge: float = 0
    """In COP a month."""
    scarcity_price: float = math.inf
    mc_price: float | None = None
    """The mean contract price, where it replaces the spot price."""
    contribution: float = 0
    subsidy: float = 0
    subsistence_kwh: float = 0
    levies_on_net: bool = True
    """The contribution and the subsidy apply to imports less the credit, rather than to all imports."""


@dataclass(frozen=True)
class Bill:
    """Energies in kWh and amounts in COP, a value a month."""

    imports: Array
    exports: Array
    credited: Array
    sold: Array
    energy_charge: Array
    retail_charge: Array
    network_charge: Array
    contribution: Array
    subsidy: Array
    sales: Array
    amount_due: Array
    """Negative where the user is paid."""


def month_starts(months: np.ndarray) -> np.ndarray:
    """The position at which each run of equal labels begins."""
    return np.flatnonzero(np.r_[True, months[1:] != months[:-1]])


def settle(imports: Array, exports: Array, spot: Array, starts: np.ndarray, terms: Terms) -> Bill:
    """The bills of hours in time order, whose months begin at `starts`.

    Exports are credited up to the whole month's imports; from that moment each is sold at its hour's price.
    A spot price may be NaN, which makes NaN the bill of a month that sells in that hour.
    """
    imported, exported = np.add.reduceat(imports, starts), np.add.reduceat(exports, starts)
    credited = np.minimum(imported, exported) * terms.has_credit
    sold = exported - credited
    sales = _sales(exports, spot, starts, credited, terms) if terms.mc_price is None else sold * terms.mc_price
    sales[sold <= _NEGLIGIBLE_KWH] = 0

    levied = imported - credited * terms.levies_on_net
    energy_charge = (imported - credited) * terms.unit_cost
    retail_charge, network_charge = credited * terms.retail_margin, credited * terms.network_charge
    contribution = terms.contribution * terms.unit_cost * levied
    subsidy = terms.subsidy * terms.unit_cost * np.minimum(levied, terms.subsistence_kwh)
    due = energy_charge + retail_charge + network_charge + terms.backup_charge + contribution - subsidy - sales
    return Bill(
        imported,
        exported,
        credited,
        sold,
        energy_charge,
        retail_charge,
        network_charge,
        contribution,
        subsidy,
        sales,
        due,
    )


def _sales(exports: Array, spot: Array, starts: np.ndarray, credited: Array, terms: Terms) -> Array:
    """The part of the hour in which each month's credit runs out, and every hour after it."""
    ends = np.append(starts[1:], len(exports))
    # One buffer serves twice, since fresh memory costs more than the arithmetic. Its spare cell ends the last month.
    buffer = np.zeros(len(exports) + 1)
    running = np.cumsum(exports, out=buffer[:-1])
    threshold = running[starts] - exports[starts] + credited
    turn = np.clip(np.searchsorted(running, threshold, side="right"), starts, ends - 1)
    part = np.clip(running[turn] - threshold, 0, exports[turn])

    price = np.minimum(spot, terms.scarcity_price, out=running)
    first = np.where(part > _NEGLIGIBLE_KWH, part * price[turn], 0)
    value = np.multiply(price, exports, out=price)
    if math.isnan(value.sum()):
        value[exports == 0] = 0
    later = np.add.reduceat(buffer, np.column_stack([turn + 1, ends]).ravel())[::2]
    return first + np.where(turn + 1 < ends, later, 0)


def sold_by_hour(exports: Array, starts: np.ndarray, credited: Array) -> Array:
    """The kWh of each hour that are beyond its month's credit."""
    months = zip(np.split(exports, starts[1:]), credited, strict=True)
    sold = np.concatenate([np.clip(np.cumsum(hours) - credit, 0, hours) for hours, credit in months])
    return np.where(sold > _NEGLIGIBLE_KWH, sold, 0)
