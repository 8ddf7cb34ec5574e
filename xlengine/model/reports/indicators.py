"""One view of a project: a cash flow, its indicators, and how each stands against its criterion."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from xlengine.formula import (
    MISSING,
    Caption,
    Expr,
    Figure,
    Line,
    Named,
    at,
    equal,
    given,
    largest,
    maximum,
    otherwise,
    previous,
    ratio,
    running_total,
    total,
    where,
)
from xlengine.model.core.checks import Check, Severity
from xlengine.model.core.general import discount_rate, payback_limit
from xlengine.model.core.outline import Chart, Matrix, Table
from xlengine.model.reports.irr import InternalRate
from xlengine.text import NO_TEXT, Text, joined, same
from xlengine.units import COP, COP_BALANCE, COP_PER_KWH, FACTOR, FLAG, KWH, PERCENT, RATIO, YEARS, Unit

PROJECT = Text("Proyecto", "Project")
EQUITY = Text("Inversionista", "Equity")
_MARK = Text("Marca de la gráfica", "Mark on the chart")

LABELS = {
    "npv": Text("Valor actual neto (VAN)", "Net present value (NPV)"),
    "irr": Text("Tasa interna de retorno (TIR)", "Internal rate of return (IRR)"),
    "mirr": Text("TIR modificada", "Modified IRR"),
    "payback": Text("Plazo de recuperación", "Payback"),
    "discounted_payback": Text("Recuperación descontada", "Discounted payback"),
    "benefit_cost": Text("Relación beneficio/costo", "Benefit/cost ratio"),
    "profitability_index": Text("Índice de rentabilidad", "Profitability index"),
    "roi": Text("Retorno de la inversión (ROI)", "Return on investment (ROI)"),
    "lcoe": Text("Costo nivelado (LCOE)", "Levelised cost (LCOE)"),
    "dnpv": Text("VAN desacoplado (DNPV)", "Decoupled NPV (DNPV)"),
    "break_even_price": Text("Precio de equilibrio", "Break-even price"),
}
_ABOVE_RATE, _IN_TIME = Text("> tasa de descuento", "> discount rate"), Text("≤ plazo máximo", "≤ longest payback")
CRITERIA = {
    "npv": same("> 0"),
    "irr": _ABOVE_RATE,
    "mirr": _ABOVE_RATE,
    "payback": _IN_TIME,
    "discounted_payback": _IN_TIME,
    "benefit_cost": same("> 1"),
    "profitability_index": same("> 1"),
    "roi": same("> 0"),
}
ACCEPT, REJECT = Text("Acepta", "Accept"), Text("Rechaza", "Reject")
VERDICTS = (
    Text(
        "Se rechaza: el proyecto no rinde la tasa de descuento", "Reject: the project does not earn the discount rate"
    ),
    Text(
        "Se acepta con reservas: crea valor, pero no cumple todos los criterios",
        "Accept with reservations: it creates value, but misses some criterion",
    ),
    Text("Se acepta: el proyecto cumple todos los criterios", "Accept: the project meets every criterion"),
)


@dataclass(frozen=True, eq=False)
class Clock:
    """The rows of a cash flow."""

    keys: Sequence[Line]
    """The columns that say which row it is; the first is its number."""
    time: Line
    """Years since the first outlay."""
    last: Expr
    """The number of the last row."""
    periods_per_year: Expr | None = None

    @cached_property
    def horizon(self) -> Expr:
        return self.last if self.periods_per_year is None else self.last / self.periods_per_year

    def discount_factor(self, name: str, rate: Expr) -> Line:
        return self.time.axis.line(
            name, Text("Factor de descuento", "Discount factor"), FACTOR, (1 + rate) ** -self.time
        )


class Flow:
    """A net cash flow with its NPV, IRR and payback."""

    def __init__(self, name: str, title: Text, clock: Clock, flow: Expr, factor: Line) -> None:
        self.name, self.title, self.clock, self.factor = name, title, clock, factor
        self.flow = self._line("flow", Text("Flujo de caja", "Cash flow"), COP, flow)
        self.cumulative = self._line(
            "cumulative", Text("Flujo acumulado", "Cumulative flow"), COP_BALANCE, running_total(self.flow)
        )
        self.npv = self._figure("npv", COP, total(self.flow * factor))
        self.internal_rate = InternalRate(name, title, LABELS["irr"], self.flow, clock.time, clock.periods_per_year)
        self.irr = self.internal_rate.figure
        self.payback = self._payback("payback", self.flow, self.cumulative)

    def _line(self, name: str, label: Text, unit: Unit, formula: Expr) -> Line:
        return self.clock.time.axis.line(f"{self.name}_{name}", label, unit, formula, group=self.title)

    def _figure(self, name: str, unit: Unit, formula: Expr) -> Figure:
        return Figure(f"{self.name}_{name}", LABELS[name], unit, formula, group=self.title)

    def _payback(self, name: str, flow: Line, cumulative: Line) -> Figure:
        """It counts from the last negative balance, so a replacement can undo an earlier recovery."""
        clock = self.clock
        overshoot = cumulative / flow if clock.periods_per_year is None else cumulative / flow / clock.periods_per_year
        label = Text("{name}: momento del cruce", "{name}: moment of crossing").format(name=LABELS[name])
        moments = self._line(
            f"{name}_moment",
            label,
            YEARS,
            where((previous(cumulative) < 0) * (cumulative >= 0), clock.time - overshoot, 0),
        )
        return self._figure(name, YEARS, where(at(cumulative, clock.last) < 0, MISSING, largest(moments)))


class View(Flow):
    """A flow made of inflows and outflows, with every indicator.

    `outlay` is the capital put in; `costs` and `energy` are what the levelised cost divides.
    `net` is a shorter way to the inflows less the outflows, which spares a simulation from computing both.
    """

    def __init__(
        self,
        name: str,
        title: Text,
        clock: Clock,
        *,
        inflows: Line,
        outflows: Line,
        outlay: Expr,
        costs: Expr,
        energy: Line,
        rate: Named,
        factor: Line,
        net: Expr | None = None,
    ) -> None:
        super().__init__(name, title, clock, inflows - outflows if net is None else net, factor)
        self.inflows, self.outflows, self.rate = inflows, outflows, rate
        self.present_value = self._line("present_value", Text("Valor actual", "Present value"), COP, self.flow * factor)
        self.cumulative_value = self._line(
            "cumulative_value",
            Text("Valor actual acumulado", "Cumulative present value"),
            COP_BALANCE,
            running_total(self.present_value),
        )

        def worth(key: str, label: Text, formula: Expr) -> Figure:
            return Figure(f"{name}_{key}", label, COP, formula, group=title)

        value = self.present_value
        gains = worth(
            "gains",
            Text("Valor actual de los flujos positivos", "Present value of positive flows"),
            total((value > 0) * value),
        )
        losses = worth(
            "losses",
            Text("Valor actual de los flujos negativos", "Present value of negative flows"),
            -total((value < 0) * value),
        )
        self.paid_in = worth(
            "paid_in",
            Text("Valor actual del capital aportado", "Present value of the capital put in"),
            total(outlay * factor),
        )
        self.inflows_value = worth(
            "inflows_value", Text("Valor actual de los ingresos", "Present value of inflows"), total(inflows * factor)
        )
        self.outflows_value = worth(
            "outflows_value", Text("Valor actual de los egresos", "Present value of outflows"), total(outflows * factor)
        )
        self.energy_value = Figure(
            f"{name}_discounted_energy",
            Text("Energía descontada", "Discounted energy"),
            KWH,
            total(energy * factor),
            group=title,
        )
        self.indicators: dict[str, Named] = {
            "npv": self.npv,
            "irr": self.irr,
            "mirr": self._figure(
                "mirr",
                PERCENT,
                where((gains > 0) * (losses > 0), (1 + rate) * (gains / losses) ** (1 / clock.horizon) - 1, MISSING),
            ),
            "payback": self.payback,
            "discounted_payback": self._payback("discounted_payback", value, self.cumulative_value),
            "benefit_cost": self._figure("benefit_cost", RATIO, ratio(self.inflows_value, self.outflows_value)),
            "profitability_index": self._figure(
                "profitability_index", RATIO, ratio(self.npv + self.paid_in, self.paid_in)
            ),
            "roi": self._figure("roi", PERCENT, ratio(total(self.flow), total(outflows))),
            "lcoe": self._figure("lcoe", COP_PER_KWH, ratio(total(costs * factor), self.energy_value)),
        }

    @cached_property
    def _grades(self) -> dict[str, Expr]:
        """For each criterion: 0 where the indicator does not exist, 1 where it fails, 2 where it passes."""
        figures, limit = self.indicators, otherwise(payback_limit, self.clock.horizon)
        floors: dict[str, Expr | float] = {
            "npv": 0,
            "irr": self.rate,
            "mirr": self.rate,
            "benefit_cost": 1,
            "profitability_index": 1,
            "roi": 0,
        }
        return {
            key: where(given(figures[key]), 1 + (figures[key] > floors[key]), 0)
            if key in floors
            else where(given(figures[key]), 1 + (figures[key] <= limit), 1)
            for key in CRITERIA
        }

    @cached_property
    def decisions(self) -> dict[str, Caption]:
        words = (Text("No aplica", "Not defined"), REJECT, ACCEPT)
        return {
            key: Caption(f"{self.name}_{key}_decision", LABELS[key], grade, words)
            for key, grade in self._grades.items()
        }

    @cached_property
    def verdict(self) -> Caption:
        """NPV decides; the other criteria can only add a reservation."""
        misses = [
            Figure(
                f"{self.name}_{key}_missed",
                joined(LABELS[key], Text("no cumple", "missed"), separator=": "),
                FLAG,
                equal(grade, 1),
                group=self.title,
            )
            for key, grade in self._grades.items()
        ]
        return Caption(
            f"{self.name}_verdict", Text("Decisión", "Verdict"), (self.npv > 0) * (1 + (maximum(*misses) < 1)), VERDICTS
        )

    def table(self, title: Text, note: Text = NO_TEXT) -> Table:
        lines = [
            *self.clock.keys,
            self.inflows,
            self.outflows,
            self.flow,
            self.cumulative,
            self.factor,
            self.present_value,
            self.cumulative_value,
        ]
        return Table(title, lines, keys=len(self.clock.keys), note=note)

    def flow_chart(self, title: Text) -> Chart:
        return Chart(title, "columns", self.clock.keys[0], [self.flow])

    def cumulative_chart(self, title: Text) -> Chart:
        # With no payback the mark goes off the axis: the usual way to hide a point is an error cell.
        place = Figure(
            f"{self.name}_payback_mark",
            LABELS["payback"],
            YEARS,
            otherwise(self.payback, -self.clock.horizon),
            group=_MARK,
        )
        level = Figure(f"{self.name}_payback_level", self.cumulative.label, COP, 0, group=_MARK)
        return Chart(title, "lines", self.clock.time, [self.cumulative, self.cumulative_value], marker=(place, level))

    def root_checks(self, applies: Expr | float = 1) -> list[Check]:
        several = Text(
            "{view}: el flujo cambia de signo varias veces y tiene más de una TIR. Decida con el VAN o la TIR modificada.",
            "{view}: the flow changes sign several times and has more than one IRR. Decide by NPV or the modified IRR.",
        )
        none = Text(
            "{view}: el flujo no tiene TIR, porque ninguna tasa anula su VAN. Decida con el VAN.",
            "{view}: the flow has no IRR, since no rate makes its NPV zero. Decide by NPV.",
        )
        roots, suffix = self.internal_rate.roots, "" if self.name == "project" else f"_{self.name}"
        return [
            Check(
                Severity.WARNING,
                f"several_irrs{suffix}",
                discount_rate,
                applies * (roots > 1),
                several.format(view=self.title),
                detail=self.internal_rate.listed,
            ),
            Check(
                Severity.WARNING, f"no_irr{suffix}", discount_rate, applies * (roots < 1), none.format(view=self.title)
            ),
        ]


def indicator_matrix(title: Text, views: Sequence[View], note: Text = NO_TEXT) -> Matrix:
    """The indicators of some views side by side, each with its decision."""
    decision = Text("Decisión", "Decision")
    headings = [Text("Criterio", "Criterion"), *(heading for view in views for heading in (view.title, decision))]
    rows: list[tuple[Text, Sequence[Named | Text | None]]] = [
        (
            with_unit(figure),
            [
                CRITERIA.get(key),
                *(cell for view in views for cell in (view.indicators.get(key), view.decisions.get(key))),
            ],
        )
        for key, figure in views[0].indicators.items()
    ]
    rows.append((discount_rate.label, [None, *(cell for view in views for cell in (view.rate, None))]))
    return Matrix(title, headings, rows, note)


def with_unit(figure: Named) -> Text:
    return (
        figure.label
        if figure.unit.percent or figure.unit is RATIO
        else joined(figure.label, figure.unit.label, separator=", ")
    )
