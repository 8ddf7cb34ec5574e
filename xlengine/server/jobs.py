"""What a worker does for a request: from a study to the JSON, the workbook or the page of results."""

import base64
import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from xlengine.analysis.risk.analyses import analyses_of
from xlengine.api import Result
from xlengine.errors import Problem
from xlengine.files import RESULTS_SUFFIX
from xlengine.model.core import general
from xlengine.model.core.study import Study
from xlengine.pages.rendering import render
from xlengine.proposal.document import proposal_pdf
from xlengine.proposal.letterhead import letterhead
from xlengine.server import starter_form
from xlengine.server.uploads import Upload
from xlengine.text import Language
from xlengine.workbook.results import results_book

Source = Callable[[], Study]
"""A function that returns a checked study. The worker calls it, as reading a file may cost as much as valuing it."""

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class Download(NamedTuple):
    name: str
    media_type: str
    content: bytes

    @property
    def address(self) -> str:
        """A `data:` URL that holds the file itself, so that the server need not keep it."""
        return f"data:{self.media_type};base64,{base64.b64encode(self.content).decode()}"


def run_json(source: Source) -> str:
    return json.dumps(Result(source()).to_json(), allow_nan=False)


def results_workbook(source: Source, *, full: bool) -> Download:
    return _workbook(source(), full)


class Results(NamedTuple):
    html: str
    doubts: list[Problem]


def results_page(source: Source, language: Language, *, full: bool, installer: str, logo: Upload | None) -> Results:
    """Return the results as HTML in `language`. The workbook and proposal to download are in the study's language."""
    study = source()
    sender = letterhead(installer, logo and Path(logo.name), language, logo and logo.content)
    analyses = analyses_of(study)
    html = render(
        "server/results.html",
        language,
        study=study,
        title=study.values.get(general.name.name, study.kind.title),
        fields=() if study.source else [field.input.name for field in starter_form.fields()],
        simulation=analyses.simulation,
        workbook=_workbook(study, full),
        proposal=Download(f"{_stem(study)}.results.pdf", "application/pdf", proposal_pdf(study, sender)),
    )
    return Results(html, study.doubts())


def _workbook(study: Study, full: bool) -> Download:
    return Download(_stem(study) + RESULTS_SUFFIX, XLSX, results_book(study, full=full)[0].finish())


def _stem(study: Study) -> str:
    name = study.source.stem.removesuffix(".results") if study.source else study.values.get(general.name.name, "")
    return re.sub(r"[^\w-]+", " ", str(name))[:80].strip() or "solar"
