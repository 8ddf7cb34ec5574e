"""A spreadsheet file's contents, whatever its format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from xlengine.formula.excel import Address
from xlengine.text import Text

Grid = Mapping[tuple[int, int], object]
"""A sheet's cells that are not empty, by row and column from 0."""


@dataclass(frozen=True)
class Unreadable:
    """Stands for a value that could not be taken from its cell, and says why."""

    message: Text


class Document(Protocol):
    @property
    def sheets(self) -> Sequence[str]: ...

    @property
    def names(self) -> Mapping[str, Address]:
        """The defined names that point at cells, in lower case."""

    def grid(self, sheet: str) -> Grid:
        """What a sheet shows: formulas give their values."""

    def formula(self, sheet: str, row: int, column: int) -> str | None:
        """The formula behind a cell, where there is one and the format tells."""
