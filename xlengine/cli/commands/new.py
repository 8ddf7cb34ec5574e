from pathlib import Path

import click

from xlengine.button import Application
from xlengine.cli.shared.buttons import WITH_BUTTON, app_option, force_option, ready_application, refuse_to_replace
from xlengine.cli.shared.options import PATH, json_option, language_option
from xlengine.cli.shared.output import print_file, print_json
from xlengine.cli.shared.settings import set_option, vary_option, with_settings
from xlengine.errors import file_error
from xlengine.files import write_atomically
from xlengine.text import Language, Text

_WRONG_SUFFIX = Text(
    "el nombre debe terminar en .xlsx, o en .xlsm para tener el botón Calcular.",
    "the name must end in .xlsx, or in .xlsm to have the Calculate button.",
)
_NO_BUTTON = Text(
    "--app es para el botón Calcular, que necesita un nombre terminado en .xlsm.",
    "--app is for the Calculate button, which needs a name that ends in .xlsm.",
)


class _ListsExamples(click.Command):
    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        from xlengine.model.catalog import example_names, example_record

        with formatter.section("Names"):
            formatter.write_dl([(name, example_record(name)["about"]["en"]) for name in example_names()])


@click.command(cls=_ListsExamples, short_help="Write a blank template or a filled example.")
@click.argument("name")
@click.option("-o", "--output", type=PATH, required=True, help="The workbook to write: .xlsx, or .xlsm with a button.")
@language_option
@set_option
@vary_option
@app_option
@force_option
@json_option
def new(
    name: str,
    output: Path,
    language: Language,
    settings: tuple[str, ...],
    variations: tuple[str, ...],
    application: Application | None,
    force: bool,
    as_json: bool,
) -> None:
    """Write the blank template or the filled example called NAME. An .xlsm gets the Calculate button."""
    from xlengine.api import Project
    from xlengine.button.workbook import button_workbook
    from xlengine.model import catalog

    study = with_settings(catalog.example(name, language), settings, variations).well_typed()
    project, has_button = Project(study), output.suffix.lower() == ".xlsm"
    if not has_button and (application or output.suffix.lower() != ".xlsx"):
        raise file_error(output, _NO_BUTTON if application else _WRONG_SUFFIX, "output_type", language)
    refuse_to_replace(output, force, language)
    if has_button:
        write_atomically(output, button_workbook(study, ready_application(application, language)), language)
    else:
        project.save(output)
    if as_json:
        print_json({"kind": project.kind, "file": str(output), "inputs": project.inputs})
    else:
        print_file(WITH_BUTTON if has_button else Text("Plantilla", "Template"), output, language)
