"""Reading `normal(500, 50)` and lists of values, in the unit of the input that they are for."""

import math
import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from xlengine.model.core import distributions as shapes
from xlengine.model.core.distributions import Distribution
from xlengine.model.core.inputs import LARGEST_NUMBER, InvalidValueError, Number
from xlengine.numerals import AmbiguousNumberError, DecimalMark, NotANumberError, decimal_mark_of, parse_number
from xlengine.text import Language, Text, fold, joined, same

_RANGE_STEPS = 7
MOST_VALUES = 25

_CALL = re.compile(r"=?\s*([a-z_ ]+?)\s*\((.*)\)")
_FAMILIES = {"uniforme": "uniform", "datos": "data", "gama": "gamma", "log normal": "lognormal"}
_WORDS = {
    "mean": Text("media", "mean"),
    "sd": Text("desviación", "sd"),
    "log_mean": Text("media_log", "log_mean"),
    "log_sd": Text("desviación_log", "log_sd"),
    "min": Text("mín", "min"),
    "mode": Text("moda", "mode"),
    "max": Text("máx", "max"),
    "shape": Text("forma", "shape"),
    "scale": Text("escala", "scale"),
    "location": Text("ubicación", "location"),
}
_KEYS = {fold(word): key for key, words in _WORDS.items() for word in words}
_UNITLESS = ("shape", "log_mean", "log_sd")
# Values without a name fill the first form of their family.
_FORMS: dict[str, dict[tuple[str, ...], Callable[..., Distribution]]] = {
    "normal": {("mean", "sd"): shapes.Normal},
    "lognormal": {("mean", "sd"): shapes.Lognormal.with_moments, ("log_mean", "log_sd"): shapes.Lognormal},
    "triangular": {("min", "mode", "max"): shapes.Triangular},
    "pert": {("min", "mode", "max"): shapes.Pert},
    "uniform": {("min", "max"): shapes.Uniform},
    "weibull": {("shape", "scale"): shapes.Weibull, ("shape", "mean"): shapes.Weibull.with_mean},
    "gamma": {("shape", "scale"): shapes.Gamma, ("shape", "mean"): lambda k, mean: shapes.Gamma(k, mean / k)},
    "gumbel": {("location", "scale"): shapes.Gumbel},
}

_NOT_A_DISTRIBUTION = Text(
    "«{found}» no es una distribución. Escriba, por ejemplo, normal(500; 50). Hay normal, lognormal, triangular, pert, uniforme, weibull, gamma, gumbel y datos.",
    "“{found}” is not a distribution. Type, for example, normal(500, 50). There are normal, lognormal, triangular, pert, uniform, weibull, gamma, gumbel and data.",
)
_WRONG_FORM = Text(
    "«{found}» no tiene los valores que se esperan. Escriba {form}; si usa coma decimal, separe con punto y coma.",
    "“{found}” does not have the values expected. Type {form}; with decimal commas, separate them by semicolons.",
)
_NOT_POSITIVE = Text("en «{found}», «{word}» debe ser mayor que 0.", "in “{found}”, “{word}” must be above 0.")
_OUT_OF_ORDER = Text(
    "en «{found}», los valores van de menor a mayor, y el mínimo debe ser menor que el máximo.",
    "in “{found}”, the values go from least to greatest, and the minimum must be below the maximum.",
)
_NOTHING_LEFT = Text(
    "los límites de «{found}» no dejan casi nada que sortear. Amplíelos.",
    "the bounds of “{found}” leave next to nothing to draw. Widen them.",
)
_TOO_WIDE = Text(
    "«{found}» da números demasiado grandes. Revise sus valores.",
    "“{found}” gives numbers that are too large. Check its values.",
)
_OFF_CENTRE = Text(
    "«{found}» se centra en {centre}, y «{label}» pide {wanted}.{hint}",
    "“{found}” centres on {centre}, and “{label}” takes {wanted}.{hint}",
)
_PERCENT_HINT = Text(" Escriba las tasas con el signo %.", " Type rates with the % sign.")
_FEW_DATA = Text(
    "«{found}» necesita al menos dos valores. Péguelos en las observaciones de la hoja «Riesgo» (A, B o C), o escriba datos(480; 500; 530).",
    "“{found}” needs at least two values. Paste them among the observations of the “Risk” sheet (A, B or C), or type data(480, 500, 530).",
)
_NOT_A_NUMBER = Text(
    "«{found}» no es un número válido aquí. Escriba un valor como {example}.",
    "“{found}” is not a valid number here. Type a value such as {example}.",
)
_AMBIGUOUS = Text(
    "«{found}» puede tener decimales o miles. Escríbalo sin separador de miles, o agregue un 0 a sus decimales.",
    "“{found}” may hold decimals or thousands. Type it with no thousands separator, or add a 0 to its decimals.",
)
_TOO_MANY = Text("tiene {found} valores. El máximo es {most}.", "has {found} values. The most is {most}.")


def _split(listed: str) -> tuple[list[str], DecimalMark | None]:
    """The parts of a list, and its decimal mark if that is plain. A semicolon outranks a comma and a space, and that a comma."""
    separator = next((mark for mark in (";", ", ") if mark in listed), ",")
    parts = [part.strip() for part in listed.split(separator)]
    return parts, decimal_mark_of(parts)


def _number(typed: str, known: Number, decimal: DecimalMark | None, *, unitless: bool = False) -> float:
    unit = known.unit
    if unitless:
        decimal = "," if "," in typed else "."
    try:
        value = parse_number(typed, decimal, (*unit.label, *unit.spellings))
    except AmbiguousNumberError:
        raise InvalidValueError(_AMBIGUOUS.format(found=typed)) from None
    except NotANumberError:
        value = math.nan
    if not abs(value) <= LARGEST_NUMBER or ("%" in typed and (unitless or not known.takes_percentages)):
        example = same("3") if unitless else known.spelled(known.example)
        raise InvalidValueError(_NOT_A_NUMBER.format(found=typed[:60], example=example))
    return value


def parse_values(typed: str, known: Number) -> list[float]:
    """Read `400; 500; 600`, or `3%..9%` for seven evenly spaced values. Raises InvalidValueError."""
    ends = re.split(r"\.{2,3}|…", typed)
    parts, decimal = (ends, decimal_mark_of(ends)) if len(ends) == 2 else _split(typed.strip(" ;"))
    if len(parts) > MOST_VALUES:
        raise InvalidValueError(_TOO_MANY.format(found=len(parts), most=MOST_VALUES))
    values = [known.parse(part, decimal) for part in parts]
    if len(ends) == 2:
        values = np.linspace(values[0], values[1], _RANGE_STEPS).round(0 if known.integer else 12).tolist()
    return list(dict.fromkeys(values))


def parse_distribution(typed: str, known: Number, data: Mapping[str, Sequence[float]] | None = None) -> Distribution:
    """The distribution that `typed` gives an input; `data` holds observations by letter. Raises InvalidValueError."""
    found, call = " ".join(typed.split())[:80], _CALL.fullmatch(fold(typed))
    family = _FAMILIES.get(call[1], call[1]) if call else ""
    if call is None or (family != "data" and family not in _FORMS):
        raise InvalidValueError(_NOT_A_DISTRIBUTION.format(found=found))
    parts, decimal = _split(call[2])
    plain = [part for part in parts if "=" not in part]
    named = [(key.strip(), value.strip()) for key, sign, value in (part.partition("=") for part in parts) if sign]
    try:
        with np.errstate(all="ignore"):
            if family == "data":
                distribution = _observed(found, plain, named, known, decimal, data or {})
            else:
                distribution = _parametric(found, family, plain, named, known, decimal)
            centre, top = distribution.percentile(0.5), distribution.percentile(0.999)
    except (OverflowError, ZeroDivisionError):
        centre = top = math.inf
    if not abs(top) <= LARGEST_NUMBER:
        raise InvalidValueError(_TOO_WIDE.format(found=found))
    if not known.accepts(float(round(centre)) if known.integer else centre):
        hint = _PERCENT_HINT if known.unit.percent and "%" not in typed else ""
        raise InvalidValueError(
            _OFF_CENTRE.format(
                found=found, centre=known.unit.shown(centre), label=known.label, wanted=known.wanted, hint=hint
            )
        )
    return distribution


def _parametric(
    found: str, family: str, plain: list[str], named: list[tuple[str, str]], known: Number, decimal: DecimalMark | None
) -> Distribution:
    forms = _FORMS[family]
    usual = next(iter(forms))
    typed = dict(zip(usual, plain, strict=False)) | {_KEYS.get(key, key): value for key, value in named}
    form = next((keys for keys in forms if set(keys) <= set(typed) <= {*keys, "min", "max"}), None)
    if form is None or len(typed) != len(plain) + len(named):
        words = [_WORDS[key] for key in usual]
        spelled = Text(joined(*words, separator="; ").es, joined(*words, separator=", ").en)
        raise InvalidValueError(
            _WRONG_FORM.format(found=found, form=joined(same(f"{family}("), spelled, same(")"), separator=""))
        )
    values = {key: _number(value, known, decimal, unitless=key in _UNITLESS) for key, value in typed.items()}
    for key in ("sd", "log_sd", "shape", "scale", *(() if family == "normal" else ("mean",))):
        if values.get(key, 1) <= 0:
            raise InvalidValueError(_NOT_POSITIVE.format(found=found, word=_WORDS[key]))
    low, high = values.get("min", -math.inf), values.get("max", math.inf)
    if low >= high or not low <= values.get("mode", low) <= high:
        raise InvalidValueError(_OUT_OF_ORDER.format(found=found))
    distribution = forms[form](*(values[key] for key in form))
    if len(values) == len(form):
        return distribution
    bounded = shapes.Bounded(distribution, low, high)
    if not bounded.kept > 1e-6:
        raise InvalidValueError(_NOTHING_LEFT.format(found=found))
    return bounded


def _observed(
    found: str,
    plain: list[str],
    named: list[tuple[str, str]],
    known: Number,
    decimal: DecimalMark | None,
    data: Mapping[str, Sequence[float]],
) -> Distribution:
    bounds = {_KEYS.get(key, key): value for key, value in named}
    if len(bounds) != len(named) or not set(bounds) <= {"min", "max"}:
        raise InvalidValueError(_WRONG_FORM.format(found=found, form=Text("datos(A)", "data(A)")))
    values = data.get(plain[0], ()) if len(plain) == 1 else [_number(part, known, decimal) for part in plain]
    if len(values) < 2:
        raise InvalidValueError(_FEW_DATA.format(found=found))
    limits = {key: _number(value, known, decimal) for key, value in bounds.items()}
    kept = [value for value in values if limits.get("min", value) <= value <= limits.get("max", value)]
    if len(kept) < 2:
        raise InvalidValueError(_NOTHING_LEFT.format(found=found))
    return shapes.Observed(kept)


def spell_distribution(
    family: str, parameters: Mapping[str, float], language: Language, *, percent: bool = False
) -> str:
    """As the risk sheet takes it, with enough digits to tell its values apart."""
    amounts = [value for key, value in parameters.items() if key not in _UNITLESS]
    largest = max(map(abs, amounts))
    digits = 6 + (max(round(math.log10(largest / np.ptp(amounts))), 0) if "max" in parameters else 0)

    def number(key: str, value: float) -> str:
        sign = "%" * (percent and key not in _UNITLESS)
        typed = np.format_float_positional(value * 100 if sign else value, digits, fractional=False, trim="-")
        # Exactly three decimals could be taken for thousands.
        typed += "0" * (len(typed.partition(".")[2]) == 3)
        return (typed.replace(".", ",") if language == "es" else typed) + sign

    name = "uniforme" if (family, language) == ("uniform", "es") else family
    return f"{name}({('; ' if language == 'es' else ', ').join(number(*pair) for pair in parameters.items())})"
