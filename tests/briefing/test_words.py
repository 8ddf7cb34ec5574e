"""What the outputs say, where it could mislead."""

import io
import re
from collections import defaultdict

import openpyxl
import pytest
from pypdf import PdfReader

from tests.support import told
from xlengine.briefing import briefing
from xlengine.briefing.blocks import Facts, Grid
from xlengine.proposal.document import proposal_pdf
from xlengine.proposal.letterhead import Letterhead
from xlengine.server import jobs
from xlengine.units import COP, KWP, PERCENT, RATIO, ROUGH_YEARS
from xlengine.workbook.results import results_book
from xlengine.workbook.results.summary import summary_blocks


def proposal(study):
    return told.pdf_text(proposal_pdf(study, Letterhead("")))


def workbook_words(study):
    book = openpyxl.load_workbook(io.BytesIO(results_book(study)[0].finish()), data_only=True)
    return {
        sheet.title: " | ".join(
            str(cell) for row in sheet.iter_rows(values_only=True) for cell in row if cell is not None
        )
        for sheet in book
        if sheet.sheet_state == "visible"
    }


@pytest.mark.parametrize(
    ("unit", "value", "es", "en"),
    [
        (COP, -1_234_567.4, "−$ 1.234.567", "−$ 1,234,567"),
        (COP, -0.2, "$ 0", "$ 0"),
        (ROUGH_YEARS, 1.04, "1 año", "1 year"),
        (ROUGH_YEARS, 2.53, "2,5 años", "2.5 years"),
        (PERCENT, 0.1310, "13,10%", "13.10%"),
        (KWP, 150, "150 kWp", "150 kWp"),
        (KWP, 3.25, "3,3 kWp", "3.3 kWp"),
        (RATIO, 1, "1,00", "1.00"),
        (COP, float("nan"), "n/d", "n/a"),
    ],
)
def test_an_amount_is_spelled_as_an_engineer_would(unit, value, es, en):
    assert tuple(map(told.one_line, unit.measured(value))) == (es, en)


@pytest.mark.parametrize("name", ["FARM", "STORE", "farm-loan", "coal-350", "off-grid-school"])
def test_on_the_summary_one_label_has_one_meaning(name):
    values = defaultdict(set)
    for block in summary_blocks(told.study(name, scenarios=0)):
        for fact in block.items if isinstance(block, Facts) else ():
            values[fact.label].add(fact.cell.words)
        for row in block.rows if isinstance(block, Grid) and not block.key.startswith("ways") else ():
            values[row.label].add(row.cells[0].words)
    assert {label: found for label, found in values.items() if len(found) > 1} == {}


@pytest.mark.slow
def test_the_farms_summary_names_its_rejected_cases_and_leaves_the_criteria_to_their_sheet():
    sheets = workbook_words(told.study("FARM", "es"))
    assert "se rechaza en estos casos: «P99», «Sobrecosto y retraso» y «Bolsa baja»" in sheets["Resumen"]
    assert "| Acepta" not in sheets["Resumen"] and sheets["Indicadores"].count("| Acepta") >= 16


@pytest.mark.slow
def test_the_farms_page_has_what_its_pdf_has():
    study = told.study("FARM")
    page = told.html_text(jobs.results_page(lambda: study, "en", full=False, installer="", logo=None).html)
    amounts = set(re.findall(r"\$ [\d,]*\d", proposal(study)))
    assert len(amounts) > 50 and [amount for amount in amounts if amount not in page] == []
    assert all(words in page for words in ("Mean coverage", "LLCR", "reserve", "Sources and uses", "Overrun and delay"))


def test_cases_say_what_they_change_and_their_npv_payback_and_loan():
    names = [f"Quotation of the installer from the north coast, {which}" for which in ("first", "second")]
    cases = {"case_name": names, "case_input": ["investment_per_kw"] * 2, "case_value": ["3000000", "4000000"]}
    study = told.study("HOME", capacity_kw=3, debt_share=0.5, loan_rate=0.14, loan_years=10, upme_fee=0, **cases)
    (section,) = briefing(study, ["cases"], at_length=True)
    (table,) = (block for block in section.blocks if isinstance(block, Grid))
    assert [heading.en for heading in table.headings[1:4]] == ["Project NPV", "Paid back in", "Loan"]
    _, cheap, dear = table.rows
    assert told.one_line(dear.detail.en) == "Price per kWp installed: 4,000,000 COP/kWp"
    assert (cheap.cells[2].value, dear.cells[2].value) == (4.5e6, 6e6)
    assert cheap.cells[0].value > dear.cells[0].value and cheap.cells[1].value < dear.cells[1].value
    assert all(name in proposal(study) for name in names)


@pytest.mark.parametrize("price", [1.5e6, 7e6])
def test_a_place_with_no_grid_gets_words_of_its_own(price):
    study = told.study("FINCA", capacity_kw=2.2, battery_kwh=6, battery_cost_per_kwh=price)
    words = proposal(study)
    assert not re.search("in your favour|outages|the grid and|Monthly bill", words)
    assert "Diesel a month" in words and "diesel generator covers" in words
    shares = re.search(r"from the battery [\d,]+ kWh (\d+)% Left over with the battery full.*? kWh (\d+)%", words)
    assert sum(map(int, shares.groups())) == 100 and int(shares[2]) > 20


@pytest.mark.parametrize("name", ["PROYECTO_SOLAR_FINCA_LA_ESPERANZA_FASE_2", "W" * 110])
def test_a_long_title_stays_clear_of_the_installers_name(name):
    study, places = told.study("HOME", name=name), []

    def visit(words, matrix, text_matrix, font, size):
        if words.strip() and set(words.strip()) <= set(name) and size > 11:
            left = text_matrix[4] * matrix[0] + matrix[4]
            places.append((left, words.strip(), size))

    PdfReader(io.BytesIO(proposal_pdf(study, Letterhead("Sol del Caribe")))).pages[0].extract_text(visitor_text=visit)
    assert "".join(words for _, words, _ in places).startswith(name)
    # The installer's box starts 5.5 cm from the right margin, and no capital of this font is under half its size wide.
    assert max(left + 0.5 * size * len(words) for left, words, size in places) < 612 - (2.1 + 5.5) * 28.35


@pytest.mark.slow
def test_the_spanish_is_a_colombian_engineers():
    study = told.study("STORE", "es", tax_rate=None)
    words = " ".join([*workbook_words(study).values(), proposal(study)])
    assert "Valor presente neto (VPN)" in words and "Precio por kWp instalado" in words
    assert not re.findall(
        r"\bVAN\b|[Vv]alor actual|\b1,0 años|Producción restante|última fila con|Precio por kW\b", words
    )
