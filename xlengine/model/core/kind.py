"""A kind of project: its inputs, its results and their presentation."""

import importlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from xlengine.formula import Axis, Named
from xlengine.model.core.checks import Check, Severity
from xlengine.model.core.inputs import Input, InputTable
from xlengine.model.core.outline import Page, Summary, members
from xlengine.model.core.risk_profile import RiskProfile
from xlengine.text import Text


@dataclass(frozen=True, eq=False)
class Kind:
    name: str
    title: Text
    timeline: Axis
    """The axis of the lines that the JSON and `Result.table` report."""
    input_pages: Sequence[Page]
    result_pages: Sequence[Page]
    summary: Summary
    indicators: Mapping[str, Mapping[str, Named]]
    """By view, then by name. The first view is the headline."""
    checks: Sequence[Check]
    reports: Mapping[str, Mapping[str, Named]] = field(default_factory=dict)
    """Further groups of figures or lines, each a key of the JSON."""
    risk: RiskProfile = field(default_factory=RiskProfile)

    def __reduce__(self) -> tuple[object, ...]:
        """A kind is pickled by its name, since its definitions hold functions."""
        return importlib.import_module("xlengine.model.catalog").kind, (self.name,)

    @cached_property
    def inputs(self) -> dict[str, Input]:
        shown = (named for page in self.input_pages for block in page.blocks for named in members(block))
        return {named.name: named for named in shown if isinstance(named, Input)}

    @cached_property
    def tables(self) -> list[InputTable]:
        return list(dict.fromkeys(column.table for column in self.inputs.values() if column.table))

    @cached_property
    def lines(self) -> dict[str, Named]:
        shown = (named for page in self.result_pages for block in page.blocks for named in members(block))
        return {named.name: named for named in shown if named.axis is self.timeline}

    @cached_property
    def named_indicators(self) -> dict[str, Named]:
        """Under names such as `project_npv`."""
        return {f"{view}_{name}": named for view, figures in self.indicators.items() for name, named in figures.items()}

    def checks_of(self, severity: Severity) -> list[Check]:
        return [check for check in self.checks if check.severity is severity]
