"""The `xlengine` command."""

import io
import sys
from typing import Any

import click

from xlengine.cli.commands.batch import batch
from xlengine.cli.commands.button import button
from xlengine.cli.commands.curves import curves
from xlengine.cli.commands.demo import demo
from xlengine.cli.commands.fit import fit
from xlengine.cli.commands.grade import grade
from xlengine.cli.commands.guide import guide
from xlengine.cli.commands.new import new
from xlengine.cli.commands.portfolio import portfolio
from xlengine.cli.commands.run import run
from xlengine.cli.commands.series import series
from xlengine.cli.commands.settle import settle
from xlengine.cli.commands.teach import teach
from xlengine.cli.shared.options import JSON_ASKED
from xlengine.cli.shared.output import print_json
from xlengine.errors import InputError
from xlengine.version import __version__

COMMANDS = [batch, button, curves, demo, fit, grade, guide, new, portfolio, run, series, settle, teach]


class _ReportsErrors(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        # A Windows console or pipe may lack some of the characters in a message.
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="replace")
        try:
            return super().invoke(ctx)
        except InputError as error:
            click.echo(str(error), err=True)
            if ctx.meta.get(JSON_ASKED):
                print_json({"errors": [problem.to_json(error.language) for problem in error.problems]})
            ctx.exit(2)


@click.group(
    cls=_ReportsErrors,
    commands=COMMANDS,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(__version__, prog_name="xlengine")
def main() -> None:
    """Value energy projects in Colombia: a spreadsheet template in, a workbook of live formulas out.

    Start with `xlengine demo`.
    """
