"""A kWp's hourly output at a site, and what can be wrong with the site. pvlib loads only if there is one."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from xlengine.formula import MISSING, Array, Expr, Figure, Named, all_of, any_of, given, not_, otherwise, total, where
from xlengine.model.core.change_marks import changed, stale
from xlengine.model.core.checks import Check, Severity, needed, warning
from xlengine.model.core.general import capacity_kw
from xlengine.model.core.inputs import Input, Number
from xlengine.model.core.sources import is_users_own
from xlengine.model.solar import site_inputs as inputs
from xlengine.model.solar.scenario_groups import Scenario, python_check
from xlengine.model.solar.site_inputs import FILLED, FROM_CITY, FROM_HOURS, SUN, WEATHER, city_in, source_in
from xlengine.model.solar.system_size import USUAL_DC_AC_RATIO, inverter_kw, usual_dc_ac_ratio
from xlengine.series.plausibility import sun_fault
from xlengine.series.shapes import HOURS
from xlengine.sun.cities import SAME_PLACE_KM, Place, nearest_city, temperature_at
from xlengine.text import NO_TEXT, Text
from xlengine.units import NO_UNIT, RATIO

if TYPE_CHECKING:
    from xlengine.sun.sky import Weather

USUAL_LOSSES, _LEAST_TILT = 0.14, 10
_CREDIBLE_IRRADIATION = (1, 9.5)
"""kWh/m² a day: the lowest mean of a year, and the highest of a month."""
# Above each of these means, the likeliest unit and how to convert it.
_OTHER_UNITS = {
    1000: Text("Wh/m² al día: divídalos por 1.000", "Wh/m² a day: divide them by 1,000"),
    60: Text(
        "kWh/m² al mes: divídalos por sus días. O en W/m²: multiplíquelos por 0,024",
        "kWh/m² a month: divide them by its days. Or in W/m²: multiply them by 0.024",
    ),
    9: Text("MJ/m² al día: divídalos por 3,6", "MJ/m² a day: divide them by 3.6"),
}

dc_ac_ratio = Figure(
    "dc_ac_ratio",
    Text("Relación DC/AC", "Panels over inverters"),
    RATIO,
    where(all_of(given(inverter_kw), given(capacity_kw)), capacity_kw / inverter_kw, usual_dc_ac_ratio),
    group=SUN,
)
_TYPED = {
    known: Figure(f"typed_{known.name}", known.label, known.unit, otherwise(known, MISSING))
    for known in (
        inputs.latitude,
        inputs.longitude,
        inputs.mean_temperature,
        inputs.tilt,
        inputs.azimuth,
        inputs.system_losses,
    )
}
FROZEN: tuple[Input, ...] = (inputs.site, inputs.weather_file, inputs.monthly_irradiation, *_TYPED, *WEATHER.values())
NO_TORNADO = (inputs.latitude, inputs.longitude, inputs.azimuth)
_PLACING: tuple[Named, ...] = (
    inputs.site,
    inputs.monthly_irradiation,
    WEATHER["ghi"],
    *FILLED.values(),
    _TYPED[inputs.latitude],
    _TYPED[inputs.longitude],
)
USES = tuple(dict.fromkeys([*_PLACING, *WEATHER.values(), *_TYPED.values(), dc_ac_ratio]))
"""All that an estimate reads."""


class Site(NamedTuple):
    place: Place
    irradiation: tuple[float, ...]
    hours: tuple[tuple[str, bytes], ...]
    """The columns of hourly weather that are filled, in a form that can be a cache's key."""
    temperature: float | None
    tilt: float
    azimuth: float
    losses: float
    dc_ac_ratio: float

    def as_usual(self) -> Site:
        """The same site with the tilt, azimuth, losses and inverters that blank inputs give."""
        tilt, azimuth = max(abs(self.place.latitude), _LEAST_TILT), 180 * (self.place.latitude >= 0)
        return self._replace(tilt=tilt, azimuth=azimuth, losses=USUAL_LOSSES, dc_ac_ratio=USUAL_DC_AC_RATIO)


def _typed(scenario: Scenario, known: Number) -> float | None:
    value = scenario[_TYPED[known]].item()
    return None if math.isnan(value) else value


def _coordinates(scenario: Scenario) -> Place | None:
    latitude, longitude = _typed(scenario, inputs.latitude), _typed(scenario, inputs.longitude)
    return None if latitude is None or longitude is None else Place(latitude, longitude)


def site_in(scenario: Scenario) -> Site | None:
    """The site of a scenario. None if it gives no sun, or if a check refuses what it gives."""
    city, source = city_in(scenario), source_in(scenario)
    place = _coordinates(scenario) or (city and city.place)
    if not source or not place or any(fault(scenario) for *_, fault in _REFUSALS):
        return None
    means = (
        city.irradiation
        if city and source == FROM_CITY
        else tuple(np.resize(scenario[inputs.monthly_irradiation], 12).tolist())
    )
    filled = (item for item in WEATHER.items() if source == FROM_HOURS and scenario[FILLED[item[1]]].item())
    hours = tuple((key, np.resize(scenario[column], HOURS).tobytes()) for key, column in filled)
    temperature = _typed(scenario, inputs.mean_temperature)
    if temperature is None and city and not _coordinates(scenario):
        temperature = temperature_at(city.altitude)
    usual = Site(place, means, hours, temperature, 0, 0, 0, 0).as_usual()
    typed = {"tilt": inputs.tilt, "azimuth": inputs.azimuth, "losses": inputs.system_losses}
    changes = {key: value for key, known in typed.items() if (value := _typed(scenario, known)) is not None}
    return usual._replace(dc_ac_ratio=round(scenario[dc_ac_ratio].item(), 9), **changes)  # type: ignore[arg-type]


@lru_cache(maxsize=8)
def _weather(
    place: Place, irradiation: tuple[float, ...], hours: tuple[tuple[str, bytes], ...], temperature: float | None
) -> Weather:
    from xlengine.sun.sky import weather_at

    return weather_at(place, np.array(irradiation), {key: np.frombuffer(column) for key, column in hours}, temperature)


def irradiance(site: Site) -> Array:
    """The irradiance of each hour of the year, on a horizontal plane, in W/m²."""
    return _weather(*site[:4]).ghi


@lru_cache(maxsize=64)
def output_per_kw(site: Site, on_a_roof: bool) -> Array:
    """The kWh that one kWp generates in each hour of the year."""
    from xlengine.sun.panels import System, hourly_output

    return hourly_output(site.place, _weather(*site[:4]), System(*site[4:], on_a_roof))


def _swapped(scenario: Scenario) -> Text | None:
    place = _coordinates(scenario)
    if not place or place.is_in_colombia:
        return None
    fields = {"latitude": inputs.latitude, "longitude": inputs.longitude}
    for meant in (Place(place.latitude, -place.longitude), Place(place.longitude, -abs(place.latitude))):
        if meant.is_in_colombia:
            spelled = {key: known.spelled(getattr(meant, key)) for key, known in fields.items()}
            return Text(
                "¿Quiso decir latitud {latitude} y longitud {longitude}?",
                "Did you mean latitude {latitude} and longitude {longitude}?",
            ).format(**spelled)
    return None


def _far_from_city(scenario: Scenario) -> Text | None:
    place, city = _coordinates(scenario), city_in(scenario)
    if place and city and not _swapped(scenario) and (km := place.km_to(city.place)) > SAME_PLACE_KM:
        return Text("Hay {km} km hasta {name}.", "It is {km} km to {name}.").format(
            km=NO_UNIT.shown(km), name=city.name
        )
    return None


def _sunless(scenario: Scenario) -> Text | None:
    if source_in(scenario) or not (place := _coordinates(scenario)) or _swapped(scenario):
        return None
    city = nearest_city(place)
    near = Text("La más cercana es {name}, a {km} km.", "The nearest is {name}, {km} km away.")
    return near.format(name=city.name, km=NO_UNIT.shown(place.km_to(city.place)))


def _placeless(scenario: Scenario) -> Text | None:
    untyped = _typed(scenario, inputs.latitude) is None and _typed(scenario, inputs.longitude) is None
    return NO_TEXT if source_in(scenario) and not city_in(scenario) and untyped else None


def _other_units(scenario: Scenario) -> Text | None:
    means, (least, most) = scenario[inputs.monthly_irradiation], _CREDIBLE_IRRADIATION
    if not scenario[FILLED[inputs.monthly_irradiation]].item() or (
        means.mean() >= least and 0 < means.min() <= means.max() <= most
    ):
        return None
    unit = next((unit for above, unit in _OTHER_UNITS.items() if np.median(means) > above), None)
    return (
        Text("Parecen estar en {unit}.", "They seem to be in {unit}.").format(unit=unit)
        if unit
        else Text("Revise cada mes.", "Check each month.")
    )


def _impossible_hours(scenario: Scenario) -> Text | None:
    if source_in(scenario) != FROM_HOURS:
        return None
    ghi, (least, most) = np.resize(scenario[WEATHER["ghi"]], HOURS), _CREDIBLE_IRRADIATION
    if not least <= ghi.mean() * 24 / 1000 <= most:
        return Text(
            "escríbalas en W/m², que al mediodía llegan a cerca de 1.000.",
            "type them in W/m², which near 1,000 at noon.",
        )
    return sun_fault(ghi, np.arange(HOURS) % 24)


def _abroad(scenario: Scenario) -> Text | None:
    return NO_TEXT if (place := _coordinates(scenario)) and not place.is_in_colombia and source_in(scenario) else None


_REFUSALS: list[tuple[str, Input, Text, Callable[[Scenario], Text | None]]] = [
    (
        "coordinates_swapped",
        inputs.latitude,
        Text(
            "Las coordenadas parecen intercambiadas, o a la longitud le falta el signo menos.",
            "The coordinates seem to be swapped, or the longitude lacks its minus sign.",
        ),
        _swapped,
    ),
    (
        "coordinates_far_from_city",
        inputs.site,
        Text(
            "La ciudad y las coordenadas, o el clima leído con ellas, son de lugares distintos. Borre lo que no corresponde.",
            "The city and the coordinates, or the weather read with them, are of different places. Clear whichever is wrong.",
        ),
        _far_from_city,
    ),
    (
        "irradiation_missing",
        inputs.monthly_irradiation,
        Text(
            "Las coordenadas no bastan. Escriba los doce promedios, nombre un archivo de clima o elija una ciudad.",
            "Coordinates are not enough. Type the twelve means, name a weather file or choose a city.",
        ),
        _sunless,
    ),
    (
        "place_missing",
        inputs.latitude,
        Text(
            "Hay datos de sol, pero no se sabe de dónde. Escriba la latitud y la longitud, o elija una ciudad.",
            "There are data on the sun, but no place. Type the latitude and longitude, or choose a city.",
        ),
        _placeless,
    ),
    (
        "irradiation_in_other_units",
        inputs.monthly_irradiation,
        Text(
            "La irradiación va en kWh/m² al día, que en Colombia están entre 3 y 7.",
            "Irradiation goes in kWh/m² a day, which in Colombia is from 3 to 7.",
        ),
        _other_units,
    ),
    (
        "impossible_hourly_ghi",
        WEATHER["ghi"],
        Text("Estas horas de sol no son posibles:", "These hours of sun are not possible:"),
        _impossible_hours,
    ),
]


def estimate_changed(was_estimated: Figure) -> Check:
    """Ask for a new run when the inverters or the hourly weather change.

    The estimate's other inputs are `FROZEN`: a workbook compares them with a copy, for which the weather is too long.
    """
    what = Text(
        "el clima por hora, o la razón entre paneles e inversores",
        "The hourly weather, or the ratio of panels to inverters,",
    )
    marks = [dc_ac_ratio, *(total(column * inputs.weather_hour) for column in WEATHER.values())]
    return stale(
        "estimate_changed",
        inputs.site,
        what,
        *(changed(f"estimate_{n}", where(was_estimated, mark, 0)) for n, mark in enumerate(marks)),
    )


def site_checks(estimates: Expr) -> list[Check]:
    """The checks of a site. `estimates` is true if generation is estimated from its sun, and not given by the user."""
    both = Text("junto con la otra coordenada", "with the other coordinate")
    abroad = Text(
        "El lugar está fuera de Colombia, y las tarifas y los impuestos siguen las normas colombianas. Revise las coordenadas.",
        "The place is outside Colombia, and tariffs and tax follow Colombian law. Check the coordinates.",
    )
    own = Text(
        "Se usó la generación que usted dio, y no la del sol del lugar. Para estimarla, borre la suya.",
        "The generation that you gave was used, not that of the place's sun. To estimate it, clear yours.",
    )
    idle = Text(
        "La inclinación, la orientación, las pérdidas y la temperatura solo cuentan al estimar la generación, y no se usaron. Elija la ciudad, o bórrelas.",
        "Tilt, azimuth, losses and temperature count only when generation is estimated, and were not used. Choose the city, or clear them.",
    )
    has_panel_inputs = any_of(
        *map(is_users_own, (inputs.tilt, inputs.azimuth, inputs.system_losses, inputs.mean_temperature))
    )
    return [
        needed(inputs.latitude, given(inputs.longitude), both),
        needed(inputs.longitude, given(inputs.latitude), both),
        *(python_check(Severity.ERROR, *refusal, _PLACING) for refusal in _REFUSALS),
        python_check(Severity.WARNING, "site_abroad", inputs.latitude, abroad, _abroad, _PLACING),
        warning("sun_unused", inputs.site, all_of(inputs.sun_source > 0, not_(estimates)), own),
        warning("panel_inputs_unused", inputs.tilt, all_of(inputs.sun_source <= 0, has_panel_inputs), idle),
    ]
