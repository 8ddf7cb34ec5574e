"""The first year's bills with and without the system, and its average day."""

from collections.abc import Callable

import numpy as np

from xlengine.formula import Array, Axis, Expr, Line, in_row, minimum
from xlengine.model.core.outline import Chart, Page, Table
from xlengine.model.solar import split
from xlengine.model.solar.cash import monthly_backup
from xlengine.model.solar.profiles import (
    DEMAND,
    GENERATION,
    MONTHS,
    PROFILES,
    demand_scale,
    generation_scale,
    month_number,
    uses_profiles,
)
from xlengine.model.solar.tariffs import bare_credit_price, price_of_sales, purchase_price
from xlengine.model.solar.user_class import contribution, levies_on_net, subsidy, subsistence_kwh
from xlengine.series.balance import Flows
from xlengine.text import Text
from xlengine.units import COP, COP_PER_KWH, KW, KWH, NO_UNIT, Unit


def _first_year(name: str, label: Text, unit: Unit, measure: Callable[[Flows], Array]) -> Line:
    return split.of_flows(MONTHS, f"bill_{name}", label, unit, lambda flows: measure(flows)[:, 1])


demand = _first_year("demand", DEMAND, KWH, lambda flows: flows.demand)
_self_consumed = _first_year("self_consumed", split.SELF_CONSUMED, KWH, lambda flows: flows.self_consumed)
_credited = _first_year("credited", split.CREDITED, KWH, lambda flows: flows.credited)
_sold = _first_year("sold", split.SOLD, KWH, lambda flows: flows.sold)
_spot = _first_year("spot", split.SALE_PRICE, COP_PER_KWH, lambda flows: split.quotient(flows.sales, flows.sold))
_imports = MONTHS.line("bill_imports", Text("Energía comprada", "Energy bought"), KWH, demand - _self_consumed)
_levied = MONTHS.line(
    "bill_levied",
    Text("Base de contribución y subsidio", "Base of contribution and subsidy"),
    KWH,
    _imports - levies_on_net * _credited,
    group=PROFILES,
)


def _cost(bought: Line, levied: Line) -> Expr:
    return in_row(purchase_price, 1) * (bought + contribution * levied - subsidy * minimum(levied, subsistence_kwh))


_sales = MONTHS.line("bill_sales", Text("Ventas", "Sales"), COP, _sold * price_of_sales(_spot))
without_system = MONTHS.line(
    "bill_without_system", Text("Sin el sistema", "Without the system"), COP, _cost(demand, demand)
)
with_system = MONTHS.line(
    "bill_with_system",
    Text("Con el sistema", "With the system"),
    COP,
    _cost(_imports, _levied) - _credited * in_row(bare_credit_price, 1) - _sales + monthly_backup,
)
_saving = MONTHS.line("bill_saving", Text("Ahorro", "Saving"), COP, without_system - with_system)

_DAY = Axis("hour_of_day", Text("Hora", "Hour"), lambda _: 24)


def _mean_day(name: str, label: Text, hours: Callable[[split.Year], Array], scale: Line) -> Line:
    mean = split.of_year(lambda year: np.reshape(hours(year), (-1, 24)).mean(axis=0), rows=24)
    series = Text("{label} de la serie", "{label} in the series").format(label=label)
    unscaled = _DAY.line(f"unscaled_mean_{name}", series, _POWER, mean, group=PROFILES, stored=True)
    return _DAY.line(f"mean_{name}", label, _POWER, unscaled * in_row(scale, 1))


_POWER = Unit(KW.label, decimals=2)
_hour = _DAY.data("hour", _DAY.label, NO_UNIT, range(24))
_mean_demand = _mean_day("demand", DEMAND, lambda year: year.demand, demand_scale)
_mean_generation = _mean_day("generation", GENERATION, lambda year: year.generation, generation_scale)

_BILL = Text("Factura de cada mes del año 1", "Each month's bill in year 1")
_AVERAGE_DAY = Text("Día promedio del año 1", "Average day in year 1")
PAGE = Page(
    Text("Factura", "Bill"),
    Text(
        "Liquidación de la CREG 174. Las energías en cursiva se calcularon hora a hora; los pesos siguen a las tarifas. Una factura negativa es un pago al usuario.",
        "Settlement under CREG 174. Energies in italics were worked out hour by hour; the pesos follow the tariffs. A negative bill is paid to the user.",
    ),
    [
        Chart(_BILL, "columns", month_number, [without_system, with_system]),
        Chart(_AVERAGE_DAY, "lines", _hour, [_mean_demand, _mean_generation]),
        Table(
            _BILL,
            [
                month_number,
                demand,
                _self_consumed,
                _imports,
                _credited,
                _sold,
                _sales,
                without_system,
                with_system,
                _saving,
            ],
            keys=1,
        ),
        Table(_AVERAGE_DAY, [_hour, _mean_demand, _mean_generation], keys=1),
    ],
    shown=uses_profiles,
)
