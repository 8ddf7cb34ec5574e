"""The short way from one project's data to its indicators, derived from the model's general formulas."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import cast

import numpy as np

from xlengine.formula import Axis, Computed, Evaluation, Figure, Named, reachable
from xlengine.formula.graph import ancestry
from xlengine.model.blocks.general import months_per_year
from xlengine.model.inputs import Input, Number
from xlengine.teaching.pruning import is_arithmetic, pruned, tidied
from xlengine.teaching.terms import (
    ARITHMETIC,
    COLUMNS_READ,
    Term,
    agree,
    keys_in,
    length,
    operation_of,
    parts,
    read_across_rows,
    replaced,
    within,
)
from xlengine.teaching.translation import OPAQUE, LookedUp, Translation, values_of
from xlengine.text import Text
from xlengine.units import NO_UNIT

LONGEST_INLINED = 7
"""A working is written into the formula that uses it while that has no more values and numbers than this."""

_LAST_NEGATIVE = Text("Último periodo negativo", "Last negative period")
_LAST_DISCOUNTED = Text("Último periodo negativo descontado", "Last negative discounted period")


@dataclass(frozen=True)
class Derived:
    named: Named
    term: Term | None
    """None where the value is handed to the student."""
    rows: range
    """Outside these a line is 0, or is not needed."""


class Level(Figure):
    """The one value that a line has in all the rows that are needed."""


class LastNegative(Figure):
    """The period from which a payback is interpolated."""


class Derivation:
    """`shown` are the values that the results workbook puts on its pages. They keep a place of their own."""

    def __init__(self, scenarios: Evaluation, timeline: Axis, shown: Collection[Named]) -> None:
        self.values = Translation(scenarios, timeline)
        self._shown = shown
        self._formulas: dict[tuple[str, range], Term | None] = {}
        self._levels: dict[tuple[str, int], str] = {}
        self._started: set[str] = set()
        self._rows: dict[str, range] = {}

    def add(self, named: Named) -> str:
        """Derive a value, and all that it needs. Returns its key."""
        key = self.values.key(named)
        self._need(key, self.values.all_rows(named.axis))
        return key

    def threshold(self, expression: Named | Term) -> Term:
        """The term for a figure that a criterion compares with."""
        term = self._inlined(self.values.key(expression), range(1)) if isinstance(expression, Named) else expression
        for key in keys_in(term):
            self._need(key, range(1))
        return term

    def steps(self, roots: Iterable[str]) -> dict[str, Derived]:
        """The roots and all that their short formulas read."""
        found: dict[str, Derived] = {}
        waiting = list(roots)
        while waiting:
            if (key := waiting.pop()) not in found:
                term = self._formula(key, self._rows[key])
                found[key] = Derived(self.values.named[key], term, self._rows[key])
                waiting += keys_in(term or 0)
        return dict(sorted(found.items(), key=lambda entry: entry[1].named.serial))

    def _need(self, key: str, rows: range) -> None:
        named = self.values.named[key]
        if named.axis is None:
            rows = range(1)
        elif named is named.axis.index:
            rows = self.values.all_rows(named.axis)
        else:
            rows = self._rows_to_ask(key, rows)
        before = self._rows.get(key)
        if before:
            rows = range(min(rows.start, before.start), max(rows.stop, before.stop)) if rows else before
        if rows == before and before is not None:
            return
        self._rows[key] = rows
        if (term := self._formula(key, rows)) is not None:
            across = read_across_rows(term)
            for other in keys_in(term):
                self._need(other, self.values.all_rows(self.values.named[other].axis) if other in across else rows)

    def _rows_to_ask(self, key: str, wanted: range) -> range:
        """An amount is asked in all the rows in which there is one; a price or an index, only where it is used."""
        named, sizes = self.values.named[key], np.abs(self.values[key])
        filled = np.flatnonzero((sizes > 1e-9 * sizes.max(axis=0)).any(axis=1))
        if not len(filled):
            return wanted
        start, stop = int(filled[0]), int(filled[-1]) + 1
        if named.unit.summable:
            return range(start, stop)
        if ancestry(named).cycle and len(wanted) == len(sizes):
            # A balance is followed until it reaches zero.
            return range(start, min(stop + 1, len(sizes)))
        return range(max(start, wanted.start), min(stop, wanted.stop)) or range(start, stop)

    def _formula(self, key: str, rows: range) -> Term | None:
        if (key, rows) not in self._formulas:
            self._started.add(key)
            self._formulas[key, rows] = self._derive(key, rows)
            self._started.discard(key)
        return self._formulas[key, rows]

    def _derive(self, key: str, rows: range) -> Term | None:
        named = self.values.named[key]
        if isinstance(named, Input | LookedUp | Level) or named.formula is None or isinstance(named.formula, Computed):
            return None
        if self.values.scenarios.supplied(named) is not None:
            return None
        for textbook in self._textbook_forms(key, rows):
            if self._gives(key, rows, textbook):
                return self._shortened(key, rows, textbook)
        term = self._shortened(key, rows, self.values.term(named.formula, named, rows))
        if any(other.startswith(OPAQUE) for other in keys_in(term)):
            return None
        return next((power for power in self._as_power(key, rows, term) if self._gives(key, rows, power)), term)

    def _gives(self, key: str, rows: range, term: Term) -> bool:
        found, wanted = self.values.value(term), self.values[key]
        return len(found) in (1, len(wanted)) and bool(agree(within(found, rows), within(wanted, rows)).all())

    def _pruned(self, key: str, rows: range, term: Term) -> Term:
        is_line = self.values.named[key].axis is not None

        def is_plain(part: Term, number: int) -> bool:
            values = self.values.value(part)
            return bool(((within(values, rows) if is_line else values) == number).all())

        whole_shares = {
            other
            for other in keys_in(term)
            if isinstance(known := self.values.named.get(other), Number) and known.unit.percent and is_plain(other, 1)
        }
        return pruned(term, lambda shorter: self._gives(key, rows, shorter), is_plain, whole_shares)

    def _shortened(self, key: str, rows: range, term: Term) -> Term:
        """The term pruned, with the workings that fit written into it."""
        term, tried = self._pruned(key, rows, term), {key}
        while untried := [other for other in keys_in(term) if other not in tried and not other.startswith(OPAQUE)]:
            other = untried[0]
            tried.add(other)
            longer = self._with_inlined(term, other, rows)
            if longer is None:
                continue
            longer = self._pruned(key, rows, longer)
            if isinstance(term, str) or length(longer) <= max(length(term), LONGEST_INLINED):
                term = longer
        return term

    def _with_inlined(self, term: Term, other: str, rows: range) -> Term | None:
        if other in self._started:
            return None
        named, across = self.values.named[other], other in read_across_rows(term)
        inner = self._inlined(other, self.values.all_rows(named.axis) if across or not named.axis else rows)
        if inner == other or other in keys_in(inner):
            return None
        is_alias = isinstance(inner, str) and self.values.named[inner].axis is named.axis
        if not across or not named.axis:
            in_sum = across and not is_arithmetic(inner, ARITHMETIC)
            return None if in_sum else replaced(term, other, inner)
        columns = (part[1 : 1 + COLUMNS_READ.get(part[0], 0)] for part in parts(term) if isinstance(part, tuple))
        only_summed = not any(other in read for read in columns)
        has_rows = any(self.values.named[read].axis for read in keys_in(inner))
        fits = is_alias or (only_summed and has_rows and is_arithmetic(inner, ARITHMETIC))
        return replaced(term, other, inner) if fits else None

    def _inlined(self, key: str, rows: range) -> Term:
        """What may stand for a value in some rows of another's formula; its own key, if it keeps its place."""
        named, term = self.values.named[key], self._formula(key, rows)
        if term is None:
            return self._level(key, rows)
        keeps_place = named in self._shown or named.source.es or isinstance(named, LastNegative)
        if not keeps_place:
            return term
        is_other_name = isinstance(term, str) and (self.values.named[term].axis or not named.unit.summable)
        return term if is_other_name or (not named.axis and not isinstance(term, tuple)) else key

    def _level(self, key: str, rows: range) -> str:
        """One number in place of a column of data that repeats it."""
        named, values = self.values.named[key], within(self.values[key], rows)
        if not named.axis or named is named.axis.index or named.unit.summable or (values != values[0]).any():
            return key
        for (line, row), level in self._levels.items():
            if line == key and (self.values[key][row] == values[0]).all():
                return level

        def first_row(evaluation: Evaluation) -> np.ndarray:
            return evaluation.table(named)[rows.start][None]

        formula = Computed(first_row, named)
        figure = Level(f"{named.name}_level", named.label, named.unit, formula, source=named.source)
        return self._levels.setdefault((key, rows.start), self.values.key(figure))

    def _textbook_forms(self, key: str, rows: range) -> Iterator[Term]:
        """Forms that a course would use where they give the same numbers, and that no pruning reaches."""
        named, values = self.values.named[key], within(self.values[key], rows)
        if named.name.endswith("payback"):
            yield from self._interpolated(named)
        if not named.unit.summable or not values.any() or not agree(values, values[:1]).all():
            return
        upstream = [other for other in reachable([named]) if other.axis is None and other is not named]
        amounts = [other for other in upstream if other.unit.summable and not isinstance(other, LastNegative)]
        if not named.axis:
            yield from (self.values.key(amount) for amount in amounts if self._is_input_for(amount, values))
        elif len(rows) > 1:
            terms = [other for other in upstream if isinstance(other, Number) and other.integer]
            results = [other for other in self._shown if not other.axis and other.unit.summable]
            nearby = [other for other in results if ancestry(other).upstream - {other} <= ancestry(named).upstream]
            for years in (term for term in terms if (values_of(term, self.values.scenarios) == len(rows)).all()):
                for amount in [*nearby, *amounts][::-1]:
                    if agree(self.values.scenarios[amount] / len(rows), values[:1]).all():
                        yield ("/", self.values.key(amount), self.values.key(years))

    def _is_input_for(self, amount: Named, values: np.ndarray) -> bool:
        return isinstance(amount, Input) and bool(agree(self.values.scenarios[amount], values).all())

    def _interpolated(self, payback: Named) -> Iterator[Term]:
        """Pu + |cumulative flow in Pu| / flow in Pu + 1, as in the thesis."""
        for line in reversed(reachable([payback])):
            formula = line.formula
            if not line.axis or not getattr(getattr(formula, "operation", None), "down_rows", False):
                continue
            flow = cast(Named, formula).arguments[0]
            if not isinstance(flow, Named):
                continue
            cumulative, period = self.values.key(line), self.values.key(line.axis.index)
            last = self._last_negative(payback, line)
            self._formulas[last, range(1)] = ("last_negative", cumulative, period)
            fraction = ("/", ("abs", ("at", cumulative, last)), ("at", self.values.key(flow), ("+", last, 1)))
            yield ("+", last, fraction)
            yield ("/", ("+", last, fraction), self.values.key(months_per_year))
            return

    def _last_negative(self, payback: Named, line: Named) -> str:
        label = _LAST_DISCOUNTED if "discounted" in payback.name else _LAST_NEGATIVE
        index = cast(Axis, line.axis).index

        def period(evaluation: Evaluation) -> np.ndarray:
            return ((evaluation.table(line) < 0) * evaluation[index]).max(axis=0)

        return self.values.key(LastNegative(f"{payback.name}_period", label, NO_UNIT, Computed(period, line)))

    def _as_power(self, key: str, rows: range, term: Term) -> Iterator[Term]:
        """An index that grows at one rate is a power, and needs no row above."""
        axis = self.values.named[key].axis
        if axis is None or ("previous", key) not in parts(term) or not any(operation_of(p) == "*" for p in parts(term)):
            return
        growth = self._pruned(key, rows[-1:], term)
        growth = tidied(replaced(growth, ("previous", key), 1))
        if len(self.values.value(growth)) == 1:
            period = self.values.key(axis.index)
            yield tidied(("^", growth, ("-", period, 1)))
            yield tidied(("^", growth, period))
