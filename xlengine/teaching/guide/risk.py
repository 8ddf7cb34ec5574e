"""A case's tornado, break-even values and simulation."""

import math

from xlengine.analysis.risk.analyses import Analyses
from xlengine.analysis.risk.simulation import Simulation
from xlengine.analysis.risk.statistics import histogram
from xlengine.teaching.guide.charts import Plot, Scale, Series, chart
from xlengine.teaching.guide.markup import Element, Node, paragraph, tag
from xlengine.teaching.guide.widgets import brief, exact, measure, millions, table, tiles
from xlengine.text import Text
from xlengine.units import COP, NO_UNIT, PERCENT

_MOST_BARS = 6


def risk(analyses: Analyses) -> list[Node]:
    simulation = analyses.simulation
    return [tornado(analyses), _break_evens(analyses), _simulated(simulation) if simulation else None]


def tornado(analyses: Analyses) -> Element | None:
    """Each bar has its two figures in words, so the drawing itself is hidden from screen readers."""
    present, bars = analyses.sensitivity.npv, analyses.sensitivity.tornado[:_MOST_BARS]
    if not bars:
        return None
    reach = max(abs(npv - present) for bar in bars for npv in bar.npvs)
    scale = Scale(present - reach, present + reach)

    def side(colour: int, npv: float) -> Element:
        left, right = sorted((scale.share(npv), 50))
        return tag(f"rect.column.s{colour}", x=f"{left}%", width=f"{right - left:.2f}%", height="100%")

    def figure(colour: int, words: Text, npv: float) -> Element:
        return tag("span", tag(f"i.key.s{colour}"), words, millions(npv))

    lowered, raised = Text("Si baja: ", "If lower: "), Text("Si sube: ", "If higher: ")
    rows = [
        tag(
            "li",
            tag("p", bar.figure.label),
            tag("svg", side(2, bar.npvs[0]), side(0, bar.npvs[1]), aria_hidden="true"),
            tag("p.note", figure(2, lowered, bar.npvs[0]), " ", figure(0, raised, bar.npvs[1])),
        )
        for bar in bars
    ]
    detail = Text(
        "El VAN, de {npv} de pesos, cuando un solo dato cambia {swing}",
        "NPV, of {npv} pesos, when a single input changes by {swing}",
    ).format(npv=millions(present), swing=exact(analyses.study.risk.swing, PERCENT))
    title = tag("figcaption", Text("Qué mueve más el VAN", "What moves NPV most"), " ", tag("span", detail))
    return tag("figure.chart", title, tag("ol.tornado", rows))


def _break_evens(analyses: Analyses) -> Element | None:
    rows = [
        [
            found.driver.figure.label,
            *(measure(value, found.driver.figure.unit) for value in (found.present, found.value)),
            PERCENT.shown(found.value / found.present - 1),
        ]
        for found in analyses.sensitivity.break_evens
        if found.indicator == "npv" and math.isfinite(found.value)
    ]
    headings = [None, Text("Supuesto", "Assumed"), Text("Con VAN de cero", "At zero NPV"), Text("Cambio", "Change")]
    return table(Text("Puntos de equilibrio", "Break-even values"), headings, rows, "pairs") if rows else None


def _simulated(simulation: Simulation) -> list[Node]:
    found = simulation.statistics[simulation.headline]
    edges, shares = histogram(simulation[simulation.headline])
    plot = Plot(
        Text("El VAN en los escenarios simulados", "NPV in the simulated scenarios"),
        Series(Text("VAN", "NPV"), COP, (edges[:-1] + edges[1:]) / 2),
        [Series(Text("Parte de los escenarios", "Share of the scenarios"), PERCENT, shares)],
    )
    figures = [
        (Text("Probabilidad de VAN positivo", "Chance of a positive NPV"), PERCENT.shown(found.probability_positive)),
        (Text("VAN medio", "Mean NPV"), brief(found.mean, COP)),
        (Text("Una vez de cada diez, menos de", "One time in ten, less than"), brief(found.var90, COP)),
    ]
    return [
        paragraph(
            "Al sortear a la vez los datos inciertos, en {count} escenarios:",
            "Drawing all the uncertain inputs at once, in {count} scenarios:",
            count=NO_UNIT.shown(simulation.count),
        ),
        tiles(figures),
        chart(plot),
    ]
