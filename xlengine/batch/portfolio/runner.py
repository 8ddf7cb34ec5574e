"""A whole portfolio: from its table and base workbook to its output."""

from pathlib import Path

from xlengine.batch.portfolio.evaluation import Valuations
from xlengine.batch.portfolio.headings import read_headings
from xlengine.batch.portfolio.output import Portfolio, result_columns
from xlengine.batch.portfolio.rows import Rows
from xlengine.errors import InputError, file_error
from xlengine.files import check_output, write_atomically
from xlengine.model.core.series_inputs import FileName
from xlengine.text import Text
from xlengine.workbook.reader import read_study

_WRITERS = {".csv": Portfolio.to_csv, ".xlsx": Portfolio.to_workbook}
_WRONG_TYPE = Text("el nombre debe terminar en .csv o .xlsx.", "the name must end in .csv or .xlsx.")


def run_portfolio(table: Path, base_file: Path, output: Path) -> Portfolio:
    """Values each row of `table` over the base workbook, which may leave blank what the rows give, and writes `output`."""
    base = read_study(base_file)
    kind, language, suffix = base.kind, base.language, output.suffix.lower()
    if suffix not in _WRITERS:
        raise file_error(output, _WRONG_TYPE, "output_type", language)
    check_output(output, suffix, [table, base_file, *base.side_files().values()], language)
    headings = read_headings(table, kind, {column.key for column in result_columns(kind, kind.outcomes)}, language)
    if not any(isinstance(known, FileName) for known in headings.inputs.values()):
        base = base.with_files()
    columns = {known.name for known in headings.inputs.values()}
    if faults := [fault for name, found in base.faults.items() if name not in columns for fault in found]:
        raise InputError(faults, language)
    portfolio = Portfolio(headings, Valuations(base, Rows(headings, base), with_headline=suffix == ".xlsx"), language)
    write_atomically(output, _WRITERS[suffix](portfolio), language)
    return portfolio
