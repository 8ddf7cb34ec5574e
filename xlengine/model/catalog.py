"""The kinds of project, and the blank templates and examples that ship with them."""

import importlib
import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from xlengine.errors import InputError, Problem
from xlengine.model.components.reference_plant import with_reference
from xlengine.model.core import risk_sheets as sheets
from xlengine.model.core.kind import Kind
from xlengine.model.core.statute import with_law
from xlengine.model.core.study import Study
from xlengine.text import LANGUAGES, Language, Text

_EXAMPLES = Path(__file__).parent / "examples"

_NO_SUCH_EXAMPLE = Text(
    "«{name}» no es una plantilla ni un ejemplo. Elija: {names}.",
    "“{name}” is not a template or an example. Choose: {names}.",
)
_NO_SUCH_LANGUAGE = Text(
    "«{name}» no es un idioma disponible. Elija es o en.", "“{name}” is not an available language. Choose es or en."
)


def kind_names() -> list[str]:
    """Each package of the model that has a `kind.py`."""
    return sorted(path.parent.name for path in Path(__file__).parent.glob("*/kind.py") if path.parent.name != "core")


@cache
def kind(name: str) -> Kind:
    """A kind's definitions, which are built only when it is first used."""
    return with_law(_with_risk(with_reference(importlib.import_module(f"xlengine.model.{name}.kind").KIND)))


def _with_risk(kind: Kind) -> Kind:
    prices_risk = any("dnpv" in figures for figures in kind.indicators.values())
    checks = [*kind.checks, sheets.FACTORS_CHECK] if prices_risk else kind.checks
    return replace(kind, input_pages=[*kind.input_pages, *sheets.PAGES], checks=checks)


def example_names() -> list[str]:
    return sorted(path.stem for path in _EXAMPLES.glob("*.toml"))


@cache
def example_record(name: str) -> dict[str, Any]:
    """An example's file: its `kind`, a line `about` it, whether it is `blank`, and its `inputs`."""
    return tomllib.loads((_EXAMPLES / f"{name}.toml").read_text(encoding="utf-8"))


def example(name: str, language: Language = "es") -> Study:
    if language not in LANGUAGES:
        raise InputError([Problem(_NO_SUCH_LANGUAGE.format(name=language), "unknown_language")])
    if name not in example_names():
        message = _NO_SUCH_EXAMPLE.format(name=name, names=", ".join(example_names()))
        raise InputError([Problem(message, "unknown_example")], language)
    record = example_record(name)
    typed = {key: _in_language(value, language) for key, value in record.get("inputs", {}).items()}
    for table, rows in record.get("tables", {}).items():
        for column in dict.fromkeys(column for row in rows for column in row):
            typed[f"{table}_{column}"] = [_in_language(row.get(column), language) for row in rows]
    return Study(kind(record["kind"]), language).updated(typed).well_typed()


def _in_language(value: object, language: Language) -> object:
    return value[language] if isinstance(value, dict) else value
