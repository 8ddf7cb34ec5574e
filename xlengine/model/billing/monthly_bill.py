"""The sheet of the first year's bills, with and without the system, and of its average day."""

from collections.abc import Callable

from xlengine.formula import Array, Label, Line, Steps, total
from xlengine.model.billing.tariff import Tariff, sale_price
from xlengine.model.core.component import Component
from xlengine.model.core.general import months_per_year
from xlengine.model.core.outline import Block, Chart, Figures, Page, Table
from xlengine.model.solar.average_day import hour
from xlengine.model.solar.energy_split import CREDITED, SALE_PRICE, SELF_CONSUMED, SOLD, quotient
from xlengine.model.solar.profiles import CALENDAR_MONTHS, DEMAND, PROFILES, month_number, uses_profiles
from xlengine.model.solar.pv import PvSystem
from xlengine.series.balance import Flows
from xlengine.series.bill import bill, energy_charge, levied_kwh
from xlengine.text import Text
from xlengine.units import COP, COP_PER_KWH, KWH, Unit

_BILL = Text("Factura de cada mes del año 1", "Each month's bill in year 1")
_AVERAGE_DAY = Text("Día promedio del año 1", "Average day in year 1")
_INTRO = Text(
    "Liquidación de la CREG 174. Los kWh en cursiva se calcularon hora a hora; los valores en pesos se recalculan si cambian las tarifas. Una factura negativa es un pago al usuario.",
    "Settlement under CREG 174. Energies in italics were worked out hour by hour; the pesos follow the tariffs. A negative bill is paid to the user.",
)
_LABELS = {
    "delivered": Label(Text("Generación aprovechada", "Generation put to use"), KWH),
    "imports": Label(Text("Energía comprada", "Energy bought"), KWH),
    "levied": Label(Text("Base de contribución y subsidio", "Base of contribution and subsidy"), KWH, group=PROFILES),
    "sales": Label(Text("Ventas", "Sales"), COP),
    "without_system": Label(Text("Sin el sistema", "Without the system"), COP),
    "with_system": Label(Text("Con el sistema", "With the system"), COP),
    "saving": Label(Text("Ahorro", "Saving"), COP),
    "mean_before": Label(Text("Mes promedio sin el sistema", "Mean month without the system"), COP),
    "mean_after": Label(Text("Mes promedio con el sistema", "Mean month with the system"), COP),
}


class MonthlyBill(Component):
    """Each month's bill in year 1, for the system `pv` under a `tariff`. It only shows them: `GridBill` posts the saving."""

    def __init__(self, pv: PvSystem, tariff: Tariff) -> None:
        steps, terms = Steps(_LABELS, CALENDAR_MONTHS, prefix="bill_"), tariff.in_first_year()
        line = steps.line

        def from_hours(name: str, label: Text, unit: Unit, measure: Callable[[Flows], Array]) -> Line:
            return pv.split.of_flows(CALENDAR_MONTHS, f"bill_{name}", label, unit, lambda flows: measure(flows)[:, 1])

        self.demand = demand = from_hours("demand", DEMAND, KWH, lambda flows: flows.demand)
        used = from_hours("self_consumed", SELF_CONSUMED, KWH, lambda flows: flows.self_consumed)
        credited = from_hours("credited", CREDITED, KWH, lambda flows: flows.credited)
        sold = from_hours("sold", SOLD, KWH, lambda flows: flows.sold)
        spot = from_hours("spot", SALE_PRICE, COP_PER_KWH, lambda flows: quotient(flows.sales, flows.sold))
        self.delivered = line("delivered", used + credited + sold)

        imports = line("imports", demand - used)
        levied = line("levied", levied_kwh(terms, imports, credited))
        sales = line("sales", sold * sale_price(spot))
        self.before = line("without_system", energy_charge(terms, imports=demand, levied=demand))
        self.after = line("with_system", bill(terms, imports, credited, levied, sales).amount_due)
        saving = line("saving", self.before - self.after)
        self.mean_before = steps.figure("mean_before", total(self.before) / months_per_year)
        self.mean_after = steps.figure("mean_after", total(self.after) / months_per_year)

        bills = [self.before, self.after]
        self.chart = Chart(_BILL, "columns", month_number, bills)
        blocks: list[Block] = [
            self.chart,
            Chart(_AVERAGE_DAY, "lines", hour, pv.average_day),
            Table(_BILL, [month_number, demand, used, imports, credited, sold, sales, *bills, saving], keys=1),
            Figures(Text("Promedio del año 1", "Mean of year 1"), [self.mean_before, self.mean_after]),
            Table(_AVERAGE_DAY, [hour, *pv.average_day], keys=1),
        ]
        self.results = [Page(Text("Factura", "Bill"), _INTRO, blocks, shown=uses_profiles)]
