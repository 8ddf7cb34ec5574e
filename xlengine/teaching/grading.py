"""Marking a folder of handed-in workbooks against a folder of solutions."""

import os
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from xlengine.errors import InputError, Problem, file_error
from xlengine.files import PARTIAL_SUFFIX
from xlengine.reading.document import Document
from xlengine.reading.opening import open_document
from xlengine.teaching import answer_key
from xlengine.teaching.answer_key import AnswerKey, read_key
from xlengine.teaching.assignment import Assignment
from xlengine.teaching.course import SOLUTIONS
from xlengine.teaching.marking import Marked, marked
from xlengine.teaching.submission import Submission, code_in
from xlengine.text import Language, Text, fold

_LITTER = ("thumbs.db", "desktop.ini", "__macosx")

_NOT_A_FOLDER = Text("no es una carpeta que exista. Revise el nombre.", "is not a folder that exists. Check the name.")
_IS_ARCHIVE = Text(
    "es un archivo comprimido. Descomprímalo y vuelva a calificar.", "is an archive. Unpack it and mark again."
)
_NO_SOLUTIONS = Text(
    "no tiene soluciones. Indique la carpeta «solutions» que escribió xlengine teach.",
    "holds no solutions. Name the “solutions” folder that xlengine teach wrote.",
)
_NO_CODE = Text(
    "no tiene el código de un ejercicio. Si es una entrega, copie en cualquier celda el código que trae la solución de ese estudiante.",
    "has no exercise code. If it is a student's work, copy the code from that student's solution into any cell.",
)
_UNKNOWN_CODE = Text(
    "es del ejercicio {code}, que no está entre estas soluciones. Puede ser de otro taller u otro grupo.",
    "belongs to exercise {code}, which is not among these solutions. It may be from another task or group.",
)
_DUPLICATE = Text(
    "es otra entrega del ejercicio de {name} ({points:g} puntos). Se tomó la de mayor nota, {best}.",
    "is another copy of the exercise of {name} ({points:g} marks). The best one was taken, {best}.",
)
_IS_SOLUTION = Text("es el archivo de la solución, no el del ejercicio.", "is the solution's file, not the exercise's.")
_COPIED = Text("trae los datos del ejercicio de {name}.", "holds the data of the exercise of {name}.")


@dataclass
class Graded:
    """One student. `marked` is None if they handed nothing in."""

    assignment: Assignment
    marked: Marked | None = None
    file: str | None = None
    notes: list[Problem] = field(default_factory=list)

    @property
    def points(self) -> float:
        return self.marked.points if self.marked else 0

    @property
    def score(self) -> float:
        return self.points / len(self.assignment.lesson.asked)


@dataclass(frozen=True)
class Grades:
    language: Language
    students: list[Graded]
    problems: list[Problem]
    """The files that were not marked, and why."""


def graded(folder: Path, solutions: Path, leave_out: Collection[Path] = ()) -> Grades:
    """`solutions` may also be the folder above. Files are told by the code inside them, never by their names."""
    if (solutions / SOLUTIONS).is_dir():
        solutions = solutions / SOLUTIONS
    keys = _keys_in(solutions)
    language = next(iter(keys.values())).assignment.lesson.language
    skipped = [*leave_out, *([] if folder.resolve() == solutions.resolve() else [solutions])]
    handed_in: dict[str, list[Graded]] = {code: [] for code in keys}
    problems: list[Problem] = []
    for path in _files_in(folder, skipped, language):
        name = _printable(path.relative_to(folder).as_posix())
        try:
            if path.suffix.lower() in (".zip", ".rar", ".7z"):
                raise file_error(name, _IS_ARCHIVE, "archive", language)
            work = _graded(open_document(path, language, name=name), keys)
            handed_in[work.assignment.code].append(work)
        except InputError as error:
            problems += error.problems
    students = []
    for code, copies in handed_in.items():
        best = max(copies, key=lambda work: work.points, default=Graded(keys[code].assignment))
        for other in (work for work in copies if work is not best):
            message = _DUPLICATE.format(name=best.assignment.student.name, points=other.points, best=best.file)
            problems.append(Problem(message, "duplicate", file=other.file))
            best.notes.append(problems[-1])
        students.append(best)
    students.sort(key=lambda work: (fold(work.assignment.student.name), work.assignment.student.file))
    return Grades(language, students, problems)


def _keys_in(solutions: Path) -> dict[str, AnswerKey]:
    keys = {}
    for path in _files_in(solutions, (), "es"):
        if path.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods") and (key := read_key(open_document(path))):
            keys[key.assignment.code] = key
    if not keys:
        raise file_error(solutions, _NO_SOLUTIONS, "no_solutions")
    return keys


def _files_in(folder: Path, leave_out: Collection[Path], language: Language) -> Iterator[Path]:
    """Learning platforms put each student's file in a folder of its own."""
    if not folder.is_dir():
        raise file_error(
            folder, _IS_ARCHIVE if folder.suffix.lower() == ".zip" else _NOT_A_FOLDER, "no_folder", language
        )
    left_out = {path.resolve() for path in leave_out}

    def is_wanted(path: Path) -> bool:
        is_litter = path.name.startswith((".", "~$")) or path.name.lower() in _LITTER or path.suffix == PARTIAL_SUFFIX
        return not is_litter and Path(os.path.realpath(path)) not in left_out

    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if is_wanted(Path(parent, name)))
        yield from filter(is_wanted, (Path(parent, name) for name in sorted(names)))


def _graded(document: Document, keys: dict[str, AnswerKey]) -> Graded:
    code = code_in(document)
    if code is None or code not in keys:
        message = _NO_CODE if code is None else _UNKNOWN_CODE.format(code=code)
        raise file_error(document.file, message, "not_an_exercise" if code is None else "unknown_exercise")
    assignment = keys[code].assignment
    result = marked(assignment, Submission(document, assignment, keys[code].spots))
    notes = [Problem(_IS_SOLUTION, "solution_file", file=document.file)] * (answer_key.SHEET in document.sheets)
    if source := _copied_from(result, keys.values()):
        notes.append(Problem(_COPIED.format(name=source.student.name), "classmate_data", file=document.file))
    return Graded(assignment, result, document.file, notes)


def _copied_from(result: Marked, keys: Collection[AnswerKey]) -> Assignment | None:
    """The classmate whose data were pasted over at least three inputs."""
    changed = [change for change in result.changed if change.item.axis is None]
    for other in (key.assignment for key in keys if len(changed) >= 3):
        if all(
            c.item.key in other.values and np.isclose(other.number(c.item.key), c.found, rtol=1e-9) for c in changed
        ):
            return other
    return None


def _printable(name: str) -> str:
    return "".join(character if character.isprintable() else "?" for character in name)
