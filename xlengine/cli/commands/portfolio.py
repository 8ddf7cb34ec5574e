from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from xlengine.cli.shared.options import PATH, json_option
from xlengine.cli.shared.output import print_file, print_json
from xlengine.json_output import json_ready
from xlengine.text import Text

if TYPE_CHECKING:
    from xlengine.batch.portfolio.runner import Portfolio

_COUNTS = Text("Filas calculadas: {run}. Con errores: {failed}.", "Rows calculated: {run}. With errors: {failed}.")
_MORE = Text("… y {count} filas más: vea la columna error.", "… and {count} more rows: see the error column.")
_WARNED = Text("- {code} (filas: {count}): {message}", "- {code} (rows: {count}): {message}")
_MOST_ERRORS_SHOWN = 20


@click.command(short_help="Value one project for each row of a table.")
@click.argument("table", type=PATH)
@click.option("--base", required=True, type=PATH, metavar="FILE", help="The template with what the projects share.")
@click.option("-o", "--output", required=True, type=PATH, metavar="OUT", help="The .csv or .xlsx to write.")
@json_option
def portfolio(table: Path, base: Path, output: Path, as_json: bool) -> None:
    """Value each row of TABLE, a CSV file or a sheet whose columns are input names, and write the table again with the
    indicators beside each row. A blank cell keeps the value of the base.

    A bad row is reported in its own row, and makes the exit status 1.
    """
    from xlengine.batch.portfolio.output import errors_of
    from xlengine.batch.portfolio.runner import run_portfolio

    done = run_portfolio(table, base, output)
    errors = errors_of(done.valuations, done.language)
    if as_json:
        _print_json(done, errors)
    else:
        _print_report(done, errors, table)
        print_file(Text("Resultados", "Results"), output, done.language)
    click.get_current_context().exit(int(bool(errors)))


def _print_json(done: Portfolio, errors: dict[int, str]) -> None:
    from xlengine.batch.portfolio.output import warnings_of

    valuations = done.valuations
    figures = {name: json_ready(values.tolist()) for name, values in valuations.indicators.items()}

    def indicators(row: int) -> dict[str, dict[str, float | None]]:
        views = valuations.kind.indicators.items()
        return {view: {key: figures[f"{view}_{key}"][row] for key in keys} for view, keys in views}

    rows = [
        {
            "row": source + 1,
            "ok": row not in errors,
            "error": errors.get(row),
            "indicators": None if row in errors else indicators(row),
            "warnings": codes.split(),
        }
        for row, (source, codes) in enumerate(
            zip(done.headings.table.source_rows, warnings_of(valuations), strict=True)
        )
    ]
    print_json({"rows": rows, "warnings": [note.to_json(done.language) for note in done.headings.notes]})


def _print_report(done: Portfolio, errors: dict[int, str], table: Path) -> None:
    language, valuations = done.language, done.valuations
    for note in done.headings.notes:
        click.echo(note.describe(language), err=True)
    for error in list(errors.values())[:_MOST_ERRORS_SHOWN]:
        click.echo(f"{click.format_filename(table.name)}, {error}", err=True)
    if len(errors) > _MOST_ERRORS_SHOWN:
        click.echo(_MORE.format(count=len(errors) - _MOST_ERRORS_SHOWN).of(language), err=True)
    click.echo(_COUNTS.format(run=valuations.rows.count - len(errors), failed=len(errors)).of(language))
    if valuations.warnings:
        click.secho(Text("Advertencias", "Warnings").of(language), bold=True)
    for code, message in valuations.warnings.items():
        click.echo(_WARNED.format(code=code, count=valuations.warned[code].sum(), message=message).of(language))
