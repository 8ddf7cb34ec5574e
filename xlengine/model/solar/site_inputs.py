"""Where a solar system stands, how its panels face, and the three ways to give its sun."""

from collections.abc import Mapping
from pathlib import Path

from xlengine.errors import Problem, file_error
from xlengine.formula import Axis, Figure, given, in_any_row
from xlengine.model.core.inputs import LARGEST_NUMBER, InputTable, InvalidValueError, Number, Scalar, Value, Words
from xlengine.model.core.outline import Entry, Form, Page
from xlengine.model.core.series_inputs import FileName, FullColumn, Naming
from xlengine.model.solar.scenario_groups import Scenario, by_scenario
from xlengine.numerals import DecimalMark
from xlengine.series.shapes import HOURS
from xlengine.sun.cities import CITIES, SAME_PLACE_KM, City, Place, city_called, nearest_spellings
from xlengine.text import MONTH_NAMES, NO_TEXT, Language, Text, joined, same, shortened
from xlengine.units import NO_UNIT, PERCENT, Unit

AFTER_NAME = " · "
"""In `weather_origin`, between the file's name and the notes on its reading."""
SUN = Text("Sol", "Sun")
IRRADIATION = Unit(Text("kWh/m² al día", "kWh/m² a day"), decimals=2)
_DEGREES = Unit(Text("grados", "degrees"), decimals=1, spellings=("°", "º"))
_COORDINATE = Unit(_DEGREES.label, decimals=2, spellings=_DEGREES.spellings)
_CELSIUS = Unit(same("°C"), decimals=1, spellings=("°", "c"))

_UNKNOWN_CITY = Text(
    "«{found}» no está entre las ciudades con datos de sol.", "“{found}” is not among the cities with data on the sun."
)
_NEAREST = Text(
    "¿Quiso escribir {names}? Si es otro municipio, no se guíe por el nombre.",
    "Did you mean {names}? If it is another town, do not go by the name.",
)
OTHER_WAYS = Text(
    "Elija la capital más cercana de clima parecido. O deje la ciudad en blanco y escriba latitud, longitud y doce promedios de irradiación (latitude, longitude, monthly_irradiation), o nombre un archivo de clima (weather_file).",
    "Choose the nearest capital with a like climate. Or leave the city blank and type the latitude, longitude and twelve means of irradiation (latitude, longitude, monthly_irradiation), or name a weather file (weather_file).",
)
_FILE_ELSEWHERE = Text(
    "es de otro lugar: está en latitud {latitude:.2f} y longitud {longitude:.2f}, a {km} km del proyecto. Descargue el del sitio, o borre la ciudad y las coordenadas si el lugar es ese.",
    "is from another place: it lies at latitude {latitude:.2f} and longitude {longitude:.2f}, {km} km from the project. Download the site's own, or clear the city and coordinates if that is the place.",
)


class CityName(Naming):
    """One of the cities whose sun is known, in any spelling."""

    names = tuple(city.name for city in CITIES)

    @property
    def wanted(self) -> Text:
        return Text("una capital de departamento, como Bucaramanga", "a department's capital, such as Bucaramanga")

    def parse(self, raw: object, decimal: DecimalMark | None = None) -> str:
        words = super().parse(raw)
        if city := city_called(words):
            return city.name
        near = _NEAREST.format(names=", ".join(names)) if (names := nearest_spellings(words)) else NO_TEXT
        raise InvalidValueError(joined(_UNKNOWN_CITY.format(found=shortened(words, 60)), near, OTHER_WAYS))

    def encode(self, value: Scalar | None) -> float:
        return 0 if value is None else self.names.index(str(value)) + 1


site = CityName(
    "site",
    Text("Ciudad", "City"),
    Text(
        "Con ella se estima la generación, salvo que dé la suya. Otro lugar: coordenadas y la hoja «Clima», o un archivo de clima.",
        "Generation is estimated from it, unless you give your own. Elsewhere: coordinates and the “Weather” sheet, or a weather file.",
    ),
)
tilt = Number(
    "tilt",
    Text("Inclinación de los paneles", "Tilt of the panels"),
    _DEGREES,
    Text(
        "0 es horizontal. En blanco: 10, o la latitud si es mayor.",
        "0 is level. Blank: 10, or the latitude if that is more.",
    ),
    example=10,
    high=90,
)
azimuth = Number(
    "azimuth",
    Text("Orientación de los paneles", "Azimuth of the panels"),
    _DEGREES,
    Text(
        "Desde el norte: 90 es el oriente, 180 el sur y 270 el occidente. En blanco: hacia el ecuador.",
        "From north: 90 is east, 180 south and 270 west. Blank: towards the equator.",
    ),
    example=180,
    high=360,
)
system_losses = Number(
    "system_losses",
    Text("Pérdidas del sistema", "System losses"),
    PERCENT,
    Text(
        "Polvo, sombras, cables y paradas; el calor y el inversor se calculan aparte. En blanco: 14%.",
        "Dirt, shade, wiring and downtime; heat and the inverter are worked out apart. Blank: 14%.",
    ),
    example=0.14,
    high=0.9,
)
latitude = Number(
    "latitude",
    Text("Latitud", "Latitude"),
    _COORDINATE,
    Text(
        "En grados decimales; negativa al sur. Bogotá: 4,65.",
        "In decimal degrees; negative to the south. Bogotá: 4.65.",
    ),
    example=4.65,
    low=-90,
    high=90,
)
longitude = Number(
    "longitude",
    Text("Longitud", "Longitude"),
    _COORDINATE,
    Text("Negativa en Colombia. Bogotá: -74,11.", "Negative in Colombia. Bogotá: -74.11."),
    example=-74.11,
    low=-180,
    high=180,
)
mean_temperature = Number(
    "mean_temperature",
    Text("Temperatura media", "Mean temperature"),
    _CELSIUS,
    Text("Del aire. En blanco: según la altura del lugar.", "Of the air. Blank: by the place's altitude."),
    example=24,
    low=-10,
    high=40,
)
weather_origin = Words(
    "weather_origin",
    Text("Origen del clima", "Origin of the weather"),
    Text(
        "Al ejecutar, el archivo se copia a la hoja «Clima» de los resultados, y aquí queda su nombre.",
        "On a run the file is copied to the results' “Weather” sheet, and its name is kept here.",
    ),
)

SUN_MONTHS = Axis("sun_month", Text("Mes", "Month"), lambda _: len(MONTH_NAMES))
_MEANS = InputTable(
    "irradiation", Text("Irradiación por mes", "Irradiation by month"), axis=SUN_MONTHS, row_labels=MONTH_NAMES
)
monthly_irradiation = FullColumn(
    "monthly_irradiation",
    Text("Irradiación", "Irradiation"),
    IRRADIATION,
    Text("Horizontal: las horas de sol pico.", "Horizontal: the peak sun hours."),
    table=_MEANS,
    lengths=[12],
    example=4.5,
)
_HOUR = Text("Hora del año", "Hour of the year")
_HOURS: InputTable = InputTable(
    "weather",
    Text("Clima por hora", "Weather by hour"),
    axis=Axis("weather_hour", _HOUR, lambda evaluation: max(_HOURS.filled_rows(evaluation), 3)),
)
_HOURS.is_list = True
weather_hour = _HOURS.axis.line("weather_hour_number", _HOUR, NO_UNIT, _HOURS.axis.index + 1, stored=True)


def _hourly(name: str, label: Text, unit: Unit, help: Text, example: float, low: float = 0) -> FullColumn:
    return FullColumn(
        f"hourly_{name}",
        label,
        unit,
        help,
        table=_HOURS,
        lengths=[HOURS],
        example=example,
        low=low,
        high=LARGEST_NUMBER,
    )


_WATTS, _OPTIONAL = Unit(same("W/m²")), Text("Opcional.", "Optional.")
WEATHER = {
    "ghi": _hourly("ghi", same("GHI"), _WATTS, Text("Global horizontal.", "Global horizontal."), 600),
    "dni": _hourly("dni", same("DNI"), _WATTS, Text("Directa normal. Opcional.", "Direct normal. Optional."), 400),
    "dhi": _hourly("dhi", same("DHI"), _WATTS, Text("Difusa. Opcional.", "Diffuse. Optional."), 200),
    "temperature": _hourly(
        "temperature", Text("Temperatura del aire", "Air temperature"), _CELSIUS, _OPTIONAL, 24, -90
    ),
    "wind": _hourly("wind", Text("Viento a 10 m", "Wind at 10 m"), Unit(same("m/s"), decimals=1), _OPTIONAL, 2),
}


class _WeatherFile(FileName):
    def contents(
        self, path: Path, values: Mapping[str, Value], language: Language
    ) -> tuple[dict[str, object], list[Problem]]:
        from xlengine.sun.weather_files import read_weather

        city, typed = city_called(str(values.get(site.name, ""))), [values.get(k.name) for k in (latitude, longitude)]
        coordinates = [number for number in typed if isinstance(number, float)]
        here = Place(*coordinates) if len(coordinates) == 2 else city and city.place
        found = read_weather(path, here, language)
        if here and (km := here.km_to(found.place)) > SAME_PLACE_KM:
            message = _FILE_ELSEWHERE.format(km=NO_UNIT.shown(km), **found.place._asdict())
            raise file_error(path.name, message, "weather_of_another_place", language)
        changes: dict[str, object] = {column.name: found.hours.get(key) for key, column in WEATHER.items()}
        changes |= dict(zip((latitude.name, longitude.name), found.place, strict=True)) if len(coordinates) < 2 else {}
        changes |= {monthly_irradiation.name: found.irradiation} if found.irradiation else {}
        if found.temperature is not None and mean_temperature.name not in values:
            changes[mean_temperature.name] = found.temperature
        story = joined(same(path.name), *(note.message for note in found.notes), separator=AFTER_NAME).of(language)
        return changes | {weather_origin.name: story[:600]}, list(found.notes)


weather_file = _WeatherFile(
    "weather_file",
    Text("Archivo de clima", "Weather file"),
    Text(
        "EPW, NSRDB, el año típico de PVGIS o NASA POWER. Guárdelo junto a este libro y escriba su nombre.",
        "EPW, NSRDB, PVGIS's typical year or NASA POWER. Keep it beside this workbook and type its name.",
    ),
)

FORM = Form(
    Text("Generación estimada con el sol del lugar (opcional)", "Generation estimated from the place's sun (optional)"),
    [site, tilt, azimuth, system_losses, latitude, longitude, mean_temperature, weather_file, weather_origin],
    folded_from=1,
)
PAGE = Page(
    Text("Clima", "Weather"),
    Text(
        "Opcional. El sol de un lugar que no está entre las ciudades. Escriba los doce promedios, y sus coordenadas en la hoja «Energía». Un archivo de clima llena las horas, desde el 1 de enero a las 0:00.",
        "Optional. The sun of a place that is not among the cities. Type the twelve means, and its coordinates on the “Energy” sheet. A weather file fills the hours, from 1 January at 0:00.",
    ),
    [Entry(_MEANS), Entry(_HOURS, [weather_hour, *WEATHER.values()])],
    appendix=True,
)


def _is_filled(column: FullColumn) -> Figure:
    return Figure(f"{column.name}_filled", column.label, NO_UNIT, in_any_row(given(column)), group=SUN)


FILLED = {column: _is_filled(column) for column in (monthly_irradiation, *WEATHER.values())}
NO_SUN, FROM_CITY, FROM_MEANS, FROM_HOURS = range(4)


def city_in(scenario: Scenario) -> City | None:
    return CITIES[number - 1] if (number := int(scenario[site].item())) else None


def source_in(scenario: Scenario) -> int:
    """Where the sun of a scenario comes from. Of several sources, the most detailed is used."""
    if scenario[FILLED[WEATHER["ghi"]]].item():
        return FROM_HOURS
    return FROM_MEANS if scenario[FILLED[monthly_irradiation]].item() else FROM_CITY if city_in(scenario) else NO_SUN


sun_source = Figure(
    "sun_source",
    Text(
        "Fuente del sol: 1, la ciudad; 2, doce promedios; 3, horas",
        "Source of the sun: 1, the city; 2, twelve means; 3, hours",
    ),
    NO_UNIT,
    by_scenario(source_in, [site, *FILLED.values()]),
    group=SUN,
    stored=True,
)
