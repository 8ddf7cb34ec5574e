import textwrap
from pathlib import Path

import click

from xlengine.cli.shared.options import PATH, full_option, installer_option, json_option, logo_option, optional_language
from xlengine.cli.shared.output import print_failures, print_file, print_json
from xlengine.cli.shared.progress import progress_bar
from xlengine.text import Language, Text

_COUNTS = Text(
    "Calculados: {run}. Sin cambios: {reused}. Con fallos: {failed}.",
    "Calculated: {run}. Unchanged: {reused}. Failed: {failed}.",
)
_SET_ASIDE = Text("Resultados que alguien editó, conservados como", "Results that someone had edited, kept as")
_MORE = Text("… y {count} más, que están en el resumen.", "… and {count} more, which are in the summary.")
_SKIPPED = Text("Se omitió {file}", "Skipped {file}")
_MORE_SKIPPED = Text("… y {count} más.", "… and {count} more.")
_TO_CHECK = Text("Revise los datos de {file}: {doubt}", "Check the inputs of {file}: {doubt}")
_INTERRUPTED = Text(
    "Interrumpido. Repita la orden para seguir donde iba.", "Interrupted. Repeat the command to go on from here."
)


@click.command(short_help="Calculate many workbooks, and rank them in a summary.")
@click.argument("paths", nargs=-1, required=True, type=PATH, metavar="PATH...")
@click.option("-o", "--output", "folder", required=True, type=PATH, metavar="DIR", help="The folder to write in.")
@click.option(
    "--jobs", type=click.IntRange(min=1), metavar="N", help="Workbooks at a time.  [default: one for each core]"
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster whose scheduler is at this address.")
@optional_language(help="Language of the summary and messages.  [default: that of most workbooks]")
@full_option
@click.option("--report", is_flag=True, help="Write each proposal too, as a PDF. --installer and --logo imply it.")
@installer_option
@logo_option
@json_option
def batch(
    paths: tuple[Path, ...],
    folder: Path,
    jobs: int | None,
    scheduler: str | None,
    language: Language | None,
    full: bool,
    report: bool,
    installer: str | None,
    logo: Path | None,
    as_json: bool,
) -> None:
    """Calculate each workbook in PATH, a file or a folder with its subfolders, and write its results in DIR, with
    summary.xlsx and summary.csv. In Spanish it adds summary.es.csv, which Excel in Colombia opens in columns.

    Run again, it does only what is missing or changed. The exit status is 1 if any file failed.
    """
    from xlengine.batch.runner import run_batch
    from xlengine.batch.summary import SPANISH_CSV, SUMMARY_XLSX
    from xlengine.proposal.letterhead import letterhead

    sender = letterhead(installer, logo, language or "es") if report or installer or logo else None
    context = click.get_current_context()
    try:
        with progress_bar() as progress:
            done = run_batch(
                paths,
                folder,
                workers=jobs,
                scheduler=scheduler,
                language=language,
                full=full,
                sender=sender,
                progress=progress,
            )
    except KeyboardInterrupt:
        click.echo(_INTERRUPTED.of(language or "es"), err=True)
        context.exit(130)
    language = done.language
    for path in done.set_aside:
        click.echo(f"{_SET_ASIDE.of(language)}: {click.format_filename(path)}", err=True)
    failed = [
        textwrap.indent(outcome.cause.of(language), f"{click.format_filename(outcome.job.path)}: ")
        for outcome in done.outcomes
        if outcome.cause
    ]
    if as_json:
        print_json(done.to_json())
    else:
        print_failures(failed, _MORE, language)
        print_failures(
            [_SKIPPED.format(file=each.describe(language)).of(language) for each in done.skipped],
            _MORE_SKIPPED,
            language,
        )
        doubted = [(outcome.job.path, Text(*outcome.valuation.doubt)) for outcome in done.outcomes if outcome.valuation]
        to_check = (
            _TO_CHECK.format(file=click.format_filename(path), doubt=doubt) for path, doubt in doubted if doubt.es
        )
        print_failures([words.of(language) for words in to_check], _MORE, language)
        run = len(done.outcomes) - done.reused - len(failed)
        click.echo(_COUNTS.format(run=run, reused=done.reused, failed=len(failed)).of(language))
        if language == "es":
            print_file(Text("CSV para Excel", "CSV for Excel"), folder / SPANISH_CSV, language)
        print_file(Text("Resumen", "Summary"), folder / SUMMARY_XLSX, language)
    context.exit(int(bool(failed)))
