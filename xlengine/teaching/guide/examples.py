"""The catalogue's examples as the guide sees them: in both languages, with their lessons and their files."""

from collections.abc import Mapping
from functools import cache, cached_property
from typing import Any

from xlengine.analysis.risk.analyses import Analyses, analyses_of
from xlengine.formula import Evaluation, Named
from xlengine.model import catalog
from xlengine.model.core import general
from xlengine.model.core.kind import Kind
from xlengine.model.core.study import Study
from xlengine.model.results.views import Accounts
from xlengine.text import LANGUAGES, Language, Text, joined


class Example:
    def __init__(self, name: str) -> None:
        self.name, self._record = name, catalog.example_record(name)
        self.about = Text(**self._record["about"])
        self.is_blank = bool(self._record.get("blank"))
        self.kind: Kind = catalog.kind(self._record["kind"])
        self.page, self.template, self.results = f"case-{name}.html", f"files/{name}.xlsx", f"files/{name}.results.xlsx"

    @cached_property
    def typed(self) -> dict[Language, Study]:
        return {language: catalog.example(self.name, language) for language in LANGUAGES}

    @cached_property
    def checked(self) -> dict[Language, Study]:
        return {language: study.checked() for language, study in self.typed.items()}

    @property
    def study(self) -> Study:
        """The checked study. It is the Spanish one, since the figures are the same in both languages."""
        return self.checked["es"]

    @cached_property
    def analyses(self) -> Analyses:
        return analyses_of(self.study)

    @property
    def accounts(self) -> Accounts:
        return self.kind.component(Accounts)

    @property
    def evaluation(self) -> Evaluation:
        return self.study.evaluation

    @property
    def title(self) -> Text:
        return Text(*(str(self.typed[each].values.get(general.name.name, self.about.of(each))) for each in LANGUAGES))

    @property
    def heading(self) -> Text:
        return self.lesson.title if self.lesson else self.title

    @property
    def subheading(self) -> Text:
        return self.title if self.lesson else self.about

    @cached_property
    def lesson(self) -> "Lesson | None":
        return Lesson(self, self._record["lesson"]) if "lesson" in self._record else None

    def figure(self, key: str) -> Named:
        """The figure at a place in the JSON, such as `project.npv` or `loan.lowest_dscr`."""
        group, name = key.split(".")
        return {**self.study.reports, **self.kind.indicators}[group][name]

    def number(self, key: str) -> float:
        return self.evaluation.number(self.figure(key))

    def given(self, name: str) -> Text:
        """An input's value, as a person would write it."""
        known = self.kind.inputs[name]
        return self.kind.in_words(known, self.evaluation.number(known))


class Lesson:
    def __init__(self, case: Example, record: Mapping[str, Any]) -> None:
        self.order: int = record["order"]
        self.title, self.story = Text(**record["title"]), Text(**record["story"])
        self.point, self.question = Text(**record["point"]), Text(**record["question"])
        self.figures = [_labelled(case, entry) for entry in record["figures"]]
        self.changes = [
            (Text(**change["label"]), case.typed["es"].updated(change["inputs"]).checked())
            for change in record["changes"]
        ]
        """Labelled variants of the case, each with some inputs changed, which illustrate the lesson's point."""
        sheets = {page.name.en: page for page in case.kind.result_pages}
        self.sheet = sheets[record["sheet"]] if "sheet" in record else None


def _labelled(case: Example, entry: str | Mapping[str, Any]) -> tuple[Text, Named]:
    """Return one of a lesson's figures with its label: the lesson's own, or else the model's.

    The model's label is preceded by the name of the view, unless that is the headline view.
    """
    if not isinstance(entry, str):
        return Text(**entry["label"]), case.figure(entry["key"])
    figure, in_other_view = case.figure(entry), entry.partition(".")[0] in list(case.kind.indicators)[1:]
    return joined(figure.group, figure.label, separator=": ") if in_other_view else figure.label, figure


@cache
def example(name: str) -> Example:
    return Example(name)


def all_examples() -> list[Example]:
    """Return all the examples, sorted by kind. Within a kind, lessons come first and in their own order."""
    order = [kind.name for kind in kinds()]

    def place(each: Example) -> tuple[int, float]:
        return order.index(each.kind.name), each.lesson.order if each.lesson else float("inf")

    return sorted(map(example, catalog.example_names()), key=place)


def filled_examples() -> list[Example]:
    return [each for each in all_examples() if not each.is_blank]


def kinds() -> list[Kind]:
    """Return all the kinds of project with solar first, since the guide's running example is solar."""
    return [catalog.kind(name) for name in sorted(catalog.kind_names(), key=lambda name: name != "solar")]
