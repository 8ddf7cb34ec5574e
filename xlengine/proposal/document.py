"""A study's proposal, from its title to its assumptions."""

import unicodedata
from collections.abc import Sequence
from datetime import date

from xlengine.briefing import blocks_of
from xlengine.briefing.blocks import Block
from xlengine.model.core.general import location, name
from xlengine.model.core.study import Study
from xlengine.model.solar.site_inputs import site
from xlengine.proposal.drawing import Drawing
from xlengine.proposal.letterhead import Letterhead
from xlengine.proposal.typesetting import TooLongError, typeset
from xlengine.text import MONTH_NAMES, Text, shortened

_SECTIONS = (
    *("answer", "bill", "ways_to_pay", "system", "battery", "sun", "payback", "incentives"),
    *("lender", "cases", "risk", "caveats", "assumptions"),
)
_FOOTER = Text(
    "Valores en pesos colombianos. Es una estimación: no es una garantía ni una asesoría tributaria. Calculado con xlengine.",
    "Amounts are in Colombian pesos. This is an estimate, not a guarantee or tax advice. Calculated with xlengine.",
)


def proposal_pdf(study: Study, sender: Letterhead) -> bytes:
    """Return the proposal of a checked study as a PDF, in the study's language. If too long, it is made tight."""
    blocks = blocks_of(study, _SECTIONS, at_length=True)
    try:
        return _typeset(study, blocks, sender, is_tight=False)
    except TooLongError:
        return _typeset(study, blocks, sender, is_tight=True)


def _typeset(study: Study, blocks: Sequence[Block], sender: Letterhead, *, is_tight: bool) -> bytes:
    def say(words: Text) -> str:
        return words.of(study.language)

    drawing = Drawing(study, is_tight=is_tight)
    today, values = date.today(), study.values
    month = MONTH_NAMES[today.month - 1]
    day = Text(f"{today.day} de {month.es.lower()} de {today.year}", f"{today.day} {month.en} {today.year}")
    place = _one_line(values.get(location.name) or values.get(site.name, ""), 60)
    contents = {
        "language": study.language,
        "title": _one_line(values.get(name.name, say(study.kind.title)), 120),
        "subtitle": " · ".join(filter(None, [say(Text("Propuesta", "Proposal")), place, say(day)])),
        "installer": _one_line(sender.installer, 120),
        "footer": say(_FOOTER),
        "is_tight": is_tight,
        "blocks": [drawn for block in blocks for drawn in drawing.of(block)],
    }
    return typeset(contents, sender.logo)


def _one_line(words: object, room: int) -> str:
    visible = "".join(" " if unicodedata.category(sign) in ("Cc", "Cs", "Cn") else sign for sign in str(words))
    return shortened(" ".join(visible.split()), room)
