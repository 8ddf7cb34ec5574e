"""Financial arithmetic on plain sequences or numpy arrays.

A flow lists period 0 first. An array of periods × scenarios gives one answer per scenario.
Rates are fractions per period. NaN means that there is no answer.
"""

from xlengine.finance.annuities import payment, principal_paid
from xlengine.finance.flows import mirr, npv, payback
from xlengine.finance.rates import effective_rate, periodic_rate
from xlengine.finance.roots import irr, irr_roots

__all__ = [
    "effective_rate",
    "irr",
    "irr_roots",
    "mirr",
    "npv",
    "payback",
    "payment",
    "periodic_rate",
    "principal_paid",
]
