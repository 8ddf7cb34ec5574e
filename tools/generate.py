"""Write what is generated from the model's definitions: `python -m tools.generate`."""

from collections.abc import Iterator
from pathlib import Path

from xlengine.model import catalog
from xlengine.model.core.checks import Severity
from xlengine.model.core.inputs import Choice, Input, Number
from xlengine.model.core.outline import members
from xlengine.text import LANGUAGES
from xlengine.workbook.template import template_book

ROOT = Path(__file__).resolve().parent.parent
_GENERATED = "This page is generated from the model by `python -m tools.generate`."


def templates() -> Iterator[tuple[Path, bytes]]:
    for name in catalog.example_names():
        for language in LANGUAGES:
            yield (
                ROOT / "workbook_templates" / language / f"{name}.xlsx",
                template_book(catalog.example(name, language)).finish(),
            )


def _row(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def _allowed(known: Input) -> str:
    if isinstance(known, Choice):
        options = [f"`{key}`" for key in known.options]
        return ", ".join(options) if len(options) <= 12 else "one of the list in the cell"
    if not isinstance(known, Number):
        return "text"
    bounds = known.wanted.en.removeprefix("a value").removeprefix("a ").strip().removeprefix("of ")
    return (
        "; ".join(part for part in ("" if known.unit.label.en == "%" else known.unit.label.en, bounds) if part)
        or "a number"
    )


def _only(users: list[str], everyone: list[str]) -> str:
    """Names the kinds that have a row, unless `everyone` has it."""
    return "" if users == everyone else f" ({', '.join(users)})"


def _solar_first() -> list[str]:
    return sorted(catalog.kind_names(), key=lambda name: name != "solar")


def _input_cells(known: Input) -> tuple[str, ...] | None:
    """The twelve months of a plant's generation share January's row."""
    if known.name == "daily_kwh_jan":
        label = "January to December / Enero a Diciembre"
        return "`daily_kwh_jan` to `daily_kwh_dec`", label, _allowed(known), "Mean generation on one day of that month."
    if known.name.startswith("daily_kwh_"):
        return None
    label = " / ".join(dict.fromkeys((known.label.en, known.label.es)))
    return f"`{known.name}{'[]' if known.table else ''}`", label, _allowed(known), known.help.en


def input_reference() -> str:
    sheets: dict[str, dict[tuple[str, ...], list[str]]] = {}
    for name in _solar_first():
        for page in catalog.kind(name).input_pages:
            title = page.name.en if page.name.en == page.name.es else f"{page.name.en} ({page.name.es})"
            for known in (named for block in page.blocks for named in members(block) if isinstance(named, Input)):
                if cells := _input_cells(known):
                    sheets.setdefault(title, {}).setdefault(cells, []).append(name)
    lines = [
        "# Inputs",
        "",
        "An input has one name: in the template, in `--set`, in the JSON and in Python. They are listed here by sheet.",
        "`[]` marks a column of a table, and is not part of the name. Where only some of a sheet's kinds of project have",
        "an input, they follow its name. The [glossary](glossary.md) explains the terms.",
        _GENERATED,
    ]
    for title, rows in sheets.items():
        kinds = [name for name in _solar_first() if any(name in users for users in rows.values())]
        lines += ["", f"## {title}", "", f"Kinds: {', '.join(kinds)}.", ""]
        lines += [_row("Name", "English / Spanish label", "Takes", "Meaning"), _row(*["---"] * 4)]
        lines += [_row(name + _only(users, kinds), *rest) for (name, *rest), users in rows.items()]
    return "\n".join(lines) + "\n"


def _checks(severity: Severity) -> list[str]:
    rows: dict[tuple[str, str, str], list[str]] = {}
    for name in _solar_first():
        for check in catalog.kind(name).checks_of(severity):
            rows.setdefault((check.code, check.about.name, check.message.en), []).append(name)
    groups: dict[str, list[str]] = {"All kinds": []}
    for (code, about, message), users in rows.items():
        title = "All kinds" if users == _solar_first() else " and ".join(users).capitalize()
        groups.setdefault(title, []).append(f"- `{code}` (`{about}`): {message}")
    return [line for title, entries in groups.items() for line in ("", f"### {title}", "", *entries)]


def warning_reference() -> str:
    lines = [
        "# Doubts and warnings",
        "",
        "Neither stops a run. These are the model's, by kind of project, each with its code and the input that it is about.",
        "[Doubts and warnings](workbook.md#doubts-and-warnings) says how they are shown, and how to confirm a value.",
        _GENERATED,
        *("", "## Doubts", *_checks(Severity.DOUBT)),
        *("", "## Warnings", *_checks(Severity.WARNING)),
    ]
    return "\n".join(lines) + "\n"


def generated() -> Iterator[tuple[Path, bytes]]:
    yield from templates()
    yield ROOT / "docs" / "inputs.md", input_reference().encode()
    yield ROOT / "docs" / "warnings.md", warning_reference().encode()


if __name__ == "__main__":
    for path, content in generated():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
