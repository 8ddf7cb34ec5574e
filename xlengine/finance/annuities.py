"""Loans repaid in level instalments at the end of each period. Amounts are positive."""

import numpy as np

from xlengine.finance.arrays import Answer, Array, Numbers, plain


def _floats(*numbers: Numbers) -> list[Array]:
    return [np.asarray(number, dtype=float) for number in numbers]


def principal_paid(rate: Numbers, period: Numbers, periods: Numbers, loan: Numbers) -> Answer:
    """The principal within instalment number `period`, from 1.

    The closed form keeps its digits late in a long loan, where instalment less interest loses them.
    """
    rate, period, periods, loan = _floats(rate, period, periods, loan)
    with np.errstate(all="ignore"):
        force = np.log1p(rate)
        share = np.where(
            rate == 0, 1 / periods, rate * np.exp((period - 1 - periods) * force) / -np.expm1(-periods * force)
        )
    return plain(np.where((period >= 1) & (period <= periods), loan * share, np.nan))


def payment(rate: Numbers, periods: Numbers, loan: Numbers) -> Answer:
    """The level instalment."""
    rate, loan = _floats(rate, loan)
    return plain(np.asarray(rate * loan + principal_paid(rate, 1, periods, loan)))
