"""What an example has typed in its template, sheet by sheet."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from xlengine.model.core.inputs import Input, InputTable, Scalar
from xlengine.model.core.outline import Page, shown_on
from xlengine.teaching.guide.examples import Example
from xlengine.text import Text


class TypedTable(NamedTuple):
    source: InputTable
    columns: Sequence[Input]
    rows: Sequence[Sequence[Text | str | None]]
    """The table's rows. Unless the table is a list, each starts with the row's name or number."""


class TypedSheet(NamedTuple):
    name: Text
    singles: Sequence[tuple[Input, Text | None]]
    tables: Sequence[TypedTable]


def typed_sheets(case: Example) -> list[TypedSheet]:
    """Return what an example has typed on each input sheet, leaving out the sheets that are blank."""
    sheets = (_sheet(page, case) for page in case.kind.input_pages)
    return [sheet for sheet in sheets if sheet.singles or sheet.tables]


def _sheet(page: Page, case: Example) -> TypedSheet:
    values = [study.values for study in case.typed.values()]
    given = [named for named in shown_on([page]) if isinstance(named, Input) and named.name in values[0]]
    singles = [
        (known, _as_typed(known, *(each[known.name] for each in values)))  # type: ignore[arg-type]
        for known in given
        if not known.table
    ]
    sources = dict.fromkeys(known.table for known in given if known.table)
    tables = [_table(each, [known for known in given if known.table is each], case) for each in sources]
    return TypedSheet(page.name, singles, tables)


def _table(source: InputTable, columns: list[Input], case: Example) -> TypedTable:
    def cells(known: Input) -> list[Text | str | None]:
        es, en = (study.values[known.name] for study in case.typed.values())
        return [_as_typed(known, *pair) for pair in zip(es, en, strict=True)]  # type: ignore[arg-type]

    rows = list(zip_longest(*map(cells, columns)))
    if not source.is_list:
        names = source.row_labels or [str(number) for number in range(source.first, source.first + len(rows))]
        rows = [(name, *row) for name, row in zip(names, rows, strict=False) if any(row)]
    return TypedTable(source, columns, rows)


def _as_typed(known: Input, es: Scalar | None, en: Scalar | None) -> Text | None:
    return None if es is None or en is None else Text(known.in_words(es).es, known.in_words(en).en)
