import sys
from pathlib import Path

import pytest

from xlengine.errors import InputError
from xlengine.files import check_output, write_atomically


@pytest.mark.skipif(sys.platform == "win32", reason="Windows itself refuses to replace an open file")
@pytest.mark.parametrize(("lock", "program"), [("~$a.xlsx", "Excel"), (".~lock.a.xlsx#", "LibreOffice")])
def test_an_output_that_is_open_is_left_as_it_is(tmp_path, lock, program):
    (tmp_path / lock).touch()
    write_atomically(tmp_path / "a.xlsx", b"old")
    with pytest.raises(InputError, match=f"está abierto en {program}") as caught:
        write_atomically(tmp_path / "a.xlsx", b"new")
    assert (caught.value.problems[0].code, (tmp_path / "a.xlsx").read_bytes()) == ("output_in_use", b"old")


def test_a_replacement_that_windows_refuses_leaves_nothing_behind(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(InputError, match="open in Excel"):
        write_atomically(tmp_path / "a.xlsx", b"new", "en")
    assert list(tmp_path.iterdir()) == []


def test_an_input_is_never_the_output_under_another_name(tmp_path):
    (tmp_path / "a.xlsx").touch()
    (tmp_path / "b.xlsx").hardlink_to(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="es el archivo de entrada"):
        check_output(tmp_path / "b.xlsx", ".xlsx", [tmp_path / "a.xlsx"], "es")
