"""Live checks on each input: whether it is valid, whether it has changed, and whether the formulas can follow that.

Cell validation stops what is typed, but not what is pasted.
"""

from typing import NamedTuple

from xlengine.analysis.risk.analyses import analyses_of
from xlengine.formula.excel import Address, quoted
from xlengine.model.core.doubts import CONFIRMED
from xlengine.model.core.inputs import LARGEST_NUMBER, Choice, Input, Number, Scalar, Words
from xlengine.model.core.risk_sheets import DISTRIBUTION_INPUTS
from xlengine.model.core.risk_targets import RISK_INPUTS
from xlengine.model.core.study import Study
from xlengine.text import Text
from xlengine.units import NO_UNIT
from xlengine.workbook import styles
from xlengine.workbook.book import Sheet
from xlengine.workbook.cells import Cells
from xlengine.workbook.layout import LEFT
from xlengine.workbook.results.formulas import Formulas

_PLACE, _CHANGED, _UNFOLLOWED, _INVALID, _LEAST, _MOST, _COPY = range(LEFT, LEFT + 7)
_HEADINGS = (
    Text("Dato", "Input"),
    Text("Cambió", "Changed"),
    Text("Pide ejecutar", "Needs a run"),
    Text("Inválidos", "Invalid"),
    Text("Mínimo", "Least"),
    Text("Máximo", "Most"),
    Text("Copia de los datos", "Copy of the inputs"),
)
_TOLERANCE = 1e-12
# Hourly columns are not copied: the model has checks of its own for them.
_LONGEST_COPIED = 2100


class Count(NamedTuple):
    """A live count of the inputs that have some fault or change.

    `formula`, without its =, is above 0 once any is found, and `value` is its current value. `place` is a formula that
    names the first such input, and `first_place` is its current value.
    """

    formula: str
    value: int
    place: str = ""
    first_place: str = ""


class InputWatch:
    """Draws a table of live checks that compare each input with its value in the study as it was `written`.

    The table starts at row `top` of `sheet`.
    """

    def __init__(self, cells: Cells, sheet: Sheet, top: int, written: Study, formulas: Formulas) -> None:
        self._cells, self._sheet, self._written, self._first = cells, sheet, written, top + 1
        for column, heading in enumerate(_HEADINGS, start=LEFT):
            sheet.text(top, column, heading, styles.HEADING)
        sheet.number(self._first, _COPY, _TOLERANCE, NO_UNIT, {"num_format": "General"})
        self._next_copy = self._first + 1
        # Words that only describe the project are left out.
        inputs = written.kind.inputs.values()
        self._inputs = [k for k in inputs if k in cells.layout.addresses and (type(k) is not Words or k in RISK_INPUTS)]
        if not analyses_of(written).cases:
            # Confirming a value changes no stored figure, but for the verdicts of cases.
            self._inputs = [known for known in self._inputs if known not in CONFIRMED.shown_columns]
        self._places = [f"{cells.layout.input_cell(k)} ({cells.book.say(k.label)})" for k in self._inputs]
        self._values: dict[int, dict[int, int]] = {_CHANGED: {}, _UNFOLLOWED: {}, _INVALID: {}}
        for position, known in enumerate(self._inputs):
            sheet.text(self._first + position, _PLACE, self._places[position], {})
            self._draw_change(position, known, _UNFOLLOWED if known in formulas.fixed else _CHANGED)
            if known in formulas.filled:
                self._write(position, _UNFOLLOWED, f"1-COUNTA({known.name})", known.name not in cells.study.values)
            if known not in formulas.fixed and isinstance(known, Number | Choice):
                self._write(position, _INVALID, self._faults(position, known), 0)

    @property
    def invalid(self) -> Count:
        return self._count(_INVALID)

    @property
    def unfollowed(self) -> Count:
        return self._count(_UNFOLLOWED)

    @property
    def changed(self) -> Count:
        changed, unfollowed = self._count(_CHANGED), self.unfollowed
        return Count(f"{changed.formula}+{unfollowed.formula}", changed.value + unfollowed.value)

    @property
    def distributions(self) -> Count:
        """The count of changes to the inputs that define the distributions."""
        rows = [self._inputs.index(known) for known in DISTRIBUTION_INPUTS]
        found = {
            (row, at): self._values[at][row]
            for row in rows
            for at in (_CHANGED, _UNFOLLOWED)
            if row in self._values[at]
        }
        return Count("+".join(self._cell(*place) for place in found), sum(found.values()))

    def _count(self, column: int) -> Count:
        flags, places = (self._cell(0, at, len(self._inputs)) for at in (column, _PLACE))
        values = self._values[column]
        worst = self._places[max(values, key=values.__getitem__, default=0)]
        return Count(f"SUM({flags})", sum(values.values()), f"INDEX({places},MATCH(MAX({flags}),{flags},0))", worst)

    def _cell(self, position: int, column: int, rows: int = 1) -> str:
        return Address(self._sheet.name, self._first + position, column, rows).absolute(self._sheet.name)

    def _write(self, position: int, column: int, formula: str, value: int) -> None:
        self._values[column][position] = int(value)
        self._sheet.formula(self._first + position, column, "=" + formula, int(value), {})

    def _draw_change(self, position: int, known: Input, column: int) -> None:
        sheet, place = self._sheet, self._cells.layout.addresses[known]
        then, now = (_contents(study, known) for study in (self._written, self._cells.study))
        if not then:
            self._write(position, column, f"1*(COUNTA({known.name})>0)", bool(now))
        elif place.rows <= _LONGEST_COPIED:
            then, now = ((contents + [None] * place.rows)[: place.rows] for contents in (then, now))
            for row, value in enumerate(then, start=self._next_copy):
                if isinstance(value, str):
                    sheet.text(row, _COPY, value, {})
                elif value is not None:
                    sheet.worksheet.write_number(row, _COPY, value)
            live, kept = place.absolute(), self._cell(self._next_copy - self._first, _COPY, place.rows)
            self._next_copy += place.rows
            # A spreadsheet takes a blank for a 0, so the numbers are counted too.
            test = f"SUMPRODUCT(1*({live}<>{kept}))+ABS(COUNT({live})-COUNT({kept}))>0"
            if known.formula is not None:
                test = f"ABS({live}-{kept})>{self._cell(0, _COPY)}*ABS({kept})"
            # Inserted rows make the two ranges unequal, which is an error, and a change.
            self._write(position, column, f"IFERROR(1*({test}),1)", then != now)

    def _faults(self, position: int, known: Number | Choice) -> str:
        typed = self._cells.reference(known)
        if isinstance(known, Choice):
            say = self._cells.book.say
            spellings = {words.lower(): words for key, label in known.options.items() for words in (key, say(label))}
            return f"COUNTA({typed})-SUMPRODUCT({'+'.join(f'({typed}={quoted(w)})' for w in spellings.values())})"
        for column, bound in ((_LEAST, known.low), (_MOST, known.high)):
            digits = "0E+0" if abs(bound) >= LARGEST_NUMBER else known.unit.number_format
            self._sheet.worksheet.write_number(
                self._first + position, column, bound, self._cells.book.format({"num_format": digits})
            )
        least, most, below = self._cell(position, _LEAST), self._cell(position, _MOST), "<=" if known.above_low else "<"
        if known.table:
            return f'COUNTA({typed})-COUNT({typed})+COUNTIF({typed},"{below}"&{least})+COUNTIF({typed},">"&{most})'
        whole = f"+(MOD({typed},1)>0)" if known.integer else ""
        return f"IF(ISNUMBER({typed}),({typed}{below}{least})+({typed}>{most}){whole},COUNTA({typed}))"


def _contents(study: Study, known: Input) -> list[Scalar | None]:
    """Return what an input's cells hold, down to the last that is filled."""
    value = study.values.get(known.name) if known.formula is None else study.evaluation.number(known)
    if value is None:
        return []
    entries: list[Scalar | None] = (
        [*[None] * (known.table.first if known.table else 0), *value] if isinstance(value, tuple) else [value]
    )
    if isinstance(known, Choice):
        return [entry and known.options[str(entry)].of(study.language) for entry in entries]
    return entries
