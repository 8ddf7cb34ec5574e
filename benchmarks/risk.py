"""Simulations against hand-written numpy and NREL's SAM, and their time and memory as they grow."""

import subprocess
import sys
from functools import partial
from typing import Any

import numpy as np

import xlengine
from benchmarks import hydro_by_hand
from benchmarks.timing import ROOT, machine, medians, report
from xlengine.model import catalog

SOLAR_VARY = {
    "tariff": "normal(503, 50)",
    "investment": "pert(700000000, 746000000, 900000000)",
    "self_consumption_kwh": "weibull(12, mean=179490)",
    "inflation": "triangular(2%, 3.5%, 8%)",
    "opex_share": "uniform(1%, 2%)",
}
SOLAR_INDICATORS = ("project_npv", "project_irr", "project_lcoe", "equity_npv", "equity_irr")


def solar(scenarios: int) -> None:
    """A financed project that pays company tax, with both views and their statistics."""
    project = xlengine.example("uis-2a").with_values(tax_mode="company")
    assert set(project.simulate(scenarios, vary=SOLAR_VARY).summary) == set(SOLAR_INDICATORS)


def hydro() -> bool:
    project = xlengine.example("hydro-dnpv")
    uncertain = catalog.example("hydro-dnpv").risk.uncertain
    factors = {target.name: row.distribution.risk_factor for target, row in uncertain.items()}
    risks = np.array([factors[f"daily_kwh_{m}"] for m in hydro_by_hand.MONTH_NAMES]), factors["opex_per_average_kw_day"]

    draws = project.simulate(500)
    by_hand = hydro_by_hand.evaluate(draws.inputs, *risks)
    for name, values in by_hand.items():
        np.testing.assert_allclose(draws[name], values, rtol=1e-8, err_msg="the rivals must do the same work")

    def engine() -> object:
        draws = project.simulate(10_000)
        return [draws[name] for name in by_hand]

    seconds = medians({"engine": engine, "numpy": lambda: hydro_by_hand.evaluate(hydro_by_hand.draw(10_000), *risks)})
    return report("10,000 hydro scenarios, engine / numpy", seconds["engine"] / seconds["numpy"], at_most=2)


def _cashloan() -> tuple[Any, Any]:
    """SAM's commercial case, with its bills already worked out."""
    # Imported here, so that SAM is no part of the memory that is measured.
    from benchmarks.sam import commercial_model

    rates, model = commercial_model()
    rates.SystemOutput.gen = (150 * np.maximum(-np.cos(np.arange(8760) * np.pi / 12), 0)).tolist()
    rates.execute()
    return rates, model


def against_sam() -> bool:
    _rates, model = _cashloan()
    runs, scenarios = 20, 100_000

    def sam() -> None:
        for run in range(runs):
            model.SystemCosts.total_installed_cost = 500_000 + 1000 * run
            model.execute()
            assert np.isfinite(model.Outputs.npv)

    seconds = medians({f"{runs} runs of Cashloan": sam, f"{scenarios:,} scenarios": lambda: solar(scenarios)}, rounds=3)
    theirs, ours = seconds.values()
    return report("SAM / engine, per scenario", theirs / runs / (ours / scenarios), at_least=1000)


def growth() -> bool:
    seconds = medians({f"{count:,} scenarios": partial(solar, count) for count in (100_000, 1_000_000)}, rounds=1)
    tenth, whole = seconds.values()
    return report("time per scenario, a million / 100,000", whole / tenth / 10, at_most=1.5)


def memory() -> bool:
    """It goes first: on Linux a child's peak starts from its parent's."""
    peak = subprocess.check_output([sys.executable, "-m", "benchmarks.risk", "--peak"], cwd=ROOT, text=True)
    return report("peak memory of a million, MB", int(peak) / 1e6, at_most=1000)


def peak_bytes() -> int:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def main() -> bool:
    print(machine())
    return all([memory(), hydro(), against_sam(), growth()])


if __name__ == "__main__":
    if "--peak" in sys.argv:
        solar(1_000_000)
        print(peak_bytes())
    else:
        sys.exit(not main())
