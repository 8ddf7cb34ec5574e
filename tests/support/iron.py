"""IronCalc, a third spreadsheet engine for `proof.differences`."""

import tempfile
from pathlib import Path

import ironcalc


def ironcalculated(content, cells=None):
    """A function from a cell to its value as IronCalc calculates it, once `cells` are typed over."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "book.xlsx"
        path.write_bytes(content)
        model = ironcalc.load_from_xlsx(str(path), "en", "UTC", "en")
    sheets = {sheet["name"]: number for number, sheet in enumerate(model.get_worksheets_properties())}

    def place(sheet, row, column):
        return sheets[sheet], row + 1, column + 1

    for cell, value in (cells or {}).items():
        if value is None:
            model.clear_cell_contents(*place(*cell))
        elif not isinstance(value, str):
            model.update_cell_with_number(*place(*cell), value)
        elif value.startswith("="):
            model.update_cell_with_formula(*place(*cell), value)
        else:
            model.update_cell_with_text(*place(*cell), value)
    model.evaluate()
    return lambda *cell: model.get_cell_value(*place(*cell))
