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
    """Energies in kWh and amounts in COP, a value a month. `sold_by_hour` has one for each hour."""

    imports: Array
    exports: Array
    credited: Array
    sold: Array
    sold_by_hour: Array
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

    running = np.cumsum(exports)
    threshold = np.where(sold > _NEGLIGIBLE_KWH, running[starts] - exports[starts] + credited, np.inf)
    running -= np.repeat(threshold, np.diff(starts, append=len(exports)))
    sold_by_hour = np.clip(running, 0, exports, out=running)
    price = np.minimum(spot, terms.scarcity_price) if terms.mc_price is None else terms.mc_price
    sales = np.add.reduceat(np.where(sold_by_hour > _NEGLIGIBLE_KWH, sold_by_hour * price, 0), starts)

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
        sold_by_hour,
        energy_charge,
        retail_charge,
        network_charge,
        contribution,
        subsidy,
        sales,
        due,
    )
