"""The cells without which a run stops, and how a template marks them."""

from collections.abc import Mapping
from functools import lru_cache

from xlengine.formula.excel import Address
from xlengine.model.core.checks import Severity
from xlengine.model.core.inputs import Choice, Input, Number, Value
from xlengine.model.core.kind import Kind
from xlengine.model.core.outline import Entry, Form
from xlengine.model.core.study import Study
from xlengine.text import Text, joined, same
from xlengine.workbook import styles
from xlengine.workbook.cells import Cells
from xlengine.workbook.layout import ENTRY_HEAD, LEFT
from xlengine.workbook.typed_cells import write_typed

LEGEND = Text("* Dato obligatorio: su celda tiene borde grueso.", "* Required: its cell has a thick border.")


def required_cells(cells: Cells) -> dict[Input, Address]:
    """Return the inputs that must be filled, each with its cells.

    They are those that a run would ask for if only the study's choices were made. A table's required total is marked on
    its column of amounts.
    """
    study = cells.study
    if study.starter:
        return {known: cells.layout.addresses[known] for known in study.starter.required}
    choices = tuple(pair for pair in study.values.items() if _is_form_choice(study.kind.inputs[pair[0]]))
    asked = _asked_for(study.kind, choices)
    required: dict[Input, Address] = {}
    for placed in (placed for plan in cells.layout.plans for placed in plan.blocks):
        block = placed.block
        pairs: list[tuple[Input, Input]] = []
        if isinstance(block, Form):
            pairs = [(known, known) for known in block.inputs if isinstance(known, Number)]
        elif isinstance(block, Entry) and block.total:
            pairs = [(block.total, next(known for known in block.table.columns if isinstance(known, Number)))]
        for about, typed in pairs:
            # A filled study may not need one of them: with the CAPM, for example, it needs no discount rate.
            if about.name in asked and (typed.name in study.values or _is_missed(cells, about)):
                required[typed] = cells.layout.addresses[typed]
    return required


def _is_form_choice(known: Input) -> bool:
    return isinstance(known, Choice) and not known.table


@lru_cache(maxsize=64)
def _asked_for(kind: Kind, choices: tuple[tuple[str, Value], ...]) -> set[str | None]:
    return {problem.name for problem in Study(kind, values=dict(choices)).errors()}


def _is_missed(cells: Cells, known: Input) -> bool:
    checks = (check for check in cells.study.kind.checks_of(Severity.ERROR) if check.about is known)
    return known.required or any(cells.evaluation.number(check.flag) for check in checks)


def mark_required(cells: Cells, required: Mapping[Input, Address]) -> None:
    """Redraw the required inputs with an asterisk on their label and a thick border around their cells."""
    for known, place in required.items():
        sheet = cells.book.sheets[place.sheet]
        write_typed(cells, known, place, place.rows, framed=True)
        if known.table:
            heading = starred(known.unit.heading(known.label))
            sheet.text(place.row - ENTRY_HEAD, place.column, heading, styles.COLUMN_HEADING)
        else:
            sheet.text(place.row, LEFT, starred(cells.study.kind.label_of(known)), styles.LABEL | {"bold": True})


def starred(label: Text) -> Text:
    return joined(label, same("*"))
