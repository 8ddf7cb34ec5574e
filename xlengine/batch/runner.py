"""A whole batch: find the workbooks, run those that are not done, and write the summary."""

from collections import Counter
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from xlengine.batch.discovery import IS_OUTPUT, WORKBOOK_SUFFIXES, Job, Skipped, find_jobs
from xlengine.batch.listing import is_listing
from xlengine.batch.local import cores, run_locally
from xlengine.batch.outcome import Outcome
from xlengine.batch.store import JOURNAL, Store
from xlengine.batch.summary import SPANISH_CSV, SUMMARY_CSV, SUMMARY_XLSX, write_summary
from xlengine.batch.work import work
from xlengine.errors import InputError, file_error
from xlengine.proposal.letterhead import Letterhead
from xlengine.reading.opening import open_document
from xlengine.text import Language, Text, first_few

_NOTHING_TO_RUN = Text(
    "no hay plantillas que calcular ({suffixes}). Los resultados anteriores no cuentan. Revise la carpeta.",
    "there is no template to run ({suffixes}). Earlier results do not count. Check the folder.",
).format(suffixes=", ".join(WORKBOOK_SUFFIXES))
_NOT_A_FOLDER = Text(
    "es un archivo. Indique una carpeta para los resultados.", "is a file. Give a folder for the results."
)
_NOT_OURS = Text(
    "ya existe y no es el resumen de un lote, así que no se reemplaza. Muévalo o elija otra carpeta.",
    "exists and is not the summary of a batch, so it is not replaced. Move it or choose another folder.",
)


@dataclass(frozen=True)
class Batch:
    outcomes: list[Outcome]
    """The outcome of each project, valued or failed, in the order of the files' names."""
    skipped: list[Skipped]
    reused: int
    language: Language
    set_aside: list[Path]
    folder: Path

    def to_json(self) -> dict[str, object]:
        files = [
            {
                "file": str(outcome.job.path),
                "ok": outcome.valuation is not None,
                "error": outcome.cause and outcome.cause.of(self.language),
                "indicators": outcome.valuation and outcome.valuation.indicators,
                "results": outcome.valuation and str(self.folder / outcome.job.results),
            }
            for outcome in self.outcomes
        ]
        skipped = [{"file": str(path), "reason": reason.of(self.language)} for path, reason in self.skipped]
        return {"files": files, "skipped": skipped}


def run_batch(
    paths: Sequence[Path],
    folder: Path,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    language: Language | None = None,
    full: bool = False,
    sender: Letterhead | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Batch:
    """Run the workbooks in `paths` that are not already done, and write their results and a summary in `folder`.

    Args:
        scheduler: The address of a Dask scheduler. Without it, the jobs run on this machine.
        language: The summary's language. By default, that of most workbooks.
        full: Keep every option live in the results workbooks.
        sender: If given, each project also gets a proposal with this letterhead.
    """
    spoken = language or "es"
    found, skipped = find_jobs(paths, spoken)
    jobs = [replace(job, full=full, sender=sender) for job in found]
    nothing_to_run = file_error(first_few(paths, 3), _NOTHING_TO_RUN, "no_workbooks", spoken)
    if not jobs:
        raise nothing_to_run
    _check_folder(folder, spoken)
    store = Store(folder, spoken)
    store.sweep(jobs)
    done = {job: outcome for job in jobs if (outcome := store.finished(job))}
    reused = len(done)
    progress(reused, len(jobs))
    if pending := [job for job in jobs if job not in done]:
        with closing(_run(pending, workers, scheduler, spoken)) as arriving:
            for outcome in arriving:
                done[outcome.job] = store.keep(outcome)
                progress(len(done), len(jobs))

    outcomes, skipped = _projects([done[job] for job in jobs], skipped, folder)
    if not outcomes:
        raise nothing_to_run
    languages = Counter(outcome.language for outcome in outcomes)
    language = language or ("en" if languages["en"] > languages["es"] else "es")
    write_summary(folder, outcomes, skipped, language)
    return Batch(outcomes, skipped, reused, language, store.set_aside, folder)


def _run(
    jobs: Sequence[Job], workers: int | None, scheduler: str | None, language: Language
) -> Generator[Outcome, None, None]:
    if scheduler is None:
        return run_locally(work, jobs, workers or cores())
    from xlengine.batch.cluster import run_on_cluster

    return run_on_cluster(scheduler, jobs, workers, language)


def _check_folder(folder: Path, language: Language) -> None:
    if folder.is_file():
        raise file_error(folder, _NOT_A_FOLDER, "output_unwritable", language)
    workbook = folder / SUMMARY_XLSX
    ours = (folder / JOURNAL).exists()
    with suppress(InputError):
        ours = is_listing(open_document(workbook))
    for summary in (workbook, folder / SUMMARY_CSV, folder / SPANISH_CSV):
        if summary.exists() and not ours:
            raise file_error(summary, _NOT_OURS, "output_is_input", language)


def _projects(outcomes: list[Outcome], skipped: list[Skipped], folder: Path) -> tuple[list[Outcome], list[Skipped]]:
    """Return the outcomes that are projects, and the files that were skipped.

    Neither has the hourly files that a project names, or what this batch itself writes in `folder`.
    """
    named = {Path(path).resolve() for outcome in outcomes for path in list(outcome.sources)[1:]}
    written = (SUMMARY_XLSX, SUMMARY_CSV, SPANISH_CSV, *(outcome.job.results for outcome in outcomes))
    expected = named | {(folder / name).resolve() for name in written}
    outputs = (Skipped(outcome.job.path, IS_OUTPUT) for outcome in outcomes if not (outcome.valuation or outcome.cause))
    projects = [
        outcome
        for outcome in outcomes
        if outcome.valuation or (outcome.cause and (outcome.language or outcome.job.path.resolve() not in named))
    ]
    return projects, sorted(each for each in (*skipped, *outputs) if each.path.resolve() not in expected)
