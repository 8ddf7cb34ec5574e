"""What the battery adds to the project, and the best panels and battery together."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from xlengine.formula import Array, Computed, Evaluation, Figure, Named, all_of, not_
from xlengine.json_output import json_ready
from xlengine.model.core.checks import Check, Severity
from xlengine.model.core.component import Component
from xlengine.model.core.outline import Figures
from xlengine.model.core.study import Study
from xlengine.model.quoting.sizing import at_sizes, can_be_sized, is_priced, sizing
from xlengine.model.solar.battery import Battery, battery_page
from xlengine.model.solar.battery_inputs import (
    BATTERY,
    STORED_KWH,
    battery_cost_per_kwh,
    battery_kw,
    battery_kwh,
    has_battery,
    is_considered,
)
from xlengine.model.solar.pv import first_demand
from xlengine.model.solar.system_size import has_credit, is_large, may_export, off_grid
from xlengine.numerals import round_step
from xlengine.text import NO_TEXT, Text, joined
from xlengine.units import COP, KWP

DESIGNS = Text("Paneles y batería", "Panels and battery")
_MOST_SIZES = 10
_LARGEST_DAYS = 1.25
"""The largest battery tried, in days of demand."""

_DOES_NOT_PAY = Text(
    "La batería no es rentable: el proyecto vale más sin ella. Quítela, o pruebe con una más pequeña.",
    "The battery does not pay: the project is worth more without it. Leave it out, or try a smaller one.",
)
_AS_BACKUP = Text(
    "Puede justificarse como respaldo ante cortes, que aquí no se valora.",
    "Backup in outages, which is not valued here, may justify it.",
)
_CREDIT_DOES_IT = Text(
    "Hasta 100 kW, el crédito de energía ya hace casi todo lo que haría una batería.",
    "Up to 100 kW, the energy credit already does nearly all that a battery would.",
)
_NONE_PAYS = Text("A este precio, ninguna batería es rentable.", "At this price, no battery pays.")
_BEST = Text(
    "El mayor VPN se logra con {kw} de paneles y {kwh} de batería: {npv}.",
    "NPV is highest with {kw} of panels and {kwh} of battery: {npv}.",
)
_NOTHING_PAYS = Text(
    "Ninguna combinación de paneles y batería tiene VPN positivo.", "No mix of panels and battery has a positive NPV."
)


def _why_not(evaluation: Evaluation) -> Text:
    is_credited = evaluation.compute(all_of(may_export, has_credit, not_(is_large))).all()
    return _CREDIT_DOES_IT if is_credited else NO_TEXT


class BatteryValue(Component):
    """What the battery adds: the `npv` with it, less the NPV without it."""

    option = is_considered

    def __init__(self, battery: Battery, npv: Named) -> None:
        def difference(evaluation: Evaluation) -> Array:
            if not evaluation[has_battery].any():
                return np.full((1, 1), np.nan)
            without = evaluation.varying({battery_kwh: np.zeros(1)})[npv]
            return np.where(evaluation[has_battery], evaluation[npv] - without, np.nan)

        label = Text("Lo que la batería suma al VPN", "What the battery adds to NPV")
        self.gain = Figure("battery_npv", label, COP, Computed(difference, npv, has_battery), stored=True)
        self.what_ifs = [self.gain]
        self.results = [battery_page(Figures(BATTERY, [self.gain]))]
        self.outcomes = {"battery_npv": self.gain}
        self.reports = {"battery": {"npv": self.gain}}
        self.checks = [
            Check(
                Severity.WARNING,
                "battery_does_not_pay",
                battery_kwh,
                all_of(has_battery, self.gain < 0),
                _DOES_NOT_PAY,
                figure=self.gain,
                stake=self.gain,
                detail=lambda evaluation: joined(
                    NO_TEXT if evaluation.number(off_grid) else _AS_BACKUP, _why_not(evaluation)
                ),
                is_live=False,
            )
        ]


class Designs(NamedTuple):
    """The project view, with a row for each size of panels and a column for each of battery, from none."""

    capacity_kw: Array
    battery_kwh: Array
    npv: Array
    """NaN where the study lacks a price for the design."""
    demand_met: Array
    """The share of year 1's demand that the system meets."""
    best: tuple[int, int]
    present: tuple[int, int]
    verdict: Text


def has_designs(study: Study) -> bool:
    return (
        can_be_sized(study)
        and study.evaluation.number(battery_cost_per_kwh) * study.evaluation.number(first_demand) > 0
    )


def designs(study: Study) -> Designs:
    """Value a grid of designs: some of the sizes that `sizing` tries, by batteries of up to over a day's demand."""
    base, curve = study.evaluation, sizing(study)
    own, tried = base.number(battery_kwh), curve.capacity_kw
    spread = tried[:: math.ceil(len(tried) / _MOST_SIZES)]
    panels = np.union1d(spread, [tried[-1], tried[curve.best], curve.present_kw, *curve.limits_kw])
    largest = _LARGEST_DAYS * base.number(first_demand) / 365
    step = round_step(largest / _MOST_SIZES)
    batteries: Array = np.union1d((step * np.arange(math.ceil(largest / step) + 1)).round(6), [step / 2, own])
    sizes, kwh = (grid.ravel() for grid in np.meshgrid(panels, batteries, indexing="ij"))
    changes: dict[Named, Array] = {battery_kwh: kwh}
    if own and battery_kw.name in study.values:
        changes[battery_kw] = base.number(battery_kw) * kwh / own
    sized, shape = at_sizes(study, sizes, changes), (len(panels), len(batteries))
    priced = is_priced(study, sized, len(sizes))
    npv = np.where(priced, sized[study.kind.named_indicators["project_npv"]][0], np.nan).reshape(shape)
    met = sized.compute(study.kind.component(Battery).first_met)[0].reshape(shape)
    fitting = np.where(np.isnan(npv) | (panels > curve.roof_kw)[:, None], -np.inf, npv)
    row, column = map(int, np.unravel_index(np.argmax(fitting), shape))
    best = _BEST.format(
        kw=KWP.measured(panels[row]), kwh=STORED_KWH.measured(batteries[column]), npv=COP.measured(npv[row, column])
    )
    present = int(np.searchsorted(panels, curve.present_kw)), int(np.searchsorted(batteries, own))
    if npv[row, column] <= 0:
        verdict = _NOTHING_PAYS
    elif column or np.nanargmax(npv[present[0]]):
        # A battery may pay with the study's own panels, though fewer panels and none pay more.
        verdict = best
    else:
        verdict = joined(_NONE_PAYS, _why_not(base))
    return Designs(panels, batteries, npv, met, (row, column), present, verdict)


def designs_report(found: Designs | None) -> dict[str, object]:
    """The JSON's `designs`, for a study that has them."""
    if not found:
        return {}
    best = {"best_capacity_kw": found.capacity_kw[found.best[0]], "best_battery_kwh": found.battery_kwh[found.best[1]]}
    grids = {name: getattr(found, name) for name in ("capacity_kw", "battery_kwh", "npv", "demand_met")}
    return {"designs": json_ready({name: values.tolist() for name, values in (best | grids).items()})}
