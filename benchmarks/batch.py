"""A batch against the release's and LibreOffice's conversion, and its time and memory from 100 to 1,000 files."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

import psutil

from benchmarks.timing import ROOT, both_versions, machine, medians, python, report

_AGAINST_RIVALS, _FEW, _MANY = 30, 100, 1000
_EXAMPLES = ("uis-1", "uis-2a", "uis-2b")


def templates(folder: Path, count: int, source: Path = ROOT) -> Path:
    """A folder of one version's own templates. A batch does not notice equal files, so copies make up the count."""
    for number, name in enumerate(_EXAMPLES):
        first = folder / f"p{number}.xlsx"
        python("-m", "xlengine", "new", name, "-o", first, source=source)
        for copy in range(number + len(_EXAMPLES), count, len(_EXAMPLES)):
            shutil.copy(first, folder / f"p{copy}.xlsx")
    return folder


def measured(*command: object) -> tuple[float, float, float]:
    """A command's seconds on the clock and on the processors, and the most megabytes that all its processes held."""
    start, before, peak = time.perf_counter(), os.times(), 0
    process = psutil.Popen([str(part) for part in command], stdout=subprocess.DEVNULL, cwd=ROOT)
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            peak = max(peak, sum(one.memory_info().rss for one in (process, *process.children(recursive=True))))
        time.sleep(0.1)
    if process.returncode:
        raise RuntimeError(f"{command[0]} ended with status {process.returncode}")
    after = os.times()
    busy = after.children_user + after.children_system - before.children_user - before.children_system
    return time.perf_counter() - start, busy, peak / 1e6


def batch(count: int, output: Path) -> tuple[float, float]:
    """Seconds for each file, and megabytes."""
    folder = templates(output.with_suffix(".in"), count)
    seconds, busy, megabytes = measured(sys.executable, "-m", "xlengine", "batch", folder, "-o", output)
    print(f"  batch of {count}: {seconds:.1f} s, {busy:.1f} s of processor, {megabytes:.0f} MB")
    return seconds / count, megabytes


def against_release(folder: Path, sources: dict[str, Path]) -> float:
    def run(files: Path, source: Path) -> None:
        # Into a new folder, or the batch would find its work done.
        python("-m", "xlengine", "batch", files, "-o", tempfile.mkdtemp(dir=folder), source=source)

    rivals = {
        version: partial(run, templates(folder / version, _AGAINST_RIVALS, source), source)
        for version, source in sources.items()
    }
    seconds = medians(rivals, rounds=3)
    return seconds["now"] / seconds["release"]


def libreoffice(results: list[Path], folder: Path) -> float:
    """Seconds for each file, in one call with a ready profile. It trusts the stored values, so it does not recalculate."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ("soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "converted")
    measured(*command, results[0])
    seconds, busy, _ = measured(*command, *results)
    assert len(list((folder / "converted").iterdir())) == len(results)
    print(f"  LibreOffice on {len(results)}: {seconds:.1f} s, {busy:.1f} s of processor")
    return seconds / len(results)


def main() -> bool:
    print(machine())
    with tempfile.TemporaryDirectory() as name, both_versions() as sources:
        folder = Path(name)
        met = [report("batch / the release's", against_release(folder, sources), at_most=1)]
        ours, _ = batch(_AGAINST_RIVALS, folder / "rival")
        theirs = libreoffice(sorted((folder / "rival").glob("*.results.xlsx")), folder)
        met.append(report("LibreOffice / batch, for each workbook", theirs / ours, at_least=5))
        few, many = batch(_FEW, folder / "few"), batch(_MANY, folder / "many")
    met.append(report(f"time for each file, {_MANY} / {_FEW}", many[0] / few[0], at_most=1.2))
    met.append(report(f"memory, {_MANY} / {_FEW}", many[1] / few[1], at_most=1.2))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
