"""Writing the model's values into cells: inputs as typed, and results as formulas with their values stored."""

import math
from functools import cache

import numpy as np

from xlengine.formula import Caption, Evaluation, Named
from xlengine.formula.excel import Address, formulas
from xlengine.model.core.inputs import LARGEST_NUMBER, Choice, Input, Number, Scalar
from xlengine.model.core.study import Study
from xlengine.text import Text
from xlengine.units import NOT_AVAILABLE, Unit
from xlengine.workbook import styles
from xlengine.workbook.book import Book, Sheet
from xlengine.workbook.layout import Layout
from xlengine.workbook.styles import Style

_TYPE = Text("Escriba {wanted}.", "Type {wanted}.")
_CHOOSE = Text("Elija: {wanted}.", "Choose: {wanted}.")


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

    def typed(self, known: Input, place: Address, rows: int = 1) -> None:
        """An input's cells, holding what the study has and checking what is typed next."""
        sheet = self.book.sheets[place.sheet]
        value = self.study.values.get(known.name)
        entries: tuple[Scalar | None, ...] = value if isinstance(value, tuple) else (value,)
        first = place.row + (known.table.first if known.table else 0)
        last = place.row + rows - 1
        style = styles.TYPED | _typed_style(known)
        blank = self.book.format(style)
        for offset, row in enumerate(range(first, last + 1)):
            entry = entries[offset] if offset < len(entries) else None
            if entry is None:
                sheet.worksheet.write_blank(row, place.column, None, blank)
            elif isinstance(entry, str):
                sheet.text(row, place.column, known.options[entry] if isinstance(known, Choice) else entry, style)
            else:
                sheet.number(row, place.column, entry, known.unit, style)
        sheet.reach(last, place.column)
        if rule := self._validation(known):
            sheet.worksheet.data_validation(first, place.column, last, place.column, rule)
        self.book.define(known.name, place._replace(row=first, rows=last - first + 1))

    def _validation(self, known: Input) -> dict[str, object]:
        say = self.book.say
        if isinstance(known, Choice):
            options = [say(option) for option in known.options.values()]
            return {
                "validate": "list",
                "source": options,
                "error_message": say(_CHOOSE.format(wanted=known.wanted))[:255],
            }
        if not isinstance(known, Number):
            return {}
        rule: dict[str, object] = {
            "validate": "integer" if known.integer else "decimal",
            "error_message": say(_TYPE.format(wanted=known.wanted)),
        }
        if known.high >= LARGEST_NUMBER:
            return rule | {"criteria": ">" if known.above_low else ">=", "value": max(known.low, -999_999_999_999_999)}
        return rule | {"criteria": "between", "minimum": known.low + 1e-9 * known.above_low, "maximum": known.high}


def _typed_style(known: Input) -> Style:
    if isinstance(known, Number):
        unit = known.unit
        # An input shows the digits that were typed, up to four decimals.
        more = "##" if unit.decimals else ""
        return {
            "align": "right",
            "indent": 1,
            "num_format": unit.number_format.replace("%", "") + more + ("%" if unit.percent else ""),
        }
    if isinstance(known, Choice):
        return {"align": "left" if known.table else "right", "indent": 1}
    return {"num_format": "@", "text_wrap": True, "indent": 1}
