"""Writing the model's values into cells: inputs as typed, and results as formulas with their values stored."""

import math
from functools import cache

import numpy as np

from xlengine.formula import Caption, Evaluation, Named
from xlengine.formula.excel import Address, formulas
from xlengine.model.core.study import Study
from xlengine.units import NOT_AVAILABLE, Unit
from xlengine.workbook import styles
from xlengine.workbook.book import Book, Sheet
from xlengine.workbook.layout import Layout
from xlengine.workbook.styles import Style


@cache
def column_format(unit: Unit) -> str:
    """Down a column, a dash for zero lets the eye find the figures."""
    digits = unit.number_format
    return f'{digits};-{digits};"–"' if unit.label.es or unit.summable else digits


class Cells:
    """Everything that drawing a study's sheets needs."""

    def __init__(self, book: Book, study: Study, layout: Layout) -> None:
        self.book, self.study, self.layout = book, study, layout
        self.evaluation: Evaluation = layout.evaluation

    def reference(self, named: Named, seen_from: Sheet | None = None) -> str:
        return self.layout.addresses[named].absolute(seen_from.name if seen_from else None)

    def words(self, caption: Caption) -> str:
        return self.book.say(caption.words[int(self.evaluation.number(caption))])

    def result(self, named: Named, place: Address, style: Style = styles.RESULT, span: int = 1) -> None:
        """A figure or a line at `place`: its formula if that is its own place, and otherwise a link."""
        sheet, language = self.book.sheets[place.sheet], self.book.language
        link = self.layout.addresses[named] != place
        if isinstance(named, Caption):
            text = next(formulas(named, place, self.layout.addresses, language, link=link))
            sheet.formula(place.row, place.column, text, self.words(named), style, span)
            sheet.fit_text(place.row, place.column, max(map(self.book.say, named.words), key=len), style, span)
            return
        values = self.evaluation.column(named) if named.axis else self.evaluation[named].ravel()
        dashes = named.axis is not None and named is not named.axis.index
        style = {"num_format": column_format(named.unit) if dashes else named.unit.number_format} | style
        # Adding 0 turns -0.0 into 0.0.
        shown = [value + 0 if math.isfinite(value) else NOT_AVAILABLE.of(language) for value in values.tolist()]
        if named.stored and not link:
            look = self.book.format(style if named.axis and named is named.axis.index else style | styles.FIXED)
            for row, value in enumerate(shown, start=place.row):
                sheet.worksheet.write(row, place.column, value, look)
        else:
            spelled = formulas(named, place, self.layout.addresses, language, link=link)
            sheet.formulas(place.row, place.column, spelled, self.book.format(style), shown)
        sheet.reach(place.row + place.rows - 1, place.column)
        sheet.fit_number(place.column, float(np.fmax.reduce(np.abs(values))), named.unit)
