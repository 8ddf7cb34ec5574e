from pathlib import Path

import click

from xlengine.cli.shared.options import PATH, json_option
from xlengine.cli.shared.output import print_failures, print_file, print_json
from xlengine.text import Text

_COUNTS = Text("Filas calculadas: {run}. Con errores: {failed}.", "Rows calculated: {run}. With errors: {failed}.")
_MORE = Text("… y {count} filas más: vea la columna error.", "… and {count} more rows: see the error column.")
_MORE_IN_DOUBT = Text("… y {count} filas más.", "… and {count} more rows.")
_WARNED = Text("- {code} (en {count} de las filas): {message}", "- {code} (in {count} of the rows): {message}")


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
    from xlengine.batch.portfolio.runner import run_portfolio

    done = run_portfolio(table, base, output)
    language, valuations, errors = done.language, done.valuations, done.errors.values()
    if as_json:
        print_json(done.to_json())
    else:
        for note in done.headings.notes:
            click.echo(note.describe(language), err=True)
        print_failures([f"{click.format_filename(table.name)}, {error}" for error in errors], _MORE, language)
        print_failures([doubt.of(language) for doubt in done.doubts], _MORE_IN_DOUBT, language)
        click.echo(_COUNTS.format(run=valuations.rows.count - len(errors), failed=len(errors)).of(language))
        if valuations.warnings:
            click.secho(Text("Advertencias", "Warnings").of(language), bold=True)
        for code, message in valuations.warnings.items():
            click.echo(_WARNED.format(code=code, count=valuations.warned[code].sum(), message=message).of(language))
        print_file(Text("Resultados", "Results"), output, language)
    click.get_current_context().exit(int(bool(errors)))
