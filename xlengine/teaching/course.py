"""Writing a class's exercises and solutions."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from xlengine.errors import InputError, Problem
from xlengine.files import check_output, write_atomically
from xlengine.model.core.study import Study
from xlengine.reading.opening import open_document
from xlengine.teaching.answer_key import write_key
from xlengine.teaching.assignment import Assignment, assignments
from xlengine.teaching.exercise import Exercise
from xlengine.teaching.plan import Plan
from xlengine.teaching.roster import Student
from xlengine.teaching.submission import code_in
from xlengine.teaching.syllabus import Syllabus
from xlengine.teaching.worked import draw_worked
from xlengine.text import Text

STUDENTS, SOLUTIONS = "students", "solutions"

_OTHER_EXERCISE = Text(
    "ya existe y es de otro ejercicio ({count} en total). Sin su solución no se podría calificar lo ya repartido. Elija otra carpeta, o use --force para reemplazarlos.",
    "already exists and belongs to another exercise ({count} in all). Without its solution, what was handed out could not be marked. Choose another folder, or pass --force to replace them.",
)


@dataclass(frozen=True)
class Written:
    assignment: Assignment
    exercise: Path
    solution: Path


class Course:
    def __init__(self, study: Study, level: str = "practice", topics: Collection[str] = ()) -> None:
        self._syllabus = Syllabus(study)
        self.lesson = self._syllabus.lesson(level, topics)
        self.plan = Plan(self.lesson)

    def assignments(self, students: Sequence[Student], seed: int) -> list[Assignment]:
        return list(assignments(self._syllabus, self.lesson, students, seed))

    def exercise(self, assignment: Assignment) -> bytes:
        return Exercise(assignment, self.plan).book.finish()

    def solution(self, assignment: Assignment) -> bytes:
        book = Exercise(assignment, self.plan, solved=True).book
        draw_worked(book, assignment, self.plan)
        write_key(book, assignment, self.plan)
        return book.finish()

    def write(
        self, students: Sequence[Student], seed: int, folder: Path, inputs: Sequence[Path], *, force: bool = False
    ) -> Iterator[Written]:
        """A file that is already there for the same exercise is left alone, so a late student can be added."""
        language = self.lesson.language
        planned = [
            Written(assignment, *(folder / part / f"{assignment.student.file}.xlsx" for part in (STUDENTS, SOLUTIONS)))
            for assignment in self.assignments(students, seed)
        ]
        others = []
        for files in planned:
            for path in (files.exercise, files.solution):
                check_output(path, ".xlsx", inputs, language)
                if not force and path.is_file() and _code_of(path) != files.assignment.code:
                    others.append(path)
        if others:
            message = _OTHER_EXERCISE.format(count=len(others))
            raise InputError([Problem(message, "output_exists", file=str(others[0]))], language)
        for files in planned:
            for path, draw in ((files.solution, self.solution), (files.exercise, self.exercise)):
                if force or not path.is_file():
                    write_atomically(path, draw(files.assignment), language)
            yield files


def _code_of(path: Path) -> str | None:
    try:
        return code_in(open_document(path))
    except InputError:
        return None
