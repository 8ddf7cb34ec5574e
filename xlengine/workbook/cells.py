"""Writing the model's values into cells: formulas, with their values stored."""

import math
from collections import ChainMap
from collections.abc import Container, Iterator, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from xlengine.formula import Caption, Evaluation, Expr, Named
from xlengine.formula.excel import Address, formulas, quoted
from xlengine.model.core.study import Study
from xlengine.text import Language
from xlengine.units import COP, NOT_AVAILABLE, Unit
from xlengine.workbook import styles
from xlengine.workbook.book import Book, Sheet
from xlengine.workbook.explanations import explanation
from xlengine.workbook.layout import Layout
from xlengine.workbook.styles import Style


@cache
def column_format(unit: Unit) -> str:
    """Return the number format for a column. It shows zero as a dash, which lets the eye find the figures."""
    digits = unit.number_format
    return f'{digits};-{digits};"–"' if unit.label.es or unit.summable else digits


@cache
def format_with_unit(unit: Unit, language: Language) -> str:
    """Return a number format that shows the unit too, as `Unit.measured` says it."""
    digits = unit.number_format
    if unit.label == COP.label:
        return f'"$ "{digits};"−$ "{digits}'
    if not (words := unit.suffix.of(language)):
        return digits
    one = unit.measured(1).of(language).partition("\N{NO-BREAK SPACE}")[2]
    plural, half = f'{digits}" {words}"', 0.5 * 10**-unit.decimals
    return plural if one == words else f'[<{1 - half:g}]{plural};[<{1 + half:g}]0" {one}";{plural}'


class Freshness(NamedTuple):
    cell: str
    """The cell that counts the inputs that have changed since the workbook was written."""
    changes: int

    def notice(self, fresh: str, stale: str) -> tuple[str, str]:
        """Return a formula that shows `fresh` until an input changes and `stale` afterwards, and its current value."""
        return f"=IF({self.cell}>0,{quoted(stale)},{quoted(fresh)})", stale if self.changes else fresh


class Cells:
    """Writes a study's values and formulas into cells, and holds all that drawing its sheets needs.

    Args:
        formulas: Formulas to write in place of the model's own. They refer to inputs by their defined names.
        counters: Lines to write as plain numbers, like a table's index.
    """

    freshness: Freshness

    def __init__(
        self,
        book: Book,
        study: Study,
        layout: Layout,
        formulas: Mapping[Named, Expr | None] | None = None,
        counters: Container[Named] = (),
    ) -> None:
        self.book, self.study, self.layout, self._formulas = book, study, layout, formulas
        self._counters = counters
        self.evaluation: Evaluation = layout.evaluation
        inputs = () if formulas is None else study.kind.inputs.values()
        # A column along a timeline is not read by name: its defined name covers other rows than the timeline's.
        self._by_name = {known for known in inputs if not known.table or known.table.is_list}

    def reference(self, named: Named, seen_from: Sheet | None = None) -> str:
        return self.layout.addresses[named].absolute(seen_from.name if seen_from else None)

    def link(self, named: Named) -> str:
        """Return how a formula on another sheet reads a single value: by its defined name, if it is an input."""
        return named.name if named in self._by_name else self.reference(named)

    def words(self, caption: Caption) -> str:
        return self.book.say(caption.words[int(self.evaluation.number(caption))])

    def formula(self, named: Named, place: Address) -> Expr | None:
        """Return the formula for a value's cells at `place`.

        It is None if they hold plain numbers, and `named` itself if they only link to the value's own cells elsewhere.
        """
        if self._is_counter(named):
            return None
        if self.layout.addresses[named] != place:
            return named
        if self._formulas is None:
            return None if named.stored else named.formula
        return self._formulas[named]

    def _is_counter(self, named: Named) -> bool:
        return named.is_index or named in self._counters

    def explanation(self, named: Named, place: Address, near: Container[Named]) -> str:
        """Return a value's formula at `place` in words. `near` holds the values that are in the same block."""
        if words := self.study.kind.explanations.get(named):
            return self.book.say(words)
        return explanation(named, self.formula(named, place), place.sheet, near, self.layout, self.study.kind)

    def result(
        self,
        named: Named,
        place: Address,
        style: Style = styles.RESULT,
        span: int = 1,
        near: Mapping[Named, Address] = {},
    ) -> None:
        """Write a figure or a line at `place`. Its formula reads the copies in `near`, rather than their originals."""
        sheet, language, formula = self.book.sheets[place.sheet], self.book.language, self.formula(named, place)
        spelled: Iterator[str] = iter(())
        if formula is not None:
            addresses = ChainMap({} if formula is named else dict(near), self.layout.addresses)
            spelled = formulas(named, place, addresses, language, formula=formula, by_name=self._by_name)
        if isinstance(named, Caption):
            if formula is None:
                sheet.text(place.row, place.column, self.words(named), style | styles.FIXED, span)
            else:
                sheet.formula(place.row, place.column, next(spelled), self.words(named), style, span)
            sheet.fit_text(place.row, place.column, max(map(self.book.say, named.words), key=len), style, span)
            return
        values = self.evaluation.column(named) if named.axis else self.evaluation[named].ravel()
        is_counter = self._is_counter(named)
        digits = column_format(named.unit) if named.axis and not is_counter else named.unit.number_format
        style = {"num_format": digits} | style
        # Adding 0 turns -0.0 into 0.0.
        shown = [value + 0 if math.isfinite(value) else NOT_AVAILABLE.of(language) for value in values.tolist()]
        if formula is None:
            sheet.worksheet.write_column(
                place.row, place.column, shown, self.book.format(style if is_counter else style | styles.FIXED)
            )
        else:
            sheet.formulas(place.row, place.column, spelled, self.book.format(style), shown)
        sheet.reach(place.row + place.rows - 1, place.column)
        sheet.fit_number(place.column, float(np.fmax.reduce(np.abs(values))), named.unit)
