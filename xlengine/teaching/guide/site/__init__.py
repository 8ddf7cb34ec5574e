"""Every file of the guide. The pages' words are written in this folder; every figure in them comes from the engine."""

from pathlib import Path

from xlengine.teaching.guide.examples import all_examples
from xlengine.teaching.guide.frame import framed
from xlengine.teaching.guide.site import analysis, case, cases, indicators, inputs, law
from xlengine.teaching.guide.site.cover import cover
from xlengine.text import LANGUAGES, Language
from xlengine.workbook.results import results_book
from xlengine.workbook.template import template_book

COVER = "index.html"
_STATIC = Path(__file__).parent.parent / "static"


def site_files(language: Language = "es") -> dict[str, bytes]:
    """By path within the guide's folder. `language` is that of the cover."""
    static = {f"static/{name}": (_STATIC / name).read_bytes() for name in ("guide.css", "guide.js", "sun.svg")}
    pages = [analysis.page(), *inputs.pages(), indicators.page(), law.page(), cases.page(), *case.pages()]
    html = {f"{each}/{page.file}": framed(page, each).encode() for page in pages for each in LANGUAGES}
    return {**static, **_workbooks(), **html, COVER: cover(language).encode()}


def _workbooks() -> dict[str, bytes]:
    files = {}
    for example in all_examples():
        for language, study in example.typed.items():
            files[f"{language}/{example.template}"] = template_book(study).finish()
            if not example.is_blank:
                # Its readers have no Python with which to run it again.
                files[f"{language}/{example.results}"] = results_book(example.checked[language], full=True)[0].finish()
    return files
