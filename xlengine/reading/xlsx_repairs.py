"""Respelling a sheet or a table of strings where openpyxl would refuse it, misread it or be slow.

openpyxl knows only the transitional namespace, and validates print settings, fonts and much else that holds no value.
It skips what is outside that namespace, so only the cells and the strings are put inside.
"""

import re
from collections.abc import Callable, Mapping
from html import escape

from openpyxl.xml.constants import SHEET_MAIN_NS

from xlengine.reading.limits import check_row_size

NOT_FINITE = "float"
"""The type given to a cell that holds NaN or INF, which openpyxl then hands over as text."""

_Repairs = tuple[tuple[str, str | Callable[[re.Match[str]], str]], ...]

_IS = r"""\s*=\s*["']"""
_UP_TO_VALUE = r"[^<>]*+>\s*+(?:<f\b[^<>]*+>(?:[^<]*+</f>)?\s*+)?"
_ANY_PART: _Repairs = (
    (r"<!(?:--.*?(?:-->|\Z)|\[CDATA\[(.*?)(?:]]>|\Z))", lambda found: escape(found[1] or "")),
    (r"<(/?+)[\w.-]++:", r"<\1"),
    (rf"""xmlns{_IS}[^"']*+.(?=[^<>]*+>)""", ""),
    (r"<(sheetData|sst)\b", rf'<\1 xmlns="{SHEET_MAIN_NS}"'),
    # The fonts and phonetic guides within a text.
    (r"<(rPr|rPh|phoneticPr)\b(?:[^<>]*/>|.*?(?:</\1>|\Z))", ""),
    # openpyxl undoes this one escape, in upper case only, after which the others could not be told from text.
    ("_x005F_", "_x005f_"),
)
_SHEET: _Repairs = (
    # Without a dimension, the whole sheet is read in search of one.
    ("<sheetData", f'<dimension xmlns="{SHEET_MAIN_NS}" ref="A1"/><sheetData'),
    # A formula of text with no value would pass for one whose value is "".
    (rf"t{_IS}str.(?={_UP_TO_VALUE}</c>)", ""),
    (rf"t{_IS}inlineStr.(?={_UP_TO_VALUE}<v\b[^<]*+</v>\s*</c>)", 't="str"'),
    (rf"(t{_IS}b.{_UP_TO_VALUE}<v>)([A-Za-z]+)", lambda found: f"{found[1]}{found[2] == 'true':d}"),
    (rf"(t{_IS}d.{_UP_TO_VALUE}<v>[\d-]+) ", r"\1T"),
    (rf"t{_IS}n.(?={_UP_TO_VALUE}<v>[-+]?[NnIi])", ""),
    (rf"<c\b(?={_UP_TO_VALUE}<v>[-+]?[NnIi])(?![^<>]*\st{_IS})", f'<c t="{NOT_FINITE}"'),
    # openpyxl cannot move every shared formula to its cell. As an array formula, it comes as written, with its group.
    (rf"<f\b(?=[^<>]*\st{_IS}shared)(?=[^<>]*\ssi{_IS}(\d+))[^<>]*?(/?)>", r'<f t="array" ref="\1"\2>'),
)
_ROW = re.compile(rf"<row\b(?:[^<>]*?\sr{_IS}(\d+))?[^<>]*+>")
_STYLE = re.compile(rf"""(<c\s(?:[^<>]*?\s)??s{_IS})([^"']*)""")


def repaired_strings(markup: str) -> str:
    return _repaired(markup, _ANY_PART, "<si")


def repaired_sheet(markup: str, styles: Mapping[str, int]) -> tuple[str, list[int]]:
    """The sheet with other numbers for its styles, and the row, from 0, that each of its rows stands for.

    Rows lose their numbers, since openpyxl steps through every row of a gap and drops those that are out of order.
    """
    rows, row = [], -1

    def unnumbered(found: re.Match[str]) -> str:
        nonlocal row
        row = int(found[1]) - 1 if found[1] else row + 1
        if found[0].endswith("/>"):
            return ""
        rows.append(row)
        return "<row>"

    markup = _ROW.sub(unnumbered, _repaired(markup, _ANY_PART + _SHEET, "<row"))
    if styles.get("0"):
        markup = re.sub(rf"<c\b(?![^<>]*\ss{_IS})", '<c s="0"', markup)
    return _STYLE.sub(lambda found: f"{found[1]}{styles.get(found[2], 0)}", markup), rows


def _repaired(markup: str, repairs: _Repairs, item: str) -> str:
    for pattern, replacement in repairs:
        markup = re.sub(pattern, replacement, markup, flags=re.DOTALL)
    check_row_size(max(map(len, markup.split(item))))
    return markup
