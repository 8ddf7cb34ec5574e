"""The outcome of running one workbook. These records cross processes and machines, so they hold plain values only."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from xlengine.batch.discovery import Job
from xlengine.errors import InputError, Problem
from xlengine.text import Language, Text

WORKER_DIED = Text(
    "el proceso que lo calculaba se detuvo más de una vez, quizá por falta de memoria. Pruébelo solo, con «xlengine run».",
    "the process that was calculating it died more than once, perhaps for lack of memory. Try it alone, with “xlengine run”.",
)


@dataclass(frozen=True)
class Valuation:
    """What the summary shows of a project."""

    kind: str
    name: str
    verdict: int
    capacity_kw: float | None
    investment: float | None
    indicators: Mapping[str, Mapping[str, float | None]]
    warnings: list[str]
    """The codes of the project's doubts and warnings."""
    headline: Mapping[str, float | None]
    rejected_cases: int
    doubt: Sequence[str]
    """What to check, in each language. Both are empty unless an input is in doubt."""


@dataclass(frozen=True)
class Outcome:
    """A valuation, or the cause of a failure. With neither, the file turned out to be an earlier output."""

    job: Job
    language: Language | None = None
    valuation: Valuation | None = None
    cause: Text | None = None
    sources: Mapping[str, str | None] = field(default_factory=dict)
    """The digests of the workbook and of the files that it names, by absolute path."""
    workbook: bytes = b""
    """The content of the results workbook, held only until it is written."""
    proposal: bytes = b""


def failure(job: Job, problems: Iterable[Problem], language: Language | None = None) -> Outcome:
    """Return the outcome of a job that failed with `problems`.

    The summary shows the job's file in its own column, so the cause names only other files.
    """
    own = (job.path.name, str(job.path))
    placed = [replace(problem, file=None) if problem.file in own else problem for problem in problems]
    return Outcome(job, language, cause=Text(str(InputError(placed, "es")), str(InputError(placed, "en"))))
