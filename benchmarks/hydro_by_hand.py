"""The hydro paper's simulation written directly in numpy, for this one case: the rival in `benchmarks.risk`.

All that is the same in every scenario is worked out once, the large arrays are reused in place, and its draws are
plain random ones, which cost less than a hypercube.
"""

import math

import numpy as np

from xlengine.formula import Array

MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
MEANS = 100 * np.array([3307, 2628, 2787, 3377, 3675, 4066, 3794, 3627, 3762, 3996, 4180, 4114])
SHAPES = np.array([3.483, 2.841, 2.33, 3.032, 3.677, 5.605, 4.193, 4.03, 4.436, 5.631, 5.97, 6.897])
BUILDING, RUNNING = 24, 360


def draw(count: int) -> dict[str, Array]:
    random = np.random.default_rng(1)
    scales = MEANS / np.array([math.gamma(1 + 1 / shape) for shape in SHAPES])
    daily = scales[:, None] * random.weibull(SHAPES[:, None], (12, count))
    return {
        "investment": random.lognormal(25.90451, 0.023, count),
        "opex_per_average_kw_day": random.lognormal(6.744, 0.009, count),
        "energy_price": 273 + 42 * random.beta(1 + 4 * 27 / 42, 5 - 4 * 27 / 42, count),
        "price_spread": 0.07 * random.beta(3, 3, count),
        **{f"daily_kwh_{month}": row for month, row in zip(MONTH_NAMES, daily, strict=True)},
    }


def evaluate(drawn: dict[str, Array], sales_risk: Array, opex_risk: float) -> dict[str, Array]:
    investment, count = drawn["investment"], len(drawn["investment"])
    month = np.arange(BUILDING + 1, BUILDING + RUNNING + 1)
    at_wacc, risk_free = 1.1503 ** -(month / 12), 1.1278 ** -(month / 12)
    rate = 1.1591 ** (1 / 12) - 1
    owed = 0.4 * (1 + rate) ** BUILDING
    interest = rate * owed * (1 - (1 + rate) ** -np.arange(RUNNING, 0.0, -1)) / (1 - (1 + rate) ** -RUNNING)
    shield = np.outer(interest + (month <= BUILDING + 60) / 60, investment)

    energy = DAYS[:, None] * np.array([drawn[f"daily_kwh_{name}"] for name in MONTH_NAMES])
    sales = np.outer((month - 1) / 12, np.log1p(0.03 + drawn["price_spread"]))
    np.exp(sales, out=sales)
    sales.reshape(-1, 12, count)[:] *= energy * (0.94 * drawn["energy_price"])
    upkeep = (1.03 ** ((month - 1) / 12)).reshape(-1, 12, 1) * (energy * (drawn["opex_per_average_kw_day"] / 24))
    upkeep = upkeep.reshape(RUNNING, count)
    lcoe = (investment + at_wacc @ upkeep) / (at_wacc.reshape(-1, 12).sum(axis=0) @ energy)

    tax = np.empty_like(sales)

    def after_tax(margin: Array) -> Array:
        np.subtract(margin, shield, out=tax)
        np.maximum(tax, 0, out=tax)
        np.multiply(tax, 0.34, out=tax)
        return np.subtract(margin, tax, out=margin)

    flow = after_tax(sales - upkeep)
    sales *= np.tile(1 - sales_risk, RUNNING // 12)[:, None]
    upkeep *= 1 + opex_risk
    sales -= upkeep
    return {
        "project_npv": at_wacc @ flow - investment,
        "project_dnpv": risk_free @ after_tax(sales) - investment,
        "project_irr": _irr(flow, investment),
        "project_lcoe": lcoe,
    }


def _irr(flow: Array, investment: Array) -> Array:
    """Newton's method on the logarithm of the present value, by Horner's rule."""
    force = np.full(len(investment), math.log(1.2) / 12)
    while True:
        factor, value, slope = np.exp(-force), np.zeros_like(force), np.zeros_like(force)
        for amounts in flow[::-1]:
            slope *= factor
            slope += value
            value *= factor
            value += amounts
        step = (np.log(value / investment) - (BUILDING + 1) * force) / (BUILDING + 1 + factor * slope / value)
        force += step
        if np.abs(step).max() < 1e-7:
            return np.expm1(12 * force)
