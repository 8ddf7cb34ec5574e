"""How a yield that was estimated from the place came about, and how sure it is."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from xlengine.formula import (
    Array,
    Caption,
    Computed,
    Evaluation,
    Figure,
    Named,
    given,
    otherwise,
)
from xlengine.model.core.component import Component
from xlengine.model.core.general import capacity_kw
from xlengine.model.core.outline import Block, Figures, Page, Table
from xlengine.model.solar import site
from xlengine.model.solar.degradation import generation_factor
from xlengine.model.solar.scenario_groups import Scenario, by_scenario
from xlengine.model.solar.site import Site
from xlengine.model.solar.site_inputs import (
    IRRADIATION,
    SUN,
    SUN_MONTHS,
    azimuth,
    city_in,
    monthly_irradiation,
    sun_source,
    system_losses,
    tilt,
)
from xlengine.series.shapes import MONTH_STARTS, daily_means
from xlengine.text import NO_TEXT, Text
from xlengine.units import COP, FLAG, KWH, NO_UNIT, Unit

_YIELD = Unit(Text("kWh/kWp al año", "kWh/kWp a year"))
SOURCES = [
    NO_TEXT,
    Text("Estación del IDEAM", "IDEAM's station"),
    Text("Irradiación de cada mes", "Each month's irradiation"),
    Text("Clima por hora", "Hourly weather"),
]
_INTRO = Text(
    "La generación se estimó hora a hora con pvlib. Son valores fijos: si cambia el lugar o los paneles, vuelva a ejecutar xlengine.",
    "Generation was estimated hour by hour with pvlib. These are fixed values: if you change the place or the panels, run xlengine again.",
)
DISAGREEMENT = Text(
    "En Colombia los datos satelitales suelen indicar más radiación que las estaciones (IDEAM y UPME, Atlas de radiación solar, 2017), y no está establecido cuál fuente es más exacta. La cifra del satélite es la del Global Solar Atlas 2.0 (Solargis, para el Banco Mundial) para una planta en tierra, y se ajusta si la configuración de los paneles difiere de la usual.",
    "In Colombia the satellite usually gives more sun than the stations (IDEAM and UPME, Atlas de radiación solar, 2017), and nobody knows which is right. The satellite's figure is that of the Global Solar Atlas 2.0 (Solargis, for the World Bank) for a plant on the ground, and is adjusted if the panels depart from the usual.",
)


class YieldEstimate(Component):
    """The "Sun" sheet: the estimated yield, the satellite's beside it, and the NPV with each.

    Args:
        was_estimated: true if the study's generation was estimated from its site.
        npv: the project's NPV.
        on_a_roof: whether the panels are on a roof, where they run hotter than on the ground.
    """

    def __init__(self, was_estimated: Figure, npv: Named, *, on_a_roof: bool) -> None:
        self.was_estimated = self.option = was_estimated

        def of_site(measure: Callable[[Site, Scenario], Array | float], rows: int = 1) -> Computed:
            def measured(scenario: Scenario) -> Array | float:
                place = site.site_in(scenario) if scenario[was_estimated].item() else None
                return measure(place, scenario) if place else math.nan

            return by_scenario(measured, [was_estimated, *site.USES], rows)

        def figure(name: str, label: Text, unit: Unit, measure: Callable[[Site, Scenario], float]) -> Figure:
            return Figure(name, label, unit, of_site(measure), stored=True)

        def yearly(place: Site) -> float:
            return float(site.output_per_kw(place, on_a_roof).sum())

        def by_satellite(place: Site, scenario: Scenario) -> float:
            city = city_in(scenario)
            return city.satellite_yield * yearly(place) / yearly(place.as_usual()) if city else math.nan

        self.month = month = SUN_MONTHS.data("sun_month_number", SUN_MONTHS.label, NO_UNIT, range(1, 13), SUN)
        sunlight = of_site(lambda place, _: daily_means(site.irradiance(place)) / 1000, 12)
        self.irradiation = SUN_MONTHS.line(
            "used_irradiation", monthly_irradiation.label, IRRADIATION, sunlight, stored=True
        )
        made = of_site(lambda place, _: np.add.reduceat(site.output_per_kw(place, on_a_roof), MONTH_STARTS), 12)
        unit = Unit(Text("kWh/kWp", "kWh/kWp"), decimals=1, summable=True)
        self.monthly = SUN_MONTHS.line("monthly_yield", Text("Producción", "Yield"), unit, made, stored=True)
        label = Text("Generación con los paneles nuevos", "Generation with new panels")
        self.generated = SUN_MONTHS.line("monthly_generated", label, KWH, self.monthly * capacity_kw)
        self.estimated = figure(
            "estimated_yield", Text("Producción estimada", "Estimated yield"), _YIELD, lambda place, _: yearly(place)
        )
        self.satellite = figure(
            "satellite_yield", Text("Producción según el satélite", "Yield by the satellite"), _YIELD, by_satellite
        )
        self.tilt = figure("used_tilt", tilt.label, tilt.unit, lambda place, _: place.tilt)
        self.azimuth = figure("used_azimuth", azimuth.label, azimuth.unit, lambda place, _: place.azimuth)
        self.losses = figure("used_losses", system_losses.label, system_losses.unit, lambda place, _: place.losses)

        def npv_by_satellite(evaluation: Evaluation) -> Array:
            more = evaluation[self.satellite] / evaluation[self.estimated]
            if np.isnan(more).all():
                return more
            factor = evaluation.compute(otherwise(generation_factor, 1)) * np.nan_to_num(more, nan=1)
            return np.where(np.isnan(more), np.nan, evaluation.varying({generation_factor: factor})[npv])

        label = Text("VPN con la producción del satélite", "NPV at the satellite's yield")
        self.satellite_npv = Figure(
            "satellite_npv", label, COP, Computed(npv_by_satellite, npv, self.satellite, self.estimated), stored=True
        )
        own_npv = Figure(
            "estimated_npv", Text("VPN con la producción estimada", "NPV at the estimated yield"), COP, npv
        )
        self.source = Caption(
            "sun_source_words", Text("Fuente de los datos de radiación", "Source of the sun"), sun_source, SOURCES
        )
        has_satellite = Figure("has_satellite", self.satellite.label, FLAG, given(self.satellite))
        self.what_ifs = [self.satellite_npv]
        self.reports = {
            "sun": {
                "yield": self.estimated,
                "satellite_yield": self.satellite,
                "satellite_npv": self.satellite_npv,
                "irradiation": self.irradiation,
                "monthly_yield": self.monthly,
            }
        }
        blocks: list[Block] = [
            Figures(
                Text("Estimación", "Estimate"),
                [self.source, self.tilt, self.azimuth, self.losses, site.dc_ac_ratio, self.estimated, own_npv],
            ),
            Figures(
                Text("¿Qué tan confiable es la estimación?", "How sure is it?"),
                [self.satellite, self.satellite_npv],
                DISAGREEMENT,
                has_satellite,
            ),
            Table(
                Text("Sol y producción de cada mes", "Each month's sun and yield"),
                [month, self.irradiation, self.monthly],
                keys=1,
            ),
        ]
        self.results = [Page(SUN, _INTRO, blocks, shown=was_estimated)]
