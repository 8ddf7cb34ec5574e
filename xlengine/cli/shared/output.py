"""What every command prints in the same way."""

import json
import shutil
import textwrap
from collections.abc import Sequence
from pathlib import Path

import click

from xlengine.errors import Problem
from xlengine.text import Language, Text

_MOST_FAILURES = 20
# Not every console has these two signs.
_PLAIN = str.maketrans({"\N{NO-BREAK SPACE}": " ", "−": "-"})


def print_json(report: dict[str, object]) -> None:
    click.echo(json.dumps(report, allow_nan=False))


def print_file(what: Text, path: Path, language: Language) -> None:
    click.echo(f"{what.of(language)}: {click.format_filename(path)}")


def print_rows(rows: Sequence[Sequence[str]]) -> None:
    """Print a table with labels on the left and figures on the right, and an empty line after it."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for label, *cells in rows:
        click.echo("  ".join([label.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]).rstrip().translate(_PLAIN))
    click.echo()


def print_wrapped(words: str, bullet: str = "") -> None:
    width = min(shutil.get_terminal_size().columns, 110)
    lines = textwrap.fill(words, width, initial_indent=bullet, subsequent_indent=" " * len(bullet))
    click.echo(lines.translate(_PLAIN))


def print_warnings(warnings: Sequence[Problem], language: Language) -> None:
    if warnings:
        click.secho(Text("Advertencias", "Warnings").of(language), bold=True)
        for warning in warnings:
            print_wrapped(warning.describe(language), "- ")
        click.echo()


def print_notes(notes: Sequence[Problem], language: Language) -> None:
    """Print warnings one to a line, with no heading."""
    for note in notes:
        click.echo(f"{Text('Advertencia', 'Warning').of(language)}: {note.describe(language)}")


def print_failures(failures: Sequence[str], more: Text, language: Language) -> None:
    """Print the first few failures on standard error, then the message `more` with the {count} of the rest."""
    for failure in failures[:_MOST_FAILURES]:
        click.echo(failure, err=True)
    if len(failures) > _MOST_FAILURES:
        click.echo(more.format(count=len(failures) - _MOST_FAILURES).of(language), err=True)
