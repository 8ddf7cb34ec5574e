"""A hidden copy of the inputs, against which live formulas tell whether the sheets of values still hold."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, cast

from xlengine.formula.excel import Address, quoted
from xlengine.model.core.checks import Severity
from xlengine.model.core.inputs import Choice, Input, Scalar, Words
from xlengine.model.core.risk_sheets import DISTRIBUTION_INPUTS, distributions_changed
from xlengine.model.core.risk_targets import RISK_INPUTS
from xlengine.model.core.study import Study
from xlengine.text import Text
from xlengine.units import NO_UNIT
from xlengine.workbook import styles
from xlengine.workbook.cells import Cells
from xlengine.workbook.layout import LEFT, TOP, Layout

SNAPSHOT = Text("Instantánea", "Snapshot")
_INTRO = Text(
    "Los datos tal como estaban al generar el libro, y cuántos han cambiado. No la edite.",
    "The inputs as they stood when the workbook was written, and how many have changed. Do not edit it.",
)
_COPY, _CHANGED = LEFT, LEFT + 1
_TOLERANCE = 1e-12
# Hourly columns are not copied: the model has checks of its own for them, which are counted here.
_LONGEST_COPIED = 2100


class Freshness(NamedTuple):
    cell: str
    """The cell that counts the changes."""
    changes: int

    def notice(self, fresh: str, stale: str) -> tuple[str, str]:
        """A formula that says `fresh` until an input changes, and its value."""
        return f"=IF({self.cell}>0,{quoted(stale)},{quoted(fresh)})", stale if self.changes else fresh


def claim_snapshot(layout: Layout) -> None:
    layout.claim(distributions_changed, Address(SNAPSHOT.of(layout.language), TOP - 1, _CHANGED))


def draw_snapshot(cells: Cells, analysed: Study) -> Freshness:
    sheet = cells.book.sheets[cells.book.say(SNAPSHOT)]
    sheet.worksheet.hide()
    sheet.text(0, LEFT, _INTRO, {})
    tolerance = Address(sheet.name, 1, _COPY)
    sheet.number(tolerance.row, _COPY, _TOLERANCE, NO_UNIT, {"num_format": "General"})
    row, changes = TOP, 0
    distributions: dict[str, bool] = {}
    for place, inputs in _ranges(cells.layout, analysed):
        copy = Address(sheet.name, row, _COPY, place.rows)
        then, now = (_contents(study, inputs, place.rows) for study in (analysed, cells.study))
        for offset, value in enumerate(then):
            if isinstance(value, str):
                sheet.text(row + offset, _COPY, value, {})
            elif value is not None:
                sheet.worksheet.write_number(row + offset, _COPY, value)
        live, kept = place.absolute(), copy.absolute(sheet.name)
        if inputs[0].formula is not None:
            test = f"ABS({live}-{kept})>{tolerance.absolute(sheet.name)}*ABS({kept})"
        else:
            # A spreadsheet takes a blank for a 0, so the numbers are counted too.
            test = f"SUMPRODUCT(1*({live}<>{kept}))+ABS(COUNT({live})-COUNT({kept}))>0"
        # Inserted rows make the two ranges unequal, which is an error, and a change.
        sheet.formula(row, _CHANGED, f"=IFERROR(1*({test}),1)", float(then != now), {})
        if inputs[0] in DISTRIBUTION_INPUTS:
            distributions[Address(sheet.name, row, _CHANGED).absolute(sheet.name)] = then != now
        row, changes = row + place.rows, changes + (then != now)
    sheet.formula(TOP - 1, _CHANGED, "=" + "+".join(distributions), sum(distributions.values()), {})
    for check in analysed.kind.checks_of(Severity.STALE):
        raised = int(cells.evaluation.number(check.flag))
        sheet.formula(row, _CHANGED, "=" + cells.reference(check.flag), raised, {})
        row, changes = row + 1, changes + raised
    total = Address(sheet.name, 1, _CHANGED)
    flags = Address(sheet.name, TOP, _CHANGED, row - TOP).absolute(sheet.name)
    sheet.formula(total.row, _CHANGED, f"=SUM({flags})", changes, styles.TOTAL)
    return Freshness(total.absolute(), changes)


def _ranges(layout: Layout, study: Study) -> Iterator[tuple[Address, list[Input]]]:
    """Each column of a table, and each run of single cells. Words that only describe the project are left out."""
    runs: dict[tuple[str, int, int], tuple[Address, list[Input]]] = {}
    for known in study.kind.inputs.values():
        place = layout.addresses.get(known)
        if place is None or place.rows > _LONGEST_COPIED or (isinstance(known, Words) and known not in RISK_INPUTS):
            continue
        if known.table or known.formula is not None:
            yield place, [known]
            continue
        start, inputs = runs.pop((place.sheet, place.row - 1, place.column), (place, []))
        runs[place.sheet, place.row, place.column] = start._replace(rows=len(inputs) + 1), [*inputs, known]
    yield from runs.values()


def _contents(study: Study, inputs: Sequence[Input], rows: int) -> list[Scalar | None]:
    """What the cells of a range hold."""
    contents: list[Scalar | None] = []
    for known in inputs:
        value = study.values.get(known.name) if known.formula is None else study.evaluation.number(known)
        entries = (*[None] * known.table.first, *value) if known.table and isinstance(value, tuple) else (value,)
        for entry in entries:
            is_option = isinstance(known, Choice) and entry
            contents.append(
                cast(Choice, known).options[str(entry)].of(study.language) if is_option else cast(Scalar, entry)
            )
    return (contents + [None] * rows)[:rows]
