"""The studies on which the briefing is tested, and how to read figures back from each output."""

import io
import re
from html.parser import HTMLParser

from pypdf import PdfReader

from xlengine.model import catalog

_STUDIES = {
    "HOME": (
        "solar-home",
        "site=Barranquilla demand_kwh_per_month=320 tariff=912.45 user_class=estrato_4 investment_per_kw=3.3e6",
    ),
    "SHOP": (
        "solar-business",
        "site=Cali demand_kwh_per_month=6000 tariff=850 user_class=commercial investment_per_kw=3.2e6",
    ),
    "STORE": (
        "solar-business",
        "site=Montería demand_kwh_per_month=28000 tariff=950 user_class=commercial investment_per_kw=3.1e6 roof_area_m2=900 "
        "debt_share=80% loan_rate=16% loan_years=7 lease_rate=15% lease_years=8 lease_payments=monthly "
        "lease_purchase_share=1% ppa_price=650 ppa_years=15",
    ),
    "FINCA": (
        "solar-home",
        "site=Villavicencio demand_kwh_per_month=180 investment_per_kw=5e6 battery_cost_per_kwh=1.5e6 battery_life_years=10 "
        "connection=off_grid diesel_price=13000 diesel_kwh_per_gallon=6",
    ),
    "FARM": ("solar-farm", ""),
}


def study(example, language="en", /, **changes):
    """A checked study: one of those above, or an example."""
    base, typed = _STUDIES.get(example, (example, ""))
    return catalog.example(base, language).updated(dict(pair.split("=") for pair in typed.split()) | changes).checked()


def one_line(words):
    return " ".join(words.split())


def pdf_text(content):
    return one_line(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages))


def html_text(html):
    class Words(HTMLParser):
        def handle_data(self, data):
            found.append(data)

    found = []
    Words().feed(html)
    return one_line(" ".join(found))


def number_after(label, words):
    """The first number that follows `label` in English `words`, and half of its last digit. A percentage is a fraction."""
    sign, digits, percent = re.search(re.escape(label) + r" ([-−]?)(?:\$ )?([\d,]*\d(?:\.\d+)?)(%?)", words).groups()
    scale = 0.01 if percent else 1
    half = 0.5 * 10 ** -len(digits.partition(".")[2]) * scale
    return float(digits.replace(",", "")) * scale * (-1 if sign else 1), half
