"""What the commands that read hourly files share."""

from collections.abc import Iterable

import click

from xlengine.errors import Problem
from xlengine.text import Language, Text

date_order_option = click.option(
    "--date-order",
    type=click.Choice(["dmy", "mdy", "ymd"], case_sensitive=False),
    help="How to read dates such as 01/02/24, where the file does not settle it.",
)


def print_notes(notes: Iterable[Problem], language: Language) -> None:
    for note in notes:
        click.echo(f"{Text('Advertencia', 'Warning').of(language)}: {note.describe(language)}")
