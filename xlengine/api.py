"""The Python interface: load or build a project, evaluate it, save the results."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlengine.analysis.risk.analyses import analyses_of
from xlengine.briefing.in_json import with_briefing
from xlengine.files import check_output, write_atomically
from xlengine.formula import Named
from xlengine.json_output import json_ready
from xlengine.model import catalog
from xlengine.model.core.study import Study
from xlengine.model.costs.capex import investment
from xlengine.model.quoting.battery_value import designs_report
from xlengine.model.quoting.sizing import sizing_report
from xlengine.model.results.lender import cases_report
from xlengine.text import Language

if TYPE_CHECKING:
    import pandas as pd

    from xlengine.analysis.risk.draws import Draws

FileName = str | os.PathLike[str]


def load(path: FileName) -> Project:
    """Load the project in a filled template or a results workbook. Raises InputError with every problem in it."""
    from xlengine.workbook.reader import read_study

    return Project(read_study(Path(path)).checked())


def example(name: str, language: Language = "es") -> Project:
    """A filled example such as "uis-2b", or a blank template such as "solar"."""
    return Project(catalog.example(name, language))


class Project:
    """A project's inputs. It never changes: `with_values` gives a new one. Get one from `load` or `example`."""

    def __init__(self, study: Study) -> None:
        self._study = study

    def __repr__(self) -> str:
        return f"<xlengine.Project {self.kind} {self._study.values.get('name', '')!r}>"

    @property
    def kind(self) -> str:
        return self._study.kind.name

    @property
    def inputs(self) -> dict[str, Any]:
        """The inputs that are not blank, by name. A table's column is a list."""
        return inputs_of(self._study)

    def with_values(self, /, **values: object) -> Project:
        """Return a copy with some inputs changed. None blanks an input; rates are fractions, or text ending in %."""
        return Project(self._study.updated(values).well_typed())

    def evaluate(self) -> Result:
        return Result(self._study.checked())

    def simulate(
        self, scenarios: int | None = None, *, seed: int | None = None, vary: Mapping[str, str | None] | None = None
    ) -> Draws:
        """A Monte Carlo simulation of the risk sheet's uncertain inputs and those in `vary`.

        `vary` gives distributions by input name, such as `{"tariff": "normal(500, 50)"}`. Follow one with " yearly" to
        draw it afresh each year. What is left out comes from the risk sheet: by default 10,000 scenarios and seed 1.
        """
        from xlengine.analysis.risk.draws import simulate

        return simulate(self._study, scenarios, seed, vary or {})

    def save(self, path: FileName) -> None:
        """Write the project as a filled template (.xlsx)."""
        from xlengine.workbook.template import template_book

        study, output = self._study, Path(path)
        check_output(output, ".xlsx", [study.source], study.language)
        write_atomically(output, template_book(study).finish(), study.language)


class Result:
    """An evaluated project. Money is in COP, rates are yearly fractions, and what does not exist is None."""

    def __init__(self, study: Study) -> None:
        self._study, self._analyses = study, analyses_of(study)

    def __reduce__(self) -> tuple[object, ...]:
        return Result, (self._study,)

    def __repr__(self) -> str:
        view, figures = next(iter(self.indicators.items()))
        return f"<xlengine.Result {self._study.kind.name} {view} npv={figures['npv']:.0f}>"

    @cached_property
    def indicators(self) -> dict[str, dict[str, Any]]:
        """The indicators by view, then by name: `indicators["project"]["npv"]`."""
        return {view: self._values(figures) for view, figures in self._study.kind.indicators.items()}

    @cached_property
    def lines(self) -> dict[str, list[Any]]:
        """Each line's values, from period 0. A period is a month for the kind `plant`, and a year for the others."""
        return self._values(self._study.kind.lines)

    @cached_property
    def warnings(self) -> list[dict[str, Any]]:
        """The doubts and then the warnings, each with a `code`, a `message`, and the `cell` and `name` of its input."""
        study, warnings = self._study, [*self._study.warnings(), *self._analyses.warnings]
        if warnings and study.source is None:
            from xlengine.workbook.template import placed

            warnings = placed(warnings, study)
        return [warning.to_json(study.language) for warning in warnings]

    def table(self) -> pd.DataFrame:
        """Return the lines as a DataFrame, with a row for each period."""
        import pandas as pd

        return pd.DataFrame(self.lines, dtype=float).rename_axis("period")

    def to_json(self) -> dict[str, Any]:
        """What `xlengine run --json` prints."""
        kind = self._study.kind
        assumed = [
            {"name": known.name, "value": value, "source": source} for known, value, source in self._study.untouched
        ]
        report = {
            "kind": kind.name,
            "inputs": inputs_of(self._study),
            "verdict": kind.verdict.key(self._study.evaluation),
            "indicators": self.indicators,
            "lines": self.lines,
            **{key: self._values(figures) for key, figures in self._study.reports.items()},
            **sizing_report(self._study),
            **designs_report(self._analyses.designs),
            **({"assumptions": assumed} if assumed else {}),
            **cases_report(self._analyses.cases),
            **self._analyses.to_json(),
            "warnings": self.warnings,
        }
        return with_briefing(report, self._study)

    def save(self, path: FileName, *, full: bool = False) -> None:
        """Write the results workbook (.xlsx). A `full` one keeps every option live, used or not."""
        from xlengine.workbook.results import results_book

        study, output = self._study, Path(path)
        check_output(output, ".xlsx", [study.source], study.language)
        write_atomically(output, results_book(study, full=full)[0].finish(), study.language)

    def report(self, path: FileName, *, installer: str | None = None, logo: FileName | None = None) -> None:
        """Write the proposal (.pdf), under the name and logo (PNG, JPEG or SVG) of the `installer`."""
        from xlengine.proposal.document import proposal_pdf
        from xlengine.proposal.letterhead import letterhead

        study, output, picture = self._study, Path(path), Path(logo) if logo else None
        check_output(output, ".pdf", [study.source, picture], study.language)
        write_atomically(output, proposal_pdf(study, letterhead(installer, picture, study.language)), study.language)

    def _values(self, figures: Mapping[str, Named]) -> dict[str, Any]:
        evaluation = self._study.evaluation
        return {
            key: json_ready(evaluation.column(named).tolist() if named.axis else evaluation.number(named))
            for key, named in figures.items()
        }


def inputs_of(study: Study) -> dict[str, Any]:
    def plain(name: str, value: object) -> object:
        if isinstance(value, tuple):
            return [plain(name, cell) for cell in value]
        return int(value) if isinstance(value, float) and getattr(study.kind.inputs[name], "integer", False) else value

    values = {**study.values, investment.name: study.evaluation.number(investment) or None}
    return {name: plain(name, values[name]) for name in study.kind.inputs if values.get(name) is not None}
