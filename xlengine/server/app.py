"""The web application's routes. They never parse a user's file themselves: a worker process does."""

import mimetypes
import threading
from collections.abc import Callable
from functools import cache, partial
from http import HTTPStatus
from io import BytesIO
from typing import TypeVar

from flask import Flask, Response, abort, request, send_file
from flask.typing import ResponseReturnValue
from markupsafe import Markup
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from xlengine.errors import InputError, Problem
from xlengine.pages.rendering import STATIC, render
from xlengine.proposal.letterhead import MOST_LOGO_MB
from xlengine.reading.limits import MEGABYTE
from xlengine.server import jobs, starter_form
from xlengine.server.limits import Limits, UnservedError
from xlengine.server.uploads import Upload, base_name, uploaded_study
from xlengine.server.workers import Workers
from xlengine.teaching.guide.examples import all_examples
from xlengine.teaching.guide.parts import PARTS
from xlengine.teaching.guide.site import COVER, page_files, workbook_file
from xlengine.text import LANGUAGES, Language, Text

T = TypeVar("T")
_Job = Callable[[jobs.Source], T]

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
}
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_NO_SUCH_ROUTE = Text(
    "Esta dirección no existe, o no admite esa solicitud. Las de los programas son POST /api/run y POST /api/results, con el libro en el campo «file».",
    "This address does not exist, or does not take that request. Those for programs are POST /api/run and POST /api/results, with the workbook in the field “file”.",
)


def web_app(workers: Workers, limits: Limits) -> Flask:
    # Windows' registry may call these plain text, which a browser would refuse to use.
    for suffix, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, suffix)
    app = Flask(__name__, static_folder=STATIC, static_url_path="/static")
    app.config["MAX_CONTENT_LENGTH"] = limits.upload_mb * MEGABYTE

    def calculated(job: _Job[T]) -> T:
        """Run a `job` in a worker on the workbook uploaded with the request, and return its result."""
        sent = [file for field, files in request.files.lists() if field != "logo" for file in files if file.filename]
        if len(sent) > limits.files:
            raise RequestEntityTooLarge
        # Until a worker is free the files wait on disk, so that a queue takes no memory.
        with workers.reserved() as worker:
            uploads = [Upload(base_name(file.filename or ""), file.read()) for file in sent]
            return worker.run(partial(job, partial(uploaded_study, uploads, limits.scenarios)))

    def page(name: str, **values: object) -> str:
        blank: dict[str, object] = {
            "results": None,
            "problems": (),
            "doubts": (),
            "typed": {},
            "logo": None,
            "root": "",
        }
        return render(f"server/{name}.html", _language(), page=name, limits=limits, **blank | values)

    def form_page(
        name: str, calculate: Callable[[_Job[jobs.Results]], jobs.Results], **values: object
    ) -> ResponseReturnValue:
        """Return a form's page. After a POST, it shows the results or the problems above the form."""
        if request.method != "POST":
            return page(name, **values)
        try:
            logo = _logo()
            values |= {"typed": request.form, "logo": logo}
            html, doubts = calculate(_results_page(logo))
            return page(name, results=Markup(html), doubts=doubts, **values)
        except (InputError, UnservedError, RequestEntityTooLarge) as error:
            problems, status = _problems(error, limits)
            if any(problem.code == "not_a_logo" for problem in problems):
                values["logo"] = None
            return page(name, problems=problems, **values), status

    @app.route("/", methods=["GET", "POST"])
    def quote() -> ResponseReturnValue:
        def calculate(job: _Job[jobs.Results]) -> jobs.Results:
            source = partial(starter_form.typed_study, request.form.to_dict(), _language())
            with workers.reserved() as worker:
                return worker.run(partial(job, source))

        return form_page("quote", calculate, sections=starter_form.sections())

    @app.route("/workbook", methods=["GET", "POST"])
    def workbook() -> ResponseReturnValue:
        return form_page("workbook", calculated)

    @app.get("/templates")
    def templates() -> str:
        return page("templates", blanks=[each for each in all_examples() if each.is_blank], parts=PARTS)

    first_reader = threading.Lock()

    @cache
    def guide_pages() -> dict[str, bytes]:
        with workers.reserved() as worker:
            return worker.run(partial(page_files, "es", is_served=True))

    @cache
    def guide_workbook(path: str) -> bytes:
        """Return one of the guide's workbooks. An unknown path raises a 404, so that it is not cached."""
        with workers.reserved() as worker:
            return worker.run(partial(workbook_file, path)) or abort(HTTPStatus.NOT_FOUND)

    @app.get("/guide/")
    @app.get("/guide/<path:path>")
    def guide(path: str = COVER) -> Response:
        if path.endswith(".xlsx"):
            return send_file(BytesIO(guide_workbook(path)), jobs.XLSX, download_name=base_name(path))
        # The pages take some seconds, and a whole class may ask for them at once.
        with first_reader:
            content = guide_pages().get(path) or abort(HTTPStatus.NOT_FOUND)
        return send_file(BytesIO(content), download_name=base_name(path))

    @app.post("/api/run")
    def run() -> Response:
        return Response(calculated(jobs.run_json), mimetype="application/json")

    @app.post("/api/results")
    def results() -> Response:
        file = calculated(partial(jobs.results_workbook, full=_wants_full()))
        return send_file(BytesIO(file.content), file.media_type, as_attachment=True, download_name=file.name)

    @app.errorhandler(InputError)
    @app.errorhandler(UnservedError)
    @app.errorhandler(HTTPException)
    def refusal(error: InputError | UnservedError | HTTPException) -> ResponseReturnValue:
        problems, status = _problems(error, limits)
        if not request.path.startswith("/api/"):
            return page("frame", problems=problems, root="../" * (request.path.count("/") - 1)), status
        language = error.language if isinstance(error, InputError) else _language()
        return {"errors": [problem.to_json(language) for problem in problems]}, status

    @app.after_request
    def with_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        if response.status_code == HTTPStatus.SERVICE_UNAVAILABLE:
            response.retry_after = 60
        return response

    return app


def _language() -> Language:
    asked = request.args.get("lang") or request.accept_languages.best_match(LANGUAGES)
    return "en" if asked == "en" else "es"


def _wants_full() -> bool:
    return request.form.get("full") == "yes"


def _results_page(logo: Upload | None) -> _Job[jobs.Results]:
    return partial(
        jobs.results_page,
        language=_language(),
        full=_wants_full(),
        installer=request.form.get("installer", ""),
        logo=logo,
    )


def _logo() -> Upload | None:
    """Return the uploaded logo, if any. If it is too large, only enough of it is read for it to be refused."""
    file = request.files.get("logo")
    if not (file and file.filename):
        return None
    return Upload(base_name(file.filename), file.read(MOST_LOGO_MB * MEGABYTE + 1))


def _problems(error: InputError | UnservedError | HTTPException, limits: Limits) -> tuple[list[Problem], int]:
    if isinstance(error, InputError):
        return list(error.problems), HTTPStatus.UNPROCESSABLE_ENTITY
    if isinstance(error, HTTPException):
        if error.code not in (HTTPStatus.REQUEST_ENTITY_TOO_LARGE, HTTPStatus.INTERNAL_SERVER_ERROR):
            return [Problem(_NO_SUCH_ROUTE, "usage")], error.code or HTTPStatus.BAD_REQUEST
        error = UnservedError("too_large" if isinstance(error, RequestEntityTooLarge) else "internal_error")
    problem, status = error.answer(limits)
    return [problem], status
