"""A formula as plain data, which is easy to rewrite and can be kept in a solution workbook.

A term is the key of a value, a whole number, or a tuple of an operation and its arguments. Values are arrays of
rows × scenarios; a line has all its rows.
"""

import functools
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np

from xlengine.finance import irr
from xlengine.formula import Array
from xlengine.formula.expressions import WHERE

Term: TypeAlias = str | int | tuple[Any, ...]
Values: TypeAlias = Mapping[str, Array]

COMPARISONS = ("<", "<=", ">", ">=", "=")
ARITHMETIC = ("+", "-", "*", "/", "^", "negative", *COMPARISONS)
COLUMNS_READ = {"previous": 1, "at": 1, "total_by": 2, "largest": 1, "smallest": 1, "irr": 1, "last_negative": 2}
"""How many first arguments of an operation must be lines, which it reads beyond the current row."""


def _at(line: Array, index: Array) -> Array:
    positions = np.clip(np.nan_to_num(index), 0, len(line) - 1).astype(np.intp)
    return np.where(positions == np.floor(index), np.take_along_axis(line, positions, axis=0), np.nan)


def _total_by(line: Array, keys: Array, key: Array) -> Array:
    return (keys[:, :1] == key[:, 0]).T @ line


def _flag(compare: np.ufunc) -> Callable[[Array, Array], Array]:
    return lambda left, right: compare(left, right).astype(float)


_OPERATIONS: dict[str, Callable[..., Array]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "negative": np.negative,
    "<": _flag(np.less),
    "<=": _flag(np.less_equal),
    ">": _flag(np.greater),
    ">=": _flag(np.greater_equal),
    "=": _flag(np.equal),
    "if": WHERE.compute,
    "min": lambda *values: functools.reduce(np.minimum, values),
    "max": lambda *values: functools.reduce(np.maximum, values),
    "abs": np.abs,
    "mod": np.mod,
    "sum": lambda rows: rows.sum(axis=0, keepdims=True),
    "previous": lambda line: np.concatenate([np.zeros_like(line[:1]), line[:-1]]),
    "at": _at,
    "total_by": _total_by,
    "largest": lambda line: line.max(axis=0, keepdims=True),
    "smallest": lambda line: line.min(axis=0, keepdims=True),
    "irr": lambda flow: np.atleast_2d(irr(np.nan_to_num(flow, posinf=0, neginf=0))),
    "last_negative": lambda line, period: ((line < 0) * period).max(axis=0, keepdims=True),
}


def evaluate(term: Term, values: Values, known: dict[Term, Array] | None = None) -> Array:
    """`known` keeps the value of every part, for callers that try many terms on the same values."""
    if isinstance(term, str):
        return values[term]
    if isinstance(term, int):
        return np.full((1, 1), float(term))
    if known is not None and (found := known.get(term)) is not None:
        return found
    arguments = [evaluate(argument, values, known) for argument in term[1:]]
    with np.errstate(all="ignore"):
        result = _OPERATIONS[term[0]](*arguments)
    if known is not None:
        known[term] = result
    return result


def within(values: Array, rows: range) -> Array:
    """Some rows of a line. A figure is the same in all of them."""
    return values if len(values) == 1 else values[rows.start : rows.stop]


def agree(found: Array, wanted: Array) -> np.ndarray:
    """For each scenario, whether two results differ only by floating-point noise."""
    with np.errstate(invalid="ignore"):
        return (np.abs(found - wanted) <= 1e-9 * np.abs(wanted).max(axis=0) + 1e-12).all(axis=0)


def operation_of(term: Term) -> str | None:
    return term[0] if isinstance(term, tuple) else None


def parts(term: Term) -> Iterator[Term]:
    """The term and everything in it."""
    yield term
    if isinstance(term, tuple):
        for argument in term[1:]:
            yield from parts(argument)


def keys_in(term: Term) -> list[str]:
    return list(dict.fromkeys(part for part in parts(term) if isinstance(part, str)))


def length(term: Term) -> int:
    """How many values and numbers a reader meets."""
    return sum(map(length, term[1:])) if isinstance(term, tuple) else 1


def read_across_rows(term: Term) -> set[str]:
    """The keys that are read somewhere other than in the current row."""
    keys: set[str] = set()
    for part in parts(term):
        if isinstance(part, tuple):
            keys.update(keys_in(part) if part[0] == "sum" else part[1 : 1 + COLUMNS_READ.get(part[0], 0)])
    return keys


def read_in_row(term: Term) -> list[str]:
    """The keys that must be worked out first: all but those read only in the row above."""
    if isinstance(term, tuple):
        return [] if term[0] == "previous" else [key for argument in term[1:] for key in read_in_row(argument)]
    return [term] if isinstance(term, str) else []


def replaced(term: Term, old: Term, new: Term) -> Term:
    if term == old:
        return new
    return (term[0], *(replaced(argument, old, new) for argument in term[1:])) if isinstance(term, tuple) else term


def from_json(term: Any) -> Any:
    return tuple(map(from_json, term)) if isinstance(term, list) else term
