"""A live check on each input's type and range. Cell validation stops what is typed, but not what is pasted."""

from xlengine.formula.excel import Address, column_letters, quoted
from xlengine.formula.graph import precedents
from xlengine.model.core.inputs import LARGEST_NUMBER, Choice, Number
from xlengine.text import Text
from xlengine.workbook import styles
from xlengine.workbook.book import Sheet
from xlengine.workbook.cells import Cells
from xlengine.workbook.layout import LEFT

_LABEL, _CELL, _LEAST, _MOST, _FAULTS = LEFT + 1, LEFT + 3, LEFT + 2, LEFT + 4, LEFT + 5
_HEADINGS = {
    LEFT: Text("", ""),
    _LABEL: Text("Dato", "Input"),
    _LEAST: Text("Mínimo", "Least"),
    _CELL: Text("Celda", "Cell"),
    _MOST: Text("Máximo", "Most"),
    _FAULTS: Text("Inválidos", "Invalid"),
}


def draw_validity(cells: Cells, sheet: Sheet, top: int) -> tuple[str, str]:
    """Returns two formulas, without their =: whether any input is invalid, and the cell of the worst."""
    for column, heading in _HEADINGS.items():
        sheet.text(top, column, heading, styles.HEADING if column in (_LABEL, _CELL) else styles.COLUMN_HEADING)
    read = {known for named in cells.layout.addresses for known in precedents(named)}
    inputs = [
        known for known in cells.study.kind.inputs.values() if isinstance(known, Number | Choice) and known in read
    ]
    for row, known in enumerate(inputs, start=top + 1):
        typed = cells.reference(known)
        sheet.text(row, _LABEL, known.label)
        sheet.text(row, _CELL, cells.layout.input_cell(known))
        if isinstance(known, Choice):
            spellings = {
                words.lower(): words for key, label in known.options.items() for words in (key, cells.book.say(label))
            }
            matches = "+".join(f"({typed}={quoted(words)})" for words in spellings.values())
            formula = f"=COUNTA({typed})-SUMPRODUCT({matches})"
        else:
            least, most = (f"{column_letters(column)}{row + 1}" for column in (_LEAST, _MOST))
            for column, bound in ((_LEAST, known.low), (_MOST, known.high)):
                sheet.worksheet.write_number(
                    row, column, bound, cells.book.format(styles.RESULT | styles.FIXED | _bound_format(known, bound))
                )
            formula = _number_faults(known, typed, least, most)
        sheet.formula(row, _FAULTS, formula, 0.0, styles.RESULT)
    faults, places = (
        Address(sheet.name, top + 1, column, len(inputs)).absolute(sheet.name) for column in (_FAULTS, _CELL)
    )
    sheet.highlight(
        (top + 1, LEFT), (top + len(inputs), _FAULTS), f"=${column_letters(_FAULTS)}{top + 2}>0", styles.BAD
    )
    return f"1*(SUM({faults})>0)", f"INDEX({places},MATCH(MAX({faults}),{faults},0))"


def _bound_format(known: Number, bound: float) -> dict[str, str]:
    return {"num_format": "0E+0" if abs(bound) >= LARGEST_NUMBER else known.unit.number_format}


def _number_faults(known: Number, typed: str, least: str, most: str) -> str:
    below = "<=" if known.above_low else "<"
    if known.table:
        return f'=COUNTA({typed})-COUNT({typed})+COUNTIF({typed},"{below}"&{least})+COUNTIF({typed},">"&{most})'
    whole = f"+(MOD({typed},1)>0)" if known.integer else ""
    return f"=IF(ISNUMBER({typed}),({typed}{below}{least})+({typed}>{most}){whole},COUNTA({typed}))"
