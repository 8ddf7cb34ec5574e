from pathlib import Path

import click

from xlengine.cli.shared.options import PATH, json_option, language_option
from xlengine.cli.shared.output import print_file, print_json
from xlengine.text import Language, Text

_WORKING = Text("Calculando los casos y sus libros…", "Working out the cases and their workbooks…")
_NEXT = Text(
    "Ábrala en un navegador. Para entregarla, copie la carpeta completa: no necesita internet.",
    "Open it in a browser. To hand it out, copy the whole folder: it needs no network.",
)


@click.command(short_help="Write the web guide, with its cases and templates.")
@click.option("-o", "--output", "folder", type=PATH, required=True, help="The folder to write in.")
@language_option
@json_option
def guide(folder: Path, language: Language, as_json: bool) -> None:
    """Write a static site on the method, the inputs, the indicators, Colombian law and worked cases.

    It is always in both Spanish and English; --lang chooses which comes first.
    """
    from xlengine.teaching.guide.folder import write_folder
    from xlengine.teaching.guide.site import COVER, site_files

    if not as_json:
        click.echo(_WORKING.of(language), err=True)
    write_folder(folder, site_files(language), language)
    if as_json:
        print_json({"file": str(folder / COVER)})
    else:
        print_file(Text("Guía", "Guide"), folder / COVER, language)
        click.echo(_NEXT.of(language))
