"""Marking one workbook. A step is right if it has the right numbers, or follows from the student's own earlier ones."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from xlengine.formula import Array
from xlengine.formula.excel import Address
from xlengine.teaching.assignment import Assignment
from xlengine.teaching.closeness import close, shows_as_zero
from xlengine.teaching.inherited_errors import inherited_errors
from xlengine.teaching.lesson import Item
from xlengine.teaching.mistakes import mistaken
from xlengine.teaching.submission import Answer, Submission
from xlengine.teaching.terms import Values, evaluate, keys_in, read_in_row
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


def accepts(item: Item, values: Values) -> bool:
    """Whether an indicator meets its criterion."""
    criterion = item.criterion
    return criterion is not None and bool(evaluate((criterion.sign, item.key, criterion.threshold), values).item())


@np.errstate(all="ignore")
def marked(assignment: Assignment, submission: Submission) -> Marked:
    lesson = assignment.lesson
    answers = {item.key: submission.answer(item) for item in lesson.items if item.role != "key"}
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
    more = {step.key for step in steps if not keys.isdisjoint(keys_in(step.term or 0))} - keys
    return _reached(keys | more, steps) if more else keys


def _change(item: Item, assignment: Assignment, answer: Answer | None) -> ChangedInput | None:
    if answer is None:
        return None
    given, found = assignment.values[item.key][:, 0], np.nan_to_num(answer.numbers[:, 0])
    # A solved example may be worked again, with its rounding.
    same = close(found, given, item.unit) if item.role == "solved" else np.isclose(found, given, rtol=1e-9, atol=1e-12)
    for row in (row for row in item.rows if not same[row]):
        return ChangedInput(item, row, answer.cells[row], float(answer.numbers[row, 0]))
    return None


class _OwnValues(dict[str, Array]):
    """What the student worked from: their own numbers where they wrote any, and otherwise what follows from those."""

    def __init__(self, assignment: Assignment, answers: Mapping[str, Answer | None]) -> None:
        super().__init__(assignment.values)
        self._items, self._answers = assignment.lesson.by_key, answers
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
        for key in read_in_row(item.term or 0):
            self._complete(self._items[key])
        answer = self._answers[item.key]
        gaps = _asked_rows(item, len(self[item.key]))[:, None] & (True if answer is None else np.isnan(answer.numbers))
        if gaps.any():
            following = evaluate(item.term or 0, self)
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
            if (answer := answers[item.key]) and answer.filled[item.rows.start : item.rows.stop].any()
        }

    def mark(self, item: Item) -> Mark:
        answer = self._answers[item.key]
        if answer is None:
            return Mark(item, "blank", fault="not_found")
        asked = _asked_rows(item, len(answer.filled))
        if not answer.filled[asked].any():
            return Mark(item, "blank", row=item.rows.start, cell=answer.cells[item.rows.start])
        found = np.where(answer.filled[:, None], answer.numbers, 0.0)
        if item.criterion and np.isnan(found).all() and self._has_no_answer(item):
            return Mark(item, "carried", 1, cell=answer.cells[0])
        right = follows = close(found, self._right[item.key], item.unit)[:, 0] | ~asked
        for values in () if right.all() or self._is_filler(item, answer, asked) else self._ways(item):
            follows = follows | self._follows(item, found, values, asked)
        is_read_off = isinstance(item.term, tuple) and item.term[0] == "last_negative"
        typed = not is_read_off and self._is_typed(item, answer, asked)
        inherited = inherited_errors(item, self._answers) & asked
        follows = follows | inherited
        if not follows.all():
            row = int(np.argmin(follows))
            fault = self._fault(item, answer, found, asked, follows)
            detail = answer.unreadable[row].message if fault == "not_a_number" and row in answer.unreadable else None
            return Mark(item, "wrong", 0, fault, row, answer.cells[row], float(answer.numbers[row, 0]), detail, typed)
        if (stray := self._stray_row(item, answer, asked)) is not None:
            return Mark(
                item, "wrong", 0, "outside_rows", stray, answer.cells[stray], float(found[stray, 0]), typed=typed
            )
        if inherited.any():
            row = int(np.argmax(inherited))
            detail = answer.unreadable[row].message
            return Mark(item, "carried", 1, None, row, answer.cells[row], np.nan, detail, typed, inherits_error=True)
        mark = Mark(item, "right" if right.all() else "carried", 1, cell=answer.cells[item.rows.start], typed=typed)
        return self._with_decision(mark, answer) if item.criterion else mark

    def _has_no_answer(self, item: Item) -> bool:
        """After a slip, the student's own flow may have no IRR, or never pay back."""
        read = [
            answer for key in keys_in(item.term or 0) if (answer := self._answers.get(key)) and answer.filled.size > 1
        ]
        reads_numbers = bool(read) and all(np.isfinite(answer.numbers[answer.filled]).all() for answer in read)
        return reads_numbers and not np.isfinite(evaluate(item.term or 0, self._own)).all()

    def _is_filler(self, item: Item, answer: Answer, asked: np.ndarray) -> bool:
        """One number typed all over a step and a step that it reads: 1 × 1 is 1 without any work."""
        numbers = np.unique(answer.numbers[asked])
        if len(numbers) > 1 or not answer.typed[asked].all():
            return False
        for read in (self._lesson.by_key[key] for key in keys_in(item.term or 0)):
            if read.role == "asked" and (other := self._answers[read.key]):
                is_copy = close(self._right[item.key][asked][:1], self._right[read.key][read.rows], item.unit).all()
                if not is_copy and (other.numbers[read.rows] == numbers[0]).all():
                    return True
        return False

    def _ways(self, item: Item) -> Iterator[Values]:
        """After a slip, methods that were equal part ways."""
        yield from (self._own, self._as_left)
        if item.criterion:
            for outlay in {"investment", "outlay"}.intersection(keys_in(item.term or 0)):
                for line in (self._own[key] for key in ("project_flow", "project_present_value") if key in self._own):
                    yield self._own | {outlay: -line[:1]}
                    yield self._own | {outlay: -np.minimum(line, 0).sum(axis=0, keepdims=True)}

    def _follows(self, item: Item, found: Array, values: Values, asked: np.ndarray) -> np.ndarray:
        following = np.broadcast_to(evaluate(item.term or 0, values), found.shape)
        # Zeros follow from zeros without any work.
        if shows_as_zero(following[asked], item.unit):
            return np.zeros(len(found), dtype=bool)
        return close(found, following, item.unit)[:, 0]

    def _is_typed(self, item: Item, answer: Answer, asked: np.ndarray) -> bool:
        """The 1 that starts an index, or a 0, is as good as a formula."""
        plain = np.isin(answer.numbers[:, 0], (0, 1)) & (item.axis is not None)
        return bool((answer.typed & asked & ~plain).any())

    def _fault(self, item: Item, answer: Answer, found: Array, asked: np.ndarray, follows: np.ndarray) -> str | None:
        if np.isnan(found[~follows]).any():
            return "not_a_number"
        if not answer.filled[~follows].any():
            return "incomplete"
        if self._edited.keys() & keys_in(item.term or 0):
            edited = self._follows(item, found, self._own | self._edited, asked)
            if (edited | follows).all():
                return "changed_input"
        for values in () if self._is_filler(item, answer, asked) else (self._own, self._right):
            without = np.broadcast_to(evaluate(item.term or 0, values), found.shape)[~follows]
            for name, line in mistaken(item, self._lesson, values):
                result = np.broadcast_to(line, found.shape)[~follows]
                leaves_a_trace = not (shows_as_zero(result, item.unit) or close(result, without, item.unit).all())
                if leaves_a_trace and close(found[~follows], result, item.unit).all():
                    return name
        return None

    def _stray_row(self, item: Item, answer: Answer, asked: np.ndarray) -> int | None:
        """A number in a grey cell is a slip only if it reaches another step."""
        strays = np.flatnonzero(~asked & (np.abs(np.nan_to_num(answer.numbers[:, 0])) > 1e-6))
        if not len(strays):
            return None
        cleared = self._own | {item.key: self._own[item.key] * asked[:, None]}
        for reader in (other for other in self._lesson.asked if item.key in keys_in(other.term or 0)):
            with_them, without = (evaluate(reader.term or 0, values) for values in (self._own, cleared))
            same = close(with_them, without, reader.unit)[:, 0] | np.isnan(without[:, 0])
            if not (same if len(same) == 1 else same[reader.rows.start : reader.rows.stop]).all():
                return int(strays[0])
        return None

    def _with_decision(self, mark: Mark, answer: Answer) -> Mark:
        words = answer.decision.removeprefix("se ")
        if _DECISIONS.get(words[:4]) == accepts(mark.item, self._right if mark.status == "right" else self._own):
            return mark
        return replace(mark, points=0.5, fault="wrong_decision" if words else "no_decision")


def _asked_rows(item: Item, size: int) -> np.ndarray:
    asked = np.zeros(size, dtype=bool)
    asked[item.rows.start : item.rows.stop] = True
    return asked
