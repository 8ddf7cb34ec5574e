"""The model's expressions as terms, with their values in the scenarios on which formulas are simplified."""

from typing import cast

import numpy as np

from xlengine.formula import Array, Axis, Evaluation, Expr, Named, Variable
from xlengine.formula.expressions import Apply, InRow, Literal, Previous, Reference, Whole
from xlengine.formula.graph import ancestry, mentioned
from xlengine.teaching.terms import COMPARISONS, Term, agree, evaluate, within

# By how a spreadsheet spells them. Whatever is not here is handed to students as numbers.
_BY_TEMPLATE = {
    **{f"{{0}}{sign}{{1}}": sign for sign in ("+", "-", "*", "/", "^", *COMPARISONS)},
    "-{0}": "negative",
    "ABS({0})": "abs",
    "MOD({0},{1})": "mod",
    "IF({0},{1},{2})": "if",
    "MAX({0})": "largest",
    "MIN({0})": "smallest",
    "SUMIF({1},{2},{0})": "total_by",
    "INDEX({0},{1}+1)": "at",
}
OPAQUE = "?"
"""Starts the key of a part that a student could not work out from an exercise's sheets."""


class Translation(dict[str, Array]):
    """Gives each value a key, and holds its numbers under that key."""

    def __init__(self, scenarios: Evaluation, timeline: Axis) -> None:
        super().__init__()
        self.scenarios, self._timeline = scenarios, timeline
        self.named: dict[str, Named] = {}
        self._keys: dict[Named, str] = {}
        self._looked_up: dict[Expr, Named] = {}
        self._known: dict[Term, Array] = {}

    def value(self, term: Term) -> Array:
        return evaluate(term, self, self._known)

    def is_taught(self, axis: Axis | None) -> bool:
        """Exercises have tables of years and months, but not of CAPEX items or legal dates."""
        return axis is None or axis is self._timeline or axis.year_of_row is not None

    def all_rows(self, axis: Axis | None) -> range:
        return range(self.scenarios.rows(axis) if axis else 1)

    def key(self, named: Named) -> str:
        """Values that two views calculate alike, such as a tax that the loan does not change, share a key."""
        if named not in self._keys:
            values = values_of(named, self.scenarios)
            key = next((key for key, other in self.named.items() if self._is_twin(named, values, other, key)), None)
            if key is None:
                key = named.name
                while key in self:
                    key += "_line" if named.axis else "_value"
                self.named[key], self[key] = named, values
            self._keys[named] = key
        return self._keys[named]

    def _is_twin(self, named: Named, values: Array, other: Named, key: str) -> bool:
        return (
            (named.label, named.axis, named.unit) == (other.label, other.axis, other.unit)
            and type(named) is type(other)
            and not isinstance(named, Variable)
            and other not in ancestry(named).upstream
            and named not in ancestry(other).upstream
            and bool(agree(values, self[key]).all())
        )

    def term(self, expression: Expr, owner: Named, rows: range) -> Term:
        """Part of the formula of `owner`, without the branches that none of its `rows` takes."""
        if isinstance(expression, Literal) and not np.isnan(expression.value).any():
            return int(expression.value.item())
        if isinstance(expression, Named):
            return self.key(expression)
        if isinstance(expression, Whole) and isinstance(expression.arguments[0], Named):
            return self.key(expression.target)
        if isinstance(expression, Previous):
            return ("previous", self.key(expression.target))
        if isinstance(expression, InRow) and self.is_taught(expression.target.axis):
            return ("at", self.key(expression.target), expression.row)
        if isinstance(expression, Apply):
            return self._applied(expression, owner, rows)
        return self._opaque(expression, owner)

    def _applied(self, node: Apply, owner: Named, rows: range) -> Term:
        template = node.operation.template
        arguments = node.arguments[: len(node.arguments) - node.operation.hints]
        columns = [argument for argument in arguments if isinstance(argument, Whole)]
        if template.startswith("INDEX") and owner.axis and not self._are_taught(columns):
            return self.key(self._column_of(node, columns[0].target, owner))
        if template.startswith(("SUM(", "SUMPRODUCT(")):
            lines = [named for named in mentioned(node) if named.axis]
            if owner.axis in _read_by_row(node) or not all(self.is_taught(line.axis) for line in lines):
                return self._opaque(node, owner)
            summed = [self.term(argument, owner, self.all_rows(lines[0].axis)) for argument in arguments]
            return ("sum", summed[0] if len(summed) == 1 else ("*", *summed))
        operation = _BY_TEMPLATE.get(template) or next(
            (
                name
                for name in ("min", "max", "irr")
                if template.removeprefix("IFERROR(").startswith(f"{name.upper()}(")
            ),
            None,
        )
        if not self._are_taught(columns) or not (operation or node.operation.down_rows):
            return self._opaque(node, owner)
        first = self.term(arguments[0], owner, rows)
        if node.operation.down_rows:
            above = ("previous", self.key(owner))
            if "PRODUCT" not in template:
                return ("+", above, first)
            return ("if", (">", self.key(cast(Axis, owner.axis).index), 0), ("*", above, first), first)
        if operation in ("if", "*"):
            flag = within(self.value(first), rows)
            if not flag.any():
                return self.term(arguments[2], owner, rows) if operation == "if" else 0
            if operation == "if" and flag.all():
                return self.term(arguments[1], owner, rows)
        return (operation, first, *(self.term(argument, owner, rows) for argument in arguments[1:]))

    def _are_taught(self, columns: list[Whole]) -> bool:
        return all(self.is_taught(column.target.axis) for column in columns)

    def _column_of(self, node: Apply, source: Named, owner: Named) -> Named:
        """What is looked up in another table becomes a column of data."""
        if node not in self._looked_up:
            # A table of dates or bands is named for what it holds, and its columns are not.
            label = cast(Axis, source.axis).label if "MATCH" in node.operation.template else source.label
            self._looked_up[node] = LookedUp(
                f"{source.name}_in_row", label, source.unit, node, axis=owner.axis, source=source.source
            )
        return self._looked_up[node]

    def _opaque(self, expression: Expr, owner: Named) -> Term:
        values = self.scenarios.compute(expression, owner.axis)
        values = values[:, 0] if values.ndim == 3 else values
        for number in (0, 1):
            if (values == number).all():
                return number
        key = f"{OPAQUE}{len(self)}"
        self[key] = values
        return key


class LookedUp(Named):
    """A column of numbers read from a table that the exercise does not have."""


def values_of(named: Named, evaluation: Evaluation) -> Array:
    return evaluation.table(named) if named.axis else evaluation[named]


def _read_by_row(expression: Expr) -> set[Axis]:
    if isinstance(expression, Named):
        return {expression.axis} if expression.axis else set()
    if isinstance(expression, Reference) and not isinstance(expression, Previous):
        return set()
    return set().union(*map(_read_by_row, expression.arguments))
