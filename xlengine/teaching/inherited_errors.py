"""Cells that show an error, such as #DIV/0!, only because a cell that they read does."""

import functools
from collections.abc import Mapping

import numpy as np

from xlengine.teaching.lesson import Item
from xlengine.teaching.submission import Answer
from xlengine.teaching.terms import COLUMNS_READ, Term


def inherited_errors(item: Item, answers: Mapping[str, Answer | None]) -> np.ndarray:
    """For each row of an answered step, whether it is such a cell."""
    answer = answers[item.key]
    assert answer is not None
    return _errors(answer) & answer.reads_cells & _reads_error(item.term or 0, answers)


def _errors(answer: Answer) -> np.ndarray:
    return np.isin(np.arange(len(answer.filled)), list(answer.unreadable))


def _reads_error(term: Term, answers: Mapping[str, Answer | None]) -> np.ndarray:
    if not isinstance(term, tuple):
        answer = answers.get(term) if isinstance(term, str) else None
        return np.zeros(1, dtype=bool) if answer is None else _errors(answer)
    read = [_reads_error(argument, answers) for argument in term[1:]]
    if term[0] == "previous":
        return np.concatenate([[False], read[0][:-1]])
    if term[0] == "sum" or term[0] in COLUMNS_READ:
        return np.array([any(rows.any() for rows in read)])
    return functools.reduce(np.logical_or, read)
