"""10,000 thermal scenarios should cost no more than 10,000 hydro ones: `python -m benchmarks.thermal`."""

import sys
from functools import partial

import xlengine
from benchmarks.timing import machine, medians, report

SCENARIOS = 10_000


def main() -> bool:
    print(f"{SCENARIOS:,} scenarios with NPV, IRR and LCOE, on {machine()}")
    rivals = {name: partial(xlengine.example(name).simulate, SCENARIOS) for name in ("coal-350", "hydro-dnpv")}
    seconds = medians(rivals, rounds=5)
    return report("thermal over hydro", seconds["coal-350"] / seconds["hydro-dnpv"], at_most=1)


if __name__ == "__main__":
    sys.exit(not main())
