"""A whole `xlengine run` against the release's, and against Python importing the three libraries under it."""

import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.timing import both_versions, machine, medians, python, report


def main() -> bool:
    print(machine())
    with tempfile.TemporaryDirectory() as folder, both_versions() as sources:
        rivals = {"imports": partial(python, "-c", "import numpy, openpyxl, xlsxwriter")}
        for version, source in sources.items():
            template = Path(folder) / f"{version}.xlsx"
            python("-m", "xlengine", "new", "uis-2a", "-o", template, source=source)
            rivals[version] = partial(python, "-m", "xlengine", "run", template, source=source)
        seconds = medians(rivals, rounds=15)
    met = [
        report("run / the release's", seconds["now"] / seconds["release"], at_most=1),
        report("run / imports", seconds["now"] / seconds["imports"], at_most=2.5),
    ]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
