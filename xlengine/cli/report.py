"""A study's summary as text."""

import shutil
import textwrap

import click

from xlengine.formula import Caption, Named
from xlengine.model.blocks.general import name
from xlengine.model.study import Study
from xlengine.text import Text


def print_summary(study: Study) -> None:
    language, summary, evaluation = study.language, study.kind.summary, study.evaluation

    def show(cell: Named | Text | None) -> str:
        if isinstance(cell, Caption):
            return cell.words[int(evaluation.number(cell))].of(language)
        if isinstance(cell, Named):
            return cell.unit.show(evaluation.number(cell), language)
        return cell.of(language) if cell else ""

    matrix = summary.indicators
    # The first column holds the criteria, which a terminal has no room for.
    rows = [
        ["", *map(show, matrix.headings[1:])],
        *([show(label), *map(show, cells[1:])] for label, cells in matrix.rows),
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    click.secho(str(study.values.get(name.name, show(study.kind.title))), bold=True)
    click.secho(show(summary.verdict), fg=("red", "yellow", "green")[int(evaluation.number(summary.verdict))])
    click.echo()
    for label, *cells in rows:
        click.echo("  ".join([label.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]).rstrip())
    click.echo()
    if warnings := study.warnings():
        click.secho(show(Text("Advertencias", "Warnings")), bold=True)
        width = min(shutil.get_terminal_size().columns, 110)
        for warning in warnings:
            click.echo(textwrap.fill(warning.describe(language), width, initial_indent="- ", subsequent_indent="  "))
        click.echo()
