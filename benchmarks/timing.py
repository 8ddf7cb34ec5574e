"""Timing by ratios. Rivals take turns, so that a busy machine slows them alike."""

import os
import platform
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def medians(rivals: Mapping[str, Callable[[], object]], rounds: int = 7) -> dict[str, float]:
    """Each one's median seconds, after a round to warm up."""
    seconds: dict[str, list[float]] = {name: [] for name in rivals}
    for _ in range(rounds + 1):
        for name, work in rivals.items():
            start = time.perf_counter()
            work()
            seconds[name].append(time.perf_counter() - start)
    found = {name: statistics.median(times[1:]) for name, times in seconds.items()}
    for name, median in found.items():
        print(f"  {name}: {median:.4g} s")
    return found


def python(*arguments: object) -> None:
    """Run a fresh interpreter on this checkout."""
    subprocess.run([sys.executable, *map(str, arguments)], check=True, stdout=subprocess.DEVNULL, cwd=ROOT)


def report(what: str, figure: float, *, at_most: float | None = None, at_least: float | None = None) -> bool:
    met = (at_most is None or figure <= at_most) and (at_least is None or figure >= at_least)
    target = f"at most {at_most:g}" if at_most is not None else f"at least {at_least:g}"
    print(f"{what}: {figure:{',.2f' if figure >= 0.01 else '.1e'}} (target: {target}) {'met' if met else 'MISSED'}")
    return met


def machine() -> str:
    return f"{os.cpu_count()} cores, {platform.machine()} {platform.system()}, Python {platform.python_version()}"
