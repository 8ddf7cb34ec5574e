from pathlib import Path

import click

from xlengine.cli.shared.options import PATH, installer_option, json_option, logo_option
from xlengine.cli.shared.output import print_file, print_json
from xlengine.cli.shared.settings import set_option, with_settings
from xlengine.files import RESULTS_SUFFIX, results_path
from xlengine.text import Text


@click.command(short_help="Write a project's proposal, as a PDF to send to a client.")
@click.argument("file", type=PATH)
@click.option("-o", "--output", type=PATH, help="Where to write the PDF.  [default: FILE.results.pdf]")
@installer_option
@logo_option
@set_option
@json_option
def report(
    file: Path, output: Path | None, installer: str | None, logo: Path | None, settings: tuple[str, ...], as_json: bool
) -> None:
    """Calculate FILE, a filled template or a results workbook, and write its proposal in the workbook's language."""
    from xlengine.api import Result
    from xlengine.cli.shared.summary import print_sections
    from xlengine.workbook.reader import read_study

    study = with_settings(read_study(file), settings).checked()
    result, output = (
        Result(study),
        output or (file if file.name.endswith(RESULTS_SUFFIX) else results_path(file)).with_suffix(".pdf"),
    )
    result.report(output, installer=installer, logo=logo)
    if as_json:
        print_json({"file": str(output), "warnings": result.warnings})
    else:
        print_sections(study, "answer", "warnings")
        print_file(Text("Propuesta", "Proposal"), output, study.language)
