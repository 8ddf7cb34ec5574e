"""A whole `xlengine run` against the time that Python takes to import the three libraries under it."""

import sys
import tempfile
from pathlib import Path

from benchmarks.timing import machine, medians, python, report


def main() -> bool:
    print(machine())
    with tempfile.TemporaryDirectory() as folder:
        template = Path(folder) / "uis-2a.xlsx"
        python("-m", "xlengine", "new", "uis-2a", "-o", template)
        rivals = {
            "imports": lambda: python("-c", "import numpy, openpyxl, xlsxwriter"),
            "run": lambda: python("-m", "xlengine", "run", template),
        }
        seconds = medians(rivals, rounds=15)
    return report("run / imports", seconds["run"] / seconds["imports"], at_most=2.5)


if __name__ == "__main__":
    sys.exit(not main())
