"""The batch as a whole: summary.xlsx, and the same rows as CSV."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from xlengine.batch.discovery import Skipped
from xlengine.batch.listing import Column, Listing, indicator_columns, mark_as_listing
from xlengine.batch.outcome import Outcome, Valuation
from xlengine.batch.overview import FAILURES, draw_overview
from xlengine.batch.ranking import RANK, RANKING, Entry, draw_ranking, ranked, titles
from xlengine.csv_output import csv_bytes
from xlengine.files import RESULTS_SUFFIX, write_atomically
from xlengine.model import catalog
from xlengine.model.core.general import capacity_kw
from xlengine.model.core.kind import Kind
from xlengine.model.core.outline import VERDICT_KEYS
from xlengine.model.costs.capex import investment
from xlengine.model.results.indicators import with_unit
from xlengine.text import Language, Text
from xlengine.units import NO_UNIT
from xlengine.workbook import styles
from xlengine.workbook.book import Book, Sheet
from xlengine.workbook.layout import LEFT, TOP

SUMMARY_XLSX, SUMMARY_CSV = "summary.xlsx", "summary.csv"
SPANISH_CSV = "summary.es.csv"
"""The CSV with semicolons and decimal commas, which Excel in Colombia opens in columns."""

Row = dict[str, Any]

_FILE = Column("file", Text("Archivo", "File"), width=32)
_KIND = Column("kind", Text("Tipo", "Kind"), width=20)
_SIZES = [Column(known.name, with_unit(known), known.unit) for known in (capacity_kw, investment)]
_WARNINGS = Column("warnings", Text("Advertencias", "Warnings"), NO_UNIT, 15)
_REJECTED = Column("rejected_cases", Text("Casos rechazados", "Cases rejected"), NO_UNIT)
_LINK = styles.LABEL | {"font_color": "#0B3DBA", "underline": 1, "indent": 1}
_MOST_LINKS = 65_530
_LONGEST_CAUSE = 2000


@dataclass(frozen=True)
class _Valued(Entry):
    row: Row
    """Its cells in the CSV."""


def write_summary(folder: Path, outcomes: Sequence[Outcome], skipped: Sequence[Skipped], language: Language) -> None:
    valued = ranked(_valued(outcome, outcome.valuation) for outcome in outcomes if outcome.valuation)
    failed = [
        {"file": _printable(str(each.job.path)), "ok": False, "error": _printable(each.cause.of(language))}
        for each in outcomes
        if each.cause
    ]
    kinds = [catalog.kind(name) for name in sorted({entry.row[_KIND.key] for entry in valued})]
    indicators = list({c.key: c for kind in kinds for c in indicator_columns(kind, headline_only=True)}.values())

    keys = ["rank", "file", "name", "kind", "ok", "verdict", *(column.key for column in (*_SIZES, *indicators))]
    keys += ["warnings", "error", "results", "discount_rate"]
    rows = [*(entry.row | {RANK.key: rank} for rank, entry in enumerate(valued, start=1)), *failed]
    table: list[Sequence[object]] = [keys, *([_in_csv(row.get(key)) for key in keys] for row in rows)]
    write_atomically(folder / SUMMARY_CSV, csv_bytes(table), language)
    write_atomically(folder / SUMMARY_XLSX, _workbook(valued, failed, skipped, kinds, indicators, language), language)
    # A Spanish CSV left by an earlier batch is rewritten too, so that it does not go stale.
    if language == "es" or (folder / SPANISH_CSV).exists():
        write_atomically(folder / SPANISH_CSV, csv_bytes(table, decimal=","), language)


def _valued(outcome: Outcome, valuation: Valuation) -> _Valued:
    row = {
        "file": _printable(str(outcome.job.path)),
        "ok": True,
        "name": valuation.name,
        "kind": valuation.kind,
        "verdict": VERDICT_KEYS[valuation.verdict],
        capacity_kw.name: valuation.capacity_kw,
        investment.name: valuation.investment,
        **{f"{view}_{key}": value for view, figures in valuation.indicators.items() for key, value in figures.items()},
        "warnings": valuation.warnings,
        "results": _printable(outcome.job.results),
        _REJECTED.key: valuation.rejected_cases,
        "discount_rate": valuation.headline["discount_rate"],
    }
    place = _printable(outcome.job.results).removesuffix(RESULTS_SUFFIX)
    return _Valued(valuation.name, place, valuation.verdict, Text(*valuation.doubt), valuation.headline, row)


def _printable(words: str) -> str:
    """Replace characters that UTF-8 cannot encode. They come from file names in an encoding unknown to the system."""
    return words.encode("utf-8", "replace").decode()


def _in_csv(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    return " ".join(value) if isinstance(value, list) else value


def _workbook(
    valued: list[_Valued],
    failed: list[Row],
    skipped: Sequence[Skipped],
    kinds: list[Kind],
    indicators: list[Column],
    language: Language,
) -> bytes:
    title = Text("Resumen del lote", "Batch summary")
    book = Book(language, title.of(language))
    overview = book.add_sheet(Text("Resumen", "Summary"), colour=styles.TEAL)
    mark_as_listing(overview)
    overview.heading(
        title,
        Text(
            "Estas cifras no son fórmulas: si cambia una plantilla, repita el lote.",
            "These figures are not formulas: after changing a template, run the batch again.",
        ),
    )
    columns = _draw_ranking(Listing(book, RANKING), valued, kinds, indicators) if valued else []
    if failed:
        _draw_failures(book.add_sheet(FAILURES, colour=styles.ALERT["font_color"]), failed)
    draw_overview(overview, valued, len(failed), [_printable(each.describe(language)) for each in skipped], columns)
    return book.finish()


def _draw_ranking(sheet: Listing, valued: list[_Valued], kinds: list[Kind], indicators: list[Column]) -> list[Column]:
    rows = [entry.row for entry in valued]
    detail = (column._replace(is_hidden=True) for column in (*indicators[:2], *_SIZES, *indicators[2:]))
    own: list[tuple[Column, Sequence[object]]] = [
        *((column, [row.get(column.key) for row in rows]) for column in detail),
        (_WARNINGS, [len(row["warnings"]) for row in rows]),
        (_KIND._replace(is_hidden=len(kinds) == 1), [catalog.kind(row["kind"]).title for row in rows]),
        (_FILE, [row["file"] for row in rows]),
    ]
    if any(rejected := [row[_REJECTED.key] for row in rows]):
        own.append((_REJECTED, rejected))
    columns = draw_ranking(sheet, valued, kinds, own)
    for position, (row, title) in enumerate(zip(rows[:_MOST_LINKS], titles(valued), strict=False), start=TOP + 1):
        target = re.sub(r'[%#" <>\[\]^`{}:]', lambda found: f"%{ord(found[0]):02X}", row["results"])
        sheet.worksheet.write_url(position, LEFT + 1, f"external:{target}")
        sheet.text(position, LEFT + 1, title, _LINK)
    return columns


def _draw_failures(sheet: Sheet, failed: list[Row]) -> None:
    sheet.heading(
        Text("Archivos que no se pudieron calcular", "Files that could not be run"),
        Text(
            "Corríjalos y repita el lote: solo se calcula lo que cambió.",
            "Mend them and run the batch again: only what changed is calculated.",
        ),
    )
    sheet.widths |= {LEFT: _FILE.width, LEFT + 1: 100}
    sheet.text(TOP, LEFT, _FILE.label, styles.HEADING)
    sheet.text(TOP, LEFT + 1, Text("Causa", "Cause"), styles.HEADING)
    sheet.worksheet.freeze_panes(TOP + 1, 0)
    for position, row in enumerate(failed, start=TOP + 1):
        cause = row["error"] if len(row["error"]) <= _LONGEST_CAUSE else row["error"][:_LONGEST_CAUSE] + "…"
        sheet.text(position, LEFT, row["file"], styles.LABEL | {"valign": "top"})
        sheet.text(position, LEFT + 1, cause, styles.LABEL | {"valign": "top"})
