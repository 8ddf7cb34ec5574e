"""What a kind of project tells the risk analyses about itself."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlengine.formula import Named, Variable
from xlengine.model.core.inputs import Number
from xlengine.text import NO_TEXT, Text
from xlengine.units import PERCENT


@dataclass(frozen=True, eq=False)
class Driver:
    """A quantity with a break-even value. It is left out of a study in which it is 0."""

    name: str
    figure: Named
    """Its label, unit and present value."""
    scales: Sequence[Named] = ()
    """The inputs, columns or lines that move in proportion to it, where that is not `figure` itself."""


@dataclass(frozen=True, eq=False)
class RiskProfile:
    drivers: Sequence[Driver] = ()
    yearly: Sequence[Number] = ()
    """The inputs that may be drawn afresh each year.

    Lines of a timeline must read them directly, a column through `at`, and a growth rate must compound row by row.
    """
    fixed: Sequence[Number] = ()
    """Inputs that only say how to read others, and so get no bar in the tornado."""


RISK_FACTORS: dict[Number, Variable] = {}


def risk_factor(known: Number, label: Text, source: Text = NO_TEXT) -> Variable:
    """The expected shortfall of an input's distribution over its mean; 0 where the risk sheet gives it none.

    It is a stored figure or, for a column, a stored line on the column's axis.
    """
    factor = Variable(f"{known.name}_risk_factor", label, PERCENT, axis=known.axis, source=source, stored=True)
    return RISK_FACTORS.setdefault(known, factor)
