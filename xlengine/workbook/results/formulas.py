"""The formulas that a results workbook holds: the model's own, or those specialised to its study."""

from collections.abc import Collection, Iterable, Iterator, Set
from functools import cache

import numpy as np

from xlengine.formula import MISSING, Caption, Expr, Named, blank_as_zero
from xlengine.formula.expressions import ZERO, Computed
from xlengine.formula.graph import mentioned, operands
from xlengine.formula.rewriting import substituted
from xlengine.formula.specialisation import specialise
from xlengine.model.core.doubts import CONFIRMED
from xlengine.model.core.inputs import Choice, Input, Number
from xlengine.model.core.kind import Kind
from xlengine.model.core.study import Study


class Formulas(dict[Named, Expr | None]):
    """Maps each value to the formula that its cells hold, or to None if they hold numbers.

    A value with no entry has the general model's formula, so an empty `Formulas` writes a full workbook.
    """

    fixed: Set[Input] = frozenset()
    """The inputs that were folded into the formulas, so that changing one needs a new run."""
    filled: Collection[Input] = ()
    """The inputs whose numbers may be changed in the workbook, but not cleared."""
    counters: Collection[Named] = ()
    """Lines that only say which row it is. Every table has them as numbers."""

    def __missing__(self, named: Named) -> Expr | None:
        return None if named.stored else named.formula

    def stand_in(self, named: Named) -> Expr:
        """What formulas read in place of `named`."""
        return named

    def stores(self, named: Named) -> bool:
        """Whether the cells of `named` hold numbers that do not follow edits."""
        return self[named] is None and not isinstance(named, Input)

    def reads(self, named: Named, *, hints: bool = True) -> Iterable[Named]:
        """The values in the formula of `named`. Without `hints`, not those that only start a spreadsheet's solver."""
        if (formula := self[named]) is None:
            return ()
        return mentioned(formula) if hints else operands(formula)

    def steps(self, values: Iterable[Named], seen: set[Named], *, hints: bool = True) -> Iterator[Named]:
        """The `values` and all that they read, each after what it reads, but not past those `seen`. It adds to `seen`."""
        for named in values:
            if named not in seen:
                seen.add(named)
                yield from self.steps(self.reads(named, hints=hints), seen, hints=hints)
                yield named


class Specialised(Formulas):
    """The formulas of `roots`, with a study's choices, blank inputs and horizon folded in. What-ifs become numbers."""

    def __init__(self, study: Study, roots: Iterable[Named]) -> None:
        kind, self._evaluation = study.kind, study.evaluation
        inputs, horizon = [known for known in kind.inputs.values() if known.formula is None], _horizon(kind)
        self.fixed = {k for k in inputs if isinstance(k, Choice) or k.name not in study.values or k in horizon.values()}
        # A doubt can be answered in the workbook itself.
        self.fixed = self.fixed - set(CONFIRMED.shown_columns) | kind.frozen
        self.filled = numbers = {k for k in inputs if isinstance(k, Number) and not k.table and k not in self.fixed}
        least: dict[Named, float] = {k: np.nextafter(k.low, np.inf) if k.above_low else k.low for k in numbers}
        # No formula follows a stored value, so folding it loses nothing that a full workbook has.
        fixed = [*self.fixed, *kind.stored, *kind.what_ifs]
        found = specialise(roots, study.evaluation, fixed, numbers, least=least)
        self._stand_ins = found.stand_ins
        for named, formula in found.formulas.items():
            if not isinstance(named, Input):
                self[named] = None if isinstance(formula, Computed) else substituted(formula, horizon)

    def stand_in(self, named: Named) -> Expr:
        """What formulas read in place of `named`: 0, 1, a value that it equals, or itself."""
        return self._stand_ins.get(named, named)

    def is_empty(self, part: Expr) -> bool:
        """Whether `part` is 0 or has no answer, whatever is typed in the inputs that stay live."""
        if isinstance(part, Caption | Input):
            return False
        if isinstance(part, Named):
            formula = self[part]
            return not np.nan_to_num(self._evaluation[part]).any() if formula is None else self.is_empty(formula)
        return part in (ZERO, MISSING) or (part.operator == "if" and all(map(self.is_empty, part.arguments[1:])))


@cache
def _horizon(kind: Kind) -> dict[Named, Named]:
    """Maps each stored copy of an input that sets a number of rows, such as the life, to that input."""
    copies = ((named, named.formula) for named in kind.stored if named.formula is not None)
    return {
        named: k for named, copy in copies for k in mentioned(copy) if isinstance(k, Input) and copy == blank_as_zero(k)
    }
