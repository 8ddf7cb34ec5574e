"""The functions that formulas may use, each with its numpy form beside its spreadsheet form."""

from __future__ import annotations

import functools
import math

import numpy as np

from xlengine.formula.expressions import (
    ATOM,
    EQUAL,
    MULTIPLY,
    POWER,
    PRODUCT,
    SUM,
    WHERE,
    Apply,
    Array,
    Count,
    Expr,
    Given,
    InRow,
    Literal,
    Named,
    Operand,
    Operation,
    Previous,
    Variable,
    Whole,
)

MISSING = Literal(math.nan)
"""No answer. A formula that uses such a figure must first ask whether it is `given`."""

# Above this many scenarios, a loop over rows beats numpy's accumulate, which walks each column on its own.
_WIDE = 64


def where(flag: Operand, yes: Operand, no: Operand) -> Expr:
    return Apply(WHERE, flag, yes, no)


def equal(left: Operand, right: Operand) -> Expr:
    return Apply(EQUAL, left, right)


def given(value: Named) -> Expr:
    return Given(value)


def otherwise(value: Named, fallback: Operand) -> Expr:
    """The value, or `fallback` where it is blank."""
    return where(given(value), value, fallback)


def ratio(numerator: Operand, denominator: Expr, undefined: Operand = MISSING) -> Expr:
    """A quotient that needs a positive denominator."""
    return where(denominator > 0, numerator / denominator, undefined)


def previous(line: Named) -> Expr:
    return Previous(line)


def whole(line: Named) -> Expr:
    return Whole(line)


def in_row(line: Named, row: int) -> Expr:
    return InRow(line, row)


@functools.cache
def _extreme(pick: np.ufunc, name: str, count: int) -> Operation:
    slots = ",".join(f"{{{position}}}" for position in range(count))
    return Operation(lambda *values: functools.reduce(pick, values), f"{name}({slots})")


def minimum(*values: Operand) -> Expr:
    return Apply(_extreme(np.minimum, "MIN", len(values)), *map(_counting_blank, values))


def maximum(*values: Operand) -> Expr:
    return Apply(_extreme(np.maximum, "MAX", len(values)), *map(_counting_blank, values))


def _counting_blank(value: Operand) -> Operand:
    """MIN and MAX skip an empty cell; arithmetic on it gives the 0 that numpy sees."""
    may_be_empty = isinstance(value, Previous | Variable)
    return value + 0 if may_be_empty else value


_ABSOLUTE = Operation(np.abs, "ABS({0})")
_MODULO = Operation(np.mod, "MOD({0},{1})")


def absolute(value: Operand) -> Expr:
    return Apply(_ABSOLUTE, value)


def modulo(value: Operand, divisor: Operand) -> Expr:
    return Apply(_MODULO, value, divisor)


def _accumulate(combine: np.ufunc, values: Array) -> Array:
    if values.shape[1] < _WIDE:
        return combine.accumulate(values, axis=0)
    result = np.empty(values.shape)
    result[0] = values[0]
    for row in range(1, len(values)):
        combine(result[row - 1], values[row], out=result[row])
    return result


_RUNNING_TOTAL = Operation(lambda x: _accumulate(np.add, x), "{above}+{0}", SUM, (PRODUCT,), down_rows=True)
_RUNNING_PRODUCT = Operation(lambda x: _accumulate(np.multiply, x), "PRODUCT({above},{0})", down_rows=True)


def running_total(value: Expr) -> Expr:
    """The sum down to this row. It must be a line's whole formula."""
    return Apply(_RUNNING_TOTAL, value)


def running_product(value: Expr) -> Expr:
    """The product down to this row. It must be a line's whole formula."""
    return Apply(_RUNNING_PRODUCT, value)


def _sum_of_products(left: Array, right: Array) -> Array:
    if left.ndim != 3 or right.ndim != 3 or left.shape[1] != 1 or right.shape[1] != 1:
        return _sum(left * right)
    return np.einsum("r...,r...->...", left, right)


def _sum(rows: Array) -> Array:
    # A term times a plain 0 has lost its rows, and is still 0.
    return rows.sum(axis=0) if rows.ndim == 3 else rows


_SUM = Operation(_sum, "SUM({0})")
_SUM_OF_TERMS = Operation(_sum, "SUMPRODUCT({0})")
_SUM_OF_PRODUCTS = Operation(_sum_of_products, "SUMPRODUCT({0}*{1})", binds=(PRODUCT, POWER))
_LARGEST = Operation(lambda rows: rows.max(axis=0), "MAX({0})")
_SMALLEST = Operation(lambda rows: np.fmin.reduce(rows, axis=0), "MIN({0})")


def total(term: Expr) -> Expr:
    """The sum of a term over the rows of its lines.

    If the term marks some lines with `whole`, the sum runs over those, and the others are read in the current row.
    Only arithmetic and comparisons work row by row inside a sum in every spreadsheet; put any function in a line.
    """
    if isinstance(term, Given):
        return Count(term.target)
    if not _has_whole(term):
        term = _every_row(term)
    _refuse_functions(term)
    if isinstance(term, Whole):
        return Apply(_SUM, term)
    if isinstance(term, Apply) and term.operation is MULTIPLY:
        return Apply(_SUM_OF_PRODUCTS, *term.arguments)
    return Apply(_SUM_OF_TERMS, term)


def _refuse_functions(term: Expr) -> None:
    if not _has_whole(term):
        return
    if isinstance(term, Given) or (isinstance(term, Apply) and term.operation.precedence == ATOM):
        raise ValueError("a function cannot run row by row inside total(); give it a line of its own")
    for argument in term.arguments:
        _refuse_functions(argument)


def _is_reduced(term: Expr) -> bool:
    return isinstance(term, Apply) and term.operation in (_SUM, _SUM_OF_TERMS, _SUM_OF_PRODUCTS, _LARGEST, _SMALLEST)


def _has_whole(term: Expr) -> bool:
    return isinstance(term, Whole) or (not _is_reduced(term) and any(map(_has_whole, term.arguments)))


def _every_row(term: Expr) -> Expr:
    if isinstance(term, Named):
        return Whole(term) if term.axis else term
    if isinstance(term, InRow | Count) or _is_reduced(term):
        return term
    return term.rebuilt(tuple(map(_every_row, term.arguments)))


def largest(line: Named) -> Expr:
    return Apply(_LARGEST, Whole(line))


def smallest(line: Named) -> Expr:
    """The least of the rows that have an answer; at least one must."""
    return Apply(_SMALLEST, Whole(line))


def _total_by(values: Array, keys: Array, key: Array) -> Array:
    matches = keys == key
    if matches.shape[2] == 1:
        return matches[:, :, 0].T.astype(float) @ values[:, 0]
    return (matches * values).sum(axis=0)


def _at(rows: Array, index: Array) -> Array:
    if rows.strides[0] == 0:
        return rows[:1, 0]
    # A branch that `where` discards may ask for any row.
    positions = np.clip(np.nan_to_num(index), 0, len(rows) - 1).astype(np.intp)
    if positions.shape[1] == 1:
        return rows[positions[:, 0], 0]
    return np.take_along_axis(rows[:, 0], positions, axis=0)


_TOTAL_BY = Operation(_total_by, "SUMIF({1},{2},{0})")
_AT = Operation(_at, "INDEX({0},{1}+1)", binds=(0, SUM))
_LOOKUP = Operation(
    lambda values, keys, key: _at(values, (keys <= key).sum(axis=0) - 1.0), "INDEX({0},MATCH({2},{1},1))"
)


def total_by(values: Named, keys: Named, key: Operand) -> Expr:
    """The sum of the rows whose key is `key`: months into their year, say."""
    return Apply(_TOTAL_BY, Whole(values), Whole(keys), key)


def at(line: Named, index: Operand) -> Expr:
    """A line's value in the row numbered `index`, from 0. The row must exist."""
    return Apply(_AT, Whole(line), index)


def lookup(values: Named, keys: Named, key: Operand) -> Expr:
    """The value in the last row whose key is at most `key`. Keys ascend, and the first must qualify."""
    return Apply(_LOOKUP, Whole(values), Whole(keys), key)


def _choose(position: Array, *values: Array) -> Array:
    shape = np.broadcast_shapes(position.shape, *(value.shape for value in values))
    if position.shape[1] > 1:
        return np.select([position == number for number in range(1, len(values) + 1)], list(values))
    # Each row is copied once, from the value that it takes.
    chosen, positions = np.zeros(shape), np.broadcast_to(position[:, 0], shape[:1])
    for number, value in enumerate(values, start=1):
        rows = positions == number
        chosen[rows] = value if len(value) == 1 else value[rows]
    return chosen


@functools.cache
def _choice(count: int) -> Operation:
    return Operation(_choose, "CHOOSE(" + ",".join(f"{{{slot}}}" for slot in range(count + 1)) + ")+0", SUM)


def choose(position: Expr, *values: Named) -> Expr:
    """The value in that position, counted from 1. The position must exist."""
    return Apply(_choice(len(values)), position, *values)
