"""Evaluating a portfolio's rows as the scenarios of a few studies. Each row gets what a run of its own would give."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from xlengine.batch.portfolio.rows import Rows, Setting
from xlengine.briefing.headline import headline
from xlengine.errors import Problem
from xlengine.formula import Array, Evaluation, Named
from xlengine.model.core.checks import Check, Severity
from xlengine.model.core.study import Study
from xlengine.model.costs import capex, reference_plant
from xlengine.text import Text, joined

# Rows × scenarios of one line: enough to spread Python's cost, and few enough to keep memory small.
_CELLS_AT_ONCE = 100_000
# In scenarios, since a refused row may have no timeline to count.
_REFUSED_AT_ONCE = 250
_SAME_AS_BASE = Text(
    "La fila no cambia ninguna cifra del libro base, así que repite sus resultados. Bórrela si es solo una nota.",
    "The row changes no figure of the base workbook, so it repeats its results. Delete it if it is only a note.",
)


class Valuations:
    """The results of every row. A row that cannot be run has problems in `rows`, NaN indicators and a verdict of −1."""

    def __init__(self, base: Study, rows: Rows, *, with_headline: bool = False) -> None:
        self.kind, self.rows = base.kind, rows
        self.indicators = {name: np.full(rows.count, np.nan) for name in base.kind.measurable}
        self.verdicts = np.full(rows.count, -1)
        self.warned: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(rows.count, dtype=bool))
        """For each warning's code, whether each row raises it."""
        self.warnings: dict[str, Text] = {}
        self.doubts: dict[int, list[Text]] = defaultdict(list)
        self._leads = [lead for row in headline(base.kind) for lead in row] if with_headline else []
        self.headline = {lead.key: np.full(rows.count, np.nan) for lead in self._leads}
        groups: dict[tuple[Setting, ...], list[int]] = defaultdict(list)
        for row in range(rows.count):
            if row not in rows.problems:
                groups[tuple(rows.settings.get(row, ()))].append(row)
        for settings, members in groups.items():
            typed = {setting.name: setting.cell for setting in settings}
            study = base.updated(typed, rows.table.decimal, confined=True).completed()
            self._evaluate_group(study, np.array(members))
        # A note that reads like a name would otherwise pass for one more project.
        idle = self.verdicts >= 0
        idle[list(rows.settings)] = False
        for column in rows.arrays.values():
            idle &= np.isnan(column)
        self._warn("same_as_base", _SAME_AS_BASE, np.flatnonzero(idle))

    def _evaluate_group(self, study: Study, members: np.ndarray) -> None:
        rules = {check.code for check in self.kind.checks}
        # The rules are judged row by row below; the study knows of the rest, such as a required input left blank.
        missing: dict[int, set[Named]] = defaultdict(set)
        for problem in study.errors():
            if problem.code not in rules:
                for row in self._affected(problem, members).tolist():
                    self.rows.report(row, problem.message, problem.code, problem.name)
                    if problem.name and problem.code == "missing":
                        missing[row].add(self.kind.inputs[problem.name])
        # A value that could not be read stops a row before any rule.
        if not study.faults:
            refused = [row for row in members.tolist() if row in self.rows.problems]
            self._judge_refused(study, {row: frozenset(missing[row]) for row in refused})
        members = np.array([row for row in members.tolist() if row not in self.rows.problems], dtype=np.intp)
        if not members.size:
            return
        chunks = -(-len(members) * study.evaluation.rows(self.kind.timeline) // _CELLS_AT_ONCE)
        for chunk in np.array_split(members, min(chunks, len(members))):
            self._evaluate_chunk(study, chunk)

    def _affected(self, problem: Problem, members: np.ndarray) -> np.ndarray:
        """The `members` that do not mend a `problem` of their study with a number of their own."""
        if not problem.name:
            return members
        about = self.kind.inputs[problem.name]
        for known in (about, *(about.instead if problem.code == "missing" else ())):
            if (typed := self.rows.arrays.get(known)) is not None:
                members = members[np.isnan(typed[members])]
        return members

    def _judge_refused(self, study: Study, missing: Mapping[int, frozenset[Named]]) -> None:
        """Adds the rules that refused rows break. As in a single run, a rule that reads a `missing` input is skipped."""
        for unusable in set(missing.values()):
            checks = self.kind.rules_without(unusable)
            members = np.array([row for row, inputs in missing.items() if inputs == unusable])
            for chunk in np.array_split(members, -(-len(members) // _REFUSED_AT_ONCE)):
                self._report_broken(checks, study, chunk, self._scenarios(study, chunk))

    def _report_broken(
        self, checks: Iterable[Check], study: Study, members: np.ndarray, evaluation: Evaluation
    ) -> np.ndarray:
        """Reports the `checks` that each of the `members` raises, and returns whether it raised any."""
        failed = np.zeros(len(members), dtype=bool)
        for check in checks:
            raised = np.broadcast_to(evaluation[check.flag][0], members.shape) != 0
            failed |= raised
            for position in np.flatnonzero(raised).tolist():
                figure = np.broadcast_to(evaluation[check.figure or check.flag][0], members.shape)[position]
                message = self._explain(check, study, members[position], figure)
                self.rows.report(int(members[position]), message, check.code, check.about.name)
        return failed

    def _evaluate_chunk(self, study: Study, members: np.ndarray) -> None:
        evaluation = self._scenarios(study, members)

        def values(named: Named) -> Array:
            return np.broadcast_to(evaluation[named][0], members.shape)

        failed = self._report_broken(self.kind.checks_of(Severity.ERROR), study, members, evaluation)
        if failed.any():
            # Values that break a rule may be ones that the model was never meant to see.
            if not failed.all():
                self._evaluate_chunk(study, members[~failed])
            return

        def record(figures: Mapping[str, Named], wanted: np.ndarray | bool = True) -> None:
            for name, named in figures.items():
                kept = wanted & np.isfinite(values(named))
                self.indicators[name][members[kept]] = values(named)[kept] + 0

        record(self.kind.named_indicators)
        for part in self.kind.components:
            if part.outcomes and np.any(in_use := part.option is None or values(part.option) != 0):
                record(part.outcomes, in_use)
        self.verdicts[members] = self.kind.verdict.for_programs(evaluation)
        for note in study.notes:
            self._warn(note.code, note.message, members)
        for check in (*self.kind.checks_of(Severity.DOUBT), *self.kind.checks_of(Severity.WARNING)):
            raised = members[values(check.flag) != 0]
            self._warn(check.code, check.message, raised)
            for row in raised.tolist() if check.severity is Severity.DOUBT else ():
                self.doubts[row].append(joined(self.kind.label_of(check.about), check.message, separator=": "))
        for lead in self._leads:
            if (shown := np.broadcast_to(evaluation.compute(lead.when)[0], members.shape) != 0).any():
                self.headline[lead.key][members[shown]] = values(lead.figure)[shown]

    def _warn(self, code: str, message: Text, members: np.ndarray) -> None:
        if members.size:
            self.warned[code][members] = True
            self.warnings.setdefault(code, message)

    def _explain(self, check: Check, study: Study, row: int, figure: float) -> Text:
        if check.detail:
            return check.explain(self._scenarios(study, np.array([row])))
        return check.explain(Evaluation({check.figure or check.flag: figure}))

    def _scenarios(self, study: Study, members: np.ndarray) -> Evaluation:
        changes: dict[Named, Array] = {}
        for known, column in self.rows.arrays.items():
            typed = column[members]
            if not (blank := np.isnan(typed)).all():
                filled = np.where(blank, known.encode(study.values.get(known.name)), typed)  # type: ignore[arg-type]
                # One value for all stays one column wide, and so does everything that only it reaches.
                changes[known] = filled[:1] if (filled == filled[0]).all() else filled
        if (totals := changes.pop(capex.investment, None)) is not None:
            changes |= _with_totals(study.evaluation.varying(dict(changes)), totals)
        return study.evaluation.varying(changes)


def _with_totals(evaluation: Evaluation, totals: Array) -> dict[Named, Array]:
    """The changes that give each scenario its typed total investment, as a single run does. NaN keeps the present one.

    The model itself scales the items to a total. Where they add up to nothing, the total becomes one more item.
    """
    present = evaluation[capex.investment][0]
    changes: dict[Named, Array] = {capex.investment: np.where(np.isnan(totals), present, totals)}
    if evaluation.supplied(capex.investment_per_kw) is not None:
        # A warning judges the price per kW, so it is scaled here, and the rest with it to keep their shares.
        scale = np.nan_to_num(totals / np.where(present > 0, present, np.nan), nan=1)
        for known in (capex.investment_per_kw, capex.amount, reference_plant.cost_per_kw):
            if isinstance(cost := evaluation.supplied(known), np.ndarray | float):
                changes[known] = cost * scale
    added = np.where(present > 0, np.nan, totals)
    if not np.isnan(added).all():
        amounts = np.full((capex.TABLE.filled_rows(evaluation) + 1, len(added)), np.nan)
        if isinstance(typed := changes.get(capex.amount, evaluation.supplied(capex.amount)), np.ndarray):
            amounts[: len(typed)] = typed
        amounts[-1] = added
        changes[capex.amount] = amounts
    return changes
