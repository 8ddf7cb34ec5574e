"""The IRR as a live cell that finds the same root as the engine.

A spreadsheet's IRR() only refines a guess. It gets the engine's answer for as long as the flow is the same; once the
inputs are edited, a scan over trial rates finds the interval in which to start, by the engine's own rule.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from xlengine.finance import irr, irr_roots
from xlengine.finance.roots import irr_count
from xlengine.formula import (
    ALWAYS,
    MISSING,
    NEVER,
    Array,
    Axis,
    Evaluation,
    Expr,
    Figure,
    Line,
    absolute,
    all_of,
    any_of,
    blank_as_zero,
    constant,
    count,
    equal,
    given,
    in_row,
    largest,
    minimum,
    not_,
    previous,
    smallest,
    total,
    where,
    whole,
)
from xlengine.formula.expressions import ATOM, COMPARISON, Apply, Operation
from xlengine.model.core.checks import Check, Severity, as_written
from xlengine.model.core.general import discount_rate
from xlengine.text import NO_TEXT, Text, joined
from xlengine.units import FACTOR, FLAG, NO_UNIT, PERCENT, Unit

_SEARCH = Text("Búsqueda de la TIR", "Search for the IRR")

# Closest near zero, and from about −99% to 30,000%: beyond those a century's discount factor overflows.
_RATES = np.expm1(0.12 * np.sinh(0.16 * (np.arange(-27, 29) + 0.4))).round(4).tolist()
_TRIALS = Axis("trial", _SEARCH, lambda _: len(_RATES))
_trial_rate = _TRIALS.data("trial_rate", Text("Tasa de prueba", "Trial rate"), PERCENT, _RATES, _SEARCH)
_rate_before = _TRIALS.data("rate_before", Text("Tasa anterior", "Rate before"), PERCENT, [0, *_RATES[:-1]], _SEARCH)
_is_root = constant(
    "root_tolerance", Text("Tolerancia de una raíz", "Tolerance of a root"), Unit(NO_TEXT, decimals=9), 1e-9
)


def _solve(flow: Array) -> Array:
    return irr(flow[:, 0])[None]


def _count(flow: Array) -> Array:
    return irr_count(flow[:, 0])[None]


_IRR = Operation(_solve, "IFERROR(IRR({0},{1}),{2})", hints=2, name="irr")
_SOLVED = Operation(lambda flow: np.nan_to_num(_solve(flow)), "")
_COUNTED = Operation(_count, "")


def _heaviest_is_negative(flow: Array, weight: Array) -> Array:
    return (((flow < 0) * weight).max(axis=0) > ((flow > 0) * weight).max(axis=0)).astype(float)


_HEAVIEST_IS_NEGATIVE = Operation(
    _heaviest_is_negative, "SUMPRODUCT(MAX(({0}<0)*{1}))>SUMPRODUCT(MAX(({0}>0)*{1}))", COMPARISON, (0, ATOM)
)


def out_of_reach(name: str, is_lost: Expr) -> Check:
    """A check that asks for a new run if `is_lost`: after an edit, the formulas cannot find the IRR called `name`."""
    message = Text(
        "Con estos datos, las fórmulas no encuentran una TIR: es extrema, o hay varias. Vuelva a ejecutar xlengine sobre este libro.",
        "With these inputs the formulas cannot find an IRR: it is extreme, or there are several. Run xlengine on this workbook again.",
    )
    return Check(Severity.STALE, f"{name}_irr_out_of_reach", discount_rate, is_lost, message)


def _merit(falls: Expr, distance: Expr) -> Expr:
    """Ranks a root. One at which the NPV `falls` through zero outranks any other, and then the nearest to zero wins."""
    return where(falls, 1, 0) + 1 / (1 + distance)


def _failing_if_missing(start: Figure) -> Expr:
    """`start` as the guess of IRR(). Arithmetic on a missing figure is an error, which IRR() then cannot ignore."""
    return start * 1


class _Scan:
    """Finds between which two trial rates the IRR of a flow lies, from where its NPV changes sign.

    Args:
        prefix, group: start the name of each step, and head them.
        figure: defines a step that is a single number.
        flow: the cash flow.
        time: the years since the first outlay, in each row.
        per_period: turns a yearly rate into that of one row.
    """

    def __init__(
        self,
        prefix: str,
        group: Text,
        figure: Callable[..., Figure],
        flow: Line,
        time: Line,
        per_period: Callable[[Expr], Expr],
    ) -> None:
        line, period, top = partial(_TRIALS.line, group=group), flow.axis.index, len(_RATES) - 1
        npv = total(whole(flow) / (1 + _trial_rate) ** whole(time))
        positive = line(f"{prefix}_trial_positive", Text("VPN positivo", "NPV positive"), FLAG, npv > 0)
        crosses = all_of(_trial_rate > smallest(_trial_rate), not_(equal(positive, blank_as_zero(previous(positive)))))
        nearest = minimum(absolute(per_period(_rate_before)), absolute(per_period(_trial_rate)))
        distance = line(f"{prefix}_trial_distance", Text("Distancia a cero", "Distance from 0"), PERCENT, nearest)
        rank = where(crosses, _merit(not_(positive), distance), 0)
        self._merits = merit = line(
            f"{prefix}_trial_merit", Text("Preferencia del cruce", "Merit of the crossing"), FACTOR, rank
        )
        crossings = figure("crossings", Text("Cruces por cero", "Zero crossings"), NO_UNIT, count(merit > 0))

        # At the highest rates the NPV has the sign of the first flow, and at the lowest that of the last.
        first, last = (
            Apply(_HEAVIEST_IS_NEGATIVE, whole(flow), weight) for weight in (1 / (whole(period) + 1), whole(period) + 1)
        )
        starts_negative = figure("starts_negative", Text("Empieza en negativo", "It starts negative"), FLAG, first)
        ends_negative = figure("ends_negative", Text("Termina en negativo", "It ends negative"), FLAG, last)
        gains, no_fall = largest(flow) > 0, largest(merit) <= 1
        higher = all_of(gains, equal(in_row(positive, top), starts_negative))
        above = figure("irr_above", Text("Hay una raíz más alta", "There is a higher root"), FLAG, higher)
        lower = all_of(gains, equal(in_row(positive, 0), ends_negative), where(ends_negative, crossings < 1, no_fall))
        self.below = figure("irr_below", Text("La TIR es más baja", "The IRR is lower"), FLAG, lower)
        self.count = crossings + where(above, 1, 0)

        # From the last trial rate, a solver climbs to a root above it.
        label = Text("La TIR es más alta", "The IRR is higher")
        self.climbs = figure("irr_climbs", label, FLAG, all_of(above, where(starts_negative, no_fall, crossings < 1)))
        chosen = equal(whole(merit), largest(merit))
        low = where(self.climbs, in_row(_trial_rate, top), total(where(chosen, whole(_rate_before), 0)))
        self.low = figure("irr_low", Text("La TIR está sobre", "The IRR is above"), PERCENT, low)
        self.high = figure(
            "irr_high",
            Text("La TIR está bajo", "The IRR is below"),
            PERCENT,
            total(where(chosen, whole(_trial_rate), 0)),
        )

    def has_rival(self, root: Expr) -> Expr:
        """Whether a crossing besides the chosen one may be nearer to zero than its `root`, a rate per period."""
        return count(whole(self._merits) > _merit(largest(self._merits) > 1, absolute(root))) > 1


class InternalRate:
    """The yearly IRR of a cash flow, as `figure`. `is_lost` is true if an edit left a root that formulas cannot reach.

    Args:
        prefix, title: start the name of each step, and head them.
        label: that of the figure.
        flow: the cash flow.
        time: the years since the first outlay, in each row.
        periods_per_year: given where rows are shorter than a year.
    """

    def __init__(
        self, prefix: str, title: Text, label: Text, flow: Line, time: Line, periods_per_year: Expr | None
    ) -> None:
        self._flow, self._periods_per_year = flow, periods_per_year
        group = joined(_SEARCH, title, separator=": ")

        def figure(name: str, words: Text, unit: Unit, formula: Expr, stored: bool = False) -> Figure:
            return Figure(f"{prefix}_{name}", words, unit, formula, group=group, stored=stored)

        words = Text("TIR por periodo al generar el libro", "IRR per period when written")
        solved = figure("irr_as_written", words, PERCENT, Apply(_SOLVED, whole(flow)), True)
        words = Text("Raíces al generar el libro", "Roots when written")
        roots = figure("roots_as_written", words, NO_UNIT, Apply(_COUNTED, whole(flow)), True)
        # An edit may leave a root where it was, and bring another that outranks it, so the flow itself is watched.
        size = figure(
            "flow_size", Text("Huella del flujo", "Mark of the flow"), NO_UNIT, total(flow * flow / (1 + time))
        )
        discounted = flow * (1 + solved) ** -flow.axis.index
        is_root = absolute(total(discounted)) < _is_root * total(where(flow > 0, discounted, 0))
        is_same = absolute(size - as_written(size)) <= _is_root * size
        holds = figure(
            "irr_holds", Text("Esa TIR sigue valiendo", "That IRR still holds"), FLAG, all_of(is_same, is_root)
        )

        def per_period(yearly: Expr) -> Expr:
            return yearly if periods_per_year is None else (1 + yearly) ** (1 / periods_per_year) - 1

        scan = _Scan(prefix, group, figure, flow, time, per_period)
        guess = where(holds, solved, where(scan.count > 0, per_period(scan.low), MISSING))
        start = figure("irr_start", Text("Punto de partida", "Starting point"), PERCENT, guess)
        self.roots = figure(
            "irr_count", Text("Número de TIR", "Number of IRRs"), NO_UNIT, where(holds, roots, scan.count)
        )

        # Some programs give up on a root next to -100%, so the engine's answer stands in for as long as it holds.
        rate: Expr = Apply(_IRR, whole(flow), _failing_if_missing(start), where(holds, solved, MISSING))
        if periods_per_year is not None:
            periodic = Figure(f"{prefix}_periodic_irr", Text("TIR mensual", "Monthly IRR"), PERCENT, rate, group=title)
            rate = where(given(periodic), (1 + periodic) ** periods_per_year - 1, MISSING)
        self.figure = found = Figure(f"{prefix}_irr", label, PERCENT, rate, group=title)

        is_outside = any_of(found < scan.low - _is_root, all_of(not_(scan.climbs), found > scan.high + _is_root))
        strayed = where(given(found), is_outside, ALWAYS)
        words = Text("Hay otra raíz que puede ganarle", "Another root may outrank it")
        rivalled = figure("irr_rivalled", words, FLAG, where(given(found), scan.has_rival(per_period(found)), NEVER))
        missed = all_of(not_(holds), any_of(scan.below, rivalled, all_of(scan.count > 0, strayed)))
        missed = figure("irr_missed", Text("No se halló la raíz", "The root was not found"), FLAG, missed)
        words = Text("Se perdió al editar", "An edit has lost it")
        self.is_lost = figure("irr_lost", words, FLAG, all_of(missed, not_(as_written(missed))))

    def listed(self, evaluation: Evaluation) -> Text:
        """Every root, as yearly rates."""
        times = 1.0 if self._periods_per_year is None else evaluation.compute(self._periods_per_year).item()
        rates = [PERCENT.shown((1 + root) ** times - 1) for root in irr_roots(evaluation.column(self._flow))]
        return Text("Raíces: {rates}.", "Roots: {rates}.").format(rates=joined(*rates, separator="; "))
