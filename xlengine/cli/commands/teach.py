from pathlib import Path

import click

from xlengine.cli.shared.options import PATH, json_option
from xlengine.cli.shared.output import print_file, print_json
from xlengine.teaching.options import LEVELS, TOPICS
from xlengine.text import Text

_DONE = Text(
    "Estudiantes: {students}, de «{first}» a «{last}». Pasos por resolver: {steps}.",
    "Students: {students}, from “{first}” to “{last}”. Steps to solve: {steps}.",
)


@click.command(short_help="Write an exercise and a worked solution for each student.")
@click.argument("file", type=PATH)
@click.option("--students", "roster", type=PATH, required=True, help="The class list: a CSV or a sheet, a name a row.")
@click.option("-o", "--output", type=PATH, required=True, help="The folder for students/ and solutions/.")
@click.option("--seed", type=int, default=1, show_default=True, help="The same seed gives the same numbers.")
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
@click.option("--force", is_flag=True, help="Replace the files of another exercise in the folder.")
@json_option
def teach(
    file: Path, roster: Path, output: Path, seed: int, level: str, topics: tuple[str, ...], force: bool, as_json: bool
) -> None:
    """Turn the project in FILE into an exercise for each student, each with numbers of their own.

    Hand out OUTPUT/students. Keep OUTPUT/solutions: `xlengine grade` marks against it.
    """
    from xlengine.teaching.course import SOLUTIONS, STUDENTS, Course
    from xlengine.teaching.roster import read_roster
    from xlengine.workbook.reader import read_study

    study = read_study(file).checked()
    language, students = study.language, read_roster(roster, study.language)
    course = Course(study, level, topics)
    written = list(course.write(students, seed, output, [file, roster], force=force))
    if as_json:
        listed = [
            {"name": files.assignment.student.name, "exercise": str(files.exercise), "solution": str(files.solution)}
            for files in written
        ]
        print_json(
            {"seed": seed, "level": level, "steps": [item.key for item in course.lesson.asked], "students": listed}
        )
        return
    ends = {"first": students[0].name, "last": students[-1].name}
    click.echo(_DONE.format(students=len(students), steps=len(course.lesson.asked), **ends).of(language))
    print_file(Text("Ejercicios para repartir", "Exercises to hand out"), output / STUDENTS, language)
    print_file(Text("Soluciones, para calificar", "Solutions, for marking"), output / SOLUTIONS, language)
