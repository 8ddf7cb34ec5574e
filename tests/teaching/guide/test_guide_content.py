"""What the pages say, against the model, the thesis and hand arithmetic."""

import gc
import importlib
import itertools
import pkgutil
import re
from functools import cache
from html.parser import HTMLParser

import numpy_financial as npf
import pytest

import xlengine
from xlengine import law
from xlengine.law import income_tax
from xlengine.law.parameter import Parameter
from xlengine.model import catalog
from xlengine.teaching.guide.site import page_files, workbook_file

pytestmark = pytest.mark.slow

FILLED = [name for name in catalog.example_names() if not catalog.example_record(name).get("blank")]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self._words = [], []
        self.feed(path.read_text(encoding="utf-8"))
        self.text = " ".join(" ".join(self._words).split())
        self.ids = self.values("id")

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self._words.append(data)

    def values(self, *names):
        return [attributes[name] for _, attributes in self.tags for name in names if name in attributes]


read = cache(Page)


def test_every_link_leads_to_a_file_and_anchor_in_the_folder_and_every_file_is_linked(site):
    reached = set()
    for path in site.rglob("*.html"):
        for address in read(path).values("href", "src"):
            name, _, anchor = address.partition("#")
            target = (path.parent / name).resolve() if name else path
            assert target.is_file() and target.is_relative_to(site.resolve()), (path.name, address)
            assert not anchor or anchor in read(target).ids, (path.name, address)
            reached.add(target)
    assert {path.resolve() for path in site.rglob("[!.]*") if path.is_file()} <= reached


def test_pages_have_what_a_screen_reader_needs_and_nothing_left_unfilled(site):
    for path in site.rglob("*.html"):
        page = read(path)
        assert page.tags[0] == ("html", {"lang": "en" if path.parent.name == "en" else "es-CO"})
        levels = [int(tag[1]) for tag, _ in page.tags if re.fullmatch(r"h\d", tag)]
        assert levels.count(1) == 1
        assert all(after <= before + 1 for before, after in itertools.pairwise(levels)), path.name
        assert len(page.ids) == len(set(page.ids)), path.name
        assert all(attributes["aria-label"] for _, attributes in page.tags if attributes.get("role") == "img")
        assert not page.values("style"), path.name
        assert not re.search(r"[{}]|\b(nan|inf)\b|Text\(", " ".join([page.text, *page.values("d")])), path.name


@pytest.mark.parametrize("name", catalog.kind_names())
def test_every_input_and_indicator_of_a_kind_is_in_the_guide(site, name):
    kind = catalog.kind(name)
    for language in ("es", "en"):
        page = read(site / language / f"inputs-{name}.html")
        assert set(kind.inputs) <= set(page.ids)
        assert all(" ".join(known.help.of(language).split()) in page.text for known in kind.inputs.values())
        indicators = read(site / language / "indicators.html")
        assert {key for view in kind.indicators.values() for key in view} <= set(indicators.ids)


def test_the_law_is_shown_with_its_history_and_how_sure_it_is(site):
    text = read(site / "en/law.html").text
    assert "Corporate income tax rate 35% from 2022 31% from 2021 32% from 2020 33% from 2018" in text
    assert "33.33% from 2021-07-10 20% from 2014 Ley 1715 de 2014, art. 14" in text
    assert "Resolución UPME 355 de 2004 from secondary sources" in text
    assert "CREG 174 de 2021, arts. 3, 25 read in" in text


def test_no_parameter_of_the_law_is_missing_from_the_guide(site):
    for module in pkgutil.iter_modules(law.__path__, "xlengine.law."):
        importlib.import_module(module.name)
    parameters = [found for found in gc.get_objects() if type(found) is Parameter]
    text = read(site / "en/law.html").text
    assert income_tax.UVT_VALUE in parameters
    assert [parameter.name for parameter in parameters if parameter.label.en not in text] == []


@pytest.mark.parametrize("name", FILLED)
def test_every_filled_example_has_a_page_with_charts(site, name):
    assert f"case-{name}.html" in read(site / "es/cases.html").values("href")
    assert read(site / f"es/case-{name}.html").values("role").count("img") >= 2


def test_the_thesis_figures_are_shown_in_each_languages_notation(site):
    assert "2.002.827.578" in read(site / "es/case-uis-2b.html").text
    assert "2,002,827,578" in read(site / "en/case-uis-2b.html").text
    assert re.search(r"seems to cost \$ 776,0\d\d,\d+, when it costs \$ 30,0", read(site / "en/index.html").text)


def test_a_case_with_uncertain_inputs_shows_its_simulation(site):
    assert "Chance that NPV is positive" in read(site / "en/case-hydro-dnpv.html").text
    assert "Chance that NPV is positive" not in read(site / "en/case-home.html").text


def test_the_running_example_matches_hand_arithmetic(site):
    yearly = [((0.98 - 0.0055 * t) * (1800 * 860 + 2400 * 740) - 480_000) * 1.04**t for t in range(25)]
    future = npf.npv(0.11, [0, *yearly])
    text = read(site / "en/indicators.html").text
    assert f"{future:,.0f} − 16,000,000 = $ {future - 16e6:,.0f}" in text
    assert f"5 + {16e6 - sum(yearly[:5]):,.0f} ÷ {yearly[5]:,.0f} =" in text
    # A dearer system also costs more to keep, at 3% of its price a year.
    upkeep = npf.npv(0.11, [0, *(480_000 * 1.04**t for t in range(25))])
    break_even = 16e6 * (future + upkeep) / (16e6 + upkeep)
    assert f"$ 16,000,000 $ {break_even:,.0f}" in read(site / "en/case-home.html").text
    assert f"{npf.npv(0.25, [-16e6, *yearly]):,.0f}" in read(site / "en/case-home.html").text


@pytest.mark.parametrize(("language", "name"), [("es", "farm-loan.xlsx"), ("en", "off-grid-school.results.xlsx")])
def test_a_downloaded_workbook_runs_and_gives_the_figure_on_its_page(site, language, name):
    case = name.partition(".")[0]
    project = xlengine.load(site / language / "files" / name)
    assert project.inputs["name"] == xlengine.example(case, language).inputs["name"]
    npv = f"{project.evaluate().indicators['project']['npv']:,.0f}"
    assert npv in read(site / f"en/case-{case}.html").text


def test_the_pages_can_be_had_without_the_workbooks(site):
    written = (path for path in site.rglob("[!.]*") if path.is_file() and path.suffix != ".xlsx")
    assert page_files("es") == {path.relative_to(site).as_posix(): path.read_bytes() for path in written}


@pytest.mark.parametrize("path", ["en/files/home.xlsx", "es/files/home.results.xlsx"])
def test_one_workbook_can_be_had_by_its_path(site, path):
    assert workbook_file(path) == (site / path).read_bytes()


@pytest.mark.parametrize("path", ["files/home.xlsx", "fr/files/home.xlsx", "es/files/absent.xlsx", "es/index.html"])
def test_any_other_path_has_no_workbook(path):
    assert workbook_file(path) is None
