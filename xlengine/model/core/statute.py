"""Legal parameters as live cells: each has the law's value for the study's year, and an input that overrides it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date

from xlengine.formula import (
    Axis,
    Caption,
    Expr,
    Figure,
    Named,
    constant,
    given,
    lookup,
    maximum,
    otherwise,
    reachable,
    smallest,
)
from xlengine.law.parameter import KNOWN_YEAR, Parameter
from xlengine.model.core.general import first_year, known_year
from xlengine.model.core.inputs import LARGEST_NUMBER, Number
from xlengine.model.core.kind import Kind
from xlengine.model.core.outline import Form, Matrix, Page, needs
from xlengine.text import Text
from xlengine.units import WHOLE_YEARS, YEAR

_STATUTES: list["Statute"] = []


class Statute:
    """`used` is the parameter as a study applies it. `adjust` scales the law's value, but not an override."""

    def __init__(
        self, parameter: Parameter, *, override: Number | None = None, adjust: Expr | None = None, low: float = 0
    ) -> None:
        self.parameter = parameter
        name, label, unit = parameter.name, parameter.label, parameter.unit
        help = Text("En blanco: la norma ({value} en {year}). {law}.", "Blank: the law's ({value} in {year}). {law}.")
        today = parameter.on(date(KNOWN_YEAR, 12, 31))
        self.own_override = override is None
        self.override = override or Number(
            name,
            label,
            unit,
            help.format(value=unit.shown(today), year=KNOWN_YEAR, law=parameter.citation),
            example=today,
            low=low,
            high=1 if unit.percent else LARGEST_NUMBER,
            integer=unit in (YEAR, WHOLE_YEARS),
        )
        history = parameter.by_year()
        self._fixed = (
            constant(f"{name}_in_law", label, unit, parameter.latest, parameter.citation) if len(history) == 1 else None
        )
        dates = Axis(f"{name}_dates", label, lambda _: len(history))
        self._since = dates.data(f"{name}_since", Text("Desde el año", "From the year"), YEAR, list(history), label)
        self._values = dates.data(f"{name}_values", Text("Valor", "Value"), unit, list(history.values()), label)
        in_law = self.in_year(first_year)
        self.lawful = Figure(f"lawful_{name}", label, unit, in_law if adjust is None else in_law * adjust)
        self.used = Figure(
            f"used_{name}", label, unit, otherwise(self.override, self.lawful), source=parameter.citation
        )
        _STATUTES.append(self)

    def in_year(self, year: Expr) -> Expr:
        """The law's value in a calendar year. Before the first recorded one it is the first; `status` says so."""
        if self._fixed is not None:
            return self._fixed
        return lookup(self._values, self._since, maximum(year, smallest(self._since)))

    @property
    def status(self) -> Caption:
        """Where the value that was used comes from."""
        name, recorded = self.parameter.name, self.parameter.first_year
        since = constant(
            f"{name}_recorded",
            Text("{label}: registrado desde", "{label}: recorded from").format(label=self.parameter.label),
            YEAR,
            recorded,
        )
        words = [
            Text("Dato del usuario", "User's value"),
            Text(f"Valor de {recorded}", f"Value of {recorded}"),
            Text("Vigente", "In force"),
            Text("Último conocido", "Last known"),
        ]
        code = (1 - given(self.override)) * (1 + (first_year >= since) + (first_year > known_year))
        return Caption(f"{name}_status", self.parameter.label, code, words)


def with_law(kind: Kind) -> Kind:
    """The kind with two more sheets, for the parameters that it reads: one to override them, one to list them."""
    shown = (named for page in kind.result_pages for block in page.blocks for named in needs(block))
    read = set(reachable([*shown, *(check.flag for check in kind.checks)]))
    # Sorted, since the order of definition depends on which kind was loaded first.
    statutes = sorted(
        (s for s in _STATUTES if s.override in read), key=lambda s: (s.parameter.reference.es, s.parameter.name)
    )
    return replace(
        kind,
        input_pages=[*kind.input_pages, _override_page(statutes)],
        result_pages=[*kind.result_pages, _law_page(statutes)],
    )


def _override_page(statutes: Iterable[Statute]) -> Page:
    intro = Text(
        "Opcional. Escriba un valor solo si la norma cambió o su caso es distinto.",
        "Optional. Type a value only if the law has changed or your case differs.",
    )
    overrides = [statute.override for statute in statutes if statute.own_override]
    return Page(Text("Ley", "Law"), intro, [Form(Text("Parámetros legales", "Legal parameters"), overrides)])


def _law_page(statutes: Iterable[Statute]) -> Page:
    intro = Text(
        f"Parámetros legales de este estudio, para el año de la inversión. Normas a febrero de {KNOWN_YEAR}; después se mantiene el último valor.",
        f"The legal parameters of this study, for the year of the investment. The law is as of February {KNOWN_YEAR}; later years keep the last value.",
    )
    headings = [
        Text("En la norma", "In law"),
        Text("Usado", "Used"),
        Text("Unidad", "Unit"),
        Text("Origen", "Origin"),
        Text("Referencia", "Reference"),
    ]
    rows: list[tuple[Text, Sequence[Named | Text | None]]] = [
        (s.parameter.label, [s.lawful, s.used, s.parameter.unit.label, s.status, s.parameter.citation])
        for s in statutes
    ]
    return Page(Text("Normas", "Law used"), intro, [Matrix(Text("Parámetro", "Parameter"), headings, rows)])
