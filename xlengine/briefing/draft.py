"""What sections use to read one study's figures."""

import math

from xlengine.analysis.risk.analyses import analyses_of
from xlengine.briefing.blocks import Amount, Fact, Paragraph
from xlengine.formula import Caption, Expr, Named
from xlengine.model.core.study import Study
from xlengine.text import MONTH_NAMES, Text, joined
from xlengine.units import NOT_AVAILABLE, Unit

MONTHS = [Text(month.es[:3], month.en[:3]) for month in MONTH_NAMES]


class Draft:
    """A checked `study`, as sections read it. `at_length` asks them for their prose and their detail too."""

    def __init__(self, study: Study, at_length: bool) -> None:
        self.study, self.kind, self.at_length = study, study.kind, at_length
        self.analyses = analyses_of(study)
        self.number, self.column = study.evaluation.number, study.evaluation.column
        self.may_advise = not self.number(self.kind.verdict.in_doubt)
        """No advice is given on inputs that are in doubt."""

    def holds(self, condition: Expr) -> bool:
        return bool(self.study.evaluation.compute(condition).item())

    def exists(self, figure: Named) -> bool:
        return math.isfinite(self.number(figure))

    def is_a_peso(self, figure: Named) -> bool:
        """Whether an amount, or any row of a line, is more than a rounding error."""
        return bool((abs(self.study.evaluation[figure]) >= 0.5).any())

    def amount(self, figure: Named, unit: Unit | None = None, missing: Text = NOT_AVAILABLE) -> Amount:
        return Amount(self.number(figure), unit or self.kind.unit_of(figure), figure, missing)

    def in_row(self, line: Named, row: int) -> Amount:
        return Amount(float(self.column(line)[row]), line.unit)

    def fact(self, key: str, figure: Named, label: Text | None = None, unit: Unit | None = None) -> Fact:
        return Fact(key, label or self.kind.label_of(figure), self.amount(figure, unit))

    def words(self, figure: Named, unit: Unit | None = None) -> Text:
        """A figure with its unit, for a sentence."""
        return (
            figure.words[int(self.number(figure))] if isinstance(figure, Caption) else self.amount(figure, unit).words
        )

    def unsigned(self, figure: Named) -> Text:
        """A figure for a sentence whose words say whether it is a gain or a loss."""
        return figure.unit.measured(abs(self.number(figure)))


def paragraph(*sentences: Text) -> Paragraph:
    return Paragraph(joined(*sentences))
