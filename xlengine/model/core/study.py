"""One project's inputs: what was typed, where, and what is wrong with it."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, cast

import numpy as np

from xlengine.errors import InputError, Problem
from xlengine.formula import Array, Evaluation, Named
from xlengine.model.core.checks import Check, Severity
from xlengine.model.core.component import Component
from xlengine.model.core.inputs import Choice, Input, InvalidValueError, Number, Scalar, Total, Value, is_blank
from xlengine.model.core.kind import Kind
from xlengine.model.core.outline import Page, Starter, shown_on
from xlengine.model.core.risk_plan import RiskPlan
from xlengine.model.core.series_inputs import FileName, FullColumn, inside
from xlengine.model.core.shorthand import expand
from xlengine.model.core.sources import Assumption, starting, starting_values
from xlengine.numerals import DecimalMark
from xlengine.reading.values import Unreadable
from xlengine.text import Language, Text

MOST_TABLE_ROWS = 2000
"""Of a list such as CAPEX. A `FullColumn` has lengths of its own."""
_MOST_COLUMN_PROBLEMS = 12

_BLANK = Text("está en blanco. Escriba {wanted}, como {example}.", "is blank. Type {wanted}, such as {example}.")
_BLANK_CHOICE = Text("está en blanco. Elija: {wanted}.", "is blank. Choose: {wanted}.")
_BLANK_WORDS = Text("está en blanco. Escriba {wanted}.", "is blank. Type {wanted}.")
_UNKNOWN = Text("no es un dato de este tipo de proyecto. {hint}", "is not an input of this kind of project. {hint}")
_DID_YOU_MEAN = Text("¿Quiso decir {name}?", "Did you mean {name}?")
_SEE_NAMES = Text(
    "Los nombres están en la última columna de la plantilla.", "The names are in the template's last column."
)
_NOT_A_COLUMN = Text("es una columna: indique una lista de valores.", "is a column: give a list of values.")
_TOO_MANY_ROWS = Text("tiene {found} filas. El máximo es {most}.", "has {found} rows. The most is {most}.")


class Finding(NamedTuple):
    """A doubt or a warning, with the check that raised it. A note on how the source was read has none."""

    problem: Problem
    check: Check | None = None

    @property
    def is_doubt(self) -> bool:
        return self.check is not None and self.check.severity is Severity.DOUBT


@dataclass(frozen=True, eq=False)
class Study:
    kind: Kind
    language: Language = "es"
    values: Mapping[str, Value] = field(default_factory=dict)
    """The valid inputs that are not blank."""
    faults: Mapping[str, tuple[Problem, ...]] = field(default_factory=dict)
    """Why an input could not be taken. Setting it again clears its fault."""
    source: Path | None = None
    cells: Mapping[tuple[str, int], str] = field(default_factory=dict)
    """Where in `source` each input stands, by name and row of its table; the row is 0 outside tables."""
    notes: tuple[Problem, ...] = ()
    """Warnings about how the source was read."""
    folder: Path | None = None
    """Where the files that the source names are, if not beside it."""
    solved: Mapping[str, Array] = field(default_factory=dict)
    """By name, the values that its completion worked out once, such as a sculpted debt. Any change of input drops them."""

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle the inputs only, and nothing that was calculated from them."""
        return Study, tuple(getattr(self, part.name) for part in fields(self))

    def updated(
        self,
        typed: Mapping[str, object],
        decimal: DecimalMark | None = None,
        *,
        from_source: bool = False,
        confined: bool = False,
    ) -> Study:
        """A study with these inputs replaced. None is a blank. What cannot be taken is kept in `faults`.

        A series file is opened at once, from any path. One that is named `from_source`, or `confined` because another
        of the user's files names it, must lie within the folder, and waits for `checked`.
        """
        values, faults = dict(self.values), dict(self.faults)
        for name, raw in expand(self.kind, typed).items():
            values.pop(name, None)
            faults.pop(name, None)
            value, problems = self._take(name, raw, decimal)
            if problems:
                faults[name] = tuple(p if from_source else replace(p, cell=None, file=None) for p in problems)
            if value is not None:
                values[name] = value
        study = replace(self, values=values, faults=faults, solved={})
        for name in typed:
            if isinstance(total := self.kind.inputs.get(name), Total) and name not in faults:
                target = values.pop(name, None)
                rows = total.spread(target, values, replace(study).evaluation, self.language)
                study = replace(study, values={key: value for key, value in (values | rows).items() if value != ()})
        if not (from_source or confined):
            for named in study.named_files():
                if named.name in typed:
                    study = study._embedding(named, trusted=True)
        return study

    def named_files(self) -> list[FileName]:
        return [known for name in self.values if isinstance(known := self.kind.inputs[name], FileName)]

    @property
    def _home(self) -> Path:
        return self.folder or (self.source.parent if self.source else Path())

    def side_files(self) -> dict[str, Path]:
        """The files that `checked` will open, by their names within the folder. They may not exist."""
        names = (str(self.values[named.name]).replace("\\", "/") for named in self.named_files())
        return {name: path for name in names if (path := inside(self._home, name))}

    def with_files(self) -> Study:
        """The study with its side files read in, complete or not. A file that cannot be read is a fault."""
        return self._embedded or self

    @cached_property
    def _embedded(self) -> Study | None:
        """The study with its side files' hours in place of their names; None if it names none."""
        study = self
        for named in self.named_files():
            study = study._embedding(named, trusted=False)
        return None if study is self else study

    def completed(self) -> Study:
        """The study with its side files read in, and with what is chosen for the user, such as its size."""
        return self._completed or self

    @cached_property
    def _completed(self) -> Study | None:
        study = self.with_files()
        for component in self.kind.components:
            study = component.completion(study) if component.completion else study
        if study is not self:
            study.__dict__["_completed"] = None
        return None if study is self else study

    @property
    def starter(self) -> Starter | None:
        """The starter of its kind, if the study was made from one."""
        starter = self.kind.starter
        return starter if starter and starter.mark.name in self.values else None

    @cached_property
    def untouched(self) -> list[Assumption]:
        """The inputs that still have the value with which the template came."""
        found = starting(self.kind.inputs, self.values, self.language)
        return [assumption for assumption in found if assumption.value == self.values.get(assumption.known.name)]

    @property
    def input_pages(self) -> list[Page]:
        return self.kind.starter_pages if self.starter else self.kind.input_pages

    def _is_missing(self, known: Input) -> bool:
        instead = self.starter.required.get(known) if self.starter else None
        typed = (each.name in self.values or each.name in self.faults for each in (known, *(instead or known.instead)))
        return (known.required or instead is not None) and not any(typed)

    def _embedding(self, named: FileName, *, trusted: bool) -> Study:
        values = dict(self.values)
        typed = str(values.pop(named.name))

        def located(message: Text, code: str) -> Problem:
            problem = self.problem(named, message, code)
            return replace(problem, cell=None, file=None) if trusted else problem

        try:
            changes, remarks = named.read(typed, self._home, values, self.language, trusted=trusted)
        except InputError as error:
            found = (located(Text(p.describe("es"), p.describe("en")), p.code) for p in error.problems)
            return replace(self, values=values, faults={**self.faults, named.name: tuple(found)})
        notes = [note for note in self.notes if note.name != named.name]
        notes += [located(Text(p.describe("es"), p.describe("en")), p.code) for p in remarks]
        return replace(self, values=values, notes=tuple(notes)).updated(changes)

    def _take(self, name: str, raw: object, decimal: DecimalMark | None) -> tuple[Value | None, list[Problem]]:
        known = self.kind.inputs.get(name)
        if known is None:
            close = difflib.get_close_matches(name, self.kind.inputs, 1)
            hint = _DID_YOU_MEAN.format(name=close[0]) if close else _SEE_NAMES
            return None, [Problem(_UNKNOWN.format(hint=hint), "unknown_input", name)]
        if known.table and isinstance(raw, str):
            raw = raw.split(";")
        if known.table and raw is not None and (not isinstance(raw, Iterable) or isinstance(raw, Mapping | Set)):
            message = raw.message if isinstance(raw, Unreadable) else _NOT_A_COLUMN
            return None, [self.problem(known, message)]
        cells = list(raw) if known.table and isinstance(raw, Iterable) else [raw]
        most = len(known.table.row_labels) or MOST_TABLE_ROWS if known.table else 1
        if isinstance(known, FullColumn):
            if known.holds(cells):
                return tuple(cast(list[float], cells)), []
            most = len(cells)
        if len(cells) > most:
            return None, [self.problem(known, _TOO_MANY_ROWS.format(found=len(cells), most=most))]
        taken: list[Scalar | None] = []
        problems = []
        for row, cell in enumerate(cells):
            try:
                if isinstance(cell, Unreadable):
                    raise InvalidValueError(cell.message)
                taken.append(None if is_blank(cell) else known.parse(cell, decimal))
            except InvalidValueError as invalid:
                taken.append(None)
                problems.append(self.problem(known, invalid.message, row=row))
        while taken and taken[-1] is None:
            taken.pop()
        if isinstance(known, FullColumn) and taken and not problems and (fault := known.fault(taken)):
            problems.append(self.problem(known, fault[1], "incomplete_column", fault[0]))
        if isinstance(known, FullColumn) and problems:
            return None, problems[:_MOST_COLUMN_PROBLEMS]
        return (None if not taken else tuple(taken) if known.table else taken[0]), problems

    def problem(self, about: Input, message: Text, code: str = "invalid", row: int = 0) -> Problem:
        file = self.source.name if self.source else None
        return Problem(message, code, about.name, self.kind.label_of(about), self.cells.get((about.name, row)), file)

    def supplied(self) -> dict[Named, Array | float]:
        """The inputs as the numpy back end takes them."""
        supplied: dict[Named, Array | float] = {}
        for name, value in self.values.items():
            known = self.kind.inputs[name]
            if isinstance(value, tuple):
                padding = [None] * (known.table.first if known.table else 0)
                supplied[known] = np.array([known.encode(cell) for cell in (*padding, *value)])[:, None]
            else:
                supplied[known] = known.encode(value)
        solved = {self.kind.solvable[name]: value for name, value in self.solved.items()}
        return (
            supplied | starting_values(self.kind.inputs, self.values, self.language) | self.risk.risk_factors() | solved
        )

    @cached_property
    def risk(self) -> RiskPlan:
        return RiskPlan(self.kind, self.values)

    @cached_property
    def evaluation(self) -> Evaluation:
        return Evaluation(self.supplied())

    def errors(self) -> list[Problem]:
        """Everything that stops a run."""
        return self.completed().errors_as_typed()

    def errors_as_typed(self) -> list[Problem]:
        """The errors of the study before anything is chosen for the user. A rule that reads a faulty input is skipped."""
        problems = [problem for found in self.faults.values() for problem in found]
        unusable: set[Named] = {self.kind.inputs[name] for name in self.faults if name in self.kind.inputs}
        for known in self.kind.inputs.values():
            if self._is_missing(known):
                problems.append(self.problem(known, _blank(known), "missing"))
                unusable.add(known)
        problems += [self.problem(*fault) for fault in self.risk.faults if fault.about not in unusable]
        for check in self.kind.rules_without(unusable):
            problems += self._raised(check)
        names = (known.name for known in shown_on(self.input_pages))
        order = {name: position for position, name in enumerate(names)}
        return sorted(problems, key=lambda problem: order.get(problem.name or "", -1))

    @cached_property
    def findings(self) -> list[Finding]:
        """Its doubts, and then its warnings from the most costly. Those with no measured cost follow those with one."""
        checks = (check for severity in (Severity.DOUBT, Severity.WARNING) for check in self.kind.checks_of(severity))
        found = [Finding(problem, check) for check in checks for problem in self._raised(check)]
        found += [Finding(note) for note in self.notes]

        def weight(finding: Finding) -> tuple[bool, float, bool]:
            if finding.is_doubt or finding.check is None:
                return finding.is_doubt, 0, True
            stake = finding.check.pesos_at_stake(self.evaluation, self.kind.named_indicators["project_npv"])
            return False, stake, not finding.check.is_tidying

        return sorted(found, key=weight, reverse=True) if len(found) > 1 else found

    def doubts(self) -> list[Problem]:
        return [finding.problem for finding in self.findings if finding.is_doubt]

    def warnings(self) -> list[Problem]:
        """The problems of all its `findings`."""
        return [finding.problem for finding in self.findings]

    @cached_property
    def _in_use(self) -> list[Component]:
        return [part for part in self.kind.components if part.option is None or self.evaluation.number(part.option)]

    @cached_property
    def reports(self) -> dict[str, Mapping[str, Named]]:
        found: dict[str, Mapping[str, Named]] = {}
        for key, figures in (report for component in self._in_use for report in component.reports.items()):
            found[key] = {**found.get(key, {}), **figures}
        return found

    @property
    def outcomes(self) -> dict[str, Named]:
        return {name: named for component in self._in_use for name, named in component.outcomes.items()}

    def _raised(self, check: Check) -> Iterator[Problem]:
        if not self.evaluation.number(check.flag):
            return
        rows = [0]
        if check.by_row and (table := check.about.table):
            rows = (np.flatnonzero(self.evaluation.compute(check.when, table.axis)[:, 0]) - table.first).tolist()
        for row in rows:
            yield self.problem(check.about, check.explain(self.evaluation), check.code, max(row, 0))

    def checked(self) -> Study:
        """This study, with the files that it names read in, if it can be run. Raises InputError with every problem."""
        if problems := self.errors():
            raise InputError(problems, self.language)
        return self.completed()

    def well_typed(self) -> Study:
        """This study, if every value in it is valid on its own. It may still be incomplete."""
        if self.faults:
            raise InputError((problem for found in self.faults.values() for problem in found), self.language)
        return self


def _blank(known: Input) -> Text:
    if isinstance(known, Number):
        return _BLANK.format(wanted=known.wanted, example=known.spelled(known.example))
    return (_BLANK_CHOICE if isinstance(known, Choice) else _BLANK_WORDS).format(wanted=known.wanted)
