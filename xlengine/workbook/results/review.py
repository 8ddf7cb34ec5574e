"""The review sheet: every check as a live row, and the warnings that other sheets repeat from it."""

from typing import NamedTuple

from xlengine.formula import Named
from xlengine.formula.excel import Address, column_letters, quoted
from xlengine.model.core.checks import Severity
from xlengine.model.core.study import Study
from xlengine.text import NO_TEXT, Text, joined
from xlengine.units import NO_UNIT
from xlengine.workbook import styles
from xlengine.workbook.book import Sheet
from xlengine.workbook.cells import Cells
from xlengine.workbook.layout import LEFT, TOP, Layout
from xlengine.workbook.results.validity import draw_validity

REVIEW = Text("Revisión", "Review")
_STATUS, _MESSAGE, _FIGURE, _CELL, _CODE, _FLAG, _COUNT = range(LEFT, LEFT + 7)
_FIRST = TOP + 2
_HEADINGS = {
    _STATUS: (Text("Estado", "Status"), 10),
    _MESSAGE: (Text("Mensaje, si la prueba falla", "Message, if the check fails"), 92),
    _FIGURE: (Text("Cifra", "Figure"), 14),
    _CELL: (Text("Celda", "Cell"), 17),
    _CODE: (Text("Código", "Code"), 27),
    _FLAG: (Text("Falla", "Fails"), 7),
    _COUNT: (Text("Cuenta", "Count"), 8),
}
_INVALID = Text(
    "Las cifras no son confiables: hay un dato con texto, fuera de su rango o que no está en su lista. Corrija ",
    "The figures cannot be trusted: an input holds text, is out of its range or is not on its list. Mend ",
)
_FINE, _ATTEND = Text("Bien", "Fine"), Text("Atención", "Attention")


class _Row(NamedTuple):
    message: Text
    code: str
    cell: str
    flag: Named | None
    """None for a note on how the source was read, which no formula can check."""
    figure: Named | None = None


class Review:
    """The check on invalid inputs comes first, and then those that block a run, so that the first message raised is the gravest."""

    def __init__(self, study: Study, layout: Layout) -> None:
        self.name = REVIEW.of(study.language)
        kind = study.kind
        blocking = [*kind.checks_of(Severity.STALE), *kind.checks_of(Severity.ERROR)]
        self._blocking = 1 + len(blocking)
        checks = [*blocking, *kind.checks_of(Severity.WARNING)]
        self._rows = [_Row(_INVALID, "invalid", "", None)]
        self._rows += [
            _Row(check.message, check.code, layout.input_cell(check.about), check.flag, check.figure)
            for check in checks
        ]
        self._rows += [
            _Row(joined(note.label, note.message, separator=": "), note.code, note.cell or "", None)
            for note in study.notes
        ]
        self._raised = [False] + [
            row.flag is None or bool(layout.evaluation.number(row.flag)) for row in self._rows[1:]
        ]
        for position, row in enumerate(self._rows):
            if row.flag:
                layout.claim(row.flag, Address(self.name, _FIRST + position, _FLAG))

    @property
    def needs(self) -> list[Named]:
        return [named for row in self._rows for named in (row.flag, row.figure) if named]

    def _column(self, column: int) -> str:
        return Address(self.name, _FIRST, column, len(self._rows)).absolute()

    def raised(self, within: int | None = None) -> tuple[str, int]:
        """The cell that counts the checks raised among the first `within`, and its value."""
        rows = len(self._rows) if within is None else within
        return Address(self.name, _FIRST + rows - 1, _COUNT).absolute(), sum(self._raised[:rows])

    def message(self, cells: Cells, rank: str, value: int) -> tuple[str, str]:
        """The formula, without its =, of the message raised in the place that `rank` gives, and its value."""
        raised = [row.message for row, fails in zip(self._rows, self._raised, strict=True) if fails]
        formula = f"INDEX({self._column(_MESSAGE)},MATCH({rank},{self._column(_COUNT)},0))"
        return formula, cells.book.say(raised[value - 1]) if value <= len(raised) else ""

    def draw_alert(self, cells: Cells, sheet: Sheet) -> None:
        """A line under a sheet's title that is empty unless an edit has made the figures unreliable."""
        count, value = self.raised(self._blocking)
        # An invalid input can turn the later checks, and so their count, into errors.
        count = f"IFERROR({count},{self.raised(1)[0]})"
        formula, message = self.message(cells, "1", 1)
        sheet.formula(TOP - 1, LEFT, f'=IF({count}>0,{formula},"")', message if value else "", styles.ALERT)

    def draw(self, cells: Cells) -> None:
        sheet, say = cells.book.sheets[self.name], cells.book.say
        sheet.heading(
            REVIEW,
            Text(
                "Las pruebas que se hacen al estudio. Siguen vivas al cambiar un dato; en gris, las que pasan.",
                "The checks made on the study. They stay live when an input changes; those that pass are in grey.",
            ),
        )
        for column, (heading, width) in _HEADINGS.items():
            sheet.widths[column] = width
            words = styles.HEADING | {"indent": int(column > _FIGURE)}
            sheet.text(TOP, column, heading, styles.COLUMN_HEADING if column in (_FIGURE, _FLAG, _COUNT) else words)
        sheet.heights |= {TOP: 19, TOP + 1: 3}
        flags, counts = column_letters(_FLAG), column_letters(_COUNT)
        for position, (entry, fails) in enumerate(zip(self._rows, self._raised, strict=True)):
            row = _FIRST + position
            status = f"=IF({flags}{row + 1},{quoted(say(_ATTEND))},{quoted(say(_FINE))})"
            sheet.formula(row, _STATUS, status, say(_ATTEND if fails else _FINE), styles.LABEL)
            sheet.text(row, _MESSAGE, entry.message)
            if entry.figure:
                cells.result(entry.figure, Address(self.name, row, _FIGURE))
            else:
                sheet.text(row, _FIGURE, NO_TEXT)
            sheet.text(row, _CELL, entry.cell, styles.HELP)
            sheet.text(row, _CODE, entry.code, styles.KEY | {"indent": 1})
            if entry.flag:
                cells.result(entry.flag, Address(self.name, row, _FLAG))
            else:
                sheet.number(row, _FLAG, 1, NO_UNIT)
            sheet.formula(
                row, _COUNT, f"={counts}{row}+{flags}{row + 1}", sum(self._raised[: position + 1]), styles.RESULT
            )
        # The first row's message and flag come from the table of ranges below, which is not printed.
        sheet.last_printed_row = sheet.last_row
        any_invalid, worst = draw_validity(cells, sheet, sheet.last_row + 2)
        sheet.formula(_FIRST, _FLAG, f"={any_invalid}", 0.0, styles.RESULT)
        place = f'IF({flags}{_FIRST + 1},{worst},"…")'
        sheet.formula(_FIRST, _MESSAGE, f"={quoted(say(_INVALID))}&{place}", say(_INVALID) + "…", styles.LABEL)
        corners = (_FIRST, _STATUS), (_FIRST + len(self._rows) - 1, _COUNT)
        sheet.highlight(*corners, f"=${flags}{_FIRST + 1}>0", styles.DOUBTFUL)
        sheet.highlight(*corners, f"=${flags}{_FIRST + 1}=0", {"font_color": "#8A94A6"})
        sheet.worksheet.freeze_panes(_FIRST, 0)
        sheet.worksheet.repeat_rows(TOP)
