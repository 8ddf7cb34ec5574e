"""Units of measure, and how a figure in each is shown."""

import math
from dataclasses import dataclass

from xlengine.numerals import spell
from xlengine.text import LANGUAGES, NO_TEXT, Language, Text, joined, same

NOT_AVAILABLE = Text("n/d", "n/a")
_UNBREAKABLE = "\N{NO-BREAK SPACE}"
_SINGULARS = {
    Text("años", "years"): Text("año", "year"),
    Text("meses", "months"): Text("mes", "month"),
    Text("horas", "hours"): Text("hora", "hour"),
}


@dataclass(frozen=True)
class Unit:
    label: Text
    decimals: int = 0
    percent: bool = False
    grouped: bool = True
    summable: bool = False
    """Whether it measures an amount, such as money or energy, whose sum over the years means something."""
    spellings: tuple[str, ...] = ()
    """Other words that may follow a typed number without changing its value."""

    @property
    def number_format(self) -> str:
        digits = ("#,##0" if self.grouped and not self.percent else "0") + (
            "." + "0" * self.decimals if self.decimals else ""
        )
        return digits + "%" if self.percent else digits

    def show(self, value: float, language: Language) -> str:
        if not math.isfinite(value):
            return NOT_AVAILABLE.of(language)
        digits = spell(value * 100 if self.percent else value, language, self.decimals, grouped=self.grouped)
        return digits + "%" if self.percent else digits

    def heading(self, label: Text, separator: str = ", ") -> Text:
        """A label with this unit after it. Percentages carry their own sign."""
        return label if self.percent else joined(label, self.label, separator=separator)

    def shown(self, value: float) -> Text:
        return Text(self.show(value, "es"), self.show(value, "en"))

    @property
    def suffix(self) -> Text:
        """The words beside a figure. A ratio has none, and nor does a percentage, which has its own sign."""
        return NO_TEXT if self.percent or self.label == RATIO.label else self.label

    def measured(self, value: float, *, exact: bool = False) -> Text:
        """A value with its unit, as every output says it outside a spreadsheet's cells.

        Decimals that are all zeros are left out. An `exact` value, such as an input, keeps more, and only those that it needs.

        >>> [text.es for text in (COP.measured(-1234.6), PERCENT.measured(0.13), YEARS.measured(1.001))]
        ['−$\xa01.235', '13%', '1\xa0año']
        """
        if not math.isfinite(value):
            return NOT_AVAILABLE
        most = max(self.decimals, 2 if self.percent else 4) if exact else self.decimals
        # A half is rounded up, as a spreadsheet does.
        size = round(math.nextafter(abs(float(value)) * (100 if self.percent else 1), math.inf), most)
        decimals = None if exact else 0 if size.is_integer() and self.label != RATIO.label else self.decimals
        digits = Text(*(spell(size, language, decimals, grouped=self.grouped) for language in LANGUAGES))
        sign = same("−" if value < 0 < size else "")
        if self.label == COP.label:
            return joined(sign, same("$" + _UNBREAKABLE), digits, separator="")
        number = joined(sign, digits, same("%" * self.percent), separator="")
        words = _SINGULARS.get(self.suffix, self.suffix) if size == 1 else self.suffix
        return joined(number, words, separator=_UNBREAKABLE)


_PESOS = ("$", "cop", "cop$", "col$", "pesos", "m/cte")

NO_UNIT = Unit(NO_TEXT)
FLAG = Unit(Text("1 = sí", "1 = yes"))
FACTOR = Unit(NO_TEXT, decimals=4)
RATIO = Unit(Text("veces", "times"), decimals=2)
PERCENT = Unit(same("%"), decimals=2, percent=True)
WHOLE_PERCENT = Unit(PERCENT.label, percent=True)
PERCENT_PER_YEAR = Unit(Text("% anual", "% a year"), decimals=2, percent=True, spellings=("e.a.", "e.a", "ea", "anual"))
YEAR = Unit(NO_TEXT, grouped=False)
WHOLE_YEARS = Unit(Text("años", "years"), spellings=("año", "year"))
YEARS = Unit(Text("años", "years"), decimals=2)
ROUGH_YEARS = Unit(YEARS.label, decimals=1)
MONTHS = Unit(Text("meses", "months"), spellings=("mes", "month"))
MONEY = Unit(NO_TEXT, summable=True, spellings=("$",))
COP = Unit(same("COP"), summable=True, spellings=_PESOS)
COP_BALANCE = Unit(same("COP"))
COP_PER_YEAR = Unit(Text("COP/año", "COP/year"), summable=True, spellings=(*_PESOS, "$/año"))
COP_PER_KWH = Unit(same("COP/kWh"), decimals=2, spellings=(*_PESOS, "$/kwh", "/kwh"))
COP_PER_KW = Unit(same("COP/kW"), spellings=(*_PESOS, "$/kw", "$/kwp", "cop/kwp"))
COP_PER_KWP = Unit(same("COP/kWp"))
COP_PER_USD = Unit(same("COP/USD"), decimals=2, spellings=(*_PESOS, "$/usd"))
USD_PER_MWH = Unit(same("USD/MWh"), decimals=2, spellings=("usd", "us$"))
USD_PER_YEAR = Unit(Text("USD/año", "USD/year"), summable=True, spellings=("usd", "us$"))
KW = Unit(same("kW"), decimals=1, spellings=("kwp",))
KWP = Unit(same("kWp"), decimals=1)
KWH = Unit(same("kWh"), summable=True)
KWH_PER_YEAR = Unit(Text("kWh/año", "kWh/year"), summable=True, spellings=("kwh",))
TONNES_CO2 = Unit(same("t CO₂"), decimals=2, summable=True)
TONNES_PER_MWH = Unit(same("t CO₂/MWh"), decimals=3, spellings=("tco2/mwh", "t/mwh"))
UVT = Unit(same("UVT"), decimals=1)
