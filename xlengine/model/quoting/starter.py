"""The one sheet that a solar starter asks its user to fill."""

from types import MappingProxyType

from xlengine.formula import Label
from xlengine.model.billing.tariff_inputs import diesel_price, tariff, tariff_cv, tariff_g, voltage_level
from xlengine.model.billing.user_class import subsidised_tariff, user_class
from xlengine.model.core.component import Component
from xlengine.model.core.doubts import CONFIRMED
from xlengine.model.core.general import capacity_kw, name
from xlengine.model.core.inputs import Input
from xlengine.model.core.outline import Form, Page, Starter
from xlengine.model.core.sources import origin_value
from xlengine.model.costs.capex import amount, investment_per_kw
from xlengine.model.costs.reference_plant import cost_per_kw
from xlengine.model.financing.loan_inputs import debt_share, loan_rate, loan_years
from xlengine.model.quoting.sizing import roof_area_m2
from xlengine.model.solar import profiles, site_inputs
from xlengine.model.solar.profiles import demand_kwh_per_month
from xlengine.model.solar.site_inputs import site
from xlengine.model.solar.yearly_energy import self_consumption_kwh, surplus_credit_kwh, surplus_spot_kwh
from xlengine.model.tax.rules import tax_mode
from xlengine.text import Text
from xlengine.units import COP_PER_KWP, KWP

_TOTALS = (self_consumption_kwh, surplus_credit_kwh, surplus_spot_kwh)
_OWN_SUN = (site_inputs.latitude, site_inputs.monthly_irradiation, site_inputs.weather_file, site_inputs.WEATHER["ghi"])
_REQUIRED: dict[Input, tuple[Input, ...]] = {
    site: (*_OWN_SUN, profiles.generation_file, profiles.monthly_generation, profiles.hourly_generation, *_TOTALS),
    demand_kwh_per_month: (profiles.demand_file, profiles.monthly_demand, profiles.hourly_demand, *_TOTALS),
    tariff: (voltage_level, tariff_g, diesel_price),
    user_class: (diesel_price,),
    investment_per_kw: (amount, cost_per_kw),
}
_HELPS: dict[Input, Text] = {
    site: Text(
        "Elíjala de la lista: la más cercana de clima parecido.",
        "Choose it from the list: the nearest with a like climate.",
    ),
    demand_kwh_per_month: Text(
        "El promedio de los últimos meses, que trae la factura.", "The mean of the last months, which is on the bill."
    ),
    tariff: Text(
        "El precio de un kWh en la factura, antes del subsidio o la contribución.",
        "The price of a kWh on the bill, before the subsidy or the contribution.",
    ),
    user_class: Text("El que dice la factura.", "The one on the bill."),
    investment_per_kw: Text(
        "El de la cotización por cada kWp, instalado y sin IVA.",
        "The quotation's, for each kWp, installed and before VAT.",
    ),
    name: Text(
        "O el del cliente. Encabeza los resultados y la propuesta.",
        "Or the client's. It heads the results and the proposal.",
    ),
    capacity_kw: Text(
        "Los kWp de los paneles. En blanco: xlengine recomienda el tamaño.",
        "The panels' kWp. Blank: xlengine recommends the size.",
    ),
    tariff_cv: Text(
        "Un componente del CU, en la factura. En blanco: una parte supuesta del CU.",
        "A component of CU, on the bill. Blank: an assumed share of CU.",
    ),
    tax_mode: Text(
        "¿El dueño paga impuesto de renta? Si no: «Sin impuesto». Un hogar que sí: «Solo beneficios». Un negocio que sí: «Empresa».",
        "Does the owner pay income tax? If not: “No tax”. A household that does: “Benefits only”. A business that does: “Company”.",
    ),
    debt_share: Text(
        "La parte de la inversión que presta el banco.", "The share of the investment that the bank lends."
    ),
    loan_rate: Text(
        "Efectiva anual, como 16%. Si es mensual, escríbala como 1,2% M.V.",
        "Effective yearly, such as 16%. If it is monthly, type it as 1.2% M.V.",
    ),
    loan_years: Text("No más que la vida útil del sistema.", "No longer than the system's useful life."),
}
_INTRO = Text(
    "Bastan los cinco primeros datos. Los demás supuestos ya están escritos en las otras hojas, con su origen en «Fuentes», y puede cambiarlos.",
    "The first five inputs are enough. The other assumptions are already typed on the other sheets, with their origin on “Sources”, and you may change them.",
)
_OPTIONAL = [name, roof_area_m2, capacity_kw, tariff_cv, subsidised_tariff, tax_mode]
_FORMS = [
    Form(Text("Cinco datos", "Five inputs"), list(_REQUIRED), helps=_HELPS),
    Form(Text("Si los conoce (opcional)", "If you know them (optional)"), _OPTIONAL, helps=_HELPS),
    Form(
        Text("Si hay crédito (opcional)", "If there is a loan (optional)"),
        [debt_share, loan_rate, loan_years],
        helps=_HELPS,
    ),
]


class SolarStarter(Component):
    starter = Starter(Page(Text("Sus datos", "Your data"), _INTRO, [*_FORMS, CONFIRMED]), origin_value, _REQUIRED)
    own_words = MappingProxyType(
        {
            capacity_kw: Label(capacity_kw.label, KWP),
            investment_per_kw: Label(Text("Precio por kWp instalado", "Price per kWp installed"), COP_PER_KWP),
        }
    )
