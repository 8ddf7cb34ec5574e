"""Monte Carlo simulation of a study's uncertain inputs."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from xlengine.analysis.risk import sampling
from xlengine.analysis.risk.consistency import consistency_warnings
from xlengine.analysis.risk.sampling import YEARLY_BLOCK
from xlengine.analysis.risk.scenarios import Measure, Scenarios, exists, figures, years_of
from xlengine.analysis.risk.statistics import Statistics, rank_correlation, ranks, summarise
from xlengine.analysis.risk.workers import in_order, keep_heap, usual_threads
from xlengine.errors import InputError, Problem
from xlengine.formula import Array
from xlengine.json_output import json_ready
from xlengine.model.core import risk_sheets as sheets
from xlengine.model.core.risk_targets import Target
from xlengine.model.core.study import Study
from xlengine.model.results.indicators import EQUITY, PROJECT
from xlengine.model.results.lender import Lender, covenant
from xlengine.text import NO_TEXT, Text, joined
from xlengine.units import NO_UNIT, PERCENT, RATIO

Progress = Callable[[int, int], None]
"""A callback that receives how many scenarios are done, and how many there are in all."""

# Cells in each array of a chunk: few enough to stay in the CPU's cache, and enough to outweigh Python's overhead.
_CHUNK_CELLS = 200_000
_COSTS = ("lcoe", "payback", "price")
_MOST_RANKED = 100_000
# How many yearly draws are kept for later passes. The rest are drawn again.
_MOST_KEPT = 5_000_000

_VERDICT = Text(
    "Probabilidad de que el VPN sea positivo: {chance} (error estándar: {error})",
    "Chance that NPV is positive: {chance} (standard error: {error})",
)
_BREACH = Text(
    "Probabilidad de que la cobertura (DSCR) baje de {floor} en algún año: {chance}",
    "Chance that coverage (DSCR) falls below {floor} in some year: {chance}",
)
_OUT_OF_RANGE = Text(
    "{count} de {total} sorteos de «{name}» quedaron fuera de su rango válido, y se llevaron al borde. Estreche la distribución, o acótela con min= o max=.",
    "{count} of {total} draws of “{name}” fell outside its valid range, and were moved to its edge. Narrow the distribution, or bound it with min= or max=.",
)
_BROKEN = Text(
    "{count} de {total} escenarios no se pueden calcular, y no entran en las estadísticas.",
    "{count} of {total} scenarios cannot be calculated, and are left out of the statistics.",
)
_ALL_BROKEN = Text(
    "Ningún escenario de la simulación se puede calcular.", "No scenario of the simulation can be calculated."
)
_NO_IRR = Text(
    "{count} de {total} escenarios no tienen TIR ({name}). Cuentan en el VPN, pero no en las estadísticas de la TIR.",
    "{count} of {total} scenarios have no IRR ({name}). They count towards NPV, but not in the statistics of the IRR.",
)
_NO_EFFECT = Text(
    "Ningún dato incierto cambia el VPN del proyecto. Revise que el estudio use los datos que varió.",
    "No uncertain input changes the project's NPV. Check that the study uses the inputs that you varied.",
)


class _Pass(NamedTuple):
    values: Array
    broken: Counter[Problem]
    outside: Counter[Target]
    yearly_means: dict[Target, Array]


class Simulation:
    """A Monte Carlo simulation of a study. Indexing it by an indicator's name gives its value in each scenario.

    The `reported` indicators are computed on construction; with `headline_only`, just those of the headline view. Any
    other is computed when it is asked for, on the same draws.
    """

    def __init__(
        self,
        study: Study,
        progress: Progress | None = None,
        *,
        headline_only: bool = False,
        chunk: int | None = None,
        threads: int | None = None,
    ) -> None:
        self.study, self.plan, self.count = study, study.risk, study.risk.scenarios
        self._threads = threads or usual_threads()
        self._chunk = chunk or max(_CHUNK_CELLS // study.evaluation.rows(study.kind.timeline), 16)
        self._scenarios = Scenarios(study, in_chunks=True)
        keep_heap()
        self._once, outside = self._draw_once()
        self.years = self._most_years({})
        self._yearly = [target for target, uncertain in self.plan.uncertain.items() if uncertain.yearly]
        self._kept: dict[int, dict[Target, tuple[Array, int]]] = {}

        indicators, view = study.kind.measurable, next(iter(study.kind.indicators))
        usual = [*(f"{view}_{name}" for name in ("npv", "dnpv", "irr", "lcoe")), "equity_npv", "equity_irr"]
        self.headline, self.reported = usual[0], [name for name in dict.fromkeys(usual) if name in indicators]
        if (dnpv := usual[1]) in indicators and not exists(study, indicators[dnpv]):
            self.reported.remove(dnpv)
        self.reported += [name for name, figure in study.outcomes.items() if exists(study, figure)]
        first = [name for name in self.reported if name.startswith(view) or not headline_only]
        found = self._run(figures(*(indicators[name] for name in first)), self.count, {}, progress)
        self._results = dict(zip(first, found.values, strict=True))
        self.broken, self.outside = found.broken, outside + found.outside
        drawn = self._once | found.yearly_means
        self.inputs = {target: drawn[target] for target in self.plan.uncertain}
        """Each uncertain input's draw in each scenario. For a yearly input, it is the mean over the years."""
        if self.broken.total() == self.count:
            problems = (replace(problem, message=joined(_ALL_BROKEN, problem.message)) for problem in self.broken)
            raise InputError(problems, study.language)

    def __getitem__(self, indicator: str) -> Array:
        if indicator not in self._results:
            pending = [name for name in self.reported if name not in self._results]
            names = pending if indicator in pending else [indicator]
            found = self.measure(figures(*(self.study.kind.measurable[name] for name in names)))
            self._results |= dict(zip(names, found, strict=True))
        return self._results[indicator]

    def measure(self, measure: Measure, most: int | None = None, fixed: Mapping[Target, float] | None = None) -> Array:
        """Compute a measure on the simulation's draws, as rows × scenarios.

        Args:
            most: Use only this many scenarios, from the first.
            fixed: Inputs to hold at a given value in every scenario.
        """
        return self._run(measure, min(most or self.count, self.count), fixed or {}).values

    def by_year(self, target: Target) -> Array:
        """A yearly input's draws, as years × scenarios, from year 0."""
        return self._draw_yearly(0, self.count, self.years)[0][target]

    def _most_years(self, fixed: Mapping[Target, float]) -> int:
        """Return the number of years in the longest timeline among the scenarios."""
        changes = self._once | {target: np.broadcast_to(value, self.count) for target, value in fixed.items()}
        studies = (study for study, _, _ in self._scenarios.groups(changes) if isinstance(study, Study))
        return max(map(years_of, studies), default=years_of(self.study))

    def _draw_once(self) -> tuple[dict[Target, Array], Counter[Target]]:
        places = sampling.chances(self.plan, self.count)
        drawn = in_order(
            lambda t: sampling.values_at(self.plan.uncertain[t], places.pop(t)), list(places), self._threads
        )
        found = dict(zip(list(places), drawn, strict=True))
        return {t: values for t, (values, _) in found.items()}, Counter({t: count for t, (_, count) in found.items()})

    def _draw_yearly(self, start: int, stop: int, years: int) -> tuple[dict[Target, Array], Counter[Target]]:
        """Draw the yearly inputs for a range of scenarios, and count each input's draws that were out of range.

        `start` must be the first scenario of a block.
        """
        blocks = [self._yearly_block(first, years) for first in range(start, stop, YEARLY_BLOCK) if self._yearly]
        drawn = {t: np.hstack([block[t][0] for block in blocks])[:, : stop - start] for t in self._yearly}
        return drawn, Counter({t: sum(block[t][1] for block in blocks) for t in self._yearly})

    def _yearly_block(self, first: int, years: int) -> dict[Target, tuple[Array, int]]:
        if years == self.years and first in self._kept:
            return self._kept[first]
        places = sampling.chances(self.plan, min(YEARLY_BLOCK, self.count - first), years, first // YEARLY_BLOCK)
        block = {target: sampling.values_at(self.plan.uncertain[target], places[target]) for target in self._yearly}
        if years == self.years and first * years * len(block) < _MOST_KEPT:
            self._kept[first] = block
        return block

    def _run(
        self, measure: Measure, count: int, fixed: Mapping[Target, float], progress: Progress | None = None
    ) -> _Pass:
        means = {target: np.empty(count) for target in self._yearly}
        found = _Pass(np.empty((measure.rows, count)), Counter(), Counter(), means)
        years = max(self._most_years(fixed), self.years) if fixed else self.years
        share = YEARLY_BLOCK * max(min(self._chunk, count // 4) // YEARLY_BLOCK, 1)

        def work(start: int) -> tuple[int, Counter[Problem], Counter[Target]]:
            stop = min(start + share, count)
            changes, outside = self._draw_yearly(start, stop, years)
            for target, values in changes.items():
                means[target][start:stop] = values[1:].mean(axis=0)
            changes |= {target: values[start:stop] for target, values in self._once.items()}
            changes |= {target: np.full(stop - start, value) for target, value in fixed.items()}
            broken: Counter[Problem] = Counter()
            size = -(-(stop - start) // -(-(stop - start) // self._chunk))
            for first in range(0, stop - start, size):
                chunk = {target: values[..., first : first + size] for target, values in changes.items()}
                outcomes = self._scenarios.evaluate(chunk, measure)
                found.values[:, start + first : min(start + first + size, stop)] = outcomes.values
                broken.update(outcomes.broken)
            return stop, broken, outside

        for done, broken, outside in in_order(work, range(0, count, share), self._threads):
            found.broken.update(broken)
            found.outside.update(outside)
            if progress:
                progress(done, count)
        return found

    @cached_property
    def statistics(self) -> dict[str, Statistics]:
        return {name: summarise(self[name], is_cost=name.endswith(_COSTS)) for name in self.reported}

    def summary(self) -> dict[str, dict[str, Any]]:
        """The statistics as plain data."""
        return json_ready({name: found._asdict() for name, found in self.statistics.items()})

    @property
    def verdict(self) -> Text:
        found = self.statistics[self.headline]
        chance, error = map(PERCENT.measured, (found.probability_positive, found.probability_standard_error))
        return _VERDICT.format(chance=chance, error=error)

    @cached_property
    def breach_chance(self) -> float | None:
        """The chance that some year's debt coverage falls below the covenant. None unless the study is for a lender."""
        if "lowest_dscr" not in self.reported:
            return None
        (breached,) = self.measure(figures(self.study.kind.component(Lender).breached))
        return float(np.nanmean(breached))

    @property
    def breach(self) -> Text:
        if self.breach_chance is None:
            return NO_TEXT
        floor = RATIO.shown(self.study.evaluation.number(covenant))
        return _BREACH.format(floor=floor, chance=PERCENT.measured(self.breach_chance))

    @cached_property
    def rank_correlations(self) -> dict[Target, float]:
        """Spearman's rank correlation between each uncertain input and the headline NPV."""
        npv = self[self.headline][:_MOST_RANKED]
        valid = np.flatnonzero(np.isfinite(npv))
        order = ranks(npv[valid])
        return {target: rank_correlation(ranks(values[valid]), order) for target, values in self.inputs.items()}

    @cached_property
    def warnings(self) -> list[Problem]:
        study, total, column = self.study, NO_UNIT.shown(self.count), sheets.uncertain_distribution
        found = []
        for target, count in self.outside.items():
            uncertain = self.plan.uncertain[target]
            draws = NO_UNIT.shown(self.count * (self.years if uncertain.yearly else 1))
            message = _OUT_OF_RANGE.format(count=NO_UNIT.shown(count), total=draws, name=target.name)
            found += [study.problem(column, message, "draws_out_of_range", uncertain.row)] if count else []
        for problem, count in self.broken.items():
            message = joined(_BROKEN.format(count=NO_UNIT.shown(count), total=total), problem.message)
            found.append(replace(problem, message=message, code="invalid_scenarios"))
        for name in self.shown:
            if name.endswith("_irr") and (count := self.statistics[name].missing - self.broken.total()):
                message = _NO_IRR.format(
                    count=NO_UNIT.shown(count), total=total, name=PROJECT if name == "project_irr" else EQUITY
                )
                found.append(study.problem(sheets.scenarios, message, "scenarios_without_irr"))
        npv = self[self.headline]
        if self.count > 1 and np.nanmin(npv) == np.nanmax(npv):
            found.append(study.problem(sheets.uncertain_input, _NO_EFFECT, "no_uncertainty"))
        else:
            found += consistency_warnings(study, self.plan.uncertain.values())
        return found

    @cached_property
    def shown(self) -> list[str]:
        """The indicators worth showing: with no loan, the equity view only repeats the project's."""
        hidden = {name for name in self.study.kind.outcomes if name in self.reported and np.ptp(self[name]) == 0}
        if "equity_npv" in self.reported[1:] and np.allclose(self["equity_npv"], self[self.headline], 1e-12, 0, True):
            hidden |= {name for name in self.reported if name.startswith("equity_")}
        return [name for name in self.reported if name not in hidden]
