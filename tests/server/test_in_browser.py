"""The page's three uses in Chromium, on a desktop and on a phone. Screenshots are left in pytest's temporary folder."""

import pypdf
import pytest

import xlengine
from tests.support.batches import project_with_hourly_file
from tests.support.browser import DESKTOP, FAINT, OVERFLOW, PHONE, watched
from tests.support.web import workbook

pytestmark = pytest.mark.slow

MARKUP = '<img src=x onerror="alert(1)">{{ 7*7 }} {x} </h1>'
LOGO = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="9"/></svg>'
LOAN = {"debt_share": "50%", "loan_rate": "12%", "loan_years": "10"}
WORDS = {
    "es": {"submit": "Calcular", "yes": "Sí conviene", "pdf": "Propuesta", "xlsx": "Libro de resultados"},
    "en": {"submit": "Calculate", "yes": "Yes, it pays", "pdf": "Proposal", "xlsx": "Results workbook"},
}


class Visitor:
    def __init__(self, page, language, folder):
        self.page, self.language, self.words, self.folder = page, language, WORDS[language], folder

    def looks(self, name):
        self.page.screenshot(path=self.folder / f"{name}.png", full_page=True)
        assert (self.page.evaluate(OVERFLOW), self.page.evaluate(FAINT)) == ([], [])

    def submits(self):
        with self.page.expect_navigation(timeout=120_000):
            self.page.get_by_role("button", name=self.words["submit"]).click()

    def downloads(self, words):
        with self.page.expect_download(timeout=120_000) as download:
            self.page.get_by_role("link", name=words).click()
        download.value.save_as(path := self.folder / download.value.suggested_filename)
        return path


@pytest.fixture(params=[(DESKTOP, "en"), (PHONE, "es")], ids=["desktop", "phone"])
def visitor(request, browser, server, tmp_path):
    width, language = request.param
    context = browser.new_context(viewport={"width": width, "height": 700}, locale="es-CO")
    page = watched(context.new_page(), server.address)
    page.goto(server.address)
    if language == "en":
        page.get_by_role("link", name="English").click()
    yield Visitor(page, language, tmp_path)
    context.close()
    assert [fault for fault in page.faults if "status of 422" not in fault] == []


def test_five_values_give_a_verdict_charts_and_both_files(visitor):
    page = visitor.page
    visitor.looks("form")
    page.select_option("#site", label="Bucaramanga")
    page.select_option("#user_class", label="Estrato 5")
    for name, typed in (("demand_kwh_per_month", "450"), ("tariff", MARKUP), ("investment_per_kw", "4.000.000")):
        page.fill(f"#{name}", typed)
    for summary in page.locator("form summary").all():
        summary.click()
    page.set_input_files("#logo", {"name": "sol.svg", "mimeType": "image/svg+xml", "buffer": LOGO.encode()})
    visitor.submits()
    assert [field.input_value() for field in page.locator("[aria-invalid]").all()] == [MARKUP]
    assert MARKUP in page.get_by_role("alert").inner_text()
    visitor.looks("problem")

    page.fill("#tariff", "900")
    assert page.evaluate("document.querySelector('#logo').files[0].text()") == LOGO
    page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
    for name, typed in {"name": MARKUP, "installer": "Sol Andino", **LOAN}.items():
        page.fill(f"#{name}", typed)
    visitor.submits()
    assert page.locator("h1").inner_text() == MARKUP and page.locator("img").count() == 0
    assert page.locator(".answer h2").inner_text() == visitor.words["yes"]
    assert page.locator(".chart").count() >= 3
    visitor.looks("results")

    typed = {"site": "Bucaramanga", "user_class": "estrato_5", "demand_kwh_per_month": 450, "tariff": 900}
    wanted = xlengine.example("solar-home").with_values(investment_per_kw=4e6, **typed).evaluate().indicators["project"]
    book = xlengine.load(visitor.downloads(visitor.words["xlsx"]))
    assert book.inputs["name"] == MARKUP and book.evaluate().indicators["project"] == pytest.approx(wanted)
    npv = f"{wanted['npv']:,.0f}".replace(",", "." if visitor.language == "es" else ",")
    first_page = pypdf.PdfReader(visitor.downloads(visitor.words["pdf"])).pages[0].extract_text()
    assert (
        npv in "".join(page.locator(".headline").all_inner_texts()) and npv in first_page and "Sol Andino" in first_page
    )

    with page.expect_navigation(timeout=120_000):
        page.locator(".language").click()
    (other,) = set(WORDS) - {visitor.language}
    assert page.locator(".answer h2").inner_text() == WORDS[other]["yes"]
    assert {"es": "Formas de pago", "en": "Ways to pay"}[other] in page.locator("#results h3").all_inner_texts()


def test_a_workbook_gives_each_problem_with_its_cell_and_then_its_results(visitor, tmp_path):
    page = visitor.page
    page.locator("nav a").nth(1).click()

    def problems(name, content):
        page.set_input_files("#file", {"name": name, "mimeType": "application/octet-stream", "buffer": content})
        visitor.submits()
        return page.locator("[role=alert] code").all_inner_texts()

    assert problems("<b>foto.xlsx", b"%PDF-1.7") == ["<b>foto.xlsx"]
    assert problems("a.xlsx", workbook(life_years=None, tariff=None)) == ["Proyecto!C7", "Tarifas!C5"]
    visitor.looks("problems")
    project = project_with_hourly_file(tmp_path)
    assert len(problems("granja.xlsx", project.read_bytes())) == 1
    assert "datos/horas.csv" in page.get_by_role("alert").inner_text()

    for path in (project, tmp_path / "problems.png", tmp_path / "datos/horas.csv"):
        page.set_input_files("#file", path)
    page.locator(".chosen button").nth(1).click()
    assert page.evaluate("[...document.querySelector('#file').files].map((file) => file.name)") == [
        "granja.xlsx",
        "horas.csv",
    ]
    visitor.looks("chosen")
    visitor.submits()
    visitor.looks("results")
    results = visitor.downloads(visitor.words["xlsx"])
    assert results.name == "granja.results.xlsx"
    assert sum(xlengine.load(results).inputs["hourly_generation_kwh"]) == 30 * 12 * 365


def test_files_over_the_limit_are_not_sent(visitor, tmp_path):
    page = visitor.page
    page.locator("nav a").nth(1).click()
    (tmp_path / "big.xlsx").write_bytes(bytes(25_000_001))
    page.set_input_files("#file", tmp_path / "big.xlsx")
    page.get_by_role("button", name=visitor.words["submit"]).click()
    assert "25 MB" in page.get_by_role("status").inner_text()


def test_a_template_can_be_taken_and_the_guide_read(visitor):
    page = visitor.page
    page.locator("nav a").nth(2).click()
    visitor.looks("templates")
    template = visitor.downloads("vivienda" if visitor.language == "es" else "home")
    assert template.read_bytes() == workbook("solar-home", visitor.language)
    page.locator(".cards a").last.click(timeout=120_000)
    page.locator("a[href='case-oversized.html']").click()
    assert ("no conviene" if visitor.language == "es" else "does not pay") in page.locator(".verdict").inner_text()
    visitor.looks("guide")
    page.get_by_role("link", name="xlengine").click()
    assert page.get_by_role("button", name=visitor.words["submit"]).is_visible()


def test_the_form_works_without_scripts(browser, server, tmp_path):
    page = browser.new_page(java_script_enabled=False, locale="en-US")
    page.goto(server.address + "workbook")
    (tmp_path / "a.xlsx").write_bytes(workbook())
    page.set_input_files("#file", tmp_path / "a.xlsx")
    page.get_by_role("button", name="Calculate").click(timeout=120_000)
    assert "2,002,827,578" in "".join(page.locator(".headline").all_inner_texts())
    page.close()


def test_a_doubt_stands_in_place_of_the_answer_until_its_value_is_confirmed(visitor):
    page = visitor.page
    page.select_option("#site", label="Cali")
    page.select_option("#user_class", label="Estrato 4")
    for name, typed in (("demand_kwh_per_month", "320"), ("tariff", "900"), ("investment_per_kw", "4200")):
        page.fill(f"#{name}", typed)
    check = "Revise los datos" if visitor.language == "es" else "Check the inputs"
    visitor.submits()
    assert page.locator(".answer h2").inner_text() == check
    assert page.locator(".answer a").get_attribute("href") == "#investment_per_kw"
    visitor.looks("doubt")

    page.check("[name=confirm_investment_per_kw]")
    visitor.submits()
    assert page.locator(".answer h2").inner_text() == visitor.words["yes"]
    assert xlengine.load(visitor.downloads(visitor.words["xlsx"])).inputs["confirmed_value"] == [4200]

    page.fill("#investment_per_kw", "4300")
    visitor.submits()
    assert page.locator(".answer h2").inner_text() == check
    assert not page.is_checked("[name=confirm_investment_per_kw]")
