"""A lesson's steps as spreadsheet formulas."""

import operator
from collections.abc import Callable, Mapping
from functools import partial

from xlengine import formula
from xlengine.formula import Axis, Expr, Named, Operand
from xlengine.formula.excel import Address, formulas, quoted
from xlengine.formula.expressions import Apply, Operation
from xlengine.model.reports.indicators import ACCEPT, REJECT
from xlengine.teaching.lesson import Item
from xlengine.teaching.plan import Plan
from xlengine.teaching.terms import Term
from xlengine.text import same

GUESS = "GUESS"
"""Stands in an IRR for the rate from which a spreadsheet should start looking."""


def _only_spelled(template: str) -> Callable[..., Expr]:
    operation = Operation(NotImplemented, template)
    return lambda *lines: Apply(operation, *map(formula.whole, lines))


_BUILDERS: dict[str, Callable[..., Expr]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "negative": operator.neg,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": formula.equal,
    "if": formula.where,
    "min": formula.minimum,
    "max": formula.maximum,
    "abs": formula.absolute,
    "mod": formula.modulo,
    "sum": formula.total,
    "previous": formula.previous,
    "at": formula.at,
    "total_by": formula.total_by,
    "largest": formula.largest,
    "smallest": formula.smallest,
    "irr": _only_spelled(f"IRR({{0}},{GUESS})"),
    "last_negative": _only_spelled("SUMPRODUCT(MAX(({0}<0)*{1}))"),
}


class Spelling:
    """The formulas are the same for the whole class."""

    def __init__(self, plan: Plan) -> None:
        lesson = self._lesson = plan.lesson
        axes = {name: Axis(name, same(name), partial(_size, size)) for name, size in lesson.sizes.items()}
        self._named = {
            item.key: Named(item.key, same(item.label), item.unit, axis=axes[item.axis] if item.axis else None)
            for item in lesson.items
        }
        self.cells: dict[str, list[str]] = {}
        """Each step's formula in every row of its table."""
        self.decisions: dict[str, str] = {}
        for sheet in plan.sheets:
            addresses = plan.addresses_from(sheet)
            for item in (item for item in (*sheet.figures, *sheet.columns) if item.term is not None):
                self.cells[item.key] = self._spelled(item, item.term or 0, addresses)
                if criterion := item.criterion:
                    test = self._spelled(item, ("if", (criterion.sign, item.key, criterion.threshold), 1, 0), addresses)
                    accept, reject = (quoted(words.of(lesson.language)) for words in (ACCEPT, REJECT))
                    self.decisions[item.key] = f"{test[0].removesuffix('1,0)')}{accept},{reject})"

    def _spelled(self, item: Item, term: Term, addresses: Mapping[str, Address]) -> list[str]:
        owner = Named(item.key, same(item.label), item.unit, self._expression(term), axis=self._named[item.key].axis)
        places = {self._named[key]: address for key, address in addresses.items()}
        return list(formulas(owner, addresses[item.key], places, self._lesson.language))

    def _expression(self, term: Term) -> Operand:
        if isinstance(term, str):
            return self._named[term]
        if isinstance(term, int):
            return formula.expressions.Literal(term)
        if term[0] == "at" and isinstance(term[2], int):
            return formula.in_row(self._named[term[1]], term[2])
        return _BUILDERS[term[0]](*map(self._expression, term[1:]))


def _size(rows: int, _: object) -> int:
    return rows
