"""Which inputs can differ between the scenarios of one evaluation, and which cannot."""

from collections.abc import Collection, Iterator

from xlengine.formula import Array, Evaluation, Named
from xlengine.formula.graph import reachable
from xlengine.model.core import risk_sheets
from xlengine.model.core.checks import Severity
from xlengine.model.core.general import capacity_kw, location, name
from xlengine.model.core.inputs import Input, Words
from xlengine.model.core.study import Study
from xlengine.model.costs.capex import investment, investment_per_kw
from xlengine.model.financing.loan_inputs import SCULPTED, loan_type, target_dscr
from xlengine.model.quoting.sizing import recommended_kw, recommends_size
from xlengine.model.results.cases import case_input, sizing_case
from xlengine.model.solar.profiles import generation_capacity_kw, generation_file
from xlengine.model.solar.site_inputs import latitude, longitude, weather_file

_SWEEPS = {
    risk_sheets.two_way_rows: risk_sheets.two_way_row_values,
    risk_sheets.two_way_columns: risk_sheets.two_way_column_values,
    risk_sheets.chance_input: risk_sheets.chance_values,
}
"""Each column that names an input to sweep, with the column that lists its values."""


def structural_inputs(base: Study, columns: Collection[Input] = ()) -> frozenset[Input]:
    """The inputs on which rows must agree to be evaluated together, in a table with these `columns`.

    They size an axis, fill a table, name a file, have a formula that a blank brings back, or are read by Python code
    that sees one study and not the rows' arrays.
    """
    kind = base.kind
    if _needs_a_study_per_row(base, columns):
        return frozenset(kind.inputs.values()) - {name, location}
    flags = [check.flag for check in kind.checks if check.severity is not Severity.STALE]
    reported = reachable([*kind.measurable.values(), kind.verdict.sentence, *flags])
    watched = _Watched(base)
    for axis in {named.axis for named in reported if named.axis}:
        watched.rows(axis)
    shared = {*reachable(watched.read), *_read_outside_formulas(base, columns)}
    return frozenset(
        known
        for known in kind.inputs.values()
        if known in shared
        or known.table
        or (known.formula is not None and known is not investment)
        or (isinstance(known, Words) and known not in (name, location))
    )


def _needs_a_study_per_row(base: Study, columns: Collection[Input]) -> bool:
    """Whether some step that takes one study at a time may depend on any of a row's values."""

    def may_have(known: Input) -> bool:
        return known in columns or known.name in base.values

    priced = base.updated({investment_per_kw.name: investment_per_kw.example}) if investment_per_kw in columns else base
    may_seek_size = recommends_size(priced) or recommended_kw in columns
    may_sculpt = base.values.get(loan_type.name) == SCULPTED or (loan_type in columns and may_have(target_dscr))
    may_check_cases = may_have(case_input) or may_have(sizing_case)
    # A sweep with no values is centred on its input, which a row may be the one to give.
    may_lack_centre = any(fault.about in _SWEEPS.values() for fault in base.risk.faults) or any(
        swept in columns for swept in _SWEEPS
    )
    # A starter has required inputs of its own, each with others that can take its place.
    return bool(base.starter) or may_seek_size or may_sculpt or may_check_cases or may_lack_centre


def _read_outside_formulas(base: Study, columns: Collection[Input]) -> Iterator[Input]:
    """The numbers that must be in a row's study while it is built, because they change how other inputs are taken."""
    if recommended_kw.name in base.values:
        # A typed capacity clears the recommendation, which an array cannot do.
        yield capacity_kw
    opened = {*columns, *base.named_files()}
    if generation_file in opened:
        yield from (capacity_kw, generation_capacity_kw)
    if weather_file in opened:
        yield from (latitude, longitude)


class _Watched(Evaluation):
    """An evaluation that records what is read from it.

    An axis's size is a Python function, so the inputs that it depends on show only when it runs.
    """

    def __init__(self, study: Study) -> None:
        super().__init__(study.supplied())
        self.read: set[Named] = set()

    def __getitem__(self, named: Named) -> Array:
        self.read.add(named)
        return super().__getitem__(named)
