"""The starters' first sheet as a web form."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from xlengine.model import catalog
from xlengine.model.billing.user_class import is_home
from xlengine.model.core.doubts import confirmed_input, confirmed_value
from xlengine.model.core.inputs import Choice, Input, Number
from xlengine.model.core.outline import Form
from xlengine.model.core.study import Study
from xlengine.model.solar.site_inputs import CityName
from xlengine.text import Language, Text, same

_BARE_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
_PERCENT_OR_FRACTION = Text(
    "«{found}» puede ser una fracción o un porcentaje. Escríbalo con el signo %, como {example}.",
    "“{found}” could be a fraction or a percentage. Type it with the % sign, such as {example}.",
)


class Field(NamedTuple):
    input: Input
    label: Text
    unit: Text
    help: Text
    is_required: bool
    options: Mapping[str, Text]


def sections() -> list[tuple[Text, Sequence[Field]]]:
    """Return the form's sections, each a title and its fields. The first section has the required fields."""
    kind = catalog.kind("solar")
    starter = kind.starter
    assert starter

    def field(known: Input, form: Form) -> Field:
        options = {name: same(name) for name in known.names} if isinstance(known, CityName) else {}
        return Field(
            known,
            kind.label_of(known),
            kind.unit_of(known).label,
            form.helps.get(known, known.help),
            known in starter.required,
            known.options if isinstance(known, Choice) else options,
        )

    forms = (block for block in starter.page.blocks if isinstance(block, Form))
    return [(form.title, [field(known, form) for known in form.inputs]) for form in forms]


def fields() -> list[Field]:
    return [field for _, listed in sections() for field in listed]


def typed_study(form: Mapping[str, str], language: Language) -> Study:
    """Build a checked study from the form's values. Raises InputError with every problem.

    It starts from the home starter if the user's class is an estrato, and from the business starter otherwise.
    """
    inputs = [field.input for field in fields()]
    typed = {known.name: words for known in inputs if (words := form.get(known.name, "").strip())}
    unclear = {}
    for known in inputs:
        # A bare number is taken as a percentage, since the field's label already shows the % sign.
        if isinstance(known, Number) and known.unit.percent and _BARE_NUMBER.fullmatch(typed.get(known.name, "")):
            if 0 < float(typed[known.name].replace(",", ".")) <= 1:
                unclear[known] = _PERCENT_OR_FRACTION.format(
                    found=typed[known.name], example=known.spelled(known.example)
                )
            typed[known.name] += "%"
    study = catalog.example("solar-home", language).updated(typed)
    if not study.evaluation.compute(is_home).item():
        study = catalog.example("solar-business", language).updated(typed)
    # A box that confirms a field holds the words that the field had when it was ticked.
    ticked = (known.name for known in inputs if form.get(f"confirm_{known.name}", "") == form.get(known.name))
    if confirmed := {name: value for name in ticked if isinstance(value := study.values.get(name), float)}:
        study = study.updated({confirmed_input.name: list(confirmed), confirmed_value.name: list(confirmed.values())})
    faults = {known.name: (study.problem(known, message),) for known, message in unclear.items()}
    return replace(study, faults={**study.faults, **faults}).checked()
