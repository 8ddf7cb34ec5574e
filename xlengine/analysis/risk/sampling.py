"""Latin hypercube samples, with rank correlations by the method of Iman and Conover (1982).

Each input has a random stream of its own, named after it. So its draws depend on the seed and the number of scenarios,
and not on how the work is divided or on which other inputs are independent of it.
"""

import zlib
from collections.abc import Mapping

import numpy as np

from xlengine.formula import Array
from xlengine.model.core.distributions import inside, normal_scores
from xlengine.model.core.risk_plan import RiskPlan, Uncertain
from xlengine.model.core.risk_targets import Target

YEARLY_BLOCK = 1000
"""Yearly draws can be too many to keep. They are made when needed, as one hypercube for each block of scenarios."""


def chances(plan: RiskPlan, count: int, years: int | None = None, block: int = 0) -> dict[Target, Array]:
    """The place of each draw in its distribution: for the inputs drawn once or, given `years`, for the yearly ones."""
    drawn = {
        target: _stratified(np.random.default_rng([plan.seed, zlib.crc32(target.name.encode()), block]), years, count)
        for target, uncertain in plan.uncertain.items()
        if uncertain.yearly == (years is not None)
    }
    for group, matrix in plan.correlated_groups():
        if group[0] in drawn:
            drawn |= _correlated({target: drawn[target] for target in group}, matrix)
    return drawn if years else {target: rows[0] for target, rows in drawn.items()}


def _stratified(random: np.random.Generator, years: int | None, count: int) -> Array:
    """In each row, one chance in each of `count` equal strata, in random order."""
    strata = random.random((years or 1, count))
    strata += np.arange(count)
    strata /= count
    return inside(random.permuted(strata, axis=1, out=strata))


def _correlated(drawn: Mapping[Target, Array], ranks: Array) -> dict[Target, Array]:
    """The same chances, reordered to follow the ranks of correlated normal scores."""
    stacked = np.stack(list(drawn.values()), axis=1)
    scores = normal_scores(stacked)
    if stacked.shape[2] > 10 * len(drawn):
        # The sample's own chance correlations go first.
        scores -= scores.mean(axis=2, keepdims=True)
        scores = np.linalg.inv(np.linalg.cholesky(scores @ scores.swapaxes(1, 2))) @ scores
    # Normal variables with this correlation have the rank correlation asked for.
    sizes, directions = np.linalg.eigh(2 * np.sin(np.pi / 6 * ranks))
    root = directions * np.sqrt(np.where(sizes > 1e-12, sizes, 0)) @ directions.T
    reordered = np.empty_like(stacked)
    np.put_along_axis(reordered, (root @ scores).argsort(axis=2), np.sort(stacked, axis=2), axis=2)
    return {target: reordered[:, place] for place, target in enumerate(drawn)}


def values_at(uncertain: Uncertain, places: Array) -> tuple[Array, int]:
    """The input's draws, and how many fell outside its valid range and were moved to the edge of it."""
    known, distribution = uncertain.target.input, uncertain.distribution
    values = distribution.quantile(places)
    if known.integer:
        values = values.round()
    outside = int(values.size - np.count_nonzero(known.accepts(values)))
    if outside:
        # Where the edge itself is not valid, as with an investment of 0, they stop a little short of it.
        step = 1 if known.integer else 0.01 * (distribution.percentile(0.5) - known.low)
        values = np.where(
            known.accepts(values), values, np.clip(values, known.low + known.above_low * step, known.high)
        )
    return values, outside
