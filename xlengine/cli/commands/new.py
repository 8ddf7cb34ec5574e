from pathlib import Path

import click

from xlengine.cli.output import PATH, json_option, language_option, print_file, print_json
from xlengine.cli.settings import set_option, with_settings
from xlengine.errors import file_error
from xlengine.text import Language, Text

_EXISTS = Text(
    "ya existe, y podría tener datos suyos. Elija otro nombre, o use --force para reemplazarlo.",
    "already exists, and may hold your data. Choose another name, or pass --force to replace it.",
)


class _ListsExamples(click.Command):
    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        from xlengine.model.catalog import example_names, example_record

        with formatter.section("Names"):
            formatter.write_dl([(name, example_record(name)["about"]["en"]) for name in example_names()])


@click.command(cls=_ListsExamples, short_help="Write a blank template or a filled example.")
@click.argument("name")
@click.option("-o", "--output", type=PATH, required=True, help="The workbook to write.")
@language_option
@set_option
@click.option("--force", is_flag=True, help="Replace the file if it exists.")
@json_option
def new(name: str, output: Path, language: Language, settings: tuple[str, ...], force: bool, as_json: bool) -> None:
    """Write the blank template or the filled example called NAME."""
    from xlengine.api import Project
    from xlengine.model import catalog

    project = Project(with_settings(catalog.example(name, language), settings).well_typed())
    if output.is_file() and not force:
        raise file_error(output, _EXISTS, "output_exists", language)
    project.save(output)
    if as_json:
        print_json({"kind": project.kind, "file": str(output), "inputs": project.inputs})
    else:
        print_file(Text("Plantilla", "Template"), output, language)
