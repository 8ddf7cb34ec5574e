"""The parts of which a kind of project is made."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from xlengine.formula import Figure, Label, Named, Variable
from xlengine.model.core.checks import Check
from xlengine.model.core.inputs import Input, Number
from xlengine.model.core.omissions import Omission
from xlengine.model.core.outline import Page, Starter
from xlengine.text import Text


@dataclass(frozen=True, eq=False)
class Driver:
    """A quantity with a break-even value. It is left out of a study in which it is 0."""

    name: str
    """Its key in the JSON's `break_even`."""
    figure: Named
    """Its label, unit and present value."""
    scales: Sequence[Named] = ()
    """The inputs, columns or lines that move in proportion to it, where that is not `figure` itself."""


class Component:
    """One subject of a study, such as the loan or the battery.

    Its constructor posts any cash items to the ledger, and sets those of the attributes below that it needs.
    """

    inputs: Sequence[Page] = ()
    """Where its inputs are typed. Components may share a page or a form, by giving it the same name."""
    results: Sequence[Page] = ()
    """Where its results are shown. These pages may be shared too. Their lines on the timeline are the JSON's `lines`."""
    checks: Sequence[Check] = ()
    omissions: Sequence[Omission] = ()
    """Blanks that are worth a warning if they move the NPV much."""
    indicators: Mapping[str, Mapping[str, Named]] = {}
    """Its indicators, by view and then by name."""
    outcomes: Mapping[str, Named] = {}
    """Other figures that simulations, two-way tables and portfolios report."""
    reports: Mapping[str, Mapping[str, Named]] = {}
    """Further groups of figures or lines, each a key of the JSON. Components may share one."""
    option: Figure | None = None
    """A flag without which its `outcomes` and `reports` are left out."""
    assumptions: Sequence[Input] = ()
    """The few inputs that the summary states, if they are filled."""
    own_words: Mapping[Named, Label] = {}
    """The label and unit by which this kind's users know an input that other kinds share, such as kWp for kW."""
    what_ifs: Sequence[Named] = ()
    """Results that are worked out on a second copy of the model. They are live only in a full workbook."""
    explanations: Mapping[Named, Text] = {}
    """Words of its own for a result whose formula reads badly when it is put into words term by term."""
    frozen: Sequence[Input] = ()
    """Inputs that only Python reads, so that any change asks for a new run."""
    starter: Starter | None = None
    completion: Callable[[Any], Any] | None = None
    """A function that takes a `Study`, and returns it with what xlengine chooses for the user filled in."""
    solvable: Sequence[Variable] = ()
    """The values that its `completion` may put in `Study.solved`."""
    drivers: Sequence[Driver] = ()
    yearly: Sequence[Number] = ()
    """Inputs that may be drawn afresh each year, besides the prices of its items.

    Lines of a timeline must read them directly, a column through `at`, and a growth rate must compound row by row.
    """
    no_tornado: Sequence[Number] = ()
    """Inputs that only say how to read others, and so get no bar in the tornado."""
    risk_factors: Mapping[Number, Variable] = {}
    """For each input at risk in the DNPV, the value that receives its expected shortfall, as a share of its mean."""
