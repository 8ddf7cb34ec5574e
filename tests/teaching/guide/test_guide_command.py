"""Writing the guide over what a folder already holds. A small site stands in for the real one."""

import json
from pathlib import Path

import pytest

from xlengine.teaching.guide import site


@pytest.fixture(autouse=True)
def files(monkeypatch):
    small = {"es/files/home.xlsx": b"template", "index.html": b"cover"}
    monkeypatch.setattr(site, "site_files", lambda language: small)
    return small


def test_json_names_the_page_to_open(xl):
    assert Path(json.loads(xl("guide", "-o", "course", "--json").stdout)["file"]).read_bytes() == b"cover"


def test_a_newer_guide_replaces_an_older_one_and_leaves_other_files(xl, files):
    xl("guide", "-o", "course")
    Path("course/notes.txt").write_text("mine")
    files["index.html"] = b"new cover"
    xl("guide", "-o", "course")
    assert (Path("course/index.html").read_bytes(), Path("course/notes.txt").read_text()) == (b"new cover", "mine")


def test_a_template_edited_in_place_stops_the_command_before_anything_is_written(xl, files):
    xl("guide", "-o", "course")
    Path("course/es/files/home.xlsx").write_bytes(b"my numbers")
    files["index.html"] = b"new cover"
    message = xl("guide", "-o", "course", "--lang", "en", status=2).stderr
    assert "home.xlsx: already exists" in message
    assert Path("course/es/files/home.xlsx").read_bytes() == b"my numbers"
    assert Path("course/index.html").read_bytes() == b"cover"


def test_someone_elses_index_is_not_replaced(xl):
    Path("index.html").write_text("my site")
    assert json.loads(xl("guide", "-o", ".", "--json", status=2).stdout)["errors"][0]["code"] == "output_exists"
    assert [path.name for path in Path().iterdir()] == ["index.html"]


def test_a_damaged_record_does_not_stop_an_unchanged_guide(xl):
    xl("guide", "-o", "course")
    Path("course/.xlengine-guide").write_bytes(b"\xff\xfe\x00")
    Path("course/index.html").unlink()
    xl("guide", "-o", "course")
    assert Path("course/index.html").read_bytes() == b"cover"


@pytest.mark.parametrize("output", ["notes.txt", "notes.txt/course"])
def test_a_file_where_the_folder_should_be_is_named(xl, output):
    Path("notes.txt").write_text("mine")
    assert xl("guide", "-o", output, status=2).stderr.splitlines()[-1].startswith("notes.txt")
    assert Path("notes.txt").read_text() == "mine"
