from concurrent.futures import ThreadPoolExecutor

import pytest
from jinja2 import UndefinedError

from xlengine.pages.rendering import environment, render
from xlengine.text import Text, same

WORDS = '<b>"A" & {B} {{ 7 * 7 }}</b>'
ESCAPED = "&lt;b&gt;&#34;A&#34; &amp; {B} {{ 7 * 7 }}&lt;/b&gt;"


def filled(source, language="en", **values):
    return environment(language).from_string('{% import "widgets.html" as w %}' + source).render(values)


@pytest.mark.parametrize("words", [WORDS, same(WORDS)])
def test_words_stay_words_in_text_attributes_and_fields(words):
    source = '{{ t("{x} {y}", "see {x} & {y}", x=w.link(words, words), y=words) }}'
    assert filled(source, words=words) == f'see <a href="{ESCAPED}">{ESCAPED}</a> &amp; {ESCAPED}'


def test_words_stay_words_in_every_part_of_a_table():
    html = filled('{{ w.table(words, [words, words], [[words, words]], "pairs") }}', words=same(WORDS))
    assert html.count(ESCAPED) == 7


@pytest.mark.parametrize(("language", "word"), [("es", "sí"), ("en", "yes")])
def test_a_text_is_in_the_pages_language_within_a_macro_too(language, word):
    html = filled("{{ language }} {{ yes }}{{ none }} {{ w.badge(yes) }}", language, yes=Text("sí", "yes"))
    assert html == f'{language} {word} <span class="badge">{word}</span>'


def test_a_constant_figure_is_in_the_pages_notation():
    assert filled("{{ 2500|pesos }}", "es") == "$\xa02.500"


@pytest.mark.parametrize(
    ("source", "error"),
    [
        ("{{ absent }}", UndefinedError),
        ('{{ t("{x}", "{x}", x=absent) }}', UndefinedError),
        ('{{ t("{x}", "{x}") }}', KeyError),
    ],
)
def test_a_missing_value_is_an_error_and_not_a_gap(source, error):
    with pytest.raises(error):
        filled(source)


def test_threads_keep_their_own_language():
    languages = ["es", "en"] * 100
    with ThreadPoolExecutor(4) as pool:
        pages = list(pool.map(lambda language: render("base.html", language, root=""), languages))
    assert ["Skip to the content" in page for page in pages] == [language == "en" for language in languages]
