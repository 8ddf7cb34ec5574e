"""The hidden sheet on which every check stays live, and the red notice that each sheet takes from it."""

from collections.abc import Sequence
from typing import NamedTuple

from xlengine.errors import Problem
from xlengine.formula import Named
from xlengine.formula.excel import Address, column_letters, quoted
from xlengine.model.core.checks import Check, Severity
from xlengine.model.core.doubts import confirmed_input
from xlengine.model.core.risk_sheets import distributions_changed
from xlengine.model.core.study import Finding, Study
from xlengine.text import Text, joined
from xlengine.units import NO_UNIT
from xlengine.workbook import styles
from xlengine.workbook.book import Sheet
from xlengine.workbook.cells import Cells, Freshness
from xlengine.workbook.layout import LEFT, TOP, Layout
from xlengine.workbook.results.contents import Contents
from xlengine.workbook.results.input_watch import InputWatch

NEEDS_NEW_RUN = "needs_new_run"
_NAME = Text("Controles", "Controls")
_INTRO = Text(
    "Las pruebas del estudio, y los datos como estaban al generar el libro. No la edite.",
    "The study's checks, and its inputs as they stood when the workbook was written. Do not edit it.",
)
_MESSAGE, _FLAG, _COUNT, _CELL, _DOUBTED = range(LEFT, LEFT + 5)
_HEADINGS = (
    Text("Mensaje, si la prueba falla", "Message, if the check fails"),
    Text("Falla", "Fails"),
    Text("Cuenta", "Count"),
    Text("Celda", "Cell"),
    Text("Duda", "Doubt"),
)
_TOTALS = (
    Text("Hay que volver a ejecutar", "A new run is needed"),
    Text("Datos que cambiaron", "Inputs that have changed"),
    Text("Distribuciones que cambiaron", "Distributions that have changed"),
)
_NEEDS_RUN, _CHANGES, _DISTRIBUTIONS = range(TOP, TOP + 3)
_FIRST = TOP + 5
_INVALID = Text(
    "Las cifras no son confiables: hay un dato con texto, fuera de su rango o que no está en su lista. Corrija ",
    "The figures cannot be trusted: an input holds text, is out of its range or is not on its list. Mend ",
)
_UNFOLLOWED = Text(
    "Vuelva a ejecutar xlengine sobre este libro: sus fórmulas no pueden seguir el cambio en ",
    "Run xlengine on this workbook again: its formulas cannot follow the change in ",
)
_DOUBT = Text(
    "{cell} ({label}): {message} Si es correcto, confírmelo al final de la hoja «{sheet}».",
    "{cell} ({label}): {message} If it is right, confirm it at the foot of the “{sheet}” sheet.",
)
_IN_DOUBT = Text("Revise los datos. Parece mal digitada la celda ", "Check the inputs. There seems to be a slip in ")
_SWITCHED_ON = Text(
    "Las cifras están al día, pero faltan las tablas de una opción que no se usaba. Vuelva a ejecutar xlengine para verlas.",
    "The figures are up to date, but the tables of an option that was not in use are missing. Run xlengine again to see them.",
)


class Row(NamedTuple):
    message: Text
    code: str = ""
    cell: str = ""
    flag: Named | None = None
    """The check's flag. None for a note that no formula can check, such as one on how the source was read."""
    figure: Named | None = None
    is_doubt: bool = False


class Controls:
    """The hidden sheet of checks: a row for each live check in `contents`, and for each of the `notes`.

    Checks that block a run come first, so that the first message raised is the gravest. The warnings that were already
    `raised` when the study was `written` come last, so that the count before them is that of the warnings brought by
    edits.
    """

    def __init__(self, written: Study, notes: Sequence[Problem], contents: Contents, layout: Layout) -> None:
        self.name, self._written, self._contents = _NAME.of(written.language), written, contents

        def row(check: Check) -> Row:
            cell, message = layout.input_cell(check.about), check.message
            if is_doubt := check.severity is Severity.DOUBT:
                sheet = layout.addresses[confirmed_input].sheet
                message = _DOUBT.format(
                    cell=cell, label=written.kind.label_of(check.about), message=message, sheet=sheet
                )
            return Row(message, check.code, cell, check.flag, check.figure, is_doubt)

        blocking = (
            c for severity in (Severity.STALE, Severity.ERROR) for c in contents.checks if c.severity is severity
        )
        self._rows = [Row(_INVALID), Row(_UNFOLLOWED), *map(row, blocking)]
        self._blocking = len(self._rows)
        found = [*written.findings, *map(Finding, notes)]
        standing = {finding.check for finding in found}
        others = (
            c for severity in (Severity.DOUBT, Severity.WARNING) for c in contents.checks if c.severity is severity
        )
        self._rows += [*(row(check) for check in others if check not in standing), Row(_SWITCHED_ON)]
        self._passed = len(self._rows)

        def fixed(problem: Problem) -> Row:
            about = written.kind.inputs.get(problem.name or "")
            cell = layout.input_cell(about) if about and not problem.cell else problem.cell or ""
            return Row(joined(problem.label, problem.message, separator=": "), problem.code, cell)

        self.raised = list(
            dict.fromkeys(row(check) if check and check.is_live else fixed(problem) for problem, check in found)
        )
        self._rows += self.raised
        self._fails: list[int] = []
        self._said = [row.message.of(written.language) for row in self._rows]
        for position, each in enumerate(self._rows):
            if each.flag:
                layout.claim(each.flag, self._address(position, _FLAG))
        layout.claim(distributions_changed, Address(self.name, _DISTRIBUTIONS, _FLAG))

    def _address(self, position: int, column: int, rows: int = 1) -> Address:
        return Address(self.name, _FIRST + position, column, rows)

    def draw(self, cells: Cells) -> Freshness:
        sheet = cells.book.sheets[self.name]
        sheet.worksheet.hide()
        sheet.widths[_MESSAGE] = 92
        sheet.heading(_NAME, _INTRO)
        for column, heading in enumerate(_HEADINGS, start=LEFT):
            sheet.text(_FIRST - 2, column, heading, styles.HEADING)
        watch = InputWatch(cells, sheet, _FIRST + len(self._rows) + 1, self._written, self._contents.formulas)
        switches = self._contents.switches
        own = {
            position: (count.formula, count.value) for position, count in enumerate((watch.invalid, watch.unfollowed))
        }
        own[self._passed - 1] = (
            "+".join(map(cells.reference, switches)) or "0",
            int(sum(map(cells.evaluation.number, switches))),
        )
        for position, row in enumerate(self._rows):
            flag = self._address(position, _FLAG)
            if row.flag:
                self._fails.append(int(cells.evaluation.number(row.flag)))
                cells.result(row.flag, flag)
            elif position in own:
                self._fails.append(int(own[position][1] > 0))
                sheet.formula(flag.row, _FLAG, f"=1*({own[position][0]}>0)", self._fails[-1], styles.RESULT)
            else:
                self._fails.append(1)
                sheet.number(flag.row, _FLAG, 1, NO_UNIT)
            # An invalid input can turn the later checks into errors.
            count = f"={self._address(position - 1, _COUNT).absolute(self.name)}+IFERROR({flag.absolute(self.name)},0)"
            sheet.formula(flag.row, _COUNT, count, sum(self._fails), styles.RESULT)
            sheet.text(flag.row, _MESSAGE, row.message, {})
            sheet.text(flag.row, _CELL, row.cell or " ", {})
            if row.is_doubt:
                sheet.formula(
                    flag.row, _DOUBTED, f"=IFERROR({flag.absolute(self.name)},0)", self._fails[-1], styles.RESULT
                )
        for position, found in enumerate((watch.invalid, watch.unfollowed)):
            words, flag = self._said[position], self._address(position, _FLAG)
            self._said[position] += found.first_place if found.value else "…"
            formula = f'={quoted(words)}&IF({flag.absolute(self.name)},{found.place},"…")'
            sheet.formula(flag.row, _MESSAGE, formula, self._said[position], {})
        return self._draw_totals(cells, sheet, watch)

    def _draw_totals(self, cells: Cells, sheet: Sheet, watch: InputWatch) -> Freshness:
        for row, label in enumerate(_TOTALS, start=TOP):
            sheet.text(row, _MESSAGE, label)
        blocking, count = self._count(self._blocking)
        sheet.formula(_NEEDS_RUN, _FLAG, f"=1*({blocking}>0)", int(count > 0), styles.RESULT)
        cells.book.define(NEEDS_NEW_RUN, Address(self.name, _NEEDS_RUN, _FLAG))
        changed, distributions = watch.changed, watch.distributions
        sheet.formula(
            _CHANGES, _FLAG, f"={changed.formula}+{NEEDS_NEW_RUN}", changed.value + (count > 0), styles.RESULT
        )
        sheet.formula(_DISTRIBUTIONS, _FLAG, f"={distributions.formula}", distributions.value, styles.RESULT)
        return Freshness(Address(self.name, _CHANGES, _FLAG).absolute(), changed.value + (count > 0))

    def _count(self, rows: int) -> tuple[str, int]:
        return self._address(rows - 1, _COUNT).absolute(), sum(self._fails[:rows])

    @property
    def count(self) -> tuple[str, int]:
        """The cell that counts all the checks and notes that are raised, and its value."""
        return self._count(len(self._rows))

    @property
    def new_count(self) -> tuple[str, int]:
        """The cell that counts only the checks that edits have raised, and its value."""
        return self._count(self._passed)

    @property
    def doubts(self) -> tuple[str, int]:
        """A formula, without its =, that counts the doubts that stand, and its value."""
        count = sum(fails for row, fails in zip(self._rows, self._fails, strict=True) if row.is_doubt)
        return f"SUM({self._address(0, _DOUBTED, len(self._rows)).absolute()})", count

    def first_doubt(self, *, cell: bool = False) -> tuple[str, str]:
        """Return a formula, without its =, for the message or the `cell` of the first doubt, and its value."""
        found, flags = (
            self._address(0, at, len(self._rows)).absolute() for at in (_CELL if cell else _MESSAGE, _DOUBTED)
        )
        standing = (at for at, row in enumerate(self._rows) if row.is_doubt and self._fails[at])
        words = next((self._rows[at].cell if cell else self._said[at] for at in standing), "")
        return f"INDEX({found},MATCH(1,{flags},0))", words

    def flag(self, position: int) -> tuple[str, int]:
        """Return the cell that is 1 while the warning `raised[position]` still applies, and its value."""
        return self._address(self._passed + position, _FLAG).absolute(), self._fails[self._passed + position]

    def _nth(self, rank: str, value: int, *, cell: bool = False) -> tuple[str, str]:
        """Return a formula, without its =, for the message of the nth raised check, and the formula's value.

        Args:
            rank: n, as a formula.
            value: n, as a number.
            cell: Give the cell that the check is about, instead of its message.
        """
        found, counts = (
            self._address(0, at, len(self._rows)).absolute() for at in (_CELL if cell else _MESSAGE, _COUNT)
        )
        words = [row.cell or " " for row in self._rows] if cell else self._said
        raised = [said for said, fails in zip(words, self._fails, strict=True) if fails]
        return f"INDEX({found},MATCH({rank},{counts},0))", raised[value - 1] if value <= len(raised) else ""

    def listed(self, count: tuple[str, int], top: int, rank: int, *, cell: bool = False) -> tuple[str, str]:
        """Return the formula and the value of entry number `rank` in a list of raised checks headed at row `top`.

        Entries beyond `count`, a counting cell and its value, are empty. `cell` is as in `_nth`.
        """
        # The rank is the row's distance from the heading.
        letter = column_letters(LEFT)
        place = f"ROWS({letter}${top + 1}:{letter}{top + rank})"
        formula, words = self._nth(place, rank, cell=cell)
        return f'=IF({count[0]}<{place},"",{formula})', words if rank <= count[1] else ""

    def draw_alert(self, sheet: Sheet, *, with_doubts: bool) -> None:
        """Draw a line under a sheet's title that is empty unless the figures are unreliable, by an edit or a doubt."""
        formula, message = self._nth("1", 1)
        otherwise, shown = '""', ""
        if with_doubts:
            (count, doubts), (place, cell), words = self.doubts, self.first_doubt(cell=True), sheet.book.say(_IN_DOUBT)
            otherwise, shown = f'IF({count}>0,{quoted(words)}&{place},"")', words + cell if doubts else ""
        shown = message if self._count(self._blocking)[1] else shown
        sheet.formula(TOP - 1, LEFT, f"=IF({NEEDS_NEW_RUN},{formula},{otherwise})", shown, styles.ALERT)
