import itertools
from pathlib import Path

import click

from xlengine.cli.output import PATH, json_option, language_option, print_file, print_json
from xlengine.files import results_path, write_atomically
from xlengine.text import Language, Text

_EXAMPLE = "uis-2b"
_NEXT = Text(
    'Cambie las celdas amarillas de la plantilla y ejecute: xlengine run "{file}"',
    'Change the yellow cells of the template and run: xlengine run "{file}"',
)


@click.command(short_help="Write a filled template, run it and show the results.")
@click.option(
    "-o", "--output", "folder", type=PATH, default="xlengine-demo", show_default=True, help="The folder to write in."
)
@language_option
@json_option
def demo(folder: Path, language: Language, as_json: bool) -> None:
    """Write case II B of the UIS thesis as a filled template, run it and show where the files are."""
    from xlengine.api import Result
    from xlengine.cli.report import print_summary
    from xlengine.model import catalog
    from xlengine.workbook.reader import read_study
    from xlengine.workbook.template import template_book

    template = _write_beside_edits(
        folder / f"{_EXAMPLE}.xlsx", template_book(catalog.example(_EXAMPLE, language)).finish(), language
    )
    study = read_study(template).checked()
    result, results = Result(study), results_path(template)
    result.save(results)
    if as_json:
        print_json(result.to_json() | {"files": {"template": str(template), "results": str(results)}})
        return
    print_summary(study)
    print_file(Text("Plantilla", "Template"), template, language)
    print_file(Text("Resultados", "Results"), results, language)
    click.echo(_NEXT.format(file=click.format_filename(template)).of(language))


def _write_beside_edits(path: Path, content: bytes, language: Language) -> Path:
    """Write at `path`, or under a numbered name if an earlier demo's file there has been edited."""
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    free = next(
        name for name in itertools.chain([path], numbered) if not name.is_file() or name.read_bytes() == content
    )
    if not free.is_file():
        write_atomically(free, content, language)
    return free
