"""The guide in Chromium, opened from its folder with the network off."""

from pathlib import Path

import pytest

from tests.support.browser import DESKTOP, FAINT, OVERFLOW, PHONE, watched

pytestmark = pytest.mark.slow


@pytest.fixture
def tab(browser):
    context = browser.new_context(offline=True, viewport={"width": DESKTOP, "height": 800})
    yield watched(context.new_page(), "file:")
    context.close()


def test_no_page_scrolls_sideways_or_logs_an_error_on_a_phone_or_a_desktop(site, tab):
    pages = sorted(site.rglob("*.html"))
    assert len(pages) > 30
    found = {}
    for path in pages:
        tab.goto(path.as_uri())
        for width in (PHONE, DESKTOP):
            tab.set_viewport_size({"width": width, "height": 800})
            if overflow := tab.evaluate(OVERFLOW):
                found[str(path.relative_to(site)), width] = overflow
    assert found == {}
    assert tab.faults == []


def test_the_checks_notice_a_page_that_is_broken(tab, tmp_path):
    path = tmp_path / "broken.html"
    path.write_text(
        '<body style="background: #fff"><p style="width: 3000px; color: #aaa">wide</p>'
        '<img src="absent.png"><script>nothing()</script>'
    )
    tab.goto(path.as_uri())
    assert tab.evaluate(OVERFLOW) == ["the page"]
    assert tab.evaluate(FAINT) == ["wide"]
    assert any("nothing" in fault for fault in tab.faults)
    assert any("absent.png" in fault for fault in tab.faults)


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_words_stand_out_from_their_background(site, tab, scheme):
    tab.emulate_media(color_scheme=scheme)
    for name in ("index", "es/index", "es/inputs-solar", "es/indicators", "es/law", "es/cases", "es/case-oversized"):
        tab.goto((site / f"{name}.html").as_uri())
        assert tab.evaluate(FAINT) == [], name


def test_a_student_on_a_phone_finds_a_case_changes_language_and_gets_its_template(site, tab):
    tab.set_viewport_size({"width": PHONE, "height": 640})
    tab.goto((site / "index.html").as_uri())
    tab.get_by_role("link", name="Casos resueltos").click()
    tab.get_by_role("link", name="Recuperar la inversión no basta").click()
    tab.get_by_role("link", name="English").click()
    tab.wait_for_url("**/en/case-oversized.html")
    assert "does not pay" in tab.locator(".verdict").inner_text()
    with tab.expect_download() as download:
        tab.get_by_role("link", name="Template with the inputs").click()
    assert Path(download.value.path()).read_bytes() == (site / "en/files/oversized.xlsx").read_bytes()
    assert tab.faults == []


def test_search_ignores_accents_and_case_and_the_contents_undo_it(site, tab):
    tab.goto((site / "es/inputs-solar.html").as_uri())
    tab.get_by_label("Buscar un dato").fill("DEGRADACION primer")
    assert tab.locator(".inputs > div:visible code").all_inner_texts() == ["degradation_first_year"]
    assert tab.locator("h2:visible").all_inner_texts() == ["Energía"]
    tab.locator(".contents").get_by_role("link", name="CAPEX", exact=True).click()
    assert tab.locator("#capex_amount").is_visible()


def test_the_slider_turns_the_verdict_where_the_rate_passes_the_irr(site, tab):
    tab.goto((site / "en/indicators.html").as_uri())
    slider, answers = tab.get_by_role("slider"), tab.locator("[data-rate]:visible")
    for _ in range(9):
        slider.press("ArrowRight")
    assert (tab.locator("output").inner_text(), answers.locator(".badge").inner_text()) == ("20%", "Accept")
    slider.press("ArrowRight")
    assert (tab.locator("output").inner_text(), answers.locator(".badge").inner_text()) == ("21%", "Reject")


def test_without_scripts_the_content_is_there_and_no_dead_control_is(site, browser):
    page = browser.new_page(java_script_enabled=False)
    for name, content in (("indicators", "[data-rate]:visible"), ("inputs-solar", "#tariff:visible")):
        page.goto((site / "es" / f"{name}.html").as_uri())
        assert (page.locator(content).count(), page.locator("input:visible").count()) == (1, 0)
    page.close()
