"""The --set option."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from xlengine.numerals import DecimalMark

if TYPE_CHECKING:
    from xlengine.model.study import Study

set_option = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    help="Change an input; repeat it for more. Rates are fractions or end in %. NAME= blanks it. Separate a column's values with ;",
)
_PYTHON_DECIMAL = re.compile(r"-?\d+\.\d+")


def with_settings(study: Study, settings: Sequence[str]) -> Study:
    for setting in settings:
        name, equals, typed = (part.strip() for part in setting.partition("="))
        if not equals:
            raise click.BadParameter(
                f"{setting!r} has no '='. Write NAME=VALUE, such as tariff=600.", param_hint="--set"
            )
        study = study.updated({name: typed}, _decimal_mark(study, name, typed))
    return study


def _decimal_mark(study: Study, name: str, typed: str) -> DecimalMark | None:
    """Scripts write 503.029 with a decimal point. But 150.000 pesos or kWh may well mean thousands, and is refused."""
    known = study.kind.inputs.get(name)
    return "." if known and not known.unit.summable and _PYTHON_DECIMAL.fullmatch(typed) else None
