from pathlib import Path

import openpyxl
import pytest

from tests.support.batches import csv_rows, template

pytestmark = pytest.mark.slow


def in_sight(sheet):
    """The ranking's rows, as its headings that are not hidden and their cells."""
    hidden = {at for each in sheet.column_dimensions.values() if each.hidden for at in range(each.min, each.max + 1)}
    headings, *rows = (
        [cell.value for cell in row if cell.column not in hidden][1:] for row in sheet.iter_rows(min_row=4)
    )
    return [dict(zip(headings, row, strict=True)) for row in rows if isinstance(row[0], int)]


def words(sheet):
    return " ".join(str(cell) for row in sheet.iter_rows(values_only=True) for cell in row if cell)


def test_a_batchs_ranking_states_rates_tells_twins_apart_and_names_what_it_left_out(xl):
    for name, changes in {
        "a": {"discount_rate": 0.05},
        "b": {"discount_rate": 0.12},
        "slip": {"tariff": 50_000},
    }.items():
        template(f"in/{name}.xlsx", life_years=8, name="Granja", **changes)
    xl("run", "in/a.xlsx")
    Path("in/old.xlsb").write_bytes(b"binary")
    printed = xl("batch", "in", "-o", "in/out", "--jobs", 1).stderr
    assert printed == xl("batch", "in", "-o", "in/out", "--jobs", 1).stderr
    assert all(name in printed for name in ("a.results.xlsx", "old.xlsb", "slip.xlsx")) and "summary" not in printed

    book = openpyxl.load_workbook("in/out/summary.xlsx")
    rows = in_sight(book["Clasificación"])
    assert list(rows[0])[:7] == [
        "Puesto",
        "Proyecto",
        "Decisión",
        "Advertencias",
        "Archivo",
        "Valor presente neto (VPN), COP",
        "Tasa de descuento",
    ]
    assert [(row["Proyecto"], row["Tasa de descuento"]) for row in rows[:2]] == [
        ("Granja (a)", 0.05),
        ("Granja (b)", 0.12),
    ]
    assert (rows[2]["Decisión"], "Tarifas!C" in rows[2]["Qué revisar"]) == ("Revise los datos", True)
    assert [row["verdict"] for row in csv_rows("in/out/summary.csv")][-1] == "reservations"
    # Programs find the released columns where they were, under the same headings.
    assert [book["Clasificación"][cell].value for cell in ("E4", "AA4")] == [
        "Proyecto: Valor actual neto (VAN), COP",
        "Archivo",
    ]

    overview = book["Resumen"]
    assert all(part in words(overview) for part in ("(5% y 12%)", "a.results.xlsx", "old.xlsb", "por revisar: 1"))
    assert overview["C8"].value == 2
    labels = overview._charts[1].series[0].dLbls.dLbl
    assert len(labels) == 2


def test_a_portfolios_workbook_has_the_same_ranking_after_its_released_sheets(xl):
    template("base.xlsx", life_years=8)
    Path("t.csv").write_text(
        "name,tariff,discount_rate\nSur,600,10%\nSur,700,10%\nMal,50000,10%\nRoto,x,10%\nNorte,900,10%\n"
    )
    printed = xl("portfolio", "t.csv", "--base", "base.xlsx", "-o", "out.xlsx", status=1).stderr
    assert "Revise los datos de la fila 4. Costo unitario CU" in printed
    book = openpyxl.load_workbook("out.xlsx")
    assert book.sheetnames == ["Portafolio", "Leyenda", "Clasificación"]
    rows = in_sight(book["Clasificación"])
    assert [row["Proyecto"] for row in rows] == ["Norte", "Sur (fila 3)", "Sur (fila 2)", "Mal"]
    assert rows[-1]["Decisión"] == "Revise los datos" and "no se pudieron calcular: 1" in words(book["Clasificación"])
    headings, *released = book["Portafolio"].iter_rows(values_only=True)
    assert rows[0]["Valor presente neto (VPN), COP"] == released[4][headings.index("project_npv")]
