import re

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlengine import InputError
from xlengine.teaching.roster import read_roster, students_named

TWO = ["Ana Ejemplo", "Íñigo Muestra"]


def read(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "lista.csv"
    path.write_bytes(text.encode(encoding))
    return read_roster(path, "es")


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Ana Ejemplo\nÍñigo Muestra\n", TWO),
        ("name\r\n Ana  Ejemplo \r\n\r\nÍñigo Muestra", TWO),
        (
            "Lista de clase\n\nNo.;NOMBRE DEL ESTUDIANTE;Correo\n1;Ana Ejemplo;a@example.com\n2;Íñigo Muestra;\n3;;\n",
            TWO,
        ),
        ('Nombre,"Apellido(s)",Dirección de correo\nAna,Ejemplo,a@example.com\nÍñigo,Muestra,b@example.com\n', TWO),
        ("Last name\tFirst name\nEjemplo\tAna\nMuestra\tÍñigo\n", TWO),
        ("Student,ID\n    Points Possible,\nAna Ejemplo,1\nÍñigo Muestra,2\n", TWO),
        ("1;Ana Ejemplo;a@example.com\n2;Íñigo Muestra;b@example.com\n", TWO),
        ("Nombre\nAna Ejemplo\nNombre\nÍñigo Muestra\nTotal: 2\n", TWO),
        ("Nombre\nEjemplo, Ana\nMuestra, Íñigo\n", ["Ejemplo, Ana", "Muestra, Íñigo"]),
        ("Ejemplo, Ana\nMuestra, Íñigo\n", ["Ejemplo, Ana", "Muestra, Íñigo"]),
        ("Ana Ejemplo\n", TWO[:1]),
        ("Estudiantes\nEstudiantes;2\nNombre:;Finanzas\nCorreo;Nombre\n;Ana Ejemplo\n;Íñigo Muestra\n", TWO),
        ("# Exportado\nAna Ejemplo\nÍñigo Muestra\n", TWO),
        ("=1+1\n../x\n@SUM(A1)\n-2\n", ["=1+1", "../x", "@SUM(A1)", "-2"]),
        ("Nombre\nEstudiante\nAna Ejemplo\n", ["Estudiante", "Ana Ejemplo"]),
    ],
)
def test_class_lists_are_read_as_they_are_saved(tmp_path, text, names):
    assert [student.name for student in read(tmp_path, text)] == names


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_accents_survive_each_encoding(tmp_path, encoding):
    students = read(tmp_path, "Código;Nombre\n0071;Ana Ejemplo\n0072;Íñigo Muestra\n", encoding)
    assert [(one.name, one.identifier, one.file) for one in students] == [
        ("Ana Ejemplo", "0071", "ana-ejemplo-0071"),
        ("Íñigo Muestra", "0072", "inigo-muestra-0072"),
    ]


def test_a_sheet_keeps_a_name_that_it_took_for_a_formula(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Grupo B"], [], [None, "Código", "Estudiante"], [None, 2200001, "Ana Ejemplo"], [None, 7, "=1+1"]):
        book.active.append(row)
    book.save(tmp_path / "lista.xlsx")
    students = read_roster(tmp_path / "lista.xlsx", "es")
    assert [(one.name, one.identifier) for one in students] == [("Ana Ejemplo", "2200001"), ("=1+1", "7")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Nombre\n", "no tiene estudiantes"),
        ("Código;Nombre\n2200001;Ana Ejemplo\n2200002;\n", "línea 3.*no tiene nombre"),
        ("Ana;Ejemplo;Eléctrica\nÍñigo;Muestra;Civil\n", "encabezado «Nombre»"),
        ("Código,Correo\n1,a@example.com\n", "encabezado «Nombre»"),
        ("Nombre\n" + "x" * 300, "300 caracteres"),
    ],
)
def test_a_doubtful_list_is_refused_with_its_place(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


@given(st.lists(st.text(max_size=80) | st.sampled_from(["Ana", "ANA", "Aná", "ana 2", "CON", "nul", "..", "a" * 99])))
def test_any_names_give_safe_and_distinct_files(names):
    files = [student.file for student in students_named([(name, "") for name in names])]
    assert len(set(files)) == len(names)
    assert all(re.fullmatch(r"[a-z][a-z0-9-]{0,79}", file) and file not in ("con", "nul") for file in files)
