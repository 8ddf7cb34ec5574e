"""The `xlengine` command. Each module of `commands` is one subcommand, and loads only when it is used."""

import importlib
import io
import pkgutil
import sys
from typing import Any

import click

from xlengine.cli import commands
from xlengine.cli.output import JSON_ASKED, print_json
from xlengine.errors import InputError
from xlengine.version import __version__


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(found.name for found in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        return getattr(importlib.import_module(f"{commands.__name__}.{cmd_name}"), cmd_name)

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


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="xlengine")
def main() -> None:
    """Value energy projects in Colombia: a spreadsheet template in, a workbook of live formulas out.

    Start with `xlengine demo`.
    """
