"""Which workbooks a batch runs, and what the results of each are called."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from xlengine.errors import InputError, Problem
from xlengine.files import RESULTS_SUFFIX
from xlengine.proposal.letterhead import Letterhead
from xlengine.text import Language, Text, fold

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")

_OTHER_SUFFIXES = (".xlsb", ".xltx", ".xltm", ".numbers", ".csv")
_OUTPUT_SUFFIXES = (RESULTS_SUFFIX, ".bill.xlsx", ".curves.xlsx")
_LITTER = ("~$", ".~lock.", "._")
"""How the names of spreadsheets' lock files start, and those of macOS's own."""

IS_OUTPUT = Text("son resultados de xlengine, no una plantilla.", "holds results of xlengine, and is not a template.")
_OTHER_FORMAT = Text(
    "un lote no lee ese formato. Si es una plantilla, guárdela como .xlsx.",
    "a batch does not read that format. If it is a template, save it as .xlsx.",
)
_MISSING = Text("no existe. Revise el nombre y la carpeta.", "does not exist. Check the name and the folder.")


@dataclass(frozen=True)
class Job:
    path: Path
    """The workbook's path, as the user would type it."""
    results: str
    """Where its results go, inside the output folder, with / between folders."""
    named: bool = False
    """Whether the user named the file itself, as opposed to a folder that holds it."""
    full: bool = False
    """Whether its results workbook keeps every option live."""
    sender: Letterhead | None = None
    """Who sends the proposal. If given, the job writes a proposal as well as the results."""

    @property
    def proposal(self) -> str:
        return self.results.removesuffix(".xlsx") + ".pdf"


class Skipped(NamedTuple):
    """A file that someone might expect in the ranking, and why it is not there."""

    path: Path
    reason: Text

    def describe(self, language: Language) -> str:
        return f"{self.path}: {self.reason.of(language)}"


def find_jobs(paths: Sequence[Path], language: Language) -> tuple[list[Job], list[Skipped]]:
    """Return one job for each workbook in `paths`, which are files or folders, and the spreadsheets that get none.

    The paths of the results mirror the subfolders below the folder that holds all of `paths`.
    """
    if missing := [path for path in paths if not os.path.lexists(path)]:
        raise InputError((Problem(_MISSING, "file_missing", file=str(path)) for path in missing), language)
    named = {path for path in paths if not path.is_dir()}
    walked: set[str] = set()
    found = [file for path in sorted(set(paths) - named) for file in _workbooks_under(path, walked)]
    unique: dict[str, Path] = {}
    skipped = []
    for file in (file for file in (*sorted(named), *found) if not file.name.startswith(_LITTER)):
        if file.name.lower().endswith(_OUTPUT_SUFFIXES):
            skipped.append(Skipped(file, IS_OUTPUT))
        elif file.suffix.lower() in _OTHER_SUFFIXES and file not in named:
            skipped.append(Skipped(file, _OTHER_FORMAT))
        else:
            unique.setdefault(os.path.normcase(os.path.realpath(file)), file)

    root = _common_folder([_absolute(path).parent if path in named else _absolute(path) for path in paths])
    taken: set[str] = set()
    # Of two files that differ only in format, the .xlsx gets the plain name.
    ordered = sorted(unique.values(), key=lambda file: (file.with_suffix(""), file.suffix.lower() != ".xlsx", file))
    return [Job(file, _free_name(_below(root, _absolute(file)), taken), file in named) for file in ordered], skipped


def _workbooks_under(folder: Path, walked: set[str]) -> Iterator[Path]:
    if (real := os.path.realpath(folder)) in walked:
        return
    walked.add(real)
    try:
        entries = sorted(folder.iterdir())
    except OSError:
        # A folder that cannot be listed is run as if it were a workbook, so that it shows among the failures with the
        # reason.
        yield folder
        return
    for entry in entries:
        if entry.name.startswith("."):
            continue
        if entry.is_dir():
            yield from _workbooks_under(entry, walked)
        elif entry.suffix.lower() in (*WORKBOOK_SUFFIXES, *_OTHER_SUFFIXES):
            yield entry


def _absolute(path: Path) -> Path:
    """Return the absolute path with no `..` in it. Links are not resolved, so it stays as the user sees it."""
    return Path(os.path.normpath(path.absolute()))


def _common_folder(folders: Sequence[Path]) -> Path | None:
    try:
        return Path(os.path.commonpath(folders))
    except ValueError:
        return None


def _below(root: Path | None, file: Path) -> Path:
    """Return the file's path relative to `root`.

    Files on several Windows drives have no common root, so each drive's letter becomes a folder.
    """
    if root and file != root:
        return file.relative_to(root)
    return Path("".join(filter(str.isalnum, file.drive)), *file.parts[1:])


def _free_name(relative: Path, taken: set[str]) -> str:
    """Return a name for a workbook's results that is not yet `taken`, and mark it as taken.

    Names must differ in more than case and accents, which some disks do not tell apart.
    """
    name, attempt = relative.with_suffix("").as_posix(), 0
    while fold(name) in taken:
        attempt += 1
        name = relative.as_posix() + (f"-{attempt}" if attempt > 1 else "")
    taken.add(fold(name))
    return name + RESULTS_SUFFIX
