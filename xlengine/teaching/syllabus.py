"""From a project to a lesson: which steps there are, under which topic, and which of them are asked."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from xlengine.errors import InputError, Problem
from xlengine.formula import Caption, Evaluation, Expr, Figure, Named, reachable
from xlengine.formula.expressions import Apply, Literal
from xlengine.formula.graph import ancestry
from xlengine.model.blocks.general import capacity_kw
from xlengine.model.blocks.views import CRITERIA, EQUITY, LABELS, PROJECT
from xlengine.model.inputs import Choice, Input, Number
from xlengine.model.outline import Table, members
from xlengine.model.study import Study
from xlengine.teaching import options
from xlengine.teaching.derivation import Derivation, Derived, LastNegative
from xlengine.teaching.draws import Draws
from xlengine.teaching.lesson import Condition, Criterion, Item, Lesson
from xlengine.teaching.options import Section
from xlengine.teaching.terms import agree, keys_in, read_in_row
from xlengine.teaching.translation import values_of
from xlengine.text import Text, same
from xlengine.units import COP

_SCENARIOS, _SCENARIO_SPREAD = 64, 1.2
_VIEWS = {"project": PROJECT, "equity": EQUITY}
_SECOND_VIEW = ("npv", "irr")
_TAX_INPUTS = {"tax_mode", "tax_rate", "deduction_share", "depreciable_share", "depreciation_years"}
_LOAN_INPUTS = {"debt_share", "loan_rate"}
# The flow does not read these lines, but a course asks for them.
_ALSO_ASKED = ("deduction_saving", "depreciation_saving", "closing_balance")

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
            if name in (LABELS if view == views[0] else _SECOND_VIEW) and np.isfinite(study.evaluation[figure]).all()
        }
        self.draws = Draws(study, flows, list(indicators.values()))
        blocks = [block for page in kind.result_pages for block in page.blocks]
        self._shown = dict.fromkeys(named for block in blocks for named in members(block))
        self._tables = [block for block in blocks if isinstance(block, Table)]
        self._derivation = derivation = Derivation(self._scenarios(), kind.timeline, self._shown)

        roots = [derivation.add(flows[0])]
        roots += [derivation.add(line) for line in self._also_asked(flows[0])]
        for flow in flows[1:]:
            roots += [derivation.add(line) for line in (flow, *self._also_asked(flow))]
        self._cash = derivation.steps(roots)
        self._criteria: dict[str, Criterion] = {}
        for (_, name), figure in indicators.items():
            roots.append(derivation.add(figure))
            if criterion := self._criterion(figure, name):
                self._criteria[roots[-1]] = criterion
                roots += keys_in(criterion.threshold)
        self._steps = derivation.steps(roots)
        self._flows = [derivation.values.key(flow) for flow in flows]
        first = [figure for (view, _), figure in indicators.items() if view == views[0]]
        self._second_only = {step.named for step in self._steps.values()} - set(
            reachable([*first, *self._also_asked(flows[0])])
        )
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
        needed = ancestry(flow).upstream
        for line in self._shown:
            if line.axis and line.name.endswith(_ALSO_ASKED) and self._study.evaluation[line].any():
                own = ancestry(line).upstream - needed
                if all(other.name.endswith(_ALSO_ASKED) for other in own):
                    yield line

    def _criterion(self, figure: Named, name: str) -> Criterion | None:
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
                threshold = self._derivation.threshold(int(other.value.item()))
            else:
                limit = Figure(f"{figure.name}_limit", CRITERIA[name], figure.unit, other)
                threshold = self._derivation.threshold(limit)
            return Criterion(sign, threshold, CRITERIA[name].of(self._study.language))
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
            elif isinstance(known, Number) and name in study.values and (known.integer or known is capacity_kw):
                context.append(known)
        return context

    def _section(self, key: str) -> Section:
        named = self.sources[key]
        upstream = ancestry(named).upstream
        if key not in self._cash:
            reads_flow = any(self.sources[flow] in upstream for flow in self._flows)
            if not named.axis:
                return options.INDICATORS
            if reads_flow or named.name.endswith("discount_factor"):
                return options.DISCOUNTING
        if key in self._flows or named.name.endswith(("inflows", "outflows")):
            return options.CASH_FLOW
        inputs = {other.name for other in upstream if isinstance(other, Input)}
        if inputs & _TAX_INPUTS:
            return options.OWNER_TAX if self._is_second_view(named) else options.TAX
        if inputs & _LOAN_INPUTS:
            return options.AMORTIZATION
        return options.MONEY if named.unit is COP else options.PROJECTION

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
            tuple(self._told_apart([*keys.values(), *data, *rest])),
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
        return Item(
            key,
            named.label.of(language),
            named.unit,
            "given" if step.term is None else "asked",
            self._section(key).name.of(language),
            self._key(named.axis.index) if named.axis else None,
            step.rows,
            step.term,
            (named.help if isinstance(named, Input) else named.source).of(language),
            self._criteria.get(key),
            is_working=not (named in self._shown or named.source.es or isinstance(named, LastNegative)),
        )

    def _keys(self, index: Named) -> Iterator[Item]:
        table = next((table for table in self._tables if table.lines[0] is index), None)
        for named in table.lines[: table.keys] if table else [index]:
            key = self._key(named)
            rows = range(len(values_of(named, self._study.evaluation)))
            yield replace(self._item(key, Derived(named, None, rows)), role="key")

    def _condition(self, known: Choice) -> Condition:
        language = self._study.language
        choice = known.options[str(self._study.values.get(known.name, next(iter(known.options))))]
        return Condition(known.label.of(language), choice.of(language), known.help.of(language))

    def _told_apart(self, items: list[Item]) -> list[Item]:
        """Formulas in words need labels that differ."""

        def view(item: Item) -> Text:
            return self._second_view if self._is_second_view(self.sources[item.key]) else same("")

        def table(item: Item) -> Text:
            axis = self.sources[item.key].axis
            return axis.label if axis and item.role != "key" else same("")

        for mark in (lambda item: item.unit.label, view, table):
            counts = Counter(item.label for item in items)
            marks = {item.key: mark(item).of(self._study.language) for item in items if counts[item.label] > 1}
            varied = {
                item.label for item in items if len({marks.get(o.key) for o in items if o.label == item.label}) > 1
            }
            items = [
                replace(item, label=f"{item.label} ({marks[item.key]})")
                if item.label in varied and marks[item.key]
                else item
                for item in items
            ]
        return items
