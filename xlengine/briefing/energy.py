"""The bill before and after, the system with its energy, and how sure that energy is."""

from collections.abc import Iterator
from dataclasses import replace

from xlengine.briefing.blocks import Block, Facts, Grid, Heading, Note, Picture, Row
from xlengine.briefing.draft import MONTHS, Draft, paragraph
from xlengine.formula import all_of, given, not_
from xlengine.model.billing.monthly_bill import MonthlyBill
from xlengine.model.billing.user_class import contribution, subsidy
from xlengine.model.core.general import capacity_kw
from xlengine.model.core.outline import Chart
from xlengine.model.plants.market import Market
from xlengine.model.plants.monthly_output import MonthlyOutput
from xlengine.model.quoting.sizing import area_needed, recommends_size, rests_on_sales, roof_area_m2
from xlengine.model.results.lcoe import LevelisedCost
from xlengine.model.results.views import Accounts
from xlengine.model.solar import profiles
from xlengine.model.solar.battery_inputs import has_battery
from xlengine.model.solar.pv import PvSystem, specific_yield
from xlengine.model.solar.site_inputs import AFTER_NAME, FROM_CITY, site, sun_source, weather_origin
from xlengine.model.solar.system_size import may_export, off_grid, rated_kw
from xlengine.model.solar.yield_estimate import DISAGREEMENT, YieldEstimate
from xlengine.text import NO_TEXT, Text, joined, same, shortened
from xlengine.units import KWH, NO_UNIT, WHOLE_PERCENT

_BILL_FALLS = Text(
    "El primer año, la factura de energía pasa de {before} al mes a {after}, en promedio.",
    "In the first year, energy goes from costing {before} a month to {after}, on average.",
)
_ADVISED = Text(
    "Se recomiendan {size}: es el tamaño de mayor VPN entre los que generan hasta el doble del consumo.",
    "We recommend {size}: it is the size with the highest NPV, up to twice the demand.",
)
_ADVISED_WITHIN = Text(
    "Se recomiendan {size}: es el tamaño de mayor VPN entre los que caben en {area}.",
    "We recommend {size}: it is the size with the highest NPV of those that fit in {area}.",
)
_FACING = Text(
    "Se estimó hora a hora, con los paneles inclinados {tilt}°, orientados al {facing} ({azimuth}°) y con {losses} de pérdidas. La cifra por kWp es de paneles nuevos.",
    "It was estimated hour by hour, with the panels tilted {tilt}°, facing {facing} ({azimuth}°), and with {losses} of losses. The figure per kWp is for new panels.",
)
_POINTS = [
    Text(*words)
    for words in zip(
        ["norte", "nororiente", "oriente", "suroriente", "sur", "suroccidente", "occidente", "noroccidente"],
        ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"],
        strict=True,
    )
]
_YEARS_DIFFER = Text(
    "De un año a otro, la radiación solar varía entre 2% y 4%.", "From one year to another, the sun varies by 2% to 4%."
)
_DIESEL_FALLS = Text(
    "El primer año, el gasto en diésel pasa de {before} al mes a {after}, en promedio.",
    "In the first year, diesel goes from costing {before} a month to {after}, on average.",
)
_IS_PAID = Text(
    "Una factura negativa es un saldo a su favor, por la energía que le sobra y vende.",
    "A negative bill is a balance in your favour, for the energy that is left over and sold.",
)
_WITH_SUBSIDY = Text("Incluye el subsidio.", "It includes the subsidy.")
_WITH_CONTRIBUTION = Text("Incluye la contribución.", "It includes the contribution.")
_NOT_IN_BILL = Text(
    "No incluye el alumbrado público, el aseo ni otros cobros de la factura.",
    "It leaves out street lighting, refuse collection and other charges on the bill.",
)
_RESTS_ON_SALES = Text(
    "Genera mucho más de lo que se consume, y lo que sobra se vende a precio de bolsa, que cambia mucho. Confirme que cabe en el techo y que el operador de red recibe esos excedentes.",
    "It makes much more than is used, and what is left over is sold at the spot price, which varies widely. Confirm that it fits on the roof, and that the grid operator takes that surplus.",
)
_SHAPE_ASSUMED = Text(
    "El consumo de cada mes se repartió en horas con un perfil típico, no medido.",
    "Each month's demand was spread over the hours in a typical shape, not a measured one.",
)
_USES = {
    "used": Text("Autoconsumo directo", "Used at once"),
    "credited": Text(
        "Excedentes que se descuentan de la factura (tipo 1)", "Sent to the grid and credited on the bill"
    ),
    "sold": Text("Excedentes que se venden (tipo 2)", "Left over in the month and sold"),
    "lost": Text("Sobra y se pierde", "Left over and lost"),
}
_USED_OR_STORED = Text("Autoconsumo, directo o desde la batería", "Used at once, or from the battery")
_LOST_IN_BATTERY = Text("Se pierde al pasar por la batería", "Lost on its way through the battery")
_SPILLED_OR_LOST = Text(
    "Sobra con la batería llena, o se pierde en ella", "Left over with the battery full, or lost in it"
)


def bill(draft: Draft) -> Iterator[Block]:
    monthly = draft.kind.find(MonthlyBill)
    if not monthly or not draft.holds(profiles.uses_profiles):
        return
    is_isolated = draft.holds(off_grid)
    subject = Text("El gasto en diésel", "The cost of diesel") if is_isolated else Text("La factura", "The bill")
    if draft.at_length:
        yield Heading(joined(subject, Text("antes y después", "before and after"), separator=", "))
        falls = _DIESEL_FALLS if is_isolated else _BILL_FALLS
        yield paragraph(
            falls.format(before=draft.words(monthly.mean_before), after=draft.words(monthly.mean_after)),
            _IS_PAID if draft.column(monthly.after).min() <= -1 else NO_TEXT,
        )
    yield Picture(
        replace(monthly.chart, title=joined(subject, Text("de cada mes del año 1", "in each month of year 1"))), MONTHS
    )
    if draft.at_length and not is_isolated:
        levy = _WITH_SUBSIDY if draft.number(subsidy) else _WITH_CONTRIBUTION if draft.number(contribution) else NO_TEXT
        yield Note(joined(levy, _NOT_IN_BILL))


def system(draft: Draft) -> Iterator[Block]:
    if pv := draft.kind.find(PvSystem):
        yield from _solar_system(draft, pv)
    elif plant := draft.kind.find(MonthlyOutput) or draft.kind.find(Market):
        yield from _plant(draft, plant)


def _plant(draft: Draft, plant: MonthlyOutput | Market) -> Iterator[Block]:
    ledger = draft.kind.ledger
    figures, in_dollars = dict(plant.mean.report), draft.kind.component(LevelisedCost).in_dollars
    figures |= {"reliability_share": plant.reliability_part} if isinstance(plant, Market) else {}
    yield Heading(Text("La planta y su energía", "The plant and its energy"))
    facts = [draft.fact(key, figure) for key, figure in figures.items() if draft.number(figure) > 0]
    label = Text("Costo nivelado en dólares", "Levelised cost in dollars")
    yield Facts([*facts, *([draft.fact("lcoe_usd", in_dollars, label)] if draft.exists(in_dollars) else [])])
    if draft.at_length:
        title = Text("Generación de cada año", "Each year's generation")
        yield Picture(Chart(title, "columns", ledger.time.years.period, [ledger.time.annual(ledger.energy)]))
        if (estimate := draft.kind.find(YieldEstimate)) and draft.holds(estimate.was_estimated):
            title = Text("Generación de cada mes, con los paneles nuevos", "Each month's generation, with new panels")
            yield Picture(Chart(title, "columns", estimate.month, [estimate.generated]), MONTHS)


def _solar_system(draft: Draft, pv: PvSystem) -> Iterator[Block]:
    facts = [draft.fact("first_year_kwh", pv.first_year.made)] if draft.holds(profiles.uses_profiles) else []
    if draft.holds(given(capacity_kw)):
        facts += [
            draft.fact("inverter_kw", rated_kw, Text("Inversores", "Inverters")),
            draft.fact("area_m2", area_needed),
        ]
    facts += [draft.fact("co2_tonnes", pv.first_year.co2)] if draft.number(pv.first_year.co2) else []
    if facts or draft.at_length:
        yield Heading(Text("El sistema y su energía", "The system and its energy"))
    if (
        draft.at_length
        and draft.may_advise
        and recommends_size(draft.study)
        and draft.number(draft.kind.component(Accounts).project.npv) > 0
    ):
        within = _ADVISED_WITHIN if draft.holds(given(roof_area_m2)) else _ADVISED
        yield paragraph(
            within.format(size=draft.words(capacity_kw), area=draft.words(roof_area_m2)),
            _RESTS_ON_SALES if draft.holds(rests_on_sales) else NO_TEXT,
        )
    if facts:
        yield Facts(facts)
    if draft.at_length:
        yield from _where_energy_goes(draft, pv)


def _where_energy_goes(draft: Draft, pv: PvSystem) -> Iterator[Block]:
    if draft.holds(profiles.uses_profiles):
        monthly = draft.kind.component(MonthlyBill)
        title = Text("Energía de cada mes", "Each month's energy")
        yield Picture(Chart(title, "columns", profiles.month_number, [monthly.demand, monthly.delivered]), MONTHS)
    labels, year = dict(_USES), pv.first_year
    if draft.holds(has_battery):
        labels |= {"used": _USED_OR_STORED, "lost": _LOST_IN_BATTERY if draft.holds(may_export) else _SPILLED_OR_LOST}
    yield Grid(
        (
            Text("Adónde va la energía del primer año", "Where the first year's energy goes"),
            Text("Energía", "Energy"),
            Text("Parte", "Share"),
        ),
        [
            Row(label, [draft.amount(year.kwh[use], KWH), draft.amount(year.shares[use])])
            for use, label in labels.items()
            if draft.number(year.kwh[use]) >= 0.5
        ],
    )
    if draft.holds(all_of(profiles.uses_profiles, not_(profiles.demand_is_hourly))):
        yield Note(_SHAPE_ASSUMED)


def sun(draft: Draft) -> Iterator[Block]:
    estimate = draft.kind.find(YieldEstimate)
    if not estimate or not draft.holds(estimate.was_estimated):
        return
    yield Heading(Text("¿Qué tan confiable es la generación estimada?", "How sure is that energy?"))
    facing = _FACING.format(
        facing=_POINTS[round(draft.number(estimate.azimuth) / 45) % 8],
        tilt=draft.words(estimate.tilt, NO_UNIT),
        azimuth=draft.words(estimate.azimuth, NO_UNIT),
        losses=draft.words(estimate.losses, WHOLE_PERCENT),
    )
    yield paragraph(facing, _YEARS_DIFFER)
    npv = draft.kind.component(Accounts).project.npv
    detail = draft.study.values.get(site.name if draft.number(sun_source) == FROM_CITY else weather_origin.name, "")
    source = joined(
        draft.words(estimate.source), same(shortened(str(detail).partition(AFTER_NAME)[0], 50)), separator=": "
    )
    rows = [Row(source, [draft.amount(estimate.estimated, NO_UNIT), draft.amount(npv)])]
    if draft.exists(estimate.satellite):
        satellite = Text("Satélite (Global Solar Atlas 2.0)", "Satellite (Global Solar Atlas 2.0)")
        rows.append(Row(satellite, [draft.amount(estimate.satellite, NO_UNIT), draft.amount(estimate.satellite_npv)]))
    yield Grid((estimate.source.label, specific_yield.unit.label, npv.label), rows)
    if draft.exists(estimate.satellite):
        yield Note(joined(Text("Este estudio usa la primera.", "This study uses the first."), DISAGREEMENT))
