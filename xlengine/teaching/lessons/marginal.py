"""A project on the edge of paying, around which students' numbers fall on both sides of the decision."""

import math

from xlengine.errors import InputError, Problem
from xlengine.model.core.general import capacity_kw
from xlengine.model.core.study import Study
from xlengine.model.costs.capex import investment
from xlengine.model.quoting.sizing import recommends_size
from xlengine.teaching.lessons.roles import views_of
from xlengine.text import Text

_MARGIN = 0.01
"""The NPV is set below zero by this share of the investment, so that there is no discounted payback to ask for."""
_MOST_TIMES = 100

_NO_EDGE = Text(
    "ninguna inversión razonable lleva a cero el VPN de este proyecto. Acerque sus ingresos a sus costos, o quite --mixed.",
    "no reasonable investment brings this project's NPV to zero. Bring its income nearer to its costs, or leave --mixed out.",
)


def marginal(study: Study) -> Study:
    """A checked copy of `study`, with its investment changed so that the NPV is just below zero."""
    from scipy.optimize import brentq

    if recommends_size(study):
        # A size that followed the price would shrink rather than be rejected.
        study = study.updated({capacity_kw.name: study.values[capacity_kw.name]})
    npv, amount = views_of(study.kind)[0].indicators["npv"], study.evaluation.number(investment)

    def scaled(exponent: float) -> Study:
        return study.updated({investment.name: amount * math.exp(exponent)})

    def gap(exponent: float) -> float:
        return scaled(exponent).evaluation.number(npv) / (amount * math.exp(exponent)) + _MARGIN

    reach = math.log(_MOST_TIMES)
    if not gap(-reach) > 0 > gap(reach):
        file = study.source.name if study.source else None
        raise InputError([Problem(_NO_EDGE, "no_break_even", file=file)], study.language)
    return scaled(brentq(gap, -reach, reach, xtol=1e-6)).checked()
