"""The axes of every chart: in a workbook, on a page and in a PDF."""

import math
from typing import NamedTuple

from xlengine.numerals import round_step, spell
from xlengine.text import Text
from xlengine.units import COP, Unit

_MOST_STEPS = 6
_PESOS = Text("pesos", "pesos")
_MULTIPLES = (
    (1e10, 1e9, Text("miles de millones de {unit}", "billion {unit}")),
    (2e6, 1e6, Text("millones de {unit}", "million {unit}")),
    (1e5, 1e3, Text("miles de {unit}", "thousand {unit}")),
)
"""From what size an axis is divided by what number, so that no label has more than five digits."""


class Scaling(NamedTuple):
    """How an axis states its values: each is divided by `divisor`, and is then in `words`."""

    words: Text
    divisor: float

    def label(self, tick: float) -> Text:
        value = round(tick / self.divisor, 9)
        return Text(*(spell(value, language).replace("-", "−") for language in ("es", "en")))


def scaling(unit: Unit, largest: float) -> Scaling:
    """The scaling of an axis in `unit` that reaches `largest`, without its sign.

    >>> found = scaling(COP, 31_920_000)
    >>> found.words.es, found.label(2_500_000).es
    ('millones de pesos', '2,5')
    """
    if unit.percent:
        return Scaling(unit.label, 0.01)
    words = _PESOS if unit.label == COP.label else unit.label
    fitting = (Scaling(many.format(unit=words), divisor) for least, divisor, many in _MULTIPLES if largest >= least)
    return next(fitting, Scaling(words, 1))


def round_ticks(low: float, high: float) -> list[float]:
    """Round numbers, evenly spaced, that span the range."""
    if high <= low:
        high = low + 1
    step = round_step((high - low) / _MOST_STEPS)
    return [step * count for count in range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)]
