"""What the law sets apart for a hydro plant: a surcharge on its income tax, and a size limit on its incentives."""

from xlengine.formula import Expr, Named, all_of, given, maximum, not_, otherwise, where
from xlengine.law import generation
from xlengine.model.core.checks import EVERYTHING, warning
from xlengine.model.core.component import Component
from xlengine.model.core.general import ENERGY, capacity_kw
from xlengine.model.core.statute import Statute
from xlengine.model.core.timeline import Years
from xlengine.model.tax.certificate import certified, upme_certificate
from xlengine.text import Text
from xlengine.units import PERCENT

_surcharge = Statute(generation.HYDRO_SURCHARGE)
_size_limit = Statute(generation.SMALL_HYDRO_LIMIT)
_exempt_capacity = Statute(generation.SURCHARGE_FREE_CAPACITY)
_exempt_income = Statute(generation.SURCHARGE_FREE_INCOME)
_TOO_LARGE = Text(
    "Una hidroeléctrica de este tamaño no tiene los incentivos de la Ley 1715. Elija «No» en el certificado.",
    "A hydro plant of this size does not have the incentives of Ley 1715. Choose “No” for the certificate.",
)


def surcharge_points(calendar_year: Expr, is_hydro: Expr, kw: Named) -> Expr:
    """The points that a hydro plant adds to the corporate rate (Estatuto Tributario, art. 240 par. 4).

        surcharge = 3% from 2023 to 2026, for a plant above 1,000 kW or of unknown capacity

    >>> from xlengine.formula import worked
    >>> worked(surcharge_points, calendar_year=[2026, 2027], is_hydro=True, kw=19_900)
    [0.03, 0]
    """
    is_exempt = all_of(given(kw), kw <= _exempt_capacity.used)
    return where(all_of(is_hydro, not_(is_exempt)), otherwise(_surcharge, _surcharge.in_year(calendar_year)), 0)


def surcharge_not_due(points: Expr, income: Expr, uvt: Expr) -> Expr:
    """The part of a year's tax that is taken back because the income is too small to pay the surcharge, in COP.

        not due = points × max(income, 0)        if the taxable income is under 30,000 UVT; otherwise 0

    That is the same paragraph's other exemption (Estatuto Tributario, art. 240 par. 4). With a UVT of 50,000:

    >>> from xlengine.formula import worked
    >>> worked(surcharge_not_due, points=0.03, income=[1_000_000_000, 1_500_000_000], uvt=50_000)
    [30000000, 0]
    """
    return where(income < _exempt_income.used * uvt, points * maximum(income, 0), 0)


class HydroLaw(Component):
    """The `surcharge` of each year for a plant that `is_hydro`, and a warning if it is too large for the incentives."""

    def __init__(self, years: Years, is_hydro: Expr) -> None:
        points = surcharge_points(years.calendar, is_hydro, capacity_kw)
        self.surcharge = years.line("surcharge_points", _surcharge.label, PERCENT, points, group=ENERGY)
        too_large = all_of(is_hydro, certified, capacity_kw >= _size_limit.used)
        self.checks = [
            warning("hydro_too_large", upme_certificate, too_large, _TOO_LARGE, _size_limit.used, stake=EVERYTHING)
        ]
