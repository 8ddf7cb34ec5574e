"""Interest rates as Colombian banks quote them, turned into one effective yearly rate."""

from xlengine.formula import Expr, Label, Steps, all_of, constant, minimum, not_, where
from xlengine.model.core.checks import Check
from xlengine.model.core.doubts import Doubt
from xlengine.model.core.general import inflation, months_per_year
from xlengine.model.core.inputs import Choice, Number
from xlengine.text import Text, same
from xlengine.units import FLAG, NO_UNIT, Unit

PERIOD_RATE = Unit(same("%"), decimals=4, percent=True)
quarters_per_year = constant("quarters_per_year", Text("Trimestres por año", "Quarters a year"), NO_UNIT, 4)
halves_per_year = constant("halves_per_year", Text("Semestres por año", "Half-years a year"), NO_UNIT, 2)
_lowest_rate = constant(
    "lowest_usual_rate", Text("Tasa anual que parece mensual", "Yearly rate that looks monthly"), PERIOD_RATE, 0.035
)
_highest_rate = constant("highest_rate", Text("Mayor tasa creíble", "Highest credible rate"), PERIOD_RATE, 0.5)

_LABELS = {
    "quoted_monthly": Label(Text("Tasa expresada por meses", "Rate quoted by the month"), FLAG),
    "quoted_quarterly": Label(Text("Tasa expresada por trimestres", "Rate quoted by the quarter"), FLAG),
    "quoted_nominal": Label(Text("Tasa nominal", "Nominal rate"), FLAG),
    "compoundings": Label(Text("Capitalizaciones por año", "Compoundings a year"), NO_UNIT),
    "periodic_rate": Label(Text("Tasa por periodo", "Rate per period"), PERIOD_RATE),
    "rate_in_arrears": Label(Text("Tasa por periodo vencido", "Rate per period, in arrears"), PERIOD_RATE),
    "follows_inflation": Label(Text("Tasa atada al IPC", "Rate follows inflation"), FLAG),
    "fixed_rate": Label(
        Text("Tasa efectiva anual, sin el IPC", "Effective yearly rate, before inflation"), PERIOD_RATE
    ),
}
_LOOKS_MONTHLY = Text(
    "«{label}» se tomó como anual, y es menor que la inflación. Si es mensual, escríbala como 1,2% M.V. y vuelva a calcular.",
    "“{label}” was taken as yearly, and is below inflation. If it is monthly, type it as 1.2% M.V. and run again.",
)
_TOO_HIGH = Text(
    "«{label}» pasa de 50% efectivo anual. Revise «Cómo se expresa la tasa», en la hoja «Financiación»: si es anual, elija E.A. Un 12% N.M.V. es 1% M.V.",
    "“{label}” is above 50% effective a year. Check “How the rate is quoted”, on the “Financing” sheet: if it is yearly, choose E.A. 12% N.M.V. is 1% M.V.",
)


def rate_basis(name: str) -> Choice:
    """An input called `name`, for how a rate is quoted."""
    return Choice(
        name,
        Text("Cómo se expresa la tasa", "How the rate is quoted"),
        Text(
            "E.A.: efectiva anual (en blanco). M.V., T.V.: por mes o trimestre vencido. N.: nominal anual. T.A.: trimestre anticipado. IPC +: puntos sobre la inflación.",
            "E.A.: effective yearly (blank). M.V., T.V.: per month or quarter, in arrears. N.: nominal yearly. T.A.: quarterly in advance. IPC +: a spread over inflation.",
        ),
        {
            "ea": same("E.A."),
            "mv": same("M.V."),
            "nmv": same("N.M.V."),
            "tv": same("T.V."),
            "ntv": same("N.T.V."),
            "nta": same("N.T.A."),
            "inflation_plus": same("IPC +"),
        },
    )


def in_arrears(rate: Expr, is_in_advance: Expr) -> Expr:
    """The rate of one period, paid at its end, that equals a `rate` which may be paid at its start.

        in arrears = rate ÷ (1 − rate)        if it is paid in advance

    >>> from xlengine.formula import worked
    >>> worked(in_arrears, rate=0.2, is_in_advance=[True, False])
    [0.25, 0.2]
    """
    return where(is_in_advance, rate / (1 - rate), rate)


def compounded(rate: Expr, times: Expr) -> Expr:
    """The effective yearly rate of a `rate` that is charged so many `times` a year.

        effective = (1 + rate) ^ times − 1

    >>> from xlengine.formula import worked
    >>> worked(compounded, rate=0.01, times=12)
    0.1268
    """
    return where(times > 1, (1 + rate) ** times - 1, rate)


def over_index(spread: Expr, index: Expr, is_indexed: Expr) -> Expr:
    """The yearly rate of a `spread` that is charged on top of a yearly `index`, such as inflation or devaluation.

        rate = (1 + spread) × (1 + index) − 1        if it is indexed; otherwise the spread alone

    >>> from xlengine.formula import worked
    >>> worked(over_index, spread=0.06, index=0.05, is_indexed=True)
    0.113
    """
    return spread + where(is_indexed, index * (1 + spread), 0)


class QuotedRate:
    """A rate that is `quoted` on some `basis`, as an effective yearly one. `prefix` and `group` name and head its steps.

    A nominal rate is first divided among its periods, and is then put `in_arrears` and `compounded`.
    """

    def __init__(self, prefix: str, group: Text, quoted: Expr, basis: Choice) -> None:
        figure = Steps(_LABELS, group=group, prefix=f"{prefix}_").figure

        by_month = figure("quoted_monthly", basis.is_("mv", "nmv"))
        by_quarter = figure("quoted_quarterly", basis.is_("tv", "ntv", "nta"))
        is_nominal = figure("quoted_nominal", basis.is_("nmv", "ntv", "nta"))
        times = figure("compoundings", where(by_month, months_per_year, where(by_quarter, quarters_per_year, 1)))
        periodic = figure("periodic_rate", quoted / where(is_nominal, times, 1))
        at_period_end = figure("rate_in_arrears", in_arrears(periodic, basis.is_("nta")))
        self._follows_inflation = figure("follows_inflation", basis.is_("inflation_plus"))
        self._fixed = figure("fixed_rate", compounded(at_period_end, times))

    def effective(self, inflation: Expr) -> Expr:
        """The effective yearly rate, with `inflation` in it if it was quoted over the IPC."""
        return over_index(self._fixed, inflation, self._follows_inflation)

    def check_high(self, about: Number, applies: Expr) -> Check:
        """Doubt a rate so high that it was probably quoted on another basis than the one chosen."""
        too_high = all_of(applies, self._fixed > _highest_rate)
        return Doubt(f"{about.name}_implausible", about, too_high, _TOO_HIGH.format(label=about.label), self._fixed)

    def check_low(self, about: Number, applies: Expr) -> Check:
        """Doubt a rate in pesos so low that it is probably a monthly one, taken as yearly."""
        is_low = all_of(not_(self._follows_inflation), self._fixed > 0, self._fixed < minimum(inflation, _lowest_rate))
        message = _LOOKS_MONTHLY.format(label=about.label)
        return Doubt(f"implausible_{about.name}", about, all_of(applies, is_low), message)
