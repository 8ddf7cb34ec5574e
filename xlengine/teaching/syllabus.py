"""From a project to a lesson: which steps there are, under which topic, and which of them are asked."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace

import numpy as np

from xlengine.errors import InputError, Problem
from xlengine.formula import Caption, Evaluation, Expr, Figure, Named, reachable
from xlengine.formula.expressions import Apply, Literal
from xlengine.formula.graph import ancestry
from xlengine.model.core.general import capacity_kw
from xlengine.model.core.inputs import Choice, Input, Number
from xlengine.model.core.outline import Table, members
from xlengine.model.core.study import Study
from xlengine.model.reports.indicators import CRITERIA
from xlengine.teaching import options
from xlengine.teaching.derivation import Derivation, Derived
from xlengine.teaching.draws import Draws
from xlengine.teaching.labels import for_students, told_apart
from xlengine.teaching.lesson import Condition, Criterion, Item, Lesson
from xlengine.teaching.options import Section
from xlengine.teaching.terms import agree, keys_in, read_in_row
from xlengine.teaching.textbook import LastNegative
from xlengine.teaching.translation import values_of
from xlengine.text import Text
from xlengine.units import COP

_SCENARIOS, _SCENARIO_SPREAD = 64, 1.2
_VIEWS = {"project": Text(", proyecto", ", project"), "equity": Text(", inversionista", ", equity")}
_FIRST_VIEW, _SECOND_VIEW = (*CRITERIA, "lcoe"), ("npv", "irr")
_TAX_INPUTS = {"tax_mode", "tax_rate", "deduction_share", "depreciable_share", "depreciation_years"}
_LOAN_INPUTS = {"debt_share", "loan_rate", "loan_years"}
# The flow does not read these lines, but a course asks for them.
_ALSO_ASKED = ("deduction_saving", "depreciation_saving", "closing_balance")

_EACH, _IS_GIVEN = Text(" por {axis}", " by {axis}"), Text(" (dato)", " (given)")
_LIMIT = Text("{label}: límite", "{label}: limit")
_NOTHING_TO_ASK = Text(
    "este proyecto no tiene nada que preguntar sobre «{topic}». Quite ese tema, o use un proyecto que lo tenga.",
    "this project has nothing to ask about “{topic}”. Leave that topic out, or use a project that has it.",
)


class Syllabus:
    """Every step of a checked study. `sources` maps the key of each item to the model's own value."""

    def __init__(self, study: Study) -> None:
        self._study, kind = study, study.kind
        views = self._views()
        flows = [kind.lines[f"{view}_flow"] for view in views]
        indicators = {
            (view, name): figure
            for view in views
            for name, figure in kind.indicators[view].items()
            if name in (_FIRST_VIEW if view == views[0] else _SECOND_VIEW)
            and np.isfinite(study.evaluation[figure]).all()
        }
        self.draws = Draws(study, flows, list(indicators.values()))
        blocks = [block for page in kind.result_pages for block in page.blocks]
        self._shown = dict.fromkeys(named for block in blocks for named in members(block))
        self._tables = [block for block in blocks if isinstance(block, Table)]
        keys = {kind.timeline.index, *(key for table in self._tables for key in table.lines[: table.keys])}
        self._derivation = derivation = Derivation(self._scenarios(), kind.timeline, self._shown, keys)

        also_asked = [list(self._also_asked(flow)) for flow in flows]
        cash = [
            derivation.add(line) for flow, others in zip(flows, also_asked, strict=True) for line in (flow, *others)
        ]
        roots = list(cash)
        self._criteria: dict[str, Criterion] = {}
        for figure in indicators.values():
            roots.append(derivation.add(figure))
            if criterion := self._criterion(figure):
                self._criteria[roots[-1]] = criterion
                roots += keys_in(criterion.threshold)
        derivation.settle()
        self._cash, self._steps = derivation.steps(cash), derivation.steps(roots)
        self._flows = flows
        first = [figure for (view, _), figure in indicators.items() if view == views[0]]
        everything = [*indicators.values(), *also_asked[-1]]
        self._second_only = set(reachable(everything)) - set(reachable([*first, *also_asked[0]]))
        self._second_view = _VIEWS[views[-1]]
        self._context = self._context_inputs(flows)
        self.sources = {key: step.named for key, step in self._steps.items()}

    def _views(self) -> list[str]:
        """The headline view, and the other one where a loan makes it differ."""
        kind, evaluation = self._study.kind, self._study.evaluation
        first, *others = (view for view in kind.indicators if view in _VIEWS)
        flow = evaluation.table(kind.lines[f"{first}_flow"])
        return [
            first,
            *(view for view in others if not agree(evaluation.table(kind.lines[f"{view}_flow"]), flow).all()),
        ]

    def _scenarios(self) -> Evaluation:
        seeds = np.array([f"scenario {number}" for number in range(_SCENARIOS)])
        spreads = np.array([0, *[_SCENARIO_SPREAD] * (_SCENARIOS - 1)])
        plausible = self.draws.plausible(self.draws.evaluation(seeds.tolist(), spreads.tolist()))
        kept = np.broadcast_to(plausible, _SCENARIOS)
        return self.draws.evaluation(seeds[kept].tolist(), spreads[kept].tolist())

    def _also_asked(self, flow: Named) -> Iterator[Named]:
        evaluation, needed = self._study.evaluation, ancestry(flow).upstream
        for line in self._shown:
            if line.axis and line.name.endswith(_ALSO_ASKED):
                adds_only_itself = all(other.name.endswith(_ALSO_ASKED) for other in ancestry(line).upstream - needed)
                if adds_only_itself and np.abs(evaluation[line]).max() > 1e-9 * np.abs(evaluation[flow]).max():
                    yield line

    def _criterion(self, figure: Named) -> Criterion | None:
        """The comparison inside the decision that the results workbook shows beside the indicator."""

        def comparisons(expression: Expr | None) -> Iterator[Apply]:
            if isinstance(expression, Apply):
                yield from [expression] if expression.arguments[0] is figure else []
                for argument in expression.arguments:
                    yield from comparisons(argument)

        decisions = (c for c in self._shown if isinstance(c, Caption) and c.name == f"{figure.name}_decision")
        for comparison in (found for caption in decisions for found in comparisons(caption.formula)):
            sign, other = comparison.operation.template[3:-3], comparison.arguments[1]
            if isinstance(other, Literal):
                return Criterion(sign, int(other.value.item()))
            limit = Figure(f"{figure.name}_limit", _LIMIT.format(label=figure.label), figure.unit, other)
            return Criterion(sign, self._derivation.add_inlined(limit))
        return None

    def _context_inputs(self, flows: list[Named]) -> list[Input]:
        """The terms and choices that shape the tables, although the short formulas no longer mention them."""
        study, read = self._study, set(reachable(flows))

        def matters(known: Input, other: float) -> bool:
            changed = study.evaluation.varying({known: other})
            return not all(agree(changed.table(flow), study.evaluation.table(flow)).all() for flow in flows)

        context: list[Input] = []
        for name, known in study.kind.inputs.items():
            if known.table or not (known in read or known is capacity_kw):
                continue
            if isinstance(known, Choice):
                if name in study.values or matters(known, 1):
                    context.append(known)
            elif isinstance(known, Number) and name in study.values:
                is_whole_share = known.unit.percent and study.values[name] == 1
                context += [known] * (known.integer or known is capacity_kw or is_whole_share)
        return context

    def _section(self, key: str) -> Section:
        named = self.sources[key]
        upstream = ancestry(named).upstream
        if key not in self._cash:
            reads_flow = any(flow in upstream for flow in self._flows)
            if not named.axis:
                return options.INDICATORS
            if reads_flow or named.name.endswith("discount_factor"):
                return options.DISCOUNTING
        if named in self._flows or named.name.endswith(("inflows", "outflows")):
            return options.CASH_FLOW
        inputs = {other.name for other in upstream if isinstance(other, Input)}
        nets_interest = inputs & _LOAN_INPUTS and self._study.kind.lines.get("energy") in upstream
        if inputs & _TAX_INPUTS or nets_interest:
            return options.OWNER_TAX if self._is_second_view(named) else options.TAX
        if inputs & _LOAN_INPUTS:
            return options.AMORTIZATION
        return options.MONEY if named.unit.label == COP.label else options.PROJECTION

    def _is_second_view(self, named: Named) -> bool:
        return named in self._second_only

    def lesson(self, level: str, topics: Collection[str] = ()) -> Lesson:
        """Without `topics`, all that the project has. What the chosen ones need from the others is given."""
        study, language = self._study, self._study.language
        steps = self._chosen(topics)
        solved = set(self._examples(steps)) if level == "guided" else set()
        items: dict[str, Item] = {}
        for key in steps:
            step = replace(self._item(key, self._steps[key]), role="solved" if key in solved else "asked")
            read = keys_in(step.term or 0) + (keys_in(step.criterion.threshold) if step.criterion else [])
            for other in (other for other in read if other not in steps and other not in items):
                datum = self._item(other, replace(self._steps[other], term=None))
                sheet = step.sheet if step.sheet != options.INDICATORS.name.of(language) else None
                items[other] = replace(datum, sheet=sheet or options.DISCOUNTING.name.of(language), criterion=None)
            items[key] = step
        for known in self._context:
            if isinstance(known, Number):
                key = self._key(known)
                items.setdefault(key, self._item(key, Derived(known, None, range(1))))
        axes = dict.fromkeys(axis for key in items if (axis := self.sources[key].axis))
        keys = {item.key: item for axis in axes for item in self._keys(axis.index)}
        order = {name: position for position, name in enumerate(study.kind.inputs)}
        data = [item for item in items.values() if item.role == "given" and not item.axis]
        data.sort(key=lambda item: order.get(self.sources[item.key].name, len(order)))
        rest = [item for item in items.values() if item not in data and item.key not in keys]
        return Lesson(
            str(study.values.get("name") or study.kind.title.of(language)),
            language,
            level,
            tuple(told_apart([*keys.values(), *data, *rest], self._marks())),
            tuple(self._condition(known) for known in self._context if isinstance(known, Choice)),
            {self._key(axis.index): study.evaluation.rows(axis) for axis in axes},
        )

    def _key(self, named: Named) -> str:
        key = self._derivation.values.key(named)
        self.sources.setdefault(key, named)
        return key

    def _chosen(self, topics: Collection[str]) -> list[str]:
        """The steps of some topics, sheet by sheet, each after those of its sheet that it reads."""
        study = self._study
        sections = {key: self._section(key) for key, step in self._steps.items() if step.term is not None}
        if empty := [topic for topic in topics if not any(found.topic == topic for found in sections.values())]:
            file = study.source.name if study.source else None
            problems = (Problem(_NOTHING_TO_ASK.format(topic=topic), "empty_topic", file=file) for topic in empty)
            raise InputError(problems, study.language)
        ordered: dict[str, None] = {}

        def visit(key: str) -> None:
            for other in read_in_row(self._steps[key].term or 0):
                if sections.get(other) is sections[key] and other not in ordered:
                    visit(other)
            ordered[key] = None

        def place(key: str) -> tuple[int, bool, bool]:
            named = self.sources[key]
            return options.SECTIONS.index(sections[key]), named.axis is not None, self._is_second_view(named)

        for key in sorted(sections, key=place):
            if not topics or sections[key].topic in topics:
                visit(key)
        return list(ordered)

    def _examples(self, steps: list[str]) -> Iterator[str]:
        """Every other column of each sheet, which leaves at least half of them to ask."""
        for section in options.SECTIONS:
            yield from [key for key in steps if self.sources[key].axis and self._section(key) is section][:-1:2]

    def _item(self, key: str, step: Derived) -> Item:
        named, language = step.named, self._study.language
        has_a_name = named in self._shown or named.source.es or isinstance(named, LastNegative)
        return Item(
            key,
            named.label.of(language),
            named.unit,
            "given" if step.term is None else "asked",
            self._section(key).name.of(language),
            self._key(named.axis.index) if named.axis else None,
            step.rows,
            step.term,
            for_students(named.help.of(language)) if isinstance(named, Input) else named.source.of(language),
            self._criteria.get(key),
            is_working=not has_a_name or self._rests_on_convention(key, step),
        )

    def _rests_on_convention(self, key: str, step: Derived) -> bool:
        """Whether a student could not tell, from its name, which of several reasonable formulas is meant."""
        if key.endswith("lcoe"):
            return "transfers" in self._steps
        if key.endswith("outflows"):
            return any(read.endswith(("_tax", "tax_benefits")) for read in keys_in(step.term or 0))
        # Tax that is worked both by the year and by the month need not add up.
        tax = key.removeprefix("annual_").removesuffix("_benefits")
        return tax.endswith("tax") and f"annual_{tax}" in self._steps

    def _keys(self, index: Named) -> Iterator[Item]:
        table = next((table for table in self._tables if table.lines[0] is index), None)
        for named in table.lines[: table.keys] if table else [index]:
            key = self._key(named)
            rows = range(len(values_of(named, self._study.evaluation)))
            yield replace(self._item(key, Derived(named, None, rows)), role="key")

    def _condition(self, known: Choice) -> Condition:
        language = self._study.language
        choice = known.options[str(self._study.values.get(known.name, next(iter(known.options))))]
        return Condition(known.label.of(language), choice.of(language), for_students(known.help.of(language)))

    def _marks(self) -> list[Callable[[Item], str]]:
        """What may be added to a label, to tell it from another."""
        language = self._study.language

        def view(item: Item) -> str:
            return self._second_view.of(language) * self._is_second_view(self.sources[item.key])

        def table(item: Item) -> str:
            axis = self.sources[item.key].axis
            return _EACH.of(language).format(axis=axis.label.of(language).lower()) if axis else ""

        def unit(item: Item) -> str:
            return f" ({words})" if (words := item.unit.label.of(language)) else ""

        return [view, table, unit, lambda item: _IS_GIVEN.of(language) * (item.role == "given")]
