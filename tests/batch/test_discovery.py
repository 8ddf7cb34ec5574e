import itertools
import random
from pathlib import Path

import pytest

from xlengine import InputError
from xlengine.batch.discovery import _free_name, find_jobs


@pytest.fixture
def found(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def find(files, *paths):
        for file in files:
            Path(file).parent.mkdir(parents=True, exist_ok=True)
            Path(file).touch()
        return {job.path.as_posix(): job.results for job in find_jobs([Path(path) for path in paths], "es")[0]}

    return find


def test_results_mirror_the_folders(found):
    assert found(["in/a.xlsx", "in/x/a.XLSM", "in/x/y/b.1.ods"], "in") == {
        "in/a.xlsx": "a.results.xlsx",
        "in/x/a.XLSM": "x/a.results.xlsx",
        "in/x/y/b.1.ods": "x/y/b.1.results.xlsx",
    }


def test_files_of_one_name_given_one_by_one_keep_their_folders(found):
    files = ["norte/a.xlsx", "sur/a.xlsx"]
    assert list(found(files, *files).values()) == ["norte/a.results.xlsx", "sur/a.results.xlsx"]


def test_of_one_name_in_several_formats_the_xlsx_gets_the_plain_name(found):
    assert found(["a.ods", "a.xlsm", "a.xlsx"], ".") == {
        "a.xlsx": "a.results.xlsx",
        "a.ods": "a.ods.results.xlsx",
        "a.xlsm": "a.xlsm.results.xlsx",
    }


def test_no_two_results_share_a_name_even_where_case_is_ignored():
    files = ["".join(parts) for parts in itertools.product("aAá", ["", ".ods", ".ods-2"], [".xlsx", ".XLSX", ".ods"])]
    for seed in range(20):
        random.Random(seed).shuffle(files)
        taken = set()
        assert len({_free_name(Path(file), taken).lower() for file in files}) == len(files)


def test_litter_is_skipped_even_where_a_shell_names_it(found):
    litter = ["~$a.xlsx", ".~lock.a.xlsx#", "._a.xlsx", "a.results.xlsx", "m.bill.xlsx"]
    assert list(found(["a.xlsx", "notes.txt", ".git/b.xlsx", *litter], ".", *litter)) == ["a.xlsx"]


def test_a_file_reached_twice_is_run_once(found):
    assert list(found(["in/x/a.xlsx"], "in", "in/x", "in/x/../x", "in/x/a.xlsx")) == ["in/x/a.xlsx"]


def test_a_link_back_to_a_parent_is_not_followed_for_ever(found, tmp_path):
    try:
        (tmp_path / "loop").symlink_to(tmp_path, target_is_directory=True)
    except OSError:
        pytest.skip("this account may not make links")
    assert list(found(["a.xlsx"], ".")) == ["a.xlsx"]


def test_every_missing_path_is_named(found):
    with pytest.raises(InputError, match=r"uno: no existe.*\ndos: no existe"):
        found([], "uno", "dos")
