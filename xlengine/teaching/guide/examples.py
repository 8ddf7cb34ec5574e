"""The catalogue's examples as the guide sees them: in both languages, with their lessons and their files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from xlengine.analysis.risk.analyses import Analyses, analyses_of
from xlengine.formula import Evaluation, Named
from xlengine.model import catalog
from xlengine.model.core import general
from xlengine.model.core.kind import Kind
from xlengine.model.core.outline import Page
from xlengine.model.core.study import Study
from xlengine.text import LANGUAGES, Language, Text


@dataclass(frozen=True)
class Lesson:
    order: int
    title: Text
    story: Text
    point: Text
    question: Text
    figures: Sequence[tuple[Text | None, Named]]
    changes: Sequence[tuple[Text, Study]]
    """The case with some inputs changed, which shows the point."""
    sheet: Page | None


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
        """Its figures serve both languages."""
        return self.checked["es"]

    @cached_property
    def analyses(self) -> Analyses:
        return analyses_of(self.study)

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
    def lesson(self) -> Lesson | None:
        record = self._record.get("lesson")
        if record is None:
            return None
        sheets = {page.name.en: page for page in self.kind.result_pages}
        title, story, point, question = (Text(**record[part]) for part in ("title", "story", "point", "question"))
        return Lesson(
            record["order"],
            title,
            story,
            point,
            question,
            [self._figure(entry) for entry in record["figures"]],
            [
                (Text(**change["label"]), self.typed["es"].updated(change["inputs"]).checked())
                for change in record["changes"]
            ],
            sheets[record["sheet"]] if "sheet" in record else None,
        )

    def figure(self, key: str) -> Named:
        """The figure at a place in the JSON, such as `project.npv` or `loan.lowest_dscr`."""
        group, name = key.split(".")
        return {**self.kind.reports, **self.kind.indicators}[group][name]

    def number(self, key: str) -> float:
        return self.evaluation.number(self.figure(key))

    def _figure(self, entry: str | Mapping[str, Any]) -> tuple[Text | None, Named]:
        if not isinstance(entry, str):
            return Text(**entry["label"]), self.figure(entry["key"])
        figure, view = self.figure(entry), entry.partition(".")[0]
        if view in list(self.kind.indicators)[1:]:
            return Text("{view}: {label}", "{view}: {label}").format(view=figure.group, label=figure.label), figure
        return None, figure


@cache
def example(name: str) -> Example:
    return Example(name)


def all_examples() -> list[Example]:
    """By kind, with lessons first and in their order."""
    order = [kind.name for kind in kinds()]

    def place(each: Example) -> tuple[int, float]:
        return order.index(each.kind.name), each.lesson.order if each.lesson else float("inf")

    return sorted(map(example, catalog.example_names()), key=place)


def filled_examples() -> list[Example]:
    return [each for each in all_examples() if not each.is_blank]


def kinds() -> list[Kind]:
    """Solar first, since the guide's running example is solar."""
    return [catalog.kind(name) for name in sorted(catalog.kind_names(), key=lambda name: name != "solar")]
