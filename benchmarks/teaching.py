"""Exercises and solutions for 200 students, against a batch of 400 workbooks of the same project."""

import sys
import tempfile
import time
from pathlib import Path

import click

import xlengine
from benchmarks.timing import machine, python, report


def seconds(what: str, *arguments: object) -> float:
    start = time.perf_counter()
    python("-m", "xlengine", *arguments)
    elapsed = time.perf_counter() - start
    print(f"  {what}: {elapsed:.1f} s")
    return elapsed


@click.command(help=__doc__)
@click.option("--example", default="uis-2a", show_default=True)
@click.option("--students", default=200, show_default=True)
def main(example: str, students: int) -> None:
    print(machine())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # With no simulation, which would slow only the batch.
        project = xlengine.example(example).with_values(scenarios=0)
        for number in range(2 * students):
            project.with_values(discount_rate=0.05 + number / 10_000).save(folder / "projects" / f"p{number}.xlsx")
        roster, course = folder / "class.csv", folder / "course"
        roster.write_text("\n".join(f"Student {number}" for number in range(students)))
        teach = ("teach", folder / "projects" / "p0.xlsx", "--students", roster, "-o", course)
        ours = seconds(f"teach, {students} students", *teach)
        batch = seconds(f"batch, {2 * students} workbooks", "batch", folder / "projects", "-o", folder / "results")
        assert len(list(course.glob("*/*.xlsx"))) == len(list(folder.glob("results/*.results.xlsx"))) == 2 * students
        seconds(f"grade, {students} students", "grade", course / "solutions", "--solutions", course)
    sys.exit(not report("teach / batch", ours / batch, at_most=1.5))


if __name__ == "__main__":
    main()
