from pathlib import Path

import click

from xlengine.button import Application
from xlengine.cli.shared.buttons import WITH_BUTTON, app_option, ready_application
from xlengine.cli.shared.options import PATH, json_option, language_option
from xlengine.cli.shared.output import print_file, print_json
from xlengine.files import numbered, results_path, write_atomically
from xlengine.text import Language, Text

_EXAMPLE = "uis-2b"
_LABELS = {"template": Text("Plantilla", "Template"), "button": WITH_BUTTON, "results": Text("Resultados", "Results")}
_NEXT = Text(
    'Abra {button} en {program}, cambie las celdas amarillas y pulse Calcular.\nO cambie la plantilla sin botón y ejecute: xlengine run "{template}"',
    'Open {button} in {program}, change the yellow cells and press Calculate.\nOr change the plain template and run: xlengine run "{template}"',
)


@click.command(short_help="Write a filled template, run it and show the results.")
@click.option(
    "-o", "--output", "folder", type=PATH, default="xlengine-demo", show_default=True, help="The folder to write in."
)
@language_option
@app_option
@json_option
def demo(folder: Path, language: Language, application: Application | None, as_json: bool) -> None:
    """Write case II B of the UIS thesis as a filled template, with and without the button, and run it.

    Files of an earlier demo that have changed since are kept, and the new ones get a number.
    """
    from xlengine.api import Result
    from xlengine.button.workbook import button_workbook
    from xlengine.cli.shared.summary import print_summary
    from xlengine.model import catalog
    from xlengine.workbook.reader import read_study
    from xlengine.workbook.results import results_book
    from xlengine.workbook.template import template_book

    example, application = catalog.example(_EXAMPLE, language), ready_application(application, language)
    first, template = folder / f"{_EXAMPLE}.xlsx", template_book(example).finish()
    study = read_study(first, template).checked()
    contents = {
        "template": template,
        "button": button_workbook(example, application),
        "results": results_book(study)[0].finish(),
    }
    files = _write_beside_edits(first, contents, language)
    if as_json:
        print_json(Result(study).to_json() | {"files": {part: str(path) for part, path in files.items()}})
        return
    print_summary(study)
    for part, path in files.items():
        print_file(_LABELS[part], path, language)
    program = "Excel" if application == "excel" else "LibreOffice"
    steps = _NEXT.format(
        button=files["button"].name, program=program, template=click.format_filename(files["template"])
    )
    click.echo(steps.of(language))


def _write_beside_edits(first: Path, contents: dict[str, bytes], language: Language) -> dict[str, Path]:
    """Write the three files under the first name at which none of them would replace anything different."""
    for template in numbered(first):
        files = {"template": template, "button": template.with_suffix(".xlsm"), "results": results_path(template)}
        if all(not path.is_file() or path.read_bytes() == contents[part] for part, path in files.items()):
            break
    for part, path in files.items():
        if not path.is_file():
            write_atomically(path, contents[part], language)
    return files
