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


def _kinds_of(users: list[str]) -> str:
    return "all" if len(users) == len(catalog.kind_names()) else ", ".join(users)


def _solar_first() -> list[str]:
    return sorted(catalog.kind_names(), key=lambda name: name != "solar")


def input_reference() -> str:
    sheets: dict[str, dict[str, list[str]]] = {}
    for name in _solar_first():
        for page in catalog.kind(name).input_pages:
            title = page.name.en if page.name.en == page.name.es else f"{page.name.en} ({page.name.es})"
            for known in (named for block in page.blocks for named in members(block) if isinstance(named, Input)):
                row = _row(
                    f"`{known.name}`" + (" (column)" if known.table else ""),
                    known.label.en,
                    _allowed(known),
                    known.help.en,
                )
                sheets.setdefault(title, {}).setdefault(row, []).append(name)
    lines = [
        "# Inputs",
        "",
        "An input has one name: in the template, in `--set`, in the JSON and in Python.",
        _GENERATED,
    ]
    for title, rows in sheets.items():
        lines += ["", f"## {title}", "", _row("name", "label", "takes", "help", "kinds"), _row(*["---"] * 5)]
        lines += [f"{row} {_kinds_of(users)} |" for row, users in rows.items()]
    return "\n".join(lines) + "\n"


def warning_reference() -> str:
    rows: dict[str, list[str]] = {}
    for name in _solar_first():
        for check in catalog.kind(name).checks_of(Severity.WARNING):
            rows.setdefault(_row(f"`{check.code}`", f"`{check.about.name}`", check.message.en), []).append(name)
    lines = [
        "# Warnings",
        "",
        "A warning does not stop a run. Each has a code and names the cell of an input. In a results workbook they are live:",
        "the summary shows the first four, and the review sheet shows them all.",
        _GENERATED,
        "",
        _row("code", "input", "message", "kinds"),
        _row(*["---"] * 4),
    ]
    return "\n".join([*lines, *(f"{row} {_kinds_of(users)} |" for row, users in rows.items())]) + "\n"


def generated() -> Iterator[tuple[Path, bytes]]:
    yield from templates()
    yield ROOT / "docs" / "inputs.md", input_reference().encode()
    yield ROOT / "docs" / "warnings.md", warning_reference().encode()


if __name__ == "__main__":
    for path, content in generated():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
