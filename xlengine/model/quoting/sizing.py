"""A solar study at other sizes of its system, and the size to recommend. Both need generation and demand by the hour."""

from __future__ import annotations

import math
from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from xlengine.formula import (
    MISSING,
    Array,
    Evaluation,
    Figure,
    Named,
    all_of,
    constant,
    equal,
    given,
    not_,
    otherwise,
    where,
)
from xlengine.model.billing.grid_bill import GridBill
from xlengine.model.billing.monthly_bill import MonthlyBill
from xlengine.model.core.checks import Severity, error, warning
from xlengine.model.core.component import Component
from xlengine.model.core.doubts import Doubt
from xlengine.model.core.general import ENERGY, capacity_kw
from xlengine.model.core.inputs import Number
from xlengine.model.core.ledger import Nature
from xlengine.model.core.outline import Form, Page
from xlengine.model.core.study import Study
from xlengine.model.costs import reference_plant as reference
from xlengine.model.costs.capex import investment, investment_per_kw
from xlengine.model.solar import profiles, site, system_size
from xlengine.model.solar.pv import PvSystem, first_demand, nominal_kwh, specific_yield
from xlengine.numerals import round_step
from xlengine.text import NO_TEXT, Text, same
from xlengine.units import KW, RATIO, Unit

_STEPS = 30
_FINEST_KW = 0.1
_LARGEST_OVER_DEMAND, _LARGEST_OVER_PRESENT = 2, 1.5
_JUST_OVER = 1.001
_ONE_PANEL_KW = 0.5

_M2 = Unit(same("m²"), decimals=1, spellings=("m2",))
roof_area_m2 = Number(
    "roof_area_m2",
    Text("Área de techo disponible", "Roof area available"),
    _M2,
    Text(
        "Sin sombras. Limita el tamaño. En blanco: sin límite.", "Free of shade. It limits the size. Blank: no limit."
    ),
    example=40,
    above_low=True,
)
area_per_kw = Number(
    "area_per_kw",
    Text("Área por kWp", "Area per kWp"),
    Unit(same("m²/kWp"), decimals=1),
    Text("Con los pasillos. En blanco: 6.", "With its walkways. Blank: 6."),
    example=6,
    low=3,
    high=50,
)
recommended_kw = Number(
    "recommended_kw",
    Text("Tamaño recomendado", "Recommended size"),
    KW,
    Text(
        "Lo escribe xlengine. Mientras la capacidad sea esta, cada ejecución la recomienda de nuevo; bórrelo para fijarla.",
        "xlengine types it. While the capacity is this, each run recommends it afresh; clear it to fix the capacity.",
    ),
    example=3,
    above_low=True,
)
_usual_area = constant("usual_area_per_kw", Text("Área usual por kWp", "Usual area per kWp"), area_per_kw.unit, 6)
_area = otherwise(area_per_kw, _usual_area)
area_needed = Figure(
    "area_needed", Text("Área que ocupa", "Area that it takes"), _M2, capacity_kw * _area, group=ENERGY
)
_roof_kw = Figure(
    "roof_kw", Text("Lo que cabe en el techo", "What fits on the roof"), KW, roof_area_m2 / _area, group=ENERGY
)
_used_kw = Figure("capacity_kw_used", recommended_kw.label, KW, where(given(recommended_kw), capacity_kw, MISSING))
size_is_typed = all_of(given(capacity_kw), not_(equal(capacity_kw, recommended_kw)))
"""The capacity is the user's, and not one that xlengine recommended."""
_least_kw = constant("one_panel_kw", Text("Un panel", "One panel"), KW, _ONE_PANEL_KW)
_small_kw = constant("very_small_kw", Text("Un sistema muy pequeño", "A very small system"), KW, 1.5)
_mostly_sold = constant(
    "mostly_sold", Text("Generación muy sobre el consumo", "Generation far over demand"), RATIO, 1.5
)
rests_on_sales = all_of(system_size.may_export, first_demand > 0, nominal_kwh > _mostly_sold * first_demand)
_slack = constant("roof_slack", Text("Redondeo del área", "Rounding of the area"), _M2, 0.1)


class Sizing(NamedTuple):
    """The project view at each size, from the smallest. `self_consumed_share` and `demand_covered` are of year 1."""

    capacity_kw: Array
    outlay: Array
    npv: Array
    irr: Array
    self_consumed_share: Array
    demand_covered: Array
    present_kw: float
    limits_kw: tuple[float, ...]
    """The sizes in range beyond which credits are worth less."""
    lacking: tuple[Text, ...]
    """What the study would need for the sizes that were left out."""
    roof_kw: float
    """The most that fits; infinite if no area is given."""

    @property
    def best(self) -> int:
        """The position of the size with the highest NPV, among those that fit on the roof."""
        return int(np.argmax(np.where(self.capacity_kw <= self.roof_kw, self.npv, -np.inf)))


def recommends_size(study: Study) -> bool:
    """Whether the size is left to xlengine, which takes a price for each kWp."""
    capacity = study.values.get(capacity_kw.name)
    is_free = capacity in (None, study.values.get(recommended_kw.name)) and capacity_kw.name not in study.faults
    return is_free and investment_per_kw.name in study.values and recommended_kw.name in study.kind.inputs


def _with_recommended_size(study: Study) -> Study:
    def sized(size: float) -> Study:
        return study.updated({capacity_kw.name: size, recommended_kw.name: size})

    if not recommends_size(study):
        return study
    # Generation must be known per kWp, and the inverters free to follow the panels.
    trial = sized(_ONE_PANEL_KW)
    scales = trial.evaluation.number(profiles.uses_estimate) or profiles.generation_capacity_kw.name in study.values
    has_energy = trial.evaluation.number(nominal_kwh) > 0
    if (has_energy and not scales) or system_size.inverter_kw.name in study.values:
        return study
    if trial.errors_as_typed() or not can_be_sized(trial):
        return trial
    found = sizing(trial)
    return sized(float(found.capacity_kw[found.best]))


class SizeChoice(Component):
    """The roof, and the size that a blank capacity takes."""

    inputs = (
        Page(
            ENERGY,
            NO_TEXT,
            [
                Form(
                    Text("Techo y tamaño (opcional)", "Roof and size (optional)"),
                    [roof_area_m2, area_per_kw, recommended_kw],
                    folded_from=1,
                )
            ],
        ),
    )
    assumptions = (roof_area_m2,)
    outcomes = MappingProxyType({"capacity_kw_used": _used_kw})
    no_tornado = (roof_area_m2, area_per_kw, recommended_kw)
    completion = staticmethod(_with_recommended_size)
    checks = (
        error(
            "roof_too_small",
            roof_area_m2,
            all_of(given(roof_area_m2), _roof_kw < _least_kw),
            Text(
                "En esa área no cabe un panel. Escríbala en m², o bórrela.",
                "That area does not hold one panel. Type it in m², or clear it.",
            ),
        ),
        Doubt(
            "larger_than_roof",
            capacity_kw,
            all_of(given(roof_area_m2), area_needed > roof_area_m2 + _slack),
            Text(
                "El sistema no cabe en el techo. Reduzca la capacidad, o déjela en blanco.",
                "The system does not fit on the roof. Lower the capacity, or leave it blank.",
            ),
            area_needed,
        ),
        warning(
            "very_small_system",
            investment_per_kw,
            all_of(given(investment_per_kw), capacity_kw < _small_kw),
            Text(
                "En un sistema tan pequeño, el medidor y los trámites encarecen mucho cada kWp. Confirme el precio con una cotización para este tamaño.",
                "In so small a system, the meter and the permits make each kWp much dearer. Confirm the price with a quotation for this size.",
            ),
        ),
        warning(
            "size_rests_on_sales",
            capacity_kw,
            all_of(given(investment_per_kw), size_is_typed, rests_on_sales),
            Text(
                "El sistema genera mucho más de lo que se consume, y depende del precio de bolsa. Confirme su tamaño, el área del techo, y que la red reciba esos excedentes.",
                "The system makes much more than is used, and rests on the spot price. Confirm its size, the roof's area, and that the grid takes that surplus.",
            ),
        ),
    )


def can_be_sized(study: Study) -> bool:
    has_panels = any(isinstance(component, PvSystem) for component in study.kind.components)
    return has_panels and capacity_kw.name in study.values and bool(study.evaluation.number(profiles.uses_profiles))


def sizing(study: Study) -> Sizing:
    """Value the study at sizes up to twice the one that meets its demand, or up to the roof's if the NPV still rises."""
    base, kind = study.evaluation, study.kind
    pv, bill = kind.component(PvSystem), kind.component(MonthlyBill)
    npv, irr = kind.named_indicators["project_npv"], kind.named_indicators["project_irr"]
    present, demand = base.number(capacity_kw), float(base.column(bill.demand).sum())
    # A recommended size must not shape the search that found it.
    least, own = (_ONE_PANEL_KW, []) if recommends_size(study) else (0, [present])
    roof = math.floor(base.number(_roof_kw) * 10 + 1e-9) / 10 if roof_area_m2.name in study.values else math.inf
    meets_demand = demand / base.number(specific_yield)
    largest = max(_LARGEST_OVER_DEMAND * meets_demand, _LARGEST_OVER_PRESENT * sum(own), least)
    tried = _tried(study, least, min(round(largest, 6), roof), roof, own)
    if tried.sizes[-1] < roof < math.inf and len(tried.npv) > 1 and tried.npv[-1] > tried.npv[-2]:
        tried = _tried(study, least, roof, roof, own)
    near = tried.sizes[np.argmax(np.where(tried.sizes <= roof, tried.npv, -np.inf))]
    finer = np.round(near + tried.step / 10 * np.arange(-9, 10), 1)
    finer = np.append(finer[(finer > 0) & (finer >= least) & (finer <= min(tried.sizes[-1], roof))], near)
    nearby = at_sizes(study, finer)
    best = finer[np.argmax(np.where(is_priced(study, nearby, len(finer)), nearby[npv][0], -np.inf))]
    sizes = np.union1d(tried.sizes, [present, best])
    sized = at_sizes(study, sizes)

    def each(named: Named, row: int = 0) -> Array:
        return np.broadcast_to(sized.table(named)[row] if named.axis else sized[named][0], sizes.shape)

    used = each(pv.self_consumed, 1)
    made = each(nominal_kwh) * each(pv.output_left, 1)
    return Sizing(
        sizes,
        each(kind.ledger.outlay),
        each(npv),
        each(irr),
        used / made,
        used / demand if demand else np.full(sizes.shape, np.nan),
        present,
        tuple(limit for limit in tried.limits if limit < sizes[-1]),
        tried.lacking,
        roof,
    )


class _Tried(NamedTuple):
    sizes: Array
    npv: Array
    step: float
    limits: tuple[float, ...]
    lacking: tuple[Text, ...]


def _tried(study: Study, least: float, largest: float, roof: float, own: list[float]) -> _Tried:
    """Value sizes in even steps and on both sides of each legal limit, within the `roof`, and the user's `own` size."""
    base = study.evaluation
    per_kw = (base.number(system_size.systems) or 1) * (base.number(capacity_kw) / base.number(system_size.rated_kw))
    legal = (base.number(limit.used) * per_kw for limit in (system_size.small_limit, system_size.credit_limit))
    limits = tuple(limit for limit in legal if 0 < limit <= largest * 1.25 and base.number(system_size.may_export))
    largest = max([largest, *(1.25 * limit for limit in limits)])
    step = round_step(max(largest / _STEPS, _FINEST_KW))
    steps = step * np.arange(1, math.ceil(largest / step) + 1)
    sizes = np.array([*steps, *limits, *(limit * _JUST_OVER for limit in limits), least]).round(6)
    sizes = np.minimum(sizes[(sizes >= least) & (sizes > 0)], roof)
    sizes = np.union1d(sizes[~np.isclose(sizes, sum(own), rtol=1e-6)], own)
    sized = at_sizes(study, sizes)
    lacking = tuple(message for message, fails in _unpriced(study, sized, len(sizes)).items() if fails.any())
    priced, npv = is_priced(study, sized, len(sizes)), sized[study.kind.named_indicators["project_npv"]][0]
    return _Tried(sizes[priced], npv[priced], step, limits, lacking)


def _unpriced(study: Study, sized: Evaluation, count: int) -> dict[Text, np.ndarray]:
    """For each error of the bill, by its message, which of the `count` designs would raise it for lack of a price."""
    errors = (check for check in study.kind.component(GridBill).checks if check.severity is Severity.ERROR)
    return {check.message: np.broadcast_to(sized[check.flag][0] > 0, count) for check in errors}


def is_priced(study: Study, sized: Evaluation, count: int) -> np.ndarray:
    return ~np.any(list(_unpriced(study, sized, count).values()), axis=0)


def at_sizes(study: Study, sizes: Array, others: Mapping[Named, Array] = {}) -> Evaluation:
    """The study with one scenario for each of the `sizes`, in kWp.

    Generation and the inverters go with the size. The investment, and costs typed as amounts, follow the scale curve.
    With a price per kWp, that part of the investment goes with the size, and other amounts stay as they are.
    """
    base = study.evaluation
    present = base.number(capacity_kw)
    changes: dict[Named, Array] = {capacity_kw: sizes, site.dc_ac_ratio: base[site.dc_ac_ratio], **others}
    growth = (sizes / present) ** (1 - base.number(reference.scale))
    amounts = (price for price in study.kind.ledger.prices(Nature.RUNNING_COST) if price.unit.summable)
    if investment_per_kw.name not in study.values:
        changes |= {amount: base[amount] * growth for amount in amounts if amount.name in study.values}
        changes[investment] = base[investment] * growth
    # Rounded, so that a size at a legal limit is not a hair over it.
    changes[system_size.rated_kw] = (base[system_size.rated_kw] * sizes / present).round(5)
    changes[profiles.size_ratio] = base[profiles.size_ratio] * sizes / present
    return base.varying(changes)


def sizing_report(study: Study) -> dict[str, object]:
    """The JSON's `sizing`, for a study that has one."""
    if not can_be_sized(study):
        return {}
    found = sizing(study)
    columns = {
        name: [value if math.isfinite(value) else None for value in getattr(found, name).tolist()]
        for name in ("capacity_kw", "npv", "irr", "self_consumed_share")
    }
    used = {"capacity_kw_used": found.present_kw} if recommends_size(study) else {}
    return {"sizing": {"best_capacity_kw": float(found.capacity_kw[found.best]), **used, **columns}}
