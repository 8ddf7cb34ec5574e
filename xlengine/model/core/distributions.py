"""Probability distributions, each given by its quantiles so that any of them can be stratified, bounded or correlated.

scipy takes longer to import than a whole run, so only the shapes that need it load it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property, partial

import numpy as np

from xlengine.formula import Array

# Tanh-sinh nodes on (0, 1): they crowd towards the ends, where a quantile function is steep.
_STEPS = np.linspace(-3.1, 3.1, 249)
_NODES = 1 / (1 + np.exp(-math.pi * np.sinh(_STEPS)))
_WEIGHTS = _NODES * _NODES[::-1] * np.cosh(_STEPS)
_WEIGHTS /= _WEIGHTS.sum()
_NEAREST_TO_ONE = 1 - 2**-53
_FEW = 1000
_LOGITS = np.linspace(-15, 15, 601)


def normal_scores(chances: Array) -> Array:
    """The standard normal's quantiles."""
    if chances.size < _FEW:
        from statistics import NormalDist

        return np.vectorize(NormalDist().inv_cdf, otypes=[float])(chances)
    from scipy.special import ndtri

    return ndtri(chances)


class Distribution:
    def quantile(self, chances: Array) -> Array:
        """The values below which these shares of the draws fall. Each share is strictly between 0 and 1."""
        raise NotImplementedError

    def cdf(self, value: float) -> float:
        """The chance of a draw at or below `value`."""
        raise NotImplementedError

    def percentile(self, chance: float) -> float:
        return self.quantile(np.array([chance])).item()

    @cached_property
    def mean(self) -> float:
        return float(self.quantile(_NODES) @ _WEIGHTS)

    @cached_property
    def shortfall(self) -> float:
        """The expected shortfall below the mean, which is also the expected excess above it."""
        below = self.cdf(self.mean)
        return float(below * (self.mean - self.quantile(inside(below * _NODES))) @ _WEIGHTS)

    @property
    def risk_factor(self) -> float:
        """The share of the mean that insuring against a worse outcome would cost: DNPV's price of risk."""
        return self.shortfall / abs(self.mean) if self.mean else 0.0


def inside(chances: Array) -> Array:
    return np.clip(chances, 1e-300, _NEAREST_TO_ONE)


def _interpolated(exact: Callable[[Array], Array], chances: Array) -> Array:
    """A positive quantile function that is slow to invert, to seven digits, from a table of its logarithm."""
    if chances.size < 2 * _FEW:
        return exact(chances)
    with np.errstate(all="ignore"):
        table = np.log(exact(1 / (1 + np.exp(-_LOGITS))))
        place = (np.log(chances / (1 - chances)) - _LOGITS[0]) / (_LOGITS[1] - _LOGITS[0])
        node = np.clip(place.astype(np.intp), 1, len(_LOGITS) - 3)
        # The cubic through the four nearest nodes, in Newton's form.
        first, second, third = (np.diff(table, order) / math.factorial(order) for order in (1, 2, 3))
        step, before = place - node, node - 1
        values = np.exp(table[node] + step * (first[node] + (step - 1) * (second[before] + (step + 1) * third[before])))
    beyond = (step < 0) | (step > 1) | ~np.isfinite(values)
    values[beyond] = exact(chances[beyond])
    return values


class Normal(Distribution):
    def __init__(self, mean: float, sd: float) -> None:
        self.centre, self.sd = mean, sd

    def quantile(self, chances: Array) -> Array:
        return self.centre + self.sd * normal_scores(chances)

    def cdf(self, value: float) -> float:
        return math.erfc((self.centre - value) / self.sd / math.sqrt(2)) / 2


class Lognormal(Distribution):
    def __init__(self, log_mean: float, log_sd: float) -> None:
        self.logarithm = Normal(log_mean, log_sd)

    @classmethod
    def with_moments(cls, mean: float, sd: float) -> Lognormal:
        variance = math.log1p((sd / mean) ** 2)
        return cls(math.log(mean) - variance / 2, math.sqrt(variance))

    def quantile(self, chances: Array) -> Array:
        return np.exp(self.logarithm.quantile(chances))

    def cdf(self, value: float) -> float:
        return self.logarithm.cdf(math.log(value)) if value > 0 else 0.0


class Uniform(Distribution):
    def __init__(self, low: float, high: float) -> None:
        self.low, self.width = low, high - low

    def quantile(self, chances: Array) -> Array:
        return self.low + self.width * chances

    def cdf(self, value: float) -> float:
        return min(max((value - self.low) / self.width, 0), 1)


class Triangular(Distribution):
    def __init__(self, low: float, mode: float, high: float) -> None:
        self.span, self.peak = Uniform(low, high), (mode - low) / (high - low)

    def quantile(self, chances: Array) -> Array:
        rising, falling = np.sqrt(chances * self.peak), 1 - np.sqrt((1 - chances) * (1 - self.peak))
        return self.span.quantile(np.where(chances < self.peak, rising, falling))

    def cdf(self, value: float) -> float:
        place = self.span.cdf(value)
        if place < self.peak:
            return place**2 / self.peak
        return 1 - (1 - place) ** 2 / (1 - self.peak) if place < 1 else 1.0


class Pert(Distribution):
    """The beta distribution whose mean is (low + 4 × mode + high) / 6."""

    def __init__(self, low: float, mode: float, high: float) -> None:
        peak = (mode - low) / (high - low)
        self.span, self.shapes = Uniform(low, high), (1 + 4 * peak, 5 - 4 * peak)

    def quantile(self, chances: Array) -> Array:
        from scipy.special import betaincinv

        return self.span.quantile(np.minimum(_interpolated(partial(betaincinv, *self.shapes), chances), 1))

    def cdf(self, value: float) -> float:
        from scipy.special import betainc

        return float(betainc(*self.shapes, self.span.cdf(value)))


class Weibull(Distribution):
    def __init__(self, shape: float, scale: float) -> None:
        self.shape, self.scale = shape, scale

    @classmethod
    def with_mean(cls, shape: float, mean: float) -> Weibull:
        return cls(shape, mean / math.gamma(1 + 1 / shape))

    def quantile(self, chances: Array) -> Array:
        return self.scale * (-np.log1p(-chances)) ** (1 / self.shape)

    def cdf(self, value: float) -> float:
        return float(-np.expm1(-np.power(max(value, 0) / self.scale, self.shape)))


class Gamma(Distribution):
    def __init__(self, shape: float, scale: float) -> None:
        self.shape, self.scale = shape, scale

    def quantile(self, chances: Array) -> Array:
        from scipy.special import gammaincinv

        return self.scale * _interpolated(partial(gammaincinv, self.shape), chances)

    def cdf(self, value: float) -> float:
        from scipy.special import gammainc

        return float(gammainc(self.shape, max(value, 0) / self.scale))


class Gumbel(Distribution):
    """The distribution of maxima: its long tail is the upper one."""

    def __init__(self, location: float, scale: float) -> None:
        self.location, self.scale = location, scale

    def quantile(self, chances: Array) -> Array:
        return self.location - self.scale * np.log(-np.log(chances))

    def cdf(self, value: float) -> float:
        return float(np.exp(-np.exp((self.location - value) / self.scale)))


class Observed(Distribution):
    """Each of some values, with the same chance."""

    def __init__(self, values: Sequence[float]) -> None:
        self.values = np.sort(np.asarray(values, dtype=float))

    def quantile(self, chances: Array) -> Array:
        return self.values[np.minimum((chances * len(self.values)).astype(np.intp), len(self.values) - 1)]

    def cdf(self, value: float) -> float:
        return float((self.values <= value).mean())

    @cached_property
    def mean(self) -> float:
        return float(self.values.mean())

    @cached_property
    def shortfall(self) -> float:
        return float(np.maximum(self.mean - self.values, 0).mean())


class Bounded(Distribution):
    """A distribution without its tails: what lies beyond a bound is never drawn, and does not pile up on it."""

    def __init__(self, whole: Distribution, low: float, high: float) -> None:
        self.whole, self.low, self.high = whole, low, high
        with np.errstate(over="ignore"):
            self.cut = whole.cdf(low)
            self.kept = whole.cdf(high) - self.cut

    def quantile(self, chances: Array) -> Array:
        return np.clip(self.whole.quantile(inside(self.cut + self.kept * chances)), self.low, self.high)

    def cdf(self, value: float) -> float:
        return min(max((self.whole.cdf(value) - self.cut) / self.kept, 0), 1)
