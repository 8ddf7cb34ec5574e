from pathlib import Path

import click

from xlengine.cli.shared.options import PATH, json_option
from xlengine.cli.shared.output import print_file, print_json, print_notes
from xlengine.teaching.lessons.options import LEVELS, TOPICS
from xlengine.text import Text

_DONE = Text(
    "Estudiantes: {students}, de «{first}» a «{last}». Pasos por resolver: {steps}.",
    "Students: {students}, from “{first}” to “{last}”. Steps to solve: {steps}.",
)
_MIXED = Text(
    "Proyectos que se deben rechazar por su VPN: {rejected} de {students}.",
    "Projects that should be rejected by their NPV: {rejected} of {students}.",
)
_SEED = Text(
    "Semilla: {seed}. Queda guardada en las soluciones; no la comparta con los estudiantes.",
    "Seed: {seed}. It is kept in the solutions; do not share it with the students.",
)


@click.command(short_help="Write an exercise and a worked solution for each student.")
@click.argument("file", type=PATH)
@click.option("--students", "roster", type=PATH, required=True, help="The class list: a CSV or a sheet, a name a row.")
@click.option("-o", "--output", type=PATH, required=True, help="The folder for students/ and solutions/.")
@click.option(
    "--seed",
    type=int,
    help="The same seed gives the same numbers.  [default: that of the course in OUTPUT, or a secret one]",
)
@click.option(
    "--level",
    type=click.Choice(list(LEVELS), case_sensitive=False),
    default="practice",
    show_default=True,
    help="guided: some columns solved, and cells turn green. practice: formulas in words. exam: data and empty tables.",
)
@click.option(
    "--topic",
    "topics",
    type=click.Choice(TOPICS, case_sensitive=False),
    multiple=True,
    help="Ask only this topic; repeat it for more.  [default: all]",
)
@click.option(
    "--mixed", is_flag=True, help="Change the investment so that about half of the projects should be rejected."
)
@click.option("--force", is_flag=True, help="Replace the files of another exercise in the folder.")
@json_option
def teach(
    file: Path,
    roster: Path,
    output: Path,
    seed: int | None,
    level: str,
    topics: tuple[str, ...],
    mixed: bool,
    force: bool,
    as_json: bool,
) -> None:
    """Turn the project in FILE into an exercise for each student, each with numbers of their own.

    Hand out OUTPUT/students. Keep OUTPUT/solutions: `xlengine grade` marks against it.
    """
    from xlengine.teaching.exercises.course import SOLUTIONS, STUDENTS, Course
    from xlengine.teaching.rosters.roster import read_roster
    from xlengine.workbook.reader import read_study

    study = read_study(file).checked()
    language, (students, warnings) = study.language, read_roster(roster, study.language)
    course = Course(study, level, topics, mixed=mixed)
    seed = course.seed_for(students, output) if seed is None else seed
    written = list(course.write(students, seed, output, [file, roster], force=force))
    if as_json:
        listed = [
            {
                "name": files.assignment.student.name,
                "id": files.assignment.student.identifier or None,
                "email": files.assignment.student.email or None,
                "decision": {True: "accept", False: "reject", None: None}[files.assignment.is_accepted],
                "exercise": str(files.exercise),
                "solution": str(files.solution),
            }
            for files in written
        ]
        steps, notes = [item.key for item in course.lesson.asked], [note.to_json(language) for note in warnings]
        print_json({"seed": seed, "level": level, "steps": steps, "students": listed, "warnings": notes})
        return
    print_notes(warnings, language)
    ends = {"first": students[0].name, "last": students[-1].name}
    click.echo(_DONE.format(students=len(students), steps=len(course.lesson.asked), **ends).of(language))
    if mixed:
        rejected = sum(not files.assignment.is_accepted for files in written)
        click.echo(_MIXED.format(rejected=rejected, students=len(students)).of(language))
    click.echo(_SEED.format(seed=seed).of(language))
    print_file(Text("Ejercicios para repartir", "Exercises to hand out"), output / STUDENTS, language)
    print_file(Text("Soluciones, para calificar", "Solutions, for marking"), output / SOLUTIONS, language)
