"""A kind of project: a ledger and a list of components, from which all else is gathered."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from xlengine.formula import Axis, Label, Named, Variable, reachable
from xlengine.formula.graph import ancestry
from xlengine.model.core import risk_sheets
from xlengine.model.core.checks import Check, Severity
from xlengine.model.core.component import Component, Driver
from xlengine.model.core.inputs import Input, InputTable, Number, Scalar
from xlengine.model.core.ledger import Ledger, Nature
from xlengine.model.core.omissions import omission_checks
from xlengine.model.core.outline import Form, Page, Starter, Verdict, merged, needed_on, shown_on
from xlengine.model.core.statute import Statute, law_page, override_page
from xlengine.text import Text
from xlengine.units import Unit

C = TypeVar("C", bound=Component)
N = TypeVar("N", bound=Named)


@dataclass(frozen=True, eq=False)
class Kind:
    """A sort of project, with all that templates, results and analyses need to know of it.

    Args:
        name: as workbooks and the JSON give it.
        title: what users call it.
        build: the cached function that made it. A kind holds functions, so it is pickled as a call of this one.
        ledger: the ledger to which its components posted.
        components: in the order of their sheets, rows and warnings. The sheets of risk and of the law follow.
        verdict: what it says of a study.
    """

    name: str
    title: Text
    build: Callable[[], Kind]
    ledger: Ledger
    components: Sequence[Component]
    verdict: Verdict

    def __reduce__(self) -> tuple[object, ...]:
        return self.build, ()

    def component(self, wanted: type[C]) -> C:
        """Its component of the class `wanted`, which it must have."""
        return next(component for component in self.components if isinstance(component, wanted))

    def find(self, wanted: type[C]) -> C | None:
        """Its component of the class `wanted`, if it has one."""
        return next((component for component in self.components if isinstance(component, wanted)), None)

    @cached_property
    def _own_words(self) -> dict[Named, Label]:
        return {named: label for component in self.components for named, label in component.own_words.items()}

    def label_of(self, named: Named) -> Text:
        return self._own_words[named].text if named in self._own_words else named.label

    def unit_of(self, named: Named) -> Unit:
        return self._own_words[named].unit if named in self._own_words else named.unit

    def heading_of(self, named: Named) -> Text:
        return self.unit_of(named).heading(self.label_of(named))

    def in_words(self, known: Input, value: Scalar) -> Text:
        """The `value` of an input as it is read, with any unit."""
        return (
            self.unit_of(known).measured(float(value), exact=True)
            if known in self._own_words
            else known.in_words(value)
        )

    @property
    def timeline(self) -> Axis:
        """The axis of the lines that the JSON and `Result.table` report."""
        return self.ledger.time.axis

    @cached_property
    def input_pages(self) -> list[Page]:
        pages = [*(page for component in self.components for page in component.inputs), *risk_sheets.PAGES]
        listed = set(shown_on(pages))
        unlisted = [named for named in self._read if isinstance(named, Input) and named not in listed]
        if lost := [known.name for known in unlisted if not isinstance(known, Statute)]:
            raise ValueError(f"{self.name} reads {', '.join(lost)}, which no component lists among its inputs")
        return merged([*pages, override_page(s for s in self._statutes if s not in listed)])

    @cached_property
    def starter(self) -> Starter | None:
        return next((component.starter for component in self.components if component.starter), None)

    @cached_property
    def starter_pages(self) -> list[Page]:
        """The input pages, with the starter's first and its inputs nowhere else."""
        assert self.starter
        moved = set(shown_on([self.starter.page]))

        def without_them(form: Form) -> Form:
            folded = form.folded_from and len(set(form.inputs[: form.folded_from]) - moved)
            return replace(form, inputs=[known for known in form.inputs if known not in moved], folded_from=folded)

        pages = []
        for page in self.input_pages:
            blocks = (without_them(block) if isinstance(block, Form) else block for block in page.blocks)
            left = (block for block in blocks if block not in self.starter.page.blocks)
            pages.append(replace(page, blocks=[b for b in left if not isinstance(b, Form) or b.inputs]))
        return [self.starter.page, *pages]

    @cached_property
    def frozen(self) -> set[Input]:
        return {known for component in self.components for known in component.frozen}

    @cached_property
    def result_pages(self) -> list[Page]:
        return merged(
            [*(page for component in self.components for page in component.results), law_page(self._statutes)]
        )

    @cached_property
    def _read(self) -> list[Named]:
        pages = (page for component in self.components for page in component.results)
        return reachable([*needed_on(pages), *(check.flag for check in self.live_checks)])

    @cached_property
    def stored(self) -> list[Named]:
        """The values that any workbook holds as numbers."""
        return [named for named in self._read if named.stored]

    @cached_property
    def _statutes(self) -> list[Statute]:
        statutes = (named for named in self._read if isinstance(named, Statute))
        return sorted(statutes, key=lambda statute: (statute.parameter.reference.es, statute.parameter.name))

    @cached_property
    def checks(self) -> list[Check]:
        omissions = [omission for component in self.components for omission in component.omissions]
        stakes = omission_checks(omissions, self.indicators["project"]["npv"], self.ledger.outlay) if omissions else []
        return [*(check for component in self.components for check in component.checks), *stakes]

    @cached_property
    def live_checks(self) -> list[Check]:
        """The checks that a workbook keeps as formulas, so that they follow edits."""
        return [check for check in self.checks if check.is_live]

    def checks_of(self, severity: Severity) -> list[Check]:
        return [check for check in self.checks if check.severity is severity]

    def rules_without(self, unusable: Set[Named]) -> list[Check]:
        """The error checks that can be judged when some inputs are `unusable`: those that neither name nor read one."""
        rules = self.checks_of(Severity.ERROR)
        return [one for one in rules if one.about not in unusable and ancestry(one.flag).upstream.isdisjoint(unusable)]

    @cached_property
    def inputs(self) -> dict[str, Input]:
        return _by_name(named for named in shown_on(self.input_pages) if isinstance(named, Input))

    @cached_property
    def tables(self) -> list[InputTable]:
        return list(dict.fromkeys(column.table for column in self.inputs.values() if column.table))

    @cached_property
    def lines(self) -> dict[str, Named]:
        pages = (page for page in self.result_pages if page.in_lines)
        return _by_name(named for named in shown_on(pages) if named.axis is self.timeline)

    @cached_property
    def indicators(self) -> dict[str, Mapping[str, Named]]:
        """The indicators, by view and then by name. The first view is the headline."""
        return {view: figures for component in self.components for view, figures in component.indicators.items()}

    @cached_property
    def named_indicators(self) -> dict[str, Named]:
        """The indicators, under names such as `project_npv`."""
        return {f"{view}_{name}": named for view, figures in self.indicators.items() for name, named in figures.items()}

    @cached_property
    def outcomes(self) -> dict[str, Named]:
        return {name: named for component in self.components for name, named in component.outcomes.items()}

    @cached_property
    def measurable(self) -> dict[str, Named]:
        """Every figure that a simulation, a two-way table or a portfolio can report."""
        return self.named_indicators | self.outcomes

    @cached_property
    def solvable(self) -> dict[str, Variable]:
        return {named.name: named for component in self.components for named in component.solvable}

    @cached_property
    def assumptions(self) -> list[Input]:
        return list(dict.fromkeys(known for component in self.components for known in component.assumptions))

    @cached_property
    def what_ifs(self) -> set[Named]:
        return {named for component in self.components for named in component.what_ifs}

    @cached_property
    def explanations(self) -> dict[Named, Text]:
        return {named: words for component in self.components for named, words in component.explanations.items()}

    @cached_property
    def drivers(self) -> list[Driver]:
        return [driver for component in self.components for driver in component.drivers]

    @cached_property
    def yearly(self) -> list[Number]:
        """The inputs that may be drawn afresh each year."""
        listed = (known for component in self.components for known in component.yearly)
        return [*listed, *self.ledger.prices(Nature.REVENUE | Nature.UPKEEP | Nature.FUEL)]

    @cached_property
    def no_tornado(self) -> set[Number]:
        return {known for component in self.components for known in component.no_tornado}

    @cached_property
    def risk_factors(self) -> dict[Number, Variable]:
        return {known: factor for component in self.components for known, factor in component.risk_factors.items()}


def _by_name(values: Iterable[N]) -> dict[str, N]:
    found: dict[str, N] = {}
    for named in values:
        if found.setdefault(named.name, named) is not named:
            raise ValueError(f"{named.name} names two values of one kind: rename one")
    return found
