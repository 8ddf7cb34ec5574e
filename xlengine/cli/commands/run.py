from pathlib import Path

import click

from xlengine.cli.shared.options import PATH, full_option, json_option
from xlengine.cli.shared.output import print_file, print_json
from xlengine.cli.shared.settings import set_option, vary_option, with_settings
from xlengine.files import results_path
from xlengine.text import Text


@click.command(short_help="Calculate a filled template and write its results workbook.")
@click.argument("file", type=PATH)
@click.option("-o", "--output", type=PATH, help="Where to write the results.  [default: FILE.results.xlsx]")
@set_option
@vary_option
@full_option
@json_option
def run(
    file: Path, output: Path | None, settings: tuple[str, ...], variations: tuple[str, ...], full: bool, as_json: bool
) -> None:
    """Calculate FILE, write its results workbook and print a summary. FILE is never changed.

    With --json, a workbook is written only if -o is given.
    """
    from xlengine.analysis.risk.analyses import analyses_of
    from xlengine.api import Result
    from xlengine.cli.shared.progress import SimulationProgress
    from xlengine.cli.shared.summary import print_summary
    from xlengine.workbook.reader import read_study

    study = with_settings(read_study(file), settings, variations).checked()
    result = Result(study)
    analyses_of(study).progress = SimulationProgress(study.language)
    if output is None and not as_json:
        output = results_path(file)
    if output:
        result.save(output, full=full)
    if as_json:
        print_json(result.to_json())
    elif output:
        print_summary(study)
        print_file(Text("Resultados", "Results"), output, study.language)
