"""A portfolio of 10,000 rows against pandas only reading its table and writing its output."""

import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import xlengine
from benchmarks.timing import machine, medians, report
from xlengine.batch.portfolio.runner import run_portfolio

_ROWS = 10_000


def projects() -> pd.DataFrame:
    chance = np.random.default_rng(1)
    capacity = chance.uniform(10, 900, _ROWS).round(1)
    return pd.DataFrame(
        {
            "name": [f"Sede {number}" for number in range(_ROWS)],
            "capacity_kw": capacity,
            "investment": (capacity * chance.uniform(3e6, 5e6, _ROWS)).round(),
            "self_consumption_kwh": (capacity * chance.uniform(700, 1100, _ROWS)).round(),
            "surplus_credit_kwh": (capacity * chance.uniform(200, 500, _ROWS)).round(),
            "tariff": chance.uniform(500, 1000, _ROWS).round(2),
            "discount_rate": chance.uniform(0.06, 0.15, _ROWS).round(4),
            "debt_share": chance.choice([0, 0.5, 0.7], _ROWS),
            "life_years": chance.choice([20, 25, 30], _ROWS),
            "tax_mode": chance.choice(["company", "standalone", "none"], _ROWS),
        }
    )


def compare(folder: Path, suffix: str, rounds: int) -> bool:
    table, output, copy = (folder / f"{stem}{suffix}" for stem in ("table", "output", "copy"))
    read = pd.read_csv if suffix == ".csv" else partial(pd.read_excel, engine="calamine")

    def write(frame: pd.DataFrame, path: Path) -> None:
        (frame.to_csv if suffix == ".csv" else frame.to_excel)(path, index=False)

    write(projects(), table)
    assert not run_portfolio(table, folder / "base.xlsx", output).valuations.rows.problems
    results = read(output)
    rivals = {
        "pandas": lambda: (read(table), write(results, copy)),  # type: ignore[func-returns-value]
        "portfolio": lambda: run_portfolio(table, folder / "base.xlsx", output),
    }
    seconds = medians(rivals, rounds)
    return report(f"portfolio / reading and writing, {suffix}", seconds["portfolio"] / seconds["pandas"], at_most=3)


def main() -> bool:
    print(machine())
    with tempfile.TemporaryDirectory() as name:
        xlengine.example("uis-2a").save(Path(name) / "base.xlsx")
        return all([compare(Path(name), ".csv", rounds=5), compare(Path(name), ".xlsx", rounds=1)])


if __name__ == "__main__":
    sys.exit(not main())
