"""Filling a template in one language, and all that templates may call."""

import string
from collections.abc import Callable, Iterable
from functools import cache, partial
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined, pass_eval_context
from markupsafe import Markup, escape

from xlengine import units
from xlengine.briefing import blocks as said
from xlengine.briefing import briefing
from xlengine.formula import Caption, Named
from xlengine.model.core import inputs, outline
from xlengine.pages import blocks, charts, risk
from xlengine.text import Language, Text
from xlengine.version import __version__

STATIC = Path(__file__).parent / "static"

_GLOBALS = {
    "version": __version__,
    "LANGUAGE_NAMES": Text("Español", "English"),
    "LOCALES": Text("es-CO", "en"),
    "VERDICT_TONES": blocks.VERDICT_TONES,
    "DECISION_TONES": blocks.DECISION_TONES,
    "units": units,
    "zip": zip,
    "Plot": charts.Plot,
    "Series": charts.Series,
    "drawing_of": charts.drawing_of,
    "is_shown": outline.is_shown,
    "verdict_tone": blocks.verdict_tone,
    "briefing": briefing,
    "indicators_of": blocks.indicators_of,
    "series_of": blocks.series_of,
    "plot_of": blocks.plot_of,
    "grid_of": blocks.grid_of,
    "has_values": blocks.has_values,
    "columns_in_use": blocks.columns_in_use,
    "tornado_bars": risk.tornado_bars,
    "npv_break_evens": risk.npv_break_evens,
    "npv_histogram": risk.npv_histogram,
}
_FIGURE_FILTERS = {
    "measure": lambda value, unit: unit.measured(value),
    "exact": lambda value, unit: unit.measured(value, exact=True),
    "pesos": units.COP.measured,
}
_TESTED_CLASSES = (
    *(Named, Caption, inputs.Input, inputs.Number, inputs.Choice),
    *(outline.Chart, outline.Table, outline.Figures, outline.Matrix, outline.Entry),
    *(said.Answer, said.Heading, said.Paragraph, said.Note, said.Bullets, said.Problems),
    *(said.Facts, said.Grid, said.Picture, said.Said),
)
"""Classes that are also Jinja tests, so that a template can write `spec is Chart`."""


def render(template: str, language: Language, **values: object) -> str:
    return environment(language).get_template(template).render(values)


@cache
def environment(language: Language) -> Environment:
    """Return the Jinja environment for a language.

    Each language has its own, so that imported macros know their language and threads share nothing that changes.
    """
    made = Environment(
        loader=PackageLoader("xlengine.pages"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        # Asking for the context stops Jinja from escaping a constant, such as `5|pesos`, before it is put in words.
        finalize=pass_eval_context(lambda _, value: _words(language, value)),
        extensions=["jinja2.ext.do"],
    )
    made.globals.update(_GLOBALS, language=language, t=partial(_sentence, language))
    made.filters.update(
        _FIGURE_FILTERS, words=partial(_words, language), unbroken=partial(_unbroken, language), each=_each
    )
    made.tests.update({each.__name__: _instance_test(each) for each in _TESTED_CLASSES})
    return made


def _words(language: Language, value: object) -> object:
    """What is printed for a value: a Text in the page's language, and nothing for None."""
    if isinstance(value, Text):
        return value.of(language)
    return "" if value is None else value


def _unbroken(language: Language, words: Text) -> Markup:
    """Return a sentence in which no line ends between an amount and its minus sign."""
    return escape(words.of(language)).replace("−$", Markup('<span class="whole">−$</span>'))


def _sentence(language: Language, es: str, en: str, /, **fields: object) -> Markup:
    """Return a sentence in the page's language, with its fields filled in and everything escaped.

    Templates call it as `t("Vea {x}.", "See {x}.", x=...)`. The sentence must be the template's own text; what a user
    typed goes in a field.
    """
    parts = string.Formatter().parse(Text(es, en).of(language))
    return Markup().join(
        escape(words) + escape(_words(language, fields[key]) if key else "") for words, key, _, _ in parts
    )


def _each(items: Iterable[object], macro: Callable[..., object], *more: object) -> list[object]:
    """Jinja's `map`, for a macro or function in place of a filter."""
    return [macro(item, *more) for item in items]


def _instance_test(kind: type) -> Callable[[object], bool]:
    return lambda value: isinstance(value, kind)
