"""What people are told about a study, said once: sections that hold the model's figures and their words.

    model ──► briefing ──► summary sheet, terminal, JSON, PDF, page, guide, ranking

A section does no arithmetic, and an output knows no subject: it picks sections and draws their `blocks`. So a figure that
is added to a section shows in every output that has that section.
"""

from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

from xlengine.briefing import answer, caveats, energy, incentives, lending, payments, storage
from xlengine.briefing.blocks import Block, Heading
from xlengine.briefing.draft import Draft
from xlengine.model.core.study import Study

Reader = Literal["client", "lender", "analyst"]

_SECTIONS: dict[str, tuple[Callable[[Draft], Iterable[Block]], Reader]] = {
    "answer": (answer.answer, "client"),
    "bill": (energy.bill, "client"),
    "ways_to_pay": (payments.ways_to_pay, "client"),
    "system": (energy.system, "client"),
    "battery": (storage.battery, "client"),
    "sun": (energy.sun, "analyst"),
    "payback": (payments.payback, "client"),
    "incentives": (incentives.incentives, "client"),
    "lender": (lending.lender, "lender"),
    "cases": (lending.cases, "lender"),
    "risk": (lending.risk, "lender"),
    "caveats": (caveats.caveats, "client"),
    "warnings": (caveats.warnings, "analyst"),
    "assumptions": (caveats.assumptions, "analyst"),
}
"""Each section's blocks and whom it is for. One that does not apply to a study gives no blocks."""


class Section(NamedTuple):
    key: str
    reader: Reader
    blocks: list[Block]

    @property
    def heading(self) -> Heading | None:
        return first if isinstance(first := self.blocks[0], Heading) else None


def briefing(study: Study, keys: Iterable[str], *, at_length: bool = False) -> list[Section]:
    """Those of the sections `keys` that apply to a checked `study`.

    `at_length` adds the prose and the detail for which a summary has no room.
    """
    draft = Draft(study, at_length)
    sections = (Section(key, _SECTIONS[key][1], list(_SECTIONS[key][0](draft))) for key in keys)
    return [section for section in sections if section.blocks]


def blocks_of(study: Study, keys: Iterable[str], *, at_length: bool = False) -> list[Block]:
    """The blocks of a `briefing`, for an output that draws them one after another."""
    return [block for section in briefing(study, keys, at_length=at_length) for block in section.blocks]
