"""The IRR as a live cell that finds the same root as the engine.

A spreadsheet's IRR() only refines a guess. It gets the engine's answer for as long as that is still a root; once the
inputs are edited, a scan over trial rates finds the interval in which to start, by the engine's own rule.
"""

import numpy as np

from xlengine.finance import irr, irr_roots
from xlengine.finance.roots import irr_count
from xlengine.formula import (
    MISSING,
    Array,
    Axis,
    Evaluation,
    Expr,
    Figure,
    Line,
    absolute,
    constant,
    equal,
    given,
    in_row,
    largest,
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
_rate_before = _TRIALS.line(
    "rate_before", Text("Tasa anterior", "Rate before"), PERCENT, previous(_trial_rate), group=_SEARCH
)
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
    """Asks for a new run once an edit has made the IRR called `name` one that `is_lost`."""
    message = Text(
        "Con estos datos, una TIR es tan baja o tan alta que las fórmulas no la encuentran. Vuelva a ejecutar xlengine sobre este libro.",
        "With these inputs an IRR is so low or so high that the formulas cannot find it. Run xlengine on this workbook again.",
    )
    return Check(Severity.STALE, f"{name}_irr_out_of_reach", discount_rate, is_lost, message)


class InternalRate:
    """The yearly IRR of a `flow`, as a figure with `label`. `prefix` and `title` name and head its workings.

    `time` is each row's, in years. `periods_per_year` is given where rows are shorter than a year.
    """

    def __init__(
        self, prefix: str, title: Text, label: Text, flow: Line, time: Line, periods_per_year: Expr | None
    ) -> None:
        self._flow, self._periods_per_year = flow, periods_per_year
        period = flow.axis.index

        search = joined(_SEARCH, title, separator=": ")

        def figure(name: str, words: Text, unit: Unit, formula: Expr, stored: bool = False) -> Figure:
            return Figure(f"{prefix}_{name}", words, unit, formula, group=search, stored=stored)

        positive = _TRIALS.line(
            f"{prefix}_trial_positive",
            Text("VAN positivo", "NPV positive"),
            FLAG,
            total(whole(flow) / (1 + _trial_rate) ** whole(time)) > 0,
            group=search,
        )
        # A fall through zero outranks a rise, and then nearness to zero decides.
        merit = _TRIALS.line(
            f"{prefix}_trial_merit",
            Text("Preferencia del cruce", "Merit of the crossing"),
            FACTOR,
            (_trial_rate > smallest(_trial_rate))
            * absolute(positive - previous(positive))
            * (1 - positive + 1 / (1 + absolute(_trial_rate))),
            group=search,
        )
        crossings = figure("crossings", Text("Cruces por cero", "Zero crossings"), NO_UNIT, total(merit > 0))
        # At the highest rates the NPV has the sign of the first flow, and at the lowest that of the last.
        starts_negative, ends_negative = (
            Apply(_HEAVIEST_IS_NEGATIVE, whole(flow), weight) for weight in (1 / (whole(period) + 1), whole(period) + 1)
        )
        gains, top = largest(flow) > 0, len(_RATES) - 1
        above = figure(
            "irr_above",
            Text("Hay una raíz más alta", "There is a higher root"),
            FLAG,
            gains * equal(in_row(positive, top), starts_negative),
        )
        below = figure(
            "irr_below",
            Text("Hay una raíz más baja", "There is a lower root"),
            FLAG,
            gains * equal(in_row(positive, 0), ends_negative),
        )
        # From the last trial rate, a solver climbs to a root above it, if none that was found outranks that one.
        climbs = above * where(starts_negative, largest(merit) <= 1, crossings < 1)
        found = total(equal(whole(merit), largest(merit)) * whole(_rate_before))
        label_of_scan = Text("Tasa de prueba elegida", "Trial rate chosen")
        scanned: Expr = figure("irr_scanned", label_of_scan, PERCENT, where(climbs, in_row(_trial_rate, top), found))
        if periods_per_year is not None:
            scanned = (1 + scanned) ** (1 / periods_per_year) - 1
        solved = figure(
            "irr_as_written",
            Text("TIR por periodo al generar el libro", "IRR per period when written"),
            PERCENT,
            Apply(_SOLVED, whole(flow)),
            True,
        )
        roots = figure(
            "roots_as_written",
            Text("Raíces al generar el libro", "Roots when written"),
            NO_UNIT,
            Apply(_COUNTED, whole(flow)),
            True,
        )
        discounted = flow * (1 + solved) ** -period
        holds = figure(
            "irr_holds",
            Text("Esa TIR sigue valiendo", "That IRR still holds"),
            FLAG,
            absolute(total(discounted)) < _is_root * total((flow > 0) * discounted),
        )
        start = figure(
            "irr_start",
            Text("Punto de partida", "Starting point"),
            PERCENT,
            where(holds, solved, where(crossings + above, scanned, MISSING)),
        )
        self.roots = figure(
            "irr_count", Text("Número de TIR", "Number of IRRs"), NO_UNIT, where(holds, roots, crossings + above)
        )

        # With no root the start is text, which makes IRR() fail. Some programs also give up on a root next to -100%.
        per_period = Apply(_IRR, whole(flow), start * 1, where(holds, solved, MISSING))
        if periods_per_year is None:
            self.figure = Figure(f"{prefix}_irr", label, PERCENT, per_period, group=title)
        else:
            periodic = Figure(
                f"{prefix}_periodic_irr", Text("TIR mensual", "Monthly IRR"), PERCENT, per_period, group=title
            )
            self.figure = Figure(
                f"{prefix}_irr",
                label,
                PERCENT,
                where(given(periodic), (1 + periodic) ** periods_per_year - 1, MISSING),
                group=title,
            )
        missed = figure(
            "irr_missed",
            Text("No se halló la raíz", "The root was not found"),
            FLAG,
            (1 - given(self.figure)) * (above + below > 0),
        )
        self.is_lost = figure(
            "irr_lost", Text("Se perdió al editar", "An edit has lost it"), FLAG, missed > as_written(missed)
        )

    def listed(self, evaluation: Evaluation) -> Text:
        """Every root, as yearly rates."""
        times = 1.0 if self._periods_per_year is None else evaluation.compute(self._periods_per_year).item()
        rates = [PERCENT.shown((1 + root) ** times - 1) for root in irr_roots(evaluation.column(self._flow))]
        return Text("Raíces: {rates}.", "Roots: {rates}.").format(rates=joined(*rates, separator="; "))
