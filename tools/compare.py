"""Compare the JSON of every example and of seeded random projects with an earlier commit's.

python -m tools.compare COMMIT [--each N] [--frozen FILE]

Inputs that it lacks are left blank, and keys that it lacks are listed. It exits with 1 if anything else differs.
"""

import json
import math
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from tests.support.hours import random_year
from tests.support.plants import random_plant_inputs
from tests.support.projects import random_billing, random_inputs
from tools.history import ROOT, tree_at
from xlengine.model import catalog

_TOLERANCE = 1e-9

# It uses only the public interface, which every release has. It answers with the inputs that it knew, and their JSON.
_EVALUATE = """
import json, sys, xlengine
def result(name, inputs):
    try:
        return [name, inputs], xlengine.example(name).with_values(**inputs).evaluate().to_json()
    except xlengine.InputError as error:
        if unknown := {problem.name for problem in error.problems if problem.code == "unknown_input"}:
            return result(name, {key: value for key, value in inputs.items() if key not in unknown})
        return [name, inputs], {"errors": sorted(problem.code for problem in error.problems)}
json.dump({key: result(*case) for key, case in json.load(sys.stdin).items()}, sys.stdout)
"""


def _with_profiles(seed: int) -> dict[str, Any]:
    inputs = random_inputs(seed) | random_billing(seed)
    generation, demand, spot = random_year(seed, inputs["capacity_kw"] * 1400)
    if seed % 3:
        return inputs | {"monthly_generation_kwh": [generation.sum() / 12] * 12, "monthly_demand_kwh": [900] * 12}
    hours = {"hourly_generation_kwh": generation, "hourly_demand_kwh": demand, "hourly_spot_price": spot}
    return inputs | {name: values.tolist() for name, values in hours.items()}


def _uncertain(seed: int) -> dict[str, Any]:
    return {
        "scenarios": 200,
        "uncertain_input": ["opex_share", "opex", "inflation"],
        "uncertain_distribution": ["pert(1%, 2%, 4%)", "uniform(1e5, 9e5)", "normal(4%, 1%)"],
        "uncertain_draw": ["yearly" if seed % 2 else None] * 3,
    }


def cases(each: int) -> dict[str, tuple[str, dict[str, Any]]]:
    found: dict[str, tuple[str, dict[str, Any]]] = {name: (name, {}) for name in catalog.example_names()}
    for seed in range(each):
        risk = _uncertain(seed) if seed % 5 == 0 else {}
        found[f"solar {seed}"] = "solar", random_inputs(seed) | (random_billing(seed) if seed % 3 == 0 else {}) | risk
        found |= {f"{kind} {seed}": (kind, random_plant_inputs(kind, seed) | risk) for kind in ("plant", "thermal")}
    return found | {f"profiles {seed}": ("solar", _with_profiles(seed)) for seed in range(each // 4)}


def results(source: Path, asked: dict[str, Any]) -> dict[str, Any]:
    """As the package in the folder `source` gives them."""
    command = [sys.executable, "-c", _EVALUATE]
    return json.loads(subprocess.check_output(command, input=json.dumps(asked), cwd=source, text=True))


def results_at(commit: str, asked: dict[str, Any]) -> dict[str, Any]:
    with tree_at(commit) as source:
        return results(source, asked)


def differences(before: Any, now: Any, place: str, added: Counter[str], floor: float = 1e-9) -> Iterator[str]:
    """A number in a column may also differ by the rounding error of the column's largest."""
    if isinstance(before, dict) and isinstance(now, dict):
        added.update(f"{place}.{key}".partition(".")[2] for key in now.keys() - before.keys())
        for key, value in before.items():
            yield from differences(value, now.get(key, "absent"), f"{place}.{key}", added, floor)
    elif isinstance(before, list) and isinstance(now, list) and len(before) == len(now):
        floor = max([floor, *(1e-13 * abs(value) for value in before if isinstance(value, float))])
        for row, pair in enumerate(zip(before, now, strict=True)):
            yield from differences(pair[0], pair[1], f"{place}[{row}]", added, floor)
    elif isinstance(before, float) and isinstance(now, float):
        if not math.isclose(before, now, rel_tol=_TOLERANCE, abs_tol=floor):
            yield f"{place}: {before!r}, now {now!r}"
    elif before != now:
        yield f"{place}: {str(before)[:200]}, now {str(now)[:200]}"


@click.command(help=__doc__)
@click.argument("commit")
@click.option("--each", default=100, help="Random projects of each kind.")
@click.option("--frozen", type=Path, help="Keeps the earlier commit's results between runs.")
def main(commit: str, each: int, frozen: Path | None) -> None:
    before = json.loads(frozen.read_text()) if frozen and frozen.exists() else results_at(commit, cases(each))
    if frozen and not frozen.exists():
        frozen.write_text(json.dumps(before))
    asked = {key: case for key, (case, _) in before.items()}
    now, added = results(ROOT, asked), Counter[str]()
    found = [line for key in asked for line in differences(before[key][1], now[key][1], key, added)]
    click.echo("\n".join([*found, f"{len(asked)} projects, {len(found)} differences. New keys: {sorted(added)}"]))
    sys.exit(bool(found))


if __name__ == "__main__":
    main()
