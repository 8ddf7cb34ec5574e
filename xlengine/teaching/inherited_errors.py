"""Cells that show an error, such as #DIV/0!, only because a cell that they read does."""

import functools
from collections.abc import Mapping

import numpy as np

from xlengine.formula import Expr, Named
from xlengine.formula.expressions import InRow, Previous, Whole
from xlengine.teaching.lesson import Item
from xlengine.teaching.submission import Answer


def inherited_errors(item: Item, answer: Answer, answers: Mapping[str, Answer | None]) -> np.ndarray:
    """For each row of the `answer` to a step, whether it is such a cell."""
    return _errors(answer) & answer.reads_cells & _reads_error(item.formula, answers)


def _errors(answer: Answer) -> np.ndarray:
    return np.isin(np.arange(len(answer.filled)), list(answer.unreadable))


def _reads_error(part: Expr, answers: Mapping[str, Answer | None]) -> np.ndarray:
    if isinstance(part, Named) and (answer := answers.get(part.name)):
        return _errors(answer)
    read = functools.reduce(np.logical_or, (_reads_error(one, answers) for one in part.arguments), np.zeros(1, bool))
    if isinstance(part, Previous):
        return np.concatenate([[False], read[:-1]])
    return np.atleast_1d(read.any()) if isinstance(part, Whole | InRow) else read
