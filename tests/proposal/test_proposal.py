import io
import json
import re
from pathlib import Path

import pytest
from pypdf import PdfReader

import xlengine
from tests.support.projects import random_study, started
from xlengine.model import catalog
from xlengine.proposal.document import proposal_pdf
from xlengine.proposal.letterhead import Letterhead

FILLED = [name for name in catalog.example_names() if not catalog.example_record(name).get("blank")]
LOGO = '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30"><text y="20">EMBLEM</text></svg>'
MARKUP = '#read("/etc/passwd") *a* _b_ $c$ @d <e> ] \\ // "'


def pages(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def proposed(study, installer=""):
    found = pages(proposal_pdf(study.checked(), Letterhead(installer)))
    assert len(found) <= 6
    assert not re.search(r"\b(nan|inf|None)\b|[{}]", " ".join(found))
    return found


def test_the_thesis_proposal_has_the_thesis_figures():
    first = proposed(catalog.example("uis-2a"))[0]
    assert all(words in first for words in ("Conviene, con reservas", "$ 2.002.827.578", "$ 746.070.362"))


def test_a_home_that_pays_has_the_answer_first_and_then_each_part():
    study = started(user_class="estrato_5", debt_share=0.5, loan_rate=0.14, loan_years=10)
    found, result = proposed(study), xlengine.Project(study).evaluate().to_json()
    parts = [
        "Yes, it pays",
        f"$ {result['indicators']['project']['npv']:,.0f}",
        "from costing $ 432,000 a month",  # 400 kWh at 900, and 20% of contribution.
        "Ways to pay",
        "The loan is for",
        "The system and its energy",
        "IDEAM",
        f"1,538 $ {result['sun']['satellite_npv']:,.0f}",
        "Savings and payback",
        "What Ley 1715 gives",
        "Inputs and assumptions",
        "Superservicios",
    ]
    places = [" ".join(found).index(part) for part in parts]
    assert places == sorted(places)
    assert places[1] < len(found[0])


def test_a_home_that_does_not_pay_says_so_and_recommends_nothing():
    study = started("solar-home", "es", site="Pasto", user_class="estrato_1", demand_kwh_per_month=120)
    words = " ".join(proposed(study))
    assert "no conviene" in words
    assert "Ningún tamaño conviene" in words
    assert "recomendado" not in words.lower()


@pytest.mark.parametrize("name", FILLED)
def test_every_example_has_a_proposal_with_its_npv(name):
    study = catalog.example(name, "en").updated({"scenarios": 0}).checked()
    npv = xlengine.Project(study).evaluate().indicators["project"]["npv"]
    assert f"$ {abs(npv):,.0f}" in proposed(study)[0]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_any_project_fits_six_pages_with_the_longest_words(seed):
    names = list(catalog.kind("solar").inputs)[:150]
    sources = {"origin_input": names, "origin_source": ["WWW WW " * 40] * len(names)}
    study = random_study(seed, name="W" * 300, location="ancho " * 50, **sources)
    assert "ancho" in proposed(study, "W" * 300)[0]


def test_users_words_stay_words():
    first = proposed(started(name=MARKUP), MARKUP + "\x00\ud800")[0]
    assert first.replace(" ", "").count(MARKUP.replace(" ", "")) == 2


def test_the_command_takes_a_name_and_a_logo_and_changes_no_file(xl):
    xlengine.Project(started()).save("a.xlsx")
    Path("logo.svg").write_text(LOGO)
    before = Path("a.xlsx").read_bytes()
    said = json.loads(xl("report", "a.xlsx", "--installer", "Sol SAS", "--logo", "logo.svg", "--json").stdout)
    assert (said["file"], Path("a.xlsx").read_bytes()) == ("a.results.pdf", before)
    assert "Sol SAS" in pages(Path("a.results.pdf").read_bytes())[0]
    assert "logo" in xl("report", "a.xlsx", "--logo", "a.xlsx", "-o", "b.pdf", status=2).output
    assert ".pdf" in xl("report", "a.xlsx", "-o", "b.xlsx", status=2).output
    assert not Path("b.pdf").exists()


@pytest.mark.slow
def test_a_batch_writes_proposals_and_redoes_them_for_another_sender(xl):
    Path("in").mkdir()
    xl("new", "home", "-o", "in/a.xlsx")
    xl("batch", "in", "-o", "out", "--jobs", 1)
    assert not list(Path("out").glob("*.pdf"))
    for installer in ("Uno", "Dos"):
        xl("batch", "in", "-o", "out", "--jobs", 1, "--installer", installer)
        assert installer in pages(Path("out/a.results.pdf").read_bytes())[0]


@pytest.mark.slow
def test_a_proposal_says_plainly_whether_the_battery_pays():
    assert "It pays: after its purchase" in " ".join(proposed(catalog.example("off-grid-school", "en")))
    loan = {"debt_share": 0.5, "loan_rate": 0.14, "loan_years": 10}
    words = " ".join(proposed(started("solar-business", battery_kwh=5, battery_cost_per_kwh=2e6, **loan)))
    assert "It does not pay: without it" in words
    assert "no battery pays" in " ".join(proposed(started(battery_cost_per_kwh=2e6)))


def test_a_client_reads_only_the_inputs_that_were_used():
    words = " ".join(proposed(started(monthly_demand_kwh=[300] * 12)))
    assert "Panels and inverters, within that price" in words
    assert not any(part in words for part in ("Demand a month", "Clear it", "Payment frequency"))


def test_the_farms_proposal_has_a_lenders_page():
    study = catalog.example("solar-farm", "en")
    (page,) = (page for page in proposed(study) if page.startswith("For the lender"))
    amount = xlengine.Project(study).evaluate().to_json()["loan"]["amount"]
    assert all(words in page for words in (f"$ {amount:,.0f}", "LLCR", "Sources and uses", "P99", "Overrun and delay"))


@pytest.mark.slow
def test_a_proposal_with_everything_fits_six_pages():
    cases = {
        "case_name": [f"Caso {n} " + "W" * 60 for n in range(9)],
        "case_input": ["tariff"] * 9,
        "case_value": ["700"] * 9,
    }
    bank = {"loan_type": "sculpted", "target_dscr": 1.3, "loan_rate": 0.1, "loan_years": 10, "reserve_months": 6}
    more = {"battery_kwh": 5, "battery_cost_per_kwh": 2e4, "lease_rate": 0.2, "lease_years": 5, "ppa_price": 500}
    slips = {"tariff": 9000, "capacity_kw": 4000, "roof_area_m2": 30, "energy_uncertainty": 0.05, "name": "W " * 200}
    assert len(proposed(started("solar-business", "es", **cases, **bank, **more, **slips), "W " * 200)) > 4
