"""What every command prints in the same way."""

import json
import shutil
import textwrap
from collections.abc import Sequence
from pathlib import Path

import click

from xlengine.errors import Problem
from xlengine.text import Language, Text

JSON_ASKED = "xlengine.json"


def _remember(context: click.Context, _: click.Parameter, asked: bool) -> bool:
    context.meta[JSON_ASKED] = asked
    return asked


json_option = click.option(
    "--json", "as_json", is_flag=True, callback=_remember, help="Print one JSON object and nothing else."
)
language_option = click.option(
    "--lang",
    "language",
    type=click.Choice(["es", "en"], case_sensitive=False),
    default="es",
    show_default=True,
    help="Language of workbooks and messages.",
)
PATH = click.Path(path_type=Path, readable=False)
"""Files are checked where they are opened, so that the message is in the user's language."""


def print_json(report: dict[str, object]) -> None:
    click.echo(json.dumps(report, allow_nan=False))


def print_file(what: Text, path: Path, language: Language) -> None:
    click.echo(f"{what.of(language)}: {click.format_filename(path)}")


def print_rows(rows: Sequence[Sequence[str]]) -> None:
    """A table with labels on the left and figures on the right, and an empty line after it."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for label, *cells in rows:
        click.echo("  ".join([label.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]).rstrip())
    click.echo()


def print_warnings(warnings: Sequence[Problem], language: Language) -> None:
    if warnings:
        click.secho(Text("Advertencias", "Warnings").of(language), bold=True)
        width = min(shutil.get_terminal_size().columns, 110)
        for warning in warnings:
            click.echo(textwrap.fill(warning.describe(language), width, initial_indent="- ", subsequent_indent="  "))
        click.echo()
