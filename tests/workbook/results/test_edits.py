"""After any edit of a results workbook, either every cell equals the engine, or it says that it needs a new run."""

import math
import random

import formualizer
import pytest

from tests.support import proof
from tests.support.plants import random_plant, random_plant_inputs
from tests.support.programs import convert
from tests.support.projects import random_billing, random_inputs, random_study
from xlengine.formula import Caption
from xlengine.formula.graph import ancestry
from xlengine.model import catalog
from xlengine.model.core.inputs import Choice, Number
from xlengine.model.core.series_inputs import FullColumn

MONTHLY = {"monthly_generation_kwh": [450, 550] * 6, "monthly_demand_kwh": [500] * 12, "demand_growth": 0.02}
CASES = [*((kind, seed) for kind in ("solar", "plant", "thermal") for seed in range(5)), ("monthly", 1), ("billed", 2)]


def project(kind, seed):
    """A random study, and the inputs of another from which to take edits."""
    if kind in ("plant", "thermal"):
        study = random_plant(kind, seed, life_years=[2, 3, 6][seed % 3])
        return study, random_plant_inputs(kind, seed + 1000, int(study.values["life_years"]))
    more = {} if kind == "solar" else random_billing(seed) | (MONTHLY if kind == "monthly" else {})
    study = random_study(seed, life_years=[3, 8, 16][seed % 3], **more)
    return study, random_inputs(seed + 1000, int(study.values["life_years"])) | random_billing(seed + 1000)


class Opened:
    """A workbook in formualizer, in which each edit is undone before the next."""

    def __init__(self, written):
        self.written, self._book, self._typed = written, formualizer.Workbook.from_bytes(written.content), {}

    def type(self, changes):
        before = {name: self.written.study.values.get(name) for name in self._typed}
        for (sheet, row, column), value in proof.typed_cells(self.written, before | changes).items():
            self._book.set_value(sheet, row + 1, column + 1, value)
        self._typed = changes
        self._book.evaluate_all()
        return self

    def __call__(self, sheet, row, column):
        return self._book.get_value(sheet, row + 1, column + 1)


def disagreements(written, cell, study):
    """With a fresh run of the engine on `study`. What-ifs have notices of their own."""
    kind, layout, found = study.kind, written.layout, []
    places = [
        (n, place) for plan in layout.plans if plan.explained for block in plan.blocks for n, place in block.cells
    ]
    places += [(named, layout.addresses[named]) for named in (*kind.named_indicators.values(), kind.verdict.sentence)]
    noise = 1e-12 * study.evaluation.number(kind.ledger.outlay)
    for named, place in places:
        if not kind.what_ifs.isdisjoint(ancestry(named).upstream):
            continue
        values = study.evaluation.column(named) if named.axis else study.evaluation[named].ravel()
        # The table by instalment has as many rows as when it was written, and a warning if that is too few.
        if len(values) != place.rows:
            continue
        for row, value in enumerate(values.tolist(), start=place.row):
            shown = cell(place.sheet, row, place.column)
            if isinstance(named, Caption):
                agrees = shown == named.words[int(value)].of(study.language)
            elif math.isfinite(value):
                agrees = shown == pytest.approx(value, rel=1e-7, abs=noise if "COP" in named.unit.label.en else 1e-9)
            else:
                agrees = shown in ("n/d", "n/a")
            found += [] if agrees else [f"{place.cell(row - place.row)} {named.name}: {shown!r}, not {value!r}"]
    return found


def any_value(known, study, others, draw):
    if isinstance(known, Choice):
        option = draw.choice(list(known.options))
        return [option] if known.table else option
    if others.get(known.name) is not None or (known.name in study.values and draw.random() < 0.5):
        return others.get(known.name)
    return [known.example] if known.table else known.example


@pytest.mark.slow
@pytest.mark.parametrize("full", [False, True])
@pytest.mark.parametrize(("kind", "seed"), CASES)
def test_after_any_edit_every_cell_equals_the_engine_or_a_new_run_is_asked_for(kind, seed, full):
    (study, others), draw = project(kind, seed), random.Random(seed)
    written = proof.write(study, full=full)
    opened, followed = Opened(written), 0
    assert proof.differences(written, opened.type({})) == []
    assert opened(*written.needs_new_run) == 0
    inputs = [k for k in study.kind.inputs.values() if isinstance(k, Number | Choice) and k.formula is None]
    for known in draw.sample([k for k in inputs if not isinstance(k, FullColumn)], 8 if full else 40):
        changes = {known.name: any_value(known, study, others, draw)}
        edited = study.updated(changes)
        if edited.faults or opened.type(changes)(*written.needs_new_run) == 1:
            continue
        followed += 1
        # The tables of risk are words and lists, which no formula reads.
        assert [problem for problem in edited.errors() if problem not in risk_faults(edited)] == [], changes
        assert disagreements(written, opened, edited)[:3] == [], changes
    assert followed


def risk_faults(study):
    return [study.problem(*fault) for fault in study.risk.faults]


def nudged(study, draw):
    """Every filled price, rate and amount, a little lower."""

    def lower(value):
        return value and value * draw.uniform(0.9, 1)

    numbers = (
        k for k in study.kind.inputs.values() if isinstance(k, Number) and not k.integer and k.name in study.values
    )
    changes = {k.name: study.values[k.name] for k in numbers if not k.name.startswith("spending")}
    return {name: [*map(lower, value)] if isinstance(value, tuple) else lower(value) for name, value in changes.items()}


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "seed"), [case for case in CASES if case[0] != "monthly"])
def test_filled_numbers_stay_live(kind, seed):
    study, _ = project(kind, seed + 20)
    written, changes = proof.write(study), nudged(study, random.Random(seed))
    cells, expected = proof.edit(written, changes)
    cell = proof.formualized(written.content, cells)
    assert cell(*written.needs_new_run) == 0
    assert proof.differences(expected, cell) == []
    assert disagreements(written, cell, expected.study) == []


@pytest.mark.slow
def test_the_comparison_with_the_engine_fails_on_an_edit_that_was_not_followed():
    study = catalog.example("uis-2a")
    written, changes = proof.write(study), {"loan_type": "annuity"}
    assert disagreements(written, Opened(written).type(changes), study.updated(changes))


@pytest.mark.slow
def test_every_choice_blank_and_cleared_number_asks_for_a_new_run():
    study = catalog.example("uis-2a").updated({"life_years": 6})
    opened = Opened(written := proof.write(study))
    for known in study.kind.inputs.values():
        if known.name == "confirmed_value":
            continue
        if isinstance(known, Choice):
            value = next(key for key in reversed(known.options) if key not in str(study.values.get(known.name)))
        elif isinstance(known, Number) and known.formula is None and not (known.table and known.name in study.values):
            value = None if known.name in study.values else known.example
        else:
            continue
        changes = {known.name: [value] * (12 if isinstance(known, FullColumn) else 1) if known.table else value}
        if isinstance(known, FullColumn) and study.updated(changes).faults:
            continue
        assert opened.type(changes)(*written.needs_new_run) == 1, known.name
        assert written.layout.input_cell(known) in opened("Flujo de caja", 2, 1)
    assert opened.type({})(*written.needs_new_run) == 0


def test_crossing_100_kw_and_starting_a_loan_from_0_stay_live():
    study = catalog.example("uis-2a").updated({"debt_share": 0})
    opened = Opened(written := proof.write(study))
    changes = {"capacity_kw": 330, "debt_share": 0.6}
    assert "Amortización" not in written.visible
    assert opened.type(changes)(*written.needs_new_run) == 0
    assert disagreements(written, opened, study.updated(changes)) == []
    review = [opened("Revisión", row, 1) for row in range(30)]
    assert any("faltan las tablas" in (words or "") for words in review)


@pytest.mark.parametrize(("energy", "irr"), [(4e7, 399), (500, -0.995), (2e5, 1)])
def test_an_irr_beyond_the_trial_rates_is_found_or_asks_for_a_new_run(energy, irr):
    plain = {"life_years": 1, "discount_rate": 0.1, "investment": 1e7, "tariff": 100, "tax_mode": "none"}
    study = catalog.example("solar").updated(plain | {"self_consumption_kwh": 1.5e5}).checked()
    written, changes = proof.write(study), {"self_consumption_kwh": energy}
    assert study.updated(changes).evaluation.number(study.kind.named_indicators["project_irr"]) == pytest.approx(irr)
    cell = Opened(written).type(changes)
    assert cell(*written.needs_new_run) == (irr < 0)
    assert cell(*proof.named_cell(written.content, "project_irr")) == ("n/d" if irr < 0 else pytest.approx(irr))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "seed", "changes"),
    [
        # The old IRR is still a root, and a new one outranks it.
        ("solar", 107, {"recurring_cost": [1943507146.3064024]}),
        # The solver leaves for a neighbouring root.
        ("plant", 113, {"depreciation_years": 2}),
        # A negative root and a positive one are about as near to zero.
        ("billed", 131, {"replacement_year": 15}),
    ],
)
def test_among_several_roots_an_edited_workbook_shows_the_right_one_or_asks_for_a_new_run(kind, seed, changes):
    study, _ = project(kind, seed)
    cell = Opened(written := proof.write(study)).type(changes)
    assert cell(*written.needs_new_run) == 1 or disagreements(written, cell, study.updated(changes)) == []


@pytest.mark.slow
def test_libreoffice_follows_filled_numbers_and_notices_a_choice(tmp_path):
    cases = {}
    for kind, seed in (("solar", 1), ("plant", 2), ("thermal", 3)):
        written = proof.write(project(kind, seed)[0])
        cells, expected = proof.edit(written, nudged(written.study, random.Random(seed)))
        cases[kind] = expected
        (tmp_path / f"{kind}.xlsx").write_bytes(proof.with_cells(written.content, cells))
    choice = proof.typed_cells(written, {"loan_rate_basis": "nta", "salvage_share": None})
    (tmp_path / "choice.xlsx").write_bytes(proof.with_cells(written.content, choice))

    *edited, chosen = convert([tmp_path / f"{name}.xlsx" for name in (*cases, "choice")], tmp_path / "out")

    assert [proof.differences(cases[path.stem], proof.saved_values(path)) for path in edited] == [[], [], []]
    assert proof.saved_values(chosen)(*written.needs_new_run) == 1
