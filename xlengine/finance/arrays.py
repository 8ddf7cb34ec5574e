"""Conversions between what callers pass and the periods × scenarios arrays that the arithmetic uses."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Numbers: TypeAlias = ArrayLike
Answer: TypeAlias = Any
"""A float for one flow or rate, an array for several."""


def as_flows(flow: Numbers) -> Array:
    flows = np.asarray(flow, dtype=float)
    if flows.ndim not in (1, 2) or len(flows) == 0:
        raise ValueError("a flow is a non-empty sequence of amounts, or an array of periods × scenarios")
    return flows.reshape(len(flows), -1)


def answer(values: Array, flow: Numbers, *rates: Numbers) -> Answer:
    single = np.ndim(flow) == 1 and all(np.ndim(rate) == 0 for rate in rates)
    return values.item() if single else values


def plain(values: Array) -> Answer:
    return values.item() if values.ndim == 0 else values
