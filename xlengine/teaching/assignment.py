"""One student's numbers for a lesson, and the code by which their workbook is recognised."""

import hashlib
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from xlengine.formula import Array, Evaluation
from xlengine.teaching.lesson import Lesson
from xlengine.teaching.roster import Student
from xlengine.teaching.syllabus import Syllabus
from xlengine.teaching.terms import agree, evaluate, within
from xlengine.teaching.translation import values_of

CODE = re.compile(r"XL(?:-[0-9A-F]{4}){3}")

_STUDENTS_AT_ONCE = 100
_FULL_TRIES, _NARROWING, _MOST_TRIES = 20, 0.85, 80


@dataclass(frozen=True, eq=False)
class Assignment:
    lesson: Lesson
    student: Student
    code: str
    values: dict[str, Array]
    """The data and the right answers, each as rows × 1."""

    def number(self, key: str, row: int = 0) -> float:
        return float(self.values[key][row, 0])


def assignments(syllabus: Syllabus, lesson: Lesson, students: Sequence[Student], seed: int) -> Iterator[Assignment]:
    """A student's numbers follow from the seed, the level and their file's name, and not from the rest of the class."""
    definition = json.dumps(lesson.to_json()).encode()
    for start in range(0, len(students), _STUDENTS_AT_ONCE):
        group = students[start : start + _STUDENTS_AT_ONCE]
        drawn = _drawn(syllabus, lesson, [f"{seed}/{lesson.level}/{student.file}" for student in group])
        for student, values in zip(group, drawn, strict=True):
            data = [f"{values[item.key].sum():.6g}" for item in lesson.supplied]
            digest = hashlib.sha256(definition + json.dumps([student.name, student.file, data]).encode()).hexdigest()
            yield Assignment(lesson, student, f"XL-{digest[:4]}-{digest[4:8]}-{digest[8:12]}".upper(), values)


def _drawn(syllabus: Syllabus, lesson: Lesson, seeds: Sequence[str]) -> list[dict[str, Array]]:
    """Numbers are drawn again, closer and closer to the project's, until the short formulas give the engine's answers."""
    found: dict[str, dict[str, Array]] = {}
    for attempt in count():
        waiting = [seed for seed in seeds if seed not in found]
        if not waiting:
            break
        if attempt > _MOST_TRIES:
            raise RuntimeError("the lesson's formulas do not give the engine's answers for the project itself")
        spread = _NARROWING ** max(attempt - _FULL_TRIES, 0) if attempt < _MOST_TRIES else 0
        evaluation = syllabus.draws.evaluation([f"{seed}/{attempt}" for seed in waiting], spread)
        values = _values(syllabus, lesson, evaluation, len(waiting))
        fits = syllabus.draws.plausible(evaluation) & _follow(lesson, values)
        for column in np.flatnonzero(fits):
            found[waiting[column]] = {key: rows[:, [column]] for key, rows in values.items()}
    return [found[seed] for seed in seeds]


def _values(syllabus: Syllabus, lesson: Lesson, evaluation: Evaluation, scenarios: int) -> dict[str, Array]:
    values = {}
    for item in lesson.items:
        rows = values_of(syllabus.sources[item.key], evaluation)
        kept = np.zeros((len(rows), scenarios))
        kept[item.rows.start : item.rows.stop] = within(rows, item.rows)
        # What is left of a balance that was paid off is floating-point noise.
        values[item.key] = np.where(np.abs(kept) <= 1e-11 * np.abs(kept).max(axis=0), 0.0, kept)
    return values


def _follow(lesson: Lesson, values: dict[str, Array]) -> np.ndarray:
    steps = [(item.term, item) for item in lesson.items if item.term is not None]
    same = [agree(within(evaluate(term, values), it.rows), within(values[it.key], it.rows)) for term, it in steps]
    return np.all(same, axis=0)
