"""One view of a project: a cash flow, its indicators, and how each stands against its criterion."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from xlengine.formula import (
    ALWAYS,
    MISSING,
    NEVER,
    Caption,
    Expr,
    Figure,
    Line,
    Named,
    all_of,
    any_of,
    at,
    given,
    last_negative,
    maximum,
    not_,
    otherwise,
    passed_in_turn,
    ratio,
    running_total,
    total,
    where,
)
from xlengine.model.core.checks import Check, Severity
from xlengine.model.core.general import discount_rate, payback_limit
from xlengine.model.core.ledger import Ledger, Nature
from xlengine.model.core.outline import Chart, Matrix, Table
from xlengine.model.core.timeline import Timeline
from xlengine.model.results.irr import InternalRate
from xlengine.text import NO_TEXT, Text, joined, same
from xlengine.units import COP, COP_BALANCE, COP_PER_KWH, FLAG, KWH, NO_UNIT, PERCENT, RATIO, YEARS, Unit

PROJECT = Text("Proyecto", "Project")
EQUITY = Text("Inversionista", "Equity")
_DISCOUNTED = Text("(descontado)", "(discounted)")
_MARK = Text("Marca de la gráfica", "Mark on the chart")

LABELS = {
    "npv": Text("Valor presente neto (VPN)", "Net present value (NPV)"),
    "irr": Text("Tasa interna de retorno (TIR)", "Internal rate of return (IRR)"),
    "mirr": Text("TIR modificada", "Modified IRR"),
    "payback": Text("Plazo de recuperación", "Payback"),
    "discounted_payback": Text("Recuperación descontada", "Discounted payback"),
    "benefit_cost": Text("Relación beneficio/costo", "Benefit/cost ratio"),
    "profitability_index": Text("Índice de rentabilidad", "Profitability index"),
    "roi": Text("Retorno de la inversión (ROI)", "Return on investment (ROI)"),
    "lcoe": Text("Costo nivelado (LCOE)", "Levelised cost (LCOE)"),
    "real_irr": Text("TIR real", "Real IRR"),
    "real_lcoe": Text("LCOE real, del año 1", "Real LCOE, in year 1"),
    "dnpv": Text("VPN desacoplado (DNPV)", "Decoupled NPV (DNPV)"),
    "break_even_price": Text("Precio de equilibrio", "Break-even price"),
}
_ABOVE_RATE, _IN_TIME = (
    Text("> tasa de descuento", "> discount rate"),
    Text("≤ límite o vida útil", "≤ limit, or the life"),
)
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
DECISIONS = (Text("En duda", "In doubt"), Text("No aplica", "Not defined"), REJECT, ACCEPT)


class Flow:
    """A net cash flow with its NPV, IRR and payback.

    Args:
        name: starts the name of each of its lines and figures.
        title: whose flow it is.
        time: its rows.
        flow: what is left in each.
        factor: discounts each to row 0.
    """

    def __init__(self, name: str, title: Text, time: Timeline, flow: Expr, factor: Line) -> None:
        self.name, self.title, self.time, self.factor = name, title, time, factor
        self.flow = self._line("flow", Text("Flujo de caja", "Cash flow"), COP, flow)
        self.cumulative = self._line(
            "cumulative", Text("Flujo acumulado", "Cumulative flow"), COP_BALANCE, running_total(self.flow)
        )
        self.npv = self._figure("npv", COP, total(self.flow * factor))
        self.internal_rate = InternalRate(name, title, LABELS["irr"], self.flow, time.elapsed, time.periods_per_year)
        self.irr = self.internal_rate.figure
        self.payback = self._payback("payback", self.flow, self.cumulative)

    def _line(self, name: str, label: Text, unit: Unit, formula: Expr) -> Line:
        return self.time.line(f"{self.name}_{name}", label, unit, formula, group=self.title)

    def _figure(self, name: str, unit: Unit, formula: Expr) -> Figure:
        return Figure(f"{self.name}_{name}", LABELS[name], unit, formula, group=self.title)

    def _payback(self, name: str, flow: Line, cumulative: Line, how: Text = NO_TEXT) -> Figure:
        """The years until the balance turns positive for good, so a replacement can undo an earlier recovery."""
        label = joined(Text("Último periodo con acumulado negativo", "Last period with a negative balance"), how)
        last = Figure(f"{self.name}_{name}_owing", label, NO_UNIT, last_negative(cumulative), group=self.title)
        label = joined(Text("Saldo por recuperar", "Balance to recover"), how)
        owed = Figure(f"{self.name}_{name}_owed", label, COP, maximum(-at(cumulative, last), 0), group=self.title)
        periods = last + where(owed > 0, owed / at(flow, last + 1), 0)
        return self._figure(name, YEARS, where(last < self.time.last, self.time.per_row(periods), MISSING))


class View(Flow):
    """A `Flow` as one party sees the project, with every indicator.

    Args:
        name, title, factor: as for a `Flow`.
        ledger: gives the timeline, and the costs and energy that the levelised cost divides.
        inflows, outflows: all that this party receives and pays.
        net: the one less the other.
        outlay: the capital that it puts in.
        rate: the return that it asks, at which `factor` discounts.
    """

    def __init__(
        self,
        name: str,
        title: Text,
        ledger: Ledger,
        inflows: Line,
        outflows: Line,
        net: Expr,
        outlay: Expr,
        rate: Named,
        factor: Line,
    ) -> None:
        super().__init__(name, title, ledger.time, net, factor)
        costs, energy = ledger.spending + ledger.total(Nature.PRODUCTION_COST), ledger.energy
        self.inflows, self.outflows, self.rate, self._energy = inflows, outflows, rate, energy
        self.present_value = self._line(
            "present_value", Text("Valor presente", "Present value"), COP, self.flow * factor
        )
        self.cumulative_value = self._line(
            "cumulative_value",
            Text("Valor presente acumulado", "Cumulative present value"),
            COP_BALANCE,
            running_total(self.present_value),
        )

        def worth(key: str, label: Text, formula: Expr) -> Figure:
            return Figure(f"{name}_{key}", label, COP, formula, group=title)

        value = self.present_value
        gains = worth(
            "gains",
            Text("Valor presente de los flujos positivos", "Present value of positive flows"),
            total(where(value > 0, value, 0)),
        )
        losses = worth(
            "losses",
            Text("Valor presente de los flujos negativos", "Present value of negative flows"),
            -total(where(value < 0, value, 0)),
        )
        self.paid_in = worth(
            "paid_in",
            Text("Valor presente del capital aportado", "Present value of the capital put in"),
            total(outlay * factor),
        )
        self.inflows_value = worth(
            "inflows_value", Text("Valor presente de los ingresos", "Present value of inflows"), total(inflows * factor)
        )
        self.outflows_value = worth(
            "outflows_value",
            Text("Valor presente de los egresos", "Present value of outflows"),
            total(outflows * factor),
        )
        all_out = worth(
            "all_outflows", Text("Egresos de todo el horizonte", "Outflows over the horizon"), total(outflows)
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
                where(
                    all_of(gains > 0, losses > 0), (1 + rate) * (gains / losses) ** (1 / self.time.horizon) - 1, MISSING
                ),
            ),
            "payback": self.payback,
            "discounted_payback": self._payback("discounted_payback", value, self.cumulative_value, _DISCOUNTED),
            "benefit_cost": self._figure("benefit_cost", RATIO, ratio(self.inflows_value, self.outflows_value)),
            "profitability_index": self._figure(
                "profitability_index", RATIO, ratio(self.npv + self.paid_in, self.paid_in)
            ),
            "roi": self._figure("roi", PERCENT, ratio(total(self.flow), all_out)),
            "lcoe": self._figure("lcoe", COP_PER_KWH, ratio(total(costs * factor), self.energy_value)),
        }

    @cached_property
    def criteria(self) -> dict[str, Expr]:
        """For each indicator in `CRITERIA`, the comparison that accepts it, with the indicator on the left."""
        figures, limit = self.indicators, otherwise(payback_limit, self.time.horizon)
        return {
            "npv": figures["npv"] > 0,
            "irr": figures["irr"] > self.rate,
            "mirr": figures["mirr"] > self.rate,
            "payback": figures["payback"] <= limit,
            "discounted_payback": figures["discounted_payback"] <= limit,
            "benefit_cost": figures["benefit_cost"] > 1,
            "profitability_index": figures["profitability_index"] > 1,
            "roi": figures["roi"] > 0,
        }

    def _tests(self, key: str) -> tuple[Expr, Expr]:
        """Two conditions: that the indicator `key` can be judged, and that it then meets its criterion."""
        exists, is_met = given(self.indicators[key]), self.criteria[key]
        if key in ("payback", "discounted_payback"):
            # An investment that never comes back has no payback, and fails.
            return ALWAYS, where(exists, is_met, NEVER)
        if key in ("irr", "mirr"):
            # A rate of return says nothing where no capital is put in.
            return all_of(exists, self.paid_in > 0), is_met
        return exists, is_met

    def decisions(self, in_doubt: Expr = NEVER) -> dict[str, Caption]:
        """For each criterion, one of `DECISIONS`."""
        return {
            key: Caption(
                f"{self.name}_{key}_decision", LABELS[key], passed_in_turn(not_(in_doubt), *self._tests(key)), DECISIONS
            )
            for key in CRITERIA
        }

    @cached_property
    def misses(self) -> Figure:
        """True if some indicator that can be judged misses its criterion."""

        def missed(key: str) -> Figure:
            can_be_judged, is_met = self._tests(key)
            label = joined(LABELS[key], Text("no cumple", "missed"), separator=": ")
            return Figure(
                f"{self.name}_{key}_missed", label, FLAG, all_of(can_be_judged, not_(is_met)), group=self.title
            )

        label = Text("Incumple algún criterio", "It misses some criterion")
        return Figure(f"{self.name}_misses", label, FLAG, any_of(*map(missed, CRITERIA)), group=self.title)

    def in_real_terms(self) -> dict[str, Named]:
        """The IRR less mean inflation, and the price in year 1 that, growing with inflation, pays the levelised cost."""
        energy, lcoe = total(self._energy * self.time.cost_index * self.factor), self.indicators["lcoe"]
        label = Text("Energía descontada, por el índice de costos", "Discounted energy, times the cost index")
        indexed = Figure(f"{self.name}_indexed_energy", label, KWH, energy, group=self.title)
        deflated = (1 + self.irr) / (1 + self.time.years.mean_inflation) - 1
        return {
            "real_irr": self._figure("real_irr", PERCENT, where(given(self.irr), deflated, MISSING)),
            "real_lcoe": self._figure(
                "real_lcoe", COP_PER_KWH, where(given(lcoe), lcoe * self.energy_value / indexed, MISSING)
            ),
        }

    def table(self, title: Text, *lines: Line, note: Text = NO_TEXT, option: Figure | None = None) -> Table:
        """The view's table: any other `lines`, and then its flows from the inflows to the cumulative present value."""
        flows = [self.inflows, self.outflows, self.flow, self.cumulative]
        return Table(
            title,
            [*self.time.keys, *lines, *flows, self.factor, self.present_value, self.cumulative_value],
            note=note,
            option=option,
            details=() if self.time is self.time.years else flows[:2],
        )

    def cumulative_chart(self, title: Text) -> Chart:
        # With no payback the mark goes off the axis: the usual way to hide a point is an error cell.
        place = Figure(
            f"{self.name}_payback_mark",
            LABELS["payback"],
            YEARS,
            otherwise(self.payback, -self.time.horizon),
            group=_MARK,
        )
        level = Figure(f"{self.name}_payback_level", self.cumulative.label, COP, 0, group=_MARK)
        return Chart(title, "lines", self.time.elapsed, [self.cumulative, self.cumulative_value], marker=(place, level))

    def root_checks(self, applies: Expr = ALWAYS) -> list[Check]:
        """Warnings of several IRRs or of none, where the view `applies`."""
        several = Text(
            "{view}: el flujo cambia de signo varias veces y tiene más de una TIR. Decida con el VPN o la TIR modificada.",
            "{view}: the flow changes sign several times and has more than one IRR. Decide by NPV or the modified IRR.",
        )
        none = Text(
            "{view}: el flujo no tiene TIR, porque ninguna tasa anula su VPN. Decida con el VPN.",
            "{view}: the flow has no IRR, since no rate makes its NPV zero. Decide by NPV.",
        )
        roots, suffix = self.internal_rate.roots, "" if self.name == "project" else f"_{self.name}"
        return [
            Check(
                Severity.WARNING,
                f"several_irrs{suffix}",
                discount_rate,
                all_of(applies, roots > 1),
                several.format(view=self.title),
                detail=self.internal_rate.listed,
            ),
            Check(
                Severity.WARNING,
                f"no_irr{suffix}",
                discount_rate,
                all_of(applies, roots < 1),
                none.format(view=self.title),
            ),
        ]


def indicator_matrix(
    title: Text, views: Sequence[View], in_doubt: Expr, note: Text = NO_TEXT, more: Mapping[str, Named] = {}
) -> Matrix:
    """The indicators of `views` side by side, each with its decision. `more` are figures that only the first view has."""
    decision = Text("Decisión", "Decision")
    headings = [Text("Criterio", "Criterion"), *(heading for view in views for heading in (view.title, decision))]
    rows: list[tuple[Text, Sequence[Named | Text | None]]] = []
    decisions = {view: view.decisions(in_doubt) for view in views}
    for key, figure in views[0].indicators.items():
        cells = (cell for view in views for cell in (view.indicators[key], decisions[view].get(key)))
        rows.append((with_unit(figure), [CRITERIA.get(key), *cells]))
    rows += [(with_unit(figure), [None, figure, *[None] * (len(headings) - 2)]) for figure in more.values()]
    rows.append((discount_rate.label, [None, *(cell for view in views for cell in (view.rate, None))]))
    return Matrix(title, headings, rows, note)


def with_unit(figure: Named) -> Text:
    return joined(figure.label, figure.unit.suffix, separator=", ")
