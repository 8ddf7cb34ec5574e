"""The short way from one project's data to its indicators, derived from the model's general formulas."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from xlengine.formula import Axis, Computed, Evaluation, Figure, Named
from xlengine.formula.graph import ancestry
from xlengine.model.core.inputs import Input, Number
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
from xlengine.teaching.textbook import LastNegative, Textbook
from xlengine.teaching.translation import OPAQUE, LookedUp, Translation

LONGEST_INLINED = 7
"""A working is written into the formula that uses it while that has no more values and numbers than this."""


@dataclass(frozen=True)
class Derived:
    named: Named
    term: Term | None
    """None where the value is handed to the student."""
    rows: range
    """Outside these a line is 0, or is not needed."""


class Derivation:
    """`shown` are the values that keep a place of their own, and `keys` the columns that say which row it is."""

    def __init__(
        self, scenarios: Evaluation, timeline: Axis, shown: Collection[Named], keys: Collection[Named]
    ) -> None:
        self.values = Translation(scenarios, timeline)
        self._textbook = Textbook(self.values, shown)
        self._placed, self._keys = set(shown), keys
        self._formulas: dict[tuple[str, range], Term | None] = {}
        self._levels: dict[tuple[str, int], str] = {}
        self._started: set[str] = set()
        self._rows: dict[str, range] = {}
        self._roots: list[str] = []

    def add(self, named: Named) -> str:
        """Derive a value, and all that it needs. Returns its key."""
        self._roots.append(key := self.values.key(named))
        self._need(key, self.values.all_rows(named.axis))
        return key

    def add_inlined(self, figure: Named) -> Term:
        """The same for a figure that needs no step of its own."""
        term = self._inlined(self.values.key(figure), range(1))
        for key in keys_in(term):
            self.add(self.values.named[key])
        return term

    def settle(self) -> None:
        """A working that one formula left as a column is read from there by all the others."""
        steps = self.steps(self._roots).values()
        if columns := {step.named for step in steps if step.term is not None and step.named.axis} - self._placed:
            self._placed |= columns
            self._formulas = {
                asked: term for asked, term in self._formulas.items() if not self._reads(asked[0], columns)
            }
            self._rows.clear()
            for key in self._roots:
                self._need(key, self.values.all_rows(self.values.named[key].axis))

    def _reads(self, key: str, others: set[Named]) -> bool:
        return not ancestry(self.values.named[key]).upstream.isdisjoint(others)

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
        elif named in self._keys:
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
        if (ancestry(named).cycle or named.name.endswith("closing_balance")) and len(wanted) == len(sizes):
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
        if key in self._textbook.own_steps:
            return self._textbook.own_steps[key]
        if isinstance(named, Input | LookedUp) or named.formula is None or isinstance(named.formula, Computed):
            return None
        if named in self._keys or self.values.scenarios.supplied(named) is not None:
            return None
        for textbook in self._textbook.forms(key, rows):
            if self._gives(key, rows, textbook):
                return self._shortened(key, rows, textbook)
        term = self._shortened(key, rows, self.values.term(named.formula, named, rows))
        if any(other.startswith(OPAQUE) for other in keys_in(term)):
            return None
        return next((power for power in self._as_power(key, rows, term) if self._gives(key, rows, power)), term)

    def _gives(self, key: str, rows: range, term: Term) -> bool:
        found, wanted = self.values.value(term), self.values[key]
        same = len(found) in (1, len(wanted)) and agree(within(found, rows), within(wanted, rows)).all()
        return bool(same) and self._raises_no_error(term, rows)

    def _raises_no_error(self, term: Term, rows: range | None) -> bool:
        """numpy forgives a division by zero on the way, or a row that does not exist. A spreadsheet does not."""
        if not isinstance(term, tuple) or term[0] == "if":
            return True

        def asked(part: Term) -> np.ndarray:
            return within(self.values.value(part), rows) if rows else self.values.value(part)

        inner = None if term[0] == "sum" else rows
        return bool(np.isfinite(asked(term)).all()) and all(self._raises_no_error(part, inner) for part in term[1:])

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
            term = self._without_lookups(key, rows, term, other)
            longer = self._with_inlined(term, other, rows) if other in keys_in(term) else None
            if longer is None:
                continue
            longer = self._pruned(key, rows, longer)
            if isinstance(term, str) or length(longer) <= max(length(term), LONGEST_INLINED):
                term = longer
        return term

    def _without_lookups(self, key: str, rows: range, term: Term, line: str) -> Term:
        """A month need not look up in the table of years what is the same in all of them, or in all but the first."""
        for part in parts(term):
            if isinstance(part, tuple) and part[:2] == ("at", line) and line not in self._started:
                index = np.clip(np.nan_to_num(within(self.values.value(part[2]), rows)), 0, len(self.values[line]) - 1)
                first, last = int(index.min()), int(index.max())
                for start in range(first, min(first + 1, last) + 1):
                    inner = self._inlined(line, range(start, last + 1))
                    is_figure = not any(self.values.named[read].axis for read in keys_in(inner))
                    if is_figure and self._gives(key, rows, shorter := tidied(replaced(term, part, inner))):
                        return self._without_lookups(key, rows, shorter, line)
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
        keeps_place = named in self._placed or named.source.es or isinstance(named, LastNegative)
        if not keeps_place:
            return term
        is_other_name = isinstance(term, str) and (self.values.named[term].axis or not named.unit.summable)
        return term if is_other_name or (not named.axis and not isinstance(term, tuple)) else key

    def _level(self, key: str, rows: range) -> str:
        """One number in place of a column of data that repeats it."""
        named, values = self.values.named[key], within(self.values[key], rows)
        if not named.axis or named in self._keys or named.unit.summable or (values != values[0]).any():
            return key
        for (line, row), level in self._levels.items():
            if line == key and (self.values[key][row] == values[0]).all():
                return level

        def first_row(evaluation: Evaluation) -> np.ndarray:
            return evaluation.table(named)[rows.start][None]

        formula = Computed(first_row, named)
        figure = Figure(f"{named.name}_level", named.label, named.unit, formula, source=named.source)
        return self._levels.setdefault((key, rows.start), self.values.key(figure))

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
