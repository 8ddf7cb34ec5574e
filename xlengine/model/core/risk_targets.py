"""What an analysis can move: a numeric input, or one row of a table's column."""

import difflib
import re
from collections.abc import Mapping
from typing import NamedTuple

from xlengine.model.core.checks import Severity
from xlengine.model.core.inputs import Input, InvalidValueError, Number, Value
from xlengine.model.core.kind import Kind
from xlengine.model.core.outline import shown_on
from xlengine.model.core.risk_sheets import PAGES
from xlengine.text import Text, fold, joined, same

_WITH_ROW = re.compile(r"(.*?)\s*\[\s*(.*?)\s*\]")
RISK_INPUTS = frozenset(shown_on(PAGES))

_UNKNOWN = Text(
    "«{found}» no es un dato de este tipo de proyecto. {hint}",
    "“{found}” is not an input of this kind of project. {hint}",
)
_DID_YOU_MEAN = Text("¿Quiso decir {name}?", "Did you mean {name}?")
_SEE_NAMES = Text(
    "Use el nombre interno que aparece junto a cada dato.", "Use the input name that stands beside each input."
)
_NOT_NUMERIC = Text(
    "«{found}» no es un dato numérico del proyecto, así que no puede variar. Elija otro.",
    "“{found}” is not a numeric input of the project, so it cannot vary. Choose another.",
)
_NO_INDICATOR = Text("«{found}» no es un indicador. Elija: {names}.", "“{found}” is not an indicator. Choose: {names}.")
_NO_ROWS = Text("«{name}» es un solo valor. Quite los corchetes.", "“{name}” is a single value. Remove the brackets.")
_WHICH_ROW = Text(
    "«{found}» no señala una fila de la columna. Escriba de {name}[1] a {name}[{last}].",
    "“{found}” does not name a row of the column. Type from {name}[1] to {name}[{last}].",
)
_EMPTY = Text("la tabla de «{name}» está vacía. Llénela primero.", "the table of “{name}” is empty. Fill it first.")


class Target(NamedTuple):
    input: Number
    row: int | None = None
    """In a column, the entry's place from 0."""

    @property
    def name(self) -> str:
        return self.input.name if self.row is None else f"{self.input.name}[{self.row + 1}]"

    @property
    def axis_row(self) -> int:
        return (self.row or 0) + (self.input.table.first if self.input.table else 0)

    @property
    def label(self) -> Text:
        table = self.input.table
        if table is None or self.row is None:
            return self.input.label
        row = table.row_labels[self.row] if table.row_labels else joined(table.axis.label, same(str(self.row + 1)))
        return joined(self.input.label, row, separator=": ")


def sets_rows(kind: Kind, known: Input) -> bool:
    """Whether the input decides how long the timeline is, so that scenarios that differ in it cannot share arrays."""
    stale = (check.about for check in kind.checks_of(Severity.STALE))
    return isinstance(known, Number) and known.integer and any(known is about for about in stale)


def find_target(kind: Kind, values: Mapping[str, Value], typed: str) -> Target:
    """Read `tariff`, an input's label, `capex_amount[2]` or a row by its label. Raises InvalidValueError."""
    words, found = fold(typed), typed[:60]
    with_row = _WITH_ROW.fullmatch(words)
    known = find_input(kind, with_row[1] if with_row else words, found)
    if not isinstance(known, Number) or known in RISK_INPUTS:
        raise InvalidValueError(_NOT_NUMERIC.format(found=found))
    table = known.table
    if table is None:
        if with_row:
            raise InvalidValueError(_NO_ROWS.format(name=known.name))
        return Target(known)
    filled = (len(cells) for column in table.columns if isinstance(cells := values.get(column.name), tuple))
    last = len(table.row_labels) or max(filled, default=0)
    if not table.is_list and not table.row_labels and isinstance(life := values.get("life_years"), float):
        last = max(last, int(life))
    if not last:
        raise InvalidValueError(_EMPTY.format(name=known.name))
    rows = {str(row + 1): row for row in range(last)}
    rows |= {fold(spelling): row for row, label in enumerate(table.row_labels) for spelling in label}
    if with_row is None or with_row[2] not in rows:
        raise InvalidValueError(_WHICH_ROW.format(found=found, name=known.name, last=last))
    return Target(known, rows[with_row[2]])


def find_input(kind: Kind, words: str, found: str) -> Input:
    if words in kind.inputs:
        return kind.inputs[words]
    labelled = [known for known in kind.inputs.values() if words in map(fold, (*known.label, *kind.label_of(known)))]
    single = [known for known in labelled if known.table is None] or labelled
    if len(single) == 1:
        return single[0]
    close = [known.name for known in single] or difflib.get_close_matches(words, kind.inputs, 1)
    hint = _DID_YOU_MEAN.format(name=" / ".join(close)) if close else _SEE_NAMES
    raise InvalidValueError(_UNKNOWN.format(found=found, hint=hint))


def find_indicator(kind: Kind, typed: str) -> str:
    """By its full name, or by the name or the Spanish initials that it has in the headline view."""
    words = fold(typed).replace(" ", "_")
    short = {"van": "npv", "vpn": "npv", "tir": "irr", "dscr": "lowest_dscr"}.get(words, words)
    for name in (short, f"{next(iter(kind.indicators))}_{short}"):
        if name in kind.measurable:
            return name
    raise InvalidValueError(_NO_INDICATOR.format(found=typed[:60], names=", ".join(kind.measurable)))
