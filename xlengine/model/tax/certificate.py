"""UPME's certificate, without which a project has none of the four incentives of Ley 1715."""

from xlengine.formula import Figure, all_of, any_of, constant, not_
from xlengine.law import incentives
from xlengine.model.core.checks import EVERYTHING, warning
from xlengine.model.core.general import first_year
from xlengine.model.core.inputs import NO, YES, Choice
from xlengine.model.core.statute import Statute
from xlengine.text import Text
from xlengine.units import FLAG, YEAR

_GROUP = Text("Certificado de la UPME", "UPME certificate")

upme_certificate = Choice(
    "upme_certificate",
    _GROUP,
    Text(
        "«Por tramitar» suma la tarifa de la UPME. Con «No» se pagan IVA y aranceles y se pierden los beneficios. En blanco: Sí.",
        "“To apply for” adds UPME's fee. With “No”, VAT and duties are paid and the benefits are lost. Blank: Yes.",
    ),
    {"yes": YES, "to_apply": Text("Por tramitar", "To apply for"), "no": NO},
)

last_year = Statute(incentives.INCENTIVES_LAST_YEAR)

certified = Figure(
    "certified", Text("Tiene certificado", "Has the certificate"), FLAG, not_(upme_certificate.is_("no")), group=_GROUP
)
# One switch for each incentive, so that each can be valued by turning it off.
vat_relief = Figure("vat_relief", Text("Exclusión de IVA", "VAT exclusion"), FLAG, certified, group=_GROUP)
duty_relief = Figure("duty_relief", Text("Exención de aranceles", "Duty exemption"), FLAG, certified, group=_GROUP)
deduction_relief = Figure(
    "deduction_relief", Text("Deducción de renta", "Income deduction"), FLAG, certified, group=_GROUP
)
depreciation_relief = Figure(
    "depreciation_relief", Text("Depreciación acelerada", "Accelerated depreciation"), FLAG, certified, group=_GROUP
)

_enacted = constant(
    "incentives_first_year", Text("Año de la Ley 1715", "Year of Ley 1715"), YEAR, incentives.DEDUCTION_LIMIT.first_year
)
CHECKS = [
    warning(
        "incentives_not_in_force",
        upme_certificate,
        all_of(certified, any_of(first_year > last_year.used, first_year < _enacted)),
        Text(
            "La inversión cae fuera de la vigencia de los incentivos, que empezó en 2014. Elija «No» en el certificado, salvo que la ley los haya prorrogado.",
            "The investment falls outside the years of the incentives, which began in 2014. Choose “No” for the certificate, unless the law has extended them.",
        ),
        last_year.used,
        stake=EVERYTHING,
    )
]
