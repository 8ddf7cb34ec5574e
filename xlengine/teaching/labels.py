"""The model's labels and help, fitted to an exercise."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import takewhile

from xlengine.teaching.lesson import Item

_DEFAULT_MARK = re.compile(r" \((?:en blanco|blank)\)")
_SENTENCE_END = re.compile(r"(?<=[a-záéíóú%)»”\d]\.) (?=[A-ZÁÉÍÓÚ«“])")
_ABOUT_THE_TEMPLATE = re.compile(
    r"en blanco|hoja|ejecutar|escrib|llen[ae]|abajo|anterior, y|tesis usa|(?:guía de|según) la tesis|ítems"
    r"|blank|sheet|run again|\btype (?![12])|\bfill|below\b|one above|thesis uses|thesis's guide|by the thesis|\bitems",
    re.IGNORECASE,
)


def for_students(help: str) -> str:
    """An input's help, up to where it turns to filling in the template."""
    sentences = _SENTENCE_END.split(_DEFAULT_MARK.sub("", help))
    return " ".join(takewhile(lambda sentence: not _ABOUT_THE_TEMPLATE.search(sentence), sentences))


def told_apart(items: Sequence[Item], marks: Sequence[Callable[[Item], str]]) -> list[Item]:
    """Formulas in words need labels that differ. Each mark is tried in turn on the items that still share one."""
    labels = {item.key: item.label for item in items}

    def namesakes() -> list[list[Item]]:
        groups = defaultdict(list)
        for item in items:
            if item.role != "key":
                groups[labels[item.key]].append(item)
        return [group for group in groups.values() if len(group) > 1]

    for mark in marks:
        for group in (group for group in namesakes() if len(set(map(mark, group))) > 1):
            labels |= {item.key: labels[item.key] + mark(item) for item in group}
    for group in namesakes():
        labels |= {item.key: f"{labels[item.key]} ({number})" for number, item in enumerate(group[1:], start=2)}
    return [replace(item, label=labels[item.key]) for item in items]
