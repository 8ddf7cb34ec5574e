from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from xlengine.cli.shared.options import PATH, date_order_option, json_option, language_option
from xlengine.cli.shared.output import print_json, print_rows, print_warnings
from xlengine.errors import InputError, Problem
from xlengine.numerals import spell
from xlengine.text import MONTH_NAMES, Language, Text

if TYPE_CHECKING:
    from xlengine.analysis.risk.observations import Observations
    from xlengine.series.dates import DateOrder

_SHOWN_BY_MONTH = 3
_DECIMALS = {"aic": 1, "bic": 1, "ks": 3}
_TITLE = Text("{name}: {count} valores, con media de {mean}", "{name}: {count} values, with a mean of {mean}")
_HINT = Text(
    "La mejor va primero: menor AIC o BIC es mejor. Cópiela en la hoja «Riesgo» o en --vary.",
    "The best comes first: a lower AIC or BIC is better. Copy it into the “Risk” sheet or --vary.",
)
_TOO_FEW = Text(
    "{name}: hay {count} valores, y se necesitan al menos {least} que no sean todos iguales.",
    "{name}: there are {count} values, and at least {least} are needed, not all equal.",
)
_NOT_POSITIVE = Text(
    "{name}: hay valores de 0 o menos, así que no se probaron lognormal, weibull ni gamma.",
    "{name}: some values are 0 or less, so lognormal, weibull and gamma were not tried.",
)


@click.command(short_help="Fit distributions to a column of data, for the risk sheet.")
@click.argument("file", type=PATH)
@click.option("--column", help="The column to fit, where there are several.")
@click.option("--by-month", is_flag=True, help="Fit each calendar month's days, in a daily or hourly record.")
@date_order_option
@language_option
@json_option
def fit(
    file: Path, column: str | None, by_month: bool, date_order: DateOrder | None, language: Language, as_json: bool
) -> None:
    """Fit eight distributions to the numbers in FILE, a CSV file or a sheet, and rank them by AIC and BIC.

    Each is printed as the risk sheet and --vary take it.
    """
    from xlengine.analysis.risk.observations import read_by_month, read_column

    data = read_by_month(file, column, language, date_order) if by_month else read_column(file, column, language)
    groups, warnings = _fit_groups(data, file, language)
    if as_json:
        print_json({"column": data.name, "groups": groups, "warnings": [w.to_json(language) for w in warnings]})
        return
    for group in groups:
        mean = spell(float(f"{group['mean']:.6g}") * (100 if data.percent else 1), language) + "%" * data.percent
        title = _TITLE.format(name=_name(data, group["month"]), count=spell(group["count"], language), mean=mean)
        click.secho(title.of(language), bold=True)
        rows = [
            [found["distribution"], *(spell(found[key], language, digits) for key, digits in _DECIMALS.items())]
            for found in group["fits"][: _SHOWN_BY_MONTH if by_month else None]
        ]
        print_rows([["", "AIC", "BIC", "KS"], *rows])
    print_warnings(warnings, language)
    click.echo(_HINT.of(language))


def _name(data: Observations, month: int | None) -> Text | str:
    return data.name if month is None else MONTH_NAMES[month - 1]


def _fit_groups(data: Observations, file: Path, language: Language) -> tuple[list[dict[str, Any]], list[Problem]]:
    from xlengine.analysis.risk.fitting import FEWEST_VALUES, fit_all
    from xlengine.model.core.notation import spell_distribution

    groups, thin, not_positive = [], [], []
    for month, values in data.groups.items():
        name = _name(data, month)
        if len(values) < FEWEST_VALUES or values.min() == values.max():
            message = _TOO_FEW.format(name=name, count=len(values), least=FEWEST_VALUES)
            thin.append(Problem(message, "too_few_values", file=file.name))
            continue
        if values.min() <= 0:
            not_positive.append(Problem(_NOT_POSITIVE.format(name=name), "not_positive", file=file.name))
        fits = [
            {"distribution": spell_distribution(found.family, found.parameters, language, percent=data.percent)}
            | found._asdict()
            for found in fit_all(values)
        ]
        groups.append({"month": month, "count": len(values), "mean": float(values.mean()), "fits": fits})
    if not groups:
        raise InputError(thin, language)
    return groups, [*data.notes, *thin, *not_positive]
