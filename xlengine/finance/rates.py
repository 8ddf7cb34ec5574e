"""Conversions between yearly rates and rates per period."""

import numpy as np

from xlengine.finance.arrays import Answer, Numbers, plain


def effective_rate(rate: Numbers, periods_per_year: float) -> Answer:
    """The effective yearly rate (E.A.) of a rate per period: 1% M.V. is `effective_rate(0.01, 12)`."""
    return plain(np.expm1(np.log1p(np.asarray(rate, dtype=float)) * periods_per_year))


def periodic_rate(rate: Numbers, periods_per_year: float) -> Answer:
    """The rate per period that compounds to an effective yearly rate."""
    return effective_rate(rate, 1 / periods_per_year)
