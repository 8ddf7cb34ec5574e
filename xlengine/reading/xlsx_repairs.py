"""Respelling rows and strings where openpyxl would refuse them, misread them or be slow."""

import re
from collections.abc import Callable, Iterable, Iterator

from xlengine.reading.contents import Place
from xlengine.reading.references import column_number

NOT_FINITE = "float"
"""The type given to a cell that holds NaN or INF, which openpyxl then hands over as text."""

_Repairs = tuple[tuple[str, str | Callable[[re.Match[str]], str]], ...]

_ATTRIBUTE = re.compile(r"""\s(\w+)\s*=\s*["']([^"']*)""")
_ROW_OR_CELL = re.compile(r"<(row|c)\b([^<>]*+)>")
_UP_TO_VALUE = r'">\s*+(?:<f\b[^<>]*+>(?:[^<]*+</f>)?\s*+)?'
_TEXT_REPAIRS: _Repairs = (
    # openpyxl validates the fonts and phonetic guides within a text, and knows only the transitional namespace.
    (r"<(rPr|rPh|phoneticPr|extLst)\b(?:[^<>]*/>|.*?(?:</\1\s*>|\Z))", ""),
    (r"<(si|is|r|t|v)\s[^<>]*?(/?)>", r"<\1\2>"),
    # It undoes this one escape, in upper case only, after which the others could not be told from text.
    ("_x005F_", "_x005f_"),
)
_CELL_REPAIRS: _Repairs = (
    (r"<f\s[^<>]*?(/?)>", lambda tag: f"<f{_formula_group(tag[0])}{tag[1]}>"),
    # A formula of text with no value would pass for one whose value is "".
    (rf'<c t="str(?={_UP_TO_VALUE}</c>)', '<c t="n'),
    (rf'<c t="inlineStr(?={_UP_TO_VALUE}<v>[^<]*+</v>\s*</c>)', '<c t="str'),
    (rf'(<c t="b{_UP_TO_VALUE}<v>)([^<]+)', lambda found: f"{found[1]}{found[2] in ('1', 'true'):d}"),
    (rf'(<c t="d{_UP_TO_VALUE}<v>[\d-]+) ', r"\1T"),
    (rf'<c t="n(?={_UP_TO_VALUE}<v>\s*+[-+]?[NnIi])', f'<c t="{NOT_FINITE}'),
)


def repaired_strings(strings: str) -> str:
    return _repaired(strings, _TEXT_REPAIRS)


def repaired_rows(batches: Iterable[str]) -> Iterator[tuple[str, list[tuple[Place, str]]]]:
    """Each batch of rows with its cells side by side and unstyled, and the place and the style that each cell had.

    Given addresses, openpyxl steps through every row and column of a gap, and drops what is out of order. Given styles,
    it takes `0.00 USD` for a date, and a number too large for a date for an error.
    """
    row = column = -1
    cells: list[tuple[Place, str]] = []

    def bare(tag: re.Match[str]) -> str:
        nonlocal row, column
        stated, is_empty = dict(_ATTRIBUTE.findall(tag[2])), tag[2].endswith("/")
        address = stated.get("r")
        if tag[1] == "row":
            row, column = int(address) - 1 if address else row + 1, -1
            return "" if is_empty else "<row>"
        column = column_number(address.rstrip("0123456789")) if address else column + 1
        if is_empty:
            return ""
        cells.append(((row, column), stated.get("s", "0")))
        return f'<c t="{stated.get("t", "n")}">'

    for rows in batches:
        cells = []
        rows = _repaired(_ROW_OR_CELL.sub(bare, _repaired(rows, _TEXT_REPAIRS)), _CELL_REPAIRS)
        if cells:
            yield rows, cells


def _formula_group(tag: str) -> str:
    """openpyxl cannot move every shared formula to its cell. As an array formula, it comes as written, with its group."""
    stated = dict(_ATTRIBUTE.findall(tag))
    return f' t="array" ref="{stated.get("si")}"' if stated.get("t") == "shared" else ""


def _repaired(markup: str, repairs: _Repairs) -> str:
    for pattern, replacement in repairs:
        markup = re.sub(pattern, replacement, markup, flags=re.DOTALL)
    return markup
