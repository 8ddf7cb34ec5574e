"""Loans repaid in level instalments at the end of each period. Amounts are positive."""

import numpy as np
import numpy_financial as npf

from xlengine.finance.arrays import Answer, Numbers, plain


def payment(rate: Numbers, periods: Numbers, loan: Numbers) -> Answer:
    """The level instalment."""
    rate, periods, loan = (np.asarray(number, dtype=float) for number in (rate, periods, loan))
    with np.errstate(all="ignore"):
        # Counted back from the end, a long loan cannot overflow. The rate is rounded as it will be in 1 + rate.
        level = npf.pmt(1 + rate - 1, -periods, 0, loan)
        # `pmt` loses its digits as the interest nears 0, where the first terms of its series have them all.
        series = loan / periods * (1 + (periods + 1) * rate / 2 * (1 + (periods - 1) * rate / 6))
        level = np.where(np.abs(rate * periods) < 1e-4, series, level)
    return plain(np.where((periods >= 1) & (rate > -1), level, np.nan))


def principal_paid(rate: Numbers, period: Numbers, periods: Numbers, loan: Numbers) -> Answer:
    """The principal within instalment number `period`, from 1.

    It is the instalment, discounted over the periods left. `ppmt` takes off the interest, and loses its digits late
    in a long loan.
    """
    rate, period, periods = (np.asarray(number, dtype=float) for number in (rate, period, periods))
    with np.errstate(all="ignore"):
        principal = npf.fv(rate, period - 1 - periods, 0, -payment(rate, periods, loan))
    return plain(np.where((period >= 1) & (period <= periods), principal, np.nan))
