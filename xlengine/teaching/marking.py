"""Marking one workbook. A step is right if it has the right numbers, or follows from the student's own earlier ones."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from xlengine.formula import Array
from xlengine.formula.excel import Address
from xlengine.formula.functions import LAST_NEGATIVE
from xlengine.teaching.assignment import Assignment
from xlengine.teaching.closeness import close, shows_as_zero, within
from xlengine.teaching.inherited_errors import inherited_errors
from xlengine.teaching.lesson import Item, Values, evaluate, items_in
from xlengine.teaching.mistakes import mistaken
from xlengine.teaching.roles import Role
from xlengine.teaching.submission import Answer, Submission
from xlengine.text import Text

Status = Literal["right", "carried", "wrong", "blank"]

_DECISIONS = {"acep": True, "acce": True, "rech": False, "reje": False}
"""By their first letters, so that «Se acepta» and «rejected» count too."""


@dataclass(frozen=True)
class Mark:
    item: Item
    status: Status
    points: float = 0
    fault: str | None = None
    """A common mistake, or what else is wrong."""
    row: int = 0
    """The first wrong row, with its cell and the number found there."""
    cell: Address | None = None
    found: float = np.nan
    detail: Text | None = None
    typed: bool = False
    """It holds numbers where formulas were asked for."""
    inherits_error: bool = False
    """Some of its cells could not be checked, since they read a cell with an error."""


@dataclass(frozen=True)
class ChangedInput:
    item: Item
    row: int
    cell: Address
    found: float


@dataclass(frozen=True)
class Marked:
    marks: list[Mark]
    changed: list[ChangedInput]

    @property
    def points(self) -> float:
        return sum(mark.points for mark in self.marks)


@np.errstate(all="ignore")
def marked(assignment: Assignment, submission: Submission) -> Marked:
    lesson = assignment.lesson
    answers = {item.key: submission.answer(item) for item in lesson.items if item.use != "key"}
    changed = [change for item in lesson.supplied if (change := _change(item, assignment, answers.get(item.key)))]
    marker = _Marker(assignment, answers, changed)
    marks = _trusted([marker.mark(item) for item in lesson.asked])
    # With no slip before it, a step strays from the right numbers only through rounding.
    after_slip = _reached({mark.item.key for mark in marks if mark.status in ("wrong", "blank")}, lesson.asked)
    rounded = {mark.item.key for mark in marks if mark.status == "carried"} - after_slip
    return Marked([replace(mark, status="right") if mark.item.key in rounded else mark for mark in marks], changed)


def _trusted(marks: list[Mark]) -> list[Mark]:
    """Cells that inherit an error get the benefit of the doubt only in work whose other steps are mostly right."""
    checked = [mark for mark in marks if not mark.inherits_error]
    if 2 * sum(mark.points for mark in checked) > len(checked):
        return marks
    return [
        replace(mark, status="wrong", points=0, fault="not_a_number") if mark.inherits_error else mark for mark in marks
    ]


def _reached(keys: set[str], steps: list[Item]) -> set[str]:
    more = {step.key for step in steps if any(read.key in keys for read in step.reads)} - keys
    return _reached(keys | more, steps) if more else keys


def _change(item: Item, assignment: Assignment, answer: Answer | None) -> ChangedInput | None:
    if answer is None:
        return None
    given, found = assignment.values[item.key][:, 0], np.nan_to_num(answer.numbers[:, 0])
    # A solved example may be worked again, with its rounding.
    same = close(found, given, item.unit) if item.use == "solved" else np.isclose(found, given, rtol=1e-9, atol=1e-12)
    for row in (row for row in item.rows if not same[row]):
        return ChangedInput(item, row, answer.cells[row], float(answer.numbers[row, 0]))
    return None


class _OwnValues(dict[str, Array]):
    """What the student worked from: their own numbers where they wrote any, and otherwise what follows from those."""

    def __init__(self, assignment: Assignment, answers: Mapping[str, Answer | None]) -> None:
        super().__init__(assignment.values)
        self._answers = answers
        self._done = {item.key for item in assignment.lesson.supplied}
        for item in assignment.lesson.asked:
            if (answer := answers[item.key]) is not None:
                self[item.key] = np.where(np.isnan(answer.numbers), self[item.key], answer.numbers)
        for item in assignment.lesson.asked:
            self._complete(item)

    def _complete(self, item: Item) -> None:
        if item.key in self._done:
            return
        self._done.add(item.key)
        for read in items_in(item.formula, same_row=True):
            self._complete(read)
        answer = self._answers[item.key]
        gaps = item.in_rows[:, None] & (True if answer is None else np.isnan(answer.numbers))
        if gaps.any():
            following = evaluate(item.formula, self)
            self[item.key] = np.where(gaps & np.isfinite(following), following, self[item.key])


class _Marker:
    def __init__(
        self, assignment: Assignment, answers: Mapping[str, Answer | None], changed: list[ChangedInput]
    ) -> None:
        self._lesson, self._right, self._answers = assignment.lesson, assignment.values, answers
        self._own = _OwnValues(assignment, answers)
        edited = {change.item.key for change in changed}
        self._edited = {
            key: np.nan_to_num(answer.numbers) for key, answer in answers.items() if answer and key in edited
        }
        # A spreadsheet reads a cell that was left empty as 0.
        self._as_left = self._own | {
            item.key: np.where(answer.filled[:, None], self._own[item.key], 0.0)
            for item in self._lesson.asked
            if (answer := answers[item.key]) and answer.filled[item.rows].any()
        }

    def mark(self, item: Item) -> Mark:
        answer = self._answers[item.key]
        if answer is None:
            return Mark(item, "blank", fault="not_found")
        asked = item.in_rows
        if not answer.filled[asked].any():
            return Mark(item, "blank", row=item.rows.start, cell=answer.cells[item.rows.start])
        found = np.where(answer.filled[:, None], answer.numbers, 0.0)
        if item.criterion is not None and np.isnan(found).all() and self._has_no_answer(item):
            return Mark(item, "carried", 1, cell=answer.cells[0])
        right = follows = close(found, self._right[item.key], item.unit)[:, 0] | ~asked
        for values in () if right.all() or self._is_filler(item, answer) else self._ways(item):
            follows = follows | self._follows(item, found, values)
        inherited = inherited_errors(item, answer, self._answers) & asked
        follows, typed = follows | inherited, self._is_typed(item, answer)

        def mark_at(row: int, status: Status, fault: str | None = None) -> Mark:
            error = answer.unreadable.get(row) if fault == "not_a_number" or status == "carried" else None
            number, detail = float(answer.numbers[row, 0]), error.message if error else None
            return Mark(item, status, int(status != "wrong"), fault, row, answer.cells[row], number, detail, typed)

        if not follows.all():
            return mark_at(int(np.argmin(follows)), "wrong", self._fault(item, answer, found, follows))
        if (stray := self._stray_row(item, answer)) is not None:
            return mark_at(stray, "wrong", "outside_rows")
        if inherited.any():
            return replace(mark_at(int(np.argmax(inherited)), "carried"), inherits_error=True)
        mark = mark_at(item.rows.start, "right" if right.all() else "carried")
        return mark if item.criterion is None else self._with_decision(mark, answer)

    def _has_no_answer(self, item: Item) -> bool:
        """After a slip, the student's own flow may have no IRR, or never pay back."""
        read = [answer for line in item.reads if line.axis and (answer := self._answers.get(line.key))]
        reads_numbers = bool(read) and all(np.isfinite(answer.numbers[answer.filled]).all() for answer in read)
        return reads_numbers and not np.isfinite(evaluate(item.formula, self._own)).all()

    def _is_filler(self, item: Item, answer: Answer) -> bool:
        """One number typed all over a step and a step that it reads: 1 × 1 is 1 without any work."""
        numbers = np.unique(answer.numbers[item.rows])
        if len(numbers) > 1 or not answer.typed[item.rows].all():
            return False
        for read in item.reads:
            if read.use == "asked" and (other := self._answers[read.key]):
                is_copy = close(self._right[item.key][item.rows[:1]], self._right[read.key][read.rows], item.unit).all()
                if not is_copy and (other.numbers[read.rows] == numbers[0]).all():
                    return True
        return False

    def _ways(self, item: Item) -> Iterator[Values]:
        """After a slip, methods that were equal part ways."""
        yield from (self._own, self._as_left)
        if item.criterion is not None:
            # The headline view's flow comes first, and then its present value.
            flows = self._lesson.having(Role.NET_FLOW)[:1]
            flows += [
                it for it in self._lesson.steps if it.formula.operator == "*" and it.axis and it.reads[:1] == flows
            ]
            for outlay in (read.key for read in item.reads if read.role == Role.INVESTMENT and not read.axis):
                for line in (self._own[flow.key] for flow in flows):
                    yield self._own | {outlay: -line[:1]}
                    yield self._own | {outlay: -np.minimum(line, 0).sum(axis=0, keepdims=True)}

    def _follows(self, item: Item, found: Array, values: Values) -> np.ndarray:
        following = np.broadcast_to(evaluate(item.formula, values), found.shape)
        # Zeros follow from zeros without any work.
        if shows_as_zero(following[item.rows], item.unit):
            return np.zeros(len(found), dtype=bool)
        return close(found, following, item.unit)[:, 0]

    def _is_typed(self, item: Item, answer: Answer) -> bool:
        """The 1 that starts an index, or a 0, is as good as a formula. The last negative period is read off a table."""
        plain = np.isin(answer.numbers[:, 0], (0, 1)) & (item.axis is not None)
        return item.formula.operator != LAST_NEGATIVE.name and bool((answer.typed & ~plain)[item.rows].any())

    def _fault(self, item: Item, answer: Answer, found: Array, follows: np.ndarray) -> str | None:
        if np.isnan(found[~follows]).any():
            return "not_a_number"
        if not answer.filled[~follows].any():
            return "incomplete"
        if any(read.key in self._edited for read in item.reads):
            edited = self._follows(item, found, self._own | self._edited)
            if (edited | follows).all():
                return "changed_input"
        for values in () if self._is_filler(item, answer) else (self._own, self._right):
            without = np.broadcast_to(evaluate(item.formula, values), found.shape)[~follows]
            for name, line in mistaken(item, self._lesson, values):
                result = np.broadcast_to(line, found.shape)[~follows]
                leaves_a_trace = not (shows_as_zero(result, item.unit) or close(result, without, item.unit).all())
                if leaves_a_trace and close(found[~follows], result, item.unit).all():
                    return name
        return None

    def _stray_row(self, item: Item, answer: Answer) -> int | None:
        """A number in a grey cell is a slip only if it reaches another step."""
        strays = np.flatnonzero(~item.in_rows & (np.abs(np.nan_to_num(answer.numbers[:, 0])) > 1e-6))
        if not len(strays):
            return None
        cleared = self._own | {item.key: self._own[item.key] * item.in_rows[:, None]}
        for reader in (other for other in self._lesson.asked if item in other.reads):
            with_them, without = (evaluate(reader.formula, values) for values in (self._own, cleared))
            same = close(with_them, without, reader.unit)[:, 0] | np.isnan(without[:, 0])
            if not within(same, reader.rows).all():
                return int(strays[0])
        return None

    def _with_decision(self, mark: Mark, answer: Answer) -> Mark:
        words = answer.decision.removeprefix("se ")
        if _DECISIONS.get(words[:4]) == mark.item.is_accepted(self._right if mark.status == "right" else self._own):
            return mark
        return replace(mark, points=0.5, fault="wrong_decision" if words else "no_decision")
