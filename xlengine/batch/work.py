"""Running one workbook, from its file to the bytes of its results. Any error becomes that file's outcome."""

from dataclasses import replace

from xlengine.analysis.risk.analyses import analyses_of
from xlengine.api import Result, inputs_of
from xlengine.batch.digests import file_digest
from xlengine.batch.discovery import Job
from xlengine.batch.listing import is_listing
from xlengine.batch.outcome import Outcome, Valuation, failure
from xlengine.briefing.in_json import with_briefing
from xlengine.errors import InputError
from xlengine.model.core.general import capacity_kw, name
from xlengine.model.core.outline import VERDICT_KEYS
from xlengine.model.core.study import Study
from xlengine.model.costs.capex import investment
from xlengine.reading.opening import open_document
from xlengine.text import LANGUAGES, Text
from xlengine.workbook import identity
from xlengine.workbook.reader import study_in
from xlengine.workbook.results import results_book

_UNFORESEEN = Text(
    "xlengine falló con este archivo ({error}). Ejecute «xlengine run» sobre él para ver el detalle, y repórtelo.",
    "xlengine failed on this file ({error}). Use “xlengine run” on it to see the details, and report them.",
)


def work(job: Job) -> Outcome:
    # Each digest is taken before its file is read, so that a file saved meanwhile is run again next time.
    sources = {str(job.path.absolute()): file_digest(job.path)}
    study = opened(job)
    if isinstance(study, Outcome):
        return study
    try:
        sources |= {str(path.absolute()): file_digest(path) for path in study.side_files().values()}
        study = study.checked()
        workbook = results_book(study, full=job.full)[0].finish()
        outcome = Outcome(job, study.language, _valuation(study), workbook=workbook)
        if job.sender is not None:
            from xlengine.proposal.document import proposal_pdf

            outcome = replace(outcome, proposal=proposal_pdf(study, job.sender))
    except InputError as error:
        outcome = failure(job, error.problems, error.language)
    except Exception as error:
        outcome = _unforeseen(job, error)
    return replace(outcome, sources=sources)


def opened(job: Job) -> Study | Outcome:
    """Read a job's study. If there is none to run (an earlier output, or a failure), return the job's outcome."""
    try:
        document = open_document(job.path)
        if is_listing(document) or (not job.named and identity.role_in(document) == identity.RESULTS):
            return Outcome(job)
        return study_in(document, job.path)
    except InputError as error:
        return failure(job, error.problems)
    except Exception as error:
        return _unforeseen(job, error)


def _valuation(study: Study) -> Valuation:
    result, inputs = Result(study), inputs_of(study)
    doubts = [replace(doubt, file=None) for doubt in study.doubts()]
    return Valuation(
        kind=study.kind.name,
        name=inputs.get(name.name, ""),
        verdict=study.kind.verdict.for_programs(study.evaluation).item(),
        capacity_kw=inputs.get(capacity_kw.name),
        investment=inputs.get(investment.name),
        indicators=result.indicators,
        warnings=list(dict.fromkeys(warning["code"] for warning in result.warnings)),
        headline=with_briefing({}, study, ["answer"])["headline"],
        rejected_cases=sum(VERDICT_KEYS[case.grade] == "reject" for case in analyses_of(study).cases),
        doubt=[" ".join(doubt.describe(language) for doubt in doubts) for language in LANGUAGES],
    )


def _unforeseen(job: Job, error: Exception) -> Outcome:
    return Outcome(job, cause=_UNFORESEEN.format(error=f"{type(error).__name__}: {error}"[:300]))
